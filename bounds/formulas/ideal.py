"""The ideal tree: all labels differ, and each clause is critical for its parent.

With cut-off m, the cut probability of a variable node follows

    Phi(w) = p + e B + (1 - p - e) w^L = p + (1 - p) w^L + e Delta(w),

where e is the probability of being late and eligible, and B that of at most m plausible colours.
This is derived in this project: see "The ideal tree" in docs/mathematics.md.
"""

from collections.abc import Sequence
from math import comb

from bounds.formulas import Log2, Real
from bounds.formulas.cuts import Q_of_R, branching
from bounds.formulas.sums import horner, power_quotient


def _weighted(weights: Sequence[Real], q: Real, d: int) -> Real:
    """The sum of weights[j] Pr[Bin(d-1, 1-q) = j], by Horner's rule in q and 1 - q."""
    total, failing = 0, 1
    for j, weight in enumerate(weights):
        total = total * q + weight * comb(d - 1, j) * failing
        failing = failing * (1 - q)
    return total * q ** (d - len(weights))


def Delta(w: Real, d: int, k: int, cutoff: int) -> Real:
    """B - w^L: the probability that from 2 to `cutoff` colours stay plausible."""
    return _weighted([0] + [1] * (cutoff - 1), Q_of_R(w, k), d)


def Delta_slope(w: Real, d: int, k: int, cutoff: int) -> Real:
    """The derivative of Delta. That of B telescopes to one term."""
    q, n = Q_of_R(w, k), d - 1
    by_q = comb(n - 1, cutoff - 1) * (1 - q) ** (cutoff - 1) * q ** (n - cutoff) - q ** (n - 1)
    return branching(d, k) * w ** (k - 2) * by_q


def surcharges(cutoff: int, log2: Log2) -> list[Real]:
    """What Lemma 7 charges an eligible variable extra, if it has 1, 2, ... plausible colours."""
    return [log2(cutoff) - log2(t) for t in range(1, cutoff)]


def mean_surcharge(w: Real, extras: Sequence[Real], d: int, k: int) -> Real:
    """f_m(q) - f(q) at q = w^(k-1), given the `surcharges`. For cut-off 2 it is w^L."""
    return _weighted(extras, Q_of_R(w, k), d)


def passed_up(p: Real, R: Real, excess: Real, L: int) -> Real:
    """step(p, R + excess, L) - step(p, R, L), without subtracting the two."""
    return (1 - p) * excess * power_quotient(R + excess, R, L)


def next_excess(p: Real, R: Real, excess: Real, e: Real, *, d: int, k: int, cutoff: int) -> Real:
    """Phi(R + excess) - step(p, R, L), without subtracting the two."""
    return e * Delta(R + excess, d, k, cutoff) + passed_up(p, R, excess, branching(d, k))


def inverse(w: Real, theta: Real, c: Real, *, d: int, k: int, cutoff: int) -> tuple[Real, Real]:
    """The numerator and the denominator of the p < theta at which Phi(w) = w.

    The denominator is positive on [0, 1). Both vanish at w = 1.
    """
    power, gap = w ** branching(d, k), Delta(w, d, k, cutoff)
    return w - power - c * theta * gap, 1 - power - c * gap


def cut_counts(strength: int, d: int, k: int) -> list[int]:
    """Entry j counts the cuts that pass j late variable nodes. They have 1 + j(d-1) clauses."""
    sizes = (j * branching(d, k) + k - 1 for j in range((strength - 1) // (d - 1) + 1))
    return [(k - 1) * comb(size, j) // size for j, size in enumerate(sizes)]


def Q_at_strength(p: Real, counts: Sequence[Real], d: int, k: int) -> Real:
    """Q_D: the probability that the least cut has at most D clauses, given the `cut_counts`."""
    return p ** (k - 1) * horner(counts, (1 - p) * p ** (branching(d, k) - 1))
