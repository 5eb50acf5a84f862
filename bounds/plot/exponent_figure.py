"""`plot exponent`: the bound S - epsilon against theta, and its parts."""

from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise
from math import log2
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bounds.formulas.cuts import branching, critical
from bounds.formulas.impatient import factor, leading_loss
from bounds.numerics.errors import InputError
from bounds.numerics.precision import working
from bounds.plot import arguments, labelling, scales, style
from bounds.plot.arguments import (
    ALL_THETAS,
    Numbers,
    OneOrMoreAnalyses,
    Range,
    Span,
    approach,
    evenly,
)
from bounds.plot.best_points import BestPoint, Series, achieved, contenders, credits
from bounds.plot.labelling import beside_curves
from bounds.plot.layout import Panel, Panels, plot_function
from bounds.plot.scales import in_units
from bounds.plot.style import BLUE, GREEN, GREY, RED, SHADE, THETA_LABEL, equations, tex
from bounds.quantities import doubles, ppsz
from bounds.quantities.doubles import Array
from bounds.savings.analysis_record import Points
from bounds.savings.landmarks import peak_and_zero
from bounds.savings.saving import Epsilon, Exponent
from bounds.values.exact import Number
from bounds.values.rule import Rule

_ONE_SCALE = 1.5
"""Values within this many powers of ten can share a linear axis."""
_NOWHERE = -1e5
"""The logarithm drawn for a saving that is not positive: far below any axes."""


class BoundCurve(NamedTuple):
    """Epsilon over theta, and for an analysis with privileged variables its two parts.

    The values may be too small for a double. `shown` is the best point as it is printed. `whole`
    tells that the caller chose the range of theta, and so wants to see all values on it.
    """

    point: BestPoint
    shown: Exponent | Epsilon
    span: Span
    whole: bool
    theta: list[float]
    epsilon: list[Decimal]
    net: list[Decimal]
    margin: list[Decimal]

    def privileged(self) -> list[int]:
        """The indices of the thetas at which a privileged variable saves less than the others."""
        return [i for i, margin in enumerate(self.margin) if margin < self.net[i]]

    def corner(self) -> float | None:
        """The theta at which privileged variables cut off a saving that is still positive."""
        beyond = self.privileged()
        if beyond and beyond[0] > 0 and self.net[beyond[0]] > 0:
            return self.theta[beyond[0] - 1]
        return None


def _thetas(best: Fraction, L: int, span: Span) -> list[Fraction]:
    """Even steps, and more where a curve bends: near the best theta, near 0, and below 1 - 1/L."""
    near = [best * (1 + Fraction(i, 800 * L)) for i in (0, 1, 50, 100, 200, 400)]
    near += [best / 8**i for i in range(1, 12)]
    if L * (span[1] - span[0]) > 6 * best:  # the even steps are too long for a power like theta^L
        near += [*evenly((Fraction(0), best), 12), *approach(best, L), *approach(critical(L), L)]
    return sorted({*evenly(span, 40), *(x for x in near if span[0] <= x <= span[1])})


def _bound_curve(point: BestPoint, span: Span, whole: bool, jobs: int) -> BoundCurve:
    """The curve leaves out each theta at which the analysis has no value."""
    analysis, best = point
    thetas = _thetas(best.theta, branching(best.d, best.k), span)
    values: list[Exponent] = []
    if analysis.rough and (analysis.schedule or analysis.certificate):  # each theta needs a proof
        grid, c = np.array(thetas, dtype=float), Rule(eligibility=best.eligibility).rough_c
        terms = analysis.rough(best.d, best.k, Points(grid, np.array(c), fine=True))
        rough = zip(grid.tolist(), terms.gain - terms.loss, strict=True)
        savings = {theta: Decimal(saving) for theta, saving in rough if np.isfinite(saving)}
    else:
        values = point.along(thetas, jobs)
        savings = {float(x.theta): x.epsilon.lower for x in values}
    if len(savings) < 2:
        analysis.need_covered(best.d, best.k, Rule(span[1], best.eligibility))
        raise InputError(f"{best.analysis} has no value at these theta; `exponent` says why")
    net = [x.net.lower for x in values]
    margin = [x.privileged_margin.lower for x in values if x.privileged_margin is not None]
    shown = point.printable()
    return BoundCurve(point, shown, span, whole, [*savings], [*savings.values()], net, margin)


