"""One style for all figures. Each line differs by dashes or marker as well as by colour."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Context, Decimal
from fractions import Fraction
from math import ceil, floor, nan
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import ScaledTranslation

from bounds.numerics.rationals import decimal_text, exact_text
from bounds.output.notation import tex_number
from bounds.results.enclosure import Enclosure

X = TypeVar("X", int, Fraction)

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, RED, GREEN, ORANGE, PINK, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
GREY = "#555555"

Y_DATA: WeakKeyDictionary[Axes, str] = WeakKeyDictionary()
"""What a panel's y data are, if they are not the plain values."""

_SETTINGS: dict[Any, Any] = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 9,
    "axes.titlesize": 9,
    "figure.titlesize": 9,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "axes.linewidth": 0.6,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-3, 4),
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.5,
    "legend.fontsize": 8,
    "legend.title_fontsize": 8,
    "legend.labelspacing": 0.3,
    "legend.columnspacing": 1.2,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0,
    "lines.linewidth": 1.2,
    "legend.frameon": False,
    "lines.markersize": 3.5,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 220,
    "pdf.fonttype": 42,
    "svg.hashsalt": "ppsz-bounds",
}


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.style.context(["default", _SETTINGS]):
        yield


def series(i: int) -> dict[str, Any]:
    """The look of the i-th line of a family."""
    colours = (BLUE, RED, GREEN, ORANGE, PINK, SKY, GREY)
    return {"color": colours[i % 7], "marker": "os^Dv<>P"[i % 8]}


def dashes(i: int) -> Any:
    return ("-", (0, (4, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1.2)), (0, (2, 2.5)))[i % 5]


def legend_below(axes: Axes, columns: int | None = None, title: str | None = None) -> None:
    """Outside the axes, where it can cover nothing. By default, in as many columns as fit."""
    labels = axes.get_legend_handles_labels()[1]
    longest = max(len(re.sub(r"\\[a-z]+|[$^_{}]", "", label)) for label in labels)
    down = ScaledTranslation(0, -33 / 72, axes.figure.dpi_scale_trans)
    axes.legend(
        title=title,
        fontsize=_SETTINGS["legend.fontsize"],
        loc="upper right",
        bbox_to_anchor=(1, 0),
        bbox_transform=axes.transAxes + down,
        ncols=columns or max(1, 56 // (longest + 10)),
    )


def remark(axes: Axes, text: str) -> None:
    """A line of the legend that belongs to no curve. Unlike a title, it is never left out."""
    axes.plot([], [], " ", label=text)


def log10(value: Decimal) -> float:
    """For values that a double cannot hold. NaN, which is not drawn, unless positive."""
    return float(value.log10(Context(prec=17))) if value > 0 else nan


def unit_for(values: Iterable[Decimal]) -> int:
    """The power of ten in which the largest of the values is from 1 to 10."""
    return max((value.adjusted() for value in values if value), default=0)


def unit_near_S(power: int) -> int:
    """Distances from S are drawn as they are, so that panels can share axes, if doubles allow."""
    return 0 if power >= -100 else power


def in_units(value: Decimal, power: int) -> float:
    """The value over 10^power, cut off far outside any axes."""
    return min(max(float(value.scaleb(-power, Context(prec=17))), -1e6), 1e6)


def powers_of_ten(axes: Axes, template: str = "$10^{%d}$") -> None:
    """Label a y-axis that holds log10 of the values."""
    Y_DATA[axes] = f"the exponents in {template}"
    low, high = axes.get_ylim()
    if abs(high - low) < 2:  # too short to hold two whole powers
        axes.set_ylim(floor(low), ceil(high))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: template % round(y)))


def around_S(axes: Axes, power: int) -> None:
    """Label a y-axis that holds the distance from S, in units of 10^power."""

    def label(y: float, _: object) -> str:
        low, high = axes.get_ylim()
        if abs(y) < 1e-9 * abs(high - low):
            return "$S$"
        distance = decimal_text(Decimal(f"{abs(y):.6g}").scaleb(power).normalize())
        return f"$S {'+' if y > 0 else '-'} {_tight(distance)}$"

    Y_DATA[axes] = f"distances from S, in units of 10^{power}"
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(FuncFormatter(label))


def _tight(number: str) -> str:
    return tex_number(number).replace(r"\times", r"{\times}")


def tex(value: Enclosure | Fraction, digits: int = 3) -> str:
    """A computed number to a few digits, or an exact one in full."""
    return _tight(exact_text(value) if isinstance(value, Fraction) else value.text(digits))


def points(values: Mapping[X, Enclosure]) -> tuple[list[float], list[float]]:
    return [float(x) for x in values], [float(y) for y in values.values()]


def eligibility_name(c: Fraction | None) -> str:
    return r"2 - \log_2 3" if c is None else exact_text(c)
