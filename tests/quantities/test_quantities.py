"""The certified routes against each other, mpmath, doubles, published values and a simulation."""

import pickle
from dataclasses import FrozenInstanceError
from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import bounds
from bounds import Q, R, S, W, base, exponent, fast
from bounds.savings.landmarks import peak_and_zero
from tests.helpers import agrees, rounds_to
from tests.second_opinion import SecondOpinion

PAIRS = [(2, 3), (3, 2), (3, 3), (5, 5), (7, 2)]
second_opinion = cache(SecondOpinion)


def test_reference_values():
    assert rounds_to(S(3, 2, digits=30), "0.5193214308507016352836286")
    assert rounds_to(S(3, 3, digits=30), "0.9264062609730863017955483")
    assert rounds_to(S(5, 5, digits=30), "1.912189506937293211801018")
    assert rounds_to(R(3, 3, "0.2", digits=25), "0.20131397059306189737")
    assert rounds_to(W(3, 3, "0.2", theta="0.3", digits=25), "0.20449969620377423925")
    early, late = exponent(3, 2, "0.04", digits=20), exponent(3, 3, "0.9", digits=20)
    assert rounds_to(early.loss, "9.559892580289993e-6")
    assert rounds_to(early.gain, "1.029414690602949e-5")
    assert rounds_to(late.loss, "0.1092432455013705")
    assert rounds_to(late.gain, "0.03145616175373106")
    assert rounds_to(exponent(5, 5, "0.001", digits=20).net, "7.02420155998372e-54")
    assert rounds_to(S(3, 2, height=1, digits=20), "0.8616541669070521")
    assert rounds_to(S(3, 2, height=3, digits=20), "0.718703928770605")
    assert rounds_to(S(3, 3, height=5, digits=20), "0.9915892589543992")


def test_published_bases():
    assert str(base(2, 3).lower).startswith("1.3070319")
    printed = [str(base(d, k, digits=4)) for d, k in [(2, 4), (5, 2), (6, 2)]]
    assert printed == ["1.469", "2.254", "2.652"]


@pytest.mark.parametrize(("d", "k"), [*PAIRS, (201, 2), (2, 201), (21, 11)])
def test_both_methods_overlap(d, k):
    one, other = S(d, k, digits=40), S(d, k, digits=40, method="quadrature")
    assert max(one.lower, other.lower) <= min(one.upper, other.upper)
    assert agrees(S(d, k, digits=16), fast.S(d, k), 11)


@pytest.mark.slow
@pytest.mark.parametrize(("d", "k"), PAIRS)
def test_S_against_the_second_opinion(d, k):
    literal = SecondOpinion(d, k, 25)
    assert agrees(S(d, k, digits=22), literal.S(), 21)
    assert agrees(S(d, k, digits=22, height=7), literal.S_at_height(7), 21)


@pytest.mark.slow
@pytest.mark.parametrize(("d", "k"), PAIRS[1:4])
@pytest.mark.parametrize("theta", ["0.001", "0.45", "0.97", "1"])
def test_impatience_against_the_second_opinion_and_doubles(d, k, theta):
    literal, found = second_opinion(d, k, 20), exponent(d, k, theta, digits=16)
    assert agrees(found.loss, literal.loss(theta), 15)
    assert agrees(found.gain, literal.gain(theta), 15)
    assert agrees(found.net, fast.net(d, k, theta), 11)
    assert float(found.exponent) == pytest.approx(float(S(d, k)) - float(found.net), rel=1e-14)
    for p in ("0.0005", "0.4", "0.96"):
        assert agrees(W(d, k, p, theta, digits=18), literal.W(p, theta), 17)
        assert agrees(Q(d, k, p, digits=18), literal.Q(p), 17)
        assert agrees(W(d, k, p, theta, digits=18), fast.W(d, k, p, theta), 13)
        assert agrees(Q(d, k, p, digits=18), fast.Q(d, k, p), 13)


