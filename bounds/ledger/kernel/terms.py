"""The terms in a proof, their normal form, and the signs that can be read off it.

Every term has a real value for all values of its variables, so no rule needs a side condition on
that: a variable is a natural number or a real number >= 0, an exponent is an integer polynomial in
the natural ones, 0^0 is 1, and whatever is divided by is evidently positive.
"""

from collections.abc import Iterator
from functools import lru_cache, reduce
from typing import Any, TypeAlias

import sympy
from flint import fmpz_mpoly_ctx

Term: TypeAlias = Any
"""A SymPy expression, an integer or a fraction."""
Polynomial: TypeAlias = list[tuple[int, dict[Term, int]]]
"""A polynomial as a list of summands: each a coefficient, and its atoms with their exponents."""
_Quotient: TypeAlias = tuple[Any, Any]
"""A numerator and a denominator as polynomials of FLINT, which multiplies out quickly."""


class Rejected(Exception):
    """A term is malformed, or a step does not follow. That refutes nothing."""


def natural(name: str) -> Term:
    return sympy.Symbol(name, integer=True, nonnegative=True)


def real(name: str) -> Term:
    return sympy.Symbol(name, nonnegative=True)


c, log2e = sympy.Dummy("c", positive=True), sympy.Dummy("log2e", positive=True)
"""Two constants: any eligibility with 0 < c <= 2 - log2(3), and log2(e)."""

_BOUND = sympy.Dummy("p", nonnegative=True)

Log2 = sympy.Function("Log2")
Root = sympy.Function("Root")
"""Root(p, L) is R: the least x >= 0 with p + (1-p) x^L <= x, for p in [0, 1]; elsewhere 0."""
Cost = sympy.Function("Cost")
"""Cost(q, n, j) is E log2(j + Bin(n, 1-q)), defined by recursion on n."""
Geometric = sympy.Function("Geometric")
"""Geometric(x, n, r) is the r-th derivative of 1 + x + ... + x^(n-1), by recursion on n."""
_Area = sympy.Function("Area")
_Power = sympy.Function("Power")
_ARITIES = {Log2: 1, Root: 2, Cost: 3, Geometric: 3, _Area: 2, sympy.Pow: 2}
"""Declaring these to SymPy would slow down its sorting of every sum."""


def area(integrand: Term, variable: Term, top: Term) -> Term:
    """The integral over 0 <= variable <= top."""
    if variable not in variables(variable) or variable.is_integer:
        raise Rejected(f"cannot integrate over {variable}")
    if well_formed(integrand).has(
        _Area
    ):  # all integrals bind one symbol, so the inner would capture it
        raise Rejected("an integral stands inside another")
    return _Area(well_formed(integrand).xreplace({variable: _BOUND}), top)


def variables(term: Term) -> set[Term]:
    """The free variables of a term."""
    return set(sympy.S(term).free_symbols) - {c, log2e, _BOUND}


@lru_cache(maxsize=1 << 14)
def _escapes(term: Term) -> bool:
    """Whether the variable of integration occurs outside an integrand."""
    return term == _BOUND or any(map(_escapes, term.args[1:] if term.func == _Area else term.args))


def well_formed(term: Term) -> Term:
    """The term as a SymPy expression. Raises Rejected unless it is well formed."""
    term = sympy.sympify(term, strict=True)
    if _escapes(term):
        raise Rejected("the variable of an integral stands outside it")
    _unfold(term)
    return term


@lru_cache(maxsize=1 << 12)
def _monomials(term: Term) -> dict[Term, Term] | None:
    """The coefficients of an integer polynomial in the natural variables. None for other terms."""
    found: dict[Term, Term] = sympy.expand(term).as_coefficients_dict()
    for monomial, coefficient in found.items():
        powers = {} if monomial == 1 else monomial.as_powers_dict()
        if not coefficient.is_Integer or not all(
            x.is_Symbol and x == natural(x.name) and sympy.S(n).is_Integer and n > 0
            for x, n in powers.items()
        ):
            return None
    return found


def is_natural(term: Term) -> bool:
    """Whether the term is a polynomial in the natural variables, with natural coefficients."""
    found = _monomials(term)
    return found is not None and all(coefficient >= 0 for coefficient in found.values())


