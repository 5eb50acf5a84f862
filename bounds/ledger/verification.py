"""`verify`: runs the checks of claims and of their premises, and lets a failure spread upwards."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import NamedTuple

from bounds.ledger.catalogue import CLAIMS, heading_asked, select
from bounds.ledger.entries import FAMILIES_OF_PAIRS, ORIGINS, Claim
from bounds.ledger.findings import STEPS, Finding, worst
from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.parallel import run_all
from bounds.numerics.signs.ratio import TooLargeError
from bounds.values.exact import Number, job_count, listed
from bounds.values.parameters import D_RANGE, K_RANGE, small_pair
from bounds.values.prose import prose
from bounds.values.record import Record, Status

_AS_CLAIMED = ("place", "statement", "title", "origin", "correction", "amendment", "effect")
_NEED_AN_ARGUMENT = ("false lemma", "gap in a proof")
_ALL_PAIRS = {
    "all d ≥ 3, all k": "for all $d ≥ 3$ and $k ≥ 2$",
    "all but (2,2)": "for all $d$ and $k$ except $d = k = 2$",
    "all d and k": "for all $d$ and $k$",
}

Pair = tuple[int, int]
Goal = tuple[str, Pair | None]
"""A claim's name and the pair at which it is wanted. The pair is None if the claim takes none."""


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
    scope: the values for which the verdict holds. uniform: whether one proof covers every d and k.
    evidence: one case that has the verdict. cases: all of them, one for each pair.
    depends: the claim's premises. trusts: all that it finally rests on and is not proved here.

    An erratum also has an `amendment` that says what is right, the name of the claim that is its
    `correction`, and its `effect` on the rest of the paper. `erratum` is its kind. Its `severity`
    is "gap" if the correction needs an argument, and otherwise "misprint".
    """

    __module__ = "bounds"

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

        def without_steps(case: Case) -> Case:
            length = len(case.evidence.removesuffix(link + steps))
            return case._replace(evidence=case.evidence[:length])  # a slice keeps the marks

        return first, *map(without_steps, others)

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
    def pairs(self) -> str:
        """The pairs for which the verdict holds, as the end of a sentence."""
        if self.uniform:
            return prose(_ALL_PAIRS[self.reach])
        tried = [(case.d, case.k) for case in self.cases if case.d is not None]
        if len(tried) == 1:
            return prose(f"for $d = {tried[0][0]}$ and $k = {tried[0][1]}$")
        return prose(f"for the {len(tried)} pairs $(d, k)$ tried") if tried else ""

    @property
    def note(self) -> str:
        return f"Origin: {ORIGINS[self.origin]}."


def goals_of(claim: Claim, pairs: Sequence[Pair]) -> list[Goal]:
    """The claim at each of these pairs to which it applies."""
    if claim.applies is None:
        return [(claim.name, None)]
    return [(claim.name, pair) for pair in pairs if claim.applies(*pair)]


def run_check(name: str, pair: Pair | None) -> Finding:
    """The finding of the claim's own check, whatever its premises say."""
    claim = CLAIMS[name]
    arguments = (claim.applies, _all_premises(claim)) if claim.uniform else pair or ()
    try:
        verdict, evidence = claim.check(*arguments)
    except (PrecisionError, TooLargeError) as error:
        return Finding(Status.UNDECIDED, f"the check gave up: {error}")
    return Finding(Status(verdict), prose(evidence))


def _task(goal: Goal) -> Goal:
    """The arguments of `run_check` for a goal. A proof for all pairs runs only once."""
    name, _ = goal
    return (name, None) if CLAIMS[name].uniform else goal


def _premises(claim: Claim) -> list[Claim]:
    return [CLAIMS[name] for name in claim.depends if name in CLAIMS]


def _all_premises(claim: Claim) -> list[Claim]:
    """All claims on which this one rests, each once and before its own premises."""
    found = [one for premise in _premises(claim) for one in (premise, *_all_premises(premise))]
    return list(dict.fromkeys(reversed(found)))[::-1]


