"""`plot exponent`."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.analysis import tables
from bounds.analysis.epsilon.analyses import analysis_of
from bounds.analysis.epsilon.saving import Epsilon
from bounds.inputs.exact import Number, job_count
from bounds.plot.arguments import (
    Numbers,
    Range,
    Span,
    deliver,
    few,
    first_on,
    names_of,
    pairs_of,
    span_of,
)
from bounds.plot.bound_panels import bound, draw_bound, draw_bounds, draw_margins, draw_schedule
from bounds.plot.net_panels import draw_loss, draw_net, non_privileged
from bounds.plot.sheet import Panel, Sheet, sheet_of, subject
from bounds.runtime.errors import InputError
from bounds.runtime.parallel import run_all


def exponent_sheet(best: Epsilon, span: Span | None = None, panel: str | None = None) -> Sheet:
    d, k, whole = best.d, best.k, span is not None
    curve = cache(lambda: bound(best, span))
    parts = cache(lambda: non_privileged(d, k, best.eligibility, span))
    makers: dict[str, Callable[[], Panel]] = {
        "bound": lambda: partial(draw_bound, curve(), whole=whole)
    }
    if best.schedule is None:
        makers["margins"] = lambda: partial(draw_margins, curve())
        makers["net"] = lambda: partial(draw_net, parts(), whole=whole)
        makers["loss"] = lambda: partial(draw_loss, parts())
    else:
        makers["schedule"] = lambda: partial(draw_schedule, best)
    return sheet_of(subject(d=d, k=k, c=best.eligibility), panel, makers)


def exponents_sheet(optima: Sequence[Epsilon], span: Span | None, jobs: int) -> Sheet:
    """Several pairs or analyses on one axis."""
    found = run_all(bound, [(best, span) for best in optima], jobs)
    pairs = {(best.d, best.k) for best in optima}
    about = subject(d=optima[0].d, k=optima[0].k) if len(pairs) == 1 else "for several $(d,k)$"
    return Sheet(about, {"bound": partial(draw_bounds, found, whole=span is not None)})


def exponent(
    d: Numbers = 3,
    k: Numbers = 2,
    ax: Axes | None = None,
    *,
    analysis: str | Iterable[str] = "paper",
    eligibility: Number | None = None,
    theta: Range = None,
    panel: str | None = None,
    title: bool = True,
    jobs: Number = 1,
) -> Figure:
    """The bound S - epsilon against theta, and its parts.

    d, k, analysis: one of each, or several, whose bounds then share one axis.
    eligibility: c, as in `bounds.exponent`.
    theta: the range, as (low, high) or "low..high". By default, around the best theta.
    panel: "bound", "margins", "net" or "loss"; for the deep analysis "bound" or "schedule".
    ax, title: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.exponent(3, 2, panel="bound", theta=(0, 0.04)).axes)
    1
    """
    pairs, span, jobs = pairs_of(d, k), span_of(theta), job_count(jobs)
    names = [analysis_of(name).name for name in names_of(analysis)]
    panel = first_on(ax, panel, "bound")
    several = len(few(((pair, name) for pair in pairs for name in names), "curves")) > 1
    if several and (panel or "bound").lower() != "bound":
        raise InputError("only the panel bound holds several pairs or analyses")
    optima = tables.optima(pairs, names, digits=6, eligibility=eligibility, jobs=jobs)
    if several:
        return deliver(exponents_sheet(optima, span, jobs), ax, title=title)
    return deliver(exponent_sheet(optima[0], span, panel), ax, title=title)
