"""A guess at the best theta and c for an analysis with two margins.

A larger c raises net and lowers the privileged margin. So for each theta the search takes the c at
which the two meet, or the paper's c if that is smaller, and then looks along this ridge.
"""

from collections.abc import Callable
from decimal import ROUND_FLOOR, Context
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from bounds.formulas.cuts import branching, critical
from bounds.quantities import doubles
from bounds.quantities.doubles import Array
from bounds.values.rule import Rule

Penalty: TypeAlias = Callable[[Array, Array], Array]
"""The privileged variable's penalty at arrays of theta and c."""

_POINTS = 11
_ZOOMS = 4
_SECANT_STEPS = 12
_LEAST_LOG_C = -200.0


def _ridge(d: int, k: int, theta: Array, allowance: float, penalty: Penalty) -> tuple[Array, Array]:
    """c and epsilon on the ridge, at each theta."""

    def margins(log_c: Array) -> tuple[Array, Array, Array]:
        c = np.exp(log_c)
        gain, loss = doubles.gains_and_losses(d, k, theta, c)
        net, paid = gain - loss, penalty(theta, c)
        overdraft = np.log(np.maximum(paid + np.maximum(net, 0), 1e-300) / allowance)
        return net, allowance - paid, overdraft

    # The secant method on the overdraft, which is nearly log c plus a constant.
    largest = np.log(Rule().rough_c)
    log_c, slope = np.full_like(theta, largest), np.ones_like(theta)
    net, margin, overdraft = margins(log_c)
    for _ in range(_SECANT_STEPS):
        step = np.clip(log_c - overdraft / slope, _LEAST_LOG_C, largest) - log_c
        moving = abs(step) > 1e-9
        if not moving.any():
            break
        log_c, before = log_c + step, overdraft
        net, margin, overdraft = margins(log_c)
        slope = np.where(
            moving, np.maximum((overdraft - before) / np.where(moving, step, 1), 0.01), 1
        )
    met = abs(overdraft) < 1e-6  # there the margin is net, and has lost its digits to cancellation
    return np.where(log_c < largest, np.exp(log_c), np.inf), np.where(
        met, net, np.minimum(net, margin)
    )


def best_rule(d: int, k: int, allowance: float, penalty: Penalty) -> Rule:
    """Short decimals with the largest epsilon found. `allowance` is epsilon_privileged.

    If the paper's c is the best found, the eligibility is None and theta is only rough.
    """
    L = branching(d, k)
    theta = float(critical(L)) ** np.geomspace(0.5, 8 * L, 2 * _POINTS)[::-1]
    for _ in range(_ZOOMS):
        best = int(_ridge(d, k, theta, allowance, penalty)[1].argmax())
        centre = theta[best]
        theta = np.linspace(theta[max(best - 1, 0)], theta[min(best + 1, len(theta) - 1)], _POINTS)
    shortened = [Fraction(f"{centre:.{digits}g}") for digits in (2, 3, 4, 5)]
    c, saving = _ridge(d, k, np.array(shortened, dtype=float), allowance, penalty)
    best = int((saving >= saving.max() - 2e-5 * abs(saving.max())).argmax())
    if np.isinf(c[best]):
        return Rule(shortened[best])
    # Rounded down, since the privileged margin falls much faster than net rises.
    below = Context(prec=6, rounding=ROUND_FLOOR).create_decimal_from_float(c[best] * (1 - 1e-8))
    return Rule(shortened[best], Fraction(below))
