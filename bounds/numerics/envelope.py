"""The running maximum on [0, 1] of a rational function with rational coefficients."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq_poly

from bounds.formulas.sums import horner
from bounds.numerics.signs.isolation import isolate
from bounds.numerics.signs.polynomials import ParametricPolynomial, number, odd_part, symbol

NARROW = 2**-40
"""On a ball of this radius, plain ball arithmetic is tight enough."""


class MaximumStretch(NamedTuple):
    """An interval on which the running maximum is a constant `level`, or (None) the function."""

    start: arb
    stop: arb
    level: arb | None


def _sign_changing_part(poly: fmpq_poly) -> ParametricPolynomial:
    """A square-free polynomial with no root at 0 or 1, and the same sign changes between them."""
    x = symbol("x")
    part = odd_part(horner(poly.coeffs(), x) + number(0))
    return ParametricPolynomial(part / part.gcd(x * (1 - x)))


def crossing(function: Callable[[arb], arb], start: arb, stop: arb) -> arb:
    """Enclose the point of [start, stop] at which a function goes from negative to positive.

    Each end of the result is found by its own bisection, and moves only on a certified sign.
    """

    def furthest(sure: arb, unsure: arb, sign: int) -> arb:
        for _ in range(ctx.prec):
            middle = ((sure + unsure) / 2).mid()
            if start < middle < stop and sign * function(middle) > 0:
                sure = middle
            else:
                unsure = middle
        return sure

    return furthest(start.lower(), stop.upper(), -1).union(furthest(stop.upper(), start.lower(), 1))


def _turning_points(slope: fmpq_poly) -> Iterator[arb]:
    part = _sign_changing_part(slope)
    for low, high, roots in isolate(part, wanted=lambda _a, _b: True):
        if roots == 1:
            yield crossing(part.ball() * part.sign_at(high), arb(low), arb(high))


def running_maximum(top: fmpq_poly, bottom: fmpq_poly) -> Iterator[MaximumStretch]:
    """The maximum of top/bottom over [0, x], as stretches that cover 0 <= x <= 1.

    The bottom must be positive on [0, 1).
    """

    def value(x: arb, less: arb | int = 0) -> arb:
        return over(x) / under(x) - less

    over, under, slope = arb_poly(top), arb_poly(bottom), top.derivative() * bottom
    slope -= top * bottom.derivative()
    if slope.is_zero():
        yield MaximumStretch(arb(0), arb(1), value(arb(0)))
        return
    rises, level = next(filter(None, slope.coeffs())) > 0, value(arb(0))
    for i, (start, stop) in enumerate(pairwise([arb(0), *_turning_points(slope), arb(1)])):
        if not rises or value(stop) < level:
            yield MaximumStretch(start, stop, level)
        else:
            if i > 0:
                record = crossing(partial(value, less=level), start, stop)
                yield MaximumStretch(start, record, level)
                start = record
            yield MaximumStretch(start, stop, None)
            level = level.max(value(stop))
        rises = not rises


def centred(poly: acb_poly, x: acb) -> acb:
    """poly(x). On a wide ball it is expanded about the midpoint, or its terms would not cancel."""
    if x.rad() < NARROW:
        return poly(x)
    return poly(acb_poly([x.mid(), 1]))(x - x.mid())
