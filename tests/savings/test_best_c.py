"""The search for theta and c together, and a best saving that is never negative."""

import json
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import bounds
from bounds import epsilon, exponent
from bounds.savings.built_in import ANALYSES, best_theta
from bounds.savings.optimum import Start
from bounds.savings.search.general import Proposal, landscape
from bounds.values.rule import Rule
from tests.helpers import agrees
from tests.second_opinion import SecondOpinion


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "k", "reference"),
    [
        (3, 2, 9.0926e-7),
        (3, 3, 6.1821e-8),
        (5, 2, 1.4830e-6),
        (5, 5, 2.7418e-10),
        (10, 7, 6.0553e-13),
    ],
)
def test_the_best_c_of_the_papers_analysis(d, k, reference):
    best = epsilon(d, k, eligibility="best")
    assert float(best.epsilon) == pytest.approx(reference, rel=2e-4, abs=0)
    assert (best.searched, best.upper_bound, best.binding) == (True, None, None)
    shown = exponent(d, k, str(float(best.theta)), eligibility=str(float(best.eligibility)))
    assert shown.epsilon == best.epsilon


def test_the_best_pair_by_the_second_opinion():
    best = epsilon(3, 2, eligibility="BEST ")
    assert agrees(best.epsilon, SecondOpinion(3, 2, 20, best.eligibility).net(best.theta), 12)
    assert best.epsilon_privileged - best.eligibility * best.theta > best.epsilon


@pytest.mark.slow
@pytest.mark.parametrize("name", ["paper", "sharpened"])
@pytest.mark.parametrize(("d", "k"), [(4, 2), (3, 5), (9, 3)])
def test_no_point_of_a_grid_beats_the_best_found(name, d, k):
    cs = np.geomspace(1e-9, 0.415, 30)
    grid = [landscape(ANALYSES[name], d, k, np.linspace(0, 1, 41), c) for c in cs]
    best = epsilon(d, k, analysis=name, eligibility="best", digits=3).epsilon
    assert -1 < np.nanmax(grid) - float(best.log10()) < 1e-4


def test_where_the_papers_c_is_the_best_found_it_is_reported():
    default, best = (epsilon(3, 3, analysis="sharpened", eligibility=c) for c in (None, "best"))
    assert (best.eligibility, best.theta, best.epsilon) == (None, default.theta, default.epsilon)
    assert (default.searched, best.searched, best.upper_bound) == (False, True, None)


def test_a_poor_guess_at_c_is_never_below_the_default(monkeypatch):
    poor = Proposal(Rule(Fraction(1, 100), Fraction(1, 100)), {})
    monkeypatch.setattr("bounds.savings.search.general.best_point", lambda *_: poor)
    assert epsilon(3, 2, eligibility="best").epsilon == epsilon(3, 2).epsilon


@pytest.mark.parametrize("guess", ["0.001", "0.9"])
def test_the_proof_of_the_maximum_does_not_trust_its_start(monkeypatch, guess):
    start = Start(Fraction(guess), [Fraction(guess) * Fraction(11, 10)])
    monkeypatch.setattr("bounds.savings.built_in.starting_points", lambda *_, **__: start)
    best_theta.cache_clear()
    assert Fraction("7.237337658e-7") in epsilon(3, 2, digits=2).epsilon
    best_theta.cache_clear()
    start.nodes.append(Fraction(2))
    with pytest.raises(bounds.PrecisionError, match="outside"):
        epsilon(3, 2, digits=2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "k", "c"),
    [(50, 3, "0.00188"), (15, 3, "0.0177"), (20, 3, "0.0107"), (50, 2, "0.00372")],
)
def test_the_deep_best_stays_on_top_of_its_cliff(d, k, c):
    best, given = (epsilon(d, k, analysis="deep", eligibility=x, digits=4) for x in ("best", c))
    assert best.epsilon > given.epsilon * Fraction(995, 1000)


@pytest.mark.slow
def test_the_deep_theta_for_a_given_c_stays_on_top_of_its_cliff():
    options = {"analysis": "deep", "eligibility": "0.000963", "digits": 4}
    found = epsilon(100, 2, **options)
    for step in (Fraction(-1, 10_000), Fraction(1, 10_000)):
        assert found.epsilon > exponent(100, 2, found.theta + step, **options).epsilon


def test_a_c_that_saves_nothing_gives_theta_0_and_advice():
    found = epsilon(3, 4, analysis="deep", eligibility="0.415")
    assert (found.theta, found.epsilon, found.eligibility) == (0, 0, Fraction("0.415"))
    assert found.bound == bounds.S(3, 4)
    assert "smaller c" in found.note
    with pytest.raises(ValueError, match="not concave") as error:
        epsilon(3, 4, analysis="deep", eligibility="0.5")
    assert "give 0.415" not in str(error.value)


def test_a_guess_that_loses_is_not_reported(monkeypatch):
    monkeypatch.setattr(
        "bounds.savings.search.deep_search.best_theta",
        lambda d, k, c: Rule(Fraction(1), c),
    )
    found = epsilon(3, 2, analysis="deep", eligibility="paper", digits=3)
    assert (found.theta, found.epsilon, found.eligibility) == (0, 0, None)


