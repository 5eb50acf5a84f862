"""Descartes' rule of signs on an interval, in exact arithmetic."""

from functools import reduce
from itertools import pairwise

from flint import fmpq, fmpq_poly, fmpz

from bounds.numerics.signs.parametric import ParametricPolynomial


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
    """The number of sign changes among the coefficients of `_image`.

    It is at least the number of roots strictly between a and b, and equals it if it is 0 or 1.
    """
    images = [_image(component, poly.length, a, b) for component in poly.components]
    common = reduce(fmpz.lcm, (image.denom() for image in images))
    whole = [(image.numer(), common // image.denom()) for image in images]
    signs = (poly.sign_of([top[i] * scale for top, scale in whole]) for i in range(poly.length))
    return sum(left != right for left, right in pairwise(filter(None, signs)))
