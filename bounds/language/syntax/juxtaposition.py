"""Two factors side by side are a product, unless a reader could take them for something else.

Each check here refuses one such form, with a message that gives both readings.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from bounds.language.syntax.tokens import Token, is_number
from bounds.language.syntax.tree import INTEGER_NAMES, NEGATIVE, Node
from bounds.numerics.errors import InputError
from bounds.values.exact import quoted, rational

VARIABLES = ("p", "R", "Q", "W", "theta")


def ambiguous(source: str, one: Node, other: Node) -> InputError:
    one, other = one.with_own_names(), other.with_own_names()
    return InputError(f"{quoted(source)} is ambiguous; write {one} or {other}")


def constant_at_p(name: str) -> InputError:
    return InputError(
        f"'{name}(p)' is ambiguous, since {name} does not depend on p; write {name} for its value, "
        f"or {name}*p for the product"
    )


def check_integrand(tokens: Sequence[Token]) -> None:
    """In an integrand or a part of one, dp may be the differential, and c(p) a value of c."""
    words = [token.meaning for token in tokens]
    for i, word in enumerate(words):
        if words[i : i + 4] == ["c", "(", "p", ")"]:
            raise constant_at_p("c")
        if word == "d" and words[i + 1] in VARIABLES:
            touching = tokens[i].end == tokens[i + 1].start
            last_factor = not words[i + 2] and i > 0 and words[i - 1] not in ("+", "-", "^")
            if touching or last_factor:
                raise InputError(
                    f"'d{words[i + 1]}' looks like a differential. Leave it out, since the "
                    f"integral is always over p; or write d*{words[i + 1]} for the product"
                )


def _written_as(node: Node, *heads: str) -> bool:
    """Whether the text has one of these operators here. A defined name has none."""
    return node.head in heads and not node.defined_as


def _last_factor(node: Node) -> Node:
    return _last_factor(node.operands[-1]) if _written_as(node, "*", NEGATIVE) else node


def _base(node: Node) -> Node:
    return node.operands[0] if _written_as(node, "^") else node


def _whole(node: Node) -> bool:
    """Whether it is made of integers, d, k and L without dividing, as a power is."""
    heads = {part.head for part in node.walk()}
    fractions = (head for head in heads if isinstance(head, Fraction) and head.denominator > 1)
    return node.rational and "/" not in heads and not any(fractions)


@dataclass(frozen=True)
class Juxtaposition:
    """`left` and `right` with no sign between them. They meet at the tokens `before` and `after`.

    `open_ended` is the power or logarithm without brackets, if any, in which `left` ends.
    `left_end` is the last factor of `left` as it was written, so perhaps a whole bracket.
    """

    left: Node
    right: Node
    source: str
    before: Token
    after: Token
    open_ended: Node | None
    left_end: Node

    @property
    def _touching(self) -> bool:
        return self.before.end == self.after.start

    def check_break(self, *, on_a_new_line: bool) -> None:
        """A line break or a full stop between the two."""
        if on_a_new_line or self.before.meaning.endswith("."):
            product = Node("*", (self.left, self.right))
            raise InputError(
                f"{quoted(self.source)} is ambiguous: the product {product}, a fraction that lost "
                "its bar, or parts of two inequalities. Write * or /, or give one at a time"
            )

    def check_digit_groups(self) -> None:
        """10 000 may be one number."""
        first, second = self.before.meaning, self.after.meaning
        if is_number(first) and re.fullmatch("[0-9]{3}", second):
            raise InputError(
                f"{quoted(self.source)} is ambiguous; write {first}{second} for one number, or "
                "put * or ^ between the two"
            )

    def check_divisor(self, *, after_a_slash: bool) -> None:
        """1/2p may be 1/(2p)."""
        if after_a_slash:
            top, bottom = self.left.operands
            longer = Node("/", (top, Node("*", (bottom, self.right))))
            raise ambiguous(self.source, Node("*", (self.left, self.right)), longer)

    def check_open_end(self) -> None:
        """log2 3p may be log2(3p), and p^2L may be p^(2L)."""
        last, right = self.open_ended, self.right
        if last is None:
            return
        could_extend_a_power = right.rational and self._touching
        if last.head == "log2" or could_extend_a_power:
            *rest, inner = last.operands
            longer = Node(last.head, (*rest, Node("*", (inner, right))))
            typed = f"({right.source})" if self.after.meaning == "(" else right.source
            raise ambiguous(last.source + typed, Node("*", (last, right)), longer)

    def check_lost_power(self) -> None:
        """A copy from a PDF turns p^2 into p2, and p^L into pL."""
        if is_number(self.before.meaning) and self.after.meaning[0] == "." and self._touching:
            raise InputError(
                f"{quoted(self.before.meaning + self.after.meaning)} is no number: it may have one "
                "point, and its exponent is an integer"
            )
        variable_then_integer = (
            self.before.meaning in VARIABLES and self.after.meaning in INTEGER_NAMES
        )
        if is_number(self.after.meaning) or (variable_then_integer and self._touching):
            if re.fullmatch("[A-Za-z]+1", self.source):  # nobody multiplies or raises by 1
                raise InputError(f"{quoted(self.source)} looks like a name, but none is defined")
            operands = (_last_factor(self.left), self.right)
            raise ambiguous(self.source, Node("*", operands), Node("^", operands))

    def check_flattened(self) -> None:
        """A copy from a PDF also leaves (1-p)k of (1-p)^k, p(d-2) of p^(d-2), and L L of L/L."""
        if self.before.meaning == self.after.meaning == "L":
            raise InputError(
                f"{quoted(self.source)} is ambiguous; write L*L for the product, or restore the "
                "fraction, as in L/(L - 1)"
            )
        base, power = self.left_end, self.right
        ends_like_a_base = self.before.meaning in (*VARIABLES, ")", "]") and self._touching
        neither_is_a_number = base.names() and power.names()
        if ends_like_a_base and neither_is_a_number and _whole(power) and not _whole(base):
            raise ambiguous(self.source, Node("*", (base, power)), Node("^", (base, power)))

    def check_argument(self, named: Mapping[Node, str], bracketed: set[Node]) -> None:
        """R^2(p) and R[p] may be values of R. `named` has the full name, R(p), of each node."""
        factor, argument = _last_factor(self.left), _base(self.right)
        call = named.get(_base(factor), "")
        if argument in bracketed and call.endswith(f"({argument})"):
            value = Node(call)
            for power in (factor, self.right):
                if _written_as(power, "^"):
                    value = Node("^", (value, power.operands[1]))
            raise ambiguous(self.source, Node("*", (factor, self.right)), value)

    def check_mixed_number(self) -> None:
        r"""2\frac{1}{3} may be 2 + 1/3."""
        after_a_plain_number = is_number(self.before.meaning) and self.open_ended is None
        a_fraction_of_numbers = self.after.meaning == "\\frac" and not self.right.names()
        if after_a_plain_number and a_fraction_of_numbers:
            operands = (Node(rational(self.before.meaning, "a constant")), self.right)
            raise ambiguous(self.source, Node("*", operands), Node("+", operands))
