"""`plot landscape`: epsilon over theta and c."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import floor
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from bounds.formulas.cuts import branching
from bounds.numerics.parallel import run_all
from bounds.plot import scales
from bounds.plot.best_points import BestPoint, Contender, achieved, credits
from bounds.plot.layout import Panel, Panels, plot_function
from bounds.plot.style import GREY, RED, THETA_LABEL, equations
from bounds.quantities.doubles import Array
from bounds.savings.analyses import AnyAnalysis, analysis_of
from bounds.savings.saving import Epsilon, Exponent
from bounds.savings.search import general
from bounds.values.exact import Number
from bounds.values.parameters import impatient_pair
from bounds.values.rule import BEST, PAPER, Rule

_PAPERS_C = Rule().rough_c
_ROWS = _COLUMNS = 32
_HEADROOM = 0.17
"""The share of the axes above the paper's c, where no analysis applies and labels find room."""
_NOTHING = "#dddddd"


class Landscape(NamedTuple):
    """log10 of epsilon, with a row for each c. NaN stands for no saving.

    Each row has its own thetas, which end where the saving does. The certified `marks` are the best
    point, and the best at the paper's c if the analysis covers that.
    """

    theta: Array
    c: Array
    log_epsilon: Array
    theta_range: tuple[float, float]
    log_theta: bool
    log_c: bool
    marks: Sequence[Exponent | Epsilon]


def _between(low: float, high: float, shares: Array, logarithmic: bool) -> Array:
    """The points that lie these shares of the way along a linear or a logarithmic axis."""
    points: Array = low * (high / low) ** shares if logarithmic else low + (high - low) * shares
    return points


def _thetas(marked: list[float], L: int, logarithmic: bool) -> Array:
    """The grid on which each row looks for a saving. It holds the marked thetas."""
    top = min(2 * max(marked), 1)
    bottom = min(marked) / 8 if logarithmic else top / 500
    grid = _between(bottom, top, np.linspace(0, 1, 16), logarithmic)
    peak = max(marked) * (1 + np.arange(-2, 3) / (2 * L))  # where epsilon changes fastest
    return np.union1d(grid, [*marked, *peak[(peak > bottom) & (peak < top)]])


def _row(point: BestPoint, grid: Array, c: float, logarithmic: bool) -> tuple[Array, Array]:
    """For one c, thetas from the first to the last that saves something, and their values."""
    values = partial(general.landscape, point.tuned, point.result.d, point.result.k, c=c)

    def edge(inside: int, outside: int) -> float:
        """The last theta that saves something, on the way from one node to the next."""
        if not 0 <= outside < len(grid):
            return float(grid[inside])
        near, far = grid[inside], grid[outside]
        for _ in range(3):
            steps = np.linspace(near, far, 7)
            last = np.flatnonzero([True, *np.isfinite(values(steps[1:-1]))])[-1]
            near, far = steps[last], steps[last + 1]
        return float(near)

    saving = np.flatnonzero(np.isfinite(values(grid)))
    shares = 1 - np.linspace(1, 0, _COLUMNS) ** 2  # crowded where the saving ends
    if not len(saving):
        return _between(grid[0], grid[-1], shares, logarithmic), np.full(_COLUMNS, np.nan)
    first, last = edge(saving[0], saving[0] - 1), edge(saving[-1], saving[-1] + 1)
    thetas = np.clip(_between(first, last, shares, logarithmic), first, last)
    return thetas, values(thetas)


def landscape_of(points: Sequence[BestPoint], jobs: int = 1) -> Landscape:
    """The landscape around these points, of which the first is the best."""
    analysis, best = points[0]
    marked = [float(point.result.theta) for point in points if point.result.theta] or [1]
    log_theta = max(marked) > 30 * min(marked)
    grid = _thetas(marked, branching(best.d, best.k), log_theta)
    theta_range = grid[0] if log_theta else 0, grid[-1]
    if analysis.formulas:  # doubles see neither a pole nor that the formulas are impossible
        defined = points[0].along(map(Fraction, grid), jobs)
        grid = np.array([float(each.theta) for each in defined] or grid)
    best_c = Rule(eligibility=best.eligibility).rough_c
    log_c = best_c < _PAPERS_C / 10
    shares = np.linspace(0, 1, _ROWS) ** (1 if log_c else 1.7)  # crowded near c = 0
    top = _PAPERS_C * (1 - 1e-12) if len(points) > 1 else best_c
    cs = _between(best_c / 30 if log_c else top / 500, top, shares, log_c)
    tasks = [(points[0], grid, c, log_theta) for c in cs]
    rows = run_all(_row, tasks, 1 if analysis.key is None else jobs)
    thetas, values = np.array(rows).transpose(1, 0, 2)
    marks = [point.printable() for point in points]
    c = np.broadcast_to(cs[:, None], thetas.shape)
    return Landscape(thetas, c, values, theta_range, log_theta, log_c, marks)


