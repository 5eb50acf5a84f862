"""The success probability estimated from real runs, and confidence intervals."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import sqrt
from random import Random
from statistics import mean, stdev

from bounds.csp.algorithm import random_run
from bounds.csp.implication import Reasoner
from bounds.csp.instance import Instance
from bounds.csp.refutation import Formula
from bounds.inputs.exact import Number, integer
from bounds.inputs.rule import Rule
from bounds.results.enclosure import Enclosure
from bounds.runtime.parallel import run_all

RISK = 0.01
"""The chance that a confidence interval misses."""
MAX_TRIALS = 10**8
BATCH = 1000
"""Trials are seeded batch by batch, so the count does not depend on the number of workers."""
BATCHES_A_TASK = 10
FEW_EXCEPTIONS = 10


def trial_count(trials: Number) -> int:
    return integer(trials, "trials", 1, MAX_TRIALS)


def _batches(
    instance: Instance, strength: int, rule: Rule, propagate: bool, sizes: dict[str, int]
) -> int:
    """The successes in some batches, given by their seeds. They share what the reasoner learns."""
    reasoner, hits = Reasoner(Formula.of(instance), strength), 0
    for seed, size in sizes.items():
        random = Random(seed)
        for _ in range(size):
            hits += random_run(reasoner, rule, random, propagate=propagate) is not None
    return hits


def successes(
    instance: Instance,
    strength: int,
    rule: Rule,
    *,
    trials: int,
    seed: int | str,
    propagate: bool = False,
    jobs: int = 1,
) -> int:
    batches = [(f"{seed}/{i}", min(BATCH, trials - i)) for i in range(0, trials, BATCH)]
    count = max(min(jobs, len(batches)), len(batches) // BATCHES_A_TASK)
    tasks = [(instance, strength, rule, propagate, dict(batches[i::count])) for i in range(count)]
    return sum(run_all(_batches, tasks, jobs))


def _interval(low: float, high: float) -> Enclosure:
    """Statistics in doubles, not a certificate. It prints as an interval."""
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
