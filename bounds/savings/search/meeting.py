"""A guess at the theta where privileged and other variables save the same, for a given c.

It works in Arb's midpoints, since the saving there is often too small for a double.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb

from bounds.numerics.calculus import secant
from bounds.numerics.errors import PrecisionError
from bounds.numerics.precision import ends, short_decimal

_LEAST_LOG_THETA = -10_000


class Start(NamedTuple):
    """The likely best theta, and larger ones to sample first, in rising order."""

    guess: Fraction
    nodes: list[Fraction]


def starting_points(
    balance: Callable[[Fraction], Any], allowance: arb, c: arb, L: int, n: int, tolerance: Fraction
) -> Start:
    """Points around the theta at which the privileged margin falls to max(net, 0), or around 1.

    balance(theta) gives gain, loss and margin. The margin is about allowance - c theta^n / n.
    """

    def theta_of(log_theta: arb) -> Fraction:
        if not log_theta > _LEAST_LOG_THETA:
            raise PrecisionError("could not find the theta at which the two margins meet")
        return ends(log_theta.min(0).exp())[0]

    # Nearly a straight line in log theta, since penalty and net are nearly powers of theta.
    def overdraft(log_theta: arb) -> arb:
        gain, loss, margin = balance(theta_of(log_theta))
        value: arb = ((allowance - margin + (gain - loss).max(0)) / allowance).log()
        return value

    first, step = ((n * allowance / c).log() / n).min(0), arb(1) / (4 * n)
    meeting = theta_of(secant(overdraft, first - 2 * step, first - step))
    gap = meeting * tolerance / (L + 1)
    guess = short_decimal(meeting - gap * Fraction(9, 10), meeting - gap / 100)
    last = min(meeting * (1 + Fraction(1, 16 * L)), Fraction(1))
    return Start(guess, [min(meeting + gap / 100, last), last])
