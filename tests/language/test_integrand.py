"""What a Python integrand may and may not do, and `f` and `abamo` on results."""

import cmath
import itertools
import math
import operator
from decimal import Decimal
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy
from flint import arb

import bounds
from bounds.language.integral import abamo, f, integrate
from tests.helpers import agrees

UNSOUND = {
    "<": lambda x: 1 if x < 0.5 else 0,
    "<=": lambda x: 1 if x <= 0.5 else 0,
    ">": lambda x: 1 if x > 0.5 else 0,
    ">=": lambda x: 1 if x >= 0.5 else 0,
    "==": lambda x: 1 if x == 1 else 0,
    "!=": lambda x: 1 if x != 1 else 0,
    "an indicator": lambda x: x * (Fraction(1, 2) < x),
    "against a result": lambda x: x * (bounds.S(3, 2) < x),
    "equal to a result": lambda x: x * (bounds.S(3, 2) == x),
    "against NumPy": lambda x: x * (np.float64(0.5) < x),
    "in a list": lambda x: x * (x in [0, 1]),
    "in a set": lambda x: x * (x in {0, 1}),
    "a cache": cache(lambda x: x),
    "truth": lambda x: 1 if x else 0,
    "or": lambda x: x or 1,
    "max": lambda x: max(0.5, x),
    "min": lambda x: min(x, 0.5),
    "sorted": lambda x: sorted([x, 1 - x])[0],
    "abs": lambda x: abs(x - 0.5),
    "a root": lambda x: x**0.5,
    "a fraction for a power": lambda x: x ** Fraction(1, 3),
    "a result for a power": lambda x: x ** bounds.S(3, 2),
    "a power of 2": lambda x: 2**x,
    "a power of a fraction": lambda x: Fraction(1, 2) ** x,
    "a power of a result": lambda x: bounds.S(3, 2) ** x,
    "a power of itself": lambda x: x**x,
    "float": float,
    "complex": lambda x: complex(x).real,
    "int": int,
    "round": round,
    "floor": math.floor,
    "ceil": math.ceil,
    "trunc": math.trunc,
    "an index": lambda x: [0, 1][x],
    "//": lambda x: x // 0.5,
    "%": lambda x: 1 % x,
    "divmod": lambda x: divmod(x, 1)[0],
    "math.sqrt": math.sqrt,
    "math.log2": math.log2,
    "math.pow": lambda x: math.pow(x, 2),
    "math.isclose": lambda x: math.isclose(x, 1) * x,
    "cmath": lambda x: cmath.sqrt(x).real,
    "mpmath": mpmath.sqrt,
    "an mpf": mpmath.mpf,
    "against mpmath": lambda x: x * (mpmath.mpf(0.5) < x),
    "a power of an mpf": lambda x: mpmath.mpf(2) ** x,
    "SymPy": sympy.sqrt,
    "a method": lambda x: x.log2(),
    "np.sqrt": np.sqrt,
    "np.log2": np.log2,
    "np.abs": np.abs,
    "np.maximum": lambda x: np.maximum(x, 0.5),
    "np.where": lambda x: np.where(x, 1, 0),
    "np.clip": lambda x: np.clip(x, 0, 0.5),
    "np.power": lambda x: np.power(x, 0.5),
    "np.float64": np.float64,
    "np.array": lambda x: np.array([x, x]).max(),
    "an array": lambda x: (np.arange(2) * x).max(),
}


@pytest.mark.parametrize("name", UNSOUND)
def test_nothing_but_rational_operations_gives_a_number(name):
    def swallowing(p, R):
        try:
            return UNSOUND[name](p * R)
        except BaseException:
            return p

    for integrand in (lambda p, R: UNSOUND[name](p), lambda p, R: UNSOUND[name](R), swallowing):
        with pytest.raises(ValueError, match="split the range"):
            integrate(integrand, 3, 2)


def test_every_rational_operation_is_recorded_rightly():
    def integrand(x, R):
        plain = (2 - x) / (3 + x) - 1 / (x + 1) ** 2 + (+x - 2) ** -3 * -x + x**0 + x**2.0 / 7
        other = np.float64(0.5) * x + np.int64(2) / (1 + x) + Fraction(1, 3) * x - x * np.float32(2)
        return plain + other + sum(x**j for j in np.arange(3))

    assert agrees(integrate(integrand, 3, 2), mpmath.quad(by_floats, [0, 1]), 13)


def by_floats(x):
    plain = (2 - x) / (3 + x) - 1 / (x + 1) ** 2 - x / (x - 2) ** 3 + 1 + x**2 / 7
    return plain + x / 2 + 2 / (1 + x) + x / 3 - 2 * x + 1 + x + x**2


def test_a_float_counts_as_the_decimal_that_it_prints_as():
    for tenth in (0.1, np.float32(0.1), Decimal("0.1")):
        value = integrate(lambda p, R, tenth=tenth: tenth * p * 20, 3, 2, digits=30)
        assert agrees(value, 1, 30)
    assert agrees(integrate(lambda p, R: 3, 3, 2), 3, 14)


def test_the_function_runs_once_so_its_state_cannot_bend_the_integrand():
    calls = itertools.count(1)
    assert agrees(integrate(lambda p, R: next(calls) * p, 3, 2), 0.5, 14)
    assert next(calls) == 2


