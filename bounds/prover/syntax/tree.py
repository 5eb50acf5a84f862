"""A parsed inequality, and its plain spelling."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from bounds.numerics.rationals import exact_text
from bounds.prover.syntax.tokens import FUNCTIONS, SYMBOLS

INTEGER_NAMES = frozenset({"d", "k", "L"})
_BINDING = {"+": 1, "-": 1, "negative": 2, "*": 2, "/": 2, "^": 3}


@dataclass(frozen=True, eq=False)
class Node:
    """An operator or function with its operands, a name, or a number; and the text it came from."""

    head: str | Fraction
    operands: tuple["Node", ...] = ()
    source: str = ""
    plain: str = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "plain", self._spelled())  # now, so that nothing recurses later

    def __str__(self) -> str:
        return self.plain

    def walk(self) -> Iterator["Node"]:
        """All nodes, operands before their operator."""
        for operand in self.operands:
            yield from operand.walk()
        yield self

    def names(self) -> set[str]:
        return {str(node.head) for node in self.walk() if node.head in (*SYMBOLS, *FUNCTIONS)}

    @property
    def rational(self) -> bool:
        """Whether it is made of numbers, d, k and L alone."""
        return self.names() <= INTEGER_NAMES

    def _spelled(self) -> str:
        """Plain text that reads back as the same value, with brackets wherever one could doubt."""
        head, operands = self.head, self.operands
        if isinstance(head, Fraction):
            text = exact_text(head)
            return f"({text})" if "/" in text else text
        if head in FUNCTIONS:
            return f"{head}({', '.join(map(str, operands))})"
        if not operands:
            return head
        if head == "negative":
            return "-" + operands[0]._within(_BINDING.get(str(operands[0].head), 0) > 0)
        left, right = operands
        rank, left_rank, right_rank = (_BINDING.get(str(n.head), 4) for n in (self, left, right))
        doubtful = left.head == "/" or (head == "/" and left._ends_in_a_bare_power())
        first = left._within(left_rank < rank or (rank == 2 and doubtful) or rank == left_rank == 3)
        second = right._within(right_rank <= rank or right.head == "negative")
        return f"{first} {head} {second}" if rank == 1 else f"{first}{head}{second}"

    def _within(self, brackets: bool) -> str:
        return f"({self})" if brackets else str(self)

    def _ends_in_a_bare_power(self) -> bool:
        last = self.operands[1] if self.head == "*" else self
        return last.head == "^" and not last.operands[1].operands


@dataclass(frozen=True)
class Chain:
    """sides[0] relations[0] sides[1] relations[1] ..."""

    sides: tuple[Node, ...]
    relations: tuple[str, ...]

    def walk(self) -> Iterator[Node]:
        for side in self.sides:
            yield from side.walk()

    def names(self) -> set[str]:
        return {name for side in self.sides for name in side.names()}

    def links(self) -> Iterator["Chain"]:
        """Each comparison by itself."""
        for i, relation in enumerate(self.relations):
            yield Chain(self.sides[i : i + 2], (relation,))

    def __str__(self) -> str:
        rest = zip(self.relations, self.sides[1:], strict=True)
        return " ".join([str(self.sides[0]), *(f"{relation} {side}" for relation, side in rest)])
