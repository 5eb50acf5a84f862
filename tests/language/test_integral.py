"""`integrate`, against mpmath on the paper's definitions, with p as the variable."""

import pickle
from dataclasses import replace
from fractions import Fraction
from functools import cache

import mpmath
import pytest
import sympy
from mpmath import mpf

import bounds
from bounds.language import integral, quadrature
from bounds.language.integral import abamo, f, integrate
from tests.helpers import agrees, rounds_to

NET = "f(Q) - f(W^(k-1)) - c W^L"
EARLY = (0, "theta")


@cache
def root(p, L):
    """Newton's method climbs from 0 to the least root of the convex p + (1-p)R^L - R."""
    if p >= 1 - mpf(1) / L:
        return mpf(1)
    R = mpf(0)
    while (step := (p + (1 - p) * R**L - R) / (1 - L * (1 - p) * R ** (L - 1))) > 16 * mpmath.eps:
        R += step
    return R + step


def cost(q, d):
    return sum(
        mpmath.binomial(d - 1, j) * (1 - q) ** j * q ** (d - 1 - j) * mpmath.log(1 + j, 2)
        for j in range(d)
    )


def impatient(p, e, d, k, below):
    """One level of impatience, where `below` is the cut probability two levels down."""
    q = below ** (k - 1)
    at_most_one_open = q ** (d - 1) + (d - 1) * (1 - q) * q ** (d - 2)
    return p + e * at_most_one_open, 1 - p - e


def W(p, theta, c, d, k):
    L = (d - 1) * (k - 1)
    early, plain = impatient(p, c * max(theta - p, 0), d, k, below=p)
    return early + plain * root(p, L) ** L


def quad(function, *points):
    return mpmath.quad(function, [mpf(x) for x in points], method="gauss-legendre")


@pytest.mark.parametrize(
    ("d", "k", "theta", "low", "high", "kinks"),
    [
        (3, 2, "0.3", "0", "1", ["0.3", "0.5"]),
        (3, 3, "0.9", "0.1", "0.95", ["0.75", "0.9"]),
        (4, 2, "0.2", "0.3", "0.6", []),
        (4, 2, "1", "0.7", "0.8", []),
    ],
)
def test_the_range_is_split_at_both_kinks(d, k, theta, low, high, kinks):
    def density(p):
        w = W(p, mpf(theta), mpf("0.3"), d, k)
        return cost(w ** (k - 1), d) / (1 + p) - root(p, (d - 1) * (k - 1)) * mpmath.log(5, 2)

    text = "f(W^(k-1))/(1 + p) - R log2(5)"
    value = integrate(text, d, k, p=(low, high), theta=theta, eligibility="0.3", digits=15)
    with mpmath.workdps(25):
        assert agrees(value, quad(density, low, *kinks, high), 15)


@pytest.mark.parametrize(
    ("text", "d", "k", "options", "value"),
    [
        ("f(Q)", 3, 2, {}, "0.5193214308507016352836286"),
        ("f(Q)", 5, 5, {}, "1.912189506937293211801018"),
        ("c W^L", 3, 3, {"theta": "0.9", "p": EARLY}, "0.1092432455013705"),
        ("f(Q) - f(W^(k-1))", 3, 3, {"theta": "0.9"}, "0.03145616175373106"),
        (NET, 5, 5, {"theta": "0.001", "p": EARLY}, "7.02420155998372e-54"),
        ("2p loss", 3, 2, {"theta": "0.04"}, "9.559892580289993e-6"),
        ("d p + f(Q)*d*p^0 - d f(Q) + d p", 3, 2, {}, "3.00000000000000000000"),
        ("1/p", 3, 3, {"p": ("1e-30", 1)}, "69.07755278982137052"),
        ("R", 2, 2, {"p": (0, "0.3")}, "0.30000000000000000000"),
    ],
)
def test_known_values(text, d, k, options, value):
    assert rounds_to(integrate(text, d, k, digits=26, **options), value)


@pytest.mark.parametrize(("d", "k", "theta"), [(5, 5, "2.48539e-6"), (10, 7, "1e-8")])
def test_cancellation_costs_no_digits(d, k, theta):
    value = integrate(NET, d, k, theta=theta, p=EARLY)
    assert value.digits == 10
    assert 0 < value < Fraction(1, 10**97)
    assert agrees(value, bounds.exponent(d, k, theta, digits=20).net.lower, 14)


