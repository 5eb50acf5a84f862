"""What `verify` prints: an answer for each statement or claim asked about, and the details."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from bounds.ledger.answers import Answer, PrintedPart, Standing, answer, answers
from bounds.ledger.catalogue import ALL_NOTES, CLAIMS, heading_asked, select, statements_at
from bounds.ledger.entries import NUMBERING, ORIGINS
from bounds.ledger.findings import capitalised
from bounds.ledger.verification import Verdict
from bounds.output.errata import THEOREM_1, Erratum, errata_of, row
from bounds.output.table import Table, View, listing
from bounds.values.prose import joined, prose
from bounds.values.record import Status

MEANING = prose(
    "“Holds” means proved by exact algebra or interval arithmetic, for all $d ≥ 3$ and $k ≥ 2$ "
    "unless the line says otherwise. “Checked” means on small instances only, which is no proof. "
    "“Corrected” means that the printed form is wrong. “On trust” means that the main step is "
    "about all formulas, and that no machine has followed it."
)
_STAR = "* The proof takes something on trust"
_KINDS = {
    "misprint": "Errata that come from reading, which no computation decides",
    "trusted": "Taken on trust",
    "definition": "Definitions",
    "restatement": "Restatements",
}
_TITLE = "The statements of arXiv:2109.02795"
_MARGIN = " " * 12
_STEP_WIDTH = 82


class Detail(IntEnum):
    """How much the readable formats show of each claim. JSON and CSV always hold everything."""

    STATEMENT = 1
    EVIDENCE = 2


class _Entry(NamedTuple):
    """A paragraph with a verdict in its margin. Each of the `details` starts a line."""

    label: str
    text: str
    details: Sequence[str] = ()


class _Reply(NamedTuple):
    """The reply to one request: the answer, then entries under their headings, then remarks."""

    opening: str
    groups: dict[str, list[_Entry]]
    closing: list[str]


def _in_words(parts: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else "".join(parts)


def _conditional(entry: Verdict) -> bool:
    return entry.verdict == Status.PROVED and bool(entry.trusts)


def _starred(entry: Verdict) -> str:
    """The verdict, with a star if it is a proof that takes something on trust."""
    return f"{entry.verdict}*" if _conditional(entry) else entry.verdict


def _surprises(verdicts: Iterable[Verdict]) -> str:
    """A sentence on the verdicts that are not as expected, if there are any."""
    found = [
        f"{entry.claim} is {entry.verdict} and should be {entry.expected} in every case"
        for entry in verdicts
        if not entry.as_expected
    ]
    return f"UNEXPECTED: {'; '.join(found)}." if found else ""


def _sentences(*texts: str | None) -> str:
    return joined(" ", filter(None, texts))


# One line for each statement


def summary(verdicts: Sequence[Verdict]) -> str:
    """How many of the paper's numbered statements have each answer."""
    numbered = [one for one in answers(verdicts) if one.heading[-1].isdigit()]
    counts = Counter(one.standing for one in numbered)
    corrected = counts.pop(Standing.CORRECTED_AND_CHECKED, 0)
    counts[Standing.CHECKED] += corrected
    checked = "only checked on small instances"
    checked += f" ({corrected} after a correction)" if corrected else ""
    verbs = {
        Standing.HOLDS: ("holds", "hold", ""),
        Standing.CORRECTED: ("holds", "hold", " with a correction"),
        Standing.CHECKED: ("was", "were", f" {checked}"),
        Standing.TRUSTED: ("is", "are", " taken on trust in the main step"),
        Standing.PARTLY_RUN: ("was", "were", " run only in part"),
        Standing.IN_DOUBT: ("is", "are", " IN DOUBT"),
    }
    parts = [
        f"{count} {one if count == 1 else several}{rest}"
        for standing, (one, several, rest) in verbs.items()
        if (count := counts[standing])
    ]
    tally = f"Of {len(numbered)} numbered statements of the paper, {_in_words(parts)}."
    return _sentences(_surprises(verdicts), tally if parts else None)


def _line(one: Answer) -> list[str]:
    """A statement's heading, its standing and its gist."""
    proved = [part.verdict for part in one.parts if part.verdict and one.pairs]
    star = "*" if any(map(_conditional, proved)) else ""
    limited = not all(entry.uniform for entry in proved)
    gist = prose("{} ({})", one.gist, proved[0].reach) if limited else one.gist
    return [one.heading, one.standing + star, gist]


def statement_table(verdicts: Sequence[Verdict]) -> Table:
    """A line for each statement of the paper. JSON and CSV have a row for each claim.

    Only the whole ledger, if it has no surprise, gets a word on the paper's theorem.
    """
    body = list(map(_line, answers(verdicts)))
    failed, absent = bool(_surprises(verdicts)), len(CLAIMS) - len(verdicts)
    notes: list[str] = [MEANING]
    if any(standing.endswith("*") for _, standing, _ in body):
        notes.append(f"{_STAR}, which the statement's own answer names.")
    notes.append(
        prose(
            "`verify 28` gives the answer for one statement, and `verify errata` the corrections."
        )
    )
    if ours := [entry.claim for entry in verdicts if CLAIMS[entry.claim].by_product]:
        notes.append(
            "This project adds claims of its own, which are not refereed. For what is shown of "
            f"each, ask for it by name: {', '.join(ours)}."
        )
    if absent:
        notes.append(f"This run left out {absent} of the {len(CLAIMS)} claims.")
    return Table(
        rows=list(map(row, verdicts)),
        views=[View(_TITLE, ["statement", "answer", "what it says"], body)] if body else [],
        answer=_sentences(summary(verdicts), None if failed or absent else THEOREM_1),
        notes=notes,
        failed=failed,
    )


