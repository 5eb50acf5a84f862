"""What the commands that print a table share: they return it, and get their options from here."""

from collections.abc import Callable
from dataclasses import replace
from functools import update_wrapper
from inspect import Signature, signature
from typing import Annotated, Any, TypeAlias

from typer import Exit, Option

from bounds.cli.console import deliver, progress, screen_columns, warn
from bounds.cli.options import Format, Out
from bounds.numerics.errors import InputError
from bounds.output.formats import ENDINGS, FORMATS
from bounds.output.latex import stacking_warning
from bounds.output.quantity_tables import with_rounding_notes
from bounds.output.table import Table, cut_down
from bounds.values.exact import choice, integer
from bounds.values.parameters import MAX_DIGITS, digit_count

NOT_TEXT = (".pdf", ".png", ".svg", ".html", ".xls", ".xlsx", ".ods", ".docx")
WHOLE_DIGITS = 4
"""No number in a table has more digits before the point: the largest is a base of 1000."""

TableMaker: TypeAlias = Callable[..., Table]
Decimals = Annotated[
    str | None, Option(metavar="INT", help="Round to this many decimals, so that columns align.")
]
Grid = Annotated[
    str | None, Option(metavar="FIELD", help="Show only this field, with d down and k across.")
]
Width = Annotated[
    str | None,
    Option(metavar="POINTS", help="The line that LaTeX may fill; 229 is a column, 469 a page."),
]


def _extending(command: TableMaker, wrapper: Any) -> Any:
    """Show Typer the wrapper as the command itself, with the named options of both."""
    both = {**signature(command).parameters, **signature(wrapper).parameters}.values()
    named = [each.replace(kind=each.KEYWORD_ONLY) for each in both if each.kind != each.VAR_KEYWORD]
    wrapper.__signature__ = Signature(named)
    update_wrapper(wrapper, command, updated=())
    return wrapper


def laid_out(*grids: str, most_digits: int = MAX_DIGITS) -> Callable[[TableMaker], TableMaker]:
    """Add --decimals, --grid and --width to a command that has --digits.

    `grids` are the fields that --grid may show.
    """

    def decorate(command: TableMaker) -> Any:
        def run(
            decimals: Decimals = None, grid: Grid = None, width: Width = None, **given: Any
        ) -> Table:
            field = None if grid is None else choice(grid, "grid", grids)
            places = points = None
            if width is not None:
                points = integer(width.removesuffix("pt"), "width", 150, 10_000)
            if decimals is not None:
                places = integer(decimals, "decimals", 0, most_digits - WHOLE_DIGITS)
                asked = digit_count(given["digits"], most_digits)
                given["digits"] = max(asked, places + WHOLE_DIGITS)
            table = cut_down(command(**given), field) if field else command(**given)
            table = replace(table, decimals=places, points=points or table.points)
            return with_rounding_notes(table)

        return _extending(command, run)

    return decorate


def printed(command: TableMaker) -> Any:
    """Add --format and --out, and write the table. The status is 1 if it reports a failure."""

    def run(format: Format = None, out: Out = None, **given: Any) -> None:
        ending = out.suffix.lower() if out else ""
        if format is None and ending in NOT_TEXT:
            raise InputError(f"a table cannot be a {ending} file; use .txt, {', '.join(ENDINGS)}")
        name = ENDINGS.get(ending, "text") if format is None else choice(format, "format", FORMATS)
        if "out" in signature(command).parameters:  # it must not be the command's input
            given["out"] = out
        with progress(command.__name__):
            table = command(**given)
        if name == "tabular" and (warning := stacking_warning(table)):
            warn(warning)
        columns = screen_columns(to_screen=out is None or str(out) == "-")
        deliver(out, FORMATS[name](replace(table, columns=columns)).encode())
        if table.failed:
            raise Exit(1)

    return _extending(command, run)