def _logarithms(theta: list[float], values: list[Decimal]) -> tuple[Array, Array]:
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
    axes.plot([x] * inside, [y] * inside, "ko", ms=4.5, zorder=3, label=achieved(curve.shown))


def _scale_below_S(curves: list[BoundCurve], axes: Axes, below: float, above: float) -> int:
    """Set up a y-axis around S, and return the power of ten that is its unit.

    Unless the whole curves are to be seen, it reaches these multiples of the best saving from S.
    """
    whole = curves[0].whole or not any(curve.shown.theta for curve in curves)
    savings = [x for c in curves for x in (c.epsilon if whole else [c.shown.epsilon.lower])]
    power = scales.unit_near_S(scales.unit_for(savings))
    heights = [0, *(-in_units(x, power) for x in savings)]
    low, high = min(heights), max(heights)
    spare = (high - low) / 20 or 1
    axes.set_ylim((low - spare, high + spare) if whole else (below * low, -above * low))
    scales.around_S(axes, power)
    return power


def _draw_non_privileged(curve: BoundCurve, axes: Axes, power: int) -> None:
    """Beyond the corner, the cost of the other variables, until it has climbed back through S."""
    start = curve.privileged()[0] - 1
    thetas, costs = curve.theta[start:], [-in_units(x, power) for x in curve.net[start:]]
    top = -0.4 * costs[0]  # the room above is for text
    if above := next((i for i, cost in enumerate(costs) if cost > top), None):
        last = slice(above - 1, above + 1)
        thetas[above:] = [np.interp(top, costs[last], thetas[last])]
        costs[above:] = [top]
    axes.plot(thetas, costs, "--", color=GREY, lw=0.9, label="non-privileged\nvariables alone")


def _draw_bound(curve: BoundCurve, axes: Axes, *, plain: bool) -> None:
    has_corner, best = curve.corner() is not None, curve.point.result
    room = (1.75, 1.4) if has_corner else (2.35, 0.45)  # for the text of `_explain_bound`
    power = _scale_below_S([curve], axes, *((1.75, 0.6) if plain else room))
    bounds = [-in_units(x, power) for x in curve.epsilon]
    axes.plot(curve.theta, bounds, color=BLUE, lw=1.8, label="ImpatientPPSZ:\n$S - \\varepsilon$")
    S = ppsz.S(best.d, best.k, digits=7)
    axes.axhline(0, color="k", linewidth=0.7, label=rf"PPSZ: $S \approx {S}$")
    _mark_best(axes, curve, -in_units(curve.shown.epsilon.lower, power))
    if has_corner and not curve.whole:
        _draw_non_privileged(curve, axes, power)
    if (beyond := curve.privileged()) and (curve.whole or has_corner) and not plain:
        ends = curve.theta[max(beyond[0] - 1, 0)], curve.theta[beyond[-1]]
        axes.axvspan(*ends, color=SHADE, lw=0, label="privileged variables' penalty sets the bound")
    axes.locator_params("x", nbins=5, steps=[1, 2, 5, 10])
    axes.set(xlabel=THETA_LABEL, ylabel="exponent")
    if not curve.whole:
        axes.set_xlim(*map(float, curve.span))


def _reasons(curve: BoundCurve) -> tuple[str, str]:
    """Why the bound falls before the best theta, and why it rises after it."""
    analysis, best = curve.point
    if curve.corner() is not None:
        allowance = best.epsilon_privileged
        size = rf"$\varepsilon_{{\mathrm{{priv}}}} \geq {tex(allowance)}$" if allowance else ""
        return (
            "Non-privileged variables set the bound. They gain more than they lose.",
            f"Privileged variables set the bound: their penalty uses up {size or 'their saving'}.",
        )
    if analysis.certificate:
        return "No tree is much worse than the ideal one.", "Other trees may be much worse."
    if analysis.users:
        return "The gain grows faster.", "The loss grows faster."
    return (
        "The gain grows faster: early guesses rule out more colours.",
        "The loss grows faster: many early guesses are needless.",
    )


