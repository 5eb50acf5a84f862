"""The steps of the closed form for epsilon that have a variable in them and are not evident."""

from bounds.ledger.kernel.rules import Fact, assume, le
from bounds.ledger.kernel.symbols import p, theta, three_or_more
from bounds.ledger.proofs import powers, root_bounds

pairs = three_or_more()
d, k, L = pairs.d, pairs.k, pairs.L


def power_of_R() -> Fact:
    """p^L <= R^L."""
    return powers.rises().at(x=p, y=pairs.R, n=L).using(root_bounds.above_p().at(i=L - 2))


def R_is_near_p() -> Fact:
    """R <= p + 1/L."""
    chord, small = root_bounds.chord().at(i=L - 2), root_bounds.at_most_one().at(i=L - 2)
    return (L - 1) / L * chord + 1 / L * small


def wide_clauses() -> Fact:
    """k >= 3 gives L >= 4."""
    return (d - 1) * assume(le(3, k))


def one_colour_left() -> Fact:
    """(d-1) (1 - p^(k-1)) p^m <= L (1-p) p^m."""
    return (d - 1) * p**pairs.m * powers.bernoulli().at(x=1, y=p, n=k - 2)


def time_left() -> Fact:
    """theta - p <= theta (1-p)."""
    return p * assume(le(theta, 1))
