"""The kernel refuses each step that would be unsound."""

from dataclasses import FrozenInstanceError, replace
from fractions import Fraction

import pytest
import sympy

from bounds.ledger.kernel import terms
from bounds.ledger.kernel.rules import (
    Fact,
    above_tangent,
    assume,
    both_ways,
    cases,
    eligibility_bound,
    eq,
    establishes,
    induction,
    integrate,
    le,
    logarithm,
    lt,
    number,
    root_equation,
    root_is_least,
    show,
    square,
)
from bounds.ledger.kernel.terms import (
    Cost,
    Geometric,
    Log2,
    Rejected,
    Root,
    area,
    c,
    evidently,
    log2e,
    natural,
    real,
    well_formed,
)

n, m = map(natural, "nm")
x, y, p = map(real, "xyp")
TINY = Fraction(1, 10**30)

MALFORMED = {
    "a float": x * 0.5,
    "a variable of any sign": sympy.Symbol("x"),
    "a positive variable": sympy.Symbol("x", positive=True),
    "a divisor that can vanish": 1 / x,
    "a divisor of either sign": 1 / (1 - x),
    "a negative power": x ** (n - 1),
    "a real power": x**y,
    "a fractional power": x ** (n / 2),
    "a tower": x ** (2**n),
    "a logarithm of 0": Log2(n),
    "a real count": Geometric(x, y, 0),
    "a negative count": Root(p, n - 1),
    "a cost from 0": Cost(x, n, m),
    "a logarithm of two numbers": Log2(2, 3),
    "a root without L": Root(p),
    "another function": sympy.sin(x),
    "nested integrals": area(x * p, p, 1).xreplace({x: area(p, p, y)}),
    "a negative limit": area(x, x, 1 - y),
    "a free bound variable": terms._BOUND + 1,
}


@pytest.mark.parametrize("name", MALFORMED)
def test_malformed_terms(name):
    with pytest.raises(Rejected):
        well_formed(MALFORMED[name])


@pytest.mark.parametrize(
    ("term", "relation"),
    [
        (x, ">"),
        (x**n, ">"),
        (sympy.S.Zero**n, "="),
        ((1 - x) ** n, ">="),
        ((-x) ** n, ">="),
        ((x * (y - 1)) ** n, ">="),
        (x ** (n * m) - x ** (n + m), "="),
        (Root(p, n), ">"),
        (Geometric(1 - x, n, 0), ">="),
        (Log2(x + Fraction(1, 2)), ">="),
        (Cost(x, n, 1), ">="),
        (area(Root(p, n) - 1, p, 1), ">="),
        (x - TINY, ">="),
        (-1 / (n + 1), ">="),
    ],
    ids=str,
)
def test_a_sign_that_can_fail_is_not_evident(term, relation):
    assert not evidently(well_formed(term), relation)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ((x ** (n + 1)) ** (m + 2), x ** (n * m + 2 * n + m + 2)),
        ((x / (n + 1)) ** m * (n + 1) ** m, x**m),
        (area(y * x**n, x, p), y * p ** (n + 1) / (n + 1)),
        (area(y * Root(x, n) + 1, x, p), y * area(Root(x, n), x, p) + p),
        (Geometric(x, 4, 2), 2 + 6 * x),
        (Cost(x, 2, 1), 2 * x * (1 - x) + (1 - x) ** 2 * Log2(3)),
    ],
    ids=str,
)
def test_identities_and_their_neighbours(left, right):
    show(eq(left, right))
    with pytest.raises(Rejected):
        show(eq(left, right * (1 + TINY)))


def small():
    return assume(le(x, 1))


