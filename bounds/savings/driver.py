"""From the record of an analysis to certified results. One driver serves every analysis.

A search only proposes theta, c and the free parameters. The result is what `balance` certifies
at that point.
"""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from flint import arb

from bounds.language.own_integrals import integrals
from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.precision import working
from bounds.quantities import many_solutions
from bounds.quantities.cost import S_closed_form
from bounds.savings.analysis_record import AnalysisRecord, Eligibility, Terms
from bounds.savings.saving import Epsilon, Exponent, as_ball
from bounds.savings.users import with_let
from bounds.values.enclosure import (
    Enclosure,
    bits_for,
    certify,
    certify_all,
    identity_of,
    quantity,
    standing_for,
)
from bounds.values.intervals import Rounding
from bounds.values.rule import BEST, Rule, eligibility_of

_TIE_BITS = 400
"""A gain and a loss that agree to so many bits are taken for a tie, which saves nothing."""


class ImpossibleAnalysisError(InputError):
    """A user's terms cannot come from any true argument. Unlike a pole, it is not passed over."""


def _gain_without_impatience(analysis: AnalysisRecord, d: int, k: int, theta: Fraction) -> arb:
    """What a user's formulas gain at c = 0. It counts as 0 if they have no c or no value there."""
    if analysis.formulas and analysis.formulas.uses_c:
        with suppress(InputError, PrecisionError):
            return integrals(analysis.formulas, d, k, Rule(theta, Fraction(0)), ["gain"])["gain"]
    return arb(0)


def _refuse_the_impossible(
    analysis: AnalysisRecord, d: int, k: int, rule: Rule, terms: Terms
) -> None:
    if terms.loss < 0 or terms.penalty < 0:
        key = "loss" if terms.loss < 0 else "penalty"
        slip = f"{key} is negative. It is a cost, which the package subtracts; drop its minus sign"
    elif not rule.patient and _gain_without_impatience(analysis, d, k, rule.theta) > 0:
        slip = (
            "gain is positive even at c = 0, where the algorithm is PPSZ and gains nothing. Look "
            "for a forgotten c or power, as in f(W) for f(W^(k-1))"
        )
    elif terms.epsilon > S_closed_form(d, k):
        slip = "gain is so large that ε exceeds the whole exponent S. Look for a forgotten factor"
    else:
        return
    raise ImpossibleAnalysisError(f"in the analysis {analysis.name.removeprefix('user:')}: {slip}")


def _certified_parts(
    analysis: AnalysisRecord, d: int, k: int, rule: Rule, digits: int
) -> list[Enclosure]:
    """loss, gain, net, exponent and epsilon, and the privileged margin if there is one."""
    before: list[arb] = []

    def compute() -> list[arb]:
        terms = analysis.balance(d, k, rule)
        gain, loss, net = terms.gain, terms.loss, terms.gain - terms.loss
        parts = [loss, gain, net, S_closed_form(d, k) - net, terms.epsilon]
        parts += [] if terms.margin is None else [terms.margin]
        if analysis.users:
            _refuse_the_impossible(analysis, d, k, rule, terms)
        if net.contains(0) and not net.is_exact() and gain.rel_accuracy_bits() > _TIE_BITS:
            raise PrecisionError("cannot tell gain from loss: they agree to 120 digits")
        for old, new in zip(before if analysis.key is None else (), parts, strict=False):
            too_wide = new.is_finite() and new.rel_accuracy_bits() < bits_for(digits)
            if too_wide and 2 * new.rad() > old.rad():  # more precision has not helped
                raise PrecisionError(
                    f"your analysis is not precise enough for {digits} digits: ask for fewer, or "
                    "give more digits to the results that it uses"
                )
        before[:] = parts
        return parts

    return certify_all(compute, digits)


def exponent_at(analysis: AnalysisRecord, d: int, k: int, rule: Rule, digits: int) -> Exponent:
    """The saving under this rule, and its parts. No parameter of the analysis is still free."""
    if not rule.patient:
        analysis.need_covered(d, k, rule)
    loss, gain, net, exponent, epsilon, *margin = _certified_parts(analysis, d, k, rule, digits)
    schedule = analysis.schedule(d, k, rule) if analysis.schedule else None
    certificate = None
    if analysis.certificate and not rule.patient:
        certificate = analysis.certificate(d, k, rule)
    label = {"d": d, "k": k, **rule.label(), "analysis": analysis.name}

    def named(value: Enclosure, name: str, rounding: Rounding = "nearest") -> Enclosure:
        return analysis.labelled(value, name, rounding, label, schedule or certificate)

    return Exponent(
        d=d,
        k=k,
        theta=rule.theta,
        analysis=analysis.name,
        loss=named(loss, "loss"),
        gain=named(gain, "gain"),
        net=named(net, "net"),
        exponent=named(exponent, "exponent"),
        privileged_margin=named(margin[0], "privileged_margin", "down") if margin else None,
        epsilon=named(epsilon, "epsilon", "down"),
        eligibility=rule.eligibility,
        schedule=schedule,
        user_note=analysis.note if analysis.users else None,
        formulas=analysis.formulas.formulas if analysis.formulas else None,
        parameters=dict(analysis.chosen) or None,
        certificate=certificate,
    )


def _as_epsilon(there: Exponent, privileged: Enclosure | None = None) -> Epsilon:
    shared = ("d", "k", "analysis", "theta", "epsilon", "eligibility", "schedule", "user_note")
    fields = {x: getattr(there, x) for x in (*shared, "formulas", "parameters", "certificate")}
    return Epsilon(**fields, epsilon_privileged=privileged)


