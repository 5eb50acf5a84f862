import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import pytest
import sympy
from flint import arb

import bounds
from bounds.csp.algorithm import run
from bounds.csp.experiments.success import compare
from bounds.csp.probability import jensen
from bounds.csp.trees import build_tree
from bounds.formulas.impatient import W_below_theta
from bounds.ledger import specimens
from bounds.ledger.catalogue import ALL_NOTES, CLAIMS
from bounds.ledger.entries import Claim
from bounds.ledger.findings import Finding, argument, every, exactly, identity
from bounds.ledger.specimens import Specimen, Tally
from bounds.ledger.statements import (
    clause_trees,
    cut_bounds,
    impatience,
    runs,
    savings,
)
from bounds.ledger.verification import run_check
from bounds.numerics.precision import ball, working
from bounds.savings import built_in, optimum
from bounds.values.enclosure import Enclosure, certify
from bounds.values.rule import Rule
from tests.ledger.caches import forget

TINY = Fraction(1, 10**30)
SLOW = pytest.mark.slow


def own(name):
    """The verdict of the claim's own check at (3, 3), whatever its premises say."""
    return run_check(name, (3, 3) if CLAIMS[name].applies else None).verdict


@SLOW
def test_every_verdict_is_as_expected():
    found = bounds.verify(d=range(2, 6), k=(2, 3))
    assert [entry.claim for entry in found] == list(CLAIMS)
    assert [(entry.claim, entry.evidence) for entry in found if not entry.as_expected] == []


@SLOW
def test_a_large_pair():
    modules = [vars(module).values() for module in (cut_bounds, impatience, savings)]
    claims = [entry for entries in modules for entry in entries if isinstance(entry, Claim)]
    pairwise = [claim for claim in claims if claim.applies and not claim.uniform]
    assert {run_check(claim.name, (12, 11)).verdict == claim.expected for claim in pairwise} == {
        True
    }


@SLOW
@pytest.mark.parametrize(
    ("d", "k", "at_the_best_c", "at_the_paper_s"),
    [(3, 2, 9.0926e-7, 7.237337658e-7), (5, 5, 2.7418e-10, 3.700940765e-98)],
)
def test_a_smaller_c_against_a_separate_computation(d, k, at_the_best_c, at_the_paper_s):
    verdict, evidence = run_check("smaller-c", (d, k))
    numbers = re.findall(r"(?:[≥≤=]|least) (\d+\.\d+(?:e[-+]\d+)?)", evidence)
    saving, theta, c, factor, ceiling = numbers
    assert verdict == "proved"
    assert 0.998 < float(saving) / at_the_best_c <= 1.0001
    assert 0.99 < float(factor) * at_the_paper_s / at_the_best_c <= 1.0001
    assert 1 <= float(ceiling) / at_the_paper_s < 1.001
    assert bounds.exponent(d, k, theta, eligibility=c).epsilon.lower >= Decimal(saving)


@pytest.mark.parametrize(
    "change",
    [
        {"eligibility": None},
        {"eligibility": Fraction("0.42")},
        {"epsilon": Enclosure.between(Fraction("7.2e-7"), Fraction(1), 4)},
    ],
    ids=["the paper's c", "a larger c", "no larger saving"],
)
def test_a_smaller_c_must_be_smaller_and_save_more(monkeypatch, change):
    def changed(d, k, **named):
        found = bounds.epsilon(d, k, **named)
        return replace(found, **change) if "eligibility" in named else found

    monkeypatch.setattr(savings, "epsilon", changed)
    assert run_check("smaller-c", (3, 2)).verdict == "undecided"


def test_every_numbered_statement_has_an_entry_and_every_link_a_target():
    entries = [*CLAIMS.values(), *(note for note in ALL_NOTES if note.kind != "misprint")]
    numbers = {int(m[1]) for e in entries if (m := re.fullmatch(r"[A-Z]\w+ (\d+)", e.place))}
    assert numbers == set(range(1, 32))
    names = {*CLAIMS, *(note.name for note in ALL_NOTES)}
    for claim in CLAIMS.values():
        assert set(claim.depends) <= names
        assert claim.correction is None or (
            claim.correction in CLAIMS and claim.effect and claim.amendment
        )


