"""Our own sentences and numbers, with their mathematics, in LaTeX, HTML and Markdown.

How to mark: put each formula between dollar signs, and a command between backticks.

>>> claim = prose("If $d ≥ 3$, then $W ≤ p + Kθp^(L−1)$ and $ε_priv > 0$.")
>>> claim
'If d ≥ 3, then W ≤ p + Kθp^(L−1) and ε_priv > 0.'

The result is the plain string, so text, JSON and CSV show no dollar signs. It only remembers which
of its characters were marked, for LaTeX, Markdown and HTML. In a formula, ^ and _ take one number,
one run of letters or one bracket, as in A_(x,c)^imp. Three or more letters in a row are a name,
such as log or net, and are set upright.

An ordinary string is never typeset, whatever it holds. So a user's text must not be part of the
template, and goes in through {} or +.

>>> pieces(prose("$ε$ by {}", "$my_idea$"))
[('$', 'ε'), (' ', ' by $my_idea$')]

Marks survive {}, +, slices and `joined`. An f-string or a method of `str` drops them.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable
from itertools import groupby
from typing import SupportsIndex

WORDS, FORMULA, COMMAND = " ", "$", "`"
_MARKED = re.compile(r"(\$[^$]+\$|`[^`]+`|\{\})")


class Prose(str):
    """A string with one of WORDS, FORMULA and COMMAND in `marks` for each of its characters."""

    marks: str

    def __add__(self, other: str) -> "Prose":
        return joined("", [self, other]) if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> "Prose":
        return joined("", [other, self]) if isinstance(other, str) else NotImplemented

    def __getitem__(self, part: SupportsIndex | slice) -> "Prose":
        return _with_marks(str(self)[part], self.marks[part])


def _with_marks(text: str, marks: str) -> Prose:
    made = Prose(text)
    made.marks = marks
    return made


def _marks(text: str) -> str:
    return text.marks if isinstance(text, Prose) else WORDS * len(text)


def joined(separator: str, texts: Iterable[str]) -> Prose:
    """`separator.join(texts)`, with the marks kept."""
    parts = list(texts)
    return _with_marks(separator.join(parts), _marks(separator).join(map(_marks, parts)))


def prose(template: str, *values: object) -> Prose:
    """Read the marks of our own text, and put a value in place of each {} outside them."""
    if isinstance(template, Prose) and not values:
        return template
    parts = _MARKED.split(template)
    if any(FORMULA in words for words in parts[::2]) or parts.count("{}") != len(values):
        raise ValueError(f"a $ is not closed, or the values do not match the {{}}: {template}")
    unused = iter(values)

    def read(part: str) -> str:
        if part == "{}":
            value = next(unused)
            return value if isinstance(value, str) else str(value)
        text = part.strip(FORMULA)
        return _with_marks(text, part[0] * len(text))

    parts[1::2] = map(read, parts[1::2])
    return joined("", parts)


def verbatim(text: str) -> Prose:
    """Any text, such as a user's expression, to be shown as typed, in a command's font."""
    return _with_marks(text, COMMAND * len(text))


def pieces(text: str) -> list[tuple[str, str]]:
    """The text in runs, each after its mark. A command keeps its backticks."""
    runs = groupby(zip(_marks(text), str(text), strict=True), key=lambda pair: pair[0])
    return [(mark, "".join(symbol for _, symbol in run)) for mark, run in runs]


NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?(e[+-]?[0-9]+)?(/[0-9]+)?")
NUMERIC = re.compile(
    rf" *(?P<value>{NUMBER.pattern}|\[{NUMBER.pattern}, {NUMBER.pattern}\])(?P<marks>[†* ]*)"
)
"""A cell that holds a number or an interval, and perhaps footnote marks."""

_SCRIPT = re.compile(r"([\^_])(?:([A-Za-z]+|[0-9]+|[Δθε])|(?=\())")
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "₀₁₂₃₄₅₆₇₈₉"
_PLAIN = str.maketrans(_RAISED + _LOWERED, "0123456789-0123456789")
_GREEK = "αβγδζηθικμνξπρστυχψωΓΔΘΞΦΨΩ"
_SYMBOLS = {
    **{x: "\\" + unicodedata.name(x).split()[-1].lower() for x in _GREEK if x.islower()},
    **{x: "\\" + unicodedata.name(x).split()[-1].title() for x in _GREEK if x.isupper()},
    "ϑ": r"\vartheta", "ε": r"\varepsilon", "λ": r"\lambda", "φ": r"\varphi", "Σ": r"\sum",
    "∏": r"\prod", "Π": r"\prod", "∫": r"\int", "∞": r"\infty", "√": r"\surd", "∂": r"\partial",
    "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "→": r"\to", "·": r"\cdot",
    "⋅": r"\cdot", "×": r"\times", "÷": r"\div", "−": "-", "±": r"\pm", "∈": r"\in", "∨": r"\vee",
    "<": "<", ">": ">", "|": "|", "′": "'", "\\": r"\backslash", "…": r"\dots", "•": r"\bullet",
}  # fmt: skip
_LITERAL = {
    **{symbol: f"${command}$" for symbol, command in _SYMBOLS.items()},
    **{symbol: f"$^{symbol.translate(_PLAIN)}$" for symbol in _RAISED},
    **{symbol: f"$_{symbol.translate(_PLAIN)}$" for symbol in _LOWERED},
    **{symbol: "\\" + symbol for symbol in "#$%&_{}"},
    **{symbol: f"{{{symbol}}}" for symbol in "[]*"},  # a line break would take these as options
    "^": r"\^{}", "~": r"\~{}", "–": r"\textendash{}", "—": r"\textemdash{}",
    "“": "``", "”": "''", "‘": "`", "’": "'", "†": r"\dag{}", "§": r"\S{}", "ß": r"\ss{}",
    "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ø": r"\o{}", "Ø": r"\O{}",
    "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}",
}  # fmt: skip
_ACCENTS = {
    "\u0300": r"\`{%s}", "\u0301": r"\'{%s}", "\u0302": r"\^{%s}", "\u0303": r"\~{%s}",
    "\u0304": r"\={%s}", "\u0306": r"\u{%s}", "\u0307": r"\.{%s}", "\u0308": r'\"{%s}',
    "\u030a": r"\r{%s}", "\u030b": r"\H{%s}", "\u030c": r"\v{%s}", "\u0323": r"\d{%s}",
    "\u0326": r"\textcommabelow{%s}", "\u0327": r"\c{%s}",
    "\u0328": r"\mbox{\ooalign{%s\crcr\hidewidth\lower1.5ex\hbox{`}}}",  # \k needs a package
}  # fmt: skip
_IN_A_FORMULA = re.compile(
    rf"(?P<name>[A-Za-z]{{3,}}|ln|Pr)|(?P<number>{NUMBER.pattern})|(?P<gap>(?<![^\w)]) (?=\w))"
    rf"|(?P<raised>[{_RAISED}]+)|(?P<lowered>[{_LOWERED}]+)|[^ A-Za-z()\[\]+*/=,.:;!'-]"
)


def tex_number(text: str) -> str:
    """A number for TeX's math mode, with a power of ten in place of the e."""
    return re.sub(r"e\+?(-?\d+)", r"\\times10^{\1}", text)


