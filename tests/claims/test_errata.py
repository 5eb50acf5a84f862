"""`verify errata`: what it selects, its counterexamples, and the letter in each format."""

import re
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import permutations, product
from math import log2

import pytest

import bounds
from bounds.claims.catalogue import ALL_NOTES, CLAIMS
from bounds.claims.entries import Finding
from bounds.output.errata import errata_table, letter
from bounds.output.formats import FORMATS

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
    assert found[5] == rows("verify factor-printed --jobs 1")[0]
    assert rows("verify factor --jobs 1")[0]["severity"] is None


def test_each_corrected_statement_has_an_erratum_or_a_note():
    """A constant for one pair goes with the claim for all pairs."""
    corrected = {
        c.name.removesuffix("-constant") for c in CLAIMS.values() if c.origin == "corrected"
    }
    explained = {claim.correction for claim in CLAIMS.values()}
    assert corrected - explained == {"delta-positive"}  # the note n-is-l


def test_the_letter_has_every_part_and_the_unique_solution_first():
    content = letter(list(errata().values()))
    assert content.opening[0].startswith("We found 2 gaps in proofs and 7 misprints.")
    gaps, misprints, notes = content.sections
    assert [item.name for item in gaps.items] == ["lemma-8-printed", "coupling-printed"]
    for item in gaps.items + misprints.items:
        assert list(dict(item.parts)) == ["As printed", "Counterexample", "Correction", "Effect"]
    assert notes.items[0].name == "uniqueness"
    assert len(notes.items) == sum(note.kind == "misprint" for note in ALL_NOTES)


@pytest.mark.parametrize("name", ["text", "markdown", "latex"])
def test_the_letter_numbers_its_items_and_names_nothing_of_ours(name):
    text = rendered(name)
    assert re.findall(r"^(?:\\item\[| ?)(\d+)\.[] ]", text, re.M) == list(map(str, range(1, 22)))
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
    assert (status, "We found" in out) == (1, False)
    assert "DO NOT SEND: the counterexample failed for factor-printed." in out


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_as_it_stands(cli):
    assert cli(*COMMAND.split(), "--out", "errata.tex")[0] == 0
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "errata"]
    log = subprocess.run(command, capture_output=True, text=True, errors="replace").stdout
    assert "Output written" in log, log[-2000:]
    assert "Overfull" not in log


def test_lemma_8_s_counterexample_can_be_repeated_from_its_text_alone():
    """With D = 1 and θ = 1, by Algorithm 2 and the midpoint rule, using nothing of the package."""
    text = errata()["lemma-8-printed"].evidence
    assert "With D = 1, c = 2 − log₂3, θ = 1 and x = x_3" in text
    forbidden = {
        int(y): {(int(a), int(b)) for a, b in re.findall(r"\((\d),(\d)\)", values)}
        for y, values in re.findall(r"\(x_(\d), x_3\) the values ([^a.]*)", text)
    }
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
        right += (c * (1 - u) * (1 - v) + u + v - 2 * u * v + log2(3) * u * v) / points
    stated = re.search(r"left side is ([\d.]+) and the right side ([\d.]+)\. ", text).groups()
    assert [left, right] == pytest.approx(list(map(float, stated)), abs=1e-5)
    assert left > right + 0.03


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
