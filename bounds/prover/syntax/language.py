r"""The language of `prove`. Text is matched against a short grammar and never evaluated as code.

inequality = sum relation sum { relation sum }
sum        = product { ("+" | "-") product }
product    = signed { ("*" | "/") signed | power }      the last is an implicit product
signed     = ("+" | "-") signed | power
power      = atom [ "^" ( "{" sum "}" | signed ) ]
atom       = number | name | "(" sum ")" | \frac{sum}{sum} | abamo(sum, sum) | log2 atom
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from bounds.inputs.exact import DECIMAL, quoted, rational
from bounds.prover.syntax.tokens import CLOSING, FUNCTIONS, RELATIONS, SYMBOLS, Token, tokens
from bounds.prover.syntax.tree import INTEGER_NAMES, Chain, Node
from bounds.runtime.errors import InputError

MAX_CHARACTERS = 400
MAX_NESTING = 30

ARGUMENTS = {
    **dict.fromkeys(("R", "Q", "W"), ("p",)),
    **dict.fromkeys(("loss", "gain", "net"), ("theta",)),
    "S": ("d", ",", "k"),
}
"""What may stand in brackets after a name, as in R(p)."""
VARIABLES = ("p", "R", "Q", "W", "theta")


def _is_number(meaning: str) -> bool:
    return bool(re.fullmatch(DECIMAL, meaning))


def _ambiguous(source: str, one: Node, other: Node) -> InputError:
    return InputError(f"{quoted(source)} is ambiguous; write {one} or {other}")


def _last_factor(node: Node) -> Node:
    return _last_factor(node.operands[-1]) if node.head in ("*", "negative") else node


def _base(node: Node) -> Node:
    return node.operands[0] if node.head == "^" else node


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, tokens(text)
        self.position = self.depth = 0
        self.open_ended: dict[int, Node] = {}
        """The unbracketed power or logarithm, if any, that ends before each position."""
        self.bracketed: set[Node] = set()

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self, *meanings: str) -> str | None:
        meaning = self.next.meaning
        if meaning not in meanings:
            return None
        self.position += 1
        return meaning

    def expect(self, meaning: str) -> None:
        if not self.take(meaning):
            raise self.complaint(quoted(meaning))

    def complaint(self, wanted: str) -> InputError:
        meaning, start, end = self.next
        if start == end:
            return InputError(f"expected {wanted}, but the inequality ends")
        place = f"{quoted(self.text[start:end])} at column {start + 1}"
        if re.fullmatch("[0-9],[0-9]", self.text[start - 1 : end + 1]):
            return InputError(f"found {place}; a decimal is written with a point, as in 0.5")
        known = (*SYMBOLS, *FUNCTIONS)
        if meaning.removeprefix("\\").isidentifier() and meaning not in (*known, "\\frac"):
            return InputError(f"unknown name {place}; the names are {', '.join(known)}")
        return InputError(f"expected {wanted}, but found {place}")

    def since(self, start: int) -> str:
        return self.text[start : self.tokens[self.position - 1].end]

    def starts_a_line(self, position: int) -> bool:
        """Whether this token does in print. LaTeX does not print the line ends of its source."""
        gap = self.text[self.tokens[position - 1].end : self.tokens[position].start]
        return ("\\\\" if "\\" in self.text else "\n") in gap

    def node(self, head: str | Fraction, start: int, *operands: Node) -> Node:
        return Node(head, operands, self.since(start))

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"the inequality is nested more than {MAX_NESTING} deep")
        yield
        self.depth -= 1

    def inequality(self) -> Chain:
        sides, relations = [self.sum()], []
        while relation := self.take(*RELATIONS):
            relations.append(relation)
            first = self.position
            sides.append(self.sum())
            broken = any(map(self.starts_a_line, range(first + 1, self.position)))
            if broken and self.next.meaning in RELATIONS and not self.starts_a_line(self.position):
                raise InputError(
                    f"{quoted(sides[-1].source)} is ambiguous: one side of a chain, or the end of "
                    "one inequality and the start of another. Join the lines, or give one at a time"
                )
        if self.next.meaning or not relations:
            raise self.complaint(f"an operator or one of {', '.join(RELATIONS)}")
        return Chain(tuple(sides), tuple(relations))

    def sum(self) -> Node:
        start, left = self.next.start, self.product()
        while operator := self.take("+", "-"):
            left = self.node(operator, start, left, self.product())
        return left

    def product(self) -> Node:
        start, left = self.next.start, self.signed()
        operator = None
        while True:
            if written := self.take("*", "/"):
                operator, right = written, self.signed()
            elif self.at_a_factor():
                operator, right = "*", self.juxtaposed(left, start, divided=operator == "/")
            else:
                return left
            left = self.node(operator, start, left, right)

    def at_a_factor(self) -> bool:
        meaning = self.next.meaning
        return meaning in (*SYMBOLS, *FUNCTIONS, *CLOSING, "\\frac", "{") or _is_number(meaning)

    def juxtaposed(self, left: Node, start: int, *, divided: bool) -> Node:
        """The right factor of an implicit product, if that has only one reading."""
        before, first = self.tokens[self.position - 1], self.next
        last, adjacent = self.open_ended.get(self.position), before.end == first.start
        interrupted = self.starts_a_line(self.position) or before.meaning.endswith(".")
        factor, right = _last_factor(left), self.signed()
        product, source = Node("*", (left, right)), self.since(start)
        if interrupted:
            raise InputError(
                f"{quoted(source)} is ambiguous: the product {product}, a fraction that lost its "
                "bar, or parts of two inequalities. Write * or /, or give one at a time"
            )
        if divided:  # 1/2p
            top, bottom = left.operands
            raise _ambiguous(source, product, Node("/", (top, Node("*", (bottom, right)))))
        if last and (last.head == "log2" or (right.rational and adjacent)):
            *rest, inner = last.operands  # p^2L, log2 3p
            longer = Node(last.head, (*rest, Node("*", (inner, right))))
            raise _ambiguous(last.source + right.source, Node("*", (last, right)), longer)
        lost_power = adjacent and before.meaning in VARIABLES and first.meaning in INTEGER_NAMES
        if lost_power or _is_number(first.meaning):  # pL and p2, which a PDF makes of p^L and p^2
            raise _ambiguous(source, Node("*", (factor, right)), Node("^", (factor, right)))
        name, argument = _base(factor).plain, _base(right)
        if argument in self.bracketed and ARGUMENTS.get(name) == (argument.plain,):  # R^2(p), R[p]
            value = Node(f"{name}({argument})")
            for power in (factor, right):
                value = Node("^", (value, power.operands[1])) if power.head == "^" else value
            raise _ambiguous(source, Node("*", (factor, right)), value)
        if _is_number(before.meaning) and first.meaning == "\\frac" and not (last or right.names()):
            whole = Node(rational(before.meaning, "a constant"))  # a mixed number
            raise _ambiguous(source, Node("*", (whole, right)), Node("+", (whole, right)))
        return right

    def signed(self) -> Node:
        with self.nested():
            start = self.next.start
            if operator := self.take("+", "-"):
                operand = self.signed()
                return operand if operator == "+" else self.node("negative", start, operand)
            return self.power()

    def power(self) -> Node:
        start, base = self.next.start, self.atom()
        if not self.take("^"):
            return base
        braced = self.next.meaning == "{"
        exponent = self.enclosed("{", "}") if braced else self.signed()
        if not exponent.rational:
            raise InputError(f"the power {quoted(exponent.source)} may use d, k, L only")
        result = self.node("^", start, base, exponent)
        if not braced:
            self.open_ended[self.position] = result
        return result

    def enclosed(self, opening: str, closing: str) -> Node:
        self.expect(opening)
        inner = self.sum()
        if not self.take(closing):
            raise self.complaint(f"an operator or {quoted(closing)}")
        return inner

    def atom(self) -> Node:
        meaning, start, _ = self.next
        if meaning in CLOSING:
            inner = self.enclosed(meaning, CLOSING[meaning])
            self.bracketed.add(inner)
            return inner
        if meaning == "{":
            inner = self.enclosed("{", "}")
            if inner.operands and inner not in self.bracketed and inner.head not in FUNCTIONS:
                raise InputError(
                    f"the braces in {quoted(self.since(start))} do not show in print; use brackets"
                )
            return inner
        if self.take("\\frac"):
            return self.fraction(start)
        if self.take("abamo"):
            return self.abamo(start)
        if self.take("log2"):
            return self.logarithm(start)
        if self.take(*SYMBOLS):
            return self.name(meaning, start)
        if not _is_number(meaning):
            raise self.complaint("a number, a name or '('")
        self.position += 1
        return self.node(rational(meaning, "a constant"), start)

    def fraction(self, start: int) -> Node:
        top, bottom = self.argument(), self.argument()
        if re.match(r"d($|[*^])", top.plain) and re.match(r"d\*(p|R|theta)", bottom.plain):
            raise InputError(
                f"{quoted(self.since(start))} looks like a derivative, which the language lacks; "
                "if it is a quotient, cancel d"
            )
        return self.node("/", start, top, bottom)

    def argument(self) -> Node:
        r"""Of \frac: a group in braces, or as in TeX one name or one digit."""
        meaning, start, end = self.next
        if meaning in SYMBOLS:
            self.position += 1
            return self.node(meaning, start)
        if not (meaning.isascii() and meaning.isdigit()):
            return self.enclosed("{", "}")
        if meaning[1:]:
            self.tokens[self.position] = Token(meaning[1:], start + 1, end)
        else:
            self.position += 1
        return Node(Fraction(meaning[0]), (), meaning[0])

    def name(self, name: str, start: int) -> Node:
        if name in ARGUMENTS and self.next.meaning == "(":
            call = ("(", *ARGUMENTS[name], ")")
            if tuple(t.meaning for t in self.tokens[self.position :][: len(call)]) == call:
                self.position += len(call)
            else:
                inner = self.enclosed("(", ")")
                raise InputError(
                    f"{quoted(self.since(start))} is ambiguous: {name} at {inner}, or the product "
                    f"{Node('*', (Node(name), inner))}. Only {name}{''.join(call)} is a value of "
                    f"{name}; write a product with *"
                )
        return self.node(name, start)

    def abamo(self, start: int) -> Node:
        chance = self.enclosed("(", ",")
        count = self.sum()
        self.expect(")")
        if not count.rational:
            raise InputError(f"the count {quoted(count.source)} of abamo may use d, k, L only")
        return self.node("abamo", start, chance, count)

    def logarithm(self, start: int) -> Node:
        bracketed = self.next.meaning in (*CLOSING, "\\frac", "{")
        with self.nested():
            argument = self.atom()
        if not argument.rational:
            raise InputError(f"the argument {quoted(argument.source)} of log2 may use d, k, L only")
        result = self.node("log2", start, argument)
        if not bracketed:
            if operator := self.take("/", "^"):  # log2 3/2
                right = self.enclosed("{", "}") if self.next.meaning == "{" else self.signed()
                inside = Node("log2", (Node(operator, (argument, right)),))
                raise _ambiguous(self.since(start), Node(operator, (result, right)), inside)
            self.open_ended[self.position] = result
        return result


def parse(text: str) -> Chain:
    """The tree of an inequality, or of a chain of them."""
    if not isinstance(text, str):
        raise TypeError(f"the inequality must be a string, not {type(text).__name__}")
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the inequality is longer than {MAX_CHARACTERS} characters")
    return _Parser(text).inequality()
