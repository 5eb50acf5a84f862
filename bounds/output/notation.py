"""The light notation of our own texts: x^2, x^(L+1), S_h and A_(x,c)."""

import re
from collections.abc import Callable

NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?(e[+-]?[0-9]+)?(/[0-9]+)?")
NUMERIC = re.compile(
    rf" *(?P<value>{NUMBER.pattern}|\[{NUMBER.pattern}, {NUMBER.pattern}\])(?P<marks>[†* ]*)"
)
"""A cell that holds a number or an interval, and perhaps footnote marks."""
SCRIPT = re.compile(r"([\^_])(?:([A-Za-z]+|[0-9]+|[Δθε])|(?=\())")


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


def script_at(mark: re.Match[str]) -> tuple[str, int]:
    """The text of the script that SCRIPT has found, and the position after it."""
    if mark[2]:
        return mark[2], mark.end()
    end = _closing(mark.string, mark.end())
    return mark.string[mark.end() + 1 : end], end + 1


def scripts(text: str, escape: Callable[[str], str], raised: str, lowered: str) -> str:
    """Escape the text, and set its scripts with the two %s templates."""
    parts, start = [], 0
    while mark := SCRIPT.search(text, start):
        inner, end = script_at(mark)
        template = raised if mark[1] == "^" else lowered
        parts += [escape(text[start : mark.start()])]
        parts += [template % scripts(inner, escape, raised, lowered)]
        start = end
    return "".join([*parts, escape(text[start:])])
