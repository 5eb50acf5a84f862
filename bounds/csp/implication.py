"""D-implication and plausible colours (Definitions 2 and 3).

F D-implies (x != c) exactly if at most D clauses of F, with x set to c, are unsatisfiable. Either
one of them had the literal (x != c), so that they lie near x, or they are a *contradiction*: at
most D clauses that are unsatisfiable in F itself, which rule out every colour of every variable.

By this very definition, a plausible colour leaves no contradiction behind. So a run looks at the
whole formula once, at its start, and from then on only near the variable in question.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import TypeAlias

from bounds.csp.deadline import mind_the_time
from bounds.csp.refutation import Assignment, Formula, Search, most_variables, simplified
from bounds.inputs.exact import Number, integer

MAX_SOLVER_STRENGTH = 32
REMEMBERED = 2**22
"""The answers that a reasoner keeps for later runs hold at most this many colours in all."""

Colours: TypeAlias = tuple[int, ...]


def strength_of(value: Number) -> int:
    return integer(value, "strength", 1, MAX_SOLVER_STRENGTH)


def plausible_colours(formula: Formula, strength: int, x: int, given: Mapping[int, int]) -> Colours:
    """Plaus(x, F^[given], D), for any partial assignment."""
    alpha = [given.get(y, 0) for y in range(formula.n + 1)]
    if Search(formula, strength, alpha).anywhere():
        return ()
    return tuple(c for c in formula.colours if not Search(formula, strength, alpha).against(x, c))


class _Answers:
    """Earlier answers on one literal, by the colours of all variables that any of them read."""

    def __init__(self, variables: set[int]) -> None:
        self.variables = variables
        self.key = itemgetter(0, *variables)
        self.known: dict[object, bool] = {}


class Reasoner:
    """What all runs on one formula at one strength share.

    A `solution` is for runs that are fed it. Their formula stays satisfiable, which spares the
    searches for a contradiction and against the solution's colours, and changes no answer.
    """

    def __init__(
        self, formula: Formula, strength: int, solution: Sequence[int] | None = None
    ) -> None:
        self.formula, self.strength = formula, strength
        self.safe = formula.blank() if solution is None else [0, *solution]
        self.searches = most_variables(formula.d, strength) > 0
        """If not, only a unit clause can rule out a colour."""
        self._answers: dict[tuple[int, int], _Answers] = {}
        self._room = 0 if solution else REMEMBERED // (formula.n**2 * formula.d + 1)

    def rules_out(self, x: int, c: int, alpha: Assignment) -> tuple[bool, set[int]]:
        """Whether clauses near x rule out c, and the variables that can change this answer."""
        earlier = self._answers.get((x, c))
        if earlier and (answer := earlier.known.get(earlier.key(alpha))) is not None:
            return answer, earlier.variables
        search = Search(self.formula, self.strength, alpha)
        answer = search.against(x, c) is not None
        reads_all = earlier is not None and len(earlier.variables) == self.formula.n
        read = earlier.variables if earlier and reads_all else search.variables_read()
        if self._room:
            if earlier is None:
                earlier = self._answers[x, c] = _Answers(read)
            elif not read <= earlier.variables:
                earlier = self._answers[x, c] = _Answers(read | earlier.variables)
            if len(earlier.known) < self._room:
                earlier.known[earlier.key(alpha)] = answer
        return answer, read

    @cached_property
    def contradictory(self) -> bool:
        if any(self.safe):
            return False
        return Search(self.formula, self.strength, self.formula.blank()).anywhere() is not None

    @cached_property
    def first_colours(self) -> list[Colours]:
        """For each variable, the colours that a contradiction and the unit clauses leave."""
        left = [() if self.contradictory else self.formula.colours] * (self.formula.n + 1)
        for clause in self.formula.clauses:
            if len(clause) == 1:
                x, c = clause[0]
                left[x] = _without(left[x], c)
        return left


class Knowledge:
    """The assignment of one run, and the colours ruled out so far, which stay ruled out."""

    def __init__(self, reasoner: Reasoner) -> None:
        self._reasoner, self._formula = reasoner, reasoner.formula
        self.alpha = reasoner.formula.blank()
        self._left = list(reasoner.first_colours)
        self._watchers: dict[int, set[int]] = defaultdict(set)

    def plausible(self, x: int, *, watch: bool = False) -> Colours:
        """Plaus(x). With `watch`, `assign` names x once this may have changed."""
        reasoner = self._reasoner
        if not reasoner.searches:
            return self._left[x]
        for c in self._left[x]:
            if c == reasoner.safe[x]:
                continue
            ruled_out, read = reasoner.rules_out(x, c, self.alpha)
            if ruled_out:
                self._left[x] = _without(self._left[x], c)
            elif watch:
                for y in read:
                    self._watchers[y].add(x)
        return self._left[x]

    def assign(self, x: int, c: int) -> set[int]:
        """Give x a plausible colour. Returns the variables that may have lost one."""
        mind_the_time()
        self.alpha[x] = c
        affected = self._watchers.pop(x, set())
        for clause in self._formula.occurrences[c][x]:
            rest = simplified(clause, self.alpha)
            if rest and len(rest) == 1:
                y, forbidden = rest[0]
                self._left[y] = _without(self._left[y], forbidden)
                affected.add(y)
        return affected

    def solution(self) -> list[int] | None:
        """The colours of a finished run, if they satisfy every clause."""
        satisfied = all(simplified(clause, self.alpha) is None for clause in self._formula.clauses)
        return self.alpha[1:] if satisfied else None


@lru_cache(maxsize=2**12)  # so that equal tuples are mostly stored once
def _without(colours: Colours, c: int) -> Colours:
    return tuple(other for other in colours if other != c)
