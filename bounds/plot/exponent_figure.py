"""`plot exponent`: the bound S - epsilon against theta, and its parts."""

from fractions import Fraction
from functools import cache, partial
from math import log2

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bounds.formulas.cuts import branching
from bounds.formulas.impatient import factor, leading_loss
from bounds.numerics.precision import working
from bounds.plot import arguments, bound_panels, scales
from bounds.plot.arguments import ALL_THETAS, Numbers, OneOrMoreAnalyses, Range, Span
from bounds.plot.best_points import BestPoint, Series, achieved, contenders, credits
from bounds.plot.labelling import beside_curves
from bounds.plot.layout import Panel, Panels, plot_function
from bounds.plot.style import BLUE, GREEN, GREY, RED, THETA_LABEL, equations, tex
from bounds.quantities import doubles
from bounds.savings.landmarks import peak_and_zero
from bounds.savings.saving import Epsilon
from bounds.values.exact import Number
from bounds.values.rule import Rule


def _papers_parts(point: BestPoint, span: Span | None) -> dict[str, Panel]:
    """The panels of the paper's net, and of its loss and gain (Propositions 22 and 23).

    By default theta runs a little past the point where impatience stops paying.
    """
    d, k, c = point.result.d, point.result.k, point.result.eligibility
    peak, zero = peak_and_zero(d, k, c)
    low, high = map(float, span or (0, min(1.5 * float(zero) - 0.5 * float(peak), 1)))
    theta = np.linspace(low, high, 100 + 4 * branching(d, k))
    gain, loss = doubles.rough_gain_and_loss(d, k, theta, eligibility=c)
    leading = leading_loss(theta, Rule(eligibility=c).rough_c, branching(d, k))
    gain_per_loss = 1 - factor(d, log2)

    def draw_net(axes: Axes) -> None:
        depth = float(doubles.net(d, k, float(peak), eligibility=c))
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
        "loss": Panel("The paper's gain and loss for such a variable", draw_loss, about),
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
    curve = cache(lambda: bound_panels.bound_curve(point, span or _around(best), bool(span), jobs))
    parts = cache(lambda: _papers_parts(point, span))
    tall = partial(Panel, subject=point.subject(), notes=credits([point]), height=165)

    def bound() -> Panel:
        draw = partial(bound_panels.draw_bound, curve(), plain=plain)
        explain = beside_curves if plain else partial(bound_panels.explain_bound, curve())
        return tall("The exponent of ImpatientPPSZ", draw, annotate=explain)

    def margins() -> Panel:
        draw = partial(bound_panels.draw_margins, curve())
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
        curves.append(bound_panels.bound_curve(point, shown, bool(span), jobs))
    pairs = {(point.result.d, point.result.k) for point in points}
    about = [equations(d=d, k=k) for d, k in pairs] if len(pairs) == 1 else ["several $(d,k)$"]
    if len(choices := {point.choice_of_c() for point in points}) == 1:
        about += choices
    title, draw = "The bounds on ImpatientPPSZ, compared", partial(bound_panels.draw_bounds, curves)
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
