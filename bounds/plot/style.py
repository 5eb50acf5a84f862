"""One style for all figures. Lines differ by dashes or markers as well as by colour."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib.style

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, RED, GREEN = "#0072B2", "#D55E00", "#009E73"
ORANGE, PINK, SKY = "#E69F00", "#CC79A7", "#56B4E9"
GREY = "#555555"
SHADE = "#fbeadd"  # opaque, since EPS has no transparency

FONT = "STIXGeneral"
SMALL_TYPE = 8
"""The size of the smallest type, in points."""

_SETTINGS: dict[Any, Any] = {
    "font.family": FONT,
    "mathtext.fontset": "stix",
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.labelpad": 2,
    "xtick.labelsize": SMALL_TYPE,
    "ytick.labelsize": SMALL_TYPE,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "xtick.major.pad": 2.5,
    "ytick.major.pad": 2,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-3, 4),
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.5,
    "axes.axisbelow": True,
    "legend.fontsize": SMALL_TYPE,
    "legend.labelspacing": 0.3,
    "legend.columnspacing": 1.2,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "savefig.dpi": 220,
    "pdf.fonttype": 42,  # TrueType; publishers reject the default, Type 3
    "ps.fonttype": 42,
    "svg.hashsalt": "ppsz-bounds",
}


@contextmanager
def styled(overrides: Mapping[Any, Any] | None = None) -> Iterator[None]:
    """Matplotlib's defaults with our settings, whatever the caller has set."""
    with matplotlib.style.context(["default", {**_SETTINGS, **(overrides or {})}]):
        yield


def series(i: int) -> dict[str, Any]:
    """The colour and marker of the i-th line of a family."""
    colours = (BLUE, RED, GREEN, ORANGE, PINK, SKY, GREY)
    return {"color": colours[i % 7], "marker": "os^Dv<>P"[i % 8]}


def dashes(i: int) -> Any:
    """The dash pattern of the i-th line of a family. The first is solid."""
    return ("-", (0, (4, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1.2)), (0, (2, 2.5)))[i % 5]
