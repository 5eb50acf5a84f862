"""Guesses at the theta where net peaks, and at the one after it where net falls to 0."""

from fractions import Fraction

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from bounds.numerics.errors import PrecisionError
from bounds.quantities import doubles


def guess_peak_and_zero(d: int, k: int, eligibility: Fraction | None) -> tuple[Fraction, Fraction]:
    """Both are found on a grid, and then refined."""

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
