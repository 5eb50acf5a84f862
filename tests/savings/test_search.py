"""The general search: files that are hard for it, free parameters and recurrences."""

from fractions import Fraction
from itertools import count

import pytest

import bounds
from bounds import OwnAnalysis, epsilon, exponent
from bounds.savings import driver
from tests.helpers import ROOT, rounds_to
from tests.savings.random_analyses import draw, independent_saving, searched_saving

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


@pytest.mark.parametrize("seed", [*range(10), 214])
def test_a_random_search_comes_within_a_percent_of_an_independent_optimiser(seed):
    question = draw(seed)
    assert 100 * searched_saving(question) >= 99 * independent_saving(question)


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


def test_a_pole_that_doubles_step_over_does_not_hide_the_peak():
    """At a = 5/6, where R reaches 1, the errors of a quadrature on the two sides cancel."""
    own = OwnAnalysis("c R / 30", "c / (50000 (a - p))", parameters={"a": ["0.3", "0.95"]})
    known = exponent(4, 3, "0.949", analysis=own, let={"a": "0.95"})
    assert epsilon(4, 3, analysis=own).epsilon > known.epsilon


@pytest.mark.parametrize("name", ["steep", "bump", "spike"])
def test_the_best_c_is_never_below_the_papers(name):
    best, papers = (
        epsilon(3, 3, analysis=HARD / f"{name}.toml", eligibility=c) for c in ("best", None)
    )
    assert best.epsilon.lower >= papers.epsilon.lower > 0


def test_formulas_without_c_keep_the_papers():
    """Here doubles lose the gain, which is a tiny difference even though c plays no part."""
    lifted = "R + (theta - p) (abamo(p^(k-1), d-1) - R^L) / 10"
    own = OwnAnalysis("f(Q) - f(V^(k-1))", "V^L / 10", "1/10", let={"V": lifted})
    found = epsilon(5, 5, analysis=own, eligibility="best")
    assert found.eligibility is None
    assert float(found.epsilon) == pytest.approx(
        float(epsilon(5, 5, eligibility="0.1").epsilon), rel=1e-5, abs=0
    )


def test_a_tiny_margin_is_not_taken_for_none():
    class Tiny(bounds.Analysis):
        def balance(self, d, k, rule):
            theta = bounds.as_ball(rule.theta)
            return bounds.Balance(rule.c * theta / 10, 0, rule.c * (1 - theta) / 10**15)

    for own in (Tiny(), OwnAnalysis("c / 10", 0, 0, epsilon_privileged="1e-16")):
        found = epsilon(3, 3, analysis=own, eligibility="0.1").epsilon
        assert float(found) * 1e16 == pytest.approx(1)


def test_wrong_signs_are_refused_even_if_nothing_is_saved():
    with pytest.raises(ValueError, match="loss is negative"):
        epsilon(3, 3, analysis=OwnAnalysis("f(W^(k-1)) - f(Q)", "-c W^L", "c"))


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError, ValueError])
@pytest.mark.parametrize("calls", [0, 110, 160])
def test_what_a_class_raises_comes_through_the_search(error, calls):
    counter = count()

    class Failing(bounds.Analysis):
        def balance(self, d, k, rule):
            if next(counter) == calls:
                raise error
            theta = bounds.as_ball(rule.theta)
            return bounds.Balance(rule.c * theta / 10, rule.c * theta**3 / 5)

    with pytest.raises(error):
        epsilon(3, 3, analysis=Failing(), eligibility="best")


def test_the_best_value_may_lie_within_a_millionth_of_the_end_of_its_range(tmp_path):
    """At the paper's c, a privileged variable can pay only for a very thin window."""
    (path := tmp_path / "late.toml").write_text(LATE.read_text().replace("0.99", "1"))
    known = exponent(5, 5, "0.78", analysis=path, let={"a": "0.99999683"}).epsilon
    assert epsilon(5, 5, analysis=path).epsilon > known > 2e-9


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


def test_an_undecided_analysis_does_not_lose_the_other_columns(cli, monkeypatch):
    def best_saving(analysis, *rest, real=driver.best_saving):
        if analysis.name == "sharpened":
            raise bounds.PrecisionError("too hard")
        return real(analysis, *rest)

    monkeypatch.setattr(driver, "best_saving", best_saving)
    command = ["epsilon", "--compare", "--d", 3, "--k", 2, "--jobs", 1, "--analysis"]
    status, out, err = cli(*command, "paper,sharpened")
    assert (status, "7.23e-7" in out, "too hard" in err) == (1, True, True)
    assert cli(*command, "sharpened")[:2] == (1, "")


def test_a_c_that_is_not_covered_is_refused_before_any_row(cli, monkeypatch):
    monkeypatch.setattr(driver, "best_saving", None)
    assert cli("epsilon", "--eligibility", "0.1,0.5", "--jobs", 1)[0] == 2
