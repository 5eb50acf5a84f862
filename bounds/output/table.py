"""A result as data rows for programs, and as views for readers."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

from bounds.results.enclosure import Enclosure
from bounds.results.record import shown
from bounds.runtime.errors import InputError

Row: TypeAlias = dict[str, Any]

_PARAMETERS = ("cutoff", "depth", "strength", "theta", "eligibility")


class Marked(NamedTuple):
    """A value with footnote marks, such as † or *."""

    value: object
    marks: str


class ColumnNote(str):
    """A note on columns, which goes when they go."""


class View(NamedTuple):
    """Title and header are our own text, in which symbols and x^y are typeset.

    The body holds values. They are literal, unless `typeset` says that all columns, or those
    with the given headings, are our own text too. `fields` maps the fields shown to their
    headings, and `rows` is where they come from. A bare tabular leaves out a `detail`.
    """

    title: str
    header: list[str]
    body: Sequence[Sequence[object]]
    typeset: bool | Collection[str] = False
    fields: Mapping[str, str] = {}
    rows: Sequence[Row] = ()
    detail: bool = False


@dataclass(frozen=True)
class Table:
    """JSON and CSV hold `rows`; the other formats show `views`, or for plain text `prose`.

    The `answer` is a sentence that readers get before the views, and the `notes` follow them.
    LaTeX leads with the d × k grid of the field `main`. A finished text in `documents`, under
    "latex" or "markdown", replaces all that in its format. The last three fields are the reader's
    wishes: the decimals of computed numbers, and the room in characters and in TeX's points.
    """

    rows: Sequence[Row]
    views: Sequence[View]
    notes: Sequence[str] = ()
    prose: str | None = None
    failed: bool = False
    main: str | None = None
    answer: str | None = None
    documents: Mapping[str, str] = field(default_factory=dict)
    decimals: int | None = None
    columns: int | None = None
    points: int | None = None


def cell(value: object, decimals: int | None = None) -> str:
    """A value as text. `decimals` applies to computed numbers; exact inputs stay whole."""
    if value is None:
        return "–"
    if isinstance(value, Marked):
        return cell(value.value, decimals) + value.marks
    if isinstance(value, list | tuple):
        return " ".join(cell(entry, decimals) for entry in value)
    if isinstance(value, Enclosure) and decimals is not None:
        return format(value, f".{decimals}f")
    return shown(value)


def listing(
    title: str, rows: Sequence[Row], columns: Mapping[str, str], typeset: Collection[str] = ()
) -> View:
    """One line to a row. `columns` maps fields to headings; an empty column is left out.

    The fields in `typeset` hold our own text.
    """
    used = {key: columns[key] for key in columns if any(row.get(key) is not None for row in rows)}
    body = [[row.get(key) for key in used] for row in rows]
    return View(title, list(used.values()), body, [columns[key] for key in typeset], used, rows)


def grid(title: str, rows: Sequence[Row], field: str) -> View:
    """One field, with d down the side and k across."""
    values = {(row["d"], row["k"]): row.get(field) for row in rows}
    if len(values) < len(rows):
        raise InputError("a grid holds one value for each d and k: give one value of all the rest")
    ds, ks = (list(dict.fromkeys(side)) for side in zip(*values, strict=True))
    body = [[d, *(values.get((d, k)) for k in ks)] for d in ds]
    return View(title, ["d", *(f"k = {k}" for k in ks)], body, fields={field: ""}, rows=rows)


def _grid_title(view: View, field: str) -> str:
    """A grid has no columns for the parameters, so its title names them."""
    heading = view.fields[field]
    parts = [] if heading in ("", *view.title.split()) else [heading]
    for key in _PARAMETERS:
        if key in view.fields and key != field:
            first, *others = dict.fromkeys(cell(row.get(key)) for row in view.rows)
            name = view.fields[key]
            parts.append(f"each at its own {name}" if others else f"{name} = {first}")
    return ": ".join(filter(None, (view.title, ", ".join(parts))))


def grids(table: Table, field: str) -> list[View]:
    """Each view that shows the field, cut down to a grid of it."""
    views = [view for view in table.views if field in view.fields]
    if not views:
        raise InputError(f"this table has no {field} to show as a grid")
    return [grid(_grid_title(view, field), view.rows, field) for view in views]


def cut_down(table: Table, field: str | None) -> Table:
    """Only the grids of this field; or without one, the views that are no details."""
    views = grids(table, field) if field else [view for view in table.views if not view.detail]
    if not field and len(views) == len(table.views):
        return table
    notes = [note for note in table.notes if not isinstance(note, ColumnNote)]
    return replace(table, views=views, notes=notes, main=None)
