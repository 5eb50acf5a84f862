"""Constants for the paper's O(.) bounds, valid for 0 <= p <= theta <= 1/20.

Both sides of each bound vanish to high order at 0, so the leading power is divided out by hand.
The prover establishes a few envelopes in p alone, and integrating those gives K. The chain is
written out in docs/remainders.md.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, reduce
from math import comb
from typing import NamedTuple

from flint import arb

from bounds.analysis.cut import R_ball
from bounds.analysis.margins import gain_and_loss
from bounds.analysis.ppsz import coefficients
from bounds.analysis.rule import Rule
from bounds.claims.evidence import holds, nonnegative, positive
from bounds.claims.expansions import Expansion, Expansions
from bounds.claims.record import Finding
from bounds.formulas import Real
from bounds.formulas.cuts import branching
from bounds.formulas.impatient import abamo, factor, leading_loss, lift, paper_eligibility
from bounds.formulas.sums import horner, power_quotient
from bounds.numerics.exact import exact_text
from bounds.numerics.precision import ball, certify, log2
from bounds.prover.decide import Domain, Expression

TOP = Fraction(1, 20)


class Estimate(NamedTuple):
    """A constant with the steps that prove it, and the least constant that one point allows."""

    constant: Callable[[], arb]
    steps: list[Finding]
    needed: Callable[[], arb]
    expansion: Expansion


def _tent(n: int) -> Fraction:
    """The integral of (theta - p) p^(n-1) over [0, theta], divided by theta^(n+1)."""
    return Fraction(1, n * (n + 1))


def _above(compute: Callable[[], arb]) -> Fraction:
    return Fraction(certify(compute, 6).upper)


class Estimates:
    """The five estimates for one pair. m = (d-2)(k-1), and g = abamo(p^(k-1), d-1) - R^L."""

    def __init__(self, d: int, k: int) -> None:
        self.d, self.k, self.L, self.m = d, k, branching(d, k), (d - 2) * (k - 1)
        self.series = Expansions(d, k)
        self.stretch = _above(lambda: R_ball(TOP, self.L) / ball(TOP))
        self.sigma = _above(lambda: ball(self.stretch**self.L))  # so R^L <= sigma p^L

    def _in_p(self, label: str, expression: Expression) -> Finding:
        return nonnegative(label, expression, Domain(self.d, self.k, high=TOP, uses_R=False))

    def _g_floor(self, p: Real) -> Real:
        return abamo(p ** (self.k - 1), self.d - 1) - self.sigma * p**self.L

    @cached_property
    def envelopes(self) -> list[Finding]:
        d, k = self.d, self.k
        return [
            holds("p <= R", d, k, TOP),
            holds(f"R <= {exact_text(self.stretch)}*p", d, k, TOP),
            self._in_p(
                f"g ≥ abamo − {exact_text(self.sigma)}·p^L ≥ 0", lambda s: self._g_floor(s.p)
            ),
            self._in_p(
                "g ≤ abamo ≤ (d−1)p^m",
                lambda s: (d - 1) * s.p**self.m - abamo(s.p ** (k - 1), d - 1),
            ),
        ]

    def _near_the_top(self) -> tuple[arb, arb, arb]:
        """p, R and W - R at theta = 1/20 and a p just below it."""
        at = TOP * Fraction(999, 1000)
        p, R = ball(at), R_ball(at, self.L)
        return p, R, lift(p, R, ball(TOP), paper_eligibility(log2), self.d, self.k)

    def _beyond_main_term(self, part: int, multiple: Real) -> arb:
        """Gain (0) or loss (1) at theta = 1/20, less its main term, over theta^(L+2)."""
        main: arb = multiple * leading_loss(ball(TOP), paper_eligibility(log2), self.L)
        return (gain_and_loss(self.d, self.k, Rule(TOP))[part] - main) / ball(TOP ** (self.L + 2))

    def W(self) -> Estimate:
        """W - p <= sigma p^L + c (d-1) (theta-p) p^m, a weighted mean of two constants."""

        def constant() -> arb:
            return ball(self.sigma * TOP ** (self.k - 2)).max(
                paper_eligibility(log2) * (self.d - 1)
            )

        def needed() -> arb:
            p, R, excess = self._near_the_top()
            return ((1 - p) * R**self.L + excess) / (ball(TOP) * p**self.m)

        return Estimate(constant, self.envelopes, needed, self.series.W())

    def delta(self) -> Estimate:
        """W^(k-1) - Q >= (k-1) p^(k-2) c (theta-p) g, by Bernoulli's inequality."""
        d, k, L = self.d, self.k, self.L
        K = (d - 2 + self.sigma) / (d - 1) * TOP ** (k - 2)
        step = self._in_p(
            "(k−1)p^(k−2)·g ≥ L(p^(L−1) − K·p^L)",
            lambda s: (
                (k - 1) * s.p ** (k - 2) * self._g_floor(s.p) - L * (s.p ** (L - 1) - K * s.p**L)
            ),
        )

        def needed() -> arb:
            p, R, excess = self._near_the_top()
            rise = excess * power_quotient(R + excess, R, k - 1)
            least: arb = (
                p ** (L - 1) - rise / (paper_eligibility(log2) * (ball(TOP) - p) * L)
            ) / p**L
            return least

        return Estimate(lambda: ball(K), [*self.envelopes, step], needed, self.series.delta())

    def loss(self) -> Estimate:
        """W <= p (1 + y) with y <= Y, and (1 + y)^L <= 1 + L y (1 + Y)^(L-1)."""
        L, m = self.L, self.m

        def constant() -> arb:
            c: arb = paper_eligibility(log2)
            Y = ball(self.sigma * TOP ** (L - 1)) + c * (self.d - 1) * ball(TOP**m)
            from_R = ball(self.sigma * TOP ** (L - 2) / (2 * L))
            from_lift = c * (self.d - 1) * ball(_tent(L + m) * TOP ** (m - 1))
            return c * L * (1 + Y) ** (L - 1) * (from_R + from_lift)

        return Estimate(
            constant, self.envelopes, lambda: self._beyond_main_term(1, 1), self.series.loss()
        )

    def gain(self) -> Estimate:
        """f(x^(k-1)) is concave and falling, so the gain density is at least (W-R) |slope at p|."""
        d, k, L = self.d, self.k, self.L
        falls = positive(
            "every a_j past a_0 is negative", lambda: -reduce(arb.max, coefficients(d)[1:])
        )
        # |f'(q)| >= |a_1| (1 + beta_2 q + beta_3 q^2), with rationals just below j a_j / a_1.
        beta = [Fraction(1)] + [
            -_above(lambda: -j * coefficients(d)[j] / coefficients(d)[1])  # noqa: B023
            for j in range(2, min(d, 4))
        ]
        kappa = (k - 1) * max(
            max((d - 2 + self.sigma) * horner(beta, q) - (d - 1) * horner(beta[1:], q), 0)
            for q in (0, TOP ** (k - 1))
        )
        step = self._in_p(
            "(k−1)p^(k−2)·g·f′(p^(k−1))/a_1 ≥ L·p^(L−1) − κ·p^(L+k−2)",
            lambda s: (
                (k - 1) * s.p ** (k - 2) * self._g_floor(s.p) * horner(beta, s.p ** (k - 1))
                - (L * s.p ** (L - 1) - kappa * s.p ** (L + k - 2))
            ),
        )

        # At d = 3 the square of W - R adds a gain of the same order, as g >= gamma p^(k-1).
        gamma = self._g_floor(TOP) / TOP**self.m
        square = self._in_p("g ≥ γ·p^m", lambda s: self._g_floor(s.p) - gamma * s.p**self.m)
        credit = comb(k - 1, 2) * gamma**2 * 2 * _tent(L + k - 2) / (L + k) if d == 3 else 0

        def constant() -> arb:
            c: arb = paper_eligibility(log2)
            balance = (ball(kappa * _tent(L + k - 1)) - c * ball(credit)).max(0)
            return -coefficients(d)[1] * c * balance * ball(TOP ** (k - 2))

        def needed() -> arb:
            return -self._beyond_main_term(0, 1 - factor(d, log2))

        return Estimate(
            constant, [*self.envelopes, falls, step, square], needed, self.series.gain()
        )

    def net(self) -> Estimate:
        """The sum of the last two."""
        loss, gain = self.loss(), self.gain()
        return Estimate(
            lambda: loss.constant() + gain.constant(),
            gain.steps,
            lambda: loss.needed() + gain.needed(),
            self.series.net(),
        )
