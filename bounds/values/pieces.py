"""The schedule of a deep result: how many levels of impatience it uses at each p."""

from fractions import Fraction
from typing import NamedTuple


class Piece(NamedTuple):
    """How the deep theorem is applied on one range of p, from the previous piece's end to `up_to`.

    It is used with T = `levels`, e_1 = `first_share` times e, and e_t = e on the other levels.
    """

    up_to: Fraction
    levels: int
    first_share: Fraction = Fraction(1)


Schedule = tuple[Piece, ...]
