"""Encloses R, g, loss and gain on a range of theta from their values at its two ends.

R increases, and g = abamo(p^(k-1), d-1) - R^L is the difference of two increasing functions.
For p < theta, W = R + c(theta - p)g lies in [0, 1], so both W^L and -f(W^(k-1)) grow with W, at a
rate of at most L. Hence loss and gain increase with theta, except for the part of the range where
g is negative: their derivatives are at least -cL times the integral of max(-g, 0) up to theta.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from flint import arb

from bounds.formulas.cuts import branching
from bounds.formulas.impatient import advantage
from bounds.language.vocabulary import INTEGRALS, Constants
from bounds.numerics.precision import ball, working
from bounds.quantities.cut import R_ball

G_IS_NONNEGATIVE_UP_TO = Fraction(2, 5)
"""R^L <= 4p^L gives g >= (d-1)p^(L-k+1) - (d+2)p^L, which is not negative up to here."""


def advantage_between(low: Fraction, high: Fraction, d: int, k: int) -> arb:
    """Contains g(p) for all low <= p <= high."""
    L = branching(d, k)
    least: arb = advantage(ball(low), R_ball(high, L), d, k)
    return least.union(advantage(ball(high), R_ball(low, L), d, k))


@lru_cache(maxsize=16)
def _deficits(d: int, k: int) -> list[tuple[Fraction, arb]]:
    """For each short step of p on which g may be negative: its start, and a bound on the area."""
    start, count = G_IS_NONNEGATIVE_UP_TO, 20 + 4 * branching(d, k)
    grid = [start + (1 - start) * i / count for i in range(count + 1)]
    with working(64):
        steps = [
            (a, advantage_between(a, b, d, k).lower() * ball(b - a)) for a, b in pairwise(grid)
        ]
        return [(a, -area) for a, area in steps if not area >= 0]


def deficit(theta: Fraction, d: int, k: int) -> arb:
    """At least the integral of max(-g, 0) from 0 to theta."""
    return sum((area for start, area in _deficits(d, k) if start < theta), arb(0))


def between(
    at_low: Mapping[str, arb],
    at_high: Mapping[str, arb],
    low: Fraction,
    high: Fraction,
    constants: Constants,
) -> dict[str, arb]:
    """Balls that contain x, R, g, loss and gain for all low <= x <= high."""
    d, k = constants.d, constants.k
    fall = constants.rule.c * branching(d, k) * deficit(high, d, k) * ball(high - low)
    found = {name: at_low[name].union(at_high[name]) for name in ("x", "R")}
    found |= {name: (at_low[name] - fall).union(at_high[name] + fall) for name in INTEGRALS}
    return found | {"g": advantage_between(low, high, d, k)}
