import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

import bounds
from bounds import PrecisionError
from bounds.numerics.precision import ball, ends, log2, sign, working
from bounds.values.enclosure import certify, certify_all
from tests.numerics.wide import BITS, blurred, exact_ends, holds


@given(BITS, st.fractions())
def test_a_ball_contains_its_fraction(bits, x):
    with working(bits):
        assert holds(ball(x), x)


@given(BITS, st.fractions(), st.fractions(0, 9))
def test_the_ends_contain_a_wide_ball(bits, x, radius):
    with working(bits):
        wide = blurred(x, radius)
        low, high = ends(wide)
    assert low <= exact_ends(wide)[0] <= exact_ends(wide)[1] <= high


@pytest.mark.parametrize("bits", [10, 15, 20])
def test_log2_contains_the_logarithm(bits):
    with working(bits):
        assert holds(log2(3), Fraction("1.58496250072115618"))


def test_precision_rises_until_every_ball_is_narrow():
    easy, hard = certify_all(lambda: [arb(1) / 3, (1 + arb(10) ** -40) - 1], 20)
    assert (str(easy), str(hard)) == ("0." + "3" * 20, "1." + "0" * 19 + "e-40")


@pytest.mark.parametrize("compute", [lambda: arb.pi().sin(), arb.nan, lambda: arb(1, 1e-8)])
def test_certify_gives_up(compute):
    with pytest.raises(PrecisionError, match="could not certify"):
        certify(compute, 5)


def test_signs():
    def tiny():
        return (1 + arb(10) ** -300) - 1

    assert [sign(tiny), sign(lambda: -tiny()), sign(lambda: arb(0))] == [1, -1, 0]


@pytest.mark.parametrize("x", [arb.nan(), arb(0, 1), arb(1, 2), arb(-1, 2)], ids=str)
def test_a_ball_around_zero_has_no_sign(x):
    with pytest.raises(PrecisionError):
        sign(lambda: x)


def test_the_precision_is_restored_after_an_error():
    before = ctx.prec
    with pytest.raises(KeyError), working(11):
        raise KeyError
    assert ctx.prec == before


def test_another_thread_waits_for_the_end_of_a_block():
    entered = threading.Event()

    def intrude():
        with working(11):
            entered.set()

    thread = threading.Thread(target=intrude)
    with working(99):
        thread.start()
        assert not entered.wait(0.2)
    thread.join()
    assert entered.is_set()


def test_threads_do_not_disturb_each_other():
    def digits(count):
        found = bounds.S(3, 3, digits=count, method="quadrature")
        return found.lower, found.upper

    counts, before = [3, 40, 5, 30] * 2, ctx.prec
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(digits, counts)) == list(map(digits, counts))
    assert ctx.prec == before
