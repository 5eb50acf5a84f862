"""A certified global maximum of min(plus - minus, cap) by branch and bound.

The caller must know that `plus` and `minus` are convex between the first and the last starting
node, and that `cap` never increases. Nothing is assumed about the number of peaks.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from bounds.numerics.errors import PrecisionError
from bounds.numerics.precision import ball
from bounds.numerics.rationals import short_decimal

MAX_SAMPLES = 2000


class Sample(NamedTuple):
    """The three functions at one x."""

    x: Fraction
    plus: arb
    minus: arb
    cap: arb

    @property
    def value(self) -> arb:
        return (self.plus - self.minus).min(self.cap)


def _slope(left: Sample, right: Sample) -> arb:
    return (right.minus - left.minus) / ball(right.x - left.x)


def _ceiling(samples: Sequence[Sample], i: int) -> arb:
    """An upper bound on the value from sample i to the next one, or onward from the last one.

    There `plus` is below its chord, and `minus` is above the chord of either neighbouring
    interval, extended. Each difference is a line, so it is largest at an end.
    """
    left = samples[i]
    bound = left.cap
    if i + 1 < len(samples):
        right = samples[i + 1]
        width = ball(right.x - left.x)
        if i > 0:
            far = right.plus - left.minus - _slope(samples[i - 1], left) * width
            bound = bound.min(far.max(left.plus - left.minus))
        if i + 2 < len(samples):
            far = left.plus - right.minus + _slope(right, samples[i + 2]) * width
            bound = bound.min(far.max(right.plus - right.minus))
    if not bound.is_finite():
        raise PrecisionError("a sample in the search for the maximum is not finite")
    return bound.upper()


def maximise(
    sample: Callable[[Fraction], Sample],
    nodes: Sequence[Fraction],
    guess: Fraction,
    tolerance: Fraction,
) -> tuple[Sample, arb]:
    """The best sample found, whose value is positive, and a bound on all values from nodes[0] on.

    The bound exceeds the sample's value by a relative `tolerance` at most.
    """
    samples = [sample(x) for x in nodes]
    ceilings = [_ceiling(samples, i) for i in range(len(samples))]
    best = sample(guess)
    while len(samples) < MAX_SAMPLES:
        i = max(range(len(samples)), key=ceilings.__getitem__)
        if best.value > 0 and ceilings[i] <= best.value * ball(1 + tolerance):
            return best, ceilings[i]
        if i + 1 == len(samples):
            break
        low, high = samples[i].x, samples[i + 1].x
        new = sample(short_decimal((3 * low + 2 * high) / 5, (2 * low + 3 * high) / 5))
        if new.value > best.value:
            best = new
        samples.insert(i + 1, new)
        ceilings.insert(i + 1, ceilings[i])
        for j in range(max(i - 1, 0), i + 3):
            ceilings[j] = _ceiling(samples, j)
    raise PrecisionError("could not certify the maximum")
