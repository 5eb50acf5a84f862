"""Descartes' rule of signs on an interval, in exact arithmetic."""

from functools import reduce
from itertools import pairwise

from flint import fmpq, fmpq_poly, fmpz

from bounds.numerics.signs.parametric import ParametricPolynomial


def _image(layer: fmpq_poly, length: int, a: fmpq, b: fmpq) -> fmpq_poly:
    """(1 + x)^(length-1) layer(a + (b-a)/(1+x)), whose roots x > 0 are those between a and b."""
    moved = layer(fmpq_poly([a, b - a]))
    flipped = fmpq_poly(moved.numer().coeffs()[::-1], moved.denom())
    return flipped.left_shift(length - moved.length())(fmpq_poly([1, 1]))


def image_bits(poly: ParametricPolynomial, a: fmpq, b: fmpq) -> int:
    """About how many bits `variations` handles, which is a measure of its work."""
    growth = poly.length * max(a.height_bits(), b.height_bits())
    return sum(poly.length * (layer.numer().height_bits() + growth) for layer in poly.layers)


def variations(poly: ParametricPolynomial, a: fmpq, b: fmpq) -> int:
    """A bound on the number of roots strictly between a and b. If 0 or 1, it is that number."""
    images = [_image(layer, poly.length, a, b) for layer in poly.layers]
    common = reduce(fmpz.lcm, (image.denom() for image in images))
    whole = [(image.numer(), common // image.denom()) for image in images]
    signs = (poly.sign_of([top[i] * scale for top, scale in whole]) for i in range(poly.length))
    return sum(left != right for left, right in pairwise(filter(None, signs)))
