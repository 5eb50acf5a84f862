"""R for every L = u + 2, so that `.at(u=L - 2)` gives a fact at any L: Propositions 13 and 28."""

from functools import cache

from bounds.formulas.cuts import Q_of_R, step
from bounds.ledger.kernel.rules import (
    Fact,
    above_tangent,
    assume,
    both_ways,
    cases,
    eq,
    induction,
    le,
    lt,
    root_equation,
    root_is_least,
    show,
)
from bounds.ledger.kernel.terms import Geometric, Root, Term, derivative
from bounds.ledger.kernel.theorems import Family, any_L, n, p, q, t, u, x, y, z
from bounds.ledger.proofs import elementary

pairs = any_L()
L, R, k = pairs.L, pairs.R, pairs.k
edge = 1 - 1 / L


def G(at: Term, terms: Term = L, order: int = 0) -> Term:
    return Geometric(at, terms, order)


@cache
def equation() -> Fact:
    return pairs.line("R = p + (1-p)*R^L", root_equation(p, L), "the definition of $R$", "p <= 1")


@cache
def at_most_one() -> Fact:
    reason = "1 is a root of the equation for $R$, and $R$ is the least"
    return pairs.line("R <= 1", root_is_least(p, L, 1), reason, "p <= 1")


@cache
def above_p() -> Fact:
    return pairs.line("p <= R", assume(le(p, 1)) * R**L - equation(), "", "p <= 1")


@cache
def chord() -> Fact:
    by = elementary.bernoulli().at(y=1, n=L - 1)
    tangent = pairs.line("L*x^(L-1) - (L-1)*x^L <= 1", by, "put $y = 1$ and $n = L − 1$")
    top = p * L / (L - 1)
    by, reason = top / L * tangent.at(x=top), "put $x = pL/(L−1)$, and multiply by $x/L$"
    room = pairs.line("p + (1-p)*(p*L/(L-1))^L <= p*L/(L-1)", by, reason)
    reason = "$R$ is the least $x ≥ 0$ with $p + (1−p)x^L ≤ x$"
    return pairs.line("R <= p*L/(L-1)", root_is_least(p, L, top).using(room), reason, "p <= 1")


@cache
def power_bound() -> Fact:
    by = elementary.power_rises().at(x=R, y=p * L / (L - 1), n=L).using(chord())
    raised = pairs.line("R^L <= (L/(L-1))^L*p^L", by, "raise to the power $L$", "p <= 1")
    return pairs.line("R^L <= 4*p^L", raised + p**L * elementary.at_most_four(), "", "p <= 1")


@cache
def bound() -> Fact:
    return pairs.line("R <= p + 4*p^L", power_bound() + equation(), "$1 − p ≤ 1$", "p <= 1")


def bound_for_Q() -> Fact:
    return elementary.power_rises().at(x=R, y=p + 4 * p**L, n=k - 1).using(bound())


@cache
def _any_sum() -> Fact:
    return induction(eq((1 - x) * G(x, n), 1 - x**n), n, lambda before: x * before)


@cache
def _sum() -> Fact:
    return pairs.line("(1-x)*G(x) = 1 - x^L", _any_sum().at(n=L), "the geometric sum")


@cache
def _sum_at_one() -> Fact:
    return induction(eq(G(1, n), n), n, lambda before: before)


@cache
def _sum_rises() -> Fact:
    goal = le(G(x, n), G(y, n))
    return induction(goal, n, lambda before: y * before + G(x, n) * assume(le(x, y)))


@cache
def _sum_rises_fast() -> Fact:
    by = y * _sum_rises().at(n=L - 1) + x * G(x, L - 2) * assume(le(x, y))
    reason = "$G$ has the term $x$, and none of its other terms falls"
    return pairs.line("y - x <= G(y) - G(x)", by, reason, "x <= y")


