"""Runs of the solver on tree-like formulas, fed the solution. Nothing here knows a prediction."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from itertools import chain
from math import log2
from random import Random
from typing import Any, NamedTuple, TypeVar

from bounds.csp.algorithm import random_marks, random_placement, run_algorithm
from bounds.csp.implication import Colours, Reasoner
from bounds.csp.instance import MAX_COLOURS, Formula
from bounds.csp.planting import tree_like
from bounds.numerics.errors import InputError
from bounds.numerics.parallel import run_all
from bounds.values.exact import Number, integer, job_count, seed_of
from bounds.values.parameters import pair
from bounds.values.rule import Rule

T = TypeVar("T")

MAX_SIMULATED_N = 10**6
MAX_RUNS = 10_000
MAX_SIZE = 12 * 10**6
"""The most literals in a formula, n (d-1) k."""
SIZE_AT_ONCE = 6 * 10**6
"""Workers are added only while their formulas have at most this many literals together."""
SLOW_SIZE = 500_000
"""With more literals than this, one run takes longer than starting a worker."""


class Variant(NamedTuple):
    """An algorithm to run: its rule of impatience, and its D, or None for unit propagation."""

    rule: Rule
    strength: int | None


class Price(NamedTuple):
    """The exponent of one run: as Lemmas 6 and 7 count it, and from the choices really made."""

    charge: float
    cost: float


class Experiment(NamedTuple):
    """The size and seed of a simulation. Each of its runs draws a formula and an order."""

    d: int
    k: int
    n: int
    runs: int
    seed: int

    @property
    def size(self) -> int:
        """The number of literals in a formula."""
        return self.n * (self.d - 1) * self.k


def experiment_of(d: Number, k: Number, *, n: Number, runs: Number, seed: Number) -> Experiment:
    """The experiment that a caller's arguments describe, if it is within the limits."""
    d, k = pair(integer(d, "d", 2, MAX_COLOURS), k)
    n = integer(n, "n", k, MAX_SIMULATED_N)
    runs = integer(runs, "runs", 1, MAX_RUNS)
    experiment = Experiment(d=d, k=k, n=n, runs=runs, seed=seed_of(seed))
    if experiment.size > MAX_SIZE:
        raise InputError(
            f"a formula may have n (d-1) k <= {MAX_SIZE} literals, so for d={d}, k={k} n must be "
            f"at most {MAX_SIZE * n // experiment.size}, not {n}"
        )
    return experiment


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector. A run makes millions of objects, but no reference cycle."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def count_choices(
    reasoner: Reasoner,
    variant: Variant,
    order: Sequence[int],
    eligible: Sequence[int],
    of_ppsz: bytearray | None = None,
) -> bytearray:
    """Entry x is the number of colours that x is chosen from, in a run that is fed the solution.

    `of_ppsz` is the result for PPSZ in the same order and at the same strength. With it, the run
    stops at the turn of the last eligible variable, because the rest repeats PPSZ's: at each later
    turn, both have set just the earlier variables and what propagation derives from them.
    """
    solution = reasoner.solution
    choices = bytearray(of_ppsz or len(solution))
    if of_ppsz:
        marked, order = set(eligible), list(order)
        while order and order[-1] not in marked:
            order.pop()

    def choose(x: int, colours: Colours) -> int:
        choices[x] = len(colours)
        return solution[x]

    cutoff, propagate = variant.rule.cutoff, variant.strength is None
    if run_algorithm(reasoner, order, eligible, cutoff, choose, propagate) is None:
        raise AssertionError("a run that is fed the solution cannot fail")
    return choices


def price(choices: bytearray, eligible: Sequence[int], cutoff: int) -> Price:
    """The charge and the cost of a run, from its `count_choices`.

    Lemma 7 charges log2 max(cut-off, A^imp) to an eligible variable, and log2 A^imp to any other.
    One that is set early would have no more colours in its own turn than it has then. So it is
    charged for the cut-off if it is eligible, and nothing if propagation set it.
    """
    charged = choices.copy()
    for x in eligible:
        charged[x] = max(cutoff, choices[x])
    return Price(charge=_mean_bits(charged[1:]), cost=_mean_bits(choices[1:]))


def _mean_bits(choices: bytearray) -> float:
    """The mean of log2 over these numbers of choices."""
    return sum(choices.count(count) * log2(count) for count in sorted(set(choices))) / len(choices)


