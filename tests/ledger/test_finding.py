"""Finding a verdict by its name or its statement."""

import pytest

import bounds
from bounds.ledger.catalogue import CLAIMS, numbers, select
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
        ("2", "Definition 2 has no check, since it is a definition"),
        ("tree-lemmas", "has no check, since it is taken on trust"),
        ("monotone", "an erratum that comes from reading"),
        ("r-cord", "did you mean r-chord"),
        ("9" * 5000, "no claim"),
        ("", "no claim"),
    ],
    ids=range(8),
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


def test_the_claims_stand_in_the_paper_s_order_and_have_short_titles():
    found = [min(numbers(claim.place)) for claim in CLAIMS.values() if numbers(claim.place)]
    assert found == sorted(found)
    assert next(iter(CLAIMS.values())).place == "Introduction"
    assert [claim.name for claim in CLAIMS.values() if len(claim.title) > 50] == []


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


def test_the_help_shows_no_python(cli):
    out = cli("verify", "-h")[1]
    assert "verify [OPTIONS] [CLAIM]...\n" in out
    assert "list[" not in out
