"""What a check returns, and the steps from which it is built."""

from collections.abc import Iterable
from typing import NamedTuple

import sympy

from bounds.formulas import Real
from bounds.language.domain import Domain, Expression
from bounds.language.prover.decide import counterexample
from bounds.language.prover.inequality import named
from bounds.ledger.kernel.terms import as_expression, fraction
from bounds.values.prose import WORDS, Prose
from bounds.values.record import Status

STEPS = ". Steps:\n"
"""In the evidence, this stands between a conclusion and the steps that lead to it, one a line."""


class Finding(NamedTuple):
    verdict: Status
    evidence: str


def worst(verdicts: Iterable[Status]) -> Status:
    """The last of these in the order proved, checked, undecided, refuted. None is undecided."""
    return max(verdicts, key=list(Status).index, default=Status.UNDECIDED)


def every(*parts: Finding) -> Finding:
    """The claim is that all these parts hold, so one refuted part refutes it."""
    verdict = worst(part.verdict for part in parts)
    return Finding(verdict, "; ".join(part.evidence for part in parts if part.verdict == verdict))


def capitalised(text: str) -> str:
    """The text with a capital first letter. A marked formula at its start stays as it is."""
    if isinstance(text, Prose) and text.marks[:1] != WORDS:
        return text
    return text[:1].upper() + text[1:]


def argument(conclusion: str, *steps: Finding) -> Finding:
    """The claim follows from these steps. A failed step leaves it open; it does not refute it."""
    together = every(*steps)
    if together.verdict != Status.PROVED:
        return Finding(Status.UNDECIDED, f"a step is not proved: {together.evidence}")
    lines = (f"({n}) {capitalised(step.evidence)}." for n, step in enumerate(steps, 1))
    return Finding(Status.PROVED, conclusion + STEPS + "\n".join(lines))


def exactly(label: str, true: bool) -> Finding:
    """A step that is decided exactly. Never pass a comparison of balls: its False may be wrong."""
    return Finding(Status.PROVED, label) if true else Finding(Status.REFUTED, f"false: {label}")


def refutes(shown: bool, counterexample: str) -> Finding:
    """The finding of a check that looks for one counterexample. Without it, the claim is open."""
    if shown:
        return Finding(Status.REFUTED, counterexample)
    return Finding(Status.UNDECIDED, "found no counterexample")


def nonnegative(
    label: str, expression: Expression, domain: Domain, *, strict: bool = False
) -> Finding:
    """A formula of the library is >= 0 on the domain, or if strict > 0, by the exact prover."""
    point = counterexample(expression, domain, strict=strict)
    if point:
        return Finding(Status.REFUTED, f"{label} fails at {named('p', point)}")
    return Finding(Status.PROVED, label)


def _is_exact(term: Real) -> bool:
    """Whether the term has no float in it, and no divisor that is identically zero."""
    if term.is_Atom:
        return bool(term.is_Rational or term.is_Symbol)
    if not all(map(_is_exact, term.args)):
        return False
    divides = term.is_Pow and term.exp.is_negative
    return not divides or bool(fraction(term.base)[0])


def identity(label: str, left: Real, right: Real) -> Finding:
    """Proves that two rational expressions are equal, or finds a point where they differ."""
    if not (_is_exact(sympy.S(left)) and _is_exact(sympy.S(right))):
        return Finding(Status.UNDECIDED, f"a side is rounded or divides by zero: {label}")
    top, bottom = map(as_expression, fraction(sympy.S(left - right)))
    if top == 0:
        return Finding(Status.PROVED, label)
    free = sorted((top * bottom).free_symbols, key=str)
    point = {symbol: sympy.Rational(1, i + 3) for i, symbol in enumerate(free)}
    value = (top * bottom).subs(point)
    if value.is_Rational and value != 0:
        where = "".join(f", {symbol} = {x}" for symbol, x in point.items())
        return Finding(Status.REFUTED, f"false: {label}{where}")
    return Finding(Status.UNDECIDED, f"cannot tell: {label}")
