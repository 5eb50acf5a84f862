"""Panels, and how they become a figure: one as wide as a column, or several as wide as a page."""

import io
from collections.abc import Callable, Mapping
from fractions import Fraction
from math import ceil
from typing import Any, NamedTuple, cast

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.inputs.exact import choice
from bounds.plot.style import Y_DATA, styled, tex
from bounds.runtime.errors import InputError

Panel = Callable[[Axes], None]
"""It draws its curves, labels, legend and title."""

PANEL_INCHES = 3.17
"""The width of one column in a two-column paper."""
_LINE_INCHES = 0.17
_UNDATED: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
}


class Sheet(NamedTuple):
    """`subject` holds the parameters that all panels share. `height` is a plot's, in inches."""

    subject: str
    panels: Mapping[str, Panel]
    height: float = 2.05

    def only(self, name: str) -> "Sheet":
        return self._replace(panels={name: self.panels[name]})


def sheet_of(about: str, panel: str | None, makers: Mapping[str, Callable[[], Panel]]) -> Sheet:
    names = makers if panel is None else [choice(panel, "panel", makers)]
    return Sheet(about, {name: makers[name]() for name in names})


def subject(**values: int | Fraction | None) -> str:
    """Parameters for a title, without those that are None."""
    names = {"theta": r"\theta"}
    given = ((names.get(name, name), x) for name, x in values.items() if x is not None)
    return ", ".join(f"${name} = {tex(Fraction(x))}$" for name, x in given)


class StyledFigure(Figure):
    """It keeps its fonts when saved, and shows in a notebook without pyplot."""

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with styled():
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=130)


def render(figure: Figure, kind: str, **options: Any) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, metadata=_UNDATED[kind], **options)
    return stream.getvalue()


def _title(axes: Axes) -> str:
    """Take the title off the axes, wherever the style has put it."""
    found = axes.get_title("left") or axes.get_title("center")
    axes.set_title("", loc="left")
    axes.set_title("", loc="center")
    return found


def _inches(axes: Axes) -> float:
    """The height of a panel's title and legend."""
    legend, title = axes.get_legend(), axes.get_title("left")
    below = legend.get_window_extent().height / axes.figure.dpi if legend else 0
    return below + _LINE_INCHES * len(title.splitlines())


def _need_one_scale(panel: Panel, axes: Axes) -> None:
    """Under a second panel's tick labels, curves in other units would show false values."""
    trial = Figure().add_subplot()
    panel(trial)
    new = Y_DATA.get(trial, "plain values")
    if not axes.has_data():
        Y_DATA[axes] = new
    elif Y_DATA.setdefault(axes, new) != new:
        raise InputError(
            "these axes hold a panel on another scale; use new axes, or give lists of d, k and "
            "analysis in one call"
        )


def draw_on(sheet: Sheet, axes: Axes, *, title: bool) -> Figure:
    """The first panel, on a caller's axes and in the caller's style."""
    panel = next(iter(sheet.panels.values()))
    _need_one_scale(panel, axes)
    theirs = {place: axes.get_title(place) for place in ("left", "center")}
    panel(axes)
    ours = "\n".join(filter(None, (_title(axes), sheet.subject)))
    for place, text in theirs.items():
        axes.set_title(text, loc=cast("Any", place))
    if title and not any(theirs.values()):
        axes.set_title(ours)
    figure, legend = axes.figure.figure, axes.get_legend()
    if legend and not figure.get_constrained_layout():  # which alone makes room below the axes
        legend.remove()
        axes.legend(loc="best", fontsize="small", title=legend.get_title().get_text())
    return figure


@styled()
def compose(sheet: Sheet, *, title: bool = True) -> Figure:
    """Without a title, several panels keep their letters and names, for a caption to refer to."""
    count = len(sheet.panels)
    across = min(count, 2)
    figure, heading = StyledFigure(), sheet.subject
    for i, panel in enumerate(sheet.panels.values()):
        axes = figure.add_subplot(ceil(count / across), across, i + 1)
        panel(axes)
        name = _title(axes)
        if count > 1:
            axes.set_title(f"({'abcdefgh'[i]}) {name}")
        else:  # over the whole figure, which is wider than the axes
            heading = "\n".join(filter(None, (name, heading)))
    heights = [sheet.height + _inches(axes) for axes in figure.axes]
    height = sum(max(heights[i : i + across]) for i in range(0, count, across))
    if title and heading:
        figure.suptitle(heading)
        height += _LINE_INCHES * len(heading.splitlines())
    figure.set_size_inches(across * PANEL_INCHES, height)
    return figure
