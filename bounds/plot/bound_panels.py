"""The bound S - epsilon against theta, and the two savings whose lesser is epsilon."""

from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from bounds.analysis.epsilon.saving import Epsilon, Exponent
from bounds.formulas.cuts import branching, critical
from bounds.heuristics.doubles import Array
from bounds.heuristics.search import deep_saving
from bounds.inputs.rule import Rule
from bounds.plot import labelling, scales
from bounds.plot.best_points import BestPoint, achieved
from bounds.plot.grids import ALL_THETAS, Span, approach, evenly
from bounds.plot.lettering import THETA_LABEL, extent, tex, wrap
from bounds.plot.scales import in_units
from bounds.plot.style import BLUE, GREY, RED, SHADE
from bounds.quantities import ppsz
from bounds.results.enclosure import Enclosure
from bounds.runtime.parallel import run_all

_NOWHERE = -1e5
"""The logarithm drawn for a saving that is not positive: far below any axes."""


class BoundCurve(NamedTuple):
    """Epsilon over theta, and for an analysis with privileged variables its two parts.

    The values may be too small for a double. `shown` is the best point as it is printed. `whole`
    tells that the caller chose the range of theta, and so wants to see all values on it.
    """

    point: BestPoint
    shown: Exponent | Epsilon
    whole: bool
    S: Enclosure
    theta: list[float]
    epsilon: list[Decimal]
    net: list[Decimal]
    margin: list[Decimal]

    def privileged(self) -> list[int]:
        """The indices of the thetas at which a privileged variable saves less than the others."""
        return [i for i, margin in enumerate(self.margin) if margin < self.net[i]]

    def wall(self) -> float | None:
        """The theta at which privileged variables cut off a saving that is still positive."""
        beyond = self.privileged()
        if beyond and beyond[0] > 0 and self.net[beyond[0]] > 0:
            return self.theta[beyond[0] - 1]
        return None


def around(best: Epsilon) -> Span:
    """A range with the best theta near its middle. The dip is about theta/L wide."""
    theta, L = best.theta, branching(best.d, best.k)
    if not theta:
        return ALL_THETAS
    reach = min(theta * Fraction(min(16, L), L), max(1 - theta, 2 * theta / (L + 1)))
    low = theta - reach * Fraction(5, 4)
    return low if low > theta / 5 else Fraction(0), min(theta + reach, Fraction(1))


def bound_curve(point: BestPoint, span: Span, whole: bool) -> BoundCurve:
    best = point.result
    d, k, L = best.d, best.k, branching(best.d, best.k)
    beyond = (best.theta * (1 + Fraction(i, 16 * L)) for i in (Fraction(1, 50), *range(1, 12)))
    below = (*evenly((Fraction(0), best.theta), 12), *(best.theta / 8**i for i in range(2, 12)))
    near = {*below, *approach(best.theta, L), *beyond, *approach(critical(L), L)}
    thetas = sorted({*evenly(span, 40), *(x for x in near if span[0] <= x <= span[1])})
    thetas = list(filter(point.covers, thetas))
    if point.analysis.name == "deep":  # each certified value would need a proof of its own
        rough = (deep_saving(d, k, Rule(x, best.eligibility)) if x else 0 for x in thetas)
        values, savings = [], [Decimal(x) for x in rough]
    else:
        values = run_all(point.at, [(theta,) for theta in thetas])
        savings = [value.epsilon.lower for value in values]
    return BoundCurve(
        point=point,
        shown=point.printable(),
        whole=whole,
        S=ppsz.S(d, k, digits=7),
        theta=[float(theta) for theta in thetas],
        epsilon=savings,
        net=[value.net.lower for value in values],
        margin=[x.privileged_margin.lower for x in values if x.privileged_margin is not None],
    )


def logarithms(theta: list[float], values: list[Decimal]) -> tuple[Array, Array]:
    """A curve of log10 of savings. Where a saving ends, the curve leaves the axes at the bottom.

    Between two samples it falls along a straight line in the values, which is steep in their log.
    """
    points = [(theta[0], scales.log10(values[0]))]
    for (x0, y0), (x1, y1) in pairwise(zip(theta, values, strict=True)):
        for share in ("0.7", "0.4", "0.2", "0.1", "1e-2", "1e-4") if y0 > 0 else ():
            if (y := y0 * Decimal(share)) > y1:
                points.append((x0 + (x1 - x0) * float((y0 - y) / (y0 - y1)), scales.log10(y)))
        points.append((x1, scales.log10(y1)))
    x, logs = np.array(points).T
    return x, np.nan_to_num(logs, nan=_NOWHERE)


def _mark_best(axes: Axes, curve: BoundCurve, y: float) -> None:
    """Mark the best theta, unless it lies outside the range drawn."""
    x = float(curve.shown.theta)
    inside = curve.theta[0] <= x <= curve.theta[-1]
    label = achieved(curve.shown)
    axes.plot([x] * inside, [y] * inside, "ko", markersize=4.5, zorder=3, label=label)


def scale_below_S(curves: list[BoundCurve], axes: Axes, room: tuple[float, float]) -> int:
    """Set up a y-axis around S, and return the power of ten that is its unit.

    Unless the whole curves are to be seen, it reaches below and above S by these multiples of the
    best saving.
    """
    whole = curves[0].whole or not any(curve.shown.theta for curve in curves)
    savings = [x for c in curves for x in (c.epsilon if whole else [c.shown.epsilon.lower])]
    power = scales.unit_near_S(scales.unit_for(savings))
    heights = [0, *(-in_units(x, power) for x in savings)]
    low, high = min(heights), max(heights)
    spare = (high - low) / 20 or 1
    axes.set_ylim((low - spare, high + spare) if whole else (room[0] * low, -room[1] * low))
    scales.around_S(axes, power)
    return power


