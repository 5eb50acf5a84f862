"""A polynomial in x whose coefficients are polynomials in named real constants."""

from collections import defaultdict
from collections.abc import Sequence
from math import prod

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz

from bounds.numerics.precision import sign
from bounds.numerics.signs.polynomials import Polynomial, Values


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
        self._names, self._powers, self._values = poly.context().names()[1:], list(found), values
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
