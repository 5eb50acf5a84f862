"""The state of one run: its partial assignment, and the colours that are still plausible.

All classes here compute Plaus(x) of Definition 3, and `initial_state` picks the cheapest one that
is exact at the given strength. That depends on the *reach*: the most variables that a minimal
unsatisfiable set of at most D clauses can have (fact 3 in refutation.py).
"""

from collections import defaultdict
from collections.abc import Iterable

from bounds.csp.deadline import mind_the_time
from bounds.csp.implication import Colours, Reasoner, colours_in


class RunState:
    """The state at reach 0, that is D < d, where only a unit clause rules out a colour."""

    def __init__(self, reasoner: Reasoner) -> None:
        self.alpha = reasoner.formula.blank()
        self._reasoner = reasoner
        self._base = reasoner.formula.d + 1
        self._start, self._clauses, sums, self._offset = reasoner.formula.packed
        self._sums = sums[:]
        """For each clause, the sum over its literals that are not false. See `PackedClauses`."""
        self._left = list(reasoner.initial_colours)
        """For each variable, a mask of the colours not yet seen to be ruled out."""
        self._violated = reasoner.contradictory
        self._watchers: dict[int, set[int]] = defaultdict(set)
        """At a greater reach: for each variable, the watched ones whose colours depend on it."""

    def plausible(self, x: int, watch: bool = False) -> Colours:
        """Plaus(x). With `watch`, a later `assign` names x when it may have lost a colour."""
        return colours_in(self._left[x])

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
                self._left[y] &= ~(1 << unit % base)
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
        left = self._left[x]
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
                left[y] = left.get(y, self._left[y]) & ~(1 << unit % base)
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
        for c in colours_in(self._left[x]):
            if c != reasoner.solution[x] and reasoner.rules_out(x, c, self.alpha, read):
                self._left[x] &= ~(1 << c)
        for y in read or ():
            self._watchers[y].add(x)
        return colours_in(self._left[x])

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
