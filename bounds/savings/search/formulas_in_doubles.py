"""The integrals of a user's formulas in doubles, over arrays of theta, c and the parameters.

A gain such as f(Q) - f(V^(k-1)) is a tiny difference of large terms, which plain doubles would
lose. But it vanishes at c = 0. So each number is carried as its value at c = 0 and its change since
then, and the changes are computed without subtracting.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any
from warnings import catch_warnings

import numpy as np
from flint import arb
from numpy.typing import NDArray

from bounds.formulas import Real
from bounds.formulas.cost import f
from bounds.formulas.cuts import branching
from bounds.formulas.impatient import lift
from bounds.language.own_analysis import INTEGRANDS, OwnAnalysis
from bounds.language.own_integrals import place_of, program_of
from bounds.language.program import Evaluator
from bounds.language.quadrature import BallSymbols
from bounds.language.syntax.parser import errors_in
from bounds.language.syntax.tree import NAMES_WITH_P
from bounds.language.vocabulary import Vocabulary
from bounds.numerics.precision import working
from bounds.quantities import doubles
from bounds.quantities.doubles import Array
from bounds.savings.analysis_record import Points
from bounds.values.rule import Rule

_ROUNDING = 1e-12
"""A gain at c = 0 that is smaller than this is taken for a rounding error."""
_FINER_RULES = ((15, 1e-6), (96, 1e-6), (321, 1e-5), (900, 1e-3))
"""How many nodes are added, and how far the result may then move. A search finds the points where
two coarse rules agree by chance. Two even rules would also agree on a pole in the middle."""


@dataclass(slots=True)
class Shifted:
    """The number start + change, where `start` is its value at c = 0."""

    start: Real
    change: Real

    __array_ufunc__ = None  # NumPy leaves its operators to this class

    def __add__(self, other: Real) -> "Shifted":
        if isinstance(other, Shifted):
            return Shifted(self.start + other.start, self.change + other.change)
        return Shifted(self.start + other, self.change)

    def __mul__(self, other: Real) -> "Shifted":
        if isinstance(other, Shifted):
            change = self.start * other.change + self.change * (other.start + other.change)
            return Shifted(self.start * other.start, change)
        return Shifted(self.start * other, self.change * other)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Shifted":
        return Shifted(-self.start, -self.change)

    def __sub__(self, other: Real) -> Real:
        return self + -other

    def __rsub__(self, other: Real) -> "Shifted":
        return Shifted(other - self.start, -self.change)

    def __rtruediv__(self, other: Real) -> Real:
        inverse = Shifted(1 / self.start, -self.change / (self.start + self.change) / self.start)
        return inverse * other

    def __truediv__(self, other: Real) -> Real:
        return self * (1 / other)

    def __pow__(self, n: int) -> Real:
        if n < 2:
            return self if n else 1
        square = self * self
        return square ** (n // 2) * self if n % 2 else square ** (n // 2)


class _Symbols(Vocabulary):
    """The symbols that vary, as arrays that broadcast."""

    def __init__(self, d: int, k: int, arrays: Mapping[str, Real]) -> None:
        self.d, self.k, self.R, self._arrays = d, k, arrays.get("R"), arrays

    def named(self, name: str) -> Real:
        if name == "W":
            p, theta, c = (self._arrays[x] for x in ("p", "theta", "c"))
            return self.R + lift(p, self.R, theta, c, self.d, self.k)
        return self.Q if name == "Q" else self._arrays[name]

    def f(self, q: Real, d: int) -> Real:
        return f(q, doubles.coefficients(d))


def _rounded(x: arb) -> Real:
    with catch_warnings(action="ignore"):  # about an overflow, after which balls take over
        return np.longdouble(x.mid().str(20, radius=False) if x.is_finite() else "nan")


class _Formulas:
    """Some formulas of one piece. Their constants are worked out in balls, so none overflows."""

    def __init__(self, own: OwnAnalysis, index: int, trees: dict[str, Any], d: int, k: int) -> None:
        with errors_in(place_of(own, index)):
            program, places = program_of(own.parsed[index], trees, d, k)
        varying = {*NAMES_WITH_P, "theta", "c", *own.parameters}
        self._evaluator = Evaluator(program, list(places.values()), varying)
        self._d, self._k = d, k
        with working(256):
            balls = self._evaluator.constants(BallSymbols(d, k, Rule(Fraction(0)), {}))
        self._constants = {
            kind: {place: kind(_rounded(x.real)) for place, x in balls.items()}
            for kind in (np.float64, np.longdouble)
        }

    def at(self, arrays: Mapping[str, Real]) -> list[Real]:
        constants = self._constants[arrays["theta"].dtype.type]
        return self._evaluator.results(_Symbols(self._d, self._k, arrays), constants)


@lru_cache(maxsize=64)
def _pieces(own: OwnAnalysis, d: int, k: int) -> list[tuple[_Formulas, _Formulas]]:
    """The end and the integrands of each piece."""
    return [
        (_Formulas(own, i, {"up_to": x.up_to}, d, k), _Formulas(own, i, x.integrands, d, k))
        for i, x in enumerate(own.parsed)
    ]


def _densities(integrands: _Formulas, columns: dict[str, Real], p: Array, R: Array) -> Array:
    """gain, loss and penalty along the first axis."""
    arrays, values = columns | {"p": p, "R": R}, np.zeros((len(INTEGRANDS), *p.shape), p.dtype)
    for i, x in enumerate(integrands.at(arrays | {"c": Shifted(np.float64(0), arrays["c"])})):
        if isinstance(x, Shifted):
            x = x.change + (x.start if i else np.where(abs(x.start) < _ROUNDING, 0, x.start))
        values[i] = x
    if not np.isfinite(values).all():  # perhaps a formula divides by c
        for i, x in enumerate(integrands.at(arrays)):
            values[i] = np.where(np.isfinite(values[i]), values[i], x)
    return values


def _by_one_rule(own: OwnAnalysis, d: int, k: int, columns: dict[str, Array], nodes: int) -> Array:
    """The three integrals at each point, and the overlap of the pieces."""
    low = np.zeros_like(theta := columns["theta"])
    total, overlap = np.zeros(1), -np.ones_like(theta)
    for end, integrands in _pieces(own, d, k):
        high = end.at(columns)[0]
        overlap = np.maximum(overlap, (low - high) / theta)
        high, densities = np.clip(high, low, 1), partial(_densities, integrands, columns)
        total = total + doubles.integrate_over_p(densities, branching(d, k), high, low, nodes)
        low = high
    return np.vstack([total, overlap.T])


def rough_integrals(own: OwnAnalysis, d: int, k: int, points: Points) -> Array:
    """gain, loss, penalty and overlap at each point, or NaN if more nodes keep changing them."""
    given = {"theta": points.theta, "c": points.c, **points.parameters}

    def in_blocks(indices: NDArray[np.intp], nodes: int) -> Array:
        """A few points at a time, whose arrays fit into the processor's cache."""
        blocks = np.array_split(indices, 1 + len(indices) * nodes // 8000)
        columns = ({name: x[block, None] for name, x in given.items()} for block in blocks)
        return np.hstack([_by_one_rule(own, d, k, each, nodes) for each in columns])

    nodes, unsettled = 16 + branching(d, k) // 4, np.arange(len(points.theta))
    total, underflow = in_blocks(unsettled, nodes), 1e20 * np.finfo(points.theta.dtype).tiny
    for more, tolerance in _FINER_RULES:
        finer = in_blocks(unsettled, nodes + more)
        settled = np.isclose(finer, total[:, unsettled], tolerance, underflow).all(axis=0)
        total[:, unsettled] = finer
        unsettled = unsettled[~(settled | (finer[3] > 0))]
        if not unsettled.size:
            break
    total[:, unsettled] = np.nan
    return total
