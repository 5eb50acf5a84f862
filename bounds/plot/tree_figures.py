"""`plot cut`, `convergence` and `ideal`: what the critical clause trees give."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from bounds.csp.algorithm import THETA
from bounds.formulas.cost import f
from bounds.formulas.cuts import Q_of_R, branching, critical, step
from bounds.formulas.impatient import lift
from bounds.numerics.parallel import run_all
from bounds.numerics.precision import ball, working
from bounds.plot import arguments, scales, style
from bounds.plot.arguments import ALL_THETAS, Numbers, Range, Span, approach, evenly, few
from bounds.plot.labelling import at_right_ends
from bounds.plot.layout import Panel, PanelGrid, deliver
from bounds.plot.style import BLUE, GREEN, GREY, RED, c_equals, equations, tex
from bounds.quantities import doubles, ppsz
from bounds.quantities.cut import R_ball
from bounds.quantities.doubles import Array
from bounds.savings import ideal_tree
from bounds.savings.ideal_tree import Ideal, cutoff_of, depth_of
from bounds.values import parameters
from bounds.values.enclosure import Enclosure
from bounds.values.exact import Number, job_count, listed, unit
from bounds.values.rule import BEST, Rule, eligibility_of, is_word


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


def cut_sheet(d: int, k: int, rule: Rule | None) -> PanelGrid:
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
            look = {"markevery": [h // 2 for h in named], "markersize": 3, **style.series(i)}
            axes.loglog(list(line), list(line.values()), label=f"$({d},{k})$", **look)
        axes.set_xticks(named)
        axes.xaxis.set_major_formatter(ScalarFormatter())
        scales.logarithmic(axes)
        axes.grid(visible=True)
        axes.set(xlabel="height $h$", ylabel="$S_h - S$")

    title, about = "What a finite tree height costs", "for each pair $(d,k)$"
    return Panel(title, draw, about, annotate=at_right_ends, height=150)


def convergence(
    d: Numbers = parameters.CONVERGENCE_D,
    k: Numbers = parameters.CONVERGENCE_K,
    ax: Axes | None = None,
    *,
    height: Number = parameters.HEIGHT,
    panel: str | None = None,
    title: bool = True,
    plain: bool = False,
    jobs: Number = 1,
) -> Figure:
    """The error S_h - S of Lemma 15 against the height h.

    d, k: one or several of each. height: the greatest, an odd number.
    ax, panel, title, plain: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.convergence(3, [2, 3], height=5).axes[0].lines)
    2
    """
    pairs, top = (
        few(arguments.pairs_of(d, k), "pairs"),
        parameters.tree_height(1, height, None) or 1,
    )
    sheet = {"convergence": partial(convergence_panel, pairs, top, job_count(jobs))}
    return deliver(sheet, ax, panel, title=title, plain=plain)


def _ideal_curve(d: int, k: int, rule: Rule, depth: int | None, span: Span) -> tuple[Array, Array]:
    """Thetas, and net at each for a rule's cut-off and eligibility. No depth means the full one."""
    L = branching(d, k)
    steep = (x for x in (rule.theta, *approach(critical(L), L)) if span[0] <= x <= span[1])
    thetas = sorted({*evenly(span, 60), *steep})
    net = [doubles.ideal_net(d, k, replace(rule, theta=x), depth) for x in thetas]
    return np.array(thetas, dtype=float), np.array(net)


