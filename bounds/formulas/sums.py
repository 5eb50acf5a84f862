"""Sums that replace a difference of nearly equal numbers by terms of one sign."""

from collections.abc import Sequence

from bounds.formulas import Real


def geometric(x: Real, n: int) -> tuple[Real, Real]:
    """1 + x + ... + x^(n-1) and its derivative, in O(log n) steps."""
    if n <= 2:
        return (1 + x, 1) if n == 2 else (n, 0)
    if n % 2:
        total, slope = geometric(x, n - 1)
        return 1 + x * total, total + x * slope
    half = n // 2
    total, slope = geometric(x, half)
    below = x ** (half - 1)
    factor = 1 + below * x
    return total * factor, slope * factor + half * below * total


def power_quotient(x: Real, y: Real, n: int) -> Real:
    """(x^n - y^n) / (x - y), in O(log n) steps and without dividing."""
    if n <= 2:
        return x + y if n == 2 else n
    if n % 2:
        return x ** (n - 1) + y * power_quotient(x, y, n - 1)
    half = n // 2
    return power_quotient(x, y, half) * (x**half + y**half)


def horner(coefficients: Sequence[Real], x: Real) -> Real:
    """The polynomial with these coefficients, lowest first, at x."""
    total = 0
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def divided_difference(coefficients: Sequence[Real], x: Real, y: Real) -> Real:
    """(P(x) - P(y)) / (x - y) for the polynomial P, without dividing. At x = y it is P'(x)."""
    at_y = quotient = coefficients[-1] if len(coefficients) > 1 else 0
    for coefficient in reversed(coefficients[1:-1]):
        at_y = at_y * y + coefficient
        quotient = quotient * x + at_y
    return quotient