UNSOUND = {
    "strict from weak": lambda: show(lt(x, 1), small()),
    "equal from weak": lambda: show(eq(x, 1), small()),
    "a reversed inequality": lambda: show(le(1, x), small()),
    "a negative factor": lambda: small() * -1,
    "a factor of any sign": lambda: small() * (1 - y),
    "strict times a possible 0": lambda: show(lt(0, y * (1 - x)), assume(lt(x, 1)) * y),
    "a strict square": lambda: show(lt(0, (1 - x) ** 2), square(1 - x)),
    "subtracting an inequality": lambda: small() - small(),
    "cancelling a possible 0": lambda: show(le(x, 1), square(1 - x), times=small()),
    "one way only": lambda: both_ways(x, 1, below=small(), above=small()),
    "a real for a natural": lambda: show(le(0, n)).at(n=x),
    "a negative for a natural": lambda: show(le(0, n)).at(n=m - 1),
    "a value for the constant": lambda: eligibility_bound().at(c=2),
    "a negative for a real": lambda: establishes(show(le(0, x)).at(x=-1), le(0, -1), []),
    "a hidden hypothesis": lambda: establishes(small(), le(x, 1), [le(x, 2)]),
    "a hypothesis as its own proof": lambda: establishes(small().using(small()), le(x, 1), []),
    "a case left out": lambda: establishes(
        cases(le(x, 1), x, 1, less=assume(lt(x, 1)), otherwise=small()), le(x, 1), []
    ),
    "no base case": lambda: induction(le(1, n), n, lambda before: before),
    "no step": lambda: induction(le(n, 5), n, lambda before: before),
    "a step that assumes its goal": lambda: induction(le(n, 5), n, lambda b: b.at(n=n + 1)),
    "a step for some n": lambda: induction(le(n, 5), n, lambda _: assume(le(n, 4))),
    "induction on a real": lambda: induction(eq(x, x), x, lambda before: before),
    "shifting n itself": lambda: induction(le(n, 5), n, lambda _, more: more, shifting=n),
    "shifting a restricted variable": lambda: induction(
        le(n * m, n), n, lambda same, _: same + assume(le(m, 1)), shifting=m
    ),
    "integrating too far": lambda: integrate(small(), x, 0, 2),
    "integrating backwards": lambda: establishes(
        integrate(show(le(0, x)), x, 1, 0), le(Fraction(1, 2), 0), []
    ),
    "a limit that moves": lambda: integrate(assume(le(x, x / 2)), x, 0, x / 2),
    "integrating over integers": lambda: integrate(show(le(0, n)), n, 0, 1),
    "a concave function": lambda: above_tangent(-(x**2), x, y, bend=square(x)),
    "convex in part": lambda: above_tangent(x**2 - x**3, x, y, bend=2 * assume(le(3 * x, 1))),
    "a derivative of R": lambda: above_tangent(Root(x, 2), x, y, bend=square(x)),
    "a logarithm of 0": lambda: logarithm([x], [1]),
    "a false number": lambda: number(2 - Log2(3), Fraction("0.41503749")),
    "a value of c, which may be tiny": lambda: number(TINY, c),
    "c as the paper's": lambda: show(eq(c, 2 - Log2(3)), eligibility_bound()),
    "another": lambda: number(Fraction("1.44269505"), log2e),
    "equal numbers": lambda: number(1, 1),
    "a variable as a number": lambda: number(x, 1),
    "R beyond p = 1": lambda: establishes(root_equation(p, 1), root_equation(p, 1).conclusion, []),
    "R below any x": lambda: establishes(root_is_least(p, 2, x), le(Root(p, 2), x), [le(p, 1)]),
}


@pytest.mark.parametrize("name", UNSOUND)
def test_unsound_steps(name):
    with pytest.raises(Rejected):
        UNSOUND[name]()


def test_an_outer_integral_does_not_capture_the_variable_of_an_inner_one():
    """With x taken for y the inner integrals would cancel, and leave 1/4 - 1/3 >= 0."""
    zero = show(eq(area(x * y, y, 1) - x / 2, area(y * y, y, 1) - Fraction(1, 3)))
    with pytest.raises(Rejected, match="inside another"):
        integrate(zero, x, 0, 1)


def test_the_constants_from_their_other_sides():
    for left, right in ((2 - Log2(3), Fraction("0.4150375")), (Fraction("1.44269504"), log2e)):
        assert establishes(number(left, right), lt(left, right), []).hypotheses == set()


def test_a_tangent_holds_on_the_unit_interval_only():
    fact = above_tangent(3 * x**2 - x**3, x, y, bend=6 * assume(lt(x, 1)))
    assert fact.hypotheses == {le(x, 1), le(y, 1)}


def test_only_rules_make_facts():
    with pytest.raises(TypeError, match="only a rule"):
        Fact(object(), le(1, 0), frozenset(), ())
    with pytest.raises((TypeError, ValueError), match="seal"):
        replace(small(), hypotheses=frozenset())
    with pytest.raises(FrozenInstanceError):
        small().hypotheses = frozenset()
    for record in (small(), small().conclusion):
        with pytest.raises(TypeError):
            vars(record)
