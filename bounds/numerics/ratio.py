"""Exact rational functions of a variable x and one named constant, and bounds on their size."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Self, TypeAlias

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from bounds.numerics.exact import to_fmpq
from bounds.runtime.errors import InputError

RING = fmpq_mpoly_ctx.get(("x", "constant"))
Scalar: TypeAlias = int | Fraction

MAX_DEGREE = 10_000
MAX_CONSTANT_DEGREE = 30
MAX_BITS = 20_000
MAX_TOTAL_BITS = 5 * 10**7


class TooLargeError(InputError):
    """Expanding this would pass a limit."""


class Arithmetic:
    """The operators that follow from +, *, negation and powers."""

    def __add__(self, other: Self | Scalar) -> Self:
        raise NotImplementedError

    def __mul__(self, other: Self | Scalar) -> Self:
        raise NotImplementedError

    def __pow__(self, n: int) -> Self:
        raise NotImplementedError

    def __neg__(self) -> Self:
        return self * -1

    def __radd__(self, other: Scalar) -> Self:
        return self + other

    def __rmul__(self, other: Scalar) -> Self:
        return self * other

    def __sub__(self, other: Self | Scalar) -> Self:
        return self + -other

    def __rsub__(self, other: Scalar) -> Self:
        return -self + other

    def __truediv__(self, other: Self | Scalar) -> Self:
        return self * (1 / Fraction(other) if isinstance(other, int | Fraction) else other**-1)

    def __rtruediv__(self, other: Scalar) -> Self:
        return self**-1 * other


class Ratio(Arithmetic):
    """top / bottom in lowest terms. Whoever divides must check that the divisor has no zero."""

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        common = top.gcd(bottom)
        self.top, self.bottom = top / common, bottom / common

    @classmethod
    def of(cls, value: "Ratio | Scalar") -> "Ratio":
        if isinstance(value, Ratio):
            return value
        return cls(RING.constant(to_fmpq(value)), RING.constant(1))

    @classmethod
    def generators(cls) -> tuple["Ratio", ...]:
        return tuple(cls(generator, RING.constant(1)) for generator in RING.gens())

    def __add__(self, other: "Ratio | Scalar") -> "Ratio":
        other = Ratio.of(other)
        return Ratio(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __mul__(self, other: "Ratio | Scalar") -> "Ratio":
        other = Ratio.of(other)
        return Ratio(self.top * other.top, self.bottom * other.bottom)

    def __pow__(self, n: int) -> "Ratio":
        if n < 0 and self.top.is_zero():
            raise ZeroDivisionError("division by zero")
        top, bottom = (self.top, self.bottom) if n >= 0 else (self.bottom, self.top)
        return Ratio(top ** abs(n), bottom ** abs(n))

    def derivative(self) -> "Ratio":
        top, bottom = self.top, self.bottom
        return Ratio(top.derivative(0) * bottom - top * bottom.derivative(0), bottom * bottom)


class Extent(NamedTuple):
    """Bounds on an integer polynomial: two degrees, and log2 of the sum of |coefficients|."""

    degree: int = 0
    constant_degree: int = 0
    bits: int = 0

    def times(self, other: "Extent") -> "Extent":
        return Extent(*(a + b for a, b in zip(self, other, strict=True)))

    def plus(self, other: "Extent") -> "Extent":
        degree, constant_degree, bits = (max(a, b) for a, b in zip(self, other, strict=True))
        return Extent(degree, constant_degree, bits + 1)


@dataclass(frozen=True)
class Size(Arithmetic):
    """Stands in for a Ratio in a dry run, and raises TooLargeError before anything is expanded."""

    top: Extent
    bottom: Extent

    def __post_init__(self) -> None:
        for degree, constant_degree, bits in (self.top, self.bottom):
            if degree > MAX_DEGREE:
                raise TooLargeError(f"its degree could pass {MAX_DEGREE}")
            if constant_degree > MAX_CONSTANT_DEGREE:
                raise TooLargeError(f"its degree in c could pass {MAX_CONSTANT_DEGREE}")
            if bits > MAX_BITS:
                raise TooLargeError(f"a constant in it could pass {MAX_BITS} bits")
            if (degree + 1) * (constant_degree + 1) * bits > MAX_TOTAL_BITS:
                raise TooLargeError(f"its coefficients could pass {MAX_TOTAL_BITS} bits in all")

    @classmethod
    def of(cls, value: "Size | Scalar") -> "Size":
        if isinstance(value, Size):
            return value
        parts = (abs(value.numerator), value.denominator)
        return cls(*(Extent(bits=max(part - 1, 0).bit_length()) for part in parts))

    @classmethod
    def generators(cls) -> tuple["Size", ...]:
        return cls(Extent(degree=1), Extent()), cls(Extent(constant_degree=1), Extent())

    def __add__(self, other: "Size | Scalar") -> "Size":
        other = Size.of(other)
        top = self.top.times(other.bottom).plus(other.top.times(self.bottom))
        return Size(top, self.bottom.times(other.bottom))

    def __mul__(self, other: "Size | Scalar") -> "Size":
        other = Size.of(other)
        return Size(self.top.times(other.top), self.bottom.times(other.bottom))

    def __pow__(self, n: int) -> "Size":
        parts = (self.top, self.bottom) if n >= 0 else (self.bottom, self.top)
        return Size(*(Extent(*(abs(n) * bound for bound in part)) for part in parts))

    def derivative(self) -> "Size":
        growth = Extent(bits=(self.top.degree + self.bottom.degree).bit_length())
        return Size(self.top.times(self.bottom).times(growth), self.bottom.times(self.bottom))
