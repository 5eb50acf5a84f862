"""Decides an inequality for all p and theta in a region, within a bounded effort.

The region is cut into cells, none of which crosses p = theta or 1 - 1/L. In a cell one variable,
the outer, runs over a closed range. The other, the inner, runs between two ends that are constants
or the outer variable itself. The inner one is theta, in which W is linear; if there is an integral,
or if that attempt gives no answer, it is R or p.

On each cell the numerator is a polynomial in the inner variable. Its Bernstein coefficients are
functions of the outer variable alone, whose signs a `LineSearch` decides. Square factors are
left out when proving, but never when refuting.
"""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import NamedTuple, TypeAlias

from bounds.formulas import Real
from bounds.formulas.cuts import branching, critical, p_of_R
from bounds.formulas.impatient import advantage, late_and_eligible
from bounds.language.domain import Domain, Scope, Span, cut_at
from bounds.language.prover import decide
from bounds.language.prover.decide import FEW_TERMS, Effort, LineSearch
from bounds.language.syntax.tree import NAMES_WITH_INTEGRAL
from bounds.language.vocabulary import Constants, Vocabulary
from bounds.numerics.errors import PrecisionError
from bounds.numerics.signs.polynomials import (
    Polynomial,
    collected,
    degrees,
    odd_part,
    substituted,
    symbol,
    united,
)
from bounds.numerics.signs.positivity import bernstein, halved
from bounds.numerics.signs.ratio import Kind, Ratio, SparseSize, TooLargeError
from bounds.numerics.signs.sign_table import Point
from bounds.values.rule import Rule

End: TypeAlias = Fraction | None
"""An end of the inner variable's range: a number, or None for the outer variable."""


class Cell(NamedTuple):
    """A rectangle or trapezium in the plane, with p <= theta if `early`, and else p >= theta."""

    outer_is_p: bool
    early: bool
    outer: Span
    inner: tuple[End, End]


class Region:
    """All p and theta of a scope. `domain` has its values of p, and tells whether R occurs.

    It lies on one or both `sides` of the diagonal: True stands for p <= theta, and False for
    p >= theta. `orientations` are the values of `outer_is_p` to try.
    """

    def __init__(self, scope: Scope, domain: Domain) -> None:
        self.domain, self.edge = domain, critical(branching(domain.d, domain.k))
        self.p, self.theta = (domain.low, domain.high), (scope.theta_low, scope.theta_high)
        if not scope.p_matters:  # one p that is in the range at every theta stands for all
            any_p = domain.high if scope.low == "theta" else domain.low
            self.p = (any_p, any_p)
        ends_at_theta = "theta" in (scope.low, scope.high)
        self.sides = [scope.high == "theta"] if ends_at_theta else [True, False]
        p_may_be_outer = scope.p_matters and NAMES_WITH_INTEGRAL.isdisjoint(scope.names)
        self.orientations = [True, False] if p_may_be_outer else [False]

    def cells(self, *, early: bool, outer_is_p: bool) -> Iterator[Cell]:
        """Closed cells that cover one side of p = theta."""
        first, last = self.p if outer_is_p else self.theta
        inner = self.theta if outer_is_p else self.p
        inner_is_larger = early == outer_is_p
        inner_cuts = [self.edge] if self.domain.uses_R and not outer_is_p else []
        for start, stop in cut_at(*inner, *inner_cuts):
            outer = (first, min(last, stop)) if inner_is_larger else (max(first, start), last)
            for low, high in cut_at(*outer, start, stop, self.edge):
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
        domain, self._cell = region.domain, cell
        super().__init__(domain.d, domain.k, domain.eligibility, kind)
        self._z: Real = kind.symbol("z")
        self._x: Real = kind.symbol("x")
        first = cell.inner[0]
        p_from = cell.outer[0] if first is None else first
        self.along_R = domain.uses_R and not cell.outer_is_p and p_from < region.edge
        self.start, self.stop = (self._end(end) for end in cell.inner)
        if domain.uses_R and cell.outer_is_p:
            self.R = kind.symbol("R")
        elif domain.uses_R:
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


EFFORT = 4_000_000
"""Steps for one side of p = theta and one choice of the outer variable."""
NARROWEST_SHARE = Fraction(1, 2**80)

Difference = Callable[[Vocabulary], Real]
"""The side of an inequality that is said to be larger, less the other, from the paper's symbols."""


class Witness(NamedTuple):
    """Where an inequality fails. Both points carry the sign there."""

    p: Point
    theta: Point | None


class _Failure(NamedTuple):
    """A counterexample in a cell: the outer variable, and the inner one's share of its range."""

    outer: Point
    share: Fraction


def first_found(searches: Iterator[Callable[[], Witness | None]]) -> Witness | None:
    """The first counterexample. One search without an answer does not hide that of another."""
    unanswered = None
    for search in searches:
        try:
            if witness := search():
                return witness
        except PrecisionError as error:
            unanswered = unanswered or error
    if unanswered:
        raise unanswered
    return None