def ideal_panel(
    d: int,
    k: int,
    settings: Sequence[tuple[Rule, int | None]],
    span: Span | None = None,
    optima: Sequence[Ideal] = (),
) -> Panel:
    """A curve for each rule and depth. `optima` are their best points, if c was searched."""
    curves = run_all(_ideal_curve, [(d, k, *each, span or ALL_THETAS) for each in settings])
    cutoffs = list(dict.fromkeys(rule.cutoff for rule, _ in settings))
    depths = sorted({depth for _, depth in settings}, key=lambda t: -np.inf if t is None else -t)

    def draw(axes: Axes) -> None:
        """A colour for each cut-off, and dashes for each depth. The deepest is the solid line."""
        for i, ((rule, depth), (theta, net)) in enumerate(zip(settings, curves, strict=True)):
            names = [f"cut-off {rule.cutoff}", "full depth" if depth is None else f"depth {depth}"]
            if len(curves) > 1 and 1 in (len(cutoffs), len(depths)):  # the title names the other
                names = [names[len(cutoffs) == 1]]
            label = ", ".join(names)
            colour = style.series(cutoffs.index(rule.cutoff))["color"]
            dashes = style.dashes(depths.index(depth) if len(depths) > 1 else i)
            marked = []
            if optima and (best := optima[i]).net is not None:
                label += f", {c_equals(rule.eligibility)}:\nsaving ${tex(best.net)}$"
                marked = np.flatnonzero(theta == float(rule.theta)).tolist()
            look: dict[str, Any] = {"marker": "o", "markevery": marked} if marked else {}
            axes.plot(theta, -net, color=colour, linestyle=dashes, label=label, **look)
        axes.axhline(0, color="k", linewidth=0.7)
        if (dip := max(net.max() for _, net in curves)) > 0 and not span:
            axes.set_ylim(-(1.4 if optima else 1.15) * dip, 0.4 * dip)
        scales.around_S(axes, 0)
        axes.set(xlabel=style.THETA_LABEL, ylabel="exponent on the ideal tree")

    (rule, depth), title = settings[0], "Impatience on the ideal tree"
    if len(cutoffs) == 1:
        title += f", with cut-off {rule.cutoff}"
    elif len(depths) == 1:
        title += ", at full depth" if depth is None else f", at depth {depth}"
    c = "each at the best $c$ found" if optima else c_equals(rule.eligibility)
    about = rf"{equations(d=d, k=k)}, $S \approx {ppsz.S(d, k, digits=7)}$, {c}"
    return Panel(title, draw, about, [style.IDEAL_TREE], height=150)


def best_ideal_panel(optima: Sequence[Ideal], span: Span | None = None) -> Panel:
    """A curve through each of these best points of one pair."""
    settings = [
        (Rule(x.theta or ALL_THETAS[0], x.eligibility, x.cutoff or 2), x.depth) for x in optima
    ]
    return ideal_panel(optima[0].d, optima[0].k, settings, span, optima)


def ideal(
    d: Number = parameters.IDEAL_PAIR[0],
    k: Number = parameters.IDEAL_PAIR[1],
    ax: Axes | None = None,
    *,
    cutoff: Numbers | None = None,
    depth: Numbers = parameters.DEPTHS,
    eligibility: Number | None = None,
    theta: Range = None,
    panel: str | None = None,
    title: bool = True,
    plain: bool = False,
) -> Figure:
    """The exponent on the ideal tree against theta: a heuristic estimate, not a worst-case bound.

    d, k: the colours and the clause width.
    cutoff: one or several; by default 2 and, if d allows it, 3.
    depth: one or several, each a number or "full".
    eligibility: any c in [0, 1], or "best" to give each curve its own; by default the paper's.
    theta: the range, as (low, high) or "low..high".
    ax, panel, title, plain: see `bounds.plot`.

    >>> bounds.plot.ideal(3, 2, depth=[1, "full"]).axes[0].get_legend_handles_labels()[1]
    ['depth 1', 'full depth']
    """
    (d, k), span = parameters.impatient_pair(d, k), arguments.span_of(theta)
    given = range(2, min(d, 4)) if cutoff is None else listed(cutoff, "cutoff")
    cutoffs = few((cutoff_of(m, d) for m in given), "cut-offs")
    depths = few(map(depth_of, listed(depth, "depth")), "depths")
    chosen = few(((m, level) for m in cutoffs for level in depths), "curves")

    def compute() -> Panel:
        if is_word(eligibility, BEST):
            optima = [ideal_tree.ideal(d, k, cutoff=m, depth=t, digits=3)[0] for m, t in chosen]
            return best_ideal_panel(optima, span)
        c = eligibility_of(eligibility)
        return ideal_panel(d, k, [(Rule(eligibility=c, cutoff=m), t) for m, t in chosen], span)

    return deliver({"ideal": compute}, ax, panel, title=title, plain=plain)
