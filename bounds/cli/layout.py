"""The options that shape a table: its decimals, its width, and one field as a grid."""

import os
import sys
from collections.abc import Collection
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Annotated, Self

from typer import Option

from bounds.inputs.exact import choice, integer
from bounds.inputs.parameters import MAX_DIGITS, digit_count
from bounds.output.latex import COLUMN_POINTS
from bounds.output.table import Table, cut_down
from bounds.results.enclosure import Enclosure

WHOLE_DIGITS = 4
"""No number in a table has more digits before the point: the largest is a base of 1000."""

Decimals = Annotated[
    str | None,
    Option(metavar="INT", help="Round to this many decimals, so that columns align."),
]
Grid = Annotated[
    str | None, Option(metavar="FIELD", help="Show only this field, with d down and k across.")
]
Width = Annotated[
    str | None,
    Option(
        metavar="POINTS",
        help=f"The line that LaTeX may fill; by default {COLUMN_POINTS}, one column of two.",
    ),
]


def screen_columns(*, to_screen: bool) -> int | None:
    """The width for text: COLUMNS, or else that of the terminal. A pipe or a file has none."""
    given = os.environ.get("COLUMNS", "").strip()
    if given.isdecimal() and len(given) < 7 and int(given) > 0:
        return int(given)
    if to_screen and sys.stdout.isatty():
        return os.get_terminal_size(sys.stdout.fileno()).columns or None
    return None


@dataclass(frozen=True)
class Layout:
    """The checked values of --decimals, --width and --grid."""

    decimals: int | None = None
    points: int | None = None
    field: str | None = None

    @classmethod
    def of(
        cls,
        decimals: str | None,
        width: str | None = None,
        grid: str | None = None,
        fields: Collection[str] = (),
    ) -> Self:
        """Check the three options. `fields` are those that the grid may show."""
        most = MAX_DIGITS - WHOLE_DIGITS
        return cls(
            None if decimals is None else integer(decimals, "decimals", 0, most),
            None if width is None else integer(width.removesuffix("pt"), "width", 150, 10_000),
            None if grid is None else choice(grid, "grid", fields),
        )

    def digits(self, digits: str, limit: int = MAX_DIGITS) -> str:
        """Significant digits that suffice for the decimals too. `limit` is the most on offer."""
        if self.decimals is None:
            return digits
        integer(self.decimals, "decimals", 0, limit - WHOLE_DIGITS)
        return str(max(digit_count(digits, limit), self.decimals + WHOLE_DIGITS))

    def apply(self, table: Table) -> Table:
        if self.field is not None:
            table = cut_down(table, self.field)
        notes = list(table.notes)
        if self.decimals is not None and _holds_less_than(table, Decimal(f"1e-{self.decimals}")):
            notes.append("Some values lie below the last decimal; `--digits` alone shows them.")
        return replace(table, notes=notes, decimals=self.decimals, points=self.points)


def _holds_less_than(table: Table, unit: Decimal) -> bool:
    values = (value for view in table.views for line in view.body for value in line)
    return any(isinstance(x, Enclosure) and 0 < x.upper.copy_abs() < unit for x in values)
