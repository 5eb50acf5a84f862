"""An `OwnAnalysis` over NumPy arrays, for searches and curves. Nothing here is certified."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from flint import arb

from bounds.formulas import Real
from bounds.formulas.cost import f
from bounds.formulas.impatient import lift
from bounds.language.own_analysis import OwnAnalysis, OwnPiece
from bounds.language.own_integrals import place_of, program_of
from bounds.language.program import Evaluator
from bounds.language.quadrature import BallSymbols
from bounds.language.syntax.parser import errors_in
from bounds.language.syntax.tree import NAMES_WITH_P, Node
from bounds.language.vocabulary import Vocabulary
from bounds.numerics.precision import working
from bounds.quantities.ppsz import coefficients
from bounds.values.rule import Rule

_BITS = 256
"""The precision at which constants are worked out, before they are rounded."""


def _rounded(x: arb, kind: np.dtype[Any]) -> Real:
    """The middle of a ball as a float of this kind. It may be 0 or infinite if none is near."""
    if not x.is_finite():
        return kind.type("nan")
    mantissa, exponent = map(int, x.mid().man_exp())
    exponent = min(max(exponent + _BITS, -(2**20)), 2**20)
    return np.ldexp(np.longdouble(mantissa) / 2**_BITS, exponent).astype(kind)


@lru_cache(maxsize=32)
def _rounded_coefficients(d: int, kind: np.dtype[Any]) -> list[Real]:
    with working(_BITS):
        return [_rounded(a, kind) for a in coefficients(d)]


class ArraySymbols(Vocabulary):
    """The symbols that vary, as arrays that broadcast. Constants are of the type `floats`."""

    def __init__(self, d: int, k: int, arrays: Mapping[str, Real], floats: np.dtype[Any]) -> None:
        self.d, self.k, self.R = d, k, arrays.get("R")
        self._arrays, self._floats = arrays, floats

    def named(self, name: str) -> Real:
        if name == "W":
            p, theta, c = (self._arrays[x] for x in ("p", "theta", "c"))
            return self.R + lift(p, self.R, theta, c, self.d, self.k)
        return self.Q if name == "Q" else self._arrays[name]

    def f(self, q: Real, d: int) -> Real:
        return f(q, _rounded_coefficients(d, self._floats))


class _Formulas:
    """Some formulas of one piece. Their constants are worked out in balls, so none overflows."""

    def __init__(
        self, own: OwnAnalysis, piece: OwnPiece, trees: dict[str, Node], d: int, k: int
    ) -> None:
        program, self._places = program_of(piece, trees, d, k)
        varying = {*NAMES_WITH_P, "theta", "c", *own.parameters}
        self._evaluator = Evaluator(program, list(self._places.values()), varying)
        self._d, self._k = d, k
        with working(_BITS):
            balls = self._evaluator.constants(BallSymbols(d, k, Rule(Fraction(0)), {}))
        with np.errstate(all="ignore"):
            self._constants = {
                floats: {place: _rounded(x.real, floats) for place, x in balls.items()}
                for floats in map(np.dtype, (np.float32, np.float64, np.longdouble))
            }

    def at(self, given: Mapping[str, Real]) -> dict[str, Real]:
        kind = np.result_type(*given.values(), 1.0)
        floats = np.finfo(kind).dtype
        arrays = {name: np.asarray(x, np.result_type(x, floats)) for name, x in given.items()}
        shape = np.broadcast_shapes(*(x.shape for x in arrays.values()))
        symbols = ArraySymbols(self._d, self._k, arrays, floats)
        with np.errstate(all="ignore"):
            results = self._evaluator.results(symbols, self._constants[floats])
        whole = (np.broadcast_to(np.asarray(x, kind), shape) for x in results)
        return dict(zip(self._places, whole, strict=True))


class OwnInDoubles:
    """The formulas of an analysis at one d and k.

    All arguments broadcast, and `parameters` has an array for each free parameter. Each result is
    read-only, and has their common shape and dtype. It is NaN or infinite at a pole.
    """

    def __init__(self, own: OwnAnalysis, d: int, k: int) -> None:
        self._ends, self._densities = [], []
        for index, piece in enumerate(own.parsed):
            with errors_in(place_of(own, index)):
                self._ends.append(_Formulas(own, piece, {"up_to": piece.up_to}, d, k))
                self._densities.append(_Formulas(own, piece, piece.integrands, d, k))

    def ends(self, theta: Real, c: Real, parameters: Mapping[str, Real]) -> list[Real]:
        """Where each piece ends."""
        return [end.at({"theta": theta, "c": c, **parameters})["up_to"] for end in self._ends]

    def densities(
        self,
        piece_index: int,
        p: Real,
        R: Real,
        theta: Real,
        c: Real,
        parameters: Mapping[str, Real],
    ) -> dict[str, Real]:
        """The integrands of one piece, by their keys, for p <= theta and R = R(p)."""
        return self._densities[piece_index].at(
            {"p": p, "R": R, "theta": theta, "c": c, **parameters}
        )


@lru_cache(maxsize=64)
def in_doubles(own: OwnAnalysis, d: int, k: int) -> OwnInDoubles:
    """The analysis over arrays. A power that is no integer at this d and k raises InputError."""
    return OwnInDoubles(own, d, k)
