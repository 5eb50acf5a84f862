"""The panels over many pairs: epsilon, and the convergence of S_h."""

from collections.abc import Mapping, Sequence
from math import log10

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter, ScalarFormatter

from bounds.analysis.epsilon.analyses import ANALYSES
from bounds.analysis.epsilon.saving import Epsilon
from bounds.analysis.ideal_tree import Ideal
from bounds.plot import style
from bounds.plot.style import GREY, legend_below, series
from bounds.results.enclosure import Enclosure

Pair = tuple[int, int]

_POWERS = (1, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000, 2000)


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
