import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bounds.values.foreign import double_beyond, exact_value, fits_a_double


def test_exact_values():
    assert exact_value(0.1) == exact_value(np.float32(0.1)) == Fraction(1, 10)
    assert exact_value(mpmath.mpf(-0.1)) == Fraction(-0.1)
    assert [exact_value(mpmath.mpf(x)) for x in (0, "-inf")] == [0, Decimal("-inf")]
    assert [exact_value(x) for x in ("1", None, 1j)] == [None] * 3
    with pytest.raises(ValueError, match="exponent"):
        exact_value(mpmath.mpf("1e-999999999"))


@given(st.integers(-(10**20), 10**20), st.integers(-400, 330))
def test_doubles_lie_on_the_side_asked_for(figures, power):
    x = Decimal(f"{figures}e{power}")
    low, high = double_beyond(x, -math.inf), double_beyond(x, math.inf)
    assert Decimal(low) <= x <= Decimal(high)
    assert high <= math.nextafter(low, math.inf)


def test_the_range_of_a_double():
    assert all(fits_a_double(Decimal(x)) for x in ("0", "-3e-308", "1e308"))
    assert not any(fits_a_double(Decimal(x)) for x in ("1e-310", "-2e308", "1e-99999999999"))
