"""A verdict depends on the verdicts of all that the claim rests on."""

from dataclasses import replace

import pytest

import bounds
from bounds.ledger import catalogue
from bounds.ledger.catalogue import CLAIMS
from bounds.ledger.entries import Note, branches, claim, three_colours
from bounds.ledger.findings import Finding


@pytest.fixture
def add(monkeypatch):
    """Put a claim with a fixed finding, or one that depends on the pair, into the ledger."""

    def add(name, verdict, applies=None, **more):
        def check(*pair):
            return Finding(verdict(*pair) if callable(verdict) else verdict, "evidence")

        made = claim(name, "nowhere", "statement", "scope", applies, **more)(check)
        monkeypatch.setitem(CLAIMS, name, made)

    return add


def one(name, **pairs):
    (entry,) = bounds.verify(name, **pairs)
    return entry


@pytest.mark.slow
@pytest.mark.parametrize("verdict", ["refuted", "undecided"])
def test_a_failed_premise_leaves_the_claim_open(monkeypatch, rows, verdict):
    failing = replace(CLAIMS["appendix-e"], check=lambda *_: Finding(verdict, ""))
    monkeypatch.setitem(CLAIMS, "appendix-e", failing)
    (row,) = rows("verify prop-22 --d 3 --k 2 --jobs 1", status=1)
    assert (row["verdict"], row["uniform"]) == ("undecided", False)
    assert f"rests on appendix-e, which is {verdict}" in row["evidence"]


@pytest.fixture
def all_as_expected(monkeypatch):
    """Each check gives its expected verdict at once."""
    for name, entry in list(CLAIMS.items()):
        passing = replace(entry, check=lambda *_, verdict=entry.expected: Finding(verdict, ""))
        monkeypatch.setitem(CLAIMS, name, passing)


@pytest.mark.parametrize("premise", ["prop-13", "prop-14"])
def test_the_deep_bound_falls_with_the_cut_probability(monkeypatch, all_as_expected, premise):
    """Level 0 of its proof is Proposition 14, and its R is that of Proposition 13."""
    entry = one("deep-conditions", d=3, k=2)
    assert entry.verdict == "proved"
    assert {"branching-process", "prop-14"} <= set(entry.trusts)
    failing = replace(CLAIMS[premise], check=lambda *_: Finding("refuted", ""))
    monkeypatch.setitem(CLAIMS, premise, failing)
    assert one("deep-conditions", d=3, k=2).verdict == "undecided"


def test_theorem_1_falls_with_each_lemma_about_formulas(monkeypatch, all_as_expected):
    """It trusts them for all formulas, so one instance against any of them must count."""
    assert one("theorem-1", d=3, k=2).verdict == "proved"
    lemmas = [c for c in CLAIMS.values() if c.expected == "checked" and not c.by_product]
    assert {"lemma-12", "observation-5"} <= {lemma.name for lemma in lemmas}
    for lemma in lemmas:
        with monkeypatch.context() as patch:
            failing = replace(lemma, check=lambda *_: Finding("refuted", ""))
            patch.setitem(CLAIMS, lemma.name, failing)
            assert one("theorem-1", d=3, k=2).verdict == "undecided", lemma.name
            if lemma.name == "lemma-12":
                assert one("prop-17", d=3, k=2).verdict == "undecided"


def test_a_failure_reaches_the_top_at_its_own_pair_only(add):
    add("low", lambda d, k: "refuted" if d == 4 else "proved", three_colours)
    add("middle", "proved", three_colours, depends=("low",))
    add("top", "proved", three_colours, depends=("middle",))
    add("free", "proved", depends=("top",))
    cases = one("top", d=[3, 4], k=2).cases
    assert [(case.d, case.verdict) for case in cases] == [(3, "proved"), (4, "undecided")]
    assert one("free", d=[3, 4], k=2).verdict == "undecided"
    assert one("free", d=3, k=2).trusts == ("top",)
    assert one("free", d=2, k=2).verdict == "undecided"  # then the usual pairs are used


def test_a_premise_that_is_silent_at_a_pair_supports_nothing(add):
    add("narrow", "proved", three_colours, uniform=True)
    add("wide", "proved", branches, uniform=True, depends=("narrow",))
    assert one("wide", d=2, k=3).verdict == "undecided"
    entry = one("wide", d=3, k=3)
    assert (entry.verdict, entry.uniform, entry.scope) == ("proved", False, "scope; d = 3, k = 3")


def test_uniform_needs_uniform_premises(add):
    add("wide", "proved", branches, uniform=True)
    add("pairwise", "proved", three_colours)
    add("good", "proved", three_colours, uniform=True, depends=("wide",))
    add("middle", "proved", three_colours, uniform=True, depends=("pairwise",))
    add("top", "proved", three_colours, uniform=True, depends=("middle",))
    good, top = bounds.verify("good", "top", d=[3, 4], k=2)
    assert (good.uniform, good.scope) == (True, "scope; all d ≥ 3, k ≥ 2")
    assert (top.uniform, top.scope) == (False, "scope; d = 3,4, k = 2")
    assert [(case.d, case.k) for case in good.cases] == [(3, 2), (4, 2)]


def test_trust_is_transitive(add):
    add("sample", "checked", expected="checked", depends=("concave-correlation",))
    add("middle", "proved", depends=("sample", "delta-counts"))
    add("top", "proved", depends=("middle",))
    entry = one("top")
    assert entry.verdict == "proved"
    assert entry.trusts == ("concave-correlation", "delta-counts", "sample")
    assert [e.claim for e in bounds.verify("top", tree=True)] == ["top", "middle", "sample"]


def test_a_refutation_rests_on_its_premises_too(add):
    add("low", "undecided")
    add("guess", "refuted", origin="guess", expected="refuted", depends=("low",))
    add("broken", "refuted", depends=("low",))
    assert [e.verdict for e in bounds.verify("guess", "broken")] == ["undecided", "refuted"]


def test_a_guess_is_no_erratum(add):
    add("guess", "refuted", origin="guess", expected="refuted")
    assert (one("guess").erratum, one("guess").as_expected) == (None, True)


def made(name, *depends):
    return claim(name, "", "", "", depends=depends)(print)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ([made("a", "b"), made("b", "a")], "cycle"),
        ([made("a", "b")], "not in the ledger"),
        ([made("a"), Note("a", "", "trusted", "")], "two entries"),
    ],
)
def test_a_malformed_ledger_is_refused(monkeypatch, entries, message):
    monkeypatch.setattr(catalogue, "_entries", lambda: entries)
    with pytest.raises(ValueError, match=message):
        catalogue._collect()
