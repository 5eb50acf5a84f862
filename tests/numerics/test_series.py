import pytest
from flint import fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from bounds.numerics.series import TwoTerms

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
