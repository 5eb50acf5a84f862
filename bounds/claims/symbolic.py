"""Identities between rational expressions, as steps of a check. No user's text gets here."""

from collections.abc import Mapping
from fractions import Fraction
from math import prod

import sympy
from flint import arb

from bounds.claims.entries import Finding
from bounds.formulas import Real
from bounds.kernel.quotients import as_expression, fraction
from bounds.numerics import precision
from bounds.results.status import Status

p, q, R, t, c = sympy.symbols("p q R t c")


def log2(n: int) -> Real:
    """log2(n) over one symbol for each odd prime, so that equal sums of logarithms cancel."""
    return sum(
        (power * (1 if prime == 2 else sympy.Symbol(f"log2({prime})")))
        for prime, power in sympy.factorint(n).items()
    )


def to_ball(polynomial: Real, values: Mapping[Real, arb]) -> arb:
    """The value of a polynomial in the given symbols and in those of `log2`."""

    def value(symbol: Real) -> arb:
        return values[symbol] if symbol in values else precision.log2(int(symbol.name[5:-1]))

    symbols = sorted(polynomial.free_symbols, key=str)
    terms = sympy.Poly(polynomial, *symbols).terms() if symbols else [((), polynomial)]
    return arb(
        sum(
            precision.ball(Fraction(int(factor.p), int(factor.q)))
            * prod(value(symbol) ** n for symbol, n in zip(symbols, powers, strict=True))
            for powers, factor in terms
        )
    )


def _is_exact(term: Real) -> bool:
    """Whether the term has no float in it, and no divisor that is identically zero."""
    if term.is_Atom:
        return bool(term.is_Rational or term.is_Symbol)
    if not all(map(_is_exact, term.args)):
        return False
    divides = term.is_Pow and term.exp.is_negative
    return not divides or bool(fraction(term.base)[0])


def identity(label: str, left: Real, right: Real) -> Finding:
    """Proves that two rational expressions are equal, or finds a point where they differ."""
    if not (_is_exact(sympy.S(left)) and _is_exact(sympy.S(right))):
        return Finding(Status.UNDECIDED, f"a side is rounded or divides by zero: {label}")
    top, bottom = map(as_expression, fraction(sympy.S(left - right)))
    if top == 0:
        return Finding(Status.PROVED, label)
    free = sorted((s for s in (top * bottom).free_symbols if "log2" not in s.name), key=str)
    point = {symbol: Fraction(1, i + 3) for i, symbol in enumerate(free)}
    with precision.working(1024):
        values = {symbol: precision.ball(x) for symbol, x in point.items()}
        gap = to_ball(top, values) / to_ball(bottom, values)
        if abs(gap) > 0:
            where = "".join(f", {symbol} = {x}" for symbol, x in point.items())
            return Finding(Status.REFUTED, f"false: {label}{where}")
    return Finding(Status.UNDECIDED, f"cannot tell: {label}")
