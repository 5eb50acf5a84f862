"""`plot convergence`: the error S_h - S of Lemma 15 against the height h."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from bounds.formulas import cuts
from bounds.formulas.cost import f
from bounds.heuristics import doubles
from bounds.heuristics.doubles import Array
from bounds.inputs import defaults, parameters
from bounds.inputs.exact import Number, job_count
from bounds.plot import scales, style
from bounds.plot.arguments import Numbers, deliver, few, only_panel, pairs_of
from bounds.plot.labelling import at_right_ends
from bounds.plot.sheet import Panel, Sheet
from bounds.runtime.parallel import run_all


def rough_errors(d: int, k: int, height: int) -> dict[int, float]:
    """S_h - S in doubles, for each odd h up to the height, by the trapezoidal rule."""
    L, a = cuts.branching(d, k), doubles.coefficients(d)
    # R_h differs most from R near p = 1 - 1/L, so the points crowd there from both sides.
    gaps, edge = np.linspace(0, 1, 1500) ** 3, float(cuts.critical(L))
    p = np.union1d(edge * (1 - gaps), np.minimum(edge + (1 - edge) * gaps, 1))

    def cost(R: Array) -> float:
        return float(np.trapezoid(f(cuts.Q_of_R(R, k), a), p))

    limit, R, errors = cost(doubles.R(d, k, p)), p, {}
    for h in range(1, height + 1, 2):
        errors[h], R = cost(R) - limit, cuts.step(p, R, L)
    return errors


def draw_convergence(errors: Mapping[tuple[int, int], Mapping[int, float]], axes: Axes) -> None:
    top = max(max(line) for line in errors.values())
    named = [h for h in (1, 3, 5, 11, 21, 41, 101, 201) if h <= top]
    for i, ((d, k), line) in enumerate(errors.items()):
        look = {"markevery": [h // 2 for h in named], "markersize": 3, **style.series(i)}
        axes.loglog(list(line), list(line.values()), label=f"$({d},{k})$", **look)
    axes.set_xticks(named)
    axes.xaxis.set_major_formatter(ScalarFormatter())
    scales.logarithmic(axes)
    axes.grid(visible=True)
    axes.set(xlabel="height $h$", ylabel="$S_h - S$")


def convergence_sheet(pairs: Sequence[tuple[int, int]], height: int, jobs: int = 1) -> Sheet:
    found = run_all(rough_errors, [(d, k, height) for d, k in pairs], jobs)
    draw = partial(draw_convergence, dict(zip(pairs, found, strict=True)))
    title, about = "What a finite tree height costs", "for each pair $(d,k)$"
    return {"convergence": Panel(title, draw, about, annotate=at_right_ends, height=150, right=3)}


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
    """The error S_h - S of Lemma 15 against the height h.

    d, k: one or several of each. height: the greatest, an odd number.
    panel: "convergence", the only one.
    ax, title: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.convergence(3, [2, 3], height=5).axes[0].lines)
    2
    """
    pairs, top = few(pairs_of(d, k), "pairs"), parameters.tree_height(1, height, None) or 1
    only_panel(ax, panel, "convergence")
    return deliver(convergence_sheet(pairs, top, job_count(jobs)), ax, title=title)
