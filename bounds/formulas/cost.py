"""What one variable costs, in bits, given how many of its colours stay plausible."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from math import comb, factorial, prod

from bounds.formulas import Log2, Real
from bounds.formulas.sums import horner


def next_differences(row: Sequence[Real], log2: Log2, d: int) -> list[Real]:
    """The forward differences of i -> log2(d - i) at 0, from those for d - 1."""
    return list(accumulate(row, lambda last, above: above - last, initial=log2(d)))


def from_differences(row: Sequence[Real], d: int) -> list[Real]:
    """a_j, which is C(d-1, j) times the j-th of those differences."""
    binomial, coefficients = 1, []
    for j, difference in enumerate(row, 1):
        coefficients.append(difference * binomial)
        binomial = binomial * (d - j) // j
    return coefficients


def cost_coefficients(d: int, log2: Log2, count: int | None = None) -> list[Real]:
    """a_0, ..., a_(d-1) with f(q) = E log2(1 + Bin(d-1, 1-q)) = sum of a_j q^j; or the first few.

    a_j is negative for j >= 1. The differences cancel, which costs up to 2d bits of precision.
    """
    row: list[Real] = []
    for colours in range(d - (count or d) + 1, d + 1):
        row = next_differences(row, log2, colours)
    return from_differences(row, d)


def f(q: Real, a: Sequence[Real]) -> Real:
    """Expected cost when each wrong colour is ruled out independently with probability q."""
    return horner(a, q)


def from_moments(a: Sequence[Real], k: int, moment: Callable[[int], Real]) -> Real:
    """The integral of f(R^(k-1)) over p, given the integral of R^m for each m >= 1."""
    return sum((a[j] * moment(j * (k - 1)) for j in range(1, len(a))), a[0])


def moment_of_R(m: int, L: int, psi: Callable[[int, int], Real]) -> Real:
    """The integral of R^m over 0 <= p <= 1. psi(i, j) is the digamma function at i/j."""
    return 1 if L == 1 or m == 0 else (psi(m + 1, L) - psi(m, L)) * m / L


def mixed_moment(n: int, m: int, L: int, psi: Callable[[int, int], Real]) -> Real:
    """The integral of (1-p)^n R^m over 0 <= p <= 1, for m >= 1 and L >= 2.

    By parts it is m/(n+1) times the integral of r^(m-1) ((1-r) / (1-r^L))^(n+1) over r. Expand
    both powers and integrate term by term. Each series is then a polynomial times a value of psi,
    plus terms that cancel in the sum over i.
    """
    total = 0
    for i in range(n + 2):
        weight = prod(j * L - m - i for j in range(1, n + 1))
        total -= (-1) ** i * comb(n + 1, i) * weight * psi(m + i, L)
    return total * m / (factorial(n + 1) * L ** (n + 1))


def marked_cost(t: int, weight: Real, log2: Log2) -> Real:
    """h(t): expected cost of t plausible colours, if eligible with probability `weight`."""
    return weight * log2(max(2, t)) + (1 - weight) * log2(t)


def count_distribution(probabilities: Sequence[Real]) -> list[Real]:
    """Entry i is the probability that exactly i of these independent events happen."""
    law: list[Real] = [1]
    for q in probabilities:
        law = [(1 - q) * same + q * less for same, less in zip([*law, 0], [0, *law], strict=True)]
    return law
