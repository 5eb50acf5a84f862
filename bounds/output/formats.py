"""A table as text, JSON, CSV, Markdown or LaTeX."""

import csv
import io
import json
import re
import textwrap
from collections.abc import Callable, Iterator
from fractions import Fraction

from bounds.analysis.rivals import Quoted
from bounds.numerics.enclosure import Enclosure
from bounds.numerics.exact import decimal_text, exact_text
from bounds.output.latex import latex
from bounds.output.notation import NUMBER, scripts
from bounds.output.table import Row, Table, View, cell

SCHEMA = 1
WIDTH = 100


def _aligned(lines: list[list[str]]) -> Iterator[list[str]]:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        yield [entry.ljust(width) for entry, width in zip(line, widths, strict=True)]


def _text_view(view: View) -> str:
    header, *body = _aligned([view.header, *view.body])
    rule = ["-" * len(heading) for heading in header]
    return "\n".join([view.title, *("  ".join(line).rstrip() for line in (header, rule, *body))])


def text(table: Table) -> str:
    """Aligned columns. No number is ever wrapped or cut to fit a terminal."""
    views = [table.prose] if table.prose else map(_text_view, table.views)
    notes = "\n".join(textwrap.fill(note, WIDTH, break_on_hyphens=False) for note in table.notes)
    return "\n\n".join([*views, notes]).rstrip() + "\n"


def _markdown_escape(words: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", re.sub(r"\s+", " ", words))


def markdown(table: Table) -> str:
    def typeset(words: str) -> str:
        return scripts(words, _markdown_escape, "<sup>%s</sup>", "<sub>%s</sub>")

    blocks = []
    for view in table.views:
        body = [list(map(typeset if view.typeset else _markdown_escape, row)) for row in view.body]
        lines = [list(map(typeset, view.header)), ["---"] * len(view.header), *body]
        blocks += [typeset(view.title), "\n".join(f"| {' | '.join(line)} |" for line in lines)]
    return "\n\n".join([*blocks, *map(typeset, table.notes)]) + "\n"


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
    """A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text."""
    risky = words.lstrip().startswith(("=", "+", "-", "@")) or words.startswith(("\t", "\r"))
    return f"'{words}" if risky and not NUMBER.fullmatch(words) else words


def _flat(row: Row) -> Iterator[tuple[str, str]]:
    for key, value in row.items():
        if isinstance(value, Enclosure):
            yield key, str(value)
            yield f"{key}_lower", decimal_text(value.lower)
            yield f"{key}_upper", decimal_text(value.upper)
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            yield key, json.dumps(value, ensure_ascii=False)
        elif isinstance(value, Quoted):
            yield key, f"{value} (quoted)"
        else:
            yield key, "" if value is None else _inert(cell(value))


def to_csv(table: Table) -> str:
    """A computed number takes three columns: as printed, then its two ends."""
    rows, stream = [dict(_flat(row)) for row in table.rows], io.StringIO()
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
}
ENDINGS = {".json": "json", ".csv": "csv", ".md": "markdown", ".tex": "latex"}
