"""Splits plain text, LaTeX or a paste from a PDF into tokens, each in one standard spelling."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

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
