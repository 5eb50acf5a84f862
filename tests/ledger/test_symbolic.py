"""`identity` proves an equation only if it is exact and both sides are defined."""

import pytest
import sympy

from bounds.ledger.findings import identity

p = sympy.Symbol("p")
ZERO = (p + 1) ** 2 - p**2 - 2 * p - 1


@pytest.mark.parametrize(
    ("left", "right", "verdict"),
    [
        ((1 - p**2) / (1 - p), 1 + p, "proved"),
        (p, p + sympy.Rational(1, 10**100), "refuted"),
        (sympy.log(6), sympy.log(2) + sympy.log(3), "undecided"),  # equal, but not as fractions
        (p, 2 * p - sympy.Rational(1, 3), "undecided"),  # they agree at the point that is tried
        (1 / 3, sympy.Rational(1, 3), "undecided"),
        (1 / (1 + 1 / ZERO), 0, "undecided"),
        (1 / ZERO, 1 / ZERO, "undecided"),
        (p / 0, p / 0, "undecided"),
    ],
)
def test_the_verdict_on_an_identity(left, right, verdict):
    assert identity("", left, right).verdict == verdict
