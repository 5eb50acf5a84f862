"""One style for all figures. Each line differs by dashes or marker as well as by colour."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Context
from math import ceil, floor, nan
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from bounds.numerics.enclosure import Enclosure
from bounds.output.notation import tex_number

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
SHARPENED = "sharpened (derived in this project, not refereed)"

_SETTINGS: dict[Any, Any] = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-3, 4),
    "grid.color": "#e6e6e6",
    "legend.fontsize": 9.5,
    "legend.frameon": False,
    "lines.markersize": 4.5,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 150,
    "pdf.fonttype": 42,
    "svg.hashsalt": "ppsz-bounds",
}
_UNDATED: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
}


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.style.context(["default", _SETTINGS]):
        yield


def render(figure: Figure, kind: str) -> bytes:
    stream = io.BytesIO()
    with styled():
        figure.savefig(stream, format=kind, metadata=_UNDATED[kind])
    return stream.getvalue()


def series(i: int) -> dict[str, Any]:
    """The look of the i-th line of a family."""
    colours = (BLUE, RED, GREEN, ORANGE, PINK, SKY, GREY)
    return {"color": colours[i % 7], "marker": "os^Dv<>P"[i % 8], "linewidth": 1.2}


def legend_below(axes: Axes, columns: int = 2) -> None:
    """Outside the axes, where it can cover nothing."""
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.19), ncols=columns, columnspacing=1.2)


def log10(value: Enclosure) -> float:
    """For values that a double cannot hold. NaN, which is not drawn, unless positive."""
    return float(value.lower.log10(Context(prec=17))) if value.lower > 0 else nan


def powers_of_ten(axes: Axes) -> None:
    """Label a y-axis that holds log10 of the values."""
    low, high = axes.get_ylim()
    if high - low < 2:  # too short to hold two whole powers
        axes.set_ylim(floor(low), ceil(high))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"$10^{{{y:.0f}}}$"))


def tex(value: Enclosure, digits: int = 3) -> str:
    return tex_number(value.text(digits))
