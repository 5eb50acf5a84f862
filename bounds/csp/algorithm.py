"""PPSZ and ImpatientPPSZ (Algorithms 1 and 2). With nothing eligible, the second is the first."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from random import Random
from typing import NamedTuple

from bounds.csp.deadline import mind_the_time
from bounds.csp.implication import Colours, Reasoner, initial_state
from bounds.csp.instance import MAX_COLOURS
from bounds.numerics.errors import InputError
from bounds.values.exact import Number, choice, integer, quoted, unit
from bounds.values.rule import Rule, eligibility_of

ALGORITHMS = ("ppsz", "impatient")
THETA = Fraction(1, 2)
STRENGTH = 3


def rule_of(
    algorithm: str, *, theta: Number | None, eligibility: Number | None, cutoff: Number | None
) -> Rule:
    """The rule that a caller's arguments describe, with the defaults filled in."""
    if choice(algorithm, "algorithm", ALGORITHMS) == "ppsz":
        if any(given is not None for given in (theta, eligibility, cutoff)):
            raise InputError("theta, eligibility and cutoff need the algorithm 'impatient'")
        return Rule()
    return Rule(
        theta=THETA if theta is None else unit(theta, "theta"),
        eligibility=eligibility_of(eligibility),
        cutoff=2 if cutoff is None else integer(cutoff, "cutoff", 1, MAX_COLOURS),
    )


def flag(value: object, name: str) -> bool:
    """The value as a bool. Text is refused, since "false" would count as true."""
    if value not in (True, False):
        raise TypeError(f"{name} must be True or False, not {quoted(value)}")
    return bool(value)


class Step(NamedTuple):
    """One assignment. `colour` is None if nothing was plausible, which ends the run.

    `impatient` says that the variable was set by the while loop, or by propagation.
    """

    variable: int
    plausible: Colours
    colour: int | None
    impatient: bool


Step.__module__ = "bounds.csp"


def run_algorithm(
    reasoner: Reasoner,
    order: Sequence[int],
    eligible: Collection[int],
    cutoff: int,
    choose: Callable[[int, Colours], int],
    propagate: bool,
    steps: list[Step] | None = None,
) -> list[int] | None:
    """Algorithm 2: the solution that one run finds, or None. `choose` picks a plausible colour.

    An `eligible` variable is set as soon as it has at most `cutoff` plausible colours. With
    `propagate`, any variable is set as soon as it has one. Of several that are ready, the one with
    the fewest colours goes first, then the lowest number. Each step is added to `steps`, if given.
    If `order` is only the start of an order, the run stops there, with 0 for an unset variable.
    """
    state = initial_state(reasoner)
    alpha, size = state.alpha, len(state.alpha)
    cutoffs = bytearray([propagate]) * size  # y is ready at cutoffs[y] colours, or never if 0
    for y in eligible:
        cutoffs[y] = cutoff
    ready: dict[int, Colours] = {}
    queue: list[int] = []  # a heap of (number of colours) * size + y, with outdated entries too
    affected: Iterable[int] = range(1, size) if propagate else eligible
    for x in order:
        while not alpha[x]:
            for y in affected:  # no other variable can have lost a colour
                if cutoffs[y] and not alpha[y]:
                    colours = state.plausible(y, True)
                    if len(colours) <= cutoffs[y]:
                        ready[y] = colours
                        heappush(queue, len(colours) * size + y)
            if ready:
                y = heappop(queue) % size
                while y not in ready:
                    y = heappop(queue) % size
                colours, impatient = ready.pop(y), True
            else:
                y, colours, impatient = x, state.plausible(x), False
            colour = choose(y, colours) if colours else None
            if steps is not None:
                steps.append(Step(y, colours, colour, impatient))
            if colour is None:
                return None
            affected = state.assign(y, colour)
    return state.solution()


def run(
    reasoner: Reasoner,
    order: Sequence[int],
    eligible: Collection[int],
    cutoff: int,
    choose: Callable[[int, Colours], int],
    *,
    propagate: bool = False,
) -> tuple[list[int] | None, list[Step]]:
    """The result of `run_algorithm`, and its steps."""
    steps: list[Step] = []
    return run_algorithm(reasoner, order, eligible, cutoff, choose, propagate, steps), steps


def random_placement(n: int, random: Random) -> tuple[list[float], list[int]]:
    """The placement pi, in which entry x is pi(x), and the variables in its ascending order."""
    uniform = random.random
    placement = [math.inf, *[uniform() for _ in range(n)]]  # there is no variable 0
    return placement, sorted(range(1, n + 1), key=placement.__getitem__)


def random_marks(placement: list[float], theta: float, c: float, random: Random) -> list[int]:
    """The eligible variables (Definition 4): each one placed before theta, with probability c."""
    return [x for x, p in enumerate(placement) if p < theta and random.random() < c]


def random_runs(
    reasoner: Reasoner, rule: Rule, random: Random, *, propagate: bool = False
) -> Iterator[list[int] | None]:
    """Endless runs with random orders, marks and choices. Each gives a solution or None."""
    theta, c = float(rule.theta), rule.rough_c

    def choose(_: int, colours: Colours) -> int:
        return random.choice(colours)

    while True:
        mind_the_time()
        placement, order = random_placement(reasoner.formula.n, random)
        eligible = random_marks(placement, theta, c, random)
        yield run_algorithm(reasoner, order, eligible, rule.cutoff, choose, propagate)
