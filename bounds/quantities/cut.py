"""The cut probabilities R, Q and W, and integrals over p of functions of R."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import acb, arb, ctx

from bounds.formulas import Real
from bounds.formulas.cuts import Q_of_R, branching, critical, p_and_slope, p_of_R
from bounds.formulas.impatient import W_below_theta
from bounds.numerics.calculus import integrate, preimage
from bounds.numerics.precision import ball
from bounds.values.enclosure import Enclosure, certify, quantity
from bounds.values.exact import Number, unit
from bounds.values.parameters import DIGITS, digit_count, need_three_colours, pair
from bounds.values.rule import Rule, eligibility_of


@lru_cache(maxsize=256)
def _R_ball(p: Fraction, L: int, _bits: int) -> arb:
    return arb(1) if p >= critical(L) else preimage(lambda R: p_of_R(R, L), p)


def R_ball(p: Fraction, L: int) -> arb:
    """R(p), the least root of R = p + (1-p) R^L, as a ball at the working precision."""
    return _R_ball(p, L, ctx.prec)


def W_ball(p: Fraction, rule: Rule, d: int, k: int) -> arb:
    """The paper's W(p), as a ball at the working precision."""
    root = R_ball(p, branching(d, k))
    if p >= rule.theta:
        return root
    W: arb = W_below_theta(ball(p), Q_of_R(root, k), ball(rule.theta), rule.c, d, k)
    return W


class Stretch(NamedTuple):
    """A variable x in which p and R are rational: R itself below p = 1 - 1/L, and p beyond it."""

    L: int
    along_R: bool

    def x(self, p: Fraction) -> arb:
        return R_ball(p, self.L) if self.along_R else ball(p)

    def at(self, x: Real) -> tuple[Real, Real, Real]:
        """p, R and dp/dx."""
        if not self.along_R:
            return x, acb(1), acb(1)
        p, slope = p_and_slope(x, self.L)
        return p, x, slope


def integrate_over_p(density: Callable[[acb, acb], acb], L: int, high: Fraction, scale: arb) -> acb:
    """The integral of the rational function density(p, R(p)) over 0 <= p <= high."""

    def over(stretch: Stretch, low: Fraction) -> acb:
        def integrand(x: acb) -> acb:
            p, R, slope = stretch.at(x)
            value: acb = density(p, R) * slope
            return value

        return integrate(integrand, stretch.x(low), stretch.x(high), scale)

    total = acb(0)
    if high > 0 and L > 1:
        total += over(Stretch(L, along_R=True), Fraction(0))
    if high > critical(L):
        total += over(Stretch(L, along_R=False), critical(L))
    return total


def R(d: Number, k: Number, p: Number, *, digits: Number = DIGITS) -> Enclosure:
    """The probability that the infinite tree under a variable node is cut (Proposition 13).

    d, k: the colours and the clause width.
    p: the probability that a variable comes early.
    digits: the significant digits.

    >>> print(bounds.R(3, 3, "0.2"))
    0.2013139706
    """
    (d, k), p = pair(d, k), unit(p, "p")
    value = certify(lambda: R_ball(p, branching(d, k)), digit_count(digits))
    return quantity(value, "R", d=d, k=k, p=p)


def Q(d: Number, k: Number, p: Number, *, digits: Number = DIGITS) -> Enclosure:
    """The probability that the infinite tree under a clause node is cut (Proposition 13).

    d, k: the colours and the clause width.
    p: the probability that a variable comes early.
    digits: the significant digits.

    >>> print(bounds.Q(3, 3, 0.25, digits=5))
    0.064048
    """
    (d, k), p = pair(d, k), unit(p, "p")
    value = certify(lambda: Q_of_R(R_ball(p, branching(d, k)), k), digit_count(digits))
    return quantity(value, "Q", d=d, k=k, p=p)


def W(
    d: Number,
    k: Number,
    p: Number,
    theta: Number,
    *,
    eligibility: Number | None = None,
    digits: Number = DIGITS,
) -> Enclosure:
    """The impatient counterpart of R (after Lemma 21). It needs d >= 3.

    d, k: the colours and the clause width.
    p: the probability that a variable comes early.
    theta: the share of the order in which variables may be eligible.
    eligibility: any c in [0, 1]; by default the paper's 2 - log2(3).
    digits: the significant digits.

    >>> print(bounds.W(3, 3, "0.2", theta="0.3"))
    0.2044996962
    """
    (d, k), p = pair(d, k), unit(p, "p")
    rule = Rule(unit(theta, "theta"), eligibility_of(eligibility))
    need_three_colours(d)
    value = certify(lambda: W_ball(p, rule, d, k), digit_count(digits))
    return quantity(value, "W", d=d, k=k, p=p, **rule.label())
