"""D-implication and plausible colours (Definitions 2 and 3).

F D-implies (x != c) exactly if at most D clauses of F are unsatisfiable once x is set to c. Either
one of them has the literal (x != c), so that they lie near x, or they are a *contradiction*: at
most D clauses that are unsatisfiable in F itself, which rule out every colour of every variable.

Setting a variable to a plausible colour therefore leaves no contradiction behind. So a run looks at
the whole formula once, at its start, and from then on only near the variable in question.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import TypeAlias

from bounds.csp.instance import Assignment, Formula
from bounds.csp.refutation import Search, most_variables
from bounds.values.exact import Number, integer

MAX_SOLVER_STRENGTH = 32
CACHE_SIZE = 2**22
"""The keys in a reasoner's cache of searches hold at most this many colours in all."""
MAX_TABLE_SIZE = 2**20
"""The most pairs of a partial assignment and a variable for which a reasoner keeps a table."""

Colours: TypeAlias = tuple[int, ...]


def strength_of(value: Number) -> int:
    return integer(value, "strength", 1, MAX_SOLVER_STRENGTH)


@lru_cache(maxsize=2**12)
def colours_in(bits: int) -> Colours:
    """The colours in a bit mask, in which colour c is bit c."""
    return tuple(c for c in range(1, bits.bit_length()) if bits >> c & 1)


class _CachedSearches:
    """Whether one literal was ruled out, by the colours of all variables that any search read."""

    def __init__(self, variables: set[int]) -> None:
        self.variables = variables
        self.key = itemgetter(0, *variables)
        self.answers: dict[object, bool] = {}


class Reasoner:
    """A formula with a strength D, and the results that all runs on it can share.

    Give a `solution` only for runs that are fed its colours. Their formula stays satisfiable, which
    spares the searches for a contradiction and against those colours, and changes no answer.
    """

    def __init__(
        self, formula: Formula, strength: int, solution: Sequence[int] | None = None
    ) -> None:
        n, d = formula.n, formula.d
        self.formula, self.strength = formula, strength
        self.solution = formula.blank() if solution is None else [0, *solution]
        self.reach = most_variables(d, strength)
        tiny = 0 < n < MAX_TABLE_SIZE.bit_length() and n * (d + 1) ** n <= MAX_TABLE_SIZE
        self.table: dict[int, Colours] | None = {} if tiny and solution is None else None
        """On a tiny formula, the plausible colours found so far. See `TabulatedState`."""
        self._cache: dict[tuple[int, int], _CachedSearches] = {}
        self._room = 0 if solution else CACHE_SIZE // (n**2 * d + 1)

    def rules_out(self, x: int, c: int, alpha: Assignment, read: set[int] | None = None) -> bool:
        """Whether at most D clauses near x rule out colour c.

        If they do not, the variables whose assignment can change that are added to `read`.
        """
        cached = self._cache.get((x, c))
        if cached and (answer := cached.answers.get(cached.key(alpha))) is not None:
            if read is not None and not answer:
                read |= cached.variables
            return answer
        search = Search(self.formula, self.strength, alpha)
        answer = search.against(x, c) is not None
        if read is not None and not answer:
            read |= search.variables_read()
        if self._room:
            self._store(x, c, search, answer)
        return answer

    def _store(self, x: int, c: int, search: Search, answer: bool) -> None:
        """Cache an answer. If the search read a new variable, the earlier keys are of no use."""
        cached = self._cache.get((x, c))
        if cached is None:
            cached = self._cache[x, c] = _CachedSearches(search.variables_read())
        elif len(cached.variables) < self.formula.n:
            variables = cached.variables | search.variables_read()
            if variables != cached.variables:
                cached = self._cache[x, c] = _CachedSearches(variables)
        if len(cached.answers) < self._room:
            cached.answers[cached.key(search.alpha)] = answer

    @cached_property
    def contradictory(self) -> bool:
        """Whether at most D clauses of the formula are unsatisfiable."""
        if any(self.solution):
            return False
        return Search(self.formula, self.strength, self.formula.blank()).anywhere() is not None

    @cached_property
    def initial_colours(self) -> list[int]:
        """For each variable, the mask of colours that a contradiction and unit clauses leave."""
        every_colour = sum(1 << c for c in self.formula.colours)
        masks = [0 if self.contradictory else every_colour] * (self.formula.n + 1)
        for clause in self.formula.clauses:
            if len(clause) == 1:
                x, c = clause[0]
                masks[x] &= ~(1 << c)
        return masks
