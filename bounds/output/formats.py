"""A table as text, JSON, CSV, Markdown or LaTeX."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterator
from fractions import Fraction

from bounds.analysis.rivals import Quoted
from bounds.numerics.rationals import decimal_text, exact_text
from bounds.output.folding import columns_of
from bounds.output.latex import latex, tabular
from bounds.output.notation import NUMBER, tagged
from bounds.output.table import Row, Table, cell
from bounds.output.text import text
from bounds.results.enclosure import Enclosure
from bounds.results.prose import joined

SCHEMA = 1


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
    rows, stream = [dict(_flat(row, table.decimals)) for row in table.rows], io.StringIO()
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
