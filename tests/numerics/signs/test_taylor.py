from fractions import Fraction
from math import comb

import pytest
from flint import acb, arb, arb_poly
from hypothesis import given
from hypothesis import strategies as st

from bounds.numerics.precision import ball, working
from bounds.numerics.signs.polynomials import number, symbol
from bounds.numerics.signs.positivity import (
    ModelFamily,
    TaylorModel,
    _positive,
    difference_bound,
    interpolant,
    scan,
)

F = Fraction
small = st.integers(-3, 3)


def family(orders):
    return ModelFamily(ball(F(1, 2)), orders, lambda name: arb(3), spend=lambda steps: None)


def holds(model, x, value):
    return (model.reduced()(ball(x)) * ball(x**model.lowest)).overlaps(ball(value))


@pytest.mark.slow
@given(small, small, st.integers(1, 5), st.sampled_from([-1, 1]), st.integers(0, 5))
def test_a_model_contains_its_function(a, b, orders, side, n):
    """Few orders, and a hidden term at the edge of its bound, leave no slack to hide in."""

    def formula(x, c, hidden):
        f = a * x + c * x * x + hidden
        return f**n * (b + x * f) - (a * x) ** n * b

    at = family(orders)
    model = formula(at.exactly(symbol("x")), at.exactly(symbol("c")), at.within(arb(2), 2))
    for x in (F(1, 2), F(1, 3), F(1, 1000)):
        assert holds(model, x, formula(x, 3, side * 2 * x * x))


def test_low_orders_cancel_exactly_and_the_rest_is_tight():
    at = family(4)
    x = at.exactly(symbol("x"))
    model = (1 + x) ** 4 - (1 + 4 * x + 6 * x * x)
    assert (model.lowest, model.order) == (3, 4)
    assert holds(model, F(1, 2), F(9, 16))
    assert not holds(model, F(1, 2), F(10, 16))


def test_a_wide_constant_counts_with_its_far_end():
    at = ModelFamily(arb(1), 1, lambda name: arb(3, 1), spend=lambda steps: None)
    model = 1 + at.exactly(symbol("c")) * at.exactly(symbol("x"))
    assert model.order == 1
    assert holds(model, F(1), F(5))


def test_a_wide_error_counts_with_its_far_end():
    at = ModelFamily(arb(1, 0.5), 1, lambda name: arb(3), spend=lambda steps: None)
    assert holds(at.within(arb(2, 1), 1), F(1), F(3))
    assert holds(at.within(arb(2), 1).mean(), F(1), F(2))
    assert holds(TaylorModel(at, number(0), arb(2, 1), 1), F(1), F(3))
    assert holds(1 + at.exactly(symbol("x") ** 2), F(3, 2), F(13, 4))


def test_the_mean_over_t():
    at = family(3)
    model = ((1 + at.exactly(symbol("x")) * at.exactly(symbol("t"))) ** 3).mean()
    assert holds(model, F(1, 2), (F(3, 2) ** 4 - 1) / 2)
    assert not holds(model, F(1, 100), 1 + F(3, 200))


def dip(depth):
    return arb_poly([ball(F(1, 9) - depth), ball(F(-2, 3)), 1])


def test_a_scan_passes_a_near_miss_and_finds_a_narrow_dip():
    with working(200):
        assert scan(dip(-F(1, 10**20)), F(0), F(1)) == (1, None)
        assert abs(scan(dip(F(1, 10**20)), F(0), F(1)).negative - F(1, 3)) < 1e-10
        touching = scan(dip(F(0)), F(0), F(1))
        assert touching.reached < F(1, 3)
        assert touching.negative is None


@pytest.mark.parametrize("poly", [arb_poly(), arb_poly([arb(1, 2)]), arb_poly([1, arb(0, 2)])])
def test_a_scan_does_not_pass_what_it_cannot_tell(poly):
    found = scan(poly, F(0), F(1))
    assert found.reached != 1
    assert found.negative is None


def test_an_exact_zero_is_not_positive():
    assert scan(arb_poly([0, 1]), F(0), F(1)).reached is None
    assert scan(arb_poly([1, -1]), F(0), F(1)).reached < 1


def test_positivity_needs_both_end_values():
    for line in (arb_poly([-1, 100]), arb_poly([99, -100])):
        assert not _positive(line, F(0), F(1))
        assert _positive(line + 2, F(0), F(1))


@pytest.mark.parametrize(("power", "nodes"), [(10, 9), (12, 9), (3, 3), (30, 2)])
@pytest.mark.parametrize("width", [1, 4])
def test_the_bound_on_a_divided_difference_covers_nodes_at_the_edge(power, nodes, width):
    """With all points at u, the difference of u^power is C(power, nodes) u^(power-nodes)."""
    bound = difference_bound(lambda r: r**power, width=arb(width), nodes=nodes)
    assert bound >= comb(power, nodes) * width ** (power - nodes)


@pytest.mark.parametrize("count", [2, 3, 6])
def test_an_interpolant_contains_its_function_between_the_nodes(count):
    def f(u):
        return 1 / (u - 9) + u**count / 100

    def largest(radius):
        return 1 / (9 - radius) + radius**count / 100 if radius < 9 else acb("nan").real

    nodes = [arb(2 * i) / (count - 1) - 1 for i in range(count)]
    last = difference_bound(largest, width=arb(1), nodes=count)
    poly = interpolant(nodes, [f(u) for u in nodes], last)
    assert 0.01 < last < 0.1
    assert all(poly(arb(i) / 21).contains(f(arb(i) / 21)) for i in range(-20, 21, 2) if i)
