from fractions import Fraction

import pytest

from bounds import epsilon, exponent
from bounds.quantities import rivals
from tests.helpers import rounds_to

REFERENCE = [
    (3, 2, "paper", "0.0164775477038", 0.0396996, "7.237337658e-7", "both"),
    (3, 2, "sharpened", "0.0164775477038", 0.0566553, "1.11809981e-6", "net"),
    (5, 2, "paper", "0.00313879647909", 0.00756268, "5.890417623e-13", "both"),
    (5, 2, "sharpened", "0.00313879647909", 0.376720, "5.965897556e-5", "net"),
    (3, 3, "paper", "0.000271843444021", 0.000654985, "1.700324196e-18", "both"),
    (3, 3, "sharpened", "0.000271843444021", 0.310621, "1.755433868e-5", "both"),
    (5, 5, "paper", "1.03153115081e-6", 2.48539e-6, "3.700940765e-98", "both"),
    (5, 5, "sharpened", "1.03153115081e-6", 0.545068, "2.233728213e-7", "both"),
]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "k", "analysis", "privileged", "theta", "value", "binding"), REFERENCE
)
def test_reference_values(d, k, analysis, privileged, theta, value, binding):
    best = epsilon(d, k, analysis=analysis, digits=13)
    assert rounds_to(best.epsilon_privileged, privileged)
    assert rounds_to(best.epsilon, value)
    assert float(best.theta) == pytest.approx(theta, rel=2e-6)
    assert best.binding == binding
    past = exponent(d, k, best.theta * Fraction(10001, 10000), analysis=analysis)
    assert (past.privileged_margin.upper < past.net.lower) == (binding == "both")
    there = exponent(d, k, best.theta, analysis=analysis, digits=30).epsilon
    assert best.epsilon.lower <= there.lower <= there.upper <= best.epsilon.upper


@pytest.mark.parametrize("analysis", ["paper", "sharpened"])
def test_no_theta_beats_the_upper_bound_even_at_one_digit(analysis):
    best = epsilon(4, 2, analysis=analysis, digits=1)
    ceiling = Fraction(str(best.upper_bound))
    assert ceiling <= Fraction(best.epsilon.lower) * (1 + Fraction(1, 10**6))
    near = [best.theta * (1 + s * Fraction(1, 10**i)) for i in range(1, 12) for s in (-1, 1)]
    for theta in [*near, *(Fraction(i, 20) for i in range(21))]:
        assert exponent(4, 2, theta, analysis=analysis).epsilon.lower <= best.upper_bound.upper


def test_far_below_the_smallest_double():
    assert str(epsilon(10, 7, digits=4).epsilon) == "2.637e-438"


def test_best_rival():
    winners = {d: rivals.best(rivals.bases(d, 2, 6)) for d in (2, 3, 4, 5, 6, 7)}
    assert winners == {
        2: ["ppsz", "schoening"],
        3: ["beigel_eppstein"],
        4: ["beigel_eppstein"],
        5: ["zamir"],
        6: ["zamir"],
        7: ["ppsz"],
    }


def test_the_printed_bounds_lie_on_either_side_of_the_maximum():
    found = epsilon(3, 2, digits=4)
    assert Fraction(str(found.epsilon)) <= found.epsilon.lower
    assert Fraction(str(found.upper_bound)) >= found.upper_bound.upper
