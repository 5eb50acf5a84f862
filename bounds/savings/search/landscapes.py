"""log10 of epsilon over a grid, for figures: a row for each c and a column for each theta.

It is NaN where nothing is saved. Logarithms are used because epsilon is often below 1e-308.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np
from flint import arb

from bounds.formulas.cuts import branching
from bounds.numerics.precision import working
from bounds.quantities import doubles
from bounds.quantities.doubles import Array
from bounds.savings.search.black_box import ROUGH_BITS, Saving
from bounds.savings.search.deep_search import FEW_CELLS, deep_savings
from bounds.savings.search.ridge import Penalty
from bounds.values.rule import Rule

_LEAST_POWER = -250
"""Doubles are used while theta^(L+1) is at least 10 to this power."""


def in_doubles(function: Callable[[Rule], arb], theta: Array, c: Array) -> Array:
    """A function of a rule, at two arrays that broadcast."""

    def one(theta: float, c: float) -> float:
        return float(function(Rule(Fraction(theta), Fraction(c))))

    with working(ROUGH_BITS):
        values: Array = np.vectorize(one, otypes=[float])(theta, c)
    return values


def _log10(values: Array) -> Array:
    return np.log10(np.where(values > 0, values, np.nan))


def continued(saving: Callable[[Array, Array], Array], L: int, thetas: Array, cs: Array) -> Array:
    """log10 of a saving of order theta^(L+1). Where it would underflow, that power continues it."""
    thetas, cs = np.asarray(thetas, dtype=float), np.asarray(cs, dtype=float)
    safe = np.maximum(thetas, 10 ** (_LEAST_POWER / (L + 1)))
    rows = [saving(safe, np.array(c)) for c in cs]
    return _log10(np.array(rows)) + (L + 1) * _log10(thetas / safe)


def of_two_margins(
    d: int, k: int, thetas: Array, cs: Array, allowance: float, penalty: Penalty
) -> Array:
    """For epsilon = min(net, allowance - penalty)."""

    def net(theta: Array, c: Array) -> Array:
        gain, loss = doubles.gains_and_losses(d, k, theta, c)
        return gain - loss

    thetas, cs = np.asarray(thetas, dtype=float), np.asarray(cs, dtype=float)
    margin = allowance - penalty(thetas, cs[:, None])
    values: Array = np.minimum(continued(net, branching(d, k), thetas, cs), _log10(margin))
    return values


def of_the_deep_analysis(d: int, k: int, thetas: Array, cs: Array) -> Array:
    """For the deep epsilon."""
    saving = partial(deep_savings, d, k, cells=FEW_CELLS)
    return continued(saving, branching(d, k), thetas, cs)


def point_by_point(saving: Saving, thetas: Array, cs: Array) -> Array:
    """For any analysis. This is slow, since each point takes an integral in Arb."""

    def logarithm(rule: Rule) -> arb:
        value = saving(rule)
        return value.log_base(10) if value > 0 else arb.nan()

    return in_doubles(logarithm, np.asarray(thetas, float), np.asarray(cs, float)[:, None])
