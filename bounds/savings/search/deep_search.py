"""Guesses for the deep analysis: a schedule of levels, and the best theta and c."""

from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from math import floor, log, log10

import numpy as np
from numpy.typing import NDArray

from bounds.formulas.cuts import branching, critical
from bounds.formulas.deep import Level, double_room, levels, marks, next_level
from bounds.formulas.impatient import gain_density, late_and_eligible, loss_density
from bounds.quantities import doubles
from bounds.quantities.doubles import Array
from bounds.values.rule import DeepSetting, Piece, Rule, Schedule

MAX_LEVELS = 24
SHARES = 4
"""e_1 is one of 1/4, ..., 4/4 of e."""
_CELLS = 300
_FEW_CELLS = 80
"""Cells of the midpoint rule. With few, epsilon is off by some tenths of a percent."""
_NARROW_SAVING, _FINE_CELLS = 1 / 16, 2000
"""Where epsilon is less than this share of the gain, a schedule's grid has this many cells."""
_LARGEST_C = 0.415
_ZOOMS = (
    (0.4, 0.3, 7, _FEW_CELLS),
    (0.27, 0.09, 7, 160),
    (0.08, 0.04, 5, _CELLS),
    (0.03, 0.015, 3, _CELLS),
)
"""For each grid of the search: its reach in x and in y, its points along a side, and the cells."""
_MAX_MOVES = 12
_STEPS_BACK = (0, 1, 2, 4, 8)
_NOISE = 0.001
"""The midpoint rule cannot rank values of epsilon that are closer than this share of the gain."""


def _rough_c(rule: Rule) -> float:
    """c as a double. A tiny c has the same best schedule and theta as any other tiny one."""
    return max(rule.rough_c, 1e-30)


def _options(setting: DeepSetting, p: Array, R: Array) -> tuple[Array, NDArray[np.bool_]]:
    """V - R and whether the conditions hold, with a column for each p and a row for each option."""
    shares = np.arange(1, SHARES + 1)[:, None] / SHARES
    e = late_and_eligible(p, float(setting.rule.theta), _rough_c(setting.rule))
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
    """Option 0 is no level. Options 1, 2, ... go through the shares for each number of levels."""
    full, part = divmod(option - 1, SHARES)
    return Piece(up_to, full + 1, Fraction(part + 1, SHARES))


def _cell_width(setting: DeepSetting) -> Fraction:
    """The step of the decimal grid on which a schedule's pieces end.

    The grid costs about a thousandth of the gain. So it is finer where the loss cancels nearly all
    of the gain, unless epsilon is clearly negative.
    """
    theta, L = setting.rule.theta, setting.L
    cells = 60 * L  # nearly all of the gain lies within 3/L of theta
    if setting.height is None:
        at = np.array(float(theta)), np.array(_rough_c(setting.rule))
        gain, loss = _gains_and_losses(setting.d, setting.k, *at, _FEW_CELLS)
        if -0.02 * gain < gain - loss < _NARROW_SAVING * gain:
            cells = max(cells, _FINE_CELLS)
    width = Fraction(10) ** floor(log10(theta / (100 + 10 * L)))
    while width > theta / cells:
        width /= 2
    return width


