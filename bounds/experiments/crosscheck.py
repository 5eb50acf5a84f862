"""`crosscheck`: guarantee <= Jensen bound <= exact probability, and a sample against the last."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import product

from bounds.analysis.parameters import small_pair
from bounds.analysis.record import Record
from bounds.analysis.rule import Rule
from bounds.csp.algorithm import ALGORITHMS, STRENGTH, THETA
from bounds.csp.expectation import jensen
from bounds.csp.implication import strength_of
from bounds.csp.planting import FAMILIES, plant, plantable
from bounds.csp.probability import RightPath
from bounds.csp.sampling import clopper_pearson, successes, trial_count
from bounds.csp.sat import only_solution
from bounds.experiments.comparing import COMPARED_DIGITS, compare
from bounds.experiments.success import exact_probability, promised
from bounds.numerics.enclosure import Enclosure
from bounds.numerics.exact import Number, integer, job_count, listed, seed_of, unit
from bounds.numerics.precision import certify
from bounds.runtime.parallel import run_all

MAX_CHECKED_N = 10
TRIALS = 5000
SIZES = (4, 6, 8)
SHARED_RISK = 0.001
"""The chance that a sound run fails by bad luck. Its samples share it equally (Bonferroni)."""


@dataclass(frozen=True, repr=False)
class Comparison(Record):
    """One algorithm on one instance.

    `order` is holds, tight or fails. `slack` is the probability over the guarantee. `impatience`
    says whether the impatient algorithm wins, loses or ties against PPSZ on this instance.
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
    verdict: str


def _instance_rows(
    family: str,
    d: int,
    k: int,
    n: int,
    seed: int,
    strength: int,
    theta: Fraction,
    trials: int,
    risk: float,
) -> list[Comparison]:
    instance = plant(n, d, k, seed=seed, family=family)
    path, rows = RightPath(instance, only_solution(instance), strength), []
    patient, _ = exact_probability(path, Rule(), COMPARED_DIGITS)
    for algorithm, rule in zip(ALGORITHMS, (Rule(), Rule(theta)), strict=True):
        floor = promised(instance, strength, rule, COMPARED_DIGITS)
        middle = certify(partial(jensen, path, rule), COMPARED_DIGITS)
        probability, exact = exact_probability(path, rule, COMPARED_DIGITS)
        outcomes = {compare(floor, middle), compare(middle, probability)}
        order = next(word for word in ("fails", "tight", "holds") if word in outcomes)
        hits = successes(
            instance, strength, rule, trials, f"{seed}/{family}/{d}/{k}/{n}/{algorithm}"
        )
        interval = clopper_pearson(hits, trials, risk)
        agrees = compare(interval, probability) == "tight"
        least = Fraction(probability.lower) / Fraction(floor.upper)
        most = Fraction(probability.upper) / Fraction(floor.lower)
        result = {"holds": "wins", "fails": "loses", "tight": "ties"}[compare(patient, probability)]
        rows.append(
            Comparison(
                *(family, d, k, n, seed, strength, algorithm),
                theta=None if algorithm == "ppsz" else theta,
                guarantee=replace(floor, digits=4),
                jensen=replace(middle, digits=4, rounding="down"),
                probability=replace(probability, digits=4),
                exact=exact,
                trials=trials,
                frequency=Fraction(hits, trials),
                interval=interval,
                order=order,
                slack=Enclosure.between(least, most, 3),
                impatience=None if algorithm == "ppsz" else result,
                verdict="checked" if agrees and order != "fails" else "refuted",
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
    """Plant an instance of each family and size, and hold both algorithms against the bounds."""
    settings = (seed_of(seed), strength_of(strength), unit(theta, "theta"), trial_count(trials))
    shapes = []
    for family, colours, width, size in product(
        FAMILIES, listed(d, "d"), listed(k, "k"), listed(n, "n")
    ):
        size = integer(size, "n", 2, MAX_CHECKED_N)
        size, colours, width = plantable(size, *small_pair(colours, width), family)
        shapes.append((family, colours, width, size))
    tasks = [(*shape, *settings, SHARED_RISK / (len(ALGORITHMS) * len(shapes))) for shape in shapes]
    return [row for rows in run_all(_instance_rows, tasks, job_count(jobs)) for row in rows]
