"""The bound against theta."""

from collections.abc import Sequence
from decimal import ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bounds.analysis import ppsz
from bounds.analysis.epsilon import analyses
from bounds.analysis.epsilon.analyses import ANALYSES
from bounds.analysis.epsilon.deep_analysis import Deep
from bounds.analysis.epsilon.saving import Epsilon, Exponent
from bounds.formulas.cuts import branching, critical
from bounds.heuristics.search import deep_saving
from bounds.inputs.rule import Rule
from bounds.plot import style
from bounds.plot.arguments import (
    Span,
)
from bounds.plot.grids import LEGEND_DIGITS, approach, evenly
from bounds.plot.style import (
    BLUE,
    GREY,
    ORANGE,
    RED,
    in_units,
    legend_below,
    tex,
)
from bounds.results.enclosure import Enclosure
from bounds.runtime.parallel import run_all

THETA_LABEL = r"$\theta$"


_BOUND = r"the bound $S - \varepsilon$"


_COST = r"a non-privileged variable's cost, $S - \mathrm{net}$"


_NOWHERE = -1e5


_ONE_SCALE = 1.5
"""Values within this many powers of ten can share a linear axis."""


class Bound(NamedTuple):
    """Epsilon over theta, and if the analysis has them the two savings whose lesser it is.

    They may be too small for a double. `best` is certified, at a theta short enough to print.
    """

    S: Enclosure
    best: Exponent | Epsilon
    theta: list[float]
    epsilon: list[Decimal]
    net: list[Decimal]
    margin: list[Decimal]


def _at(best: Epsilon, theta: Fraction) -> Exponent:
    return analyses.exponent(
        best.d,
        best.k,
        theta,
        analysis=best.analysis,
        eligibility=best.eligibility,
        digits=LEGEND_DIGITS,
    )


def at_a_short_theta(best: Epsilon) -> Exponent | Epsilon:
    """The saving, certified anew at the shortest decimal theta that gives the same digits of it."""
    for figures in range(4, 12):
        context = Context(prec=figures, rounding=ROUND_FLOOR)
        theta = Fraction(context.divide(best.theta.numerator, best.theta.denominator))
        found = best if theta == best.theta else _at(best, theta)
        if found.epsilon.text(LEGEND_DIGITS) == best.epsilon.text(LEGEND_DIGITS):
            return found
    return best


def bound(best: Epsilon, span: Span | None) -> Bound:
    """By default theta runs half as far again as the best one."""
    low, high = span or (Fraction(0), min(best.theta * 3 / 2, Fraction(1)))
    d, k, L = best.d, best.k, branching(best.d, best.k)
    beyond = (best.theta * (1 + Fraction(i, 16 * L)) for i in (Fraction(1, 50), *range(1, 12)))
    below = (*evenly((Fraction(0), best.theta), 12), *(best.theta / 8**i for i in range(2, 12)))
    near = {*below, *approach(best.theta, L), *beyond, *approach(critical(L), L)}
    thetas = sorted({*evenly((low, high), 45), *(x for x in near if low <= x <= high)})
    if isinstance(ANALYSES[best.analysis], Deep):  # a certified point would need a proof of its own
        rough = (deep_saving(d, k, Rule(x, best.eligibility)) if x else 0 for x in thetas)
        points, savings = [], [Decimal(x) for x in rough]
    else:
        points = run_all(_at, [(best, theta) for theta in thetas])
        savings = [point.epsilon.lower for point in points]
    return Bound(
        S=ppsz.S(d, k, digits=7),
        best=at_a_short_theta(best),
        theta=[float(theta) for theta in thetas],
        epsilon=savings,
        net=[point.net.lower for point in points],
        margin=[p.privileged_margin.lower for p in points if p.privileged_margin is not None],
    )


def _achieved(best: Exponent | Epsilon) -> str:
    c = "" if best.eligibility is None else f", $c = {tex(best.eligibility)}$"
    return rf"$\varepsilon \geq {tex(best.epsilon)}$ at $\theta = {tex(best.theta)}${c}"


def _credit(axes: Axes, analyses: Sequence[str]) -> None:
    for name in analyses:
        style.remark(axes, ANALYSES[name].label)


def _logarithms(values: Sequence[Decimal]) -> np.ndarray:
    """A curve that passes through zero leaves a logarithmic axis at its end."""
    return np.nan_to_num([style.log10(value) for value in values], nan=_NOWHERE)


def _mark(axes: Axes, curve: Bound, y: float, **look: Any) -> None:
    """The best theta, unless it lies outside the range drawn."""
    x = float(curve.best.theta)
    inside = curve.theta[0] <= x <= curve.theta[-1]
    axes.plot([x] * inside, [y] * inside, markersize=5, zorder=3, **look)


