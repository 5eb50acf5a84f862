"""What the ledger holds: claims, which have a check, and notes.

Their texts, and the evidence that a check returns, mark each formula as `prose` reads it: $R^L$.
No user's text gets here.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, NamedTuple

from bounds.formulas.cuts import branching
from bounds.ledger.findings import Finding
from bounds.values.prose import prose
from bounds.values.record import Status

ORIGINS = {
    "paper": "stated in the paper",
    "corrected": "the paper's statement, as corrected in this project",
    "project": "derived in this project, not refereed",
    "guess": "a natural guess, which the paper does not make",
}
ERRATUM_KINDS = {
    "missing assumption": "missing",
    "false lemma": "false",
    "gap in a proof": "gap",
    "misprint": "misprint",
    "implicit range": "range",
    "unclear wording": "wording",
}
"""Each kind of erratum, with its label in a margin."""
NUMBERING = (
    "Statements are numbered as in the arXiv source of Li and Scheder, “Impatient PPSZ — a Faster "
    "Algorithm for CSP” (arXiv:2109.02795). We have not seen the proceedings text."
)
_TEXTS = ("statement", "scope", "title", "caveat", "amendment", "effect", "paper_says")

Applies = Callable[[int, int], bool]
"""Whether a claim speaks about the pair (d, k)."""


@dataclass(frozen=True)
class Claim:
    """A statement in our words. As a decorator it takes its check, and the ledger then finds it.

    place: where the paper says it. scope: the values or instances that the check covers.
    applies: the pairs that the claim is about. The check then takes d and k; otherwise nothing.
    title: the statement in a few words. origin: whose statement it is, one of ORIGINS. By default
        it is this project's if the place starts with "beyond", and otherwise the paper's.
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
    title: str = ""
    origin: str = ""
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
        origin = self.origin or ("project" if self.place.startswith("beyond") else "paper")
        if origin not in ORIGINS or erratum not in (None, *ERRATUM_KINDS):
            raise ValueError(f"{self.name} has an unknown origin or kind of erratum")
        if self.uniform and self.applies not in FAMILIES_OF_PAIRS:
            raise ValueError(f"{self.name} has an unknown family of pairs")
        expected = Status.REFUTED if erratum or self.origin == "guess" else self.expected
        written = vars(self) | {"title": self.title or self.statement.removesuffix(".")}
        texts: dict[str, Any] = {name: prose(written[name]) for name in _TEXTS if written[name]}
        return replace(
            self, check=check, origin=origin, expected=expected, erratum=erratum, **texts
        )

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
