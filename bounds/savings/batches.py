"""The quantities over many pairs. Each function checks its input before it computes any row."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any, TypeAlias

from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.parallel import run_all
from bounds.quantities import cut, ppsz, rivals
from bounds.quantities.many_solutions import MANY, ONE, solutions_of
from bounds.savings import driver
from bounds.savings.analyses import asked_eligibility, refuse_only_zero
from bounds.savings.analysis_record import AnalysisRecord, Eligibility
from bounds.savings.ideal_tree import Ideal, cutoff_of, depth_of, ideal
from bounds.savings.saving import Epsilon, Exponent
from bounds.values import parameters
from bounds.values.exact import Number
from bounds.values.rule import eligibility_of

Pairs: TypeAlias = Sequence[tuple[int, int]]
Fields: TypeAlias = dict[str, Any]
Eligibilities: TypeAlias = Number | list[Any] | tuple[Any, ...] | None


def cut_rows(
    pairs: Pairs,
    ps: Sequence[Fraction],
    thetas: Sequence[Fraction | None],
    eligibilities: Sequence[Number | None],
    digits: Number,
) -> list[Fields]:
    """R and Q at each p, and W for each theta that is not None and each eligibility."""
    cs = list(map(eligibility_of, eligibilities))
    if None not in thetas:
        parameters.need_three_colours(min(d for d, _ in pairs))
    elif cs != [None]:
        raise InputError("an eligibility changes W only, which needs a theta")

    def row(d: int, k: int, c: Fraction | None, theta: Fraction | None, p: Fraction) -> Fields:
        R, Q = cut.R(d, k, p, digits=digits), cut.Q(d, k, p, digits=digits)
        W = None if theta is None else cut.W(d, k, p, theta, eligibility=c, digits=digits)
        return {"d": d, "k": k, "p": p, "theta": theta, "R": R, "Q": Q, "W": W, "eligibility": c}

    return run_all(row, [(*pair, *rest) for pair, *rest in product(pairs, cs, thetas, ps)])


def _S_row(asked: ppsz.Request) -> Fields:
    found = ppsz.evaluate(asked)
    solutions = {"solutions": MANY} if asked.solutions == MANY else {}
    return {**asked.label(), "S": found["S"], **solutions, **found}


def S_rows(pairs: Pairs, digits: Number, *, jobs: int = 1, **options: Any) -> list[Fields]:
    """S and its base for each pair. `options` are those of `bounds.base`."""
    return run_all(_S_row, [(ppsz.request(d, k, digits, **options),) for d, k in pairs], jobs)


def rival_rows(rows: Sequence[Fields], savings: Sequence[Epsilon] = ()) -> list[Fields]:
    """Rows of `S_rows`, with the bases of other algorithms and the names of the best.

    `savings` give ImpatientPPSZ's base at some of the pairs.
    """
    at_pair = {(saving.d, saving.k): saving for saving in savings}

    def with_rivals(row: Fields) -> Fields:
        d, k, solutions = row["d"], row["k"], row.get("solutions", ONE)
        found, saving = rivals.bases(d, k, row["S"].digits, solutions), at_pair.get((d, k))
        found |= {"impatient": saving.base} if saving else {}
        best = rivals.best(found)
        if saving:  # the sign of epsilon decides between these two, however few digits show it
            beaten = "ppsz" if saving.epsilon > 0 else "impatient"
            best = [name for name in best if name != beaten]
        if rivals.zamir_wins_without_a_value(d, k, solutions):
            best = [name for name in best if name != "ppsz"] + ["zamir"]
        left_out = {"impatient": not savings, "zamir": solutions == MANY}
        bases = {name: found.get(name) for name in rivals.NAMES if not left_out.get(name)}
        return {**row, **bases, "best": best, **({"impatient_saving": saving} if savings else {})}

    return list(map(with_rivals, rows))


def _jobs_for(analyses: Iterable[AnalysisRecord], jobs: int) -> int:
    """A user's object stays in this process. A worker might hold an older version of its code."""
    return 1 if any(analysis.key is None for analysis in analyses) else jobs