def test_a_failed_step_is_no_refutation_and_cannot_tell_is_no_pass():
    good, bad = exactly("a", True), exactly("b", False)
    unknown = Finding("undecided", "c")
    assert every(good, unknown).verdict == "undecided"
    assert every(good, unknown, bad).verdict == "refuted"
    assert argument("c", good, bad).verdict == argument("c").verdict == "undecided"
    p = sympy.Symbol("p")
    assert identity("", p * (1 + TINY), p).verdict == "refuted"


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("rivals", (4, 2, (3,))),
        ("rivals", (5, 2, (3, 4, 5))),
    ],
)
def test_slightly_false_statements_are_refuted(name, arguments):
    assert CLAIMS[name].check(*arguments).verdict == "refuted"


def nothing_gained(d, k, rule):
    theta = rule.theta
    return ball(theta) ** 5, ball(theta) ** 5 * ball(1 + Fraction(1, 10**6))


def stricter(function):
    return lambda *arguments: function(*arguments) * ball(Fraction(1001, 1000))


@pytest.mark.parametrize(
    ("name", "module", "attribute", "wrong"),
    [
        ("prop-28-best", cut_bounds, "_best_constant", lambda L: Fraction(4)),
        ("w-above-r", impatience, "abamo", lambda q, n: q**n),
        pytest.param("theorem-1-value", built_in, "gain_and_loss", nothing_gained, marks=SLOW),
        pytest.param("sharpened-epsilon", built_in, "gain_and_loss", nothing_gained, marks=SLOW),
        ("theorem-1-value", optimum, "advantage", lambda *_: arb(0, 1)),
        ("prop-17-value", savings, "epsilon_privileged", lambda d, k: arb(-1)),
    ],
)
def test_a_wrong_formula_is_not_proved(monkeypatch, name, module, attribute, wrong):
    forget(monkeypatch, built_in, "best_theta")  # or it would not see the wrong formula
    monkeypatch.setattr(module, attribute, wrong)
    assert own(name) != "proved"


@pytest.mark.parametrize(
    ("name", "module", "attribute", "wrong"),
    [
        (
            "observation-5",
            runs,
            "impatient_view",
            lambda path, x, before, _: path.plausible(before)[x],
        ),
        ("imp-below-ppsz", runs, "impatient_view", lambda *_: (1, 2, 3, 4)),
        ("lemma-6", runs, "jensen", stricter(jensen)),
        ("lemma-7", runs, "impatient_view", lambda path, x, *_: (path.solution[x - 1],)),
        ("lemma-6", runs, "run", lambda *a, **named: (None, run(*a, **named)[1])),
        ("lemma-7", runs, "run", lambda *a, **named: (None, run(*a, **named)[1])),
        ("lemma-8", runs, "expected_cost", stricter(runs.expected_cost)),
        ("lemma-15", runs, "expected_cost", stricter(runs.expected_cost)),
        (
            "prop-9",
            clause_trees,
            "build_tree",
            lambda *a, **n: replace(build_tree(*a, **n), children=()),
        ),
        ("lemma-12", clause_trees, "cut", lambda tree, early: early[1] & early[2] & early[3]),
        ("prop-14", clause_trees, "Q_of_R", lambda R, k: R ** (k - 1) * (1 + TINY)),
        (
            "lemma-20",
            clause_trees,
            "imp_cut",
            lambda tree, _, marked: marked[tree.children[0].variable],
        ),
        ("lemma-21", clause_trees, "W_below_theta", lambda **named: W_below_theta(**named) + TINY),
    ],
)
def test_a_wrong_lemma_is_refuted_on_instances(monkeypatch, name, module, attribute, wrong):
    monkeypatch.setattr(module, "small", lambda: specimens.small()[:3])
    if attribute != "jensen":  # only a later instance is within 0.1% of that bound
        monkeypatch.setattr(runs, "tiny", lambda: specimens.tiny()[:3])
    forget(monkeypatch, runs, "_runs")
    forget(monkeypatch, clause_trees, "_trees")
    monkeypatch.setattr(module, attribute, wrong)
    assert own(name) == "refuted"


