"""All entries of the ledger, and how a name or a statement's number selects among them."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module
from pkgutil import iter_modules

from bounds.ledger import statements
from bounds.ledger.entries import Claim, Note
from bounds.numerics.errors import InputError
from bounds.values.exact import quoted
from bounds.values.prose import prose

ERRATA, INTRODUCTION = "errata", "Introduction"
HEADINGS = ("theorem", "lemma", "proposition", "corollary", "definition", "observation")
_NUMBERED = re.compile(rf"({'|'.join(HEADINGS)})s? (\d+)(?: (to|and) (\d+))?", re.IGNORECASE)
_NOTE_KINDS = {"definition": "a definition", "trusted": "taken on trust"}
_REQUEST = re.compile(r"([a-z]*)[-_.~ ]*([0-9]{1,9})")


def numbers(place: str) -> list[int]:
    """The numbered statements that a place names, as in "Propositions 28 to 31, proofs"."""
    found: list[int] = []
    for _, first, link, last in _NUMBERED.findall(place):
        ends = [int(first), int(last or first)]
        found += range(ends[0], ends[1] + 1) if link == "to" else ends
    return found


def _position(claim: Claim) -> tuple[int, ...]:
    """The paper's order: by number, and a statement before its proof.

    The introduction comes first, and what lies beyond the paper and has no number comes last.
    """
    named = numbers(claim.place)
    beyond = not named and claim.origin != "paper"
    in_proof, erratum = "," in claim.place, claim.correction is not None
    return beyond, min(named, default=0), in_proof, claim.by_product, erratum


def _entries() -> Iterator[Claim | Note]:
    """Each claim, note or tuple of notes that a module of `statements` names."""
    for module in iter_modules(statements.__path__, f"{statements.__name__}."):
        for value in vars(import_module(module.name)).values():
            group = value if type(value) is tuple else (value,)
            yield from (entry for entry in group if isinstance(entry, Claim | Note))


def _collect() -> tuple[dict[str, Claim], tuple[Note, ...]]:
    """The claims by name, in the paper's order, and the notes.

    Refuses a name used twice, a dependency on nothing, and a circle of dependencies.
    """
    found: dict[str, Claim | Note] = {}
    for entry in _entries():
        if found.setdefault(entry.name, entry) is not entry:
            raise ValueError(f"two entries of the ledger are called {entry.name}")
    claims = sorted((entry for entry in found.values() if isinstance(entry, Claim)), key=_position)
    for name in TopologicalSorter({claim.name: claim.depends for claim in claims}).static_order():
        if name not in found:
            raise ValueError(f"a claim depends on {name}, which is not in the ledger")
    notes = [entry for entry in found.values() if isinstance(entry, Note)]
    marked = tuple(note._replace(statement=prose(note.statement)) for note in notes)
    return {claim.name: claim for claim in claims}, marked


CLAIMS, ALL_NOTES = _collect()
_RESTATES = {note.place: CLAIMS[note.restates].place for note in ALL_NOTES if note.restates}


@cache
def _heading(number: int) -> str | None:
    """Such as "Lemma 8", if the paper has a statement with this number."""
    places = [claim.place for claim in CLAIMS.values()] + [note.place for note in ALL_NOTES]
    candidates = (f"{word.title()} {number}" for word in HEADINGS)
    return next((heading for heading in candidates if heading in places), None)


def _original(heading: str) -> str:
    """The statement of the main text that this one restates, or else this one."""
    return _RESTATES.get(heading, heading)


def statements_at(place: str) -> list[str]:
    """The headings of the statements that a place names. A restatement counts as its original."""
    if place == INTRODUCTION:
        return [place]
    headings = map(_heading, dict.fromkeys(numbers(place)))
    return [_original(heading) for heading in headings if heading]


def about(heading: str) -> list[Claim]:
    """The claims about a statement or its restatement."""
    return [claim for claim in CLAIMS.values() if _original(heading) in statements_at(claim.place)]


def is_heading(word: str) -> bool:
    """Whether the word is "Proposition" or the like, or is short for one."""
    word = word.lower().rstrip(".")
    return word == "thm" or (len(word) > 2 and any(full.startswith(word) for full in HEADINGS))


def heading_asked(request: str) -> str | None:
    """The statement that "Proposition 28", "prop-28" or "28" asks for. None for other requests."""
    text = _plain(request)
    if text == INTRODUCTION.lower():
        return INTRODUCTION
    if note := next((note for note in ALL_NOTES if note.name == text), None):
        return note.place if note.restates else None
    match = _REQUEST.fullmatch(text)
    if text in CLAIMS or not match or (match[1] and not is_heading(match[1])):
        return None
    word, number = match[1].replace("thm", "theorem"), int(match[2])
    heading = _heading(number)
    if heading is None:
        raise InputError(f"the paper has no statement {number}; `verify --list` names them all")
    if not heading.lower().startswith(word):
        raise InputError(f"statement {number} is {heading}; did you mean `verify {number}`?")
    return heading


def _plain(request: str) -> str:
    return " ".join(request.lower().split())


def select(request: str) -> list[Claim]:
    """One claim by its name; or all of "Proposition 28", "prop-28", "28", "deep" or "errata"."""
    text, heading = _plain(request), heading_asked(request)
    if text in CLAIMS:
        return [CLAIMS[text]]
    if text == ERRATA:
        return [claim for claim in CLAIMS.values() if claim.correction]
    if heading and (claims := about(heading)):
        return claims
    if note := next((x for x in ALL_NOTES if text == x.name or heading == x.place), None):
        kind = "an erratum that comes from reading" if note.erratum else _NOTE_KINDS[note.kind]
        raise InputError(
            f"{heading or note.name} has no check, since it is {kind}: {note.statement}"
        )
    if group := [claim for name, claim in CLAIMS.items() if name.startswith(f"{text}-")]:
        return group
    near = get_close_matches(text[:100], [*CLAIMS, ERRATA], 1)
    hint = f"did you mean {near[0]}?" if near else "`verify --list` names them all"
    raise InputError(f"there is no claim {quoted(request)}; {hint}")
