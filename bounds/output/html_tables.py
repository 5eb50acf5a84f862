"""Our own text, numbers and tables as HTML. No table is ever wider than the screen."""

from typing import NamedTuple

from markupsafe import Markup, escape

from bounds.output.folding import Block, Entry, Ruler, columns_of, fold
from bounds.output.notation import NUMBER, scripts
from bounds.output.table import View

SCREENS = {42: 0, 66: 560, 100: 920, 148: 1200}
"""For a table that is so many digits wide, the least width in pixels of a screen that holds it."""


class Folding(NamedTuple):
    """A table's blocks for a phone and, if those differ, for screens of `screen` pixels or more."""

    narrow: list[Block]
    wide: list[Block] | None
    screen: int


def math(text: str) -> Markup:
    """Our own text, with its superscripts and subscripts."""
    return Markup(scripts(text, lambda part: str(escape(part)), "<sup>%s</sup>", "<sub>%s</sub>"))


def number(value: object) -> Markup:
    """Any text, in which 7e-3 becomes 7×10⁻³. No line breaks inside a number."""

    def shown(word: str) -> Markup:
        if not NUMBER.fullmatch(word):
            return escape(word)
        mantissa, _, power = word.replace("-", "−").partition("e")
        if not power:
            return escape(mantissa)
        return Markup('<span class="whole">{}×10<sup>{}</sup></span>').format(mantissa, power)

    return Markup(" ").join(map(shown, str(value).split(" ")))


def entry_html(entry: Entry) -> Markup:
    is_number = NUMBER.fullmatch(entry.text)
    return math(entry.text) if entry.ours and not is_number else number(entry.text)


def _digits_wide(entry: Entry) -> float:
    return len(entry.text) + 2 * entry.text.count("e-")


def folding(view: View) -> Folding:
    columns = columns_of(view, None)
    narrow = Ruler(_digits_wide, gap=2, room=min(SCREENS), narrowest=9)
    natural = narrow.total([narrow.natural(column) for column in columns])
    room = next((room for room in SCREENS if room >= natural), max(SCREENS))
    wide = None if room == narrow.room else fold(columns, narrow._replace(room=room))
    return Folding(fold(columns, narrow), wide, SCREENS[room])