def proposed_schedule(setting: DeepSetting) -> Schedule:
    """On each cell of a decimal grid, the best option that is allowed there and a little beyond."""
    theta = setting.rule.theta
    if setting.rule.patient or setting.d < 3 or theta < 1e-100:
        return (Piece(theta, 0),) if theta else ()
    width = _cell_width(setting)
    edges = [width * i for i in range(1, -(-theta // width))] + [theta]
    highs = np.array(edges, dtype=float)
    lows, spare = np.append(0, highs[:-1]), float(width) / 20
    p = np.clip([lows - spare, highs + spare], 0, float(theta)).ravel()
    R = doubles.R(setting.d, setting.k, p) if setting.height is None else setting.R_at(p)
    excess, allowed = (x.reshape(len(x), 2, -1) for x in _options(setting, p, R))
    chosen = np.where(allowed.all(axis=1), excess.sum(axis=1), -1).argmax(axis=0)
    runs = groupby(zip(chosen.tolist(), edges, strict=True), key=lambda cell: cell[0])
    return tuple(_piece(list(cells)[-1][1], option) for option, cells in runs)


def _largest_excess(d: int, k: int, p: Array, R: Array, e: Array) -> Array:
    """V - R with the best option at each point. A point drops out once a condition fails there."""
    shape, shares = p.shape, np.arange(1, SHARES + 1)[:, None] / SHARES
    columns = np.array([p, R, e, double_room(p, R, R, R, d, k)]).reshape(4, -1)
    p, R, e, room = np.tile(columns, SHARES)
    found, alive = np.zeros_like(p), np.arange(len(p))
    level, mark = Level(found, (), R), (shares * columns[2]).ravel()
    for _ in range(MAX_LEVELS):
        level = next_level(p, mark, level, R, R, room, d, k, np.maximum)
        kept = np.flatnonzero(np.minimum.reduce(level.slacks) > 0)
        alive, p, R, e, room = alive[kept], p[kept], R[kept], e[kept], room[kept]
        level, mark = Level(level.excess[kept], (), level.coin[kept]), e
        found[alive] = level.excess
    best: Array = found.reshape(SHARES, *shape).max(axis=0)
    return best


def _gains_and_losses(d: int, k: int, theta: Array, c: Array, cells: int) -> tuple[Array, Array]:
    """The deep gain and loss at each theta, which broadcasts against c.

    It uses the midpoint rule, on cells that crowd where R^L is large.
    """
    L, (theta, c) = branching(d, k), np.broadcast_arrays(theta[..., None], c[..., None])
    edges = theta * np.linspace(0, 1, cells + 1) ** min(1, 3 / L)
    p = (edges[..., 1:] + edges[..., :-1]) / 2
    R = doubles.root(p, L)
    with np.errstate(all="ignore"):
        excess = _largest_excess(d, k, p, R, late_and_eligible(p, theta, c))
    gain = gain_density(R, excess, doubles.coefficients(d), k) * np.diff(edges)
    loss = loss_density(R + excess, c, L) * np.diff(edges)
    return gain.sum(axis=-1), loss.sum(axis=-1)


def gains_and_losses(d: int, k: int, theta: Array, c: Array, *, fine: bool) -> tuple[Array, Array]:
    """The deep gain and loss at each theta, which broadcasts against c."""
    return _gains_and_losses(d, k, theta, c, _CELLS if fine else _FEW_CELLS)


def _short_theta(d: int, k: int, theta: float, c: Array, cells: int) -> Fraction:
    """Theta to four digits: the nearest, or a few units less if that saves more.

    Epsilon often peaks at the edge of a cliff, where the conditions begin to fail for a wide range
    of p at once. Rounding theta or c can step over that edge, and a smaller theta steps back.
    """
    unit = Fraction(10) ** (floor(log10(theta)) - 3)
    thetas = [Fraction(f"{theta:.4g}") - steps * unit for steps in _STEPS_BACK]
    gain, loss = _gains_and_losses(d, k, np.array(thetas, dtype=float), c, cells)
    savings = gain - loss
    return thetas[int((savings >= savings.max() - _NOISE * gain).argmax())]


def best_theta(d: int, k: int, eligibility: Fraction | None) -> Rule:
    """The rule with this eligibility and the largest epsilon found, or theta = 0 if none is
    positive. It zooms in on the best point of a grid."""
    L, c = branching(d, k), np.array(_rough_c(Rule(eligibility=eligibility)))
    theta = float(critical(L)) ** np.geomspace(8 * L, 0.8, 32)
    for cells in (_FEW_CELLS, _CELLS, 4 * _CELLS):
        gain, loss = _gains_and_losses(d, k, theta, c, cells)
        savings = gain - loss
        # If no point saves anything, a narrow peak may hide where gain comes closest to loss.
        i = int((savings if savings.max() > 0 else gain / np.maximum(loss, 1e-300)).argmax())
        best, theta = theta[i], np.linspace(theta[max(i - 1, 0)], theta[i : i + 2][-1], 11)
    return Rule(_short_theta(d, k, best, c, cells) if savings[i] > 0 else Fraction(0), eligibility)


def best_c(d: int, k: int, theta: Fraction) -> Rule:
    """The rule with this theta and the largest epsilon found. Its c is 0 if none is positive."""
    at, c = np.array(float(theta)), np.geomspace(1e-7, _LARGEST_C, 32)
    for cells in (_FEW_CELLS, _CELLS, 2 * _CELLS):
        c = np.array([f"{each:.3g}" for each in c], dtype=float)
        gain, loss = _gains_and_losses(d, k, at, c, cells)
        savings = gain - loss
        i = int((savings if savings.max() > 0 else gain / np.maximum(loss, 1e-300)).argmax())
        best, c = c[i], np.linspace(c[max(i - 1, 0)], c[min(i + 1, len(c) - 1)], 11)
    if savings[i] <= 0:
        return Rule(theta, Fraction(0))
    return Rule(theta, None if best == _LARGEST_C else Fraction(f"{best:.3g}"))


@lru_cache(maxsize=256)
def best_rule(d: int, k: int) -> Rule:
    """The theta and c with the largest epsilon found.

    Epsilon has a sharp ridge with kinks in it, so the search zooms in on the best point of a grid.
    The coordinates x and y follow the ridge: theta = (1 - 1/L)^(1 + e^x) and c = e^(y + 0.7 x) / L.
    """
    L = branching(d, k)

    def rules(x: Array, y: Array) -> tuple[Array, Array]:
        theta = float(critical(L)) ** (1 + np.exp(x))
        return theta, np.minimum(np.exp(y + 0.7 * x) / L, _LARGEST_C)

    x = np.array(log(d / 12))
    y = log(0.42) - 0.7 * x
    for x_reach, y_reach, points, cells in _ZOOMS:
        steps = np.linspace(-1, 1, points)
        for _ in range(_MAX_MOVES):
            grid = rules(x + x_reach * steps[:, None], y + y_reach * steps)
            gain, loss = _gains_and_losses(d, k, *grid, cells)
            i, j = divmod(int((gain - loss).argmax()), points)
            x, y = x + x_reach * steps[i], y + y_reach * steps[j]
            on_the_border = {i, j} & {0, points - 1}
            if points == 3 or not on_the_border:
                break
    theta, c = rules(x, y)
    short_c = Fraction(f"{c:.3g}")
    return Rule(_short_theta(d, k, float(theta), np.array(float(short_c)), _CELLS), short_c)
