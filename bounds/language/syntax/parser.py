r"""The parser of `prove` and `integrate`. Text is matched against a grammar, and never run as code.

inequality = sum relation sum { relation sum }
sum        = product { ("+" | "-") product }
product    = signed { ("*" | "/") signed | power }      the last is an implicit product
signed     = ("+" | "-") signed | power
power      = atom [ "^" ( "{" sum "}" | signed ) ]
atom       = number | name | "(" sum ")" | \frac{sum}{sum} | f(sum) | abamo(sum, sum) | log2 atom

A name that the user has defined is replaced by its definition, so no tree holds one.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from typing import TypeAlias

from bounds.language.syntax.juxtaposition import (
    Juxtaposition,
    ambiguous,
    check_integrand,
    constant_at_p,
)
from bounds.language.syntax.tokens import (
    CLOSING,
    DIGIT_GAP,
    FUNCTIONS,
    RELATIONS,
    SYMBOLS,
    Cursor,
    Definition,
    Token,
    check_own_name,
    is_number,
    tokens,
)
from bounds.language.syntax.tree import NAMES_WITH_P, NAMES_WITH_THETA, NEGATIVE, Chain, Node
from bounds.numerics.errors import InputError
from bounds.numerics.precision import exact_text
from bounds.values.exact import Number, quoted, rational

Let: TypeAlias = Mapping[str, Number] | None
"""The user's own names, each with a formula or a number. A formula may use the names before it."""

MAX_DEFINITIONS = 100
MAX_DEFINED_CHARACTERS = 4000
"""Of all definitions together, as typed. This bounds the work of one evaluation."""


def _arguments(name: str, value: Node) -> tuple[str, ...]:
    """The tokens that may follow a name in brackets, as p does in R(p). A constant has none."""
    if name == "S":
        return ("d", ",", "k")
    if name in ("p", "theta"):
        return ()
    if value.names() & NAMES_WITH_P:
        return ("p",)
    return ("theta",) if value.names() & NAMES_WITH_THETA else ()


