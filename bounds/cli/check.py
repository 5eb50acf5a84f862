"""The command `check`."""

from collections import Counter
from dataclasses import asdict
from typing import Annotated

from typer import Argument

from bounds.cli.console import input_source
from bounds.cli.options import Jobs, workers
from bounds.output import checking
from bounds.output.table import Table, listing


def _table(verdicts: list[checking.CheckedRow]) -> Table:
    rows = [asdict(verdict) for verdict in verdicts]
    counts = Counter(verdict.verdict for verdict in verdicts)
    answer = f"Confirmed: {counts.pop('confirmed', 0)} of {len(rows)} rows."
    answer += "".join(f" {verdict.capitalize()}: {count}." for verdict, count in counts.items())
    worst_first = sorted(rows, key=lambda row: row["verdict"] == "confirmed")
    columns = {field: field for field in rows[0] if field != "formulas"}
    view = listing("The verdict on each row", worst_first, columns)
    formulas = checking.checker.formulas_once((x.file, x.row, x.formulas) for x in verdicts)
    notes = [*formulas, " ".join(checking.checker.CAVEAT.split())]
    return Table(rows, [view], notes, answer=answer, failed=bool(counts))


def check(
    files: Annotated[list[str], Argument(metavar="FILE", hidden=True)],
    jobs: Jobs = None,
) -> Table:
    """Confirm the numbers in a JSON file with an independent checker.

    Each FILE holds JSON from table, exponent, epsilon or integrate, and - is standard input. The
    checker is one file, check.py, that shares no code with the rest. The status is 0 only if every
    row is confirmed.

    Example: ppsz-bounds epsilon --d 3 --k 2 --format json | ppsz-bounds check -
    """
    sources = [input_source(file) for file in files]
    return _table(checking.check(*sources, jobs=workers(jobs)))
