"""The certified integrals over p of a program's results.

A range is cut at 1 - 1/L and at theta. On each segment a result is a rational function of one
variable, whose integral `numerics.calculus` encloses. All else here picks the precision, keeps the
balls narrow, or finds a pole early to name it.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from flint import acb, arb, ctx

from bounds.formulas import Real
from bounds.formulas.cost import f
from bounds.formulas.cuts import branching, critical
from bounds.formulas.impatient import lift
from bounds.language.domain import Domain, check_size
from bounds.language.program import Evaluator
from bounds.language.vocabulary import Constants, Vocabulary
from bounds.numerics import calculus
from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.precision import MAX_EXTRA_BITS, ball, log2, to_fmpq, working
from bounds.numerics.series import Affine
from bounds.numerics.signs.polynomials import degrees
from bounds.numerics.signs.ratio import HEAVY_LOAD, Ratio, TooLargeError
from bounds.quantities.cut import Stretch
from bounds.quantities.ppsz import coefficients
from bounds.values.enclosure import Enclosure
from bounds.values.rule import Rule

MAX_EVALUATIONS = 100_000
"""Of the integrand, for one integral."""
MAX_BISECTIONS = 4000
"""In the search for a pole, on one segment."""
MAX_CANCELLED_BITS = 2**17
EXTRA_BITS = (0, 64, 256, 1024)
"""The precisions to try beyond what the digits and the cancellation in the integrand need."""


class BallSymbols(Vocabulary):
    """The symbols as complex balls at the working precision. It is its own number system.

    `given` has the user's own balls and results by name. The caller sets p and R.
    """

    p: acb

    def __init__(self, d: int, k: int, rule: Rule, given: Mapping[str, Enclosure | arb]) -> None:
        self._given, self._constants = given, Constants(d, k, rule)
        super().__init__(d, k, rule.eligibility, self)
        self.theta = self.of(rule.theta)
        self.before_theta = True

    def of(self, value: Real) -> Real:
        return acb(ball(value)) if isinstance(value, int | Fraction) else value

    def symbol(self, name: str) -> acb:
        value = self._given[name] if name in self._given else self._constants(name)
        if isinstance(value, arb):
            return acb(value)
        return acb(arb(str(value.lower)).union(arb(str(value.upper))))

    @property
    def W(self) -> Real:
        if not self.before_theta:
            return self.R
        return self.R + lift(self.p, self.R, self.theta, self.c, self.d, self.k)

    def integral(self, name: str) -> Real:
        return self.symbol(name)

    def f(self, q: Real, d: int) -> Real:
        return f(q, coefficients(d))

    def log2(self, x: int | Fraction) -> Real:
        return acb(log2(ball(x)))


def _as_ball(value: acb | Affine) -> acb:
    return value.ball() if isinstance(value, Affine) else value


class Part(NamedTuple):
    """An integrand on one range of p. `given` has the balls and results that it uses, by name."""

    integrand: Evaluator
    domain: Domain
    given: Mapping[str, Enclosure | arb] = {}

    def segments(self) -> Iterator["Segment"]:
        return (Segment(self, low, high) for low, high in self.domain.spans())


class Segment:
    """A part for low <= p <= high, at the precision at which it was made.

    Its variable runs from `start` to `stop`. If the domain's ends are not known exactly, these two
    hold every place where the true range can begin and end within the segment.
    """

    def __init__(self, part: Part, low: Fraction, high: Fraction) -> None:
        self.integrand, domain = part.integrand, part.domain
        L = branching(domain.d, domain.k)
        self._stretch = Stretch(L, along_R=domain.uses_R and low < critical(L))
        self.start, self.stop = self._stretch.x(low), self._stretch.x(high)
        if domain.inner:
            latest_start, earliest_stop = (min(max(p, low), high) for p in domain.inner)
            self.start = self.start.union(self._stretch.x(latest_start))
            self.stop = self.stop.union(self._stretch.x(earliest_stop))
        self.symbols = BallSymbols(domain.d, domain.k, domain.rule, part.given)
        self.symbols.before_theta = low < domain.rule.theta
        self._constants = self.integrand.constants(self.symbols)

    def _move_to(self, x: acb) -> Real:
        """Set the symbols to their values at x, and return dp/dx.

        A recurrence widens a ball at each round. Where x is one rounded point, that only costs
        some bits. Where it is a whole region, it takes affine forms to get any bound.
        """
        wide = self.integrand.repeats and x.rel_accuracy_bits() < ctx.prec // 2
        self.symbols.p, self.symbols.R, slope = self._stretch.at(Affine.of(x) if wide else x)
        return slope

    def density(self, x: acb) -> acb:
        """The integrand times dp/dx."""
        slope = self._move_to(x)
        (value,) = self.integrand.results(self.symbols, self._constants)
        return _as_ball(value * slope)

    def doubtful_divisors(self, x: arb) -> list[int]:
        """The places of the divisors whose balls at x hold 0."""
        doubtful = []

        def watch(place: int, value: acb | Affine) -> None:
            if _as_ball(value).contains(0):
                doubtful.append(place)

        self._move_to(acb(x))
        self.integrand.results(self.symbols, watch=watch)
        return doubtful

    def p_at(self, x: arb) -> float:
        return float(self._stretch.at(acb(x))[0].real)


def check_poles(part: Part) -> None:
    """Bisect the range until no denominator's ball holds 0, or else raise InputError.

    The integrator would return no number across a pole either, but only after a long search.
    """
    if part.integrand.divides:
        with working(256):
            for segment in part.segments():
                _check_segment(segment)


def _check_segment(segment: Segment) -> None:
    start, stop = segment.start, segment.stop
    if not segment.doubtful_divisors(start.union(stop)):
        return
    waiting, bisections = [(start, stop), (stop, stop), (start, start)], 0
    while waiting:
        a, b = waiting.pop()
        doubtful = segment.doubtful_divisors(a.union(b))
        if not doubtful:
            continue
        middle = ((a + b) / 2).mid()
        bisections += 1
        if bisections > MAX_BISECTIONS or not a < middle < b:
            raise InputError(
                f"{segment.integrand.program.divisors[doubtful[0]]} vanishes near p = "
                f"{segment.p_at(a):.6g} for d={segment.symbols.d}, k={segment.symbols.k}, or comes "
                "too close to 0 to tell; cancel it, or keep p away from there"
            )
        waiting += [(middle, b), (a, middle)]


class Area:
    """The sum of the integrals of some parts."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self._parts = [part for part in parts if part.domain.low < part.domain.high]
        self._evaluations = 0

    def _segments(self) -> Iterator[Segment]:
        return (segment for part in self._parts for segment in part.segments())

    def _density(self, segment: Segment, x: acb) -> acb:
        self._evaluations += 1
        if self._evaluations > MAX_EVALUATIONS:
            raise PrecisionError(
                f"the integral takes more than {MAX_EVALUATIONS} evaluations; ask for fewer "
                "digits, or split the range of p"
            )
        return segment.density(x)

    def _integral(self, scale: arb) -> arb:
        """The integral at the working precision. `scale` is its expected size."""
        total = acb(0)
        for segment in self._segments():
            density = partial(self._density, segment)
            total += calculus.integrate(density, segment.start, segment.stop, scale)
        return total.real

    def _rough_size(self) -> arb:
        """About the integral of the absolute value, from a few points of each segment."""
        total = arb(0)
        for segment in self._segments():
            width = segment.stop - segment.start
            for share in (0.1, 0.3, 0.5, 0.7, 0.9):
                x = segment.start + width * share / 1.01  # 1.01 avoids the zeros at short fractions
                total += abs(segment.density(acb(x)).real) * width / 5
        return total

    def _usual_cancellation(self) -> int:
        """The bits by which p^L, the order of the paper's savings, lies below 1 on the range."""
        last = self._parts[-1].domain
        bits_of_p = (last.high.denominator // last.high.numerator).bit_length()
        return (branching(last.d, last.k) + 1) * bits_of_p

    def _cancellation(self, most: int) -> tuple[int, arb]:
        """How many bits the integrand loses when it is evaluated, and the integral's rough size.

        Both are 0 if it cannot be told from 0 with `most` bits.
        """
        bits, most = 64, min(most, MAX_CANCELLED_BITS)
        while True:
            with working(bits):
                size = self._rough_size()
            if size.is_finite() and size.rel_accuracy_bits() >= 16:
                return max(bits - size.rel_accuracy_bits(), 0), size
            if bits >= most or size.is_zero():
                return 0, arb(0)
            bits = min(max(2 * bits, self._usual_cancellation() + 128), most)

    def ball(self, needed: int, *, may_vanish: bool = False) -> arb:
        """The integral. It has the bits needed, unless more precision does not help.

        If it `may_vanish`, little is spent on telling it from 0: a small ball around 0 will do.
        """
        if not self._parts:
            return arb(0)
        spare_bits = 128 if may_vanish else MAX_EXTRA_BITS
        lost, size = self._cancellation(self._usual_cancellation() + spare_bits)
        total = arb.nan()
        for extra in EXTRA_BITS:
            before = total
            with working(needed + 24 + lost + extra):
                total = self._integral(size * arb(2) ** lost)  # lost bits need no tighter tolerance
            if not total.is_finite():
                continue
            stalled = before.is_finite() and 2 * total.rad() > before.rad()
            if total.rel_accuracy_bits() >= needed or stalled:
                break
            if total.contains(0) and may_vanish:
                break
            if total.contains(0) and extra == 0 and self._is_zero():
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
            for integrand, domain, _ in self._parts:
                if check_size(integrand.value, domain) > HEAVY_LOAD:
                    return False
                for symbols in domain.pieces(Ratio):
                    value = Ratio.of(integrand.value(symbols))
                    depends_on_R = symbols.along_R and "x" in degrees(value.top)
                    if depends_on_R or "x" in degrees(value.bottom):
                        return False
                    if domain.inner and not value.top.is_zero():
                        return False
                    antiderivative = value.top.integral("x")
                    start = antiderivative.subs({"x": to_fmpq(symbols.low)})
                    stop = antiderivative.subs({"x": to_fmpq(symbols.high)})
                    total += Ratio(stop - start, value.bottom)
            return total.top.is_zero()
        return False
