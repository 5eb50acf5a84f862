"""What the binary floating-point numbers of Python, NumPy and mpmath stand for.

Their `str` obeys print settings, which can drop digits. So it is never trusted on its own.
"""

import sys
from contextlib import suppress
from fractions import Fraction
from typing import Any

from bounds.numerics.errors import InputError

MAX_BINARY_EXPONENT = 10**6


def shortest_text(value: object) -> str | None:
    """The shortest decimal that rounds to a float of Python or NumPy. None for other types."""
    if isinstance(value, float):
        return float.__repr__(value)
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(value, numpy.floating):
        return str(numpy.format_float_scientific(value, trim="0"))
    return None


def binary_value(parts: tuple[int, int, int, int]) -> Fraction | None:
    """The value of mpmath's (sign, mantissa, exponent, bits). None is an infinity or NaN."""
    negative, mantissa, exponent, _ = parts
    if not mantissa:
        return None if exponent else Fraction(0)
    if abs(exponent) > MAX_BINARY_EXPONENT:
        raise InputError(f"an mpmath number's exponent must be within ±{MAX_BINARY_EXPONENT}")
    return int(-mantissa if negative else mantissa) * Fraction(2) ** int(exponent)


def meant(value: Any) -> str | Fraction:
    """A floating-point parameter as a decimal that gives it back, or else as its exact value."""
    if text := shortest_text(value):
        return text
    with suppress(TypeError, ValueError):  # a constant such as mpmath.pi cannot be made from a text
        if type(value)(str(value)) == value:
            return str(value)
    exact = binary_value(value._mpf_) if hasattr(value, "_mpf_") else None
    return str(value) if exact is None else exact
