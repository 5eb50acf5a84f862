from fractions import Fraction
from itertools import pairwise

import pytest
from flint import acb, arb

from bounds import S, ideal
from bounds.formulas.cuts import p_of_R
from bounds.formulas.ideal import next_excess
from bounds.numerics.precision import ends, working
from bounds.quantities import doubles
from bounds.savings.avalanche import net_at_full_depth
from bounds.savings.ideal_tree import _Levels
from bounds.values.rule import Rule
from tests.helpers import agrees, rounds_to
from tests.second_opinion_deeper import DeeperOpinion

REFERENCE = [
    (3, 2, "0.4", None, 2, 1, "-0.009274577065"),
    (3, 2, "0.4", None, 2, 3, "-0.001924937933"),
    (3, 2, "0.4", None, 2, None, "0.002071436366"),
    (3, 2, "1", None, 2, None, "0.01488041514"),
    (3, 2, "1", "1", 2, None, "-0.4806785691"),
    (3, 3, "0.75", "1", 2, None, "0.01695208034"),
    (5, 3, "0.9", "0.8", 3, 2, "-0.06661876187"),
    (5, 3, "0.9", "0.8", 3, None, "0.01164671135"),
]


@pytest.mark.parametrize(("d", "k", "theta", "c", "cutoff", "depth", "net"), REFERENCE)
def test_reference_values_and_doubles(d, k, theta, c, cutoff, depth, net):
    found = ideal(d, k, theta, eligibility=c, cutoff=cutoff, depth=depth, digits=14)
    assert rounds_to(found.net, net)
    assert float(found.exponent) == pytest.approx(float(S(d, k)) - float(net), rel=1e-9)
    rule = Rule(found.theta, found.eligibility, cutoff)
    assert agrees(found.net, doubles.ideal_net(d, k, rule, depth), 4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "k", "theta", "c", "cutoff", "depth"),
    [
        (4, 2, "0.8", "0.9", 2, None),  # an avalanche in the middle, to W = 1
        (4, 2, "0.7", "0.5", 3, None),  # one at p = 0, after which W rises again
        (4, 3, "1", "0.7", 3, None),  # one in the middle, after which W rises again
        (4, 3, "1", "0.9", 3, None),  # p(w) rises again, but to no new record
        (4, 2, "1", "2/3", 3, None),  # p(1) = 0, a tie with the level
        (3, 3, "0.9", None, 2, 4),
        (6, 2, "0.77", "1", 3, 6),
    ],
)
def test_against_the_second_opinion(d, k, theta, c, cutoff, depth):
    found = ideal(d, k, theta, eligibility=c, cutoff=cutoff, depth=depth, digits=14)
    literal = DeeperOpinion(d, k, 13, c and Fraction(c)).ideal_net(theta, cutoff, depth)
    assert agrees(found.net, literal, 7)


def test_an_inverse_that_is_constant():
    """At (3,2) with c theta = 1/2, W = 1 at every p. So each variable before theta pays c."""
    assert Fraction(1, 2) in ideal(3, 2, "1/2", eligibility=1, digits=40).exponent


@pytest.mark.parametrize("bits", [12, 16, 20, 30])
def test_wide_balls_contain_the_value(bits):
    for d, k, theta, c, cutoff in [(4, 3, "1", "0.7", 3), (3, 3, "0.9", None, 2)]:
        exact = ideal(d, k, theta, eligibility=c, cutoff=cutoff, digits=30)
        with working(bits):
            low, high = ends(net_at_full_depth(d, k, Rule(exact.theta, exact.eligibility, cutoff)))
        assert low <= exact.net.lower <= exact.net.upper <= high


def test_the_mean_value_form_contains_every_value():
    def level(p, R, excess):
        return next_excess(p, R, excess, (1 - p) * 0.5, d=4, k=2, cutoff=3)

    levels, R = (
        _Levels(4, 2, Rule(Fraction(1), Fraction(1, 2), 3), 3),
        acb(arb(0.5, 0.01), arb(0, 0.01)),
    )
    wide = levels.excess(p_of_R(R, 3), R)
    assert wide.rad() < 0.5
    for R in (acb(0.5 + x, y) for x in (-0.0099, 0, 0.0099) for y in (-0.0099, 0.0099)):
        p = p_of_R(R, 3)
        assert wide.contains(level(p, R, level(p, R, level(p, R, 0))))


