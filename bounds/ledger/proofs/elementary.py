"""Powers, logarithms, and the expected cost f."""

from fractions import Fraction
from functools import cache

from bounds.formulas.impatient import factor, paper_eligibility
from bounds.ledger.kernel.rules import (
    Fact,
    assume,
    eligibility_bound,
    eq,
    induction,
    le,
    logarithm,
    lt,
    number,
    square,
)
from bounds.ledger.kernel.terms import Cost, Log2, Term, log2e
from bounds.ledger.kernel.theorems import any_L, n, q, r, three_or_more, u, x, y

pairs = three_or_more()
d = pairs.d


@cache
def power_rises() -> Fact:
    """x <= y gives x^n <= y^n."""
    return induction(le(x**n, y**n), n, lambda before: y * before + x**n * assume(le(x, y)))


def power_at_most_one(base: Term, exponent: Term) -> Fact:
    """base <= 1 gives base^exponent <= 1."""
    return power_rises().at(x=base, y=1, n=exponent)


@cache
def powers_equal() -> Fact:
    """x = y gives x^n = y^n."""
    return induction(eq(x**n, y**n), n, lambda before: y * before + x**n * assume(eq(x, y)))


@cache
def power_positive() -> Fact:
    """x > 0 gives x^n > 0."""
    return induction(lt(0, x**n), n, lambda before: before * assume(lt(0, x)))


@cache
def bernoulli() -> Fact:
    goal = le(x ** (n + 1) + (n + 1) * x**n * (y - x), y ** (n + 1))
    by = induction(goal, n, lambda before: y * before + (n + 1) * x**n * square(y - x))
    reason = "Bernoulli's inequality, by induction on $n$"
    return pairs.line("x^(n+1) + (n+1)*x^n*(y-x) <= y^(n+1)", by, reason)


@cache
def at_most_four() -> Fact:
    every_L, L = any_L(), any_L().L
    by = bernoulli().at(x=1, y=L * L / (L - 1) / (L + 1), n=L - 1)
    reason = "put $x = 1$, $y = L^2/(L^2 − 1)$ and $n = L − 1$; $L/(L^2 − 1) ≥ 1/L$"
    growth = every_L.line("1 + 1/L <= (L^2/((L-1)*(L+1)))^L", by, reason)
    by = ((L + 1) / L) ** L * growth
    falls = every_L.line("((L+1)/L)^(L+1) <= (L/(L-1))^L", by, "multiply by $((L+1)/L)^L$")
    by = induction(le((L / (L - 1)) ** L, 4), u, lambda before: before + falls)
    reason = "$(L/(L−1))^L$ is 4 at $L = 2$, and falls with $L$"
    return every_L.line("(L/(L-1))^L <= 4", by, reason)


def rise(top: Term) -> Term:
    """The step of log2 that ends at `top`."""
    return Log2(top) - Log2(top - 1)


def rise_is_large(top: Term) -> Fact:
    """rise(top) >= log2(e)/top."""
    by, reason = logarithm([n + 1], [n + 2]), "$ln(x) ≤ x − 1$ at $x = (n+1)/(n+2)$"
    return pairs.line("log2e/(n+2) <= log2(n+2) - log2(n+1)", by, reason).at(n=top - 2)


def rise_up_to_d(top: Term) -> Fact:
    """rise(top) >= log2(e)/d for top <= d."""
    return rise_is_large(top) + log2e / (d * top) * assume(le(top, d))


def rises_shrink(top: Term) -> Fact:
    """rise(top + 1) <= rise(top)."""
    by, reason = logarithm([n + 1, n + 3], [n + 2, n + 2]), "$(n+1)(n+3) ≤ (n+2)^2$"
    return pairs.line("log2(n+3) - log2(n+2) <= log2(n+2) - log2(n+1)", by, reason).at(n=top - 2)


def first_rise() -> Fact:
    """With an eligibility c, the step from one colour to two costs 1 - c >= log2(e)/d."""
    return eligibility_bound() + rise_is_large(3)


@cache
def c_is_small() -> Fact:
    by = eligibility_bound() + number(paper_eligibility(Log2), Fraction(1, 2))
    return pairs.line("c < 1/2", by, "$2 − log₂3 < 1/2$, by interval arithmetic")


@cache
def one_more_colour() -> Fact:
    """One more plausible colour costs at least the last step of log2."""

    def step(same: Fact, more: Fact) -> Fact:
        return q * same + assume(le(q, 1)) * more + q * rises_shrink(n + r + 2)

    goal = le(rise(n + r + 2), Cost(q, n, r + 2) - Cost(q, n, r + 1))
    return pairs.line(
        "log2(n+r+2) - log2(n+r+1) <= F(q, n, r+2) - F(q, n, r+1)",
        induction(goal, n, step, shifting=r),
        "induction on $n$, with the recursion for $F$",
        "q <= 1",
    )


@cache
def cost_falls() -> Fact:
    top, apart, small = n + r + 2, assume(le(x, y)), assume(le(y, 1))

    def step(same: Fact, more: Fact) -> Fact:
        last = one_more_colour().at(q=x, n=n + 1) + (n + 1) * y * rises_shrink(top)
        return y * same + small * more + apart * last

    goal = le((n + 1) * rise(top) * (y - x), Cost(x, n + 1, r + 1) - Cost(y, n + 1, r + 1))
    general = pairs.line(
        "(n+1)*(log2(n+r+2) - log2(n+r+1))*(y-x) <= F(x, n+1, r+1) - F(y, n+1, r+1)",
        induction(goal, n, step, shifting=r),
        "induction on $n$, with the recursion for $F$",
        "x <= y <= 1",
    )
    text = "(d-1)*(log2(d) - log2(d-1))*(y-x) <= f(x) - f(y)"
    reason = "put $n = d − 2$ and $r = 0$"
    return pairs.line(text, general.at(n=d - 2, r=0), reason, "x <= y <= 1")


def one_colour_cut_more_often() -> Fact:
    """Raising one colour's cut probability from q to y saves (y - q) log2(e)/d."""
    by, reason = (
        one_more_colour().at(n=d - 2, r=0) + rise_is_large(d),
        "put $n = d − 2$ and $r = 0$",
    )
    dearer = pairs.line("log2e/d <= cost_if_not - cost_if_cut", by, reason, "q <= 1")
    return assume(le(q, y)) * dearer


@cache
def factor_falls() -> Fact:
    slowly = pairs.line(
        "2*log2(n+3) - log2(n+2) - log2(n+4) <= log2e/((n+2)*(n+4))",
        logarithm([n + 3, n + 3], [n + 2, n + 4]),
        "$ln(x) ≤ x − 1$ at $x = (n+3)^2/((n+2)(n+4))$",
    )
    by = rise_is_large(n + 4) + (n + 2) * slowly
    reason = "$log₂(n+4) − log₂(n+3) ≥ log₂e/(n+4) ≥ (n+2)(2log₂(n+3) − log₂(n+2) − log₂(n+4))$"
    step = pairs.line("factor_at(n+4) <= factor_at(n+3)", by, reason)
    goal = le(factor(n + 3, Log2), factor(3, Log2))
    by = induction(goal, n, lambda before: before + step)
    return pairs.line("factor_at(n+3) <= factor_at(3)", by, "induction on $n$")


@cache
def factor_is_negative() -> Fact:
    by = number(factor(3, Log2), Fraction("-0.1699"))
    first = pairs.line("factor_at(3) < -0.1699", by, "by interval arithmetic")
    return pairs.line("factor_at(n+3) < -0.1699", factor_falls() + first, "")
