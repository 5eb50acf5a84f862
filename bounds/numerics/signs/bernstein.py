"""Bernstein coefficients on [0, 1], for coefficients of any kind.

The polynomial's values are weighted means of them, and the first and last are its end values.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import comb
from typing import Any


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
