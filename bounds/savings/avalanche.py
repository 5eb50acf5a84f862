"""Gain and loss on the ideal tree at full depth, where W is the least root of w = Phi(w).

That equation has an explicit inverse p(w), and W(p) <= w exactly if p <= M(w), the running maximum
of p(w). Where M is flat, W jumps: an avalanche. With F(w) = f(w^(k-1)), X the mean surcharge, and
p_R the inverse of R, the gain and the loss are the integrals over 0 <= w <= R(theta) of

    -F'(w) (p_R - M)     and     c X'(w) (theta - M).

docs/mathematics.md derives this, under "Avalanches". The terms of the polynomials here cancel, so
they are built with `guard` extra bits, and expanded about a nearby point before a ball goes in.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise
from math import comb
from typing import NamedTuple

from flint import acb, arb, arb_poly, ctx, fmpq_poly

from bounds.formulas.cost import f
from bounds.formulas.cuts import Q_of_R, branching, p_of_R
from bounds.formulas.ideal import inverse, mean_surcharge, surcharges
from bounds.formulas.sums import geometric, horner
from bounds.numerics.calculus import integrate
from bounds.numerics.precision import ball, ends, log2, to_fmpq, working
from bounds.numerics.signs.isolation import isolate
from bounds.numerics.signs.polynomials import ParametricPolynomial, number, odd_part, symbol
from bounds.quantities.cost import coefficients
from bounds.quantities.cut import R_ball
from bounds.values.rule import Rule


def _about(centre: arb, poly: arb_poly, guard: int) -> arb_poly:
    """The polynomial t -> poly(centre + t)."""
    with working(ctx.prec + guard):
        expanded: arb_poly = poly(arb_poly([centre, 1]))
    return expanded * 1  # rounds the coefficients


def _value(poly: arb_poly, x: arb, guard: int) -> arb:
    if not x.is_exact():
        return _about(x.mid(), poly, guard)(x - x.mid())
    with working(ctx.prec + guard):
        return poly(x)


# The running maximum of a rational function


class MaximumStretch(NamedTuple):
    """An interval on which the running maximum is a constant `level`, or (None) the function."""

    start: arb
    stop: arb
    level: arb | None


def crossing(function: Callable[[arb], arb], start: arb, stop: arb) -> arb:
    """Enclose the point of [start, stop] at which a function goes from negative to positive.

    Each end of the result is found by its own bisection, and moves only on a certified sign.
    """
    function = cache(function)  # the two bisections part only near the end

    def furthest(sure: arb, unsure: arb, sign: int) -> arb:
        for _ in range(ctx.prec):
            middle = ((sure + unsure) / 2).mid()
            if start < middle < stop and sign * function(middle) > 0:
                sure = middle
            else:
                unsure = middle
        return sure

    return furthest(start.lower(), stop.upper(), -1).union(furthest(stop.upper(), start.lower(), 1))


def _sign_changes(poly: fmpq_poly, guard: int) -> Iterator[arb]:
    """The points between 0 and 1 at which a polynomial changes its sign."""
    x = symbol("x")
    odd = odd_part(horner(poly.coeffs(), x) + number(0))
    part = ParametricPolynomial(odd / odd.gcd(x * (1 - x)))
    for low, high, roots in isolate(part, wanted=lambda _a, _b: True):
        if roots == 1:
            with working(ctx.prec + guard):
                rising = part.ball() * part.sign_at(high)
            yield crossing(partial(_value, rising, guard=guard), arb(low), arb(high))


def running_maximum(top: fmpq_poly, bottom: fmpq_poly, guard: int = 0) -> Iterator[MaximumStretch]:
    """The maximum of top/bottom over [0, x], as stretches that cover 0 <= x <= 1.

    The bottom must be positive on [0, 1).
    """
    with working(ctx.prec + guard):
        over, under = arb_poly(top), arb_poly(bottom)

    def value(x: arb, less: arb | int = 0) -> arb:
        return _value(over, x, guard) / _value(under, x, guard) - less

    slope, level = top.derivative() * bottom - top * bottom.derivative(), value(arb(0))
    if slope.is_zero():
        yield MaximumStretch(arb(0), arb(1), level)
        return
    rises = next(filter(None, slope.coeffs())) > 0
    turns = [arb(0), *_sign_changes(slope, 2 * guard), arb(1)]
    for i, (start, stop) in enumerate(pairwise(turns)):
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


# The integrals


def expected_size(d: int, k: int, rule: Rule) -> arb:
    """A rough size of net, which sets the integrator's tolerance. No result depends on it."""
    L, extras = branching(d, k), surcharges(rule.cutoff, log2)
    size: arb = rule.c * ball(rule.theta / L) * mean_surcharge(ball(rule.theta), extras, d, k)
    return size


