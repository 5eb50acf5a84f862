"""Decides an inequality in p, R, Q, W and c for all p in a range.

The range is cut at 1 - 1/L and at theta. On each piece every symbol is a rational function of one
variable: of R below 1 - 1/L, and of p above it. `numerics.signs` then lists all signs exactly.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from bounds.formulas import Real
from bounds.formulas.cuts import Q_of_R, branching, critical, p_of_R
from bounds.formulas.impatient import W_below_theta, paper_eligibility
from bounds.numerics.precision import log2
from bounds.numerics.ratio import Ratio, Size
from bounds.numerics.signs import Chart, Point


@dataclass(frozen=True)
class Domain:
    """Where an inequality is to hold. W may be used only if there is a theta.

    `uses_R` may be False if R, Q and W do not occur, which keeps the degree low.
    """

    d: int
    k: int
    low: Fraction = Fraction(0)
    high: Fraction = Fraction(1)
    theta: Fraction | None = None
    uses_R: bool = True

    def pieces(self, kind: type[Ratio] | type[Size]) -> Iterator["Symbols"]:
        """Closed pieces that cover the range. R and W are continuous, so they agree at the cuts."""
        cuts = (critical(branching(self.d, self.k)) if self.uses_R else None, self.theta)
        inside = sorted({cut for cut in cuts if cut is not None and self.low < cut < self.high})
        for low, high in pairwise([self.low, *inside, self.high]):
            yield Symbols(self, low, high, kind)


class Symbols:
    """The paper's symbols on one piece."""

    def __init__(
        self, domain: Domain, low: Fraction, high: Fraction, kind: type[Ratio] | type[Size]
    ) -> None:
        self.domain, self.low, self.high, self.kind = domain, low, high, kind
        self.d, self.k, self.L = domain.d, domain.k, branching(domain.d, domain.k)
        self._x: Real
        self.c: Real
        self._x, self.c = kind.generators()
        self._along_R = domain.uses_R and low < critical(self.L)

    @cached_property
    def p(self) -> Real:
        return p_of_R(self._x, self.L) if self._along_R else self._x

    @property
    def R(self) -> Real:
        if not self.domain.uses_R:
            raise AttributeError("this domain was declared free of R")
        return self._x if self._along_R else self.kind.of(1)

    @property
    def Q(self) -> Real:
        return Q_of_R(self.R, self.k)

    @cached_property
    def W(self) -> Real:
        theta = self.domain.theta
        if theta is None:
            raise AttributeError("this domain has no theta")
        if self.low >= theta:
            return self.R
        return W_below_theta(self.p, self.Q, theta, self.c, self.d, self.k)

    def chart(self) -> Chart:
        return Chart(self.p, self.low, self.high, lambda: paper_eligibility(log2))


Expression = Callable[[Symbols], Real]


def check_size(expression: Expression, domain: Domain) -> None:
    """Raise TooLargeError if expanding the expression could pass a limit."""
    for symbols in domain.pieces(Size):
        expression(symbols)


def signs(expression: Expression, domain: Domain, *, zeros: bool) -> Iterator[Point]:
    """A point for every stretch on which the expression keeps its sign; on request, every zero.

    The caller vouches that nothing by which the expression divides has a zero in the range.
    """
    check_size(expression, domain)
    for symbols in domain.pieces(Ratio):
        value, chart = Ratio.of(expression(symbols)), symbols.chart()
        below = {point.sign for point in chart.points(value.bottom, zeros=True)}
        if below not in ({1}, {-1}):
            raise ZeroDivisionError("the expression has a pole in the range")
        yield from chart.points(value.top * below.pop(), zeros=zeros)


def counterexample(expression: Expression, domain: Domain, *, strict: bool = False) -> Point | None:
    """A point where the expression is negative (if strict: or zero). None is a proof of none."""
    least = 1 if strict else 0
    return next((at for at in signs(expression, domain, zeros=strict) if at.sign < least), None)
