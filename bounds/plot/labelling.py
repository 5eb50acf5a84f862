"""Ways to name a panel's curves on the plot itself, in place of a legend.

Each takes axes of their final size, and tells whether it found room. Lengths are in points.
"""

from collections.abc import Iterator, Sequence
from typing import Any, cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D

from bounds.heuristics.doubles import Array
from bounds.plot.lettering import LINE_HEIGHT, extent, wrap
from bounds.plot.style import SMALL_TYPE

_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_GAPS = (3, 5, 12, 22, 36, 54, 75)
"""The distances of a label from its curve that are tried. Above 5 it gets a line to the curve."""
_CLEARANCE = 1.8


def size_of(axes: Axes) -> Array:
    """The width and the height of the axes."""
    return np.array([side * 72 / axes.figure.dpi for side in axes.bbox.size])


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


def distances(centres: Array, half: Array, points: Array) -> Array:
    """For boxes with these centres and half-sizes, the distance to the nearest of the points."""
    across = abs(centres[:, :1] - points[:, 0]) - half[0]
    up = abs(centres[:, 1:] - points[:, 1]) - half[1]
    nearest: Array = np.maximum(across, up).min(axis=1, initial=np.inf)
    return nearest


def area(corner: Array, size: Array) -> Array:
    """Points that fill a box, so that later labels keep out of it."""
    sides = (np.linspace(a, a + b, int(b / 3) + 2) for a, b in zip(corner, size, strict=True))
    return np.stack(np.meshgrid(*sides), axis=-1).reshape(-1, 2)


def write(axes: Axes, text: str, centre: Array, colour: Any, align: str = "center") -> Array:
    """Put small type around this point, and return the area that it takes.

    Each line is set on its own, since the spacing of lines differs between Matplotlib's versions.
    """
    size = np.array(extent(text))
    dark = tuple(0.85 * part for part in to_rgb(colour))  # thin letters look paler than lines
    corner = centre - size / 2
    x, (width, height) = corner[0] if align == "left" else centre[0], size_of(axes)
    for i, line in enumerate(reversed(text.split("\n"))):
        y = corner[1] + SMALL_TYPE * (0.3 + LINE_HEIGHT * i)
        axes.text(
            x / width, y / height, line, transform=axes.transAxes, size=SMALL_TYPE, c=dark, ha=align
        )
    return area(corner, size)


