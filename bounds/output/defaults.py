"""What the report covers. The commands take the same ranges unless told otherwise."""

S_D, EPSILON_D, TABLE_K = range(2, 11), range(3, 11), range(2, 8)
CONVERGENCE_D, CONVERGENCE_K = (3, 5), (2, 3, 5)
HEIGHT = 41
SUCCESS_N = 9
SEED = 0
