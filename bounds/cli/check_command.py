"""The command `check`."""

from typing import Annotated

from typer import Argument

from bounds import checking
from bounds.cli.console import input_source, present
from bounds.cli.options import Format, Jobs, Out, workers
from bounds.output.check_table import check_table
from bounds.output.table import Table


def check(
    files: Annotated[
        list[str],
        Argument(
            metavar="FILE...", help="JSON from table, exponent or epsilon; - is standard input."
        ),
    ],
    jobs: Jobs = None,
    format: Format = None,
    out: Out = None,
) -> None:
    """Confirm the numbers in a JSON file with an independent checker.

    The checker is one file, check.py, that shares no code with the rest. The status is 0 only if
    every row is confirmed.

    Example: ppsz-bounds check report/tables/epsilon.json
    """
    sources = [input_source(file, out) for file in files]

    def make() -> Table:
        return check_table(checking.check(*sources, jobs=workers(jobs)))

    present("check", format, out, make)
