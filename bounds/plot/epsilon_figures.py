"""`plot epsilon` and `plot savings`: the best saving over many pairs (d, k)."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache, partial
from math import log10, nan
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bounds.formulas.closed_form import paper_lower_bound
from bounds.numerics.errors import InputError
from bounds.plot import scales, style
from bounds.plot.arguments import Numbers, OneOrMoreAnalyses, analyses_of, few, pairs_of
from bounds.plot.best_points import Contender, Series, contenders, credits
from bounds.plot.layout import Panel, Panels, plot_function
from bounds.savings import batches
from bounds.savings.built_in import ANALYSES, PAPERS
from bounds.savings.saving import Epsilon
from bounds.values import parameters
from bounds.values.exact import Number, choice
from bounds.values.rule import BEST, PAPER, Rule, is_word

_OF_THE_BEST_C = ("best", "eligibility", "theta")
"""The panels of the paper's analysis at the best c: its saving, its c and its theta."""


def panel_against_d(name: str, points: Series) -> Panel:
    """The panel of this name, with a line for each k."""
    results = [point.result for point in points]
    title, ylabel = {
        "eligibility": ("The best $c$ found", "eligibility $c$"),
        "theta": (r"The $\theta$ that goes with the best $c$", style.THETA_LABEL),
    }.get(name, (rf"The saving $\varepsilon$: {points[0].choice_of_c()}", None))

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

    return Panel(title, draw, notes=credits(points), annotate=None)


@plot_function
def epsilon(
    d: Numbers = parameters.EPSILON_D,
    k: Numbers = parameters.TABLE_K,
    *,
    analysis: OneOrMoreAnalyses = ("paper", "sharpened"),
    eligibility: Number | None = None,
    panel: str | None,
    jobs: int,
) -> Panels:
    """The best saving epsilon against d, with a line for each k and a panel named for each
    analysis. The panels "best", "eligibility" and "theta" show the paper's analysis at the best c.

    d, k, analysis: one or several of each.
    eligibility: c, "paper" or "best". By default several analyses have the best c of each.

    >>> len(bounds.plot.epsilon([3, 4], 2, panel="paper").axes)
    1
    """
    pairs, analyses = pairs_of(d, k), analyses_of(analysis)
    few((k for _, k in pairs), "values of k")
    series: Any = cache(lambda contender: contender.series(pairs, jobs))
    by_name = ANALYSES | {each.name.lower(): each for each in reversed(analyses)}
    best_c, shown = Contender(PAPERS, BEST), {}
    if panel is None:
        chosen = contenders(pairs, analyses, eligibility)
        for i, each in enumerate(chosen):
            shown[f"{each.analysis.name} {i}"] = each
            if each == best_c and len(chosen) in (3, 5):  # the best c fills the last row
                shown["eligibility"] = each
    elif (panel := choice(panel, "panel", [*by_name, *_OF_THE_BEST_C])) in by_name:
        shown[panel] = Contender(by_name[panel], eligibility)
    elif eligibility is None or is_word(eligibility, BEST):
        shown[panel] = best_c
    else:
        raise InputError(f"the panel {panel} searches for c, so leave the eligibility out")
    return {x: partial(lambda x: panel_against_d(x, series(shown[x])), x) for x in shown}


def savings_panel(
    compared: Sequence[Series], shown: Sequence[tuple[int, int]], c: Number = BEST, jobs: int = 1
) -> Panel:
    """The pairs that are `shown` stand side by side, in a group for each k."""
    exact_c = "0.415" if is_word(c, PAPER) else c  # the ideal tree's search needs one
    ideals = batches.ideals(shown, cutoffs=[2], digits=3, eligibility=exact_c, jobs=jobs)
    points = [point for series in compared for point in series]
    pairs = sorted((k, d) for d, k in shown)
    ks = sorted({k for k, _ in pairs})
    place = {(d, k): i + ks.index(k) for i, (k, d) in enumerate(pairs)}
    bounded = [x.result for x in points if x.analysis == PAPERS and x.result.searched]

    def line(axes: Axes, savings: Mapping[tuple[int, int], Decimal], **look: Any) -> None:
        y = [nan] * (max(place.values()) + 1)
        for pair, x in place.items():
            if 0 < savings.get(pair, 0) < 1:
                y[x] = -log10(-scales.log10(savings[pair]))
        axes.plot(y, markersize=2.8, linewidth=1, **look)

    def draw(axes: Axes) -> None:
        ideal = {(x.d, x.k): x.net.lower for x in ideals if x.net is not None}
        line(axes, ideal, label="ideal tree", color=style.GREY, marker="D", mfc="w", ls=":")
        for i, series in reversed(list(enumerate(compared))):
            savings = {(best.d, best.k): best.epsilon.lower for _, best in series}
            line(axes, savings, label=series[0].name(), **style.series(i))
        if floors := {(x.d, x.k): Decimal(float(paper_lower_bound(x.d, x.k))) for x in bounded}:
            line(axes, floors, label="closed-form bound", color="k", marker="x", ls="--")
        top = scales.doubly_logarithmic(axes, pairs)
        every = 1 if len(place) <= 24 else len(place) // 24 + 2
        named = [(d, k) for d, k in place if (d - pairs[0][1]) % every == 0]
        axes.set_xticks([place[pair] for pair in named], [str(d) for d, _ in named])
        for k in ks:
            xs = [x for pair, x in place.items() if pair[1] == k]
            name = f"$k = {k}$" if len(ks) <= 6 or k == ks[0] else str(k)
            axes.text((xs[0] + xs[-1]) / 2, top, name, ha="center", va="top", **style.SMALL)
        axes.set_xlim(-0.8, max(place.values()) + 0.8)
        axes.grid(visible=True, axis="y")
        axes.set(xlabel="$d$", ylabel=r"saving $\varepsilon$ (doubly logarithmic)")

    notes = [*credits(points), style.IDEAL_TREE]
    if bounded:
        notes.append("closed form: this project's bound for all $d$ and $k$")
    return Panel("What impatience saves", draw, notes=notes, annotate=None, height=190)


@plot_function
def savings(
    d: Numbers = parameters.SAVINGS_D,
    k: Numbers = parameters.SAVINGS_K,
    *,
    analysis: OneOrMoreAnalyses = tuple(ANALYSES),
    eligibility: Number | None = None,
    jobs: int,
) -> Panels:
    """For each pair, epsilon by every analysis, under the best saving found on the ideal tree.

    d, k, analysis: one or several of each.
    eligibility: one c for all; by default each has its best. For "paper", the ideal tree has 0.415.

    >>> len(bounds.plot.savings(3, 2).axes[0].lines)
    7
    """
    pairs, c = pairs_of(d, k), BEST if eligibility is None else eligibility
    chosen = contenders(pairs, analyses_of(analysis), c)
    compared = (each.series(pairs, jobs) for each in chosen)
    return {"savings": lambda: savings_panel(list(compared), pairs, c, jobs)}
