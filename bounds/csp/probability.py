"""The exact success probability on an instance with one solution.

A run succeeds only if every choice is right, so its state is the set of variables assigned so
far. Sets of variables are bit masks here: variable x is bit x.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from math import comb

from flint import arb, fmpq

from bounds.analysis.rule import Rule
from bounds.csp.algorithm import ready
from bounds.csp.implication import Colours, Reasoner
from bounds.csp.instance import Instance
from bounds.formulas import Real
from bounds.numerics.exact import to_fmpq, to_fraction
from bounds.numerics.precision import ball

MAX_N_PPSZ = 18
MAX_N_IMPATIENT = 11


def members(variables: int) -> list[int]:
    return [x for x in range(1, variables.bit_length()) if variables >> x & 1]


def subsets(variables: int) -> Iterator[int]:
    subset = variables
    while subset:
        yield subset
        subset = (subset - 1) & variables
    yield 0


def size_limit(rule: Rule) -> int:
    return MAX_N_PPSZ if rule.patient else MAX_N_IMPATIENT


class RightPath:
    """The algorithm's view of an instance as long as all its choices are right."""

    def __init__(self, instance: Instance, solution: Sequence[int], strength: int) -> None:
        self.instance, self.solution = instance, solution
        self.everything = (1 << instance.n + 1) - 2
        self.reasoner = Reasoner(instance, strength)
        self._plausible: dict[int, list[Colours]] = {}
        self._chance: dict[tuple[int, int, int, int], fmpq] = {}
        self._shared = cache(lambda colours: colours)  # equal tuples are stored once

    def plausible(self, known: int) -> list[Colours]:
        """Entry x, for x outside `known`, is Plaus(x) once those variables are set rightly."""
        if known not in self._plausible:
            reasoner = self.reasoner
            alpha = [(x, self.solution[x - 1]) for x in members(known)]
            formula = reasoner.simplified(reasoner.formula, alpha)
            # What is ruled out stays so. Once the right colour is alone, there is no more to ask.
            blank: list[Colours] = [()] * (reasoner.n + 1)
            row = list(self.plausible(known & known - 1)) if known else blank
            for x in members(self.everything & ~known):
                if len(row[x]) != 1:
                    row[x] = self._shared(reasoner.plausible(formula, x))
            self._plausible[known] = row
        return self._plausible[known]

    def chance(self, known: int, eligible: int, plain: int, cutoff: int) -> fmpq:
        """The probability to finish rightly, given what remains before theta.

        That is the set `eligible`, and a number `plain` of other variables. Nothing so far has
        depended on which ones these are, so they are a uniform choice among the rest.
        """
        if known == self.everything:
            return fmpq(1)
        key = (known, eligible, plain, cutoff) if eligible else (known, 0, 0, 0)
        if key not in self._chance:
            colours = self.plausible(known)

            def after(x: int, plain: int) -> fmpq:
                rest = self.chance(known | 1 << x, eligible & ~(1 << x), plain, cutoff)
                return rest / len(colours[x])

            waiting, others = members(eligible), members(self.everything & ~known & ~eligible)
            if not waiting:
                value = sum((after(x, 0) for x in others), fmpq()) / len(others)
            elif y := ready(waiting, colours.__getitem__, cutoff):
                value = after(y, plain)
            else:
                value = sum((after(x, plain) for x in waiting), fmpq())
                if plain:
                    value += (
                        sum((after(x, plain - 1) for x in others), fmpq()) * plain / len(others)
                    )
                value /= len(waiting) + plain
            self._chance[key] = value
        return self._chance[key]

    def _average(self, theta: Real, c: Real, cutoff: int) -> Real:
        """Each variable is early and eligible, early and plain, or late, independently."""
        total = 0
        for eligible in subsets(self.everything):
            size = eligible.bit_count()
            rest = self.instance.n - size
            for plain in range(rest + 1):
                mass = (theta * c) ** size * (theta * (1 - c)) ** plain
                mass *= comb(rest, plain) * (1 - theta) ** (rest - plain)
                total += mass * self.chance(0, eligible, plain, cutoff)
        return total

    def fraction(self, rule: Rule) -> Fraction | None:
        """The success probability, unless it involves the irrational c."""
        if rule.patient:
            return to_fraction(self.chance(0, 0, 0, 0))
        if rule.eligibility is None:
            return None
        theta, c = to_fmpq(rule.theta), to_fmpq(rule.eligibility)
        return to_fraction(self._average(theta, c, rule.cutoff))

    def probability(self, rule: Rule) -> arb:
        """The success probability as a ball."""
        exact = self.fraction(rule)
        if exact is not None:
            return ball(exact)
        return arb(self._average(to_fmpq(rule.theta), rule.c, rule.cutoff))
