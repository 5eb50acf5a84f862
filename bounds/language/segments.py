"""The paper's symbols as complex balls, on a segment of p where all are rational functions.

The variable x is R below p = 1 - 1/L, where p is a rational function of R, and otherwise p itself.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache

from flint import acb, arb

from bounds.formulas import Real
from bounds.formulas.cost import f
from bounds.formulas.cuts import branching, critical, p_and_slope
from bounds.formulas.impatient import lift
from bounds.language.domain import Domain
from bounds.language.vocabulary import Constants, Vocabulary
from bounds.numerics.precision import ball, log2
from bounds.quantities.cut import R_ball
from bounds.quantities.ppsz import coefficients
from bounds.values.enclosure import Enclosure
from bounds.values.rule import Rule


class Segment:
    """The part low <= p <= high of a domain, at the precision at which it was made.

    It runs from x = `start` to x = `stop`. It is also the number system of its symbols, in which
    `results` gives the user's own constants by name. If the domain's ends are not known exactly,
    `start` and `stop` hold every place where the true range can begin and end within the segment.
    """

    def __init__(
        self, domain: Domain, low: Fraction, high: Fraction, results: Mapping[str, Enclosure | arb]
    ) -> None:
        self.domain, self.L = domain, branching(domain.d, domain.k)
        self.along_R = domain.uses_R and low < critical(self.L)
        self.rule = Rule(theta=domain.theta or Fraction(0), eligibility=domain.eligibility)
        self.before_theta = low < self.rule.theta
        self.start, self.stop = self._x(low), self._x(high)
        if domain.inner:
            latest_start, earliest_stop = (min(max(p, low), high) for p in domain.inner)
            self.start = self.start.union(self._x(latest_start))
            self.stop = self.stop.union(self._x(earliest_stop))
        self._results, self._constants = results, Constants(domain.d, domain.k, self.rule)
        self.symbol = cache(self._symbol)

    def _x(self, p: Fraction) -> arb:
        return R_ball(p, self.L) if self.along_R else ball(p)

    def _symbol(self, name: str) -> acb:
        if name not in self._results:
            return acb(self._constants(name))
        result = self._results[name]
        if isinstance(result, arb):
            return acb(result)
        return acb(arb(str(result.lower)).union(arb(str(result.upper))))

    def of(self, value: acb | int | Fraction) -> acb:
        return value if isinstance(value, acb) else acb(ball(value))

    def density(self, integrand: Callable[[Vocabulary], Real], x: acb) -> acb:
        """The integrand times dp/dx."""
        symbols = BallSymbols(self, x)
        value: acb = integrand(symbols) * symbols.slope
        return value


class BallSymbols(Vocabulary):
    """The paper's symbols for every x in a complex ball. `slope` is dp/dx."""

    def __init__(self, segment: Segment, x: acb) -> None:
        domain = segment.domain
        super().__init__(domain.d, domain.k, domain.eligibility, segment)
        self._segment, self.theta = segment, segment.of(segment.rule.theta)
        if segment.along_R:
            self._R, (self.p, self.slope) = x, p_and_slope(x, branching(domain.d, domain.k))
        else:
            self._R, self.p, self.slope = acb(1), x, acb(1)

    @property
    def R(self) -> Real:
        return self._R

    @property
    def W(self) -> Real:
        if not self._segment.before_theta:
            return self.R
        return self.R + lift(self.p, self.R, self.theta, self.c, self.d, self.k)

    def integral(self, name: str) -> Real:
        return self.kind.symbol(name)

    def f(self, q: Real, d: int) -> Real:
        return f(q, coefficients(d))

    def log2(self, x: int | Fraction) -> Real:
        return acb(log2(ball(x)))