# The reply about one statement or claim


def _how_far(entry: Verdict) -> str:
    """The verdict with its reach, as the start of a sentence."""
    if entry.verdict == Status.PROVED:
        return _sentences("Proved", entry.pairs)
    if entry.verdict == Status.CHECKED:
        return "Checked on small instances, which is no proof"
    return "Refuted by a counterexample" if entry.verdict == Status.REFUTED else "Undecided"


def _evidence(entry: Verdict) -> Iterator[str]:
    """Each case, with its steps."""
    for case in entry.findings:
        label = "Evidence" if case.verdict == entry.verdict else f"Evidence ({case.verdict})"
        text = case.__str__()  # str() would lose the marks
        yield prose("{}: {}{}", label, text, "" if "\n" in text else ".")


def _details(entry: Verdict, detail: Detail) -> Iterator[str]:
    """The sentences about one claim, besides its verdict and statement."""
    yield prose("Scope: {}.", entry.scope)
    if entry.origin == "project":
        yield entry.note
    if entry.correction:
        yield prose("Correction: {} {} See {}.", entry.amendment, entry.effect, entry.correction)
    if detail == Detail.EVIDENCE or not entry.as_expected:
        yield from _evidence(entry)


def _claim_entry(entry: Verdict, detail: Detail) -> _Entry:
    text = prose("{}  ({})", entry.statement, entry.claim)
    return _Entry(_starred(entry), text, list(_details(entry, detail)))


def _part_entry(part: PrintedPart, detail: Detail) -> _Entry:
    text, entry = prose("{}  ({})", part.printed, part.name), part.verdict
    if entry is None:
        return _Entry("not run" if part.name in CLAIMS else "on trust", text)
    details = list(_details(entry, detail))
    if part.corrected and entry.as_expected:
        verdict = prose("The corrected form is {}: {}", _starred(entry), entry.statement)
        return _Entry("corrected", text, [verdict, *details])
    if entry.statement != part.printed:
        details.insert(0, prose("What the check covers: {}", entry.statement))
    return _Entry(_starred(entry), text, details)


def _erratum_entry(erratum: Erratum) -> _Entry:
    details = [prose("{}: {}", caption, text) for caption, text in erratum.parts]
    return _Entry(erratum.label, erratum.place, details)


def _on_trust(verdicts: Iterable[Verdict]) -> dict[str, list[_Entry]]:
    """The explanation of the star: all that these proofs take on trust."""
    names = {name for entry in verdicts if _conditional(entry) for name in entry.trusts}
    entries = [
        _Entry("on trust", prose("{}  ({})", note.statement, note.name))
        for note in ALL_NOTES
        if note.name in names
    ]
    for status, how in ((Status.CHECKED, "on small instances"), (Status.PROVED, "for some pairs")):
        chosen = [x.name for x in CLAIMS.values() if x.name in names and x.expected == status]
        if chosen:
            entries.append(_Entry(status, f"Only {status} {how}: {', '.join(chosen)}."))
    return {f"{_STAR}:": entries}


def _statement_reply(asked: str, found: Mapping[str, Verdict], detail: Detail) -> _Reply:
    (heading,) = statements_at(asked)
    one = answer(heading, found)
    parts = [part.verdict for part in one.parts if part.verdict]
    ours = [entry.claim for entry in one.others if CLAIMS[entry.claim].by_product]
    steps = [entry for entry in one.others if entry.claim not in ours and not entry.erratum]
    errata = [x for x in errata_of(one.others) if heading in statements_at(x.place)]
    groups = {
        "What the paper prints:": [_part_entry(part, detail) for part in one.parts],
        "Steps of its proof, and remarks beside it:": [_claim_entry(x, detail) for x in steps],
        "Errata:": list(map(_erratum_entry, errata)),
    }
    closing = []
    if detail < Detail.EVIDENCE:
        closing.append(
            "`--evidence` shows the proofs and checks, and `--tree` all that they rest on."
        )
    if ours:
        closing.append(f"This project adds {_in_words(ours)}, which `verify NAME` shows.")
    restated = f"{asked} restates {heading}." if asked != heading else None
    opening = _sentences(_surprises([*parts, *one.others]), restated, one.opening)
    return _Reply(opening, groups | _on_trust([*parts, *steps]), closing)


def _claim_opening(entry: Verdict) -> str:
    how = _how_far(entry) + (", given what it takes on trust" if _conditional(entry) else "")
    first = prose("{}: {}.", how, entry.title)
    if not entry.as_expected:
        return _sentences(_surprises([entry]), first)
    return _sentences(first, CLAIMS[entry.claim].caveat or entry.effect)


