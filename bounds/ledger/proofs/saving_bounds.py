"""W, loss, gain, delta and epsilon, for every d >= 3 and k >= 2."""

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
    number,
    show,
    square,
)
from bounds.ledger.kernel.terms import Term, c, log2e
from bounds.ledger.kernel.theorems import Family, n, p, theta, three_or_more, x
from bounds.ledger.proofs import elementary, root_bounds

pairs = three_or_more()
d, k, L, m, j = pairs.d, pairs.k, pairs.L, pairs.m, pairs.j
R, Q, W, M = pairs.R, pairs.Q, pairs.W, pairs.M
EARLY = "p <= theta <= 1"
early = assume(le(p, theta))
marked = show(le(0, late_and_eligible(p, theta, c)), c * early)


def _here(about_R: Fact) -> Fact:
    """A fact of `root_bounds`, at the L of these pairs."""
    return about_R.at(u=L - 2)


def _theta_below(top: Fraction | int) -> Fact:
    return assume(le(theta, top))


def _integrated(density: Fact, top: Fraction) -> Fact:
    """The integral over p from 0 to theta, for theta <= top."""
    within = density.using(_theta_below(top), early, early + _theta_below(top))
    return integrate(within, p, low=0, high=theta)


# W: Propositions 28 and 31


def _neither() -> Fact:
    """The probability to be late and not eligible is >= 0."""
    return _theta_below(1) + show(le(c, 1), elementary.c_is_small()) * early


def _abamo_is_positive() -> Fact:
    by = (d - 1) * p**m * elementary.power_at_most_one(p, k - 1)
    return show(le(0, abamo(p ** (k - 1), d - 1)), by)


@cache
def above_p() -> Fact:
    by = marked * _abamo_is_positive() + _neither() * R**L
    return pairs.line("p <= W", by, "the other terms of $W$ are not negative", EARLY)


@cache
def at_most_one() -> Fact:
    by = elementary.bernoulli().at(x=p ** (k - 1), y=1, n=d - 2)
    most = pairs.line("abamo(p^(k-1), d-1) <= 1", by, "put $x = p^(k−1)$, $y = 1$ and $n = d − 2$")
    not_all = elementary.power_at_most_one(R, L).using(_here(root_bounds.at_most_one()))
    reason = "$W$ is a weighted mean of 1, this abamo and $R^L$"
    return pairs.line("W <= 1", marked * most + _neither() * not_all, reason, EARLY)


def crude_bound() -> Fact:
    """W <= p + theta abamo + Q^(d-1)."""
    room = show(le(c * (theta - p), theta), theta * elementary.c_is_small())
    return room * _abamo_is_positive() + marked * R**L


@cache
def _short_power() -> Fact:
    by = p ** (m + 1) * elementary.power_at_most_one(p, k - 2)
    return pairs.line("p^L <= p^(m+1)", by, "$L = m + k − 1$", "p <= 1")


@cache
def bound() -> Fact:
    """Proposition 28."""
    most = pairs.line("abamo(p^(k-1), d-1) <= (d-1)*p^m", None, "")
    by = marked * most + marked * R**L
    reason = "in the definition of $W$, the two weights are at most $cθ$ and 1"
    terms = pairs.line("W <= p + c*theta*(d-1)*p^m + R^L", by, reason, EARLY)
    by = _here(root_bounds.power_bound()) + 4 * (_short_power() + p**m * early)
    rest = pairs.line("R^L <= 4*theta*p^m", by, "$p ≤ θ$", EARLY)
    return pairs.line("W <= p + (4 + c*(d-1))*theta*p^m", terms + rest, "", EARLY)


@cache
def lifted() -> Fact:
    text = "W - R = c*(theta-p)*(abamo(p^(k-1), d-1) - Q^(d-1))"
    return pairs.line(
        text, _here(root_bounds.equation()), "subtract it from the definition of $W$", EARLY
    )


def continuous() -> Fact:
    """W = R at p = theta."""
    return c * advantage(p, R, d, k) * assume(eq(p, theta)) + _here(root_bounds.equation())


@cache
def tangent() -> Fact:
    by = elementary.bernoulli().at(x=R, y=W, n=k - 2).using(above_p())
    reason = "put $x = R$, $y = W ≥ 0$ and $n = k − 2$"
    return pairs.line("(k-1)*(W-R)*R^(k-2) <= W^(k-1) - Q", by, reason, EARLY)


def _floor() -> Fact:
    """c (theta - p) (d-1) p^m (1 - 5p/2) >= 0."""
    return marked * ((d - 1) * p**m * 5 / 2) * assume(le(p, Fraction(2, 5)))


