"""Powers with a natural exponent."""

from functools import cache

from bounds.ledger.kernel.rules import Fact, assume, eq, induction, le, lt, square
from bounds.ledger.kernel.symbols import any_L, i, n, x, y
from bounds.ledger.kernel.terms import Term


@cache
def rises() -> Fact:
    """x <= y gives x^n <= y^n."""
    return induction(le(x**n, y**n), n, lambda before: y * before + x**n * assume(le(x, y)))


def at_most_one(base: Term, exponent: Term) -> Fact:
    """base <= 1 gives base^exponent <= 1."""
    return rises().at(x=base, y=1, n=exponent)


@cache
def equal() -> Fact:
    """x = y gives x^n = y^n."""
    return induction(eq(x**n, y**n), n, lambda before: y * before + x**n * assume(eq(x, y)))


@cache
def positive() -> Fact:
    """x > 0 gives x^n > 0."""
    return induction(lt(0, x**n), n, lambda before: before * assume(lt(0, x)))


@cache
def bernoulli() -> Fact:
    """y^(n+1) lies above the tangent at x."""
    goal = le(x ** (n + 1) + (n + 1) * x**n * (y - x), y ** (n + 1))
    return induction(goal, n, lambda before: y * before + (n + 1) * x**n * square(y - x))


@cache
def four() -> Fact:
    """(L/(L-1))^L <= 4 for L = i + 2, because it falls."""
    L = any_L().L
    growth = bernoulli().at(x=1, y=L * L / (L - 1) / (L + 1), n=L - 1)
    goal = le((L / (L - 1)) ** L, 4)
    return induction(goal, i, lambda before: before + ((L + 1) / L) ** L * growth)
