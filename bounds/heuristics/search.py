"""Searches in doubles. They propose short exact decimals, and certify nothing."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import groupby, product
from math import exp, floor, log, log10

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from bounds.formulas.cuts import branching, critical
from bounds.formulas.deep import levels, marks
from bounds.formulas.impatient import gain_density, late_and_eligible, loss_density
from bounds.heuristics import doubles
from bounds.heuristics.doubles import Array
from bounds.inputs.deep_setting import DeepSetting
from bounds.inputs.rule import Rule
from bounds.results.pieces import Piece, Schedule

MAX_LEVELS = 24
SHARES = 4
"""e_1 is one of 1/4, ..., 4/4 of e."""
_CELLS = 300
_STARTS = 2


def _short(x: float, digits: int) -> Fraction:
    return Fraction(f"{x:.{digits}g}")


def _maximise(
    value: Callable[[Rule], float], rule: Rule, *, thetas: list[float], cs: list[float], L: int
) -> Rule:
    """Nelder-Mead from the best points of a grid. A rule's eligibility stays if it has one.

    The coordinates are the logarithms of theta^L and c, below those of the largest values given.
    They are mirrored there, since a simplex that is clipped to a limit never leaves it.
    """

    def rule_at(point: Array, digits: int = 4) -> Rule:
        theta, c = max(thetas) * exp(-abs(point[0]) / L), max(cs) * exp(-abs(point[-1]))
        eligibility = rule.eligibility or _short(c, min(digits, 3))
        return replace(rule, theta=_short(theta, digits), eligibility=eligibility)

    def cost(point: Array) -> float:
        return -remembered(rule_at(point))

    def descend(start: Array) -> Array:
        simplex = [start, *(start + 0.3 * np.eye(len(start)))]
        options = {"initial_simplex": simplex, "xatol": 2e-3, "fatol": np.inf}
        return np.array(minimize(cost, start, method="Nelder-Mead", options=options).x)

    remembered, axes = cache(value), [L * np.log(max(thetas) / np.array(thetas))]
    axes += [] if rule.eligibility else [np.log(max(cs) / np.array(cs))]
    starts = sorted(map(np.array, product(*axes)), key=cost)[:_STARTS]
    best = min(map(descend, starts), key=cost)
    enough = -cost(best) - 1e-4 * abs(cost(best))
    return next(at for n in (2, 3, 4) if remembered(at := rule_at(best, n)) >= enough)


def best_on_the_ideal_tree(d: int, k: int, rule: Rule, depth: int | None) -> Rule:
    """The rule's cut-off, with the theta and the eligibility of the largest net found."""
    L = branching(d, k)
    edge = float(critical(L))
    thetas = [1, *(edge ** (1.5**i) for i in range(floor(log(15 * L, 1.5)) + 1))]
    net = partial(doubles.ideal_net, d, k, depth=depth)
    return _maximise(net, rule, thetas=thetas, cs=[1, 0.8, 0.6, 0.4, 0.1], L=L)


def _options(setting: DeepSetting, p: Array, R: Array) -> tuple[Array, NDArray[np.bool_]]:
    """V - R at each p, and whether the conditions hold, in the order of `_piece`."""
    shares = np.arange(1, SHARES + 1)[:, None] / SHARES
    e = late_and_eligible(p, float(setting.rule.theta), setting.rule.rough_c)
    excesses, allowed = [np.zeros_like(p)], [np.ones_like(p, dtype=bool)]
    most = MAX_LEVELS if setting.height is None else min(MAX_LEVELS, setting.height // 2)
    # At a finite height each number of levels starts from another R_h, so it needs its own run.
    for count in [most] if setting.height is None else range(1, most + 1):
        roots, holds = setting.roots(p, R, count), allowed[0]
        with np.errstate(all="ignore"):
            run = levels(
                p, roots, marks(e, count, shares), d=setting.d, k=setting.k, larger=np.maximum
            )
            for t, level in enumerate(run, 1):
                for slack in level.slacks:
                    holds = holds & (slack > 0)
                if setting.height is None or t == count:
                    excesses += list(np.where(holds, level.excess, 0))
                    allowed += list(holds)
    return np.array(excesses), np.array(allowed)


def _piece(up_to: Fraction, option: int) -> Piece:
    full, part = divmod(option - 1, SHARES)
    return Piece(up_to, full + 1, Fraction(part + 1, SHARES))


def proposed_schedule(setting: DeepSetting) -> Schedule:
    """On each cell of a decimal grid, the best option that is allowed there and a little beyond."""
    theta = setting.rule.theta
    if setting.rule.patient or setting.d < 3 or theta < 1e-100:
        return (Piece(theta, 0),) if theta else ()
    width = Fraction(10) ** floor(log10(theta / (100 + 10 * setting.L)))
    edges = [width * i for i in range(1, -(-theta // width))] + [theta]
    highs = np.array(edges, dtype=float)
    lows, spare = np.append(0, highs[:-1]), float(width) / 20
    p = np.clip([lows - spare, highs + spare], 0, float(theta)).ravel()
    R = doubles.R(setting.d, setting.k, p) if setting.height is None else setting.R_at(p)
    excess, allowed = (x.reshape(len(x), 2, -1) for x in _options(setting, p, R))
    chosen = np.where(allowed.all(axis=1), excess.sum(axis=1), -1).argmax(axis=0)
    runs = groupby(zip(chosen.tolist(), edges, strict=True), key=lambda cell: cell[0])
    return tuple(_piece(list(cells)[-1][1], option) for option, cells in runs)


def deep_saving(d: int, k: int, rule: Rule) -> float:
    """The deep epsilon, by the midpoint rule on cells that crowd where R^L is large."""
    L, c, theta = branching(d, k), rule.rough_c, float(rule.theta)
    edges = theta * np.linspace(0, 1, _CELLS + 1) ** min(1, 3 / L)
    p = (edges[1:] + edges[:-1]) / 2
    R = doubles.R(d, k, p)
    excess = _options(DeepSetting(d, k, rule), p, R)[0].max(axis=0)
    density = gain_density(R, excess, doubles.coefficients(d), k) - loss_density(R + excess, c, L)
    return float(density @ np.diff(edges))


def best_for_deep(d: int, k: int, eligibility: Fraction | None, search_c: bool) -> Rule:
    """theta, and c unless it is given, with the largest deep epsilon found."""
    L = branching(d, k)
    edge = float(critical(L))
    thetas = [edge**power for power in (1, 1.5, 2.5, 4, 8)]
    rule = Rule(eligibility=eligibility or (None if search_c else Fraction("0.415")))
    found = _maximise(partial(deep_saving, d, k), rule, thetas=thetas, cs=[0.415, 0.4 / L], L=L)
    return found if search_c else replace(found, eligibility=eligibility)
