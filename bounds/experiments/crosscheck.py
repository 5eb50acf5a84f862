"""`crosscheck`: guarantee <= Jensen bound <= exact probability, and a sample against the last."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import product
from typing import NamedTuple

from bounds.csp.algorithm import ALGORITHMS, STRENGTH, THETA
from bounds.csp.expectation import jensen
from bounds.csp.implication import strength_of
from bounds.csp.planting import ALL_FAMILIES, plant, plantable
from bounds.csp.probability import RightPath
from bounds.csp.sampling import clopper_pearson, successes, trial_count
from bounds.csp.sat import only_solution
from bounds.experiments.comparing import COMPARED_DIGITS, compare
from bounds.experiments.success import exact_probability, exponent_of, promised, theory
from bounds.inputs.exact import Number, integer, job_count, listed, seed_of, unit
from bounds.inputs.parameters import small_pair
from bounds.inputs.rule import Rule
from bounds.results.certify import certify
from bounds.results.enclosure import Enclosure
from bounds.results.record import Record
from bounds.results.status import Status
from bounds.runtime.parallel import run_all

MAX_CHECKED_N = 10
TRIALS = 5000
SIZES = (4, 6, 8)
FAMILY_RISK = 0.0005
"""The chance that some sample of a family misses by bad luck. They share it (Bonferroni)."""
SHARED_RISK = FAMILY_RISK * len(ALL_FAMILIES)
MISSED = (
    "The sample misses the exact value. That is statistical evidence of a fault and no proof: "
    "try another seed."
)


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Record):
    """One algorithm on one instance.

    `order` is holds, tight or fails. `slack` is the probability over the guarantee. `impatience`
    says whether the impatient algorithm wins, loses or ties against PPSZ on this instance.
    `verdict` is refuted if the order fails, and undecided if only the sample misses, as `note` then
    says. `exponent` is -log2(probability)/n, to hold against `S_h` and `S`.
    """

    family: str
    d: int
    k: int
    n: int
    seed: int
    strength: int
    algorithm: str
    theta: Fraction | None
    guarantee: Enclosure
    jensen: Enclosure
    probability: Enclosure
    exact: Fraction | None
    trials: int
    frequency: Fraction
    interval: Enclosure
    order: str
    slack: Enclosure
    impatience: str | None
    verdict: Status
    exponent: Enclosure | None = None
    S_h: Enclosure | None = None
    S: Enclosure | None = None
    note: str | None = None


class _Case(NamedTuple):
    """An instance to plant, and the strength to run it at."""

    family: str
    d: int
    k: int
    n: int
    seed: int
    strength: int


def _verdict(order: str, agrees: bool) -> Status:
    if order == "fails":
        return Status.REFUTED
    return Status.CHECKED if agrees else Status.UNDECIDED


def _instance_rows(case: _Case, theta: Fraction, trials: int, risk: float) -> list[Comparison]:
    family, d, k, n, seed, strength = case
    instance = plant(n, d, k, seed=seed, family=family)
    path, rows = RightPath(instance, only_solution(instance), strength), []
    patient, _ = exact_probability(path, Rule(), COMPARED_DIGITS)
    S_h, S = theory(instance, strength, 4)
    for algorithm, rule in zip(ALGORITHMS, (Rule(), Rule(theta)), strict=True):
        floor = promised(instance, strength, rule, COMPARED_DIGITS)
        middle = certify(partial(jensen, path, rule), COMPARED_DIGITS)
        probability, exact = exact_probability(path, rule, COMPARED_DIGITS)
        outcomes = {compare(floor, middle), compare(middle, probability)}
        order = next(word for word in ("fails", "tight", "holds") if word in outcomes)
        stream = f"{seed}/{family}/{d}/{k}/{n}/{algorithm}"
        hits = successes(path.reasoner, rule, trials=trials, seed=stream)
        interval = clopper_pearson(hits, trials, risk)
        agrees = compare(interval, probability) == "tight"
        least = Fraction(probability.lower) / Fraction(floor.upper)
        most = Fraction(probability.upper) / Fraction(floor.lower)
        result = {"holds": "wins", "fails": "loses", "tight": "ties"}[compare(patient, probability)]
        probability = replace(probability, digits=4)
        rows.append(
            Comparison(
                **case._asdict(),
                algorithm=algorithm,
                theta=None if algorithm == "ppsz" else theta,
                guarantee=replace(floor, digits=4),
                jensen=replace(middle, digits=4, rounding="down"),
                probability=probability,
                exact=exact,
                trials=trials,
                frequency=Fraction(hits, trials),
                interval=interval,
                order=order,
                slack=Enclosure.between(least, most, 3),
                impatience=None if algorithm == "ppsz" else result,
                verdict=_verdict(order, agrees),
                exponent=exponent_of(probability, n),
                S_h=S_h,
                S=S,
                note=None if agrees else MISSED,
            )
        )
    return rows


def crosscheck(
    *,
    d: Number | Iterable[Number] = 3,
    k: Number | Iterable[Number] = (2, 3),
    n: Number | Iterable[Number] = SIZES,
    strength: Number = STRENGTH,
    seed: Number = 0,
    theta: Number = THETA,
    trials: Number = TRIALS,
    jobs: Number = 1,
) -> list[Comparison]:
    """Plant a tiny instance of each family and size, and hold both algorithms against the bounds.

    d, k, n: one value or several of each, with n up to 10.
    strength, theta: the D of D-implication, and the theta of the impatient rows.
    trials, seed, jobs: the real runs for each row, their seed, and the worker processes.

    >>> rows = bounds.crosscheck(k=2, n=6, trials=50)
    >>> [(row.family, row.impatience) for row in rows if row.algorithm == "impatient"]
    [('hard', 'wins'), ('random', 'wins'), ('star', 'loses')]
    """
    seed, strength = seed_of(seed), strength_of(strength)
    theta, trials = unit(theta, "theta"), trial_count(trials)
    shapes, cases = list(product(listed(d, "d"), listed(k, "k"), listed(n, "n"))), []
    for family, (colours, width, size) in product(ALL_FAMILIES, shapes):
        size = integer(size, "n", 2, MAX_CHECKED_N)
        size, colours, width = plantable(size, *small_pair(colours, width), family)
        cases.append(_Case(family, d=colours, k=width, n=size, seed=seed, strength=strength))
    risk = FAMILY_RISK / (len(ALGORITHMS) * len(shapes))
    tasks = [(case, theta, trials, risk) for case in cases]
    return [row for rows in run_all(_instance_rows, tasks, job_count(jobs)) for row in rows]
