"""The text in a figure. It is written so that both TeX and Matplotlib's mathtext can set it."""

import re
from fractions import Fraction
from functools import cache, lru_cache

import matplotlib
from matplotlib.font_manager import findfont, get_font

from bounds.numerics.rationals import exact_text
from bounds.output.notation import tex_number, typeset
from bounds.plot.style import FONT, SMALL_TYPE
from bounds.results.enclosure import Enclosure

THETA_LABEL = r"$\theta$"
IDEAL_TREE = "ideal tree: a heuristic estimate, not a worst-case bound"
LINE_HEIGHT = 1.2
"""The height of a line of text, in multiples of the size of its type."""

_FORMULA = re.compile(r"(?<!\\)\$(.+?)\$")
_TOKEN = re.compile(r"[_^](?:\{(?:[^{}]|\{[^{}]*\})*\}|\w)|\\mathrm\{\w+\}|\\[a-z]+|.")
_SYMBOLS = {
    r"\theta": "𝜃", r"\varepsilon": "𝜀", r"\times": "×", r"\geq": "≥", r"\leq": "≤",
    r"\approx": "≈", r"\leftarrow": "←", r"\log": "log", "-": "−", "{": "", "}": "", "h": "ℎ",
}  # fmt: skip


def tex(value: Enclosure | Fraction | str, digits: int = 3) -> str:
    """A number for math mode: a computed one to a few digits, and an exact one in full."""
    if not isinstance(value, str):
        value = exact_text(value) if isinstance(value, Fraction) else value.text(digits)
    return tex_number(value).replace(r"\times", r"{\times}")


def c_equals(eligibility: Fraction | None) -> str:
    return r"$c = 2 - \log_2 3$" if eligibility is None else f"$c = {tex(eligibility)}$"


def equations(**values: int | Fraction | None) -> str:
    """Parameters as "d = 3, k = 2", without those that are None."""
    names = {"theta": r"\theta"}
    given = ((names.get(name, name), x) for name, x in values.items() if x is not None)
    return ", ".join(f"${name} = {tex(Fraction(x))}$" for name, x in given)


def literal(text: str) -> str:
    """Text that must appear as it is, such as a % or a user's label. Call this while drawing."""
    return typeset(text) if matplotlib.rcParams["text.usetex"] else text.replace("$", r"\$")


def _character(token: str) -> str:
    """A token of a formula as plain text. Scripts and unknown commands stay formulas."""
    if token in _SYMBOLS:
        return _SYMBOLS[token]
    if token.startswith(r"\mathrm"):
        return token[8:-1]
    if len(token) > 1:
        return f"${token}$"
    if token.isascii() and token.isalpha():
        first, italic = ("a", "𝑎") if token.islower() else ("A", "𝐴")
        return chr(ord(italic) + ord(token) - ord(first))
    return token


@lru_cache(maxsize=1024)
def without_mathtext(text: str) -> str:
    """The same text with its formulas in the font's own italic letters, as far as they reach.

    Parsing formulas is the slowest part of drawing. A formula with a command that is not among
    the `_SYMBOLS`, which a caller may have added to a figure, is left alone.
    """

    def convert(formula: re.Match[str]) -> str:
        tokens = _TOKEN.findall(formula[1])
        commands = (token for token in tokens if token[0] == "\\" and "mathrm" not in token)
        if all(command in _SYMBOLS for command in commands):
            return "".join(map(_character, tokens)).replace("$$", "")
        return formula[0]

    return _FORMULA.sub(convert, text)


@cache
def _advance(character: str) -> float:
    """The width of a character, in multiples of the size of the type."""
    font = get_font(findfont(FONT))
    if not font.get_char_index(ord(character)):
        return 1
    font.set_size(100, 72)
    glyph = font.load_char(ord(character))
    return float(glyph.linearHoriAdvance / 65536 / 100)


def extent(text: str, size: float = SMALL_TYPE) -> tuple[float, float]:
    """About the width and the height of a text, in points, found without typesetting it."""

    def width(line: str) -> float:
        parts = _FORMULA.split(line)
        scripts = re.sub(r"\\[a-z]+|[_^{}]", "", "".join(parts[1::2])).replace("-", "−")
        spacing = 0.1 * len(parts[1::2]) + 0.25 * scripts.count("+")
        return sum(map(_advance, "".join(parts[::2]))) + 0.7 * sum(map(_advance, scripts)) + spacing

    lines = without_mathtext(text.replace(r"\mathdefault", "")).split("\n")
    return size * max(map(width, lines)), size * LINE_HEIGHT * len(lines)


def wrap(text: str, width: float) -> str:
    """Break small type into lines of at most `width` points. A formula is never broken."""
    lines: list[str] = []
    for word in re.findall(r"(?:\\\$|\$.+?\$|\S)+", text):
        if lines and extent(f"{lines[-1]} {word}")[0] <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return "\n".join(lines)
