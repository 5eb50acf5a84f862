"""Finding a verdict: by name, by statement, and on the screen."""

import pytest

from bounds.claims.catalogue import CLAIMS, select
from bounds.runtime.errors import InputError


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


def test_a_statement_leaves_out_what_does_not_apply(rows, cli):
    found = [row["claim"] for row in rows("verify Proposition 28 --d 2 --k 3 --jobs 1")]
    assert "prop-28-r" in found
    assert "prop-28-w" not in found
    assert cli("verify", "prop-28-w", "--d", 2)[0] == 2


def test_one_line_a_claim_and_evidence_on_request(cli, monkeypatch):
    for name in set(CLAIMS) - {"prop-13", "r-chord", "factor-printed"}:
        monkeypatch.delitem(CLAIMS, name)
    out = cli("verify", "--jobs", 1)[1]
    (line,) = [line for line in out.splitlines() if "r-chord" in line]
    assert line.startswith("proved*")
    assert "every p in [0, 1]; all d, k with L ≥ 2" in line
    assert "Evidence" not in out


def test_evidence_trust_and_corrections_are_shown(cli):
    assert "Evidence" not in cli("verify", 13, "--jobs", 1)[1]
    out = cli("verify", 13, "--evidence", "--jobs", 1)[1]
    assert "Evidence (proved)" in out
    assert "Takes on trust: branching-process." in out
    assert "Correction: The root is unique in [0, 1)" in out


def test_the_tree(cli):
    lines = cli("verify", "r-chord", "--tree", "--jobs", 1)[1].splitlines()
    assert [line.split("  (")[0] for line in lines[:3]] == [
        "proved     r-chord",
        "proved       prop-13",
        "trusted        branching-process",
    ]
