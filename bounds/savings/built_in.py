"""The records of our four analyses. A further one is a record here, and an entry of ANALYSES.

This is where each certified part meets the search that proposes its point. The searches are
imported late, since they need NumPy.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

from flint import arb

from bounds.formulas import Real
from bounds.formulas.cuts import branching, uncut_at_height
from bounds.formulas.impatient import leading_loss, loss_density
from bounds.numerics.calculus import integrate
from bounds.numerics.precision import ball, working
from bounds.quantities.cut import integrate_over_p
from bounds.quantities.margins import epsilon_privileged, gain_and_loss
from bounds.savings import averaged
from bounds.savings.analysis_record import AnalysisRecord, Eligibility, Points, Terms
from bounds.savings.attribution import ATTRIBUTIONS
from bounds.savings.optimum import Optimum, proved_optimum
from bounds.savings.schedule import ProvedSchedule
from bounds.savings.search.meeting import starting_points
from bounds.values.rule import BEST, PAPER, DeepSetting, Rule, eligibility_of


def _record(name: str, **parts: Any) -> AnalysisRecord:
    parts.setdefault("label", f"{name} (derived in this project, not refereed)")
    return AnalysisRecord(name=name, note=ATTRIBUTIONS[name], key="", **parts)


# The paper's analysis and the sharpened one differ only in the penalty.


def two_margins(
    penalty: Callable[[int, Rule], arb], rough_penalty: Callable[[int, Real, Real], Real]
) -> dict[str, Any]:
    """The parts of a record that has the paper's gain, loss and epsilon_privileged."""

    def balance(d: int, k: int, rule: Rule) -> Terms:
        gain, loss = gain_and_loss(d, k, rule)
        return Terms(gain, loss, epsilon_privileged(d, k), penalty(branching(d, k), rule))

    def rough(d: int, k: int, points: Points) -> Terms:
        from bounds.quantities.doubles import gains_and_losses

        with working(64):
            allowance = float(epsilon_privileged(d, k))
        gain, loss = gains_and_losses(d, k, points.theta, points.c)
        return Terms(gain, loss, allowance, rough_penalty(branching(d, k), points.theta, points.c))

    return {"balance": balance, "rough": rough, "privileged": epsilon_privileged}


@lru_cache(maxsize=256)  # the search for the best c asks for it again
def best_theta(
    balance: Callable[[int, int, Rule], Terms],
    order: int,
    d: int,
    k: int,
    eligibility: Fraction | None,
    digits: int,
) -> Optimum:
    """The proved optimum, for a penalty of about c theta^order / order."""
    with working(64):
        allowance, c = epsilon_privileged(d, k), Rule(eligibility=eligibility).c
    propose = partial(starting_points, allowance=allowance, c=c, L=branching(d, k), n=order)
    return proved_optimum(d, k, eligibility, digits, balance, propose)


def _with_optimum(parts: dict[str, Any], order: Callable[[int], int]) -> dict[str, Any]:
    def optimum(d: int, k: int, eligibility: Fraction | None, digits: int) -> Optimum:
        return best_theta(parts["balance"], order(branching(d, k)), d, k, eligibility, digits)

    return parts | {"optimum": optimum}


def _papers_penalty(L: int, rule: Rule) -> arb:
    """c theta: one bit whenever a privileged variable is eligible (Corollary 18)."""
    return rule.c * ball(rule.theta)


PAPERS = _record(
    "paper",
    label="the paper's analysis",
    **_with_optimum(two_margins(_papers_penalty, lambda L, theta, c: c * theta), lambda L: 1),
    finite_extra=lambda d, k, rule, height: _papers_penalty(branching(d, k), rule),
    compared_at=(PAPER, BEST),
)


def _sharpened_penalty(L: int, rule: Rule) -> arb:
    """The integral of c R^L: one bit if it is eligible and all its wrong colours are ruled out."""
    c = rule.c
    scale = leading_loss(ball(rule.theta), c, L)
    return integrate_over_p(lambda _, R: loss_density(R, c, L), L, rule.theta, scale).real


