"""`verify`: run the checks of the ledger's claims, and gather one verdict for each."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import product
from typing import NamedTuple

from bounds.analysis.parameters import small_pair
from bounds.analysis.record import Record
from bounds.claims.evidence import worst
from bounds.claims.record import D_RANGE, K_RANGE, ORIGINS, Claim, Finding
from bounds.claims.statements import cuts, impatience, remainders, runs, savings, trees, weights
from bounds.claims.statements.notes import NOTES
from bounds.numerics.exact import Number, job_count, listed, quoted
from bounds.numerics.precision import PrecisionError
from bounds.numerics.ratio import TooLargeError
from bounds.runtime.errors import InputError
from bounds.runtime.parallel import run_all

_FOUND = [
    entry
    for module in (runs, trees, cuts, impatience, weights, remainders, savings)
    for entry in vars(module).values()
    if isinstance(entry, Claim)
]
CLAIMS = {entry.name: entry for entry in sorted(_FOUND, key=lambda entry: entry.number)}

Pair = tuple[int, int]


class Case(NamedTuple):
    """The finding for one pair. d and k are None for a claim that takes no pair."""

    d: int | None
    k: int | None
    verdict: str
    evidence: str

    def __str__(self) -> str:
        return self.evidence if self.d is None else f"d={self.d}, k={self.k}: {self.evidence}"


@dataclass(frozen=True, repr=False)
class Verdict(Record):
    """One line of the ledger. `evidence` shows one case that has the verdict; `cases` has all."""

    claim: str
    verdict: str
    expected: str
    place: str
    statement: str
    origin: str
    scope: str
    evidence: str
    depends: tuple[str, ...]
    correction: str | None
    effect: str | None
    cases: tuple[Case, ...]

    _hidden = ("cases",)

    @property
    def as_expected(self) -> bool:
        return all(case.verdict == self.expected for case in self.cases)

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


def _named(name: str) -> Claim:
    if name in CLAIMS:
        return CLAIMS[name]
    for note in NOTES:
        if note.name == name:
            raise InputError(f"{name} has no check ({note.kind}): {note.statement}")
    near = get_close_matches(str(name)[:100], CLAIMS, 1)
    hint = f"did you mean {near[0]}?" if near else "`verify --list` names them all"
    raise InputError(f"there is no claim {quoted(name)}; {hint}")


def _check(name: str, pair: Pair | None) -> Case:
    try:
        finding = CLAIMS[name].check(*pair or ())
    except (PrecisionError, TooLargeError) as error:
        finding = Finding("undecided", f"the budget ran out: {error}")
    d, k = pair or (None, None)
    return Case(d, k, *finding)


def _gather(claim: Claim, cases: Sequence[Case]) -> Verdict:
    verdict = worst(case.verdict for case in cases)
    pairs = [(c.d, c.k) for c in cases if c.d and c.k and c.verdict == verdict]
    return Verdict(
        claim.name,
        verdict,
        claim.expected,
        claim.place,
        claim.statement,
        claim.origin,
        claim.scope + (f"; {_describe(pairs)}" if pairs else ""),
        str(next(case for case in cases if case.verdict == verdict)),
        claim.depends,
        claim.correction,
        claim.effect,
        tuple(cases),
    )


def verify(
    *names: str,
    d: Number | Iterable[Number] = D_RANGE,
    k: Number | Iterable[Number] = K_RANGE,
    jobs: Number = 1,
) -> list[Verdict]:
    """Verdicts on the named claims, or on all that apply to some of these d and k."""
    pairs = list(
        dict.fromkeys(small_pair(*pair) for pair in product(listed(d, "d"), listed(k, "k")))
    )
    if not all(isinstance(name, str) for name in names):
        raise TypeError("give each claim's name as a string of its own")
    tasks: list[tuple[str, Pair | None]] = []
    for claim in map(_named, dict.fromkeys(names or CLAIMS)):
        fitting = [pair for pair in pairs if claim.applies(*pair)] if claim.applies else [None]
        if names and not fitting:
            raise InputError(f"{claim.name} says nothing about {_describe(pairs)}")
        tasks += [(claim.name, pair) for pair in fitting]
    cases: dict[str, list[Case]] = {}
    for (name, _), case in zip(tasks, run_all(_check, tasks, job_count(jobs)), strict=True):
        cases.setdefault(name, []).append(case)
    return [_gather(CLAIMS[name], found) for name, found in cases.items()]
