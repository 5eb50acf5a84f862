from fractions import Fraction
from itertools import product
from math import prod

import pytest
from flint import fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from bounds.formulas.cuts import branching, height_for, p_of_R, step
from bounds.formulas.deep import levels
from bounds.formulas.ideal import Q_at_strength, cut_counts
from bounds.formulas.impatient import placements
from bounds.formulas.sums import divided_difference, geometric, horner, power_quotient

fractions = st.fractions(-2, 2, max_denominator=20)


@given(fractions, fractions, st.integers(0, 40))
def test_sums_equal_their_definitions(x, y, n):
    assert geometric(x, n) == (
        sum(x**i for i in range(n)),
        sum(i * x ** (i - 1) for i in range(1, n)),
    )
    assert power_quotient(x, y, n) == sum(x**i * y ** (n - 1 - i) for i in range(n))


@given(st.lists(fractions, max_size=6), fractions, fractions)
def test_divided_difference(coefficients, x, y):
    rise = horner(coefficients, x) - horner(coefficients, y)
    assert divided_difference(coefficients, x, y) * (x - y) == rise


@pytest.mark.parametrize(
    ("strength", "L", "height"),
    [(1, 2, 1), (2, 2, 1), (3, 2, 3), (6, 2, 3), (7, 2, 5), (4, 4, 1), (5, 4, 3), (4, 1, 7)],
)
def test_height_on_both_sides_of_each_threshold(strength, L, height):
    assert height_for(strength, L) == height


def cut_probability(tree, p, R, L):
    """Sum over all states of the top three levels.

    The tree is a list of (label, grandchildren); the first entry of each pair is a level-1 label.
    A level-3 node with a label of its own is cut with probability R. One labelled "z" is cut if z
    is early, or else from below with probability R^L.
    """
    events = {"z": p}
    for i, (label, grandchildren) in enumerate(tree):
        events[label] = p
        events |= {(i, j): R**L if name == "z" else R for j, name in enumerate(grandchildren)}
    total = 0
    for outcome in product((False, True), repeat=len(events)):
        state = dict(zip(events, outcome, strict=True))
        if all(
            state[label]
            or all(state[i, j] or (z == "z" and state["z"]) for j, z in enumerate(below))
            for i, (label, below) in enumerate(tree)
        ):
            total += prod(q if state[name] else 1 - q for name, q in events.items())
    return total


@pytest.mark.parametrize(("d", "k"), [(3, 2), (5, 2), (2, 3), (3, 3), (2, 4)])
def test_delta_against_the_top_three_levels(d, k):
    L, R = branching(d, k), Fraction(2, 5)
    p = p_of_R(R, L)
    assert step(p, R, L) == R
    fresh, marked = ["-"] * L, ["z"] + ["-"] * (L - 1)
    trees = {"a missing level-3 node": [("y", fresh[1:])]}
    if d >= 3:
        trees["level 3, under one level-1 node"] = [("y", [*marked[:-1], "z"])]
    if k >= 3:
        trees["level 3, under different level-1 nodes"] = [("y", marked), ("w", marked)]
        trees["levels 1 and 3"] = [("y", marked), ("z", fresh)]
    assert set(trees) == set(placements(d, k))
    for name, top in trees.items():
        tree = top + [(f"other {i}", fresh) for i in range(k - 1 - len(top))]
        assert cut_probability(tree, p, R, L) - R ** (k - 1) == placements(d, k)[name](p, R)


@pytest.mark.parametrize(("d", "k"), [(3, 2), (3, 3), (4, 3), (5, 4)])
def test_the_deep_levels_against_the_theorem_as_stated(d, k):
    L, R = branching(d, k), Fraction(3, 5)
    p, marks = p_of_R(R, L), [Fraction(1, 200), Fraction(1, 50), Fraction(1, 40)]
    double = p + (1 - p) * (p + (1 - p) * R ** ((d - 1) * L)) ** (k - 1)
    V = coin = R
    for e, level in zip(marks, levels(p, [R] * 5, marks, d=d, k=k, larger=max), strict=True):
        q, mu = V ** (k - 1), 1 - p - (d - 1) * e
        V = p + mu * q ** (d - 1) + (d - 1) * e * q ** (d - 2)
        coin = max(V, coin * (1 + (d - 2) * e / (mu * q)))
        assert level.excess == V - R
        assert level.slacks == (p, mu, 1 - coin, R ** (k - 2) * double - V ** (k - 1))


@pytest.mark.parametrize(("d", "k"), [(2, 3), (3, 2), (3, 3), (4, 2)])
def test_the_cut_probability_at_each_strength(d, k):
    """The coefficient of z^n is the probability that the least cut has n clauses."""
    p, z, sizes = fmpq(1, 3), fmpq_poly([0, 1]), fmpq_poly()
    for strength in range(1, 9):
        sizes = (z * (p + (1 - p) * sizes ** (d - 1)) ** (k - 1)) % z ** (strength + 1)
        assert Q_at_strength(p, cut_counts(strength, d, k), d, k) == sizes(1)
