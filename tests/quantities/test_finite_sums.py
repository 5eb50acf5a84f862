"""Each finite sum and shortcut of the quantities, against the definition that it replaces."""

import math
from fractions import Fraction

import mpmath
import pytest
from flint import acb, arb

from bounds.formulas.cost import cost_coefficients, mixed_moment
from bounds.formulas.cuts import R_at_height, branching, uncut_at_height
from bounds.formulas.impatient import placements
from bounds.numerics.precision import ball, log2, working
from bounds.quantities import margins
from bounds.quantities.cost import coefficients, cost_polynomial, digamma
from bounds.quantities.cut import integrate_over_p
from bounds.quantities.margins import epsilon_privileged


def test_the_coefficients_do_not_depend_on_what_was_asked_before():
    for d in (40, 41, 33, 63, 64, 2, 300, 299):
        with working(2 * d + 100):
            logs = [log2(d - i) for i in range(d)]
            literal = [
                math.comb(d - 1, j)
                * sum((-1) ** (j - i) * math.comb(j, i) * logs[i] for i in range(j + 1))
                for j in range(d)
            ]
        with working(71):
            for found, expected in zip(coefficients(d), literal, strict=True):
                assert found.overlaps(expected)
                assert found.rel_accuracy_bits() >= 69


def test_the_first_few_coefficients():
    assert cost_coefficients(9, math.log2, 3) == cost_coefficients(9, math.log2)[:3]


def test_digamma_on_both_sides_of_the_reflection():
    with working(60):
        for top in range(1, 14):
            assert float(digamma(top, 10)) == pytest.approx(mpmath.digamma(top / 10), rel=1e-13)


@pytest.mark.parametrize("n", range(4))
@pytest.mark.parametrize(("m", "L"), [(1, 2), (2, 2), (3, 4), (4, 4), (19, 6)])
def test_a_mixed_moment_is_its_integral(n, m, L):
    with working(100):
        found = mixed_moment(n, m, L, digamma)
        area = integrate_over_p(lambda p, R: (1 - p) ** n * R**m, L, Fraction(1), found).real
    assert found.overlaps(area)
    assert min(found.rel_accuracy_bits(), area.rel_accuracy_bits()) > 60


@pytest.mark.parametrize(("d", "k"), [(3, 2), (4, 2), (3, 3), (10, 7), (201, 2), (3, 101)])
def test_epsilon_privileged_is_the_least_integral_of_delta(d, k):
    with working(100):
        found = epsilon_privileged(d, k)
        least = arb(1)
        for delta in placements(d, k).values():
            least = least.min(integrate_over_p(delta, branching(d, k), Fraction(1), found).real)
        assert found.overlaps(least / d / arb(2).log())
    assert found.rel_accuracy_bits() >= 100
    assert least.rel_accuracy_bits() > 60


def test_both_recursions_for_a_finite_height_agree():
    p = Fraction(2, 7)
    for L, height in [(1, 9), (2, 1), (2, 7), (4, 5)]:
        assert 1 - uncut_at_height(p, L, height) == R_at_height(p, L, height)


@pytest.mark.parametrize("y", ["0", "0.5", "0.999", "1", "1.2"])
@pytest.mark.parametrize("length", ["1e-2", "1e-4", "2.5e-5", "1e-30"])
def test_the_quick_chord_holds_the_true_slope(monkeypatch, y, length):
    """With a loose tolerance and little rounding, only the error term can cover the difference."""
    with working(200):
        exact = cost_polynomial(21)
        monkeypatch.setattr(margins, "cost_polynomial", lambda d: exact)
        with working(32):
            chord = margins._quick_chord(21)
        low, high = (acb(ball(Fraction(y) + step)) for step in (0, Fraction(length)))
        found = chord(coefficients(21), high, low)
        assert found.overlaps((exact(high) - exact(low)) / (high - low))
    assert found.rel_accuracy_bits() > 20
