"""Runs the checks of some claims and of all their premises, and lets a failure spread upwards."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product

from bounds.claims.catalogue import CLAIMS
from bounds.claims.entries import D_RANGE, FAMILIES_OF_PAIRS, K_RANGE, Claim, Finding
from bounds.claims.evidence import worst
from bounds.numerics.signs.ratio import TooLargeError
from bounds.results.prose import prose
from bounds.results.status import Status
from bounds.runtime.errors import PrecisionError
from bounds.runtime.parallel import run_all

Pair = tuple[int, int]
Goal = tuple[str, Pair | None]
"""A claim's name and the pair at which it is wanted. The pair is None if the claim takes none."""


def goals_of(claim: Claim, pairs: Sequence[Pair]) -> list[Goal]:
    """The claim at each of these pairs to which it applies."""
    if claim.applies is None:
        return [(claim.name, None)]
    return [(claim.name, pair) for pair in pairs if claim.applies(*pair)]


def run_check(name: str, pair: Pair | None) -> Finding:
    """The finding of the claim's own check, whatever its premises say."""
    claim = CLAIMS[name]
    arguments = (claim.applies,) if claim.uniform else pair or ()
    try:
        verdict, evidence = claim.check(*arguments)
    except (PrecisionError, TooLargeError) as error:
        return Finding(Status.UNDECIDED, f"the check gave up: {error}")
    return Finding(Status(verdict), prose(evidence))


def _task(goal: Goal) -> Goal:
    """The arguments of `run_check` for a goal. A uniform proof runs once for all pairs."""
    name, _ = goal
    return (name, None) if CLAIMS[name].uniform else goal


def _premises(claim: Claim) -> list[Claim]:
    return [CLAIMS[name] for name in claim.depends if name in CLAIMS]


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


class Audit:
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
