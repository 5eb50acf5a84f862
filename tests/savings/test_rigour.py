"""Certified values against the definitions in mpmath: rounding directions, and few bits."""

from fractions import Fraction
from functools import cache

import pytest
from flint import arb

import bounds
from bounds.formulas import deep
from bounds.formulas.cuts import R_at_height
from bounds.numerics.calculus import maximise
from bounds.numerics.precision import working
from bounds.quantities import cut, margins, ppsz, rivals
from bounds.savings import avalanche
from bounds.savings.built_in import best_theta
from bounds.savings.schedule import conditions_hold
from bounds.values.rule import DeepSetting, Piece, Rule
from tests.helpers import agrees
from tests.numerics.wide import blurred, holds
from tests.second_opinion import SecondOpinion
from tests.second_opinion_deeper import DeeperOpinion


class Remembering(SecondOpinion):
    S, S_at_height = cache(SecondOpinion.S), cache(SecondOpinion.S_at_height)
    gain, loss = cache(SecondOpinion.gain), cache(SecondOpinion.loss)


@cache
def literal(d, k):
    return Remembering(d, k, 20)


def exact(x):
    return Fraction(str(x))


def assert_bound(found, value, side):
    """Each way of showing it is on the right side of the value, and two units away at most."""
    assert found.rounding == side
    for digits in range(1, found.digits + 1):
        for shown in (found.text(digits), f"{found:.{digits - 1}e}"):
            excess = (Fraction(shown) - exact(value)) * (1 if side == "up" else -1)
            assert 0 <= excess <= abs(exact(value)) * 20 / 10**digits


@cache
def privileged_saving(d, k):
    second, L = literal(d, k), (d - 1) * (k - 1)

    def delta(p):
        R = second.R(p)
        if k == 2:
            return p * (1 - R) ** 2 * R ** (L - 2)
        return p * (1 - p) * (1 - R) ** 2 * R ** (2 * L + k - 5)

    return second.mp.quad(delta, [0, second.edge]) / (d * second.mp.ln2)


@cache
def savings(d, k, theta, analysis):
    """net and the privileged margin."""
    second = literal(d, k)
    limit = second.number(theta)
    if analysis == "sharpened":
        limit = second.mp.quad(lambda p: second.R(p) ** second.L, [0, limit])
    return second.net(theta), privileged_saving(d, k) - second.c * limit


@pytest.mark.parametrize(
    ("d", "k", "strength", "levels"), [(3, 2, 6, 1), (3, 2, 7, 2), (3, 3, 21, 2), (4, 2, 40, 3)]
)
@pytest.mark.parametrize(("theta", "c"), [("0", None), ("0.5", None), ("1", "0.25")])
def test_the_guarantee(d, k, strength, levels, theta, c):
    second, n = literal(d, k), 100

    def R_h(p):
        R = p
        for _ in range(levels):
            R = p + (1 - p) * R**second.L
        return R

    weight, theta_mp = second.number(c or second.c), second.number(theta)
    loss = second.mp.quad(lambda p: R_h(p) ** second.L, second.mp.linspace(0, theta_mp, 5))
    patient = second.S_at_height(2 * levels + 1)
    for named, extra in (({}, loss), ({"analysis": "paper"}, theta_mp)):
        found = bounds.guarantee(d, k, n, strength, theta=theta, eligibility=c, **named)
        value = 2 ** (-n * (patient + weight * extra))
        assert agrees(found, value, 14)
        assert_bound(found, value, "down")


@pytest.mark.slow
@pytest.mark.parametrize("analysis", ["paper", "sharpened"])
@pytest.mark.parametrize(("d", "k", "theta"), [(3, 2, "0.03"), (3, 2, "0.45"), (3, 3, "0.35")])
def test_the_bound_at_one_theta(d, k, theta, analysis):
    found = bounds.exponent(d, k, theta, analysis=analysis)
    net, margin = savings(d, k, theta, analysis)
    bound = literal(d, k).S() - min(net, margin)
    assert_bound(found.privileged_margin, margin, "down")
    assert_bound(found.epsilon, min(net, margin), "down")
    assert_bound(found.bound, bound, "up")
    assert_bound(found.base, 2**bound, "up")


