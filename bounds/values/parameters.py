"""The limits on d, k, digits and heights, and the default inputs of commands and figures."""

from bounds.formulas.cuts import branching, height_for
from bounds.numerics.errors import InputError
from bounds.values.exact import Number, integer

MAX_D = 1000
MAX_K = 201
MAX_L = 200
MAX_HEIGHT = 201
MAX_STRENGTH = 10**100

DIGITS = 10
MAX_DIGITS = 1000
MAX_INTEGRAL_DIGITS = 200
MAX_EPSILON_DIGITS = 50


def pair(d: Number, k: Number) -> tuple[int, int]:
    """A caller's d and k, as integers within the limits."""
    return integer(d, "d", 2, MAX_D), integer(k, "k", 2, MAX_K)


def small_pair(d: Number, k: Number) -> tuple[int, int]:
    """A pair whose L is small enough for quadrature and for proofs."""
    d, k = pair(d, k)
    if (L := branching(d, k)) > MAX_L:
        raise InputError(f"L = (d-1)(k-1) must be at most {MAX_L} here; d={d}, k={k} gives {L}")
    return d, k


def need_three_colours(d: int) -> None:
    if d < 3:
        raise InputError(f"d must be at least 3 for W and the impatient bounds, not {d}")


def impatient_pair(d: Number, k: Number) -> tuple[int, int]:
    """A small pair with d >= 3, as the impatient quantities need."""
    d, k = small_pair(d, k)
    need_three_colours(d)
    return d, k


def digit_count(digits: Number, limit: int = MAX_DIGITS) -> int:
    return integer(digits, "digits", 1, limit)


def tree_height(L: int, height: Number | None, strength: Number | None) -> int | None:
    """The height given, or the one that the strength D reaches. None means infinite."""
    if height is not None and strength is not None:
        raise InputError("give a height or a strength, not both")
    if strength is not None:
        reached = height_for(integer(strength, "strength", 1, MAX_STRENGTH), L)
        if reached > MAX_HEIGHT:
            raise InputError(f"at L={L} this strength reaches past the height limit {MAX_HEIGHT}")
        return reached
    if height is None:
        return None
    height = integer(height, "height", 1, MAX_HEIGHT)
    if height % 2 == 0:
        raise InputError(f"height must be odd, since a tree ends in variable nodes, not {height}")
    return height


S_D, EPSILON_D, TABLE_K = range(2, 11), range(3, 11), range(2, 8)
D_RANGE, K_RANGE = range(3, 7), range(2, 6)
"""The pairs that the ledger covers unless told otherwise."""
COMPARED_PAIRS = [(3, 2), (3, 3), (5, 2), (5, 5)]
CONVERGENCE_D, CONVERGENCE_K = (3, 5), (2, 3, 5)
SAVINGS_D, SAVINGS_K = range(3, 8), range(2, 6)
CUTOFF_D, CUTOFF_K = range(3, 11), range(2, 4)
IDEAL_PAIR, DEPTHS = (5, 2), ("1", "3", "full")
HEIGHT = 41
SUCCESS_N = 9
SEED = 0
