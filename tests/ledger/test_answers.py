"""What `verify` says: one answer for each statement, which says no more than was shown."""

import re
from dataclasses import replace
from functools import cache

import pytest

import bounds
from bounds.ledger.answers import answers
from bounds.ledger.catalogue import ALL_NOTES, CLAIMS
from bounds.ledger.entries import branches, three_colours
from bounds.ledger.findings import Finding
from bounds.output.formats import FORMATS
from bounds.output.verdicts import Detail, ledger_table, statement_table, summary
from bounds.values.prose import WORDS, pieces
from tests.helpers import ROOT

STANDINGS = {
    "Introduction": "holds*",
    "Theorem 1": "on trust",
    "Observation 5": "checked",
    "Lemma 6": "checked",
    "Lemma 7": "checked",
    "Lemma 8": "checked, corrected",
    "Proposition 9": "checked, corrected",
    "Lemma 12": "checked",
    "Proposition 13": "holds, corrected*",
    "Proposition 14": "checked",
    "Lemma 15": "checked",
    "Proposition 17": "on trust",
    "Corollary 18": "on trust",
    "Lemma 19": "on trust",
    "Lemma 20": "checked",
    "Lemma 21": "checked",
    "Proposition 22": "holds*",
    "Proposition 23": "holds*",
    "Proposition 28": "holds*",
    "Proposition 31": "holds*",
}


@cache
def ledger():
    return bounds.verify(d=3, k=2)


def said(*requests, detail=Detail.STATEMENT):
    return FORMATS["text"](ledger_table(ledger(), requests, detail=detail))


def opening(text):
    return " ".join(text.split("\n\n")[0].split())


@pytest.fixture
def verify(cli):
    def run(*words, d=3, k=2):
        status, out, _ = cli("verify", *words, "--d", d, "--k", k, "--jobs", 1)
        return status, out

    return run


def fail(monkeypatch, name, verdict="undecided"):
    failing = replace(CLAIMS[name], check=lambda *_: Finding(verdict, "no luck"))
    monkeypatch.setitem(CLAIMS, name, failing)


def test_one_line_for_each_statement_of_the_paper():
    table = statement_table(ledger())
    assert [tuple(line[:2]) for line in table.views[0].body] == list(STANDINGS.items())
    assert [row["claim"] for row in table.rows] == list(CLAIMS)
    assert summary(ledger()) == (
        "Of 19 numbered statements of the paper, 4 hold, 1 holds with a correction, 10 were only "
        "checked on small instances (2 after a correction) and 4 are taken on trust in the main "
        "step."
    )
    numbers = {int(heading.split()[1]) for heading in list(STANDINGS)[1:]}
    unchecked = [note for note in ALL_NOTES if note.kind in ("definition", "restatement")]
    assert sorted([*numbers, *(int(x.place.split()[1]) for x in unchecked)]) == list(range(1, 32))


@pytest.mark.slow
def test_bare_verify_names_our_own_claims_last_and_says_nothing_of_them(verify):
    status, out = verify()
    assert (status, opening(out).startswith(summary(ledger()))) == (0, True)
    assert "only for formulas with exactly one solution" in opening(out)
    assert "Introduction" in out.split("(1 pair tried)")[0].splitlines()[-1]
    assert max(map(len, out.splitlines())) <= 100
    names = (
        " ".join(out.split())
        .partition("ask for it by name:")[2]
        .replace(",", " ")
        .rstrip(".\n")
        .split()
    )
    assert names == [name for name, claim in CLAIMS.items() if claim.by_product]


def test_every_part_is_a_claim_or_a_trusted_note():
    names = {*CLAIMS, *(note.name for note in ALL_NOTES if note.kind == "trusted")}
    assert {part.name for one in answers(ledger()) for part in one.parts} <= names


def test_proposition_28_gets_one_answer_then_its_parts_and_last_our_own(verify):
    _, out = verify("Proposition", 28)
    assert opening(out) == (
        "Proposition 28 holds, for all d ≥ 3 and k ≥ 2. Its bound on W needs p ≤ θ, which is how "
        "the paper uses it."
    )
    order = ["R ≤ p + 4p^L.", "Q ≤ (p + 4p^L)", "W ≤ p + O(θ", "r-chord", "Errata", "prop-28-best"]
    assert sorted(order, key=out.index) == order
    assert "The least K" not in out
    assert "The least K" in said("prop-28-best")


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ("Theorem 1", "Theorem 1 is taken on trust"),
        ("Theorem 1", "only for formulas with exactly one solution"),
        ("Theorem 1", "holds as printed by an unrefereed argument"),
        ("Theorem 1", "except perhaps for k = 2 with d = 5, 6, 7 or 8"),
        ("theorem-1", "taken on trust, and only for formulas with one solution"),
        ("17", "Proposition 17 is taken on trust in its main step"),
        ("prop-17", "which is Proposition 17, is taken on trust"),
        ("closed-form", "Proved for d = 3 and k = 2"),
        ("closed-form", "at one θ"),
        ("closed-form", "only checked in part"),
        ("12", "only checked on small instances, which is no proof"),
        ("lemma-12", "Checked on small instances, which is no proof"),
        ("24", "Lemma 24 restates Lemma 8. Lemma 8 needs a correction"),
        ("introduction", "holds, for d = 3 and k = 2"),
        ("prop-28-w-printed", "Nothing else changes"),
        ("many-solutions", "no saving for k = 2 with d ≤ 8"),
        ("ideal-worst", "which the paper does not make"),
    ],
)
def test_an_opening_says_no_more_than_was_shown(request_, words):
    assert words in opening(said(request_))


