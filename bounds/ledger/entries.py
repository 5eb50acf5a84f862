"""What the ledger holds (claims, which have a check, and notes), and the steps of a check.

Their texts, and the evidence that a check returns, mark each formula as `prose` reads it: $R^L$.

No user's text gets here.
"""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import sympy

from bounds.formulas import Real
from bounds.formulas.cuts import branching
from bounds.language.domain import Domain, Expression
from bounds.language.prover.decide import counterexample
from bounds.language.prover.inequality import named, prove
from bounds.ledger.kernel.terms import as_expression, fraction
from bounds.values.prose import WORDS, Prose, prose
from bounds.values.record import Status

ORIGINS = {
    "paper": "stated in the paper",
    "corrected": "the paper's statement, as corrected in this project",
    "project": "derived in this project, not refereed",
    "guess": "a natural guess, which the paper does not make",
}
ERRATUM_KINDS = (
    "missing assumption",
    "false lemma",
    "gap in a proof",
    "misprint",
    "implicit range",
    "unclear wording",
)
NUMBERING = (
    "Statements are numbered as in the arXiv source of Li and Scheder, “Impatient PPSZ — a Faster "
    "Algorithm for CSP” (arXiv:2109.02795). We have not seen the proceedings text."
)
_TEXTS = ("statement", "scope", "title", "caveat", "amendment", "effect", "paper_says")

Applies = Callable[[int, int], bool]
"""Whether a claim speaks about the pair (d, k)."""


class Finding(NamedTuple):
    """What a check returns."""

    verdict: Status
    evidence: str


@dataclass(frozen=True)
class Claim:
    """A statement in our words. As a decorator it takes its check, and the ledger then finds it.

    place: where the paper says it. scope: the values or instances that the check covers.
    applies: the pairs that the claim is about. The check then takes d and k; otherwise nothing.
    title: the statement in a few words. origin: whose statement it is, one of ORIGINS.
    depends: the claims and trusted notes from which, with the check, the statement follows.
    caveat: what the verdict does not show, if a reader might think that it does.
    uniform: the check is a `Derivation`, which proves the claim for all its pairs at once.

    The check of an erratum or a guess must refute its statement. An erratum also has:
    erratum: one of ERRATUM_KINDS. correction: the claim that replaces it.
    amendment: the one change that mends it. effect: what follows for the rest of the paper.
    paper_says: what the paper says, in our words, if the statement is only our reading of that.
    """

    name: str
    place: str
    statement: str
    scope: str
    applies: Applies | None = None
    _: KW_ONLY
    title: str | None = None
    origin: str = "paper"
    depends: tuple[str, ...] = ()
    expected: Status | str = Status.PROVED
    caveat: str | None = None
    uniform: bool = False
    erratum: str | None = None
    correction: str | None = None
    amendment: str | None = None
    effect: str | None = None
    paper_says: str | None = None
    check: Callable[..., Finding] = lambda *_: Finding(Status.UNDECIDED, "it has no check")

    def __call__(self, check: Callable[..., Finding]) -> "Claim":
        erratum = self.erratum or ("misprint" if self.correction else None)
        if self.origin not in ORIGINS or erratum not in (None, *ERRATUM_KINDS):
            raise ValueError(f"{self.name} has an unknown origin or kind of erratum")
        if self.uniform and self.applies not in FAMILIES_OF_PAIRS:
            raise ValueError(f"{self.name} has an unknown family of pairs")
        expected = Status.REFUTED if erratum or self.origin == "guess" else self.expected
        written = vars(self) | {"title": self.title or self.statement.removesuffix(".")}
        texts: dict[str, Any] = {name: prose(written[name]) for name in _TEXTS if written[name]}
        return replace(self, check=check, expected=expected, erratum=erratum, **texts)

    @property
    def by_product(self) -> bool:
        """Whether it is this project's own, or a sharper constant than the paper needs."""
        return self.origin in ("project", "guess") or self.name.endswith("-constant")


claim = Claim


class Fix(NamedTuple):
    """One erratum that comes from reading: where it is, what stands there, and what mends it."""

    place: str
    says: str
    amendment: str
    effect: str = ""


class Note(NamedTuple):
    """An entry without a check. `kind` is definition, restatement, trusted or misprint.

    The last stands for all errata that come from reading. `erratum` gives the kind of its `fixes`.
    """

    name: str
    place: str
    kind: str
    statement: str
    restates: str | None = None
    erratum: str | None = None
    fixes: tuple[Fix, ...] = ()


def branches(d: int, k: int) -> bool:
    """Whether L >= 2. That leaves out only (2, 2), where R is constant."""
    return branching(d, k) >= 2


def three_colours(d: int, k: int) -> bool:
    """Whether d >= 3, as impatience needs."""
    return d >= 3


FAMILIES_OF_PAIRS: dict[Applies | None, str] = {
    None: "",
    branches: prose("all $d, k$ with $L ≥ 2$"),
    three_colours: prose("all $d ≥ 3$, $k ≥ 2$"),
}
"""The pairs that a `Derivation` can cover, in words. Each family contains the later ones."""


STEPS = ". Steps:\n"
"""In the evidence, this stands between a conclusion and the steps that lead to it, one a line."""

p, q, R = sympy.symbols("p q R")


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


def holds(text: str, d: int, k: int, high: Fraction = Fraction(1)) -> Finding:
    """An inequality in the language of `prove`, for 0 <= p <= high."""
    proof = prove(text, d, k, p=(0, high))
    return Finding(proof.verdict, f"`{text}` {proof.evidence}")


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
