"""Two values of theta that the plots mark: where net peaks, and where impatience stops paying."""

from fractions import Fraction

import numpy as np
from flint import arb
from scipy.optimize import brentq, minimize_scalar

from bounds.numerics.errors import PrecisionError
from bounds.numerics.precision import sign
from bounds.quantities import doubles
from bounds.quantities.margins import gain_and_loss
from bounds.values.enclosure import Enclosure
from bounds.values.rule import Rule

_SPREAD = Fraction(1, 10**5)


def _guesses(d: int, k: int, eligibility: Fraction | None) -> tuple[Fraction, Fraction]:
    """The peak and the zero in doubles, found on a grid and then refined."""

    def net(theta: float) -> float:
        return float(doubles.net(d, k, theta, eligibility=eligibility))

    grid = np.linspace(0, 1, 401)
    values = doubles.net(d, k, grid, eligibility=eligibility)
    top = int(values.argmax())
    after = top + int((values[top:] < 0).argmax())
    if not values[top] > 0 > values[after]:
        raise PrecisionError("net is too small for doubles here; draw the panel bound alone")
    around = (grid[top - 1], grid[top + 1])
    peak = minimize_scalar(lambda x: -net(x), bounds=around, options={"xatol": 1e-9}).x
    return Fraction(peak), Fraction(brentq(net, grid[after - 1], grid[after]))


def peak_and_zero(
    d: int, k: int, eligibility: Fraction | None = None
) -> tuple[Enclosure, Enclosure]:
    """A local maximum of net, and a zero after it. Certified signs bracket a guess at each."""

    def net(theta: Fraction) -> arb:
        gain, loss = gain_and_loss(d, k, Rule(theta, eligibility))
        return gain - loss

    peak, zero = _guesses(d, k, eligibility)
    by_peak, by_zero = ((x * (1 - _SPREAD), x * (1 + _SPREAD)) for x in (peak, zero))
    is_peak = sign(lambda: net(peak) - net(by_peak[0]).max(net(by_peak[1]))) > 0
    is_zero = sign(lambda: net(by_zero[0])) > 0 > sign(lambda: net(by_zero[1]))
    if not (is_peak and is_zero):
        raise PrecisionError(f"could not bracket the peak and the zero of net for d={d}, k={k}")
    return Enclosure.between(*by_peak, 3), Enclosure.between(*by_zero, 3)
