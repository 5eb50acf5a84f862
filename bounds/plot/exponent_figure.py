"""The panels of `plot exponent`. A theta that stands beside an epsilon is exact, and gives it."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bounds.analysis.epsilon.analyses import ANALYSES
from bounds.analysis.epsilon.saving import Epsilon, Exponent
from bounds.plot import style
from bounds.plot.curves import Bound, NonPrivileged
from bounds.plot.style import BLUE, GREEN, GREY, ORANGE, RED, in_units, legend_below, tex

THETA_LABEL = r"$\theta$"
_LEADING_TERM = r"$c\,\theta^{L+1}/(L+1)$"
_BOUND = r"the bound $S - \varepsilon$"
_COST = r"a non-privileged variable's cost, $S - \mathrm{net}$"
_NOWHERE = -1e5
_ONE_SCALE = 1.5
"""Values within this many powers of ten can share a linear axis."""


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


def draw_net(parts: NonPrivileged, axes: Axes, *, whole: bool) -> None:
    theta, depth = parts.theta, parts.peak_net
    cost = parts.loss - parts.gain
    size = max(abs(cost).max(), 1e-300) if whole else depth
    power = style.unit_near_S(int(np.floor(np.log10(size))))
    unit, leading = 10.0**power, (1 - parts.gain_per_loss) * parts.leading_loss
    axes.axhline(0, color="k", linewidth=0.8)
    axes.plot(theta, cost / unit, color=BLUE, label=r"$S - \mathrm{net}$, which is not the bound")
    limits = axes.get_ylim() if whole else (-1.5 * depth / unit, depth / unit)
    axes.plot(theta, leading / unit, "--", color=GREY, label="the paper's leading term")
    marks = (
        (parts.peak, -depth / unit, "v", RED, "least"),
        (parts.zero, 0, "s", "k", "stops paying"),
    )
    for place, y, marker, colour, name in marks:
        if theta[0] <= float(place) <= theta[-1]:
            label = rf"{name} at $\theta \approx {tex(place)}$"
            axes.plot(float(place), y, marker, color=colour, markersize=5, label=label)
    style.around_S(axes, power)
    axes.set(ylim=limits, xlabel=THETA_LABEL, ylabel="bits per variable")
    axes.set_title("A non-privileged variable's cost")
    legend_below(axes, 1)


def draw_loss(parts: NonPrivileged, axes: Axes) -> None:
    """Both are close to one power of theta. Only with that divided out do they differ visibly."""
    held = parts.leading_loss > 1e-280  # a double holds nothing much smaller
    theta, main = parts.theta[held], parts.leading_loss[held]
    axes.plot(theta, parts.gain[held] / main, color=GREEN, label="gain")
    axes.plot(theta, parts.loss[held] / main, "--", color=RED, label="loss")
    axes.axhline(parts.gain_per_loss, linestyle=":", color=GREY, label="their leading terms")
    axes.axhline(1, linestyle=":", color=GREY)
    if parts.theta[0] <= float(parts.zero) <= parts.theta[-1]:
        axes.axvline(float(parts.zero), color="k", linewidth=0.8, label="stops paying")
    axes.set(xlabel=THETA_LABEL, ylabel=f"multiples of {_LEADING_TERM}", title="Loss and gain")
    legend_below(axes, 2)


def draw_schedule(best: Epsilon, axes: Axes) -> None:
    pieces = best.schedule or ()
    edges = [0, *(float(piece.up_to) for piece in pieces)]
    levels = [piece.levels for piece in pieces]
    _credit(axes, [best.analysis])
    axes.stairs(levels, edges, color=BLUE, linewidth=1.2, label=_achieved(best))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="$p$", ylabel="levels $T$", title="Levels of impatience that are proved")
    legend_below(axes, 1)
