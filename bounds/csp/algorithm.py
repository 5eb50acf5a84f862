"""PPSZ and ImpatientPPSZ (Algorithms 1 and 2). With nothing eligible, the second is the first."""

from collections.abc import Callable, Collection, Iterable, Sequence
from fractions import Fraction
from random import Random
from typing import NamedTuple

from bounds.analysis.rule import Rule, eligibility_of
from bounds.csp.implication import Colours, Reasoner
from bounds.csp.instance import MAX_COLOURS
from bounds.numerics.exact import Number, choice, integer, unit
from bounds.runtime.errors import InputError

ALGORITHMS = ("ppsz", "impatient")
THETA = Fraction(1, 2)
STRENGTH = 3


def rule_of(
    algorithm: str, theta: Number | None, eligibility: Number | None, cutoff: Number | None
) -> Rule:
    if choice(algorithm, "algorithm", ALGORITHMS) == "ppsz":
        if any(given is not None for given in (theta, eligibility, cutoff)):
            raise InputError("theta, eligibility and cutoff need the algorithm 'impatient'")
        return Rule()
    return Rule(
        THETA if theta is None else unit(theta, "theta"),
        eligibility_of(eligibility),
        2 if cutoff is None else integer(cutoff, "cutoff", 1, MAX_COLOURS),
    )


class Step(NamedTuple):
    """One assignment. `colour` is None if nothing was plausible, which ends the run."""

    variable: int
    plausible: Colours
    colour: int | None
    impatient: bool


def ready(waiting: Iterable[int], plausible: Callable[[int], Colours], cutoff: int) -> int | None:
    """The while loop's next variable: fewest plausible colours first, then the lowest number."""
    count, y = min(((len(plausible(y)), y) for y in waiting), default=(cutoff + 1, 0))
    return y if count <= cutoff else None


def run(
    reasoner: Reasoner,
    order: Sequence[int],
    eligible: Collection[int],
    cutoff: int,
    choose: Callable[[int, Colours], int],
) -> tuple[list[int] | None, list[Step]]:
    """One run: the solution found, or None, and the steps. `choose` picks a plausible colour."""
    formula = reasoner.formula
    alpha: dict[int, int] = {}
    steps: list[Step] = []

    def assign(x: int, colours: Colours, impatiently: bool) -> bool:
        nonlocal formula
        colour = choose(x, colours) if colours else None
        steps.append(Step(x, colours, colour, impatiently))
        if colour is not None:
            alpha[x] = colour
            formula = reasoner.simplified(formula, [(x, colour)])
        return colour is not None

    for x in order:
        while waiting := {y: reasoner.plausible(formula, y) for y in eligible if y not in alpha}:
            y = ready(waiting, waiting.__getitem__, cutoff)
            if y is None:
                break
            if not assign(y, waiting[y], True):
                return None, steps
        if x not in alpha:
            colours = waiting[x] if x in waiting else reasoner.plausible(formula, x)
            if not assign(x, colours, False):
                return None, steps
    return (None if formula else [alpha[x] for x in sorted(alpha)]), steps


def random_run(reasoner: Reasoner, rule: Rule, random: Random) -> list[int] | None:
    """Draw the placement and the marks (Definition 4), then run with uniform choices."""
    theta = float(rule.theta)
    c = rule.rough_c
    placement = {x: random.random() for x in range(1, reasoner.n + 1)}
    eligible = [x for x, p in placement.items() if p < theta and random.random() < c]
    order = sorted(placement, key=placement.__getitem__)
    return run(reasoner, order, eligible, rule.cutoff, lambda _, among: random.choice(among))[0]
