"""A guess at where close roots lie. Nothing here is trusted: the caller checks the guess."""

from flint import arb, fmpq

from bounds.numerics.precision import working
from bounds.numerics.signs.parametric import ParametricPolynomial


def cluster(
    poly: ParametricPolynomial, a: fmpq, b: fmpq, *, roots: int, cells: int
) -> tuple[fmpq, fmpq]:
    """Three adjacent cells of [a, b], cut evenly, where Newton's method puts a multiple root."""
    size = max(layer.length() + layer.numer().height_bits() for layer in poly.layers)
    with working(size + (roots + 1) * (b - a).height_bits() + cells.bit_length() + 64):
        rough, x = poly.ball(), arb((3 * a + b) / 4)
        place = (x - roots * rough(x) / rough.derivative()(x) - a) / (b - a) * cells
        cell = int(place.mid().fmpq().floor()) if place.is_finite() else 0
    cell = min(max(cell, 1), cells - 2)
    return a + (b - a) * (cell - 1) / cells, a + (b - a) * (cell + 2) / cells
