"""The bounds of several pairs or analyses on one axis."""

import numpy as np
from matplotlib.axes import Axes

from bounds.plot import scales, style
from bounds.plot.best_points import achieved, by_series
from bounds.plot.bound_panels import BoundCurve, logarithms, scale_below_S
from bounds.plot.lettering import THETA_LABEL

_ONE_SCALE = 1.5
"""Values within this many powers of ten can share a linear axis."""


def _spread(logs: list[float]) -> float:
    return max(logs, default=0) - min(logs, default=0)


def _label(curve: BoundCurve, curves: list[BoundCurve]) -> str:
    """What tells this curve from the others, and its certified saving."""
    best, points = curve.point.result, [other.point for other in curves]
    if len({(point.result.d, point.result.k) for point in points}) == 1:
        return f"{curve.point.name()}:\n{achieved(curve.shown).splitlines()[0]}"
    name = f" {curve.point.name()}" if len(by_series(points)) > 1 else ""
    saving = achieved(curve.shown).replace("\n", " ")
    return f"$({best.d},{best.k})${name}: {saving}"


def draw_bounds(curves: list[BoundCurve], axes: Axes) -> None:
    """Each bound below its own S. Savings that lie far apart are drawn on a logarithmic axis."""
    saving = [curve.shown for curve in curves if curve.shown.theta]
    depths = [scales.log10(best.epsilon.lower) for best in saving]
    places = [float(np.log10(float(best.theta))) for best in saving]
    linear = _spread(depths) <= _ONE_SCALE
    power = scale_below_S(curves, axes, (1.5, 0.4)) if linear else 0
    for i, curve in enumerate(curves):
        if linear:
            x, y = np.array([curve.theta, [-scales.in_units(e, power) for e in curve.epsilon]])
        else:
            x, y = logarithms(curve.theta, curve.epsilon)
        best = np.flatnonzero(x == float(curve.point.result.theta))[:1].tolist()
        look = {"linestyle": style.dashes(i), "markevery": best, "markersize": 5, **style.series(i)}
        axes.plot(x, y, label=_label(curve, curves), **look)
    if linear:
        axes.axhline(0, color="k", linewidth=0.7)
    else:
        margin = _spread(depths) / 10
        axes.set_ylim(min(depths) - 2 * margin, min(max(depths) + 2.2 * margin, 0.5))
        scales.powers_of_ten(axes)
    if _spread(places) > _ONE_SCALE and not curves[0].whole:
        axes.set_xscale("log", nonpositive="mask")
        axes.set_xlim(10 ** min(places) / 8, min(2 * 10 ** max(places), 1))
        axes.minorticks_off()
    name = r"exponent $S - \varepsilon$" if linear else r"saving $\varepsilon$"
    axes.set(xlabel=THETA_LABEL, ylabel=name)
