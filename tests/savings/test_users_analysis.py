"""A user's own analysis: the right numbers, and no way to pass as a built-in one."""

import copy
import importlib
import json
import pickle
import sys
from fractions import Fraction

import numpy as np
import pytest
from flint import arb

import bounds
from bounds import as_ball, epsilon, exponent, guarantee
from bounds.output.formats import to_json
from bounds.output.quantity_tables import epsilon_table
from bounds.savings import batches
from bounds.savings.analyses import analysis_of
from bounds.savings.built_in import ANALYSES
from bounds.savings.search.general import Proposal, landscape
from bounds.values.rule import Rule


def charging(function):
    class Mine(bounds.TwoMargins):
        def penalty(self, L, rule):
            return function(rule.c, as_ball(rule.theta))

    return Mine()


class Hill(bounds.Analysis):
    """Its saving c (1/5 - c) theta (1 - theta) peaks at theta = 1/2 and c = 1/10."""

    name, note = "hill", "Made up."

    def balance(self, d, k, rule):
        height = rule.c * as_ball(rule.theta * (1 - rule.theta))
        return bounds.Balance(height / 5, height * rule.c)


HALVED = charging(lambda c, theta: c * theta / 2)


def test_half_the_penalty_allows_twice_the_theta():
    found, paper = epsilon(3, 3, analysis=HALVED), epsilon(3, 3)
    assert float(found.theta) == pytest.approx(2 * float(paper.theta), rel=1e-8)
    assert found.epsilon in exponent(3, 3, found.theta, digits=8).net
    assert (found.analysis, found.upper_bound, found.binding) == ("user:Mine", None, None)


def test_the_best_c_for_a_penalty_of_ones_own():
    found = epsilon(3, 3, analysis=HALVED, eligibility="best")
    assert float(found.epsilon) == pytest.approx(2 * 6.1821e-8, rel=2e-3)
    square = charging(lambda c, theta: 100 * c * c * theta)
    found = epsilon(3, 3, analysis=square, eligibility="best", digits=3)
    for c in (found.eligibility * Fraction(9, 10), found.eligibility * Fraction(11, 10)):
        assert 0 < epsilon(3, 3, analysis=square, eligibility=c, digits=3).epsilon < found.epsilon


@pytest.mark.slow
@pytest.mark.parametrize("penalty", [lambda c, theta: 0, lambda c, theta: (1 - theta) / 100])
def test_a_penalty_that_never_binds_leaves_the_peak_of_net(penalty):
    found = epsilon(3, 2, analysis=charging(penalty), digits=3)
    assert float(found.epsilon) == pytest.approx(1.11809981e-6, rel=1e-4)


@pytest.mark.parametrize("eligibility", [None, "best"])
def test_a_penalty_that_eats_everything_saves_nothing(eligibility):
    found = epsilon(3, 2, analysis=charging(lambda c, theta: 1), eligibility=eligibility, digits=2)
    assert (found.theta, found.epsilon) == (0, 0)


def test_an_analysis_with_only_a_balance():
    found = epsilon(3, 3, analysis=Hill(), eligibility="best")
    assert float(found.theta) == pytest.approx(0.5, rel=1e-5)
    assert float(found.epsilon) == pytest.approx(1 / 400, rel=1e-4)
    assert "gain, loss and margin" in found.note
    assert found.note.endswith("Made up.")
    assert exponent(3, 3, "1/2", analysis=Hill(), eligibility="0.1").bound < bounds.S(3, 3)
    grid = [landscape(analysis_of(Hill()), 3, 3, np.array([0.5]), c) for c in (0.1, 0.3)]
    assert np.ravel(grid) == pytest.approx([np.log10(1 / 400), np.nan], nan_ok=True)


def test_a_penalty_may_be_a_certified_integral():
    class Again(bounds.TwoMargins):
        def penalty(self, L, rule):
            area = bounds.integrate("R^L", 2, L + 1, p=(0, rule.theta), digits=20)
            return rule.c * as_ball(area)

    own, built_in = (exponent(3, 3, "0.3", analysis=each) for each in (Again(), "sharpened"))
    assert str(own.privileged_margin) == str(built_in.privileged_margin)
    with pytest.raises(bounds.PrecisionError, match="give more digits"):
        exponent(3, 3, "0.3", analysis=Again(), digits=30)


