"""The search for at most D clauses that are unsatisfiable together.

Three facts about a minimal such set prune the search without changing its answer:

1. Each of its variables occurs with all d colours. Otherwise the missing colour would satisfy
   every clause with that variable.
2. More generally, no partial assignment satisfies all of its clauses that it touches, if it
   touches any. The other clauses are satisfiable, so the whole set would be.
3. Any v of its variables, for v > 0, occur in more than (d-1) v of its clauses (Tarsi's lemma;
   docs/solver.md has a proof).

By the first two, part of the set always names literals of which the rest must hold one. So the
search follows occurrence lists, and never looks at a clause far from where it began. Once
the third allows no further variable, it picks the rest from the clauses on the variables it has.
"""

from collections.abc import Iterable
from itertools import filterfalse, product
from typing import TypeAlias

from bounds.csp.deadline import mind_the_time
from bounds.csp.instance import Assignment, Clause, Formula

Literal: TypeAlias = tuple[int, int]
Candidates: TypeAlias = list[tuple[Clause, Clause, set[int]]]
"""Clauses that may join the set: each as given, as simplified, and its remaining variables."""


def simplified(clause: Clause, alpha: Assignment) -> Clause | None:
    """The clause without its false literals, or None if it is satisfied."""
    rest = []
    for literal in clause:
        colour = alpha[literal[0]]
        if not colour:
            rest.append(literal)
        elif colour != literal[1]:
            return None
    return tuple(rest)


def most_variables(d: int, strength: int) -> int:
    """The most variables in a minimal unsatisfiable set of at most D clauses (fact 3)."""
    return (strength - 1) // (d - 1)


class Search:
    """One search for at most D unsatisfiable clauses, in the formula as `alpha` simplifies it."""

    def __init__(self, formula: Formula, strength: int, alpha: Assignment) -> None:
        self.formula, self.strength, self.alpha = formula, strength, alpha
        self.reach = most_variables(formula.d, strength)
        self._lists: dict[Literal, Candidates] = {}
        self._closed: set[Clause] = set()
        """The clauses that are chosen, or with which every set has been tried."""

    def anywhere(self) -> list[Clause] | None:
        """At most D unsatisfiable clauses, or None if there are none."""
        return self._with_one_of(self._short(self.formula.clauses), [], set(), self.reach)

    def against(self, x: int, c: int) -> list[Clause] | None:
        """At most D clauses that are unsatisfiable once x = c, some of them with (x != c)."""
        self.alpha[x] = c
        found = self._with_one_of(self._containing((x, c)), [], set(), self.reach)
        self.alpha[x] = 0
        return found

    def variables_read(self) -> set[int]:
        """The variables on which the answer of `against` depends, whether they are set or not."""
        occurrences = self.formula.occurrences
        return {z for y, c in self._lists for clause in occurrences[c][y] for z, _ in clause}

    def _short(self, clauses: Iterable[Clause]) -> Candidates:
        """The clauses among these that are not satisfied, and are short enough for fact 3."""
        found = []
        for clause in clauses:
            rest = simplified(clause, self.alpha)
            if rest is not None and len(rest) <= self.reach:
                found.append((clause, rest, set(dict(rest))))
        return found

    def _containing(self, literal: Literal) -> Candidates:
        """The `_short` clauses with this literal."""
        found = self._lists.get(literal)
        if found is None:
            y, c = literal
            found = self._lists[literal] = self._short(self.formula.occurrences[c][y])
        return found

    def _with_one_of(
        self, candidates: Candidates, chosen: list[Clause], variables: set[int], reach: int
    ) -> list[Clause] | None:
        """Clauses that complete the chosen ones to an unsatisfiable set, a candidate among them.

        It may overlook a set that is not minimal, but never a minimal one within `reach` variables.
        """
        tried = []
        for clause, rest, its_variables in candidates:
            wider = variables | its_variables
            if len(wider) <= reach and clause not in self._closed:
                self._closed.add(clause)
                tried.append(clause)
                if (found := self._completion([*chosen, rest], wider, reach)) is not None:
                    return [clause, *found]
        self._closed.difference_update(tried)
        return None

    def _completion(
        self, chosen: list[Clause], variables: set[int], reach: int
    ) -> list[Clause] | None:
        """Clauses that make the chosen ones unsatisfiable, or None."""
        mind_the_time()
        candidates = self._with_a_missing_literal(chosen, variables)
        if candidates is None:
            model = self._model(chosen)
            if model is None:
                return []
            candidates = self._left_open(model)
        if not candidates:
            return None
        further = most_variables(self.formula.d, self.strength - len(chosen))
        reach = min(reach, len(variables) + further)  # no chosen clause has a further variable
        if reach == len(variables) and len(candidates) > 1:
            return self._among(self._within(variables), chosen)
        return self._with_one_of(candidates, chosen, variables, reach)

    def _within(self, variables: set[int]) -> dict[Clause, Clause]:
        """The untried clauses on these variables alone, as {simplified clause: clause}."""
        return {
            rest: clause
            for literal in product(variables, self.formula.colours)
            for clause, rest, its_variables in self._containing(literal)
            if its_variables <= variables and clause not in self._closed
        }

    def _among(self, pool: dict[Clause, Clause], chosen: list[Clause]) -> list[Clause] | None:
        """Clauses of the pool that make the chosen ones unsatisfiable, or None."""
        d, rests = self.formula.d, sorted(pool, key=len)
        shortest = chosen + rests[: self.strength - len(chosen)]
        if sum(d ** (self.reach - len(rest)) for rest in shortest) < d**self.reach:
            return None  # a clause of w literals forbids only a share d^-w of all assignments
        model = self._model(chosen)
        if model is None:
            return []
        if len(chosen) == self.strength or self._model(chosen + rests) is not None:
            return None
        for rest in rests:  # one must forbid the model, with colour 1 wherever that names none
            if rest in pool and all(model.get(y, 1) == c for y, c in rest):
                clause, subsumes = pool[rest], set(rest).issubset
                pool = {other: pool[other] for other in pool if not subsumes(other)}
                if (found := self._among(pool, [*chosen, rest])) is not None:
                    return [clause, *found]
        return None

    def _with_a_missing_literal(
        self, chosen: list[Clause], variables: set[int]
    ) -> Candidates | None:
        """The clauses with some literal that the chosen ones lack, or None if they lack none.

        By fact 1, one of them is needed. Any such literal would do, and a rare one is best.
        """
        present, fewest = set().union(*chosen), None
        for literal in filterfalse(present.__contains__, product(variables, self.formula.colours)):
            candidates = self._containing(literal)
            if len(candidates) <= 1:
                return candidates
            if fewest is None or len(candidates) < len(fewest):
                fewest = candidates
        return fewest

    def _left_open(self, model: dict[int, int]) -> Candidates:
        """The clauses that the model touches and does not satisfy. By fact 2, one is needed."""
        return [
            (clause, rest, its_variables)
            for literal in model.items()
            for clause, rest, its_variables in self._containing(literal)
            if all(model.get(z, b) == b for z, b in rest)
        ]

    def _model(self, clauses: list[Clause]) -> dict[int, int] | None:
        """Colours for some more variables that satisfy these few clauses, if there are any."""
        mind_the_time()
        left = [rest for clause in clauses if (rest := simplified(clause, self.alpha)) is not None]
        if not left:
            return {}
        if not all(left):
            return None
        y, _ = min(left, key=len)[0]
        for c in self.formula.colours:
            if ((y, c),) in left:
                continue
            self.alpha[y] = c
            model = self._model(left)
            self.alpha[y] = 0
            if model is not None:
                return model | {y: c}
        return None