def _privileged(analysis: AnalysisRecord, d: int, k: int, digits: int) -> Enclosure | None:
    with working(bits_for(digits) + 24):
        if analysis.privileged(d, k) is None:
            return None
    value = certify(lambda: as_ball(analysis.privileged(d, k) or 0), digits)
    label = {"d": d, "k": k}
    if analysis.formulas and "epsilon_privileged" in analysis.formulas.formulas:
        return analysis.labelled(value, "epsilon_privileged", "down", label)
    return quantity(value, "epsilon_privileged", "down", **label)


def _proved_best(
    analysis: AnalysisRecord, d: int, k: int, c: Fraction | None, digits: int
) -> Epsilon:
    assert analysis.optimum is not None
    theta, saving, binding = analysis.optimum(d, k, c, digits)
    label = {"d": d, "k": k, **Rule(theta, c).label(), "analysis": analysis.name}
    del label["theta"]
    return Epsilon(
        d=d,
        k=k,
        analysis=analysis.name,
        theta=theta,
        epsilon=analysis.labelled(replace(saving, digits=digits), "epsilon", "down", label),
        upper_bound=analysis.labelled(saving, "upper_bound", "up", label),
        epsilon_privileged=_privileged(analysis, d, k, digits),
        binding=binding,
        eligibility=c,
    )


def _nothing_saved(analysis: AnalysisRecord, d: int, k: int, rule: Rule, digits: int) -> Exponent:
    """PPSZ, which is this rule. Free parameters do not matter then, and take their least values."""
    fixed = with_let(analysis, {name: low for name, (low, _) in analysis.free.items()})
    if analysis.key is None:  # a user's class need not know that PPSZ saves nothing
        fixed = replace(analysis, balance=lambda *_: Terms(arb(0), arb(0)))
    return exponent_at(fixed, d, k, rule, digits)


def _searched(
    analysis: AnalysisRecord, d: int, k: int, theta: Fraction | None, c: Eligibility, digits: int
) -> Exponent | None:
    """The result at the best point found. It is None if a search for theta or c saves nothing."""
    if analysis.search:
        found = exponent_at(analysis, d, k, analysis.search(d, k, theta, c), digits)
        return found if found.epsilon.lower > 0 else None
    from bounds.savings.search.general import best_point

    rule, parameters, saves = best_point(analysis, d, k, theta, c)
    fixed = with_let(analysis, parameters)
    if saves or (theta is not None and c != BEST):
        return exponent_at(fixed, d, k, rule, digits)
    # That nothing is saved may be due to a wrong sign, or to a pole at every theta.
    with working(64):
        _refuse_the_impossible(fixed, d, k, rule, fixed.balance(d, k, rule))
    return None


def covered_rule(analysis: AnalysisRecord, d: int, k: int, theta: Fraction, c: Eligibility) -> Rule:
    """The rule that was asked for, checked before any search. Its c is 0 if that is searched."""
    rule = Rule(theta, Fraction(0) if c == BEST else eligibility_of(c))
    analysis.need_covered(d, k, rule)
    return rule


def best_exponent(
    analysis: AnalysisRecord, d: int, k: int, theta: Fraction, c: Eligibility, digits: int
) -> Exponent:
    """`exponent`. It searches the free parameters, and c if that is BEST, at this theta."""
    rule = covered_rule(analysis, d, k, theta, c)
    if c != BEST and not analysis.free:
        return exponent_at(analysis, d, k, rule, digits)
    found = None if 0 in (theta, c) else _searched(analysis, d, k, theta, c, digits)
    return found or _nothing_saved(analysis, d, k, rule, digits)


def _best_at(analysis: AnalysisRecord, d: int, k: int, c: Eligibility, digits: int) -> Epsilon:
    if analysis.optimum and c not in (0, BEST):
        return _proved_best(analysis, d, k, eligibility_of(c), digits)
    if c != 0 and (found := _searched(analysis, d, k, None, c, digits)):
        fixed = with_let(analysis, found.parameters or {})
        return _as_epsilon(found, _privileged(fixed, d, k, digits))
    rule = Rule(Fraction(0), None if c == BEST else eligibility_of(c))
    return _as_epsilon(_nothing_saved(analysis, d, k, rule, digits))


def best_saving(analysis: AnalysisRecord, d: int, k: int, c: Eligibility, digits: int) -> Epsilon:
    """`epsilon`: the saving at the best theta for this c, or at the best theta and c."""
    covered_rule(analysis, d, k, Fraction(0), c)
    best = _best_at(analysis, d, k, c, digits)
    if c != BEST:
        return replace(best, searched=False)
    if analysis.optimum:  # at the paper's c, the proved optimum competes in place of a search
        rivals = _proved_best(analysis, d, k, None, digits), best
        best = max(rivals, key=lambda result: result.epsilon.lower)
    return replace(best, searched=True, upper_bound=None, binding=None)  # they hold for one c only


def for_many_solutions(one: Epsilon) -> Epsilon:
    """The saving with any number of solutions, by docs/proofs/many-solutions.md."""
    d, k, digits = one.d, one.k, one.epsilon.digits
    with working(bits_for(digits) + 24):
        lifted = Enclosure.of(many_solutions.lifted(d, k, as_ball(one.epsilon)), digits)
    label = dict(one.epsilon.parameters) | {"solutions": "many"} if one.epsilon.name else {}
    lifted = lifted.named(one.epsilon.name, "down", **label)
    return replace(
        one,
        epsilon=standing_for(lifted, "many solutions", d, k, identity_of(one.epsilon)),
        upper_bound=None,
        solutions="many",
        g=many_solutions.g(d, k, digits),
        epsilon_one=one.epsilon,
    )
