"""The command `check`."""

from typing import Annotated

from typer import Argument

from bounds import checking
from bounds.cli.console import input_source
from bounds.cli.options import Jobs, Out, workers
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
    out: Out = None,
) -> Table:
    """Confirm the numbers in a JSON file with an independent checker.

    The checker is one file, check.py, that shares no code with the rest. The status is 0 only if
    every row is confirmed.

    Example: ppsz-bounds epsilon --d 3 --k 2 --format json | ppsz-bounds check -
    """
    sources = [input_source(file, out) for file in files]
    return check_table(checking.check(*sources, jobs=workers(jobs)))