@pytest.mark.parametrize("analysis", ["paper", "sharpened"])
def test_the_best_saving(analysis):
    found = bounds.epsilon(3, 2, analysis=analysis, digits=8)
    there = min(savings(3, 2, found.theta, analysis))
    assert exact(there) in found.epsilon
    assert_bound(found.epsilon, there, "down")
    assert_bound(found.upper_bound, there, "up")
    assert_bound(found.epsilon_privileged, privileged_saving(3, 2), "down")
    assert_bound(found.bound, literal(3, 2).S() - there, "up")


def test_bases_are_upper_bounds():
    second = literal(3, 3)
    assert_bound(bounds.base(3, 3), 2 ** second.S(), "up")
    assert_bound(bounds.base(3, 3, height=5), 2 ** second.S_at_height(5), "up")
    assert_bound(rivals.bases(3, 3, 10)["ppz"], 2 ** second.S_at_height(1), "up")
    assert agrees(bounds.error(3, 3, height=5), second.S_at_height(5) - second.S(), 14)


@pytest.mark.slow
@pytest.mark.parametrize(("d", "k"), [(3, 2), (3, 3), (4, 3)])
def test_balls_of_few_bits_contain_the_values(d, k):
    second, p, rule = literal(d, k), Fraction(1, 3), Rule(Fraction(2, 5))
    pairs = [
        (lambda: cut.R_ball(p, second.L), second.R(p)),
        (lambda: cut.W_ball(p, rule, d, k), second.W(p, rule.theta)),
        (lambda: rule.c, second.c),
        (lambda: ppsz.S_closed_form(d, k), second.S()),
        (lambda: ppsz.S_quadrature(d, k), second.S()),
        (lambda: ppsz.S_at_height(d, k, 3), second.S_at_height(3)),
        (lambda: margins.gain_and_loss(d, k, rule)[0], second.gain(rule.theta)),
        (lambda: margins.gain_and_loss(d, k, rule)[1], second.loss(rule.theta)),
        (lambda: margins.epsilon_privileged(d, k), privileged_saving(d, k)),
    ]
    for bits in range(12, 21):
        with working(bits):
            missed = [i for i, (ball, value) in enumerate(pairs) if not holds(ball(), exact(value))]
        assert (bits, missed) == (bits, [])


@pytest.mark.parametrize(("name", "high"), [("R_ball", Fraction(1, 3)), ("ball", Fraction(3, 4))])
def test_an_integral_over_p_covers_the_whole_of_a_wide_end(monkeypatch, name, high):
    """At L = 2, p = R/(1 + R), so either end stands for more than high ± 1/100."""
    narrow = getattr(cut, name)

    def wide(p, *rest):
        return narrow(p, *rest) + blurred(0, Fraction(1, 32) * (p == high))

    monkeypatch.setattr(cut, name, wide)
    with working(20):
        length = cut.integrate_over_p(lambda p, _: p**0, 2, high, arb(1)).real
    assert holds(length, high - Fraction(1, 100))
    assert holds(length, high + Fraction(1, 100))


def test_there_is_no_guarantee_where_the_cost_is_not_concave():
    instance = bounds.csp.plant(4, 4, 2)
    for rule, covered in (({}, True), ({"cutoff": 3}, False), ({"eligibility": "0.42"}, False)):
        found = bounds.success(instance, 3, algorithm="impatient", **rule)
        assert (found.guarantee is not None) == covered


def test_the_bound_covers_both_ends_of_a_wide_saving():
    saving = bounds.Enclosure.between(Fraction(1, 10), Fraction(1, 5), 10)
    found = bounds.Epsilon(d=3, k=2, analysis="paper", theta=Fraction(0), epsilon=saving)
    for end in (0.11, 0.19):
        assert literal(3, 2).S() - end in found.bound
        assert 2 ** (literal(3, 2).S() - end) in found.base


