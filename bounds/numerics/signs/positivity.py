"""Encloses a function by a polynomial with balls for coefficients, and shows that one positive.

A polynomial's values are weighted means of its Bernstein coefficients, and the first and last are
its values at the ends. The polynomial comes from interpolation or, next to 0, from a Taylor model:
an exact polynomial, and a bound on the rest that vanishes to high order. Low orders cancel exactly
in such models, so they can show the sign of a function that touches zero at 0.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import comb
from typing import Any, NamedTuple

from flint import arb, arb_poly

from bounds.numerics.precision import ball, short_decimal
from bounds.numerics.signs.polynomials import (
    Polynomial,
    Values,
    by_squaring,
    number,
    symbol,
    united,
)
from bounds.numerics.signs.ratio import Arithmetic, Scalar

MAX_SCAN_STEPS = 1000


class Scan(NamedTuple):
    """What a walk along a range found out about a function.

    It is positive from the start up to `reached`, which is None if not even the start is certain.
    It is negative at the point `negative`, if there is one.
    """

    reached: Fraction | None
    negative: Fraction | None = None


def _positive(poly: arb_poly, low: Fraction, high: Fraction) -> bool:
    """Whether all Bernstein coefficients on [low, high] are positive. Then so are the values."""
    moved = poly(arb_poly([ball(low), ball(high - low)]))
    scaled = arb_poly(moved.coeffs()[::-1])(arb_poly([1, 1]))
    return all(scaled[i] > 0 for i in range(max(moved.length(), 1)))


def scan(poly: arb_poly, low: Fraction, high: Fraction) -> Scan:
    """Walk from low to high by bisection, until a value is negative or cannot be told from 0."""
    reached = low if poly(ball(low)) > 0 else None
    start, ends = low, [high]
    for _ in range(MAX_SCAN_STEPS):
        end = ends[-1]
        if poly(ball(end)) < 0:
            return Scan(reached, negative=end)
        if reached is not None and _positive(poly, start, end):
            start = reached = ends.pop()
            if not ends:
                break
        elif end - start <= abs(start) / 2**60 or poly(ball(start)).contains(0):
            break
        else:
            ends.append(short_decimal((2 * start + end) / 3, (start + 2 * end) / 3))
    return Scan(reached)


def difference_bound(largest: Callable[[arb], arb], *, width: arb, nodes: int) -> arb:
    """A bound on any divided difference of f at this many nodes and one more, all within ±width.

    largest(r) bounds |f| on the complex disc of radius r around 0, and is not finite unless f is
    analytic there. Cauchy's formula gives largest(r) r / (r - width)^(nodes+1) for each r > width.
    The radius is doubled for as long as that improves.
    """
    best, radius = arb.pos_inf(), (2 * width).abs_upper()
    for _ in range(64):
        bound = (largest(radius) * radius / (radius - width) ** (nodes + 1)).abs_upper()
        if not (bound.is_finite() and bound < best):
            break
        best, radius = bound, 2 * radius
    return best


def interpolant(nodes: Sequence[arb], values: Sequence[arb], last: arb) -> arb_poly:
    """A polynomial whose value at u contains f(u), given the values of f at the nodes.

    It is Newton's interpolation formula with its error term, f[nodes, u] times the product of all
    u - node. `last` must bound the absolute value of that divided difference.
    """
    differences, leading = list(values), []
    for step in range(1, len(nodes) + 1):
        leading.append(differences[0])
        differences = [
            (differences[i + 1] - differences[i]) / (nodes[i + step] - nodes[i])
            for i in range(len(differences) - 1)
        ]
    poly = arb_poly([arb(0, last)])
    for node, coefficient in zip(reversed(nodes), reversed(leading), strict=True):
        poly = poly * arb_poly([-node, 1]) + coefficient
    return poly


def bernstein(coefficients: Mapping[int, Any]) -> list[Any]:
    """The Bernstein coefficients of the sum of a_j x^j: b_i = sum over j of a_j C(i,j)/C(n,j)."""
    n = max(coefficients)
    zero = coefficients[n] * 0
    return [
        sum((a * comb(i, j) / comb(n, j) for j, a in coefficients.items() if j <= i), zero)
        for i in range(n + 1)
    ]


def halved(coefficients: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    """The coefficients on the left half and on the right half, by de Casteljau's algorithm."""
    row, left, right = list(coefficients), [], []
    while row:
        left.append(row[0])
        right.append(row[-1])
        row = [(a + b) / 2 for a, b in pairwise(row)]
    return left, right[::-1]


UNBOUNDED = 10**9
"""The order to which an error of zero vanishes."""


