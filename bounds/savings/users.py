"""The records of users' analyses: of formulas, and of a class."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from flint import arb

from bounds.formulas import Real
from bounds.formulas.cuts import branching
from bounds.language.own_analysis import OwnAnalysis, checked_name
from bounds.language.own_integrals import integrals, own_privileged
from bounds.numerics.precision import working
from bounds.quantities.margins import epsilon_privileged, gain_and_loss
from bounds.savings import attribution
from bounds.savings.analysis_record import AnalysisRecord, Points, Terms
from bounds.savings.built_in import two_margins
from bounds.savings.saving import as_ball
from bounds.values.exact import Number
from bounds.values.rule import Rule


def _record(name: str, assumed: str, words: str, **parts: Any) -> AnalysisRecord:
    """A user's results are marked, so that they cannot pass for the paper's or for ours."""
    note = f"{attribution.USERS} {assumed}" + (f" In the user's words: {words}" if words else "")
    label = f"{name} (the user's own analysis)"
    return AnalysisRecord(f"user:{name}", label, note, users=True, **parts)


# Formulas


def _allowance(own: OwnAnalysis, d: int, k: int) -> arb | None:
    if not own.has_penalty:
        return None
    given = own_privileged(own, d, k)
    return epsilon_privileged(d, k) if given is None else given


def _balance(own: OwnAnalysis, d: int, k: int, rule: Rule) -> Terms:
    # With theta = 0 or c = 0 the algorithm is PPSZ, which gains and pays nothing.
    found = integrals(own, d, k, Rule() if rule.patient else rule)
    return Terms(found["gain"], found["loss"], _allowance(own, d, k), found.get("penalty", 0))


def _rough(own: OwnAnalysis, d: int, k: int, points: Points) -> Terms:
    from bounds.savings.search.formulas_in_doubles import rough_integrals

    with working(64):
        allowance = _allowance(own, d, k)
    gain, loss, penalty, overlap = rough_integrals(own, d, k, points)
    return Terms(gain, loss, None if allowance is None else float(allowance), penalty, 0, overlap)


def of_formulas(own: OwnAnalysis, chosen: Mapping[str, Fraction] | None = None) -> AnalysisRecord:
    """The record of a file or an `OwnAnalysis`. It holds only data, and no code of the user."""
    return _record(
        own.name,
        attribution.ASSUMED_OF_FORMULAS,
        own.note,
        key=(own.formulas, own.parameters) if own.parameters else own.formulas,
        balance=partial(_balance, own),
        rough=partial(_rough, own),
        privileged=partial(_allowance, own),
        formulas=own,
        chosen=chosen or {},
    )


def with_let(analysis: AnalysisRecord, let: Mapping[str, Number]) -> AnalysisRecord:
    """The analysis with some free parameters fixed, or some of its names replaced."""
    if not (let and analysis.formulas):
        return analysis
    own = analysis.formulas.with_let(let)
    fixed = [name for name in analysis.free if name not in own.parameters]
    chosen = {name: Fraction(own.formulas["let"][name]) for name in fixed}
    return of_formulas(own, {**analysis.chosen, **chosen})


# Classes


class Balance(NamedTuple):
    """What impatience gains and loses for a variable, in bits.

    `margin` is what a privileged variable saves, if the analysis treats those apart.
    """

    gain: arb
    loss: arb
    margin: arb | None = None


Balance.__module__ = "bounds"


class Analysis(ABC):
    """Your own argument for a bound on ImpatientPPSZ, where formulas do not suffice.

    A subclass needs only `balance`. It may give a `name` and a `note` for its results. For
    `guarantee` it needs a method `finite_extra(d, k, rule, height)`, which gives what impatience
    adds to the cost S_h at this height of the trees.
    """

    __module__ = "bounds"

    name: str = ""
    note: str = ""

    @abstractmethod
    def balance(self, d: int, k: int, rule: Rule) -> Balance:
        """The gain, the loss and a privileged variable's margin at rule.theta and rule.c, as balls
        at the working precision."""


class TwoMargins(Analysis):
    """An analysis like the paper's: epsilon = min(gain - loss, epsilon_privileged - penalty).

    A subclass needs only `penalty`.

    >>> class Halved(bounds.TwoMargins):
    ...     def penalty(self, L, rule):
    ...         return rule.c * bounds.as_ball(rule.theta) / 2
    >>> print(bounds.epsilon(3, 3, analysis=Halved(), digits=3).epsilon)
    5.44e-17
    """

    __module__ = "bounds"

    @abstractmethod
    def penalty(self, L: int, rule: Rule) -> arb:
        """The most that eligibility costs a privileged variable."""

    def balance(self, d: int, k: int, rule: Rule) -> Balance:
        margin = epsilon_privileged(d, k) - as_ball(self.penalty(branching(d, k), rule))
        return Balance(*gain_and_loss(d, k, rule), margin)


def _call(method: Callable[..., Any], *arguments: object) -> Any:
    """Calls a user's method. python-flint refuses a Fraction, and does not say what to do."""
    try:
        return method(*arguments)
    except TypeError as error:
        if not (re.search(r"\barb\b", str(error)) and "Fraction" in str(error)):
            raise
        raise TypeError(
            "an Arb ball such as rule.c does not mix with a Fraction such as rule.theta: write "
            "rule.c * bounds.as_ball(rule.theta)"
        ) from error


def _ball_from(method: Callable[..., Any], *arguments: object) -> arb:
    return as_ball(_call(method, *arguments))


def _terms_of(own: Analysis, d: int, k: int, rule: Rule) -> Terms:
    found = _call(own.balance, d, k, rule)
    if not (isinstance(found, tuple | list) and len(found) in (2, 3)):
        raise TypeError(
            "`balance` must return bounds.Balance(gain, loss) or bounds.Balance(gain, loss, margin)"
        )
    gain, loss, margin = Balance(*found)
    return Terms(as_ball(gain), as_ball(loss), None if margin is None else as_ball(margin))


def _point_by_point(penalty: Callable[[int, Rule], arb], L: int, theta: Real, c: Real) -> Real:
    import numpy as np

    def one(theta: float, c: float) -> float:
        return float(penalty(L, Rule(Fraction(float(theta)), Fraction(float(c)))))

    with working(64):
        return np.vectorize(one, otypes=[float])(theta, c)


def of_class(own: Analysis) -> AnalysisRecord:
    """The record of a user's object. Only balls are taken from it, and nothing is assumed about the
    shape of its functions, so no optimum is claimed."""
    assumed = attribution.ASSUMED_OF_A_BALANCE
    parts: dict[str, Any] = {"balance": partial(_terms_of, own)}
    if isinstance(own, TwoMargins) and getattr(own.balance, "__func__", None) is TwoMargins.balance:
        penalty = partial(_ball_from, own.penalty)
        assumed = attribution.ASSUMED_OF_A_PENALTY
        parts = two_margins(penalty, partial(_point_by_point, penalty))
    if extra := getattr(own, "finite_extra", None):
        parts["finite_extra"] = partial(_ball_from, extra)
    name = checked_name(own.name or type(own).__name__)
    return _record(name, assumed, own.note, key=None, **parts)
