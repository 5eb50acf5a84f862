"""Splits plain text, LaTeX or a paste from a PDF into tokens, each in one standard spelling.

A `Cursor` keeps the parser's place among them, and holds the text to the limits on its size.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from bounds.language.syntax.tree import Node
from bounds.numerics.errors import InputError
from bounds.values.exact import DECIMAL, quoted

SYMBOLS = ("p", "R", "Q", "W", "theta", "c", "d", "k", "L", "S", "loss", "gain", "net")
FUNCTIONS = ("f", "abamo", "log2")
RELATIONS = ("<", "<=", ">", ">=", "=")
CLOSING = {"(": ")", "[": "]", "\\{": "\\}"}
DIGIT_GAP = r"(?:\\,|\{,\}|[\u2009\u202f])"
r"""What typesetters put between groups of digits, as in 10\,000."""

_SPELLINGS = {
    spelling: meaning
    for meaning, spellings in {
        "<=": r"≤ ⩽ ≦ \le \leq \leqslant \leqq",
        ">=": r"≥ ⩾ ≧ \ge \geq \geqslant \geqq",
        "<": r"\lt",
        ">": r"\gt",
        "=": "== :=",
        "-": "− –",
        "*": r"× · ⋅ ∗ \cdot \times \ast",
        "/": r"÷ ∕ ⁄ \div",
        "^": "**",
        "theta": r"θ ϑ \theta \vartheta",
        "abamo": r"\abamo",
        "\\frac": r"\dfrac \tfrac",
        ",": r"\quad \qquad",
    }.items()
    for spelling in spellings.split()
}
_ADVICE = {
    spelling: advice
    for spellings, advice in {
        r"O \mathcalO": "an O(·) names no constant. Write one, as in 2*theta^(L+2) for "
        "O(theta^(L+2)), and give a range such as theta = 0..1/20",
        r"\int ∫": "the only integrals in a formula are loss, gain, net and S; for any other, "
        "give the integrand to `integrate`",
        r"\Pr Pr \E E \mathbb": "write the quantity itself: loss for Proposition 22, -gain for "
        "Proposition 23, W^(k-1) - Q for Proposition 31",
        r"\log log \ln ln \lg lg": "the only logarithm is log2, of a rational number",
        r"\error error": "error(d,k,h) tends to 0; leave it out",
        ";": "give one inequality at a time",
        "%": "write 0.05 for 5%",
        r"\sqrt sqrt √": "powers are integers; square both sides",
        r"\ne \neq ≠ !": "the comparisons are <, <=, >, >= and =",
        "heta rac ight imes bamo": "a backslash seems lost; quote the text with '...' in a shell "
        "or a TOML file, and with r'...' in Python",
    }.items()
    for spelling in spellings.split()
}

_RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_RAISED = _RAISED_DIGITS + "⁻⁺⁽⁾ᵈᵏᴸ"
_LOWERED = str.maketrans(_RAISED, "0123456789-+()dkL")
_STACKED = re.compile(
    rf"[{_RAISED}](\s*(\^|\*\*)|\s+[{_RAISED}])|(?<![{_RAISED}])⁻?[{_RAISED_DIGITS}]+\s*⁻"
)
_NAME = "|".join(sorted((*SYMBOLS, "f", "abamo", "θ", "ϑ"), key=len, reverse=True))
_OWN_NAME = re.compile("[A-Za-zα-ωΑ-Ω][A-Za-z0-9_]*")
_GROUPED = (
    rf"[1-9][0-9]{{0,2}}(?:{DIGIT_GAP}[0-9]{{3}})+(?:\.[0-9]+)?(?![0-9])"  # 10\,000
    rf"|[0-9]+\.(?:[0-9]{{3}}{DIGIT_GAP})+[0-9]{{1,3}}(?![0-9])"  # 0.000\,01
)
_FONT = r"\\(?:mathrm|mathit|mathsf|text|textrm|textit|textnormal|operatorname)"
_ENVIRONMENT = "align|aligned|equation|eqnarray|gather|multline|split|math|displaymath"
_STATEMENT = "theorem|lemma|proposition|corollary"
_FORMULA_EDGE = re.compile(r"\$|\\[()\[\]]|\\begin|\\end")
_WORD = re.compile(
    rf"""
    (?P<layout> \s | [$&~\u200b\u2061\u2062] | \\[,;:!\ ()\[\]\\]
      | \\(?:begin|end)\{{(?:{_ENVIRONMENT}|{_STATEMENT})\*?\}}
      | \\(?:label|tag)\{{[^{{}}]*\}}
      | \\(?:left|right|[bB]igg?[lr]?|nonumber|notag|displaystyle|textstyle)(?![a-zA-Z]) )
    | (?P<log2> \\?log \s* (?: _\s*2 | _\s*\{{\s*2\s*\}} | ₂ | 2(?![0-9.]) ) )
    | (?P<S> S (?: _\s*\{{\s*d\s*,\s*k\s*\}} | \s*d\s*,\s*k ) )
    | {_FONT} \s* \{{ \s* (?P<upright> {_NAME} | log2 ) \s* \}}
    | (?P<raised> [{_RAISED}]+ )
    | (?P<letters> (?:(?!log)[A-Za-z_])+ | log )
    | (?P<grouped> {_GROUPED} )
    | {DECIMAL} | \\mathcal\s*\{{?O | \\[A-Za-z]+ | \\[{{}}] | \*\* | [<>=:]= | .
    """,
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    """A word in its standard spelling, and where it stands in the text."""

    meaning: str
    start: int
    end: int


def upright(text: str) -> str:
    """The text with plain letters for mathematical italic and bold ones, column for column."""
    return re.sub("[\U0001d400-\U0001d7ff]", lambda m: unicodedata.normalize("NFKC", m[0]), text)


def _names(word: str, start: int) -> Iterator[Token]:
    """A run of letters is a product of names, as in `cp`; or else it is one unknown name."""
    if re.fullmatch(f"({_NAME})+", word):
        for name in re.finditer(_NAME, word):
            yield Token(name[0], start + name.start(), start + name.end())
    else:
        yield Token(word, start, start + len(word))


def is_number(meaning: str) -> bool:
    return bool(re.fullmatch(DECIMAL, meaning))


def _tokens_of(match: re.Match[str]) -> Iterator[Token]:
    """The tokens for one match of _WORD: none for layout, and several for `cp` or a raised ᵏ⁻¹."""
    if match["letters"]:
        yield from _names(match[0], match.start())
    elif match["raised"]:
        inner = [token.meaning for token in _scan(match[0].translate(_LOWERED))]
        yield from (Token(meaning, *match.span()) for meaning in ["^", "{", *inner, "}"])
    elif match["grouped"]:
        yield Token(re.sub(DIGIT_GAP, "", match[0]), *match.span())
    elif match["log2"] or match["S"]:
        yield Token("log2" if match["log2"] else "S", *match.span())
    elif not match["layout"]:
        word = match["upright"] or match[0]
        yield Token(_SPELLINGS.get(word, word), *match.span())


def _scan(text: str, defined: Collection[str] = ()) -> Iterator[Token]:
    """A name that the user has defined counts only as a whole word."""
    position = 0
    while match := _WORD.match(text, position):
        word = _OWN_NAME.match(text, position)
        if word and word[0] in defined:
            yield Token(word[0], *word.span())
            position = word.end()
        else:
            yield from _tokens_of(match)
            position = match.end()


def check_own_name(name: str) -> None:
    """Refuse a name that a user may not define, because it would change what other text means."""
    if not _OWN_NAME.fullmatch(name):
        raise InputError(
            f"cannot define {quoted(name)}: a name is a letter, followed by letters, digits or _. "
            "It takes no argument, and its formula may use p, as in e=c*(theta-p)"
        )
    if name.startswith("log") or all(t.meaning in (*SYMBOLS, *FUNCTIONS) for t in _scan(name)):
        raise InputError(
            f"cannot define {quoted(name)}, which has a meaning already; "
            "take another name, such as V or W1"
        )


def _check_token(token: Token, text: str, defined: Collection[str]) -> None:
    """Refuse a word that the language lacks, with advice, and 2e-3 where e is a defined name."""
    source, place = text[token.start : token.end], f"column {token.start + 1}"
    advice = _ADVICE.get(re.sub(r"[\s{]", "", token.meaning))
    if advice and token.meaning not in defined:
        raise InputError(f"cannot read {quoted(source)} at {place}: {advice}")
    letters = _OWN_NAME.search(token.meaning) if is_number(token.meaning) else None
    if letters and letters[0] in defined:
        figures, rest = token.meaning[: letters.start()], token.meaning[letters.start() :]
        if figures != "1":  # nobody writes 1e for the product of 1 and e
            raise InputError(
                f"{quoted(source)} at {place} is ambiguous, since {letters[0]} is defined; "
                f"write {figures}*{rest} or {figures}*10^({rest[1:]})"
            )


def tokens(text: str, defined: Collection[str] = ()) -> list[Token]:
    """The words of the text, less layout and closing punctuation, and an empty one at the end."""
    if stacked := _STACKED.search(text):
        raise InputError(f"the powers at column {stacked.start() + 1} are ambiguous; add brackets")
    found = list(_scan(upright(text), defined))
    while found and found[-1].meaning in (".", ",", ";"):
        found.pop()
    for token in found:
        _check_token(token, text, defined)
    for before, after in pairwise(found):
        beside_a_relation = before.meaning in RELATIONS or after.meaning in RELATIONS
        if not beside_a_relation and (edge := _FORMULA_EDGE.search(text, before.end, after.start)):
            raise InputError(
                f"a formula starts or ends at column {edge.start() + 1}, inside a side; "
                "give one inequality at a time"
            )
    return [*found, Token("", len(text), len(text))]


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
