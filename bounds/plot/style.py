"""One style for all figures: colours, type, and how numbers and names are written.

Lines differ by dashes or markers as well as by colour. Both TeX and mathtext can set every text.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import matplotlib.style
from matplotlib.font_manager import FontProperties, findfont, get_font

from bounds.numerics.precision import exact_text
from bounds.values.enclosure import Enclosure
from bounds.values.prose import tex_number, typeset

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, RED, GREEN = "#0072B2", "#D55E00", "#009E73"
ORANGE, PINK, SKY = "#E69F00", "#CC79A7", "#56B4E9"
GREY = "#555555"
SHADE = "#fbeadd"  # opaque, since EPS has no transparency

THETA_LABEL = r"$\theta$"
IDEAL_TREE = "ideal tree: a heuristic estimate, not a worst-case bound"
SMALL_TYPE = 8
"""The size of the smallest type, in points."""
SMALL: dict[str, Any] = {"size": SMALL_TYPE, "linespacing": 1.2}

_SETTINGS: dict[Any, Any] = {
    "font.family": "STIXGeneral",
    "text.hinting": "none",  # so that a text is as wide at every resolution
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


def tex(value: Enclosure | Fraction | str, digits: int = 3) -> str:
    """A number for math mode: a computed one to a few digits, and an exact one in full."""
    if not isinstance(value, str):
        value = exact_text(value) if isinstance(value, Fraction) else value.text(digits)
    return tex_number(value).replace(r"\times", r"{\times}")


def c_equals(eligibility: Fraction | None) -> str:
    return r"$c = 2 - \log_2 3$" if eligibility is None else f"$c = {tex(eligibility)}$"


def equations(**values: int | Fraction | None) -> str:
    """Parameters as "d = 3, k = 2", without those that are None."""
    names = {"theta": r"\theta"}
    given = ((names.get(name, name), x) for name, x in values.items() if x is not None)
    return ", ".join(f"${name} = {tex(Fraction(x))}$" for name, x in given)


def literal(text: str) -> str:
    """Text that must appear as it is, such as a % or a user's name. Call this while drawing.

    A letter that the fonts lack is spelled by its number, as in LaTeX tables.
    """
    if matplotlib.rcParams["text.usetex"]:
        return typeset(text)
    families = matplotlib.rcParams["font.family"]
    fonts = [get_font(findfont(FontProperties(family=[family]))) for family in families]
    missing = {ord(x) for x in text if not any(font.get_char_index(ord(x)) for font in fonts)}
    return text.translate({code: f"U+{code:04X}" for code in missing})
