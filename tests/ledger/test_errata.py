"""`verify errata`: what it selects, its counterexamples, and the letter in each format."""

import re
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import permutations, product
from math import log2
from pathlib import Path

import pytest

import bounds
from bounds.ledger.catalogue import ALL_NOTES, CLAIMS
from bounds.ledger.findings import Finding
from bounds.output.errata import errata_table, letter
from bounds.output.formats import FORMATS
from bounds.values.prose import WORDS, pieces

SEVERITIES = {
    "lemma-8-printed": "gap",
    "concavity-printed": "misprint",
    "prop-9-printed": "misprint",
    "prop-13-printed": "misprint",
    "coupling-printed": "gap",
    "factor-printed": "misprint",
    "prop-28-w-printed": "misprint",
    "prop-30-printed": "misprint",
    "prop-31-printed": "misprint",
}
FILED = {
    "missing": ["uniqueness"],
    "false": ["lemma-8-printed"],
    "gap": ["coupling-printed", "monotone", "missing-child"],
    "misprint": [
        *("prop-9-printed", "prop-13-printed"),
        *("concavity-printed", "factor-printed", "prop-30-printed"),
    ],
    "range": ["prop-28-w-printed", "prop-31-printed", "rival-range", "l-is-one"],
    "slip": ["lemma-7-name", "algorithm-3", "indices", "example", "n-is-l", "letters"],
    "wording": ["pivotal", "conditions"],
}
COMMAND = "verify errata --d 3 --k 2 --jobs 1"


@cache
def errata():
    return {entry.claim: entry for entry in bounds.verify("errata", d=3, k=2)}


def rendered(name):
    return FORMATS[name](errata_table(list(errata().values())))


def test_the_rows_are_the_refuted_statements_in_the_paper_s_order(rows):
    found = rows(COMMAND)
    assert [(row["claim"], row["severity"]) for row in found] == list(SEVERITIES.items())
    assert {row["verdict"] for row in found} == {"refuted"}
    assert found[5].items() > rows("verify factor-printed --jobs 1")[0].items()
    assert rows("verify factor --jobs 1")[0]["severity"] is None


def test_each_corrected_statement_has_an_erratum_or_a_note():
    """A constant for one pair goes with the claim for all pairs."""
    corrected = {
        c.name.removesuffix("-constant") for c in CLAIMS.values() if c.origin == "corrected"
    }
    explained = {claim.correction for claim in CLAIMS.values()}
    assert corrected - explained == {"delta-positive"}  # the note n-is-l


def test_the_errata_stand_in_order_of_weight_with_one_fix_each():
    sections = letter(list(errata().values())).sections
    filed = [(x.items[0].label, list(dict.fromkeys(i.name for i in x.items))) for x in sections]
    assert filed == list(FILED.items())
    assert sum(map(len, FILED.values())) == len(errata()) + sum(bool(n.erratum) for n in ALL_NOTES)
    for item in (item for section in sections for item in section.items):
        captions = [caption for caption, _ in item.parts]
        assert (captions[0], captions.count("Correction")) == ("The paper", 1)
        assert not re.search(r"\. (Add|Write|Take|Give|Make|Swap)", dict(item.parts)["Correction"])


def test_the_opening_agrees_with_the_entries():
    opening = letter(list(errata().values())).opening[0]
    assert "Three steps in proofs" in opening
    assert len(FILED["gap"]) == 3
    assert all(f"{errata()[name].place} is false" in opening for name in FILED["false"])


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_has_the_missing_assumption_and_no_marks(name):
    text = " ".join(rendered(name).split())
    assert "exactly one" in text
    if name != "tabular":  # it has only the slips and their corrections
        assert re.search("holds as printed by an unrefereed argument .* except perhaps for", text)
    if name not in ("json", "csv"):
        assert text.index("exactly one") < text.index("Lemma 8")
    if name not in ("latex", "tabular"):
        assert "$" not in text


def test_our_reading_is_not_put_down_to_the_paper():
    content = letter(list(errata().values()))
    said = {item.name: item.parts[0][1] for section in content.sections for item in section.items}
    assert "tree" in errata()["coupling-printed"].statement
    assert "tree" not in said["coupling-printed"]
    assert "every p" not in said["prop-28-w-printed"] + said["prop-31-printed"]


def test_no_formula_of_the_ledger_is_left_unmarked():
    """LaTeX would print a ^ or _ outside the marks as it stands."""
    texts = [note.statement for note in ALL_NOTES]
    for claim in CLAIMS.values():
        texts += [
            claim.statement,
            claim.scope,
            claim.title,
            claim.caveat,
            claim.amendment,
            claim.effect,
        ]
    texts += [entry.evidence for entry in errata().values()]
    words = [part for text in filter(None, texts) for mark, part in pieces(text) if mark == WORDS]
    assert [part for part in words if re.search("[$^_≤≥=<>θεδ]", part)] == []


@pytest.mark.parametrize("name", ["text", "markdown", "latex"])
def test_the_letter_numbers_its_items_and_names_nothing_of_ours(name):
    text = rendered(name).replace("many-solutions.md", "")
    assert re.findall(r"^(?:\\item\[| ?)(\d+)\.[] ]", text, re.M) == list(map(str, range(1, 33)))
    assert [name for name in CLAIMS if "-" in name and name in text] == []
    assert "U+" not in text