def _closing(text: str, start: int) -> int:
    """The position of the bracket that closes the one at `start`, or the end of the text."""
    depth = 0
    for i in range(start, len(text)):
        depth += {"(": 1, ")": -1}.get(text[i], 0)
        if depth == 0:
            return i
    return len(text)


def _scripts(formula: str, write: Callable[[str], str], raised: str, lowered: str) -> str:
    """Write the formula, and set its scripts with the two %s templates."""
    parts, start = [], 0
    while mark := _SCRIPT.search(formula, start):
        parts.append(write(formula[start : mark.start()]))
        start = mark.end() if mark[2] else _closing(formula, mark.end()) + 1
        inner = mark[2] or formula[mark.end() + 1 : start - 1]
        template = raised if mark[1] == "^" else lowered
        parts.append(template % _scripts(inner, write, raised, lowered))
    return "".join([*parts, write(formula[start:])])


def _tex_character(symbol: str) -> str:
    """A character that pdfLaTeX may lack is spelled by its number."""
    if symbol in _LITERAL:
        return _LITERAL[symbol]
    letter, *accents = list(unicodedata.normalize("NFD", symbol))
    if not (" " <= letter <= "~" and all(accent in _ACCENTS for accent in accents)):
        return f"U+{ord(symbol):04X}"
    written = _LITERAL.get(letter, letter)
    for accent in accents:
        written = _ACCENTS[accent] % written
    return written


def _tex_literal(text: str) -> str:
    composed = unicodedata.normalize("NFC", re.sub(r"\s+", " ", text))
    literal = "".join(map(_tex_character, composed))
    return re.sub("-(?=-)", "-{}", literal)


def _tex_token(token: re.Match[str]) -> str:
    text = token[0].translate(_PLAIN)
    match token.lastgroup:
        case "name":
            return rf"\mathrm{{{text}}}"
        case "number":
            return tex_number(text)
        case "gap":
            return r"\,"
        case "raised":
            return f"^{{{text}}}"
        case "lowered":
            return f"_{{{text}}}"
    return f"{_SYMBOLS[text]} " if text in _SYMBOLS else rf"\mbox{{{_tex_literal(text)}}}"


def _tex_formula(formula: str) -> str:
    math = _scripts(formula, lambda part: _IN_A_FORMULA.sub(_tex_token, part), "^{%s}", "_{%s}")
    return f"${' '.join(math.split())}$"


def typeset(text: str) -> str:
    """Any text as LaTeX, which needs no package."""

    def written(mark: str, part: str) -> str:
        if mark == COMMAND:
            return rf"\texttt{{{_tex_literal(part.strip('`'))}}}"
        return _tex_formula(part) if mark == FORMULA else _tex_literal(part)

    return "".join(written(*piece) for piece in pieces(text))


def tagged(text: str, escape: Callable[[str], str]) -> str:
    """Any text with HTML's tags for scripts and commands, and all else escaped."""

    def written(mark: str, part: str) -> str:
        if mark == FORMULA:
            return _scripts(part, escape, "<sup>%s</sup>", "<sub>%s</sub>")
        return f"<code>{escape(part.strip('`'))}</code>" if mark == COMMAND else escape(part)

    return "".join(written(*piece) for piece in pieces(text))
