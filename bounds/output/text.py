"""A table as plain text. Lines break between words only; no number is ever cut."""

import sys
import textwrap
from collections.abc import Iterator

from bounds.output.folding import Column, columns_of, fold, records
from bounds.output.table import Table, View

PROSE_WIDTH = 100
"""Sentences wrap here, or sooner on a narrower screen."""
_NARROWEST = 30
"""The words in the last column wrap, but at no fewer characters than this."""


def _wrapped(words: str, width: int, indent: int = 0) -> list[str]:
    hang = " " * min(indent, width // 3)
    return textwrap.wrap(
        words, width, subsequent_indent=hang, break_long_words=False, break_on_hyphens=False
    )


def paragraph(words: str, columns: int | None, indent: int = 0) -> str:
    """Wrapped for a screen of this width, with `indent` spaces before all lines but the first."""
    return "\n".join(_wrapped(words, min(columns or PROSE_WIDTH, PROSE_WIDTH), indent))


def _prose_line(line: str, columns: int | None) -> str:
    """One line of prose, wrapped. Its further lines start at its tab, or else are indented."""
    head, tab, rest = line.partition("\t")
    indent = len(head) if tab else len(line) - len(line.lstrip()) + 2
    return paragraph(head + rest, columns, indent)


def _points_in_line(column: Column) -> Column:
    if not column.fixed:
        return column
    wholes = [len(entry.partition(".")[0].rstrip("†* ")) for entry in column.cells]
    padded = [" " * (max(wholes) - n) + x for n, x in zip(wholes, column.cells, strict=True)]
    return column._replace(cells=padded)


def _width(column: Column) -> int:
    return max(map(len, column.heading + column.cells))


def _block(block: list[Column], room: int) -> Iterator[str]:
    """The lines of a block. If it is wider than the room, its last column wraps."""
    widths = [_width(column) for column in block]
    start = sum(widths[:-1]) + 2 * (len(block) - 1)
    widths[-1] = min(widths[-1], room - start)
    ruled = ([*x.heading, "-" * width, *x.cells] for x, width in zip(block, widths, strict=True))
    for *others, last in zip(*ruled, strict=True):
        last = ("\n" + " " * start).join(_wrapped(last, widths[-1]))
        yield "  ".join([*map(str.ljust, others, widths), last]).rstrip()


def _view(view: View, table: Table) -> str:
    columns = [_points_in_line(column) for column in columns_of(view, table.decimals)]
    room, last = table.columns or sys.maxsize, columns[-1]
    narrowest = max(_NARROWEST, *(len(word) for entry in last.cells for word in entry.split()))

    def fits(block: list[Column]) -> bool:
        widths = (min(_width(x), narrowest) if x is last else _width(x) for x in block)
        return sum(widths) + 2 * (len(block) - 1) <= room

    parts = ["\n".join(_block(block, room)) for block in fold(columns, fits)] or [
        "\n".join(paragraph(f"{heading}: {value}", room, 2) for heading, value in record)
        for record in records(columns)
    ]
    return paragraph(view.title, table.columns) + "\n" + "\n\n".join(parts)


def text(table: Table) -> str:
    """The table as aligned columns. Without `table.columns`, as in a pipe, no row is wrapped."""
    if table.prose:
        views = ["\n".join(_prose_line(line, table.columns) for line in table.prose.split("\n"))]
    else:
        views = [_view(view, table) for view in table.views]
    notes = "\n".join(paragraph(note, table.columns) for note in table.notes)
    answer = [paragraph(table.answer, table.columns)] if table.answer else []
    return "\n\n".join([*answer, *views, notes]).rstrip() + "\n"
