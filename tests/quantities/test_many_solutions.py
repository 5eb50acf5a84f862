"""g, G and the lifted saving, against their definitions taken literally in mpmath."""

from fractions import Fraction
from functools import cache

import mpmath
import pytest
from flint import arb

import bounds
from bounds.numerics.precision import ball, ends, working
from bounds.quantities.many_solutions import constants, g, general_exponent, lifted, solutions_of
from bounds.values.enclosure import certify
from tests.helpers import agrees, rounds_to
from tests.second_opinion import SecondOpinion

mp = mpmath.mp.clone()
mp.dps = 25


@cache
def literal(d, k):
    """sigma, g_0, g_1 and g_2 from the integrals."""
    L, half = (d - 1) * (k - 1), mp.mpf(1) / 2

    def mean(function, trials, q):
        chances = (
            mp.binomial(trials, z) * q**z * (1 - q) ** (trials - z) for z in range(trials + 1)
        )
        return mp.fsum(chance * function(z) for z, chance in enumerate(chances))

    def first(r):
        T = mp.fsum(r**i for i in range(L))
        slope = (d - 1) * mean(lambda z: mp.log(z + 2) - mp.log(z + 1), d - 2, 1 - r)
        return slope * (1 / T + L * r ** (L - 1) / T**2)

    def second(p):
        return 2 * (1 - p) * mean(lambda z: mp.log(2 + z), d - 2, 1 - p ** (k - 1))

    sigma = mp.mpf(SecondOpinion(d, k, 25).S()) * mp.ln2
    g1, g2 = half - mp.quad(first, [0, 1]) / 2, sigma + half - mp.quad(second, [0, 1])
    return sigma, sigma - mp.log(d) + half, g1, g2


def literal_lift(d, k, saving):
    """Bisection in ln(delta) on the equation of Theorem B."""
    sigma, g0, g1, g2 = literal(d, k)
    constant, target = max(g0, min(g1, g2)), mp.mpf(saving) * mp.ln2
    B = mp.exp(sigma - target)
    low, high = mp.log(target) - 50, mp.log(1 - B / d)
    for _ in range(90):
        middle = (low + high) / 2
        delta = mp.exp(middle)
        entropy = -delta * middle - (1 - delta) * mp.log1p(-delta)
        below = constant * delta + entropy + delta * mp.log(d / B - 1) < target
        low, high = (middle, high) if below else (low, middle)
    return constant * delta / mp.ln2


@pytest.mark.parametrize(("d", "k"), [(2, 3), (3, 2), (3, 3), (6, 3), (5, 5), (9, 2)])
def test_the_sums_against_the_integrals(d, k):
    for i, value in enumerate(literal(d, k)):
        assert agrees(certify(lambda i=i: constants(d, k)[i], 22), value, 19)
    _, g0, g1, g2 = literal(d, k)
    assert agrees(g(d, k, 22), max(g0, min(g1, g2)), 19)


@pytest.mark.parametrize(
    ("d", "k", "constant", "saving", "result"),
    [
        (3, 3, "0.111101117196", "4.554e-4", "4.5888599e-6"),
        (6, 3, "0.0963330062367", "1.105e-4", "8.3814053e-7"),
        (5, 5, "0.215990852996", "3.7e-98", "3.4708130e-101"),
        (9, 2, "0.000317839042720", "1.282e-4", "3.0836501e-9"),
    ],
)
def test_reference_values(d, k, constant, saving, result):
    assert rounds_to(g(d, k, 15), constant)
    assert rounds_to(certify(lambda: lifted(d, k, arb(saving)), 12), result)


@pytest.mark.parametrize(("d", "k"), [(2, 3), (3, 3), (5, 5), (9, 2)])
@pytest.mark.parametrize("saving", ["1e-100000", "1e-400", "1e-9", "0.01", "0.38", "S"])
def test_the_lifted_saving_keeps_the_working_precision(d, k, saving):
    saving = str(bounds.S(d, k, digits=20).lower) if saving == "S" else saving
    with working(64):
        found = lifted(d, k, arb(saving))
        assert found.rel_accuracy_bits() >= 56
        assert abs(mp.mpf(found.str(18, radius=False)) / literal_lift(d, k, saving) - 1) < 1e-16


def test_a_wide_saving_is_lifted_from_end_to_end():
    with working(64):
        wide = lifted(3, 3, arb("0.1").union(arb("0.3")))
        assert all(wide.contains(lifted(3, 3, arb(x))) for x in ("0.1001", "0.2", "0.2999"))
        assert not wide.contains(lifted(3, 3, arb("0.31")))
        low, high = ends(lifted(3, 3, arb(0, "1e-30")))
        assert low == 0
        assert 0 < high < Fraction(1, 10**32)
        assert not lifted(3, 3, arb.nan()).is_finite()


def test_no_saving_is_lifted_to_none_and_a_negative_g_loses_it():
    with working(64):
        assert lifted(3, 3, arb(0)).is_zero()
        assert lifted(3, 3, arb(-1)).is_zero()
        for saving in (0, Fraction(1, 100)):
            found = lifted(5, 2, ball(saving))
            assert found < 0
            assert found.overlaps(constants(5, 2)[0] / arb(2).log() - general_exponent(5, 2))


def test_the_base_with_many_solutions():
    expected = ["1.58956001", "1.96378907", "2.33660880", "2.70847819", "3.07966902", "3.45035451"]
    for d, text in enumerate(expected, 3):
        assert rounds_to(bounds.base(d, 2, digits=12, solutions="many"), text)
        assert bounds.base(d, 2, solutions="many") > bounds.base(d, 2)
    for d, k in [(2, 3), (9, 2), (3, 3), (1000, 2), (1000, 201)]:
        assert bounds.base(d, k, solutions=" Many") == bounds.base(d, k, solutions="one")
    assert agrees(bounds.base(2, 2, digits=20, solutions="many"), 2 / mp.sqrt(mp.e), 19)
    found = bounds.base(5, 2, digits=4, solutions="many", method="quadrature")
    assert str(found) == "2.337"
    assert dict(found.parameters)["solutions"] == "many"


def test_bad_requests():
    with pytest.raises(ValueError, match="solutions must be one of one, many"):
        solutions_of(2)
    for finite in ({"height": 3}, {"strength": 10}):
        with pytest.raises(ValueError, match="for the infinite tree"):
            bounds.base(3, 3, solutions="many", **finite)
