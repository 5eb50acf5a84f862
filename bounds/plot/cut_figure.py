"""`plot cut`."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.analysis.cut import R_ball
from bounds.csp.algorithm import THETA
from bounds.formulas.cuts import branching, critical
from bounds.formulas.impatient import lift
from bounds.heuristics import doubles
from bounds.heuristics.doubles import Array
from bounds.inputs import parameters
from bounds.inputs.exact import Number, unit
from bounds.inputs.rule import Rule, eligibility_of
from bounds.numerics.precision import ball, working
from bounds.plot.arguments import deliver, first_on
from bounds.plot.grids import approach, evenly
from bounds.plot.sheet import Panel, Sheet, sheet_of, subject
from bounds.plot.style import BLUE, GREEN, GREY, RED, Y_DATA, in_units, legend_below, unit_for
from bounds.results.enclosure import Enclosure


class Cuts(NamedTuple):
    """R, Q and W over p. Without a rule there is no W."""

    d: int
    k: int
    rule: Rule | None
    edge: float
    p: Array
    R: Array
    Q: Array
    W: Array | None


def cuts(d: int, k: int, rule: Rule | None) -> Cuts:
    edge = float(critical(branching(d, k)))
    p = np.union1d(np.linspace(0, 1, 1001), [edge, float(rule.theta if rule else 0)])
    W = doubles.W(d, k, p, float(rule.theta), eligibility=rule.eligibility) if rule else None
    return Cuts(d, k, rule, edge, p=p, R=doubles.R(d, k, p), Q=doubles.Q(d, k, p), W=W)


def lifts(d: int, k: int, rule: Rule) -> dict[Fraction, Decimal]:
    """W - R at points p from 0 to theta. It may be too small for a double."""
    L = branching(d, k)
    ps = sorted({*evenly((Fraction(0), rule.theta), 300), *approach(rule.theta, L)})
    with working(96):
        values = (lift(ball(p), R_ball(p, L), ball(rule.theta), rule.c, d, k) for p in ps)
        return {p: Enclosure.of(x, 3).lower for p, x in zip(ps, values, strict=True)}


def draw_probabilities(cuts: Cuts, axes: Axes) -> None:
    axes.plot(cuts.p, cuts.R, color=BLUE, label="$R$")
    axes.plot(cuts.p, cuts.Q, "-.", color=GREEN, label="$Q = R^{k-1}$")
    if cuts.W is not None:
        axes.plot(cuts.p, cuts.W, "--", color=RED, label="$W$")
    axes.axvline(cuts.edge, linestyle=":", color=GREY, label="$p = 1 - 1/L$")
    axes.set(xlabel="$p$", ylabel="probability", title="Cut probabilities")
    legend_below(axes, 2)


def draw_lift(lifts: Mapping[Fraction, Decimal], axes: Axes) -> None:
    power = unit_for(lifts.values())
    Y_DATA[axes] = f"units of 10^{power}"
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.plot([*map(float, lifts)], [in_units(x, power) for x in lifts.values()], color=RED)
    axes.set(xlabel="$p$", ylabel=f"$W - R$, in units of $10^{{{power}}}$")
    axes.set_title(r"What impatience adds, for $p \leq \theta$")


def cut_sheet(d: int, k: int, rule: Rule | None, panel: str | None = None) -> Sheet:
    makers: dict[str, Callable[[], Panel]] = {
        "probabilities": lambda: partial(draw_probabilities, cuts(d, k, rule))
    }
    if rule is None:
        return sheet_of(subject(d=d, k=k), panel, makers)
    makers["lift"] = lambda: partial(draw_lift, lifts(d, k, rule))
    return sheet_of(subject(d=d, k=k, theta=rule.theta, c=rule.eligibility), panel, makers)


def cut(
    d: Number = 3,
    k: Number = 3,
    ax: Axes | None = None,
    *,
    theta: Number | None = None,
    eligibility: Number | None = None,
    panel: str | None = None,
    title: bool = True,
) -> Figure:
    """The cut probabilities R, Q and W against p.

    d, k: the colours and the clause width.
    theta, eligibility: for W, which needs d >= 3. By default 1/2 and the paper's c.
    panel: "probabilities", or "lift" for W - R.
    ax, title: see `bounds.plot`.

    >>> len(bounds.plot.cut(3, 3, theta=0.3).axes)
    2
    """
    (d, k), rule = parameters.pair(d, k), None
    if d >= 3 or theta is not None or eligibility is not None:
        parameters.need_three_colours(d)
        rule = Rule(THETA if theta is None else unit(theta, "theta"), eligibility_of(eligibility))
    return deliver(cut_sheet(d, k, rule, first_on(ax, panel, "probabilities")), ax, title=title)
