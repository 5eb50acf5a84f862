"""The recursion and the conditions of this project's deep theorem: see docs/proofs/deep.md."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from bounds.formulas import Real
from bounds.formulas.cuts import Q_of_R, branching, step
from bounds.formulas.ideal import next_excess
from bounds.formulas.sums import power_quotient

Larger = Callable[[Real, Real], Real]
"""The maximum of two numbers of the caller's kind."""


class Level(NamedTuple):
    """One level t of the recursion: `excess` is V_t - R, and `coin` is lambda_t.

    The theorem's conditions hold on this level if all the `slacks` are positive. They are p, mu,
    1 - lambda_t and R^(k-2) R' - V_t^(k-1).
    """

    excess: Real
    slacks: tuple[Real, ...]
    coin: Real


def marks(e: Real, count: int, first_share: Real) -> list[Real]:
    """e_1, ..., e_T: a share of e on the first level, and all of e on the others."""
    return [e * first_share, *[e] * (count - 1)][:count]


def mu(p: Real, e: Real, d: int) -> Real:
    """mu = 1 - p - (d-1) e: the weight in V_t of the event that all children are cut."""
    return 1 - p - (d - 1) * e


def coin_growth(p: Real, q: Real, e: Real, d: int) -> Real:
    """The factor by which lambda must grow from one level to the next."""
    return 1 + (d - 2) * e / (mu(p, e, d) * q)


def double_surplus(p: Real, lowest: Real, middle: Real, d: int, k: int) -> Real:
    """R' - R, where R' is the cut probability under a node with two own clauses (step 4 of the
    proof). `middle` is R one level down, and `lowest` two levels down."""
    L = branching(d, k)
    return (1 - p) * (Q_of_R(step(p, lowest, (d - 1) * L), k) - middle**L)


def double_room(p: Real, lowest: Real, middle: Real, R: Real, d: int, k: int) -> Real:
    """R^(k-2) R' - R^(k-1). The third condition lets V^(k-1) exceed R^(k-1) by less than this."""
    return R ** (k - 2) * double_surplus(p, lowest, middle, d, k)


def next_level(
    p: Real,
    e: Real,
    below: Level,
    middle: Real,
    R: Real,
    room: Real,
    d: int,
    k: int,
    larger: Larger,
) -> Level:
    """Level t from level t - 1, where e is e_t. `middle` and R are the roots on those two levels.

    V_t = p + mu q^(d-1) + (d-1) e q^(d-2),  with q = V_(t-1)^(k-1)
    lambda_t = max(V_t, lambda_(t-1) (1 + (d-2) e / (mu q)))
    """
    q = Q_of_R(middle + below.excess, k)
    excess = next_excess(p, middle, below.excess, e, d=d, k=k, cutoff=2)
    V = R + excess
    coin = larger(V, below.coin * coin_growth(p, q, e, d))
    used = excess * power_quotient(V, R, k - 1)  # V^(k-1) - R^(k-1)
    return Level(excess, (p, mu(p, e, d), 1 - coin, room - used), coin)


def levels(
    p: Real, roots: Sequence[Real], marks: Sequence[Real], *, d: int, k: int, larger: Larger
) -> Iterator[Level]:
    """Levels 1 to T. `marks` are e_1, ..., e_T, and `roots` are R_(h-2), R_h, ..., R_(h+2T).

    At an infinite height all roots are one and the same R, so the room is computed only once.
    """
    level, room = Level(excess=0, slacks=(), coin=roots[1]), None
    for t, e in enumerate(marks):
        lowest, middle, R = roots[t : t + 3]
        if room is None or not (roots[t - 1] is lowest is middle is R):
            room = double_room(p, lowest, middle, R, d, k)
        level = next_level(p, e, level, middle, R, room, d, k, larger)
        yield level
