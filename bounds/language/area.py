"""The certified integral over p of a user's integrands, each on its own range.

A range is cut at 1 - 1/L and at theta. On each segment the integrand is a rational function of one
variable, which `numerics.quadrature` encloses. All else here only picks the precision, or finds a
pole early to name it.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import TypeAlias

from flint import acb, arb

from bounds.formulas import Real
from bounds.language.domain import Domain, check_size
from bounds.language.integrand import Recording
from bounds.language.meaning import Meaning
from bounds.language.segments import BallSymbols, Segment
from bounds.language.syntax.tree import Node
from bounds.language.vocabulary import Vocabulary
from bounds.numerics import quadrature
from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.precision import ladder, working
from bounds.numerics.rationals import to_fmpq
from bounds.numerics.signs.polynomials import degrees
from bounds.numerics.signs.ratio import HEAVY_LOAD, Ratio, TooLargeError
from bounds.values.enclosure import Enclosure
from bounds.values.exact import quoted

MAX_EVALUATIONS = 100_000
"""Of the integrand, for one integral."""
MAX_BISECTIONS = 4000
"""In the search for a pole, on one segment."""
EXTRA_BITS = (0, 64, 256, 1024)
"""The precisions to try beyond what the digits and the cancellation in the integrand need."""


class Written:
    """An integrand given as text, with the same interface as a `Recording`."""

    def __init__(self, tree: Node, d: int, k: int) -> None:
        self._meaning = Meaning(tree, d, k)
        self._divisors = list(self._meaning.divisors())
        self.value = partial(self._meaning.value, tree)
        self.constants: dict[str, Enclosure] = {}

    def divisors(self, symbols: Vocabulary) -> list[tuple[str, Real]]:
        return [
            (f"the denominator {quoted(node.source)}", self._meaning.value(node, symbols))
            for node in self._divisors
        ]


Integrand: TypeAlias = Written | Recording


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
                parts = (quadrature.integrate(*segment, scale) for segment in self._segments())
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