def test_a_recurrence_as_a_loop_and_with_names():
    def by_mpmath(p):
        w = root(p, 2)
        for _ in range(2):
            early, plain = impatient(p, mpf("0.2") * (mpf("0.4") - p), 3, 2, below=w)
            w = early + plain * w**2
        return cost(root(p, 2), 3) - cost(w, 3) - mpf("0.2") * w**2

    def saving(p, R):
        e, w = 0.2 * (0.4 - p), R
        for _ in range(2):
            w = p + e * abamo(w, 2) + (1 - p - e) * w**2
        return f(R, 3) - f(w, 3) - 0.2 * w**2

    let = {"e": "0.2(0.4-p)", "V": "p + e*abamo(R,2) + (1-p-e)R^2"}
    let["U"] = "p + e*abamo(V,2) + (1-p-e)V^2"
    with mpmath.workdps(25):
        expected = quad(by_mpmath, 0, "0.4")
        assert agrees(integrate(saving, 3, 2, p=(0, 0.4)), expected, 14)
        assert agrees(integrate("f(R) - f(U) - U^2/5", 3, 2, p=(0, 0.4), let=let), expected, 14)


@pytest.mark.slow
def test_six_levels_of_a_recurrence_with_names(cli):
    def by_mpmath(p):
        w = root(p, 4)
        for _ in range(6):
            early, plain = impatient(p, mpf("0.2") * (mpf("0.3") - p), 3, 3, below=w)
            w = early + plain * w**4
        return cost(root(p, 4) ** 2, 3) - cost(w**2, 3) - mpf("0.2") * w**4

    level = "p + e*abamo(V{0}^(k-1), d-1) + (1-p-e) V{0}^L"
    let = {"e": "c(theta-p)", "V0": "R"} | {f"V{i + 1}": level.format(i) for i in range(6)}
    text, options = "f(Q) - f(V6^(k-1)) - c V6^L", {"p": EARLY, "eligibility": 0.2, "let": let}
    value = integrate(text, 3, 3, theta=0.3, **options)
    with mpmath.workdps(25):
        assert agrees(value, quad(by_mpmath, 0, "0.3"), 14)
    assert repr(value) == f"Enclosure({value})"
    assert value == integrate(text, 3, 3, theta=0.3, digits=12, **options)
    with pytest.raises(bounds.PrecisionError):  # another number, with the same ends
        assert value != integrate(text, 3, 3, theta="0.3" + "0" * 30 + "1", **options)
    names = [f"--let={name}={formula}" for name, formula in let.items()]
    command = "integrate --d 3 --k 3 --theta 0.3 --p 0..theta --eligibility 0.2"
    out = cli(*command.split(), *names, text)[1]
    assert out.startswith(f"The integral of {text} over p")
    assert str(value) in out
    chain = bounds.prove("R <= V4 <= V3", 3, 2, theta=0.2, **options)
    assert chain.evidence.startswith("comparison 2: fails")


def test_a_result_is_a_constant_with_its_whole_width():
    wide = bounds.Enclosure.between(Fraction("0.999"), Fraction("1.001"), 10)
    value = integrate(lambda p, R: wide * 2 * p, 3, 3)
    assert value.lower <= Fraction("0.999") < Fraction("1.001") <= value.upper
    assert str(value) == "1.0"
    rough, fine = (bounds.S(3, 2, digits=digits) for digits in (10, 30))
    assert integrate(lambda p, R: p / rough, 3, 3, digits=25).digits < 20
    value = integrate(lambda p, R: 2 * p * fine, 3, 3, digits=26)
    assert rounds_to(value, "0.5193214308507016352836286")


@pytest.mark.parametrize(
    ("expression", "options"),
    [
        ("p - 1/2", {}),
        ("R - p - (1-p) R^L", {}),
        ("c + log2(3) - 2 + f(1)", {}),
        ("W - R", {"theta": "0.3", "p": ("theta", 1)}),
        (NET, {"theta": 0, "p": EARLY}),
        ("R", {"p": ("0.3", "0.3")}),
        (lambda p, R: f(R, 3) - f(p + (1 - p) * R**4, 3), {}),
    ],
)
def test_an_exact_zero_is_exact(expression, options):
    value = integrate(expression, 3, 3, **options)
    assert value.lower == value.upper == 0


