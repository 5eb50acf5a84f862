from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from bounds.numerics import calculus
from bounds.numerics.precision import working
from tests.numerics.wide import BITS, blurred, exact_ends, holds


@given(BITS, st.fractions(Fraction(1, 50), 1, max_denominator=1000))
def test_contains_the_root_at_low_precision(bits, root):
    with working(bits):
        found = calculus.preimage(lambda x: x + x**3, root + root**3)
    assert holds(found, root)
    low, high = exact_ends(found)
    assert high - low <= root * 2 ** (10 - bits)


def test_contains_the_root_of_every_function_in_a_wide_ball():
    with working(20):
        slope = blurred(1, Fraction(1, 64))
        found = calculus.preimage(lambda x: slope * x, Fraction(1, 2))
    assert holds(found, Fraction(32, 63))
    assert holds(found, Fraction(32, 65))


@pytest.mark.parametrize("guess", [0.49, 0.51])
def test_a_poor_guess_costs_width_only(monkeypatch, guess):
    monkeypatch.setattr(calculus, "secant", lambda *_: arb(guess))
    with working(20):
        assert holds(calculus.preimage(lambda x: x, Fraction(1, 2)), Fraction(1, 2))


@pytest.mark.parametrize("function", [lambda x: x / (1 + x), lambda x: x + arb(0, 10)])
def test_without_a_change_of_sign_there_is_no_answer(function):
    with working(16):
        assert not calculus.preimage(function, Fraction(2)).is_finite()


def test_a_negative_root_is_no_answer(monkeypatch):
    monkeypatch.setattr(calculus, "secant", lambda *_: arb(-0.5))
    assert not calculus.preimage(lambda x: x * x, Fraction(1, 4)).is_finite()


def test_zero_is_exact():
    assert calculus.preimage(lambda x: x, Fraction(0)).is_zero()


def test_the_secant_method_converges():
    with working(100):
        assert abs(calculus.secant(lambda x: x * x - 2, arb(1), arb(2)) - arb(2).sqrt()) < 1e-27
