"""The verdicts of the ledger, and the list of its entries, as tables."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from enum import IntEnum

from bounds.ledger.catalogue import ALL_NOTES, CLAIMS, related
from bounds.ledger.entries import ERRATUM_KINDS, NUMBERING, ORIGINS
from bounds.ledger.verification import Verdict
from bounds.output.table import Row, Table, View, listing
from bounds.values.prose import joined, prose
from bounds.values.record import Status

MEANING = (
    "“Proved” means by exact algebra or interval arithmetic, given what the claim takes on trust. "
    "“Checked” means on small instances, which is no proof. “Refuted” means by a counterexample."
)
_KINDS = {
    "misprint": "Errata that come from reading, which no computation decides",
    "trusted": "Taken on trust",
    "definition": "Definitions",
    "restatement": "Restatements",
}
_SECTIONS = {
    "The paper's statements": ("paper", "corrected"),
    "This project's statements, which are not refereed": ("project", "guess"),
}
_TITLE = "Verdicts on the statements of arXiv:2109.02795"
ONE_SOLUTION = (
    "Theorem 1 is proved only for formulas with exactly one solution. The abstract says so, but "
    "the theorem's statement leaves that assumption out. With it, nothing else that we found "
    "affects the theorem."
)
_ONLY_CHECKED = "“Checked” means on small test formulas only, which is no proof."
_MARGIN = " " * 11


class Detail(IntEnum):
    """How much the readable formats show of each claim. JSON and CSV always hold everything."""

    LINE = 0
    STATEMENT = 1
    EVIDENCE = 2


def _counted(number: int, one: str, several: str) -> str:
    """Such as "1 gap" or "2 gaps". None of a kind gives the empty text."""
    return f"{number} {one if number == 1 else several}" if number else ""


def _in_words(*parts: str) -> str:
    """Such as "a, b and c", without the empty parts."""
    used = [part for part in parts if part]
    return f"{', '.join(used[:-1])} and {used[-1]}" if len(used) > 1 else "".join(used)


def _tally(verdicts: Sequence[Verdict]) -> str:
    counts = Counter(entry.verdict for entry in verdicts)
    if len(counts) != 1:
        parts = (f"{counts[status]} {status}" for status in Status if counts[status])
        return f"{len(verdicts)} claims: {_in_words(*parts)}"
    (status,) = counts
    few = {1: "The claim is", 2: "Both claims are"}
    subject = few.get(len(verdicts), f"All {len(verdicts)} claims are")
    conditional = status == Status.PROVED and any(entry.trusts for entry in verdicts)
    return f"{subject} {status}" + (", given what is taken on trust" if conditional else "")


def summary(verdicts: Sequence[Verdict]) -> str:
    """How many claims have each verdict, and what the refuted ones are."""
    if surprises := [entry.claim for entry in verdicts if not entry.as_expected]:
        return f"{_tally(verdicts)}. UNEXPECTED: {', '.join(surprises)}."
    kinds = Counter(entry.erratum for entry in verdicts if entry.verdict == Status.REFUTED)
    refuted = _in_words(
        *(_counted(kinds[kind], kind, plural) for kind, plural in ERRATUM_KINDS.items()),
        _counted(kinds[None], "guess that is not the paper's", "guesses that are not the paper's"),
    )
    return f"{_tally(verdicts)} ({refuted})." if refuted else f"{_tally(verdicts)}."


def _surprise(entry: Verdict) -> str:
    return "" if entry.as_expected else f"  UNEXPECTED (should be {entry.expected})"


def _starred(entry: Verdict) -> str:
    """The verdict, with a star if it is a proof that takes something on trust."""
    conditional = entry.verdict == Status.PROVED and entry.trusts
    return f"{entry.verdict}*" if conditional else entry.verdict


def _headline(entry: Verdict) -> str:
    return f"{entry.heading}: {entry.title}  ({entry.claim}){_surprise(entry)}"


def _details(entry: Verdict, detail: Detail) -> Iterator[str]:
    """The sentences about one claim, besides its verdict and scope."""
    yield entry.statement
    if entry.erratum:
        yield f"Kind of erratum: {entry.erratum}."
    if entry.origin in ("project", "guess"):
        yield entry.note
    if entry.depends and detail == Detail.EVIDENCE:
        yield f"Depends on: {', '.join(entry.depends)}."
    if entry.trusts:
        yield f"Takes on trust: {', '.join(entry.trusts)}."
    if detail == Detail.EVIDENCE:
        yield from (prose("Evidence ({}): {}.", case.verdict, case) for case in entry.findings)
    elif not entry.as_expected:
        yield prose("Evidence: {}.", entry.evidence)
    if entry.correction:
        yield prose("Correction: {} {} See {}.", entry.amendment, entry.effect, entry.correction)


def _blocks(verdicts: Sequence[Verdict], detail: Detail) -> Iterator[str]:
    """A paragraph for each claim. Each step of its evidence starts a line."""
    for entry in verdicts:
        yield f"{_starred(entry):<10} \t{_headline(entry)}"
        statement, *rest = _details(entry, detail)
        for text in (statement, f"Scope: {entry.scope}.", *rest):
            yield _MARGIN + text.replace(" • ", f"\n{_MARGIN}  • ")
        yield ""


def _lines(verdicts: Sequence[Verdict]) -> Iterator[str]:
    """A line for each claim, under a heading that says whose the statement is."""
    width = max(len(entry.verdict) for entry in verdicts) + 1
    for heading, origins in _SECTIONS.items():
        if not (group := [entry for entry in verdicts if entry.origin in origins]):
            continue
        yield heading
        for entry in group:
            qualifier = entry.reach or entry.erratum or ""
            yield f"{_starred(entry):<{width}} {qualifier:<16}  \t{_headline(entry)}"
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
        reach = f" ({entry.reach})" if entry.reach else ""
        headline = f"{entry.heading}: {entry.title}{reach}{_surprise(entry)}"
        yield f"{entry.verdict:<10} {indented}  \t{headline}"
        for premise in entry.depends:
            yield from _branches(premise, found, seen, depth=depth + 1)


def _tree(verdicts: Sequence[Verdict]) -> Iterator[str]:
    """The claims with their premises, and then the trusted notes among those in full."""
    found = {entry.claim: entry for entry in verdicts}
    premises = {name for entry in verdicts for name in entry.depends}
    seen: set[str] = set()
    for name in found:
        if name not in premises:
            yield from _branches(name, found, seen, depth=0)
    yield ""
    if trusted := [note for note in ALL_NOTES if note.name in premises]:
        yield _KINDS["trusted"]
        yield from (f"  {note.name}: {note.statement}" for note in trusted)
        yield ""


def _hints(verdicts: Sequence[Verdict], detail: Detail) -> Iterator[str]:
    """Where to go from here."""
    shown = {entry.claim for entry in verdicts}
    if detail == Detail.LINE:
        yield "* takes something on trust. `verify NAME` says what, and shows the evidence."
        yield "`verify errata` gives the corrections, and further errata that come from reading."
        if absent := len(CLAIMS) - len(shown):
            yield f"Left out, as not about these d and k: {_counted(absent, 'claim', 'claims')}."
    elif detail == Detail.STATEMENT:
        yield "`--evidence` shows the evidence, and `--tree` all that a claim rests on."
    else:
        others = [name for entry in verdicts for name in related(entry.claim) if name not in shown]
        if others:
            yield f"See also: {', '.join(dict.fromkeys(others))}."


def row(entry: Verdict) -> Row:
    """A verdict's fields, for JSON and CSV."""
    cases = [case._asdict() for case in entry.cases]
    return asdict(entry) | {"cases": cases, "erratum": entry.erratum}


