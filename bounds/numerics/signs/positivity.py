"""Signs from Bernstein coefficients, and enclosures of a function by a polynomial with balls.

A polynomial's values are weighted means of those coefficients, and the first and last are its
values at the ends.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from math import comb
from typing import Any, NamedTuple

from flint import arb, arb_poly

from bounds.numerics.precision import ball, short_decimal

MAX_SCAN_STEPS = 1000


class Scan(NamedTuple):
    """What a walk along a range found out about a function.

    It is positive from the start up to `reached`, which is None if not even the start is certain.
    It is negative at the point `negative`, if there is one.
    """

    reached: Fraction | None
    negative: Fraction | None = None


def middle(low: Fraction, high: Fraction) -> Fraction:
    """A short decimal in the middle third."""
    return short_decimal((2 * low + high) / 3, (low + 2 * high) / 3)


def _positive(poly: arb_poly, low: Fraction, high: Fraction) -> bool:
    """Whether all Bernstein coefficients on [low, high] are positive. Then so are the values."""
    moved = poly(arb_poly([ball(low), ball(high - low)]))
    scaled = arb_poly(moved.coeffs()[::-1])(arb_poly([1, 1]))
    return all(scaled[i] > 0 for i in range(max(moved.length(), 1)))


def scan(poly: arb_poly, low: Fraction, high: Fraction) -> Scan:
    """Walk from low to high by bisection, until a value is negative or cannot be told from 0."""
    reached = low if poly(ball(low)) > 0 else None
    start, ends = low, [high]
    for _ in range(MAX_SCAN_STEPS):
        end = ends[-1]
        if poly(ball(end)) < 0:
            return Scan(reached, negative=end)
        if reached is not None and _positive(poly, start, end):
            start = reached = ends.pop()
            if not ends:
                break
        elif end - start <= abs(start) / 2**60 or poly(ball(start)).contains(0):
            break
        else:
            ends.append(middle(start, end))
    return Scan(reached)


def difference_bound(largest: Callable[[arb], arb], *, width: arb, nodes: int) -> arb:
    """A bound on any divided difference of f at this many nodes and one more, all within ±width.

    largest(r) bounds |f| on the complex disc of radius r around 0, and is not finite unless f is
    analytic there. Cauchy's formula gives largest(r) r / (r - width)^(nodes+1) for each r > width.
    The radius is doubled for as long as that improves.
    """
    best, radius = arb.pos_inf(), (2 * width).abs_upper()
    for _ in range(64):
        bound = (largest(radius) * radius / (radius - width) ** (nodes + 1)).abs_upper()
        if not (bound.is_finite() and bound < best):
            break
        best, radius = bound, 2 * radius
    return best


def interpolant(nodes: Sequence[arb], values: Sequence[arb], last: arb) -> arb_poly:
    """A polynomial whose value at u contains f(u), given the values of f at the nodes.

    It is Newton's interpolation formula with its error term, f[nodes, u] times the product of all
    u - node. `last` must bound the absolute value of that divided difference.
    """
    differences, leading = list(values), []
    for step in range(1, len(nodes) + 1):
        leading.append(differences[0])
        differences = [
            (differences[i + 1] - differences[i]) / (nodes[i + step] - nodes[i])
            for i in range(len(differences) - 1)
        ]
    poly = arb_poly([arb(0, last)])
    for node, coefficient in zip(reversed(nodes), reversed(leading), strict=True):
        poly = poly * arb_poly([-node, 1]) + coefficient
    return poly


def bernstein(coefficients: Mapping[int, Any]) -> list[Any]:
    """The Bernstein coefficients of the sum of a_j x^j: b_i = sum over j of a_j C(i,j)/C(n,j)."""
    n = max(coefficients)
    zero = coefficients[n] * 0
    return [
        sum((a * comb(i, j) / comb(n, j) for j, a in coefficients.items() if j <= i), zero)
        for i in range(n + 1)
    ]


def halved(coefficients: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    """The coefficients on the left half and on the right half, by de Casteljau's algorithm."""
    row, left, right = list(coefficients), [], []
    while row:
        left.append(row[0])
        right.append(row[-1])
        row = [(a + b) / 2 for a, b in pairwise(row)]
    return left, right[::-1]
