"""`plot savings`: epsilon by every analysis, under the saving on the ideal tree."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import log10, nan
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.analysis import batches
from bounds.analysis.epsilon.analyses import ANALYSES
from bounds.analysis.ideal_tree import Ideal
from bounds.inputs import defaults
from bounds.inputs.exact import Number, job_count
from bounds.inputs.rule import BEST, PAPER, is_word
from bounds.plot import scales, style
from bounds.plot.arguments import Numbers, deliver, only_panel, pairs_of
from bounds.plot.best_points import (
    BestPoint,
    OneOrMoreAnalyses,
    analyses_of,
    best_points,
    by_series,
    credits,
)
from bounds.plot.labelling import at_right_ends
from bounds.plot.lettering import IDEAL_TREE, literal
from bounds.plot.sheet import Panel, Sheet
from bounds.results.enclosure import Enclosure

_POWERS = (1, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000, 2000)


class DoubleLogTicks(scales.ScaledTicks):
    """For y = -log10(-log10 of the value), which spreads 1e-2, 1e-20 and 1e-200 evenly."""

    def __init__(self, pairs: Sequence[tuple[int, int]]) -> None:
        self.meaning = f"doubly logarithmic, for the pairs {pairs}"

    def __call__(self, y: float, pos: int | None = None) -> str:
        return f"$10^{{-{10**-y:.4g}}}$"


def _line(
    axes: Axes,
    place: Mapping[tuple[int, int], int],
    values: Mapping[tuple[int, int], Enclosure | None],
    **look: Any,
) -> None:
    """One line through all pairs, with a gap between two values of k."""
    y = [nan] * (max(place.values()) + 1)
    for pair, value in values.items():
        if value is not None:
            y[place[pair]] = -log10(-scales.log10(value.lower))
    axes.plot(y, markersize=2.8, linewidth=1, **look)


def draw_savings(points: Sequence[BestPoint], ceilings: Sequence[Ideal], axes: Axes) -> None:
    pairs = sorted({(point.result.k, point.result.d) for point in points})
    ks = sorted({k for k, _ in pairs})
    place = {(d, k): i + ks.index(k) for i, (k, d) in enumerate(pairs)}
    ideal = {(row.d, row.k): row.net for row in ceilings}
    _line(axes, place, ideal, label="ideal tree", color=style.GREY, marker="D", mfc="w", ls=":")
    groups = by_series(points)
    for i, series in reversed(list(enumerate(groups))):
        first = series[0]
        label = literal(first.analysis.name)
        if sum(other[0].analysis == first.analysis for other in groups) > 1:
            label += ",\nbest $c$" if first.result.searched else ",\nits own $c$"
        values = {(point.result.d, point.result.k): point.result.epsilon for point in series}
        _line(axes, place, values, label=label, **style.series(i))
    low, high = axes.get_ylim()
    if sum(low <= -log10(power) <= high for power in _POWERS) < 4:  # a short axis needs a floor
        low = next((-log10(power) for power in _POWERS if -log10(power) <= low), low)
    axes.set_yticks([y for power in _POWERS if low <= (y := -log10(power)) <= high])
    high += (high - low) / 20  # room for the values of k
    axes.yaxis.set_major_formatter(DoubleLogTicks(pairs))
    every = -(-len(place) // 24)
    named = [(d, k) for d, k in place if (d - pairs[0][1]) % (every + (every > 1)) == 0]
    axes.set_xticks([place[pair] for pair in named], [str(d) for d, _ in named])
    for k in ks:
        xs = [x for pair, x in place.items() if pair[1] == k]
        name = f"$k = {k}$" if len(ks) <= 6 or k == ks[0] else str(k)
        axes.text((xs[0] + xs[-1]) / 2, high, name, size=style.SMALL_TYPE, ha="center", va="top")
    axes.set_xlim(-0.8, max(place.values()) + 0.8)
    axes.grid(visible=True, axis="y")
    axes.set(xlabel="$d$", ylabel=r"saving $\varepsilon$ (doubly logarithmic)", ylim=(low, high))


def savings_sheet(points: Sequence[BestPoint], ceilings: Sequence[Ideal]) -> Sheet:
    about = "each at the best $c$ found" if points[-1].result.searched else points[-1].choice_of_c()
    if len({point.choice_of_c() for point in points}) > 1:
        about += ", and the paper's at its own $c$ too"
    draw, notes = partial(draw_savings, points, ceilings), [*credits(points), IDEAL_TREE]
    return {"savings": Panel("What impatience saves", draw, about, notes, at_right_ends, 190, 3)}


def savings(
    d: Numbers = defaults.SAVINGS_D,
    k: Numbers = defaults.SAVINGS_K,
    ax: Axes | None = None,
    *,
    analysis: OneOrMoreAnalyses = tuple(ANALYSES),
    eligibility: Number | None = None,
    panel: str | None = None,
    title: bool = True,
    jobs: Number = 1,
) -> Figure:
    """For each pair, epsilon by every analysis, under the best saving found on the ideal tree.

    d, k, analysis: one or several of each. An analysis is a name or your own object.
    eligibility: one c for all. By default each has its best, and the paper's analysis is shown at
        its own c too. With "paper", the ideal tree's line is for c = 0.415.
    panel: "savings", the only one.
    ax, title: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.savings(3, 2).axes[0].lines)
    5
    """
    pairs, analyses, jobs = pairs_of(d, k), analyses_of(analysis), job_count(jobs)
    only_panel(ax, panel, "savings")
    searched = eligibility is None or is_word(eligibility, BEST)
    points = best_points(pairs, analyses, BEST if searched else eligibility, jobs)
    c = None if searched else eligibility
    if is_word(c, PAPER):
        c = "0.415"  # the ideal tree's search needs an exact c
    ceilings = batches.ideals(pairs, cutoffs=[2], digits=3, eligibility=c, jobs=jobs)
    return deliver(savings_sheet(points, ceilings), ax, title=title)
