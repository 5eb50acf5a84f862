"""The table of `check`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict

from bounds.check import CAVEAT, CheckedRow
from bounds.output.table import Table, listing


def check_table(verdicts: Sequence[CheckedRow]) -> Table:
    rows = [asdict(verdict) for verdict in verdicts]
    counts = Counter(verdict.verdict for verdict in verdicts)
    answer = f"Confirmed: {counts.pop('confirmed', 0)} of {len(rows)} rows."
    answer += "".join(f" {verdict.capitalize()}: {count}." for verdict, count in counts.items())
    worst_first = sorted(rows, key=lambda row: row["verdict"] == "confirmed")
    view = listing("The verdict on each row", worst_first, {field: field for field in rows[0]})
    return Table(rows, [view], [" ".join(CAVEAT.split())], answer=answer, failed=bool(counts))
