"""Every sign that a polynomial takes on an interval, by exact root isolation.

The polynomial is in x and one real constant. The interval and all answers are in y = curve(x), a
rational function that increases from curve(0) = 0, with 0 <= x <= 1. So the ends may be
irrational in x, and a witness is still an exact y.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import isqrt
from typing import NamedTuple

from flint import arb, arb_poly, fmpq, fmpq_mpoly, fmpq_poly

from bounds.numerics.exact import short_decimal, to_fmpq, to_fraction
from bounds.numerics.precision import PrecisionError, sign, working
from bounds.numerics.ratio import RING, Ratio
from bounds.numerics.roots import preimage

MAX_SIGN_BITS = 2**22
"""A cap for evaluating a number known to be nonzero. The limits on size keep well inside it."""

Bracket = tuple[fmpq, fmpq]


class Point(NamedTuple):
    """Some y from low to high (one exact y if the two are equal), and the sign there."""

    low: Fraction
    high: Fraction
    sign: int


def _layers(poly: fmpq_mpoly) -> list[fmpq_poly]:
    """The polynomials in x that multiply constant^0, constant^1, and so on."""
    layers = [fmpq_poly() for _ in range(max(int(poly.degrees()[1]), 0) + 1)]
    for (i, j), coefficient in poly.to_dict().items():
        layers[int(j)][int(i)] = coefficient
    return layers


class Chart:
    """The signs of polynomials for low <= y <= high."""

    def __init__(
        self, curve: Ratio, low: Fraction, high: Fraction, constant: Callable[[], arb]
    ) -> None:
        self.curve, self.low, self.high, self.constant = curve, low, high, constant
        (self._top,), (self._bottom,) = _layers(curve.top), _layers(curve.bottom)

    def _y(self, x: fmpq) -> Fraction:
        return to_fraction(self._top(x) / self._bottom(x))

    def _meets(self, a: fmpq, b: fmpq) -> bool:
        return self._y(b) > self.low and self._y(a) < self.high

    def _minimal(self, y: Fraction) -> fmpq_mpoly:
        """The irreducible polynomial of the one x in [0, 1] with curve(x) = y."""
        _, factors = (self.curve.top - to_fmpq(y) * self.curve.bottom).factor()
        (found,) = (f for f, _ in factors if f(fmpq(0), fmpq(0)) * f(fmpq(1), fmpq(0)) <= 0)
        return found

    def _sign(self, in_constant: Sequence[fmpq]) -> int:
        """The sign of a polynomial in the constant alone."""
        if not any(in_constant[1:]):
            return (in_constant[0] > 0) - (in_constant[0] < 0)
        return sign(lambda: arb_poly(list(in_constant))(self.constant()))

    def sign_at(self, poly: fmpq_mpoly, y: Fraction) -> int:
        """Zero by exact division only; any other sign from a ball that excludes zero."""
        layers, bits = _layers(poly), 128
        while bits <= MAX_SIGN_BITS:
            with working(bits):
                top, bottom = arb_poly(self._top), arb_poly(self._bottom)
                x = preimage(lambda x: top(x) / bottom(x), y)  # noqa: B023
                value = arb_poly([arb_poly(layer)(x) for layer in layers])(self.constant())
                if value > 0 or value < 0:
                    return 1 if value > 0 else -1
            if bits == 128 and (poly % self._minimal(y)).is_zero():
                return 0
            bits *= 2
        raise PrecisionError(
            f"could not tell a value from zero with {MAX_SIGN_BITS} bits of precision"
        )

    def _simple_part(self, poly: fmpq_mpoly) -> list[fmpq_poly]:
        """The same roots in x, each once, less those at 0, 1 and the two ends."""
        part, (x, _) = RING.constant(1), RING.gens()
        for factor, _ in poly.factor_squarefree()[1]:
            if factor.degrees()[0] > 0:
                part *= factor
        ends = [self._minimal(y) for y in (self.low, self.high) if self.sign_at(poly, y) == 0]
        for factor in (x, x - 1, *ends):
            quotient, remainder = divmod(part, factor)
            if remainder.is_zero():
                part = quotient
        return _layers(part)

    def _side(self, part: list[fmpq_poly], x: fmpq) -> int:
        return self._sign([layer(x) for layer in part])

    def _variations(self, part: list[fmpq_poly], a: fmpq, b: fmpq) -> int:
        """Descartes' bound on the number of roots between a and b. If 0 or 1, it is the number."""
        size = max(layer.length() for layer in part)
        images = []
        for layer in part:
            moved = layer(fmpq_poly([a, b - a]))
            flipped = fmpq_poly(moved.numer().coeffs()[::-1]).left_shift(size - moved.length())
            images.append((flipped(fmpq_poly([1, 1])).numer(), moved.denom()))
        common = images[0][1]
        for _, denominator in images[1:]:
            common = common.lcm(denominator)
        whole = [image * (common // denominator) for image, denominator in images]
        signs = [s for i in range(size) if (s := self._sign([fmpq(w[i]) for w in whole]))]
        return sum(s != t for s, t in pairwise(signs))

    def _cluster(self, part: list[fmpq_poly], a: fmpq, b: fmpq, count: int, cells: int) -> Bracket:
        """A guess, by Newton's method, at three of `cells` equal cells that hold `count` roots."""
        size = max(layer.length() + layer.numer().height_bits() for layer in part)
        with working(size + (count + 1) * (b - a).height_bits() + cells.bit_length() + 64):
            c, x = self.constant(), arb((3 * a + b) / 4)
            poly = sum((arb_poly(layer) * c**j for j, layer in enumerate(part)), arb_poly())
            place = (x - count * poly(x) / poly.derivative()(x) - a) / (b - a) * cells
            cell = int(place.mid().fmpq().floor()) if place.is_finite() else 0
        cell = min(max(cell, 1), cells - 2)
        return a + (b - a) * (cell - 1) / cells, a + (b - a) * (cell + 2) / cells

    def _isolate(self, part: list[fmpq_poly]) -> Iterator[tuple[fmpq, fmpq, bool]]:
        """From left to right, brackets of one root each, marked True. They hold all roots in the
        range. Those marked False are places where roots crowd, met on the way.

        Bisection alone would creep toward close roots. The variations of disjoint pieces add up
        to no more than those of the whole, so a piece that has them all has all the roots.
        """
        stack = [(fmpq(0), fmpq(1), 0, 16)]
        while stack:
            a, b, before, cells = stack.pop()
            count = self._variations(part, a, b) if self._meets(a, b) else 0
            while count == before > 1:
                left, right = self._cluster(part, a, b, count, cells)
                on_a_root = not (self._side(part, left) and self._side(part, right))
                if on_a_root or self._variations(part, left, right) != count:
                    break
                a, b, cells = left, right, cells**2
                count = count if self._meets(a, b) else 0
                yield a, b, False
            if count == 1:
                yield a, b, True
            elif count > 1:
                middle, cells = (a + b) / 2, max(isqrt(cells), 16)
                while self._side(part, middle) == 0:
                    middle = (middle + b) / 2
                stack += [(middle, b, count, cells), (a, middle, count, cells)]

    def _narrowing(self, part: list[fmpq_poly], a: fmpq, b: fmpq) -> Iterator[Point]:
        """Ever shorter ranges of y around the root, all strictly inside the bracket."""
        left, right, side = a, b, self._side(part, a)
        while True:
            middle = (left + right) / 2
            found = self._side(part, middle)
            if found != -side:
                left = middle
            if found != side:
                right = middle
            if a < left and right < b:
                yield Point(self._y(left), self._y(right), 0)
            if left == right:
                return

    def _pinned(self, poly: fmpq_mpoly, first: Point, narrower: Iterator[Point]) -> Point:
        """A root to 80 digits, or exactly if it is a fraction with a short denominator."""
        root = first
        for root in narrower:
            if root.high - root.low < root.low / 10**80:
                break
        guess = root.low.limit_denominator(10**39)
        exact = root.low <= guess <= root.high and self.sign_at(poly, guess) == 0
        return Point(guess, guess, 0) if exact else root

    def points(self, poly: fmpq_mpoly, *, zeros: bool) -> Iterator[Point]:
        """Both ends, points of every stretch between roots, and on request each root."""
        ends = dict.fromkeys((self.low, self.high))
        for y in ends:
            yield Point(y, y, self.sign_at(poly, y))
        if self.low == self.high or poly.is_zero():
            return

        def between(low: Fraction, high: Fraction) -> Point:
            y = short_decimal(low, high)
            return Point(y, y, self.sign_at(poly, y))

        part, passed, roots = self._simple_part(poly), self.low, []
        for a, b, isolated in self._isolate(part):
            if not isolated:  # a caller that wants one negative point often finds it here
                if self.low <= self._y(a) and self._y(b) <= self.high:
                    yield between(self._y(a), self._y(b))
                continue
            narrower = self._narrowing(part, a, b)
            root = next(r for r in narrower if not any(r.low <= y <= r.high for y in ends))
            if self.low < root.low < self.high:
                yield between(passed, root.low)
                roots.append((root, narrower))
                passed = root.high
        yield between(passed, self.high)
        if zeros:
            yield from (self._pinned(poly, *root) for root in roots)
