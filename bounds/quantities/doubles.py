"""The quantities in doubles, over NumPy arrays. For curves and first guesses: no guarantee."""

from collections.abc import Callable
from functools import cache, lru_cache
from math import log2
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import digamma, roots_sh_legendre

from bounds.formulas import cuts, ideal, impatient
from bounds.formulas.cost import cost_coefficients, f, from_moments, moment_of_R
from bounds.numerics import precision
from bounds.values import parameters
from bounds.values.exact import Number, unit
from bounds.values.rule import Rule, eligibility_of

Array: TypeAlias = NDArray[np.float64]

_NODES = 120
"""Gauss-Legendre nodes. The poles of p(R) come within 2 pi / L of the path; this serves L = 200."""
_NEWTON_STEPS = 20
_IDEAL_CELLS = 2000


def _unit(values: ArrayLike, name: str) -> Array:
    array = np.asarray(values)
    if array.dtype.kind not in "fiu":
        exact = [float(unit(value, name)) for value in array.astype(object).flat]
        array = np.reshape(exact, array.shape)
    outside = array[~((array >= 0) & (array <= 1))]
    if outside.size:
        unit(outside.flat[0], name)  # raises the usual message
    return array.astype(np.float64)


@lru_cache(maxsize=32)
def coefficients(d: int) -> list[float]:
    """The coefficients a_j of the polynomial f."""
    with precision.working(64 + 2 * d):  # the terms of each a_j cancel
        return [float(a) for a in cost_coefficients(d, precision.log2)]


def root(p: Array, L: int) -> Array:
    """R(p), by Newton's method from R = p. Since p(R) is concave, the steps rise to the root."""
    edge = float(cuts.critical(L))
    target = np.minimum(p, edge)
    R = target
    for _ in range(_NEWTON_STEPS if L > 1 else 0):
        reached, slope = cuts.p_and_slope(R, L)
        step = (target - reached) / slope
        R = R + step
        if (step <= 1e-9 * R).all():  # the next step would be about its square
            break
    return np.where(p < edge, np.minimum(R, 1), 1.0)


def R(d: Number, k: Number, p: ArrayLike) -> Array:
    """R(p) in doubles, for d colours and clause width k, in the shape of p.

    >>> bounds.fast.R(3, 2, [0, 0.2, 0.9]).round(6).tolist()
    [0.0, 0.25, 1.0]
    """
    return root(_unit(p, "p"), cuts.branching(*parameters.pair(d, k)))[()]


def Q(d: Number, k: Number, p: ArrayLike) -> Array:
    """Q(p) in doubles, for d colours and clause width k, in the shape of p.

    >>> bounds.fast.Q(3, 3, [0.25, 0.5]).round(4).tolist()
    [0.064, 0.2956]
    """
    d, k = parameters.pair(d, k)
    values: Array = cuts.Q_of_R(R(d, k, p), k)
    return values


def _c(eligibility: Number | None) -> float:
    return Rule(eligibility=eligibility_of(eligibility)).rough_c


def W(
    d: Number, k: Number, p: ArrayLike, theta: ArrayLike, *, eligibility: Number | None = None
) -> Array:
    """W(p) in doubles, for d colours and clause width k. p and theta broadcast.

    eligibility: c; by default the paper's.

    >>> bounds.fast.W(3, 3, 0.2, [0, 0.3]).round(4).tolist()
    [0.2013, 0.2045]
    """
    d, k = parameters.pair(d, k)
    parameters.need_three_colours(d)
    p, theta = _unit(p, "p"), _unit(theta, "theta")
    patient = R(d, k, p)
    early = impatient.W_below_theta(p, cuts.Q_of_R(patient, k), theta, _c(eligibility), d, k)
    return np.where(p < theta, early, patient)[()]


def S(d: ArrayLike, k: ArrayLike) -> Array:
    """S in doubles, for d colours and clause width k, which broadcast against each other.

    >>> bounds.fast.S(3, [2, 3]).round(4).tolist()
    [0.5193, 0.9264]
    """

    def one(d: int, k: int) -> float:
        d, k = parameters.pair(d, k)
        L = cuts.branching(d, k)
        return float(from_moments(coefficients(d), k, lambda m: moment_of_R(m, L, psi)))

    def psi(top: int, bottom: int) -> float:
        return float(digamma(top / bottom))

    values: Array = np.vectorize(one, otypes=[float])(d, k)[()]
    return values


@cache
def _gauss(count: int) -> tuple[Array, Array]:
    nodes, weights = roots_sh_legendre(count)
    return nodes, weights


def _integrate(
    density: Callable[[Array], Array], low: Array | float, high: Array, count: int = _NODES
) -> Array:
    """One integral for each upper limit in the column `high`."""
    nodes, weights = _gauss(count)
    terms = (high - low) * density(low + (high - low) * nodes)
    values: Array = np.where(high > low, terms, 0) @ weights
    return values