def _claim_reply(entry: Verdict, detail: Detail) -> _Reply:
    groups = {f"{capitalised(entry.place)}:": [_claim_entry(entry, detail)]}
    closing = [
        f"`verify {heading}` gives the answer for the paper's statement as a whole."
        for heading in statements_at(entry.place)[:1]
        if not entry.place.startswith("beyond")
    ]
    return _Reply(_claim_opening(entry), groups | _on_trust([entry]), closing)


def _replies(
    requests: Sequence[str], found: Mapping[str, Verdict], detail: Detail
) -> Iterator[_Reply]:
    """A claim that is asked for by its own name always comes with its evidence."""
    for request in dict.fromkeys(requests):
        if heading := heading_asked(request):
            yield _statement_reply(heading, found, detail)
            continue
        names = [claim.name for claim in select(request)]
        shown = Detail.EVIDENCE if len(names) == 1 else detail
        yield from (_claim_reply(found[name], shown) for name in names if name in found)


def _detail_lines(line: str) -> Iterator[str]:
    """A numbered step hangs from its number. If it is long, its reason gets a line of its own."""
    number, _, step = line.partition(" ")
    if number != "•" and not number.strip("()").isdigit():
        yield _MARGIN + line
        return
    inequality, bracket, reason = step.partition("  [")
    if bracket and len(step) > _STEP_WIDTH:
        yield f"{_MARGIN}{number:>5} \t{inequality}"
        yield f"{_MARGIN}{'':>9}\t[{reason}"
    else:
        yield f"{_MARGIN}{number:>5} \t{step}"


def _reply_lines(reply: _Reply) -> Iterator[str]:
    """A tab marks where a wrapped line goes on."""
    yield from (f"\t{reply.opening}", "")
    for heading, entries in reply.groups.items():
        if not entries:
            continue
        yield heading
        for label, text, details in entries:
            yield f"  {label:<{len(_MARGIN) - 2}}\t{text}"
            for line in "\n".join(details).splitlines():
                yield from _detail_lines(line)
        yield ""
    if reply.closing:
        yield from (*reply.closing, "")


def _reply_view(reply: _Reply) -> View:
    body = [
        [heading.rstrip(":"), label, _sentences(text, *details)]
        for heading, entries in reply.groups.items()
        for label, text, details in entries
    ]
    return View(reply.opening, ["part", "verdict", "statement"], body)


# What the claims rest on


def _branches(name: str, found: Mapping[str, Verdict], seen: set[str], depth: int) -> Iterator[str]:
    """A claim and, indented, what it rests on. No claim is opened twice."""
    indented, entry = "  " * depth + name, found.get(name)
    if entry is None:
        yield f"{'not run' if name in CLAIMS else 'on trust':<10} {indented}"
    elif name in seen:
        yield f"{entry.verdict:<10} {indented}  \t(see above)"
    else:
        seen.add(name)
        reach = f" ({entry.reach})" if entry.reach else ""
        yield f"{entry.verdict:<10} {indented}  \t{entry.heading}: {entry.title}{reach}"
        for premise in entry.depends:
            yield from _branches(premise, found, seen, depth=depth + 1)


def _tree(found: Mapping[str, Verdict]) -> Iterator[str]:
    """The claims with their premises, and then the trusted notes among those in full."""
    premises = {name for entry in found.values() for name in entry.depends}
    roots = [name for name in found if name not in premises]
    seen: set[str] = set()
    for name in sorted(roots, key=lambda name: CLAIMS[name].by_product):
        yield from _branches(name, found, seen, depth=0)
    if trusted := [note for note in ALL_NOTES if note.name in premises]:
        yield from ("", _KINDS["trusted"])
        yield from (f"  {note.name}: {note.statement}" for note in trusted)


def ledger_table(
    verdicts: Sequence[Verdict],
    requests: Sequence[str] = (),
    *,
    detail: Detail = Detail.STATEMENT,
    tree: bool = False,
) -> Table:
    """The replies to these requests, or else to one for each statement and each further claim.

    With `tree`, the verdicts must include those of all premises; the text then nests them.
    """
    found = {entry.claim: entry for entry in verdicts}
    if requests:
        replies = list(_replies(requests, found, detail))
    else:
        replies = [_statement_reply(one.heading, found, detail) for one in answers(verdicts)]
        replies += [_claim_reply(x, detail) for x in verdicts if CLAIMS[x.claim].by_product]
    lines = [line for reply in replies for line in _reply_lines(reply)]
    if tree and detail < Detail.EVIDENCE:
        openings = [reply.opening for reply in replies] if requests else [summary(verdicts)]
        lines = [line for opening in openings for line in (f"\t{opening}", "")]
    if tree:
        lines += _tree(found)
    return Table(
        rows=list(map(row, verdicts)),
        views=list(map(_reply_view, replies)),
        prose="\n".join(lines).rstrip(),
        failed=bool(_surprises(verdicts)),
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
