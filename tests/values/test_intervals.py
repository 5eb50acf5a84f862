import operator
from decimal import Decimal
from fractions import Fraction
from itertools import product

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bounds import PrecisionError
from bounds.values import intervals
from bounds.values.intervals import Interval

PLACES = st.integers(2, 6)


def spans(least):
    end = st.integers(least, 9999).map(lambda n: Decimal(n).scaleb(-3))
    return st.tuples(end, end).map(lambda ends: Interval(*sorted(ends)))


def span(low, high=None):
    return Interval(Decimal(low), Decimal(low if high is None else high))


def points(x):
    low, high = map(Fraction, x)
    return [low, (low + high) / 2, high, *([Fraction(0)] if low < 0 < high else [])]


def assert_tight(found, values, places):
    low, high, slack = min(values), max(values), Fraction(100, 10**places)
    assert low - abs(low) * slack <= found.lower <= low
    assert high <= found.upper <= high + abs(high) * slack


@given(spans(-9999), spans(-9999), PLACES)
def test_the_four_operations_and_abs(x, y, places):
    pairs = {intervals.add: operator.add, intervals.subtract: operator.sub}
    pairs |= {intervals.multiply: operator.mul}
    if not y.lower <= 0 <= y.upper:
        pairs |= {intervals.divide: operator.truediv}
    for ours, exact in pairs.items():
        values = [exact(a, b) for a, b in product(points(x), points(y))]
        assert_tight(ours(x, y, places), values, places)
    assert_tight(intervals.absolute(x), list(map(abs, points(x))), 30)


@given(spans(-9999), st.integers(-5, 7), st.integers(4, 6))
def test_whole_powers(x, n, places):
    if n < 0 and x.lower <= 0 <= x.upper:
        n = -n
    assert_tight(intervals.power(x, span(n), places), [a**n for a in points(x)], places - 1)


@given(spans(1), spans(-9999), st.integers(4, 6))
def test_real_powers_and_logarithms(x, y, places):
    with mpmath.workdps(60):
        bases, exponents = ([mpmath.mpf(str(end)) for end in z] for z in (x, y))
        powers = [Fraction(mpmath.nstr(a**b, 50)) for a, b in product(bases, exponents)]
        logarithms = [Fraction(mpmath.nstr(mpmath.log(a, 2), 50)) for a in bases]
    assert_tight(intervals.power(x, y, places), powers, places - 1)
    assert_tight(intervals.logarithm(x, 2, places), logarithms, places)


def test_a_root_of_zero():
    assert intervals.power(span(0, 4), span("0.5"), 5) == span(0, 2)


@pytest.mark.parametrize(
    ("operation", "x", "y", "error"),
    [
        (intervals.divide, span(1), span(0), ZeroDivisionError),
        (intervals.divide, span(1), span(-1, 1), PrecisionError),
        (intervals.divide, span(1), span(0, 1), PrecisionError),
        (intervals.power, span(-1, 1), span(-2), PrecisionError),
        (intervals.power, span(-1, 1), span("0.5"), PrecisionError),
        (intervals.power, span(0, 1), span("-0.5"), PrecisionError),
        (intervals.power, span(-2), span(2, 4), ValueError),
        (intervals.power, span("0.5"), span("1e30"), OverflowError),
        (intervals.power, span("1e-90"), span("1e17"), OverflowError),
        (intervals.logarithm, span(0), 2, ValueError),
        (intervals.logarithm, span(0, 1), 2, PrecisionError),
    ],
)
def test_refusals(operation, x, y, error):
    with pytest.raises(error):
        operation(x, y, 5)
