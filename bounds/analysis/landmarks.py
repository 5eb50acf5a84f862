"""Two values of theta that the plots mark. Each is guessed in doubles, then bracketed in Arb."""

from fractions import Fraction

import numpy as np
from flint import arb
from scipy.optimize import brentq, minimize_scalar

from bounds.analysis.epsilon.margins import gain_and_loss
from bounds.heuristics import doubles
from bounds.inputs.rule import Rule
from bounds.numerics.precision import sign
from bounds.results.enclosure import Enclosure
from bounds.runtime.errors import PrecisionError

_SPREAD = Fraction(1, 10**5)


def peak_and_zero(
    d: int, k: int, eligibility: Fraction | None = None
) -> tuple[Enclosure, Enclosure]:
    """A local maximum of net, and a zero after it at which impatience stops paying."""

    def rough(theta: float) -> float:
        return float(doubles.net(d, k, theta, eligibility=eligibility))

    def net(theta: Fraction) -> arb:
        gain, loss = gain_and_loss(d, k, Rule(theta, eligibility))
        return gain - loss

    grid = np.linspace(0, 1, 401)
    values = doubles.net(d, k, grid, eligibility=eligibility)
    top = int(values.argmax())
    after = top + int((values[top:] < 0).argmax())
    if not values[top] > 0 > values[after]:
        raise PrecisionError("net is too small for doubles here; draw the panel bound alone")
    around = (grid[top - 1], grid[top + 1])
    search = minimize_scalar(lambda x: -rough(x), bounds=around, options={"xatol": 1e-9})
    peak, zero = Fraction(search.x), Fraction(brentq(rough, grid[after - 1], grid[after]))
    near_peak, near_zero = ([x * (1 - _SPREAD), x * (1 + _SPREAD)] for x in (peak, zero))
    drops = [sign(lambda: net(peak) - net(x)) for x in near_peak]  # noqa: B023
    sides = [sign(lambda: net(x)) for x in near_zero]  # noqa: B023
    if drops != [1, 1] or sides != [1, -1]:
        raise PrecisionError(f"could not bracket the peak and the zero of net for d={d}, k={k}")
    return Enclosure.between(near_peak[0], near_peak[1], 3), Enclosure.between(
        near_zero[0], near_zero[1], 3
    )