class _Parser(Cursor):
    """Recursive descent, with a method for each line of the grammar."""

    def __init__(self, text: str, what: str, definitions: Mapping[str, Definition]) -> None:
        super().__init__(text, what, definitions)
        self.names = (*SYMBOLS, *definitions)
        self.open_ended: dict[int, Node] = {}
        """The unbracketed power or logarithm, if any, that ends before each position."""
        self.bracketed: set[Node] = set()
        self.named: dict[Node, str] = {}
        """Each node that was written as a name, with that name in full, such as R(p)."""

    def inequality(self) -> Chain:
        sides, relations = [self.sum()], []
        while relation := self.take(*RELATIONS):
            relations.append(relation)
            first = self.position
            sides.append(self.sum())
            spans_lines = any(map(self.starts_a_line, range(first + 1, self.position)))
            goes_on = self.next.meaning in RELATIONS and not self.starts_a_line(self.position)
            if spans_lines and goes_on:
                raise InputError(
                    f"{quoted(sides[-1].source)} is ambiguous: one side of a chain, or the end of "
                    "one inequality and the start of another. Join the lines, or give one at a time"
                )
        if self.next.meaning or not relations:
            raise self.complaint(f"an operator or one of {', '.join(RELATIONS)}")
        return Chain(tuple(sides), tuple(relations))

    def expression(self) -> Node:
        """A whole text without a comparison."""
        check_integrand(self.tokens)
        tree = self.sum()
        if self.next.meaning in RELATIONS:
            raise InputError(f"{self.what} may hold no comparison, but has {self.next.meaning}")
        if self.next.meaning:
            raise self.complaint("an operator")
        return tree

    def sum(self) -> Node:
        start, left = self.next.start, self.product()
        while operator := self.take("+", "-"):
            left = self.node(operator, start, left, self.product())
        return left

    def product(self) -> Node:
        start, left = self.next.start, self.signed()
        operator, right = None, left
        while True:
            if written := self.take("*", "/"):
                operator, right = written, self.signed()
            elif self.at_a_factor():
                right = self.juxtaposed(left, right, start, divided=operator == "/")
                operator = "*"
            else:
                return left
            left = self.node(operator, start, left, right)

    def at_a_factor(self) -> bool:
        meaning = self.next.meaning
        return meaning in (*self.names, *FUNCTIONS, *CLOSING, "\\frac", "{") or is_number(meaning)

    def juxtaposed(self, left: Node, left_end: Node, start: int, *, divided: bool) -> Node:
        """The right factor of an implicit product, if that has only one reading."""
        joint, before, after = self.position, self.previous, self.next
        right = self.signed()
        two = Juxtaposition(
            left, right, self.since(start), before, after, self.open_ended.get(joint), left_end
        )
        two.check_break(on_a_new_line=self.starts_a_line(joint))
        two.check_digit_groups()
        two.check_divisor(after_a_slash=divided)
        two.check_open_end()
        two.check_lost_power()
        if "\\" not in self.text:  # the source of LaTeX has lost nothing
            two.check_flattened()
        two.check_argument(self.named, self.bracketed)
        two.check_mixed_number()
        return right

    def signed(self) -> Node:
        with self.nested():
            start = self.next.start
            if operator := self.take("+", "-"):
                operand = self.signed()
                return operand if operator == "+" else self.node(NEGATIVE, start, operand)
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
            if re.search(f"[0-9]{DIGIT_GAP}[0-9]", exponent.source):  # p^2\,100
                raise InputError(f"{quoted(result.source)} is ambiguous; put the power in braces")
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
            prints_as_one = inner in self.bracketed or inner in self.named
            if inner.operands and inner.head not in FUNCTIONS and not prints_as_one:
                raise InputError(
                    f"the braces in {quoted(self.since(start))} do not show in print; use brackets"
                )
            return inner
        if self.take("\\frac"):
            return self.fraction(start)
        if self.take("f"):
            return self.node("f", start, self.enclosed("(", ")"))
        if self.take("abamo"):
            return self.abamo(start)
        if self.take("log2"):
            return self.logarithm(start)
        if self.take(*self.names):
            return self.name(meaning, start)
        if not is_number(meaning):
            raise self.complaint("a number, a name or '('")
        self.position += 1
        return self.node(rational(meaning, "a constant"), start)

    def fraction(self, start: int) -> Node:
        top, bottom = self.argument(), self.argument()
        starts_with_d = re.match(r"d($|[*^])", top.plain)
        over_a_differential = re.match(r"d\*(p|R|theta)", bottom.plain)
        if starts_with_d and over_a_differential:
            raise InputError(
                f"{quoted(self.since(start))} looks like a derivative, which the language lacks; "
                "if it is a quotient, cancel d"
            )
        return self.node("/", start, top, bottom)

    def argument(self) -> Node:
        r"""An argument of \frac: a group in braces or, as in TeX, one name or one digit."""
        meaning, start, end = self.next
        if self.take(*self.names):
            return self.bare_name(meaning)
        if not (meaning.isascii() and meaning.isdigit()):
            return self.enclosed("{", "}")
        if meaning[1:]:
            self.tokens[self.position] = Token(meaning[1:], start + 1, end)
        else:
            self.position += 1
        return Node(Fraction(meaning[0]), (), meaning[0])

    def bare_name(self, name: str) -> Node:
        """The node for a name, which for one of the user's own is its definition."""
        if name in self.definitions:
            tree = self.definitions[name].tree
            node = Node(tree.head, tree.operands, name, defined_as=name)
        else:
            node = Node(name, (), name)
        self.named[node] = name
        return node

    def name(self, name: str, start: int) -> Node:
        """A name, with its argument if that is written out as in R(p)."""
        node = self.bare_name(name)
        if not (arguments := _arguments(name, node)):
            if name in self.definitions and self.comes("(", "p", ")"):
                raise constant_at_p(name)
            return node
        call = ("(", *arguments, ")")
        self.named[node] = name + "".join(call)
        if self.comes(*call):
            self.position += len(call)
        elif self.next.meaning == "(":
            inner = self.enclosed("(", ")")
            raise InputError(
                f"{quoted(self.since(start))} is ambiguous: {name} at {inner}, or the product "
                f"{Node('*', (Node(name), inner))}. Only {self.named[node]} is a value of "
                f"{name}; write a product with *"
            )
        return node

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
            raise InputError(
                f"the argument {quoted(argument.source)} of log2 may use d, k, L only; "
                "for the mean log2 of the number of colours left, write f(q)"
            )
        result = self.node("log2", start, argument)
        if not bracketed:
            if operator := self.take("/", "^"):  # log2 3/2
                right = self.enclosed("{", "}") if self.next.meaning == "{" else self.signed()
                inside = Node("log2", (Node(operator, (argument, right)),))
                raise ambiguous(self.since(start), Node(operator, (result, right)), inside)
            self.open_ended[self.position] = result
        return result


