"""The two lowest orders of a power series, with coefficients of any kind."""

from dataclasses import dataclass
from typing import Any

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
