"""`plot ideal`: the exponent on the ideal tree against theta."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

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
from bounds.plot.arguments import Numbers, Range, deliver, few, only_panel, span_of
from bounds.plot.grids import ALL_THETAS, Span, approach, evenly
from bounds.plot.labelling import beside_curves, in_a_corner
from bounds.plot.lettering import IDEAL_TREE, THETA_LABEL, c_equals, equations, tex
from bounds.plot.sheet import Panel, Sheet
from bounds.quantities import ppsz
from bounds.runtime.parallel import run_all


class IdealCurve(NamedTuple):
    """net over theta for a rule's cut-off and eligibility. A depth of None is the full one."""

    rule: Rule
    depth: int | None
    theta: Array
    net: Array


def ideal_curve(d: int, k: int, rule: Rule, depth: int | None, span: Span) -> IdealCurve:
    L = branching(d, k)
    steep = (x for x in (rule.theta, *approach(critical(L), L)) if span[0] <= x <= span[1])
    thetas = sorted({*evenly(span, 60), *steep})
    net = [doubles.ideal_net(d, k, replace(rule, theta=x), depth) for x in thetas]
    return IdealCurve(rule, depth, np.array(thetas, dtype=float), np.array(net))


def draw_ideal(
    curves: Sequence[IdealCurve], optima: Sequence[Ideal], axes: Axes, *, whole: bool
) -> None:
    """A colour for each cut-off, and dashes for each depth. The deepest is the solid line."""
    cutoffs = list(dict.fromkeys(curve.rule.cutoff for curve in curves))
    depths = sorted({curve.depth for curve in curves}, key=lambda t: -np.inf if t is None else -t)
    for i, (rule, depth, theta, net) in enumerate(curves):
        names = [f"cut-off {rule.cutoff}", "full depth" if depth is None else f"depth {depth}"]
        if len(curves) > 1 and 1 in (len(cutoffs), len(depths)):  # the title names the other
            names = [names[len(cutoffs) == 1]]
        label = ", ".join(names)
        colour = style.series(cutoffs.index(rule.cutoff))["color"]
        dashes = style.dashes(depths.index(depth) if len(depths) > 1 else i)
        marked = []
        if optima and (best := optima[i]).net is not None:
            label += f", {c_equals(rule.eligibility)}:\nsaves ${tex(best.net)}$"
            marked = np.flatnonzero(theta == float(rule.theta)).tolist()
        look: dict[str, Any] = {"marker": "o", "markevery": marked} if marked else {}
        axes.plot(theta, -net, color=colour, linestyle=dashes, label=label, **look)
    axes.axhline(0, color="k", linewidth=0.7)
    if (dip := max(curve.net.max() for curve in curves)) > 0 and not whole:
        axes.set_ylim(-(1.4 if optima else 1.15) * dip, 0.4 * dip)
    scales.around_S(axes, 0)
    axes.set(xlabel=THETA_LABEL, ylabel="exponent on the ideal tree")


def ideal_sheet(
    d: int,
    k: int,
    settings: Sequence[tuple[Rule, int | None]],
    span: Span | None = None,
    optima: Sequence[Ideal] = (),
) -> Sheet:
    """A curve for each rule and depth. `optima` are their best points, if c was searched."""
    curves = run_all(ideal_curve, [(d, k, *each, span or ALL_THETAS) for each in settings])
    rule, depth = settings[0]
    title = "Impatience on the ideal tree"
    if len({each.cutoff for each, _ in settings}) == 1:
        title += f", with cut-off {rule.cutoff}"
    elif len({each for _, each in settings}) == 1:
        title += ", at full depth" if depth is None else f", at depth {depth}"
    c = "each at the best $c$ found" if optima else c_equals(rule.eligibility)
    about = rf"{equations(d=d, k=k)}, $S \approx {ppsz.S(d, k, digits=7)}$, {c}"
    draw = partial(draw_ideal, curves, optima, whole=span is not None)
    annotate = beside_curves if optima else in_a_corner
    return {"ideal": Panel(title, draw, about, [IDEAL_TREE], annotate, height=150)}


def best_ideal_sheet(optima: Sequence[Ideal], span: Span | None = None) -> Sheet:
    """A curve through each of these best points of one pair."""
    settings = [
        (Rule(x.theta or ALL_THETAS[0], x.eligibility, x.cutoff or 2), x.depth) for x in optima
    ]
    return ideal_sheet(optima[0].d, optima[0].k, settings, span, optima)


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
) -> Figure:
    """The exponent on the ideal tree against theta: a heuristic estimate, not a worst-case bound.

    d, k: the colours and the clause width.
    cutoff: one or several; by default 2 and, if d allows it, 3.
    depth: one or several, each a number or "full".
    eligibility: any c in [0, 1], or "best" to give each curve its own; by default the paper's.
    theta: the range, as (low, high) or "low..high".
    panel: "ideal", the only one.
    ax, title: see `bounds.plot`.

    >>> len(bounds.plot.ideal(3, 2, depth=[1, "full"]).axes[0].get_legend().get_texts())
    2
    """
    (d, k), span = parameters.impatient_pair(d, k), span_of(theta)
    only_panel(ax, panel, "ideal")
    given = range(2, min(d, 4)) if cutoff is None else listed(cutoff, "cutoff")
    cutoffs = few((cutoff_of(m, d) for m in given), "cut-offs")
    depths = few(map(depth_of, listed(depth, "depth")), "depths")
    chosen = few(((m, level) for m in cutoffs for level in depths), "curves")
    if is_word(eligibility, BEST):
        searches = [partial(ideal_tree.ideal, d, k, cutoff=m, depth=t, digits=3) for m, t in chosen]
        sheet = best_ideal_sheet([search()[0] for search in searches], span)
    else:
        c = eligibility_of(eligibility)
        sheet = ideal_sheet(d, k, [(Rule(eligibility=c, cutoff=m), t) for m, t in chosen], span)
    return deliver(sheet, ax, title=title)
