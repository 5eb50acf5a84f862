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
from bounds.language.vocabulary import Vocabulary
from bounds.numerics.signs.ratio import Kind

Span: TypeAlias = tuple[Fraction, Fraction]
End: TypeAlias = Fraction | None
"""An end of the inner variable's range: a number, or None for the outer variable."""


class Cell(NamedTuple):
    """A rectangle or trapezium in the plane, with p <= theta if `early`, and else p >= theta."""

    outer_is_p: bool
    early: bool
    outer: Span
    inner: tuple[End, End]


def _pieces(span: Span, *cuts: Fraction) -> Iterator[Span]:
    """A closed range, divided at the cuts that lie inside it. An empty one has no pieces."""
    low, high = span
    if low <= high:
        yield from pairwise([low, *sorted({cut for cut in cuts if low < cut < high}), high])


@dataclass(frozen=True)
class Region:
    """All p and theta in two closed ranges, on one or both sides of the diagonal p = theta.

    In `sides`, True stands for p <= theta and False for p >= theta. A formula without R, Q and W
    may set `uses_R` to False, and without p too, `uses_p`. One without loss, gain and net may set
    `uses_integrals` to False. An eligibility of None is the paper's c.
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
        """1 - 1/L."""
        return critical(branching(self.d, self.k))

    @property
    def orientations(self) -> tuple[bool, ...]:
        """The values of `outer_is_p` to try. With an integral, theta has to be the outer one."""
        return (True, False) if self.uses_p and not self.uses_integrals else (False,)

    def cells(self, *, early: bool, outer_is_p: bool) -> Iterator[Cell]:
        """Closed cells that cover one side of p = theta."""
        (first, last), inner = (self.p, self.theta) if outer_is_p else (self.theta, self.p)
        inner_is_larger = early == outer_is_p
        inner_cuts = [self.edge] if self.uses_R and not outer_is_p else []
        for start, stop in _pieces(inner, *inner_cuts):
            outer = (first, min(last, stop)) if inner_is_larger else (max(first, start), last)
            for low, high in _pieces(outer, start, stop, self.edge):
                ends: tuple[End, End]
                if inner_is_larger:
                    ends = (None if low >= start else start, stop)
                else:
                    ends = (start, None if high <= stop else stop)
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
        if region.uses_R and cell.outer_is_p:
            self.R = kind.symbol("R")
        elif region.uses_R:
            self.R = self._x if self.along_R else kind.of(1)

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

    @cached_property
    def W(self) -> Real:
        """R + c(theta - p)g. With g and theta - p as single symbols, a power of W has few terms."""
        cell = self._cell
        if not cell.early:
            return self.R
        g = self.kind.symbol("g") if cell.outer_is_p else advantage(self.p, self.R, self.d, self.k)
        theta_starts_at_p = cell.outer_is_p and cell.inner[0] is None
        gap = self._x if theta_starts_at_p else self.theta - self.p
        return self.R + late_and_eligible(0, gap, self.c) * g

    def integral(self, name: str) -> Real:
        if self._cell.outer_is_p:
            raise AttributeError("this region was declared free of integrals")
        return self.kind.of(0) if self._region.eligibility == 0 else self.kind.symbol(name)
