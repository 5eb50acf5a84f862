"""`exponent` and `epsilon`. A new analysis is one file here, and one entry of ANALYSES."""

from fractions import Fraction

from bounds.analysis.epsilon.deep_analysis import Deep
from bounds.analysis.epsilon.paper_analysis import Paper
from bounds.analysis.epsilon.saving import Analysis, Epsilon, Exponent
from bounds.analysis.epsilon.sharpened_analysis import Sharpened
from bounds.inputs import parameters
from bounds.inputs.exact import Number, choice, unit
from bounds.inputs.rule import Rule, eligibility_of
from bounds.runtime.errors import InputError

ANALYSES: dict[str, Analysis] = {each.name: each for each in (Paper(), Sharpened(), Deep())}


def analysis_of(name: str) -> Analysis:
    return ANALYSES[choice(name, "analysis", ANALYSES)]


def guaranteed_eligibility(value: Number | None) -> Fraction | None:
    """A caller's eligibility, if the analyses cover it."""
    rule = Rule(eligibility=eligibility_of(value))
    rule.need_concave()
    return rule.eligibility


def exponent(
    d: Number,
    k: Number,
    theta: Number,
    *,
    analysis: str = "paper",
    eligibility: Number | None = None,
    digits: Number = parameters.DIGITS,
) -> Exponent:
    """The bound S - epsilon on the running time's exponent at one theta, and its parts.

    d, k: the colours and the clause width.
    theta: the share of the order in which variables may be eligible.
    analysis: "paper", or this project's "sharpened" or "deep".
    eligibility: c, at most 2 - log2(3). That is the default, but for "deep" the best c found is.
    digits: the significant digits.

    >>> found = bounds.exponent(3, 2, "0.03", digits=7)
    >>> print(found.epsilon, found.bound, found.base)
    3.936100e-7 0.5193211 1.433281
    """
    (d, k), theta = parameters.impatient_pair(d, k), unit(theta, "theta")
    chosen, c = analysis_of(analysis), guaranteed_eligibility(eligibility)
    digits = parameters.digit_count(digits, parameters.MAX_INTEGRAL_DIGITS)
    rule = Rule(theta, chosen.default_eligibility(d, k) if c is None else c)
    return chosen.at(d, k, rule, digits)


def epsilon(
    d: Number,
    k: Number,
    *,
    analysis: str = "paper",
    eligibility: Number | None = None,
    digits: Number = parameters.DIGITS,
) -> Epsilon:
    """The saving epsilon at the best theta, which is an exact decimal, and the bound S - epsilon.

    d, k: the colours and the clause width.
    analysis: "paper" or this project's "sharpened", whose maximum over theta is certified; or this
        project's "deep", which gives a certified lower bound at the best theta found.
    eligibility: c, at most 2 - log2(3). That is the default, but for "deep" the best c found is.
    digits: the significant digits.

    >>> print(bounds.epsilon(3, 3, digits=4).epsilon)
    1.700e-18
    >>> print(bounds.epsilon(3, 3, analysis="deep", digits=4).base)
    1.900
    """
    d, k = parameters.impatient_pair(d, k)
    chosen, c = analysis_of(analysis), guaranteed_eligibility(eligibility)
    digits = parameters.digit_count(digits, parameters.MAX_EPSILON_DIGITS)
    if c == 0:
        raise InputError("with eligibility 0 the algorithm is PPSZ, and no theta saves anything")
    return chosen.best(d, k, c, digits)
