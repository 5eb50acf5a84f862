"""Our own sentences, with their mathematics marked where they are written.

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
from collections.abc import Iterable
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
