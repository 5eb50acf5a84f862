"""`integrate`: the certified integral over p of a user's formula or Python function.

The range is cut at 1 - 1/L and at theta. On each segment the integrand is a rational function of
one variable, which `numerics.quadrature` encloses. All else here only picks the precision, or
finds a pole early to name it. docs/integrate.md has the details.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from flint import acb, arb

from bounds.formulas import Real
from bounds.inputs.exact import Number, Parameter, quoted
from bounds.inputs.parameters import DIGITS, MAX_INTEGRAL_DIGITS, digit_count, small_pair
from bounds.inputs.rule import eligibility_of
from bounds.language.domain import check_size
from bounds.language.integrand import Recording
from bounds.language.meaning import Meaning
from bounds.language.scope import Scope, is_pair
from bounds.language.segments import BallSymbols, Segment
from bounds.language.syntax.parser import Let, parse_expression
from bounds.language.syntax.tree import READABLE, Node
from bounds.language.vocabulary import Vocabulary
from bounds.numerics import quadrature
from bounds.numerics.precision import ladder, working
from bounds.numerics.rationals import to_fmpq
from bounds.numerics.signs.polynomials import degrees
from bounds.numerics.signs.ratio import HEAVY_LOAD, Ratio, TooLargeError
from bounds.results.certify import bits_for
from bounds.results.digits import certain_digits
from bounds.results.enclosure import Enclosure, quantity, standing_for
from bounds.results.intervals import Interval
from bounds.runtime.errors import InputError, PrecisionError

MAX_EVALUATIONS = 100_000
"""Of the integrand, for one integral."""
MAX_BISECTIONS = 4000
"""In the search for a pole, on one segment."""
EXTRA_BITS = (0, 64, 256, 1024)
"""The precisions to try beyond what the digits and the cancellation in the integrand need."""


class _Written:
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


class Integral:
    """An integrand with its range. Making one checks the input; `value` does the work."""

    def __init__(
        self,
        expression: str | Callable[[Any, Any], object],
        d: Number,
        k: Number,
        *,
        p: Sequence[Number],
        theta: Number | None,
        eligibility: Number | None,
        let: Let,
        digits: Number,
    ) -> None:
        d, k = small_pair(d, k)
        self._digits = digit_count(digits, MAX_INTEGRAL_DIGITS)
        if is_pair(theta):
            raise InputError("an integral takes one value of theta, not a range")
        self._integrand: _Written | Recording
        if callable(expression):
            if let is not None or eligibility is not None:
                raise InputError("let and eligibility are for a formula, not for a function")
            self._integrand, self.read_as, names = Recording(expression), None, {"p", "R"}
        else:
            tree = parse_expression(expression, let)
            self._integrand, self.read_as, names = _Written(tree, d, k), str(tree), tree.names()
        self.scope = Scope(p=p, theta=theta, names=names)
        self.domain = self.scope.domain(d, k, eligibility_of(eligibility))
        self._evaluations = 0

    def parameters(self) -> dict[str, Parameter | None]:
        """With the integrand, these determine the value."""
        scope, domain = self.scope, self.domain
        return {
            "d": domain.d,
            "k": domain.k,
            "low": scope.low,
            "high": scope.high,
            "theta": domain.theta if scope.has_theta else None,
            "eligibility": domain.eligibility,
        }

    def value(self) -> Enclosure:
        with working(256):
            for segment in self._segments():
                self._check_poles(segment)
        try:
            found = Enclosure.of(self._ball(), self._digits)
        except OverflowError as error:
            raise InputError(str(error)) from None
        certain = certain_digits(Interval(found.lower, found.upper), self._digits)
        found = replace(found, digits=certain or min(self._digits, 2))
        if self.read_as is None:
            return found
        given = {name: x for name, x in self.parameters().items() if x is not None}
        named = quantity(found, "integral", expression=self.read_as, **given)
        return named if len(self.read_as) <= READABLE else standing_for(found, named.parameters)

    def _segments(self) -> Iterator[Segment]:
        for low, high in self.domain.spans():
            yield Segment(self.domain, low, high, self._integrand.constants)

    def _check_poles(self, segment: Segment) -> None:
        """Bisect the segment until no denominator's ball holds 0.

        The integrator would return no number across a pole either, but only after a long search.
        """
        start, stop = segment.start, segment.stop
        waiting, bisections = [(start, stop), (stop, stop), (start, start)], 0
        while waiting:
            a, b = waiting.pop()
            divisors = self._integrand.divisors(BallSymbols(segment, acb(a.union(b))))
            doubtful = [name for name, value in divisors if value.contains(0)]
            if not doubtful:
                continue
            middle, bisections = ((a + b) / 2).mid(), bisections + 1
            if bisections > MAX_BISECTIONS or not a < middle < b:
                p, d, k = BallSymbols(segment, acb(a)).p.real, self.domain.d, self.domain.k
                raise InputError(
                    f"{doubtful[0]} vanishes near p = {float(p):.6g} for d={d}, k={k}, or comes "
                    "too close to 0 to tell; cancel it, or narrow the range of p"
                )
            waiting += [(middle, b), (a, middle)]

    def _density(self, segment: Segment, x: acb) -> acb:
        self._evaluations += 1
        if self._evaluations > MAX_EVALUATIONS:
            raise PrecisionError(
                f"the integral takes more than {MAX_EVALUATIONS} evaluations; ask for fewer "
                "digits, or split the range of p"
            )
        return segment.density(self._integrand.value, x)

    def _rough_size(self) -> arb:
        """About the integral of the absolute value, from a few points of each segment."""
        total = arb(0)
        for segment in self._segments():
            width = segment.stop - segment.start
            for i in (1, 3, 5, 7, 9):
                x = acb(segment.start + width * i / 10.1)
                total += abs(self._density(segment, x).real) * width / 5
        return total

    def _cancellation(self) -> tuple[int, arb]:
        """How many bits the integrand loses when it is evaluated, and the integral's rough size."""
        for bits in ladder(64):
            with working(bits):
                size = self._rough_size()
            if size.is_finite() and size.rel_accuracy_bits() >= 16:
                return max(bits - size.rel_accuracy_bits(), 0), size
        return 0, arb(0)

    def _ball(self) -> arb:
        """The integral. It has the digits asked for, unless more precision does not help."""
        if self.domain.low == self.domain.high:
            return arb(0)
        needed, (lost, size) = bits_for(self._digits), self._cancellation()
        total = arb.nan()
        for extra in EXTRA_BITS:
            with working(needed + 24 + lost + extra):
                scale = size * arb(2) ** lost  # the lost bits must not tighten the tolerance
                parts = (
                    quadrature.integrate(partial(self._density, each), each.start, each.stop, scale)
                    for each in self._segments()
                )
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
            if check_size(self._integrand.value, self.domain) > HEAVY_LOAD:
                return False
            total = Ratio.of(0)
            for symbols in self.domain.pieces(Ratio):
                value = Ratio.of(self._integrand.value(symbols))
                if "x" in degrees(value.bottom) or (symbols.along_R and "x" in degrees(value.top)):
                    return False
                antiderivative = value.top.integral("x")
                start, stop = (
                    antiderivative.subs({"x": to_fmpq(end)}) for end in (symbols.low, symbols.high)
                )
                total += Ratio(stop - start, value.bottom)
            return total.top.is_zero()
        return False


