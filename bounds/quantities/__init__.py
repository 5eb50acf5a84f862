"""The paper's quantities, certified: R, Q, W and S; gain, loss and epsilon_privileged."""
