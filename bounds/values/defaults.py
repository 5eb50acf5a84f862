"""The default inputs of the commands and figures, which are also what the report covers."""

S_D, EPSILON_D, TABLE_K = range(2, 11), range(3, 11), range(2, 8)
COMPARED_PAIRS = [(3, 2), (3, 3), (5, 2), (5, 5)]
CONVERGENCE_D, CONVERGENCE_K = (3, 5), (2, 3, 5)
SAVINGS_D, SAVINGS_K = range(3, 8), range(2, 6)
CUTOFF_D, CUTOFF_K = range(3, 11), range(2, 4)
IDEAL_PAIR, DEPTHS = (5, 2), ("1", "3", "full")
HEIGHT = 41
SUCCESS_N = 9
SEED = 0
