"""`plot ideal`."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.analysis import ppsz
from bounds.analysis.ideal_tree import cutoff_of, depth_of
from bounds.heuristics import doubles
from bounds.heuristics.doubles import Array
from bounds.inputs import parameters
from bounds.inputs.exact import Number, choice, listed
from bounds.inputs.rule import Rule, eligibility_of
from bounds.output import defaults
from bounds.plot import style
from bounds.plot.arguments import (
    Numbers,
    Range,
    Span,
    deliver,
    few,
    first_on,
    span_of,
)
from bounds.plot.grids import evenly
from bounds.plot.sheet import Sheet, subject
from bounds.results.enclosure import Enclosure
from bounds.runtime.parallel import run_all


class IdealCurves(NamedTuple):
    """net on the ideal tree over theta, by cut-off and depth. A depth of None is the full one."""

    S: Enclosure
    theta: Array
    net: dict[tuple[int, int | None], Array]


def on_the_ideal_tree(
    d: int, k: int, *, rules: Sequence[Rule], depths: Sequence[int | None], span: Span
) -> IdealCurves:
    """Each rule gives an eligibility and a cut-off."""
    thetas = evenly(span, 160)

    def curve(rule: Rule, depth: int | None) -> Array:
        return np.array([doubles.ideal_net(d, k, replace(rule, theta=x), depth) for x in thetas])

    tasks = list(product(rules, depths))
    net = dict(zip([(r.cutoff, depth) for r, depth in tasks], run_all(curve, tasks), strict=True))
    return IdealCurves(S=ppsz.S(d, k, digits=7), theta=np.array(thetas, dtype=float), net=net)


def draw_ideal(curves: IdealCurves, axes: Axes, *, whole: bool) -> None:
    """A colour for each cut-off, and dashes for each depth. The deepest is the solid line."""
    cutoffs, depths = (list(dict.fromkeys(side)) for side in zip(*curves.net, strict=True))
    depths.sort(key=lambda depth: -np.inf if depth is None else -depth)
    for (cutoff, depth), net in curves.net.items():
        axes.plot(
            curves.theta,
            -net,
            color=style.series(cutoffs.index(cutoff))["color"],
            linestyle=style.dashes(depths.index(depth)),
            label=f"cut-off {cutoff}, {'full depth' if depth is None else f'depth {depth}'}",
        )
    axes.axhline(0, color="k", linewidth=0.8)
    if (dip := max(net.max() for net in curves.net.values())) > 0 and not whole:
        axes.set_ylim(-1.1 * dip, 0.7 * dip)
    style.around_S(axes, 0)
    axes.set(xlabel=r"$\theta$", ylabel="exponent on the ideal tree\n(no bound on a running time)")
    axes.set_title(rf"Deeper impatience, where $S \approx {curves.S}$")
    style.legend_below(axes, 2 if len(curves.net) > 2 else 1)


def ideal_sheet(
    d: int, k: int, *, rules: Sequence[Rule], depths: Sequence[int | None], span: Span | None = None
) -> Sheet:
    shown = span or (Fraction(0), Fraction(1))
    found = on_the_ideal_tree(d, k, rules=rules, depths=depths, span=shown)
    c = rules[0].eligibility
    about = subject(d=d, k=k, c=c) + (r", $c = 2 - \log_2 3$" if c is None else "")
    return Sheet(about, {"ideal": partial(draw_ideal, found, whole=span is not None)})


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
    """The exponent on the ideal tree against theta. It is no bound on a running time.

    d, k: the colours and the clause width.
    cutoff: one or several; by default 2 and, if d allows it, 3.
    depth: one or several, each a number or "full".
    eligibility: any c in [0, 1]; by default the paper's.
    theta: the range, as (low, high) or "low..high".
    panel: "ideal", the only one.
    ax, title: see `bounds.plot`.

    >>> len(bounds.plot.ideal(3, 2, depth=[1, "full"]).axes[0].get_legend().get_texts())
    2
    """
    (d, k), c = parameters.impatient_pair(d, k), eligibility_of(eligibility)
    choice(first_on(ax, panel, "ideal") or "ideal", "panel", ["ideal"])
    cutoffs = range(2, min(d, 4)) if cutoff is None else listed(cutoff, "cutoff")
    rules = few((Rule(eligibility=c, cutoff=cutoff_of(m, d)) for m in cutoffs), "cut-offs")
    depths = few(map(depth_of, listed(depth, "depth")), "depths")
    few(((rule, level) for rule in rules for level in depths), "curves")
    sheet = ideal_sheet(d, k, rules=rules, depths=depths, span=span_of(theta))
    return deliver(sheet, ax, title=title)