def test_results_open_without_the_users_class():
    for found in (epsilon(3, 2, analysis=HALVED, digits=3), exponent(3, 2, 0.03, analysis=HALVED)):
        kept = pickle.loads(pickle.dumps(found))  # a local class could not be pickled
        assert (kept, kept.bound, kept.note) == (found, found.bound, found.note)
        assert "user's own" in kept.note
        assert "assumed, not checked, that its penalty" in kept.note


def test_two_analyses_of_one_name_do_not_give_equal_numbers():
    nearly = charging(lambda c, theta: c * theta / 2 + arb(10) ** -40)
    first, second = (exponent(3, 2, "0.1", analysis=each) for each in (HALVED, nearly))
    for name in ("epsilon", "privileged_margin", "bound"):
        with pytest.raises(bounds.PrecisionError):
            assert getattr(first, name) == getattr(second, name)


def test_a_copy_of_a_built_in_analysis_as_a_worker_gets_it_stays_built_in():
    assert exponent(3, 2, "0.03", analysis=copy.deepcopy(ANALYSES["paper"])).analysis == "paper"


def test_only_the_guarantee_needs_finite_extra():
    class Finite(Hill):
        def finite_extra(self, d, k, rule, height):
            return Fraction(1, 3)

    with pytest.raises(ValueError, match="finite_extra"):
        guarantee(3, 2, 3, 1, theta="0.5", analysis=HALVED)
    assert Fraction(1, 12) in guarantee(3, 2, 3, 1, theta="0.5", analysis=Finite())


def test_what_is_no_analysis_or_no_certain_number_is_refused():
    class Markup(Hill):
        name = "<b>$"

    for given, error, words in (
        (Hill, TypeError, r"write Hill\(\)"),
        (lambda L, rule: 0, TypeError, "subclass"),
        (charging(lambda c, theta: 0.1), TypeError, "not float"),
        (Markup(), ValueError, "name of an analysis"),
    ):
        with pytest.raises(error, match=words):
            exponent(3, 2, "0.1", analysis=given)


def test_a_changed_balance_is_said_to_be_assumed():
    patched = charging(lambda c, theta: 0)
    patched.balance = Hill().balance
    assert "gain, loss and margin" in exponent(3, 2, "0.1", analysis=patched).note


def test_a_ball_times_a_fraction_gets_advice():
    class Mixed(bounds.TwoMargins):
        def penalty(self, L, rule):
            return rule.c * rule.theta

        def finite_extra(self, d, k, rule, height):
            return rule.theta * rule.c

    for call in (
        lambda: exponent(3, 2, "0.1", analysis=Mixed()),
        lambda: epsilon(3, 2, analysis=Mixed()),
        lambda: epsilon(3, 2, analysis=Mixed(), eligibility="best"),
        lambda: guarantee(3, 2, 3, 1, theta="0.5", analysis=Mixed()),
        lambda: bounds.plot.landscape(3, 2, analysis=Mixed()),
    ):
        with pytest.raises(TypeError, match=r"as_ball\(rule.theta\)"):
            call()
    with pytest.raises(TypeError, match="has no len"):
        exponent(3, 2, "0.1", analysis=charging(lambda c, theta: len(c)))


@pytest.mark.parametrize("returned", [None, 1, (1,), {1: 0, 2: 0}, {1, 2}, (1, 0, 0, 0)])
def test_a_balance_of_another_shape_is_refused(returned):
    class Shapeless(bounds.Analysis):
        def balance(self, d, k, rule):
            return returned

    with pytest.raises(TypeError, match=r"must return bounds\.Balance"):
        exponent(3, 2, "0.1", analysis=Shapeless())


@pytest.mark.slow
def test_workers_keep_the_built_in_and_the_users_apart():
    analyses = list(map(analysis_of, ["paper", Impostor(), HALVED]))
    found = batches.optima([(3, 2)], analyses, digits=2, jobs=2)
    assert [row.analysis for row in found] == ["paper", "user:paper", "user:Mine"]
    assert [row.upper_bound is None for row in found] == [False, True, True]
    assert found[2].bound < found[0].bound < bounds.S(3, 2)


