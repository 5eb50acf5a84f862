"""What the plot functions share: reading their arguments, and delivering a figure."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import TypeAlias, TypeVar

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.inputs.exact import Number, choice, listed, unit
from bounds.inputs.parameters import small_pair
from bounds.plot.grids import Span
from bounds.plot.sheet import Sheet, compose, draw_on
from bounds.runtime.errors import InputError

T = TypeVar("T")
Numbers: TypeAlias = Number | Iterable[Number]
Range: TypeAlias = str | Sequence[Number] | None

MAX_CURVES = 16


def few(values: Iterable[T], what: str) -> list[T]:
    """The distinct values, if one axis can hold a curve for each."""
    found = list(dict.fromkeys(values))
    if len(found) > MAX_CURVES:
        raise InputError(f"a plot holds at most {MAX_CURVES} {what}, not {len(found)}")
    return found


def pairs_of(d: Numbers, k: Numbers) -> list[tuple[int, int]]:
    combined = product(listed(d, "d"), listed(k, "k"))
    return list(dict.fromkeys(small_pair(*pair) for pair in combined))


def span_of(theta: Range) -> Span | None:
    if theta is None:
        return None
    ends = listed(theta.split("..") if isinstance(theta, str) else theta, "theta")
    low, high = (unit(end, "theta") for end in (ends[0], ends[-1]))
    if len(ends) != 2 or high - low < 1e-200:
        raise InputError("theta must be a range from a lower to a higher value, like 0..0.1")
    return low, high


def only_panel(ax: Axes | None, panel: str | None, name: str) -> None:
    """Check `ax` and `panel` for a figure that has one panel."""
    choice(first_on(ax, panel, name) or name, "panel", [name])


def first_on(ax: Axes | None, panel: str | None, first: str) -> str | None:
    """The panel to draw, or None for all. A caller's axes take one, by default the first."""
    if ax is not None and not isinstance(ax, Axes):
        raise TypeError(f"ax must be Matplotlib axes, not {type(ax).__name__}")
    return first if panel is None and ax is not None else panel


def deliver(sheet: Sheet, ax: Axes | None, *, title: bool) -> Figure:
    """The sheet as a figure of its own, or its first panel on a caller's axes."""
    if ax is None:
        return compose(sheet, title=title)
    return draw_on(next(iter(sheet.values())), ax, title=title)
