"""Evaluates a parsed formula at one d and k, in exact arithmetic or in balls."""

import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from types import SimpleNamespace
from typing import Any

from bounds.formulas import Real
from bounds.formulas.cuts import branching
from bounds.formulas.impatient import abamo
from bounds.language.program import MAX_LOGARITHM_DIGITS, MAX_POWER, MAX_TOWER
from bounds.language.syntax.tree import NEGATIVE, Chain, Node
from bounds.language.vocabulary import Vocabulary
from bounds.numerics.errors import InputError
from bounds.numerics.signs.ratio import Size
from bounds.values.exact import quoted

OPERATORS: dict[str, Callable[..., Real]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


class Evaluator:
    """The value of each part of a tree.

    The exponents, the counts of abamo and the arguments of log2 depend on d and k alone. They are
    worked out and checked here, once.
    """

    def __init__(self, tree: Chain | Node, d: int, k: int) -> None:
        self._tree, self._integers = tree, {"d": d, "k": k, "L": branching(d, k)}
        self.where = f"d={d}, k={k}"
        self._fixed: dict[Node, Real] = {}
        tower: dict[Node, int] = {}
        for node in tree.walk():
            factors = node.operands if node.head in ("*", "/", NEGATIVE) else ()
            tower[node] = max((tower[factor] for factor in factors), default=1)
            if node.head == "^":
                self._fixed[node] = self._integer(node.operands[1], "the power", least=-MAX_POWER)
                tower[node] = tower[node.operands[0]] * abs(self._fixed[node])
                if tower[node] > MAX_TOWER:
                    raise InputError(
                        f"{quoted(node.source)} is too large a power of powers: its exponents "
                        f"multiply to more than {MAX_TOWER:.0e} at {self.where}"
                    )
            elif node.head == "abamo":
                self._fixed[node] = self._integer(node.operands[1], "the count", least=1)
            elif node.head == "log2":
                self._fixed[node] = self._positive(node.operands[0])

    def exact(self, node: Node, what: str, **given: Fraction) -> Fraction:
        """The value of a node that holds only numbers, d, k, L and the names that are given."""
        symbols: Any = SimpleNamespace(**self._integers, **given)
        self.value(node, symbols, Size.of)  # raises if the numbers would be too long
        try:
            return Fraction(self.value(node, symbols, Fraction))
        except ZeroDivisionError:
            raise InputError(f"{what} divides by zero at {self.where}") from None

    def _integer(self, node: Node, role: str, *, least: int) -> int:
        what = f"{role} {quoted(node.source)}"
        exact = self.exact(node, what)
        if exact.denominator != 1 or not least <= exact <= MAX_POWER:
            raise InputError(f"{what} is no integer from {least} to {MAX_POWER} at {self.where}")
        return int(exact)

    def _positive(self, node: Node) -> Fraction:
        what = f"the argument {quoted(node.source)} of log2"
        exact = self.exact(node, what)
        if exact <= 0:
            raise InputError(f"{what} is not positive at {self.where}")
        if max(exact.numerator, exact.denominator) > 10**MAX_LOGARITHM_DIGITS:
            raise InputError(f"{what} has more than {MAX_LOGARITHM_DIGITS} digits at {self.where}")
        return exact

    def value(self, node: Node, symbols: Vocabulary, number: Real = None) -> Real:
        """The node's value in the arithmetic of the symbols, or in the type `number` if given."""
        return self._value(node, symbols, number or symbols.kind.of, {})

    def _value(
        self, node: Node, symbols: Vocabulary, number: Real, known: dict[Node, Real]
    ) -> Real:
        """`known` holds the values so far, so that a definition is worked out only once."""
        if node in known:
            return known[node]
        if isinstance(node.head, Fraction):
            return number(node.head)
        if not node.operands:
            return number(getattr(symbols, node.head))
        if node.head == "log2":
            return symbols.log2(self._fixed[node])
        first = self._value(node.operands[0], symbols, number, known)
        if node.head == "^":
            value = first ** self._fixed[node]
        elif node.head == "f":
            value = symbols.f(first, symbols.d)
        elif node.head == "abamo":
            value = abamo(first, self._fixed[node])
        elif node.head == NEGATIVE:
            value = -first
        else:
            second = self._value(node.operands[1], symbols, number, known)
            value = OPERATORS[node.head](first, second)
        known[node] = value
        return value

    def divisors(self) -> Iterator[Node]:
        """All that the tree divides by, the inner first, so that each is defined in its turn."""
        for node in self._tree.walk():
            if node.head == "/":
                yield node.operands[1]
            elif node.head == "^" and self._fixed[node] < 0:
                yield node.operands[0]