def _atoms(term: Term) -> Iterator[Term]:
    """The atoms of a term: its parts that are no number, sum, product or integer power."""
    if term.is_Add or term.is_Mul or (term.is_Pow and term.exp.is_Integer):
        for part in term.args:
            yield from _atoms(part)
    elif not term.is_Rational:
        yield term


def _lowest(top: Term, bottom: Term) -> _Quotient:
    common = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
    return top / common, bottom / common


def _add(x: _Quotient, y: _Quotient) -> _Quotient:
    return _lowest(x[0] * y[1] + y[0] * x[1], x[1] * y[1])


def _multiply(x: _Quotient, y: _Quotient) -> _Quotient:
    return _lowest(x[0] * y[0], x[1] * y[1])


@lru_cache(maxsize=1 << 12)
def fraction(term: Term) -> tuple[Polynomial, Polynomial]:
    """The term's numerator and denominator, as polynomials in its atoms. 0 is the empty list."""
    atoms = list(dict.fromkeys(_atoms(term)))
    ring = fmpz_mpoly_ctx.get(("x", len(atoms)))
    generators = dict(zip(atoms, ring.gens(), strict=True))

    def value(part: Term) -> _Quotient:
        if part in generators:
            return generators[part], ring.constant(1)
        if part.is_Rational:
            return ring.constant(int(part.p)), ring.constant(int(part.q))
        if part.is_Pow:
            top, bottom = (side ** abs(int(part.exp)) for side in value(part.base))
            return (top, bottom) if part.exp > 0 else _lowest(bottom, top)
        return reduce(_add if part.is_Add else _multiply, map(value, part.args))

    def terms(polynomial: Term) -> Polynomial:
        return [
            (int(coefficient), {atom: int(n) for atom, n in zip(atoms, powers, strict=True) if n})
            for powers, coefficient in polynomial.terms()
        ]

    top, bottom = value(term)
    return terms(top), terms(bottom)


def as_expression(polynomial: Polynomial) -> Term:
    return sympy.Add(
        *(
            sympy.Mul(coefficient, *(atom**n for atom, n in powers.items()))
            for coefficient, powers in polynomial
        )
    )


def _need(true: bool, term: Term) -> None:
    if not true:
        raise Rejected(f"{term} is not a term of the language")


def _power(base: Term, monomial: Term) -> Term:
    """base^monomial in normal form, by (xy)^n = x^n y^n and (x^m)^n = x^(mn)."""
    if monomial == 1 or base == 1:
        return base
    if base.is_Rational and base.q != 1:
        return _power(sympy.S(base.p), monomial) / _power(sympy.S(base.q), monomial)
    if base.is_Mul:
        return sympy.Mul(*(_power(factor, monomial) for factor in base.args))
    if base.is_Pow:
        return _power(base.base, monomial) ** base.exp
    if base.func == _Power:
        return _Power(base.args[0], base.args[1] * monomial)
    return _Power(_expanded(base), monomial)


def _geometric(x: Term, n: Term, order: Term) -> Term:
    """Unfolds Geometric by G_0 = 0 and G_(n+1) = 1 + x G_n, with Leibniz's rule."""
    if n == 0:
        return sympy.S.Zero
    if not is_natural(n - 1):
        return Geometric(x, n, order)
    first = order * _geometric(x, n - 1, order - 1) if order else 1
    return first + x * _geometric(x, n - 1, order)


def _cost(q: Term, n: Term, j: Term) -> Term:
    """Unfolds Cost by whether the first colour is ruled out, but only if q is a plain variable."""
    if n == 0:
        return _unfold(Log2(j))
    if not (is_natural(n - 1) and q.is_Symbol):
        return Cost(q, n, j)
    return q * _cost(q, n - 1, j) + (1 - q) * _cost(q, n - 1, j + 1)


def _integral(integrand: Term, top: Term) -> Term:
    """Splits an integral into its terms, and evaluates those that are powers of the variable."""
    numerator, denominator = fraction(integrand)
    _need(not as_expression(denominator).has(_BOUND), integrand)
    parts = []
    for coefficient, powers in numerator:
        moving = {atom: n for atom, n in powers.items() if atom.has(_BOUND)}
        fixed = {atom: n for atom, n in powers.items() if atom not in moving}
        if all(x == _BOUND or (x.func == _Power and x.args[0] == _BOUND) for x in moving):
            order = sum(
                (n if x == _BOUND else n * x.args[1] for x, n in moving.items()), sympy.S.One
            )
            value = _raise(top, order) / order
        else:
            value = _Area(as_expression([(1, moving)]), _expanded(top))
        parts.append(as_expression([(coefficient, fixed)]) * value)
    return sympy.Add(*parts) / as_expression(denominator)


