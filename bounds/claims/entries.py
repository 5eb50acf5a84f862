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
SEVERITIES = ("misprint", "gap")
"""A misprint is mended by changing a few symbols. A gap in a proof needs a further argument."""
NUMBERING = (
    "Statements are numbered as in the arXiv source of Li and Scheder, “Impatient PPSZ — a Faster "
    "Algorithm for CSP” (arXiv:2109.02795). We have not seen the proceedings text."
)

Applies = Callable[[int, int], bool]
"""Whether a claim speaks about the pair (d, k)."""


class Finding(NamedTuple):
    """What a check returns."""

    verdict: Status
    evidence: str


@dataclass(frozen=True)
class Claim:
    """A statement in our words, with its check. `claim` describes the fields."""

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
    title: str | None = None
    severity: str | None = None


def claim(
    name: str,
    place: str,
    statement: str,
    scope: str,
    applies: Applies | None = None,
    *,
    title: str | None = None,
    origin: str = "paper",
    depends: tuple[str, ...] = (),
    expected: Status | str = Status.PROVED,
    uniform: bool = False,
    correction: str | None = None,
    amendment: str | None = None,
    effect: str | None = None,
    severity: str = "misprint",
) -> Callable[[Callable[..., Finding]], Claim]:
    """Decorator that turns a check into a `Claim`, which the ledger then finds in its module.

    place: where the paper says it. scope: the values or instances that the check covers.
    applies: the pairs that the claim is about. The check then takes d and k; otherwise nothing.
    title: the statement in a few words. origin: whose statement it is, one of ORIGINS.
    depends: the claims and trusted notes from which, with the check, the statement follows.
    uniform: the check is a `Derivation`, which proves the claim for all its pairs at once.

    An erratum states what the paper prints, and its check must refute that. It also has:
    correction: the claim that replaces it. amendment: what is right, in words.
    effect: what follows for Theorem 1. severity: one of SEVERITIES.
    """
    if origin not in ORIGINS or severity not in SEVERITIES:
        raise ValueError(f"{name} has an unknown origin or severity")
    if uniform and applies not in FAMILIES_OF_PAIRS:
        raise ValueError(f"{name} has an unknown family of pairs")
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
        title=title or statement.removesuffix("."),
        severity=severity if correction else None,
    )


class Note(NamedTuple):
    """An entry without a check. `kind` is definition, restatement, trusted or misprint.

    The last kind stands for every remark on the printed text; `gap` marks those on a proof.
    """

    name: str
    place: str
    kind: str
    statement: str
    restates: str | None = None
    gap: bool = False


def branches(d: int, k: int) -> bool:
    """Whether L >= 2. That leaves out only (2, 2), where R is constant."""
    return branching(d, k) >= 2


def three_colours(d: int, k: int) -> bool:
    """Whether d >= 3, as impatience needs."""
    return d >= 3


FAMILIES_OF_PAIRS: dict[Applies | None, str] = {
    None: "",
    branches: "all d, k with L ≥ 2",
    three_colours: "all d ≥ 3, k ≥ 2",
}
"""The pairs that a uniform claim can cover, in words. Each family contains the later ones."""
