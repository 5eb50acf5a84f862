"""Guesses for the averaged analysis, in doubles: theta, c, and the size of a certificate."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from math import floor, log10

import numpy as np
from numpy.polynomial import legendre, polynomial
from numpy.typing import ArrayLike

from bounds.formulas import averaged
from bounds.formulas.cuts import branching, critical, p_of_R
from bounds.quantities.doubles import Array, coefficients, root
from bounds.values.rule import Rule

_LAYERS = 60
_CELLS = (60, 125, 250, 500, 1000, 2000, 4000)
_NODES = 48
_SMALL = 1e-7
"""A smaller c or theta^L needs no other certificate, and would drown in rounding errors."""

_DOUBLES = averaged.Functions(np.log, np.maximum, np.minimum, lambda x: np.where(x > 0, x, np.nan))


def _gamma(d: int) -> float:
    return float(averaged.largest_eligibility(coefficients(d)))


def _weight(V: Array, c: Array | float, d: int, k: int) -> Array:
    patient = partial(polynomial.polyval, c=averaged.weight_coefficients(coefficients(d)))
    kappa: Array = averaged.weight(V, c, patient, d, k)
    return kappa


@cache
def _gauss() -> tuple[Array, Array]:
    nodes, weights = legendre.leggauss(_NODES)
    return (nodes + 1) / 2, weights / 2


@np.errstate(all="ignore")
def _net_and_integrals(d: int, k: int, theta: Array, c: Array) -> tuple[Array, averaged.Sums]:
    """net, and the limits of the step sums, by Gauss's rule: each node is a cell of no width."""
    L, (nodes, weights) = branching(d, k), _gauss()
    theta, c = theta[..., None], c[..., None]
    at_theta = root(theta, L)

    def stretch(low: Array | float, high: Array | float, c: Array | float) -> averaged.Cells:
        V = low + (high - low) * nodes
        slope = averaged.place(V + 1e-30j, theta, c, d, k).p.imag / 1e-30  # dp/dV
        mass = _weight(V, c, d, k) * slope * (high - low) * weights
        at = averaged.place(V, theta, c, d, k)
        return averaged.Cells(at, at, mass, mass)

    below, above = stretch(0, at_theta, c), stretch(at_theta, 1, 0)
    p, e, V = below.low
    # By parts, as in the ideal tree: -F'(V) (p_R - p) - c X'(V) (theta - p).
    density = (k - 1) * _weight(V, 0, d, k) / V * (p_of_R(V, L) - p) - L * V ** (L - 1) * e
    net = (density * at_theta) @ weights
    return net, averaged.step_sums(below, above, _LAYERS, d, k, _DOUBLES)


@np.errstate(all="ignore")
def _step_sums(d: int, k: int, theta: float, c: float, cells: int) -> averaged.Sums:
    L = branching(d, k)

    def stretch(low: float, high: float, c: float) -> averaged.Cells:
        V = averaged.cell_ends(low, high, np.linspace(0, 1, cells + 1), L / 2)
        return averaged.cells_between(averaged.place(V, theta, c, d, k), _weight(V, c, d, k))

    at_theta = float(root(np.array(theta), L))
    return averaged.step_sums(
        stretch(0, at_theta, c), stretch(at_theta, 1, 0), _LAYERS, d, k, _DOUBLES
    )


def _slack(sums: averaged.Sums, layers: int = _LAYERS) -> Array:
    least: Array = np.min(averaged.required(sums, layers), axis=0, initial=0)
    return least


def _visible(d: int, k: int, rule: Rule) -> tuple[float, float]:
    """The rule's theta and c, raised to where doubles can work with them."""
    return max(float(rule.theta), _SMALL ** (1 / branching(d, k))), max(rule.rough_c, _SMALL)


def rough_saving(d: int, k: int, thetas: ArrayLike, cs: ArrayLike) -> Array:
    """epsilon with ever finer cells, over two arrays that broadcast. NaN where not covered."""
    theta, c = np.broadcast_arrays(np.asarray(thetas, float), np.asarray(cs, float))
    L = branching(d, k)
    covered = (theta < float(critical(L))) & (c <= _gamma(d) * (1 + 1e-14))
    saving = np.where(covered, 0.0, np.nan)
    impatient = covered & (theta > 0) & (c > 0)
    visible = np.maximum(theta[impatient], _SMALL ** (1 / L))  # below it, epsilon is a power
    net, integrals = _net_and_integrals(d, k, visible, c[impatient])
    saving[impatient] = (net + _slack(integrals)) * (theta[impatient] / visible) ** (L + 1)
    return saving


