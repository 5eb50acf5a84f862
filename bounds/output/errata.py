"""The errata as a letter that could go to the paper's authors, in text, Markdown and LaTeX."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from bounds import __version__
from bounds.ledger.catalogue import ALL_NOTES, CLAIMS, ERRATA, select
from bounds.ledger.entries import NUMBERING
from bounds.ledger.verification import Verdict
from bounds.output.formats import markdown_text
from bounds.output.table import Table, View
from bounds.output.verdicts import ONE_SOLUTION, row
from bounds.values.prose import joined, prose, typeset

TITLE = "Errata for “Impatient PPSZ — a Faster Algorithm for CSP”"
_THE_REST = (
    "Lemma 8 is false as stated, but a corrected form is enough. Three steps in proofs need a "
    "further argument, which we sketch. The rest are misprints, and places where a few more words "
    "would help."
)
_SECTIONS = {
    "missing assumption": ("A missing assumption", "Only this entry changes what Theorem 1 says."),
    "false lemma": ("A lemma that is false as stated", "Its statement and its proof both change."),
    "gap in a proof": ("Gaps in proofs", "A short argument closes each. No result changes."),
    "misprint": ("Misprints", "Each is mended by changing a few symbols."),
    "implicit range": ("Unstated ranges", "These are true wherever the paper uses them."),
    "unclear wording": ("Wording", "These are right, but can be misread."),
}
"""For each kind of erratum, its heading and the sentence under that."""
_FINDINGS = {"gap in a proof": "The gap", "implicit range": "If read widely"}
_SOURCE = prose(
    f"The counterexamples are computed in exact or interval arithmetic by ppsz-bounds {__version__}"
    ", and `verify errata` repeats them. All else is our reading of the paper, made by language "
    "models and not refereed. What we report of the paper is in our words, not the authors'."
)


class Item(NamedTuple):
    """One erratum. Each of its parts is a label, which may be empty, and a text."""

    number: int
    name: str
    place: str
    parts: list[tuple[str, str]]


class Section(NamedTuple):
    heading: str
    intro: str
    items: list[Item]


class Letter(NamedTuple):
    opening: list[str]
    sections: list[Section]


def _summary(errata: Sequence[Verdict]) -> str:
    """What the errata mean for the main theorem."""
    if failed := [entry.claim for entry in errata if not entry.as_expected]:
        return f"DO NOT SEND: the counterexample failed for {', '.join(failed)}."
    answer = f"{ONE_SOLUTION} {_THE_REST}"
    if absent := len(select(ERRATA)) - len(errata):
        answer += f" This list is not complete: it leaves out {absent} that this run did not check."
    return answer


def _counterexample(entry: Verdict) -> str:
    """The evidence as a sentence. One pair is enough, so that is the first."""
    d, k, _, text = next(case for case in entry.cases if case.verdict == entry.verdict)
    if d is not None:
        return prose(f"For $d = {d}$ and $k = {k}$, ") + text + "."
    return text[:1].upper() + text[1:] + "."


def _parts(entry: Verdict) -> list[tuple[str, str]]:
    finding = _FINDINGS.get(str(entry.erratum), "Counterexample")
    parts = [
        ("The paper", CLAIMS[entry.claim].paper_says or entry.statement),
        (finding if entry.as_expected else "NOT CONFIRMED", _counterexample(entry)),
        ("Correction", entry.amendment),
        ("Effect", entry.effect),
    ]
    return [(label, text) for label, text in parts if text]


def letter(verdicts: Sequence[Verdict]) -> Letter:
    """The errata among these verdicts and those that come from reading, the gravest kind first.

    One count runs through the items of all sections, so that a reply can name them.
    """
    errata = [entry for entry in verdicts if entry.erratum]
    numbers, sections = count(1), []
    for kind, (heading, intro) in _SECTIONS.items():
        found = [(x.claim, x.place, _parts(x)) for x in errata if x.erratum == kind]
        found += [(x.name, x.place, [("", x.statement)]) for x in ALL_NOTES if x.erratum == kind]
        if found:
            sections.append(Section(heading, intro, [Item(next(numbers), *x) for x in found]))
    return Letter([_summary(errata), NUMBERING, _SOURCE], sections)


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
                yield f"    {label + ':':<16}\t{text}" if label else f"    \t{text}"
            yield ""


def _markdown(content: Letter) -> Iterator[str]:
    yield f"# {TITLE}"
    yield from map(markdown_text, content.opening)
    for section in content.sections:
        yield from (f"## {section.heading}", section.intro)
        for item in section.items:
            lines = [f"{item.number}. **{item.place}.**"]
            for label, text in item.parts:
                lines += [f"\n    - *{label}:* " if label else " ", markdown_text(text)]
            yield "".join(lines)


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
                yield rf"\par\emph{{{label}.}} {typeset(text)}" if label else typeset(text)
        yield r"\end{enumerate}"
    yield r"\end{document}"


def _in_short(section: Section) -> View:
    """A section without its counterexamples and effects. Only a bare tabular shows it."""
    kept = {"": "", "The paper": "The paper: ", "Correction": " Correction: "}
    body = [
        [item.place, joined("", (kept[key] + text for key, text in item.parts if key in kept))]
        for item in section.items
    ]
    return View(section.heading, ["place", "erratum"], body)


def errata_table(verdicts: Sequence[Verdict]) -> Table:
    """The letter. JSON and CSV have a row for each erratum among these verdicts."""
    errata, content = [entry for entry in verdicts if entry.erratum], letter(verdicts)
    return Table(
        rows=[row(entry) | {"note": ONE_SOLUTION} for entry in errata],
        views=list(map(_in_short, content.sections)),
        prose="\n".join(_text(content)),
        documents={
            "markdown": "\n\n".join(_markdown(content)) + "\n",
            "latex": "\n".join(_latex(content)) + "\n",
        },
        failed=not all(entry.as_expected for entry in errata),
    )