@pytest.mark.parametrize(
    ("name", "module", "attribute", "harmless"),
    [
        ("prop-13-printed", cut_bounds, "step", lambda p, R, L: R / 2 + Fraction(1, 4)),
        ("prop-30-printed", impatience, "W_ball", lambda p, *_: ball(p / 2)),
        ("prop-28-w-printed", impatience, "W_ball", lambda p, *_: ball(p)),
        ("concavity-printed", impatience, "paper_eligibility", lambda log2: arb(3) / 4),
        ("factor-printed", impatience, "factor", lambda d, log2: 2 - 2 * log2(3)),
        ("coupling-printed", savings, "Q_of_R", lambda R, k: Fraction(9, 10)),
        ("lemma-8-printed", runs, "expected_cost", lambda *_: arb(0)),
        ("prop-9-printed", clause_trees, "_clause_nodes", lambda _: iter(())),
        ("prop-31-printed", impatience, "W_ball", lambda *_: arb(1)),
        ("prop-31-printed", impatience, "W_ball", lambda p, *_: ball(3 * p - 1)),
    ],
)
def test_an_erratum_needs_its_witness(monkeypatch, name, module, attribute, harmless):
    monkeypatch.setattr(module, attribute, harmless)
    assert own(name) != "refuted"


def test_an_enclosure_that_reaches_zero_refutes_nothing(monkeypatch):
    wide = Enclosure.between(Fraction(-1), Fraction(1), 4)
    best = SimpleNamespace(epsilon=wide, upper_bound=wide, theta=Fraction(1, 2))
    monkeypatch.setattr(savings, "epsilon", lambda *_, **__: best)
    monkeypatch.setattr(savings, "certify", lambda *_: wide)
    assert own("theorem-1-value") == own("sharpened-epsilon") == own("prop-17-value") == "undecided"


def test_all_but_one_is_told_from_at_least_one(monkeypatch):
    monkeypatch.setattr("bounds.formulas.impatient.abamo", lambda q, n: 1 - (1 - q) ** n)
    monkeypatch.setattr(clause_trees, "small", lambda: specimens.small()[-3:-2])  # d = 4
    forget(monkeypatch, clause_trees, "_trees")
    assert own("lemma-21") == "refuted"


def test_a_premise_that_never_holds_is_no_pass(monkeypatch):
    tally = Tally("cases")
    tally.add(False, False)
    assert tally.finding().verdict == "undecided"
    monkeypatch.setattr(clause_trees, "privileged", lambda *_: True)
    assert own("lemma-20") == own("lemma-21") == "undecided"


@pytest.mark.parametrize(
    ("high", "verdict"),
    [
        (lambda: arb(1, 1e-40), "checked"),
        (lambda: 1 - ball(TINY**2), "refuted"),
        (lambda: arb(1, 1e-20), "undecided"),
        (lambda: arb("nan"), "undecided"),
    ],
)
def test_two_balls_that_merely_overlap_are_no_pass(high, verdict):
    tally = Tally("cases")
    with working(300):
        tally.add_bound(arb(0), arb(1))
        tally.add_bound(arb(1), high())
    assert tally.finding().verdict == verdict


def test_equality_with_the_guarantee_is_tight():
    clauses = [((i + 1, a), ((i + a) % 3 + 1, 3)) for i in range(3) for a in (1, 2)]
    clauses += [((i, a), (i % 3 + 1, b)) for i in (1, 2, 3) for a in (1, 2) for b in (1, 2)]
    path = Specimen("", bounds.csp.Instance(3, 3, clauses), 1)
    assert path.fraction(Rule()) == Fraction(1, 6)
    bound = certify(lambda: jensen(path, Rule()), 30)
    assert compare(bounds.guarantee(3, 2, 3, 1, digits=30), bound) == "tight"


def test_only_an_unexpected_verdict_sets_the_exit_status(monkeypatch, rows):
    assert rows("verify factor-printed")[0]["verdict"] == "refuted"
    monkeypatch.setitem(
        CLAIMS, "factor", replace(CLAIMS["factor"], check=lambda *_: exactly("", False))
    )
    assert rows("verify factor", status=1)[0]["verdict"] == "refuted"
