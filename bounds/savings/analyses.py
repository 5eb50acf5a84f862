"""`exponent` and `epsilon`. A new built-in analysis is one file here, and one entry of ANALYSES."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from typing import TypeAlias, TypeVar

from bounds.language.own_analysis import OwnAnalysis, read_analysis
from bounds.numerics.errors import InputError
from bounds.savings.attribution import ATTRIBUTIONS
from bounds.savings.deep_analysis import Deep
from bounds.savings.formula_analysis import FormulaAnalysis
from bounds.savings.penalties import Paper, Sharpened
from bounds.savings.saving import Analysis, Epsilon, Exponent
from bounds.savings.users_analysis import UsersAnalysis
from bounds.values import parameters
from bounds.values.enclosure import Enclosure
from bounds.values.exact import Number, choice, unit
from bounds.values.rule import BEST, PAPER, Rule, eligibility_of, is_word

ANALYSES: dict[str, Analysis] = {each.name: each for each in (Paper(), Sharpened(), Deep())}

Asked: TypeAlias = Fraction | str | None
"""An eligibility as asked for: a number, BEST, PAPER, or None for the analysis's default."""
AnyAnalysis: TypeAlias = str | os.PathLike[str] | OwnAnalysis | Analysis
"""A built-in name, a TOML file, formulas, or an object of the user's class."""
Result = TypeVar("Result", Exponent, Epsilon)


def _is_listed(analysis: Analysis) -> bool:
    """Whether it is the entry of ANALYSES under its own name, or a copy of it, such as a worker
    gets. A built-in name belongs to the unchanged built-in analysis alone."""
    if analysis.name in ATTRIBUTIONS and not analysis.built_in:
        return False
    entry = ANALYSES.get(analysis.name)
    return type(entry) is type(analysis) and vars(entry) == vars(analysis)


def jobs_for(analyses: Iterable[Analysis], jobs: int) -> int:
    """A user's object stays in this process. A worker might hold an older version of its code."""
    return jobs if all(analysis.built_in for analysis in analyses) else 1


def compared_at(analysis: Analysis) -> list[str]:
    """The choices of c in a fair comparison: the best, and for the paper's analysis its own too."""
    return [PAPER, BEST] if analysis.name == "paper" else [BEST]


def analysis_of(value: AnyAnalysis) -> Analysis:
    """The analysis of this name, or a user's own in a wrapper that marks its results."""
    if isinstance(value, str) and value.strip().lower().endswith(".toml"):
        value = Path(value.strip())
    if isinstance(value, os.PathLike):
        value = read_analysis(value)
    if isinstance(value, OwnAnalysis):
        return FormulaAnalysis(value)
    if isinstance(value, type) and issubclass(value, Analysis):
        raise TypeError(f"analysis must be an object, not a class: write {value.__name__}()")
    if not isinstance(value, str | Analysis) and (callable(value) or hasattr(value, "penalty")):
        raise TypeError("your own analysis must be of a subclass of TwoMargins or Analysis")
    names = [*ANALYSES, "FILE.toml"]
    found = value if isinstance(value, Analysis) else ANALYSES[choice(value, "analysis", names)]
    wrapped = type(found) in (UsersAnalysis, FormulaAnalysis)
    return found if wrapped or _is_listed(found) else UsersAnalysis(found)


def guaranteed_eligibility(value: Number | None) -> Fraction | None:
    """A caller's eligibility, if it is at most the paper's c, so that the analyses cover it."""
    rule = Rule(eligibility=eligibility_of(value))
    rule.need_concave()
    return rule.eligibility


def asked_eligibility(analysis: Analysis, value: Number | None) -> Asked:
    """A caller's eligibility, checked, and with one spelling for each meaning."""
    if is_word(value, BEST) or (value is None and analysis.searches_c):
        return BEST
    return PAPER if is_word(value, PAPER) else guaranteed_eligibility(value)


def refuse_only_zero(eligibilities: Sequence[Asked]) -> None:
    """An eligibility of 0 may start a range, but on its own it leaves nothing to search for."""
    if list(eligibilities) == [0]:
        raise InputError("with eligibility 0 the algorithm is PPSZ, and no theta saves anything")


def _with_note(analysis: Analysis, result: Result) -> Result:
    """The result of an analysis that is not built in carries its note, also into a pickle."""
    built_in = ATTRIBUTIONS.get(analysis.name) == analysis.note
    return result if built_in else replace(result, user_note=analysis.note)


def _nothing_saved(analysis: Analysis, d: int, k: int, c: Fraction | None, digits: int) -> Epsilon:
    """theta = 0 is PPSZ, whose exponent is S whatever the analysis says."""
    rule, zero = Rule(Fraction(0), c), Enclosure.of(Fraction(0), digits)
    zero = analysis.named(zero, "epsilon", "down", d=d, k=k, **rule.label(), analysis=analysis.name)
    formulas = analysis._given_formulas()
    return Epsilon(d, k, analysis.name, rule.theta, zero, eligibility=c, formulas=formulas)