def _supports_everywhere(premise: Claim, claim: Claim) -> bool:
    """Whether the premise's proof reaches every pair at which the claim may need it."""
    if premise.applies is None:
        return True
    if not covers_all_pairs(premise):
        return False
    if not claim.uniform:
        return True
    widest_first = list(FAMILIES_OF_PAIRS)
    return widest_first.index(premise.applies) <= widest_first.index(claim.applies)


def covers_all_pairs(claim: Claim) -> bool:
    """Whether neither the claim's check nor any premise is confined to the pairs asked for."""
    return claim.uniform and all(_supports_everywhere(one, claim) for one in _premises(claim))


class _Findings:
    """The findings for some goals and for all that they rest on."""

    def __init__(self, goals: Sequence[Goal], pairs: Sequence[Pair], jobs: int) -> None:
        self._pairs = pairs
        self.goals = self._with_premises(goals)
        tasks = list(dict.fromkeys(map(_task, self.goals)))
        self._own = dict(zip(tasks, run_all(run_check, tasks, jobs), strict=True))
        self._only_checked = {
            name for (name, _), own in self._own.items() if own.verdict == Status.CHECKED
        }
        self.finding = cache(self._settle)

    def _with_premises(self, goals: Sequence[Goal]) -> list[Goal]:
        """The goals, then their premises, then the premises of those, and so on."""
        found = list(dict.fromkeys(goals))
        for goal in found:  # the list grows as it is read
            for _, needs in self._needs(goal):
                found += [need for need in needs if need not in found]
        return found

    def _needs(self, goal: Goal) -> Iterator[tuple[Claim, list[Goal]]]:
        """Each premise, at the goal's pair. A goal without one needs it at all pairs asked for."""
        name, pair = goal
        for premise in _premises(CLAIMS[name]):
            if pair:
                yield premise, goals_of(premise, [pair])
            else:
                usual = list(product(D_RANGE, K_RANGE))
                yield premise, goals_of(premise, self._pairs) or goals_of(premise, usual)

    def _settle(self, goal: Goal) -> Finding:
        """The check's own finding, unless a premise is refuted, undecided or silent here."""
        name, _ = goal
        own = self._own[_task(goal)]
        should_hold = CLAIMS[name].expected != Status.REFUTED
        if should_hold and own.verdict == Status.REFUTED:
            return own  # the premises belong to the proof, and a counterexample needs none of them
        for premise, needs in self._needs(goal):
            status = worst(self.finding(need).verdict for need in needs)
            if status in (Status.UNDECIDED, Status.REFUTED):
                return Finding(Status.UNDECIDED, f"it rests on {premise.name}, which is {status}")
        return own

    def trusts(self, claim: Claim) -> Iterator[str]:
        """The names of all that the claim finally rests on and that is not proved here."""
        for name in claim.depends:
            if name not in CLAIMS:  # a trusted note
                yield name
                continue
            premise = CLAIMS[name]
            too_few_pairs = claim.applies is None and not _supports_everywhere(premise, claim)
            if name in self._only_checked or too_few_pairs:
                yield name
            yield from self.trusts(premise)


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


def _case(pair: Pair | None, finding: Finding) -> Case:
    d, k = pair or (None, None)
    return Case(d, k, *finding)


def _verdict(claim: Claim, findings: _Findings) -> Verdict:
    """The worst of the claim's findings, with the pairs that have it."""
    asked = [pair for name, pair in findings.goals if name == claim.name]
    found = {pair: findings.finding((claim.name, pair)) for pair in asked}
    cases = [_case(pair, finding) for pair, finding in found.items()]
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
        trusts=tuple(sorted(set(findings.trusts(claim)))),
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
            raise InputError(f"{heading_asked(name) or name} says nothing about {_describe(pairs)}")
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
    findings = _Findings(goals, pairs, job_count(jobs))
    wanted = dict.fromkeys(name for name, _ in (findings.goals if tree else goals))
    return [_verdict(CLAIMS[name], findings) for name in wanted]