def draw_bound(curve: BoundCurve, axes: Axes) -> None:
    wall = curve.wall()
    power = scale_below_S([curve], axes, (2.35, 0.45) if wall is None else (1.65, 1.0))
    bounds = [-in_units(x, power) for x in curve.epsilon]
    name = "ImpatientPPSZ:\n$S - \\varepsilon$"
    axes.plot(curve.theta, bounds, color=BLUE, linewidth=1.8, label=name)
    axes.axhline(0, color="k", linewidth=0.7, label=rf"PPSZ: $S \approx {curve.S}$")
    y = -in_units(curve.shown.epsilon.lower, power)
    _mark_best(axes, curve, y)
    if (beyond := curve.privileged()) and (curve.whole or wall is not None):
        start = max(beyond[0] - 1, 0)
        peak = max(range(start, len(curve.net)), key=lambda i: curve.net[i])
        if not curve.whole and curve.net[peak] > curve.shown.epsilon.lower * Decimal("1.3"):
            costs = [-in_units(x, power) for x in curve.net[start : peak + 1]]
            look: dict[str, Any] = {
                "color": GREY,
                "linewidth": 0.9,
                "label": "non-privileged\nvariables alone",
            }
            axes.plot(curve.theta[start : peak + 1], costs, "--", **look)
        cause = "privileged variables' penalty sets the bound"
        axes.axvspan(curve.theta[start], curve.theta[beyond[-1]], color=SHADE, lw=0, label=cause)
    axes.locator_params("x", nbins=5, steps=[1, 2, 5, 10])
    axes.set(xlabel=THETA_LABEL, ylabel="exponent")
    if not curve.whole:
        axes.set_xlim(curve.theta[0], curve.theta[-1])


def _paragraph(
    axes: Axes,
    text: str,
    between: tuple[float, float],
    top: float,
    colour: str,
    align: str = "center",
) -> Array:
    """Write text between two x, downwards from `top`, and return its area. All is in points."""
    left, right = between
    lines = wrap(text, right - left - 7)
    width, height = extent(lines)
    x = left + 2 + width / 2 if align == "left" else (left + right) / 2
    centre = np.array([x, top - height / 2])
    return labelling.write(axes, lines, centre, colour, align)


def _cause_of_the_wall(curve: BoundCurve) -> str:
    penalty = r"penalty $c\theta$" if curve.point.analysis.name == "paper" else "penalty"
    allowance = curve.point.result.epsilon_privileged
    size = "" if allowance is None else rf" $\varepsilon_{{\mathrm{{priv}}}} \geq {tex(allowance)}$"
    return rf"$\leftarrow$ The wall: their {penalty} uses up their saving{size}."


def explain_bound(curve: BoundCurve, axes: Axes) -> bool:
    """Name the two regimes on the plot: before the best theta, and after it."""
    if curve.whole or not curve.shown.theta:
        return False
    wall, (width, height) = curve.wall(), labelling.size_of(axes)
    turn = float(curve.shown.theta) if wall is None else wall
    x = float(np.interp(turn, axes.get_xlim(), (0, width)))
    if min(x, width - x) < 55:
        return False
    if wall is None:
        axes.axvspan(turn, curve.theta[-1], color=SHADE, linewidth=0)
        gains = "The gain grows faster: early guesses rule out more colours."
        loses = "The loss grows faster: many early guesses are needless."
        taken = [
            _paragraph(axes, gains, (0, x), 42, BLUE),
            _paragraph(axes, loses, (x, width), 42, RED),
        ]
    else:
        # The wall may lean to the right, and the text keeps clear of it.
        heights = [-in_units(e / curve.shown.epsilon.lower, 0) for e in curve.epsilon]
        lowest = int(np.argmin(heights))
        top = np.interp(1.0, heights[lowest:], curve.theta[lowest:])
        right = float(np.interp(top, axes.get_xlim(), (0, width))) + 1, width
        if right[1] - right[0] < 55:
            return False
        gains = "Non-privileged variables set the bound. They gain more than they lose."
        level_of_S = float(np.interp(0, axes.get_ylim(), (0, height)))
        taken = [
            _paragraph(axes, gains, (0, x), height - 3, BLUE),
            _paragraph(axes, "Privileged variables set the bound.", right, height - 3, RED),
            _paragraph(axes, _cause_of_the_wall(curve), right, level_of_S - 4, RED, "left"),
        ]
        # The name of the line at S should not stand between the two texts on the right.
        between = labelling.area(np.array([x, level_of_S]), np.array([width - x, 12]))
        if labelling.beside_curves(axes, taken, [between]):
            return True
    return labelling.beside_curves(axes, taken)


def draw_margins(curve: BoundCurve, axes: Axes) -> None:
    theta = curve.theta
    axes.plot(*logarithms(theta, curve.epsilon), color="#f5d999", linewidth=4)
    axes.plot(*logarithms(theta, curve.net), color=BLUE, label="non-privileged\nvariable (net)")
    axes.plot(*logarithms(theta, curve.margin), "-.", color=RED, label="privileged\nvariable")
    y = scales.log10(curve.shown.epsilon.lower)
    _mark_best(axes, curve, y)
    savings = (curve.shown.epsilon.lower, *curve.net, *curve.margin)
    visible = [scales.log10(value) for value in savings if value > 0] or [0]
    top, best = max(visible), visible[0]
    height = max(top - best, 2)
    axes.set_ylim(max(best - 0.8 * height, min(*visible, best - height / 3)), top + height / 5)
    scales.powers_of_ten(axes)
    axes.set(xlabel=THETA_LABEL, ylabel="saving, in bits", xlim=(theta[0], theta[-1]))