@pytest.mark.parametrize(("d", "k"), [(3, 3), (5, 5), (10, 7)])
def test_theorem_1_is_a_comparison_that_can_be_asked(d, k):
    best = epsilon(d, k)
    for found in (best, exponent(d, k, best.theta), pickle.loads(pickle.dumps(best))):
        assert found.bound < bounds.S(d, k)
        assert found.base < bounds.base(d, k)
        assert not found.bound >= bounds.S(d, k, digits=12)


def test_a_tiny_loss_is_no_saving():
    found = exponent(5, 5, "1e-4", analysis="deep", eligibility="0.1")
    assert -1e-60 < found.epsilon < 0
    assert found.bound > bounds.S(5, 5)
    assert found.base > bounds.base(5, 5)


@pytest.mark.slow
@pytest.mark.parametrize("name", ANALYSES)
def test_the_landscape_against_certified_values(name):
    thetas, cs = [0, 1e-40, 0.3, 0.7], [1e-6, 0.05]
    grid = [landscape(ANALYSES[name], 4, 3, np.array(thetas), c) for c in cs]
    for row, c in zip(grid, cs, strict=True):
        for rough, theta in zip(row, thetas, strict=True):
            saving = exponent(4, 3, theta, analysis=name, eligibility=c, digits=3).epsilon
            expected = float(saving.log10()) if saving > 0 else np.nan
            assert rough == pytest.approx(expected, abs=0.02, nan_ok=True)


@pytest.mark.slow
def test_lists_of_eligibilities(rows):
    found = rows("epsilon --d 3 --k 2 --eligibility 0..0.2:2,paper,best --digits 3 --jobs 1")
    assert [row["eligibility"] for row in found[:4]] == ["0", "0.1", "0.2", None]
    assert [row["searched"] for row in found] == [False] * 4 + [True]
    savings = [Fraction(row["epsilon"]["lower"]) for row in found]
    assert (savings[0], max(savings)) == (0, savings[-1])
    found = rows("exponent --d 3 --k 2 --theta 0.01,0.02 --eligibility 0.1,best")
    assert [row["eligibility"] for row in found] == ["0.1", "0.1", None, None]  # a tiny theta
    patient, eager = rows("cut --d 3 --k 3 --p 0.2 --theta 0.3 --eligibility 0,1")
    assert patient["W"] == patient["R"] != eager["W"]


def test_each_table_of_a_comparison_says_which_c_it_has(cli):
    options = "--d 3 --k 2 --analysis paper,sharpened --eligibility paper,best --jobs 1"
    out = cli("epsilon", *options.split())[1]
    titles = [line.partition(" at ")[2] for line in out.splitlines() if "The saving" in line]
    assert titles == ["the paper's c and the best θ", "the best θ and c found"] * 2
    assert out.count("2 − log₂3") == out.count("not refereed") == 1


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("epsilon --eligibility bets", ",paper,best"),
        ("epsilon --eligibility 0", "is PPSZ"),
        ("epsilon --eligibility 0.1,0.5", "not concave"),
        ("cut --d 3 --k 3 --p 0.2 --theta 0.3 --eligibility best", ",paper"),
        ("ideal --d 3 --k 3 --theta 0.3 --eligibility best", "drop theta"),
    ],
)
def test_refusals(cli, line, advice):
    status, out, error = cli(*line.split())
    assert (status, out, advice in error) == (2, "", True)


@pytest.mark.slow
def test_the_independent_checker_confirms_the_new_kinds_of_row(cli, tmp_path):
    options = "--d 3 --k 4 --analysis paper,deep --eligibility 0,0.415,best --jobs 1"
    cli("epsilon", *options.split(), "--out", str(tmp_path / "found.json"))
    status, out, _ = cli("check", str(tmp_path / "found.json"), "--format", "json")
    assert (status, [row["verdict"] for row in json.loads(out)["rows"]]) == (0, ["confirmed"] * 6)


def test_exponent_searches_c_at_the_theta_that_was_asked_for():
    found = exponent(3, 3, "0.36", eligibility="best")
    assert found.epsilon >= exponent(3, 3, "0.36", eligibility="0.000754").epsilon > 6.1e-8
    deep, sharpened = (
        exponent(3, 3, "0.3", analysis=name, eligibility="best") for name in ("deep", "sharpened")
    )
    assert deep.epsilon > sharpened.epsilon > 0


@pytest.mark.slow
@pytest.mark.parametrize("name", ANALYSES)
@pytest.mark.parametrize("theta", ["0.05", "0.4", "0.7"])
def test_no_c_of_a_grid_beats_the_best_at_a_given_theta(name, theta):
    options = {"analysis": name, "digits": 4}
    best = exponent(4, 3, theta, eligibility="best", **options).epsilon
    for c in ("1e-5", "1e-4", "0.001", "0.01", "0.05", "0.2"):
        given = exponent(4, 3, theta, eligibility=c, **options).epsilon
        assert given.lower <= best.upper * Decimal("1.01")


@pytest.mark.parametrize("name", ["paper", "deep"])
def test_where_no_c_saves_anything_the_best_is_ppsz(name):
    found = exponent(3, 3, "0.95", analysis=name, eligibility="best")
    assert (found.eligibility, found.epsilon, found.bound) == (0, 0, bounds.S(3, 3))


def test_the_deep_best_c_at_a_small_theta_is_the_papers():
    assert exponent(3, 3, "0.2", analysis="deep").eligibility is None