def _drawn(experiment: Experiment, index: int) -> tuple[Formula, list[int], Random]:
    """The formula with this index, its solution, and the source of its order and marks."""
    d, k, n, _, seed = experiment
    formula, solution = tree_like(n, d, k, Random(f"{seed}/formula/{index}"))
    return formula, solution, Random(f"{seed}/order/{index}")


@_collector_paused()
def _one_formula(experiment: Experiment, variants: Sequence[Variant], index: int) -> list[Price]:
    """Run each variant on the formula and order with this index."""
    formula, solution, random = _drawn(experiment, index)
    placement, order = random_placement(experiment.n, random)
    prices: dict[Variant, Price] = {}
    of_ppsz: dict[int | None, bytearray] = {}
    for variant in sorted(variants, key=lambda variant: not variant.rule.patient):  # PPSZ first
        rule, strength = variant
        reasoner = Reasoner(formula, strength or 1, solution)
        eligible = random_marks(placement, float(rule.theta), rule.rough_c, copy(random))
        choices = count_choices(reasoner, variant, order, eligible, of_ppsz.get(strength))
        if rule.patient:
            of_ppsz[strength] = choices
        prices[variant] = price(choices, eligible, rule.cutoff)
    return [prices[variant] for variant in variants]


@_collector_paused()
def _charges(experiment: Experiment, rules: Sequence[Rule], index: int) -> list[float]:
    """The charges of `_one_formula` with unit propagation, for all variables at once.

    A wrong colour goes in the turn that sets the last other variable of its critical clause. A
    variable is set in its own turn, or as soon as enough of its colours have gone. The greatest
    solution of these equations gives the turns of the run, and ties do not affect a charge.
    """
    import numpy as np

    d, k, n = experiment.d, experiment.k, experiment.n
    formula, _, random = _drawn(experiment, index)
    placement, order = random_placement(n, random)
    numbers = np.fromiter(chain.from_iterable(chain.from_iterable(formula.clauses)), np.int64)
    variables = numbers.reshape(n, d - 1, k, 2)[..., 0] - 1
    others = variables.T[1:].copy()  # by place in the clause, wrong colour and variable
    own_turn, charges = np.argsort(order), []
    for rule in rules:
        eligible = random_marks(placement, float(rule.theta), rule.rough_c, copy(random))
        ready_at = np.ones(n, np.uint8)
        ready_at[np.array(eligible, int) - 1] = rule.cutoff
        turn, stale = own_turn.copy(), np.arange(n)
        while len(stale):
            gone = np.sort(turn.take(others.take(stale, axis=2)).max(axis=0), axis=0)
            early = gone[d - 1 - ready_at[stale], np.arange(len(stale))]
            moved = np.zeros(n, bool)
            moved[stale] = early < turn[stale]
            turn[stale] = np.minimum(turn[stale], early)
            stale = np.flatnonzero(moved.take(others).any(axis=(0, 1)))
        left = d - (turn[others].max(axis=0) < own_turn).sum(axis=0, dtype=np.uint8)
        charges.append(_mean_bits(bytearray(np.maximum(left, ready_at).tobytes())))
    return charges


def _each_run(
    run: Callable[..., list[Any]], experiment: Experiment, settings: Sequence[T], jobs: Number
) -> dict[T, list[Any]]:
    workers = min(job_count(jobs), experiment.runs, max(1, SIZE_AT_ONCE // experiment.size))
    distinct = list(dict.fromkeys(settings))
    tasks = [(experiment, distinct, index) for index in range(experiment.runs)]
    rows = run_all(run, tasks, workers, slow=experiment.size > SLOW_SIZE)
    return {setting: [row[i] for row in rows] for i, setting in enumerate(distinct)}


def measure(
    experiment: Experiment, variants: Sequence[Variant], jobs: Number
) -> dict[Variant, list[Price]]:
    """For each variant, the price of each run. All variants get the same formulas and orders."""
    return _each_run(_one_formula, experiment, variants, jobs)


def charges(experiment: Experiment, rules: Sequence[Rule], jobs: Number) -> dict[Rule, list[float]]:
    """For each rule, the charges that `measure` gives with unit propagation, but sooner."""
    return _each_run(_charges, experiment, rules, jobs)
