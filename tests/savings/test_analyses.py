"""What all analyses share: the eligibility, the bound, and the list that holds them."""

import io
import pickle
from dataclasses import replace
from fractions import Fraction

import pytest

from bounds import PrecisionError, S, W, base, epsilon, exponent, fast, guarantee
from bounds.savings.analysis_record import AnalysisRecord
from bounds.savings.built_in import ANALYSES
from tests.helpers import ROOT, agrees
from tests.second_opinion import SecondOpinion


@pytest.mark.slow
def test_another_eligibility_against_the_second_opinion():
    literal, found = SecondOpinion(4, 2, 20, "0.25"), exponent(4, 2, "0.7", eligibility="1/4")
    assert agrees(found.loss, literal.loss("0.7"), 12)
    assert agrees(found.gain, literal.gain("0.7"), 12)
    assert agrees(found.net, fast.net(4, 2, 0.7, eligibility=0.25), 11)
    assert agrees(W(4, 2, "0.3", "0.7", eligibility="1/4"), literal.W("0.3", "0.7"), 12)
    assert agrees(W(4, 2, "0.3", "0.7", eligibility=1), fast.W(4, 2, 0.3, 0.7, eligibility=1), 12)
    untouched = exponent(4, 2, 0).privileged_margin
    assert Fraction("0.175") in untouched - found.privileged_margin


@pytest.mark.parametrize("analysis", ANALYSES)
def test_no_guarantee_above_the_papers_c(analysis):
    above = {"analysis": analysis, "eligibility": "0.41504"}
    for call in (
        lambda: exponent(3, 2, "0.1", **above),
        lambda: epsilon(3, 2, **above),
        lambda: guarantee(3, 2, 9, 7, theta="0.1", **above),
    ):
        with pytest.raises(ValueError, match=r"(above|up to).* = 0\.41503"):
            call()


@pytest.mark.slow
@pytest.mark.parametrize("analysis", ["paper", "sharpened"])
@pytest.mark.parametrize(("d", "k", "c"), [(3, 2, "0.1"), (3, 3, "0.001"), (4, 3, "1e-9")])
def test_the_best_theta_at_a_small_eligibility(analysis, d, k, c):
    """Here the privileged margin need not end the search, so all of [0, 1] is bounded."""
    options = {"analysis": analysis, "eligibility": c}
    best = epsilon(d, k, **options)
    assert exponent(d, k, best.theta, **options).epsilon.upper >= best.epsilon.lower > 0
    for i in range(1, 21):
        assert exponent(d, k, Fraction(i, 20), **options).epsilon.lower <= best.upper_bound.upper


def test_the_bound_is_S_less_epsilon_rounded_up():
    found, literal = exponent(4, 3, "0.532", digits=6), SecondOpinion(4, 3, 20)
    bound = float(literal.S()) - float(found.epsilon)
    assert found.exponent < literal.S() < found.bound
    assert 0 <= float(str(found.bound)) - bound < 1e-5
    assert 0 <= float(str(found.base)) - 2**bound < 1e-5


def test_the_bound_comes_first_in_text(cli):
    out = cli(*["exponent", "--d", "4", "--k", "3", "--theta", "0.532"])[1]
    assert out.index("bound S − ε") < out.index("non-privileged cost")


@pytest.mark.parametrize("kind", ["Exponent", "Epsilon"])
def test_a_released_pickle_gains_its_bound(kind):
    old = pickle.loads((ROOT / f"tests/released/0.1.0/{kind}.pickle").read_bytes())
    assert str(old.bound) == str(exponent(old.d, old.k, old.theta, analysis=old.analysis).bound)


def test_a_tiny_saving_stored_by_release_0_2_is_below_S():
    found = exponent(5, 5, "1e-6")
    state = {name: getattr(found, name) for name in ("d", "k", "analysis", "epsilon", "schedule")}
    kind = pickle.Unpickler(io.BytesIO()).find_class("bounds.analysis.saving", "Exponent")
    old = object.__new__(kind)
    old.__setstate__(state | {"bound": replace(found.bound), "base": replace(found.base)})
    assert (old.bound < S(5, 5), old.base < base(5, 5), old.bound == found.bound) == (True,) * 3


def test_another_saving_does_not_inherit_the_label_of_the_bound():
    found = exponent(5, 5, "1e-6", digits=1)
    assert replace(found, epsilon=found.gain).bound < found.bound
    best = epsilon(10, 7, digits=1)
    assert replace(best, epsilon=best.epsilon_privileged).base < base(10, 7)


@pytest.mark.parametrize("analysis", ["paper", "sharpened"])
def test_savings_at_two_eligibilities_are_two_numbers(analysis):
    cs = (Fraction(1, 10), Fraction(1, 10) + Fraction(1, 10**30))
    best = [epsilon(3, 2, analysis=analysis, eligibility=c, digits=3) for c in cs]
    given = [exponent(3, 2, "0.03", analysis=analysis, eligibility=c) for c in cs]
    for first, second in (best, given):
        for name in ("epsilon", "bound", "base"):
            with pytest.raises(PrecisionError):
                assert getattr(first, name) == getattr(second, name)


def test_a_changed_result_does_not_keep_the_identity_of_its_bound():
    found = exponent(3, 2, "0.43", analysis="deep", eligibility="0.2")
    nearly = (found.epsilon * (1 + Fraction(1, 10**30))).named(
        "epsilon", "down", **dict(found.epsilon.parameters)
    )
    assert replace(found).bound == found.bound
    assert replace(found, d=4).bound > found.bound
    with pytest.raises(PrecisionError):
        assert replace(found, epsilon=nearly).bound == found.bound


def test_a_new_analysis_is_one_record_and_one_entry(monkeypatch):
    def balance(d, k, rule):
        terms = ANALYSES["paper"].balance(d, k, rule)
        return terms._replace(penalty=2 * terms.penalty)

    record = AnalysisRecord("double", "twice the charge", "Twice the charge.", "", balance)
    monkeypatch.setitem(ANALYSES, "double", record)
    best = epsilon(3, 3, analysis="double")
    assert float(best.theta) == pytest.approx(float(epsilon(3, 3).theta) / 2, rel=1e-8)
