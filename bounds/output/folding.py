"""Fitting a view into a line, in characters or in points.

A view that is too wide folds into blocks, each of which repeats the columns that tell the rows
apart. Where even that fails, each row becomes a list of its headings and values.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from bounds.output.table import Marked, View, cell
from bounds.values.enclosure import Enclosure
from bounds.values.prose import joined


class Column(NamedTuple):
    """The lines of a heading, and the cells under it. `fixed` numbers have the same decimals."""

    heading: list[str]
    cells: list[str]
    fixed: bool


def columns_of(view: View, decimals: int | None) -> list[Column]:
    found = []
    for i, values in enumerate(zip(*view.body, strict=True)):
        bare = (value.value if isinstance(value, Marked) else value for value in values)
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