@cache
def expected_delta() -> Fact:
    """Proposition 31."""
    by = _here(root_bounds.power_bound())
    reason = "abamo is $(d−1)p^m − (d−2)p^L$, and $Q^(d−1) = R^L$"
    lead = pairs.line(
        "(d-1)*p^m - (d+2)*p^L <= abamo(p^(k-1), d-1) - Q^(d-1)", by, reason, "p <= 1"
    )
    text = "(d-1)*p^m*(1 - 2.5*p) <= abamo(p^(k-1), d-1) - Q^(d-1)"
    lead = pairs.line(text, lead + (d + 2) * _short_power(), "$d + 2 ≤ 2.5(d−1)$", "p <= 1")
    text = "c*(theta-p)*(d-1)*p^m*(1 - 2.5*p) <= W - R"
    excess = pairs.line(text, marked * lead - lifted(), "", EARLY)
    larger = elementary.power_rises().at(x=p, y=R, n=k - 2).using(_here(root_bounds.above_p()))
    return pairs.line(
        "c*(theta-p)*L*(p^(L-1) - 2.5*p^L) <= W^(k-1) - Q",
        (k - 1) * (R ** (k - 2) * excess + _floor() * larger) + tangent(),
        "the bound on $W − R$ is not negative, so $p^(k−2)$ may replace $R^(k−2)$",
        EARLY,
        "p <= 2/5",
    )


# Gain and loss: Propositions 22 and 23, and Lemma 19


@cache
def gain() -> Fact:
    """Proposition 23."""
    small = "p <= theta <= 2/5"
    by = expected_delta() + (k - 1) * p ** (k - 2) * _floor()
    ordered = pairs.line("Q <= W^(k-1)", by, "its left side is not negative", small)
    chance = elementary.power_at_most_one(W, k - 1).using(at_most_one(), above_p())
    falls = pairs.line(
        "(d-1)*(log2(d) - log2(d-1))*(W^(k-1) - Q) <= f(Q) - f(W^(k-1))",
        elementary.cost_falls().at(x=Q, y=Q_of_R(W, k)).using(ordered, chance, ordered + chance),
        "put $x = Q$ and $y = W^(k−1)$",
        small,
    )
    by = expected_delta() + L * p ** (L - 1) * 5 / 2 * marked * early
    text = "(1 - 2.5*theta)*c*(theta-p)*L*p^(L-1) <= W^(k-1) - Q"
    rough = pairs.line(text, by, "$p ≤ θ$", small)
    slope = show(le(0, 1 - pairs.factor), (d - 1) * elementary.rise_is_large(d))
    return pairs.line(
        "(d-1)*(log2(d) - log2(d-1))*(1 - 2.5*theta)*M <= gain",
        _integrated(falls + slope * rough, Fraction(2, 5)),
        "$log₂d > log₂(d−1)$; integrate from 0 to $θ$, which turns $c(θ−p)Lp^(L−1)$ into $M$",
        "theta <= 2/5",
    )


def _close_to_p() -> Fact:
    tiny = (n + 2) * (n + 11) * p**n * assume(le(p, Fraction(1, 20)))
    by = induction(le((n + 1) * (n + 10) * p**n, 10), n, lambda before: before + tiny)
    reason = "the left side is 10 at $n = 0$, and falls"
    small = pairs.line("(n+1)*(n+10)*p^n <= 10", by, reason, "p <= 1/20")
    by = L * bound() + theta * L * (d - 1) * p**m * elementary.c_is_small()
    reason = "$L(4 + (d−1)/2) ≤ m(m+9)$, since $L ≤ 2m$ and $d ≤ m + 2$"
    near = pairs.line("L*(W - p) <= m*(m+9)*theta*p^m", by, reason, EARLY)
    by = near + theta * p * small.at(n=m - 1)
    return pairs.line("L*(W - p) <= 10*theta*p", by, "put $n = m − 1$", "p <= theta <= 1/20")


@cache
def _loss() -> Fact:
    by = elementary.bernoulli().at(y=p, n=L - 1)
    steep = pairs.line("x^L - p^L <= L*x^(L-1)*(x-p)", by, "put $y = p$ and $n = L − 1$")
    near = assume(le(L * (x - p), 10 * theta * p)) + 10 * theta * assume(le(p, x))
    by = show(le((1 - 10 * theta) * x**L, p**L), steep + x ** (L - 1) * near)
    density = pairs.line(
        "(1 - 10*theta)*W^L <= p^L",
        by.at(x=W).using(above_p(), _close_to_p()),
        "put $x = W$, and use $L·W^(L−1)(W−p) ≤ 10θW^L$",
        "p <= theta <= 1/20",
    )
    by = _integrated(c * density, Fraction(1, 20))
    reason = "multiply by $c$, and integrate over $p$ from 0 to $θ$"
    return pairs.line("(1 - 10*theta)*loss <= M", by, reason, "theta <= 1/20")


