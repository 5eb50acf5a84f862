"""The errata as a letter that could go to the paper's authors, in text, Markdown and LaTeX."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import NamedTuple

from bounds import __version__
from bounds.ledger.catalogue import ALL_NOTES, CLAIMS, ERRATA, select
from bounds.ledger.entries import ERRATUM_KINDS, NUMBERING, Fix
from bounds.ledger.findings import capitalised
from bounds.ledger.statements.notes import AS_PRINTED
from bounds.ledger.verification import Verdict
from bounds.output.formats import markdown_text
from bounds.output.table import Row, Table, View
from bounds.values.prose import joined, prose, typeset

TITLE = "Errata for “Impatient PPSZ — a Faster Algorithm for CSP”"
THEOREM_1 = prose(
    "The paper proves Theorem 1 only for formulas with exactly one solution, and none of the other "
    f"errata changes that result. {AS_PRINTED}"
)
_THE_REST = (
    "Lemma 8 is false as stated, but a corrected form is enough. Three steps in proofs need a "
    "further argument, which we sketch. The rest are misprints, and places where a few more words "
    "would help."
)
_SECTIONS = {
    "missing": ("A missing assumption", "Only this entry changes what the paper proves."),
    "false": ("A lemma that is false as stated", "Its statement and its proof both change."),
    "gap": ("Gaps in proofs", "A short argument closes each. No result changes."),
    "misprint": ("Misprints that make a statement false", "A few symbols mend each."),
    "range": ("Unstated ranges", "These are true wherever the paper uses them."),
    "slip": ("Slips of notation", "A reader can guess what is meant."),
    "wording": ("Wording", "These are right, but can be misread."),
}
"""The labels of errata in order of weight, each with its heading and the sentence under that."""
_FINDINGS = {"gap in a proof": "The gap", "implicit range": "If read widely"}
_SOURCE = prose(
    f"The counterexamples are computed in exact or interval arithmetic by ppsz-bounds {__version__}"
    ", and `verify errata` repeats them. All else is our reading of the paper, made by language "
    "models and not refereed. What we report of the paper is in our words, not the authors'."
)


class Erratum(NamedTuple):
    """One erratum, with one fix. Each of its parts is a caption and a text."""

    number: int
    name: str
    label: str
    place: str
    parts: list[tuple[str, str]]


class Section(NamedTuple):
    heading: str
    intro: str
    items: list[Erratum]


class Letter(NamedTuple):
    opening: list[str]
    sections: list[Section]


def row(entry: Verdict) -> Row:
    """A verdict's fields, for JSON and CSV."""
    cases = [case._asdict() for case in entry.cases]
    return asdict(entry) | {"cases": cases, "erratum": entry.erratum}


def _summary(errata: Sequence[Verdict]) -> str:
    """What the errata mean for the main theorem."""
    if failed := [entry.claim for entry in errata if not entry.as_expected]:
        return f"DO NOT SEND: the counterexample failed for {', '.join(failed)}."
    answer = prose("{} {}", THEOREM_1, _THE_REST)
    if absent := len(select(ERRATA)) - len(errata):
        answer += f" This list is not complete: it leaves out {absent} that this run did not check."
    return answer


def _counterexample(entry: Verdict) -> str:
    """The evidence as a sentence. One pair is enough, so that is the first."""
    d, k, _, text = next(case for case in entry.cases if case.verdict == entry.verdict)
    if d is not None:
        return prose(f"For $d = {d}$ and $k = {k}$, ") + text + "."
    return capitalised(text) + "."


def _computed(entry: Verdict) -> Erratum:
    kind = str(entry.erratum)
    finding = _FINDINGS.get(kind, "Counterexample") if entry.as_expected else "NOT CONFIRMED"
    parts = [
        ("The paper", CLAIMS[entry.claim].paper_says or entry.statement),
        (finding, _counterexample(entry)),
        ("Correction", entry.amendment or ""),
        ("Effect", entry.effect or ""),
    ]
    return Erratum(0, entry.claim, ERRATUM_KINDS[kind], entry.place, parts)


def _from_reading(name: str, kind: str, fix: Fix) -> Erratum:
    texts = {"The paper": fix.says, "Correction": fix.amendment, "Effect": fix.effect}
    parts: list[tuple[str, str]] = [(key, prose(text)) for key, text in texts.items() if text]
    label = "slip" if kind == "misprint" else ERRATUM_KINDS[kind]
    return Erratum(0, name, label, fix.place, parts)


