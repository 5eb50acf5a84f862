"""A region of (p, theta), cut into cells on which an expression is one rational function.

In a cell one variable, the outer, runs over a closed range. The other, the inner, runs between two
ends that are constants or the outer variable itself. No cell crosses p = theta or 1 - 1/L.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from bounds.formulas import Real
from bounds.formulas.cuts import branching, critical, p_of_R
from bounds.formulas.impatient import advantage, late_and_eligible
from bounds.numerics.signs.ratio import Kind
from bounds.prover.vocabulary import Vocabulary

Span: TypeAlias = tuple[Fraction, Fraction]
End: TypeAlias = Fraction | None
"""None is the outer variable."""


class Cell(NamedTuple):
    """`early` says that p <= theta here; otherwise p >= theta."""

    outer_is_p: bool
    early: bool
    outer: Span
    inner: tuple[End, End]


def _pieces(span: Span, *cuts: Fraction) -> Iterator[Span]:
    low, high = span
    if low <= high:
        yield from pairwise([low, *sorted({cut for cut in cuts if low < cut < high}), high])


@dataclass(frozen=True)
class Region:
    """All p and theta in two closed ranges; `sides` keeps p <= theta (True), p >= theta, or both.

    `uses_R` may be False if R, Q and W do not occur, `uses_p` if p does not either, and
    `uses_integrals` if loss, gain and net do not. An eligibility of None is the paper's c.
    """

    d: int
    k: int
    p: Span
    theta: Span
    sides: tuple[bool, ...] = (True, False)
    uses_p: bool = True
    uses_R: bool = True
    uses_integrals: bool = True
    eligibility: Fraction | None = None

    @property
    def edge(self) -> Fraction:
        return critical(branching(self.d, self.k))

    @property
    def orientations(self) -> tuple[bool, ...]:
        """The values of `outer_is_p` to try. An integral is no polynomial in an inner theta."""
        return (True, False) if self.uses_p and not self.uses_integrals else (False,)

    def cells(self, *, early: bool, outer_is_p: bool) -> Iterator[Cell]:
        """Closed cells that cover one side of p = theta."""
        (a, b), inner = (self.p, self.theta) if outer_is_p else (self.theta, self.p)
        inner_is_larger = early == outer_is_p
        inner_cuts = [self.edge] if self.uses_R and not outer_is_p else []
        for c, d in _pieces(inner, *inner_cuts):
            outer = (a, min(b, d)) if inner_is_larger else (max(a, c), b)
            for low, high in _pieces(outer, c, d, self.edge):
                ends: tuple[End, End]
                if inner_is_larger:
                    ends = (None if low >= c else c, d)
                else:
                    ends = (c, None if high <= d else d)
                yield Cell(outer_is_p, early, (low, high), ends)


class CellSymbols(Vocabulary):
    """The paper's symbols on a cell.

    The outer variable is z. The symbols R, g, loss and gain stand for those functions at z. The
    inner variable is `start` + x, and ends at `stop`; but if it is p and R depends on it, then x
    is R itself, and `start` and `stop` are values of R.
    """

    def __init__(self, region: Region, cell: Cell, kind: Kind) -> None:
        super().__init__(region.d, region.k, region.eligibility, kind)
        self._region, self._cell = region, cell
        self._z: Real = kind.symbol("z")
        self._x: Real = kind.symbol("x")
        first = cell.inner[0]
        p_from = cell.outer[0] if first is None else first
        self.along_R = region.uses_R and not cell.outer_is_p and p_from < region.edge
        self.start, self.stop = (self._end(end) for end in cell.inner)

    def _end(self, end: End) -> Real:
        if self.along_R:
            return self.kind.symbol("R") if end is None else self.R_at(end)
        return self._z if end is None else self.kind.of(end)

    @cached_property
    def p(self) -> Real:
        if self._cell.outer_is_p:
            return self._z
        return p_of_R(self._x, self.L) if self.along_R else self.start + self._x

    @property
    def theta(self) -> Real:
        return self.start + self._x if self._cell.outer_is_p else self._z

    @property
    def R(self) -> Real:
        if not self._region.uses_R:
            raise AttributeError("this region was declared free of R")
        if self._cell.outer_is_p:
            return self.kind.symbol("R")
        return self._x if self.along_R else self.kind.of(1)

    @cached_property
    def W(self) -> Real:
        """R + `lift`. Keeping g and theta - p whole keeps a high power of W short."""
        cell = self._cell
        if not cell.early:
            return self.R
        g = self.kind.symbol("g") if cell.outer_is_p else advantage(self.p, self.R, self.d, self.k)
        gap = self._x if cell.outer_is_p and cell.inner[0] is None else self.theta - self.p
        return self.R + late_and_eligible(0, gap, self.c) * g

    def integral(self, name: str) -> Real:
        if self._cell.outer_is_p:
            raise AttributeError("this region was declared free of integrals")
        return self.kind.of(0) if self._region.eligibility == 0 else self.kind.symbol(name)