@pytest.mark.parametrize(("d", "k", "cutoff"), [(3, 2, 2), (5, 3, 3), (6, 4, 5)])
def test_the_mean_value_form_has_the_true_slope(d, k, cutoff):
    """On a small ball, a wrong derivative would make the form too narrow or too wide."""
    L, step = (d - 1) * (k - 1), 2**-20
    with working(100):
        levels, values = _Levels(d, k, Rule(Fraction(1), Fraction(1, 2), cutoff), 4), []
        for R in (acb(0.75 - step), acb(0.75 + step)):
            p, excess = p_of_R(R, L), 0
            for _ in range(4):
                excess = next_excess(p, R, excess, (1 - p) / 2, d=d, k=k, cutoff=cutoff)
            values.append(excess)
        R = acb(arb(0.75, step))
        wide = levels.excess(p_of_R(R, L), R)
        assert all(wide.contains(value) for value in values)
        assert 2 * wide.rad() < 1.01 * abs(values[1] - values[0])


def test_each_level_helps_and_the_full_depth_is_their_limit():
    nets = [ideal(4, 3, "0.6", depth=depth).net for depth in (0, 1, 2, 5, "full")]
    assert all(less < more for less, more in pairwise(nets))
    assert str(ideal(4, 3, "0.3", depth=12).net) == str(ideal(4, 3, "0.3").net)


def test_nothing_changes_without_impatience():
    for options in ({"theta": 0}, {"theta": 1, "eligibility": 0}, {"theta": 1, "cutoff": 1}):
        assert ideal(4, 2, **options).net == 0


@pytest.mark.slow
def test_the_largest_pairs():
    for d, k, theta, cutoff in [(3, 101, "0.99", 2), (3, 101, "0.3", 2), (201, 2, "0.99", 4)]:
        rough = doubles.ideal_net(d, k, Rule(Fraction(theta), None, cutoff))
        assert agrees(ideal(d, k, theta, cutoff=cutoff).net, rough, 2)


def test_PPSZ_at_a_finite_strength():
    for d, k, D, value in [(3, 2, 5, "0.6598828483"), (3, 2, 31, "0.5487203304")]:
        assert rounds_to(ideal(d, k, strength=D, digits=14).exponent, value)
        assert S(d, k) < ideal(d, k, strength=D).exponent < S(d, k, strength=D)
    for d, k, D in [(3, 3, 5), (2, 3, 4), (4, 2, 8), (3, 2, 1)]:
        literal = DeeperOpinion(d, k, 15).PPSZ_on_the_ideal_tree(D)
        assert agrees(ideal(d, k, strength=D, digits=14).exponent, literal, 12)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "k", "nets", "best"),
    [
        (3, 2, "0.0193", 2),
        (5, 2, "0.0197 0.0169 0.0026", 2),
        (6, 2, "0.0180 0.0185 0.0083", 3),
        (5, 3, "0.0127 0.0136 0.0057", 3),
        (100, 2, "0.00146 0.00199 0.00185", 3),
    ],
)
def test_the_search(d, k, nets, best):
    found = ideal(d, k, cutoff=range(2, min(d, 5)))
    assert all(rounds_to(row.net, net) for row, net in zip(found, nets.split(), strict=True))
    assert [row.cutoff for row in found if row.best] == [best]
    last = found[-1]
    assert ideal(d, k, last.theta, eligibility=last.eligibility, cutoff=last.cutoff).net == last.net


def test_a_search_keeps_what_is_given():
    (row,) = ideal(3, 2, eligibility="0.3", depth=2)
    assert (row.eligibility, row.depth, row.net > 0) == (Fraction(3, 10), 2, True)


@pytest.mark.parametrize("name", ["text", "json", "csv", "markdown", "latex"])
def test_it_always_says_that_it_is_no_bound(cli, name):
    for options in ("", "--theta 0.5 --depth 1,full", "--strength 5"):
        status, out, _ = cli(*f"ideal --d 3 --k 2 {options} --format {name}".split())
        assert status == 0
        assert "no bound on a running time" in " ".join(out.split())


@pytest.mark.parametrize(
    "options",
    [
        "--theta 1 --cutoff 3",
        "--theta 1 --depth 21",
        "--theta 1 --eligibility 1.1",
        "--theta 1 --strength 5",
        "--strength 1001",
        "--depth 0",
        "--d 2",
        "--k 102",
    ],
)
def test_bad_input(cli, options):
    status, out, err = cli(*f"ideal --d 3 --k 2 {options}".split())
    assert (status, out) == (2, "")
    assert "error: " in err
