"""The tree of a parsed formula, and the plain text that shows how it was read."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from bounds.numerics.precision import exact_text

INTEGER_NAMES = frozenset({"d", "k", "L"})
NAMES_WITH_R = frozenset({"R", "Q", "W"})
NAMES_WITH_P = NAMES_WITH_R | {"p"}
NAMES_WITH_INTEGRAL = frozenset({"loss", "gain", "net"})
NAMES_WITH_THETA = NAMES_WITH_INTEGRAL | {"W", "theta"}

NEGATIVE = "unary -"

READABLE = 300
"""A formula that is longer with its names written out is not shown to people in that form."""

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_BINDING = {"+": _SUM, "-": _SUM, NEGATIVE: _PRODUCT, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}


@dataclass(eq=False)
class Node:
    """An operator or function with its operands, a name, or a number; and the text it came from.

    All uses of a defined name share their operands, so a node can be part of several others.
    `defined_as` is that name. A free parameter is a name like the paper's, and a name of a
    recurrence is a function of p, as in V(p).
    """

    head: str | Fraction
    operands: tuple["Node", ...] = ()
    source: str = ""
    defined_as: str = ""
    plain: str = field(init=False)
    height: int = field(init=False)

    def __post_init__(self) -> None:
        self.plain = self._spelled()  # now, so that a deep tree needs no recursion later
        self.height = max((operand.height + 1 for operand in self.operands), default=0)

    def __str__(self) -> str:
        return self.plain

    def walk(self, seen: set["Node"] | None = None) -> Iterator["Node"]:
        """All nodes, each once, and operands before their operator."""
        seen = set() if seen is None else seen
        if self not in seen:
            seen.add(self)
            for operand in self.operands:
                yield from operand.walk(seen)
            yield self

    def with_own_names(self) -> "Node":
        """The tree as it was written, with each defined name in place of its definition."""
        if self.defined_as:
            return Node(self.defined_as)
        return Node(self.head, tuple(operand.with_own_names() for operand in self.operands))

    def names(self) -> set[str]:
        heads = {node.head for node in self.walk()}
        return {head for head in heads if isinstance(head, str) and head not in _BINDING}

    def own_names(self) -> set[str]:
        """The user's names in it. Of a name that only stands for another, it has just the first."""
        return {node.defined_as for node in self.walk() if node.defined_as}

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
        if not operands:
            return head
        if head not in _BINDING:
            return f"{head}({', '.join(map(str, operands))})"
        if head == NEGATIVE:
            return "-" + operands[0]._within(operands[0]._binding < _ATOM)
        left, right = operands
        first = left._within(self._brackets_its_left_operand())
        second = right._within(right._binding <= self._binding or right.head == NEGATIVE)
        return f"{first} {head} {second}" if self._binding == _SUM else f"{first}{head}{second}"

    @property
    def _binding(self) -> int:
        return _BINDING.get(str(self.head), _ATOM)

    def _brackets_its_left_operand(self) -> bool:
        left = self.operands[0]
        if self._binding == _POWER:
            return left._binding < _ATOM
        if self._binding == _PRODUCT:  # 1/2*p and p^1/2 need no brackets, but invite a misreading
            power_then_slash = self.head == "/" and left._ends_in_a_bare_power()
            return left._binding == _SUM or left.head == "/" or power_then_slash
        return False

    def _within(self, brackets: bool) -> str:
        return f"({self})" if brackets else str(self)

    def _ends_in_a_bare_power(self) -> bool:
        last = self.operands[1] if self.head == "*" else self
        return last.head == "^" and not last.operands[1].operands


@dataclass(frozen=True)
class Chain:
    """A chain of comparisons, such as p <= R <= 1. Each relation stands between two sides."""

    sides: tuple[Node, ...]
    relations: tuple[str, ...]

    def names(self) -> set[str]:
        return {name for side in self.sides for name in side.names()}

    def links(self) -> Iterator["Chain"]:
        """Each comparison by itself."""
        for i, relation in enumerate(self.relations):
            yield Chain(self.sides[i : i + 2], (relation,))

    def __str__(self) -> str:
        rest = zip(self.relations, self.sides[1:], strict=True)
        return " ".join([str(self.sides[0]), *(f"{relation} {side}" for relation, side in rest)])
