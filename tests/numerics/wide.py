"""Balls so wide, and precisions so low, that no guard digit can hide a fault."""

from fractions import Fraction

from flint import arb, fmpq
from hypothesis import strategies as st

BITS = st.integers(10, 20)


def dyadic(x):
    mantissa, exponent = x.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def exact_ends(ball):
    """From the midpoint and the radius, with none of the code under test."""
    middle, radius = dyadic(ball.mid()), dyadic(ball.rad())
    return middle - radius, middle + radius


def holds(ball, value):
    low, high = exact_ends(ball)
    return low <= value <= high


def blurred(value, radius):
    """A ball around a rational number."""
    value, radius = Fraction(value), Fraction(radius)
    return arb(fmpq(*value.as_integer_ratio())) + arb(0, fmpq(*radius.as_integer_ratio()))
