from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bounds import Enclosure, PrecisionError


def number(low, high, rounding="nearest", digits=4):
    return Enclosure(Decimal(low), Decimal(high), digits, rounding)


THIRD = ("0.3333333333", "0.3333333334")


@given(
    st.integers(-(10**7), 10**7),
    st.sampled_from([0, 1, 30, 1000]),
    st.integers(-9, 0),
    st.sampled_from(["nearest", "up", "down", "interval"]),
    st.sampled_from([f".{n}{kind}" for n in range(1, 9) for kind in "fe"]),
)
@settings(max_examples=400)
def test_a_format_is_true_of_every_number_inside(start, width, power, rounding, specification):
    x = number(f"{start}e{power}", f"{start + width}e{power}", rounding, digits=1)
    try:
        text = format(x, specification)
    except PrecisionError:
        assert width
        return
    shown = [Decimal(part) for part in text.strip("[]").split(",")]
    unit = Decimal(1).scaleb(shown[0].as_tuple().exponent)
    assert len(shown) == 1 + (rounding == "interval")
    if rounding == "nearest":
        assert x.upper - unit / 2 <= shown[0] <= x.lower + unit / 2
    if rounding in ("down", "interval"):
        assert shown[0] <= x.lower
    if rounding in ("up", "interval"):
        assert x.upper <= shown[-1]
    if rounding in ("up", "down") and len(shown[0].as_tuple().digits) > 2:
        assert max(abs(shown[0] - x.lower), abs(shown[0] - x.upper)) < 2 * unit


@pytest.mark.parametrize(
    "specification",
    [".5f", "+.2f", "9.3f", "<9.3f", "*^11.1f", "010.2f", ",.1f", ".1%", ".6g", "f"],
)
@pytest.mark.parametrize("value", [Fraction(1, 3), Fraction(-20000, 3)])
def test_the_layout_is_that_of_a_float(value, specification):
    assert format(Enclosure.of(value, 10), specification) == format(float(value), specification)


@pytest.mark.parametrize(
    ("x", "specification", "text"),
    [
        (number(*THIRD), "", "0.3333"),
        (number(*THIRD), "+9", "  +0.3333"),
        (number(*THIRD), ".2", "0.33"),
        (number(*THIRD), ".8f", "0.33333333"),
        (number(*THIRD, "up"), ".2E", "3.34E-1"),
        (number(*THIRD, "interval"), ".0%", "[33%, 34%]"),
        (number("2.6379e-438", "2.638e-438", "down"), ".3g", "2.63e-438"),
        (number("1e-98", "2e-98", "down"), ".3f", "0.000"),
        (number("1e-98", "2e-98", "up"), ".3f", "0.001"),
        (number("-1e-9", "1e-9"), ".3f", "0.000"),
        (number("0.2499999", "0.2500001"), ".1f", "0.25"),
        (number("0.9999999", "1.0000001"), ".2e", "1.00e+0"),
        (number(1, 1, "up"), ".20f", "1." + "0" * 20),
        (number(0, 0), ".2e", "0"),
    ],
)
def test_formats(x, specification, text):
    assert format(x, specification) == text


@pytest.mark.parametrize("rounding", ["nearest", "up", "down"])
def test_digits_beyond_the_ends_are_refused(rounding):
    for show in (lambda x: f"{x:.10f}", lambda x: f"{x:.20e}", lambda x: round(x, 12)):
        with pytest.raises(PrecisionError, match="more digits"):
            show(number(*THIRD, rounding))


@pytest.mark.parametrize("specification", ["d", "x", ".2s", ".999999999f"])
def test_other_specifications_are_refused(specification):
    with pytest.raises(ValueError, match="no format"):
        format(number(*THIRD), specification)


def test_round_keeps_the_direction():
    sides = ("nearest", "up", "down")
    assert [round(number("0.666", "0.667", side), 2) for side in sides] == [0.67, 0.67, 0.66]
    assert [round(number(*THIRD, side)) for side in sides] == [0, 1, 0]
    for x in (number("0.2499", "0.2501"), number("0.1", "0.4", "interval")):
        with pytest.raises(PrecisionError):
            round(x, 1)


def test_str_starts_from_the_far_end():
    texts = [str(number("1.1115", "2.2221", side)) for side in ("up", "down", "nearest")]
    assert texts == ["2.223", "1.111", "[1.111, 2.223]"]
    assert number(*THIRD).text(9) == "0.3333"
