"""A table as plain text. Lines break between words only; no number is ever cut."""

import math
import textwrap
from collections.abc import Iterator
from itertools import zip_longest

from bounds.output.folding import Block, Column, Ruler, columns_of, fold
from bounds.output.table import Table, View

PROSE_WIDTH = 100
"""Sentences wrap here, or sooner on a narrower screen."""


def _lines(words: str, width: float, indent: int = 0) -> list[str]:
    if "\n" in words:
        return [line for part in words.split("\n") for line in _lines(part, width, indent)]
    if len(words) <= width:
        return [words]
    return textwrap.wrap(
        words,
        int(width),
        subsequent_indent=" " * min(indent, int(width) // 3),
        break_long_words=False,
        break_on_hyphens=False,
    ) or [""]


def paragraph(words: str, columns: int | None, indent: int = 0) -> str:
    """Wrapped for a screen of this width, with `indent` spaces before all lines but the first."""
    return "\n".join(_lines(words, min(columns or PROSE_WIDTH, PROSE_WIDTH), indent))


def _prose_line(line: str, columns: int | None) -> str:
    """One line of prose, wrapped. Its further lines start at its tab, or else are indented."""
    head, tab, rest = line.partition("\t")
    indent = len(head) if tab else len(line) - len(line.lstrip()) + 2
    return paragraph(head + rest, columns, indent)


def _points_in_line(column: Column) -> Column:
    if not column.fixed:
        return column
    heading, *cells = column.cells
    wholes = [len(entry.partition(".")[0].rstrip("†* ")) for entry in cells]
    padded = (" " * (max(wholes) - n) + entry for n, entry in zip(wholes, cells, strict=True))
    return Column([heading, *padded])


def _block(block: Block) -> Iterator[str]:
    wrapped = [
        [_lines(entry, width) for entry in column.cells]
        for column, width in zip(block.columns, block.widths, strict=True)
    ]
    widths = [max(len(line) for entry in column for line in entry) for column in wrapped]
    for i, row in enumerate(zip(*wrapped, strict=True)):
        for parts in zip_longest(*row, fillvalue=""):
            yield "  ".join(map(str.ljust, parts, widths)).rstrip()
        if i == 0 and block.headed:
            yield "  ".join("-" * width for width in widths)


def _view(view: View, table: Table) -> str:
    ruler = Ruler(len, 2, table.columns or math.inf, narrowest=24)
    columns = [_points_in_line(column) for column in columns_of(view, table.decimals)]
    blocks = ("\n".join(_block(block)) for block in fold(columns, ruler))
    return paragraph(view.title, table.columns) + "\n" + "\n\n".join(blocks)


def text(table: Table) -> str:
    """The table as aligned columns. Without `table.columns`, as in a pipe, no row is wrapped."""
    if table.prose:
        views = ["\n".join(_prose_line(line, table.columns) for line in table.prose.split("\n"))]
    else:
        views = [_view(view, table) for view in table.views]
    notes = "\n".join(paragraph(note, table.columns) for note in table.notes)
    answer = [paragraph(table.answer, table.columns)] if table.answer else []
    return "\n\n".join([*answer, *views, notes]).rstrip() + "\n"
