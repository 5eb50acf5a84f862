"""The numbers of Python, NumPy, mpmath and SymPy: their exact values, and doubles for ours.

Their `str` obeys print settings, which can drop digits. So it is never trusted on its own.
"""

import math
import numbers
import sys
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from traceback import walk_stack
from types import FrameType
from typing import Any

from flint import arb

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


def as_typed(value: Any) -> str | Fraction:
    """A floating-point parameter as a decimal that gives it back, or else as its exact value."""
    if text := shortest_text(value):
        return text
    with suppress(TypeError, ValueError):  # a constant such as mpmath.pi cannot be made from a text
        if type(value)(str(value)) == value:
            return str(value)
    exact = binary_value(value._mpf_) if hasattr(value, "_mpf_") else None
    return str(value) if exact is None else exact


def exact_value(value: object) -> Decimal | Fraction | None:
    """The exact value of a real number, or None. A float counts as the decimal it prints as."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, arb):  # its _mpf_ is the midpoint alone
        raise TypeError("an Arb ball is no exact number; use Enclosure.of(ball, digits)")
    if hasattr(value, "_mpi_"):
        raise TypeError("an mpmath interval is no exact number; use Enclosure.of(interval, digits)")
    if hasattr(value, "_mpf_") and (finite := binary_value(value._mpf_)) is not None:
        return finite
    if isinstance(value, Decimal):
        return value
    if getattr(value, "is_number", False):  # Python would answer sympy.pi == x with False
        raise TypeError(f"SymPy's {value} is no rational number; give a Fraction or an Enclosure")
    return Decimal(str(as_typed(value))) if isinstance(value, numbers.Real) else None


def interval_ends(value: Any) -> tuple[Fraction, Fraction]:
    """The exact ends of an interval of `mpmath.iv`."""
    low, high = map(binary_value, value._mpi_)
    if low is None or high is None:
        raise InputError("cannot enclose an interval that is not finite")
    return low, high


def before_rounding(x: float) -> tuple[Decimal, Decimal]:
    """An interval that holds every number that rounds to the double x."""
    low, high = sorted(math.nextafter(x, to) for to in (0, math.copysign(math.inf, x)))
    return Decimal.from_float(low), Decimal.from_float(high)


def fits_a_double(x: Decimal | Fraction) -> bool:
    """Whether a double holds x to its usual 15 digits."""
    low, high = Fraction(sys.float_info.min), Fraction(sys.float_info.max)
    return x == 0 or low <= x <= high or -high <= x <= -low


def hash_of(x: Decimal) -> int:
    """The hash of the float that prints as x, since that float counts as x; else x's own."""
    prints_as_x = Decimal(repr(float(x))) == x
    return hash(float(x) if prints_as_x and x != x.to_integral_value() else x)


def double_beyond(x: Decimal, side: float) -> float:
    """The nearest double that is at x or on the side of it that `side`, an infinity, gives."""
    near = float(x)
    exact = Decimal.from_float(near)
    return near if (exact >= x if side > 0 else exact <= x) else math.nextafter(near, side)


# Two libraries round an operand without asking us, and only the call stack shows it.

_MPMATH_OPERATORS = {"mpf_convert_rhs", "__eq__", "__add__", "__sub__", "__mul__", "__truediv__"}
_MPMATH_OPERATORS |= {"__div__", "__pow__"}


def in_mpmath_operator(frame: FrameType) -> bool:
    """Whether this frame, or its caller, is an operator of an mpmath number.

    `mpf(x)` and `mpf(1) < x` use one hook, and the second must not be answered by x's middle.
    """
    return any(
        each.f_code.co_name in _MPMATH_OPERATORS
        and each.f_globals.get("__name__") == "mpmath.ctx_mp_python"
        for each in (frame, frame.f_back or frame)
    )


def in_power_of_fraction() -> bool:
    """Whether Fraction ** x is running. It may pass its base on as a float, with 16 digits."""
    return any(
        frame.f_code is Fraction.__pow__.__code__ for frame, _ in walk_stack(sys._getframe())
    )
