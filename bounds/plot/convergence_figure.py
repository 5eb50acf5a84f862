"""`plot convergence`."""

from collections.abc import Mapping, Sequence
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from bounds.analysis import ppsz
from bounds.inputs import parameters
from bounds.inputs.exact import Number, choice, job_count
from bounds.output import defaults
from bounds.plot.arguments import (
    Numbers,
    deliver,
    few,
    first_on,
    pairs_of,
)
from bounds.plot.grids import LEGEND_DIGITS
from bounds.plot.sheet import Sheet
from bounds.plot.style import (
    legend_below,
    series,
)
from bounds.results.enclosure import Enclosure
from bounds.runtime.parallel import run_all

Pair = tuple[int, int]


def _error(asked: ppsz.Request) -> Enclosure:
    return ppsz.evaluate(asked)["error"]


def errors(
    pairs: Sequence[tuple[int, int]], height: int, jobs: int
) -> dict[tuple[int, int], dict[int, Enclosure]]:
    """S_h - S for each pair, at each odd height up to the one given."""
    heights = range(1, height + 1, 2)
    tasks = [(ppsz.request(d, k, LEGEND_DIGITS, height=h),) for d, k in pairs for h in heights]
    found = iter(run_all(_error, tasks, jobs))
    return {pair: {h: next(found) for h in heights} for pair in pairs}


def draw_convergence(errors: Mapping[Pair, Mapping[int, Enclosure]], axes: Axes) -> None:
    for i, ((d, k), line) in enumerate(errors.items()):
        label = f"$d = {d}$, $k = {k}$"
        axes.loglog(list(line), [*map(float, line.values())], label=label, **series(i))
    top = max(max(line) for line in errors.values())
    axes.set_xticks([h for h in (1, 3, 5, 11, 21, 41, 101, 201) if h <= top])
    axes.xaxis.set_major_formatter(ScalarFormatter())
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set(xlabel="height $h$", ylabel="$S_h - S$", title="What a finite tree height costs")
    legend_below(axes, 3)


def convergence_sheet(pairs: Sequence[tuple[int, int]], height: int, jobs: int = 1) -> Sheet:
    found = errors(pairs, height, jobs)
    return Sheet("", {"convergence": partial(draw_convergence, found)})


def convergence(
    d: Numbers = defaults.CONVERGENCE_D,
    k: Numbers = defaults.CONVERGENCE_K,
    ax: Axes | None = None,
    *,
    height: Number = defaults.HEIGHT,
    panel: str | None = None,
    title: bool = True,
    jobs: Number = 1,
) -> Figure:
    """S_h - S against the height h.

    d, k: one or several of each. height: the greatest, an odd number.
    panel: "convergence", the only one.
    ax, title: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.convergence(3, [2, 3], height=5).axes[0].lines)
    2
    """
    pairs, top = few(pairs_of(d, k), "pairs"), parameters.tree_height(1, height, None) or 1
    choice(first_on(ax, panel, "convergence") or "convergence", "panel", ["convergence"])
    return deliver(convergence_sheet(pairs, top, job_count(jobs)), ax, title=title)
