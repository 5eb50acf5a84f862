"""The lower bounds on the best epsilon that hold for every d >= 3 and k >= 2.

They are this project's: docs/mathematics.md proves them, under "A closed form for ε".
"""

from fractions import Fraction

from bounds.formulas.cuts import branching


def N(d: int, k: int) -> int:
    """d L^4, or d L^3 for k = 2. epsilon_priv is of order 1/N."""
    return d * branching(d, k) ** (3 if k == 2 else 4)


def paper_lower_bound(d: int, k: int) -> Fraction:
    """Part (a): what the paper's analysis saves at least, at a suitable theta and c."""
    return Fraction(1, 500_000 * N(d, k) * branching(d, k))


def sharpened_lower_bound(d: int, k: int) -> Fraction:
    """Part (c): the same for the sharpened analysis."""
    return Fraction(1, 1_000_000 * N(d, k))
