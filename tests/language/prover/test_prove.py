from fractions import Fraction
from pickle import dumps, loads

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bounds import R, prove
from bounds.language.domain import Domain
from bounds.language.prover import inequality
from bounds.language.prover.decide import counterexample
from bounds.values.record import Status


@pytest.mark.slow
@pytest.mark.parametrize(
    ("true", "false", "d", "k", "options"),
    [
        ("R <= p + 2*p**L", "R <= p + (2 - 1e-30)*p**L", 3, 2, {}),
        ("R <= p + 9/8*p^L", "R <= p + (9/8 - 1e-30)*p^L", 4, 2, {}),
        ("R <= p + p^L", "R <= p + (1 - 1e-30)*p^L", 3, 3, {}),
        ("(p − 1/3)² ≥ 0", "(p − 1/3)² > 0", 3, 2, {}),
        ("(R - 1/3)^2 >= -1e-60", "(R - 1/3)^2 >= 1e-60", 4, 3, {}),
        ("(p - c)^2 > -1e-60", "(p - c)^2 >= 1e-60", 3, 2, {}),
        ("(R - c)^2 >= 0", "(R - c)^2 > 0", 3, 3, {}),
        ("(p - c)^2 + p^200 > 0", "(p - c)^2 >= p^200", 3, 3, {"p": (0, "0.5")}),
        ("(100*p - 1)^2 > -p^90", "p^90 < (100*p - 1)^2", 3, 3, {"p": (0, "0.5")}),
        ("p = p", "1 = p", 3, 2, {}),
        ("R >= p", "R <= p", 5, 4, {}),
        ("R >= p + (1-p)*Q^(d-1)", "R > p + (1-p)*Q^(d-1)", 4, 3, {}),
        ("R >= p + 0*R", "p^2 > 1/4 + 0*R", 3, 3, {"p": ("1/2", "0.6")}),
        ("p >= 1/5 + 0*R", "p > 1/5 + 0*R", 3, 3, {"p": ("0.2", "0.3")}),
        ("R > 0.201313970593", "R > 0.201313970594", 3, 3, {"p": ("0.2", "0.2")}),
        ("W >= R", "W > R", 3, 3, {"theta": "0.3"}),
        ("W ≤ R + c×θ", "W >= R", 3, 2, {"theta": "0.4564"}),
        ("W >= R", "W <= R", 3, 2, {"theta": "0.4563"}),
        ("R/p <= L/(L-1)", "R*p^-1 < L/(L-1)", 3, 3, {"p": ("0.01", 1)}),
        ("1/(p - 2) < 0", "1/(p - 2) > 0", 3, 3, {}),
        ("-2^2 <= -4", "2^3^2 <= 64", 3, 2, {}),
        ("8/4/2 - 1 - 1 <= -1", "0.1 + 0.2 > 0.3", 3, 2, {}),
        ("R >= 1", "Q < 1", 2, 2, {}),
    ],
)
def test_both_sides_of_a_threshold(true, false, d, k, options):
    assert prove(true, d, k, **options).verdict == "proved"
    refutation = prove(false, d, k, **options)
    assert refutation.verdict == "refuted"
    assert not refutation
    if isinstance(at := refutation.counterexample, Fraction):
        assert prove(false, d, k, **options | {"p": (at, at)}).verdict == "refuted"


def test_too_close_to_tell_is_undecided_but_only_inside_the_range():
    text = "(p - c)^2 + 1e-1000^3 > 0"
    assert prove(text, 3, 3).verdict == "undecided"
    assert prove(text, 3, 3, p=(0, "0.41")).verdict == "proved"


def test_touching_points_are_named():
    assert prove("(p - 1/3)^2 + 0*R > 0", 3, 3).counterexample == Fraction(1, 3)
    assert str(prove("(p^2 - 1/2)^2 > 0", 3, 3).counterexample) == "0.707106781186548"


small = st.sampled_from(sorted({Fraction(i, n) for n in (3, 4) for i in range(-n, n + 1)}))
factors = st.tuples(small, small, small, st.integers(1, 2))


