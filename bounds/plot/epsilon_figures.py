"""`plot epsilon` and `plot savings`: the best saving over many pairs (d, k)."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial
from math import log10, nan
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bounds.formulas.closed_form import paper_lower_bound
from bounds.numerics.errors import InputError
from bounds.plot import scales, style
from bounds.plot.arguments import Numbers, OneOrMoreAnalyses, analyses_of, few, pairs_of
from bounds.plot.best_points import BestPoint, best_points, by_series, credits
from bounds.plot.labelling import at_right_ends
from bounds.plot.layout import Panel, PanelGrid, deliver
from bounds.savings import batches
from bounds.savings.built_in import ANALYSES, PAPERS
from bounds.savings.ideal_tree import Ideal
from bounds.savings.saving import Epsilon
from bounds.values import parameters
from bounds.values.exact import Number, choice, job_count
from bounds.values.rule import BEST, PAPER, Rule, is_word

_OF_THE_BEST_C = ("best", "eligibility", "theta")
"""The panels of the paper's analysis at the best c: its saving, its c and its theta."""
_POWERS = (1, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000, 2000)


def _against_d(name: str, points: Sequence[BestPoint]) -> Panel:
    """The panel of this name for one series of points, with a line for each k."""
    results, c = [point.result for point in points], points[0].choice_of_c()
    saving = rf"The saving $\varepsilon$ at {'the ' * c.startswith('best')}{c}"
    title, ylabel = {
        "eligibility": ("The best $c$ found", "eligibility $c$"),
        "theta": (r"The $\theta$ that goes with the best $c$", style.THETA_LABEL),
    }.get(name, (saving, None))

    def height(best: Epsilon) -> float:
        if name == "eligibility":
            return scales.log10(Decimal(Rule(eligibility=best.eligibility).rough_c))
        return float(best.theta) if name == "theta" else scales.log10(best.epsilon.lower)

    def draw(axes: Axes) -> None:
        for i, k in enumerate(sorted({best.k for best in results})):
            line = sorted((best.d, height(best)) for best in results if best.k == k)
            axes.plot(*zip(*line, strict=True), label=f"$k = {k}$", markersize=3, **style.series(i))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        if name != "theta":
            scales.powers_of_ten(axes)
        axes.grid(visible=True, axis="y")
        axes.set(xlabel="$d$", ylabel=ylabel or rf"$\varepsilon$: {points[0].name()}")

    return Panel(title, draw, notes=credits(points), annotate=at_right_ends)


def epsilon_sheet(points: Sequence[BestPoint], more: Sequence[str] = ()) -> PanelGrid:
    """A panel for each analysis, and for the paper's one more if it comes at two choices of c.

    `more` names further panels of the paper's analysis at the best c.
    """
    sheet: dict[str, partial[Panel]] = {}
    for i, series in enumerate(by_series(points)):
        name = series[0].analysis.name
        for each in ["best", *more] if name == PAPERS.name and name in sheet else [name]:
            sheet[f"{each} {i}" if each in sheet else each] = partial(_against_d, each, series)
    return sheet


def epsilon(
    d: Numbers = parameters.EPSILON_D,
    k: Numbers = parameters.TABLE_K,
    ax: Axes | None = None,
    *,
    analysis: OneOrMoreAnalyses = ("paper", "sharpened"),
    eligibility: Number | None = None,
    panel: str | None = None,
    title: bool = True,
    plain: bool = False,
    jobs: Number = 1,
) -> Figure:
    """The best saving epsilon against d, with a line for each k and a panel for each analysis.

    d, k, analysis: one or several of each. An analysis is a name, or your own file or object.
    eligibility: c, "paper" or "best", as in `bounds.epsilon`. Several analyses are by default
        compared at the best c of each, and the paper's is shown at its own c too.
    panel: the name of one analysis; or "best", "eligibility" or "theta" for epsilon, c or theta at
        the best c of the paper's analysis.
    ax, title, plain: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.epsilon([3, 4], 2, panel="paper").axes)
    1
    """
    pairs, analyses, jobs = pairs_of(d, k), analyses_of(analysis), job_count(jobs)
    few((k for _, k in pairs), "values of k")
    known = ANALYSES | {each.name.lower(): each for each in reversed(analyses)}
    if panel is None and ax is None:
        points = best_points(pairs, analyses, eligibility, jobs)
        odd = len(by_series(points)) % 2  # then the best c fills the last row
        sheet = epsilon_sheet(points, ["eligibility"] * odd)
        return deliver(sheet, ax, panel, title=title, plain=plain)
    panel = choice(analyses[0].name if panel is None else panel, "panel", [*known, *_OF_THE_BEST_C])
    if panel in known:
        points = best_points(pairs, [known[panel]], eligibility, jobs)
    elif eligibility is None or is_word(eligibility, BEST):
        points = best_points(pairs, [PAPERS], BEST, jobs)
    else:
        raise InputError(f"the panel {panel} searches for c, so leave the eligibility out")
    return deliver({panel: partial(_against_d, panel, points)}, ax, panel, title=title, plain=plain)


