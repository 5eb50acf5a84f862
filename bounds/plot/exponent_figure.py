"""`plot exponent`: the bound S - epsilon against theta, and its parts."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bounds.analysis.epsilon.analyses import jobs_for
from bounds.analysis.epsilon.saving import Epsilon
from bounds.inputs.exact import Number, job_count
from bounds.plot import bound_panels, net_panels
from bounds.plot.arguments import Numbers, Range, deliver, few, first_on, pairs_of, span_of
from bounds.plot.best_points import (
    BestPoint,
    OneOrMoreAnalyses,
    achieved,
    analyses_of,
    best_points,
    credits,
)
from bounds.plot.comparison_panel import draw_bounds
from bounds.plot.grids import Span
from bounds.plot.labelling import beside_curves, in_a_corner
from bounds.plot.lettering import equations
from bounds.plot.sheet import Panel, Sheet, sheet_of
from bounds.plot.style import BLUE
from bounds.runtime.errors import InputError
from bounds.runtime.parallel import run_all

_TITLE = "The exponent of ImpatientPPSZ"


def draw_schedule(best: Epsilon, axes: Axes) -> None:
    pieces = best.schedule or ()
    edges = [0, *(float(piece.up_to) for piece in pieces)]
    levels = [piece.levels for piece in pieces]
    label = f"these levels give\n{achieved(best)}"
    axes.step(edges, [*levels, 0], where="post", color=BLUE, label=label)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set(xlabel="$p$", ylabel="levels $T$")


def exponent_sheet(point: BestPoint, span: Span | None = None, panel: str | None = None) -> Sheet:
    """The panels for one pair and one analysis."""
    best, about, notes = point.result, point.subject(), credits([point])
    shown = span or bound_panels.around(best)
    curve = cache(lambda: bound_panels.bound_curve(point, shown, span is not None))
    parts = cache(lambda: net_panels.non_privileged(best.d, best.k, best.eligibility, span))

    def bound() -> Panel:
        draw = partial(bound_panels.draw_bound, curve())
        explain = partial(bound_panels.explain_bound, curve())
        return Panel(_TITLE, draw, about, notes, explain, height=165)

    def margins() -> Panel:
        draw = partial(bound_panels.draw_margins, curve())
        return Panel(
            r"$\varepsilon$ (thick) is the lesser of two savings", draw, about, notes, height=165
        )

    def net() -> Panel:
        draw, caveat = partial(net_panels.draw_net, parts()), "not a bound on the running time"
        return Panel("A non-privileged variable's cost", draw, about, [caveat])

    def loss() -> Panel:
        draw = partial(net_panels.draw_loss, parts())
        return Panel("A non-privileged variable's gain and loss", draw, about)

    def schedule() -> Panel:
        draw = partial(draw_schedule, best)
        return Panel("The levels of impatience used at each $p$", draw, about, notes, height=165)

    makers: dict[str, Callable[[], Panel]] = {"bound": bound}
    if point.analysis.name == "deep":
        makers["schedule"] = schedule
    elif best.formulas is not None:  # its gain and loss are not the paper's
        makers |= {} if best.formulas["penalty"] is None else {"margins": margins}
    elif point.analysis.name in ("paper", "sharpened") or best.epsilon_privileged is not None:
        makers |= {"margins": margins, "net": net, "loss": loss}
    return sheet_of(panel, makers)


def comparison_sheet(points: Sequence[BestPoint], span: Span | None = None, jobs: int = 1) -> Sheet:
    """Several pairs or analyses on one axis."""
    ends = [min(2 * point.result.theta, Fraction(1)) for point in points]
    spans = [span or (Fraction(0), end or max(ends) or Fraction(1)) for end in ends]
    tasks = [(point, shown, span is not None) for point, shown in zip(points, spans, strict=True)]
    jobs = jobs_for([point.analysis for point in points], jobs)
    # A worker would send back a copy of each analysis, and copies do not compare equal.
    found = zip(run_all(bound_panels.bound_curve, tasks, jobs), points, strict=True)
    curves = [curve._replace(point=point) for curve, point in found]
    pairs = {(point.result.d, point.result.k) for point in points}
    about = [equations(d=d, k=k) for d, k in pairs] if len(pairs) == 1 else ["several $(d,k)$"]
    if len(choices := {point.choice_of_c() for point in points}) == 1:
        about += choices
    draw = partial(draw_bounds, curves)
    annotate = beside_curves if len(pairs) == 1 else in_a_corner
    title = "The bounds on ImpatientPPSZ, compared"
    return {"bound": Panel(title, draw, ", ".join(about), credits(points), annotate, height=175)}


def exponent(
    d: Numbers = 3,
    k: Numbers = 2,
    ax: Axes | None = None,
    *,
    analysis: OneOrMoreAnalyses = "paper",
    eligibility: Number | None = None,
    theta: Range = None,
    panel: str | None = None,
    title: bool = True,
    jobs: Number = 1,
) -> Figure:
    """The bound S - epsilon against theta, and its parts.

    d, k, analysis: one of each, or several, whose bounds then share one axis. An analysis is a
        name or your own object.
    eligibility: c, "paper" or "best", as in `bounds.epsilon`. Several analyses are by default
        compared at the best c of each, and the paper's is shown at its own c too.
    theta: the range, as (low, high) or "low..high". By default, around the best theta.
    panel: "bound", "margins", "net" or "loss"; for the deep analysis "bound" or "schedule".
    ax, title: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.exponent(3, 2, panel="bound", theta=(0, 0.04)).axes)
    1
    """
    pairs, span, jobs = pairs_of(d, k), span_of(theta), job_count(jobs)
    analyses, panel = analyses_of(analysis), first_on(ax, panel, "bound")
    several = len(few(((pair, each) for pair in pairs for each in analyses), "curves")) > 1
    if several and (panel or "bound").lower() != "bound":
        raise InputError("only the panel bound holds several pairs or analyses")
    points = best_points(pairs, analyses, eligibility, jobs)
    if several:
        return deliver(comparison_sheet(points, span, jobs), ax, title=title)
    return deliver(exponent_sheet(points[0], span, panel), ax, title=title)
