"""`plot epsilon`."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bounds.analysis import tables
from bounds.analysis.epsilon.analyses import ANALYSES
from bounds.analysis.epsilon.saving import Epsilon
from bounds.inputs.exact import Number, choice, job_count
from bounds.inputs.rule import eligibility_of
from bounds.output import defaults
from bounds.plot import style
from bounds.plot.arguments import Numbers, deliver, few, first_on, names_of, pairs_of
from bounds.plot.sheet import Sheet, subject
from bounds.plot.style import legend_below, series


def draw_epsilon(results: Sequence[Epsilon], axes: Axes) -> None:
    """The results of one analysis."""
    for i, k in enumerate(sorted({result.k for result in results})):
        line = sorted((r.d, style.log10(r.epsilon.lower)) for r in results if r.k == k)
        axes.plot(*zip(*line, strict=True), label=f"$k = {k}$", **series(i))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    style.powers_of_ten(axes)
    analysis = ANALYSES[results[0].analysis]
    axes.set(xlabel="$d$", ylabel=r"$\varepsilon$", title=f"Analysis: {analysis.name}")
    legend_below(axes, 3, title=analysis.label)


def epsilon_sheet(optima: Sequence[Epsilon], eligibility: Fraction | None = None) -> Sheet:
    analyses = dict.fromkeys(best.analysis for best in optima)
    panels = {
        name: partial(draw_epsilon, [best for best in optima if best.analysis == name])
        for name in analyses
    }
    about = r"The certified saving $\varepsilon$ at the best $\theta$"
    return Sheet(", ".join(filter(None, (about, subject(c=eligibility)))), panels)


def epsilon(
    d: Numbers = defaults.EPSILON_D,
    k: Numbers = defaults.TABLE_K,
    ax: Axes | None = None,
    *,
    analysis: str | Iterable[str] = ("paper", "sharpened"),
    eligibility: Number | None = None,
    panel: str | None = None,
    title: bool = True,
    jobs: Number = 1,
) -> Figure:
    """The best saving epsilon against d, with a line for each k and a panel for each analysis.

    d, k, analysis: one or several of each. eligibility: c, as in `bounds.epsilon`.
    panel: the name of one analysis.
    ax, title: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.epsilon([3, 4], 2, panel="paper").axes)
    1
    """
    pairs, names = pairs_of(d, k), names_of(analysis)
    few((k for _, k in pairs), "values of k")
    if (panel := first_on(ax, panel, names[0])) is not None:
        names = [choice(panel, "panel", ANALYSES)]
    optima = tables.optima(pairs, names, digits=3, eligibility=eligibility, jobs=job_count(jobs))
    return deliver(epsilon_sheet(optima, eligibility_of(eligibility)), ax, title=title)
