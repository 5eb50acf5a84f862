from fractions import Fraction
from math import prod

import pytest
from flint import arb, fmpq
from hypothesis import example, given
from hypothesis import strategies as st

from bounds.numerics.errors import PrecisionError
from bounds.numerics.precision import to_fraction
from bounds.numerics.signs import isolation
from bounds.numerics.signs.isolation import Bracket, isolate, narrowing, variations
from bounds.numerics.signs.polynomials import ParametricPolynomial
from bounds.numerics.signs.ratio import Ratio
from bounds.numerics.signs.sign_table import SignTable

F = Fraction
x, s = Ratio.symbol("x"), Ratio.symbol("s")
inside = st.sampled_from(sorted({F(i, n) for n in range(2, 17) for i in range(1, n)}))


def constants(name):
    return {"s": arb(2).rsqrt()}[name]


def with_roots(roots):
    return ParametricPolynomial(
        prod((x - root for root in roots), start=Ratio.of(1)).top, constants
    )


def brackets(roots):
    found = isolate(with_roots(roots), lambda a, b: True)
    return [(to_fraction(a), to_fraction(b)) for a, b, count in found if count == 1]


def assert_isolated(roots):
    found = brackets(roots)
    assert len(found) == len(roots)
    assert all(a < root < b for (a, b), root in zip(found, sorted(roots), strict=True))


@given(st.sets(inside, max_size=5), inside, inside)
def test_descartes_counts_real_roots(roots, a, b):
    if a < b:
        ends = (fmpq(end.numerator, end.denominator) for end in (a, b))
        assert variations(with_roots(roots), *ends) == sum(a < root < b for root in roots)


def test_roots_on_the_points_of_bisection_are_not_lost():
    assert_isolated([F(i, 8) for i in range(1, 8)])


@given(st.sets(inside, max_size=6))
def test_each_root_gets_one_bracket(roots):
    assert_isolated(roots)


def test_close_roots_take_few_steps():
    roots, steps = [F(1, 3), F(1, 3) + F(1, 10**300)], []
    list(isolate(with_roots(roots), lambda a, b: True, steps.append))
    assert len(steps) < 100  # bisection alone takes 2000
    assert_isolated(roots)


@pytest.mark.parametrize(
    "guess",
    [
        lambda a, b: (a + (b - a) / 100, a + (b - a) / 50),
        lambda a, b: (a + (b - a) / 100, (a + b) / 2),
        lambda a, b: (fmpq(1, 3), b),
    ],
)
def test_newtons_guess_is_never_trusted(monkeypatch, guess):
    monkeypatch.setattr(isolation, "cluster", lambda poly, a, b, **_: guess(a, b))
    assert_isolated([F(1, 3), F(1, 3) + F(1, 10**4), F(1, 3) + F(1, 10**3)])


def test_narrowing_stops_on_an_exact_root():
    *_, last = narrowing(with_roots([F(3, 8)]), Bracket(fmpq(0), fmpq(1), 1))
    assert last == (fmpq(3, 8), fmpq(3, 8))


@pytest.mark.slow
@given(st.dictionaries(inside, st.integers(1, 3), max_size=4), inside, inside, st.booleans())
@example({F(1, 4): 1, F(1, 2): 1}, F(1, 8), F(1, 2), False)  # the last stretch ends in a root
def test_every_stretch_and_every_zero_is_reported(roots, low, high, bent):
    """In y = x, and in y = 2x/(1 + x)."""
    y = 2 * x / (1 + x) if bent else x
    low, high = sorted((low, high))
    poly = prod(((y - root) ** n for root, n in roots.items()), start=Ratio.of(1)).top

    def signs_at(y):
        return tuple((y > root) - (y < root) for root in roots)

    points = list(SignTable(y, low, high, constants).points(poly, zeros=True))
    for point in points:
        assert low <= point.low == point.high <= high
        assert point.sign == prod(map(pow, signs_at(point.low), roots.values()))
    grid = (low + (high - low) * i / 250 for i in range(251))
    expected = {*map(signs_at, grid), *(signs_at(root) for root in roots if low <= root <= high)}
    assert {signs_at(point.low) for point in points} == expected


@pytest.mark.parametrize("low", [F(0), F(1, 3) + F(2, 10**20)])
def test_close_roots_just_outside_the_interval_give_no_point_outside(low):
    poly = ((x - F(1, 3)) * (x - F(1, 3) - F(1, 10**20))).top
    high = F(1) if low else F(1, 3) - F(1, 10**20)
    for point in SignTable(x, low, high, constants).points(poly, zeros=True):
        assert low <= point.low <= high
        assert point.sign == 1


@pytest.mark.parametrize("roots", [[F(1, 3) + F(1, 10**100)], [F(1, 3), F(1, 3) + F(1, 10**60)]])
def test_a_root_is_not_taken_for_a_short_fraction_nearby(roots):
    poly = prod((x - root for root in roots), start=Ratio.of(1)).top
    points = SignTable(x, F(0), F(1), constants).points(poly, zeros=True)
    zeros = [point for point in points if point.sign == 0]
    assert all(at.low <= root <= at.high for at, root in zip(zeros, roots, strict=True))


def test_a_root_that_is_a_constant_is_enclosed():
    points = SignTable(x, F(0), F(1), constants).points(((x - s) ** 2).top, zeros=True)
    (zero,) = (point for point in points if point.sign != 1)
    assert zero.sign == 0
    assert zero.low**2 < F(1, 2) < zero.high**2 < zero.low**2 + F(1, 10**79)


@pytest.mark.parametrize(
    "poly", [(x - s * s) ** 2 + (2 * x - 1) ** 2, (3 * x - 2 * s * s) * (3 * x - 1)]
)
def test_a_hidden_relation_between_constants_gives_no_answer(poly):
    """s^2 = 1/2, so each has a double root that the algebra cannot see."""
    with pytest.raises(PrecisionError):
        list(SignTable(x, F(0), F(1), constants).points(poly.top, zeros=True))
