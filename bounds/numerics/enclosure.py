"""An interval with decimal ends that contains a real number, and its printed form."""

from dataclasses import dataclass, replace
from decimal import (
    MAX_EMAX,
    MIN_EMIN,
    ROUND_CEILING,
    ROUND_FLOOR,
    ROUND_HALF_DOWN,
    ROUND_HALF_EVEN,
    ROUND_HALF_UP,
    Context,
    Decimal,
)
from fractions import Fraction
from typing import Literal, Self

from flint import arb

from bounds.numerics.exact import decimal_text, exact_text, rational

Rounding = Literal["nearest", "up", "down", "interval"]
Parameter = int | str | Fraction

GUARD_DIGITS = 6
"""The ends carry this many digits beyond those asked for."""


def _context(digits: int, mode: str) -> Context:
    return Context(prec=digits, rounding=mode, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])


def _rounded(x: Decimal, digits: int, mode: str) -> Decimal:
    """x with exactly `digits` significant digits, trailing zeros included."""
    context = _context(digits, mode)
    x = context.plus(x)
    return context.quantize(x, Decimal(f"1e{x.adjusted() - digits + 1}")) if x else Decimal(0)


@dataclass(frozen=True)
class Enclosure:
    """lower <= the true value <= upper. `str` gives `digits` digits, rounded as `rounding` says."""

    lower: Decimal
    upper: Decimal
    digits: int = 10
    rounding: Rounding = "nearest"
    name: str = ""
    parameters: tuple[tuple[str, Parameter], ...] = ()

    @classmethod
    def of(cls, value: arb | Fraction, digits: int) -> Self:
        """Enclose a finite ball or a rational number, rounding outward."""
        down, up = (_context(digits + GUARD_DIGITS, m) for m in (ROUND_FLOOR, ROUND_CEILING))
        if isinstance(value, Fraction):
            top, bottom = Decimal(value.numerator), Decimal(value.denominator)
            return cls(down.divide(top, bottom), up.divide(top, bottom), digits)
        if not value.is_finite():
            raise ArithmeticError("cannot enclose a ball that is not finite")
        if value.is_integer():
            return cls.of(Fraction(int(value.fmpz())), digits)
        middle, radius, exponent = value.mid_rad_10exp(digits + GUARD_DIGITS + 3)
        lower = down.create_decimal(f"{middle - radius}e{exponent}")
        return cls(lower, up.create_decimal(f"{middle + radius}e{exponent}"), digits)

    @classmethod
    def between(cls, low: arb | Fraction, high: arb | Fraction, digits: int) -> Self:
        """Enclose everything from low to high."""
        return cls(cls.of(low, digits).lower, cls.of(high, digits).upper, digits)

    def named(self, name: str, rounding: Rounding = "nearest", /, **parameters: Parameter) -> Self:
        """The same interval, labelled with what it is."""
        return replace(self, name=name, rounding=rounding, parameters=tuple(parameters.items()))

    def text(self, digits: int | None = None) -> str:
        """Only digits that are right: a bound in the stated direction, or correctly rounded."""
        digits = min(digits or self.digits, self.digits)
        if self.lower == self.upper:
            short = _context(digits, ROUND_HALF_EVEN).normalize(self.lower)
            if short == self.lower:
                return exact_text(Fraction(short))
        if self.rounding == "up":
            return decimal_text(_rounded(self.upper, digits, ROUND_CEILING))
        if self.rounding == "down":
            return decimal_text(_rounded(self.lower, digits, ROUND_FLOOR))
        # Ends on both sides of a tie (0.25 to one digit) agree again one digit further on.
        for count in (digits, digits + 1) if self.rounding == "nearest" else ():
            ends, modes = (self.lower, self.upper), (ROUND_HALF_DOWN, ROUND_HALF_UP)
            nearest = {_rounded(x, count, mode) for x in ends for mode in modes}
            if len(nearest) == 1:
                return decimal_text(nearest.pop())
        low = _rounded(self.lower, digits, ROUND_FLOOR)
        high = _rounded(self.upper, digits, ROUND_CEILING)
        return f"[{decimal_text(low)}, {decimal_text(high)}]"

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        shown = self.text(15)
        if not self.name:
            return f"Enclosure({shown})"
        arguments = ", ".join(
            f"{key}={exact_text(value) if isinstance(value, Fraction) else value}"
            for key, value in self.parameters
        )
        exact = self.lower == self.upper and shown == exact_text(Fraction(self.lower))
        relation = "=" if exact else {"up": "≤", "down": "≥"}.get(self.rounding, "≈")
        return f"{self.name}({arguments}) {'in' if shown[0] == '[' else relation} {shown}"

    def __float__(self) -> float:
        context = _context(30, ROUND_HALF_EVEN)
        return float(context.divide(context.add(self.lower, self.upper), 2))

    def __contains__(self, value: object) -> bool:
        return self.lower <= rational(value, "value") <= self.upper
