"""The ledger as tables."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence

from bounds.claims.evidence import STEPS
from bounds.claims.ledger import CLAIMS, Verdict
from bounds.claims.record import NUMBERING, ORIGINS, VERDICTS
from bounds.claims.statements.notes import NOTES
from bounds.output.formats import WIDTH
from bounds.output.table import Table, View, listing

MEANING = (
    "proved: by exact algebra or interval arithmetic, over the whole scope. checked: on finitely "
    "many instances. refuted: with a certified counterexample. undecided: no answer."
)
KINDS = {
    "misprint": "Further notes on the text, not decided by computation",
    "trusted": "Taken on trust",
    "definition": "Definitions",
    "restatement": "Restatements",
}


def summary(verdicts: Sequence[Verdict]) -> str:
    counts = Counter(entry.verdict for entry in verdicts)
    tally = ", ".join(f"{counts[word]} {word}" for word in VERDICTS)
    if surprises := [entry.claim for entry in verdicts if not entry.as_expected]:
        return f"{tally}. UNEXPECTED: {', '.join(surprises)}."
    errata = "; each refutation is of a known misprint" if counts["refuted"] else ""
    return f"{tally}. All as expected{errata}."


def _wrapped(text: str) -> str:
    margin = " " * 11
    return textwrap.fill(
        text,
        WIDTH,
        initial_indent=margin,
        subsequent_indent=margin + "  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def _source(entry: Verdict) -> str:
    return f"({entry.place}; {ORIGINS[entry.origin]})"


def _details(entry: Verdict, *, full: bool) -> Iterator[str]:
    yield entry.statement
    yield f"Scope: {entry.scope}."
    if full and entry.depends:
        yield f"Depends on: {', '.join(entry.depends)}."
    if full:
        yield from (f"Evidence ({case.verdict}): {case}." for case in entry.cases)
    else:
        yield f"Evidence: {entry.evidence.partition(STEPS)[0]}."
    if entry.correction:
        yield f"Corrected in {entry.correction}. {entry.effect}"


def _block(entry: Verdict, *, full: bool) -> Iterator[str]:
    surprise = "" if entry.as_expected else f"  UNEXPECTED (should be {entry.expected})"
    yield f"{entry.verdict:<10} {entry.claim} {_source(entry)}{surprise}"
    yield from map(_wrapped, _details(entry, full=full))


def ledger_table(verdicts: Sequence[Verdict], *, full: bool = False) -> Table:
    """With `full`, the text shows every pair's evidence and its steps. JSON and CSV always do."""
    rows = [vars(entry) | {"cases": [case._asdict() for case in entry.cases]} for entry in verdicts]
    body = [
        [e.claim, e.verdict, f"{_source(e)} {' '.join(_details(e, full=full))}"] for e in verdicts
    ]
    view = View("The ledger", ["claim", "verdict", "statement and evidence"], body, typeset=True)
    prose = "\n\n".join("\n".join(_block(entry, full=full)) for entry in verdicts)
    more = (
        "`verify CLAIM` shows the evidence for every d and k. `verify --list` adds what is taken "
        "on trust, the definitions, and further notes on the text."
    )
    if (absent := len(CLAIMS) - len(verdicts)) > 0:
        more += f" {absent} claims say nothing about these d and k, and are left out."
    notes = [MEANING, NUMBERING, *([] if full else [more]), summary(verdicts)]
    failed = not all(entry.as_expected for entry in verdicts)
    return Table(rows, [view], notes, prose, failed)


def contents_table() -> Table:
    """Every entry, with or without a check. Nothing is computed."""
    entries = [
        *((c.name, c.place, c.origin, c.statement) for c in CLAIMS.values()),
        *NOTES,
    ]
    fields = ("claim", "place", "kind", "statement")
    rows = [dict(zip(fields, entry, strict=True)) for entry in entries]
    blocks = []
    for kind, heading in {
        **{key: f"Claims: {text}" for key, text in ORIGINS.items()},
        **KINDS,
    }.items():
        lines = [
            f"  {name} ({place})\n{_wrapped(statement)}"
            for name, place, its_kind, statement in entries
            if its_kind == kind
        ]
        blocks.append("\n".join([heading, *lines]))
    view = listing("The entries of the ledger", rows, {key: key for key in fields})
    return Table(rows, [view._replace(typeset=True)], [NUMBERING], "\n\n".join(blocks))
