"""Cut probabilities of the infinite tree (Proposition 13) and of trees of finite height."""

from fractions import Fraction

from bounds.formulas import Real
from bounds.formulas.sums import geometric


def branching(d: int, k: int) -> int:
    """L, the number of grandchildren of a node."""
    return (d - 1) * (k - 1)


def critical(L: int) -> Fraction:
    """1 - 1/L. From this p on, R = Q = 1."""
    return 1 - Fraction(1, L)


def step(p: Real, R: Real, L: int) -> Real:
    """Cut probability of a variable node whose L grandchildren each have cut probability R."""
    return p + (1 - p) * R**L


def Q_of_R(R: Real, k: int) -> Real:
    """Cut probability of a clause node whose k - 1 children each have cut probability R."""
    return R ** (k - 1)


def p_and_slope(R: Real, L: int) -> tuple[Real, Real]:
    """p and dp/dR along R = step(p, R, L), with the root R = 1 divided out.

    p = 1 - 1/G with G = 1 + R + ... + R^(L-1). Written as R - R^L/G, it loses nothing at a tiny
    R, and stays narrow on the wide balls with which the integrator bounds its error.
    """
    G, slope = geometric(R, L)
    return R - R**L / G, slope / (G * G)


def p_of_R(R: Real, L: int) -> Real:
    """The inverse of R(p). It increases for R >= 0."""
    return p_and_slope(R, L)[0]


def R_at_height(p: Real, L: int, height: int) -> Real:
    """R_h: R_1 = p and R_h = step(p, R_(h-2), L)."""
    R = p
    for _ in range(height // 2):
        R = step(p, R, L)
    return R


def uncut_at_height(p: Real, L: int, height: int) -> Real:
    """1 - R_h. Each step names p only once, so an integrator's wide balls stay narrow."""
    uncut = late = 1 - p
    for _ in range(height // 2):
        uncut = late * (1 - (1 - uncut) ** L)
    return uncut


def height_for(strength: int, L: int) -> int:
    """h = 2t + 1 for the largest t with 1 + L + ... + L^t <= D."""
    if L == 1:
        return 2 * strength - 1
    t = 0
    while geometric(L, t + 2)[0] <= strength:
        t += 1
    return 2 * t + 1
