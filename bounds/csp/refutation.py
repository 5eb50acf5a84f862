"""The search for at most D clauses that are unsatisfiable together.

Three facts about a minimal such set prune the search without changing its answer:

1. Each of its variables occurs with all d colours. Otherwise the missing colour would satisfy
   every clause with that variable.
2. More generally, no partial assignment satisfies all of its clauses that it touches, if it
   touches any. The other clauses are satisfiable, so the whole set would be.
3. Any v of its variables, for v > 0, occur in more than (d-1) v of its clauses (Tarsi's lemma).
   Otherwise take a smallest set Y that fails. By Hall's theorem, the clauses that meet Y can be
   shared among Y with at most d - 1 to a variable. Each variable then has a colour that
   satisfies its share, against fact 2.

By the first two, part of the set always names literals of which the rest must hold one. So the
search follows occurrence lists, and never looks at a clause far from where it began. Once
the third allows no further variable, it picks the rest from the clauses on the variables it has.

A search gives d bits to each variable that it meets, one for each literal. A simplified clause
(a *rest*) is then the mask of its literals, a set of variables is the mask of all their literals,
and a partial assignment (a *model*) is the mask of the literals that it makes false.
"""

from collections.abc import Iterator, Sequence
from itertools import chain

from bounds.csp.deadline import mind_the_time
from bounds.csp.instance import Assignment, Clause, Formula


def most_variables(d: int, strength: int) -> int:
    """The most variables in a minimal unsatisfiable set of at most D clauses (fact 3)."""
    return (strength - 1) // (d - 1)


def _bits(mask: int) -> Iterator[int]:
    """The powers of two that add up to a mask."""
    while mask:
        lowest = mask & -mask
        yield lowest
        mask ^= lowest