@cache
def _solved() -> Fact:
    by = assume(eq(step(p, x, L), x)) - (1 - p) * _sum()
    by = show(eq(1, (1 - p) * G(x)), by, times=assume(lt(x, 1)))
    reason = "the equation says $1 − x = (1−p)(1 − x^L)$; divide by $1 − x$"
    return pairs.line("1 = (1-p)*G(x)", by, reason, "x = p + (1-p)*x^L", "x < 1")


@cache
def _p_below_one() -> Fact:
    by = show(lt(p, 1), _solved(), times=show(lt(0, G(x))))
    return pairs.line("p < 1", by, "$G(x) > 0$", "x = p + (1-p)*x^L", "x < 1")


@cache
def below_one() -> Fact:
    early = assume(lt(p, edge))
    return pairs.line("R < 1", chord() + L / (L - 1) * early, "", "p < 1 - 1/L")


@cache
def only_root() -> Fact:
    """A root x < 1 is R."""
    by, reason = root_is_least(p, L, x), "$R$ is the least root"
    least = pairs.line("R <= x", by, reason, "x = p + (1-p)*x^L", "x < 1", "p <= 1")
    inside = show(lt(R, 1), least + assume(lt(x, 1)))
    by, reason = _solved().at(x=R).using(inside, equation()) - _solved(), "both sides are 1"
    same = pairs.line("(1-p)*G(x) = (1-p)*G(R)", by, reason, "x = p + (1-p)*x^L", "x < 1", "p <= 1")
    apart = _p_below_one() * _sum_rises_fast().at(x=R, y=x).using(least)
    most = show(le(x, R), same + apart, times=_p_below_one())
    return both_ways(x, R, below=most, above=least)


@cache
def root_needs_small_p() -> Fact:
    inside = assume(lt(x, 1))
    by = _sum_rises_fast().at(y=1) + _sum_at_one().at(n=L) + inside
    short = pairs.line("G(x) < L", by, "put $y = 1$, where $G$ is $L$", "x < 1")
    by = 1 / L * (_solved() + _p_below_one() * short)
    return pairs.line("p < 1 - 1/L", by, "$1 < (1−p)L$", "x = p + (1-p)*x^L", "x < 1")


@cache
def one_beyond() -> Fact:
    # If R < 1, then 0 > 0, and multiplying by that turns any goal into 0 >= 0.
    absurd = root_needs_small_p().at(x=R).using(equation()) + assume(le(edge, p))
    goal = le(1, R)
    least = cases(goal, R, 1, less=show(goal, times=absurd), otherwise=assume(goal))
    by, reason = both_ways(R, 1, below=at_most_one(), above=least), "no root is below 1 there"
    return pairs.line("R = 1", by, reason, "1 - 1/L <= p <= 1")


def root_from_Q(family: Family) -> Fact:
    """If x = p + (1-p) y^(d-1) and y = x^(k-1), then x solves the equation for R."""
    raised = elementary.powers_equal().at(x=y, y=Q_of_R(x, family.k), n=family.d - 1)
    return (1 - p) * raised + assume(eq(x, p + (1 - p) * y ** (family.d - 1)))


def root_from_Q_is_small(family: Family) -> Fact:
    """And y <= 1 gives x <= 1."""
    defined = assume(eq(x, p + (1 - p) * y ** (family.d - 1)))
    return assume(le(p, 1)) * elementary.power_at_most_one(y, family.d - 1) + defined


def Q_from_root(family: Family) -> Fact:
    """If x solves the equation for R, then x^(k-1) solves that for Q."""
    right = step(p, x, family.L)
    return elementary.powers_equal().at(y=right, n=family.k - 1).using(assume(eq(x, right)))


