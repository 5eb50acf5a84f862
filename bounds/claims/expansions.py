"""Exact series in theta, with p = theta t, for the quantities that the paper bounds by O(.)."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy
from flint import arb

from bounds.claims.symbolic import c, t, to_ball
from bounds.formulas import Real
from bounds.formulas.cuts import branching, step
from bounds.formulas.impatient import (
    gain_density,
    leading_loss,
    lift,
    loss_density,
    paper_eligibility,
)
from bounds.formulas.sums import power_quotient
from bounds.numerics.precision import log2
from bounds.numerics.series import TwoTerms
from bounds.results.enclosure import Enclosure


class Expansion(NamedTuple):
    """The start of a series in theta: its main term, as computed and as the paper prints it.

    `next` is the following coefficient. The constant K of the O-term can be no smaller.
    """

    main: Real
    printed: Real
    next: Real

    def limit(self, a: Sequence[arb]) -> arb:
        """`next` as a number; if it depends on t, the larger of its values at 0 and 1."""
        values = {c: paper_eligibility(log2)} | {
            sympy.Symbol(f"a_{j}"): a[j] for j in range(len(a))
        }
        start, end = (to_ball(self.next.subs(t, x), values) for x in (0, 1))
        return start.max(end)

    def describe(self, limit: Enclosure) -> str:
        """`next` as a formula, with its value."""
        text = str(sympy.factor(self.next)).replace("**", "^").replace("*", "·").replace("-", "−")
        if self.next.has(t):
            return f"{text} with t = p/θ, which reaches {limit}"
        return text if self.next.is_number else f"{text} = {limit}"


def _integral(polynomial: Real) -> Real:
    """The integral over 0 <= t <= 1."""
    return sympy.Poly(polynomial, t).integrate().as_expr().subs(t, 1)


class Expansions:
    """The expansion for each of the five O(.) bounds, from the library's own formulas.

    They are run on series that are cut off after two terms. a_j are the coefficients of f.
    """

    def __init__(self, d: int, k: int) -> None:
        self.k, self.L, self.m = k, branching(d, k), (d - 2) * (k - 1)
        self.a = sympy.symbols(f"a_:{d}")
        self.p = TwoTerms(1, t)
        self.R = step(self.p, self.p, self.L)  # R - p is of order L >= 2, so one step is enough
        self.excess = lift(self.p, self.R, TwoTerms(1, 1), c, d, k)

    def W(self) -> Expansion:
        """W - p, against theta p^m (Proposition 28)."""
        rise = (1 - self.p) * self.R**self.L + self.excess
        coefficient = sympy.cancel(rise.coefficient(self.m + 1) / t**self.m)
        return Expansion(rise.coefficient(self.m), 0, coefficient)

    def delta(self) -> Expansion:
        """W^(k-1) - Q, against c (theta - p) L p^(L-1) (Proposition 31)."""
        L = self.L
        rise = self.excess * power_quotient(self.R + self.excess, self.R, self.k - 1)
        printed = c * (1 - t) * L * t ** (L - 1)
        coefficient = sympy.cancel(-rise.coefficient(L + 1) / (printed * t))
        return Expansion(rise.coefficient(L), printed, coefficient)

    def _integrated(self, density: TwoTerms, multiple: Real) -> Expansion:
        main, following = (_integral(density.coefficient(self.L + i)) for i in (0, 1))
        return Expansion(main, multiple * leading_loss(1, c, self.L), following)

    def loss(self) -> Expansion:
        return self._integrated(loss_density(self.R + self.excess, c, self.L), 1)

    def gain(self) -> Expansion:
        """Minus the gain (Proposition 23), so that K bounds `next` from above here too."""
        return self._integrated(-gain_density(self.R, self.excess, self.a, self.k), self.a[1])

    def net(self) -> Expansion:
        return Expansion(*(x + y for x, y in zip(self.loss(), self.gain(), strict=True)))
