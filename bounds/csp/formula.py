"""A formula with the indexes that a run needs to find the clauses of a literal."""

from array import array
from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple, Self, TypeAlias

from bounds.csp.instance import Clause, Instance

Assignment: TypeAlias = list[int]
"""Entry x is the colour of variable x, or 0 if it has none yet. Entry 0 is not used."""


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
