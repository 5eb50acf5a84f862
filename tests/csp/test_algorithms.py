from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bounds import crosscheck, csp, simulate, success
from bounds.csp.instance import violates
from bounds.csp.trees import build_tree, cut, imp_cut, privileged
from bounds.numerics.parallel import reporting_to
from tests.csp import naive


def question(random):
    """The arguments of `plausible`. The instance may have repeats and tautologies."""
    n, d = random.randint(2, 4), random.randint(2, 3)

    def literals(count):
        return [(random.randint(1, n), random.randint(1, d)) for _ in range(count)]

    clauses = [literals(w) for w in random.choices([1, 2, 3], [1, 4, 1], k=random.randint(4, 11))]
    alpha = dict(literals(random.randint(0, 2)))
    alpha.pop(1, None)
    return csp.Instance(n, d, clauses), 1, random.randint(1, 6), alpha


def test_plausible_against_brute_force():
    sizes = set()
    for asked in (question(Random(seed)) for seed in range(600)):
        expected = naive.plausible(*asked)
        assert csp.plausible(*asked) == expected, asked
        sizes.add(len(expected))
    assert sizes == {0, 1, 2, 3}


@pytest.mark.parametrize(("d", "width"), [(2, 2), (2, 3), (3, 2)])
def test_a_contradiction_elsewhere_counts_from_its_own_size_on(d, width):
    every = product(range(1, d + 1), repeat=width)
    instance = csp.Instance(width + 1, d, [tuple(enumerate(colours, 2)) for colours in every])
    assert len(csp.plausible(instance, 1, d**width - 1)) == d
    assert csp.plausible(instance, 1, d**width) == ()


@pytest.mark.parametrize(
    ("strength", "expected"),
    [(1, "71/1296 727693/13271040 1/15 469/6480"), (3, "523/2160 351739/1105920 1 1")],
)
def test_reference_probabilities(five, strength, expected):
    rules = [("1/2", "1/2", 2), (1, 1, 2), (1, 1, 1)]
    found = [success(five, strength).exact] + [
        success(five, strength, algorithm="impatient", theta=t, eligibility=c, cutoff=cutoff).exact
        for t, c, cutoff in rules
    ]
    assert found == [Fraction(text) for text in expected.split()]


@pytest.mark.slow
@settings(max_examples=40)
@given(
    st.integers(0, 99),
    st.sampled_from([(4, 3, 2, 1), (3, 4, 2, 1), (3, 3, 2, 3), (4, 2, 3, 3)]),
    st.sampled_from(["hard", "random", "star"]),
    st.booleans(),
    st.tuples(*[st.fractions(0, 1, max_denominator=4)] * 2, st.integers(1, 3)),
)
def test_exact_probability_against_brute_force(seed, shape, family, propagate, rule):
    instance, strength = csp.plant(*shape[:3], seed=seed, family=family), shape[3]
    options = dict(zip(("theta", "eligibility", "cutoff"), rule, strict=True))
    found = success(instance, strength, algorithm="impatient", propagate=propagate, **options)
    assert found.exact == naive.probability(instance, strength, *rule, propagate)


def cycle(n):
    """The 3-colourings of a cycle."""
    edges = [(x, x % n + 1) for x in range(1, n + 1)]
    return csp.Instance(n, 3, [[(x, c), (y, c)] for x, y in edges for c in (1, 2, 3)])


@pytest.mark.parametrize("strength", [1, 3])
def test_the_colourings_of_a_four_cycle(strength):
    """No run fails, since two neighbours leave a vertex a third colour."""
    result = success(cycle(4), strength)
    assert result.exact == naive.probability(cycle(4), strength, Fraction(0), 0, 2) == 1
    assert "one solution, and this instance has 18" in result.note


@pytest.mark.parametrize("seed", range(30))
def test_several_solutions_against_brute_force(seed):
    random = Random(seed)
    n, d, strength = random.choice([(4, 3, 1), (3, 3, 3), (4, 2, 2), (3, 4, 1), (4, 2, 4)])
    instance = csp.Instance(n, d, [])
    while True:  # add clauses for as long as two solutions are left
        variables = random.sample(range(1, n + 1), random.choice([2, 2, 3]))
        clause = [(x, random.randint(1, d)) for x in variables]
        tighter = replace(instance, clauses=[*instance.clauses, clause])
        left = sum(map(tighter.satisfied_by, product(range(1, d + 1), repeat=n)))
        if left < 2 + seed % 4 or len(tighter.clauses) > 12:
            break
        instance = tighter
    propagate, half = seed % 3 == 0, Fraction(1, 2)
    found = success(instance, strength, propagate=propagate)
    assert found.exact == naive.probability(instance, strength, Fraction(0), 0, 2, propagate)
    found = success(instance, strength, algorithm="impatient", eligibility=half)
    assert found.exact == naive.probability(instance, strength, half, half, 2)


