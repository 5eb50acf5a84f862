"""R for every L = i + 2, so that `.at(i=L - 2)` gives a fact at any L: Propositions 13 and 28."""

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
from bounds.ledger.kernel.symbols import Family, any_L, i, n, p, q, t, x, y, z
from bounds.ledger.kernel.terms import Geometric, Root, Term, derivative
from bounds.ledger.proofs import powers

L, R, k = any_L().L, any_L().R, any_L().k
edge = 1 - 1 / L


def G(at: Term, terms: Term = L, order: int = 0) -> Term:
    return Geometric(at, terms, order)


@cache
def at_most_one() -> Fact:
    return root_is_least(p, L, 1)


@cache
def above_p() -> Fact:
    return show(le(p, R), root_equation(p, L) + assume(le(p, 1)) * R**L)


@cache
def chord() -> Fact:
    line = p * L / (L - 1)
    room = line / L * powers.bernoulli().at(x=line, y=1, n=L - 1)
    return root_is_least(p, L, line).using(room)


@cache
def power_bound() -> Fact:
    raised = powers.rises().at(x=R, y=p * L / (L - 1), n=L).using(chord())
    return show(le(R**L, 4 * p**L), raised + p**L * powers.four())


@cache
def bound() -> Fact:
    return show(le(R, p + 4 * p**L), power_bound() - root_equation(p, L))


def bound_for_Q() -> Fact:
    return powers.rises().at(x=R, y=p + 4 * p**L, n=k - 1).using(bound())


@cache
def _sum() -> Fact:
    return induction(eq((1 - x) * G(x, n), 1 - x**n), n, lambda before: x * before)


@cache
def _sum_at_one() -> Fact:
    return induction(eq(G(1, n), n), n, lambda before: before)


@cache
def _sum_rises() -> Fact:
    goal = le(G(x, n), G(y, n))
    return induction(goal, n, lambda before: y * before + G(x, n) * assume(le(x, y)))


@cache
def _sum_rises_fast() -> Fact:
    by = y * _sum_rises().at(n=L - 1) + x * G(x, i) * assume(le(x, y))
    return show(le(y - x, G(y) - G(x)), by)


@cache
def _solved() -> Fact:
    """A root x < 1 has (1 - p) G(x) = 1."""
    by = assume(eq(step(p, x, L), x)) - (1 - p) * _sum().at(n=L)
    return show(eq(1, (1 - p) * G(x)), by, times=assume(lt(x, 1)))


def _p_below_one() -> Fact:
    return show(lt(p, 1), _solved(), times=show(lt(0, G(x))))


@cache
def below_one() -> Fact:
    early = assume(lt(p, edge))
    return show(lt(R, 1), chord() + L / (L - 1) * early).using(early)


def only_root() -> Fact:
    """A root x < 1 is R."""
    least = root_is_least(p, L, x).using(assume(eq(step(p, x, L), x)))
    inside = show(lt(R, 1), least + assume(lt(x, 1)))
    same = _solved().at(x=R).using(inside, root_equation(p, L)) - _solved()
    apart = _p_below_one() * _sum_rises_fast().at(x=R, y=x).using(least)
    most = show(le(x, R), same + apart, times=_p_below_one())
    return both_ways(x, R, below=most, above=least)


@cache
def root_needs_small_p() -> Fact:
    """A root x < 1 exists only if p < 1 - 1/L."""
    inside = assume(lt(x, 1))
    short = _sum_rises_fast().at(y=1).using(inside) + _sum_at_one().at(n=L) + inside
    return show(lt(p, edge), 1 / L * (_solved() + _p_below_one() * short))


@cache
def one_beyond() -> Fact:
    # If R < 1, then 0 > 0, and multiplying by that turns any goal into 0 >= 0.
    absurd = root_needs_small_p().at(x=R).using(root_equation(p, L)) + assume(le(edge, p))
    goal = le(1, R)
    least = cases(goal, R, 1, less=show(goal, times=absurd), otherwise=assume(goal))
    return both_ways(R, 1, below=at_most_one(), above=least)


