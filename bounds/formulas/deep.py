"""The recursion and the conditions of the deep theorem (this project's: see docs/deep.md)."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from bounds.formulas import Real
from bounds.formulas.cuts import Q_of_R, branching, step
from bounds.formulas.ideal import next_excess
from bounds.formulas.sums import power_quotient


class Level(NamedTuple):
    """V_t less the R of the same height, and numbers that the theorem needs to be positive."""

    excess: Real
    slacks: tuple[Real, ...]


def marks(e: Real, count: int, first_share: Real) -> list[Real]:
    """e_1, ..., e_T."""
    return [e * first_share, *[e] * (count - 1)][:count]


def mu(p: Real, e: Real, d: int) -> Real:
    """The weight of the event that all children are cut."""
    return 1 - p - (d - 1) * e


def coin_growth(p: Real, q: Real, e: Real, d: int) -> Real:
    """The factor by which lambda must grow from one level to the next."""
    return 1 + (d - 2) * e / (mu(p, e, d) * q)


def double_surplus(p: Real, lowest: Real, middle: Real, d: int, k: int) -> Real:
    """R' - R, for the child of a double node. `middle` is R one level down, `lowest` two."""
    L = branching(d, k)
    return (1 - p) * (Q_of_R(step(p, lowest, (d - 1) * L), k) - middle**L)


def levels(
    p: Real,
    roots: Sequence[Real],
    marks: Sequence[Real],
    *,
    d: int,
    k: int,
    larger: Callable[[Real, Real], Real],
) -> Iterator[Level]:
    """Levels 1 to T. `marks` are e_1, ..., e_T, and `roots` are R_(h-2), R_h, ..., R_(h+2T).

    At an infinite height all roots are R. `larger` is the maximum of two numbers of this kind.
    """
    excess, coin = 0, roots[1]
    for t, e in enumerate(marks):
        lowest, middle, R = roots[t : t + 3]
        q = Q_of_R(middle + excess, k)
        excess = next_excess(p, middle, excess, e, d=d, k=k, cutoff=2)
        coin = larger(R + excess, coin * coin_growth(p, q, e, d))
        # V^(k-1) < R^(k-2) R', with R^(k-1) taken from both sides
        room = R ** (k - 2) * double_surplus(p, lowest, middle, d, k)
        used = excess * power_quotient(R + excess, R, k - 1)
        yield Level(excess, (p, mu(p, e, d), 1 - coin, room - used))