def test_several_solutions_at_the_papers_c():
    wheel = replace(cycle(4), n=5)
    spokes = [[(x, c), (5, c)] for x in range(1, 5) for c in (1, 2, 3)]
    wheel = replace(wheel, clauses=[*wheel.clauses, *spokes])
    exact = [
        success(wheel, 1, algorithm="impatient", eligibility=c) for c in ("0.41", None, "0.42")
    ]
    low, middle, high = (result.probability for result in exact)
    assert low < middle < high < 1
    assert middle.lower in success(wheel, 1, algorithm="impatient", trials=3000).probability


@pytest.mark.parametrize("trials", [None, 10])
def test_no_bound_for_one_solution_is_shown_for_several(cli, trials):
    result = success(cycle(5), 1, trials=trials)
    assert (result.guarantee, result.S_h) == (None, None)
    Path("cycle.json").write_text(csp.to_json(cycle(5)))
    _, out, _ = cli("success", "cycle.json", "--strength", 1, *(["--trials", 10] if trials else []))
    assert ("There is no guarantee" in out, "S_h" in out) == (True, False)


@pytest.mark.slow
def test_exact_probabilities_beyond_64_bits():
    """Independent blocks multiply, and here the sums pass 2^63."""
    block = csp.plant(4, 3, 2, seed=2)

    def copies(count):
        shifts = range(0, 4 * count, 4)
        clauses = [[(x + s, c) for x, c in clause] for s in shifts for clause in block.clauses]
        return csp.Instance(4 * count, 3, clauses)

    assert success(copies(4), 3).exact == naive.probability(block, 3, Fraction(0), 0, 2) ** 4
    half = Fraction(1, 2)
    found = success(copies(3), 1, algorithm="impatient", eligibility=half, cutoff=1)
    assert found.exact == naive.probability(block, 1, half, half, 1) ** 3


def test_propagation_is_the_rule_of_one(five):
    assert success(five, 1, propagate=True).exact == Fraction(469, 6480)
    sampled = success(five, 3, propagate=True, trials=200)
    assert (sampled.successes, sampled.propagate) == (200, True)


def test_the_papers_c_lies_between_its_rational_neighbours(five):
    low, c, high = (
        success(five, 3, algorithm="impatient", eligibility=x) for x in ("0.415", None, "0.4151")
    )
    assert c.exact is None
    assert low.exact < c.probability.lower < c.probability.upper < high.exact
    assert (low.guarantee is None, c.guarantee is None, high.guarantee is None) == (
        False,
        False,
        True,
    )


@pytest.mark.slow
def test_sampling_is_seeded_and_covers_the_exact_value(five):
    one, two = (success(five, 3, algorithm="impatient", trials=3500, jobs=j) for j in (1, 2))
    assert one == two
    assert one.successes != success(five, 3, algorithm="impatient", trials=3500, seed=1).successes
    assert success(five, 3, algorithm="impatient").probability.lower in one.probability


@pytest.mark.parametrize("trials", [1, 31, 33, 1001])
def test_every_trial_is_run_once(trials):
    assert success(csp.Instance(3, 2, []), 1, trials=trials).successes == trials


@pytest.mark.parametrize(
    "work",
    [
        lambda five: success(five, 3, trials=50),
        lambda five: success(five, 3),
        lambda five: success(five, 3, algorithm="impatient", eligibility="1/2"),
        lambda _: crosscheck(k=2, n=4, trials=20),
        lambda _: simulate(3, 2, 100, runs=3),
    ],
    ids=["sample", "exact", "exact impatient", "crosscheck", "simulation"],
)
def test_long_work_reports_its_progress_in_small_steps(five, work):
    shares = []
    with reporting_to(shares.append):
        work(five)
    rises = [after - before for before, after in pairwise([0, *shares])]
    assert shares[-1] == 1
    assert max(rises) < 0.4


