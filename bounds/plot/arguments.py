"""What the plot functions share: reading their arguments, and delivering a figure."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product
from typing import TypeAlias, TypeVar

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.inputs.exact import Number, listed, unit
from bounds.inputs.parameters import small_pair
from bounds.plot.sheet import Sheet, compose, draw_on
from bounds.runtime.errors import InputError

T = TypeVar("T")
Numbers: TypeAlias = Number | Iterable[Number]
Range: TypeAlias = str | Sequence[Number] | None
Span = tuple[Fraction, Fraction]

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


def names_of(given: str | Iterable[str]) -> list[str]:
    return [
        str(name)
        for name in listed(given.split(",") if isinstance(given, str) else given, "analysis")
    ]


def span_of(theta: Range) -> Span | None:
    if theta is None:
        return None
    ends = listed(theta.split("..") if isinstance(theta, str) else theta, "theta")
    low, high = (unit(end, "theta") for end in (ends[0], ends[-1]))
    if len(ends) != 2 or high - low < 1e-200:
        raise InputError("theta must be a range from a lower to a higher value, like 0..0.1")
    return low, high


def first_on(ax: Axes | None, panel: str | None, first: str) -> str | None:
    """A caller's axes take one panel: the one named, or else the first."""
    if ax is not None and not isinstance(ax, Axes):
        raise TypeError(f"ax must be Matplotlib axes, not {type(ax).__name__}")
    return first if panel is None and ax is not None else panel


def deliver(sheet: Sheet, ax: Axes | None, *, title: bool) -> Figure:
    return compose(sheet, title=title) if ax is None else draw_on(sheet, ax, title=title)
