"""A formula as data, and with the indexes that a run needs. Variables and colours count from 1."""

from array import array
from collections.abc import Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import NamedTuple, Self, TypeAlias

from bounds.csp.deadline import mind_the_time
from bounds.numerics.errors import InputError
from bounds.values.exact import integer

MAX_N = 2000
MAX_COLOURS = 64
MAX_LITERALS = 10_000
MAX_CLAUSES = 200_000

Clause: TypeAlias = tuple[tuple[int, int], ...]
"""The (variable, colour) pairs of the one combination that a clause forbids."""
Assignment: TypeAlias = list[int]
"""Entry x is the colour of variable x, or 0 if it has none yet. Entry 0 is not used."""


def shape(n: object, d: object) -> tuple[int, int]:
    """n and d as integers, if an instance may be that large."""
    n, d = integer(n, "n", 0, MAX_N), integer(d, "d", 2, MAX_COLOURS)
    if n * d > MAX_LITERALS:
        raise InputError(f"n times d must be at most {MAX_LITERALS}, not {n * d}")
    return n, d


def need_room(clauses: int) -> None:
    """Refuse more clauses than an instance may have."""
    if clauses > MAX_CLAUSES:
        raise InputError(f"an instance may have at most {MAX_CLAUSES} clauses")


def _index(value: object, name: str, high: int) -> int:
    """The value as an integer from 1 to `high`. It is `integer`, but quick for a plain int."""
    return value if type(value) is int and 1 <= value <= high else integer(value, name, 1, high)


def _items(value: object, what: str, length: int | None = None) -> tuple[object, ...]:
    """The items of a list, of this length if one is given. `what` names it in the error."""
    if isinstance(value, Iterable) and not isinstance(value, str | dict):
        items = tuple(value)
        if length in (None, len(items)):
            return items
    raise InputError(f"expected {what}")


@dataclass(frozen=True, repr=False)
class Instance:
    """A CSP with `n` variables and `d` colours, both counted from 1.

    clauses: each lists the (variable, colour) pairs of the one combination that it forbids.
    solution: n colours, which are only stored. No algorithm reads them.
    warnings, file_format: the warnings of `read`, and the format that it found.

    >>> bounds.csp.Instance(2, 3, [[(1, 1), (2, 3)]]).satisfied_by([1, 2])
    True
    """

    __module__ = "bounds.csp"

    n: int
    d: int
    clauses: tuple[Clause, ...]
    solution: tuple[int, ...] | None = None
    warnings: tuple[str, ...] = field(default=(), compare=False)
    file_format: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        n, d = shape(self.n, self.d)
        given = _items(self.clauses, "the clauses as a list")
        need_room(len(given))
        clauses = []
        for i, clause in enumerate(given):
            mind_the_time()
            try:
                literals = _items(clause, "a list of [variable, colour] pairs")
                pairs = [_items(literal, "a [variable, colour] pair", 2) for literal in literals]
                clauses.append(
                    tuple((_index(x, "a variable", n), _index(c, "a colour", d)) for x, c in pairs)
                )
            except (TypeError, InputError) as error:
                raise InputError(f"clause {i + 1}: {error}") from None
        solution = None
        if self.solution is not None:
            colours = _items(self.solution, f"the solution as a list of {n} colours", n)
            solution = tuple(_index(c, "a colour of the solution", d) for c in colours)
        # Lists become tuples. This is how a frozen dataclass sets its fields as it is built.
        object.__setattr__(self, "n", n)
        object.__setattr__(self, "d", d)
        object.__setattr__(self, "clauses", tuple(clauses))
        object.__setattr__(self, "solution", solution)

    @cached_property
    def constraints(self) -> tuple[Clause, ...]:
        """The clauses without repeats, repeated literals and tautologies, in their order."""
        distinct = dict.fromkeys(tuple(sorted(set(clause))) for clause in self.clauses)
        # A clause that names one variable with two colours is a tautology.
        return tuple(clause for clause in distinct if len(dict(clause)) == len(clause))

    @property
    def k(self) -> int:
        """The greatest width of a constraint, and at least 2."""
        return max([2, *map(len, self.constraints)])

    def satisfied_by(self, assignment: Sequence[int]) -> bool:
        """Whether this list of n colours is a solution."""
        if isinstance(assignment, Mapping) or not isinstance(assignment, Sized):
            raise TypeError("a solution is a list of colours, with variable 1 first")
        total = len(assignment) == self.n and all(1 <= c <= self.d for c in assignment)
        return total and not any(violates(assignment, clause) for clause in self.clauses)

    def __repr__(self) -> str:
        return f"Instance(n={self.n}, d={self.d}, k={self.k}, {len(self.clauses)} clauses)"


def need_instance(value: object) -> None:
    if not isinstance(value, Instance):
        raise TypeError(f"expected an Instance, not {type(value).__name__}; csp.read opens a file")


def violates(assignment: Sequence[int], clause: Clause) -> bool:
    """Whether a full assignment, with variable 1 first, is one that the clause forbids."""
    return all(assignment[x - 1] == c for x, c in clause)


class PackedClauses(NamedTuple):
    """The clauses as flat arrays of integers, for finding unit clauses quickly.

    The literal (x != c) has the number x (d + 1) + c. The clauses with literal number i are
    `clauses[start[i]:start[i + 1]]`, given by their positions in the formula.

    `sums[j]` adds up `offset + i` over the literals i of clause j, where `offset` exceeds every i.
    A run subtracts each literal that becomes false. So a sum below `2 offset` is a unit clause
    whose literal is `sum - offset`, and a sum of 0 is a violated clause.
    """

    start: "array[int]"
    clauses: "array[int]"
    sums: "array[int]"
    offset: int


class Formula:
    """n variables, d colours, and clauses of which none names a variable twice."""

    def __init__(self, n: int, d: int, clauses: Sequence[Clause]) -> None:
        self.n, self.d, self.clauses = n, d, clauses
        self.colours = tuple(range(1, d + 1))

    @classmethod
    def of(cls, instance: Instance) -> Self:
        return cls(instance.n, instance.d, instance.constraints)

    def blank(self) -> Assignment:
        """The empty assignment."""
        return [0] * (self.n + 1)

    @cached_property
    def occurrences(self) -> dict[int, list[list[Clause]]]:
        """occurrences[c][x] lists the clauses with the literal (x != c)."""
        lists: dict[int, list[list[Clause]]] = {c: [[] for _ in self.blank()] for c in self.colours}
        for clause in self.clauses:
            for x, c in clause:
                lists[c][x].append(clause)
        return lists

    @cached_property
    def packed(self) -> PackedClauses:
        import numpy as np

        offset = (self.n + 1) * (self.d + 1)
        pairs = np.fromiter(chain.from_iterable(chain.from_iterable(self.clauses)), np.int64)
        literals = pairs[0::2] * (self.d + 1) + pairs[1::2]
        widths = np.fromiter(map(len, self.clauses), np.int64)
        clause_of = np.repeat(np.arange(len(widths), dtype=np.intc), widths)
        sums = np.zeros(len(widths), np.int64)
        np.add.at(sums, clause_of, offset + literals)
        start = np.bincount(literals + 1, minlength=offset + 1).cumsum(dtype=np.intc)
        return PackedClauses(
            start=array("i", start.tobytes()),
            clauses=array("i", clause_of[np.argsort(literals)].tobytes()),
            sums=array("q", sums.tobytes()),
            offset=offset,
        )
