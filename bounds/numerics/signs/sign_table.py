"""Every sign that a polynomial takes on an interval.

The polynomial is in x and named real constants. The interval and all answers are in y = curve(x),
a rational function that increases on 0 <= x <= 1 from curve(0) = 0. For the prover, x is R and y
is p. So the ends may be irrational in x, and a counterexample is still an exact y.

The roots are isolated (see `isolation`), and the sign is certified at both ends of the interval and
at one point between any two roots.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_poly, fmpq

from bounds.numerics.calculus import preimage
from bounds.numerics.errors import PrecisionError
from bounds.numerics.precision import ball, short_decimal, to_fmpq, to_fraction, working
from bounds.numerics.signs.isolation import Meter, isolate, narrowing
from bounds.numerics.signs.polynomials import (
    ParametricPolynomial,
    Polynomial,
    Values,
    degrees,
    quotient,
    symbol,
)
from bounds.numerics.signs.ratio import Ratio

MAX_SIGN_BITS = 2**22
"""The precision at which a value that is not exactly zero is given up."""


class Point(NamedTuple):
    """Some y from low to high (one exact y if the two are equal), and the sign there."""

    low: Fraction
    high: Fraction
    sign: int


class SignTable:
    """The signs of polynomials for low <= y <= high."""

    def __init__(self, curve: Ratio, low: Fraction, high: Fraction, constants: Values) -> None:
        self.curve, self.low, self.high, self.constants = curve, low, high, constants
        (self._top,) = ParametricPolynomial(curve.top, constants).components
        (self._bottom,) = ParametricPolynomial(curve.bottom, constants).components

    def _y(self, x: fmpq) -> Fraction:
        return to_fraction(self._top(x) / self._bottom(x))

    def _x(self, y: Fraction) -> arb:
        if self._top.is_gen() and self._bottom.is_one():
            return ball(y)
        top, bottom = arb_poly(self._top), arb_poly(self._bottom)
        return preimage(lambda x: top(x) / bottom(x), y)

    def _meets(self, a: fmpq, b: fmpq) -> bool:
        """Whether a < x < b overlaps the interval."""
        return self._y(b) > self.low and self._y(a) < self.high

    def _minimal(self, y: Fraction) -> Polynomial:
        """The irreducible polynomial of the one x in [0, 1] with curve(x) = y."""
        _, factors = (self.curve.top - to_fmpq(y) * self.curve.bottom).factor()
        for factor, _ in factors:
            candidate = ParametricPolynomial(factor, self.constants)
            if candidate.sign_at(fmpq(0)) * candidate.sign_at(fmpq(1)) <= 0:
                return factor
        raise ValueError(f"the curve does not reach {y}")

    def sign_at(self, poly: Polynomial, y: Fraction) -> int:
        """The sign at y: 0 if an exact division shows it, or else that of a ball without 0."""
        parametric, bits = ParametricPolynomial(poly, self.constants), 128
        while True:
            with working(bits):
                value = parametric.ball()(self._x(y))
                if value > 0 or value < 0:
                    return 1 if value > 0 else -1
                accuracy = min(
                    (m.rel_accuracy_bits() for m in parametric.monomials()), default=bits
                )
            if bits == 128 and quotient(poly, self._minimal(y)) is not None:
                return 0
            constants_lag_behind = bits >= 2048 and accuracy < bits // 4
            if bits >= MAX_SIGN_BITS or constants_lag_behind:
                raise PrecisionError(
                    f"could not tell a value from zero with {bits} bits of precision"
                )
            bits *= 2

    def _simple_part(self, poly: Polynomial) -> ParametricPolynomial:
        """A square-free polynomial with the same roots, except 0, 1 and the interval's ends."""
        part, x = poly.context().constant(1), symbol("x")
        for factor, _ in poly.factor_squarefree()[1]:
            if "x" in degrees(factor):
                part *= factor
        ends = [self._minimal(y) for y in (self.low, self.high) if self.sign_at(poly, y) == 0]
        for factor in (x, x - 1, *ends):
            if (rest := quotient(part, factor)) is not None:
                part = rest
        return ParametricPolynomial(part, self.constants)

    def _between(self, poly: Polynomial, low: Fraction, high: Fraction) -> Point:
        y = short_decimal(low, high)
        return Point(y, y, self.sign_at(poly, y))

    def _clear_of_the_ends(self, root: Point) -> bool:
        return not any(root.low <= y <= root.high for y in (self.low, self.high))

    def _pinned(self, poly: Polynomial, root: Point, narrower: Iterator[Point]) -> Point:
        """The root to 80 digits, or exactly if it is a fraction with a short denominator."""
        while root.high - root.low >= root.low / 10**80:
            root = next(narrower)
        guess = root.low.limit_denominator(10**39)
        exact = root.low <= guess <= root.high and self.sign_at(poly, guess) == 0
        return Point(guess, guess, 0) if exact else root

    def points(self, poly: Polynomial, *, zeros: bool, meter: Meter = None) -> Iterator[Point]:
        """The signs at both ends, at a point between any two roots, and on request at each root."""
        for y in dict.fromkeys((self.low, self.high)):
            yield Point(y, y, self.sign_at(poly, y))
        if self.low == self.high or poly.is_zero():
            return
        part = self._simple_part(poly)
        passed, roots = self.low, []
        for bracket in isolate(part, self._meets, meter):
            if bracket.roots > 1:  # a caller that wants one negative point often finds it here
                low, high = self._y(bracket.a), self._y(bracket.b)
                if self.low <= low and high <= self.high:
                    yield self._between(poly, low, high)
                continue
            narrower = (Point(self._y(a), self._y(b), 0) for a, b in narrowing(part, bracket))
            root = next(filter(self._clear_of_the_ends, narrower))
            if self.low < root.low < self.high:
                yield self._between(poly, passed, root.low)
                roots.append((root, narrower))
                passed = root.high
        yield self._between(poly, passed, self.high)
        if zeros:
            yield from (self._pinned(poly, root, narrower) for root, narrower in roots)