def _raise(base: Term, exponent: Term) -> Term:
    """base^exponent in normal form, by x^(m+n) = x^m x^n. A negative power needs base > 0."""
    parts = _monomials(exponent)
    if parts is None or (min(parts.values()) < 0 and not _signed(base, strict=True)):
        raise Rejected(f"({base})^({exponent}) is not a term of the language")
    return sympy.Mul(*(_power(base, monomial) ** n for monomial, n in parts.items()))


@lru_cache(maxsize=1 << 14)
def _unfold(term: Term) -> Term:
    """An equal rational function of atoms: variables, constants, and functions that stay."""
    if term.is_Rational or term in (c, log2e, _BOUND):
        return term
    if term.is_Symbol:
        _need(term in (natural(term.name), real(term.name)), term)
        return term
    _need(term.is_Add or term.is_Mul or len(term.args) == _ARITIES.get(term.func), term)
    parts = [_unfold(part) for part in term.args]
    if term.is_Add or term.is_Mul:
        return term if tuple(parts) == term.args else term.func(*parts)
    if term.is_Pow:
        return _raise(*parts)
    if term.func == _Area:
        _need(not any(part.has(_Area) for part in term.args), term)
        _need(_signed(parts[1], strict=False), term)
        return sympy.S.Zero if parts[1] == 0 else _integral(*parts)
    x, *counts = map(_expanded, parts)
    _need(all(map(is_natural, counts)), term)
    if term.func == Log2:
        _need(_signed(x, strict=True), term)
        return x - 1 if x in (1, 2) else Log2(x)
    if term.func == Cost:
        _need(is_natural(counts[1] - 1), term)
        return _cost(x, *counts)
    if term.func == Geometric:
        _need(counts[1].is_Integer, term)
        return _geometric(x, *counts)
    return Root(x, *counts)


def _expanded(unfolded: Term) -> Term:
    numerator, denominator = map(as_expression, fraction(unfolded))
    return numerator / denominator


def _atom_signed(atom: Term, *, strict: bool) -> bool:
    """Whether an atom is known to be >= 0, or if strict, > 0."""
    if atom.func == _Power:
        return _signed(atom.args[0], strict=strict)
    if strict:
        return atom in (c, log2e)
    if atom.func == Geometric:
        return _signed(atom.args[0], strict=False)
    return bool(atom.is_Symbol or atom.func == Root)


def _polynomial_signed(polynomial: Polynomial, *, strict: bool) -> bool:
    """Each term is a positive number times atoms >= 0. If strict, one has positive atoms only."""
    used = [powers for _, powers in polynomial]
    return (
        all(coefficient > 0 for coefficient, _ in polynomial)
        and all(_atom_signed(atom, strict=False) for atom in set().union(*used))
        and (not strict or any(all(_atom_signed(a, strict=True) for a in one) for one in used))
    )


def _signed(unfolded: Term, *, strict: bool) -> bool:
    top, bottom = fraction(unfolded)
    return _polynomial_signed(top, strict=strict) and _polynomial_signed(bottom, strict=True)


def evidently(term: Term, relation: str) -> bool:
    """Whether the normal form shows that the term is = 0, >= 0 or > 0. False means nothing."""
    unfolded = _unfold(term)
    if relation == "=":
        return not fraction(unfolded)[0]
    return _signed(unfolded, strict=relation == ">")


def derivative(term: Term, x: Term) -> Term:
    """The derivative by x of a rational function of x and of sums Geometric(x, n, r)."""
    if not term.has(x) or term == x:
        return sympy.S(int(term == x))
    if term.is_Add:
        return sympy.Add(*(derivative(part, x) for part in term.args))
    if term.is_Mul:
        left, right = term.as_two_terms()
        return derivative(left, x) * right + left * derivative(right, x)
    if term.is_Pow and term.exp.is_Integer:
        return term.exp * term.base ** (term.exp - 1) * derivative(term.base, x)
    if term.func == Geometric and term.args[0] == x:
        return Geometric(x, term.args[1], term.args[2] + 1)
    raise Rejected(f"cannot differentiate {term}")
