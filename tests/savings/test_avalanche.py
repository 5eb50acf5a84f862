from fractions import Fraction

import pytest
from flint import arb, fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from bounds.numerics.precision import ball, to_fmpq, working
from bounds.savings.avalanche import crossing, running_maximum

X = fmpq_poly([0, 1])
TURNS = sorted({Fraction(i, n) for n in range(1, 9) for i in range(n + 1)})


@pytest.mark.slow
@given(
    st.lists(st.sampled_from(TURNS), max_size=5),
    st.sampled_from([-1, 0, 1]),
    st.sampled_from([12, 20, 64]),
)
def test_the_stretches_give_the_running_maximum(turns, sign, bits):
    """The slope's roots are known, repeated ones too. So the maximum is at one of them, or at x."""
    slope = fmpq_poly([sign])
    for turn in turns:
        slope *= X - to_fmpq(turn)
    curve = slope.integral()
    with working(bits):
        stretches = list(running_maximum(curve * (1 + X), 1 + X))
        for x in (Fraction(i, 23) for i in range(1, 23)):
            most = max(curve(to_fmpq(at)) for at in (0, x, *turns) if at <= x)
            near = [s for s in stretches if not (s.stop < ball(x) or s.start > ball(x))]
            right = [
                curve(to_fmpq(x)) == most if s.level is None else s.level.overlaps(arb(most))
                for s in near
            ]
            assert any(right)
            assert bits < 64 or all(right)


@pytest.mark.parametrize("bits", [10, 20, 60])
@pytest.mark.parametrize("root", [fmpq(1, 2), fmpq(1, 3), fmpq(0), fmpq(1)])
def test_a_crossing_is_enclosed_narrowly_even_on_a_midpoint(bits, root):
    with working(bits):
        found = crossing(lambda x: x - root, arb(0), arb(1))
    with working(200):
        assert found.contains(arb(root))
        assert found.rad() < 2.0 ** (4 - bits)


def test_a_crossing_of_a_wide_level_is_wide():
    found = crossing(lambda x: x - arb(0.5, 0.25), arb(0), arb(1))
    assert found.contains(arb(0.5, 0.25))


@pytest.mark.parametrize("root", [-0.125, 1.125])
def test_a_crossing_may_lie_anywhere_in_a_wide_end(root):
    assert crossing(lambda x: x - root, arb(0, 0.25), arb(1, 0.25)).contains(root)


def test_a_slightly_lower_peak_does_not_replace_the_record():
    for i in range(100):
        valley = fmpq(1, 2) + fmpq(i, 20_000)
        curve = (-(X - fmpq(1, 4)) * (X - valley) * (X - fmpq(3, 4))).integral()
        with working(18):
            *_, last = running_maximum(curve, fmpq_poly([1]))
        assert last.level.contains(arb(curve(fmpq(1, 4))))
