"""`exponent` and `epsilon`, and how their arguments become an analysis and an eligibility."""

import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import TypeAlias

from bounds.language.own_analysis import OwnAnalysis, read_analysis
from bounds.numerics.errors import InputError
from bounds.quantities.many_solutions import MANY, ONE, solutions_of
from bounds.savings import driver, users
from bounds.savings.analysis_record import AnalysisRecord, Eligibility
from bounds.savings.built_in import ANALYSES
from bounds.savings.saving import Epsilon, Exponent
from bounds.values import parameters
from bounds.values.exact import Number, choice, unit
from bounds.values.rule import BEST, eligibility_of, is_word

AnyAnalysis: TypeAlias = str | os.PathLike[str] | OwnAnalysis | users.Analysis | AnalysisRecord
"""A built-in name, a TOML file, formulas, an object of the user's class, or a finished record."""
Let: TypeAlias = Mapping[str, Number] | None


def analysis_of(value: AnyAnalysis, let: Let = None) -> AnalysisRecord:
    """The record of a caller's analysis. `let` fixes parameters or replaces names of formulas."""
    if isinstance(value, str) and value.strip().lower().endswith(".toml"):
        value = Path(value.strip())
    if isinstance(value, os.PathLike):
        value = read_analysis(value)
    if isinstance(value, OwnAnalysis):
        value = users.of_formulas(value)
    elif isinstance(value, users.Analysis):
        value = users.of_class(value)
    elif isinstance(value, type) and issubclass(value, users.Analysis):
        raise TypeError(f"analysis must be an object, not a class: write {value.__name__}()")
    elif callable(value) or hasattr(value, "penalty"):
        raise TypeError("your own analysis must be of a subclass of TwoMargins or Analysis")
    elif not isinstance(value, AnalysisRecord):
        value = ANALYSES[choice(value, "analysis", [*ANALYSES, "FILE.toml"])]
    if let and not value.formulas:
        raise InputError(f"let sets names in a file of formulas, and {value.name} is none")
    return users.with_let(value, let or {})


def asked_eligibility(analysis: AnalysisRecord, value: Number | None) -> Eligibility:
    """A caller's eligibility, checked, and with one spelling for each meaning."""
    value = analysis.default_eligibility if value is None else value
    return BEST if is_word(value, BEST) else eligibility_of(value)


def refuse_only_zero(eligibilities: Sequence[Eligibility]) -> None:
    """An eligibility of 0 may start a range, but on its own it leaves nothing to search for."""
    if list(eligibilities) == [Fraction(0)]:
        raise InputError("with eligibility 0 the algorithm is PPSZ, and no theta saves anything")


def exponent(
    d: Number,
    k: Number,
    theta: Number,
    *,
    analysis: AnyAnalysis = "paper",
    eligibility: Number | None = None,
    let: Let = None,
    digits: Number = parameters.DIGITS,
) -> Exponent:
    """The bound S - epsilon on the running time's exponent at one theta, and its parts.

    d, k: the colours and the clause width.
    theta: the share of the order in which variables may be eligible.
    analysis: "paper", this project's "sharpened", "deep" or "averaged"; or your own, as the path
        of a TOML file, an `OwnAnalysis` or an `Analysis`.
    eligibility: a c of at most 2 - log2(3); "paper" for exactly that; or "best" for the c that
        saves most at this theta, which is 0 if none saves anything. The default is "paper", and for
        the deep and the averaged analysis "best".
    let: values for free parameters of your formulas, or other formulas for their names. The
        remaining parameters are searched.
    digits: the significant digits.

    >>> found = bounds.exponent(3, 2, "0.03", digits=7)
    >>> print(found.epsilon, found.bound, found.base)
    3.936100e-7 0.5193211 1.433281
    """
    (d, k), theta = parameters.impatient_pair(d, k), unit(theta, "theta")
    chosen = analysis_of(analysis, let)
    asked = asked_eligibility(chosen, eligibility)
    digits = parameters.digit_count(digits, parameters.MAX_INTEGRAL_DIGITS)
    return driver.best_exponent(chosen, d, k, theta, asked, digits)


def epsilon(
    d: Number,
    k: Number,
    *,
    analysis: AnyAnalysis = "paper",
    eligibility: Number | None = None,
    let: Let = None,
    solutions: str = ONE,
    digits: Number = parameters.DIGITS,
) -> Epsilon:
    """The saving epsilon of Theorem 1 at the best theta, and the bound S - epsilon.

    The saving is certified at the exact decimals theta and c of the result, and with one solution
    it is never negative. For "paper" and "sharpened" at a given c, theta is proved to be the best;
    otherwise it is the best found.

    d, k: the colours and the clause width.
    analysis: "paper", this project's "sharpened", "deep" or "averaged"; or your own, as the path
        of a TOML file, an `OwnAnalysis` or an `Analysis`.
    eligibility: a c of at most 2 - log2(3); "paper" for exactly that; or "best" to search theta and
        c together. The default is "paper", and for the deep and the averaged analysis "best".
    let: values for free parameters of your formulas, or other formulas for their names. The
        remaining parameters are searched.
    solutions: "one", or "many" for a saving that holds with any number of solutions.
    digits: the significant digits.

    >>> print(bounds.epsilon(3, 3, digits=4).epsilon)
    1.700e-18
    >>> print(bounds.epsilon(3, 3, eligibility="best", digits=3).epsilon)
    6.18e-8
    >>> print(bounds.epsilon(3, 3, analysis="deep", digits=4).base)
    1.900
    """
    d, k = parameters.impatient_pair(d, k)
    chosen = analysis_of(analysis, let)
    asked = asked_eligibility(chosen, eligibility)
    digits = parameters.digit_count(digits, parameters.MAX_EPSILON_DIGITS)
    many = solutions_of(solutions) == MANY
    refuse_only_zero([asked])
    found = driver.best_saving(chosen, d, k, asked, digits)
    return driver.for_many_solutions(found) if many else found
