import contextlib
import copy
import decimal
import math
import operator
import pickle
from dataclasses import replace
from fractions import Fraction

import mpmath
import numpy as np
import pandas
import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

import bounds
from bounds import Enclosure, PrecisionError
from bounds.numerics.precision import ball, working
from bounds.values.enclosure import certify, offset_from
from tests.numerics.wide import BITS, blurred, exact_ends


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


def test_global_state_is_neither_used_nor_changed():
    before = ctx.prec
    with decimal.localcontext(prec=2):
        third = certify(lambda: arb(1) / 3, 30)
        assert (str(third), float(third)) == ("0." + "3" * 30, 1 / 3)
        assert (f"{-third:.8f}", str(third * 7 - 1)) == ("-0.33333333", "1." + "3" * 29)
    assert ctx.prec == before
    assert pickle.loads(pickle.dumps(third)) == third


def wide(low, high, rounding="nearest"):
    return Enclosure(decimal.Decimal(low), decimal.Decimal(high), 4, rounding)


@given(BITS, st.fractions(), st.fractions(0, 9), st.integers(1, 12))
def test_contains_the_whole_of_a_wide_ball(bits, x, radius, digits):
    with working(bits):
        low, high = blurred(x, radius), blurred(x + 30, radius)
        found, both = Enclosure.of(low, digits), Enclosure.between(low, high, digits)
    assert found.lower <= exact_ends(low)[0] <= exact_ends(low)[1] <= found.upper
    assert both.lower <= exact_ends(low)[0]
    assert exact_ends(high)[1] <= both.upper


def test_a_ball_that_is_not_finite_is_refused():
    with pytest.raises(ArithmeticError, match="not finite"):
        Enclosure.of(arb.nan(), 5)


RELATIONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]
SPANS = [(low, high) for low in range(3) for high in range(low, 3)]


@pytest.mark.parametrize("relation", RELATIONS)
def test_a_comparison_is_decided_just_if_all_points_agree(relation):
    def points(span):
        return np.linspace(*span, 3)

    for x in SPANS:
        for y in SPANS:
            answers = {relation(a, b) for a in points(x) for b in points(y)}
            for other in (wide(*y), y[0]) if y[0] == y[1] else (wide(*y),):
                if len(answers) == 1:
                    assert {relation(wide(*x), other)} == answers
                else:
                    with pytest.raises(PrecisionError, match="cannot compare"):
                        relation(wide(*x), other)


HALVES = [0.5, Fraction(1, 2), decimal.Decimal("0.5"), np.float32(0.5), mpmath.mpf(0.5)]


@pytest.mark.parametrize("other", [*HALVES, 2, np.int64(2)], ids=lambda x: type(x).__name__)
def test_other_numbers_mix_on_either_side(other):
    quarter, exact = bounds.R(3, 2, "0.2"), Fraction(float(other))
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
        assert operation(Fraction(1, 4), exact) in operation(quarter, other)
        assert operation(exact, Fraction(1, 4)) in operation(other, quarter)
    assert exact in (other**quarter) ** 4
    assert other > quarter
    for relation in RELATIONS:
        with pytest.raises(PrecisionError):
            relation(other, quarter * 4 * other)


@pytest.mark.parametrize("size", [Fraction(1, 3), Fraction(1, 10**400)], ids=["third", "tiny"])
def test_a_fraction_as_a_base_is_not_taken_for_its_float(size):
    for base in (size, -size):
        assert base in base ** bounds.R(3, 2, 1, digits=40)
        assert base in (base ** pandas.Series([bounds.R(3, 2, 1, digits=40)]))[0]


def test_a_short_float_is_the_same_number_on_either_side():
    tenth, one = np.float32(0.1), bounds.R(3, 2, 1)
    assert tenth * one == one * tenth == Fraction(1, 10)
    assert tenth == one / 10
    assert list(np.array([1, 2]) * one) == [1, 2]


@pytest.mark.parametrize("operation", [operator.add, operator.gt, operator.eq])
def test_a_ball_is_not_taken_for_its_midpoint(operation):
    for operands in ((arb(1, 0.9), wide(1, 1)), (wide(1, 1), arb(1, 0.9))):
        with pytest.raises(TypeError, match="Arb ball"):
            operation(*operands)


def test_a_rounded_bound_stays_a_bound():
    above, below = wide("1.4331", "1.4332", "up"), wide("1.4771", "1.4772", "down")
    assert (f"{round(above, 2):.1f}", f"{round(below, 2):.1f}") == ("1.5", "1.4")
    assert (2 - round(below, 2)).rounding == "up"


def test_what_is_no_finite_number():
    s = bounds.S(3, 2)
    assert -math.inf < s < math.inf
    assert s not in (None, "0.5", math.nan)
    for bad, error in (("1", TypeError), (1j, TypeError), (math.inf, ValueError)):
        with pytest.raises(error):
            s + bad


