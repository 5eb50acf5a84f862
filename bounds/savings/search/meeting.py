"""A guess at the theta where privileged and other variables save the same, for a given c.

It works in Arb's midpoints, since the saving there is often too small for a double.
"""

from collections.abc import Callable
from fractions import Fraction

from flint import arb

from bounds.numerics.calculus import secant
from bounds.numerics.errors import PrecisionError
from bounds.numerics.precision import ends, short_decimal
from bounds.savings.analysis_record import Terms
from bounds.savings.optimum import Start

_LEAST_LOG_THETA = -10_000


def starting_points(
    terms_at: Callable[[Fraction], Terms], spread: Fraction, allowance: arb, c: arb, L: int, n: int
) -> Start:
    """Points around the theta at which the privileged margin falls to max(net, 0), or around 1.

    The penalty is about c theta^n / n. At the nearest two, net differs by the share `spread`.
    """

    def theta_of(log_theta: arb) -> Fraction:
        if not log_theta > _LEAST_LOG_THETA:
            raise PrecisionError("could not find the theta at which the two margins meet")
        return ends(log_theta.min(0).exp())[0]

    # Nearly a straight line in log theta, since penalty and net are nearly powers of theta.
    def overdraft(log_theta: arb) -> arb:
        terms = terms_at(theta_of(log_theta))
        value: arb = ((terms.penalty + (terms.gain - terms.loss).max(0)) / allowance).log()
        return value

    first, step = ((n * allowance / c).log() / n).min(0), arb(1) / (4 * n)
    meeting = theta_of(secant(overdraft, first - 2 * step, first - step))
    gap = meeting * spread / (L + 1)
    guess = short_decimal(meeting - gap * Fraction(9, 10), meeting - gap / 100)
    last = min(meeting * (1 + Fraction(1, 16 * L)), Fraction(1))
    return Start(guess, [min(meeting + gap / 100, last), last])
