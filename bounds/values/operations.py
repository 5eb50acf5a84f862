"""What the result of an operation inherits from its operands, besides its ends.

One thing is its rounding: S - ε is an upper bound, as ε is a lower one. The other is its offset
from an operand: S - ε lies below S, even if ε is far smaller than the width of S's interval.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from bounds.values import intervals
from bounds.values.digits import Rounding
from bounds.values.intervals import Interval


class Operation(NamedTuple):
    """A binary operation: the `ends` of its result, and its `slopes`.

    A slope is the sign of the derivative in one argument, or 0 if that is not known.
    """

    ends: Callable[[Interval, Interval, int], Interval]
    slopes: Callable[[Interval, Interval], tuple[int, int]]


def _power_slopes(x: Interval, y: Interval) -> tuple[int, int]:
    return (y.sign, (x.lower > 1) - (x.upper < 1)) if x.sign > 0 else (0, 0)


OPERATIONS = {
    "+": Operation(intervals.add, lambda x, y: (1, 1)),
    "-": Operation(intervals.subtract, lambda x, y: (1, -1)),
    "*": Operation(intervals.multiply, lambda x, y: (y.sign, x.sign)),
    "/": Operation(intervals.divide, lambda x, y: (y.sign, -x.sign)),
    "**": Operation(intervals.power, _power_slopes),
}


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
        return Offset(self.reference, OPERATIONS[symbol].ends(self.amount, by, places))

    def sign_against(self, other: "Offset") -> int:
        """1 or -1 if the offsets prove that this number is the larger or the smaller; else 0."""
        if self.reference != other.reference:
            return 0
        return (self.amount.lower > other.amount.upper) - (self.amount.upper < other.amount.lower)
