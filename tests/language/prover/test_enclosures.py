"""The Taylor models and the bounds on discs, against the library's quadrature."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from flint import acb, arb

from bounds import fast
from bounds.formulas.impatient import abamo
from bounds.language.prover.strips import ModelsAtZero, Strips, deficit, parts_between
from bounds.language.vocabulary import Constants
from bounds.numerics.precision import ball, working
from bounds.numerics.signs.polynomials import symbol
from bounds.numerics.signs.ratio import Ratio
from bounds.quantities.cut import R_ball
from bounds.values.rule import Rule


def free(steps):
    pass


@pytest.mark.slow
@pytest.mark.parametrize("name", ["R", "g", "loss", "gain"])
@pytest.mark.parametrize(("d", "k"), [(3, 2), (7, 2), (4, 3)])
@pytest.mark.parametrize("orders", [1, 2, 4, 16])
def test_a_model_contains_the_value(name, d, k, orders):
    constants, reach = Constants(d, k, Rule()), Fraction(3, 20)
    with working(200):
        model = ModelsAtZero(constants, reach=reach, orders=orders, spend=free).model(symbol(name))
        for x in (reach, reach / 1000):
            enclosure = model.reduced()(ball(x)) * ball(x**model.lowest)
            with working(300):
                assert enclosure.contains(Strips(symbol(name), constants, free).value(x))
        assert orders < 16 or enclosure.rel_accuracy_bits() > 150


@pytest.mark.parametrize("x", [Fraction(1, 5), Fraction(2, 5), Fraction(9, 10)])
@pytest.mark.parametrize("name", ["loss", "gain"])
def test_the_crude_integrals_contain_the_value(name, x):
    strips = Strips(symbol(name), Constants(3, 2, Rule(eligibility=Fraction(1))), free)
    with working(100):
        crude = strips._integrals(acb(ball(x)), acb(R_ball(x, 2)), below=x < Fraction(1, 2))[name]
        assert crude.real.contains(strips.value(x))
        assert crude.real.rad() < abs(strips.value(x)) + arb(1) / 8


@pytest.mark.slow
@pytest.mark.parametrize(("d", "k", "c"), [(3, 2, 1), (3, 3, 1), (5, 2, Fraction(1, 50))])
def test_the_two_ends_enclose_all_between_them(d, k, c):
    constants = Constants(d, k, Rule(eligibility=Fraction(c)))
    strips = Strips(symbol("gain"), constants, free)
    with working(64):
        parts = {x: strips._parts(x) for x in (Fraction(i, 16) for i in range(17))}
        for low, high in combinations(parts, 2):
            found = parts_between(parts[low], parts[high], low, high, constants)
            inside = (parts[x] for x in parts if low < x < high)
            assert all(found[name].contains(at[name]) for at in inside for name in found)


@pytest.mark.parametrize(("d", "k"), [(3, 2), (3, 3), (9, 2)])
def test_the_deficit_bounds_the_area_of_negative_g(d, k):
    p = np.linspace(0, 1, 4001)
    g = abamo(p ** (k - 1), d - 1) - fast.R(d, k, p) ** ((d - 1) * (k - 1))
    for i in range(0, 4001, 25):
        area = np.trapezoid(np.maximum(-g[: i + 1], 0), p[: i + 1])
        assert area <= float(deficit(Fraction(i, 4000), d, k)) <= 2 * area + 0.02
    # Where g is negative, loss and gain may fall by cL times that area per unit of theta.
    ends = dict.fromkeys(("x", "R", "loss", "gain"), arb(0))
    found = parts_between(ends, ends, Fraction(0), Fraction(1), Constants(d, k, Rule()))
    fall = 0.415 * (d - 1) * (k - 1) * area
    assert all(found[name].contains(arb(0, fall)) for name in ("loss", "gain"))


def test_the_bound_on_a_disc_covers_its_whole_edge(monkeypatch):
    strips, seen = Strips(symbol("R"), Constants(3, 2, Rule()), free), []
    monkeypatch.setattr(strips, "_evaluate", lambda parts: seen.append(parts["R"]) or parts["R"])
    assert strips._largest(arb(0.125), centre=arb(0.25), below=True) >= 0.375
    assert all(seen[0].contains(acb(0.25 + 0.125 * way)) for way in (1, -1, 1j, -1j))


def test_the_error_of_interpolation_is_bounded_for_the_whole_strip(monkeypatch):
    """At (3,2), R runs from 1/9 to 1/3 on this strip."""
    widths = []
    monkeypatch.setattr(
        "bounds.language.prover.strips.difference_bound",
        lambda largest, *, width, nodes: widths.append(width) or arb.pos_inf(),
    )
    strips = Strips(symbol("R"), Constants(3, 2, Rule()), free)
    with working(64):
        assert strips.scan(Fraction(1, 10), Fraction(1, 4)) == (None, None)
    assert widths[0] > 0.111111


def test_a_value_that_cannot_be_told_from_zero_neither_proves_nor_refutes():
    x, R = Ratio.symbol("x"), Ratio.symbol("R")
    strips = Strips((R - x - (1 - x) * R**4).top, Constants(3, 3, Rule()), free)
    with working(64):
        assert strips.scan(Fraction(1, 10), Fraction(1, 4)) == (None, None)


def test_the_model_of_r_starts_from_a_true_bound(monkeypatch):
    """At the critical point, R = 1 meets the bound pL/(L-1)."""
    monkeypatch.setattr("bounds.language.prover.strips.step", lambda p, R, L: R)
    half = Fraction(1, 2)
    model = ModelsAtZero(Constants(3, 2, Rule()), reach=half, orders=4, spend=free).R
    assert (model.reduced()(ball(half)) / 2).contains(1)


def test_the_late_coefficients_of_f_are_not_dropped(monkeypatch):
    def error():
        at = ModelsAtZero(Constants(7, 2, Rule()), reach=Fraction(1, 10), orders=1, spend=free)
        return at.gain.error

    before = error()
    monkeypatch.setattr("bounds.language.prover.strips.coefficients", lambda d: [arb(10**9)] * d)
    assert error() > 100 * before
