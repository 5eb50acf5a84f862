"""From plain text, LaTeX or a paste from a PDF to one spelling of each word of the language."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from bounds.inputs.exact import DECIMAL, quoted
from bounds.runtime.errors import InputError

SYMBOLS = ("p", "R", "Q", "W", "theta", "c", "d", "k", "L", "S", "loss", "gain", "net")
FUNCTIONS = ("abamo", "log2")
RELATIONS = ("<", "<=", ">", ">=", "=")
CLOSING = {"(": ")", "[": "]", "\\{": "\\}"}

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
        r"\int ∫": "the only integrals are loss, gain, net and S",
        r"\Pr Pr \E E \mathbb": "write the quantity itself: loss for Proposition 22, -gain for "
        "Proposition 23, W^(k-1) - Q for Proposition 31",
        r"\log log \ln ln \lg lg": "the only logarithm is log2, of a rational number",
        r"\error error": "error(d,k,h) tends to 0; leave it out",
        ";": "give one inequality at a time",
        "%": "write 0.05 for 5%",
        r"\sqrt sqrt √": "powers are integers; square both sides",
        r"\ne \neq ≠ !": "the comparisons are <, <=, >, >= and =",
        "heta rac ight imes bamo": "a backslash seems lost; quote the text with '...' in a shell "
        "and r'...' in Python",
    }.items()
    for spelling in spellings.split()
}

_RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_RAISED = _RAISED_DIGITS + "⁻⁺⁽⁾ᵈᵏᴸ"
_LOWERED = str.maketrans(_RAISED, "0123456789-+()dkL")
_STACKED = re.compile(
    rf"[{_RAISED}](\s*(\^|\*\*)|\s+[{_RAISED}])|(?<![{_RAISED}])⁻?[{_RAISED_DIGITS}]+\s*⁻"
)
_NAME = "|".join(sorted((*SYMBOLS, "abamo", "θ", "ϑ"), key=len, reverse=True))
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
    | {DECIMAL} | \\mathcal\s*\{{?O | \\[A-Za-z]+ | \\[{{}}] | \*\* | [<>=:]= | .
    """,
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    meaning: str
    start: int
    end: int


def upright(text: str) -> str:
    """Plain letters for the italic and bold ones of mathematics. Columns stay as they are."""
    return re.sub("[\U0001d400-\U0001d7ff]", lambda m: unicodedata.normalize("NFKC", m[0]), text)


def _names(word: str, start: int) -> Iterator[Token]:
    """A run of letters is a product of names, as in `cp`; or else it is one unknown name."""
    if re.fullmatch(f"({_NAME})+", word):
        for name in re.finditer(_NAME, word):
            yield Token(name[0], start + name.start(), start + name.end())
    else:
        yield Token(word, start, start + len(word))


def _scan(text: str) -> Iterator[Token]:
    for match in _WORD.finditer(text):
        if match["letters"]:
            yield from _names(match[0], match.start())
        elif match["raised"]:
            inner = [token.meaning for token in _scan(match[0].translate(_LOWERED))]
            yield from (Token(meaning, *match.span()) for meaning in ["^", "{", *inner, "}"])
        elif not match["layout"]:
            word = "log2" if match["log2"] else "S" if match["S"] else match["upright"] or match[0]
            yield Token(_SPELLINGS.get(word, word), *match.span())


def tokens(text: str) -> list[Token]:
    """The words of the text, less layout and closing punctuation, and an empty one at the end."""
    if stacked := _STACKED.search(text):
        raise InputError(f"the powers at column {stacked.start() + 1} are ambiguous; add brackets")
    found = list(_scan(upright(text)))
    while found and found[-1].meaning in (".", ",", ";"):
        found.pop()
    for meaning, start, end in found:
        if advice := _ADVICE.get(re.sub(r"[\s{]", "", meaning)):
            raise InputError(
                f"cannot read {quoted(text[start:end])} at column {start + 1}: {advice}"
            )
    for before, after in pairwise(found):
        beside_a_relation = before.meaning in RELATIONS or after.meaning in RELATIONS
        if not beside_a_relation and (edge := _FORMULA_EDGE.search(text, before.end, after.start)):
            raise InputError(
                f"a formula starts or ends at column {edge.start() + 1}, inside a side; "
                "give one inequality at a time"
            )
    return [*found, Token("", len(text), len(text))]
