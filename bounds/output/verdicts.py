"""The ledger as tables."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum

from bounds.claims.catalogue import ALL_NOTES, CLAIMS, related
from bounds.claims.entries import NUMBERING, ORIGINS
from bounds.claims.ledger import Verdict
from bounds.output.table import Row, Table, View, listing
from bounds.results.status import Status

MEANING = (
    "proved: by exact algebra or interval arithmetic, over the whole scope, given what the claim "
    "takes on trust. checked: on finitely many instances. refuted: with a certified "
    "counterexample. undecided: no answer."
)
KINDS = {
    "misprint": "Further notes on the text, not decided by computation",
    "trusted": "Taken on trust",
    "definition": "Definitions",
    "restatement": "Restatements",
}
_MARGIN = " " * 11


class Detail(IntEnum):
    """How much the readable formats show of each claim. JSON and CSV always hold everything."""

    LINE = 0
    STATEMENT = 1
    EVIDENCE = 2


def summary(verdicts: Sequence[Verdict]) -> str:
    counts = Counter(entry.verdict for entry in verdicts)
    tally = ", ".join(f"{counts[status]} {status}" for status in Status)
    if surprises := [entry.claim for entry in verdicts if not entry.as_expected]:
        return f"{tally}. UNEXPECTED: {', '.join(surprises)}."
    errata = sum(entry.correction is not None for entry in verdicts)
    guesses = counts[Status.REFUTED] - errata
    kinds = [
        *([f"{errata} slip{'s' * (errata > 1)} in the paper"] if errata else []),
        *([f"{guesses} guess{'es' * (guesses > 1)} that the paper does not make"] * (guesses > 0)),
    ]
    return f"{tally}. All as expected." + (f" Refuted: {' and '.join(kinds)}." if kinds else "")


def _source(entry: Verdict) -> str:
    return f"({entry.place}; {ORIGINS[entry.origin]})"


def _surprise(entry: Verdict) -> str:
    return "" if entry.as_expected else f"  UNEXPECTED (should be {entry.expected})"


def _starred(entry: Verdict) -> str:
    return entry.verdict + "*" * bool(entry.trusts)


def _details(entry: Verdict, detail: Detail) -> Iterator[str]:
    yield entry.statement
    if entry.depends and detail == Detail.EVIDENCE:
        yield f"Depends on: {', '.join(entry.depends)}."
    if entry.trusts:
        yield f"Takes on trust: {', '.join(entry.trusts)}."
    if detail == Detail.EVIDENCE:
        yield from (f"Evidence ({case.verdict}): {case}." for case in entry.findings)
    elif not entry.as_expected:
        yield f"Evidence: {entry.evidence}."
    if entry.correction:
        words = (entry.amendment, f"See {entry.correction}.", entry.effect)
        yield f"Correction: {' '.join(filter(None, words))}"


def _blocks(verdicts: Sequence[Verdict], detail: Detail) -> Iterator[str]:
    for entry in verdicts:
        yield f"{entry.verdict:<10} \t{entry.claim} {_source(entry)}{_surprise(entry)}"
        yield f"{_MARGIN}Scope: {entry.scope}."
        yield from (_MARGIN + text for text in _details(entry, detail))
        yield ""


def _lines(verdicts: Sequence[Verdict]) -> Iterator[str]:
    """One line a claim, under a heading that says whose the statement is."""
    width = max(len(entry.claim) for entry in verdicts)
    for origin, heading in ORIGINS.items():
        if group := [entry for entry in verdicts if entry.origin == origin]:
            yield heading[0].upper() + heading[1:]
            for entry in group:
                yield f"{_starred(entry):<10} {entry.claim:<{width}}  \t{entry.scope}" + _surprise(
                    entry
                )
            yield ""


def _branches(name: str, found: Mapping[str, Verdict], seen: set[str], depth: int) -> Iterator[str]:
    """A claim and, indented, what it rests on. No claim is opened twice."""
    indented, entry = "  " * depth + name, found.get(name)
    if entry is None:
        yield f"{'not run' if name in CLAIMS else 'trusted':<10} {indented}"
    elif name in seen:
        yield f"{entry.verdict:<10} {indented}  \t(see above)"
    else:
        seen.add(name)
        yield f"{entry.verdict:<10} {indented}  \t({entry.scope}){_surprise(entry)}"
        for premise in entry.depends:
            yield from _branches(premise, found, seen, depth=depth + 1)


def _tree(verdicts: Sequence[Verdict]) -> Iterator[str]:
    found = {entry.claim: entry for entry in verdicts}
    premises = {name for entry in verdicts for name in entry.depends}
    seen: set[str] = set()
    for name in found:
        if name not in premises:
            yield from _branches(name, found, seen, depth=0)
    yield ""
    if trusted := [note for note in ALL_NOTES if note.name in premises]:
        yield KINDS["trusted"]
        yield from (f"  {note.name}: {note.statement}" for note in trusted)
        yield ""


def _hints(verdicts: Sequence[Verdict], detail: Detail) -> Iterator[str]:
    shown = {entry.claim for entry in verdicts}
    if detail == Detail.LINE:
        yield (
            "* takes something on trust, which `verify CLAIM` names. That also shows the statement "
            "and its evidence, and with --tree all that it rests on. `verify --list` adds the "
            "definitions and further notes on the text."
        )
        if absent := len(CLAIMS) - len(shown):
            yield f"{absent} claims say nothing about these d and k, and are left out."
    elif detail == Detail.STATEMENT:
        yield "--evidence shows the evidence, and --tree all that a claim rests on."
    elif others := [o for entry in verdicts for o in related(entry.claim) if o not in shown]:
        yield f"See also: {', '.join(dict.fromkeys(others))}."


def _row(entry: Verdict) -> Row:
    return vars(entry) | {"cases": [case._asdict() for case in entry.cases]}


def ledger_table(
    verdicts: Sequence[Verdict], *, detail: Detail = Detail.LINE, tree: bool = False
) -> Table:
    """With `tree`, the verdicts must include those of all premises; the text then nests them."""
    body = [
        [e.claim, e.verdict, e.scope, " ".join([_source(e), *_details(e, detail)])]
        for e in verdicts
    ]
    view = View("The ledger", ["claim", "verdict", "scope", "statement"], body, typeset=True)
    if tree:
        lines = [
            *_tree(verdicts),
            *(_blocks(verdicts, detail) if detail == Detail.EVIDENCE else []),
        ]
    else:
        listed = _lines(verdicts) if detail == Detail.LINE else _blocks(verdicts, detail)
        lines = [*listed, *_hints(verdicts, detail)]
    return Table(
        rows=list(map(_row, verdicts)),
        views=[view],
        notes=[MEANING, NUMBERING, summary(verdicts)],
        prose="\n".join(lines).rstrip(),
        failed=not all(entry.as_expected for entry in verdicts),
    )


def contents_table() -> Table:
    """Every entry, with or without a check. Nothing is computed."""
    entries = [
        *((c.name, c.place, c.origin, c.statement) for c in CLAIMS.values()),
        *((note.name, note.place, note.kind, note.statement) for note in ALL_NOTES),
    ]
    fields = ("claim", "place", "kind", "statement")
    rows = [dict(zip(fields, entry, strict=True)) for entry in entries]
    headings = {origin: f"Claims: {text}" for origin, text in ORIGINS.items()} | KINDS
    blocks = []
    for kind, heading in headings.items():
        if lines := [
            f"  {name} ({place})\n{_MARGIN}{statement}"
            for name, place, its_kind, statement in entries
            if its_kind == kind
        ]:
            blocks.append("\n".join([heading, *lines]))
    view = listing("The entries of the ledger", rows, {key: key for key in fields})
    return Table(rows, [view._replace(typeset=True)], [NUMBERING], prose="\n\n".join(blocks))
