"""PPSZ and ImpatientPPSZ (Algorithms 1 and 2). With nothing eligible, the second is the first."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from random import Random
from typing import NamedTuple

from bounds.csp.implication import Colours, Knowledge, Reasoner
from bounds.csp.instance import MAX_COLOURS
from bounds.inputs.exact import Number, choice, integer, quoted, unit
from bounds.inputs.rule import Rule, eligibility_of
from bounds.runtime.errors import InputError

ALGORITHMS = ("ppsz", "impatient")
THETA = Fraction(1, 2)
STRENGTH = 3


def rule_of(
    algorithm: str, *, theta: Number | None, eligibility: Number | None, cutoff: Number | None
) -> Rule:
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
    """Refuses text, since "false" would count as true."""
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


def ready(waiting: Iterable[int], plausible: Callable[[int], Colours], cutoff: int) -> int | None:
    """The while loop's next variable: fewest plausible colours first, then the lowest number."""
    count, y = min(((len(plausible(y)), y) for y in waiting), default=(cutoff + 1, 0))
    return y if count <= cutoff else None


class _Waiting:
    """The variables that may be set out of turn, in the order of `ready`.

    A variable is looked at again only if an assignment can have cost it a colour.
    """

    def __init__(self, knowledge: Knowledge, cutoffs: list[int]) -> None:
        """Variable y is ready at cutoffs[y] plausible colours or fewer, and never if that is 0."""
        self._knowledge, self._cutoffs = knowledge, cutoffs
        self._ready: list[tuple[int, int, Colours]] = []

    def look_at(self, variables: Iterable[int]) -> None:
        for y in variables:
            if self._cutoffs[y] and not self._knowledge.alpha[y]:
                colours = self._knowledge.plausible(y, watch=True)
                if len(colours) <= self._cutoffs[y]:
                    heappush(self._ready, (len(colours), y, colours))

    def turns(self, order: Iterable[int]) -> Iterator[tuple[int, Colours, bool]]:
        """Each variable to set next, its plausible colours, and whether it is out of turn."""
        alpha = self._knowledge.alpha
        self.look_at(range(1, len(alpha)))
        for x in order:
            while self._ready:  # colours are only ever lost, so y's newest entry comes first
                _, y, colours = heappop(self._ready)
                if not alpha[y]:
                    yield y, colours, True
            if not alpha[x]:
                yield x, self._knowledge.plausible(x), False


def run(
    reasoner: Reasoner,
    order: Sequence[int],
    eligible: Collection[int],
    cutoff: int,
    choose: Callable[[int, Colours], int],
    *,
    propagate: bool = False,
) -> tuple[list[int] | None, list[Step]]:
    """One run: the solution found, or None, and the steps. `choose` picks a plausible colour.

    With `propagate`, any variable is set as soon as it has one plausible colour.
    """
    knowledge, steps = Knowledge(reasoner), []
    cutoffs = [1 if propagate else 0] * len(knowledge.alpha)
    for y in eligible:
        cutoffs[y] = cutoff
    waiting = _Waiting(knowledge, cutoffs)
    for x, colours, out_of_turn in waiting.turns(order):
        colour = choose(x, colours) if colours else None
        steps.append(Step(x, colours, colour, out_of_turn))
        if colour is None:
            return None, steps
        waiting.look_at(knowledge.assign(x, colour))
    return knowledge.solution(), steps


def draw(n: int, rule: Rule, random: Random) -> tuple[list[int], list[int]]:
    """The order, and the eligible variables (Definition 4). The order is the same for any rule."""
    theta, c = float(rule.theta), rule.rough_c
    placement = {x: random.random() for x in range(1, n + 1)}
    eligible = [x for x, p in placement.items() if p < theta and random.random() < c]
    return sorted(placement, key=placement.__getitem__), eligible


def random_run(
    reasoner: Reasoner, rule: Rule, random: Random, *, propagate: bool = False
) -> list[int] | None:
    """One run with a random order, random marks and uniform choices."""
    order, eligible = draw(reasoner.formula.n, rule, random)
    found, _ = run(
        reasoner,
        order,
        eligible,
        cutoff=rule.cutoff,
        choose=lambda _, among: random.choice(among),
        propagate=propagate,
    )
    return found