def _bend() -> Fact:
    """The second derivative of 1/G is >= 0 for x < 1."""
    goal = eq((1 - x) * G(x, n + 1, 1), G(x, n + 1) - (n + 1) * x**n)
    by = induction(goal, n, lambda before: x * before + _any_sum().at(n=n + 1)).at(n=L - 1)
    first = pairs.line("(1-x)*dG(x) = G(x) - L*x^(L-1)", by, "induction on $L$")

    goal = eq((1 - x) * G(x, L, 2), 2 * G(x, L, 1) - L * (L - 1) * x ** (L - 2))
    by = induction(goal, u, lambda before: x * before + 2 * first)
    second = pairs.line("(1-x)*ddG(x) = 2*dG(x) - L*(L-1)*x^(L-2)", by, "induction on $L$")

    short = _sum_rises().at(y=1) + _sum_at_one() + G(x, n) * assume(le(x, 1))
    goal = le(2 * x * G(x, n, 1), (n - 1) * G(x, n))
    by = induction(goal, n, lambda before: x * before + short).at(n=L)
    reason = "induction on $L$, with $G(x) ≤ L$"
    leans = pairs.line("2*x*dG(x) <= (L-1)*G(x)", by, reason, "x <= 1")

    by = G(x) * second - 2 * G(x, L, 1) * first + L * x ** (L - 2) * leans
    by = show(le(G(x) * G(x, L, 2), 2 * G(x, L, 1) ** 2), by, times=assume(lt(x, 1)))
    reason = "times $1 − x$, the difference is $Lx^(L−2)((L−1)G − 2xG′)$"
    return 1 / G(x) ** 3 * pairs.line("G(x)*ddG(x) <= 2*dG(x)^2", by, reason, "x < 1")


def _on_the_curve() -> Fact:
    inside = _solved().at(x=R).using(equation())
    large = _sum_rises().at(x=1, y=R, n=L) - _sum_at_one().at(n=L)
    end = assume(le(p, 1)) * large + L * assume(le(p, edge))
    by = 1 / G(R) * cases(le(1, (1 - p) * G(R)), R, 1, less=inside, otherwise=end)
    reason = "put $x = R$ if $R < 1$; otherwise $G(R) ≥ L$"
    return pairs.line("1/G(R) <= 1 - p", by, reason, "p <= 1 - 1/L")


@cache
def convex() -> Fact:
    """R at t p + (1-t) q is at most z = t R(p) + (1-t) R(q). By the convexity of 1/G."""
    other, rest, middle = Root(q, L), assume(le(t, 1)), t * p + (1 - t) * q
    mean = t * R + (1 - t) * other
    defined = assume(eq(mean, z))
    tangent = pairs.line(
        "1/G(x) - dG(x)/G(x)^2*(y-x) <= 1/G(y)",
        above_tangent(1 / G(x), x, y, bend=_bend()),
        "$1/G$ is convex, so it lies above its tangents",
        "x <= 1",
        "y <= 1",
    )

    small = t * at_most_one() + rest * at_most_one().at(p=q) - defined
    jensen = t * tangent.at(x=z, y=R) + rest * tangent.at(x=z, y=other)
    jensen = jensen - derivative(1 / G(z), z) * defined
    jensen = pairs.line(
        "1/G(z) <= t/G(R_at(p)) + (1-t)/G(R_at(q))",
        jensen.using(small, at_most_one(), at_most_one().at(p=q)),
        "average the tangent at $z$ over $y = R(p)$ and $y = R(q)$",
        "z = t*R_at(p) + (1-t)*R_at(q)",
        "p <= 1 - 1/L",
        "q <= 1 - 1/L",
        "t <= 1",
    )
    curve = _on_the_curve()
    below = G(z) * (jensen + t * curve + rest * curve.at(p=q))
    room = pairs.line(
        "t*p + (1-t)*q + (1 - t*p - (1-t)*q)*z^L <= z",
        small * below + (1 - middle) * _sum().at(x=z),
        "so $1/G(z) ≤ 1 − tp − (1−t)q$; multiply by $(1−z)G(z)$",
        "z = t*R_at(p) + (1-t)*R_at(q)",
        "p <= 1 - 1/L",
        "q <= 1 - 1/L",
        "t <= 1",
    )
    within = t * assume(le(p, 1)) + rest * assume(le(q, 1))
    least = root_is_least(middle, L, z).using(room, within, rest * q)
    return least.at(z=mean).using(rest * other)
