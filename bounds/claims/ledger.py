"""`verify`: the verdicts on the claims of the ledger."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from bounds.claims.catalogue import CLAIMS, select
from bounds.claims.dependencies import Audit, Goal, Pair, covers_all_pairs, goals_of
from bounds.claims.entries import D_RANGE, FAMILIES_OF_PAIRS, K_RANGE, ORIGINS, Claim
from bounds.claims.evidence import STEPS, worst
from bounds.inputs.exact import Number, job_count, listed
from bounds.inputs.parameters import small_pair
from bounds.results.prose import prose
from bounds.results.record import Record
from bounds.results.status import Status
from bounds.runtime.errors import InputError

__all__ = ["CLAIMS", "Case", "Verdict", "verify"]

_AS_CLAIMED = ("place", "statement", "title", "origin", "correction", "amendment", "effect")
_NEED_AN_ARGUMENT = ("false lemma", "gap in a proof")


class Case(NamedTuple):
    """The finding for one pair. d and k are None for a claim that takes no pair."""

    d: int | None
    k: int | None
    verdict: Status
    evidence: str

    def __str__(self) -> str:
        pair = "" if self.d is None else prose(f"$d = {self.d}$, $k = {self.k}$: ")
        return pair + self.evidence


@dataclass(frozen=True, repr=False, eq=False)
class Verdict(Record):
    """The verdict on one claim: proved, checked (on small instances), refuted or undecided.

    statement, title: what is claimed, in full and in a few words. place: where the paper says it.
    scope: the values for which the verdict holds. uniform: whether it is proved for every d and k.
    evidence: one case that has the verdict. cases: all of them, one for each pair.
    depends: the claim's premises. trusts: all that it finally rests on and is not proved here.

    An erratum also has an `amendment` that says what is right, the name of the claim that is its
    `correction`, and its `effect` on the rest of the paper. `erratum` is its kind. Its `severity`
    is "gap" if the correction needs an argument, and otherwise "misprint".
    """

    claim: str
    verdict: Status
    expected: Status
    place: str
    statement: str
    origin: str
    scope: str
    evidence: str
    depends: tuple[str, ...]
    correction: str | None
    effect: str | None
    cases: tuple[Case, ...]
    uniform: bool = False
    trusts: tuple[str, ...] = ()
    amendment: str | None = None
    title: str | None = None
    severity: str | None = None

    _hidden = ("cases",)

    @property
    def as_expected(self) -> bool:
        """Whether an erratum or a guess is refuted, or any other claim holds, in every case."""
        return all(case.verdict == self.expected for case in self.cases)

    @property
    def findings(self) -> tuple[Case, ...]:
        """The cases worth showing. A proof for every d and k stands once, and so do its steps."""
        if self.uniform:
            return (Case(None, None, self.verdict, self.evidence),)
        first, *others = self.cases
        _, link, steps = first.evidence.partition(STEPS)
        ends = (len(case.evidence.removesuffix(link + steps)) for case in others)
        return first, *(
            c._replace(evidence=c.evidence[:n]) for c, n in zip(others, ends, strict=True)
        )

    @property
    def heading(self) -> str:
        """The place in short, such as "Lemma 19, proof" or "Proposition 31, corrected"."""
        number, _, part = self.place.partition(", ")
        words = [number[:1].upper() + number[1:]]
        if "proof" in part:
            words.append("proof")
        if self.origin == "corrected":
            words.append("corrected")
        return ", ".join(words)

    @property
    def erratum(self) -> str | None:
        """The kind of erratum, such as "false lemma" or "misprint". None for any other claim."""
        return CLAIMS[self.claim].erratum

    @property
    def reach(self) -> str:
        """The scope in plain words: for which pairs the claim is proved, or that it is checked."""
        if self.verdict == Status.CHECKED:
            return "small instances"
        if self.verdict != Status.PROVED:
            return ""
        if self.uniform:
            limits = {"d ≥ 3": "all d ≥ 3, all k", "L ≥ 2": "all but (2,2)"}
            return next((limits[limit] for limit in limits if limit in self.scope), "all d and k")
        pairs = sum(case.d is not None for case in self.cases)
        return {0: "", 1: "1 pair tried"}.get(pairs, f"{pairs} pairs tried")

    @property
    def note(self) -> str:
        return f"Origin: {ORIGINS[self.origin]}."


def _span(values: Sequence[int]) -> str:
    consecutive = list(values) == list(range(values[0], values[-1] + 1))
    if consecutive and len(values) > 2:
        return f"{values[0]}..{values[-1]}"
    return ",".join(map(str, values))


def _describe(pairs: Sequence[Pair]) -> str:
    """The pairs in words, such as "d = 2..4, k = 2,3 without (2,2)"."""
    ds, ks = (sorted(set(column)) for column in zip(*pairs, strict=True))
    gaps = [f"({d},{k})" for d, k in product(ds, ks) if (d, k) not in pairs]
    left_out = f" without {', '.join(gaps)}" if gaps else ""
    return prose("$d$ = {}, $k$ = {}", _span(ds), _span(ks)) + left_out


def _verdict(claim: Claim, audit: Audit) -> Verdict:
    """The worst of the claim's findings, with the pairs that have it."""
    found = {pair: audit.finding((name, pair)) for name, pair in audit.goals if name == claim.name}
    cases = [Case._make((*(pair or (None, None)), *finding)) for pair, finding in found.items()]
    verdict = worst(case.verdict for case in cases)
    first = next(case for case in cases if case.verdict == verdict)
    uniform = verdict == Status.PROVED and covers_all_pairs(claim)
    if uniform:
        covered, evidence = FAMILIES_OF_PAIRS[claim.applies], first.evidence
    else:
        pairs = [pair for pair, finding in found.items() if pair and finding.verdict == verdict]
        covered, evidence = _describe(pairs) if pairs else "", str(first)
    return Verdict(
        claim=claim.name,
        verdict=verdict,
        expected=Status(claim.expected),
        scope=prose("{}; {}", claim.scope, covered) if covered else claim.scope,
        evidence=evidence,
        depends=claim.depends,
        cases=tuple(cases),
        uniform=uniform,
        trusts=tuple(sorted(set(audit.trusts(claim)))),
        **{name: getattr(claim, name) for name in _AS_CLAIMED},
        severity=claim.erratum and ("gap" if claim.erratum in _NEED_AN_ARGUMENT else "misprint"),
    )


