"""A result as data rows for programs, and as views for readers that fold to fit a line.

A view that is too wide folds into blocks, each of which repeats the columns that tell the rows
apart. Where even that fails, each row becomes a list of its headings and values.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

from bounds.numerics.errors import InputError
from bounds.values.enclosure import Enclosure
from bounds.values.prose import Prose, joined, prose
from bounds.values.record import shown

Row: TypeAlias = dict[str, Any]

COLUMN_POINTS, PAGE_POINTS = 229, 345
"""The line of one column of a two-column article, and that of a plain article."""
_PARAMETERS = ("cutoff", "depth", "strength", "p", "theta", "eligibility")
_HEADINGS = {
    **{symbol: f"${symbol}$" for symbol in ("d", "k", "n", "p", "R", "Q", "W", "S", "S_h")},
    "theta": "$θ$",
    "eligibility": "$c$",
    "strength": "$D$",
    "cutoff": "cut-off",
    "epsilon": "$ε$",
    "bound": "bound $S − ε$",
    "upper_bound": "upper bound on $ε$",
    "epsilon_privileged": "$ε_priv$",
    "binding": "$θ$ limited by",
}


class Marked(NamedTuple):
    """A value with footnote marks, such as † or *."""

    value: object
    marks: str


class Bound(NamedTuple):
    """The bound S − ε. Where ε is below its last digit, it is written as a difference from S."""

    value: Enclosure
    epsilon: Enclosure

    def text(self, decimals: int | None) -> str:
        number, saving = cell(self.value, decimals), self.epsilon.lower
        if saving.copy_abs() >= Decimal(f"1e{Decimal(number).as_tuple().exponent}"):
            return number
        amount = self.epsilon.text(3).removeprefix("-")
        return prose(f"$S {'+' if saving < 0 else '−'} {amount}$" if saving else "$S$")


class View(NamedTuple):
    """One table as a reader sees it: a title, a header and a body of values.

    `fields` maps the fields shown to their headings, and `rows` is where they come from. A view
    that is a `detail` is left out of a bare tabular. A `subheader` is a second line of headings.
    """

    title: str
    header: list[str]
    body: Sequence[Sequence[object]]
    fields: Mapping[str, str] = {}
    rows: Sequence[Row] = ()
    detail: bool = False
    subheader: Sequence[str] = ()


@dataclass(frozen=True)
class Table:
    """A command's result, ready for any format.

    JSON and CSV hold the `rows`. The other formats show the `answer`, which is one sentence, then
    the `views`, then the `notes`. Plain text shows `prose` in place of the views if there is one,
    and a finished text in `documents` replaces everything in "latex" or "markdown". LaTeX leads
    with the d × k grid of the field `main`.

    The last three fields come from the reader's options: the decimals of computed numbers, and the
    width of a line in characters and in TeX's points.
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
    points: int = COLUMN_POINTS


def cell(value: object, decimals: int | None = None) -> str:
    """A value as text. `decimals` applies to computed numbers; exact inputs stay whole."""
    if value is None:
        return "–"
    if isinstance(value, str):
        return value
    if isinstance(value, Marked):
        return cell(value.value, decimals) + value.marks
    if isinstance(value, Bound):
        return value.text(decimals)
    if isinstance(value, list | tuple):
        return " ".join(cell(entry, decimals) for entry in value)
    if isinstance(value, Enclosure) and decimals is not None:
        return format(value, f".{decimals}f")
    return shown(value)


def headings(*fields: str) -> dict[str, str]:
    """Each field with its heading, which is its symbol or else its name."""
    return {key: prose(_HEADINGS[key]) if key in _HEADINGS else key for key in fields}


def listing(title: str, rows: Sequence[Row], columns: Mapping[str, str]) -> View:
    """A view with a line for each row, and each of the `columns` that has any value."""
    used = {key: columns[key] for key in columns if any(row.get(key) is not None for row in rows)}
    body = [[row.get(key) for key in used] for row in rows]
    return View(title, list(used.values()), body, used, rows)


