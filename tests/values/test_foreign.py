import math
import operator
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import bounds
from bounds.values.foreign import double_beyond, exact_value, fits_a_double

RELATIONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]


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


def test_sympy_on_the_left_defers_to_the_enclosure():
    bound, s = bounds.epsilon(3, 3).bound, bounds.S(3, 3)
    assert (sympy.Integer(0) + bound < s) is True
    product = sympy.Integer(1) * bound
    assert bound in product
    with pytest.raises(bounds.PrecisionError):
        operator.lt(product, s)


@pytest.mark.parametrize("half", [sympy.Rational(1, 2), sympy.Float(0.5)])
def test_sympys_numbers_are_exact_operands(half):
    quarter = bounds.R(3, 2, "0.2")
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
        assert operation(Fraction(1, 2), Fraction(1, 4)) in operation(half, quarter)
    assert Fraction(1, 2) in (half**quarter) ** 4
    assert (half > quarter) is True
    for relation in RELATIONS:
        with pytest.raises((bounds.PrecisionError, sympy.SympifyError)):  # the latter for Float ==
            relation(half, 2 * quarter)


@pytest.mark.parametrize("operation", [*RELATIONS, operator.add, operator.mul, operator.pow])
def test_an_irrational_number_of_sympy_is_refused_on_either_side(operation):
    root = (8 * bounds.R(3, 2, "0.2")).sqrt()
    for operands in ((sympy.sqrt(2), root), (root, sympy.sqrt(2))):
        with pytest.raises((TypeError, sympy.SympifyError), match=r"no rational|is an interval"):
            operation(*operands)


def test_sympy_makes_no_float_of_an_enclosure():
    for convert in (sympy.sympify, sympy.log, sympy.Symbol("x").__mul__):
        with suppress(sympy.SympifyError):
            assert convert(bounds.S(3, 3)) is NotImplemented
