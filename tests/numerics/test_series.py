import pytest
from flint import acb, arb, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from bounds.numerics.precision import working
from bounds.numerics.series import Affine, TwoTerms

small = st.integers(-4, 4)
series = st.tuples(st.integers(0, 3), small, small, small)


@given(series, series, st.integers(0, 3), small)
def test_two_terms_against_whole_polynomials(first, second, n, scalar):
    def formula(f, g):
        return (f + scalar) * g**n - scalar * f

    short = formula(*(TwoTerms(*terms[:3]) for terms in (first, second)))
    whole = formula(*(fmpz_poly([0] * order + rest) for order, *rest in (first, second)))
    assert all(short.coefficient(i) == whole[i] for i in range(short.order + 2))
    with pytest.raises(IndexError):
        short.coefficient(short.order + 2)


def test_negative_powers_are_refused():
    with pytest.raises(ValueError, match="powers"):
        TwoTerms(1, 1) ** -1


def two_rounds(x, renew, n):
    u, v = x, 1 - x * x
    for _ in range(2):
        u, v = renew(u, 1), renew(v, 2)
        u, v = x - u * v + v**n / acb(3), 2 / (4 + u) - u**2 * x
    return u - v


share = st.integers(-4, 4).map(lambda i: i / 4)


@given(share, share, st.integers(1, 12), share, share, st.integers(-3, 5))
def test_an_affine_form_holds_the_value_at_every_point_of_its_ball(a, b, scale, s, t, n):
    radius = 2.0**-scale
    with working(200):
        point = two_rounds(acb(a + s * radius, b + t * radius), lambda x, _: x, n)
    form = Affine.of(acb(arb(a, radius), arb(b, radius)))
    found = two_rounds(form, Affine.renewed, n).ball()
    assert not found.is_finite() or (point.is_finite() and found.overlaps(point))
    assert found.is_finite() or scale < 8 or n < 0


@pytest.mark.parametrize("n", [-3, -1, 2, 5])
@pytest.mark.parametrize("end", [0.75, 1.25])
def test_a_power_and_a_product_of_affine_forms_hold_the_ends(n, end):
    form = Affine.of(acb(arb(1, 0.25)))
    assert (form**n - n * form).ball().contains(acb(end) ** n - n * end)
    assert (form * form - 2 * form).ball().contains(acb(end * end - 2 * end))


def test_affine_forms_cancel_and_see_a_pole():
    x = Affine.of(acb(arb(0.25, 0.5)))
    assert (x - x).ball().is_zero()
    assert not (1 / x).ball().is_finite()
    assert not (1 / x).renewed(1).ball().is_finite()


def test_a_form_that_is_given_up_holds_every_complex_number():
    wide = Affine.of(acb(arb(0, 2**40))).renewed(1)
    assert (wide + 1).ball().contains(acb(3, 5))
