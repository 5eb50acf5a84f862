"""`plot cut` and `plot convergence`: the cut probabilities, and the cost of a finite height."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from bounds.csp.algorithm import THETA
from bounds.formulas.cost import f
from bounds.formulas.cuts import Q_of_R, branching, critical, step
from bounds.formulas.impatient import lift
from bounds.heuristics import doubles
from bounds.inputs import defaults, parameters
from bounds.inputs.exact import Number, job_count, unit
from bounds.inputs.rule import Rule, eligibility_of
from bounds.numerics.precision import ball, working
from bounds.plot import scales
from bounds.plot.arguments import Numbers, approach, evenly, few, pairs_of
from bounds.plot.labelling import at_right_ends
from bounds.plot.layout import Panel, Sheet, deliver
from bounds.plot.style import BLUE, GREEN, GREY, RED, equations, series
from bounds.quantities.cut import R_ball
from bounds.results.enclosure import Enclosure
from bounds.runtime.parallel import run_all


def _draw_probabilities(d: int, k: int, rule: Rule | None, axes: Axes) -> None:
    """Without a rule there is no W."""
    edge = float(critical(branching(d, k)))
    p = np.union1d(np.linspace(0, 1, 1001), [edge, float(rule.theta if rule else 0)])
    axes.plot(p, doubles.R(d, k, p), color=BLUE, label="$R$")
    axes.plot(p, doubles.Q(d, k, p), "-.", color=GREEN, label="$Q = R^{k-1}$")
    if rule:
        W = doubles.W(d, k, p, float(rule.theta), eligibility=rule.eligibility)
        axes.plot(p, W, "--", color=RED, label="$W$")
    axes.axvline(edge, linestyle=":", color=GREY, label="$p = 1 - 1/L$")
    axes.set(xlabel="$p$", ylabel="probability")


def _draw_lift(d: int, k: int, rule: Rule, axes: Axes) -> None:
    """W - R, which may be too small for a double."""
    L = branching(d, k)
    ps = sorted({*evenly((Fraction(0), rule.theta), 300), *approach(rule.theta, L)})
    with working(96):
        balls = (lift(ball(p), R_ball(p, L), ball(rule.theta), rule.c, d, k) for p in ps)
        values = [Enclosure.of(x, 3).lower for x in balls]
    power = scales.unit_for(values)
    axes.axhline(0, color="k", linewidth=0.7)
    axes.plot([*map(float, ps)], [scales.in_units(x, power) for x in values], color=RED)
    axes.yaxis.set_major_formatter(scales.UnitTicks(power))
    axes.set(xlabel="$p$", ylabel=f"$W - R$, in units of $10^{{{power}}}$")


def cut_sheet(d: int, k: int, rule: Rule | None) -> Sheet:
    about = equations(d=d, k=k)
    if rule:
        about = equations(d=d, k=k, theta=rule.theta, c=rule.eligibility)
    draw = partial(_draw_probabilities, d, k, rule)
    sheet = {"probabilities": lambda: Panel("Cut probabilities", draw, about)}
    if rule:
        title = r"What impatience adds, for $p \leq \theta$"
        sheet["lift"] = lambda: Panel(title, partial(_draw_lift, d, k, rule), about)
    return sheet


def cut(
    d: Number = 3,
    k: Number = 3,
    ax: Axes | None = None,
    *,
    theta: Number | None = None,
    eligibility: Number | None = None,
    panel: str | None = None,
    title: bool = True,
    plain: bool = False,
) -> Figure:
    """The cut probabilities R, Q and W against p.

    d, k: the colours and the clause width.
    theta, eligibility: for W, which needs d >= 3. By default 1/2 and the paper's c.
    panel: "probabilities", or "lift" for W - R.
    ax, title, plain: see `bounds.plot`.

    >>> len(bounds.plot.cut(3, 3, theta=0.3).axes)
    2
    """
    (d, k), rule = parameters.pair(d, k), None
    if d >= 3 or theta is not None or eligibility is not None:
        parameters.need_three_colours(d)
        rule = Rule(THETA if theta is None else unit(theta, "theta"), eligibility_of(eligibility))
    return deliver(cut_sheet(d, k, rule), ax, panel, title=title, plain=plain)


def rough_errors(d: int, k: int, height: int) -> dict[int, float]:
    """S_h - S in doubles, for each odd h up to the height, by the trapezoidal rule."""
    L, a = branching(d, k), doubles.coefficients(d)
    # R_h differs most from R near p = 1 - 1/L, so the points crowd there from both sides.
    gaps, edge = np.linspace(0, 1, 1500) ** 3, float(critical(L))
    p = np.union1d(edge * (1 - gaps), np.minimum(edge + (1 - edge) * gaps, 1))

    def cost(R: doubles.Array) -> float:
        return float(np.trapezoid(f(Q_of_R(R, k), a), p))

    limit, R, errors = cost(doubles.R(d, k, p)), p, {}
    for h in range(1, height + 1, 2):
        errors[h], R = cost(R) - limit, step(p, R, L)
    return errors


def convergence_panel(pairs: Sequence[tuple[int, int]], height: int, jobs: int = 1) -> Panel:
    errors = run_all(rough_errors, [(d, k, height) for d, k in pairs], jobs)
    named = [h for h in (1, 3, 5, 11, 21, 41, 101, 201) if h <= height]

    def draw(axes: Axes) -> None:
        for i, ((d, k), line) in enumerate(zip(pairs, errors, strict=True)):
            look = {"markevery": [h // 2 for h in named], "markersize": 3, **series(i)}
            axes.loglog(list(line), list(line.values()), label=f"$({d},{k})$", **look)
        axes.set_xticks(named)
        axes.xaxis.set_major_formatter(ScalarFormatter())
        scales.logarithmic(axes)
        axes.grid(visible=True)
        axes.set(xlabel="height $h$", ylabel="$S_h - S$")

    title, about = "What a finite tree height costs", "for each pair $(d,k)$"
    return Panel(title, draw, about, annotate=at_right_ends, height=150)


def convergence(
    d: Numbers = defaults.CONVERGENCE_D,
    k: Numbers = defaults.CONVERGENCE_K,
    ax: Axes | None = None,
    *,
    height: Number = defaults.HEIGHT,
    panel: str | None = None,
    title: bool = True,
    plain: bool = False,
    jobs: Number = 1,
) -> Figure:
    """The error S_h - S of Lemma 15 against the height h.

    d, k: one or several of each. height: the greatest, an odd number.
    panel: "convergence", the only one.
    ax, title, plain: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.convergence(3, [2, 3], height=5).axes[0].lines)
    2
    """
    pairs, top = few(pairs_of(d, k), "pairs"), parameters.tree_height(1, height, None) or 1
    sheet = {"convergence": partial(convergence_panel, pairs, top, job_count(jobs))}
    return deliver(sheet, ax, panel, title=title, plain=plain)
