"""The light notation of our own texts: x^2, x^(L+1), S_h and A_(x,c)."""

import re
from collections.abc import Callable

NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?(e[+-]?[0-9]+)?(/[0-9]+)?")
_MARK = re.compile(r"([\^_])(?:([A-Za-z]+|[0-9]+|Δ)|(?=\())")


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


def scripts(text: str, escape: Callable[[str], str], raised: str, lowered: str) -> str:
    """Escape the text, and set its scripts with the two %s templates."""
    mark = _MARK.search(text)
    if not mark:
        return escape(text)
    if mark[2]:
        inner, rest = mark[2], text[mark.end() :]
    else:
        end = _closing(text, mark.end())
        inner, rest = text[mark.end() + 1 : end], text[end + 1 :]
    script = (raised if mark[1] == "^" else lowered) % scripts(inner, escape, raised, lowered)
    return escape(text[: mark.start()]) + script + scripts(rest, escape, raised, lowered)
