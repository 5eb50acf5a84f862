"""Text for pdfLaTeX: a user's as it stands, and our own with its symbols as mathematics."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from bounds.output.notation import SCRIPT, script_at, tex_number

_LETTERS = {
    "θ": r"\theta", "ϑ": r"\vartheta", "ε": r"\varepsilon", "δ": r"\delta", "Δ": r"\Delta",
    "π": r"\pi", "γ": r"\gamma", "κ": r"\kappa", "β": r"\beta", "α": r"\alpha", "λ": r"\lambda",
    "μ": r"\mu", "ξ": r"\xi", "σ": r"\sigma", "Φ": r"\Phi", "ψ": r"\psi", "Σ": r"\sum",
    "∏": r"\prod", "Π": r"\prod", "∫": r"\int", "∞": r"\infty", "√": r"\surd", "∂": r"\partial",
}  # fmt: skip
_OPERATORS = {
    "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "→": r"\to", "·": r"\cdot",
    "⋅": r"\cdot", "×": r"\times", "÷": r"\div", "−": "-", "±": r"\pm", "∈": r"\in", "∨": r"\vee",
    "<": "<", ">": ">", "=": "=", "+": "+",
}  # fmt: skip
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "₀₁₂₃₄₅₆₇₈₉"
_PLAIN = str.maketrans(_RAISED + _LOWERED, "0123456789-0123456789")
_LITERAL = {
    **{symbol: f"${command}$" for symbol, command in (_LETTERS | _OPERATORS).items()},
    **{symbol: f"$^{symbol.translate(_PLAIN)}$" for symbol in _RAISED},
    **{symbol: f"$_{symbol.translate(_PLAIN)}$" for symbol in _LOWERED},
    **{symbol: "\\" + symbol for symbol in "#$%&_{}"},
    **{symbol: f"{{{symbol}}}" for symbol in "[]*"},  # a line break would take these as options
    "=": "=", "+": "+", "|": "$|$", "′": "$'$", "\\": r"$\backslash$", "^": r"\^{}", "~": r"\~{}",
    "ö": r"\"o", "–": r"\textendash{}", "—": r"\textemdash{}", "…": r"\dots{}", "“": "``",
    "”": "''", "’": "'", "†": r"\dag{}",
}  # fmt: skip
_APPENDIX = re.compile(r"Appendi(x|ces( [A-Z] and)?) [A-Z]$")
_TOKEN = re.compile(
    rf"(?P<code>`[^`]*`)|(?P<raised>[{_RAISED}]+)|(?P<lowered>[{_LOWERED}]+)"
    r"|(?P<number>[0-9]+(\.[0-9]+)?(e-?[0-9]+)?)"
    r"|(?P<word>[a-z]([a-z]|-[a-z]{2})[-A-Za-z0-9ö]*('s)?|[A-Za-zö]+('[a-z]+)?)"
    r"|(?P<ascii>[<>]=|(?<=[\w)])\*(?=[\w(])|(?<![a-z]{2})-(?= ?([0-9(]|[A-Za-z]\b)))|(?P<other>.)"
)
_PRODUCTS = {"dp", "dw", "Sn", "nS", "pL", "Lp", "Ly", "Kp", "cR", "cV"}
_ASCII = {"<=": "≤", ">=": "≥", "*": "·", "-": "−"}
_GLUE = set("()[],/|")


class _Token(NamedTuple):
    """A piece of text, with its LaTeX as text and as mathematics.

    Its `kind` is "symbol" or "operator", which make a formula; "glue", which may join one; or
    "text".
    """

    kind: str
    text: str
    math: str = ""


def escape(text: str) -> str:
    """Any text as literal LaTeX. A character that pdfLaTeX may lack is spelled by its number."""
    literal = "".join(
        _LITERAL.get(symbol, symbol if " " <= symbol <= "~" else f"U+{ord(symbol):04X}")
        for symbol in re.sub(r"\s+", " ", text)
    )
    return re.sub("-(?=-)", "-{}", literal)


def _word(word: str, following: str) -> _Token:
    applied = bool(re.match(rf"[(\[^_{_RAISED}{_LOWERED}]", following))
    if (
        word in ("a", "A", "I")
        and not applied
        and not re.match(rf" ?[{''.join(_OPERATORS)}]", following)
    ):
        return _Token("text", word)
    if word == "theta":
        return _Token("symbol", word, r"\theta ")
    if len(word) == 1 or word in _PRODUCTS:
        return _Token("symbol", word, word)
    if applied and word.isascii() and word.isalnum():
        return _Token("symbol", word, rf"\mathrm{{{word}}}")
    return _Token("text", escape(word))


def _script(mark: str, inner: str) -> _Token:
    parts = (token.math or rf"\mathrm{{{token.text}}}" for token in _tokens(inner, inside=True))
    return _Token("symbol", "", f"{mark}{{{''.join(parts)}}}")


def _tokens(text: str, *, inside: bool = False) -> Iterator[_Token]:
    start = 0
    while match := _TOKEN.match(text, start):
        token, kind = match[0], match.lastgroup
        if mark := SCRIPT.match(text, start):
            inner, start = script_at(mark)
            yield _script(mark[1], inner)
            continue
        start = match.end()
        token = _ASCII[token] if kind == "ascii" else token
        if kind == "word" and _APPENDIX.search(text, 0, start):
            yield _Token("text", token)
        elif kind == "word":
            yield _word(token, "(" if inside and len(token) == 1 else text[start : start + 2])
        elif kind == "code":
            yield _Token("text", rf"\texttt{{{escape(token[1:-1])}}}")
        elif kind in ("raised", "lowered"):
            yield _script("^" if kind == "raised" else "_", token.translate(_PLAIN))
        elif kind == "number":
            yield _Token("symbol" if "e" in token else "glue", token, tex_number(token))
        elif token in _LETTERS or token == "′":
            yield _Token("symbol", token, _LETTERS.get(token, r"^{\prime}") + " ")
        elif token in _OPERATORS:
            yield _Token("operator", token, _OPERATORS[token] + " ")
        elif token in _GLUE or (inside and token in " -"):
            yield _Token("glue", escape(token), token)
        else:
            yield _Token("text", escape(token))


def _formula(run: list[_Token]) -> str:
    if all(token.kind == "glue" for token in run):
        return "".join(token.text for token in run)
    if run[-1].text == ",":
        return _formula(run[:-1]) + ","
    math = ""
    marks: set[str] = set()
    for token in run:
        mark = token.math[0] if token.math[0] in "^_" else None
        math += "{}" * (mark in marks) + token.math  # TeX refuses a double script
        marks = marks | {mark} if mark else set()
    before, after = ("{}" if token.text == " " else "" for token in (run[0], run[-1]))
    return f"${before}{re.sub(' +', ' ', math).strip()}{after}$"


def typeset(text: str) -> str:
    """Our own text as LaTeX. Letters that stand alone, operators and scripts become formulas."""
    tokens = [_Token("text", ""), *_tokens(re.sub(r"\s+", " ", text)), _Token("text", "")]
    for i, token in enumerate(tokens):
        if token.text == " " and "operator" in (tokens[i - 1].kind, tokens[i + 1].kind):
            tokens[i] = _Token("glue", " ", " ")
    return "".join(
        "".join(token.text for token in run) if plain else _formula(list(run))
        for plain, run in groupby(tokens, lambda token: token.kind == "text")
    )
