"""`verify`: run the checks of some claims and of all that they rest on, and give the verdicts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from bounds.claims.catalogue import CLAIMS, select
from bounds.claims.entries import D_RANGE, FAMILIES_OF_PAIRS, K_RANGE, ORIGINS, Claim, Finding
from bounds.claims.evidence import STEPS, worst
from bounds.inputs.exact import Number, job_count, listed
from bounds.inputs.parameters import small_pair
from bounds.numerics.signs.ratio import TooLargeError
from bounds.results.record import Record
from bounds.results.status import Status
from bounds.runtime.errors import InputError, PrecisionError
from bounds.runtime.parallel import run_all

__all__ = ["CLAIMS", "Case", "Verdict", "verify"]

Pair = tuple[int, int]
Goal = tuple[str, Pair | None]
"""A claim's name, with the pair at which it is wanted, if it takes one."""


class Case(NamedTuple):
    """The finding for one pair. d and k are None for a claim that takes no pair."""

    d: int | None
    k: int | None
    verdict: Status
    evidence: str

    def __str__(self) -> str:
        return self.evidence if self.d is None else f"d={self.d}, k={self.k}: {self.evidence}"


@dataclass(frozen=True, repr=False)
class Verdict(Record):
    """One line of the ledger. `evidence` shows one case that has the verdict; `cases` has all.

    The verdict holds given `trusts`: whatever the claim finally rests on that is not proved here.
    `uniform` says that it is proved for every d and k. `amendment` corrects an erratum in words.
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

    _hidden = ("cases",)

    @property
    def as_expected(self) -> bool:
        return all(case.verdict == self.expected for case in self.cases)

    @property
    def findings(self) -> tuple[Case, ...]:
        """The cases worth showing: a uniform proof stands once for all pairs."""
        return (_case(None, Finding(self.verdict, self.evidence)),) if self.uniform else self.cases

    @property
    def note(self) -> str:
        return f"Origin: {ORIGINS[self.origin]}."


def _span(values: Sequence[int]) -> str:
    whole = len(values) > 2 and list(values) == list(range(values[0], values[-1] + 1))
    return f"{values[0]}..{values[-1]}" if whole else ",".join(map(str, values))


def _describe(pairs: Sequence[Pair]) -> str:
    ds, ks = (sorted(set(column)) for column in zip(*pairs, strict=True))
    gaps = [f"({d},{k})" for d, k in product(ds, ks) if (d, k) not in pairs]
    return f"d = {_span(ds)}, k = {_span(ks)}" + (f" without {', '.join(gaps)}" if gaps else "")


def _check(name: str, pair: Pair | None) -> Finding:
    try:
        verdict, evidence = CLAIMS[name].check(*pair or ())
    except (PrecisionError, TooLargeError) as error:
        return Finding(Status.UNDECIDED, f"the budget ran out: {error}")
    return Finding(Status(verdict), evidence)


def _case(pair: Pair | None, finding: Finding) -> Case:
    d, k = pair or (None, None)
    return Case(d=d, k=k, verdict=finding.verdict, evidence=finding.evidence)


def _goals(claim: Claim, pairs: Sequence[Pair]) -> list[Goal]:
    if claim.applies is None:
        return [(claim.name, None)]
    return [(claim.name, pair) for pair in pairs if claim.applies(*pair)]


def _task(goal: Goal) -> Goal:
    """A uniform proof is run once for all pairs."""
    return (goal[0], None) if CLAIMS[goal[0]].uniform else goal


def _premises(claim: Claim) -> list[Claim]:
    return [CLAIMS[name] for name in claim.depends if name in CLAIMS]


def _covers(premise: Claim, claim: Claim) -> bool:
    """Whether the premise speaks of all the pairs that a claim about many pairs can need."""
    if premise.applies is None:
        return True
    if not (premise.uniform and claim.uniform):
        return premise.uniform
    families = list(FAMILIES_OF_PAIRS)
    return families.index(premise.applies) <= families.index(claim.applies)


class _Audit:
    """The findings for some goals and for all that they rest on."""

    def __init__(self, goals: Sequence[Goal], pairs: Sequence[Pair], jobs: int) -> None:
        self.pairs = pairs
        self.goals = dict.fromkeys(goals)
        waiting = list(self.goals)
        for goal in waiting:  # the list grows until it holds every premise
            needed = dict.fromkeys(need for _, needs in self._needs(goal) for need in needs)
            waiting += [need for need in needed if need not in self.goals]
            self.goals |= needed
        tasks = list(dict.fromkeys(map(_task, self.goals)))
        self.own = dict(zip(tasks, run_all(_check, tasks, jobs), strict=True))
        self.checked = {
            name for (name, _), own in self.own.items() if own.verdict == Status.CHECKED
        }
        self.settled: dict[Goal, Finding] = {}

    def _needs(self, goal: Goal) -> Iterator[tuple[Claim, list[Goal]]]:
        """Each premise, at the goal's pair. A goal without one needs it at all pairs asked for."""
        name, pair = goal
        for premise in _premises(CLAIMS[name]):
            if pair:
                yield premise, _goals(premise, [pair])
            else:
                usual = list(product(D_RANGE, K_RANGE))
                yield premise, _goals(premise, self.pairs) or _goals(premise, usual)

    def finding(self, goal: Goal) -> Finding:
        """The check's own finding, unless a premise is refuted, undecided or silent here."""
        if goal not in self.settled:
            finding = self.own[_task(goal)]
            # A counterexample to a claim that should hold needs none of the premises of its proof.
            stands = finding.verdict == Status.REFUTED != CLAIMS[goal[0]].expected
            for premise, needs in self._needs(goal):
                status = worst(self.finding(need).verdict for need in needs)
                if status in (Status.UNDECIDED, Status.REFUTED) and not stands:
                    reason = f"it rests on {premise.name}, which is {status}"
                    finding = Finding(Status.UNDECIDED, reason)
                    break
            self.settled[goal] = finding
        return self.settled[goal]

    def _trusts(self, claim: Claim) -> Iterator[str]:
        """Notes, what is only checked, and what is proved for fewer pairs than it is used for."""
        for name in claim.depends:
            premise = CLAIMS.get(name)
            if (
                premise is None
                or name in self.checked
                or (claim.applies is None and not self._everywhere(premise, claim))
            ):
                yield name
            if premise:
                yield from self._trusts(premise)

    def _everywhere(self, premise: Claim, claim: Claim) -> bool:
        return _covers(premise, claim) and (premise.applies is None or self._general(premise))

    def _general(self, claim: Claim) -> bool:
        """Whether neither its check nor any premise is confined to the pairs asked for."""
        return claim.uniform and all(self._everywhere(one, claim) for one in _premises(claim))

    def verdict(self, claim: Claim) -> Verdict:
        found = {goal[1]: self.finding(goal) for goal in self.goals if goal[0] == claim.name}
        cases = [_case(pair, finding) for pair, finding in found.items()]
        verdict = worst(case.verdict for case in cases)
        uniform = verdict == Status.PROVED and self._general(claim)
        first = next(case for case in cases if case.verdict == verdict)
        pairs = [pair for pair, finding in found.items() if pair and finding.verdict == verdict]
        reach = _describe(pairs) if pairs else None
        if uniform:  # the steps stand once, in `evidence`
            reach = FAMILIES_OF_PAIRS[claim.applies]
            cases = [case._replace(evidence=case.evidence.partition(STEPS)[0]) for case in cases]
        return Verdict(
            claim=claim.name,
            verdict=verdict,
            expected=claim.expected,
            place=claim.place,
            statement=claim.statement,
            origin=claim.origin,
            scope=f"{claim.scope}; {reach}" if reach else claim.scope,
            evidence=first.evidence if uniform else str(first),
            depends=claim.depends,
            correction=claim.correction,
            effect=claim.effect,
            cases=tuple(cases),
            uniform=uniform,
            trusts=tuple(sorted(set(self._trusts(claim)))),
            amendment=claim.amendment,
        )


