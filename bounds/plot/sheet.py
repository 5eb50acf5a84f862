"""Panels, and how they become a figure: one as wide as a column, or several as wide as a page.

The layout is computed once, from the sizes of the texts, and needs no trial drawing. Lengths are
in points.
"""

from collections.abc import Callable, Mapping, Sequence
from math import ceil
from string import ascii_lowercase
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter
from matplotlib.transforms import Bbox, ScaledTranslation

from bounds.inputs.exact import choice
from bounds.plot.figure_files import StyledFigure
from bounds.plot.labelling import beside_curves, in_a_corner, legend_entries, size_of, write
from bounds.plot.lettering import extent, literal, wrap
from bounds.plot.scales import PlainTicks, scale_of
from bounds.plot.style import GREY, SMALL_TYPE, styled
from bounds.runtime.errors import InputError

PANEL_WIDTH = 3.17 * 72
"""The width of a panel: one column of a two-column paper."""
_EDGE, _BELOW, _TITLE = 3, 28, 13


class Panel(NamedTuple):
    """One plot. `draw` puts the labelled curves on given axes, and names the axes.

    `subject` holds the parameters. `notes` are plain text, such as whose analysis is shown, and
    stay when the title is left out. `annotate` names the curves on a plot of the standard size; if
    it finds no room, they get a legend. `height` is that of the axes, and `right` the margin
    to their right.
    """

    title: str
    draw: Callable[[Axes], None]
    subject: str = ""
    notes: Sequence[str] = ()
    annotate: Callable[[Axes], bool] = beside_curves
    height: float = 135
    right: float = 10


Sheet: TypeAlias = Mapping[str, Panel]
"""The panels of a figure, by name."""


def sheet_of(panel: str | None, makers: Mapping[str, Callable[[], Panel]]) -> Sheet:
    """Compute the one panel that is named, or else all."""
    names = makers if panel is None else [choice(panel, "panel", makers)]
    return {name: makers[name]() for name in names}


class PanelMark(Artist):
    """An invisible sign that a panel is drawn on a caller's axes. Clearing them removes it."""


def _need_one_scale(panel: Panel, axes: Axes) -> None:
    """Under a second panel's tick labels, an earlier panel on another scale would read falsely."""
    sharing = axes.get_shared_y_axes().get_siblings(axes)
    if any(isinstance(artist, PanelMark) for other in sharing for artist in other.artists):
        trial = Figure().add_subplot()
        panel.draw(trial)
        if scale_of(trial) != scale_of(axes):
            raise InputError(
                "these axes hold a panel on another scale; use new axes, or give lists of d, k "
                "and analysis in one call"
            )


def draw_on(panel: Panel, axes: Axes, *, title: bool) -> Figure:
    """Draw on a caller's axes, in the caller's style. Their size is unknown, so use a legend."""
    _need_one_scale(panel, axes)
    panel.draw(axes)
    axes.add_artist(PanelMark())
    if title and not any(axes.get_title(place) for place in ("left", "center", "right")):
        axes.set_title("\n".join(filter(None, (panel.title, panel.subject))))
    figure = axes.figure.figure
    earlier = axes.get_legend()
    notes = earlier.get_title().get_text().splitlines() if earlier else []
    heading = "\n".join(dict.fromkeys([*notes, *map(literal, panel.notes)]))
    if axes.get_legend_handles_labels()[0]:
        # Only the constrained layout makes room below the axes.
        place = _below(axes, 36) if figure.get_constrained_layout() else {"loc": "best"}
        axes.legend(
            *legend_entries(axes), title=heading, fontsize="small", title_fontsize="small", **place
        )
    return figure


def _below(axes: Axes, distance: float) -> dict[str, Any]:
    """The arguments that put a legend under the axes, flush right."""
    down = ScaledTranslation(0, -distance / 72, axes.figure.dpi_scale_trans)
    return {"loc": "upper right", "bbox_to_anchor": (1, 0), "bbox_transform": axes.transAxes + down}


