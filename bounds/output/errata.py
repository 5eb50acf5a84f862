"""The errata as a letter that could go to the paper's authors, in text, Markdown and LaTeX."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from bounds.claims.catalogue import ALL_NOTES, ERRATA, select
from bounds.claims.entries import NUMBERING, Note
from bounds.claims.ledger import Verdict
from bounds.output.formats import markdown_text
from bounds.output.notation import typeset
from bounds.output.table import Table, View
from bounds.output.verdicts import counted, in_words, row

TITLE = "Errata for “Impatient PPSZ — a Faster Algorithm for CSP”"
_HEADINGS = {"gap": "Gaps in proofs", "misprint": "Misprints"}
_INTRODUCTIONS = {
    "gap": "These need a further argument.",
    "misprint": "These are mended by a few symbols, or by a condition that the paper has in mind.",
}
_ONE_SOLUTION = "Smaller notes follow. The first is that Theorem 1 needs a unique solution."
_NOTES_INTRODUCTION = (
    "These come from reading, not from a computation. Only the first bears on Theorem 1."
)
_SOURCE = (
    "The counterexamples are computed in exact or interval arithmetic by ppsz-bounds, and its "
    "command `verify errata` repeats them. The corrections, their effects and the notes are that "
    "project's reading of the paper, made by language models and not refereed."
)


class Item(NamedTuple):
    """One erratum or note. Each of its parts is a label, which may be empty, and a text."""

    name: str
    place: str
    parts: list[tuple[str, str]]


class Section(NamedTuple):
    heading: str
    intro: str
    items: list[Item]


class Letter(NamedTuple):
    """All its texts are in our light notation, such as x^(L+1) and A_x."""

    title: str
    opening: list[str]
    sections: list[Section]
    closing: list[str]


def _errata(verdicts: Sequence[Verdict]) -> list[Verdict]:
    return [entry for entry in verdicts if entry.correction]


def summary(verdicts: Sequence[Verdict]) -> str:
    """How many errata there are of each kind, and what they mean for the main theorem."""
    errata = _errata(verdicts)
    if failed := [entry.claim for entry in errata if not entry.as_expected]:
        return f"DO NOT SEND: the counterexample failed for {', '.join(failed)}."
    severities = [entry.severity for entry in errata]
    found = in_words(
        counted(severities.count("gap"), "gap in a proof", "gaps in proofs"),
        counted(severities.count("misprint"), "misprint", "misprints"),
    )
    if not found:
        return "No erratum is among the claims that were checked."
    answer = f"We found {found}. Each has a correction, and none affects Theorem 1."
    if absent := len(select(ERRATA)) - len(errata):
        answer += f" This list is not complete: it leaves out {absent} that this run did not check."
    return answer


def _counterexample(entry: Verdict) -> str:
    """The evidence as a sentence. One pair is enough, so that is the first."""
    case = next(case for case in entry.cases if case.verdict == entry.verdict)
    text = (
        case.evidence if case.d is None else f"for d = {case.d} and k = {case.k}, {case.evidence}"
    )
    return f"{text[:1].upper()}{text[1:]}."


def _erratum(entry: Verdict) -> Item:
    parts = [
        ("As printed", entry.statement),
        ("Counterexample" if entry.as_expected else "NOT CONFIRMED", _counterexample(entry)),
        ("Correction", entry.amendment),
        ("Effect", entry.effect),
    ]
    return Item(entry.claim, entry.place, [(label, text) for label, text in parts if text])


def _note(note: Note) -> Item:
    place = f"{note.place} (an omitted step)" if note.gap else note.place
    return Item(note.name, place, [("", note.statement)])


def letter(verdicts: Sequence[Verdict]) -> Letter:
    """The errata among these verdicts, gaps first, and then the smaller notes."""
    sections = []
    for severity, heading in _HEADINGS.items():
        if items := [_erratum(e) for e in _errata(verdicts) if e.severity == severity]:
            sections.append(Section(heading, _INTRODUCTIONS[severity], items))
    notes = [_note(note) for note in ALL_NOTES if note.kind == "misprint"]
    sections.append(Section("Smaller notes", _NOTES_INTRODUCTION, notes))
    opening = [
        f"{summary(verdicts)} {_ONE_SOLUTION}",
        f"{NUMBERING} “As printed” gives the sense, not the wording.",
    ]
    return Letter(TITLE, opening, sections, [_SOURCE])


def _numbered(content: Letter) -> Iterator[tuple[Section, list[tuple[int, Item]]]]:
    """One count runs through all sections, so that a reply can name an item by its number."""
    numbers = count(1)
    for section in content.sections:
        yield section, [(next(numbers), item) for item in section.items]


def _text(content: Letter) -> Iterator[str]:
    """A tab marks where a wrapped line goes on."""
    yield from (content.title, "")
    for paragraph in content.opening:
        yield from (f"\t{paragraph}", "")
    for section, items in _numbered(content):
        yield from (section.heading, "-" * len(section.heading), f"\t{section.intro}", "")
        for number, item in items:
            yield f"{number:>2}. {item.place}"
            for label, text in item.parts:
                yield f"    {label + ':':<16}\t{text}" if label else f"    \t{text}"
            yield ""
    yield from (f"\t{paragraph}" for paragraph in content.closing)


def _markdown(content: Letter) -> Iterator[str]:
    yield f"# {content.title}"
    yield from map(markdown_text, content.opening)
    for section, items in _numbered(content):
        yield from (f"## {section.heading}", section.intro)
        for number, item in items:
            lines = [f"{number}. **{item.place}.**"]
            for label, text in item.parts:
                lines += [f"\n    - *{label}:* " if label else " ", markdown_text(text)]
            yield "".join(lines)
    yield from map(markdown_text, content.closing)


def _latex(content: Letter) -> Iterator[str]:
    """A whole document, which needs no package."""
    yield r"\documentclass[a4paper]{article}"
    yield r"\setlength{\parindent}{0pt}\setlength{\parskip}{4pt}\setlength{\emergencystretch}{3em}"
    yield r"\addtolength{\textwidth}{3cm}\addtolength{\oddsidemargin}{-1.5cm}"
    yield r"\makeatletter\@beginparpenalty=10000\makeatother % a list stays with its heading"
    yield r"\begin{document}"
    yield rf"\section*{{\raggedright {typeset(content.title)}}}"
    yield from (typeset(paragraph) + "\n" for paragraph in content.opening)
    for section, items in _numbered(content):
        yield from (rf"\subsection*{{{section.heading}}}", section.intro, r"\begin{enumerate}")
        for number, item in items:
            yield rf"\item[{number}.] \textbf{{{typeset(item.place)}.}}"
            for label, text in item.parts:
                yield rf"\par\emph{{{label}.}} {typeset(text)}" if label else typeset(text)
        yield r"\end{enumerate}"
    yield from (rf"{{\small {typeset(paragraph)}\par}}" for paragraph in content.closing)
    yield r"\end{document}"


def errata_table(verdicts: Sequence[Verdict]) -> Table:
    """The errata among these verdicts: a row for each in JSON and CSV, and else the letter."""
    errata, content = _errata(verdicts), letter(verdicts)
    # Only a bare tabular shows the view.
    body = [[entry.place, entry.severity, entry.statement, entry.amendment] for entry in errata]
    return Table(
        rows=list(map(row, errata)),
        views=[View(TITLE, ["place", "kind", "as printed", "correction"], body)],
        prose="\n".join(_text(content)),
        documents={
            "markdown": "\n\n".join(_markdown(content)) + "\n",
            "latex": "\n".join(_latex(content)) + "\n",
        },
        failed=not all(entry.as_expected for entry in errata),
    )