@dataclass(frozen=True, eq=False)
class ModelFamily:
    """What a family of Taylor models shares: its range, its length and its constants.

    Each model holds for 0 <= x <= reach and 0 <= t <= 1, and keeps `orders` powers of x. Any other
    symbol is a constant. `spend` is called with the number of terms handled, to bound the effort.
    """

    reach: arb
    orders: int
    constants: Values
    spend: Callable[[int], None]

    def exactly(self, value: Polynomial | Scalar) -> "TaylorModel":
        poly = value if isinstance(value, Polynomial) else number(value)
        return TaylorModel(self, poly, arb(0), UNBOUNDED)

    def within(self, error: arb, order: int) -> "TaylorModel":
        """Any function whose absolute value is at most error * x^order."""
        return TaylorModel(self, number(0), error.abs_upper(), order)

    def balls(self, poly: Polynomial) -> dict[tuple[int, int], arb]:
        """The coefficient of each x^i t^j, with the constants as balls."""
        self.spend(len(poly))
        names = poly.context().names()
        found: dict[tuple[int, int], arb] = defaultdict(arb)
        for exponents, coefficient in poly.terms():
            powers = {name: int(n) for name, n in zip(names, exponents, strict=True) if n}
            place = (powers.pop("x", 0), powers.pop("t", 0))
            term = arb(coefficient)
            for name, n in powers.items():
                term *= self.constants(name) ** n
            found[place] += term
        return found

    def bound(self, poly: Polynomial, order: int) -> arb:
        """A bound on |poly| / x^order, for a multiple of x^order."""
        terms = self.balls(poly).items()
        return sum((a.abs_upper() * self.reach ** (i - order) for (i, _), a in terms), arb(0))


def _lowest(poly: Polynomial) -> int:
    return UNBOUNDED if poly.is_zero() else int(poly.term_content().degrees()[0])


@dataclass(frozen=True, eq=False)
class TaylorModel(Arithmetic):
    """A function that differs from `exact` by at most error * x^order."""

    family: ModelFamily
    exact: Polynomial
    error: arb
    order: int

    @cached_property
    def lowest(self) -> int:
        """A power n such that the function is O(x^n)."""
        return min(_lowest(self.exact), self.order)

    @cached_property
    def size(self) -> arb:
        """A bound on |function| / x^lowest."""
        return self.family.bound(self.exact, self.lowest) + self._error_at(self.lowest)

    def _error_at(self, order: int) -> arb:
        """A bound on the error over x^order, for an order that is at most the model's own."""
        if self.error.is_zero():
            return self.error
        return self.error * self.family.reach ** (self.order - order)

    def _like(self, other: "TaylorModel | Scalar") -> "TaylorModel":
        return other if isinstance(other, TaylorModel) else self.family.exactly(other)

    def _trimmed(self) -> "TaylorModel":
        """The same function, with the orders that the family does not keep moved into the error."""
        order = min(self.order, self.lowest + self.family.orders)
        self.family.spend(len(self.exact) // 20 + 5)
        keeps_all_terms = self.exact.degrees()[0] < order
        keeps_its_error = self.error.is_zero() or order == self.order
        if keeps_all_terms and keeps_its_error:
            return self
        _, cut = divmod(self.exact, self.exact.context().gen(0) ** order)
        error = self._error_at(order) + self.family.bound(self.exact - cut, order)
        return TaylorModel(self.family, cut, error.abs_upper(), order)

    def __add__(self, other: "TaylorModel | Scalar") -> "TaylorModel":
        other = self._like(other)
        order = min(self.order, other.order)
        error = self._error_at(order) + other._error_at(order)
        left, right = united(self.exact, other.exact)
        return TaylorModel(self.family, left + right, error, order)._trimmed()

    def __mul__(self, other: "TaylorModel | Scalar") -> "TaylorModel":
        """For exact parts A and B, the error is fg - AB = (f - A) g + A (g - B)."""
        other = self._like(other)
        left, right = united(self.exact, other.exact)
        self.family.spend(len(left) * len(right) // 100)
        product = self.family.exactly(left * right)
        for one, another in ((self, other), (other, self)):
            if one.order < UNBOUNDED and another.lowest < UNBOUNDED:
                product += self.family.within(one.error * another.size, one.order + another.lowest)
        return product._trimmed()

    def __pow__(self, n: int) -> "TaylorModel":
        if n < 0:
            raise ValueError("only powers from 0 on are supported")
        return by_squaring(self, n) if n else self._like(1)

    def mean(self) -> "TaylorModel":
        """The integral over 0 <= t <= 1."""
        poly, _ = united(self.exact, symbol("t"))
        return TaylorModel(self.family, poly.integral("t").subs({"t": 1}), self.error, self.order)

    def reduced(self) -> arb_poly:
        """A polynomial of balls that encloses the function over x^lowest, if t does not occur."""
        result = arb_poly()
        for (i, _), coefficient in self.family.balls(self.exact).items():
            result[i - self.lowest] += coefficient
        if self.order < UNBOUNDED:
            result[self.order - self.lowest] += arb(0, self.error.abs_upper())
        return result
