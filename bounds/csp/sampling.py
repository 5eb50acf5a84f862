"""The success probability estimated from real runs, and confidence intervals."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from math import ceil, sqrt
from random import Random
from statistics import mean, stdev

from bounds.csp.algorithm import random_runs
from bounds.csp.implication import Reasoner
from bounds.numerics.parallel import run_all
from bounds.values.enclosure import Enclosure
from bounds.values.exact import Number, integer
from bounds.values.rule import Rule

RISK = 0.01
"""The chance that a confidence interval misses."""
MAX_TRIALS = 10**8
BATCHES, LARGEST_BATCH = 32, 10_000
FEW_EXCEPTIONS = 10
"""Student's interval is doubted if most values are the same and fewer than this many differ."""


def trial_count(trials: Number) -> int:
    return integer(trials, "trials", 1, MAX_TRIALS)


def _count_successes(reasoner: Reasoner, rule: Rule, propagate: bool, seed: str, runs: int) -> int:
    outcomes = random_runs(reasoner, rule, Random(seed), propagate=propagate)
    return sum(found is not None for found in islice(outcomes, runs))


def successes(
    reasoner: Reasoner,
    rule: Rule,
    *,
    trials: int,
    seed: int | str,
    propagate: bool = False,
    jobs: int = 1,
) -> int:
    """How many of `trials` runs find a solution.

    The runs come in batches, each with its own random stream. The batches depend on `trials` alone,
    so a seed gives the same count for any number of jobs.
    """
    size = min(ceil(trials / BATCHES), LARGEST_BATCH)
    tasks = [
        (reasoner, rule, propagate, f"{seed}/{start}", min(size, trials - start))
        for start in range(0, trials, size)
    ]
    return sum(run_all(_count_successes, tasks, jobs))


def _interval(low: float, high: float) -> Enclosure:
    """A confidence interval. It is computed in doubles, is no certificate, and prints both ends."""
    return replace(Enclosure.between(Fraction(low), Fraction(high), 4), rounding="interval")


def clopper_pearson(hits: int, trials: int, risk: float) -> Enclosure:
    """The two-sided interval that misses the true probability with chance at most `risk`."""
    from scipy.special import betaincinv

    low = betaincinv(hits, trials - hits + 1, risk / 2) if hits else 0
    high = betaincinv(hits + 1, trials - hits, 1 - risk / 2) if hits < trials else 1
    return _interval(low, high)


def too_alike(values: Sequence[float]) -> bool:
    """Whether most values are the same, with so few others that Student's interval often misses."""
    same = max(Counter(values).values())
    return same > 1 and len(values) - same < min(same, FEW_EXCEPTIONS)


def student(values: Sequence[float], risk: float) -> Enclosure:
    """Student's interval for the mean of nearly normal values. Of one value, just that value."""
    centre, count = mean(values), len(values)
    if count == 1:
        return Enclosure.of(Fraction(centre), 4)
    from scipy.special import stdtrit

    radius = stdtrit(count - 1, 1 - risk / 2) * stdev(values) / sqrt(count)
    return _interval(centre - radius, centre + radius)