def test_exact_numbers_are_equal_and_hash_alike():
    one = bounds.R(3, 2, "0.9")
    assert one == 1 == bounds.Q(4, 2, 1)
    assert {one, 1.0, (one + one) ** 3 / 8, 2**one - 1} == {1}
    assert one / 10 == 0.1
    assert one * 0  # never False: a test for a missing value keeps its meaning


def test_one_quantity_equals_itself():
    s, unnamed = bounds.S(3, 2, strength=6), certify(arb.pi, 10)
    assert {s, bounds.S(3, 2, height=3, digits=30)} == {s}
    assert s + 1 == s + 1
    assert Enclosure.of(Fraction(1, 3), 5) == Enclosure.of(Fraction(1, 3), 9)
    for x in (s, unnamed, unnamed * 2, wide(1, 2, "interval")):
        assert len({x, pickle.loads(pickle.dumps(x)), copy.deepcopy(x)}) == 1


def test_equal_ends_do_not_make_numbers_equal():
    s, tiny, third = bounds.S(3, 2), Fraction(1, 10**40), Fraction(1, 3)
    sample = wide(1, 2).named("cost", "interval", d=3)
    for x, y in [
        (s * (1 + tiny), s * (1 + 2 * tiny)),
        (s * (1 + tiny), s / (1 + tiny)),
        (s + 1 + tiny, s + 1),
        (s * (1 - tiny), s),
        (third**s, (third + tiny) ** s),
        (Fraction(2 + tiny) ** s, 2.0**s),
        (bounds.R(3, 2, third + tiny), bounds.R(3, 2, third + 2 * tiny)),
        (Enclosure.of(third, 5), Enclosure.of(third + tiny, 5)),
        (certify(arb.pi, 5), certify(lambda: arb.pi() + ball(tiny), 5)),
        (wide(1, 2).named("x"), wide(1, 2).named("x")),
        (sample, replace(sample)),
    ]:
        assert len({x, y}) == 2
        with pytest.raises(PrecisionError):
            operator.eq(x, y)
    assert wide(1, 2).named("x", d=3) != wide(3, 4).named("x", d=3)


def test_no_label_and_no_changed_copy_makes_numbers_equal():
    s, tiny = bounds.S(3, 2), Fraction(1, 10**30)
    assert (s + tiny).named("x", d=3) > (s - tiny).named("x", d=3)
    assert s.named("mine", "up") == s
    for other in [
        (s * (1 + tiny)).named("S", d=3, k=2),
        replace(s, upper=s.upper + 1),
        Enclosure(s.lower, s.upper, 10, "nearest", s.name, s.parameters),
    ]:
        for twin in (other, pickle.loads(pickle.dumps(other))):
            assert len({twin, s}) == 2
            with pytest.raises(PrecisionError):
                operator.eq(twin, s)


@pytest.mark.parametrize("relation", [operator.lt, operator.gt])
def test_sums_whose_small_terms_overlap_do_not_compare(relation):
    s = bounds.S(3, 2)
    low, high = s + wide("1e-40", "3e-40"), s + wide("2e-40", "4e-40")
    for x, y in ((low, high), (high, low), (low, s + wide("3e-40", "4e-40"))):
        with pytest.raises(PrecisionError):
            relation(x, y)
    assert low < s + wide("3.1e-40", "4e-40") > low


def test_a_result_has_the_digits_that_are_left():
    assert (bounds.S(3, 2, digits=5) + bounds.S(3, 3, digits=30)).digits == 5
    assert (bounds.R(3, 2, 1, digits=2) * bounds.S(3, 3, digits=30)).digits == 30
    found = bounds.exponent(3, 2, "0.04", digits=5)
    net = bounds.S(3, 2, digits=5) - found.exponent
    assert 2 <= net.digits < 5
    assert str(net) == found.net.text(net.digits)
    assert str(found.epsilon - found.epsilon).startswith("[-")


def test_whole_parts():
    x = wide("-2.6", "-2.4")
    assert (math.floor(x), math.ceil(x), int(x)) == (-3, -2, -2)
    for function in (math.floor, math.ceil, int):
        with pytest.raises(PrecisionError):
            function(wide("0.9", "1.1"))


@pytest.mark.parametrize(("value", "double"), [("2.6e-438", 0.0), ("1e400", math.inf)])
def test_float_warns_outside_its_range(value, double):
    with pytest.warns(RuntimeWarning, match="a float cannot hold"):
        assert float(Enclosure.of(Fraction(value), 5)) == double


def test_mpmath_gets_all_digits_and_any_size():
    with mpmath.workdps(50):
        assert abs(mpmath.mpf(certify(arb.pi, 50)) - mpmath.pi) < 1e-49
    assert mpmath.log10(Enclosure.of(Fraction("1e-438"), 5)) == pytest.approx(-438)


