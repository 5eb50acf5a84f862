"""A range of p, cut into pieces on which every symbol is an exact rational function.

The cuts are at 1 - 1/L and at theta. The variable is R below 1 - 1/L, and p above it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from bounds.formulas import Real
from bounds.formulas.cuts import branching, critical, p_of_R
from bounds.formulas.impatient import W_below_theta
from bounds.language.vocabulary import Constants, Vocabulary
from bounds.numerics.signs.ratio import Kind, Size
from bounds.numerics.signs.sign_table import SignTable
from bounds.values.rule import Rule


@dataclass(frozen=True)
class Domain:
    """The range low <= p <= high at one d, k, theta and eligibility (None is the paper's c).

    W, loss and gain need a theta. A formula without R, Q and W may set `uses_R` to False, which
    keeps its degree low. One without W may set `uses_W` to False, which saves the cut at theta.
    An integral may have irrational ends, which lie in [low, inner[0]] and in [inner[1], high].
    """

    d: int
    k: int
    low: Fraction = Fraction(0)
    high: Fraction = Fraction(1)
    theta: Fraction | None = None
    uses_R: bool = True
    uses_W: bool = True
    eligibility: Fraction | None = None
    inner: tuple[Fraction, Fraction] | None = None

    def spans(self) -> Iterator[tuple[Fraction, Fraction]]:
        """The range, cut where R or W changes its formula. Both are continuous there."""
        cuts = (
            critical(branching(self.d, self.k)) if self.uses_R else None,
            self.theta if self.uses_W else None,
        )
        inside = sorted({cut for cut in cuts if cut is not None and self.low < cut < self.high})
        return pairwise([self.low, *inside, self.high])

    def pieces(self, kind: Kind) -> Iterator["Symbols"]:
        return (Symbols(self, low, high, kind) for low, high in self.spans())


class Symbols(Vocabulary):
    """The paper's symbols on one piece, as rational functions of x = R if `along_R`, else x = p."""

    def __init__(self, domain: Domain, low: Fraction, high: Fraction, kind: Kind) -> None:
        super().__init__(domain.d, domain.k, domain.eligibility, kind)
        self.domain, self.low, self.high = domain, low, high
        self._x: Real = kind.symbol("x")
        self.along_R = domain.uses_R and low < critical(self.L)
        self._rule = Rule(theta=domain.theta or Fraction(0), eligibility=domain.eligibility)

    @cached_property
    def p(self) -> Real:
        return p_of_R(self._x, self.L) if self.along_R else self._x

    @property
    def R(self) -> Real:
        if not self.domain.uses_R:
            raise AttributeError("this domain was declared free of R")
        return self._x if self.along_R else self.kind.of(1)

    @property
    def theta(self) -> Fraction:
        if self.domain.theta is None:
            raise AttributeError("this domain has no theta")
        return self.domain.theta

    @cached_property
    def W(self) -> Real:
        if not self.domain.uses_W:
            raise AttributeError("this domain was declared free of W")
        if self.low >= self.theta:
            return self.R
        return W_below_theta(self.p, self.Q, self.theta, self.c, self.d, self.k)

    def integral(self, name: str) -> Real:
        return self.kind.of(0) if self.theta == 0 or self._rule.patient else self.kind.symbol(name)

    def table(self) -> SignTable:
        return SignTable(self.p, self.low, self.high, Constants(self.d, self.k, self._rule))


Expression = Callable[[Symbols], Real]


def check_size(expression: Expression, domain: Domain) -> int:
    """The expression's `Size.load`. Raises TooLargeError if expanding it could pass a limit."""
    return max(Size.of(expression(symbols)).load for symbols in domain.pieces(Size))
