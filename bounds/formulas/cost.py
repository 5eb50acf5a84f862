"""What one variable costs, in bits, given how many of its colours stay plausible."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import comb

from bounds.formulas import Log2, Real
from bounds.formulas.sums import horner


def cost_coefficients(d: int, log2: Log2, count: int | None = None) -> list[Real]:
    """a_0, ..., a_(d-1) with f(q) = E log2(1 + Bin(d-1, 1-q)) = sum of a_j q^j; or the first few.

    a_j is C(d-1, j) times the j-th forward difference of i -> log2(d - i). It is negative for
    j >= 1. The differences cancel, which costs up to 2d bits of working precision.
    """
    differences = [log2(d - i) for i in range(count or d)]
    coefficients = []
    for j in range(count or d):
        coefficients.append(comb(d - 1, j) * differences[0])
        differences = [after - before for before, after in pairwise(differences)]
    return coefficients


def f(q: Real, a: Sequence[Real]) -> Real:
    """Expected cost when each wrong colour is ruled out independently with probability q."""
    return horner(a, q)


def from_moments(a: Sequence[Real], k: int, moment: Callable[[int], Real]) -> Real:
    """The integral of f(R^(k-1)) over p, given the integral of R^m for each m >= 1."""
    return sum((a[j] * moment(j * (k - 1)) for j in range(1, len(a))), a[0])


def moment_of_R(m: int, L: int, psi: Callable[[int, int], Real]) -> Real:
    """The integral of R^m over 0 <= p <= 1. psi(i, j) is the digamma function at i/j."""
    return 1 if L == 1 else (psi(m + 1, L) - psi(m, L)) * m / L


def marked_cost(t: int, weight: Real, log2: Log2) -> Real:
    """h(t): expected cost of t plausible colours, if eligible with probability `weight`."""
    return weight * log2(max(2, t)) + (1 - weight) * log2(t)


def count_distribution(probabilities: Sequence[Real]) -> list[Real]:
    """Entry i is the probability that exactly i of these independent events happen."""
    law: list[Real] = [1]
    for q in probabilities:
        law = [(1 - q) * same + q * less for same, less in zip([*law, 0], [0, *law], strict=True)]
    return law