def _place(
    half: Array, spots: Array, others: Array, covered: Array, size: Array
) -> tuple[Array, Array] | None:
    """One of the `spots` on a curve, and the centre of a label near it, if there is room for one.

    The label must keep clear of `others` and `covered`, and its line to the spot of `others`. The
    best place is near the middle spot and far from the other curves.
    """
    anchors, sides = np.repeat(spots, len(_SIDES), axis=0), np.tile(_SIDES, (len(spots), 1))
    distinct = np.minimum(distances(anchors, np.zeros(2), others), 8)
    central = -np.hypot(*(anchors - spots[len(spots) // 2]).T) / 30
    for gap in _GAPS[len(spots) < 10 :]:  # a few spots are markers, which need more room
        step = sides * gap / np.hypot(*sides.T)[:, None]
        centres = np.clip(anchors + step + sides * half, half + 2, size - half)
        room = distances(centres, half, others)
        free = np.minimum(room, distances(centres, half, covered)) > _CLEARANCE
        leaders = np.clip(anchors, centres - half, centres + half) - anchors
        free &= np.hypot(*leaders.T) <= gap + 0.1
        free &= distinct >= 0.3 * distinct.max()
        for along in range(6, gap + 1, 2):
            free &= distances(anchors + along / gap * leaders, np.zeros(2), others) > 1.6
        if free.any():
            best = np.where(free, np.minimum(room, 8) + distinct + central, -np.inf).argmax()
            return anchors[best], centres[best]
    return None


def _named_lines(axes: Axes) -> list[Line2D]:
    return [line for line in axes.lines if not str(line.get_label()).startswith("_")]


def _spots(line: Line2D, trace: Array, axes: Axes) -> Iterator[Array]:
    """Where a line's label may point: first at its marker if it has just one, then anywhere."""
    marked = line.get_markevery()
    if isinstance(marked, list) and len(marked) == 1:
        to_axes = line.get_transform() - axes.transAxes
        yield to_axes.transform(np.array(line.get_xydata())[marked]) * size_of(axes)
    if len(trace):
        yield trace[np.linspace(0, len(trace) - 1, min(len(trace), 30)).astype(int)]


def _leader(axes: Axes, start: Array, end: Array, colour: Any) -> None:
    x, y = (np.array([start, end]) / size_of(axes)).T
    axes.add_artist(Line2D(x, y, transform=axes.transAxes, color=colour, linewidth=0.4))


def beside_curves(axes: Axes, taken: Sequence[Array] = (), shunned: Sequence[Array] = ()) -> bool:
    """Write each line's label next to it, in its colour.

    No label covers a line or an area that is `taken` or `shunned`. The thin line from a label to
    its curve may cross a shunned one.
    """
    size, traces = size_of(axes), {line: _trace(line, axes) for line in axes.lines}
    blocked, found = [np.empty((0, 2)), *taken], []
    # Single points have the least choice, so they come first.
    last_first = _named_lines(axes)[::-1]
    for line in sorted(last_first, key=lambda line: len(traces[line]) > 1):
        text, own = str(line.get_label()), traces[line]
        half = np.array(extent(text)) / 2
        others = np.vstack([*blocked, *(traces[other] for other in traces if other is not line)])
        covered = np.vstack([own, *shunned])
        places = (_place(half, spots, others, covered, size) for spots in _spots(line, own, axes))
        if (2 * half > size).any() or (place := next(filter(None, places), None)) is None:
            return False
        anchor, centre = place
        edge = np.clip(anchor, centre - half, centre + half)
        blocked += [area(centre - half, 2 * half), np.linspace(anchor, edge, 12)]
        found.append((text, line.get_color(), anchor, edge, centre))
    for text, colour, anchor, edge, centre in found:
        write(axes, text, centre, colour, "left")
        if np.hypot(*(edge - anchor)) > 7:
            _leader(axes, anchor, edge, colour)
    return True


def at_right_ends(axes: Axes) -> bool:
    """Narrow the axes, and write each line's label to their right, level with its end."""
    size = size_of(axes)
    ends = [(trace[-1, 1], line) for line in _named_lines(axes) if len(trace := _trace(line, axes))]
    ends.sort(key=lambda end: end[0])
    sizes = np.array([extent(str(line.get_label())) for _, line in ends]).reshape(-1, 2)
    width, heights = sizes[:, 0].max(initial=0) + 2, sizes[:, 1]
    if len(ends) < len(_named_lines(axes)) or heights.sum() > size[1] or width > size[0] / 3:
        return False
    # Push labels that overlap apart: once upwards and once downwards, and take the mean.
    stacked = np.cumsum(heights) - heights / 2
    slack = np.array([y for y, _ in ends]) - stacked
    slack = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
    levels = stacked + np.clip(slack, 0, size[1] - heights.sum())
    box = axes.get_position()
    axes.set_position((box.x0, box.y0, box.width * (1 - width / size[0]), box.height))
    for y, (label_width, _), (_, line) in zip(levels, sizes, ends, strict=True):
        centre = np.array([size[0] - width + 2 + label_width / 2, y])
        write(axes, str(line.get_label()), centre, line.get_color(), "left")
    return True


def legend_entries(axes: Axes, width: float = np.inf) -> tuple[list[Artist], list[str]]:
    """The handles and labels of a legend, with lines broken only where they exceed the width."""
    handles, labels = axes.get_legend_handles_labels()
    return handles, [wrap(label, width) for label in labels]


def in_a_corner(axes: Axes) -> bool:
    """Put a legend into a corner through which no line runs."""
    legend = axes.legend(*legend_entries(axes, size_of(axes)[0] - 40), borderaxespad=0.5)
    size = size_of(axes)
    half = (np.array(legend.get_window_extent().size) * 72 / axes.figure.dpi + 8) / 2
    lines = np.vstack([_trace(line, axes) for line in axes.lines])
    corners = {
        "lower left": (0, 0),
        "upper left": (0, 1),
        "lower right": (1, 0),
        "upper right": (1, 1),
    }
    for name, corner in corners.items():
        centre = half + np.array([corner]) * (size - 2 * half)
        if (2 * half <= size).all() and distances(centre, half, lines)[0] > 0:
            legend.set_loc(cast("Any", name))
            return True
    legend.remove()
    return False
