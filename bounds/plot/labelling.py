"""Naming a panel's curves: beside them if there is room, or in a legend. Lengths are in points."""

import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox, offset_copy

from bounds.plot.style import SMALL, SMALL_TYPE
from bounds.quantities.doubles import Array

_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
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


def _place(half: Array, own: Array, others: Array, size: Array) -> Array | None:
    """The centre of a label next to its `own` curve, if there is room for one.

    It covers no curve. The best place is near the middle of its own, and far from the `others`.
    """
    if not len(own) or (2 * half > size).any():
        return None
    spots = own[np.linspace(0, len(own) - 1, min(len(own), 30)).astype(int)]
    anchors = np.repeat(spots, len(_SIDES), axis=0)
    sides = np.tile(_SIDES, (len(spots), 1))
    distinct = np.minimum(_distances(anchors, np.zeros(2), others), 8)
    central = -np.hypot(*(anchors - spots[len(spots) // 2]).T) / 30
    for gap in (3, 5, 8) if len(own) > 1 else (5, 8):  # a marker needs more room than a line
        step = sides * gap / np.hypot(*sides.T)[:, None]
        centres: Array = np.clip(anchors + step + sides * half, half + 2, size - half)
        room = _distances(centres, half, others)
        free = np.minimum(room, _distances(centres, half, own)) > _CLEARANCE
        free &= distinct >= 0.3 * distinct.max()  # where curves coincide, it could mean either
        if free.any():
            scores = np.where(free, np.minimum(room, 8) + distinct + central, -np.inf)
            return np.array(centres[scores.argmax()])
    return None


def beside_curves(axes: Axes) -> bool:
    """Write each line's label next to it, in its colour, if there is room for all of them."""
    traces = {line: _trace(line, axes) for line in axes.lines}
    texts = (_area(*_in_points(axes, text.get_window_extent())) for text in axes.texts)
    blocked, centres = [np.empty((0, 2)), *texts], {}
    named = [line for line in axes.lines[::-1] if not str(line.get_label()).startswith("_")]
    for line in sorted(named, key=lambda line: len(traces[line]) > 1):  # points have least choice
        half = extent(axes, str(line.get_label())) / 2
        others = np.vstack([*blocked, *(traces[other] for other in traces if other is not line)])
        if (centre := _place(half, traces[line], others, size_of(axes))) is None:
            return False
        blocked.append(_area(centre - half, 2 * half))
        centres[line] = centre
    for line, centre in centres.items():
        write(axes, str(line.get_label()), centre, line.get_color(), multialignment="left")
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
