"""Runs of the solver on tree-like formulas, fed the solution. Nothing here knows a prediction."""

import gc
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from math import log2
from random import Random
from typing import NamedTuple

from bounds.csp.algorithm import draw, run
from bounds.csp.implication import Reasoner
from bounds.csp.instance import MAX_COLOURS
from bounds.csp.refutation import Formula
from bounds.csp.treelike import tree_like
from bounds.inputs.exact import Number, integer, job_count, seed_of
from bounds.inputs.parameters import pair
from bounds.inputs.rule import Rule
from bounds.runtime.errors import InputError
from bounds.runtime.parallel import in_worker, run_all

MAX_SIMULATED_N = 10**6
MAX_RUNS = 10_000
MAX_SIZE = 12 * 10**6
"""The most literals in a formula, n (d-1) k."""
SIZE_AT_ONCE = 6 * 10**6
"""Workers are added only while their formulas have at most this many literals together."""
SIZE_IN_PROCESS = 500_000
"""A larger formula takes too long to free for Ctrl-C to wait, so it lives in a worker."""


class Variant(NamedTuple):
    """An algorithm. A strength of None is unit propagation."""

    rule: Rule
    strength: int | None


class Price(NamedTuple):
    """Of one run, in bits per variable: what Lemmas 6 and 7 charge, and what it really costs."""

    charge: float
    cost: float


class Experiment(NamedTuple):
    """The formulas and orders: one of each for a run."""

    d: int
    k: int
    n: int
    runs: int
    seed: int

    @property
    def size(self) -> int:
        return self.n * (self.d - 1) * self.k


def experiment_of(d: Number, k: Number, *, n: Number, runs: Number, seed: Number) -> Experiment:
    d, k = pair(integer(d, "d", 2, MAX_COLOURS), k)
    n, runs = integer(n, "n", k, MAX_SIMULATED_N), integer(runs, "runs", 1, MAX_RUNS)
    experiment = Experiment(d=d, k=k, n=n, runs=runs, seed=seed_of(seed))
    if experiment.size > MAX_SIZE:
        raise InputError(
            f"a formula may have n (d-1) k <= {MAX_SIZE} literals, so for d={d}, k={k} n must be "
            f"at most {MAX_SIZE * n // experiment.size}, not {n}"
        )
    return experiment


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A run makes millions of lists and no cycle. Looking for one would double its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def price(formula: Formula, solution: Sequence[int], setting: Variant, random: Random) -> Price:
    """Lemma 7 charges log2 of A^imp, the colours in a variable's turn, or of a larger cut-off.

    A variable that is set out of turn would have no more colours in its turn than it has then. So
    it is charged for the cut-off if it is eligible, and nothing if it was forced.
    """
    rule, strength = setting
    order, eligible = draw(formula.n, rule, random)
    found, steps = run(
        Reasoner(formula, strength or 1, solution),
        order,
        eligible,
        cutoff=rule.cutoff,
        choose=lambda x, _: solution[x - 1],
        propagate=strength is None,
    )
    if found is None:
        raise AssertionError("a run that is fed the solution must find it")
    least = dict.fromkeys(eligible, rule.cutoff)
    charged = Counter([max(least.get(step.variable, 1), len(step.plausible)) for step in steps])
    paid = Counter([len(step.plausible) for step in steps])

    def bits(counts: Counter[int]) -> float:
        return sum(times * log2(count) for count, times in sorted(counts.items())) / formula.n

    return Price(charge=bits(charged), cost=bits(paid))


def _one_formula(experiment: Experiment, settings: Sequence[Variant], index: int) -> list[Price]:
    d, k, n, _, seed = experiment
    with _collector_paused():
        formula, solution = tree_like(n, d, k, Random(f"{seed}/formula/{index}"))
        prices = [price(formula, solution, s, Random(f"{seed}/order/{index}")) for s in settings]
        del formula  # before the collector is back, which would walk through it once more
    return prices


def measure(
    experiment: Experiment, settings: Sequence[Variant], jobs: Number
) -> dict[Variant, list[Price]]:
    """For each setting, the price of each run. All settings get the same formulas and orders."""
    workers = min(job_count(jobs), experiment.runs, max(1, SIZE_AT_ONCE // experiment.size))
    distinct = list(dict.fromkeys(settings))
    tasks = [(experiment, distinct, index) for index in range(experiment.runs)]
    apart = workers == 1 and experiment.size > SIZE_IN_PROCESS
    rows = run_all(partial(in_worker, _one_formula) if apart else _one_formula, tasks, workers)
    return {setting: [row[i] for row in rows] for i, setting in enumerate(distinct)}