def root_from_Q(pairs: Family) -> Fact:
    """If x = p + (1-p) y^(d-1) and y = x^(k-1), then x solves the equation for R."""
    raised = powers.equal().at(x=y, y=Q_of_R(x, pairs.k), n=pairs.d - 1)
    return (1 - p) * raised + assume(eq(x, p + (1 - p) * y ** (pairs.d - 1)))


def root_from_Q_is_small(pairs: Family) -> Fact:
    """And y <= 1 gives x <= 1."""
    defined = assume(eq(x, p + (1 - p) * y ** (pairs.d - 1)))
    return assume(le(p, 1)) * powers.at_most_one(y, pairs.d - 1) + defined


def Q_from_root(pairs: Family) -> Fact:
    """If x solves the equation for R, then x^(k-1) solves that for Q."""
    right = step(p, x, pairs.L)
    return powers.equal().at(y=right, n=pairs.k - 1).using(assume(eq(x, right)))


def _bend() -> Fact:
    """The second derivative of 1/G is >= 0 for x < 1."""
    first = induction(
        eq((1 - x) * G(x, n + 1, 1), G(x, n + 1) - (n + 1) * x**n),
        n,
        lambda before: x * before + _sum().at(n=n + 1),
    ).at(n=L - 1)
    second = induction(
        eq((1 - x) * G(x, L, 2), 2 * G(x, L, 1) - L * (L - 1) * x**i),
        i,
        lambda before: x * before + 2 * first,
    )
    short = _sum_rises().at(y=1) + _sum_at_one() + G(x, n) * assume(le(x, 1))
    leans = induction(
        le(2 * x * G(x, n, 1), (n - 1) * G(x, n)), n, lambda before: x * before + short
    )
    inside = assume(lt(x, 1))
    by = L * x**i * leans.at(n=L).using(inside) - 2 * G(x, L, 1) * first + G(x) * second
    return 1 / G(x) ** 3 * show(le(G(x) * G(x, L, 2), 2 * G(x, L, 1) ** 2), by, times=inside)


def _on_the_curve() -> Fact:
    """1/G(R) <= 1 - p for p <= 1 - 1/L, its end included."""
    early = assume(le(p, edge))
    inside = _solved().at(x=R).using(root_equation(p, L))
    large = _sum_rises().at(x=1, y=R, n=L) - _sum_at_one().at(n=L)
    end = assume(le(p, 1)) * large + L * early
    return 1 / G(R) * cases(le(1, (1 - p) * G(R)), R, 1, less=inside, otherwise=end).using(early)


def convex() -> Fact:
    """R at t p + (1-t) q is at most z = t R(p) + (1-t) R(q). By the convexity of 1/G."""
    other, rest, middle = Root(q, L), assume(le(t, 1)), t * p + (1 - t) * q
    mean = t * R + (1 - t) * other
    defined = assume(eq(mean, z))
    small = t * at_most_one() + rest * at_most_one().at(p=q) - defined

    tangent = above_tangent(1 / G(x), x, y, bend=_bend())
    jensen = t * tangent.at(x=z, y=R) + rest * tangent.at(x=z, y=other)
    jensen = jensen - derivative(1 / G(z), z) * defined
    curve = _on_the_curve()
    below = show(le(1, (1 - middle) * G(z)), G(z) * (jensen + t * curve + rest * curve.at(p=q)))
    below = below.using(small, at_most_one(), at_most_one().at(p=q))

    room = small * below + (1 - middle) * _sum().at(x=z, n=L)
    within = t * assume(le(p, 1)) + rest * assume(le(q, 1))
    least = root_is_least(middle, L, z).using(room, within, rest * q)
    return least.at(z=mean).using(rest * other)
