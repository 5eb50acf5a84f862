"""The success probability estimated from real runs, and confidence intervals."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import sqrt
from random import Random
from statistics import mean, stdev

from bounds.csp.algorithm import random_runs
from bounds.csp.implication import Reasoner
from bounds.numerics.parallel import report_progress, run_all
from bounds.values.enclosure import Enclosure
from bounds.values.exact import Number, integer
from bounds.values.rule import Rule

RISK = 0.01
"""The chance that a confidence interval misses."""
MAX_TRIALS = 10**8
BATCH = 1000
SMALL_BATCH = 10
FEW_EXCEPTIONS = 10
"""Student's interval is doubted if most values are the same and fewer than this many differ."""


def trial_count(trials: Number) -> int:
    return integer(trials, "trials", 1, MAX_TRIALS)


def batch_size(reasoner: Reasoner, trials: int) -> int:
    """How many runs in a row share a random stream. It decides the sample that a seed gives.

    A batch cannot be split between workers, because how many random bits a run uses is known only
    when it has ended. So slow runs get small batches if they would otherwise have just one.
    """
    largest_quick_n = {0: 1000, 1: 1000, 2: 100}.get(reasoner.reach, 10)
    slow = reasoner.formula.n > largest_quick_n
    return SMALL_BATCH if slow and trials <= BATCH else BATCH


def _count_successes(
    reasoner: Reasoner, rule: Rule, propagate: bool, seed: int | str, starts: range
) -> int:
    """The successes in the batches that begin at these trials. `starts.stop` counts all trials."""
    hits, size = 0, batch_size(reasoner, starts.stop)
    for index, start in enumerate(starts):
        runs = random_runs(reasoner, rule, Random(f"{seed}/{start}"), propagate=propagate)
        length = min(size, starts.stop - start)
        for done in range(1, length + 1):
            hits += next(runs) is not None
            report_progress(index + done / length, len(starts))
    return hits


def successes(
    reasoner: Reasoner,
    rule: Rule,
    *,
    trials: int,
    seed: int | str,
    propagate: bool = False,
    jobs: int = 1,
) -> int:
    """How many of `trials` runs find a solution. The count is the same for any number of jobs."""
    starts = range(0, trials, batch_size(reasoner, trials))
    shares = [range(first, trials, jobs * starts.step) for first in starts[:jobs]]
    tasks = [(reasoner, rule, propagate, seed, share) for share in shares]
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
