"""`plot landscape`: epsilon over theta and c."""

from functools import partial
from math import floor
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from bounds.formulas.cuts import branching
from bounds.numerics.parallel import run_all
from bounds.plot import labelling, scales
from bounds.plot.best_points import BestPoint, achieved, best_points, credits
from bounds.plot.layout import Panel, deliver
from bounds.plot.style import GREY, RED, SMALL_TYPE, THETA_LABEL, equations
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
_NOTHING = "no proved\nsaving"


class Landscape(NamedTuple):
    """log10 of epsilon, with a row for each c, and the two certified points that are marked.

    Each row has its own thetas, which end where the saving does. NaN stands for no saving.
    """

    theta: Array
    c: Array
    log_epsilon: Array
    theta_range: tuple[float, float]
    log_theta: bool
    log_c: bool
    at_papers_c: Exponent | Epsilon
    best: Exponent | Epsilon


def _between(low: float, high: float, shares: Array, logarithmic: bool) -> Array:
    """The points that lie these shares of the way along a linear or a logarithmic axis."""
    points: Array = low * (high / low) ** shares if logarithmic else low + (high - low) * shares
    return points


def _thetas(marked: list[float], L: int, logarithmic: bool) -> Array:
    """The grid on which each row looks for a saving. It holds the marked thetas."""
    low, high = min(marked, default=1), max(marked, default=1)
    top = min(2 * high, 1)
    grid = _between(low / 8 if logarithmic else top / 500, top, np.linspace(0, 1, 16), logarithmic)
    peak = high * (1 + np.arange(-2, 3) / (2 * L))  # where epsilon changes fastest
    return np.union1d(grid, [*marked, *peak[(peak > grid[0]) & (peak < top)]])


def _row(point: BestPoint, grid: Array, c: float, logarithmic: bool) -> tuple[Array, Array]:
    """For one c, thetas from the first to the last that saves something, and their values."""

    def values(thetas: Array) -> Array:
        d, k = point.result.d, point.result.k
        return general.landscape(point.tuned, d, k, thetas, c)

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


def landscape_of(at_papers_c: BestPoint, best: BestPoint) -> Landscape:
    found = best.result
    marked = [float(point.result.theta) for point in (at_papers_c, best) if point.result.theta]
    log_theta = max(marked, default=1) > 30 * min(marked, default=1)
    grid = _thetas(marked, branching(found.d, found.k), log_theta)
    best_c = Rule(eligibility=found.eligibility).rough_c
    log_c = best_c < _PAPERS_C / 10
    shares = np.linspace(0, 1, _ROWS) ** (1 if log_c else 1.7)  # crowded near c = 0
    cs = _between(best_c / 30 if log_c else _PAPERS_C / 500, _PAPERS_C * (1 - 1e-12), shares, log_c)
    rows = run_all(_row, [(best, grid, c, log_theta) for c in cs])
    thetas, values = np.array(rows).transpose(1, 0, 2)
    return Landscape(
        theta=thetas,
        c=np.broadcast_to(cs[:, None], thetas.shape),
        log_epsilon=values,
        theta_range=(grid[0] if log_theta else 0, grid[-1]),
        log_theta=log_theta,
        log_c=log_c,
        at_papers_c=at_papers_c.printable(),
        best=best.printable(),
    )


def _levels(land: Landscape) -> list[int]:
    """Whole powers of ten, from just above the best saving down to that at the paper's c."""
    marked = [scales.log10(x.epsilon.lower) for x in (land.best, land.at_papers_c) if x.theta]
    high, low = max(marked, default=0), min(marked, default=0)
    locator = MaxNLocator(7, integer=True, steps=[1, 2, 5, 10])
    ticks = locator.tick_values(min(floor(low), floor(high) - 4), floor(high) + 1)
    return [round(tick) for tick in ticks]