def grid(title: str, rows: Sequence[Row], field: str) -> View:
    """A view of one field, with d down the side and k across."""
    values = {(row["d"], row["k"]): row.get(field) for row in rows}
    if len(values) < len(rows):
        raise InputError("a grid holds one value for each d and k: give one value of all the rest")
    ds, ks = (list(dict.fromkeys(side)) for side in zip(*values, strict=True))
    body = [[d, *(values.get((d, k)) for k in ks)] for d in ds]
    header: list[str] = [prose("$d$"), *(prose(f"$k = {k}$") for k in ks)]
    return View(title, header, body, fields={field: ""}, rows=rows)


def _settings(view: View, field: str) -> Iterator[str]:
    """The parameters of a view's grid, which has no columns for them."""
    for key in _PARAMETERS:
        if key in view.fields and key != field:
            first, *others = dict.fromkeys(cell(row.get(key)) for row in view.rows)
            name = view.fields[key]
            setting = f"${name} = {first}$" if isinstance(name, Prose) else f"{name} = {first}"
            yield "each at its own " + name if others else prose(setting)


def grids(table: Table, field: str) -> list[View]:
    """Each view that shows the field, cut down to a grid of it under a title that names it."""
    found = []
    for view in table.views:
        if field not in view.fields:
            continue
        title = view.title
        if view.fields[field] and field != table.main:
            title = prose("Values of {}, from “{}”", view.fields[field], title)
        if settings := joined(", ", _settings(view, field)):
            title = joined(": ", [title, settings])
        found.append(grid(title, view.rows, field))
    if not found:
        raise InputError(f"this table has no {field} to show as a grid")
    return found


def cut_down(table: Table, field: str | None) -> Table:
    """The table with only the grids of this field, or without a field, with no detail views."""
    views = grids(table, field) if field else [view for view in table.views if not view.detail]
    return replace(table, views=views, main=None)


def with_decimals(table: Table, decimals: int) -> Table:
    """The table with its computed numbers rounded to so many decimals."""
    values = (value for view in table.views for line in view.body for value in line)
    sizes = (value.upper.copy_abs() for value in values if isinstance(value, Enclosure))
    hidden = any(0 < size < Decimal(f"1e-{decimals}") for size in sizes)
    note = prose("Some values lie below the last decimal; `--digits` alone shows them.")
    return replace(table, decimals=decimals, notes=[*table.notes, note] if hidden else table.notes)


class Column(NamedTuple):
    """The lines of a heading, and the cells under it. `fixed` numbers have the same decimals."""

    heading: list[str]
    cells: list[str]
    fixed: bool


def columns_of(view: View, decimals: int | None) -> list[Column]:
    found = []
    for i, values in enumerate(zip(*view.body, strict=True)):
        bare = (value.value if isinstance(value, Marked | Bound) else value for value in values)
        fixed = decimals is not None and any(isinstance(value, Enclosure) for value in bare)
        heading = [line[i] for line in (view.header, view.subheader) if line]
        found.append(Column(heading, [cell(value, decimals) for value in values], fixed))
    return found


def _key_count(columns: Sequence[Column]) -> int:
    """How many leading columns are needed to tell all rows apart."""
    lines = list(zip(*(column.cells for column in columns), strict=True))
    distinct = len(set(lines))
    return next(n for n in range(1, len(columns) + 1) if len({x[:n] for x in lines}) == distinct)


def fold(columns: list[Column], fits: Callable[[list[Column]], bool]) -> list[list[Column]]:
    """The columns in blocks that fit a line, or no blocks if some column is too wide for that."""
    count = _key_count(columns)
    repeated = [column for column in columns[:count] if len(set(column.cells)) > 1]
    blocks = [columns[: count + 1]]
    for column in columns[count + 1 :]:
        if not fits([*blocks[-1], column]):
            blocks.append(list(repeated))
        blocks[-1].append(column)
    return blocks if all(map(fits, blocks)) else []


def records(columns: Sequence[Column]) -> Iterator[Iterator[tuple[str, str]]]:
    """For each row, its headings and values."""
    headings = [joined(" ", column.heading) for column in columns]
    for values in zip(*(column.cells for column in columns), strict=True):
        yield zip(headings, values, strict=True)
