from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bounds import R, prove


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
        ("(100*p - 1)^2 > -p^200", "p^200 < (100*p - 1)^2", 3, 3, {"p": (0, "0.5")}),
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


small = st.fractions(-1, 1, max_denominator=4)
factors = st.tuples(small, small, small, st.integers(1, 2))


@settings(max_examples=200)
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
        ("2p <= 1", "write 2\\*p"),
        ("p²^3 <= p^7", "ambiguous"),
        ("p¹⁻¹ <= p", "ambiguous"),
        ("p² ³ <= p^7", "ambiguous"),
        ("p == p", "found '='"),
        ("0 <= p <= 1", "one comparison"),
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


def test_the_longest_chain_fits_the_stack():
    assert prove("p+" * 197 + "p>=0", 3, 3)