def _colour(land: Landscape, axes: Axes) -> None:
    """Bands of epsilon, down to that at the paper's c, on a grey ground where nothing is saved."""
    (left, right), bottom = land.theta_range, land.c.min()
    ground: dict[str, Any] = {"color": _NOTHING, "linewidth": 0, "zorder": 0}
    axes.add_patch(Rectangle((left, bottom), right - left, _PAPERS_C - bottom, **ground))
    key = axes.inset_axes((1.04, 0, 0.045, 0.06), facecolor=_NOTHING, xticks=[])
    key.set_yticks([0.5], ["none\nproved"])
    key.yaxis.tick_right()
    key.spines[:].set_visible(True)
    if not np.isfinite(land.log_epsilon).any():
        return
    marked = [floor(scales.log10(x.epsilon.lower)) for x in land.marks if x.theta] or [0]
    locator = MaxNLocator(7, integer=True, steps=[1, 2, 5, 10])
    levels = locator.tick_values(min(*marked, max(marked) - 4), max(marked) + 1)
    colours = colormaps["YlGnBu"](np.linspace(0, 0.5, len(levels)))
    bands = axes.contourf(*land[:3], levels, colors=colours, extend="min")
    bar = axes.figure.colorbar(bands, cax=axes.inset_axes((1.04, 0.09, 0.045, 0.91 - _HEADROOM)))
    bar.set_ticks(levels[::-2] if len(levels) > 6 else levels)
    bar.formatter = scales.PowerTicks()
    bar.ax.set_title(r"$\varepsilon$", y=1, pad=7)


def _draw(land: Landscape, axes: Axes) -> None:
    axes.set(xscale="log" if land.log_theta else "linear", yscale="log" if land.log_c else "linear")
    low, stretch = land.c.min() if land.log_c else 0, np.array([0, 1 / (1 - _HEADROOM)])
    limits = _between(low, _PAPERS_C, stretch, land.log_c)
    axes.set(xlim=land.theta_range, ylim=limits)
    _colour(land, axes)
    axes.axhline(_PAPERS_C, color=GREY, linestyle="--", linewidth=0.9, label="the paper's $c$")
    best, *others = land.marks
    c = Rule(eligibility=best.eligibility).rough_c
    gap = " " if best.eligibility is None else "\n"  # above the line there is little room
    label = f"best found:{gap}{achieved(best)}"
    axes.plot(float(best.theta), c, "k*", markersize=8, label=label, zorder=4, clip_on=False)
    for mark in others:
        if mark.theta and best.eligibility is not None:
            axes.plot(float(mark.theta), _PAPERS_C, "o", color=RED, ms=4.5, label=achieved(mark))
    axes.set_yticks([c for c in axes.get_yticks() if limits[0] <= c <= _PAPERS_C])
    axes.minorticks_off()
    axes.set(xlabel=THETA_LABEL, ylabel="eligibility $c$")


@plot_function
def landscape(
    d: Number = 3, k: Number = 3, *, analysis: AnyAnalysis = "paper", jobs: int
) -> Panels:
    """The saving epsilon over theta and c, with the paper's c and the best point found.

    d, k: the colours and the clause width. analysis: a name, or your own file or object.

    >>> bounds.plot.landscape(3, 3).axes[0].get_yscale()
    'log'
    """
    (d, k), chosen = impatient_pair(d, k), analysis_of(analysis)

    def compute() -> Panel:
        both = Contender(chosen, BEST), Contender(chosen, PAPER)
        points = [each.series([(d, k)])[0] for each in both if each.covers(d, k)]
        notes = credits(points) + ["colours: with the parameters of the star"] * bool(chosen.free)
        draw = partial(_draw, landscape_of(points, jobs))
        title = r"The saving $\varepsilon$ over $\theta$ and $c$"
        return Panel(title, draw, equations(d=d, k=k), notes, height=170)

    return {"landscape": compute}
