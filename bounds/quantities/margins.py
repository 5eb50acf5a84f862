"""What a non-privileged variable gains and loses, and what a privileged one saves."""

from collections.abc import Callable, Sequence
from functools import lru_cache, reduce

from flint import acb, arb, ctx, fmpz_mpoly_ctx

from bounds.formulas.cost import mixed_moment
from bounds.formulas.cuts import branching
from bounds.formulas.impatient import (
    Delta,
    gain_density,
    leading_loss,
    lift,
    loss_density,
    placements,
)
from bounds.formulas.sums import divided_difference
from bounds.numerics.precision import ball, working
from bounds.quantities.cost import coefficients, cost_polynomial, digamma
from bounds.quantities.cut import integrate_over_p
from bounds.values.rule import Rule

_UNIT_BOX = acb(arb(0, 1), arb(0, 1))


def _quick_chord(d: int) -> Callable[..., acb]:
    """The slope of f's chord from x to y. On a short chord, f' at the middle is quicker.

    The two differ by at most |x - y|^2 / 24 times |f'''|. All a_j with j >= 1 have one sign, so
    in the unit disc |f'''| is largest at 1.
    """
    slope = cost_polynomial(d).derivative()
    bend, enough = abs(slope.derivative().derivative()(1)) / 24, arb(2) ** (8 - ctx.prec)

    def chord(a: Sequence[acb], x: acb, y: acb) -> acb:
        error = bend * abs(x - y).upper() ** 2
        if error < enough and abs(x) < 1 and abs(y) < 1:
            return acb(slope((x + y) / 2) + error * _UNIT_BOX)
        return acb(divided_difference(a, x, y))

    return chord


def gain_and_loss(d: int, k: int, rule: Rule) -> tuple[arb, arb]:
    """A non-privileged variable's gain and loss, as balls at the working precision.

    gain is the integral of f(Q) - f(W^(k-1)) over 0 <= p <= theta (Proposition 23), and loss is
    that of c W^L (Proposition 22).
    """
    L, i = branching(d, k), acb(0, 1)
    chord = _quick_chord(d) if d > 20 else divided_difference
    # The integrator passes complex balls, and arithmetic between real and complex ones is slow.
    c, limit, *a = map(acb, (rule.c, ball(rule.theta), *coefficients(d)))

    # Both densities are real on the path, so one integral of gain + i loss yields the two.
    def both(p: acb, R: acb) -> acb:
        excess = lift(p, R, limit, c, d, k)
        value: acb = gain_density(R, excess, a, k, chord) + i * loss_density(R + excess, c, L)
        return value

    total = integrate_over_p(both, L, rule.theta, leading_loss(limit, c, L).real)
    return total.real, total.imag


@lru_cache(maxsize=256)
def _epsilon_privileged(d: int, k: int, bits: int) -> arb:
    L = branching(d, k)
    late, R = fmpz_mpoly_ctx.get(("late", "R")).gens()

    def area(delta: Delta) -> arb:
        """delta is a polynomial in 1 - p and R, so its integral is a sum of moments."""
        total = arb(0)
        for (n, m), factor in delta(1 - late, R).terms():
            total += factor * (mixed_moment(int(n), int(m), L, digamma) if m else arb(1) / (n + 1))
        return total

    with working(bits + 16 + 6 * (L + k).bit_length()):  # the moments cancel
        return reduce(arb.min, map(area, placements(d, k).values())) / (d * arb.const_log2())


def epsilon_privileged(d: int, k: int) -> arb:
    """What a privileged variable saves under PPSZ (Proposition 17), as a ball.

    It is (log2 e / d) times the integral of delta over p, for the worst kind of privilege.
    """
    return _epsilon_privileged(d, k, ctx.prec)
