"""A guess at where close roots lie. Nothing here is trusted: the caller checks the guess."""

from flint import arb, fmpq

from bounds.numerics.precision import working
from bounds.numerics.signs.parametric import ParametricPolynomial


def cluster(
    poly: ParametricPolynomial, a: fmpq, b: fmpq, *, roots: int, cells: int
) -> tuple[fmpq, fmpq]:
    """Cut [a, b] into equal cells, and return the three around one step of Newton's method.

    The step is that for a root of multiplicity `roots`, which is how close roots look from afar.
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