def _legend_below(axes: Axes, left: float) -> float:
    """Add a legend with as many columns as fit, and return its height."""
    room, key = left + size_of(axes)[0] - _EDGE, 3 * SMALL_TYPE
    handles, labels = legend_entries(axes, room - key)
    columns = max(1, int(room // (max(extent(label)[0] for label in labels) + key + SMALL_TYPE)))
    legend = axes.legend(handles, labels, ncols=columns, **_below(axes, _BELOW))
    return legend.get_window_extent().height * 72 / axes.figure.dpi + _EDGE


def _left_margin(axes: Axes) -> float:
    low, high = sorted(axes.get_ylim())
    ticks = [y for y in axes.yaxis.get_majorticklocs() if low <= y <= high]
    labels = axes.yaxis.get_major_formatter().format_ticks(ticks)
    widest = max((extent(label)[0] for label in labels), default=0)
    return _EDGE + extent(axes.get_ylabel(), 9)[1] + widest + 7


def _heading(axes: Axes, left: float, title: str, notes: Sequence[str]) -> float:
    """Write the title and the notes above the axes, centred in the panel. Return their height."""
    room, notes = PANEL_WIDTH - 2 * _EDGE, [note for note in notes if note]
    lines = "; ".join(notes)
    if extent(lines)[0] > room:
        lines = "\n".join(wrap(note, room) for note in notes)
    height = 6 + (extent(lines)[1] if lines else 0)
    middle, (width, top) = PANEL_WIDTH / 2 - left, size_of(axes)
    if lines:
        write(axes, lines, np.array([middle, top + 3 + height / 2]), GREY)
    axes.set_title(title, x=middle / width, y=1, pad=height + 3)
    return height + _TITLE * bool(title) + _EDGE


class _Laid(NamedTuple):
    """A panel's axes, with the left end of the panel, and the heights above, of and below them."""

    axes: Axes
    x: float
    above: float
    height: float
    below: float


def _named_inside(panel: Panel, axes: Axes) -> bool:
    """Name the curves in the panel's own way, or else by a legend in a corner."""
    before = {*axes.texts, *axes.patches}
    if panel.annotate(axes):
        return True
    for artist in {*axes.texts, *axes.patches} - before:
        artist.remove()
    return panel.annotate is not in_a_corner and not axes.texts and in_a_corner(axes)


def _lay(figure: Figure, name: str, panel: Panel, x: float, *, title: bool, subject: bool) -> _Laid:
    """Draw a panel that starts at x. Its height in the figure is settled later."""
    axes = figure.add_axes((0, 0, 1, 1), gid=f"panel-{name}")
    panel.draw(axes)
    for axis in (axes.xaxis, axes.yaxis):
        if type(axis.get_major_formatter()) is ScalarFormatter:
            axis.set_major_formatter(PlainTicks())
    width, height = figure.get_size_inches() * 72
    axes.set_position((0, 0, 1, panel.height / height))  # the ticks depend on it
    left = _left_margin(axes)
    inner = PANEL_WIDTH - left - panel.right
    axes.set_position(((x + left) / width, 0, inner / width, panel.height / height))
    below = _BELOW
    if axes.get_legend_handles_labels()[0] and not _named_inside(panel, axes):
        below += ceil(_legend_below(axes, left))
    notes = [panel.subject if subject else "", *map(literal, panel.notes)]
    above = _heading(axes, left, panel.title if title else "", notes)
    return _Laid(axes, x, above, panel.height, below)


@styled()
def arrange(sheet: Sheet, *, title: bool = True) -> tuple[Figure, dict[str, Bbox]]:
    """The figure, with two panels to a row, and the box that each panel takes in it.

    Without a title, several panels keep their letters and names, for a caption to refer to.
    """
    count, across = len(sheet), min(len(sheet), 2)
    figure = StyledFigure(figsize=(across * PANEL_WIDTH / 72, 1))
    laid = []
    for i, (name, panel) in enumerate(sheet.items()):
        alone_in_its_row = count > 1 and i == count - 1 and i % 2 == 0
        x = PANEL_WIDTH / 2 if alone_in_its_row else PANEL_WIDTH * (i % 2)
        laid.append(_lay(figure, name, panel, x, title=title or count > 1, subject=title))
    rows = [laid[i : i + across] for i in range(0, count, across)]
    tops = [max(one.above for one in row) for row in rows]
    bottoms = [max(one.height + one.below for one in row) for row in rows]
    total = y = sum(tops) + sum(bottoms)
    figure.set_size_inches(across * PANEL_WIDTH / 72, total / 72)
    boxes: list[Bbox] = []
    for row, top, bottom in zip(rows, tops, bottoms, strict=True):
        for axes, x, above, height, below in row:
            box, floor = axes.get_position(), y - top - height
            axes.set_position((box.x0, floor / total, box.width, height / total))
            if count > 1:
                place = (x + _EDGE) / (across * PANEL_WIDTH), (y - top + above - _TITLE) / total
                figure.text(*place, f"({ascii_lowercase[len(boxes)]})")
            boxes.append(Bbox.from_bounds(x, floor - below, PANEL_WIDTH, above + height + below))
        y -= top + bottom
    return figure, dict(zip(sheet, boxes, strict=True))


def compose(sheet: Sheet, *, title: bool = True) -> Figure:
    return arrange(sheet, title=title)[0]