def _cases(
    pairs: Pairs, analyses: Sequence[AnalysisRecord], eligibility: Eligibilities
) -> Iterator[tuple[AnalysisRecord, int, int, Eligibility]]:
    """Each analysis, pair and eligibility, in that order. Those that mean the same count once."""
    listed = eligibility if isinstance(eligibility, list | tuple) else [eligibility]
    for analysis, pair in product(analyses, pairs):
        d, k = parameters.impatient_pair(*pair)
        for c in dict.fromkeys(asked_eligibility(analysis, each) for each in listed):
            driver.covered_rule(analysis, d, k, Fraction(0), c)
            yield analysis, d, k, c


def exponents(
    pairs: Pairs,
    thetas: Sequence[Fraction],
    analyses: Sequence[AnalysisRecord],
    eligibility: Eligibilities,
    digits: Number,
    jobs: int,
) -> list[Exponent]:
    """`exponent` for each analysis, pair, eligibility and theta, in that order."""
    digits = parameters.digit_count(digits, parameters.MAX_INTEGRAL_DIGITS)
    cases = product(_cases(pairs, analyses, eligibility), thetas)
    tasks = [(analysis, d, k, theta, c, digits) for (analysis, d, k, c), theta in cases]
    return run_all(driver.best_exponent, tasks, _jobs_for(analyses, jobs))


def _optimum(
    analysis: AnalysisRecord, d: int, k: int, c: Eligibility, digits: int, many: bool
) -> Epsilon | PrecisionError:
    try:
        found = driver.best_saving(analysis, d, k, c, digits)
        return driver.for_many_solutions(found) if many else found
    except PrecisionError as error:
        return PrecisionError(
            f"at d={d}, k={k}, the analysis {analysis.name} is undecided: {error}"
        )


def optima(
    pairs: Pairs,
    analyses: Sequence[AnalysisRecord],
    *,
    digits: Number,
    jobs: int = 1,
    eligibility: Eligibilities = None,
    solutions: str = ONE,
    undecided: list[str] | None = None,
) -> list[Epsilon]:
    """`epsilon` for each analysis, pair and eligibility, in that order.

    A row that cannot be certified raises PrecisionError, unless the list `undecided` is given to
    take its message.
    """
    digits = parameters.digit_count(digits, parameters.MAX_EPSILON_DIGITS)
    cases, many = list(_cases(pairs, analyses, eligibility)), solutions_of(solutions) == MANY
    refuse_only_zero(list({c for *_, c in cases}))
    tasks = [(*case, digits, many) for case in cases]
    outcomes = run_all(_optimum, tasks, _jobs_for(analyses, jobs))
    found = [each for each in outcomes if isinstance(each, Epsilon)]
    for error in (each for each in outcomes if isinstance(each, PrecisionError)):
        if undecided is None:
            raise error
        undecided.append(str(error))
    return found


def ideals(
    pairs: Pairs,
    *,
    thetas: Sequence[Fraction | None] = (None,),
    cutoffs: Sequence[Number | None] = (None,),
    depths: Sequence[Number | None] = (None,),
    strengths: Sequence[Number | None] = (None,),
    jobs: int = 1,
    **options: Any,
) -> list[Ideal]:
    """`ideal` for every combination. `options` are its eligibility and digits."""
    for pair in pairs:
        (parameters.small_pair if any(strengths) else parameters.impatient_pair)(*pair)
    for (d, _), cutoff in product(pairs, filter(None, cutoffs)):
        cutoff_of(cutoff, d)
    # A search takes all cut-offs at once, to compare them.
    groups: Sequence[Any] = [cutoffs] if None in thetas and None not in cutoffs else cutoffs
    one = partial(ideal, jobs=jobs, **options)
    cases = product(pairs, map(depth_of, depths), strengths, groups, thetas)
    calls = [
        (partial(one, d, k, theta, cutoff=cutoff, depth=depth, strength=strength),)
        for (d, k), depth, strength, cutoff, theta in cases
    ]
    found = run_all(operator.call, calls, jobs if None in thetas else 1)
    return [row for rows in found for row in (rows if isinstance(rows, list) else [rows])]
