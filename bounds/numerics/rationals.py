"""Rational numbers: to and from FLINT's, as text, and the shortest decimal in an interval."""

import math
from bisect import bisect_left
from decimal import Decimal
from fractions import Fraction

from flint import fmpq


def to_fmpq(x: Fraction | int) -> fmpq:
    return fmpq(x.numerator, x.denominator)


def to_fraction(x: fmpq) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def decimal_text(x: Decimal, places: int = 3) -> str:
    """Every digit of x: as 0.00123 if the first comes within `places` places, else as 1.23e-7."""
    exponent = int(x.as_tuple().exponent)
    return f"{x:f}" if x.adjusted() >= -places and exponent <= 0 else f"{x:e}"


def exact_text(x: Fraction) -> str:
    """A decimal if there is one that is not much longer than the fraction, else the fraction."""
    fraction = str(to_fmpq(x))
    places = x.denominator.bit_length()
    scaled = to_fmpq(x * 10**places)
    if x.denominator == 1 or scaled.q != 1:
        return fraction
    figures = str(scaled.p)
    kept = figures.rstrip("0")
    decimal = decimal_text(Decimal(f"{kept}e{len(figures) - len(kept) - places}"), 4)
    return decimal if len(decimal) <= len(fraction) + 3 else fraction


def short_decimal(low: Fraction, high: Fraction) -> Fraction:
    """A decimal strictly between low < high with the fewest places, as central as those allow."""
    middle, half = (low + high) / 2, (high - low) / 2

    def inside(places: int) -> bool:
        """Whether rounding moves the middle by less than `half`, in integers for speed."""
        scale: int = 10**places
        rest = middle.numerator * scale % middle.denominator
        moved = min(rest, middle.denominator - rest)
        return moved * half.denominator < half.numerator * middle.denominator * scale

    enough = math.ceil(1 / (high - low)).bit_length() // 3 + 1
    return round(middle, bisect_left(range(enough), True, key=inside))
