"""The general search: files that are hard for it, free parameters and recurrences."""

from fractions import Fraction

import pytest

import bounds
from bounds import OwnAnalysis, epsilon, exponent
from bounds.savings import driver
from tests.helpers import ROOT, rounds_to

HARD = ROOT / "tests/data/analyses"
LATE, LEVELS = (ROOT / f"docs/analyses/{name}.toml" for name in ("late", "levels"))


@pytest.mark.parametrize(
    ("name", "d", "k", "asked", "theta", "c"),
    [
        ("spike", 3, 3, "best", "0.31", "0.135"),
        ("steep", 3, 3, "paper", "0.35", "paper"),
        ("bump", 3, 3, "0.1", "0.44", "0.1"),
        ("overflow", 13, 13, "0.1", "0.5", "0.1"),
        ("quadratic", 5, 5, "best", "1", "1e-6"),
        ("pole", 3, 3, "0.1", "0.4", "0.1"),
        ("tie", 4, 2, "0.1", "1", "0.1"),
    ],
)
def test_the_search_reaches_a_point_that_is_known_to_save(name, d, k, asked, theta, c):
    known = exponent(d, k, theta, analysis=HARD / f"{name}.toml", eligibility=c).epsilon
    found = epsilon(d, k, analysis=HARD / f"{name}.toml", eligibility=asked).epsilon
    assert found.upper >= known.lower > 0


def test_a_tie_saves_nothing_and_keeps_the_other_rows(rows):
    tie, other = rows(f"epsilon --d 3,4 --k 2 --c 0.1 --analysis {HARD / 'tie.toml'} --jobs 1")
    assert tie["epsilon"] == {"lower": "0", "upper": "0"}
    assert (
        Fraction(other["epsilon"]["lower"]) < Fraction(1, 60) < Fraction(other["epsilon"]["upper"])
    )


def test_an_undecided_pair_does_not_lose_the_other_rows(cli, monkeypatch):
    def best_saving(analysis, d, *rest, real=driver.best_saving):
        if d == 4:
            raise bounds.PrecisionError("too hard")
        return real(analysis, d, *rest)

    monkeypatch.setattr(driver, "best_saving", best_saving)
    status, out, err = cli("epsilon", "--d", "3..5", "--k", 2, "--jobs", 1, "--format", "csv")
    assert (status, [line[0] for line in out.splitlines()]) == (1, ["d", "3", "5"])
    assert "d=4, k=2" in err


def test_a_peak_that_doubles_miss_is_found_in_balls():
    """The gain lies within 1e-9 of p = theta, where no node of a fixed rule falls."""
    own = OwnAnalysis("1e-9 c p (1 - p) / (theta + 1e-9 - p)^2", "c / 10")
    found = epsilon(3, 2, analysis=own, eligibility="0.1", digits=4)
    assert float(found.epsilon) == pytest.approx(0.1 * 0.45**2, rel=1e-4)


def test_a_pole_that_cancels_ends_the_range_of_theta():
    own = OwnAnalysis("c (p - 1/2) / (p - 1/2)", 0)
    assert 0.49 < epsilon(3, 2, analysis=own, eligibility="0.1").theta < 0.5


@pytest.mark.parametrize("name", ["steep", "bump", "spike"])
def test_the_best_c_is_never_below_the_papers(name):
    best, papers = (
        epsilon(3, 3, analysis=HARD / f"{name}.toml", eligibility=c) for c in ("best", None)
    )
    assert best.epsilon.lower >= papers.epsilon.lower > 0


def test_a_fixed_parameter_against_independent_values(rows):
    found = exponent(4, 2, "0.2", analysis=LATE, eligibility="0.3", let={"a": "0.9"}, digits=14)
    assert rounds_to(found.epsilon, "4.070323771e-6")
    assert (found.parameters, found.formulas["let"]["a"]) == ({"a": Fraction("0.9")}, "0.9")
    (row,) = rows(
        f"exponent --d 4 --k 2 --theta 0.2 --c 0.3 --analysis {LATE},paper", "--let", "a=0.9"
    )[:1]
    assert row["parameters"] == {"a": "0.9"}


def test_a_free_parameter_is_searched_with_theta_and_c():
    best = epsilon(4, 2, analysis=LATE, eligibility="best")
    assert (best.epsilon.text(4), best.eligibility) == ("4.697e-6", None)
    assert (best.theta, best.parameters["a"]) == pytest.approx((0.2032, 0.918), abs=1e-3)
    assert exponent(4, 2, best.theta, analysis=LATE, let=best.parameters).epsilon == best.epsilon


@pytest.mark.parametrize("theta", ["0.2", "0.9"])
def test_exponent_searches_a_parameter_whether_or_not_anything_is_saved(theta):
    options = {"analysis": LATE, "eligibility": "0.3", "digits": 4}
    best = exponent(4, 2, theta, **options)
    for a in ("0", "0.5", "0.9", "0.99"):
        assert exponent(4, 2, theta, let={"a": a}, **options).epsilon.lower <= best.epsilon.upper


def test_four_parameters_with_a_known_optimum():
    peak = "1 - (w - 0.2)^2 - (x + 3)^2 - (y - z)^2 - (z - 1)^2"
    ranges = {"w": [0, 1], "x": [-5, 5], "y": [0, 2], "z": [0, "0.5"]}
    own = OwnAnalysis(f"c (1 - 2p) ({peak})", 0, parameters=ranges)
    found = epsilon(3, 3, analysis=own, eligibility="0.1")
    assert float(found.epsilon) == pytest.approx(0.1 / 4 * 0.75, rel=1e-4)
    assert list(found.parameters.values()) == pytest.approx([0.2, -3, 0.5, 0.5], abs=0.01)


def test_a_recurrence_gives_the_ideal_trees_net():
    found = exponent(4, 3, "0.5", analysis=LEVELS, eligibility="0.3", digits=14)
    assert rounds_to(found.net, "7.49032966125e-5")
    assert str(found.net) == str(
        bounds.ideal(4, 3, "0.5", eligibility="0.3", depth=8, digits=14).net
    )


def test_ones_own_epsilon_privileged_replaces_the_packages():
    own = OwnAnalysis("f(Q) - f(W^(k-1))", "c W^L", "c", epsilon_privileged="p / 500")
    found = epsilon(3, 3, analysis=own)
    assert Fraction(1, 1000) in found.epsilon_privileged
    assert float(found.theta) == pytest.approx(0.001 / 0.4150375, rel=1e-6)
    assert found.epsilon_privileged != epsilon(3, 3).epsilon_privileged


def test_let_needs_formulas(cli):
    status, _, err = cli(*["epsilon", "--d", "3", "--k", "3", "--let", "a=1"])
    assert (status, "file of formulas" in err) == (2, True)
