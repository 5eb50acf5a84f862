"""The expected cost f, the logarithms in it, and the steps of the closed form for epsilon."""

from fractions import Fraction
from functools import cache

from bounds.formulas.impatient import factor, paper_eligibility
from bounds.ledger.kernel.rules import (
    Fact,
    assume,
    eligibility_bound,
    induction,
    le,
    logarithm,
    number,
    show,
)
from bounds.ledger.kernel.symbols import i, n, p, q, theta, three_or_more, x, y
from bounds.ledger.kernel.terms import Cost, Log2, Term, log2e
from bounds.ledger.proofs import powers, root_bounds

d = three_or_more().d


def rise(top: Term) -> Term:
    """The step of log2 that ends at `top`."""
    return Log2(top) - Log2(top - 1)


def rise_is_large(top: Term) -> Fact:
    """rise(top) >= log2(e)/top."""
    return logarithm([top - 1], [top])


def rise_up_to_d(top: Term) -> Fact:
    """rise(top) >= log2(e)/d for top <= d."""
    return rise_is_large(top) + log2e / (d * top) * assume(le(top, d))


def first_step() -> Fact:
    """With an eligibility c, the step from one colour to two costs 1 - c >= log2(e)/d."""
    return eligibility_bound() + rise_is_large(3)


def rises_shrink(top: Term) -> Fact:
    """rise(top + 1) <= rise(top)."""
    return show(le(rise(top + 1), rise(top)), logarithm([top - 1, top + 1], [top, top]))


def c_is_small() -> Fact:
    """c < 1/2."""
    return eligibility_bound() + number(paper_eligibility(Log2), Fraction(1, 2))


@cache
def one_more_colour() -> Fact:
    """One more plausible colour costs at least the last step of log2."""
    goal = le(rise(n + i + 2), Cost(q, n, i + 2) - Cost(q, n, i + 1))

    def step(same: Fact, more: Fact) -> Fact:
        return q * same + assume(le(q, 1)) * more + q * rises_shrink(n + i + 2)

    return induction(goal, n, step, shifting=i)


@cache
def falls() -> Fact:
    """f(x) - f(y) >= (d-1) rise(d) (y - x) for x <= y <= 1."""
    top, apart = n + i + 2, assume(le(x, y))
    goal = le((n + 1) * rise(top) * (y - x), Cost(x, n + 1, i + 1) - Cost(y, n + 1, i + 1))

    def step(same: Fact, more: Fact) -> Fact:
        last = one_more_colour().at(q=x, n=n + 1) + (n + 1) * y * rises_shrink(top)
        return y * same + assume(le(y, 1)) * more + apart * last

    fact = induction(goal, n, step, shifting=i).at(n=d - 2, i=0)
    return fact.using(assume(le(y, 1)), apart + assume(le(y, 1)))


def one_colour_cut_more_often() -> Fact:
    """Raising one colour's cut probability from q to y saves (y - q) log2(e)/d."""
    return assume(le(q, y)) * (one_more_colour().at(n=d - 2, i=0) + rise_is_large(d))


@cache
def factor_falls() -> Fact:
    """The factor at d is at most that at 3."""
    shrinks_slowly = logarithm([d, d], [d - 1, d + 1])
    step = rise_is_large(d + 1) + (d - 1) * shrinks_slowly
    return induction(le(factor(d, Log2), factor(3, Log2)), i, lambda before: before + step)


@cache
def factor_is_negative() -> Fact:
    """The factor is below -0.1699."""
    return factor_falls() + number(factor(3, Log2), Fraction("-0.1699"))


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
