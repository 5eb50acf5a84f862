"""Exact rational functions of a variable x and named symbols, and bounds on their size."""

from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import NamedTuple, Self, TypeAlias

from bounds.numerics.errors import InputError
from bounds.numerics.signs.polynomials import Polynomial, number, symbol, united

Scalar: TypeAlias = int | Fraction

MAX_DEGREE = 10_000
MAX_CONSTANT_DEGREE = 30
MAX_BITS = 20_000
MAX_TOTAL_BITS = 5 * 10**7
MAX_TERMS = 50_000
HEAVY_LOAD = 10**8
"""Beyond this `Size.load`, one call of FLINT can take a second, and Ctrl-C does not stop a call."""


class TooLargeError(InputError):
    """Expanding this would pass a limit."""


class Arithmetic:
    """A base class that derives -, / and the reflected operators from +, * and powers."""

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
    """A rational function, top / bottom in lowest terms.

    Cancelling can hide a pole, so whoever divides must check that the divisor has no zero.
    """

    def __init__(self, top: Polynomial, bottom: Polynomial) -> None:
        top, bottom = united(top, bottom)
        if not bottom.is_one():
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom

    @classmethod
    def of(cls, value: "Ratio | Scalar") -> "Ratio":
        return value if isinstance(value, Ratio) else cls(number(value), number(1))

    @classmethod
    def symbol(cls, name: str) -> "Ratio":
        return cls(symbol(name), number(1))

    def _with(self, other: "Ratio | Scalar") -> list[Polynomial]:
        other = Ratio.of(other)
        return united(self.top, self.bottom, other.top, other.bottom)

    def __add__(self, other: "Ratio | Scalar") -> "Ratio":
        top, bottom, other_top, other_bottom = self._with(other)
        return Ratio(top * other_bottom + other_top * bottom, bottom * other_bottom)

    def __mul__(self, other: "Ratio | Scalar") -> "Ratio":
        top, bottom, other_top, other_bottom = self._with(other)
        return Ratio(top * other_top, bottom * other_bottom)

    def __pow__(self, n: int) -> "Ratio":
        if n < 0 and self.top.is_zero():
            raise ZeroDivisionError("division by zero")
        top, bottom = (self.top, self.bottom) if n >= 0 else (self.bottom, self.top)
        return Ratio(top ** abs(n), bottom ** abs(n))

    def derivative(self) -> "Ratio":
        """The derivative with respect to x."""
        top, bottom = self.top, self.bottom
        return Ratio(top.derivative(0) * bottom - top * bottom.derivative(0), bottom * bottom)


class Extent(NamedTuple):
    """Upper bounds on the size of a polynomial with integer coefficients.

    They bound its degree in x, its total degree in the other `names`, log2 of the sum of the
    |coefficients|, and the number of its terms.
    """

    degree: int = 0
    other_degree: int = 0
    bits: int = 0
    terms: int = 1
    names: frozenset[str] = frozenset()

    @property
    def dense(self) -> int:
        """How many terms a polynomial of these degrees can have."""
        return (self.degree + 1) * comb(self.other_degree + len(self.names), len(self.names))

    def times(self, other: "Extent") -> "Extent":
        return Extent(
            degree=self.degree + other.degree,
            other_degree=self.other_degree + other.other_degree,
            bits=self.bits + other.bits,
            terms=self.terms * other.terms,
            names=self.names | other.names,
        )._capped()

    def plus(self, other: "Extent") -> "Extent":
        return Extent(
            degree=max(self.degree, other.degree),
            other_degree=max(self.other_degree, other.other_degree),
            bits=max(self.bits, other.bits) + 1,
            terms=self.terms + other.terms,
            names=self.names | other.names,
        )._capped()

    def power(self, n: int) -> "Extent":
        return Extent(
            degree=n * self.degree,
            other_degree=n * self.other_degree,
            bits=n * self.bits,
            terms=comb(n + self.terms - 1, n) if n else 1,
            names=self.names,
        )._capped()

    def _capped(self) -> "Extent":
        return self._replace(terms=min(self.terms, self.dense))


