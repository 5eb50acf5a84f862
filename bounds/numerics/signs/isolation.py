"""Brackets around the roots of a square-free polynomial in (0, 1), by bisection.

No end of a bracket is a root. So the two halves of a bracket hold all its roots, and the sign
changes across a bracket with one root.
"""

from collections.abc import Callable, Iterator
from functools import reduce
from itertools import pairwise
from math import isqrt
from typing import NamedTuple, TypeAlias

from flint import arb, fmpq, fmpq_poly, fmpz

from bounds.numerics.precision import working
from bounds.numerics.signs.polynomials import ParametricPolynomial

FEWEST_CELLS = 16
Meter: TypeAlias = Callable[[int], None] | None
"""A callback that gets the size in bits of each coming step, and may end the search by raising."""


def _image(component: fmpq_poly, length: int, a: fmpq, b: fmpq) -> fmpq_poly:
    """(1+x)^(length-1) P(a + (b-a)/(1+x)). Its roots x > 0 match those of P between a and b."""
    moved = component(fmpq_poly([a, b - a]))
    flipped = fmpq_poly(moved.numer().coeffs()[::-1], moved.denom())
    return flipped.left_shift(length - moved.length())(fmpq_poly([1, 1]))


def image_bits(poly: ParametricPolynomial, a: fmpq, b: fmpq) -> int:
    """About how many bits `variations` handles, which is a measure of its work."""
    growth = poly.length * max(a.height_bits(), b.height_bits())
    return sum(
        poly.length * (component.numer().height_bits() + growth) for component in poly.components
    )


def variations(poly: ParametricPolynomial, a: fmpq, b: fmpq) -> int:
    """Descartes' rule: the number of sign changes among the coefficients of `_image`.

    It is at least the number of roots strictly between a and b, and equals it if it is 0 or 1.
    """
    images = [_image(component, poly.length, a, b) for component in poly.components]
    common = reduce(fmpz.lcm, (image.denom() for image in images))
    whole = [(image.numer(), common // image.denom()) for image in images]
    signs = (poly.sign_of([top[i] * scale for top, scale in whole]) for i in range(poly.length))
    return sum(left != right for left, right in pairwise(filter(None, signs)))


def cluster(
    poly: ParametricPolynomial, a: fmpq, b: fmpq, *, roots: int, cells: int
) -> tuple[fmpq, fmpq]:
    """Cut [a, b] into equal cells, and return the three around one step of Newton's method.

    The step is that for a root of multiplicity `roots`, which is how close roots look from afar.
    This is only a guess, which the caller checks.
    """
    size = max(
        component.length() + component.numer().height_bits() for component in poly.components
    )
    with working(size + (roots + 1) * (b - a).height_bits() + cells.bit_length() + 64):
        rough, x = poly.ball(), arb((3 * a + b) / 4)
        place = (x - roots * rough(x) / rough.derivative()(x) - a) / (b - a) * cells
        cell = int(place.mid().fmpq().floor()) if place.is_finite() else 0
    cell = min(max(cell, 1), cells - 2)
    return a + (b - a) * (cell - 1) / cells, a + (b - a) * (cell + 2) / cells


class Bracket(NamedTuple):
    """An interval that holds at most `roots` roots, and exactly that many if it is 0 or 1."""

    a: fmpq
    b: fmpq
    roots: int


def _halves(poly: ParametricPolynomial, a: fmpq, b: fmpq) -> list[tuple[fmpq, fmpq]]:
    """Two pieces that meet in the middle or, if that is a root, further right."""
    middle = (a + b) / 2
    while poly.sign_at(middle) == 0:
        middle = (middle + b) / 2
    return [(a, middle), (middle, b)]


def _shortcut(poly: ParametricPolynomial, whole: Bracket, cells: int) -> tuple[fmpq, fmpq] | None:
    """Newton's guess at a piece with all the roots, if Descartes' rule confirms it.

    The variations of disjoint pieces add up to no more than those of the whole. So beside a piece
    that has them all, there is no root.
    """
    a, b = cluster(poly, whole.a, whole.b, roots=whole.roots, cells=cells)
    ends_are_no_roots = poly.sign_at(a) != 0 and poly.sign_at(b) != 0
    return (a, b) if ends_are_no_roots and variations(poly, a, b) == whole.roots else None


def isolate(
    poly: ParametricPolynomial, wanted: Callable[[fmpq, fmpq], bool], meter: Meter = None
) -> Iterator[Bracket]:
    """From left to right, a bracket for each root. Pieces that are not `wanted` are left out.

    Neither 0 nor 1 may be a root. Brackets with `roots` above 1 come in between, as hints at
    where roots crowd; their roots still get brackets of their own.
    """
    # Each entry: a piece, its parent's bound on the roots, and the cells for Newton's next guess.
    stack = [(fmpq(0), fmpq(1), 0, FEWEST_CELLS)]
    while stack:
        a, b, parent_roots, cells = stack.pop()
        if not wanted(a, b):
            continue
        if meter:
            meter(image_bits(poly, a, b))
        bracket = Bracket(a, b, variations(poly, a, b))
        if bracket.roots == 1:
            yield bracket
        if bracket.roots <= 1:
            continue
        crowded = bracket.roots == parent_roots  # bisection alone would creep toward them
        if crowded and (piece := _shortcut(poly, bracket, cells)):
            yield Bracket(*piece, bracket.roots)
            pieces, cells = [piece], cells**2
        else:
            pieces, cells = _halves(poly, a, b), max(isqrt(cells), FEWEST_CELLS)
        stack += [(*piece, bracket.roots, cells) for piece in reversed(pieces)]


def narrowing(poly: ParametricPolynomial, bracket: Bracket) -> Iterator[tuple[fmpq, fmpq]]:
    """Ever shorter ranges around a bracket's one root, all strictly inside the bracket.

    They end only if one hits the root exactly.
    """
    left, right = bracket.a, bracket.b
    sign_on_the_left = poly.sign_at(left)
    while left < right:
        middle = (left + right) / 2
        found = poly.sign_at(middle)
        if found == 0:
            left = right = middle
        elif found == sign_on_the_left:
            left = middle
        else:
            right = middle
        if bracket.a < left and right < bracket.b:
            yield left, right