def verify(
    *names: str,
    d: Number | Iterable[Number] = D_RANGE,
    k: Number | Iterable[Number] = K_RANGE,
    jobs: Number = 1,
    tree: bool = False,
) -> list[Verdict]:
    """Verdicts on some claims of the ledger, or on all that apply to some of these d and k.

    names: each the name of one claim, or a statement of the paper, such as "Proposition 28",
        "prop-28" or "29", which selects all claims about it and its restatement.
    d, k: the pairs for the claims that are decided pair by pair.
    jobs: the number of worker processes.
    tree: also return the claims that these rest on. They are checked in any case.

    >>> (entry,) = bounds.verify("r-chord", d=3, k=2)
    >>> entry.verdict, entry.trusts
    ('proved', ('branching-process',))
    >>> [entry.claim for entry in bounds.verify("Proposition 13", d=3, k=2)]
    ['prop-13', 'prop-13-printed']
    """
    pairs = list(
        dict.fromkeys(small_pair(*pair) for pair in product(listed(d, "d"), listed(k, "k")))
    )
    if not all(isinstance(name, str) for name in names):
        raise TypeError("give each claim's name as a string of its own")
    goals = [] if names else [goal for claim in CLAIMS.values() for goal in _goals(claim, pairs)]
    for name in names:
        fitting = [goal for claim in select(name) for goal in _goals(claim, pairs)]
        if not fitting:
            raise InputError(f"{name} says nothing about {_describe(pairs)}")
        goals += fitting
    audit = _Audit(goals, pairs, job_count(jobs))
    wanted = dict.fromkeys(name for name, _ in (audit.goals if tree else goals))
    return [audit.verdict(CLAIMS[name]) for name in wanted]