@dataclass(frozen=True)
class Size(Arithmetic):
    """Stands in for a Ratio in a dry run, and raises TooLargeError before anything is expanded.

    Its limits are those of root isolation, which makes every polynomial dense.
    """

    top: Extent
    bottom: Extent

    def __post_init__(self) -> None:
        for part in (self.top, self.bottom):
            if part.degree > MAX_DEGREE:
                raise TooLargeError(f"its degree could pass {MAX_DEGREE}")
            if part.bits > MAX_BITS:
                raise TooLargeError(f"a constant in it could pass {MAX_BITS} bits")
            if self._stored(part) * part.bits > MAX_TOTAL_BITS:
                raise TooLargeError(f"its coefficients could pass {MAX_TOTAL_BITS} bits in all")

    def _stored(self, part: Extent) -> int:
        """How many coefficients will be stored."""
        if part.other_degree > MAX_CONSTANT_DEGREE:
            names = ", ".join(sorted(part.names))
            raise TooLargeError(f"its degree in {names} could pass {MAX_CONSTANT_DEGREE}")
        if len(part.names) > 1 and part.terms > MAX_TERMS:
            raise TooLargeError(f"it could have more than {MAX_TERMS} terms")
        return part.dense

    @property
    def load(self) -> int:
        """A rough measure, in bits, of the largest single step of a proof."""
        return max(
            part.degree**2 * (part.degree + part.bits) + 20 * self._stored(part) * part.bits
            for part in (self.top, self.bottom)
        )

    @classmethod
    def of(cls, value: Self | Scalar) -> Self:
        if not isinstance(value, int | Fraction):
            return value
        if value == 0:
            return cls(Extent(terms=0), Extent())
        top, bottom = abs(value.numerator), value.denominator
        return cls(Extent(bits=(top - 1).bit_length()), Extent(bits=(bottom - 1).bit_length()))

    @property
    def _is_zero(self) -> bool:
        return self.top.terms == 0

    @classmethod
    def symbol(cls, name: str) -> Self:
        other = Extent(other_degree=1, names=frozenset([name]))
        return cls(Extent(degree=1) if name == "x" else other, Extent())

    def __add__(self, other: Self | Scalar) -> Self:
        other = self.of(other)
        if self._is_zero or other._is_zero:
            return other if self._is_zero else self
        top = self.top.times(other.bottom).plus(other.top.times(self.bottom))
        return type(self)(top, self.bottom.times(other.bottom))

    def __mul__(self, other: Self | Scalar) -> Self:
        other = self.of(other)
        if self._is_zero or other._is_zero:
            return self.of(0)
        return type(self)(self.top.times(other.top), self.bottom.times(other.bottom))

    def __pow__(self, n: int) -> Self:
        if n < 0 and self._is_zero:
            return self.of(1)  # the caller looks for poles, and a dry run need not
        top, bottom = (self.top, self.bottom) if n >= 0 else (self.bottom, self.top)
        return type(self)(top.power(abs(n)), bottom.power(abs(n)))

    def derivative(self) -> Self:
        growth = Extent(bits=(self.top.degree + self.bottom.degree).bit_length())
        return type(self)(self.top.times(self.bottom).times(growth), self.bottom.times(self.bottom))


class SparseSize(Size):
    """A `Size` with the limits for a polynomial in several variables that stays sparse."""

    def _stored(self, part: Extent) -> int:
        if part.other_degree > MAX_DEGREE:
            raise TooLargeError(f"its degree could pass {MAX_DEGREE}")
        if part.terms > MAX_TERMS:
            raise TooLargeError(f"it could have more than {MAX_TERMS} terms")
        return part.terms

    @property
    def load(self) -> int:
        return max(20 * part.terms * part.bits for part in (self.top, self.bottom))


Kind: TypeAlias = type[Ratio] | type[Size]
"""Exact arithmetic, or its dry run that only bounds sizes."""