def errata_of(verdicts: Sequence[Verdict]) -> list[Erratum]:
    """The errata among these verdicts and all that come from reading, in order of weight.

    Within a kind, those with a counterexample come first, and a statement before a proof.
    """
    found = [_computed(entry) for entry in verdicts if entry.erratum]
    found.sort(key=lambda erratum: "proof" in erratum.place)
    for note in ALL_NOTES:
        found += [_from_reading(note.name, str(note.erratum), fix) for fix in note.fixes]
    found.sort(key=lambda erratum: list(_SECTIONS).index(erratum.label))
    return [erratum._replace(number=number) for number, erratum in enumerate(found, 1)]


def letter(verdicts: Sequence[Verdict]) -> Letter:
    """The errata in sections. One count runs through them all, so that a reply can name them."""
    errata = errata_of(verdicts)
    sections = [
        Section(heading, intro, items)
        for label, (heading, intro) in _SECTIONS.items()
        if (items := [erratum for erratum in errata if erratum.label == label])
    ]
    summary = _summary([entry for entry in verdicts if entry.erratum])
    return Letter([summary, NUMBERING, _SOURCE], sections)


def _text(content: Letter) -> Iterator[str]:
    """A tab marks where a wrapped line goes on."""
    yield from (TITLE, "")
    for paragraph in content.opening:
        yield from (f"\t{paragraph}", "")
    for section in content.sections:
        yield from (section.heading, "-" * len(section.heading), f"\t{section.intro}", "")
        for item in section.items:
            yield f"{item.number:>2}. {item.place}"
            for label, text in item.parts:
                yield f"    {label + ':':<16}\t{text}"
            yield ""


def _markdown(content: Letter) -> Iterator[str]:
    yield f"# {TITLE}"
    yield from map(markdown_text, content.opening)
    for section in content.sections:
        yield from (f"## {section.heading}", section.intro)
        for item in section.items:
            lines = [f"{item.number}. **{item.place}.**"]
            for label, text in item.parts:
                lines.append(f"    - *{label}:* {markdown_text(text)}")
            yield "\n".join(lines)


def _latex(content: Letter) -> Iterator[str]:
    """A whole document, which needs no package."""
    yield r"\documentclass[a4paper]{article}"
    yield r"\setlength{\parindent}{0pt}\setlength{\parskip}{4pt}\setlength{\emergencystretch}{3em}"
    yield r"\addtolength{\textwidth}{3cm}\addtolength{\oddsidemargin}{-1.5cm}"
    yield r"\makeatletter\@beginparpenalty=10000\makeatother % a list stays with its heading"
    yield r"\begin{document}"
    yield rf"\section*{{\raggedright {typeset(TITLE)}}}"
    yield from (typeset(paragraph) + "\n" for paragraph in content.opening)
    for section in content.sections:
        yield from (rf"\subsection*{{{section.heading}}}", section.intro, r"\begin{enumerate}")
        for item in section.items:
            yield rf"\item[{item.number}.] \textbf{{{typeset(item.place)}.}}\nopagebreak{{}}"
            for label, text in item.parts:
                yield rf"\par\emph{{{label}.}} {typeset(text)}"
        yield r"\end{enumerate}"
    yield r"\end{document}"


def _in_short(section: Section) -> View:
    """A section without its counterexamples and effects. Only a bare tabular shows it."""
    kept = {"The paper": "The paper: ", "Correction": " Correction: "}
    body = [
        [item.place, joined("", (kept[key] + text for key, text in item.parts if key in kept))]
        for item in section.items
    ]
    return View(section.heading, ["place", "erratum"], body)


def errata_table(verdicts: Sequence[Verdict]) -> Table:
    """The letter. JSON and CSV have a row for each erratum among these verdicts."""
    errata, content = [entry for entry in verdicts if entry.erratum], letter(verdicts)
    return Table(
        rows=[row(entry) | {"note": THEOREM_1} for entry in errata],
        views=list(map(_in_short, content.sections)),
        prose="\n".join(_text(content)),
        documents={
            "markdown": "\n\n".join(_markdown(content)) + "\n",
            "latex": "\n".join(_latex(content)) + "\n",
        },
        failed=not all(entry.as_expected for entry in errata),
    )
