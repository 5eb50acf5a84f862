from fractions import Fraction
from math import log2

import numpy as np
import pytest
from flint import arb

import bounds
from bounds.formulas import averaged as formulas
from bounds.formulas.cuts import branching, critical
from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.precision import ball, working
from bounds.savings import averaged
from bounds.savings.search.averaged_search import best_c, best_rule, best_theta, rough_saving
from bounds.values.rule import Rule
from tests.helpers import agrees, rounds_to
from tests.second_opinion_averaged import AveragedOpinion

BEST_IN_DOUBLES = [
    (3, 2, 2.8458e-3),
    (3, 3, 2.1524e-3),
    (4, 3, 1.1830e-3),
    (5, 2, 1.3435e-3),
    (5, 5, 2.6685e-4),
    (10, 7, 2.0549e-5),
    (3, 101, 3.0644e-6),
    (101, 3, 2.1785e-7),
]


def rule(theta, c=None):
    return Rule(Fraction(theta), c and Fraction(c))


def at(d, k, theta, c="paper"):
    return bounds.exponent(d, k, theta, analysis="averaged", eligibility=c, digits=12)


@pytest.mark.slow
@pytest.mark.parametrize(("d", "k", "best"), BEST_IN_DOUBLES)
def test_the_certified_saving_is_nearly_the_best(d, k, best):
    found = bounds.epsilon(d, k, analysis="averaged")
    assert 0.99 * best < float(found.epsilon) < best
    assert (found.eligibility is None) == (d == 3)


def test_the_second_opinion_gives_known_values():
    opinion = AveragedOpinion(3, 3, 15)
    terms = opinion.terms(opinion.number("0.5"), opinion.number("0.07"), 2)
    found = [float(terms[kind][2]) for kind in ("mixed", "double", "last")]
    assert found == pytest.approx([-0.0950953021, 0.0097407981, -0.1508268331], abs=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "k", "theta", "c"),
    [(3, 2, "0.45", None), (3, 3, "0.68", None), (4, 2, "0.3", "0.2"), (5, 5, "0.89", "0.13")],
)
def test_against_the_second_opinion(d, k, theta, c):
    """Each step sum lies below its integral, and its error falls like 1/cells. For a double leaf
    in layer 0 it falls only like cells^(-2k/L), which is the error of the first cell."""
    opinion = AveragedOpinion(d, k, 15, c and Fraction(c))
    literal = np.array(formulas.required(opinion.integrals(theta, 4), 4), float)
    with working(80):
        sums = (averaged.step_sums(d, k, rule(theta, c), 4, cells) for cells in (200, 800))
        coarse, fine = (np.array(formulas.required(x, 4), float) for x in sums)
    assert (coarse < fine).all()
    assert (fine < literal).all()
    fall = 4 ** -min(1, 2 * k / branching(d, k))
    assert (literal - fine < 1.2 * fall * (literal - coarse)).all()
    found, (gain, loss) = at(d, k, theta, c or "paper"), opinion.gain_and_loss(theta)
    assert agrees(found.gain, gain, 9)
    assert agrees(found.loss, loss, 9)


def test_known_values_beyond_the_best_theta():
    found = at(3, 3, "0.68")
    assert rounds_to(found.net, "2.295514202e-3")
    assert -2.8e-3 < found.certificate.slack < -2.653837e-3
    assert rough_saving(3, 3, 0.68, 2 - log2(3)) == pytest.approx(2.295514e-3 - 2.653837e-3, 0.01)
    assert rounds_to(at(5, 5, "0.89", "0.13").net, "2.426747366e-4")


def test_the_slack_lies_below_every_required_sum():
    for layers, cells in [(1, 60), (3, 60), (8, 300)]:
        slack = averaged.proved_certificate(3, 3, rule("0.66"), layers, cells).slack
        with working(200):
            sums = averaged.step_sums(3, 3, rule("0.66"), layers, cells)
            needed = [*sums["mixed"][1:layers], *sums["double"][:layers], sums["last"][layers]]
            assert all(x > ball(slack) for x in needed)
            assert any(x < ball(slack) * 0.98 for x in needed)


@pytest.mark.parametrize(
    ("d", "k", "theta", "c"),
    [(3, 2, "1e-300", "paper"), (5, 5, "0.8", "1e-400"), (3, 101, "1e-5", "1e-30")],
)
def test_a_tiny_theta_or_c_keeps_nearly_all_of_net(d, k, theta, c):
    found = at(d, k, theta, c)
    assert 0.998 < found.epsilon / found.net < 1


def test_what_is_not_covered_is_refused_with_its_limit():
    for d, given, limit in [
        (4, rule("0.5"), "0.245112"),
        (4, rule("0.5", "0.24511250"), "0.245112"),
        (3, rule("0.5", "0.41503749927884382"), "0.415037"),
        (3, rule("3/4"), "3/4"),
        (4, Rule(Fraction(1, 2), Fraction(1, 10), 3), "cut-off 2"),
    ]:
        with pytest.raises(InputError, match=limit):
            averaged.proved_certificate(d, 3, given, 5, 60)
    assert at(4, 3, "0.5", "0.24511249").epsilon > 0


def test_cells_that_are_too_wide_prove_nothing():
    with pytest.raises(PrecisionError, match="too close"):
        averaged.proved_certificate(3, 3, rule("0.749"), 5, 10)
    with pytest.raises(PrecisionError, match="too close"):
        at(3, 3, "0.7499999")


def test_an_undefined_ball_is_passed_on():
    nan, math = arb.nan(), averaged.BALLS
    results = [f(*pair) for f in (math.larger, math.smaller) for pair in [(nan, 0), (arb(0), nan)]]
    results += [math.ln(nan), math.positive(nan), math.positive(arb(1, 2))]
    assert not any(x.is_finite() for x in results)


def test_the_landscape_broadcasts_and_marks_what_is_not_covered():
    saving = rough_saving(4, 3, np.array([0, 1e-200, 0.7, 5 / 6])[:, None], [0, 0.2, 0.25])
    assert np.isnan(saving[3]).all()
    assert np.isnan(saving[:, 2]).all()
    assert saving[:3, 0].tolist() == [0, 0, 0]
    assert saving[:2, 1].tolist() == [0, 0]
    assert saving[2, 1] == pytest.approx(float(at(4, 3, "0.7", "0.2").epsilon), rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("d", "k"), [(3, 2), (4, 4), (9, 2)])
def test_no_point_of_a_grid_beats_the_searches(d, k):
    best, limit = best_rule(d, k), float(critical(branching(d, k)))
    thetas, cs = np.linspace(0.8 * limit, 0.999 * limit, 60), best.rough_c * np.linspace(0.1, 1, 19)
    grid, theta = rough_saving(d, k, thetas[:, None], cs), Fraction(f"{thetas[45]:.8f}")
    half = Fraction(f"{cs[8]:.8f}")
    for found, rivals in [
        (best, grid),
        (best_theta(d, k, half), grid[:, 8]),
        (best_c(d, k, theta), grid[45]),
    ]:
        saving = at(d, k, found.theta, found.eligibility or "paper").epsilon
        assert float(saving) > 0.985 * rivals.max()


def test_the_best_c_is_zero_where_nothing_is_saved():
    assert at(3, 3, "0.7499", "best").epsilon == 0
