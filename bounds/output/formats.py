"""A table as text, JSON, CSV, Markdown or LaTeX."""

import csv
import io
import json
import re
import sys
import textwrap
from collections.abc import Callable, Iterator
from fractions import Fraction

from bounds.numerics.precision import decimal_text, exact_text
from bounds.output.latex import latex, tabular
from bounds.output.table import Column, Row, Table, View, cell, columns_of, fold, records
from bounds.quantities.rivals import Quoted
from bounds.values.enclosure import Enclosure
from bounds.values.prose import FORMULA, NUMBER, joined, pieces, tagged

SCHEMA = 1
PROSE_WIDTH = 100
"""Sentences wrap here, or sooner on a narrower screen."""
_NARROWEST = 30
"""The words in the last column wrap, but at no fewer characters than this."""
_NO_BREAK = "\u00a0"


def _wrapped(words: str, width: int, indent: int = 0) -> str:
    """Lines break between words only, so no number is ever cut."""
    hang = " " * indent
    return textwrap.fill(
        words, width, subsequent_indent=hang, break_long_words=False, break_on_hyphens=False
    )


def paragraph(words: str, columns: int | None, indent: int = 0) -> str:
    """Wrapped for a screen of this width, with `indent` spaces before all lines but the first.

    A short formula stays on one line.
    """
    width = min(columns or PROSE_WIDTH, PROSE_WIDTH)
    tied = "".join(
        part.replace(" ", _NO_BREAK) if mark == FORMULA and len(part) <= width // 2 else part
        for mark, part in pieces(words)
    )
    return _wrapped(tied, width, min(indent, width // 3)).replace(_NO_BREAK, " ")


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
        last = _wrapped(last, widths[-1]).replace("\n", "\n" + " " * start)
        yield "  ".join([*map(str.ljust, others, widths), last]).rstrip()


def _view(view: View, table: Table) -> str:
    columns = [_points_in_line(column) for column in columns_of(view, table.decimals)]
    room, last = table.columns or sys.maxsize, columns[-1]
    words = (word for entry in last.cells for word in entry.split())
    narrowest = max([_NARROWEST, *map(len, words)])

    def fits(block: list[Column]) -> bool:
        widths = (min(_width(x), narrowest) if x is last else _width(x) for x in block)
        return sum(widths) + 2 * (len(block) - 1) <= room

    if blocks := fold(columns, fits):
        parts = ["\n".join(_block(block, room)) for block in blocks]
    else:
        parts = [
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


def _markdown_escape(words: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", re.sub(r"\s+", " ", words))


def markdown_text(words: str) -> str:
    return tagged(words, _markdown_escape)


def markdown(table: Table) -> str:
    if "markdown" in table.documents:
        return table.documents["markdown"]

    blocks = [markdown_text(table.answer)] if table.answer else []
    for view in table.views:
        columns = columns_of(view, table.decimals)
        texts = (map(markdown_text, [joined(" ", x.heading), *x.cells]) for x in columns)
        header, *body = zip(*texts, strict=True)
        lines = [header, ["---:" if column.fixed else "---" for column in columns], *body]
        blocks += [
            markdown_text(view.title),
            "\n".join(f"| {' | '.join(line)} |" for line in lines),
        ]
    return "\n\n".join([*blocks, *map(markdown_text, table.notes)]) + "\n"


def _plain(value: object) -> object:
    """The JSON form of what `json` does not know."""
    if isinstance(value, Enclosure):
        return {"lower": decimal_text(value.lower), "upper": decimal_text(value.upper)}
    if isinstance(value, Quoted):
        return {"quoted": str(value)}
    if isinstance(value, Fraction):
        return exact_text(value)
    raise TypeError(f"{type(value).__name__} has no JSON form")


def to_json(table: Table) -> str:
    document = {"schema": SCHEMA, "rows": table.rows}
    return json.dumps(document, default=_plain, indent=2, ensure_ascii=False) + "\n"


def _inert(words: str) -> str:
    """Text that is safe in a spreadsheet: what starts like a formula gets an apostrophe."""
    risky = words.lstrip().startswith(("=", "+", "-", "@")) or words.startswith(("\t", "\r"))
    return f"'{words}" if risky and not NUMBER.fullmatch(words) else words


def _flat(row: Row, decimals: int | None) -> Iterator[tuple[str, str]]:
    for key, value in row.items():
        if isinstance(value, Enclosure):
            yield key, cell(value, decimals)
            yield f"{key}_lower", decimal_text(value.lower)
            yield f"{key}_upper", decimal_text(value.upper)
        elif isinstance(value, dict) or (
            isinstance(value, list | tuple) and value and isinstance(value[0], dict)
        ):
            yield key, json.dumps(value, default=_plain, ensure_ascii=False)
        elif isinstance(value, Quoted):
            yield key, f"{value} (quoted)"
        else:
            yield key, "" if value is None else _inert(cell(value))


def to_csv(table: Table) -> str:
    """The rows as CSV. A computed number takes three columns: as printed, and its two ends."""
    rows = [dict(_flat(row, table.decimals)) for row in table.rows]
    stream = io.StringIO()
    fields = dict.fromkeys(key for row in rows for key in row)
    writer = csv.DictWriter(stream, list(fields), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return stream.getvalue()


FORMATS: dict[str, Callable[[Table], str]] = {
    "text": text,
    "json": to_json,
    "csv": to_csv,
    "markdown": markdown,
    "latex": latex,
    "tabular": tabular,
}
ENDINGS = {".json": "json", ".csv": "csv", ".md": "markdown", ".tex": "latex"}
