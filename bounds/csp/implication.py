"""D-implication and plausible colours (Definitions 2 and 3).

F D-implies (x != c) exactly if at most D clauses of F, with x set to c, are unsatisfiable. Two
facts about a minimal unsatisfiable set prune the search for one without changing its answer:

1. Each of its variables occurs with all d colours. Otherwise the missing colour would satisfy
   every clause with that variable.
2. With v variables it has more than (d-1) v clauses (Tarsi's lemma; docs/solver.md has a proof).
"""

import time
from collections.abc import Iterable
from functools import lru_cache, reduce
from operator import or_
from typing import TypeAlias

from bounds.csp.instance import Instance
from bounds.numerics.exact import Number, integer

MAX_SOLVER_STRENGTH = 32
MEMORY = 2**21
"""Remembered answers hold at most this many clauses in all."""

Colours: TypeAlias = tuple[int, ...]
Formula: TypeAlias = list[int]
"""Each clause is a set of literals, as bits: (x != c) is bit (c-1) n + (x-1)."""


def strength_of(value: Number) -> int:
    return integer(value, "strength", 1, MAX_SOLVER_STRENGTH)


class Reasoner:
    """D-implication on one instance and its simplifications. Past `deadline` it gives up."""

    def __init__(self, instance: Instance, strength: int, deadline: float | None = None) -> None:
        self.n, self.d, self.strength, self.deadline = instance.n, instance.d, strength, deadline
        self._shifts = [i * self.n for i in range(self.d)]
        self._column = sum(1 << shift for shift in self._shifts)
        self._reach = (strength - 1) // (self.d - 1)  # the most variables, by fact 2
        self._remembered = lru_cache(maxsize=MEMORY // (1 + len(instance.clauses)))(self._plausible)
        self.formula: Formula = [
            sum(self._literal(x, c) for x, c in clause) for clause in instance.constraints
        ]

    def _literal(self, x: int, c: int) -> int:
        return 1 << self._shifts[c - 1] + x - 1

    def simplified(self, formula: Formula, assignment: Iterable[tuple[int, int]]) -> Formula:
        """F^[assignment]: satisfied clauses go, and so do false literals."""
        false = touched = 0
        for x, c in assignment:
            false |= self._literal(x, c)
            touched |= self._column << x - 1
        return _without(formula, touched ^ false, false)

    def plausible(self, formula: Formula, x: int) -> Colours:
        """Plaus(x, F, D)."""
        self._mind_the_time()
        column, reach = self._column << x - 1, self._reach
        others = ~column
        short = [clause for clause in formula if (clause & others).bit_count() <= reach]
        return self._remembered(x, tuple(self._useful(short, others)))

    def _plausible(self, x: int, clauses: tuple[int, ...]) -> Colours:
        """The same, once the few clauses that can matter are picked out. These recur often."""
        colours = range(1, self.d + 1)
        formulas = (self.simplified(list(clauses), [(x, c)]) for c in colours)
        return tuple(c for c, f in zip(colours, formulas, strict=True) if not self._refutable(f))

    def _mind_the_time(self) -> None:
        if self.deadline is not None and time.monotonic() > self.deadline:
            raise TimeoutError

    def _useful(self, formula: Formula, among: int = -1) -> Formula:
        """Drop the clauses that fact 1 excludes, looking only at the literals in `among`."""
        while True:
            complete = present = reduce(or_, formula, 0) & among
            for shift in self._shifts:
                complete &= present >> shift
            useless = present ^ complete * self._column
            if not useless:
                return formula
            formula = [clause for clause in formula if not clause & useless]
            if not complete:  # nothing that is left has a literal in `among`
                return formula

    def _refutable(self, formula: Formula) -> bool:
        """Whether some set of at most D of these clauses is unsatisfiable."""
        return 0 in formula or self._completes([], sorted(set(self._useful(formula))))

    def _completes(self, chosen: Formula, others: Formula) -> bool:
        """Find an unsatisfiable set of at most D clauses: `chosen` and some of `others`.

        It may overlook a set that is not minimal, but never a minimal one.
        """
        self._mind_the_time()
        present = reduce(or_, chosen, 0)
        variables = reduce(or_, (present >> shift for shift in self._shifts)) & (1 << self.n) - 1
        if variables.bit_count() > self._reach:
            return False
        if missing := variables * self._column & ~present:
            options = [clause for clause in others if clause & missing & -missing]
        elif (true := self._model(chosen)) is None:
            return True
        else:  # an unsatisfiable set must have a clause that this model does not satisfy
            options = [clause for clause in others if not clause & true]
        if len(chosen) == self.strength:
            return False
        for clause in options:
            others = [other for other in others if other != clause]  # each set is tried once
            if self._completes([*chosen, clause], others):
                return True
        return False

    def _model(self, formula: Formula) -> int | None:
        """The literals made true by some partial assignment that satisfies every clause."""
        if not formula:
            return 0
        if 0 in formula:
            return None
        column = self._column << (formula[0].bit_length() - 1) % self.n
        for shift in self._shifts:
            false = column & (1 << self.n) - 1 << shift
            rest = self._model(_without(formula, column ^ false, false))
            if rest is not None:
                return rest | column ^ false
        return None


def _without(formula: Formula, true: int, false: int) -> Formula:
    kept = ~false
    return [clause & kept for clause in formula if not clause & true]