def integrate(
    expression: str | Callable[[Any, Any], object],
    d: Number,
    k: Number,
    *,
    p: Sequence[Number] = (0, 1),
    theta: Number | None = None,
    eligibility: Number | None = None,
    let: Let = None,
    digits: Number = DIGITS,
) -> Enclosure:
    """The certified integral over p of a formula, or of a Python function of (p, R).

    expression: text in the language of `prove`, without a comparison. Or a function of (p, R) that
        uses only + - * /, integer powers, `f`, `abamo`, numbers and results.
    d, k: the number of colours and the clause width, with (d-1)(k-1) <= 200.
    p: the range (low, high). One end may be "theta".
    theta: one value. W, loss, gain and net need it.
    eligibility: the value of c in the text, from 0 to 1. By default the paper's 2 - log2(3).
    let: a dict of your own names for the text, each with a formula or a number.
    digits: the significant digits. An inexact result used as a constant may allow fewer.

    A denominator that vanishes in the range raises ValueError, and so does a function that
    compares or takes a root. An integral that cannot be told from 0 gives a tiny interval around 0.

    >>> print(bounds.integrate("f(Q) - f(W^(k-1)) - c W^L", 3, 2, theta="0.04", p=(0, "theta")))
    7.342543257e-7
    >>> print(bounds.integrate(lambda p, R: R - p, 3, 2))
    0.1931471806
    """
    return Integral(
        expression, d, k, p=p, theta=theta, eligibility=eligibility, let=let, digits=digits
    ).value()
