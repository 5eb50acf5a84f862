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
from bounds.quantities.cost import cost_polynomial
from bounds.quantities.cut import Stretch
from bounds.values.enclosure import Enclosure
from bounds.values.rule import Rule

MAX_EVALUATIONS = 100_000
"""Of the integrand, for one integral."""
MAX_BISECTIONS = 4000
"""In the search for a pole, on one segment."""
MAX_CANCELLED_BITS = 2**17
EXTRA_BITS = (0, 64, 256, 1024)
"""The precisions to try beyond what the digits and the cancellation in the integrand need."""
_FIRST_BITS = 64
_GUARD_BITS = 20
_BITS_PER_ROUND = 2
"""What a round of a recurrence may lose where it is steepest, which few samples would miss."""
_SAMPLES = (0.099, 0.297, 0.495, 0.693, 0.891)
"""Shares of a segment's width. None is a short fraction, at which an integrand may well be 0."""
_NOTHING = acb(0)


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
        self._costs: dict[int, Real] = {}

    def of(self, value: Fraction | int) -> acb:
        return acb(ball(value))

    def named(self, name: str) -> Real:
        return getattr(self, name)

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

    def f(self, q: Real, d: int) -> Real:
        if d not in self._costs:
            self._costs[d] = cost_polynomial(d)
        polynomial = self._costs[d]
        return polynomial(q) if isinstance(q, acb) else f(q, polynomial.coeffs())

    def log2(self, x: int | Fraction) -> Real:
        return acb(log2(ball(x)))


def _as_ball(value: acb | Affine) -> acb:
    return value.ball() if isinstance(value, Affine) else value


class Part(NamedTuple):
    """One or two integrands on a range of p. `given` has the user's own balls by name."""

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

    def densities(self, x: acb) -> list[acb]:
        """Each result times dp/dx."""
        slope = self._move_to(x)
        results = self.integrand.results(self.symbols, self._constants)
        return [_as_ball(result * slope) for result in results]

    def _doubtful_divisors(self, x: arb) -> list[int]:
        """The places of the divisors whose balls at x hold 0."""
        doubtful = []

        def watch(place: int, value: acb | Affine) -> None:
            if _as_ball(value).contains(0):
                doubtful.append(place)

        self._move_to(acb(x))
        self.integrand.results(self.symbols, watch=watch)
        return doubtful

    def check_poles(self) -> None:
        """Bisect the segment until no denominator's ball holds 0, or else raise InputError."""
        start, stop = self.start, self.stop
        waiting, bisections = [(start, stop), (stop, stop), (start, start)], 0
        while waiting:
            a, b = waiting.pop()
            doubtful = self._doubtful_divisors(a.union(b))
            if not doubtful:
                continue
            middle = ((a + b) / 2).mid()
            bisections += 1
            if bisections > MAX_BISECTIONS or not a < middle < b:
                p = float(self._stretch.at(acb(a))[0].real)
                raise InputError(
                    f"{self.integrand.program.divisors[doubtful[0]]} vanishes near p = {p:.6g} "
                    f"for d={self.symbols.d}, k={self.symbols.k}, or comes too close to 0 to tell; "
                    "cancel it, or keep p away from there"
                )
            waiting += [(middle, b), (a, middle)]


def check_poles(part: Part) -> None:
    """Name a pole at once. The integrator gives no number across one, but only after a search."""
    if part.integrand.divides:
        with working(256):
            for segment in part.segments():
                segment.check_poles()


