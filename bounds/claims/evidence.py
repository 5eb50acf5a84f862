"""The steps that checks are made of, and the two ways to join them: `every` and `argument`."""

from collections.abc import Callable, Iterable
from fractions import Fraction

from flint import arb

from bounds.claims.entries import Finding
from bounds.language.domain import Domain, Expression
from bounds.numerics.precision import sign
from bounds.prover.decide import counterexample
from bounds.prover.inequality import at, prove
from bounds.results.status import Status
from bounds.runtime.errors import PrecisionError

STEPS = ". Steps: "
"""In the evidence, this stands between a conclusion and the steps that lead to it."""


def worst(verdicts: Iterable[Status]) -> Status:
    """The last of these in the order proved, checked, undecided, refuted. None is undecided."""
    return max(verdicts, key=list(Status).index, default=Status.UNDECIDED)


def every(*parts: Finding) -> Finding:
    """The claim is that all these parts hold, so one refuted part refutes it."""
    verdict = worst(part.verdict for part in parts)
    return Finding(verdict, "; ".join(part.evidence for part in parts if part.verdict == verdict))


def argument(conclusion: str, *steps: Finding) -> Finding:
    """The claim follows from these steps. A failed step leaves it open; it does not refute it."""
    together = every(*steps)
    if together.verdict == Status.PROVED:
        return Finding(Status.PROVED, f"{conclusion}{STEPS}{together.evidence}")
    return Finding(Status.UNDECIDED, f"a step is not proved: {together.evidence}")


def exactly(label: str, true: bool) -> Finding:
    """A step that is decided exactly. Never pass a comparison of balls: its False may be wrong."""
    return Finding(Status.PROVED, label) if true else Finding(Status.REFUTED, f"false: {label}")


def positive(label: str, compute: Callable[[], arb]) -> Finding:
    """A number is above zero, by ball arithmetic."""
    try:
        return exactly(label, sign(compute) > 0)
    except PrecisionError:
        return Finding(Status.UNDECIDED, f"cannot tell: {label}")


def holds(text: str, d: int, k: int, high: Fraction = Fraction(1)) -> Finding:
    """An inequality in the language of `prove`, for 0 <= p <= high."""
    proof = prove(text, d, k, p=(0, high))
    return Finding(proof.verdict, f"{text} {proof.evidence}")


def nonnegative(
    label: str, expression: Expression, domain: Domain, *, strict: bool = False
) -> Finding:
    """A formula of the library is >= 0 on the domain, or if strict > 0, by the exact prover."""
    point = counterexample(expression, domain, strict=strict)
    if point:
        return Finding(Status.REFUTED, f"{label} fails {at(point)}")
    return Finding(Status.PROVED, label)
