"""The averaged analysis and the bounds for many solutions, through `epsilon` and `exponent`."""

import pickle
from fractions import Fraction

import pytest

import bounds
from bounds import epsilon, exponent
from tests.helpers import ROOT


@pytest.mark.parametrize(
    ("d", "k", "best"), [(3, 3, 2.1524e-3), (5, 2, 1.3435e-3), (10, 7, 2.0549e-5)]
)
def test_the_averaged_saving_comes_close_to_the_best_in_doubles(d, k, best):
    found = epsilon(d, k, analysis="averaged")
    assert 0.985 * best < found.epsilon < best
    assert (found.searched, found.eligibility is None) == (True, d == 3)
    assert pickle.loads(pickle.dumps(found)) == found


def test_the_averaged_saving_is_the_ideal_net_and_the_slack(rows):
    found = exponent(4, 3, "0.7", analysis="averaged", eligibility="0.2")
    assert str(found.net) == str(bounds.ideal(4, 3, "0.7", eligibility="0.2").net)
    assert str(found.epsilon) == str((found.net + found.certificate.slack).named("", "down"))
    assert found.epsilon < found.net
    (row,) = rows("exponent --d 4 --k 3 --theta 0.7 --analysis averaged --c 0.2")
    assert list(row["certificate"]) == ["layers", "cells", "slack"]
    assert Fraction(row["certificate"]["slack"]) == found.certificate.slack


@pytest.mark.parametrize(
    ("line", "limit"),
    [
        ("epsilon --d 4 --k 3 --c paper", "0.2451"),
        ("exponent --d 4 --k 3 --theta 0.5 --c 0.25", "0.2451"),
        ("epsilon --d 4 --k 3 --c 0.5", "0.2451"),
        ("exponent --d 3 --k 3 --theta 0.75", "1/L"),
    ],
)
def test_the_averaged_analysis_names_its_limits(cli, line, limit):
    status, out, err = cli(*line.split(), "--analysis", "averaged")
    assert (status, out, limit in err) == (2, "", True)


def test_the_averaged_analysis_says_nothing_at_a_finite_strength():
    with pytest.raises(ValueError, match="finite strength"):
        bounds.guarantee(3, 3, 100, 50, theta="0.5", analysis="averaged")


@pytest.mark.parametrize(
    ("d", "k", "analysis", "lifted"),
    [(3, 3, "averaged", 2.56e-5), (5, 5, "paper", 3.4708e-101), (3, 3, "deep", 4.589e-6)],
)
def test_the_saving_with_many_solutions(d, k, analysis, lifted):
    one, many = (epsilon(d, k, analysis=analysis, solutions=x) for x in ("one", "many"))
    assert float(many.epsilon) == pytest.approx(lifted, rel=3e-3, abs=0)
    assert (many.epsilon_one, many.upper_bound, many.solutions) == (one.epsilon, None, "many")
    assert one.bound < many.bound < bounds.S(d, k)
    assert "not refereed" in many.note


def test_a_saving_far_below_the_doubles_lifts_too():
    found = epsilon(10, 7, solutions="many")
    assert found.epsilon_one / 10**4 < found.epsilon < found.epsilon_one / 100


def test_where_g_is_negative_the_bound_is_that_of_ppsz(cli):
    found = epsilon(5, 2, analysis="deep", solutions="many")
    assert found.epsilon < 0
    assert str(found.base) == str(bounds.base(5, 2, solutions="many"))
    for name in ("text", "markdown", "latex", "json", "csv"):
        out = cli(*["epsilon", "--d", "5", "--k", "2", "--solutions", "many", "--format"], name)[1]
        assert "loses the saving" in " ".join(out.split())


def test_a_users_analysis_lifts_like_any_other():
    options = {"eligibility": "0.1", "solutions": "many", "digits": 4}
    file = epsilon(3, 3, analysis=ROOT / "docs/analyses/paper.toml", **options)
    assert str(file.epsilon) == str(epsilon(3, 3, **options).epsilon)