def test_clopper_pearson_with_no_success():
    result = success(csp.Instance(1, 2, [[]]), 1, trials=100)
    assert result.probability.lower == 0
    assert float(result.probability.upper) == pytest.approx(1 - 0.005**0.01)
    assert result.guarantee is None
    assert "no solution" in result.note


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (csp.Instance(23, 2, []), "too many solutions.*at most 2 at n = 23.*--trials"),
        (csp.Instance(7, 3, []), "at most 2000 at n = 7"),
        (csp.Instance(2000, 2, []), "n is 2000"),
        (csp.Instance(2, 2, [[]]), "no solution"),
        (csp.plant(25, 3, 2), "n is 25.*--trials"),
    ],
)
def test_no_exact_probability(instance, message):
    with pytest.raises(ValueError, match=message):
        success(instance, 1)


@pytest.mark.parametrize("family", ["hard", "random"])
@pytest.mark.parametrize(("n", "d", "k"), [(2, 2, 2), (7, 3, 2), (6, 3, 3), (5, 4, 3), (9, 2, 4)])
def test_planted_instances_have_one_solution(n, d, k, family):
    instance = csp.plant(n, d, k, seed=5, family=family)
    solutions = list(filter(instance.satisfied_by, product(range(1, d + 1), repeat=n)))
    assert solutions == [instance.solution]
    assert {len(dict(clause)) for clause in instance.clauses} == {k}
    assert instance == csp.plant(n, d, k, seed=5, family=family)


@pytest.mark.parametrize(("n", "d", "k"), [(2, 2, 2), (3, 3, 3), (7, 3, 2), (6, 4, 3)])
def test_stars_have_one_solution(n, d, k):
    instance = csp.plant(n, d, k, seed=5, family="STAR")
    solutions = list(filter(instance.satisfied_by, product(range(1, d + 1), repeat=n)))
    assert (solutions, instance.k) == ([instance.solution], k)


def test_hard_instances_have_one_critical_clause_each_and_little_else():
    instance = csp.plant(30, 3, 2)
    for x, c in product(range(30), (1, 2, 3)):
        flipped = [*instance.solution[:x], c, *instance.solution[x + 1 :]]
        broken = sum(violates(flipped, clause) for clause in instance.clauses)
        assert broken == (c != instance.solution[x])
    assert len(instance.clauses) <= 60 + 8


def test_the_example_of_section_3():
    x, y, z, u, v, a, b, e, w, r, s = range(1, 12)
    critical = [(x, 1, y, z), (y, 1, u, v), (y, 2, a, b), (z, 1, e, w), (z, 2, r, s)]
    clauses = [((head, c), (one, 3), (two, 3)) for head, c, one, two in critical]
    instance, solution = csp.Instance(11, 3, [*clauses, ((x, 2), (y, 3), (z, 3))]), (3,) * 11
    tree = build_tree(instance, solution, x, 1, 3)

    def only(*variables):
        return [int(one in variables) for one in range(12)]

    assert cut(tree, only(u, v, a, b, z))
    assert not cut(tree, only(r, s, u, v))
    assert imp_cut(tree, only(r, s, u, v), only(y, z))
    assert not imp_cut(tree, only(r, s, u, v), only(y))
    assert not privileged(instance, solution, x)
    for changed in (((z, 2), (x, 1), (s, 3)), ((z, 2), (u, 3), (s, 3))):
        assert privileged(replace(instance, clauses=(changed, *instance.clauses)), solution, x)
    order = [r, s, u, v, x, z, y, e, w, a, b]
    for eligible, left in (((), (1, 2, 3)), ((y, z), (3,))):
        steps = csp.trace(instance, order, 5, eligible=eligible, follow=solution)
        assert [step.plausible for step in steps if step.variable == x] == [left]


def test_arguments_of_the_wrong_shape(five):
    for call, message in [
        (lambda: five.satisfied_by(dict(enumerate(five.solution, 1))), "list of colours"),
        (lambda: csp.plausible(five, 1, 3, five.solution), "dict"),
        (lambda: csp.solve("five.json"), "csp.read"),
        (lambda: csp.solve(five, propagate="false"), "True or False"),
        (lambda: success("five.json", 3), "csp.read"),
    ]:
        with pytest.raises(TypeError, match=message):
            call()