def _explain_bound(curve: BoundCurve, axes: Axes) -> bool:
    """Write the two reasons where they fit: above S if there is a corner, else below the dip."""
    corner, (width, height) = curve.corner(), labelling.size_of(axes)
    turn = float(np.interp(corner or float(curve.shown.theta), axes.get_xlim(), (0, width)))
    if curve.whole or not curve.shown.theta or min(turn, width - turn) < 55:
        return not axes.patches and labelling.beside_curves(axes)  # a shade needs the legend
    if corner is None:
        axes.axvspan(float(curve.shown.theta), float(curve.span[1]), color=SHADE, linewidth=0)
    top, sides = height - 2 if corner else 42, ((0, turn, BLUE), (turn, width, RED))
    for reason, (left, right, colour) in zip(_reasons(curve), sides, strict=True):
        text = labelling.wrap(axes, reason, right - left - 11)
        labelling.write(axes, text, np.array([(left + right) / 2, top]), colour, va="top")
    return labelling.beside_curves(axes)


def _draw_margins(curve: BoundCurve, axes: Axes) -> None:
    theta = curve.theta
    axes.plot(*_logarithms(theta, curve.epsilon), color="#f5d999", linewidth=4)
    axes.plot(*_logarithms(theta, curve.net), color=BLUE, label="non-privileged\nvariable (net)")
    axes.plot(*_logarithms(theta, curve.margin), "-.", color=RED, label="privileged\nvariable")
    _mark_best(axes, curve, scales.log10(curve.shown.epsilon.lower))
    savings = (curve.shown.epsilon.lower, *curve.net, *curve.margin)
    visible = [scales.log10(value) for value in savings if value > 0] or [0]
    top, best = max(visible), visible[0]
    height = max(top - best, 2)
    axes.set_ylim(max(best - 0.8 * height, min(*visible, best - height / 3)), top + height / 5)
    scales.powers_of_ten(axes)
    axes.set(xlabel=THETA_LABEL, ylabel=r"saving, in bits (thick: $\varepsilon$)")
    axes.set_xlim(theta[0], theta[-1])


def _label(curve: BoundCurve, curves: list[BoundCurve]) -> str:
    """What tells this curve from the others, and its certified saving."""
    best, points = curve.point.result, [other.point for other in curves]
    if len({(point.result.d, point.result.k) for point in points}) == 1:
        return f"{curve.point.name()}:\n{achieved(curve.shown).splitlines()[0]}"
    name = f" {curve.point.name()}" if len({point.name() for point in points}) > 1 else ""
    return f"$({best.d},{best.k})${name}: {achieved(curve.shown)}".replace("\n", " ")


def _draw_bounds(curves: list[BoundCurve], axes: Axes) -> None:
    """Each bound below its own S. Savings that lie far apart are drawn on a logarithmic axis."""
    saving = [curve.shown for curve in curves if curve.shown.theta]
    depths = [scales.log10(best.epsilon.lower) for best in saving] or [0]
    places = [float(best.theta) for best in saving] or [1]
    spread = max(depths) - min(depths)
    linear = spread <= _ONE_SCALE
    power = _scale_below_S(curves, axes, 1.5, 0.4) if linear else 0
    for i, curve in enumerate(curves):
        if linear:
            x, y = np.array([curve.theta, [-in_units(e, power) for e in curve.epsilon]])
        else:
            x, y = _logarithms(curve.theta, curve.epsilon)
        best = np.flatnonzero(x == float(curve.point.result.theta))[:1].tolist()
        look = {"linestyle": style.dashes(i), "markevery": best, "markersize": 5, **style.series(i)}
        axes.plot(x, y, label=_label(curve, curves), **look)
    if linear:
        axes.axhline(0, color="k", linewidth=0.7)
    else:
        axes.set_ylim(min(depths) - 0.2 * spread, min(max(depths) + 0.22 * spread, 0.5))
        scales.powers_of_ten(axes)
    if max(places) > 10**_ONE_SCALE * min(places) and not curves[0].whole:
        axes.set_xscale("log", nonpositive="mask")
        axes.set_xlim(min(places) / 8, min(2 * max(places), 1))
        axes.minorticks_off()
    name = r"exponent $S - \varepsilon$" if linear else r"saving $\varepsilon$"
    axes.set(xlabel=THETA_LABEL, ylabel=name)


