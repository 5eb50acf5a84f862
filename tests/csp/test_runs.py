"""Whole runs, step by step, against the definitions taken literally."""

from functools import cache, reduce
from itertools import product
from operator import or_
from random import Random

import pytest

from bounds import csp
from bounds.csp.algorithm import run
from bounds.csp.implication import Reasoner
from bounds.csp.instance import Formula
from bounds.csp.planting import tree_like
from bounds.csp.probability import RightPath, members, subsets
from bounds.csp.refutation import Search
from tests.csp import naive


def situation(n, random):
    order = random.sample(range(1, n + 1), n)
    eligible = random.sample(order, random.randint(0, n))
    return order, eligible, random.randint(1, 2), random.random() < 0.5


def steps(reasoner, order, eligible, cutoff, propagate, choose):
    _, found = run(reasoner, order, eligible, cutoff, choose, propagate=propagate)
    return [step[:3] for step in found]


def chooser(seed):
    random = Random(seed)
    return lambda _, among: random.choice(among)


@pytest.mark.parametrize("seed", range(40))
def test_runs_with_wrong_guesses_too(seed):
    random = Random(seed)
    n, d, strength = random.randint(3, 5), random.randint(2, 3), random.randint(1, 5)
    widths = random.choices([1, 2, 3], [1, 8, 2], k=random.randint(6, 10))
    clauses = [
        [(x, random.randint(1, d)) for x in random.sample(range(1, n + 1), width)]
        for width in widths
    ]
    instance = csp.Instance(n, d, clauses)
    tabulating, computing = (Reasoner(Formula.of(instance), strength) for _ in range(2))
    computing.table = None
    for choices in range(4):
        how = situation(n, random)
        expected = naive.steps(instance, strength, *how, chooser(choices))
        for reasoner in (tabulating, computing) * 2:  # the second time from what they remember
            assert steps(reasoner, *how, chooser(choices)) == expected


@pytest.mark.parametrize(("d", "k", "strength"), [(3, 2, 3), (3, 3, 4), (2, 3, 2), (4, 2, 6)])
def test_looking_ahead_agrees_with_the_general_search(d, k, strength):
    for seed in range(3):
        formula, random = Formula.of(csp.plant(12, d, k, seed=seed, family="random")), Random(seed)
        looking, searching = Reasoner(formula, strength), Reasoner(formula, strength)
        assert (looking.reach, looking.table) == (1, None)
        searching.reach = 2  # picks the other class of state; the search has its own limit
        for choices in range(10):
            how = situation(12, random)
            assert steps(looking, *how, chooser(choices)) == steps(
                searching, *how, chooser(choices)
            )


@pytest.mark.parametrize("n", [2, 30])
def test_a_run_that_is_fed_a_forbidden_colour_finds_no_solution(n):
    reasoner = Reasoner(Formula(n, 2, [((1, 1), (2, 1))]), 1)
    order = range(1, n + 1)
    assert run(reasoner, order, [], 2, lambda *_: 1)[0] is None
    assert run(reasoner, order, [], 2, lambda *_: 2)[0] == [2] * n


@cache
def forbidden_by(n, d, clause):
    """The assignments that violate a clause, as a bit mask."""
    cube = enumerate(product(range(1, d + 1), repeat=n))
    return sum(1 << i for i, colours in cube if all(colours[x - 1] == c for x, c in clause))


def fewest_unsatisfiable(n, d, clauses):
    """Each set of clauses is represented by the assignments that it leaves."""
    forbidden, everything = [forbidden_by(n, d, clause) for clause in clauses], 2 ** (d**n) - 1
    if reduce(or_, forbidden, 0) != everything:
        return None
    layer, size = {everything}, 0
    while all(layer):  # some clause must forbid the first assignment that is left
        layer = {left & ~part for left in layer for part in forbidden if left & -left & part}
        size += 1
    return size


@pytest.mark.slow
@pytest.mark.parametrize(("n", "d", "width"), [(3, 3, 2), (4, 3, 2), (4, 2, 3)])
def test_the_search_succeeds_from_exactly_the_right_strength(n, d, width):
    """On formulas that have just become unsatisfiable, where a set is large and has rivals."""
    for random in map(Random, range(15)):
        clauses = []
        while (fewest := fewest_unsatisfiable(n, d, clauses)) is None:
            variables = random.sample(range(1, n + 1), width - (random.random() < 0.25))
            clauses.append(tuple((x, random.randint(1, d)) for x in variables))
        formula = Formula(n, d, clauses)
        assert Search(formula, fewest - 1, formula.blank()).anywhere() is None
        found = Search(formula, fewest, formula.blank()).anywhere()
        assert (len(found), naive.satisfiable(found, d, {})) == (fewest, False)


@pytest.mark.parametrize(("n", "d", "k", "strength"), [(5, 3, 2, 3), (4, 3, 2, 5), (7, 2, 3, 3)])
def test_runs_that_are_fed_the_solution(n, d, k, strength):
    for random in map(Random, range(5)):
        formula, solution = tree_like(n, d, k, random)
        how = (*situation(n, random), lambda x, _, solution=solution: solution[x - 1])
        expected = naive.steps(csp.Instance(n, d, formula.clauses), strength, *how)
        assert steps(Reasoner(formula, strength, solution), *how) == expected


@pytest.mark.parametrize("strength", [1, 3, 7])
def test_no_variable_is_overlooked_in_a_larger_run(strength):
    """Against a run that asks anew for every variable at every step."""
    random = Random(strength)
    formula, solution = tree_like(20, 3, 2, random)
    instance, alpha = csp.Instance(20, 3, formula.clauses), {}
    order, eligible, _, _ = situation(20, random)
    reasoner = Reasoner(formula, strength, solution)

    def plaus(x, alpha):
        return csp.plausible(instance, x, strength, alpha)

    for x, colours, colour in steps(
        reasoner, order, eligible, 2, True, lambda x, _: solution[x - 1]
    ):
        assert x == naive.next_variable(order, eligible, 2, plaus, True, alpha)
        assert colours == plaus(x, alpha)
        alpha[x] = colour
    assert len(alpha) == 20


@pytest.mark.parametrize(("d", "k", "strength"), [(3, 2, 3), (3, 2, 5), (3, 3, 3), (2, 3, 4)])
def test_the_reasons_cover_every_set_of_variables(d, k, strength):
    instance = csp.plant(6, d, k, family="random")
    path = RightPath(instance, instance.solution, strength)
    for known in subsets(path.everything):
        alpha = {y: instance.solution[y - 1] for y in members(known)}
        for x in members(path.everything & ~known):
            assert path.plausible(known)[x] == csp.plausible(instance, x, strength, alpha)


@pytest.mark.parametrize(("n", "d", "k"), [(200, 3, 2), (5, 4, 5)])
def test_a_tree_like_formula_has_one_critical_clause_for_each_wrong_colour(n, d, k):
    formula, solution = tree_like(n, d, k, Random(0))
    wrong = [[(x, c) for x, c in clause if c != solution[x - 1]] for clause in formula.clauses]
    colours = range(1, d + 1)
    assert wrong == [[(x, c)] for x in range(1, n + 1) for c in colours if c != solution[x - 1]]
    assert {len(dict(clause)) for clause in formula.clauses} == {k}