def test_an_enclosure_is_in_another_only_if_both_its_ends_are():
    for x in SPANS:
        for y in SPANS:
            points = np.linspace(*x, 5)
            assert (wide(*x) in wide(*y)) == all(y[0] <= point <= y[1] for point in points)


def test_a_sum_compares_with_its_term_however_small_the_other_is():
    s, tiny = bounds.S(3, 2), bounds.R(3, 2, "1e-400")
    assert s - 2 * tiny < s - tiny < s < tiny + s < s + tiny + 2 * tiny
    assert s - tiny != s
    assert pickle.loads(pickle.dumps(s - tiny)) < bounds.S(3, 2, digits=30)
    for x, y in [(s + wide("-1e-40", "1e-40"), s), (s * 1 - tiny, s), (tiny - s, s * -1)]:
        with pytest.raises(PrecisionError):
            operator.lt(x, y)


@given(st.lists(st.tuples(st.sampled_from("+-"), st.fractions(-2, 2)), max_size=4))
def test_offsets_never_decide_wrongly(steps):
    start = found = wide(1, 2)
    moved = 0
    for symbol, amount in steps:
        found = amount + found if symbol == "+" else found - amount
        moved += amount if symbol == "+" else -amount
    with contextlib.suppress(PrecisionError):
        assert (found < start, found > start) == (moved < 0, moved > 0)


def test_a_declared_offset():
    s, zero = bounds.S(3, 2), wide(0, 0)
    assert offset_from(replace(s), s, wide("-2e-99", "-1e-99")) < s
    assert {offset_from(replace(s), s, zero), s} == {s}
    with pytest.raises(PrecisionError):
        operator.lt(replace(s - Fraction(1, 10**40), lower=decimal.Decimal(0)), s)


@pytest.mark.parametrize("name", ["log", "log2", "log10", "exp", "sqrt"])
def test_numpy_functions_enclose_the_true_value(name):
    x = wide("0.25", "3")
    with mpmath.workdps(40):
        true = {"log2": lambda t: mpmath.log(t, 2)}.get(name) or getattr(mpmath, name)
        low, high = true(mpmath.mpf(0.25)), true(mpmath.mpf(3))
    for found in (getattr(np, name)(x), getattr(np, name)(np.array([x]))[0]):
        assert low in found
        assert high in found
        assert float(found.upper - found.lower) == pytest.approx(float(high - low))


def test_numpy_rounds_as_round_does():
    s, base = bounds.S(3, 2), bounds.base(3, 2)
    assert (np.round(s, 3), np.round(base, 2), np.round(s)) == (0.519, 1.44, 1)
    assert list(np.round(np.array([s, base]), 2)) == [0.52, 1.44]


def test_a_float_is_the_decimal_that_it_prints_as():
    s = bounds.S(3, 2, digits=30)
    assert 2.0**s == 2.0**s
    assert str(2.0**s) == str(2**s)
    assert {round(s, 3), 0.519, round(s, 3)} == {0.519}
    assert {wide("1e23", "1e23"), 10**23} == {10**23}


@pytest.mark.parametrize("flags", [",", "012", "+012", "012,", ">012", "*^14,", " 013,"])
@pytest.mark.parametrize("kind", ["", ".2f", ".1%"])
@pytest.mark.parametrize("value", ["1234.5", "-0.25"])
def test_flags_lay_a_number_out_as_they_do_a_float(flags, kind, value):
    assert format(Enclosure.of(Fraction(value), 9), flags + kind) == format(
        float(value), flags + kind
    )


def test_no_zeros_are_put_where_they_would_pass_for_digits():
    assert format(bounds.S(3, 3), "<08.3f") == "0.926   "


def test_flags_apply_to_both_ends():
    sample = wide("999", "1200", "interval")
    assert (f"{sample:,}", f"{sample:014.0f}") == ("[999.0, 1,200]", "[00999, 01200]")


def test_errors_give_advice_that_works():
    s, sample = bounds.S(3, 2), wide("0.4", "0.6", "interval")
    for attempt, advice in [(lambda: s < sample, "more runs"), (lambda: round(sample, 3), "both")]:
        with pytest.raises(PrecisionError, match=advice) as error:
            attempt()
        assert "digits" not in str(error.value)
    interval = mpmath.iv.mpf([-0.5, 0])
    for operation in (operator.add, operator.lt, operator.contains):
        with pytest.raises(TypeError, match=r"Enclosure.of\(interval, digits\)"):
            operation(s, interval)
    enclosed = Enclosure.of(interval, 5)
    assert (enclosed.lower, enclosed.upper) == (-0.5, 0)
    with pytest.raises(ValueError, match="not finite"):
        Enclosure.of(mpmath.iv.mpf([0, "inf"]), 5)
