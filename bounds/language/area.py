"""The certified integral over p of a user's integrands, each on its own range.

The variable x is R below p = 1 - 1/L, where p is a rational function of R, and otherwise p itself.

A range is cut at 1 - 1/L and at theta. On each segment the integrand is a rational function of one
variable, which `numerics.quadrature` encloses. All else here only picks the precision, or finds a
pole early to name it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from typing import TypeAlias

from flint import acb, arb

from bounds.formulas import Real
from bounds.formulas.cost import f
from bounds.formulas.cuts import branching, critical, p_and_slope
from bounds.formulas.impatient import lift
from bounds.language.domain import Domain, check_size
from bounds.language.evaluation import Evaluator
from bounds.language.quadrature import EXTRA_BITS, MAX_BISECTIONS, MAX_EVALUATIONS
from bounds.language.syntax.tree import Node
from bounds.language.vocabulary import Constants, Vocabulary
from bounds.numerics import calculus
from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.precision import ball, ladder, log2, to_fmpq, working
from bounds.numerics.signs.polynomials import degrees
from bounds.numerics.signs.ratio import HEAVY_LOAD, Ratio, TooLargeError
from bounds.quantities.cut import R_ball
from bounds.quantities.ppsz import coefficients
from bounds.values.enclosure import Enclosure
from bounds.values.exact import quoted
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


class ParsedIntegrand:
    """An integrand given as text, with the same interface as a `Recording`."""

    def __init__(self, tree: Node, d: int, k: int) -> None:
        self._meaning = Evaluator(tree, d, k)
        self._divisors = list(self._meaning.divisors())
        self.value = partial(self._meaning.value, tree)
        self.constants: dict[str, Enclosure] = {}

    def divisors(self, symbols: Vocabulary) -> list[tuple[str, Real]]:
        return [
            (f"the denominator {quoted(node.source)}", self._meaning.value(node, symbols))
            for node in self._divisors
        ]


Integrand: TypeAlias = ParsedIntegrand


def check_poles(integrand: Integrand, domain: Domain) -> None:
    """Bisect the range until no denominator's ball holds 0, or else raise InputError.

    The integrator would return no number across a pole either, but only after a long search.
    """
    with working(256):
        for low, high in domain.spans():
            _check_segment(integrand, Segment(domain, low, high, integrand.constants))


def _check_segment(integrand: Integrand, segment: Segment) -> None:
    start, stop = segment.start, segment.stop
    waiting, bisections = [(start, stop), (stop, stop), (start, start)], 0
    while waiting:
        a, b = waiting.pop()
        divisors = integrand.divisors(BallSymbols(segment, acb(a.union(b))))
        doubtful = [name for name, value in divisors if value.contains(0)]
        if not doubtful:
            continue
        middle, bisections = ((a + b) / 2).mid(), bisections + 1
        if bisections > MAX_BISECTIONS or not a < middle < b:
            p, d, k = BallSymbols(segment, acb(a)).p.real, segment.domain.d, segment.domain.k
            raise InputError(
                f"{doubtful[0]} vanishes near p = {float(p):.6g} for d={d}, k={k}, or comes "
                "too close to 0 to tell; cancel it, or keep p away from there"
            )
        waiting += [(middle, b), (a, middle)]


class Area:
    """The sum of the integrals of some integrands, each over its own domain."""

    def __init__(self, parts: Sequence[tuple[Integrand, Domain]]) -> None:
        self._parts = [(each, domain) for each, domain in parts if domain.low < domain.high]
        self._evaluations = 0

    def _segments(self) -> Iterator[tuple[Callable[[acb], acb], arb, arb]]:
        """The density on each segment, and its two ends, at the working precision."""
        for integrand, domain in self._parts:
            for low, high in domain.spans():
                segment = Segment(domain, low, high, integrand.constants)
                yield partial(self._density, integrand, segment), segment.start, segment.stop

    def _density(self, integrand: Integrand, segment: Segment, x: acb) -> acb:
        self._evaluations += 1
        if self._evaluations > MAX_EVALUATIONS:
            raise PrecisionError(
                f"the integral takes more than {MAX_EVALUATIONS} evaluations; ask for fewer "
                "digits, or split the range of p"
            )
        return segment.density(integrand.value, x)

    def _rough_size(self) -> arb:
        """About the integral of the absolute value, from a few points of each segment."""
        total = arb(0)
        for density, start, stop in self._segments():
            width = stop - start
            for i in (1, 3, 5, 7, 9):
                total += abs(density(acb(start + width * i / 10.1)).real) * width / 5
        return total

    def _cancellation(self) -> tuple[int, arb]:
        """How many bits the integrand loses when it is evaluated, and the integral's rough size."""
        for bits in ladder(64):
            with working(bits):
                size = self._rough_size()
            if size.is_finite() and size.rel_accuracy_bits() >= 16:
                return max(bits - size.rel_accuracy_bits(), 0), size
        return 0, arb(0)

    def ball(self, needed: int) -> arb:
        """The integral. It has the bits needed, unless more precision does not help."""
        if not self._parts:
            return arb(0)
        lost, size = self._cancellation()
        total = arb.nan()
        for extra in EXTRA_BITS:
            with working(needed + 24 + lost + extra):
                scale = size * arb(2) ** lost  # the lost bits must not tighten the tolerance
                parts = (calculus.integrate(*segment, scale) for segment in self._segments())
                before, total = total, sum(parts, acb(0)).real
            if not total.is_finite():
                continue
            stalled = before.is_finite() and 2 * total.rad() > before.rad()
            if total.rel_accuracy_bits() >= needed or stalled:
                break
            if extra == 0 and total.contains(0) and self._is_zero():
                return arb(0)
        if not total.is_finite():
            raise PrecisionError("could not enclose the integral")
        return total

    def _is_zero(self) -> bool:
        """Whether exact algebra shows that the integral is 0.

        It can if the integrand is 0 or a polynomial in p on each segment, and is not too large.
        """
        with suppress(TooLargeError):
            total = Ratio.of(0)
            for integrand, domain in self._parts:
                if check_size(integrand.value, domain) > HEAVY_LOAD:
                    return False
                for symbols in domain.pieces(Ratio):
                    value = Ratio.of(integrand.value(symbols))
                    is_polynomial = "x" not in degrees(value.bottom) and not (
                        symbols.along_R and "x" in degrees(value.top)
                    )
                    if not is_polynomial or (domain.inner and not value.top.is_zero()):
                        return False
                    antiderivative, span = value.top.integral("x"), (symbols.low, symbols.high)
                    start, stop = (antiderivative.subs({"x": to_fmpq(end)}) for end in span)
                    total += Ratio(stop - start, value.bottom)
            return total.top.is_zero()
        return False
