import signal
from fractions import Fraction

import pytest
from flint import arb

from bounds.numerics.calculus import integrate
from bounds.numerics.precision import working
from tests.numerics.wide import blurred, exact_ends, holds


@pytest.mark.parametrize("bits", range(10, 21))
def test_contains_the_integral_at_low_precision(bits):
    with working(bits):
        power = integrate(lambda x: x**6, arb(0), arb(1), arb(1)).real
        near_a_pole = integrate(lambda x: 1 / (8 * x + 1) ** 2, arb(0), arb(1), arb(1)).real
    assert holds(power, Fraction(1, 7))
    assert holds(near_a_pole, Fraction(1, 9))


def test_wide_limits_and_coefficients_are_covered():
    with working(20):
        wide = blurred(1, Fraction(1, 8))
        by_high = integrate(lambda x: 2 * x, arb(0), wide, arb(1)).real
        by_low = integrate(lambda x: 2 * x, wide, arb(2), arb(1)).real
        by_factor = integrate(lambda x: 2 * x * wide, arb(0), arb(1), arb(1)).real
    for end in (Fraction(7, 8), Fraction(9, 8)):
        assert holds(by_high, end**2)
        assert holds(by_low, 4 - end**2)
        assert holds(by_factor, end)


def test_the_scale_steers_the_width_and_never_the_truth():
    value = Fraction(1, 41 * 2**41)
    with working(64):
        right, wrong = (
            integrate(lambda x: x**40, arb(0), arb(1) / 2, arb(scale)).real
            for scale in (2.0**-46, 1e30)
        )
    assert holds(right, value)
    assert holds(wrong, value)
    low, high = exact_ends(right)
    assert high - low < value / 10**12


def test_a_scale_of_zero_costs_no_effort():
    calls = []
    with working(64):
        assert integrate(lambda x: calls.append(x) or 0 * x, arb(0), arb(1), arb(0)).is_zero()
    assert len(calls) < 10


def test_a_pole_gives_no_number():
    with working(16):
        assert not integrate(lambda x: 1 / (3 * x - 1) ** 2, arb(0), arb(1), arb(1)).is_finite()


@pytest.mark.parametrize("error", [ZeroDivisionError, ValueError, KeyboardInterrupt])
def test_an_error_in_the_integrand_comes_through_at_once(error):
    calls = []

    def integrand(x):
        calls.append(x)
        if len(calls) == 5:
            raise error
        return 1 / (1 + x * x)

    with working(300), pytest.raises(error):
        integrate(integrand, arb(0), arb(1), arb(1))
    assert len(calls) == 5


def test_a_handler_of_the_callers_that_raises_nothing_spoils_no_integral():
    seen = []

    def integrand(x):
        signal.raise_signal(signal.SIGINT)
        return x * x

    former = signal.signal(signal.SIGINT, lambda *_: seen.append(1))
    try:
        with working(64):
            value = integrate(integrand, arb(0), arb(1), arb(1)).real
    finally:
        signal.signal(signal.SIGINT, former)
    assert seen
    assert holds(value, Fraction(1, 3))