def _loss_at_most(multiple: Term, by: Fact) -> Fact:
    """loss <= multiple M, from a proof of that inequality times 1 - 10 theta."""
    positive = show(lt(10 * theta, 1), 10 * _theta_below(Fraction(1, 20)))
    return show(le(pairs.loss, multiple * M), by, times=positive)


@cache
def loss() -> Fact:
    """Proposition 22."""
    by = _loss_at_most(1 + 20 * theta, _loss() + 200 * theta * M * _theta_below(Fraction(1, 20)))
    reason = "$(1 − 10θ)(1 + 20θ) ≥ 1$"
    return pairs.line("loss <= (1 + 20*theta)*M", by, reason, "theta <= 1/20")


@cache
def _gain_in_numbers() -> Fact:
    negative = elementary.factor_is_negative().at(n=d - 3)
    by = gain() + M * 5 / 2 * _theta_below(Fraction(2, 5)) * negative
    reason = "$(d−1)(log₂d − log₂(d−1)) = 1 − factor(d)$"
    return pairs.line("1.1699*(1 - 2.5*theta)*M <= gain", by, reason, "theta <= 2/5")


def net() -> Fact:
    """Lemma 19: net >= (0.1699 - 23 theta) M."""
    return _gain_in_numbers() + loss()


def first_bound_ends() -> Fact:
    """That bound is negative from theta = 0.0074 on."""
    return 23 * assume(le(Fraction("0.0074"), theta))


@cache
def net_for_small_theta() -> Fact:
    small = _theta_below(Fraction(1, 200))
    by = _loss_at_most(Fraction(20, 19), _loss() + M * 200 / 19 * small)
    lost = pairs.line("loss <= 20/19*M", by, "$1 − 10θ ≥ 19/20$", "theta <= 1/200")
    by = _gain_in_numbers() + lost + 3 * M * small
    return pairs.line("M/10 <= net", by, "$1.1699·79/80 − 20/19 ≥ 1/10$", "theta <= 1/200")


# Privileged variables and Theorem 1. A `family` has k = 2 or k >= 3, which decides the placements.

_RANK = {
    "level 3, under different level-1 nodes": 0,
    "level 3, under one level-1 node": 1,
    "levels 1 and 3": 1,
    "a missing level-3 node": 2,
}
"""The three formulas for delta, from the least up. The least bounds the others for k = 2 too."""
small_theta = 1 / (j * d * 4 ** (j + 1))


def _at_width(fact: Fact, family: Family) -> Fact:
    return fact.at(v=family.k - 2)


@cache
def _three_formulas() -> list[Fact]:
    """Each formula for delta is at least the one before."""
    small, large = _here(root_bounds.at_most_one()), _here(root_bounds.above_p())
    shorter = elementary.power_at_most_one(R, L - 1).using(small)
    by = p * R ** (L + k - 4) * square(1 - R) * show(le((1 - p) * R ** (L - 1), 1), shorter)
    text = "p*(1-p)*(1-R)^2*R^(j-2) <= p*(1-R)^2*R^(L+k-4)"
    first = pairs.line(text, by, "$(1−p)R^(L−1) ≤ 1$", "p <= 1")
    by = R ** (L + k - 4) * small * large
    text = "p*(1-R)^2*R^(L+k-4) <= (1-p)*(1-R)*R^(L+k-3)"
    return [first, pairs.line(text, by, "$p(1−R) ≤ (1−p)R$", "p <= 1")]


def _ordered(family: Family, lower: int, upper: int) -> Fact:
    """The formula of the lower rank is at most that of the upper."""
    steps = [_at_width(_three_formulas()[0], family), _at_width(_three_formulas()[1], family)]
    return sum(steps[lower:upper], show(eq(0, 0)))


def above_worst(family: Family, name: str) -> Fact:
    """This placement's delta is at least that of the worst."""
    return _ordered(family, _RANK[family.worst_placement], _RANK[name])


@cache
def _above_least(family: Family, name: str) -> Fact:
    by, reason = _ordered(family, 0, _RANK[name]), "each $δ$ is one of these three formulas"
    return family.line("p*(1-p)*(1-R)^2*R^(j-2) <= delta", by, reason, "p <= 1", placement=name)


@cache
def _least_is_positive() -> Fact:
    late, gap = assume(lt(0, p)), _here(root_bounds.below_one())
    large = _here(root_bounds.above_p())
    power = elementary.power_positive().at(x=R, n=j - 2).using(late + large)
    by, reason = late * (gap + large) * gap * gap * power, "each factor is positive"
    return pairs.line("0 < p*(1-p)*(1-R)^2*R^(j-2)", by, reason, "0 < p < 1 - 1/L")


