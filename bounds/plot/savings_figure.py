"""`plot savings`."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import log10

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.analysis import tables
from bounds.analysis.epsilon.analyses import ANALYSES
from bounds.analysis.epsilon.saving import Epsilon
from bounds.analysis.ideal_tree import Ideal
from bounds.inputs.exact import Number, choice, job_count
from bounds.inputs.rule import eligibility_of
from bounds.output import defaults
from bounds.plot import style
from bounds.plot.arguments import Numbers, deliver, first_on, pairs_of
from bounds.plot.sheet import Sheet, subject
from bounds.plot.style import GREY, legend_below, series

_POWERS = (1, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000, 2000)


def draw_savings(results: Sequence[Epsilon], ceilings: Sequence[Ideal], axes: Axes) -> None:
    """Each analysis under the ideal tree. The axis is logarithmic in the power of ten."""
    pairs = sorted({(result.k, result.d) for result in results})
    ks = sorted({k for k, _ in pairs})
    place = {(d, k): i + ks.index(k) for i, (k, d) in enumerate(pairs)}
    lines = {"the ideal tree: no bound on a running time": {(r.d, r.k): r.net for r in ceilings}}
    for analysis in reversed(dict.fromkeys(result.analysis for result in results)):
        chosen = {(r.d, r.k): r.epsilon for r in results if r.analysis == analysis}
        lines[ANALYSES[analysis].label] = dict(chosen)
    for i, (label, values) in enumerate(lines.items()):
        look = series(len(lines) - 1 - i)
        look |= {"color": GREY, "markerfacecolor": "w", "linestyle": ":"} if i == 0 else {}
        for k in ks:
            points = [
                (place[pair], -log10(-style.log10(value.lower)))
                for pair, value in sorted(values.items())
                if pair[1] == k and value is not None
            ]
            axes.plot(*zip(*points, strict=True), label=label if k == ks[0] else None, **look)
    style.Y_DATA[axes] = f"doubly logarithmic, for the pairs {pairs}"
    low, high = axes.get_ylim()
    powers = [power for power in _POWERS if low <= -log10(power) <= high]
    axes.set_yticks([-log10(power) for power in powers], [f"$10^{{-{n}}}$" for n in powers])
    named = [pair for pair in place if len(place) <= 24 or (pair[0] - pairs[0][1]) % 3 == 0]
    axes.set_xticks([place[pair] for pair in named], [str(d) for d, _ in named])
    groups = axes.secondary_xaxis("top")
    middles = [(min(x) + max(x)) / 2 for x in ([place[p] for p in place if p[1] == k] for k in ks)]
    groups.set_xticks(middles, [f"$k = {k}$" for k in ks])
    groups.tick_params(length=0, pad=1)
    groups.spines["top"].set_visible(False)
    axes.grid(visible=False, axis="x")
    axes.set(xlabel="$d$", ylabel=r"saving $\varepsilon$ (doubly logarithmic)")
    axes.set_title("What impatience saves")
    legend_below(axes, 1)


def savings_sheet(
    optima: Sequence[Epsilon], ceilings: Sequence[Ideal], eligibility: Fraction | None = None
) -> Sheet:
    panel = partial(draw_savings, optima, ceilings)
    return Sheet(subject(c=eligibility), {"savings": panel}, height=2.8)


def savings(
    d: Numbers = defaults.SAVINGS_D,
    k: Numbers = defaults.SAVINGS_K,
    ax: Axes | None = None,
    *,
    eligibility: Number | None = None,
    panel: str | None = None,
    title: bool = True,
    jobs: Number = 1,
) -> Figure:
    """For each pair, epsilon by every analysis, under the best saving found on the ideal tree.

    d, k: one or several of each. eligibility: one c for all; by default each has its own.
    panel: "savings", the only one.
    ax, title: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.savings(3, 2).axes[0].lines)
    4
    """
    pairs, jobs = pairs_of(d, k), job_count(jobs)
    choice(first_on(ax, panel, "savings") or "savings", "panel", ["savings"])
    optima = tables.optima(pairs, list(ANALYSES), digits=3, eligibility=eligibility, jobs=jobs)
    ceilings = tables.ideals(pairs, cutoffs=[2], digits=3, eligibility=eligibility, jobs=jobs)
    return deliver(savings_sheet(optima, ceilings, eligibility_of(eligibility)), ax, title=title)
