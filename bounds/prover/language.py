"""The language of `prove`. Text is matched against a short grammar and never evaluated as code.

inequality = sum relation sum
sum        = product { ("+" | "-") product }
product    = signed { ("*" | "/") signed }
signed     = ("+" | "-") signed | atom [ "^" signed ]
atom       = number | name | "(" sum ")"
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from bounds.numerics.exact import DECIMAL, quoted, rational
from bounds.runtime.errors import InputError

MAX_CHARACTERS = 400
MAX_NESTING = 30

SYMBOLS = ("p", "R", "Q", "W", "theta", "c", "d", "k", "L")
RELATIONS = ("<", "<=", ">", ">=")
SPELLINGS = {
    spelling: meaning
    for meaning, spellings in {
        "<=": ("≤", "⩽", "≦"),
        ">=": ("≥", "⩾", "≧"),
        "-": ("−", "–"),
        "*": ("×", "·", "⋅", "∗"),
        "/": ("÷", "∕"),
        "^": ("**",),
        "theta": ("θ", "ϑ"),
    }.items()
    for spelling in spellings
}
_HINT = "(write 2*p for 2p, and R for R(p))"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_STACKED = re.compile(rf"[{_RAISED[:-1]}](\s*(\^|\*\*|⁻)|\s+[{_RAISED}])")
_TOKEN = re.compile(rf"{DECIMAL}|[A-Za-z_][A-Za-z_0-9]*|⁻?[{_RAISED[:-1]}]+|\*\*|<=|>=|\S")


class Token(NamedTuple):
    meaning: str
    start: int
    end: int


@dataclass(frozen=True)
class Node:
    """An operator with its operands, a name, or a number; and the text that it came from."""

    head: str | Fraction
    operands: tuple["Node", ...]
    source: str

    def walk(self) -> Iterator["Node"]:
        """All nodes, operands before their operator."""
        for operand in self.operands:
            yield from operand.walk()
        yield self

    def names(self) -> set[str]:
        return {str(node.head) for node in self.walk() if node.head in SYMBOLS}


def _tokens(text: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(text):
        word = match[0]
        if word[0] in _RAISED:
            plain = word.translate(str.maketrans(_RAISED, "0123456789-"))
            meanings = ["^", "-", plain[1:]] if plain[0] == "-" else ["^", plain]
        else:
            meanings = [SPELLINGS.get(word, word)]
        yield from (Token(meaning, *match.span()) for meaning in meanings)
    yield Token("end", len(text), len(text))


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, list(_tokens(text))
        self.position = self.depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self, *meanings: str) -> str | None:
        meaning = self.next.meaning
        if meaning not in meanings:
            return None
        self.position += 1
        return meaning

    def complaint(self, wanted: str) -> InputError:
        meaning, start, end = self.next
        if start == end:
            return InputError(f"expected {wanted}, but the inequality ends")
        place = f"{quoted(self.text[start:end])} at column {start + 1}"
        if meaning.isidentifier() and meaning not in SYMBOLS:
            return InputError(f"unknown name {place}; the names are {', '.join(SYMBOLS)}")
        return InputError(f"expected {wanted}, but found {place}")

    def node(self, head: str | Fraction, start: int, *operands: Node) -> Node:
        return Node(head, operands, self.text[start : self.tokens[self.position - 1].end])

    def inequality(self) -> Node:
        left = self.sum()
        relation = self.take(*RELATIONS)
        if not relation:
            raise self.complaint(f"an operator {_HINT} or one of <, <=, >, >=")
        right = self.sum()
        if self.next.meaning in RELATIONS:
            raise self.complaint("one comparison only")
        if self.position + 1 < len(self.tokens):
            raise self.complaint(f"an operator {_HINT}")
        return self.node(relation, 0, left, right)

    def chain(self, operand: Callable[[], Node], *operators: str) -> Node:
        start, left = self.next.start, operand()
        while operator := self.take(*operators):
            left = self.node(operator, start, left, operand())
        return left

    def sum(self) -> Node:
        return self.chain(lambda: self.chain(self.signed, "*", "/"), "+", "-")

    def signed(self) -> Node:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"the inequality is nested more than {MAX_NESTING} deep")
        start = self.next.start
        if operator := self.take("+", "-"):
            result = self.node(operator, start, Node(Fraction(0), (), "0"), self.signed())
        else:
            result = self.atom()
            if self.take("^"):
                exponent = self.signed()
                if not exponent.names() <= {"d", "k", "L"}:
                    raise InputError(f"the power {quoted(exponent.source)} may use d, k, L only")
                result = self.node("^", start, result, exponent)
        self.depth -= 1
        return result

    def atom(self) -> Node:
        meaning, start, _ = self.next
        if self.take("("):
            inner = self.sum()
            if not self.take(")"):
                raise self.complaint("an operator or ')'")
            return inner
        if self.take(*SYMBOLS):
            return self.node(meaning, start)
        if not re.fullmatch(DECIMAL, meaning):
            raise self.complaint("a number, a name or '('")
        self.position += 1
        return self.node(rational(meaning, "a constant"), start)


def parse(text: str) -> Node:
    """The tree of an inequality. Its head is the relation."""
    if not isinstance(text, str):
        raise TypeError(f"the inequality must be a string, not {type(text).__name__}")
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the inequality is longer than {MAX_CHARACTERS} characters")
    if stacked := _STACKED.search(text):
        raise InputError(f"the powers at column {stacked.start() + 1} are ambiguous; add brackets")
    return _Parser(text).inequality()