def delta_is_positive(family: Family, name: str) -> Fact:
    return _above_least(family, name) + _at_width(_least_is_positive(), family)


def delta_vanishes(family: Family, name: str) -> Fact:
    """delta = 0 from 1 - 1/L on, because it has the factor 1 - R."""
    return family.deltas[name] / (1 - family.R) * root_bounds.one_beyond().at(u=family.L - 2)


def _product(first: tuple[Fact, Term], second: tuple[Fact, Term]) -> tuple[Fact, Term]:
    """Multiplies two bounds. Each is a fact "x >= floor" with its floor, evidently >= 0."""
    (a, a_floor), (b, b_floor) = first, second
    return a * b + a_floor * b + b_floor * a, a_floor * b_floor


@cache
def _least_for_small_p() -> Fact:
    small = assume(le(p, Fraction(1, 4)))
    by = _here(root_bounds.chord()) + L / (L - 1) * small
    gap = pairs.line("R <= 1/2", by, "$L/(L−1) ≤ 2$", "p <= 1/4"), Fraction(1, 2)
    by = elementary.power_rises().at(x=p, y=R, n=j - 2).using(_here(root_bounds.above_p()))
    rest = _product((by, p ** (j - 2)), (small, Fraction(3, 4)))
    by, _ = _product(_product(gap, gap), rest)
    reason = "$1 − p ≥ 3/4$ and $(1−R)^2 ≥ 1/4$"
    return pairs.line("3/16*p^(j-1) <= p*(1-p)*(1-R)^2*R^(j-2)", p * by, reason, "p <= 1/4")


@cache
def privileged_saving(family: Family, name: str) -> Fact:
    quarter, above = Fraction(1, 4), _above_least(family, name)
    start = integrate(above + _at_width(_least_for_small_p(), family), p, low=0, high=quarter)
    not_negative = _at_width(p * R ** (j - 2) * square(1 - R) * assume(le(p, 1)), family)
    rest = integrate(not_negative + above, p, low=quarter, high=1)
    floor = 1 / (family.j * family.d * 4 ** (family.j + 1))
    return family.line(
        "1/(j*d*4^(j+1)) <= eps_priv",
        log2e / family.d * (start + rest) + floor * 3 / 4 * number(Fraction(4, 3), log2e),
        "the integral of $δ$ up to $1/4$ is at least $3/(j·4^(j+2))$, and $log₂e > 4/3$",
        placement=name,
    )


_chosen = assume(eq(theta, small_theta))


@cache
def _theta_is_small() -> Fact:
    large = elementary.power_rises().at(x=1, y=4, n=j - 3)
    by = _chosen + small_theta * j * d * 256 / 200 * large
    return pairs.line("theta <= 1/200", by, "$j ≥ 3$", "theta = 1/(j*d*4^(j+1))")


def net_at_small_theta() -> Fact:
    return net_for_small_theta().using(_theta_is_small())


@cache
def _cheap() -> Fact:
    share = 1 / (10 * (L + 1))
    power = elementary.power_at_most_one(theta, L).using(_theta_is_small())
    by = theta * (1 + share) * elementary.c_is_small() + c * theta * share * power
    return pairs.line("c*theta + M/10 <= theta", by, "$M ≤ cθ$", "theta = 1/(j*d*4^(j+1))")


def privileged_margin(family: Family, name: str) -> Fact:
    """The saving less c theta is at least M/10 at `small_theta`."""
    return privileged_saving(family, name) + _at_width(_chosen + _cheap(), family)


def main_term_is_positive() -> Fact:
    return c / (L + 1) * elementary.power_positive().at(x=theta, n=L + 1).using(_chosen)


# The closed form for epsilon


def power_of_R() -> Fact:
    """p^L <= R^L."""
    return elementary.power_rises().at(x=p, y=R, n=L).using(_here(root_bounds.above_p()))


def R_is_near_p() -> Fact:
    """R <= p + 1/L."""
    return (L - 1) / L * _here(root_bounds.chord()) + 1 / L * _here(root_bounds.at_most_one())


def wide_clauses() -> Fact:
    """k >= 3 gives L >= 4."""
    return (d - 1) * assume(le(3, k))


def one_colour_left() -> Fact:
    """(d-1) (1 - p^(k-1)) p^m <= L (1-p) p^m."""
    return (d - 1) * p**m * elementary.bernoulli().at(x=1, y=p, n=k - 2)


def time_left() -> Fact:
    """theta - p <= theta (1-p)."""
    return p * assume(le(theta, 1))
