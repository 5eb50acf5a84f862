"""`plot epsilon`: the best saving against d, with a line for each k."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bounds.analysis.epsilon.analyses import ANALYSES
from bounds.analysis.epsilon.saving import Epsilon
from bounds.inputs import defaults
from bounds.inputs.exact import Number, choice, job_count
from bounds.inputs.rule import BEST, Rule, is_word
from bounds.plot import scales, style
from bounds.plot.arguments import Numbers, deliver, few, first_on, pairs_of
from bounds.plot.best_points import (
    BestPoint,
    OneOrMoreAnalyses,
    analyses_of,
    best_points,
    by_series,
    credits,
)
from bounds.plot.labelling import at_right_ends
from bounds.plot.sheet import Panel, Sheet
from bounds.runtime.errors import InputError

_OF_THE_BEST_C = ("best", "eligibility", "theta")
"""The panels of the paper's analysis at the best c: its saving, its c and its theta."""


def _lines(points: Sequence[BestPoint], value: Callable[[Epsilon], float], axes: Axes) -> None:
    results = [point.result for point in points]
    for i, k in enumerate(sorted({result.k for result in results})):
        line = sorted((result.d, value(result)) for result in results if result.k == k)
        axes.plot(*zip(*line, strict=True), label=f"$k = {k}$", markersize=3, **style.series(i))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(visible=True, axis="y")
    axes.set_xlabel("$d$")


def draw_epsilon(points: Sequence[BestPoint], axes: Axes) -> None:
    _lines(points, lambda result: scales.log10(result.epsilon.lower), axes)
    scales.powers_of_ten(axes)
    axes.set_ylabel(r"saving $\varepsilon$")


def draw_eligibility(points: Sequence[BestPoint], axes: Axes) -> None:
    def log_c(result: Epsilon) -> float:
        return scales.log10(Decimal(Rule(eligibility=result.eligibility).rough_c))

    _lines(points, log_c, axes)
    scales.powers_of_ten(axes)
    axes.set_ylabel("eligibility $c$")


def draw_theta(points: Sequence[BestPoint], axes: Axes) -> None:
    _lines(points, lambda result: float(result.theta), axes)
    axes.set_ylabel(r"$\theta$")


def _panel(name: str, points: Sequence[BestPoint]) -> Panel:
    """The panel of this name for one series of points."""
    c = points[0].choice_of_c()
    title, draw = {
        "eligibility": ("The best $c$ found", draw_eligibility),
        "theta": (r"The $\theta$ that goes with the best $c$", draw_theta),
    }.get(name, (rf"The saving $\varepsilon$ at {'the ' * c.startswith('best')}{c}", draw_epsilon))
    return Panel(title, partial(draw, points), notes=credits(points), annotate=at_right_ends)


def epsilon_sheet(points: Sequence[BestPoint], more: Sequence[str] = ()) -> Sheet:
    """A panel for each analysis, and for the paper's one more if it comes at two choices of c.

    `more` names further panels of the paper's analysis at the best c.
    """
    sheet: dict[str, Panel] = {}
    for series in by_series(points):
        name = series[0].analysis.name
        names = ["best", *more] if name == "paper" and name in sheet else [name]
        sheet |= {each + "'" * (each in sheet): _panel(each, series) for each in names}
    return sheet


def epsilon(
    d: Numbers = defaults.EPSILON_D,
    k: Numbers = defaults.TABLE_K,
    ax: Axes | None = None,
    *,
    analysis: OneOrMoreAnalyses = ("paper", "sharpened"),
    eligibility: Number | None = None,
    panel: str | None = None,
    title: bool = True,
    jobs: Number = 1,
) -> Figure:
    """The best saving epsilon against d, with a line for each k and a panel for each analysis.

    d, k, analysis: one or several of each. An analysis is a name or your own object.
    eligibility: c, "paper" or "best", as in `bounds.epsilon`. Several analyses are by default
        compared at the best c of each, and the paper's is shown at its own c too.
    panel: the name of one analysis; or "best", "eligibility" or "theta" for epsilon, c or theta at
        the best c of the paper's analysis.
    ax, title: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.epsilon([3, 4], 2, panel="paper").axes)
    1
    """
    pairs, analyses, jobs = pairs_of(d, k), analyses_of(analysis), job_count(jobs)
    few((k for _, k in pairs), "values of k")
    known = ANALYSES | {each.name.lower(): each for each in reversed(analyses)}
    if (panel := first_on(ax, panel, analyses[0].name)) is None:
        points = best_points(pairs, analyses, eligibility, jobs)
        odd = len(by_series(points)) % 2  # then the best c fills the last row
        return deliver(epsilon_sheet(points, ["eligibility"] * odd), ax, title=title)
    panel = choice(panel, "panel", [*known, *_OF_THE_BEST_C])
    if panel in known:
        points = best_points(pairs, [known[panel]], eligibility, jobs)
    elif eligibility is None or is_word(eligibility, BEST):
        points = best_points(pairs, [ANALYSES["paper"]], BEST, jobs)
    else:
        raise InputError(f"the panel {panel} searches for c, so leave the eligibility out")
    return deliver({panel: _panel(panel, points)}, ax, title=title)
