"""D-implication and plausible colours (Definitions 2 and 3).

F D-implies (x != c) exactly if at most D clauses of F are unsatisfiable once x is set to c. Either
one of them has the literal (x != c), so that they lie near x, or they are a *contradiction*: at
most D clauses that are unsatisfiable in F itself, which rule out every colour of every variable.

Setting a variable to a plausible colour therefore leaves no contradiction behind. So a run looks at
the whole formula once, at its start, and from then on only near the variable in question.

A `Reasoner` holds what all runs on a formula share, and a *state* holds one run's assignment. Each
class of states computes Plaus(x), and `initial_state` picks the cheapest that is exact at the given
D. That depends on the *reach*: the most variables that a minimal unsatisfiable set of at most D
clauses can have (fact 3 in refutation.py).
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import TypeAlias

from bounds.csp.deadline import mind_the_time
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
        self._answers_per_literal = 0 if solution else CACHE_SIZE // (n**2 * d + 1)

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
        if self._answers_per_literal:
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
        if len(cached.answers) < self._answers_per_literal:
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


class RunState:
    """The state at reach 0, that is D < d, where only a unit clause rules out a colour."""

    def __init__(self, reasoner: Reasoner) -> None:
        self.alpha = reasoner.formula.blank()
        self._reasoner = reasoner
        self._base = reasoner.formula.d + 1
        self._start, self._clauses, sums, self._offset = reasoner.formula.packed
        self._sums = sums[:]
        """For each clause, the sum over its literals that are not false. See `PackedClauses`."""
        self._colours_left = list(reasoner.initial_colours)
        """For each variable, a mask of the colours not yet seen to be ruled out."""
        self._violated = reasoner.contradictory
        self._watchers: dict[int, set[int]] = defaultdict(set)
        """At a greater reach: for each variable, the watched ones whose colours depend on it."""

    def plausible(self, x: int, watch: bool = False) -> Colours:
        """Plaus(x). With `watch`, a later `assign` names x when it may have lost a colour."""
        return colours_in(self._colours_left[x])

    def assign(self, x: int, c: int) -> Iterable[int]:
        """Give x a plausible colour. Returns the variables that may have lost one."""
        alpha, sums, base, offset = self.alpha, self._sums, self._base, self._offset
        alpha[x], literal, affected = c, x * base + c, []
        for j in self._clauses[self._start[literal] : self._start[literal + 1]]:
            sums[j] = rest = sums[j] - offset - literal
            unit = rest - offset
            if rest == 0:
                self._violated = True
            elif unit < offset and not alpha[y := unit // base]:
                self._colours_left[y] &= ~(1 << unit % base)
                affected.append(y)
        return affected

    def solution(self) -> list[int] | None:
        """The colours of a finished run, if they satisfy every clause."""
        return None if self._violated else self.alpha[1:]


class LookAheadState(RunState):
    """The state at reach 1, that is d <= D < 2d - 1.

    An unsatisfiable set on one variable is d unit clauses. So a colour is also ruled out if, once
    x has it, unit clauses forbid every colour of another variable.
    """

    def plausible(self, x: int, watch: bool = False) -> Colours:
        mind_the_time()
        left = self._colours_left[x]
        for c in colours_in(left):
            if c == self._reasoner.solution[x]:
                continue
            if self._is_dead_end(x, c):
                left &= ~(1 << c)
            elif watch:
                for clause in self._reasoner.formula.occurrences[c][x]:
                    for y, _ in clause:
                        self._watchers[y].add(x)
        return colours_in(left)

    def _is_dead_end(self, x: int, c: int) -> bool:
        """Whether unit clauses would leave some variable no colour, if x had colour c."""
        base, offset = self._base, self._offset
        literal = x * base + c
        left: dict[int, int] = {}
        for j in self._clauses[self._start[literal] : self._start[literal + 1]]:
            rest = self._sums[j] - offset - literal
            unit = rest - offset
            if unit < offset and not self.alpha[y := unit // base]:
                left[y] = left.get(y, self._colours_left[y]) & ~(1 << unit % base)
                if not left[y]:
                    return True
        return False

    def assign(self, x: int, c: int) -> Iterable[int]:
        affected = set(super().assign(x, c))
        if self._watchers:  # wake those who watch x, or a variable with a new unit clause
            affected.update(*(self._watchers.pop(y, ()) for y in (x, *affected)))
        return affected


class SearchState(RunState):
    """The state at any reach: each colour that is left gets a search. A lost colour stays lost."""

    def plausible(self, x: int, watch: bool = False) -> Colours:
        mind_the_time()
        reasoner = self._reasoner
        read: set[int] | None = set() if watch else None
        for c in colours_in(self._colours_left[x]):
            if c != reasoner.solution[x] and reasoner.rules_out(x, c, self.alpha, read):
                self._colours_left[x] &= ~(1 << c)
        for y in read or ():
            self._watchers[y].add(x)
        return colours_in(self._colours_left[x])

    def assign(self, x: int, c: int) -> Iterable[int]:
        return {*super().assign(x, c), *self._watchers.pop(x, ())}


def _computed_state(reasoner: Reasoner) -> RunState:
    return {0: RunState, 1: LookAheadState}.get(reasoner.reach, SearchState)(reasoner)


class TabulatedState:
    """The state on a tiny formula, where many runs pass through the same partial assignments.

    It looks each answer up in a table that the runs share, and asks one of the classes above only
    for a new one. The key is a number in base d + 1: the colours are its digits, and x comes last.
    """

    def __init__(self, reasoner: Reasoner, table: dict[int, Colours]) -> None:
        self.alpha = reasoner.formula.blank()
        self._reasoner, self._table = reasoner, table
        self._base, self._key = reasoner.formula.d + 1, 0
        self._computed: RunState | None = None
        self._pending: list[int] = []
        """The variables that `_computed` has not been told of yet."""
        self._watched: list[int] = []

    def _up_to_date(self) -> RunState:
        self._computed = self._computed or _computed_state(self._reasoner)
        for x in self._pending:
            self._computed.assign(x, self.alpha[x])
        self._pending.clear()
        return self._computed

    def plausible(self, x: int, watch: bool = False) -> Colours:
        if watch and x not in self._watched:
            self._watched.append(x)
        key = self._key * len(self.alpha) + x
        colours = self._table.get(key)
        if colours is None:
            colours = self._table[key] = self._up_to_date().plausible(x)
        return colours

    def assign(self, x: int, c: int) -> Iterable[int]:
        self.alpha[x] = c
        self._key += c * self._base**x
        self._pending.append(x)
        return self._watched

    def solution(self) -> list[int] | None:
        """The table holds it as the entry of a variable 0, which is empty if there is none."""
        key = self._key * len(self.alpha)
        if key not in self._table:
            self._table[key] = tuple(self._up_to_date().solution() or ())
        return list(self._table[key]) or None


def initial_state(reasoner: Reasoner) -> RunState | TabulatedState:
    """The state of a run in which no variable is set yet."""
    if reasoner.table is None:
        return _computed_state(reasoner)
    return TabulatedState(reasoner, reasoner.table)
