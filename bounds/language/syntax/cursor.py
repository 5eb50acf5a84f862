"""The parser's place in the text, the limits on a text's size, and the messages for stray words."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple

from bounds.language.syntax.tokens import FUNCTIONS, SYMBOLS, Token, tokens
from bounds.language.syntax.tree import Node
from bounds.numerics.errors import InputError
from bounds.values.exact import quoted

MAX_CHARACTERS = 400
"""Of one text. Spaces and other layout do not count."""
MAX_CHARACTERS_WITH_LAYOUT = 10_000
MAX_WRITTEN_OUT = 10_000
"""The characters of a text if each defined name counts as its definition in brackets."""
MAX_NESTING = 30
MAX_TREE_HEIGHT = 400
"""Of a tree, so that recursion over it is safe. Only defined names can pass it."""


class Definition(NamedTuple):
    """What a user's name stands for, and its length with all names written out."""

    tree: Node
    written_out: int


class Cursor:
    """The tokens of one text, and how far they have been read. `what` names the text in errors."""

    def __init__(self, text: str, what: str, definitions: Mapping[str, Definition]) -> None:
        if not isinstance(text, str):
            raise TypeError(f"{what} must be a string, not {type(text).__name__}")
        if len(text) > MAX_CHARACTERS_WITH_LAYOUT:
            raise InputError(f"{what} is longer than {MAX_CHARACTERS_WITH_LAYOUT} characters")
        self.text, self.what, self.definitions = text, what, definitions
        self.tokens = tokens(text, definitions)
        self.position = self.depth = 0
        self.characters, self.written_out = self._length({}), self._length(definitions)
        if self.characters > MAX_CHARACTERS:
            raise InputError(
                f"{what} is longer than {MAX_CHARACTERS} characters, not counting spaces; "
                "give names to its parts with let"
            )
        if self.written_out > MAX_WRITTEN_OUT:
            raise InputError(
                f"with its names written out, {what} is longer than {MAX_WRITTEN_OUT} characters; "
                "to integrate a deep recurrence, write it as a loop in Python"
            )

    def _length(self, definitions: Mapping[str, Definition]) -> int:
        lengths = {start: end - start for _, start, end in self.tokens}
        for meaning, start, _ in self.tokens:
            if meaning in definitions:
                lengths[start] = definitions[meaning].written_out + len("()")
        return sum(lengths.values())

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"{self.what} is nested more than {MAX_NESTING} deep")
        yield
        self.depth -= 1

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    @property
    def previous(self) -> Token:
        return self.tokens[self.position - 1]

    def comes(self, *meanings: str) -> bool:
        """Whether the next tokens are these, in this order."""
        following = self.tokens[self.position :][: len(meanings)]
        return tuple(token.meaning for token in following) == meanings

    def take(self, *meanings: str) -> str | None:
        """Pass the next token and return it, if it is one of these."""
        meaning = self.next.meaning
        if meaning not in meanings:
            return None
        self.position += 1
        return meaning

    def expect(self, meaning: str) -> None:
        if not self.take(meaning):
            raise self.complaint(quoted(meaning))

    def complaint(self, wanted: str) -> InputError:
        """The error for finding the next token where something else was wanted."""
        meaning, start, end = self.next
        if start == end:
            return InputError(f"expected {wanted}, but {self.what} ends")
        place = f"{quoted(self.text[start:end])} at column {start + 1}"
        if re.fullmatch("[0-9],[0-9]", self.text[start - 1 : end + 1]):
            return InputError(
                f"found {place}; a decimal is written with a point, as in 0.5, and a large number "
                "without commas"
            )
        known = (*SYMBOLS, *FUNCTIONS, *self.definitions)
        if meaning.removeprefix("\\").isidentifier() and meaning not in (*known, "\\frac"):
            return InputError(f"unknown name {place}; the names are {', '.join(known)}")
        return InputError(f"expected {wanted}, but found {place}")

    def since(self, start: int) -> str:
        """The text from a column up to what has been read."""
        return self.text[start : self.previous.end]

    def node(self, head: str | Fraction, start: int, *operands: Node) -> Node:
        node = Node(head, operands, self.since(start))
        if node.height > MAX_TREE_HEIGHT:
            raise InputError(
                f"with its names written out, {self.what} is more than {MAX_TREE_HEIGHT} "
                "operations deep"
            )
        return node

    def starts_a_line(self, position: int) -> bool:
        r"""Whether a printed line starts at this token. In LaTeX only \\ breaks a line."""
        gap = self.text[self.tokens[position - 1].end : self.tokens[position].start]
        line_break = "\\\\" if "\\" in self.text else "\n"
        return line_break in gap