def _papers_parts(point: BestPoint, span: Span | None) -> dict[str, Panel]:
    """The panels of the paper's net, and of its loss and gain (Propositions 22 and 23).

    By default theta runs a little past the point where impatience stops paying.
    """
    d, k, c = point.result.d, point.result.k, point.result.eligibility
    peak, zero = peak_and_zero(d, k, c)
    L, top = branching(d, k), float(peak)
    usual = max(top * (1 - 16 / L), 0), min(1.5 * float(zero) - 0.5 * top, 1)
    low, high = map(float, span or usual)
    theta = np.linspace(low, high, 100 + 4 * L)
    gain, loss = doubles.rough_gain_and_loss(d, k, theta, eligibility=c)
    leading = leading_loss(theta, Rule(eligibility=c).rough_c, L)
    gain_per_loss = 1 - factor(d, log2)

    def draw_net(axes: Axes) -> None:
        depth = float(doubles.net(d, k, top, eligibility=c))
        size = max(abs(loss - gain).max(), 1e-300) if span else depth
        power = scales.unit_near_S(int(np.floor(np.log10(size))))
        unit = 10.0**power
        axes.axhline(0, color="k", linewidth=0.7)
        axes.plot(theta, (loss - gain) / unit, color=BLUE, label=r"$S - \mathrm{net}$")
        limits = axes.get_ylim() if span else (-1.5 * depth / unit, 0.7 * depth / unit)
        term = (1 - gain_per_loss) * leading / unit
        axes.plot(theta, term, "--", color=GREY, label="the paper's\nleading term")
        marks = (peak, -depth / unit, "kv", "least at"), (zero, 0, "ks", "break-even at")
        for place, y, marker, name in marks:
            if low <= float(place) <= high:
                label = f"{name}\n$\\theta \\approx {tex(place)}$"
                axes.plot(float(place), y, marker, markersize=4, label=label)
        scales.around_S(axes, power)
        axes.set(ylim=limits, xlabel=THETA_LABEL, ylabel="cost, in bits")

    def draw_loss(axes: Axes) -> None:
        """Both are close to one power of theta, and differ visibly only with that divided out."""
        held = leading > 1e-280  # a double holds nothing much smaller
        axes.plot(theta[held], gain[held] / leading[held], color=GREEN, label="gain")
        axes.plot(theta[held], loss[held] / leading[held], "--", color=RED, label="loss")
        for level, name in ((gain_per_loss, "gain"), (1, "loss")):
            axes.axhline(level, linestyle=":", color=GREY, label=f"leading term of the {name}")
        axes.margins(y=0.14)
        axes.set(xlabel=THETA_LABEL, ylabel=r"multiples of $c\theta^{L+1}/(L + 1)$")

    about, caveat = point.subject(), "not a bound on the running time"
    return {
        "net": Panel("A non-privileged variable's cost", draw_net, about, [caveat]),
        "loss": Panel("The paper's gain and loss", draw_loss, about),
    }


def _draw_schedule(best: Epsilon, axes: Axes) -> None:
    pieces = best.schedule or ()
    edges = [0, *(float(piece.up_to) for piece in pieces)]
    levels = [piece.levels for piece in pieces]
    axes.step(edges, [*levels, 0], where="post", color=BLUE, label=achieved(best))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set(xlabel="$p$", ylabel="levels $T$")


