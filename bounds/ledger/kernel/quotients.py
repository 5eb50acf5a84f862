"""A SymPy expression as one fraction in lowest terms. FLINT multiplies out, which is quick."""

from collections.abc import Iterator
from functools import lru_cache, reduce
from typing import Any, TypeAlias

import sympy
from flint import fmpz_mpoly_ctx

Polynomial: TypeAlias = list[tuple[int, dict[Any, int]]]
"""A polynomial as a list of terms: each a coefficient, and its atoms with their exponents."""


def _atoms(term: Any) -> Iterator[Any]:
    """The atoms of a term: its parts that are no number, sum, product or integer power."""
    if term.is_Add or term.is_Mul or (term.is_Pow and term.exp.is_Integer):
        for part in term.args:
            yield from _atoms(part)
    elif not term.is_Rational:
        yield term


def _lowest(top: Any, bottom: Any) -> tuple[Any, Any]:
    common = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
    return top / common, bottom / common


def _add(x: tuple[Any, Any], y: tuple[Any, Any]) -> tuple[Any, Any]:
    return _lowest(x[0] * y[1] + y[0] * x[1], x[1] * y[1])


def _multiply(x: tuple[Any, Any], y: tuple[Any, Any]) -> tuple[Any, Any]:
    return _lowest(x[0] * y[0], x[1] * y[1])


@lru_cache(maxsize=1 << 12)
def fraction(term: Any) -> tuple[Polynomial, Polynomial]:
    """The term's numerator and denominator, as polynomials in its atoms. 0 is the empty list."""
    atoms = list(dict.fromkeys(_atoms(term)))
    ring = fmpz_mpoly_ctx.get(("x", len(atoms)))
    generators = dict(zip(atoms, ring.gens(), strict=True))

    def value(part: Any) -> tuple[Any, Any]:
        if part in generators:
            return generators[part], ring.constant(1)
        if part.is_Rational:
            return ring.constant(int(part.p)), ring.constant(int(part.q))
        if part.is_Pow:
            top, bottom = (side ** abs(int(part.exp)) for side in value(part.base))
            return (top, bottom) if part.exp > 0 else _lowest(bottom, top)
        return reduce(_add if part.is_Add else _multiply, map(value, part.args))

    def terms(polynomial: Any) -> Polynomial:
        return [
            (int(coefficient), {atom: int(n) for atom, n in zip(atoms, powers, strict=True) if n})
            for powers, coefficient in polynomial.terms()
        ]

    top, bottom = value(term)
    return terms(top), terms(bottom)


def as_expression(polynomial: Polynomial) -> Any:
    return sympy.Add(
        *(
            sympy.Mul(coefficient, *(atom**n for atom, n in powers.items()))
            for coefficient, powers in polynomial
        )
    )
