"""Arithmetic on intervals with decimal ends, rounded outward to `places` significant digits.

Besides its ends, a result inherits two things from its operands. One is its rounding: S - ε is an
upper bound, as ε is a lower one. The other is its offset from an operand: S - ε lies below S, even
if ε is far smaller than the width of S's interval.
"""

from collections.abc import Callable, Iterable
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Literal, NamedTuple

from flint import arb

from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.precision import working

Rounding = Literal["nearest", "up", "down", "interval"]


class Interval(NamedTuple):
    lower: Decimal
    upper: Decimal

    def __str__(self) -> str:
        low, high = f"{self.lower:g}", f"{self.upper:g}"
        return low if self.lower == self.upper else f"a number in [{low}, {high}]"

    @property
    def sign(self) -> int:
        """1 or -1 if the whole interval is on one side of zero, and otherwise 0."""
        return (self.lower > 0) - (self.upper < 0)

    def signs_against(self, low: Decimal | Fraction, high: Decimal | Fraction) -> set[int]:
        """The signs that x - y can have, for x in this interval and low <= y <= high."""
        meet = self.lower <= high and low <= self.upper
        possible = {-1: self.lower < high, 0: meet, 1: self.upper > low}
        return {sign for sign in possible if possible[sign]}


_ONE = Interval(Decimal(1), Decimal(1))
_MAX_POWER = MAX_EMAX // 10


def _in_range(exponent: int | Decimal) -> None:
    """Refuse an exponent near the edge of Decimal's range, where digits are lost."""
    if not -_MAX_POWER <= exponent <= _MAX_POWER:
        raise OverflowError("the result is too large or too small for a Decimal")


def context(places: int, mode: str) -> Context:
    """A context of our own, so that the caller's has no effect."""
    return Context(prec=places, rounding=mode, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])


def _outward(places: int) -> tuple[Context, Context]:
    return context(places, ROUND_FLOOR), context(places, ROUND_CEILING)


def around(value: arb | Fraction, places: int) -> Interval:
    """Enclose a finite ball or a rational number."""
    down, up = _outward(places)
    if isinstance(value, Fraction):
        top, bottom = Decimal(value.numerator), Decimal(value.denominator)
        return Interval(down.divide(top, bottom), up.divide(top, bottom))
    if not value.is_finite():
        raise ArithmeticError("cannot enclose a ball that is not finite")
    if value.is_integer() and abs(value) < 10**places:
        return around(Fraction(int(value.fmpz())), places)
    middle, radius, exponent = value.mid_rad_10exp(places + 3)
    _in_range(int(exponent))
    lower = down.create_decimal(f"{middle - radius}e{exponent}")
    return Interval(lower, up.create_decimal(f"{middle + radius}e{exponent}"))


def _corners(
    operation: Callable[[Context, Decimal, Decimal], Decimal], x: Interval, y: Interval, places: int
) -> Interval:
    """The range of an operation that is monotone in each argument: it is taken at the corners."""
    down, up = _outward(places)
    lower = min(operation(down, a, b) for a, b in product(x, y))
    upper = max(operation(up, a, b) for a, b in product(x, y))
    ends = Interval(lower or Decimal(0), upper or Decimal(0))  # no negative zero
    for end in ends:
        _in_range(end.adjusted())
    return ends


add = partial(_corners, Context.add)
subtract = partial(_corners, Context.subtract)
multiply = partial(_corners, Context.multiply)


def divide(x: Interval, y: Interval, places: int) -> Interval:
    if y.lower == y.upper == 0:
        raise ZeroDivisionError("division by zero")
    if not y.sign:
        raise PrecisionError("cannot tell the divisor from zero")
    return _corners(Context.divide, x, y, places)


def absolute(x: Interval) -> Interval:
    small, large = sorted(end.copy_abs() for end in x)
    return Interval(small if x.sign else Decimal(0), large)


def _by_arb(function: Callable[..., arb], *arguments: Interval, places: int) -> Interval:
    """Like `_corners`, for a function that Arb evaluates."""
    with working(4 * places + 128):
        balls = [function(*(arb(str(end)) for end in corner)) for corner in product(*arguments)]
        ends = [end for value in balls for end in around(value, places)]
    return Interval(min(ends), max(ends))


def _whole_power(x: Interval, n: int, places: int) -> Interval:
    """x^n increases with x for an odd n > 0, and with |x| for an even one."""
    if n < 0:
        return divide(_ONE, _whole_power(x, -n, places), places)

    def raised(end: Decimal) -> Interval:
        result = _ONE
        for bit in f"{n:b}":
            result = multiply(result, result, places)
            if bit == "1":
                result = multiply(result, Interval(end, end), places)
        return result

    low, high = x if n % 2 else absolute(x)
    return Interval(raised(low).lower, raised(high).upper)


def power(x: Interval, y: Interval, places: int) -> Interval:
    if y.lower == y.upper == y.lower.to_integral_value() and y.lower.adjusted() < 18:
        return _whole_power(x, int(y.lower), places)
    if not (x.sign > 0 or (x.lower == 0 and y.sign > 0)):
        _refuse(x, "the base of a power that is no integer")
    return _by_arb(lambda a, b: a if a.is_zero() else a**b, x, y, places=places)


def logarithm(x: Interval, base: int | None, places: int) -> Interval:
    """The logarithm to this base, or the natural one for None."""
    if x.sign <= 0:
        _refuse(x, "the argument of a logarithm")
    return _by_arb(lambda a: a.log_base(base) if base else a.log(), x, places=places)


def exponential(x: Interval, places: int) -> Interval:
    _in_range(absolute(x).upper)
    return _by_arb(arb.exp, x, places=places)


def _refuse(x: Interval, what: str) -> None:
    if x.upper <= 0:
        raise InputError(f"{what} must be positive")
    raise PrecisionError(f"cannot tell whether {what} is positive")


Operation = Callable[[Interval, Interval, int], Interval]
OPERATIONS: dict[str, Operation] = {
    "+": add,
    "-": subtract,
    "*": multiply,
    "/": divide,
    "**": power,
}


def slopes(symbol: str, x: Interval, y: Interval) -> tuple[int, int]:
    """The signs of an operation's derivatives in x and in y, or 0 where one is not known."""
    if symbol == "**":
        return (y.sign, (x.lower > 1) - (x.upper < 1)) if x.sign > 0 else (0, 0)
    return {"+": (1, 1), "-": (1, -1), "*": (y.sign, x.sign), "/": (y.sign, -x.sign)}[symbol]


def inherited(roundings: list[Rounding], slopes: Iterable[int]) -> Rounding:
    """The rounding of a result: up or down if all bounds among its operands push that way.

    It affects only which end is printed, so any choice would be right.
    """
    if "interval" in roundings:
        return "interval"
    pushes = {
        slope if rounding == "up" else -slope
        for rounding, slope in zip(roundings, slopes, strict=True)
        if rounding != "nearest"
    }
    return "up" if pushes == {1} else "down" if pushes == {-1} else "nearest"


class Offset(NamedTuple):
    """A number as another one, known by its identity, plus an amount."""

    reference: str
    amount: Interval

    def moved(self, symbol: str, by: Interval, places: int) -> "Offset":
        """The offset after adding ("+") or subtracting ("-") a number."""
        return Offset(self.reference, OPERATIONS[symbol](self.amount, by, places))

    def sign_against(self, other: "Offset") -> int:
        """1 or -1 if the offsets prove that this number is the larger or the smaller; else 0."""
        if self.reference != other.reference:
            return 0
        return (self.amount.lower > other.amount.upper) - (self.amount.upper < other.amount.lower)