def _view(verdicts: Sequence[Verdict], detail: Detail) -> View:
    body = [
        [e.claim, e.verdict, e.scope, joined(" ", [f"{e.heading}.", *_details(e, detail)])]
        for e in verdicts
    ]
    return View(_TITLE, ["claim", "verdict", "scope", "statement"], body)


def ledger_table(
    verdicts: Sequence[Verdict], *, detail: Detail = Detail.LINE, tree: bool = False
) -> Table:
    """Only the whole ledger, if it has no surprise, gets a word on the paper's theorem.

    With `tree`, the verdicts must include those of all premises; the text then nests them.
    """
    if tree:
        lines = list(_tree(verdicts))
        if detail == Detail.EVIDENCE:
            lines += _blocks(verdicts, detail)
    else:
        lines = list(_lines(verdicts) if detail == Detail.LINE else _blocks(verdicts, detail))
        lines += _hints(verdicts, detail)
    failed = not all(entry.as_expected for entry in verdicts)
    opening = f"{ONE_SOLUTION} " if len(verdicts) == len(CLAIMS) and not failed else ""
    return Table(
        rows=list(map(row, verdicts)),
        views=[_view(verdicts, detail)],
        answer=opening + summary(verdicts),
        notes=[_ONLY_CHECKED] if any(e.verdict == Status.CHECKED for e in verdicts) else [],
        prose="\n".join(lines).rstrip(),
        failed=failed,
    )


def contents_table() -> Table:
    """Every entry, with or without a check. Nothing is computed."""
    entries = [
        *((c.name, c.place, c.origin, c.statement, c.erratum) for c in CLAIMS.values()),
        *((note.name, note.place, note.kind, note.statement, note.erratum) for note in ALL_NOTES),
    ]
    fields = ("claim", "place", "kind", "statement", "erratum")
    rows = [dict(zip(fields, entry, strict=True)) for entry in entries]
    headings = {origin: f"Claims: {text}" for origin, text in ORIGINS.items()} | _KINDS
    blocks = []
    for kind, heading in headings.items():
        if chosen := [entry for entry in rows if entry["kind"] == kind]:
            lines = (f"  {x['claim']} ({x['place']})\n{_MARGIN}{x['statement']}" for x in chosen)
            blocks.append("\n".join([heading, *lines]))
    view = listing("The entries of the ledger", rows, {key: key for key in fields[:-1]})
    return Table(rows, [view], [NUMBERING], prose="\n\n".join(blocks))