@lru_cache(maxsize=512)
def _built_in_best(name: str, d: int, k: int, c: Fraction | None, digits: int) -> Epsilon:
    """The best theta at this c. A report's tables, figures and ledger all ask for it."""
    return ANALYSES[name].best(d, k, c, digits)


def best_savings(
    analysis: Analysis, d: int, k: int, eligibilities: Sequence[Asked], digits: int
) -> list[Epsilon]:
    """`epsilon` at each of these eligibilities, for arguments that have been checked."""

    @cache
    def best_at(c: Fraction | None) -> Epsilon:
        if c == 0:
            return _nothing_saved(analysis, d, k, c, digits)
        if analysis.name in ATTRIBUTIONS:
            return _built_in_best(analysis.name, d, k, c, digits)
        return analysis.best(d, k, c, digits)

    def best_over_c() -> Epsilon:
        """The default competes with its certified value, so the result is never below it."""
        rule = analysis.guess_theta_and_c(d, k)
        rule.need_concave()
        rivals = [] if rule.eligibility is None else [analysis.saving_at(d, k, rule, digits)]
        if not (rivals and (analysis.searches_c or analysis.tries_the_papers_c)):
            rivals.insert(0, best_at(None))
        best = max(rivals, key=lambda result: result.epsilon.lower)
        return replace(best, upper_bound=None, binding=None)  # they hold for one c only

    def saving(asked: Asked) -> Epsilon:
        found = best_over_c() if asked == BEST else best_at(eligibility_of(asked))
        if found.epsilon.lower <= 0:
            found = _nothing_saved(analysis, d, k, found.eligibility, digits)
        return _with_note(analysis, replace(found, searched=asked == BEST))

    return [saving(asked) for asked in eligibilities]


def exponent(
    d: Number,
    k: Number,
    theta: Number,
    *,
    analysis: AnyAnalysis = "paper",
    eligibility: Number | None = None,
    digits: Number = parameters.DIGITS,
) -> Exponent:
    """The bound S - epsilon on the running time's exponent at one theta, and its parts.

    d, k: the colours and the clause width.
    theta: the share of the order in which variables may be eligible.
    analysis: "paper", this project's "sharpened" or "deep"; or your own, as the path of a TOML
        file, an `OwnAnalysis` or an `Analysis`.
    eligibility: a c of at most 2 - log2(3); "paper" for exactly that; or "best" for the c of the
        best theta and c found. The default is "paper", and for the deep analysis "best".
    digits: the significant digits.

    >>> found = bounds.exponent(3, 2, "0.03", digits=7)
    >>> print(found.epsilon, found.bound, found.base)
    3.936100e-7 0.5193211 1.433281
    """
    (d, k), theta = parameters.impatient_pair(d, k), unit(theta, "theta")
    chosen = analysis_of(analysis)
    asked = asked_eligibility(chosen, eligibility)
    digits = parameters.digit_count(digits, parameters.MAX_INTEGRAL_DIGITS)
    if asked == BEST:
        asked = chosen.guess_theta_and_c(d, k).eligibility
    elif asked is None:
        asked = chosen.default_eligibility(d, k)
    return _with_note(chosen, chosen.at(d, k, Rule(theta, guaranteed_eligibility(asked)), digits))


def epsilon(
    d: Number,
    k: Number,
    *,
    analysis: AnyAnalysis = "paper",
    eligibility: Number | None = None,
    digits: Number = parameters.DIGITS,
) -> Epsilon:
    """The saving epsilon of Theorem 1 at the best theta, and the bound S - epsilon.

    The saving is certified at the exact decimals theta and c of the result, and is never negative.
    For "paper" and "sharpened" at a given c, theta is proved to be the best; otherwise it is the
    best found.

    d, k: the colours and the clause width.
    analysis: "paper", this project's "sharpened" or "deep"; or your own, as the path of a TOML
        file, an `OwnAnalysis` or an `Analysis`.
    eligibility: a c of at most 2 - log2(3); "paper" for exactly that; or "best" to search theta and
        c together. The default is "paper", and for the deep analysis "best".
    digits: the significant digits.

    >>> print(bounds.epsilon(3, 3, digits=4).epsilon)
    1.700e-18
    >>> print(bounds.epsilon(3, 3, eligibility="best", digits=3).epsilon)
    6.18e-8
    >>> print(bounds.epsilon(3, 3, analysis="deep", digits=4).base)
    1.900
    """
    d, k = parameters.impatient_pair(d, k)
    chosen = analysis_of(analysis)
    asked = asked_eligibility(chosen, eligibility)
    digits = parameters.digit_count(digits, parameters.MAX_EPSILON_DIGITS)
    refuse_only_zero([asked])
    return best_savings(chosen, d, k, [asked], digits)[0]
