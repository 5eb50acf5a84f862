"""Taylor models at 0: an exact polynomial, and a bound on the rest that vanishes to high order.

Low orders cancel exactly in them, so they can show the sign of a function that touches zero at 0.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from flint import arb, arb_poly

from bounds.numerics.signs.polynomials import (
    Polynomial,
    Values,
    number,
    plus,
    symbol,
    times,
    united,
)
from bounds.numerics.signs.ratio import Arithmetic, Scalar

UNBOUNDED = 10**9
"""The order to which an error of zero vanishes."""


@dataclass(frozen=True, eq=False)
class Frame:
    """What a family of Taylor models shares: its range, its length and its constants.

    Each model holds for 0 <= x <= reach and 0 <= t <= 1, and keeps `orders` powers of x. Any other
    symbol is a constant. `spend` is called with the number of terms handled, to bound the effort.
    """

    reach: arb
    orders: int
    constants: Values
    spend: Callable[[int], None]

    def exactly(self, value: Polynomial | Scalar) -> "Model":
        poly = value if isinstance(value, Polynomial) else number(value)
        return Model(self, poly, arb(0), UNBOUNDED)

    def within(self, error: arb, order: int) -> "Model":
        """Any function whose absolute value is at most error * x^order."""
        return Model(self, number(0), error.abs_upper(), order)

    def balls(self, poly: Polynomial) -> dict[tuple[int, int], arb]:
        """The coefficient of each x^i t^j, with the constants as balls."""
        self.spend(len(poly))
        names, found = poly.context().names(), defaultdict[tuple[int, int], arb](arb)
        for exponents, coefficient in poly.terms():
            powers = {name: int(n) for name, n in zip(names, exponents, strict=True) if n}
            place, term = (powers.pop("x", 0), powers.pop("t", 0)), arb(coefficient)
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
class Model(Arithmetic):
    """A function that differs from `exact` by at most error * x^order."""

    frame: Frame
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
        return self.frame.bound(self.exact, self.lowest) + self._error_at(self.lowest)

    def _error_at(self, order: int) -> arb:
        """A bound on the error over x^order, for an order that is at most the model's own."""
        if self.error.is_zero():
            return self.error
        return self.error * self.frame.reach ** (self.order - order)

    def _like(self, other: "Model | Scalar") -> "Model":
        return other if isinstance(other, Model) else self.frame.exactly(other)

    def _trimmed(self) -> "Model":
        """The same function, with the orders that the frame does not keep moved into the error."""
        order = min(self.order, self.lowest + self.frame.orders)
        self.frame.spend(len(self.exact) // 20 + 5)
        keeps_all_terms = self.exact.degrees()[0] < order
        keeps_its_error = self.error.is_zero() or order == self.order
        if keeps_all_terms and keeps_its_error:
            return self
        _, cut = divmod(self.exact, self.exact.context().gen(0) ** order)
        error = self._error_at(order) + self.frame.bound(self.exact - cut, order)
        return Model(self.frame, cut, error.abs_upper(), order)

    def __add__(self, other: "Model | Scalar") -> "Model":
        other = self._like(other)
        order = min(self.order, other.order)
        error = self._error_at(order) + other._error_at(order)
        return Model(self.frame, plus(self.exact, other.exact), error, order)._trimmed()

    def __mul__(self, other: "Model | Scalar") -> "Model":
        """For exact parts A and B, the error is fg - AB = (f - A) g + A (g - B)."""
        other = self._like(other)
        self.frame.spend(len(self.exact) * len(other.exact) // 100)
        product = Model(self.frame, times(self.exact, other.exact), arb(0), UNBOUNDED)
        for one, another in ((self, other), (other, self)):
            if one.order < UNBOUNDED and another.lowest < UNBOUNDED:
                product += self.frame.within(one.error * another.size, one.order + another.lowest)
        return product._trimmed()

    def __pow__(self, n: int) -> "Model":
        if n < 0:
            raise ValueError("only powers from 0 on are supported")
        if n < 2:
            return self if n else self._like(1)
        half = self ** (n // 2)
        return half * half * self if n % 2 else half * half

    def mean(self) -> "Model":
        """The integral over 0 <= t <= 1."""
        poly, _ = united(self.exact, symbol("t"))
        return Model(self.frame, poly.integral("t").subs({"t": 1}), self.error, self.order)

    def reduced(self) -> arb_poly:
        """A polynomial of balls that encloses the function over x^lowest, if t does not occur."""
        result = arb_poly()
        for (i, _), coefficient in self.frame.balls(self.exact).items():
            result[i - self.lowest] += coefficient
        if self.order < UNBOUNDED:
            result[self.order - self.lowest] += arb(0, self.error.abs_upper())
        return result
