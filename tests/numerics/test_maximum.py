from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from bounds import PrecisionError
from bounds.numerics.calculus import Sample, _ceiling, maximise
from bounds.numerics.precision import ball, working
from tests.numerics.wide import blurred, dyadic, exact_ends

TOLERANCE = Fraction(1, 10**9)


def two_peaks(x):
    """A broad peak of height 1 at 1/4 and a narrow one of height 2 at 7/9."""
    broad, narrow = 1 - 8 * abs(x - Fraction(1, 4)), 2 - 4000 * abs(x - Fraction(7, 9))
    minus = -broad - narrow
    return Sample(x, ball(max(broad, narrow) + minus), ball(minus), ball(3 if x < 1 else 0))


def test_finds_the_narrow_peak_far_from_the_guess():
    with working(128):
        best, ceiling = maximise(two_peaks, [Fraction(0), Fraction(1)], Fraction(1, 4), TOLERANCE)
        assert 2 <= ceiling < ball(2 + 2 * TOLERANCE)
    assert abs(best.x - Fraction(7, 9)) < TOLERANCE


def test_gives_up_if_the_cap_leaves_room_beyond_the_nodes():
    def rising(x):
        return Sample(x, ball(x), arb(0), arb(5))

    with working(64), pytest.raises(PrecisionError):
        maximise(rising, [Fraction(0), Fraction(1)], Fraction(1), TOLERANCE)


def hill(radius):
    """1 - (3x - 1)^2, known only to within the radius."""

    def sample(x):
        return Sample(x, blurred(6 * x, radius), blurred(9 * x * x, radius), ball(9 * (1 - x)))

    return sample


@pytest.mark.parametrize("bits", range(12, 21, 2))
@pytest.mark.parametrize("guess", [Fraction(1, 10), Fraction(1, 3), Fraction(3, 5)])
def test_the_ceiling_covers_every_function_in_wide_balls(bits, guess):
    radius = Fraction(1, 256)
    with working(bits):
        best, ceiling = maximise(hill(radius), [Fraction(0), Fraction(1)], guess, Fraction(1, 16))
    assert ceiling.is_exact()
    assert 1 + 2 * radius <= dyadic(ceiling) <= exact_ends(best.value)[0] * Fraction(17, 16)


def test_a_wide_cap_counts_with_its_upper_end():
    def capped(x):
        return Sample(x, arb(5), arb(0), blurred(1, Fraction(1, 64)))

    with working(16):
        _, ceiling = maximise(capped, [Fraction(0), Fraction(1)], Fraction(0), Fraction(1, 8))
    assert dyadic(ceiling) >= Fraction(65, 64)


def test_the_value_is_the_smaller_of_difference_and_cap():
    assert [Sample(Fraction(0), arb(5), arb(2), arb(cap)).value for cap in (1, 9)] == [1, 3]


@given(st.lists(st.integers(1, 19), min_size=7, max_size=7), st.integers(0, 23))
@settings(max_examples=60)
def test_the_ceiling_covers_any_broken_line(heights, start):
    """Any broken line is a difference of convex ones, and has its maximum at a corner."""

    def sample(x):
        i = min(int(x), 5)
        value = heights[i] + (heights[i + 1] - heights[i]) * (x - i)
        minus = 18 * sum(abs(x - corner) for corner in range(7))
        return Sample(x, ball(value + minus), ball(minus), ball(20 if x < 6 else 0))

    nodes, tolerance = [Fraction(0), Fraction(6)], Fraction(1, 4)
    with working(64):
        _, ceiling = maximise(sample, nodes, Fraction(start, 4), tolerance)
    assert dyadic(ceiling) >= max(heights[:-1])


def test_each_ceiling_covers_its_whole_interval():
    nodes = [Fraction(i, 10) for i in range(8)]
    with working(16):
        samples = [hill(Fraction(1, 1024))(x) for x in nodes]
        for i, low in enumerate(nodes[:-1]):
            values = (1 - (3 * (low + Fraction(j, 100)) - 1) ** 2 for j in range(11))
            assert dyadic(_ceiling(samples, i)) >= max(values)


@pytest.mark.parametrize("value", [arb(0), arb(-1), arb(1, 2), arb.nan()], ids=str)
def test_gives_up_without_a_positive_value(value):
    with working(16), pytest.raises(PrecisionError):
        maximise(
            lambda x: Sample(x, arb(5), arb(0), value), [Fraction(0)], Fraction(0), Fraction(9)
        )
