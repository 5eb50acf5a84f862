"""The success probability estimated from real runs."""

from dataclasses import replace
from fractions import Fraction
from random import Random

from bounds.analysis.rule import Rule
from bounds.csp.algorithm import random_run
from bounds.csp.implication import Reasoner
from bounds.csp.instance import Instance
from bounds.numerics.enclosure import Enclosure
from bounds.numerics.exact import Number, integer
from bounds.runtime.parallel import run_all

MAX_TRIALS = 10**8
BATCH = 1000
"""Trials are seeded batch by batch, so the count does not depend on the number of workers."""


def trial_count(trials: Number) -> int:
    return integer(trials, "trials", 1, MAX_TRIALS)


def _batch(instance: Instance, strength: int, rule: Rule, seed: str, size: int) -> int:
    reasoner, random = Reasoner(instance, strength), Random(seed)
    return sum(random_run(reasoner, rule, random) is not None for _ in range(size))


def successes(
    instance: Instance, strength: int, rule: Rule, trials: int, seed: int | str, jobs: int = 1
) -> int:
    starts = range(0, trials, BATCH)
    tasks = [(instance, strength, rule, f"{seed}/{i}", min(BATCH, trials - i)) for i in starts]
    return sum(run_all(_batch, tasks, jobs))


def clopper_pearson(hits: int, trials: int, risk: float) -> Enclosure:
    """The two-sided interval that misses the true probability with chance at most `risk`.

    This is statistics in doubles, not a certificate. It prints as an interval.
    """
    from scipy.special import betaincinv

    low = betaincinv(hits, trials - hits + 1, risk / 2) if hits else 0
    high = betaincinv(hits + 1, trials - hits, 1 - risk / 2) if hits < trials else 1
    return replace(Enclosure.between(Fraction(low), Fraction(high), 4), rounding="interval")
