"""What the ledger holds: claims, which have a check, and notes, which have none."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from bounds.formulas.cuts import branching
from bounds.results.status import Status

D_RANGE, K_RANGE = range(3, 7), range(2, 6)
"""The pairs that the ledger covers unless told otherwise."""

ORIGINS = {
    "paper": "stated in the paper",
    "corrected": "the paper's statement, as corrected in this project",
    "project": "derived in this project, not refereed",
    "guess": "a natural guess, which the paper does not make",
}
NUMBERING = (
    "Statements are numbered as in the arXiv source of Li and Scheder, “Impatient PPSZ — a Faster "
    "Algorithm for CSP”. We have not seen the proceedings text, which may differ."
)

Applies = Callable[[int, int], bool]


class Finding(NamedTuple):
    verdict: Status
    evidence: str


@dataclass(frozen=True)
class Claim:
    """A statement in our words, with its check.

    The check takes (d, k) if `applies` is given. It takes nothing if there is no `applies`, or if
    the claim is `uniform`: one proof then covers every pair to which it applies. `depends` names
    the claims and trusted notes from which, with the check, the statement follows.

    A misprint is expected to be refuted. Its `correction` names the claim that replaces it, its
    `amendment` says in words what is right, and its `effect` what that means for Theorem 1.
    """

    name: str
    place: str
    statement: str
    scope: str
    check: Callable[..., Finding]
    applies: Applies | None
    origin: str
    depends: tuple[str, ...]
    expected: Status
    correction: str | None
    effect: str | None
    amendment: str | None = None
    uniform: bool = False


def claim(
    name: str,
    place: str,
    statement: str,
    scope: str,
    applies: Applies | None = None,
    *,
    origin: str = "paper",
    depends: tuple[str, ...] = (),
    expected: Status | str = Status.PROVED,
    correction: str | None = None,
    effect: str | None = None,
    amendment: str | None = None,
    uniform: bool = False,
) -> Callable[[Callable[..., Finding]], Claim]:
    """Turn a check into a `Claim`. The ledger finds it among its module's names."""
    if origin not in ORIGINS or (uniform and applies not in FAMILIES_OF_PAIRS):
        raise ValueError(f"{name} has an unknown origin or family of pairs")
    return lambda check: Claim(
        name=name,
        place=place,
        statement=statement,
        scope=scope,
        check=check,
        applies=applies,
        origin=origin,
        depends=depends,
        expected=Status.REFUTED if correction else Status(expected),
        correction=correction,
        effect=effect,
        amendment=amendment,
        uniform=uniform,
    )


class Note(NamedTuple):
    """`kind` is definition, restatement, trusted or misprint."""

    name: str
    place: str
    kind: str
    statement: str
    restates: str | None = None


def branches(d: int, k: int) -> bool:
    """All pairs but (2, 2), where L = 1 and R is constant."""
    return branching(d, k) >= 2


def three_colours(d: int, k: int) -> bool:
    return d >= 3


FAMILIES_OF_PAIRS: dict[Applies | None, str] = {
    None: "",
    branches: "all d, k with L ≥ 2",
    three_colours: "all d ≥ 3, k ≥ 2",
}
"""What a uniform claim can cover. Each family contains the later ones."""
