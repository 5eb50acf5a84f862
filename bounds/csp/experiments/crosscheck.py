"""`crosscheck`: real runs and lower bounds, held against exact success probabilities."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple

from bounds.csp.algorithm import ALGORITHMS, STRENGTH, THETA
from bounds.csp.experiments.success import (
    COMPARED_DIGITS,
    compare,
    exact_probability,
    exponents,
    overlap,
    promised,
)
from bounds.csp.implication import Reasoner, strength_of
from bounds.csp.instance import Formula
from bounds.csp.planting import ALL_FAMILIES, plant, plantable
from bounds.csp.probability import RightPath, jensen
from bounds.csp.sampling import clopper_pearson, successes, trial_count
from bounds.csp.sat import only_solution
from bounds.numerics.parallel import run_all
from bounds.values.enclosure import Enclosure, certify, restyled
from bounds.values.exact import Number, integer, job_count, listed, seed_of, unit
from bounds.values.parameters import small_pair
from bounds.values.record import Record, Status
from bounds.values.rule import Rule

MAX_CHECKED_N = 10
TRIALS = 5000
SIZES = (4, 6, 8)
TOTAL_RISK = 0.001
"""The chance that some confidence interval misses. All rows share it evenly."""
MISSED = (
    "The confidence interval misses the exact probability. That is statistical evidence of a "
    "fault, but no proof: try another seed."
)
_IMPATIENCE = {"holds": "wins", "fails": "loses", "tight": "ties"}
"""What becomes of impatience, by the outcome of a rival's probability <= the impatient one."""


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Record):
    """One algorithm on one tiny instance: its success probability, two bounds, and a sample.

    probability, exact: the exact probability as an enclosure, and as a fraction if it is one.
    order: whether guarantee <= jensen <= probability "holds", "fails" or is "tight".
    frequency, interval: the share of `trials` runs that succeeded, and its confidence interval.
    verdict: refuted if the order fails, undecided if only the interval misses, and else checked.
    slack: probability / guarantee.
    impatience: whether the impatient algorithm "wins", "loses" or "ties" against PPSZ here.
    control, against_control: the probability at cut-off 1, which sets an eligible variable early
        only if it has one colour left and so never guesses early; and `impatience` against that.
    exponent: -log2(probability)/n, to be compared with `S_h` and `S`.
    """

    __module__ = "bounds"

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
    control: Enclosure | None = None
    against_control: str | None = None


class _Case(NamedTuple):
    """An instance to plant, and the strength to run it at."""

    family: str
    d: int
    k: int
    n: int
    seed: int
    strength: int


def _chain_order(*chain: Enclosure) -> str:
    """Whether the numbers ascend: "fails" if any step does, else "tight" if any is, or "holds"."""
    steps = {compare(low, high) for low, high in pairwise(chain)}
    return min(steps, key=["fails", "tight", "holds"].index)


def _verdict(order: str, agrees: bool) -> Status:
    if order == "fails":
        return Status.REFUTED
    return Status.CHECKED if agrees else Status.UNDECIDED


def _row(
    case: _Case, path: RightPath, rule: Rule, algorithm: str, trials: int, risk: float
) -> Comparison:
    """One algorithm's exact probability, held against its lower bounds and against real runs."""
    instance, strength = path.instance, case.strength
    probability, exact = exact_probability(path, rule, COMPARED_DIGITS)
    guarantee = promised(instance, strength, rule, COMPARED_DIGITS)
    jensen_bound = certify(partial(jensen, path, rule), COMPARED_DIGITS)
    order = _chain_order(guarantee, jensen_bound, probability)
    least_slack = Fraction(probability.lower) / Fraction(guarantee.upper)
    most_slack = Fraction(probability.upper) / Fraction(guarantee.lower)

    reasoner = Reasoner(Formula.of(instance), strength)  # the runs share nothing with `path`
    hits = successes(reasoner, rule, trials=trials, seed=f"{tuple(case)}/{algorithm}")
    interval = clopper_pearson(hits, trials, risk)
    agrees = overlap(interval, probability)

    probability = replace(probability, digits=4)
    return Comparison(
        **case._asdict(),
        algorithm=algorithm,
        theta=None if algorithm == "ppsz" else rule.theta,
        guarantee=restyled(guarantee, digits=4),
        jensen=replace(jensen_bound, digits=4, rounding="down"),
        probability=probability,
        exact=exact,
        trials=trials,
        frequency=Fraction(hits, trials),
        interval=interval,
        order=order,
        slack=Enclosure.between(least_slack, most_slack, 3),
        impatience=None,
        verdict=_verdict(order, agrees),
        note=None if agrees else MISSED,
        **exponents(instance, strength, probability, 4),
    )


def _instance_rows(case: _Case, theta: Fraction, trials: int, risk: float) -> list[Comparison]:
    """Plant one instance, and give a row for each algorithm."""
    instance = plant(case.n, case.d, case.k, seed=case.seed, family=case.family)
    path = RightPath(instance, only_solution(instance), case.strength)
    ppsz = _row(case, path, Rule(), "ppsz", trials, risk)
    impatient = _row(case, path, Rule(theta), "impatient", trials, risk)
    control, _ = exact_probability(path, Rule(theta, cutoff=1), COMPARED_DIGITS)
    impatient = replace(
        impatient,
        impatience=_IMPATIENCE[compare(ppsz.probability, impatient.probability)],
        control=replace(control, digits=4),
        against_control=_IMPATIENCE[compare(control, impatient.probability)],
    )
    return [ppsz, impatient]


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
    """Check both algorithms against the theory, on a tiny planted instance of each family and size.

    d, k, n: one value or several of each, with n up to 10.
    strength, theta: the D of D-implication, and the theta of the impatient rows.
    trials, seed: the number of real runs for each row, and the seed of instances and runs.
    jobs: the number of worker processes.

    >>> rows = bounds.crosscheck(k=2, n=6, trials=50)
    >>> [(row.family, row.impatience) for row in rows if row.algorithm == "impatient"]
    [('hard', 'wins'), ('random', 'wins'), ('star', 'loses')]
    """
    seed, strength = seed_of(seed), strength_of(strength)
    theta, trials = unit(theta, "theta"), trial_count(trials)
    shapes = product(listed(d, "d"), listed(k, "k"), listed(n, "n"))
    cases = []
    for family, (colours, width, size) in product(ALL_FAMILIES, shapes):
        size = integer(size, "n", 2, MAX_CHECKED_N)
        size, colours, width = plantable(size, *small_pair(colours, width), family)
        cases.append(_Case(family, d=colours, k=width, n=size, seed=seed, strength=strength))
    risk = TOTAL_RISK / (len(ALGORITHMS) * len(cases))
    tasks = [(case, theta, trials, risk) for case in cases]
    return [row for rows in run_all(_instance_rows, tasks, job_count(jobs)) for row in rows]