class Search:
    """One search for at most D unsatisfiable clauses, in the formula as `alpha` simplifies it."""

    def __init__(self, formula: Formula, strength: int, alpha: Assignment) -> None:
        self.formula, self.strength, self.alpha = formula, strength, alpha
        self.reach = most_variables(formula.d, strength)
        self._variables: list[int] = []
        self._first_bit: dict[int, int] = {}
        """The variables met so far, and for each the bit of its colour 1."""
        self._read: list[Clause] = []
        self._rests: dict[int, int] = {}
        """The `_rest` of each clause read, by its id, since hashing a clause is slow."""
        self._lists: dict[int, list[int]] = {}
        self._origin: dict[int, Clause] = {}
        """For each rest, a clause that simplifies to it."""
        self._closed: set[int] = set()
        """The rests that are chosen, or with which every set has been tried."""
        self._units = 0
        """The literals seen to be unit clauses. No longer rest with one of them is needed."""

    def anywhere(self) -> list[Clause] | None:
        """At most D unsatisfiable clauses, or None if there are none."""
        return self._starting_from(self._short_rests(self.formula.clauses))

    def against(self, x: int, c: int) -> list[Clause] | None:
        """At most D clauses that are unsatisfiable once x = c, if `anywhere` would find none."""
        self.alpha[x] = c
        found = self._starting_from(self._short_rests(self.formula.occurrences[c][x]))
        self.alpha[x] = 0
        return found

    def variables_read(self) -> set[int]:
        """The variables on which the answer of `against` depends, whether they are set or not."""
        return {y for clause in self._read for y, _ in clause}

    def _starting_from(self, candidates: list[int]) -> list[Clause] | None:
        found = self._with_one_of(sorted(candidates, key=int.bit_count), [], 0, self.reach)
        return None if found is None else [self._origin[rest] for rest in found]

    def _rest(self, clause: Clause) -> int:
        """The rest of a clause, or -1 if it is satisfied or too long for fact 3."""
        alpha, first_bit = self.alpha, self._first_bit
        rest, room = 0, self.reach
        for y, c in clause:
            if alpha[y] == c:
                continue
            if alpha[y] or not room:
                return -1
            if y not in first_bit:
                first_bit[y] = 1 << (self.formula.d * len(first_bit))
                self._variables.append(y)
            rest |= first_bit[y] << (c - 1)
            room -= 1
        self._origin[rest] = clause
        return rest

    def _short_rests(self, clauses: Sequence[Clause]) -> list[int]:
        known, found = self._rests, []
        self._read += clauses
        for clause in clauses:
            if (rest := known.get(id(clause))) is None:
                rest = known[id(clause)] = self._rest(clause)
            if rest >= 0:
                found.append(rest)
        return found

    def _containing(self, literal: int) -> list[int]:
        """The short rests with this literal. A unit clause makes the others superfluous."""
        found = self._lists.get(literal)
        if found is None:
            index, offset = divmod(literal.bit_length() - 1, self.formula.d)
            found = self._short_rests(self.formula.occurrences[offset + 1][self._variables[index]])
            if literal in found:
                found = [literal]
                self._units |= literal
            self._lists[literal] = found
        return found

    def _variables_of(self, literals: int) -> int:
        d, variables = self.formula.d, 0
        while literals:
            first = (literals.bit_length() - 1) // d * d
            variables |= (2**d - 1) << first
            literals &= ~variables
        return variables

    def _with_one_of(
        self, candidates: list[int], chosen: list[int], variables: int, room: int
    ) -> list[int] | None:
        """An unsatisfiable set with the chosen rests and a candidate.

        It may overlook a set that is not minimal, but never a minimal one that adds at most `room`
        variables to those of the chosen rests.
        """
        tried, outside = [], ~variables
        for rest in candidates:
            added = (rest & outside).bit_count()
            if added > room or rest in self._closed:
                continue
            if rest & self._units and rest.bit_count() > 1:
                continue
            self._closed.add(rest)
            tried.append(rest)
            wider = variables | self._variables_of(rest & outside)
            if found := self._completion([*chosen, rest], wider, room - added):
                return found
        self._closed.difference_update(tried)
        return None

    def _completion(self, chosen: list[int], variables: int, room: int) -> list[int] | None:
        """An unsatisfiable set with the chosen rests, or None."""
        mind_the_time()
        # No chosen rest has a further variable, so fact 3 must hold among the rests still to come.
        room = min(room, most_variables(self.formula.d, self.strength - len(chosen)))
        missing = variables
        for rest in chosen:
            missing &= ~rest
        if room <= 0:
            return self._on_these_variables(chosen, variables, missing)
        if missing:
            candidates = self._with_a_rare_literal(missing)
        elif (model := self._model(chosen)) is None:
            return chosen
        else:
            candidates = self._left_open(model)
        return self._with_one_of(candidates, chosen, variables, room)

    def _with_a_rare_literal(self, missing: int) -> list[int]:
        """The rests with one of the missing literals. By fact 1, any would do."""
        lists = []
        for literal in _bits(missing):
            lists.append(self._containing(literal))
            if len(lists[-1]) <= 1:
                break
        return min(lists, key=len)

    def _left_open(self, model: int) -> list[int]:
        """The rests that the model touches and does not satisfy. By fact 2, one is needed."""
        true = self._variables_of(model) ^ model
        return [
            rest for false in _bits(model) for rest in self._containing(false) if not rest & true
        ]

    def _on_these_variables(
        self, chosen: list[int], variables: int, missing: int
    ) -> list[int] | None:
        """An unsatisfiable set with the chosen rests and no further variable, or None."""
        pool: set[int] = set()
        for literal in chain(_bits(missing), _bits(variables ^ missing)):
            within = [rest for rest in self._containing(literal) if rest | variables == variables]
            if not within:  # against fact 1, and likeliest for a missing literal
                return None
            pool.update(within)
        return self._among(sorted(pool - self._closed, key=int.bit_count), chosen, variables)

    def _among(self, pool: list[int], chosen: list[int], variables: int) -> list[int] | None:
        """An unsatisfiable set of the chosen rests and some of the pool, listed shortest first."""
        d, reach = self.formula.d, self.reach
        shortest = chosen + pool[: self.strength - len(chosen)]
        if sum(d ** (reach - rest.bit_count()) for rest in shortest) < d**reach:
            return None  # a clause of w literals forbids only a share d^-w of all assignments
        if self._model(chosen + pool) is not None:
            return None
        model = self._model(chosen)
        if model is None:
            return chosen
        if len(chosen) == self.strength:
            return None
        model |= (variables ^ self._variables_of(model)) // (2**d - 1)  # colour 1 for the others
        for rest in [rest for rest in pool if rest | model == model]:  # one must forbid the model
            if rest in pool:
                pool = [other for other in pool if other & rest != rest]
                if found := self._among(pool, [*chosen, rest], variables):
                    return found
        return None

    def _model(self, rests: list[int]) -> int | None:
        """Colours for some variables that satisfy these few rests, if there are any."""
        mind_the_time()
        if not rests:
            return 0
        shortest = min(rests, key=int.bit_count)
        variable = self._variables_of(shortest & -shortest)
        for false in _bits(variable):
            if false not in rests:
                true = variable ^ false
                model = self._model([rest & ~false for rest in rests if not rest & true])
                if model is not None:
                    return model | false
        return None
