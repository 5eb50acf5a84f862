from decimal import Decimal
from fractions import Fraction
from pathlib import Path

ROOT = Path(__file__).parent.parent


def rounds_to(enclosure, text):
    """Both ends lie within half a unit of the last place of a value rounded to nearest."""
    half = Fraction(10) ** Decimal(text).as_tuple().exponent / 2
    return all(
        abs(Fraction(x) - Fraction(text)) <= half for x in (enclosure.lower, enclosure.upper)
    )


def agrees(enclosure, value, digits):
    """Both ends agree with an mpmath number or a float to this many digits."""
    exact = Fraction(str(value))
    ends = map(Fraction, (enclosure.lower, enclosure.upper))
    return all(abs(x - exact) <= abs(exact) / 10**digits for x in ends)