def _linear_scale(curves: Sequence[Bound], axes: Axes, *, whole: bool) -> int:
    """Unless the whole curves are asked for, the dip fills the axes. Gives the unit's power."""
    savings = [x for c in curves for x in (c.epsilon if whole else [c.best.epsilon.lower])]
    power = style.unit_near_S(style.unit_for(savings))
    heights = [0, *(-in_units(x, power) for x in savings)]
    low, high = min(heights), max(heights)
    spare = (high - low) / 20 or 1
    axes.set_ylim((low - spare, high + spare) if whole or not low else (1.6 * low, -low / 2))
    style.around_S(axes, power)
    return power


def draw_bound(curve: Bound, axes: Axes, *, whole: bool) -> None:
    power = _linear_scale([curve], axes, whole=whole)
    _credit(axes, [curve.best.analysis])
    bounds = [-in_units(x, power) for x in curve.epsilon]
    axes.plot(curve.theta, bounds, color=BLUE, linewidth=2, label=_BOUND)
    y = -in_units(curve.best.epsilon.lower, power)
    _mark(axes, curve, y, color=RED, marker="o", linestyle="", label=_achieved(curve.best))
    axes.axhline(0, color="k", linewidth=0.8, label=rf"PPSZ: $S \approx {curve.S}$")
    if curve.margin:
        costs = [-in_units(x, power) for x in curve.net]
        axes.plot(curve.theta, costs, "--", color=GREY, linewidth=0.9, zorder=1, label=_COST)
    axes.set(xlabel=THETA_LABEL, ylabel="exponent", title="The exponent of ImpatientPPSZ")
    legend_below(axes, 1)


def draw_bounds(curves: Sequence[Bound], axes: Axes, *, whole: bool) -> None:
    """Several pairs or analyses, each below its own S. Far apart, they need logarithmic axes."""
    depths = [style.log10(curve.best.epsilon.lower) for curve in curves]
    linear = not np.ptp(depths) > _ONE_SCALE
    power = _linear_scale(curves, axes, whole=whole) if linear else 0
    analyses = list(dict.fromkeys(curve.best.analysis for curve in curves))
    several_pairs = len(curves) > len(analyses)
    _credit(axes, analyses)
    for i, curve in enumerate(curves):
        best, look = curve.best, style.series(i)
        savings = [best.epsilon.lower, *curve.epsilon]
        y = [-in_units(x, power) for x in savings] if linear else list(_logarithms(savings))
        x = curve.theta if linear else [theta or np.nan for theta in curve.theta]
        axes.plot(x, y[1:], color=look["color"], linestyle=style.dashes(i))
        names = [f"$({best.d},{best.k})$"] * several_pairs + [best.analysis] * (len(analyses) > 1)
        label = f"{' '.join(names)}: {_achieved(best)}"
        _mark(axes, curve, y[0], linestyle=style.dashes(i), label=label, **look)
    if linear:
        axes.axhline(0, color="k", linewidth=0.8)
    else:
        margin = np.ptp(depths) / 10
        axes.set_ylim(min(max(depths) + margin, 0), min(depths) - 3 * margin)
        style.powers_of_ten(axes, "$S - 10^{%d}$")
    places = np.log10([float(curve.best.theta) for curve in curves])
    if np.ptp(places) > _ONE_SCALE and not whole:
        axes.set(xscale="log", xlim=(10 ** min(places) / 8, min(2 * 10 ** max(places), 1)))
    axes.set(xlabel=THETA_LABEL, ylabel=_BOUND, title="The exponent of ImpatientPPSZ")
    legend_below(axes, 1)


def draw_margins(curve: Bound, axes: Axes) -> None:
    x, net, margin = curve.theta, _logarithms(curve.net), _logarithms(curve.margin)
    _credit(axes, [curve.best.analysis])
    lesser = r"$\varepsilon$, the lesser of the two"
    axes.plot(x, np.minimum(net, margin), color=ORANGE, linewidth=4, alpha=0.6, label=lesser)
    axes.plot(x, net, color=BLUE, label="net: a non-privileged variable's saving")
    axes.plot(x, margin, "-.", color="k", label="margin: a privileged variable's saving")
    y = style.log10(curve.best.epsilon.lower)
    _mark(axes, curve, y, color=RED, marker="o", linestyle="", label=_achieved(curve.best))
    shown = [y, *(value for value in (*net, *margin) if value > _NOWHERE)]
    height = max(max(shown) - y, 2)
    axes.set_ylim(max(y - 0.6 * height, min(*shown, y - height / 10)), max(shown) + height / 10)
    style.powers_of_ten(axes)
    axes.set(xlabel=THETA_LABEL, ylabel="bits per variable", title="The two savings")
    legend_below(axes, 1)


def draw_schedule(best: Epsilon, axes: Axes) -> None:
    pieces = best.schedule or ()
    edges = [0, *(float(piece.up_to) for piece in pieces)]
    levels = [piece.levels for piece in pieces]
    _credit(axes, [best.analysis])
    axes.stairs(levels, edges, color=BLUE, linewidth=1.2, label=_achieved(best))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="$p$", ylabel="levels $T$", title="Levels of impatience that are proved")
    legend_below(axes, 1)