def test_a_letter_says_if_it_is_not_complete():
    assert "not complete" not in rendered("markdown")
    partial = letter(bounds.verify("errata", d=2, k=2))
    assert "not complete: it leaves out 4" in partial.opening[0]


def test_a_failed_counterexample_is_not_passed_on(cli, monkeypatch):
    failing = replace(CLAIMS["factor-printed"], check=lambda: Finding("undecided", "no luck"))
    monkeypatch.setitem(CLAIMS, "factor-printed", failing)
    status, out, _ = cli(*COMMAND.split())
    assert (status, "none of the other errata" in " ".join(out.split())) == (1, False)
    assert "DO NOT SEND: the counterexample failed for factor-printed." in out


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_as_it_stands(cli):
    assert cli(*COMMAND.split(), "--out", "errata.tex")[0] == 0
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "errata"]
    log = subprocess.run(command, capture_output=True, text=True, errors="replace").stdout
    assert "Output written" in log, log[-2000:]
    assert "Overfull" not in log


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_evidence_of_every_claim_is_typeset(cli):
    cli("verify", "--evidence", "--d", 3, "--k", 2, "--jobs", 1, "--out", "ledger.tex")
    commands = r"\\texttt\{(?:[^{}]|\{[^{}]*\})*\}"
    words = re.sub(commands, "", Path("ledger.tex").read_text())
    assert re.findall(r"\\\^|\\_|U\+", words) == []
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    Path("all.tex").write_text(start + r"\input{ledger}\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all"]
    log = subprocess.run(command, capture_output=True, text=True, errors="replace").stdout
    assert "Output written" in log, log[-2000:]


def test_lemma_8_s_counterexample_can_be_repeated_from_its_text_alone():
    """With D = 1 and θ = 1, by Algorithm 2 and the midpoint rule, using nothing of the package."""
    text = errata()["lemma-8-printed"].evidence
    assert "Let x = x_3, D = 1 and θ = 1" in text
    forbidden = {1: set(), 2: set()}
    for y, a, b in re.findall(r"\(x_(\d)x_3 ≠ (\d)(\d)\)", text):
        forbidden[int(y)].add((int(a), int(b)))
    (solution,) = [
        dict(enumerate(colours, 1))
        for colours in product((1, 2, 3), repeat=3)
        if all((colours[y - 1], colours[2]) not in forbidden[y] for y in (1, 2))
    ]
    assert f"only solution is {tuple(solution.values())}" in text

    def plausible(x, known):
        if x != 3:
            return {a for a in (1, 2, 3) if 3 not in known or (a, solution[3]) not in forbidden[x]}
        return {
            b for b in (1, 2, 3) if all((solution[y], b) not in forbidden[y] for y in known - {3})
        }

    c, left, right, points = 2 - log2(3), 0, 0, 200
    for p in ((i + 0.5) / points for i in range(points)):
        states = {"before": p, "eligible": c * (1 - p), "neither": (1 - c) * (1 - p)}
        marginals = dict.fromkeys((1, 2, 3), 0)
        for first, second, mark in product(states, states, (0, 1)):
            chance = states[first] * states[second] * (c if mark else 1 - c)
            state = {1: first, 2: second, 3: "eligible" if mark else "neither"}
            known = {y for y in state if state[y] == "before"}
            for y in (y for order in permutations(state) for y in order):
                if state[y] == "eligible" and len(plausible(y, known)) <= 2:
                    known.add(y)
            left += chance * log2(max(1 + mark, len(plausible(3, known)))) / points
            for colour in plausible(3, known):
                marginals[colour] += chance
        u, v = (marginals[b] for b in marginals if b != solution[3])
        assert 1 - u == pytest.approx(1 - v) == p + c**2 * p * (1 - p)
        right += (c * (1 - u) * (1 - v) + u + v - 2 * u * v + log2(3) * u * v) / points
    assert "from p to p + c²p(1−p)." in text
    assert "So the left side of the lemma is (log₂3 + 1 + c)/3 = 1," in text
    assert "If that variable is eligible too" in text
    stated = float(re.search(r"only 1 − c²\(log₂3 − 1\)/3 = ([\d.]+)\. ", text)[1])
    assert [left, right] == pytest.approx([1, stated], abs=1e-5)
    assert stated == pytest.approx(1 - c**2 * (log2(3) - 1) / 3, abs=1e-6)


def test_proposition_31_s_counterexample_by_hand():
    """At d = 3, k = 2, θ = 1 and p = 1/2: R = 1, abamo = 3/4, so W − R = (c/2)(3/4 − 1)."""
    assert f"= −{(2 - log2(3)) / 8:.5f}," in errata()["prop-31-printed"].evidence


def test_the_coupling_s_counterexample_by_hand():
    """y is late, and then z is early or the two subtrees below the z-nodes are both cut."""
    p, R = Fraction(1, 4), Fraction(1, 3)
    assert p + (1 - p) * R**2 == R
    uncut = (1 - p) * (1 - p) * (1 - R**4)
    text = errata()["coupling-printed"].evidence
    assert (
        f"uncut with probability {uncut}, but J_1 = J_2 = 1 has probability only {(1 - R) ** 2}"
        in text
    )
