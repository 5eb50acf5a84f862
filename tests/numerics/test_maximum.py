from fractions import Fraction

import pytest
from flint import arb

from bounds import PrecisionError
from bounds.numerics.maximum import Sample, maximise
from bounds.numerics.precision import ball, working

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