class _CellSearch:
    """The search for a negative value on one cell.

    It takes polynomials in the inner variable x, for 0 <= x <= width. Their coefficients and the
    width are functions of the outer variable z.
    """

    def __init__(self, line: LineSearch, outer: Span, width: Polynomial) -> None:
        self._line, self._outer, self._width = line, outer, width

    def _fails(self, coefficient: Polynomial, *, strict: bool = False) -> Point | None:
        poly = substituted(coefficient, "z", symbol("x"))
        return self._line.counterexample(poly, *self._outer, strict=strict)

    def _never_negative(self, coefficients: list[Polynomial]) -> bool:
        with suppress(PrecisionError):
            return not any(map(self._fails, coefficients))
        return False

    def failure(self, poly: Polynomial, *, strict: bool) -> _Failure | None:
        """Where poly is negative (if strict: or zero). None proves that there is no such point."""
        if not strict and "x" in degrees(poly) and len(poly) <= FEW_TERMS:  # try without squares
            core = odd_part(poly)
            if core != poly and not self._search(core, strict=False):
                return None
        return self._search(poly, strict=strict)

    def _search(self, poly: Polynomial, *, strict: bool) -> _Failure | None:
        poly, width = united(poly, self._width)
        parts = collected(poly, "x")
        if point := self._fails(parts.get(0, poly * 0), strict=strict):
            return _Failure(point, Fraction(0))
        if width.is_zero() or self._never_negative([parts[j] for j in sorted(parts) if j]):
            return None
        n = max(parts)
        self._line.effort.spend(len(poly) * n ** len(width) // 20)
        return self._bisect(bernstein({j: a * width**j for j, a in parts.items()}), strict=strict)

    def _bisect(self, whole: list[Polynomial], *, strict: bool) -> _Failure | None:
        """Halve the inner range until no Bernstein coefficient is negative, or a value is.

        The first and the last coefficient are values, so they can refute, and a strict inequality
        needs them positive. The others need only be >= 0. The caller has checked whole[0].
        """
        if point := self._fails(whole[-1], strict=strict):
            return _Failure(point, Fraction(1))
        waiting = deque([(Fraction(0), Fraction(1), whole)])
        while waiting:
            a, b, coefficients = waiting.popleft()
            if self._never_negative(coefficients[1:-1]):
                continue
            if b - a <= NARROWEST_SHARE:
                raise PrecisionError("the sides are too close to tell apart")
            self._line.effort.spend(len(whole) * sum(map(len, coefficients)) // 20)
            left, right = halved(coefficients)
            middle = (a + b) / 2
            if point := self._fails(right[0], strict=strict):
                return _Failure(point, middle)
            waiting += [(a, middle, left), (middle, b, right)]
        return None


def _witness(difference: Difference, region: Region, cell: Cell, found: _Failure) -> Witness:
    """The p and theta of a counterexample in a cell."""
    outer, share = found
    if CellSymbols(region, cell, SparseSize).along_R and 0 < share < 1:
        return _at_one_theta(difference, region, cell, outer)

    def inner(z: Fraction) -> Fraction:
        start, stop = (z if end is None else end for end in cell.inner)
        return start + share * (stop - start)

    other = Point(inner(outer.low), inner(outer.high), outer.sign)
    return Witness(outer, other) if cell.outer_is_p else Witness(other, outer)


def _at_one_theta(difference: Difference, region: Region, cell: Cell, theta: Point) -> Witness:
    """A counterexample with a rational p, at a theta where one with a rational R was found."""
    low, high = (theta.low if end is None else end for end in cell.inner)
    domain = replace(region.domain, low=low, high=high, theta=theta.low)
    if theta.low == theta.high:
        point = decide.counterexample(difference, domain, strict=theta.sign == 0)
        if point:
            return Witness(point, theta._replace(sign=point.sign))
    raise PrecisionError("the sides touch at a point that could not be named")


def _on_cell(
    difference: Difference, region: Region, cell: Cell, *, line: LineSearch, strict: bool
) -> Witness | None:
    difference(CellSymbols(region, cell, SparseSize))  # a dry run, which raises if it is too large
    symbols = CellSymbols(region, cell, Ratio)
    value = Ratio.of(difference(symbols))
    top, bottom = value.top, value.bottom
    if symbols.along_R:
        terms = sum(len(part) * degrees(part).get("x", 0) for part in (top, bottom))
        line.effort.spend(terms // 20)
        shifted = (symbols.start + Ratio.symbol("x")).top
        top, bottom = (substituted(part, "x", shifted) for part in (top, bottom))
    search = _CellSearch(line, cell.outer, width=(symbols.stop - symbols.start).top)
    if search.failure(bottom, strict=True):
        if search.failure(-bottom, strict=True):
            raise ZeroDivisionError("the expression has a pole in the region")
        top = -top
    found = search.failure(top, strict=strict)
    return _witness(difference, region, cell, found) if found else None


def _on_side(
    difference: Difference, region: Region, *, early: bool, strict: bool
) -> Witness | None:
    """Search one side of p = theta with one outer variable, and failing that with the other."""
    domain = region.domain
    constants = Constants(domain.d, domain.k, Rule(eligibility=domain.eligibility))
    for outer_is_p in region.orientations:
        line = LineSearch(constants, Effort(EFFORT))
        try:
            return first_found(
                partial(_on_cell, difference, region, cell, line=line, strict=strict)
                for cell in region.cells(early=early, outer_is_p=outer_is_p)
            )
        except PrecisionError as error:
            reason = str(error)
        except TooLargeError:
            reason = "the effort ran out"
    raise PrecisionError(reason)


def check_size(difference: Difference, region: Region) -> int:
    """The difference's `Size.load`. Raises TooLargeError if expanding it could pass a limit."""
    return max(
        SparseSize.of(difference(CellSymbols(region, cell, SparseSize))).load
        for early in region.sides
        for cell in region.cells(early=early, outer_is_p=region.orientations[0])
    )


def counterexample(
    difference: Difference, region: Region, *, strict: bool = False
) -> Witness | None:
    """A point where the difference is negative (if strict: or zero). None proves there is none.

    PrecisionError means that neither was found. The caller must have shown that nothing by which
    the difference divides has a zero in the region.
    """
    return first_found(
        partial(_on_side, difference, region, early=early, strict=strict) for early in region.sides
    )
