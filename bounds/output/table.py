"""A result as data rows for programs, and as views for readers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from bounds.analysis.record import shown

Row: TypeAlias = dict[str, Any]


class View(NamedTuple):
    """Title and header are our own text, in which x^y and x_y are typeset.

    Cells are literal, unless `typeset` says that they are our own text too.
    """

    title: str
    header: list[str]
    body: list[list[str]]
    typeset: bool = False


@dataclass(frozen=True)
class Table:
    """JSON and CSV hold `rows`; the other formats show `views`, or for plain text `prose`."""

    rows: Sequence[Row]
    views: Sequence[View]
    notes: Sequence[str] = ()
    prose: str | None = None
    failed: bool = False


def cell(value: object) -> str:
    if value is None:
        return "–"
    return " ".join(map(cell, value)) if isinstance(value, list | tuple) else shown(value)


def listing(title: str, rows: Sequence[Row], columns: Mapping[str, str]) -> View:
    """One line to a row. `columns` maps fields to headings; an empty column is left out."""
    used = [key for key in columns if any(row.get(key) is not None for row in rows)]
    body = [[cell(row.get(key)) for key in used] for row in rows]
    return View(title, [columns[key] for key in used], body)


def grid(title: str, rows: Sequence[Row], field: str) -> View:
    """One field, with d down the side and k across."""
    values = {(row["d"], row["k"]): row.get(field) for row in rows}
    ds, ks = (list(dict.fromkeys(side)) for side in zip(*values, strict=True))
    body = [[str(d), *(cell(values.get((d, k))) for k in ks)] for d in ds]
    return View(title, ["d", *(f"k = {k}" for k in ks)], body)