@pytest.mark.slow
@settings(max_examples=100)
@given(
    st.lists(factors, min_size=1, max_size=3),
    st.sampled_from([0, 0, Fraction(1, 50), 1]),
    st.booleans(),
    st.lists(st.fractions(0, 1, max_denominator=12), min_size=2, max_size=12),
)
def test_verdicts_against_exact_evaluation(parts, shift, strict, points):
    """At (3,2), R = min(1, p/(1-p)), so every point can be evaluated exactly."""

    def holds(p):
        value, root = 1, min(p / max(1 - p, Fraction(1, 2)), 1)
        for a, b, c, power in parts:
            value *= (a * p + b * root + c) ** power
        return value + shift > 0 if strict else value + shift >= 0

    product = "*".join(f"(({a})*p + ({b})*R + ({c}))^{power}" for a, b, c, power in parts)
    proof = prove(
        f"{product} + {shift} {'>' if strict else '>='} 0", 3, 2, p=(min(points), max(points))
    )
    if proof.verdict == "proved":
        assert all(map(holds, points))
    else:
        assert proof.verdict == "refuted"
        at = proof.counterexample
        if isinstance(at, Fraction):
            assert min(points) <= at <= max(points)
            assert not holds(at)
        else:
            assert strict


@pytest.mark.slow
@given(st.integers(2, 5), st.integers(3, 4), st.fractions("1/100", "49/100", max_denominator=100))
def test_irrational_ends_against_the_enclosure(d, k, p):
    root = R(d, k, p, digits=30)
    slack = Fraction(1, 10**40)
    assert prove(f"R < {Fraction(root.upper) + slack}", d, k, p=(0, p))
    assert prove(f"R <= {Fraction(root.lower) - slack}", d, k, p=(0, p)).verdict == "refuted"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("R <= p + x", "unknown name 'x' at column 10"),
        ("R <= end", "unknown name 'end'"),
        ("__import__('os') > 0", "unknown name '__import__'"),
        ("p.real > 0", "column 2"),
        ("p²^3 <= p^7", "ambiguous"),
        ("p¹⁻¹ <= p", "ambiguous"),
        ("p² ³ <= p^7", "ambiguous"),
        ("p <= (1", "ends"),
        ("", "ends"),
        ("p^p > 0", "may use d, k, L only"),
        ("p^(1/2) > 0", "no integer"),
        ("p^(1/(d-3)) > 0", "divides by zero"),
        ("9^9^9^9 > p", "no integer|too large"),
        ("((9^999)^999)^999 > p", "too large"),
        ("(R^5000)^5000 > p", "degree"),
        ("c^31 > 0", "degree in c"),
        ("1e9999 > p", "exponent"),
        ("(" * 40 + "p" + ")" * 40 + " > 0", "nested"),
        ("p+" * 300 + "p > 0", "longer"),
        ("W >= R", "needs a value for theta"),
        ("p/p >= 1", "denominator 'p' vanishes at p = 0"),
        ("0*(p - 1/3)^-2 >= 0", "vanishes at p = 1/3"),
        ("(1-R)/(1-R) >= 0", "vanishes"),
        ("1/(p - c) >= -1e9", "vanishes at p ≈ 0.41503"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_text(text, message):
    with pytest.raises(ValueError, match=message):
        prove(text, 3, 3)


@pytest.mark.parametrize("text", ["p+" * 197 + "p>=0", "p" * 397 + ">=0", "0<=" * 133 + "p"])
def test_the_longest_chain_fits_the_stack(text):
    assert prove(text, 3, 3)
    assert loads(dumps(inequality.Question(text, 3, 3))).answer()  # as --jobs sends it to a worker


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("c = 2 - log2(3)", {}),
        ("log2(45/8) + 2*c = 1 + log2(5)", {}),
        ("log2(1 - 1/d) = c - 1", {}),
        ("c = 1/3", {"eligibility": "1/3"}),
        ("log2(9) = 2*log2(3)", {"eligibility": "1/3"}),
        ("W = R", {"eligibility": 0, "theta": "0.3"}),
        ("loss + gain = 0", {"eligibility": 0, "theta": "0.3"}),
        ("loss + gain = 0", {"eligibility": 0, "theta": (0, 1)}),
        ("loss + gain = 0", {"theta": 0}),
        ("net = gain - loss", {"theta": "0.3"}),
        ("abamo(p, d) = 3p^2 - 2p^3", {}),
        ("f(Q) = (1 - Q)^2 log2(3) + 2Q*(1 - Q)", {}),
        ("f(Q) = (1 - Q)^2 log2(3) + 2Q*(1 - Q)", {"eligibility": "1/3"}),
        ("f(theta) = (1 - theta)^2 log2(3) + 2theta(1 - theta)", {"theta": (0, 1)}),
        (
            "W = p + e*abamo(p^(k-1), n) + (1 - p - e) Q^n",
            {"theta": (0, 1), "p": (0, "theta"), "let": {"n": "d - 1", "e": "c(theta - p)"}},
        ),
    ],
)
def test_exact_cancellations_are_exact(text, options):
    assert prove(text, 3, 3, **options).verdict == "proved"
    assert prove(f"{text} + 1e-100", 3, 3, **options).verdict == "refuted"
    assert prove(text.replace("=", "<"), 3, 3, **options).verdict == "refuted"