def _rough_sharpened_penalty(L: int, theta: Real, c: Real) -> Real:
    from bounds.quantities import doubles

    return c * doubles.integrate_over_p(lambda _, R: loss_density(R, 1, L), L, theta[..., None])


def _sharpened_extra(d: int, k: int, rule: Rule, height: int) -> arb:
    L, c = branching(d, k), rule.c
    return integrate(
        lambda p: loss_density(1 - uncut_at_height(p, L, height), c, L),
        arb(0),
        ball(rule.theta),
        arb(1),
    ).real


SHARPENED = _record(
    "sharpened",
    **_with_optimum(two_margins(_sharpened_penalty, _rough_sharpened_penalty), lambda L: L + 1),
    finite_extra=_sharpened_extra,
)


# The deep analysis: docs/proofs/deep.md


@lru_cache(maxsize=256)
def proved_schedule(setting: DeepSetting) -> ProvedSchedule:
    """As much as can be proved of the schedule that a search in doubles proposes."""
    from bounds.savings.search.deep_search import proposed_schedule

    return ProvedSchedule(setting, proposed_schedule(setting))


def _deep_balance(d: int, k: int, rule: Rule, height: int | None = None) -> Terms:
    return Terms(*proved_schedule(DeepSetting(d, k, rule, height)).gain_and_loss())


def _rough_deep(d: int, k: int, points: Points) -> Terms:
    from bounds.savings.search.deep_search import gains_and_losses

    return Terms(*gains_and_losses(d, k, points.theta, points.c, fine=points.fine))


def _deep_search(d: int, k: int, theta: Fraction | None, c: Eligibility) -> Rule:
    from bounds.savings.search import deep_search

    if theta is not None:
        return deep_search.best_c(d, k, theta)
    if c == BEST:
        return deep_search.best_rule(d, k)
    return deep_search.best_theta(d, k, eligibility_of(c))


DEEP = _record(
    "deep",
    balance=_deep_balance,
    rough=_rough_deep,
    search=_deep_search,
    schedule=lambda d, k, rule: proved_schedule(DeepSetting(d, k, rule)).pieces,
    finite_extra=lambda d, k, rule, height: -_deep_balance(d, k, rule, height).epsilon,
    default_eligibility=BEST,
)


# The averaged analysis: docs/proofs/averaged.md


@lru_cache(maxsize=256)
def _averaged_certificate(d: int, k: int, rule: Rule) -> averaged.Certificate:
    """Doubles propose only the size of the certificate."""
    from bounds.savings.search.averaged_search import layers_and_cells

    return averaged.proved_certificate(d, k, rule, *layers_and_cells(d, k, rule))


def _averaged_balance(d: int, k: int, rule: Rule) -> Terms:
    if rule.patient:
        return Terms(arb(0), arb(0))
    slack = _averaged_certificate(d, k, rule).slack
    return Terms(*averaged.gain_and_loss(d, k, rule), slack=ball(slack))


def _rough_averaged(d: int, k: int, points: Points) -> Terms:
    from bounds.savings.search.averaged_search import rough_saving

    return Terms(rough_saving(d, k, points.theta, points.c), 0)


def _averaged_search(d: int, k: int, theta: Fraction | None, c: Eligibility) -> Rule:
    from bounds.savings.search import averaged_search

    if theta is not None:
        return averaged_search.best_c(d, k, theta)
    if c == BEST:
        return averaged_search.best_rule(d, k)
    return averaged_search.best_theta(d, k, eligibility_of(c))


AVERAGED = _record(
    "averaged",
    balance=_averaged_balance,
    rough=_rough_averaged,
    need_covered=averaged.need_covered,
    search=_averaged_search,
    certificate=_averaged_certificate,
    default_eligibility=BEST,
)

ANALYSES = {each.name: each for each in (PAPERS, SHARPENED, DEEP, AVERAGED)}