@pytest.mark.parametrize(
    ("expression", "size"),
    [
        ("p - 1/2 + 1e-60", "1e-60"),
        ("p - 1/2 + 1e-60 R^L", "3.6e-61"),
        ("p - 1/2 + 1e-60/(1 + p)", "6.9e-61"),
        ("(2p - 1)/c + 1e-60 c", "4.2e-61"),
    ],
)
def test_a_near_zero_is_not_taken_for_zero(expression, size):
    assert 0.8 < integrate(expression, 3, 3) / Fraction(size) < 1.2


def test_the_exact_test_for_zero_does_not_take_r_for_p():
    """Over p <= 1/2, R - 1/4 integrates to log 2 - 5/8, but p - 1/4 to 0."""
    options = {"p": (0, "1/2"), "theta": None, "eligibility": None, "let": None, "digits": 10}

    def is_zero(text, inner=None):
        found = integral.Integral(text, 3, 2, **options)
        return quadrature.Area(
            [found._part._replace(domain=replace(found.domain, inner=inner))]
        )._is_zero(0)

    assert is_zero("p - 1/4")
    assert not is_zero("p - 1/4", inner=(0, Fraction(49, 100)))  # the upper end is not known
    assert not is_zero("R - 1/4")
    assert not is_zero("(p - 1/4)/(1 + p)")


@pytest.mark.slow
def test_a_zero_that_algebra_cannot_see_is_a_tiny_interval(cli):
    value = integrate("f(Q) - S", 3, 2)
    assert -Fraction(1, 10**300) < value.lower < 0 < value.upper < Fraction(1, 10**300)
    assert "may be 0" in cli("integrate", "f(Q) - S", "--d", 3, "--k", 2)[1]


@pytest.mark.parametrize(
    ("expression", "place"),
    [
        ("1/p", "0 "),
        ("p/p", "0 "),
        ("0/(1 - p)", "1 "),
        ("(p - 1/3)^-2", "0.333333"),
        ("1/(p^2 - 2p/3 + 1/9)", "0.33"),
        ("1/(1 - R)", "0.5 "),
        ("1/(1/(R - 1/4) + 9)", "0.121951"),
        ("1/(d - 3)", "0 "),
        (lambda p, R: 1 / (R - 0.25), "0.2 "),
        (lambda p, R: ((p - 0.7) ** -1) ** 0, "0.7 "),
        (lambda p, R: p / 0, "0 "),
    ],
)
def test_a_pole_is_named_before_any_quadrature(monkeypatch, expression, place):
    monkeypatch.setattr(quadrature, "calculus", None)
    with pytest.raises(ValueError, match=f"denominator.* vanishes near p = {place}"):
        integrate(expression, 3, 2)


def test_a_pole_that_the_search_missed_still_gives_no_number(monkeypatch):
    monkeypatch.setattr(integral, "check_poles", lambda *_: None)
    monkeypatch.setattr(quadrature, "MAX_EVALUATIONS", 3000)
    with pytest.raises(bounds.PrecisionError):
        integrate("1/(p - 1/3)^2", 3, 2)


def test_a_pole_close_to_the_range_is_no_error():
    value = integrate("1/((p - 1/3)^2 + 1e-8)", 3, 2)
    exact = 10**4 * (mpmath.atan(mpf(10**4) / 3) + mpmath.atan(mpf(2 * 10**4) / 3))
    assert agrees(value, exact, 13)


@pytest.mark.parametrize(
    ("expression", "options", "message"),
    [
        ("W", {}, "needs a value for theta"),
        ("W", {"theta": (0, 1)}, "one value of theta"),
        ("p < 1", {}, "no comparison"),
        ("p", {"p": (1, 0)}, "range of p is empty"),
        ("p", {"p": ("theta", "0.1"), "theta": "0.2"}, "range of p is empty"),
        ("p", {"digits": 201}, "digits"),
        ("p^(1/2)", {}, "no integer"),
        ("f(Q) dp", {}, "'dp' looks like a differential"),
        (r"f(Q)\,\mathrm{d}p", {}, "differential"),
        ("f(Q) d p", {}, "differential"),
        (r"\frac{dR}{1 + R}", {}, r"differential.*d\*R"),
        ("c(p) R^L", {}, r"'c\(p\)' is ambiguous"),
        ("e(p) R", {"let": {"e": "0.4*0.0006"}}, r"write e for its value, or e\*p"),
        ("a*" * 50 + "a", {"let": {"a": "p" * 200}}, "longer than 10000"),
        ("(" * 5 + "9" + "^9999)" * 5, {}, "too large"),
        (lambda p, R: p, {"eligibility": "0.1"}, "not for a function"),
    ],
)
def test_bad_input(expression, options, message):
    with pytest.raises(ValueError, match=message):
        integrate(expression, 3, 3, **options)


