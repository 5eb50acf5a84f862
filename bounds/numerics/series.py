"""First-order arithmetic: two terms of a power series, and affine forms in complex balls."""

from dataclasses import dataclass
from typing import Any

from flint import acb, acb_poly, arb

from bounds.numerics.signs.ratio import Arithmetic


@dataclass(frozen=True)
class TwoTerms(Arithmetic):
    """The series first x^order + second x^(order+1) + O(x^(order+2)). `first` may be zero."""

    order: int
    first: Any
    second: Any = 0

    def coefficient(self, order: int) -> Any:
        if order > self.order + 1:
            raise IndexError("this coefficient is not known")
        return {self.order: self.first, self.order + 1: self.second}.get(order, 0)

    def __add__(self, other: Any) -> "TwoTerms":
        if not isinstance(other, TwoTerms):
            return self if other == 0 else self + TwoTerms(0, other)
        low = min(self.order, other.order)
        return TwoTerms(low, *(self.coefficient(i) + other.coefficient(i) for i in (low, low + 1)))

    def __mul__(self, other: Any) -> "TwoTerms":
        if not isinstance(other, TwoTerms):
            return TwoTerms(self.order, self.first * other, self.second * other)
        second = self.first * other.second + self.second * other.first
        return TwoTerms(self.order + other.order, self.first * other.first, second)

    def __pow__(self, n: int) -> "TwoTerms":
        if n < 0:
            raise ValueError("only powers from 0 on are supported")
        second = n * self.first ** (n - 1) * self.second if n else 0
        return TwoTerms(self.order * n, self.first**n, second)


_ZERO = arb(0)
_SQUARE = acb(arb(0, 1), arb(0, 1))
"""Times r, it holds every complex number whose size is at most r."""


class Affine(Arithmetic):
    """The numbers z + a_0 u_0 + a_1 u_1 + ..., for z in `centre` and unknowns with |u_i| <= 1.

    A ball forgets where its width came from, so x - x is twice as wide as x. Forms that share
    their unknowns cancel to first order. `slopes` holds the a_i, as a polynomial only for speed.
    """

    def __init__(self, centre: acb, slopes: acb_poly) -> None:
        self.centre, self.slopes = centre, slopes
        self._known_spread: arb | None = None

    @classmethod
    def of(cls, x: acb) -> "Affine":
        """The ball, with u_0 for its width."""
        return cls(x.mid(), acb_poly([x.rad()]))

    def _spread(self) -> arb:
        """A bound on |a_0 u_0 + a_1 u_1 + ...|."""
        if self._known_spread is None:
            self._known_spread = sum(map(acb.abs_upper, self.slopes.coeffs()), _ZERO)
        return self._known_spread

    def ball(self) -> acb:
        return self.centre + _SQUARE * self._spread()

    def renewed(self, unknown: int) -> "Affine":
        """A form with exact numbers, in which one new unknown stands for all but a_0 u_0.

        The caller must drop every other form in which an unknown of this number occurs. A form
        that has grown too wide to be of use becomes NaN, which holds every number.
        """
        slope = self.slopes[0].mid()
        rest = self.centre.rad() + Affine(self.centre, self.slopes - slope)._spread()
        if not rest < 2**32 * (1 + self.centre.mid().abs_upper()):
            return Affine(acb(arb.nan(), arb.nan()), acb_poly())
        slopes = acb_poly([slope])
        slopes[unknown] = rest.upper()
        return Affine(self.centre.mid(), slopes)

    def __add__(self, other: Any) -> "Affine":
        if isinstance(other, Affine):
            return Affine(self.centre + other.centre, self.slopes + other.slopes)
        return Affine(self.centre + other, self.slopes)

    def __sub__(self, other: Any) -> "Affine":
        if isinstance(other, Affine):
            return Affine(self.centre - other.centre, self.slopes - other.slopes)
        return Affine(self.centre - other, self.slopes)

    def __mul__(self, other: Any) -> "Affine":
        if not isinstance(other, Affine):
            return Affine(self.centre * other, self.slopes * other)
        centre = self.centre * other.centre + _SQUARE * (self._spread() * other._spread())
        return Affine(centre, self.slopes * other.centre + other.slopes * self.centre)

    def __pow__(self, n: int) -> "Affine":
        """By Taylor's theorem. A negative power is not finite if the form could be 0."""
        if n in (0, 1):
            return self if n else Affine(acb(1), acb_poly())
        largest = (self.ball() ** (n - 2)).abs_upper()
        rest = _SQUARE * (largest * self._spread() * self._spread() * (n * (n - 1) // 2))
        below = self.centre ** (n - 1)
        return Affine(below * self.centre + rest, self.slopes * (n * below))