def _requested(names: Sequence[str], pairs: Sequence[Pair]) -> list[Goal]:
    """The goals that these names select. No names select the whole ledger."""
    if not names:
        return [goal for claim in CLAIMS.values() for goal in goals_of(claim, pairs)]
    goals = []
    for name in names:
        fitting = [goal for claim in select(name) for goal in goals_of(claim, pairs)]
        if not fitting:
            raise InputError(f"{name} says nothing about {_describe(pairs)}")
        goals += fitting
    return goals


def verify(
    *names: str,
    d: Number | Iterable[Number] = D_RANGE,
    k: Number | Iterable[Number] = K_RANGE,
    jobs: Number = 1,
    tree: bool = False,
) -> list[Verdict]:
    """Verdicts on the paper's statements: on those named, or else on all, in the paper's order.

    names: each the name of one claim; or a statement of the paper, such as "Proposition 28",
        "prop-28" or "29", for all claims about it; or "errata", for what is wrong as printed.
    d, k: the pairs for the claims that are decided pair by pair.
    jobs: the number of worker processes.
    tree: also return the claims that these rest on. They are checked in any case.

    >>> (entry,) = bounds.verify("r-chord", d=3, k=2)
    >>> entry.verdict, entry.trusts
    ('proved', ('branching-process',))
    >>> [entry.claim for entry in bounds.verify("Proposition 13", d=3, k=2)]
    ['prop-13', 'prop-13-printed']
    >>> [entry.erratum for entry in bounds.verify("errata", d=3, k=2) if entry.severity == "gap"]
    ['false lemma', 'gap in a proof']
    """
    asked = product(listed(d, "d"), listed(k, "k"))
    pairs = list(dict.fromkeys(small_pair(*pair) for pair in asked))
    if not all(isinstance(name, str) for name in names):
        raise TypeError("give each claim's name as a string of its own")
    goals = _requested(names, pairs)
    audit = Audit(goals, pairs, job_count(jobs))
    wanted = dict.fromkeys(name for name, _ in (audit.goals if tree else goals))
    return [_verdict(CLAIMS[name], audit) for name in wanted]