def integrate_over_p(
    density: Callable[[Array, Array], Array],
    L: int,
    high: Array,
    low: Array | float = 0.0,
    nodes: int = _NODES,
) -> Array:
    """The integral of density(p, R(p)) from `low` to each upper limit in the column `high`."""

    def along_R(R: Array) -> Array:
        p, slope = cuts.p_and_slope(R, L)
        values: Array = density(p, R) * slope
        return values

    total = _integrate(along_R, root(np.asarray(low), L), root(high, L), nodes)
    if (high > (edge := float(cuts.critical(L)))).any():
        start = np.maximum(low, edge)
        total = total + _integrate(lambda p: density(p, np.ones_like(p)), start, high, nodes)
    return total


def gains_and_losses(d: int, k: int, theta: Array, c: Array) -> tuple[Array, Array]:
    """Gain and loss at each theta, which broadcasts against c. Below about 1e-308 they are 0."""
    L, a = cuts.branching(d, k), coefficients(d)
    limit, share = theta[..., None], c[..., None]

    def densities(p: Array, R: Array) -> Array:
        excess = impatient.lift(p, R, limit, share, d, k)
        gain = impatient.gain_density(R, excess, a, k)
        return np.stack([gain, impatient.loss_density(R + excess, share, L)])

    gain, loss = integrate_over_p(densities, L, limit)
    return gain, loss


def rough_gain_and_loss(
    d: int, k: int, theta: Array, *, eligibility: Number | None = None
) -> tuple[Array, Array]:
    """Gain and loss at each theta, for one eligibility; by default the paper's."""
    return gains_and_losses(d, k, theta, np.array(_c(eligibility)))


def net(d: Number, k: Number, theta: ArrayLike, *, eligibility: Number | None = None) -> Array:
    """gain - loss in doubles, for d colours and clause width k, in the shape of theta.

    eligibility: c; by default the paper's.

    >>> (bounds.fast.net(3, 2, [0.07, 0.08]) > 0).tolist()
    [True, False]
    """
    gain, loss = rough_gain_and_loss(
        *parameters.impatient_pair(d, k), _unit(theta, "theta"), eligibility=eligibility
    )
    return gain - loss


def _ideal_net_at_depth(d: int, k: int, rule: Rule, depth: int) -> float:
    L, theta, c = cuts.branching(d, k), float(rule.theta), rule.rough_c
    extras = ideal.surcharges(rule.cutoff, log2)

    def density(p: Array, R: Array) -> Array:
        e, excess = impatient.late_and_eligible(p, theta, c), 0
        for _ in range(depth):
            excess = ideal.next_excess(p, R, excess, e, d=d, k=k, cutoff=rule.cutoff)
        loss = c * ideal.mean_surcharge(R + excess, extras, d, k)
        values: Array = impatient.gain_density(R, excess, coefficients(d), k) - loss
        return values

    return float(integrate_over_p(density, L, np.array([theta])))


def full_depth_net(d: int, k: int, cutoff: int, most: float) -> Callable[[float, float], float]:
    """net on the ideal tree as a function of theta <= `most` and c: the integral of
    `savings.avalanche` by the midpoint rule. What depends on neither is computed once."""
    L = cuts.branching(d, k)
    edges = root(np.array(most), L) * np.linspace(0, 1, _IDEAL_CELLS + 1)
    w = (edges[1:] + edges[:-1]) / 2
    p_R, Delta, uncut = cuts.p_of_R(w, L), ideal.Delta(w, d, k, cutoff), 1 - w**L
    falls = -np.diff(f(cuts.Q_of_R(edges, k), [0, *coefficients(d)[1:]]))
    rises = np.diff(ideal.mean_surcharge(edges, ideal.surcharges(cutoff, log2), d, k))

    def net(theta: float, c: float) -> float:
        used = slice(int(p_R.searchsorted(theta)))
        before, marked = p_R[used], c * Delta[used]
        # p_R - p(w), which the subtraction would lose. Near w = 1, rounding can leave 0 below.
        lag = marked * (theta - before) / np.maximum(uncut[used] - marked, 1e-15)
        p = before - lag
        record = np.maximum.accumulate(np.maximum(p, 0))
        lag = np.where(p < record, before - record, lag)
        return float(falls[used] @ lag - c * rises[used] @ (theta - before + lag))

    return net


def ideal_net(d: int, k: int, rule: Rule, depth: int | None = None) -> float:
    """net on the ideal tree, with impatience on the top `depth` levels; by default on all."""
    if rule.patient or rule.cutoff == 1:
        return 0.0
    if depth is not None:
        return _ideal_net_at_depth(d, k, rule, depth)
    return full_depth_net(d, k, rule.cutoff, float(rule.theta))(float(rule.theta), rule.rough_c)
