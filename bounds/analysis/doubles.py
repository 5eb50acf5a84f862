"""The quantities in doubles, over NumPy arrays. For curves and first guesses: no guarantee."""

from collections.abc import Callable
from math import log2
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize.elementwise import find_root
from scipy.special import digamma, roots_sh_legendre

from bounds.analysis import parameters, ppsz
from bounds.formulas import cuts, impatient
from bounds.formulas.cost import from_moments, moment_of_R
from bounds.numerics.exact import Number, unit
from bounds.numerics.precision import working

Array: TypeAlias = NDArray[np.float64]

_C = impatient.paper_eligibility(log2)
_NODES = 120
"""Gauss-Legendre nodes. The poles of p(R) come within 2 pi / L of the path; this serves L = 200."""


def _unit(values: ArrayLike, name: str) -> Array:
    array = np.asarray(values)
    if array.dtype.kind not in "fiu":
        exact = [float(unit(value, name)) for value in array.astype(object).flat]
        array = np.reshape(exact, array.shape)
    outside = array[~((array >= 0) & (array <= 1))]
    if outside.size:
        unit(outside.flat[0], name)  # raises the usual message
    return array.astype(np.float64)


def _coefficients(d: int) -> list[float]:
    with working(64):
        return [float(a) for a in ppsz.coefficients(d)]


def _root(p: Array, L: int) -> Array:
    root = np.ones_like(p)
    below = p < float(cuts.critical(L))
    if below.any():
        # p <= R <= 2p. The bracket is a little wider, so that rounding cannot hide the root.
        low = p[below] * (1 - 1e-9)
        high = np.minimum(2.001 * p[below], 1 + 1e-9)
        exact = {"xatol": 0.0, "fatol": 0.0}
        found = find_root(
            lambda R, p: cuts.p_of_R(R, L) - p, (low, high), args=(p[below],), tolerances=exact
        )
        root[below] = np.minimum(found.x, 1)
    return root


def R(d: Number, k: Number, p: ArrayLike) -> Array:
    """R(p), in the shape of p."""
    return _root(_unit(p, "p"), cuts.branching(*parameters.pair(d, k)))[()]


def Q(d: Number, k: Number, p: ArrayLike) -> Array:
    """Q(p), in the shape of p."""
    d, k = parameters.pair(d, k)
    values: Array = cuts.Q_of_R(R(d, k, p), k)
    return values


def W(d: Number, k: Number, p: ArrayLike, theta: ArrayLike) -> Array:
    """W(p) at theta. The two broadcast against each other."""
    d, k = parameters.pair(d, k)
    parameters.need_three_colours(d)
    p, theta = _unit(p, "p"), _unit(theta, "theta")
    root = R(d, k, p)
    early = impatient.W_below_theta(p, cuts.Q_of_R(root, k), theta, _C, d, k)
    return np.where(p < theta, early, root)[()]


def S(d: ArrayLike, k: ArrayLike) -> Array:
    """S(d,k) by the closed form. d and k broadcast against each other."""

    def one(d: int, k: int) -> float:
        d, k = parameters.pair(d, k)
        L = cuts.branching(d, k)
        return float(from_moments(_coefficients(d), k, lambda m: moment_of_R(m, L, psi)))

    def psi(top: int, bottom: int) -> float:
        return float(digamma(top / bottom))

    values: Array = np.vectorize(one, otypes=[float])(d, k)[()]
    return values


def _integrate(density: Callable[[Array], Array], low: float, high: Array) -> Array:
    """One integral for each upper limit in the column `high`."""
    nodes, weights = roots_sh_legendre(_NODES)
    values: Array = ((high - low) * density(low + (high - low) * nodes)) @ weights
    return values


def gain_and_loss(d: int, k: int, theta: Array) -> tuple[Array, Array]:
    """Each is integrated without cancellation. They underflow to 0 below about 1e-308."""
    L, a, limit = cuts.branching(d, k), _coefficients(d), theta.reshape(-1, 1)

    def densities(p: Array, R: Array) -> Array:
        excess = impatient.lift(p, R, limit, _C, d, k)
        gain = impatient.gain_density(R, excess, a, k)
        return np.stack([gain, impatient.loss_density(R + excess, _C, L)])

    def along_R(R: Array) -> Array:
        p, slope = cuts.p_and_slope(R, L)
        values: Array = densities(p, R) * slope
        return values

    edge = float(cuts.critical(L))
    total = _integrate(along_R, 0, _root(limit, L))
    total += _integrate(lambda p: densities(p, np.ones_like(p)), edge, np.maximum(limit, edge))
    return total[0].reshape(theta.shape), total[1].reshape(theta.shape)


def net(d: Number, k: Number, theta: ArrayLike) -> Array:
    """gain - loss, in the shape of theta. It is never recovered from two exponents."""
    gain, loss = gain_and_loss(*parameters.impatient_pair(d, k), _unit(theta, "theta"))
    return gain - loss
