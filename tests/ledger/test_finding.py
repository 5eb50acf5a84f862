"""Finding a verdict: by name, by statement, and on the screen."""

from dataclasses import replace

import pytest

import bounds
from bounds.ledger.catalogue import CLAIMS, numbers, select
from bounds.ledger.entries import Finding
from bounds.numerics.errors import InputError


def names(request):
    return [claim.name for claim in select(request)]


@pytest.mark.parametrize("request_", ["Proposition 28", "prop-28", "28", "PROP. 28", "prop28"])
def test_a_statement_selects_its_entries(request_):
    found = set(names(request_))
    assert {"prop-28-r", "prop-28-q", "prop-28-w", "prop-28-w-printed", "r-chord"} <= found
    assert not found & {"prop-22", "prop-31", "prop-13"}


@pytest.mark.parametrize(
    ("restatement", "original", "member"),
    [
        ("29", "22", "prop-22"),
        ("prop-29", "Proposition 22", "prop-22"),
        ("restated-24", "8", "concavity"),
        ("Proposition 30", "23", "prop-30-printed"),
        ("lemma-26", "20", "lemma-20"),
    ],
)
def test_a_restatement_is_its_original(restatement, original, member):
    assert names(restatement) == names(original)
    assert member in names(restatement)


def test_a_first_word_selects_a_group():
    assert {"deep-theorem", "deep-conditions"} <= set(names("deep"))


def test_a_name_selects_one_claim():
    assert all(names(name) == [name] for name in CLAIMS)


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ("32", "no statement 32"),
        ("Lemma 28", "is Proposition 28"),
        ("2", "definition-2 has no check"),
        ("tree-lemmas", "has no check"),
        ("r-cord", "did you mean r-chord"),
        ("9" * 5000, "no claim"),
        ("", "no claim"),
    ],
    ids=range(7),
)
def test_a_request_for_nothing(request_, message):
    with pytest.raises(InputError, match=message):
        select(request_)


@pytest.mark.slow
def test_a_statement_leaves_out_what_does_not_apply(rows, cli):
    found = [row["claim"] for row in rows("verify Proposition 28 --d 2 --k 3 --jobs 1")]
    assert "prop-28-r" in found
    assert "prop-28-w" not in found
    assert cli("verify", "prop-28-w", "--d", 2)[0] == 2


@pytest.fixture
def keep_only():
    """Cuts the ledger down. Afterwards it is back in its order, which monkeypatch would lose."""
    whole = dict(CLAIMS)

    def keep_only(*names):
        for name in whole.keys() - set(names):
            del CLAIMS[name]

    yield keep_only
    CLAIMS.clear()
    CLAIMS.update(whole)


def test_one_line_a_claim_and_evidence_on_request(cli, keep_only):
    keep_only("prop-13", "r-chord", "factor-printed")
    out = cli("verify", "--jobs", 1)[1]
    answer, table, *_ = out.split("\n\n")
    heading, *lines = table.splitlines()
    assert "3 claims: 2 proved and 1 refuted (1 misprint)." in " ".join(answer.split())
    assert heading == "The paper's statements"
    assert lines == [
        "proved*  all but (2,2)     Proposition 13, corrected: no root in [0, 1) other than R  "
        "(prop-13)",
        "refuted  misprint          Lemma 19, proof: the factor at d = 3 is 2 − 2log₂3  "
        "(factor-printed)",
        "proved*  all but (2,2)     Proposition 28, proof: p ≤ R ≤ pL/(L−1)  (r-chord)",
    ]
    assert "Evidence" not in out


def test_only_the_whole_ledger_without_a_surprise_speaks_for_the_paper(cli, keep_only, monkeypatch):
    keep_only("prop-13", "factor-printed")
    assert cli("verify", "--jobs", 1)[1].startswith("Theorem 1 is proved only for formulas")
    assert cli("verify", "--d", 2, "--k", 2, "--jobs", 1)[1].startswith("The claim is refuted (")
    failing = replace(CLAIMS["prop-13"], check=lambda _: Finding("undecided", ""))
    monkeypatch.setitem(CLAIMS, "prop-13", failing)
    answer = cli("verify", "--jobs", 1)[1].splitlines()[0]
    assert answer == "2 claims: 1 undecided and 1 refuted. UNEXPECTED: prop-13."


def test_the_claims_stand_in_the_paper_s_order_and_have_short_titles():
    found = [min(numbers(claim.place)) for claim in CLAIMS.values() if numbers(claim.place)]
    assert found == sorted(found)
    assert next(iter(CLAIMS.values())).place == "Introduction"
    assert [claim.name for claim in CLAIMS.values() if len(claim.title) > 50] == []


def test_the_help_shows_no_python(cli):
    out = cli("verify", "-h")[1]
    assert "verify [OPTIONS] [CLAIM]...\n" in out
    assert "list[" not in out


def test_evidence_trust_and_corrections_are_shown(cli):
    assert "Evidence" not in cli("verify", 13, "--jobs", 1)[1]
    out = cli("verify", 13, "--evidence", "--jobs", 1)[1]
    assert "Evidence (proved)" in out
    assert "Takes on trust: branching-process." in out
    assert "Correction: Write [0, 1), since 1 is always a root too." in out


def test_each_step_of_the_evidence_starts_a_line(cli):
    lines = cli("verify", "appendix-e", "--jobs", 1)[1].splitlines()
    starts = [line.split()[:3] for line in lines if "•" in line]
    assert starts == [["•", "Proposition", f"{n},"] for n in (28, 28, 28, 29, 30, 30, 30, 31, 31)]


def test_the_tree(cli):
    lines = cli("verify", "r-chord", "--tree", "--jobs", 1)[1].splitlines()
    assert [line.split("  Proposition")[0] for line in lines[2:5]] == [
        "proved     r-chord",
        "proved       prop-13",
        "trusted        branching-process",
    ]


@pytest.mark.parametrize(
    ("name", "reach"),
    [
        ("concavity", "all d and k"),
        ("factor", "all d ≥ 3, all k"),  # it takes no pair, but at d = 2 the factor is 0
        ("abamo", "all d ≥ 3, all k"),
        ("prop-13", "all but (2,2)"),
        ("prop-17-value", "1 pair tried"),
    ],
)
def test_the_short_scope_claims_no_more_than_the_full_one(name, reach):
    (entry,) = bounds.verify(name, d=3, k=2)
    assert entry.reach == reach
