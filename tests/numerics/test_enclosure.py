import decimal
import pickle
from fractions import Fraction

import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

from bounds import Enclosure, PrecisionError
from bounds.numerics.precision import ball, certify, sign


@given(st.fractions().filter(bool), st.integers(-500, 500), st.integers(1, 40))
def test_contains_the_value_and_prints_right_digits(x, power, digits):
    x *= Fraction(10) ** power
    found = certify(lambda: ball(x), digits)
    assert found.lower <= x <= found.upper
    assert Fraction(found.upper) - Fraction(found.lower) <= abs(x) / 10 ** (digits + 3)
    assert Fraction(str(found.named("x", "down"))) <= x <= Fraction(str(found.named("x", "up")))
    printed = decimal.Decimal(str(found))
    assert abs(Fraction(printed) - x) <= Fraction(10) ** (printed.adjusted() - digits + 1) / 2


def test_a_tie_gets_one_more_digit():
    assert str(certify(lambda: arb(15) / 100, 1)) == "0.15"
    assert str(Enclosure.of(Fraction(1, 4), 1)) == "0.25"


def test_a_wide_interval_shows_no_false_digit():
    assert str(Enclosure.between(Fraction(1, 3), Fraction(2, 3), 2)) == "[0.33, 0.67]"


def test_precision_rises_and_then_gives_up():
    assert "1e-300" in certify(lambda: (1 + arb(10) ** -300) - 1, 20)
    with pytest.raises(PrecisionError, match="could not certify"):
        certify(lambda: arb.pi().sin(), 5)
    with pytest.raises(PrecisionError):
        sign(lambda: arb.pi().sin())
    with pytest.raises(PrecisionError):
        sign(arb.nan)


def test_global_state_is_neither_used_nor_changed():
    before = ctx.prec
    with decimal.localcontext(prec=2):
        third = certify(lambda: arb(1) / 3, 30)
        assert (str(third), float(third)) == ("0." + "3" * 30, 1 / 3)
    assert ctx.prec == before
    assert pickle.loads(pickle.dumps(third)) == third