def test_a_result_knows_which_integral_it_is():
    value = integrate("c R", 3, 3, eligibility="0.5")
    assert pickle.loads(pickle.dumps(value)) == integrate("c*R", 3, 3, eligibility=0.5, digits=20)
    assert repr(value).startswith("integral(expression=c*R, d=3, k=3, low=0, high=1, eligibility")


def test_the_command(rows, cli):
    command = "integrate --d 3,4 --k 2 --theta 0.04 --p 0..theta --digits 17 --let w=W^L"
    first, second = rows(command, "--let", "both = f(Q) - f(W)", "both - c w")
    value = first.pop("value")
    assert first == {
        "expression": "both - c w",
        "read_as": "f(Q) - f(W) - c*W^L",
        "d": 3,
        "k": 2,
        "low": "0",
        "high": "theta",
        "theta": "0.04",
        "eligibility": None,
    }
    net = Fraction("1.029414690602949e-5") - Fraction("9.559892580289993e-6")
    assert all(abs(Fraction(end) - net) < 1e-20 for end in value.values())
    assert second["d"] == 4
    status, out, _ = cli("integrate", "-p", "--d", 3, "--k", 2, "--p", "0..1/3")
    assert (status, out.split()[-1]) == (0, "-0.05555555556")
    assert rows("prove --d 3 --k 2 --let g=R-p", "g >= 0")[0]["read_as"] == "R - p >= 0"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["1/p"], "vanishes"),
        (["R", "--p", "0.3"], "needs a range of p"),
        (["a", "--let", "a"], "NAME=EXPRESSION"),
        (["a", "--let", "a=1", "--let", "a=2"], "defined twice"),
        (["W", "--theta", "0..1"], "one value of theta"),
    ],
)
def test_bad_input_to_the_command(cli, arguments, message):
    status, out, err = cli("integrate", *arguments, "--d", 3, "--k", 2)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_a_segment_that_gives_zero_does_not_hide_a_tiny_one():
    """Here W - R = -c (theta - p) (1 - p)^2 up to theta, and 0 beyond."""
    p = sympy.Symbol("p")
    weight, span = -(sympy.Rational(4, 5) - p) * (1 - p) ** 2 / 5, (p, "3/5", "4/5")
    area, moment = (Fraction(str(sympy.integrate(x, span))) for x in (weight, weight * p))
    options = {"theta": "0.8", "eligibility": "0.2", "p": ("0.6", 1), "let": {"m": moment / area}}
    assert bounds.integrate("(W - R) (p - m)", 3, 2, **options) == 0
    found = bounds.integrate("(W - R) (p - m + 1e-60)", 3, 2, **options)
    assert area / 10**60 in found
    assert found < 0


@pytest.mark.parametrize("step", ["a{}^10000", "(p a{})^10000", "1/a{}^-10000"])
def test_a_tower_of_powers_is_refused(step):
    let = {"a0": "p"} | {f"a{i + 1}": step.format(i) for i in range(20)}
    with pytest.raises(ValueError, match="power of powers"):
        bounds.integrate("a20", 3, 2, let=let)


def test_loss_is_taken_at_the_c_that_is_given():
    value = integrate("loss", 3, 3, theta="0.3", eligibility="0.2", digits=15)
    with mpmath.workdps(25):
        c = mpf("0.2")
        assert agrees(value, quad(lambda p: c * W(p, mpf("0.3"), c, 3, 3) ** 4, 0, "0.3"), 15)


def test_the_papers_natural_range(rows, cli):
    """At (3,2), R = p/(1-p) integrates to log 2 - 1/2."""
    assert rounds_to(integrate("R", 3, 2, p=(0, "1-1/L")), "0.1931471806")
    command = "integrate R --d 3,4 --k 2 --p 0..1-1/L --jobs 1"
    assert [row["high"] for row in rows(command)] == ["0.5", "2/3"]
    assert cli(*command.split())[1].startswith("The integral of R over p from 0 to 1-1/L")


@pytest.mark.slow
@pytest.mark.parametrize("command", ["integrate f(Q)", "prove R>=p"])
def test_workers_give_the_same_rows(rows, command):
    command += " --d 3,4 --k 2,3"
    assert rows(command, "--jobs", 2) == rows(command, "--jobs", 1)