def _around(best: Epsilon) -> Span:
    """A range with the best theta near its middle. The dip is about theta/L wide."""
    theta, L = best.theta, branching(best.d, best.k)
    if not theta:
        return ALL_THETAS
    reach = min(theta * Fraction(min(16, L), L), max(1 - theta, 2 * theta / (L + 1)))
    low = theta - reach * Fraction(5, 4)
    return low if low > theta / 5 else Fraction(0), min(theta + reach, Fraction(1))


def _one_curve(point: BestPoint, span: Span | None, plain: bool, jobs: int) -> Panels:
    """The panels for one pair and one analysis."""
    analysis, best = point
    curve = cache(lambda: _bound_curve(point, span or _around(best), bool(span), jobs))
    parts = cache(lambda: _papers_parts(point, span))
    tall = partial(Panel, subject=point.subject(), notes=credits([point]), height=165)

    def bound() -> Panel:
        draw = partial(_draw_bound, curve(), plain=plain)
        explain = beside_curves if plain else partial(_explain_bound, curve())
        return tall("The exponent of ImpatientPPSZ", draw, annotate=explain)

    def margins() -> Panel:
        draw = partial(_draw_margins, curve())
        return tall(r"$\varepsilon$ is the lesser of two savings", draw)

    def schedule() -> Panel:
        return tall("The levels of impatience used at each $p$", partial(_draw_schedule, best))

    if analysis.schedule:
        return {"bound": bound, "schedule": schedule}
    with working(64):
        if point.tuned.privileged(best.d, best.k) is None:
            return {"bound": bound}
    panels = {"bound": bound, "margins": margins}
    if analysis.formulas:  # its gain and loss are not the paper's
        return panels
    return panels | {"net": lambda: parts()["net"], "loss": lambda: parts()["loss"]}


def comparison_panel(points: Series, span: Span | None = None, jobs: int = 1) -> Panel:
    """Several pairs or analyses on one axis."""
    ends = [min(2 * point.result.theta, Fraction(1)) for point in points]
    curves = []
    for point, end in zip(points, ends, strict=True):
        shown = span or (Fraction(0), end or max(ends) or Fraction(1))
        curves.append(_bound_curve(point, shown, bool(span), jobs))
    pairs = {(point.result.d, point.result.k) for point in points}
    about = [equations(d=d, k=k) for d, k in pairs] if len(pairs) == 1 else ["several $(d,k)$"]
    if len(choices := {point.choice_of_c() for point in points}) == 1:
        about += choices
    title, draw = "The bounds on ImpatientPPSZ, compared", partial(_draw_bounds, curves)
    return Panel(title, draw, ", ".join(about), credits(points), height=175)


@plot_function
def exponent(
    d: Numbers = 3,
    k: Numbers = 2,
    *,
    analysis: OneOrMoreAnalyses = "paper",
    eligibility: Number | None = None,
    theta: Range = None,
    plain: bool,
    jobs: int,
) -> Panels:
    """The bound S - epsilon against theta, in the panel "bound". An analysis with privileged
    variables adds "margins", one with the paper's gain "net" and "loss", the deep one "schedule".

    d, k, analysis: one of each, or several, whose bounds then share one axis.
    eligibility: c, "paper" or "best". By default several analyses have the best c of each.
    theta: the range, as (low, high) or "low..high". By default, around the best theta.

    >>> len(bounds.plot.exponent(3, 2, panel="bound", theta=(0, 0.04)).axes)
    1
    """
    pairs, span = arguments.pairs_of(d, k), arguments.span_of(theta)
    analyses = arguments.analyses_of(analysis)
    asked = arguments.few(((pair, each) for pair in pairs for each in analyses), "curves")
    chosen = contenders(pairs, analyses, eligibility)
    points = [point for each in chosen for point in each.series(pairs, jobs)]
    if len(asked) > 1:
        return {"bound": lambda: comparison_panel(points, span, jobs)}
    return _one_curve(points[0], span, plain, jobs)
