"""The quantities over many pairs. Each function checks its input before it computes any row."""

import operator
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any, TypeAlias

from bounds.numerics.errors import InputError
from bounds.numerics.parallel import run_all
from bounds.quantities import cut, ppsz, rivals
from bounds.savings.analyses import (
    AnyAnalysis,
    analysis_of,
    asked_eligibility,
    best_savings,
    exponent,
    jobs_for,
    refuse_only_zero,
)
from bounds.savings.ideal_tree import Ideal, cutoff_of, depth_of, ideal
from bounds.savings.saving import Analysis, Epsilon, Exponent
from bounds.values import parameters
from bounds.values.exact import Number
from bounds.values.rule import BEST, Rule, eligibility_of

Pairs: TypeAlias = Sequence[tuple[int, int]]
Fields: TypeAlias = dict[str, Any]
Eligibilities: TypeAlias = Number | list[Any] | tuple[Any, ...] | None


def _each(eligibility: Eligibilities) -> list[Number | None]:
    """One eligibility or several, as a list. None stands for the default."""
    return list(eligibility) if isinstance(eligibility, list | tuple) else [eligibility]


def cut_rows(
    pairs: Pairs,
    ps: Sequence[Fraction],
    thetas: Sequence[Fraction] | None,
    *,
    digits: Number,
    eligibility: Eligibilities = None,
) -> list[Fields]:
    """R and Q at each p, and W for each theta and eligibility if there are thetas."""
    cs = [eligibility_of(c) for c in _each(eligibility)]
    if thetas:
        parameters.need_three_colours(min(d for d, _ in pairs))
    elif cs != [None]:
        raise InputError("an eligibility changes W only, which needs a theta")

    def row(
        pair: tuple[int, int], c: Fraction | None, theta: Fraction | None, p: Fraction
    ) -> Fields:
        d, k = pair
        R, Q = cut.R(d, k, p, digits=digits), cut.Q(d, k, p, digits=digits)
        W = None if theta is None else cut.W(d, k, p, theta, eligibility=c, digits=digits)
        return {"d": d, "k": k, "p": p, "theta": theta, "R": R, "Q": Q, "W": W, "eligibility": c}

    limits: Sequence[Fraction | None] = thetas or (None,)
    return run_all(row, list(product(pairs, cs, limits, ps)))


def _S_row(asked: ppsz.Request) -> Fields:
    return {**asked.label(), **ppsz.evaluate(asked)}


def S_rows(
    pairs: Pairs,
    digits: Number,
    *,
    method: str | None = None,
    height: Number | None = None,
    strength: Number | None = None,
) -> list[Fields]:
    """S and its base for each pair; at a finite height also S_h - S."""
    asked = partial(ppsz.request, digits=digits, method=method, height=height, strength=strength)
    return run_all(_S_row, [(asked(d, k),) for d, k in pairs])


def rival_rows(pairs: Pairs, digits: Number, *, method: str | None = None) -> list[Fields]:
    """The rows of `S_rows`, with the bases of other algorithms and the names of the best."""

    def row(asked: ppsz.Request) -> Fields:
        found = rivals.bases(asked.d, asked.k, asked.digits)
        others = {name: found.get(name) for name in rivals.NAMES}
        return {**_S_row(asked), **others, "best": rivals.best(found)}

    return run_all(row, [(ppsz.request(d, k, digits, method),) for d, k in pairs])


def exponents(
    pairs: Pairs,
    thetas: Sequence[Fraction],
    analyses: Sequence[AnyAnalysis] = ("paper",),
    *,
    eligibility: Eligibilities = None,
    digits: Number = parameters.DIGITS,
) -> list[Exponent]:
    """`exponent` for each analysis, pair, eligibility and theta, in that order."""
    pairs, calls = [parameters.impatient_pair(*pair) for pair in pairs], []
    for analysis in map(analysis_of, analyses):
        cs = dict.fromkeys(asked_eligibility(analysis, c) for c in _each(eligibility))
        at = partial(exponent, analysis=analysis, digits=digits)
        calls += [partial(at, *pair, x, eligibility=c) for pair, c, x in product(pairs, cs, thetas)]
    return run_all(operator.call, [(call,) for call in calls])


def best_rules(
    pairs: Pairs, analyses: Sequence[Analysis], eligibility: Eligibilities
) -> dict[tuple[str, int, int], Rule]:
    """The theta and c from which `exponents` takes the best c, wherever that is asked for."""
    return {
        (analysis.name, d, k): analysis.guess_theta_and_c(d, k)
        for analysis, (d, k) in product(analyses, pairs)
        if BEST in (asked_eligibility(analysis, c) for c in _each(eligibility))
    }


def optima(
    pairs: Pairs,
    analyses: Sequence[AnyAnalysis],
    *,
    digits: Number,
    jobs: int = 1,
    eligibility: Eligibilities = None,
) -> list[Epsilon]:
    """`epsilon` for each analysis, pair and eligibility, in that order.

    Eligibilities that mean the same give one row. So [None, "best"] gives two rows for the paper's
    analysis, and one for the deep analysis, whose default is the best c.
    """
    digits = parameters.digit_count(digits, parameters.MAX_EPSILON_DIGITS)
    pairs = [parameters.impatient_pair(*pair) for pair in pairs]
    tasks, chosen = [], dict.fromkeys(map(analysis_of, analyses))
    for analysis in chosen:
        cs = list(dict.fromkeys(asked_eligibility(analysis, c) for c in _each(eligibility)))
        refuse_only_zero(cs)
        tasks += [(analysis, *pair, cs, digits) for pair in pairs]
    return [row for rows in run_all(best_savings, tasks, jobs_for(chosen, jobs)) for row in rows]


def ideals(
    pairs: Pairs,
    *,
    thetas: Sequence[Fraction] | None = None,
    cutoffs: Sequence[Number] | None = None,
    depths: Sequence[Number | None] = (None,),
    strengths: Sequence[Number | None] = (None,),
    jobs: int = 1,
    **options: Any,
) -> list[Ideal]:
    """`ideal` for every combination. `options` are its eligibility and digits."""
    for (d, _), cutoff in product(pairs, cutoffs or ()):
        cutoff_of(cutoff, d)
    for pair in pairs:
        (parameters.small_pair if any(strengths) else parameters.impatient_pair)(*pair)
    # A search takes all cut-offs at once, to compare them.
    each: Sequence[Number | None] = cutoffs or (None,)
    rules: list[Any] = list(product(each, thetas)) if thetas else [(cutoffs, None)]
    calls = [
        partial(ideal, d, k, theta, cutoff=cutoff, depth=depth, strength=strength, **options)
        for (d, k), depth, strength, (cutoff, theta) in product(
            pairs, map(depth_of, depths), strengths, rules
        )
    ]
    if len(calls) == 1:
        found = [calls[0](jobs=jobs)]
    else:
        found = run_all(operator.call, [(call,) for call in calls], 1 if thetas else jobs)
    return [row for rows in found for row in (rows if isinstance(rows, list) else [rows])]