def test_p_cannot_leave_its_integrand():
    kept = []
    integrate(lambda p, R: kept.append(p) or p, 3, 2)
    with pytest.raises(ValueError, match="only while"):
        kept[0] + 1
    with pytest.raises(ValueError, match="of another"):
        integrate(lambda p, R: kept[0], 3, 2)
    with pytest.raises(ValueError, match="of another"):
        integrate(lambda p, R: integrate(lambda u, _: u * p, 3, 2), 3, 2)


def test_an_endless_loop_ends():
    def endless(p, R):
        while True:
            R = p + (1 - p) * R**2

    with pytest.raises(ValueError, match="at most 10000 operations"):
        integrate(endless, 3, 2)


@pytest.mark.parametrize(
    ("integrand", "error"),
    [
        (lambda p, R: None, TypeError),
        (lambda p, R: (p, R), TypeError),
        (lambda p, R: "p", TypeError),
        (lambda p, R: 1j * p, TypeError),
        (lambda p, R: math.nan * p, ValueError),
        (lambda p, R: p**10_001, ValueError),
        (lambda p, R: p * bounds.Enclosure(Decimal(1), Decimal(2), 3, "interval"), ValueError),
        (lambda p, R: {}["own error"], KeyError),
        (5, TypeError),
    ],
)
def test_what_is_no_real_function_gives_no_number(integrand, error):
    with pytest.raises(error):
        integrate(integrand, 3, 2)


@pytest.mark.parametrize("d", [2, 3, 60])
def test_f_of_a_number_and_of_a_result(d):
    def literally(q):
        return sum(
            mpmath.binomial(d - 1, j) * (1 - q) ** j * q ** (d - 1 - j) * mpmath.log(1 + j, 2)
            for j in range(d)
        )

    with mpmath.workdps(40):
        assert agrees(f("0.25", d), literally(mpmath.mpf("0.25")), 14)
        assert agrees(f(bounds.R(3, 2, "0.25", digits=30), d), literally(mpmath.mpf(1) / 3), 30)
        assert agrees(f(0, d), mpmath.log(d, 2), 14)
    assert f(1, d) == f(bounds.R(3, 2, 1), d) == 0


def test_f_and_abamo_cover_a_wide_argument():
    wide = bounds.Enclosure.between(Fraction("0.2"), Fraction("0.3"), 10)
    for function in (f, abamo):
        assert all(function(q, 3) in function(wide, 3) for q in ("0.21", "0.25", "0.29"))


def test_abamo_of_a_number_and_of_a_result():
    assert abamo("0.2", 3) == Fraction("0.104")
    assert abamo(0, 1) == 1
    assert agrees(abamo(bounds.R(3, 2, "0.25"), 3), Fraction(7, 27), 13)


@pytest.mark.parametrize(
    ("function", "q", "n"), [(f, 2, 3), (f, 0, 1), (abamo, -1, 2), (abamo, 0, 0)]
)
def test_bad_arguments(function, q, n):
    with pytest.raises(ValueError, match="must"):
        function(q, n)


def test_a_quantity_of_the_package_at_p_says_what_to_write():
    with pytest.raises(TypeError, match=r"Q = R\*\*\(k-1\)"):
        integrate(lambda p, R: bounds.Q(3, 3, p), 3, 3)


def test_repeated_steps_are_merged_and_similar_ones_are_not():
    """Step 2 is the number 2 here, and 2 is also an exponent, a d and a later step's operand."""

    def function(p, R):
        return 2 * p + p**2 + p**3 + (p - R) - (R - p) + 2 * R + f(p, 2) + p * 2 + p**2

    assert str(integrate(function, 3, 2)) == "4.416666667"  # 6p + 2p^2 + p^3 + 1 - p


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
@pytest.mark.parametrize(
    "number", [sympy.Rational(1, 3), sympy.Integer(2), sympy.Float(0.5), mpmath.mpf(2)], ids=str
)
def test_numbers_of_sympy_and_mpmath_work_on_either_side(operation, number):
    for order in (1, -1):

        def function(x, constant, order=order):
            return operation(*(constant, 2 + x)[::order])

        expected = mpmath.quad(lambda x: function(x, float(number)), [0, 1])
        assert agrees(integrate(lambda p, R: function(p, number), 3, 2), expected, 13)


def test_a_memo_that_is_keyed_by_text_does_not_confuse_two_values():
    memo = {}

    def square(x):
        return memo.setdefault(str(x), x * x)

    for _ in range(2):  # R = p/(1-p) up to 1/2, so this is 5/3 - 2 ln 2
        found = integrate(lambda p, R: square(R) - square(p), 3, 2)
        assert agrees(found, 5 / 3 - 2 * math.log(2), 13)


def test_results_of_one_name_are_different_constants():
    wider, narrower = bounds.S(3, 3), bounds.S(3, 2)
    found = integrate(lambda p, R: p * wider - p * narrower, 3, 2)
    assert agrees(found, (0.9264062609730863 - 0.5193214308507016) / 2, 13)


def test_a_ball_is_a_constant_and_keeps_its_width():
    for function in (lambda p, R: arb(2, 0.5) * p, lambda p, R: p * arb(2, 0.5)):
        found = integrate(function, 3, 2)
        assert Fraction(3, 4) in found
        assert Fraction(5, 4) in found
        assert 0.7 < found < 1.3

    class Sharpened(bounds.TwoMargins):
        def penalty(self, L, rule):
            return integrate(lambda p, R: rule.c * R**L, 2, L + 1, p=(0, rule.theta), digits=20)

    own, built_in = (bounds.exponent(3, 3, "0.3", analysis=x) for x in (Sharpened(), "sharpened"))
    assert str(own.privileged_margin) == str(built_in.privileged_margin)
