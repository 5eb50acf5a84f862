"""Axes for values that differ from S in a late digit, or that are too small for a double.

The y data of such an axis are not the values themselves, and its tick formatter translates them.
"""

import math
from collections.abc import Iterable, Sequence
from decimal import Context, Decimal

from matplotlib.axes import Axes
from matplotlib.ticker import Formatter, LogLocator, MaxNLocator, ScalarFormatter

from bounds.numerics.precision import decimal_text
from bounds.plot.style import tex


class ScaledTicks(Formatter):
    """Tick labels for y data that are not plain values. `meaning` says what they are."""

    meaning: str


def scale_of(axes: Axes) -> str:
    """What the y data of these axes are. Two panels can share axes only if this is the same."""
    ticks = axes.yaxis.get_major_formatter()
    return ticks.meaning if isinstance(ticks, ScaledTicks) else "plain values"


class PowerTicks(ScaledTicks):
    meaning = "log10 of the values"

    def __call__(self, y: float, pos: int | None = None) -> str:
        return f"$10^{{{round(y)}}}$"


class UnitTicks(ScaledTicks):
    """For values in units of 10^power, which the label of the axis must name."""

    def __init__(self, power: int) -> None:
        self.meaning = f"units of 10^{power}"

    def __call__(self, y: float, pos: int | None = None) -> str:
        return self.fix_minus(f"{round(y, 9) + 0:g}")


class DistanceTicks(ScaledTicks):
    """For distances from S, in units of 10^power."""

    def __init__(self, power: int) -> None:
        self.power, self.meaning = power, f"distances from S, in units of 10^{power}"

    def __call__(self, y: float, pos: int | None = None) -> str:
        low, high = self.axis.get_view_interval() if self.axis else (0, 0)
        if abs(y) <= 1e-9 * abs(high - low):
            return "$S$"
        distance = decimal_text(Decimal(f"{abs(y):.6g}").scaleb(self.power).normalize())
        return f"$S {'+' if y > 0 else '-'} {tex(distance)}$"


class DoubleLogTicks(ScaledTicks):
    """For y = -log10(-log10 of the value), which spreads 1e-2, 1e-20 and 1e-200 evenly."""

    def __init__(self, pairs: Sequence[tuple[int, int]]) -> None:
        self.meaning = f"doubly logarithmic, for the pairs {pairs}"

    def __call__(self, y: float, pos: int | None = None) -> str:
        return f"$10^{{-{10**-y:.4g}}}$"


class PlainTicks(ScalarFormatter):
    """Ordinary ticks as plain text, which is quick, with a common factor as a power of ten."""

    def __init__(self) -> None:
        super().__init__(useOffset=False, useMathText=False)

    def get_offset(self) -> str:
        factor = super().get_offset().replace("−", "-").removeprefix("1")
        return factor and f"${tex(factor)}$"


def log10(value: Decimal) -> float:
    """The logarithm of a value that a double may not hold. NaN, which is not drawn, if ≤ 0."""
    return float(value.log10(Context(prec=17))) if value > 0 else math.nan


def unit_for(values: Iterable[Decimal]) -> int:
    """The power of ten in which the largest of the values is from 1 to 10."""
    return max((value.adjusted() for value in values if value), default=0)


def unit_near_S(power: int) -> int:
    """The unit for distances of this size: 1 if doubles allow, so that panels can share axes."""
    return 0 if power >= -100 else power


def in_units(value: Decimal, power: int) -> float:
    """The value over 10^power, cut off far outside any axes."""
    return min(max(float(value.scaleb(-power, Context(prec=17))), -1e6), 1e6)


def powers_of_ten(axes: Axes) -> None:
    """Label a y-axis that holds log10 of the values."""
    low, high = axes.get_ylim()
    if high - low < 2:  # too short to hold two whole powers
        axes.set_ylim(math.floor(low), math.ceil(high))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 3, 5, 10]))
    axes.yaxis.set_major_formatter(PowerTicks())


def around_S(axes: Axes, power: int) -> None:
    """Label a y-axis that holds the distance from S, in units of 10^power."""
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], min_n_ticks=3))
    axes.yaxis.set_major_formatter(DistanceTicks(power))


def doubly_logarithmic(axes: Axes, pairs: Sequence[tuple[int, int]]) -> float:
    """Label a y-axis of `DoubleLogTicks`, make room for a line of text, and return its top."""
    low, high = axes.get_ylim()
    ticks = [-math.log10(n) for n in (1, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000, 2000)]
    if sum(low <= y <= high for y in ticks) < 4:  # a short axis needs a floor
        low = next((y for y in ticks if y <= low), low)
    axes.set_yticks([y for y in ticks if low <= y <= high])
    axes.yaxis.set_major_formatter(DoubleLogTicks(pairs))
    return axes.set_ylim(low, high + (high - low) / 20)[1]


def logarithmic(axes: Axes) -> None:
    """Label a logarithmic y-axis: by powers of ten, or if it is short by 1, 2 and 5 times them."""
    short = axes.get_ylim()[1] < 50 * axes.get_ylim()[0]
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if short else (1,)))
    if short:
        axes.yaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
