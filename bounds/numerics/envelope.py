"""The running maximum on [0, 1] of a rational function with rational coefficients."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq, fmpq_poly

_X = fmpq_poly([0, 1])
NARROW = 2**-40
"""On a ball of this radius, plain ball arithmetic is tight enough."""


class Stretch(NamedTuple):
    """From start to stop the running maximum is `level`, or the function itself if that is None."""

    start: arb
    stop: arb
    level: arb | None


def _sign_changing_part(poly: fmpq_poly) -> fmpq_poly:
    """A square-free polynomial with no root at 0 or 1, and the same sign changes between them."""
    part = fmpq_poly([1])
    for factor, power in poly.factor_squarefree()[1]:
        part *= factor ** (power % 2)
    return part // part.gcd(_X * (1 - _X))


def _brackets(poly: fmpq_poly, low: fmpq, high: fmpq) -> Iterator[tuple[fmpq, fmpq]]:
    """From left to right, one bracket for each root, by Descartes' rule. No end is a root."""
    moved = fmpq_poly(poly(low + (high - low) * _X).coeffs()[::-1])(1 + _X)
    signs = [coefficient > 0 for coefficient in moved.numer().coeffs() if coefficient]
    changes = sum(before != after for before, after in pairwise(signs))
    if changes == 1:
        yield low, high
    elif changes > 1:
        middle = (low + high) / 2
        while poly(middle) == 0:
            middle = (middle + high) / 2
        yield from _brackets(poly, low, middle)
        yield from _brackets(poly, middle, high)


def crossing(function: Callable[[arb], arb], start: arb, stop: arb) -> arb:
    """Enclose the point that has the negative values of [start, stop] before it, and the positive
    ones after. Each end is bisected for separately, and moves only on a certified sign."""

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
    for low, high in _brackets(part, fmpq(0), fmpq(1)):
        yield crossing(arb_poly(part if part(high) > 0 else -part), arb(low), arb(high))


def running_maximum(top: fmpq_poly, bottom: fmpq_poly) -> Iterator[Stretch]:
    """Stretches that cover [0, 1], for top/bottom with a bottom that is positive on [0, 1)."""

    def value(x: arb, less: arb | int = 0) -> arb:
        return over(x) / under(x) - less

    over, under, slope = arb_poly(top), arb_poly(bottom), top.derivative() * bottom
    slope -= top * bottom.derivative()
    if slope.is_zero():
        yield Stretch(arb(0), arb(1), value(arb(0)))
        return
    rises, level = next(filter(None, slope.coeffs())) > 0, value(arb(0))
    for i, (start, stop) in enumerate(pairwise([arb(0), *_turning_points(slope), arb(1)])):
        if not rises or value(stop) < level:
            yield Stretch(start, stop, level)
        else:
            if i > 0:
                record = crossing(partial(value, less=level), start, stop)
                yield Stretch(start, record, level)
                start = record
            yield Stretch(start, stop, None)
            level = level.max(value(stop))
        rises = not rises


def centred(poly: acb_poly, x: acb) -> acb:
    """poly(x). On a wide ball it is expanded about the midpoint, or its terms would not cancel."""
    if x.rad() < NARROW:
        return poly(x)
    return poly(acb_poly([x.mid(), 1]))(x - x.mid())