def test_a_rational_eligibility_is_not_the_papers_c():
    assert prove("c + log2(3) = 2", 3, 2, eligibility="0.415").verdict == "refuted"
    assert prove("(3p - 1)^2 + (p - c)^2 > 0", 3, 2).verdict == "proved"
    touching = prove("(3p - 1)^2 + (p - c)^2 > 0", 3, 2, eligibility="1/3")
    assert touching.counterexample == touching.eligibility == Fraction(1, 3)
    with pytest.raises(ValueError, match="vanishes for d=3"):
        prove("1/(1 - c) > 0", 3, 2, eligibility=1)


@pytest.mark.parametrize(
    ("name", "value", "d", "k", "theta"),
    [
        ("S", "0.5193214308507016", 3, 2, None),
        ("loss", "9.559892580289993e-6", 3, 2, "0.04"),
        ("gain", "0.03145616175373106", 3, 3, "0.9"),
        ("net", "7.02420155998372e-54", 5, 5, "0.001"),
    ],
)
def test_constants_against_a_separate_computation(name, value, d, k, theta):
    assert prove(f"{value}(1 - 1e-14) < {name} < {value}(1 + 1e-14)", d, k, theta=theta)
    assert prove(f"{name} >= {value}(1 + 1e-14)", d, k, theta=theta).verdict == "refuted"


def test_a_chain_names_the_link_that_fails():
    assert prove("p ≤ R ≤ 1", 3, 3).verdict is Status.PROVED
    assert prove("p <= R < 1", 3, 3).evidence.startswith("R < 1: the sides are equal")
    too_close = "0 < (p - c)^2 + 1e-1000^3"
    assert prove(f"{too_close} < 1", 3, 3).verdict == "undecided"
    assert prove(f"{too_close} < 0.1", 3, 3).verdict == "refuted"


@pytest.mark.parametrize("pole", [Fraction(1, 3), Fraction(1, 2), Fraction(1)])
@pytest.mark.parametrize("power", [1, 2])
def test_a_formula_with_a_pole_gets_no_verdict(pole, power):
    with pytest.raises(ZeroDivisionError, match="pole"):
        counterexample(lambda s: 1 / (pole - s.p) ** power, Domain(3, 3))
    assert counterexample(lambda s: -1 / (s.p - 2), Domain(3, 3)) is None


