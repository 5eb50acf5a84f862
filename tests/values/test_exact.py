import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import bounds
from bounds.numerics.precision import exact_text, short_decimal
from bounds.values.exact import choice, decoded, integer, rational, unit
from tests.helpers import agrees


@pytest.mark.parametrize(
    "value",
    [
        0.1,
        "0.1",
        " 1/10 ",
        "1e-1",
        ".1",
        Decimal("0.1"),
        Fraction(1, 10),
        np.float32(0.1),
        np.float64(0.1),
    ],
)
def test_a_tenth_is_exact_in_every_form(value):
    assert rational(value, "p") == Fraction(1, 10)


@pytest.mark.parametrize(
    "value",
    [
        "nan",
        float("inf"),
        Decimal("NaN"),
        "1/0",
        "",
        "1e-1001",
        "1e999999999",
        "0x1",
        "1_0",
        "1" * 2000,
    ],
)
def test_bad_numbers(value):
    with pytest.raises(ValueError, match="p"):
        rational(value, "p")


@pytest.mark.parametrize("given", ["0,001", "10^-6", "2.5 × 10⁻⁶", "5%", "3e1.5", "2^1.5"])
def test_another_notation_is_refused_and_no_number_is_guessed(given):
    with pytest.raises(ValueError, match=r"theta must be .* 0\.001, 1e-6 or 1/3, not '[^']*'$"):
        bounds.exponent(3, 2, given)


@pytest.mark.parametrize("value", [None, True, [1], 1j])
def test_bad_types(value):
    with pytest.raises(TypeError, match="d must be a number"):
        integer(value, "d", 2, 9)


def test_integers():
    assert [integer(x, "d", 2, 9) for x in (2, "9", np.int8(3), 4.0)] == [2, 9, 3, 4]
    for bad in (1, 10, "2.5", Fraction(7, 2), 10**5000, Fraction(10**5000, 3)):
        with pytest.raises(ValueError, match="d must be an integer from 2 to 9"):
            integer(bad, "d", 2, 9)


@given(st.fractions() | st.decimals(allow_nan=False, allow_infinity=False, places=12).map(Fraction))
def test_exact_text_reads_back(x):
    assert Fraction(exact_text(x)) == x


def test_exact_text_prefers_short_decimals():
    texts = ["0.04", "523/2160", "1e-30", "100", "-2.5", "1/1048576"]
    assert [exact_text(Fraction(text)) for text in texts] == texts


def test_short_decimal_avoids_the_ends():
    assert short_decimal(Fraction("0.1"), Fraction("0.2")) == Fraction("0.15")
    assert short_decimal(Fraction("0.2999"), Fraction("0.39")) == Fraction("0.3")


@given(st.fractions(), st.fractions(0, 1).filter(bool))
def test_short_decimal_is_strictly_inside(low, width):
    assert low < short_decimal(low, low + width) < low + width


def test_unit_includes_its_ends_and_no_more():
    assert [unit(x, "p") for x in (0, 1)] == [0, 1]
    for bad in ("-1e-900", 1 + Fraction(1, 10**900)):
        with pytest.raises(ValueError, match="p must lie in"):
            unit(bad, "p")


def test_a_choice_comes_back_as_the_option():
    assert [choice(x, "field", ["S", "base"]) for x in ("s", "BASE")] == ["S", "base"]
    for bad in ("bas", None):
        with pytest.raises(ValueError, match="field must be one of S, base"):
            choice(bad, "field", ["S", "base"])


def test_an_mpmath_number_keeps_the_digits_that_it_does_not_print():
    with mpmath.workdps(40):
        third, symbolic = mpmath.mpf(1) / 3, sympy.Float(1, 40) / 3
    for value in (third, symbolic):
        assert agrees(bounds.R(3, 2, value, digits=30), Fraction(1, 2), 30)
        assert agrees(bounds.integrate(lambda p, R, x=value: 6 * x * p, 3, 2, digits=30), 1, 30)
        assert agrees(bounds.integrate("6 a p", 3, 2, let={"a": value}, digits=30), 1, 30)
    assert rational(mpmath.mpf("0.2"), "p") == rational(sympy.Float("0.2"), "p") == Fraction(1, 5)
    assert rational(mpmath.pi, "p") == Fraction(math.pi)
    for bad in ("inf", "nan", "1e-999999999"):
        with pytest.raises(ValueError, match="must be"):
            rational(mpmath.mpf(bad), "p")


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64, np.longdouble])
def test_no_print_option_of_numpy_changes_a_number(kind):
    third, one = kind(1) / kind(3), bounds.R(3, 2, 1, digits=30)
    expected = Fraction(str(third))
    with np.printoptions(legacy="1.13", precision=2):
        assert rational(third, "p") == expected == one * third
        assert agrees(bounds.integrate(lambda p, R: third * p * 2, 3, 2, digits=30), expected, 30)


def test_a_subclass_of_float_is_not_read_through_its_own_text():
    class Percent(float):
        def __repr__(self):
            return f"{self:.2f}"

    assert rational(Percent(0.125), "p") == Fraction(1, 8) == bounds.R(3, 2, 1) * Percent(0.125)


@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["no mark", "a mark"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_file_reads_the_same_in_every_unicode_encoding(encoding, mark):
    assert decoded(f"{mark}c θ\r\n1\r2\n\x1a".encode(encoding)) == "c θ\n1\n2\n"


def test_a_byte_of_another_code_page_does_not_stop_the_reading():
    assert decoded("c Schöning\n1".encode("cp1252")) == "c Sch\ufffdning\n1"