def test_the_search_for_the_maximum_is_given_convex_functions(monkeypatch):
    """At so small a c the margins never meet, and the gain alone is not convex up to 1."""

    def checked(sample, *rest):
        samples = [sample(Fraction(i, 20)) for i in range(21)]
        for left, middle, right in zip(samples, samples[1:], samples[2:], strict=False):
            assert left.plus + right.plus > 2 * middle.plus
            assert left.minus + right.minus > 2 * middle.minus
        return maximise(sample, *rest)

    monkeypatch.setattr("bounds.savings.optimum.maximise", checked)
    best_theta.cache_clear()
    assert bounds.epsilon(3, 2, eligibility="0.01", digits=2).epsilon > 0


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize("blur", ["c", "R"])
def test_the_ideal_net_survives_a_wide_ball_that_is_off_centre(monkeypatch, blur, side):
    rule, shift = Rule(Fraction(1, 3)), Fraction(1, 4096)
    value = bounds.ideal(3, 2, rule.theta).net
    with working(64):
        error = blurred(side * shift, shift)
        c, R = rule.c + error, cut.R_ball(rule.theta, 2) + error
        if blur == "c":
            monkeypatch.setattr(Rule, "c", c)
        else:
            monkeypatch.setattr(avalanche, "R_ball", lambda *_: R)
        assert holds(avalanche.net_at_full_depth(3, 2, rule), Fraction(value.lower))


def test_deep_conditions_that_fail_only_at_the_far_end_of_a_piece():
    theta, c, low = Fraction("0.9"), Fraction("0.1"), Fraction("0.5")
    setting, second = DeepSetting(3, 3, Rule(theta, c), height=9), DeeperOpinion(3, 3, 15, c)
    for high, true in ((Fraction("0.7"), True), (Fraction("0.88"), False)):
        assert second.deep_V(high, theta, Piece(high, 1), 9)[1] == true
        assert conditions_hold(setting, low, Piece(high, 1)) == true


@pytest.mark.parametrize(("d", "k"), [(3, 2), (4, 3)])
def test_the_slack_of_a_double_node_at_a_finite_height(d, k):
    p, e, L = Fraction(1, 2), Fraction(1, 20), (d - 1) * (k - 1)
    roots = DeepSetting(d, k, Rule(), height=5).roots(p, R_at_height(p, L, 5), 1)
    (level,) = deep.levels(p, roots, [e], d=d, k=k, larger=max)
    R3 = p + (1 - p) * p**L
    R5, q = p + (1 - p) * R3**L, R3 ** (k - 1)
    V = p + (1 - p - (d - 1) * e) * q ** (d - 1) + (d - 1) * e * q ** (d - 2)
    double = p + (1 - p) * (p + (1 - p) * p ** ((d - 1) * L)) ** (k - 1)
    assert level.slacks[-1] == R5 ** (k - 2) * double - V ** (k - 1)


def test_a_piece_needs_two_layers_of_the_tree_for_each_level(monkeypatch):
    """Whatever the slacks say, the height H = h + 2T must leave h >= 1."""
    monkeypatch.setattr("bounds.savings.schedule.levels", lambda *_, **__: ())
    setting = DeepSetting(3, 2, Rule(Fraction(1, 2)), height=5)
    fits = [conditions_hold(setting, Fraction(1, 4), Piece(Fraction(1, 2), T)) for T in (2, 3)]
    assert fits == [True, False]


def test_a_rival_is_beaten_only_if_the_intervals_are_apart():
    ends = {"ppsz": (1, 3), "ppz": (2, 5), "schoening": (4, 6)}
    found = {name: bounds.Enclosure.between(*map(Fraction, ends[name]), 4) for name in ends}
    assert rivals.best(found) == ["ppsz", "ppz"]
