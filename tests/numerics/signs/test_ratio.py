import operator
from fractions import Fraction
from functools import reduce
from math import lcm

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from bounds.numerics.signs import polynomials
from bounds.numerics.signs.positivity import bernstein, halved
from bounds.numerics.signs.ratio import Ratio, Size, SparseSize, TooLargeError

AT = {"x": Fraction(3, 101), "a": Fraction(-7, 103), "b": Fraction(11, 107)}
x, a, b = map(Ratio.symbol, AT)
operations = st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv])
trees = st.recursive(
    st.sampled_from(sorted(AT)) | st.fractions(-3, 3, max_denominator=4),
    lambda parts: (
        st.tuples(operations, parts, parts)
        | st.tuples(st.just(operator.pow), parts, st.integers(-2, 3))
    ),
    max_leaves=6,
)


def run(tree, symbol, number):
    if isinstance(tree, tuple):
        return tree[0](*(run(part, symbol, number) for part in tree[1:]))
    return (
        symbol(tree) if isinstance(tree, str) else tree if isinstance(tree, int) else number(tree)
    )


def value(poly):
    return polynomials.evaluate(poly, AT.get, Fraction)


def exactly(tree):
    try:
        return run(tree, AT.get, Fraction)
    except ZeroDivisionError:
        return assume(False)


@pytest.mark.slow
@given(trees)
def test_arithmetic_against_fractions(tree):
    expected, ratio = exactly(tree), run(tree, Ratio.symbol, Ratio.of)
    assert value(ratio.top) / value(ratio.bottom) == expected
    assert ratio.top.gcd(ratio.bottom) == 1


@pytest.mark.slow
@given(trees)
def test_the_dry_run_bounds_a_polynomial(tree):
    exactly(tree)
    ratio, size = (run(tree, kind.symbol, kind.of) for kind in (Ratio, SparseSize))
    assume(size.bottom.degree == size.bottom.other_degree == 0)
    scale = lcm(*(int(c.q) for c in ratio.top.coeffs()))
    assert sum(abs(c) * scale for c in ratio.top.coeffs()) <= 2**size.top.bits
    assert len(ratio.top) <= size.top.terms
    for degree, *others in ratio.top.monoms():
        assert degree <= size.top.degree
        assert sum(others) <= size.top.other_degree


def test_the_derivative_is_in_x():
    assert ((a * x / (1 + x)).derivative() - a / (1 + x) ** 2).top.is_zero()


def test_division_by_zero():
    with pytest.raises(ZeroDivisionError):
        a / (x - x)


@pytest.mark.parametrize(
    ("base", "most", "message"),
    [
        (Size.symbol("x"), 10_000, "degree could"),
        (Size.symbol("c"), 30, "degree in c"),
        (Size.of(Fraction(1, 4)), 10_000, "20000 bits"),
        (Size.symbol("x") + 1, 7070, "bits in all"),
        (SparseSize.symbol("c"), 10_000, "degree could"),
        (reduce(operator.add, map(SparseSize.symbol, "xab")), 314, "terms"),
    ],
)
def test_each_limit_from_both_sides(base, most, message):
    base**most
    for power in (most + 1, -most - 1):
        with pytest.raises(TooLargeError, match=message):
            base**power


def test_polynomials_in_different_symbols():
    poly = (-3 * (x - a) ** 2 * (x + b) ** 3).top
    assert value(polynomials.odd_part(poly)) * value((x + b).top) < 0
    assert polynomials.odd_part(poly).total_degree() == 1
    assert polynomials.degrees(poly) == {"x": 5, "a": 2, "b": 3}
    assert polynomials.quotient(poly, (x + a).top) is None
    assert value(polynomials.quotient(poly, (x - a).top)) == value(poly) / (AT["x"] - AT["a"])
    assert polynomials.substituted(poly, "a", x.top).is_zero()
    parts = polynomials.collected(poly, "b")
    assert sum(value(part) * AT["b"] ** n for n, part in parts.items()) == value(poly)


def test_bernstein_coefficients():
    whole = bernstein({0: Fraction(1), 1: Fraction(-4), 2: Fraction(4)})  # (1 - 2t)^2
    assert whole == [1, -1, 1]
    assert halved(whole) == ([1, 0, 0], [0, 0, 1])
    assert bernstein({1: Fraction(3), 3: Fraction(1)}) == [0, 1, 2, 4]
