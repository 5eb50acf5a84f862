"""What the ledger holds: claims, which have a check, and notes, which have none."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from bounds.formulas.cuts import branching

VERDICTS = ("proved", "checked", "undecided", "refuted")
"""From best to worst. Several findings together get the worst of their verdicts."""

D_RANGE, K_RANGE = range(3, 7), range(2, 6)
"""The pairs that the ledger covers unless told otherwise."""

ORIGINS = {
    "paper": "stated in the paper",
    "corrected": "the paper's statement, as corrected in this project",
    "project": "derived in this project, not refereed",
}
NUMBERING = (
    "Statements are numbered as in the arXiv source of Li and Scheder, “Impatient PPSZ — a Faster "
    "Algorithm for CSP”. We have not seen the proceedings text, which may differ."
)

Applies = Callable[[int, int], bool]


class Finding(NamedTuple):
    verdict: str
    evidence: str


@dataclass(frozen=True)
class Claim:
    """A statement in our words. Its check takes (d, k) if `applies` is given, else nothing.

    A misprint has a `correction`, the name of the claim that replaces it, and is expected to be
    refuted. Its `effect` says what that means for Theorem 1.
    """

    name: str
    place: str
    statement: str
    scope: str
    check: Callable[..., Finding]
    applies: Applies | None
    origin: str
    depends: tuple[str, ...]
    expected: str
    correction: str | None
    effect: str | None

    @property
    def number(self) -> int:
        """Its position in the paper."""
        return int(match[0]) if (match := re.search(r"\d+", self.place)) else 0


def claim(
    name: str,
    place: str,
    statement: str,
    scope: str,
    applies: Applies | None = None,
    *,
    origin: str = "paper",
    depends: tuple[str, ...] = (),
    expected: str = "proved",
    correction: str | None = None,
    effect: str | None = None,
) -> Callable[[Callable[..., Finding]], Claim]:
    """Turn a check into a record. The ledger finds it among its module's names."""
    verdict = "refuted" if correction else expected
    return lambda check: Claim(
        name, place, statement, scope, check, applies, origin, depends, verdict, correction, effect
    )


class Note(NamedTuple):
    """`kind` is definition, restatement, trusted or misprint."""

    name: str
    place: str
    kind: str
    statement: str


def branches(d: int, k: int) -> bool:
    """All pairs but (2, 2), where L = 1 and R is constant."""
    return branching(d, k) >= 2


def three_colours(d: int, k: int) -> bool:
    return d >= 3
