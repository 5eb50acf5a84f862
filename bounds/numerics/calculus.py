"""Certified integrals, roots and maxima of functions of one variable."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import acb, arb, ctx

from bounds.numerics.errors import PrecisionError
from bounds.numerics.interrupts import errors_deferred
from bounds.numerics.precision import ball, short_decimal


def integrate(integrand: Callable[[acb], acb], low: arb, high: arb, scale: arb) -> acb:
    """Enclose the integral of a function built from + - * / and integer powers alone.

    Arb's bound needs an analytic integrand. A rational function is analytic wherever its ball is
    finite, so Arb's `analytic` flag can be ignored. A max, abs, root, log or branch would make
    the result false: split the range instead. `scale` is the expected size of the result; it
    steers the effort and has no bearing on correctness.
    """
    tolerance = arb(2) ** (12 - ctx.prec)
    goal = tolerance if scale.is_zero() else (scale * tolerance).mid()  # Arb never reaches 0
    with errors_deferred() as errors:
        # Arb would go on after an exception. Zeros end it soon, and the block's end then raises.
        def guarded(x: acb, _analytic: bool) -> acb:
            try:
                return acb(0) if errors else integrand(x)
            except BaseException as error:
                errors.append(error)
                return acb(0)

        return acb.integral(guarded, low, high, rel_tol=tolerance, abs_tol=goal)


Function = Callable[[arb], arb]


def secant(function: Function, first: arb, second: arb) -> arb:
    """A guess at a root by the secant method from two starting points. It proves nothing."""
    old, new = first.mid(), second.mid()
    at_old = function(old)
    for _ in range(100):
        at_new = function(new)
        rise = at_new - at_old
        if at_new.contains(0) or rise.contains(0):
            break
        old, new, at_old = new, (new - at_new * (new - old) / rise).mid(), at_new
    return new


def preimage(function: Function, value: Fraction) -> arb:
    """Enclose the x >= 0 with function(x) = value, for a function that increases from (0, 0).

    The function may fall later, if it never rises through the value a second time.
    Gives NaN, which contains everything, if the signs on both sides cannot be certified.
    """
    if value == 0:
        return arb(0)
    target = ball(value)
    guess = secant(lambda x: function(x) - target, target / 2, target)
    for slack in range(4, ctx.prec, 4):
        radius = guess * arb(2) ** (slack - ctx.prec)
        low, high = (guess - radius).mid(), (guess + radius).mid()
        if low > 0 and function(low) < target < function(high):
            return low.union(high)
    return arb.nan()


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
    interval, extended. Each difference is a line, and so is any weighted mean of the two.
    """
    left = samples[i]
    bound = left.cap
    if i + 1 < len(samples):
        right, lines = samples[i + 1], []
        width = ball(right.x - left.x)
        if i > 0:
            far = right.plus - left.minus - _slope(samples[i - 1], left) * width
            lines.append((left.plus - left.minus, far))
        if i + 2 < len(samples):
            far = left.plus - right.minus + _slope(right, samples[i + 2]) * width
            lines.append((far, right.plus - right.minus))
        if len(lines) == 2:
            (a, b), (c, d) = lines
            weight = ((c - d) / (b - a + c - d)).mid()  # it makes the mean level
            if 0 < weight < 1:
                lines.append((c + weight * (a - c), d + weight * (b - d)))
        for start, end in lines:
            bound = bound.min(start.max(end))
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

    The bound exceeds the sample's value by a relative `tolerance` at most. The caller must know
    that `plus` and `minus` are convex between the first and the last node, and that `cap` never
    increases. Nothing is assumed about the number of peaks.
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
