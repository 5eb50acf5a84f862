"""The figures over many pairs: epsilon, and the convergence of S_h."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, ScalarFormatter

from bounds.analysis import ppsz
from bounds.analysis.saving import Epsilon
from bounds.numerics.exact import Number
from bounds.output.figures import style
from bounds.output.figures.style import series, styled
from bounds.runtime.parallel import run_all


@styled()
def epsilon_figure(results: Sequence[Epsilon]) -> Figure:
    figure = Figure(figsize=(9.6, 4.2))
    figure.suptitle(r"The certified saving $\varepsilon$ at the best $\theta$")
    titles = {"paper": "(a) the paper's analysis", "sharpened": f"(b) {style.SHARPENED}"}
    for axes, (analysis, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
        for i, k in enumerate(sorted({result.k for result in results})):
            line = sorted(
                (r.d, style.log10(r.epsilon)) for r in results if (r.k, r.analysis) == (k, analysis)
            )
            axes.plot(*zip(*line, strict=True), label=f"$k = {k}$", **series(i))
        axes.set(xlabel="$d$", ylabel=r"$\varepsilon$")
        axes.set_title(title)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        style.powers_of_ten(axes)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=7)
    return figure


def _error(asked: ppsz.Request) -> float:
    return float(ppsz.evaluate(asked)["error"])


@styled()
def convergence_figure(pairs: Sequence[tuple[int, int]], height: Number, jobs: int) -> Figure:
    top = ppsz.request(*pairs[0], 3, height=height).height or 1
    heights = range(1, top + 1, 2)
    tasks = [(ppsz.request(d, k, 3, height=h),) for d, k in pairs for h in heights]
    errors = iter(run_all(_error, tasks, jobs))
    figure = Figure(figsize=(7.2, 4.2))
    figure.suptitle("What a finite tree height costs")
    axes = figure.add_subplot(xlabel="height $h$", ylabel="$S_h - S$")
    for i, (d, k) in enumerate(pairs):
        axes.loglog(
            heights, [next(errors) for _ in heights], label=f"$d = {d}$, $k = {k}$", **series(i)
        )
    axes.set_xticks([h for h in (1, 3, 5, 11, 21, 41, 101, 201) if h <= top])
    axes.xaxis.set_major_formatter(ScalarFormatter())
    axes.xaxis.set_minor_formatter(NullFormatter())
    figure.legend(loc="outside right center")
    return figure
