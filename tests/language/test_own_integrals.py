"""The integrals of an analysis with parameters and a recurrence, against independent routes."""

from fractions import Fraction

import mpmath
import pytest
from flint import arb
from mpmath import mpf

import bounds
from bounds import OwnAnalysis
from bounds.language.own_analysis import read_analysis
from bounds.language.own_integrals import integrals, own_privileged
from bounds.numerics.precision import ball, working
from bounds.values.rule import Rule
from tests.helpers import ROOT
from tests.language.test_analysis_files import REPEATED, TUNED
from tests.language.test_integral import cost, impatient, root


def at(own, d, k, theta, c=None, **options):
    rule = Rule(Fraction(theta), None if c is None else Fraction(c))
    with working(80):
        return integrals(own, d, k, rule, **options)


def near(found, expected, digits):
    with working(120):
        return abs(found / arb(str(expected)) - 1) < 10.0**-digits


@pytest.fixture
def read(tmp_path):
    def from_text(text):
        (tmp_path / "mine.toml").write_text(text)
        return read_analysis(tmp_path / "mine.toml")

    return from_text


def test_a_file_with_a_parameter(read):
    with pytest.raises(ValueError, match="the parameter a has no value"):
        at(read(TUNED), 4, 2, "0.2", "0.3")
    found = at(read(TUNED).with_let({"a": "0.9"}), 4, 2, "0.2", "0.3")

    def net(p):
        e, c1 = (mpf("0.006"), 0) if p < mpf("0.18") else ((mpf("0.2") - p) * c, c)
        early, plain = impatient(p, e, 4, 2, below=p)
        V = early + plain * root(p, 3) ** 3
        return cost(root(p, 3), 4) - cost(V, 4) - c1 * V**3

    with mpmath.workdps(25):
        c = mpf("0.3")
        expected = mpmath.quad(net, [0, mpf("0.18"), mpf("0.2")], method="gauss-legendre")
        assert near(found["gain"] - found["loss"], expected, 12)
    assert near(found["penalty"], "0.006", 15)


def test_a_recurrence_gives_the_ideal_tree(read):
    found = at(read(REPEATED), 4, 3, "0.5", "0.3")
    assert list(found) == ["gain", "loss"]
    assert near(found["gain"] - found["loss"], "7.49032966125e-5", 11)


@pytest.mark.slow
@pytest.mark.parametrize(("times", "theta"), [(20, "0.5"), (20, "0.8"), (50, "0.5")])
def test_a_long_recurrence_up_to_the_critical_point_and_beyond(read, times, theta):
    def loss(p):
        V = min(p / (1 - p), 1)
        for _ in range(times):
            early, plain = impatient(p, c * (mpf(theta) - p), 3, 2, below=V)
            V = early + plain * V**2
        return c * V**2

    found = at(read(REPEATED.replace("= 8", f"= {times}")), 3, 2, theta, "0.4")
    with mpmath.workdps(20):
        c, points = mpf("0.4"), sorted({*mpmath.linspace(0, 0.5, 11), mpf(theta)})
        assert near(found["loss"], mpmath.quad(loss, points, method="gauss-legendre"), 13)


def test_the_repeated_names_are_replaced_all_at_once():
    """(A, B) runs through the Fibonacci numbers times p. `total` follows their current values."""
    repeat = {"times": 10, "start": {"A": 0, "B": "step"}, "next": {"A": "B", "B": "total"}}
    pieces = [{"up_to": "1/2", "let": {"step": "p"}}, {"up_to": "theta", "let": {"step": 1}}]
    let = {"total": "A + B", "other": "A"}
    found = at(OwnAnalysis("other", "total", "B", let, pieces, repeat=repeat), 3, 2, 1)
    for key, number in {"gain": 55, "penalty": 89, "loss": 144}.items():
        assert near(found[key], number * 0.625, 15)


@pytest.mark.parametrize(
    ("start", "following", "gain", "message"),
    [
        (
            "1/(p - 1/4)",
            "V",
            "V",
            "in the start of V: the denominator 'p - 1/4' vanishes near p = 0.25",
        ),
        (
            "p + 1/4",
            "V - 1/8 + 0/V",
            "V",
            "next value of V: the denominator 'V' vanishes near p = 0 ",
        ),
        ("p + 5/16", "V - 1/8", "1/V", "in gain: the denominator 'V' vanishes near p = 0.0625"),
    ],
)
def test_a_pole_in_any_round_is_named(start, following, gain, message):
    repeat = {"times": 3, "start": {"V": start}, "next": {"V": following}}
    with pytest.raises(ValueError, match=f"in the analysis own: .*{message}"):
        at(OwnAnalysis(gain, 0, repeat=repeat), 3, 2, "0.4")


