"""delta, epsilon_priv and the epsilon of Theorem 1, for a family with k = 2 or with k >= 3."""

from fractions import Fraction
from functools import cache

from bounds.ledger.kernel.rules import Fact, assume, eq, integrate, le, lt, number, show, square
from bounds.ledger.kernel.symbols import Family, p, theta
from bounds.ledger.kernel.terms import Term, c, log2e
from bounds.ledger.proofs import costs, net_bounds, powers, root_bounds

_RANK = {
    "level 3, under different level-1 nodes": 0,
    "level 3, under one level-1 node": 1,
    "levels 1 and 3": 1,
    "a missing level-3 node": 2,
}
"""The three formulas for delta, from the least up. The least bounds the others for k = 2 too."""


def _exponent(pairs: Family) -> Term:
    """The exponent of R in the least formula."""
    return 2 * pairs.L + pairs.k - 5


def small_theta(pairs: Family) -> Term:
    """The theta of Theorem 1 and the bound on epsilon_priv: 1/(j d 4^(j+1)), j = 2L + k - 3."""
    j = _exponent(pairs) + 2
    return 1 / (j * pairs.d * 4 ** (j + 1))


@cache
def _chain(pairs: Family) -> list[Fact]:
    """The least formula is >= 0, and each is at least the one before."""
    R, L, k = pairs.R, pairs.L, pairs.k
    small = root_bounds.at_most_one().at(i=pairs.L - 2)
    shorter = show(le((1 - p) * R ** (L - 1), 1), powers.at_most_one(R, L - 1).using(small))
    return [
        p * R ** _exponent(pairs) * square(1 - R) * assume(le(p, 1)),
        p * R ** (L + k - 4) * square(1 - R) * shorter,
        R ** (L + k - 4) * small * root_bounds.above_p().at(i=pairs.L - 2),
    ]


def ordered(pairs: Family, lower: str | None, upper: str) -> Fact:
    """One delta is at most another. None stands for the least formula."""
    first = 0 if lower is None else _RANK[lower]
    return sum(_chain(pairs)[first + 1 : _RANK[upper] + 1], show(eq(0, 0)))


def above_worst(pairs: Family, name: str) -> Fact:
    """This placement's delta is at least that of the worst."""
    return ordered(pairs, pairs.worst_placement, name)


def positive(pairs: Family, name: str) -> Fact:
    """delta > 0 for 0 < p < 1 - 1/L."""
    late, gap = assume(lt(0, p)), root_bounds.below_one().at(i=pairs.L - 2)
    above = root_bounds.above_p().at(i=pairs.L - 2)
    power = powers.positive().at(x=pairs.R, n=_exponent(pairs)).using(late + above)
    return late * (gap + above) * gap * gap * power + ordered(pairs, None, name)


def vanishes(pairs: Family, name: str) -> Fact:
    """delta = 0 from 1 - 1/L on, because it has the factor 1 - R."""
    return pairs.deltas[name] / (1 - pairs.R) * root_bounds.one_beyond().at(i=pairs.L - 2)


def _product(first: tuple[Fact, Term], second: tuple[Fact, Term]) -> tuple[Fact, Term]:
    """Multiplies two bounds. Each is a fact "x >= floor" with its floor, evidently >= 0."""
    (a, a_floor), (b, b_floor) = first, second
    return a * b + a_floor * b + b_floor * a, a_floor * b_floor


@cache
def saving(pairs: Family, name: str) -> Fact:
    """The saving for this placement is at least `small_theta`."""
    R, L, e, quarter = pairs.R, pairs.L, _exponent(pairs), Fraction(1, 4)
    early = assume(le(p, quarter))
    by = root_bounds.chord().at(i=pairs.L - 2) + L / (L - 1) * early
    gap = show(le(R, Fraction(1, 2)), by), Fraction(1, 2)
    power = powers.rises().at(x=p, y=R, n=e).using(root_bounds.above_p().at(i=pairs.L - 2)), p**e
    least, _ = _product(_product(gap, gap), _product(power, (early, 1 - quarter)))
    above = ordered(pairs, None, name)
    start = integrate(p * least + above, p, low=0, high=quarter)
    rest = integrate(_chain(pairs)[0] + above, p, low=quarter, high=1)
    floor = small_theta(pairs)
    by = log2e / pairs.d * (start + rest) + floor * 3 / 4 * number(Fraction(4, 3), log2e)
    return show(le(floor, pairs.saving(pairs.deltas[name])), by)


def _chosen(pairs: Family) -> Fact:
    return assume(eq(theta, small_theta(pairs)))


def _theta_is_small(pairs: Family) -> Fact:
    floor, e = small_theta(pairs), _exponent(pairs)
    large = powers.rises().at(x=1, y=4, n=e - 1)
    by = _chosen(pairs) + floor * (e + 2) * pairs.d * 256 / 200 * large
    return show(le(theta, Fraction(1, 200)), by)


def net(pairs: Family) -> Fact:
    """net >= M/10 at `small_theta`."""
    return net_bounds.net_for_small_theta().using(_theta_is_small(pairs))


def margin(pairs: Family, name: str) -> Fact:
    """The saving less c theta is at least M/10 there."""
    share = 1 / (10 * (pairs.L + 1))
    power = powers.at_most_one(theta, pairs.L).using(_theta_is_small(pairs))
    cheap = theta * (1 + share) * costs.c_is_small() + c * theta * share * power
    return saving(pairs, name) + _chosen(pairs) + cheap


def main_term_is_positive(pairs: Family) -> Fact:
    power = powers.positive().at(x=theta, n=pairs.L + 1).using(_chosen(pairs))
    return c / (pairs.L + 1) * power
