"""The proof that a theta is the best, for an analysis with the paper's gain and loss.

docs/mathematics.md has the argument, under "The best θ".
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from flint import arb

from bounds.formulas.cuts import branching
from bounds.formulas.impatient import advantage
from bounds.numerics.calculus import Sample, maximise
from bounds.numerics.errors import PrecisionError
from bounds.numerics.precision import ball, working
from bounds.quantities.cut import R_ball
from bounds.savings.analysis_record import Terms
from bounds.values.enclosure import Enclosure, bits_for
from bounds.values.rule import Rule

CEILING_DIGITS = 8
"""The upper bound is printed with at least this many digits, to stay within 1e-6 of epsilon."""


class Start(NamedTuple):
    """The likely best theta, and larger ones to sample first, in rising order."""

    guess: Fraction
    nodes: list[Fraction]


class Optimum(NamedTuple):
    """`saving` holds both epsilon at this theta and the maximum over all theta."""

    theta: Fraction
    saving: Enclosure
    binding: str


def _convex_up_to(d: int, k: int, high: Fraction) -> Fraction:
    """A theta with g(theta) > 0, `high` if possible. Gain and loss are convex up to it."""
    steps = 32 * branching(d, k)  # the peak of net lies within about 1/L of the zero of g
    for theta in (high * Fraction(i, steps) for i in range(steps, 0, -1)):
        if advantage(ball(theta), R_ball(theta, branching(d, k)), d, k) > 0:
            return theta
    raise PrecisionError(f"could not certify the best theta for d={d}, k={k}")


def proved_optimum(
    d: int,
    k: int,
    eligibility: Fraction | None,
    digits: int,
    balance: Callable[[int, int, Rule], Terms],
    propose: Callable[[Callable[[Fraction], Terms], Fraction], Start],
) -> Optimum:
    """The maximum of epsilon over all theta in [0, 1]. The penalty must not fall as theta grows.

    `propose` gets the terms as a function of theta, and the tolerance. The result is right whatever
    it proposes.
    """
    L, places = branching(d, k), max(digits + 2, CEILING_DIGITS - 1)
    tolerance = Fraction(1, 10**places)

    @cache
    def terms_at(theta: Fraction) -> Terms:
        return balance(d, k, Rule(theta, eligibility))

    def sample(theta: Fraction) -> Sample:
        terms = terms_at(theta)
        cap: arb = terms.allowance - terms.penalty
        if theta == 1:  # no theta lies beyond, so the cap may be the value itself
            cap = terms.epsilon
        # Neither second derivative is below -cL, so this term makes both convex throughout.
        bend = c * L * ball(max(theta - convex, Fraction(0)) ** 2) / 2
        return Sample(theta, terms.gain + bend, terms.loss + bend, cap)

    with working(bits_for(places) + 12):
        start = propose(terms_at, tolerance)
        if not all(0 <= theta <= 1 for theta in (start.guess, *start.nodes)):
            raise PrecisionError("a guess at the best theta lies outside [0, 1]")
        c, last = Rule(eligibility=eligibility).c, max(start.nodes)
        convex = _convex_up_to(d, k, last)
        nodes = {Fraction(0), *start.nodes}
        if not sample(last).cap < 0:
            nodes.add(Fraction(1))
        best, ceiling = maximise(sample, sorted(nodes), start.guess, tolerance)
        saving = Enclosure.between(best.value, ceiling, max(digits, CEILING_DIGITS))
    return Optimum(best.x, saving, "both" if best.x >= start.guess else "net")
