"""Each figure's data, joined to the panels that draw it. Only the panels named are computed."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import Any

from bounds.analysis.epsilon.saving import Epsilon
from bounds.analysis.ideal_tree import Ideal
from bounds.experiments import sweeps
from bounds.inputs.exact import choice
from bounds.inputs.rule import Rule
from bounds.plot import curves, cut_figure, simulate_figure, surveys
from bounds.plot import exponent_figure as theta_panels
from bounds.plot import success_figure as chances
from bounds.plot.curves import Span
from bounds.plot.ideal_figure import draw_ideal
from bounds.plot.sheet import Panel, Sheet, subject
from bounds.runtime.parallel import run_all


def _sheet(about: str, panel: str | None, makers: Mapping[str, Callable[[], Panel]]) -> Sheet:
    names = makers if panel is None else [choice(panel, "panel", makers)]
    return Sheet(about, {name: makers[name]() for name in names})


def cut(d: int, k: int, rule: Rule | None, panel: str | None = None) -> Sheet:
    makers: dict[str, Callable[[], Panel]] = {
        "probabilities": lambda: partial(cut_figure.draw_probabilities, curves.cuts(d, k, rule))
    }
    if rule is None:
        return _sheet(subject(d=d, k=k), panel, makers)
    makers["lift"] = lambda: partial(cut_figure.draw_lift, curves.lifts(d, k, rule))
    return _sheet(subject(d=d, k=k, theta=rule.theta, c=rule.eligibility), panel, makers)


def exponent(best: Epsilon, span: Span | None = None, panel: str | None = None) -> Sheet:
    d, k, whole = best.d, best.k, span is not None
    curve = cache(lambda: curves.bound(best, span))
    parts = cache(lambda: curves.non_privileged(d, k, best.eligibility, span))
    makers: dict[str, Callable[[], Panel]] = {
        "bound": lambda: partial(theta_panels.draw_bound, curve(), whole=whole)
    }
    if best.schedule is None:
        makers["margins"] = lambda: partial(theta_panels.draw_margins, curve())
        makers["net"] = lambda: partial(theta_panels.draw_net, parts(), whole=whole)
        makers["loss"] = lambda: partial(theta_panels.draw_loss, parts())
    else:
        makers["schedule"] = lambda: partial(theta_panels.draw_schedule, best)
    return _sheet(subject(d=d, k=k, c=best.eligibility), panel, makers)


def exponents(optima: Sequence[Epsilon], span: Span | None, jobs: int) -> Sheet:
    """Several pairs or analyses on one axis."""
    found = run_all(curves.bound, [(best, span) for best in optima], jobs)
    pairs = {(best.d, best.k) for best in optima}
    about = subject(d=optima[0].d, k=optima[0].k) if len(pairs) == 1 else "for several $(d,k)$"
    return Sheet(about, {"bound": partial(theta_panels.draw_bounds, found, whole=span is not None)})


def epsilon(optima: Sequence[Epsilon], eligibility: Fraction | None = None) -> Sheet:
    analyses = dict.fromkeys(best.analysis for best in optima)
    panels = {
        name: partial(surveys.draw_epsilon, [best for best in optima if best.analysis == name])
        for name in analyses
    }
    about = r"The certified saving $\varepsilon$ at the best $\theta$"
    return Sheet(", ".join(filter(None, (about, subject(c=eligibility)))), panels)


def savings(
    optima: Sequence[Epsilon], ceilings: Sequence[Ideal], eligibility: Fraction | None = None
) -> Sheet:
    panel = partial(surveys.draw_savings, optima, ceilings)
    return Sheet(subject(c=eligibility), {"savings": panel}, height=2.8)


def ideal(
    d: int, k: int, *, rules: Sequence[Rule], depths: Sequence[int | None], span: Span | None = None
) -> Sheet:
    shown = span or (Fraction(0), Fraction(1))
    found = curves.on_the_ideal_tree(d, k, rules=rules, depths=depths, span=shown)
    c = rules[0].eligibility
    about = subject(d=d, k=k, c=c) + (r", $c = 2 - \log_2 3$" if c is None else "")
    return Sheet(about, {"ideal": partial(draw_ideal, found, whole=span is not None)})


def convergence(pairs: Sequence[tuple[int, int]], height: int, jobs: int = 1) -> Sheet:
    errors = curves.errors(pairs, height, jobs)
    return Sheet("", {"convergence": partial(surveys.draw_convergence, errors)})


def success(panel: str | None = None, **options: Any) -> Sheet:
    """`options` are those of `success_sweep`."""
    sweep = cache(lambda: sweeps.success_sweep(**options))
    makers: dict[str, Callable[[], Panel]] = {
        "theta": lambda: partial(chances.draw_success_by_theta, sweep()),
        "size": lambda: partial(chances.draw_success_by_size, sweep()),
    }
    return _sheet("", panel, makers)


def simulate(panel: str | None, rule: Mapping[str, Any], **options: Any) -> Sheet:
    """`options` go to both sweeps, and the eligibility and cut-off in `rule` to the first."""
    makers: dict[str, Callable[[], Panel]] = {
        "theta": lambda: partial(
            simulate_figure.draw_theta_sweep, sweeps.theta_sweep(**options, **rule)
        ),
        "strength": lambda: partial(
            simulate_figure.draw_strength_sweep, sweeps.strength_sweep(**options)
        ),
    }
    return _sheet("", panel, makers)