def test_a_claim_that_trusts_an_argument_about_formulas_says_so_at_once():
    arguments = {"cost-bounds", "deep-proof", "sharpened-argument"}
    for entry in ledger():
        if entry.verdict == "proved" and arguments.intersection(entry.trusts):
            assert "on trust" in CLAIMS[entry.claim].caveat, entry.claim


@pytest.mark.parametrize("number", ["8", "9", "13"])
def test_a_false_printed_form_never_stands_beside_a_pass(number):
    assert said(number).partition("What the paper prints:\n")[2].split()[0] == "corrected"


@pytest.mark.parametrize("request_", [*STANDINGS, *CLAIMS])
def test_the_star_is_explained_where_it_appears_and_no_private_word_is_used(request_):
    text = said(request_, detail=Detail.EVIDENCE)
    assert ("proved*" in text) == ("* The proof takes something on trust:" in text)
    assert not re.search(r"\buniform\b|\$", text)


def test_no_formula_of_an_answer_is_left_unmarked():
    texts = []
    for one in answers(ledger()):
        texts += [one.opening, one.gist, *(part.printed for part in one.parts)]
    words = [part for text in texts for mark, part in pieces(text) if mark == WORDS]
    assert [part for part in words if re.search("[$^_≤≥=<>θεδ]", part)] == []


@pytest.mark.parametrize("name", ["prop-28-q", "r-convex", "prop-28-w-printed"])
def test_a_failed_check_takes_the_answer_away(verify, monkeypatch, name):
    fail(monkeypatch, name)
    status, out = verify(28)
    assert (status, opening(out).startswith(f"UNEXPECTED: {name} is undecided")) == (1, True)
    assert "Proposition 28 is IN DOUBT" in opening(out)
    assert "holds" not in opening(out)


@pytest.mark.parametrize(
    ("name", "heading"), [("prop-17", "Proposition 17"), ("lemma-8", "Lemma 8")]
)
def test_a_statement_in_doubt_says_nothing_of_what_was_shown(monkeypatch, name, heading):
    fail(monkeypatch, name)
    found = bounds.verify(name, d=3, k=2)
    (line,) = [x for x in statement_table(found).views[0].body if x[0] == heading]
    assert line[1] == "IN DOUBT"
    assert not re.search("proved|false", line[2])
    text = FORMATS["text"](ledger_table(found, [heading]))
    assert text.partition("What the paper prints:\n")[2].split()[0] == "undecided"


@pytest.mark.parametrize("name", ["prop-28-r", "prop-28-q"])
def test_a_statement_holds_for_the_pairs_of_its_narrowest_part(monkeypatch, name):
    found = ledger()
    for part, applies in {name: three_colours, "prop-28-w": branches}.items():
        monkeypatch.setitem(CLAIMS, part, replace(CLAIMS[part], applies=applies))
    scopes = {name: "all d ≥ 3, k ≥ 2", "prop-28-w": "all d, k with L ≥ 2"}
    found = [replace(x, scope=scopes.get(x.claim, x.scope)) for x in found]
    (one,) = [one for one in answers(found) if one.heading == "Proposition 28"]
    assert one.pairs == "for all d ≥ 3 and k ≥ 2"


def test_a_failed_by_product_is_reported_but_is_not_the_paper_s_fault(verify, monkeypatch):
    fail(monkeypatch, "prop-28-best")
    status, out = verify(28)
    assert (status, opening(out).startswith("UNEXPECTED: prop-28-best")) == (1, True)
    assert "Proposition 28 holds" in opening(out)


def test_only_the_whole_ledger_without_a_surprise_speaks_of_theorem_1(monkeypatch):
    fail(monkeypatch, "prop-28-q", "refuted")
    (broken,) = bounds.verify("prop-28-q", d=3, k=2)
    monkeypatch.undo()
    table = statement_table([broken if x.claim == broken.claim else x for x in ledger()])
    assert table.failed
    assert table.answer.startswith("UNEXPECTED: prop-28-q is refuted")
    assert table.answer.endswith("1 is IN DOUBT.")
    assert "Theorem 1" not in statement_table(ledger()[:-1]).answer


def test_a_statement_that_was_run_in_part_has_no_answer(verify):
    _, out = verify(28, d=2, k=3)
    assert "has no answer here" in opening(out)
    assert re.search(r"not run +W ≤", out)


def test_evidence_comes_on_request_and_each_step_starts_a_line():
    assert "Evidence" not in said("23")
    lines = said("23", detail=Detail.EVIDENCE).splitlines()
    assert [line.split()[0] for line in lines if re.match(r" +\(\d+\) ", line)][:13] == [
        f"({n})" for n in range(1, 14)
    ]


def test_the_tree(verify):
    lines = verify("r-chord", "--tree")[1].splitlines()
    assert [line.split("  Proposition")[0] for line in lines[2:5]] == [
        "proved     r-chord",
        "proved       prop-13",
        "on trust       branching-process",
    ]


def test_the_manual_gives_the_same_answers_and_names_all_that_is_trusted():
    page = (ROOT / "docs/paper.md").read_text().partition("## The answers")[2].partition("\n## ")[0]
    rows = [line.split(" | ")[1] for line in page.splitlines() if line.startswith("| ")][2:]
    kinds = [("holds*",), ("holds, corrected*",), ("checked", "checked, corrected"), ("on trust",)]
    for row, kind in zip(rows, kinds, strict=True):
        headings = " ".join(heading for heading in STANDINGS if STANDINGS[heading] in kind)
        assert sorted(re.findall(r"\d+", row)) == sorted(re.findall(r"\d+", headings))
    trusted = [note.name for note in ALL_NOTES if note.kind == "trusted"]
    rigour = (ROOT / "docs/rigour.md").read_text()
    assert [name for name in trusted if f"`{name}`" not in rigour] == []
