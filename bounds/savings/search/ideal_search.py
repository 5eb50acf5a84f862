"""A guess at the theta and c with the largest net on the ideal tree."""

from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import product
from math import ceil, exp, floor, log, log10

import numpy as np
from scipy.optimize import minimize

from bounds.formulas.cuts import branching, critical
from bounds.quantities.doubles import Array, full_depth_net, ideal_net
from bounds.values.rule import Rule

_STARTS = 2
_START_CS = (1, 0.8, 0.6, 0.4, 0.1)


def _short(x: float, digits: int) -> Fraction:
    return Fraction(f"{x:.{digits}g}")


def best_on_the_ideal_tree(d: int, k: int, rule: Rule, depth: int | None) -> Rule:
    """The rule with its theta, and its eligibility if it has none, replaced by the best found.

    The search is Nelder-Mead from the best points of a grid, in the coordinates -log(theta^L) and
    -log(c). They are mirrored at 0, since a simplex that is clipped to a limit never leaves it.
    """
    L, net_up_to = branching(d, k), cache(partial(full_depth_net, d, k, rule.cutoff))

    def rule_at(point: Array, digits: int) -> Rule:
        theta, c = place(point)
        eligibility = rule.eligibility or _short(c, min(digits, 3))
        return replace(rule, theta=_short(theta, digits), eligibility=eligibility)

    def place(point: Array) -> tuple[float, float]:
        return exp(-abs(point[0]) / L), float(rule.eligibility or exp(-abs(point[-1])))

    def net(theta: float, c: float) -> float:
        if depth is None and theta > 0:  # one table of cells serves each decade of theta
            return net_up_to(10.0 ** ceil(log10(theta)))(theta, c)
        return ideal_net(d, k, Rule(Fraction(theta), Fraction(c), rule.cutoff), depth)

    def cost(point: Array) -> float:
        return -net(*place(point))

    def descend(start: Array) -> Array:
        simplex = [start, *(start + 0.3 * np.eye(len(start)))]
        options = {"initial_simplex": simplex, "xatol": 2e-3, "fatol": np.inf}
        return np.array(minimize(cost, start, method="Nelder-Mead", options=options).x)

    edge = float(critical(L))
    thetas = [1, *(edge ** (1.5**i) for i in range(floor(log(6 * L, 1.5)) + 1))]
    axes = [L * np.log(1 / np.array(thetas))]
    if not rule.eligibility:
        axes.append(np.log(1 / np.array(_START_CS)))
    starts = sorted(map(np.array, product(*axes)), key=cost)[:_STARTS]
    best = min(map(descend, starts), key=cost)
    enough = -cost(best) - 1e-4 * abs(cost(best))
    for digits in (2, 3, 4):
        found = rule_at(best, digits)
        if net(float(found.theta), found.rough_c) >= enough:
            break
    return found
