"""`plot ideal`: the exponent on the ideal tree against theta."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.analysis import ideal_tree
from bounds.analysis.ideal_tree import Ideal, cutoff_of, depth_of
from bounds.formulas.cuts import branching, critical
from bounds.heuristics import doubles
from bounds.heuristics.doubles import Array
from bounds.inputs import defaults, parameters
from bounds.inputs.exact import Number, listed
from bounds.inputs.rule import BEST, Rule, eligibility_of, is_word
from bounds.plot import scales, style
from bounds.plot.arguments import ALL_THETAS, Numbers, Range, Span, approach, evenly, few, span_of
from bounds.plot.labelling import beside_curves, in_a_legend
from bounds.plot.layout import Panel, deliver
from bounds.plot.style import IDEAL_TREE, THETA_LABEL, c_equals, equations, tex
from bounds.quantities import ppsz
from bounds.runtime.parallel import run_all


def _curve(d: int, k: int, rule: Rule, depth: int | None, span: Span) -> tuple[Array, Array]:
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
    curves = run_all(_curve, [(d, k, *each, span or ALL_THETAS) for each in settings])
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
        axes.set(xlabel=THETA_LABEL, ylabel="exponent on the ideal tree")

    (rule, depth), title = settings[0], "Impatience on the ideal tree"
    if len(cutoffs) == 1:
        title += f", with cut-off {rule.cutoff}"
    elif len(depths) == 1:
        title += ", at full depth" if depth is None else f", at depth {depth}"
    c = "each at the best $c$ found" if optima else c_equals(rule.eligibility)
    about = rf"{equations(d=d, k=k)}, $S \approx {ppsz.S(d, k, digits=7)}$, {c}"
    annotate = beside_curves if optima else in_a_legend
    return Panel(title, draw, about, [IDEAL_TREE], annotate, height=150)


def best_ideal_panel(optima: Sequence[Ideal], span: Span | None = None) -> Panel:
    """A curve through each of these best points of one pair."""
    settings = [
        (Rule(x.theta or ALL_THETAS[0], x.eligibility, x.cutoff or 2), x.depth) for x in optima
    ]
    return ideal_panel(optima[0].d, optima[0].k, settings, span, optima)


def ideal(
    d: Number = defaults.IDEAL_PAIR[0],
    k: Number = defaults.IDEAL_PAIR[1],
    ax: Axes | None = None,
    *,
    cutoff: Numbers | None = None,
    depth: Numbers = defaults.DEPTHS,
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
    panel: "ideal", the only one.
    ax, title, plain: see `bounds.plot`.

    >>> len(bounds.plot.ideal(3, 2, depth=[1, "full"]).axes[0].get_legend().get_texts())
    2
    """
    (d, k), span = parameters.impatient_pair(d, k), span_of(theta)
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
