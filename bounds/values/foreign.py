"""The numbers of Python, NumPy and mpmath: their exact values, and doubles for ours."""

import math
import numbers
import sys
from decimal import Decimal
from fractions import Fraction
from traceback import walk_stack
from types import FrameType
from typing import Any

from flint import arb

from bounds.numerics.errors import InputError
from bounds.values.binary import binary_value, meant

_OPERATORS = {"mpf_convert_rhs", "__eq__", "__add__", "__sub__", "__mul__", "__pow__"}
_OPERATORS |= {"__div__", "__truediv__"}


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
    return Decimal(str(meant(value))) if isinstance(value, numbers.Real) else None


def interval_ends(value: Any) -> tuple[Fraction, Fraction]:
    """The exact ends of an interval of `mpmath.iv`."""
    low, high = map(binary_value, value._mpi_)
    if low is None or high is None:
        raise InputError("cannot enclose an interval that is not finite")
    return low, high


def in_power_of_fraction() -> bool:
    """Whether a call of Fraction ** x is running. Python 3.11 passes its base on as a float."""
    return any(
        frame.f_code is Fraction.__pow__.__code__ for frame, _ in walk_stack(sys._getframe())
    )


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


def in_mpmath_operator(frame: FrameType) -> bool:
    """Whether this frame, or its caller, is an operator of an mpmath number."""
    return any(
        f.f_code.co_name in _OPERATORS and f.f_globals.get("__name__") == "mpmath.ctx_mp_python"
        for f in (frame, frame.f_back or frame)
    )