def layers_and_cells(d: int, k: int, rule: Rule) -> tuple[int, int]:
    """The least T and number of cells with which the slack is nearly as good as with any."""
    theta, c = _visible(d, k, rule)
    net, integrals = _net_and_integrals(d, k, np.array(theta), np.array(c))
    best = _slack(integrals)
    allowance = 5e-4 * abs(net) + 0.1 * max(-float(net + best), 0)  # a loss may be rougher
    for cells in _CELLS:
        sums = _step_sums(d, k, theta, c, cells)
        if _slack(sums) >= best - allowance:
            break
    enough = (T for T in range(5, _LAYERS) if _slack(sums, T) >= _slack(sums) - allowance)
    return next(enough, _LAYERS), cells


def _peak(saving: Callable[[Array], Array], high: float) -> float:
    """Where in (0, high] a saving is largest, by ever finer grids."""
    low = 0.0
    for _ in range(4):
        grid = np.linspace(low, high, 41)
        best = 1 + int(np.argmax(np.nan_to_num(saving(grid[1:]), nan=-np.inf)))
        low, high = grid[best - 1], grid[min(best + 1, 40)]
    return float(grid[best])


def _provable(d: int, k: int, rule: Rule) -> float:
    """The epsilon that the finest cells prove."""
    theta, c = _visible(d, k, rule)
    net, _ = _net_and_integrals(d, k, np.array(theta), np.array(c))
    return float(net + _slack(_step_sums(d, k, theta, c, _CELLS[-1])))


def _backed_off(
    d: int, k: int, rule_at: Callable[[Fraction], Rule], x: float, unit: Fraction
) -> Rule:
    """The rule at the multiple of `unit` below x at which the most can be proved.

    The saving falls steeply beyond its peak, and the error of the step sums moves the peak down.
    """

    @cache
    def provable(multiple: int) -> float:
        return _provable(d, k, rule_at(multiple * unit))

    multiple = floor(x / unit)
    while multiple > 1 and not provable(multiple) >= provable(multiple - 1):
        multiple -= 1
    return rule_at(multiple * unit)


def _last_place(x: float, digits: int) -> Fraction:
    return Fraction(10) ** (floor(log10(x)) + 1 - digits)


def _largest_c(d: int) -> Fraction | None:
    """The paper's c where that is gamma, and elsewhere four digits of gamma."""
    unit = _last_place(_gamma(d), 4)
    return None if d == 3 else floor(_gamma(d) / unit) * unit


def best_theta(d: int, k: int, eligibility: Fraction | None) -> Rule:
    """The best theta found at this c. It is 0 if c is 0 or not covered."""
    L, rule = branching(d, k), Rule(eligibility=eligibility)
    c = _visible(d, k, rule)[1]
    if eligibility == 0 or np.isnan(rough_saving(d, k, 0, c)):
        return rule
    power = _peak(lambda x: rough_saving(d, k, x ** (1 / L), c), float(critical(L)) ** L)
    unit = Fraction(1, 10**4 if L < 20 else 10**5)  # net grows like theta^(L+1)
    return _backed_off(d, k, lambda theta: replace(rule, theta=theta), power ** (1 / L), unit)


def best_rule(d: int, k: int) -> Rule:
    """The best theta found at the largest c, which was the best c wherever it was tried."""
    return best_theta(d, k, _largest_c(d))


def best_c(d: int, k: int, theta: Fraction) -> Rule:
    """The best c found at this theta. It is 0 if no other c saves anything."""
    largest = Rule(theta, _largest_c(d))
    if theta >= critical(branching(d, k)):
        return largest
    visible = _visible(d, k, largest)[0]
    c = _peak(lambda cs: rough_saving(d, k, visible, cs), largest.rough_c)
    if not rough_saving(d, k, visible, c) > 0:
        return Rule(theta, Fraction(0))
    lower = _backed_off(d, k, partial(Rule, theta), c, _last_place(c, 3))
    return max(lower, largest, key=partial(_provable, d, k))
