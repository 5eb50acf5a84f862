"""Polynomials with rational coefficients, in a variable x and in named real constants.

FLINT combines only polynomials of one ring. Here each has the ring of its own symbols, with x
first, and `united` brings several into one.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import Any, TypeAlias

from flint import arb, arb_poly, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz

from bounds.numerics.precision import sign, to_fmpq, to_fraction

Polynomial: TypeAlias = fmpq_mpoly
Values: TypeAlias = Callable[[str], arb]
"""The ball that a name stands for, at the working precision."""


@lru_cache(maxsize=1024)
def _ring(*names: str) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("x", *sorted({*names} - {"x"})))


@lru_cache(maxsize=1024)
def _common_ring(*rings: fmpq_mpoly_ctx) -> fmpq_mpoly_ctx:
    return _ring(*(name for ring in rings for name in ring.names()))


def number(value: int | Fraction) -> Polynomial:
    return _ring().constant(to_fmpq(value))


def symbol(name: str) -> Polynomial:
    ring = _ring(name)
    return ring.gen(ring.variable_to_index(name))


def united(*polys: Polynomial) -> list[Polynomial]:
    """The same polynomials in one ring, so that they can be combined."""
    ring = _common_ring(*[poly.context() for poly in polys])
    return [poly if poly.context() is ring else poly.project_to_context(ring) for poly in polys]


def quotient(poly: Polynomial, divisor: Polynomial) -> Polynomial | None:
    """poly / divisor, or None if that leaves a remainder."""
    poly, divisor = united(poly, divisor)
    whole, remainder = divmod(poly, divisor)
    return whole if remainder.is_zero() else None


def odd_part(poly: Polynomial) -> Polynomial:
    """The polynomial without its square factors. Where that is not negative, neither is poly."""
    if poly.is_zero():
        return poly
    content, factors = poly.factor_squarefree()
    odd = (factor for factor, power in factors if power % 2)
    return prod(odd, start=poly.context().constant(content))


def degrees(poly: Polynomial) -> dict[str, int]:
    """The degree in each symbol that occurs."""
    pairs = zip(poly.context().names(), poly.degrees(), strict=True)
    return {name: int(degree) for name, degree in pairs if degree > 0}


def substituted(poly: Polynomial, name: str, value: Polynomial) -> Polynomial:
    """The polynomial with `value` in place of one symbol."""
    if name not in degrees(poly):
        return poly
    poly, value = united(poly, value)
    ring = poly.context()
    images = dict(zip(ring.names(), ring.gens(), strict=True)) | {name: value}
    return poly.compose(*images.values())


def collected(poly: Polynomial, name: str) -> dict[int, Polynomial]:
    """For each power of one symbol that occurs, the polynomial that multiplies it."""
    if name not in degrees(poly):
        return {0: poly}
    ring = poly.context()
    place = ring.variable_to_index(name)
    groups: dict[int, dict[Any, Any]] = defaultdict(dict)
    for powers, coefficient in poly.terms():
        groups[int(powers[place])][(*powers[:place], 0, *powers[place + 1 :])] = coefficient
    return {power: ring.from_dict(terms) for power, terms in groups.items()}


def evaluate(
    poly: Polynomial, value: Callable[[str], Any], scalar: Callable[[Fraction], Any]
) -> Any:
    """The polynomial in any arithmetic, by Horner's rule, with x outermost.

    `value` gives each symbol in that arithmetic, and `scalar` each coefficient.
    """
    name = next(iter(degrees(poly)), None)
    if name is None:
        return scalar(Fraction(0) if poly.is_zero() else to_fraction(poly.leading_coefficient()))
    parts, base = collected(poly, name), value(name)
    last, *lower = sorted(parts, reverse=True)
    total = evaluate(parts[last], value, scalar)
    for power in lower:
        total = total * by_squaring(base, last - power) + evaluate(parts[power], value, scalar)
        last = power
    return total * by_squaring(base, last) if last else total


def by_squaring(base: Any, n: int) -> Any:
    """base^n for n >= 1, by products alone. Arb's own power of a ball around 0 is NaN."""
    if n == 1:
        return base
    half = by_squaring(base, n // 2)
    return half * half * base if n % 2 else half * half


def _no_constants(name: str) -> arb:
    raise KeyError(name)


class ParametricPolynomial:
    """The sum of m_i * P_i(x) over `monomials` m_i in the constants and rational `components` P_i.

    Nothing here assumes that the constants are independent. A sum is zero if every component gives
    zero, and has a sign if a ball shows it. Otherwise PrecisionError is raised.
    """

    def __init__(self, poly: Polynomial, values: Values = _no_constants) -> None:
        found: dict[tuple[int, ...], fmpq_poly] = defaultdict(fmpq_poly)
        for (power, *others), coefficient in poly.terms():
            found[tuple(map(int, others))][int(power)] = coefficient
        self._names = poly.context().names()[1:]
        self._powers, self._values = list(found), values
        self.components = list(found.values())
        self.length = max((component.length() for component in self.components), default=0)
        self._rational = not any(map(any, found))
        self._monomials: dict[int, list[arb]] = {}

    def _monomial(self, powers: tuple[int, ...]) -> arb:
        pairs = zip(self._names, powers, strict=True)
        return prod((self._values(name) ** n for name, n in pairs if n), start=arb(1))

    def monomials(self) -> list[arb]:
        """The value of each component's monomial, at the working precision."""
        if ctx.prec not in self._monomials:
            self._monomials[ctx.prec] = [self._monomial(powers) for powers in self._powers]
        return self._monomials[ctx.prec]

    def ball(self) -> arb_poly:
        """The polynomial with its constants as balls."""
        pairs = zip(self.components, self.monomials(), strict=True)
        return sum((arb_poly(component) * monomial for component, monomial in pairs), arb_poly())

    def sign_of(self, parts: Sequence[fmpq | fmpz]) -> int:
        """The sign of the sum of m_i * parts[i]."""
        if not any(parts):
            return 0
        if self._rational:
            return 1 if parts[0] > 0 else -1

        def total() -> arb:
            return sum((m * part for m, part in zip(self.monomials(), parts, strict=True)), arb(0))

        return sign(total)

    def sign_at(self, x: fmpq) -> int:
        return self.sign_of([component(x) for component in self.components])