def _papers_best(points: Sequence[BestPoint]) -> list[Epsilon]:
    """The results that the closed form bounds from below."""
    return [x.result for x in points if x.analysis == PAPERS and x.result.searched]


def _draw_savings(points: Sequence[BestPoint], ceilings: Sequence[Ideal], axes: Axes) -> None:
    pairs = sorted({(point.result.k, point.result.d) for point in points})
    ks = sorted({k for k, _ in pairs})
    place = {(d, k): i + ks.index(k) for i, (k, d) in enumerate(pairs)}

    def line(logs: Mapping[tuple[int, int], float], **look: Any) -> None:
        """One line through all pairs, with a gap between two values of k."""
        y = [nan] * (max(place.values()) + 1)
        for pair, value in logs.items():
            y[place[pair]] = -log10(-value)
        axes.plot(y, markersize=2.8, linewidth=1, **look)

    ideal = {(x.d, x.k): scales.log10(x.net.lower) for x in ceilings if x.net is not None}
    line(ideal, label="ideal tree", color=style.GREY, marker="D", mfc="w", ls=":")
    groups = by_series(points)
    for i, series in reversed(list(enumerate(groups))):
        first, results = series[0], [point.result for point in series]
        label = style.literal(first.analysis.name)
        if sum(other[0].analysis == first.analysis for other in groups) > 1:
            label += ",\nbest $c$" if first.result.searched else ",\nits own $c$"
        logs = {(best.d, best.k): scales.log10(best.epsilon.lower) for best in results}
        line(logs, label=label, **style.series(i))
    if floors := {(x.d, x.k): log10(paper_lower_bound(x.d, x.k)) for x in _papers_best(points)}:
        line(floors, label="closed-form\nbound", color="k", marker="x", ls="--")
    low, high = axes.get_ylim()
    if sum(low <= -log10(power) <= high for power in _POWERS) < 4:  # a short axis needs a floor
        low = next((-log10(power) for power in _POWERS if -log10(power) <= low), low)
    axes.set_yticks([y for power in _POWERS if low <= (y := -log10(power)) <= high])
    high += (high - low) / 20  # room for the values of k
    axes.yaxis.set_major_formatter(scales.DoubleLogTicks(pairs))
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


def savings_panel(points: Sequence[BestPoint], ceilings: Sequence[Ideal]) -> Panel:
    about = "each at the best $c$ found" if points[-1].result.searched else points[-1].choice_of_c()
    if len({point.choice_of_c() for point in points}) > 1:
        about += ", and the paper's at its own $c$ too"
    notes = [*credits(points), style.IDEAL_TREE]
    if _papers_best(points):
        notes.append("closed form: this project's bound for all $d$ and $k$")
    draw = partial(_draw_savings, points, ceilings)
    return Panel("What impatience saves", draw, about, notes, at_right_ends, height=190)


def savings(
    d: Numbers = parameters.SAVINGS_D,
    k: Numbers = parameters.SAVINGS_K,
    ax: Axes | None = None,
    *,
    analysis: OneOrMoreAnalyses = tuple(ANALYSES),
    eligibility: Number | None = None,
    panel: str | None = None,
    title: bool = True,
    plain: bool = False,
    jobs: Number = 1,
) -> Figure:
    """For each pair, epsilon by every analysis, under the best saving found on the ideal tree.

    d, k, analysis: one or several of each. An analysis is a name, or your own file or object.
    eligibility: one c for all. By default each has its best, and the paper's analysis is shown at
        its own c too. With "paper", the ideal tree's line is for c = 0.415.
    ax, panel, title, plain: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.savings(3, 2).axes[0].lines)
    7
    """
    pairs, analyses, jobs = pairs_of(d, k), analyses_of(analysis), job_count(jobs)
    searched = eligibility is None or is_word(eligibility, BEST)
    c = None if searched else eligibility
    if is_word(c, PAPER):
        c = "0.415"  # the ideal tree's search needs an exact c

    def compute() -> Panel:
        points = best_points(pairs, analyses, BEST if searched else eligibility, jobs)
        ceilings = batches.ideals(pairs, cutoffs=[2], digits=3, eligibility=c, jobs=jobs)
        return savings_panel(points, ceilings)

    return deliver({"savings": compute}, ax, panel, title=title, plain=plain)
