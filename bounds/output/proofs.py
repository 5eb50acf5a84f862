"""The table of `prove`."""

from collections.abc import Sequence

from bounds.output.table import Table, listing
from bounds.prover.inequality import Proof


def proof_table(proofs: Sequence[Proof]) -> Table:
    rows = [vars(proof) for proof in proofs]
    columns = {"inequality": "inequality", "d": "d", "k": "k", "theta": "θ"}
    columns |= {"verdict": "verdict", "evidence": "evidence"}
    return Table(rows, [listing("Verdicts", rows, columns)], failed=not all(proofs))
