"""The constant g and the lifting equation, for formulas with any number of solutions.

docs/proofs/many-solutions.md derives them. All are in nats, and sigma is S ln 2.
"""

from collections.abc import Callable, Sequence

from bounds.formulas import Real

Function = Callable[[Real], Real]


def g0(sigma: Real, d: int, ln: Function) -> Real:
    """The constant of the short case."""
    return (2 * (sigma - ln(d)) + 1) / 2


def g1(a: Sequence[Real], moment: Function, ln: Function) -> Real:
    """(1 - the integral of K' phi) / 2, from f's coefficients and the integrals of R^m over p."""
    terms = (a[m] * ((m + 2) * moment(m) - m * moment(m - 1)) for m in range(1, len(a)))
    return (1 + ln(2) * sum(terms)) / 2


def g2(sigma: Real, d: int, k: int, ln: Function) -> Real:
    """sigma + 1/2 - Psi_2. Term i is for the event that i or more colours are ruled out."""
    total = g0(sigma, d, ln)
    mean = mean_square = total**0  # of the place p from which on that event happens
    for i in range(d - 2, 0, -1):
        n = i * (k - 1)
        mean = mean * n / (n + 1)
        mean_square = mean_square * n / (n + 2)
        total += (1 - 2 * mean + mean_square) * (ln(d - i + 1) - ln(d - i))
    return total


def lifting_cost(delta: Real, g: Real, ratio: Real, ln: Function, log1p: Function) -> Real:
    """g delta + h(delta) + delta ln(d/B - 1), for ratio = d/B. It is concave in delta."""
    entropy = -delta * ln(delta) - (1 - delta) * log1p(-delta)
    return g * delta + entropy + delta * ln(ratio - 1)