def test_a_heavy_question_is_answered_where_ctrl_c_can_end_it(monkeypatch):
    sent = []
    monkeypatch.setattr(
        inequality, "in_worker", lambda f, *a: sent.append(f) or f(*loads(dumps(a)))
    )
    assert prove("R <= p + 4p^L", 4, 5)
    assert not sent
    assert prove("p^600 <= 1/2", 3, 2).verdict == "refuted"
    assert sent


@pytest.mark.parametrize(
    ("text", "d", "k", "options", "words"),
    [
        ("R <= p + p^L", 4, 2, {"p": ("2/3", 1)}, "the left side is 1, the right 0.962963"),
        ("p + p^L >= R", 4, 2, {"p": ("2/3", 1)}, "the left side is 0.962963, the right 1"),
        ("0 <= p <= R - 1/7", 3, 2, {"p": ("1/4", "1/4")}, "is 0.25, the right 0.190476"),
        (
            "W <= R",
            3,
            2,
            {"p": ("0.2", "0.2"), "theta": "0.6", "eligibility": "1/3"},
            "is 0.289667,",
        ),
        ("W < R - 1/7", 3, 2, {"p": ("1/4", 1), "theta": "0.1"}, "is 0.333333, the right 0.190476"),
        ("R <= p", 10, 7, {"p": (0, "1e-5")}, "1.00000e-5, but the left is larger by 9.99990e-271"),
        ("p >= R", 10, 7, {"p": (0, "1e-5")}, "but the left is smaller by 9.99990e-271"),
        ("R - p - (1-p) R^L > 1/7", 3, 3, {"p": ("0.2", 1)}, "is about 0, the right 0.142857"),
        ("(R^2 - 1/2)^2 + 1/3 > 1/3", 3, 3, {}, "both are 0.333333"),
        ("loss < 0", 3, 2, {"theta": "0.04"}, "the left side is 9.55989e-6, the right 0"),
    ],
)
def test_a_counterexample_shows_both_sides(text, d, k, options, words):
    """At (3,2), R = p/(1-p) up to 1/2, and W(0.2) = 1/4 + 0.4 c (0.36 - 1/16) at theta = 0.6."""
    assert words in prove(text, d, k, **options).evidence


def test_the_range_of_p_may_depend_on_the_pair(rows, cli):
    found = rows("prove --d 3,4 --k 2 --p 0..1-1/L --jobs 1", "R = p + (1-p) R^L <= p L/(L-1)")
    assert [(row["high"], row["verdict"]) for row in found] == [
        ("0.5", "proved"),
        ("2/3", "proved"),
    ]
    beyond = prove("R = 1", 3, 3, p=(r"\frac{L-1}{L}", 1))
    assert (beyond.low, beyond.verdict) == (Fraction(3, 4), "proved")
    assert not prove("R = 1", 3, 3, p=("1 - 1/L - 1e-9", 1))
    command = "prove --d 3,4 --k 2 --theta 0..1 --p theta..1/(20L) --jobs 1"
    assert cli(*command.split(), "net >= 0")[1].startswith("Proved at all 2 pairs")


@pytest.mark.parametrize(
    ("p", "message"),
    [
        ((0, "L"), r"'L' lies outside \[0, 1\] at d=3, k=2"),
        (("0.6", "1-1/L"), "empty at d=3, k=2: 0.6..0.5"),
        ((0, "c/L"), "may use numbers, d, k and L only"),
        ((0, "1/(d-3)"), "divides by zero"),
        ((0, "1/2L"), "in the range of p: .* ambiguous"),
    ],
)
def test_a_bad_end_of_the_range_of_p(p, message):
    with pytest.raises(ValueError, match=message):
        prove("p >= 0", 3, 2, p=p)


def test_a_counterexample_beyond_theta_points_to_the_papers_range(cli):
    line = ["prove", "W - R = c (theta - p) (abamo(p^(k-1), d-1) - R^L)", "--d", 3, "--k", 2]
    for theta in ("0..1", "0.1"):
        assert "--p 0..theta" in " ".join(cli(*line, "--theta", theta)[1].split())
        assert cli(*line, "--theta", theta, "--p", "0..theta")[0] == 0
