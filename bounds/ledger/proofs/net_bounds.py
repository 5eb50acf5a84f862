"""W, loss, gain and net for every d >= 3 and k >= 2. Throughout, p <= theta <= 1."""

from fractions import Fraction
from functools import cache

from bounds.formulas.cuts import Q_of_R
from bounds.formulas.impatient import abamo, advantage, late_and_eligible
from bounds.ledger.kernel.rules import (
    Fact,
    assume,
    eq,
    induction,
    integrate,
    le,
    lt,
    root_equation,
    show,
)
from bounds.ledger.kernel.symbols import n, p, theta, three_or_more, x
from bounds.ledger.kernel.terms import c
from bounds.ledger.proofs import costs, powers, root_bounds

pairs = three_or_more()
d, k, L, m = pairs.d, pairs.k, pairs.L, pairs.m
R, Q, W, M = pairs.R, pairs.Q, pairs.W, pairs.M
most = abamo(p ** (k - 1), d - 1)


def _early() -> Fact:
    return assume(le(p, theta))


def _theta_below(top: Fraction | int) -> Fact:
    return assume(le(theta, top))


def _within(fact: Fact, top: Fraction | int = 1) -> Fact:
    """Replace all bounds on p and theta by p <= theta <= top."""
    return fact.using(_theta_below(top), _early(), _early() + _theta_below(top))


def marked() -> Fact:
    """The probability to be late and eligible is >= 0."""
    return show(le(0, late_and_eligible(p, theta, c)), c * _early())


def _neither() -> Fact:
    """The probability to be late and not eligible is >= 0."""
    return _theta_below(1) + show(le(c, 1), costs.c_is_small()) * _early()


def most_is_positive() -> Fact:
    return show(le(0, most), (d - 1) * p**m * powers.at_most_one(p, k - 1))


@cache
def above_p() -> Fact:
    return _within(show(le(p, W), marked() * most_is_positive() + _neither() * R**L))


@cache
def at_most_one() -> Fact:
    not_most = powers.bernoulli().at(x=p ** (k - 1), y=1, n=d - 2)
    not_all = powers.at_most_one(R, L).using(root_bounds.at_most_one().at(i=L - 2))
    return _within(show(le(W, 1), marked() * not_most + _neither() * not_all))


def crude_bound() -> Fact:
    """W <= p + theta abamo + Q^(d-1)."""
    room = show(le(c * (theta - p), theta), theta * costs.c_is_small())
    return _within(room * most_is_positive() + marked() * R**L)


@cache
def bound() -> Fact:
    """Proposition 28."""
    shorter = 4 * p**m * (_early() + p * powers.at_most_one(p, k - 2))
    by = shorter + root_bounds.power_bound().at(i=L - 2) + marked() * (R**L + (d - 2) * p**L)
    return _within(show(le(W, p + (4 + c * (d - 1)) * theta * p**m), by))


def lifted() -> Fact:
    """W - R = c (theta - p) g."""
    return _within(root_equation(p, L) * -1)


def continuous() -> Fact:
    """W = R at p = theta."""
    return c * advantage(p=p, R=R, d=d, k=k) * assume(eq(p, theta)) - root_equation(p, L)


def tangent() -> Fact:
    """W^(k-1) - Q >= (k-1) R^(k-2) (W - R)."""
    return powers.bernoulli().at(x=R, y=W, n=k - 2).using(above_p())


def _floor() -> Fact:
    """c (theta - p) (d-1) p^m (1 - 5p/2) >= 0."""
    return marked() * ((d - 1) * p**m * 5 / 2) * assume(le(p, Fraction(2, 5)))


@cache
def delta() -> Fact:
    """Proposition 31."""
    by = root_bounds.power_bound().at(i=L - 2) + (d + 2) * p ** (m + 1) * powers.at_most_one(
        p, k - 2
    )
    g = show(le((d - 1) * p**m * (1 - 5 * p / 2), advantage(p=p, R=R, d=d, k=k)), by)
    excess = marked() * g + lifted()
    larger = powers.rises().at(x=p, y=R, n=k - 2).using(root_bounds.above_p().at(i=L - 2))
    by = tangent() + (k - 1) * (R ** (k - 2) * excess + _floor() * larger)
    return show(le(c * (theta - p) * L * p ** (L - 1) * (1 - 5 * p / 2), Q_of_R(W, k) - Q), by)


@cache
def gain() -> Fact:
    """Proposition 23."""
    slope = show(le(0, 1 - pairs.factor), costs.factor_is_negative())
    ordered = delta() + (k - 1) * p ** (k - 2) * _floor()
    chance = powers.at_most_one(W, k - 1).using(at_most_one(), above_p())
    falls = costs.falls().at(x=Q, y=Q_of_R(W, k)).using(ordered, chance)
    density = falls + slope * (delta() + L * p ** (L - 1) * 5 / 2 * marked() * _early())
    whole = integrate(_within(density, Fraction(2, 5)), p, low=0, high=theta)
    return show(le((1 - pairs.factor) * M * (1 - 5 * theta / 2), pairs.gain), whole)


def _close_to_p() -> Fact:
    """L (W - p) <= 10 theta p, for p <= 1/20."""
    small = induction(
        le((n + 1) * (n + 10) * p**n, 10),
        n,
        lambda before: before + (n + 2) * (n + 11) * p**n * assume(le(p, Fraction(1, 20))),
    )
    by = L * bound() + theta * (p * small.at(n=m - 1) + L * (d - 1) * p**m * costs.c_is_small())
    return show(le(L * (W - p), 10 * theta * p), by)


@cache
def _loss() -> Fact:
    """(1 - 10 theta) loss <= M. The tangent is taken at W, for which x stands."""
    near = assume(le(L * (x - p), 10 * theta * p)) + 10 * theta * assume(le(p, x))
    by = powers.bernoulli().at(y=p, n=L - 1) + x ** (L - 1) * near
    density = show(le((1 - 10 * theta) * x**L, p**L), by).at(x=W).using(above_p(), _close_to_p())
    whole = integrate(_within(c * density, Fraction(1, 20)), p, low=0, high=theta)
    return show(le((1 - 10 * theta) * pairs.loss, M), whole)


def _cancel() -> Fact:
    return show(lt(10 * theta, 1), 10 * _theta_below(Fraction(1, 20)))


@cache
def loss() -> Fact:
    """Proposition 22."""
    by = _loss() + 200 * theta * M * _theta_below(Fraction(1, 20))
    return show(le(pairs.loss, M * (1 + 20 * theta)), by, times=_cancel())


def _gain_in_numbers() -> Fact:
    by = gain() + M * 5 / 2 * _theta_below(Fraction(2, 5)) * costs.factor_is_negative()
    return show(le(M * Fraction("1.1699") * (1 - 5 * theta / 2), pairs.gain), by)


def net() -> Fact:
    """Lemma 19: net >= (0.1699 - 23 theta) M."""
    return _gain_in_numbers() + loss()


def first_bound_ends() -> Fact:
    """That bound is negative from theta = 0.0074 on."""
    return 23 * assume(le(Fraction("0.0074"), theta))


@cache
def net_for_small_theta() -> Fact:
    """net >= M/10 for theta <= 1/200."""
    small = _theta_below(Fraction(1, 200))
    loss = show(le(pairs.loss, M * 20 / 19), _loss() + M * 200 / 19 * small, times=_cancel())
    return show(le(M / 10, pairs.net), _gain_in_numbers() + loss + 3 * M * small).using(small)
