"""The table of `prove`."""

import re
from collections.abc import Sequence

from bounds.output.table import Table, listing
from bounds.prover.inequality import Proof
from bounds.prover.syntax.tokens import upright


def _cautions(text: str) -> list[str]:
    """A copy from a PDF flattens powers and fractions. These forms may also be true products."""
    found = "\\" not in text and re.search(r"[pθ]\([dkL]|\)[dk]|\bL L", upright(text))
    if not found:
        return []
    return [f"“{found[0]}” was read as a product. If copying lost a ^ or a /, restore it."]


def proof_table(proofs: Sequence[Proof]) -> Table:
    rows = [vars(proof) for proof in proofs]
    columns = {"read_as": "read as", "d": "d", "k": "k", "theta": "θ", "eligibility": "c"}
    columns |= {"verdict": "verdict", "evidence": "evidence"}
    notes = _cautions(proofs[0].inequality) if proofs else []
    return Table(
        rows,
        [listing("Verdicts", rows, columns, ["read_as", "evidence"])],
        notes,
        failed=not all(proofs),
    )