class Area:
    """For each of one or two integrands, the sum of its integrals over some non-empty parts.

    If they `may_vanish`, one whose samples all look like 0 is given up: its ball is unbounded.
    """

    def __init__(self, parts: Sequence[Part], *, may_vanish: bool = False) -> None:
        self._parts, self._may_vanish = parts, may_vanish
        self._count = len(parts[0].integrand.places)
        self._evaluations = 0

    def _segments(self) -> Iterator[Segment]:
        return (segment for part in self._parts for segment in part.segments())

    def _density(self, segment: Segment, weights: Mapping[int, acb], x: acb) -> acb:
        self._evaluations += 1
        if self._evaluations > MAX_EVALUATIONS:
            raise PrecisionError(
                f"the integral takes more than {MAX_EVALUATIONS} evaluations; ask for fewer "
                "digits, or split the range of p"
            )
        densities, total = segment.densities(x), _NOTHING
        for index, weight in weights.items():
            total += weight * densities[index]
        return total

    def _integral(self, weights: Mapping[int, acb], scale: arb) -> acb:
        """The integral of a weighted sum of the integrands. `scale` is its expected size."""
        total = _NOTHING
        for segment in self._segments():
            density = partial(self._density, segment, weights)
            total += calculus.integrate(density, segment.start, segment.stop, scale)
        return total

    def _rough_sizes(self) -> list[arb]:
        """About the integral of each absolute value, from a few points of each segment."""
        totals = [arb(0)] * self._count
        for segment in self._segments():
            width = segment.stop - segment.start
            for share in _SAMPLES:
                for i, value in enumerate(segment.densities(acb(segment.start + width * share))):
                    totals[i] += abs(value.real) * width / len(_SAMPLES)
        return totals

    def _cancellation(self, needed: int) -> tuple[int, list[arb]]:
        """How many bits the integrands lose when they are evaluated, and their rough sizes.

        The paper's gain is a difference of the order p^L between terms near 1, so the search goes
        well beyond that many bits. A size that is still not told from 0 counts as 0.
        """
        last = self._parts[-1].domain
        usual = (branching(last.d, last.k) + 1) * int(1 / last.high).bit_length()
        in_rounds = _BITS_PER_ROUND * max(part.integrand.program.times for part in self._parts)
        ample = usual + in_rounds + needed + 128
        most = min(ample + (0 if self._may_vanish else MAX_EXTRA_BITS), MAX_CANCELLED_BITS)
        bits = _FIRST_BITS
        while True:
            with working(bits):
                sizes = self._rough_sizes()
            told = [size.is_finite() and size.rel_accuracy_bits() >= 16 for size in sizes]
            if all(told) or bits >= most:
                break
            bits = min(max(2 * bits, ample), most)
        if not all(told) and usual > MAX_CANCELLED_BITS and not self._may_vanish:
            raise PrecisionError(
                f"the terms of the integrand cancel by more than {MAX_CANCELLED_BITS} bits, since "
                "p is so small"
            )
        sizes = [size if known else arb(0) for size, known in zip(sizes, told, strict=True)]
        lost = max(0, *(bits - size.rel_accuracy_bits() for size in sizes))
        return lost + in_rounds, sizes

    def balls(self, needed: int) -> list[arb]:
        """The integrals. Each has the bits needed, unless more precision does not help."""
        lost, sizes = self._cancellation(needed)
        if self._count == 2 and all(size > 0 for size in sizes):
            with working(needed + _GUARD_BITS + lost):
                both = self._both(sizes[0].mid(), sizes[1].mid(), lost)
            if all(x.is_finite() and x.rel_accuracy_bits() >= needed for x in both):
                return both
        return [self._one(index, needed, size, lost) for index, size in enumerate(sizes)]

    def _both(self, first_size: arb, second_size: arb, lost: int) -> list[arb]:
        """Both integrands are real on the path, so one integral of first + i second has the two."""
        weights = {0: acb(1 / first_size), 1: acb(0, 1 / second_size)}
        total = self._integral(weights, arb(2) ** lost)
        return [total.real * first_size, total.imag * second_size]

    def _one(self, index: int, needed: int, size: arb, lost: int) -> arb:
        if self._may_vanish and size.is_zero():
            return arb(0, arb.pos_inf())
        total = arb.nan()
        for extra in EXTRA_BITS:
            before = total
            with working(needed + _GUARD_BITS + lost + extra):
                scale = size * arb(2) ** lost  # the lost bits must not tighten the tolerance
                total = self._integral({index: acb(1)}, scale).real
            if not total.is_finite():
                continue
            stalled = before.is_finite() and 2 * total.rad() > before.rad()
            if total.rel_accuracy_bits() >= needed or stalled:
                break
            if total.contains(0) and extra == 0 and self._is_zero(index):
                return arb(0)
        if not total.is_finite():
            raise PrecisionError("could not enclose the integral")
        return total

    def _is_zero(self, index: int) -> bool:
        """Whether exact algebra shows that the integral is 0.

        It can if the integrand is 0 or a polynomial in p on each segment, and is not too large.
        """
        with suppress(TooLargeError):
            total = Ratio.of(0)
            for integrand, domain, _ in self._parts:
                expression = partial(integrand.value, index=index)
                if check_size(expression, domain) > HEAVY_LOAD:
                    return False
                for symbols in domain.pieces(Ratio):
                    value = Ratio.of(expression(symbols))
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
