"""Naming a panel's curves: beside them if there is room, or in a legend. Lengths are in points."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.transforms import Bbox, offset_copy

from bounds.plot.style import SMALL, SMALL_TYPE
from bounds.quantities.doubles import Array

_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_GAPS = (3, 5, 12, 22, 36, 54, 75)
"""The distances of a label from its curve that are tried. Above 5 it gets a line to the curve."""
_CLEARANCE = 1.8


def _in_points(axes: Axes, box: Bbox) -> tuple[Array, Array]:
    """The corner and the size of a box on the canvas, measured from the corner of the axes."""
    per_pixel = 72 / axes.figure.dpi
    return np.subtract(box.min, axes.bbox.min) * per_pixel, np.multiply(box.size, per_pixel)


def size_of(axes: Axes) -> Array:
    """The width and the height of the axes."""
    return _in_points(axes, axes.bbox)[1]


def extent(axes: Axes, text: str) -> Array:
    """The width and the height of a text in small type."""
    sample = Text(text=text, figure=axes.figure, **SMALL)
    return _in_points(axes, sample.get_window_extent())[1]


def wrap(axes: Axes, text: str, width: float) -> str:
    """Break small type into lines of at most this width. A formula is never broken."""
    if extent(axes, text)[0] <= width:
        return text
    lines: list[str] = []
    for word in re.findall(r"(?:\$.+?\$|\S)+", text):
        if lines and extent(axes, f"{lines[-1]} {word}")[0] <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return "\n".join(lines)


def _trace(line: Line2D, axes: Axes) -> Array:
    """Points all along the visible part of a line, measured from the lower left corner."""
    size = size_of(axes)
    to_axes = line.get_transform() - axes.transAxes
    points = np.clip(to_axes.transform(line.get_path().vertices), -3, 4) * size
    if line.get_linestyle() != "None" and len(points) > 1:
        lengths = np.hypot(*np.diff(points, axis=0).T)
        along = np.append(0, np.cumsum(np.nan_to_num(lengths)))
        even = np.arange(0, along[-1], 2)
        points = np.column_stack([np.interp(even, along, side) for side in points.T])
    visible: Array = points[((points > -0.1) & (points < size + 0.1)).all(axis=1)]
    return visible


def _distances(centres: Array, half: Array, points: Array) -> Array:
    """For boxes with these centres and half-sizes, the distance to the nearest of the points."""
    across = abs(centres[:, :1] - points[:, 0]) - half[0]
    up = abs(centres[:, 1:] - points[:, 1]) - half[1]
    nearest: Array = np.maximum(across, up).min(axis=1, initial=np.inf)
    return nearest


def _area(corner: Array, size: Array) -> Array:
    """Points that fill a box, so that later labels keep out of it."""
    sides = (np.linspace(a, a + b, int(b / 3) + 2) for a, b in zip(corner, size, strict=True))
    return np.stack(np.meshgrid(*sides), axis=-1).reshape(-1, 2)


def write(axes: Axes, text: str, place: Array, colour: Any, **alignment: Any) -> Text:
    """Put small type at this point, by default with its middle."""
    dark = tuple(0.85 * part for part in to_rgb(colour))  # thin letters look paler than lines
    x, y = place / size_of(axes)
    look = {"ha": "center", "va": "center", "color": dark, **SMALL}
    return axes.text(x, y, text, transform=axes.transAxes, **look | alignment)


def _place(
    half: Array, spots: Array, others: Array, own: Array, size: Array
) -> tuple[Array, Array] | None:
    """One of the `spots` on a curve, and the centre of a label near it, if there is room for one.

    The label covers neither `others` nor its `own` curve, and its line to the spot crosses none of
    `others`. The best place is near the middle spot and far from the other curves.
    """
    anchors, sides = np.repeat(spots, len(_SIDES), axis=0), np.tile(_SIDES, (len(spots), 1))
    distinct = np.minimum(_distances(anchors, np.zeros(2), others), 8)
    central = -np.hypot(*(anchors - spots[len(spots) // 2]).T) / 30
    for gap in _GAPS[len(spots) < 10 :]:  # a few spots are markers, which need more room
        step = sides * gap / np.hypot(*sides.T)[:, None]
        centres = np.clip(anchors + step + sides * half, half + 2, size - half)
        room = _distances(centres, half, others)
        free = np.minimum(room, _distances(centres, half, own)) > _CLEARANCE
        leaders = np.clip(anchors, centres - half, centres + half) - anchors
        free &= np.hypot(*leaders.T) <= gap + 0.1
        free &= distinct >= 0.3 * distinct.max()
        for along in range(6, gap + 1, 2):
            free &= _distances(anchors + along / gap * leaders, np.zeros(2), others) > 1.6
        if free.any():
            best = np.where(free, np.minimum(room, 8) + distinct + central, -np.inf).argmax()
            return anchors[best], centres[best]
    return None


def _spots(line: Line2D, points: Array, axes: Axes) -> Iterator[Array]:
    """Where a line's label may point: first at its marker if it has just one, then anywhere."""
    marked = line.get_markevery()
    if isinstance(marked, list) and len(marked) == 1:
        to_axes = line.get_transform() - axes.transAxes
        yield to_axes.transform(np.array(line.get_xydata())[marked]) * size_of(axes)
    if len(points):
        yield points[np.linspace(0, len(points) - 1, min(len(points), 30)).astype(int)]