def guard_bits(d: int, cutoff: int) -> int:
    """About how many bits cancel among the terms of Delta and of X."""
    return 2 * cutoff + comb(d - 1, min(cutoff - 1, d // 2)).bit_length()


def _cuts(L: int, cutoff: int) -> Iterator[arb]:
    """Where to begin a new expansion. The polynomials vary faster with the cut-off, and near 1."""
    rest = 1.0
    while rest * L > 3:
        rest -= min(0.45 * rest, 8 / cutoff)
        yield arb(1 - rest)


def _both(d: int, k: int, rule: Rule, growth: Fraction) -> acb:
    """gain + i loss. In Phi, c is the exact number `growth`; beside X it is the rule's."""
    L, w, theta = branching(d, k), fmpq_poly([0, 1]), to_fmpq(rule.theta)
    top, bottom = inverse(w, theta, to_fmpq(growth), d=d, k=k, cutoff=rule.cutoff)
    common = top.gcd(bottom)
    top, bottom = (part // (common / common(0)) for part in (top, bottom))
    guard = guard_bits(d, rule.cutoff)
    with working(ctx.prec + guard):
        # p_R - p(w) = (1 - 1/G) - top/bottom. Its leading terms cancel here, exactly.
        G = geometric(w, L)[0]
        lag_top, lag_bottom = arb_poly((G - 1) * bottom - G * top), arb_poly(bottom)
        q = arb_poly([0, 1])  # -F' and c X are kept as polynomials in q = w^(k-1), of lower degree
        saving = -f(q, coefficients(d)).derivative()
        charged = mean_surcharge(q, surcharges(rule.cutoff, log2), d, 2) * rule.c
        charge = charged.derivative()
    scale, i = expected_size(d, k, rule), acb(0, 1)

    def while_rising(start: arb, stop: arb) -> acb:
        centre = ((start + stop) / 2).mid()
        q_centre = Q_of_R(centre, k).mid()
        above, below = _about(centre, lag_top, guard), _about(centre, lag_bottom, guard)
        near_charge = _about(q_centre, charge, guard)

        def density(w: acb) -> acb:
            t, q, p_R = w - centre, Q_of_R(w, k), p_of_R(w, L)
            lag = above(t) * (1 - p_R) / below(t)
            both: acb = saving(q) * lag + i * near_charge(q - q_centre) * (theta - p_R + lag)
            return both * (k - 1) * w ** (k - 2)

        return integrate(density, start, stop, scale)

    def while_flat(start: arb, stop: arb, level: arb) -> acb:
        def density(w: acb) -> acb:
            gain: acb = saving(Q_of_R(w, k)) * (p_of_R(w, L) - level)
            return gain * (k - 1) * w ** (k - 2)

        first, last = (_value(charged, Q_of_R(w, k), guard) for w in (start, stop))
        return acb(integrate(density, start, stop, scale).real, (theta - level) * (last - first))

    end, total = R_ball(rule.theta, L), acb(0)
    for start, stop, level in running_maximum(top, bottom, guard):
        if start > end:
            break
        start, stop = start.min(end), stop.min(end)
        if level is not None:
            total += while_flat(start, stop, level)
            continue
        cuts = [x for x in _cuts(L, rule.cutoff) if start < x < stop]
        total += sum(while_rising(*piece) for piece in pairwise([start, *cuts, stop]))
    return total


def gain_and_loss(d: int, k: int, rule: Rule) -> tuple[arb, arb]:
    """Gain and loss on the ideal tree at full depth, as balls at the working precision.

    Phi needs a rational c. Both rise with that c, so the paper's is bracketed by two fractions.
    """
    if rule.patient:
        return arb(0), arb(0)
    with working(ctx.prec + 2 * rule.cutoff.bit_length()):  # net shrinks as the cut-off grows
        growths = ends(rule.c) if rule.eligibility is None else [rule.eligibility]
        found = [_both(d, k, rule, growth) for growth in growths]
        return found[0].real.union(found[-1].real), found[0].imag.union(found[-1].imag)


def net_at_full_depth(d: int, k: int, rule: Rule) -> arb:
    """gain - loss on the ideal tree at full depth."""
    gain, loss = gain_and_loss(d, k, rule)
    return gain - loss