@contextmanager
def errors_in(place: str) -> Iterator[None]:
    """Say where a mistake is."""
    try:
        yield
    except InputError as error:
        raise InputError(f"in {place}: {error}") from None


def text_or_number(value: Number, name: str) -> str | Fraction:
    """A formula as it is, and anything else as an exact number."""
    return value if isinstance(value, str) else rational(value, name)


def checked(let: Let) -> dict[str, str | Fraction]:
    """The user's definitions, with names that are allowed and exact numbers."""
    if let is None:
        return {}
    if not isinstance(let, Mapping):
        raise TypeError(f"let must be a dict of names and formulas, not {type(let).__name__}")
    if len(let) > MAX_DEFINITIONS:
        raise InputError(f"at most {MAX_DEFINITIONS} names can be defined")
    for name in let:
        check_own_name(str(name))
    return {name: text_or_number(x, name) for name, x in let.items()}


def in_order(let: Let, others: Collection[str]) -> dict[str, str | Fraction]:
    """Definitions in any order, sorted so that each uses only those before it and the others."""
    given, uses = checked(let), {}
    for name, formula in given.items():
        with errors_in(f"the definition of {name}"):
            words = tokens(formula, {*given, *others}) if isinstance(formula, str) else []
        uses[name] = [word.meaning for word in words if word.meaning in given]
    try:
        return {name: given[name] for name in TopologicalSorter(uses).static_order()}
    except CycleError as error:
        cycle = ", which uses ".join(reversed(error.args[1]))
        raise InputError(f"the definitions form a cycle: {cycle}") from None


def _parser_of(formula: str | Fraction, what: str, known: Mapping[str, Definition]) -> _Parser:
    if isinstance(formula, Fraction):  # with no names, so that 2e-7 is a number even beside an e
        return _Parser(exact_text(formula), what, {})
    return _Parser(formula, what, known)


def definitions(let: Let, others: Mapping[str, Node] | None = None) -> dict[str, Definition]:
    """The tree of each name. A formula may use the names before it, and the others."""
    found = {name: Definition(node, len(name)) for name, node in (others or {}).items()}
    characters = 0
    for name, formula in checked(let).items():
        with errors_in(f"the definition of {name}"):
            parser = _parser_of(formula, "the formula", found)
            found[name] = Definition(parser.expression(), parser.written_out)
        characters += parser.characters
        if characters > MAX_DEFINED_CHARACTERS:
            raise InputError(
                f"the definitions have over {MAX_DEFINED_CHARACTERS} characters in all"
            )
    return found


def parse(text: str, let: Let = None) -> Chain:
    """The tree of an inequality, or of a chain of them."""
    return _Parser(text, "the inequality", definitions(let)).inequality()


def parse_expression(text: str, let: Let = None) -> Node:
    """The tree of a formula without a comparison."""
    return _Parser(text, "the expression", definitions(let)).expression()


def parse_value(value: Number, key: str, known: Mapping[str, Definition]) -> Node:
    """The tree of the formula or number that is given for a key."""
    formula = text_or_number(value, key)
    with errors_in(key):
        return _parser_of(formula, "the formula", known).expression()