WORKED_ON = """
from functools import lru_cache
import bounds

@lru_cache
def share():
    return {share}

class Mine(bounds.TwoMargins):
    def __init__(self):
        self.unit = bounds.as_ball(1)

    def penalty(self, L, rule):
        return self.unit * rule.c * bounds.as_ball(rule.theta) / share()
"""


@pytest.mark.slow
def test_jobs_never_run_an_older_version_of_the_users_code(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    paper = float(epsilon(3, 3).theta)
    for share in (2, 30):
        (tmp_path / "worked_on.py").write_text(WORKED_ON.format(share=share))
        mine = importlib.reload(importlib.import_module("worked_on")).Mine()
        found = batches.optima([(3, 3), (4, 3)], [analysis_of(mine)], digits=3, jobs=2)
        assert float(found[0].theta) == pytest.approx(share * paper, rel=1e-4)
    figure = bounds.plot.exponent([3, 4], 3, analysis=mine, jobs=2)
    assert len(figure.axes[0].lines) >= 2


@pytest.mark.parametrize("digits", [3, 15, 40])
def test_a_float_in_the_penalty_does_not_decide_the_sign(digits):
    found = epsilon(5, 5, analysis=charging(lambda c, theta: c * theta * 0.3), digits=digits)
    meant = exponent(5, 5, found.theta, analysis=charging(lambda c, theta: c * theta * 3 / 10))
    assert meant.epsilon > 0
    assert meant.epsilon.text(3) == found.epsilon.text(3)
    scaled = 3.700940765e-98 * (10 / 3) ** 17  # the paper's epsilon, which is of order theta^(L+1)
    assert float(found.epsilon) == pytest.approx(scaled, rel=1e-3, abs=0)


def test_the_search_for_c_also_stays_clear_of_where_the_margins_meet():
    class Wall(bounds.Analysis):
        """0.1 as a float is a little more than 1/10, so its margin is positive at c = 1/10."""

        def balance(self, d, k, rule):
            return bounds.Balance(rule.c * as_ball(rule.theta) / 10**40, 0, 0.1 - rule.c)

    assert epsilon(3, 3, analysis=Wall(), eligibility="best", digits=3).eligibility < 0.1 - 1e-12


def test_a_margin_of_zero_saves_nothing():
    class Tight(bounds.Analysis):
        def balance(self, d, k, rule):
            return bounds.Balance(1, 0, 0)

    found = exponent(3, 2, "0.1", analysis=Tight())
    assert (found.net, found.privileged_margin, found.epsilon) == (1, 0, 0)


@pytest.mark.parametrize("wide", range(3), ids=["gain", "loss", "margin"])
def test_the_width_of_each_part_is_kept(wide):
    class Vague(bounds.Analysis):
        def balance(self, d, k, rule):
            return [arb(x, 0.001 * (i == wide)) / 10 for i, x in enumerate((4, 1, 2))]

    with pytest.raises(bounds.PrecisionError, match="not precise enough"):
        exponent(3, 2, "0.05", analysis=Vague())


class Impostor(bounds.TwoMargins):
    name = "paper"

    def penalty(self, L, rule):
        return rule.c * as_ball(rule.theta)


def test_no_object_passes_as_the_papers_analysis():
    real, found = (exponent(3, 2, "0.03", analysis=each) for each in ("paper", Impostor()))
    for name in ("epsilon", "net", "bound", "base"):
        with pytest.raises(bounds.PrecisionError):
            assert getattr(found, name) == getattr(real, name)
    (row,) = json.loads(to_json(epsilon_table([epsilon(3, 2, analysis=Impostor())])))["rows"]
    assert (row["analysis"], "Corollary 18" in row["note"]) == ("user:paper", False)


def test_a_proposed_c_above_the_papers_is_not_certified(monkeypatch):
    reckless = Proposal(Rule(Fraction(1, 20), Fraction(9, 10)), {})
    monkeypatch.setattr("bounds.savings.search.general.best_point", lambda *_: reckless)
    with pytest.raises(ValueError, match="not concave"):
        epsilon(3, 2, analysis=HALVED, eligibility="best")


def test_a_class_may_not_have_a_negative_penalty():
    with pytest.raises(ValueError, match="penalty is negative"):
        epsilon(3, 3, analysis=charging(lambda c, theta: -c))