def test_a_name_that_grows_wide_hides_no_pole_of_another():
    """A is chaotic, so no form encloses it for long. B is 0 in the last round, at p = 1/16."""
    start, following = {"A": "p", "B": "p + 21/16"}, {"A": "4A*(1 - A)", "B": "B - (1/B)^0/8"}
    own = OwnAnalysis("A + B", 0, repeat={"times": 12, "start": start, "next": following})
    with pytest.raises(ValueError, match=r"the denominator 'B' vanishes near p = 0\.0625"):
        at(own, 3, 2, "0.4")


def test_a_divisor_counts_only_in_the_rounds_that_use_it():
    repeat = {"times": 2, "start": {"V": "p"}, "next": {"V": "1/(1 + V)"}}
    found = at(OwnAnalysis("1/V", 0, repeat=repeat), 3, 2, 1)  # 1/V = 1 + 1/(1 + p) at the end
    assert near(found["gain"], 1 + mpmath.log(2), 14)


def test_nothing_is_integrated_at_theta_0_but_c_0_is_no_exception(read):
    own = OwnAnalysis("c p + 1/theta", "p", "c")
    assert all(x.is_zero() for x in at(own, 3, 3, 0).values())
    assert at(own, 3, 3, "0.3", 0, keys=["gain"]).keys() == {"gain"}
    assert near(at(own, 3, 3, "0.3", 0)["gain"], 1, 15)
    gain = at(read(REPEATED), 4, 3, "0.5", 0)["gain"]
    assert gain.contains(0)


@pytest.mark.parametrize(
    ("gain", "value"),
    [
        ("f(Q) - f(W^(k-1)) + c p / theta", 0),
        ("R - p - (1-p) R^L + c", 0),
        ("(theta - 1/2) (1 + c)", 0.5),
        ("(1 - R) (1 - p)", 0.25),
        ("a", 4.5),
    ],
)
def test_at_c_0_only_a_gain_that_is_0_at_every_p_is_given_up(gain, value):
    pieces = [{"up_to": "1/2", "let": {"a": 0}}, {"up_to": "theta", "let": {"a": 9}}]
    own = OwnAnalysis(gain, 0, pieces=pieces)
    found = at(own, 3, 2, 1, 0)["gain"]
    assert found.contains(value)
    assert (found > 0) == (value > 0)


def test_a_tiny_gain_at_c_0_is_seen():
    own = OwnAnalysis("f(Q) - f((R + p^L)^(k-1))", 0)
    assert at(own, 3, 3, "1e-100", 0)["gain"] > 0
    own = OwnAnalysis("f(Q) - f(W^(k-1)) + 1e-100", 0)
    with working(400):
        assert integrals(own, 3, 3, Rule(Fraction(1, 2), Fraction(0)))["gain"] > 0


@pytest.mark.parametrize(
    ("d", "k", "theta"), [(10, 7, "1e-50"), (3, 3, "1e-1000"), (60, 2, "1e-60")]
)
def test_thousands_of_digits_may_cancel(d, k, theta):
    found = at(read_analysis(ROOT / "docs/analyses/paper.toml"), d, k, theta)
    built_in = bounds.exponent(d, k, theta, digits=20)
    assert near(found["gain"], built_in.gain.lower, 16)
    assert near(found["loss"], built_in.loss.lower, 16)


def test_a_cancellation_beyond_the_limit_is_undecided():
    with pytest.raises(bounds.PrecisionError, match="cancel by more than 131072 bits"):
        at(read_analysis(ROOT / "docs/analyses/paper.toml"), 3, 30, "1e-1000")


def test_ones_own_epsilon_privileged():
    """At (3,2), R integrates to log 2 over [0, 1]."""
    assert own_privileged(OwnAnalysis(0, 0, 0), 3, 2) is None
    own = OwnAnalysis(0, 0, 0, let={"V": "R/d"}, epsilon_privileged="V")
    with working(200):
        found = own_privileged(own, 3, 2)
        assert found.overlaps(arb.const_log2() * ball(Fraction(1, 3)))
        assert found.rel_accuracy_bits() > 180
    with pytest.raises(ValueError, match="in epsilon_privileged: the denominator '1 - p' vanishes"):
        own_privileged(OwnAnalysis(0, 0, 0, epsilon_privileged="1/(1 - p)"), 3, 2)