def beside_curves(axes: Axes) -> bool:
    """Write each line's label next to it, in its colour. No label covers a line or a text."""
    size = size_of(axes)
    traces = {line: _trace(line, axes) for line in axes.lines}
    texts = (_area(*_in_points(axes, text.get_window_extent())) for text in axes.texts)
    blocked, found = [np.empty((0, 2)), *texts], []
    # Single points have the least choice, so they come first.
    named = [line for line in axes.lines[::-1] if not str(line.get_label()).startswith("_")]
    for line in sorted(named, key=lambda line: len(traces[line]) > 1):
        text, own = str(line.get_label()), traces[line]
        half = extent(axes, text) / 2
        others = np.vstack([*blocked, *(traces[other] for other in traces if other is not line)])
        places = (_place(half, spots, others, own, size) for spots in _spots(line, own, axes))
        if (2 * half > size).any() or (place := next(filter(None, places), None)) is None:
            return False
        anchor, centre = place
        edge = np.clip(anchor, centre - half, centre + half)
        blocked += [_area(centre - half, 2 * half), np.linspace(anchor, edge, 12)]
        found.append((text, line.get_color(), anchor, edge, centre))
    for text, colour, anchor, edge, centre in found:
        write(axes, text, centre, colour, multialignment="left")
        if np.hypot(*(edge - anchor)) > 7:
            look: dict[str, Any] = {"color": colour, "linewidth": 0.4, "transform": axes.transAxes}
            axes.add_artist(Polygon(np.array([anchor, edge]) / size, closed=False, **look))
    return True


def legend(axes: Axes, below: float | None, width: float = np.inf, **look: Any) -> Legend:
    """A legend this far below the axes, or else inside. Its labels are broken only to a `width`."""
    handles, labels = axes.get_legend_handles_labels()
    labels = [label.replace("\n", " ") for label in labels]
    if width < np.inf:
        labels = [wrap(axes, label, width) for label in labels]
    if below is None:
        look["loc"] = "best"
    else:
        lowered = offset_copy(axes.transAxes, axes.figure.figure, y=-below, units="points")
        look |= {"loc": "upper right", "bbox_to_anchor": (1, 0), "bbox_transform": lowered}
    return axes.legend(handles, labels, **look)


def legend_below(axes: Axes) -> float:
    """Add a legend with as many columns as fit, and return its height."""
    room = size_of(axes)[0] - _in_points(axes, axes.yaxis.label.get_window_extent())[0][0] - 2
    column = legend(axes, 28, room - 3 * SMALL_TYPE).get_window_extent()
    columns = max(1, int(room // (_in_points(axes, column)[1][0] + SMALL_TYPE)))
    box = legend(axes, 28, room - 3 * SMALL_TYPE, ncols=columns).get_window_extent()
    return float(_in_points(axes, box)[1][1])
