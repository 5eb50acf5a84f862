"""The tables of `prove` and `integrate`."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from bounds.language.domain import depends_on_the_pair, limit_text
from bounds.language.integral import Integral
from bounds.language.prover.inequality import SIDES_EQUAL, Proof
from bounds.language.syntax.tree import READABLE
from bounds.output.table import Table, headings, listing
from bounds.values.enclosure import Enclosure
from bounds.values.exact import Number
from bounds.values.record import Status

_PARAMETERS = headings("d", "k", "theta", "eligibility")


def _formula(text: str, read_as: str | None) -> str:
    """The formula for a title: as it was read, or as it was typed if that would fill the screen."""
    return read_as if read_as and len(read_as) <= READABLE else " ".join(text.split())


def _summary(proofs: Sequence[Proof]) -> str:
    """How many pairs have each verdict, as a sentence. It names the range of theta covered."""
    counts = Counter(proof.verdict for proof in proofs)
    first, *others = (verdict for verdict in Status if counts[verdict])
    words = first.capitalize()
    covered = {(proof.theta_low, proof.theta_high) for proof in proofs}
    low, high = covered.pop()
    if first == Status.PROVED and not covered and low is not None and high is not None:
        words += f" for θ in [{limit_text(low)}, {limit_text(high)}]"
    if len(proofs) > 1:
        share = f"{counts[first]} of" if others else "all"
        words += f" at {share} {len(proofs)} pairs (d, k)"
    return ", ".join([words, *(f"{verdict} at {counts[verdict]}" for verdict in others)]) + "."


def _fails_beyond_theta(proof: Proof) -> bool:
    p, theta = proof.counterexample, proof.theta or proof.counterexample_theta
    if not (isinstance(p, Fraction) and isinstance(theta, Fraction)):
        return False
    return p > theta and "W" in (proof.read_as or "")


def proof_table(proofs: Sequence[Proof]) -> Table:
    """The verdicts on one inequality, with a row for each d and k."""
    rows = [vars(proof) for proof in proofs]
    columns = _PARAMETERS | {"verdict": "verdict", "evidence": "evidence"}
    title = f"The inequality {_formula(proofs[0].inequality, proofs[0].read_as)}"
    notes = []
    if any(SIDES_EQUAL in proof.evidence for proof in proofs):
        notes.append("Ranges include their ends. Try ≤ or ≥, or leave that point out of the range.")
    if any(map(_fails_beyond_theta, proofs)):
        notes.append(
            "A counterexample has p > θ, where W = R. The paper's formulas for W are for p ≤ θ: "
            "try `--p 0..theta`."
        )
    return Table(
        rows,
        [listing(title, rows, columns)],
        notes,
        failed=not all(proofs),
        answer=_summary(proofs),
    )


def integral_table(
    text: str, p: Sequence[Number], integrals: Sequence[Integral], values: Sequence[Enclosure]
) -> Table:
    """The integrals of one expression over the range p, with a row for each d and k."""
    rows = [
        {"expression": text, "read_as": integral.read_as, **integral.parameters(), "value": value}
        for integral, value in zip(integrals, values, strict=True)
    ]
    scope = integrals[0].scope
    low, high = (
        str(given).strip() if depends_on_the_pair(given) else limit_text(end)
        for given, end in zip(p, (scope.low, scope.high), strict=True)
    )
    title = f"The integral of {_formula(text, integrals[0].read_as)} over p from {low} to {high}"
    notes = []
    if any(value.lower < 0 < value.upper for value in values):
        notes.append("An integral shown as an interval is too close to 0 to tell, and may be 0.")
    return Table(rows, [listing(title, rows, _PARAMETERS | {"value": "integral"})], notes)