@pytest.mark.slow
@pytest.mark.parametrize(("d", "k"), [(3, 2), (3, 3), (2, 4)])
def test_S_against_a_simulation_of_the_random_trees(d, k):
    random, samples = np.random.default_rng(2021), 100_000
    p = np.repeat(random.random(samples), d - 1)
    alive = np.ones(p.shape, dtype=np.int64)  # clause nodes still joined to the root
    growing = np.arange(len(p))
    for _ in range(300):
        layer = random.binomial(alive[growing] * (k - 1), 1 - p[growing]) * (d - 1)
        alive[growing] = layer
        growing = growing[(layer > 0) & (layer < 10**4)]
    cost = np.log2(1 + (alive > 0).reshape(samples, d - 1).sum(axis=1))
    assert abs(cost.mean() - float(S(d, k))) < 4 * cost.std() / samples**0.5


def test_edges():
    tiny = Fraction(1, 10**30)
    zeros = [S(2, 2), S(2, 2, method="quadrature"), R(3, 3, 0), Q(3, 3, 0), W(3, 3, 0, 0)]
    zeros += [getattr(exponent(3, 3, 0), name) for name in ("loss", "gain", "net", "epsilon")]
    assert all(x.lower == x.upper == 0 for x in zeros)
    ones = [R(3, 3, "3/4"), R(3, 3, Fraction(3, 4) + tiny), Q(3, 3, 1), R(2, 2, "0.1"), base(2, 2)]
    assert all(x.lower == x.upper == 1 for x in ones)
    for p in (Fraction(1, 2) - tiny, Fraction(1, 10**900)):
        assert p / (1 - p) in R(3, 2, p, digits=60)
    assert R(3, 2, Fraction(1, 2) - tiny, digits=40).upper < 1
    nets = {
        str(exponent(3, 3, Fraction(3, 4) + shift, digits=20).net) for shift in (-tiny, 0, tiny)
    }
    assert len(nets) == 1


@pytest.mark.slow
def test_the_largest_input():
    assert len(str(S(1000, 100, digits=1000))) == 1001
    assert agrees(exponent(3, 101, "0.9").net, fast.net(3, 101, 0.9), 9)


def test_finite_height_falls_to_S():
    errors = [bounds.error(3, 3, height=h) for h in (1, 3, 21, 41)]
    assert all(a.lower > b.upper > 0 for a, b in pairwise(errors))
    assert Fraction(1, 5) in S(2, 2, strength=4)
    assert S(3, 2, strength=6) == S(3, 2, height=3)


def test_guarantee():
    assert Fraction(1, 6) in bounds.guarantee(3, 2, 3, 1, digits=30)
    cost = float(S(3, 2, height=1)) + 0.25 * 0.5**3 / 3
    found = bounds.guarantee(3, 2, 7, 1, theta="1/2", eligibility="1/4")
    assert float(found) == pytest.approx(2 ** (-7 * cost), rel=1e-12)
    assert bounds.guarantee(3, 2, 7, 1, theta=1, eligibility="0.41503749927884").lower > 0
    with pytest.raises(ValueError, match="no guarantee"):
        bounds.guarantee(3, 2, 7, 1, theta=1, eligibility="0.41503749927885")


def test_landmarks():
    assert [str(x) for x in peak_and_zero(3, 2)] == ["0.0567", "0.0752"]


def test_a_wrong_guess_at_the_landmarks_is_not_printed(monkeypatch):
    monkeypatch.setattr("bounds.savings.landmarks.brentq", lambda *_: 0.0751)
    with pytest.raises(bounds.PrecisionError, match="could not bracket"):
        peak_and_zero(3, 2)


def test_doubles_keep_shapes_and_refuse_bad_input():
    p = np.linspace(0, 1, 12).reshape(3, 4)
    assert fast.R(3, 2, p) == pytest.approx(np.minimum(p / np.maximum(1 - p, 0.5), 1), rel=1e-14)
    assert fast.net(3, 3, p).shape == fast.S([[2], [3], [4]], [2, 3, 4, 5]).shape == (3, 4)
    for bad in ([0.5, np.nan], [-0.1], "x"):
        with pytest.raises(ValueError, match="p must"):
            fast.R(3, 3, bad)


def test_results_are_frozen_records():
    result = exponent(3, 2, "0.04")
    assert pickle.loads(pickle.dumps(result)) == result
    assert dict(result.net.parameters)["theta"] == Fraction(1, 25)
    assert "7.342543257e-7" in result._repr_html_()
    with pytest.raises(FrozenInstanceError):
        result.d = 4