def _colour(land: Landscape, axes: Axes) -> None:
    """Bands of epsilon on a grey ground, which shows where nothing is saved."""
    (left, right), bottom = land.theta_range, land.c.min()
    ground: dict[str, Any] = {"color": "#dddddd", "linewidth": 0, "zorder": 0, "label": _NOTHING}
    axes.add_patch(Rectangle((left, bottom), right - left, _PAPERS_C - bottom, **ground))
    if not np.isfinite(land.log_epsilon).any():
        return
    levels = _levels(land)
    colours = colormaps["YlGnBu"](np.linspace(0, 0.5, len(levels)))
    bands = axes.contourf(
        land.theta, land.c, land.log_epsilon, levels, colors=colours, extend="min"
    )
    bar = axes.figure.colorbar(bands, cax=axes.inset_axes((1.04, 0, 0.045, 1 - _HEADROOM)))
    bar.set_ticks(levels[::-2] if len(levels) > 6 else levels)
    bar.formatter = scales.PowerTicks()
    bar.ax.set_title(r"$\varepsilon$", y=1, pad=7)


def draw_landscape(land: Landscape, axes: Axes) -> None:
    axes.set(xscale="log" if land.log_theta else "linear", yscale="log" if land.log_c else "linear")
    low, stretch = land.c.min() if land.log_c else 0, np.array([0, 1 / (1 - _HEADROOM)])
    limits = _between(low, _PAPERS_C, stretch, land.log_c)
    axes.set(xlim=land.theta_range, ylim=limits)
    _colour(land, axes)
    axes.axhline(_PAPERS_C, color=GREY, linestyle="--", linewidth=0.9)
    above: dict[str, Any] = {"xycoords": axes.get_yaxis_transform(), "textcoords": "offset points"}
    look: dict[str, Any] = {"ha": "right", "size": SMALL_TYPE, "color": GREY}
    axes.annotate("the paper's $c$", (1, _PAPERS_C), (0, 3), **above, **look)
    c = Rule(eligibility=land.best.eligibility).rough_c
    label = f"best found:\n{achieved(land.best)}"
    if land.best.eligibility is None:
        label = label.replace("\n", " ", 1)  # it must fit above the line
    axes.plot(float(land.best.theta), c, "k*", markersize=8, label=label, zorder=4, clip_on=False)
    if land.best.eligibility is not None and land.at_papers_c.theta:
        theta, label = float(land.at_papers_c.theta), achieved(land.at_papers_c)
        axes.plot(theta, _PAPERS_C, "o", color=RED, markersize=4.5, label=label, zorder=3)
    axes.set_yticks([c for c in axes.get_yticks() if limits[0] <= c <= _PAPERS_C])
    axes.minorticks_off()
    axes.set(xlabel=THETA_LABEL, ylabel="eligibility $c$")


def explain_landscape(land: Landscape, axes: Axes) -> bool:
    """Name the grey region at the place that is farthest from all colour, and then the marks."""
    size, half = labelling.size_of(axes), labelling.extent(axes, _NOTHING) / 2
    saving = np.dstack([land.theta, land.c])[np.isfinite(land.log_epsilon)]
    coloured = (axes.transData - axes.transAxes).transform(saving) * size
    places = labelling.area(half + 3, size * (1, 1 - _HEADROOM) - 2 * half - 6)
    room = labelling.distances(places, half, coloured)
    if room.max() < 1:
        return False
    labelling.write(axes, _NOTHING, places[room.argmax()], GREY)
    return labelling.beside_curves(axes)


def landscape_panel(at_papers_c: BestPoint, best: BestPoint) -> Panel:
    land, about = landscape_of(at_papers_c, best), equations(d=best.result.d, k=best.result.k)
    draw, explain = partial(draw_landscape, land), partial(explain_landscape, land)
    title = r"The saving $\varepsilon$ over $\theta$ and $c$"
    return Panel(title, draw, about, credits([best]), explain, height=170)


def landscape(
    d: Number = 3,
    k: Number = 3,
    ax: Axes | None = None,
    *,
    analysis: AnyAnalysis = "paper",
    panel: str | None = None,
    title: bool = True,
    plain: bool = False,
) -> Figure:
    """The saving epsilon over theta and c, with the paper's c and the best point found.

    d, k: the colours and the clause width. analysis: a name, or your own file or object.
    ax, panel, title, plain: see `bounds.plot`.

    >>> bounds.plot.landscape(3, 3).axes[0].get_yscale()
    'log'
    """
    pair, chosen = impatient_pair(d, k), analysis_of(analysis)

    def compute() -> Panel:
        return landscape_panel(*(best_points([pair], [chosen], c)[0] for c in (PAPER, BEST)))

    return deliver({"landscape": compute}, ax, panel, title=title, plain=plain)
