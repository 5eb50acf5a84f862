"""All entries of the ledger, and how a name or a statement's number selects among them."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from graphlib import TopologicalSorter
from importlib import import_module
from pkgutil import iter_modules

from bounds.ledger import statements
from bounds.ledger.entries import Claim, Note
from bounds.numerics.errors import InputError
from bounds.values.exact import quoted
from bounds.values.prose import prose

ERRATA = "errata"
HEADINGS = ("theorem", "lemma", "proposition", "corollary", "definition", "observation")
_NUMBERED = re.compile(rf"({'|'.join(HEADINGS)})s? (\d+)(?: (to|and) (\d+))?", re.IGNORECASE)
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
    return beyond, min(named, default=0), in_proof, claim.name.endswith("-constant"), erratum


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
    notes = (
        x._replace(statement=prose(x.statement)) for x in found.values() if isinstance(x, Note)
    )
    return {claim.name: claim for claim in claims}, tuple(notes)


CLAIMS, ALL_NOTES = _collect()
_RESTATED = {
    numbers(note.place)[0]: (note.place, CLAIMS[note.restates].place)
    for note in ALL_NOTES
    if note.restates
}
"""For the number of each restatement in the appendix, its place and that of the original."""


def _original(number: int) -> int:
    return numbers(_RESTATED[number][1])[0] if number in _RESTATED else number


def _about(number: int) -> list[Claim]:
    """The claims about a statement, under its number in the main text or in the appendix."""
    wanted = _original(number)
    return [claim for claim in CLAIMS.values() if wanted in map(_original, numbers(claim.place))]


def restatements(requests: Iterable[str]) -> list[str]:
    """Such as "Lemma 24 restates Lemma 8.", for each restatement that a request names."""
    asked = {int(number) for text in requests for number in re.findall(r"\d+$", text.strip())}
    return ["{} restates {}.".format(*_RESTATED[n]) for n in _RESTATED if n in asked]


def related(name: str) -> list[str]:
    """The other claims about the same statement of the paper."""
    named = set(numbers(CLAIMS[name].place))
    if len(named) != 1:
        return []
    return [claim.name for claim in _about(named.pop()) if claim.name != name]


def is_heading(word: str) -> bool:
    """Whether the word is "Proposition" or the like, or is short for one."""
    word = word.lower().rstrip(".")
    return word == "thm" or (len(word) > 2 and any(full.startswith(word) for full in HEADINGS))


def _unchecked(note: Note) -> InputError:
    return InputError(f"{note.name} has no check ({note.erratum or note.kind}): {note.statement}")


def _statement(word: str, number: int) -> list[Claim]:
    """The claims about a numbered statement. `word` is its heading, cut short or left out."""
    places = [claim.place for claim in CLAIMS.values()] + [note.place for note in ALL_NOTES]
    titles = {f"{heading.title()} {number}" for heading in HEADINGS}
    title = next((place for place in places if place in titles), None)
    if title is None:
        raise InputError(f"the paper has no statement {number}; `verify --list` names them all")
    if not title.lower().startswith("theorem" if word == "thm" else word):
        raise InputError(f"statement {number} is {title}; did you mean `verify {number}`?")
    if claims := _about(number):
        return claims
    raise _unchecked(next(note for note in ALL_NOTES if note.place == title))


def select(request: str) -> list[Claim]:
    """One claim by its name; or all of "Proposition 28", "prop-28", "28", "deep" or "errata"."""
    text = " ".join(request.lower().split())
    if text in CLAIMS:
        return [CLAIMS[text]]
    if text == ERRATA:
        return [claim for claim in CLAIMS.values() if claim.correction]
    if note := next((note for note in ALL_NOTES if note.name == text), None):
        if note.restates:
            return _about(*set(numbers(note.place)))
        raise _unchecked(note)
    if match := _REQUEST.fullmatch(text):
        word, number = match.groups()
        if not word or is_heading(word):
            return _statement(word, int(number))
    if group := [claim for name, claim in CLAIMS.items() if name.startswith(f"{text}-")]:
        return group
    near = get_close_matches(text[:100], [*CLAIMS, ERRATA], 1)
    hint = f"did you mean {near[0]}?" if near else "`verify --list` names them all"
    raise InputError(f"there is no claim {quoted(request)}; {hint}")
