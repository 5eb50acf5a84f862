"""net on the ideal tree at full depth, where W is the least root of w = Phi(w).

W(p) <= w exactly if p <= M(w), the running maximum of the explicit inverse p(w). M is flat where
W jumps. With F(w) = f(w^(k-1)), X the mean surcharge, and p_R the inverse of R,

    net = integral over 0 <= w <= R(theta) of  -F'(w) (p_R - M) - c X'(w) (theta - M).

docs/mathematics.md derives this, under "Avalanches".
"""

from fractions import Fraction
from functools import partial
from math import comb

from flint import acb, acb_poly, arb, ctx, fmpq_poly

from bounds.formulas.cost import f
from bounds.formulas.cuts import Q_of_R, branching, p_of_R
from bounds.formulas.ideal import inverse, mean_surcharge, surcharges
from bounds.formulas.sums import geometric
from bounds.numerics.calculus import integrate
from bounds.numerics.envelope import centred, running_maximum
from bounds.numerics.precision import ball, ends, log2, to_fmpq, working
from bounds.quantities.cut import R_ball
from bounds.quantities.ppsz import coefficients
from bounds.values.rule import Rule


def expected_size(d: int, k: int, rule: Rule) -> arb:
    """A rough size of net, which sets the integrator's tolerance. No result depends on it."""
    L, extras = branching(d, k), surcharges(rule.cutoff, log2)
    size: arb = rule.c * ball(rule.theta / L) * mean_surcharge(ball(rule.theta), extras, d, k)
    return size


def _gain_and_loss(d: int, k: int, rule: Rule, growth: Fraction) -> acb:
    """gain + i loss. In Phi, c is the exact number `growth`; beside X it is the rule's."""
    L, w, theta = branching(d, k), fmpq_poly([0, 1]), to_fmpq(rule.theta)
    top, bottom = inverse(w, theta, to_fmpq(growth), d=d, k=k, cutoff=rule.cutoff)
    common = top.gcd(bottom)
    top, bottom = (part // (common / common(0)) for part in (top, bottom))
    G = geometric(w, L)[0]
    # p_R - p(w) = (1 - 1/G) - top/bottom. Its leading terms cancel here, exactly.
    lag_top, under = acb_poly((G - 1) * bottom - G * top), acb_poly(bottom)
    x = acb_poly([0, 1])
    falling = -f(Q_of_R(x, k), coefficients(d)).derivative()
    rising = (mean_surcharge(x, surcharges(rule.cutoff, log2), d, k) * rule.c).derivative()

    def density(w: acb, level: arb | None) -> acb:
        p_R = p_of_R(w, L)
        if level is None:
            lag = lag_top(w) / (geometric(w, L)[0] * centred(under, w))
        else:
            lag = p_R - level
        value: acb = falling(w) * lag + acb(0, 1) * rising(w) * (theta - p_R + lag)
        return value

    end, scale, total = R_ball(rule.theta, L), expected_size(d, k, rule), acb(0)
    for start, stop, level in running_maximum(top, bottom):
        if start > end:
            break
        total += integrate(partial(density, level=level), start.min(end), stop.min(end), scale)
    return total


def gain_and_loss(d: int, k: int, rule: Rule) -> tuple[arb, arb]:
    """Gain and loss on the ideal tree at full depth, as balls at the working precision.

    Phi needs a rational c. Both rise with that c, so the paper's is bracketed by two fractions.
    """
    if rule.patient:
        return arb(0), arb(0)
    cancelling = 2 * rule.cutoff + comb(d - 1, rule.cutoff - 1).bit_length()
    with working(ctx.prec + cancelling):
        if rule.eligibility is not None:
            both = _gain_and_loss(d, k, rule, rule.eligibility)
            return both.real, both.imag
        below, above = (_gain_and_loss(d, k, rule, c) for c in ends(rule.c))
        return below.real.union(above.real), below.imag.union(above.imag)


def net_at_full_depth(d: int, k: int, rule: Rule) -> arb:
    gain, loss = gain_and_loss(d, k, rule)
    return gain - loss
