"""`plot cut`: the cut probabilities R, Q and W against p."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.csp.algorithm import THETA
from bounds.formulas.cuts import branching, critical
from bounds.formulas.impatient import lift
from bounds.heuristics import doubles
from bounds.inputs import parameters
from bounds.inputs.exact import Number, unit
from bounds.inputs.rule import Rule, eligibility_of
from bounds.numerics.precision import ball, working
from bounds.plot import scales
from bounds.plot.arguments import deliver, first_on
from bounds.plot.grids import approach, evenly
from bounds.plot.lettering import equations
from bounds.plot.sheet import Panel, Sheet, sheet_of
from bounds.plot.style import BLUE, GREEN, GREY, RED
from bounds.quantities.cut import R_ball
from bounds.results.enclosure import Enclosure


def draw_probabilities(d: int, k: int, rule: Rule | None, axes: Axes) -> None:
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


def lifts(d: int, k: int, rule: Rule) -> dict[Fraction, Decimal]:
    """W - R at points p from 0 to theta. It may be too small for a double."""
    L = branching(d, k)
    ps = sorted({*evenly((Fraction(0), rule.theta), 300), *approach(rule.theta, L)})
    with working(96):
        values = (lift(ball(p), R_ball(p, L), ball(rule.theta), rule.c, d, k) for p in ps)
        return {p: Enclosure.of(x, 3).lower for p, x in zip(ps, values, strict=True)}


def draw_lift(values: Mapping[Fraction, Decimal], axes: Axes) -> None:
    power = scales.unit_for(values.values())
    axes.axhline(0, color="k", linewidth=0.7)
    heights = [scales.in_units(x, power) for x in values.values()]
    axes.plot([*map(float, values)], heights, color=RED)
    axes.yaxis.set_major_formatter(scales.UnitTicks(power))
    axes.set(xlabel="$p$", ylabel=f"$W - R$, in units of $10^{{{power}}}$")


def cut_sheet(d: int, k: int, rule: Rule | None, panel: str | None = None) -> Sheet:
    about = equations(d=d, k=k)
    if rule:
        about = equations(d=d, k=k, theta=rule.theta, c=rule.eligibility)
    draw = partial(draw_probabilities, d, k, rule)
    makers = {"probabilities": lambda: Panel("Cut probabilities", draw, about)}
    if rule:
        title = r"What impatience adds, for $p \leq \theta$"
        makers["lift"] = lambda: Panel(title, partial(draw_lift, lifts(d, k, rule)), about)
    return sheet_of(panel, makers)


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
