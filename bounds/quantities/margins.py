"""What a non-privileged variable gains and loses, and what a privileged one saves."""

from fractions import Fraction
from functools import lru_cache, reduce
from math import ceil

from flint import acb, arb, ctx

from bounds.formulas.cuts import branching
from bounds.formulas.impatient import gain_density, leading_loss, lift, loss_density, placements
from bounds.numerics.precision import ball, working
from bounds.quantities.cut import integrate_over_p
from bounds.quantities.ppsz import coefficients
from bounds.values.rule import Rule


def gain_and_loss(d: int, k: int, rule: Rule) -> tuple[arb, arb]:
    """A non-privileged variable's gain and loss, as balls at the working precision.

    gain is the integral of f(Q) - f(W^(k-1)) over 0 <= p <= theta (Proposition 23), and loss is
    that of c W^L (Proposition 22).
    """
    L, i = branching(d, k), acb(0, 1)
    # The integrator passes complex balls, and arithmetic between real and complex ones is slow.
    c, limit, *a = map(acb, (rule.c, ball(rule.theta), *coefficients(d)))

    # Both densities are real on the path, so one integral of gain + i loss yields the two.
    def both(p: acb, R: acb) -> acb:
        excess = lift(p, R, limit, c, d, k)
        value: acb = gain_density(R, excess, a, k) + i * loss_density(R + excess, c, L)
        return value

    total = integrate_over_p(both, L, rule.theta, leading_loss(limit, c, L).real)
    return total.real, total.imag


@lru_cache(maxsize=256)
def _epsilon_privileged(d: int, k: int, bits: int) -> arb:
    L = branching(d, k)
    with working(bits):
        scale = arb(2 * L + k) ** -4
        areas = (
            integrate_over_p(delta, L, Fraction(1), scale).real
            for delta in dict.fromkeys(placements(d, k).values())
        )
        return reduce(arb.min, areas) / (d * arb.const_log2())


def epsilon_privileged(d: int, k: int) -> arb:
    """What a privileged variable saves under PPSZ (Proposition 17), as a ball.

    It is (log2 e / d) times the integral of delta over p, for the worst kind of privilege.
    """
    bits = 32 * ceil(ctx.prec / 32)  # so that nearby precisions share one integral
    return _epsilon_privileged(d, k, bits)
