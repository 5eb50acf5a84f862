import gc
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product
from math import log2
from random import Random

import pytest

import bounds
from bounds import csp
from bounds.csp.algorithm import random_marks, random_placement
from bounds.csp.experiments import measuring
from bounds.csp.implication import Reasoner
from bounds.csp.planting import tree_like
from bounds.csp.probability import RightPath, impatient_view, mask
from bounds.csp.sampling import student
from bounds.numerics.errors import InputError
from bounds.output.experiment_tables import simulation_summary
from bounds.values.rule import Rule


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("strength", [3, None])
def test_the_charge_is_that_of_lemma_7(seed, strength):
    """By A^imp as the paper defines it."""
    n, rule = 7, Rule(Fraction(3, 4))
    formula, solution = tree_like(n, 3, 2, Random(seed))
    path = RightPath(csp.Instance(n, 3, formula.clauses), solution, strength or 1)
    placement, order = random_placement(n, random := Random(seed))
    eligible = random_marks(placement, 0.75, rule.rough_c, random)
    charge = 0
    for i, x in enumerate(order):
        known = set(order[:i])
        for _ in range(n):
            colours = path.plausible(mask(known))
            known |= {y for y in order if len(colours[y]) <= (y in eligible) * 2}
            known |= {y for y in order if len(colours[y]) == 1 and strength is None}
        view = path.plausible(mask(known - {x}))[x]
        if strength:
            assert view == impatient_view(path, x, mask(order[:i]), mask(eligible))
        charge += log2(max(1 + (x in eligible), len(view))) / n
    reasoner = Reasoner(formula, strength or 1, solution)
    choices = measuring.count_choices(reasoner, measuring.Variant(rule, strength), order, eligible)
    found = measuring.price(choices, eligible, rule.cutoff)
    assert found.charge == pytest.approx(charge)
    assert found.cost <= found.charge


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "k", "options"),
    [
        (2, 3, {}),
        (3, 2, {"strength": 7}),
        (3, 3, {"strength": 5}),
        (5, 3, {"algorithm": "impatient", "theta": 0.9, "eligibility": 0.8, "cutoff": 3}),
    ],
)
def test_the_measurement_meets_the_prediction(d, k, options):
    result = bounds.simulate(d, k, 3000, runs=8, **options)
    assert result.predicted.lower in result.charge
    assert 0 in result.deviation
    assert result.charge.upper - result.charge.lower < 0.04


@pytest.mark.slow
def test_the_saving_of_impatience_can_be_seen():
    result = bounds.simulate(3, 2, 10_000, algorithm="impatient", theta=1)
    assert result.predicted_saving.text(3) == "0.0149"
    assert 0 < result.saving.lower < result.predicted_saving.lower < result.saving.upper
    assert result.cost.middle < result.charge.middle


def test_a_saving_too_rare_to_be_seen_is_not_passed_off_as_none():
    rare, common, none = (
        bounds.simulate(3, 2, 100, algorithm="impatient", theta=theta) for theta in (0.01, 1, 0)
    )
    assert rare.predicted_saving.lower not in rare.saving
    assert "the very same saving, so the confidence level does not hold" in rare.note
    assert (rare.unreliable, common.unreliable) == (("saving",), ())
    assert "for the exponent, the 99% confidence interval contains" in simulation_summary(rare)
    assert "very same" not in common.note + none.note + bounds.simulate(3, 2, 100, runs=1).note


def test_the_answer_says_no_more_than_the_intervals_show():
    result = bounds.simulate(3, 2, 300, algorithm="impatient", theta=1)
    assert result.saving.lower < 0 < result.saving.upper
    first, second = simulation_summary(result).split(". ", 1)
    assert first.startswith("The runs cannot resolve the saving")
    assert "saving" not in second
    result = replace(result, saving=student([0.0101, 0.0102, 0.0103], 0.01))
    assert "resolve" not in simulation_summary(result)
    inside = [bounds.Enclosure.of(Fraction(x.lower), 10) for x in (result.charge, result.saving)]
    result = replace(result, predicted=inside[0], predicted_saving=inside[1])
    far = bounds.Enclosure.of(Fraction(2), 10)
    for changes, expected in [
        ({}, "consistent with the theory: for the exponent and the saving,"),
        ({"predicted": far}, "differ from the ideal tree: for the exponent,"),
        ({"predicted_saving": far}, "differ from the ideal tree: for the saving,"),
        (
            {"predicted": far, "unreliable": ("charge",)},
            "consistent with the theory: for the saving",
        ),
        ({"unreliable": ("charge", "saving")}, "too alike"),
        ({"theta": Fraction(0)}, "consistent with the theory: for the exponent, the"),
        ({"eligibility": Fraction(0)}, "consistent with the theory: for the exponent, the"),
        ({"charge": student([0.4, 0.6], 0.01)}, "too few to test"),
        ({"predicted": None}, "cannot be compared"),
        ({"confidence": None}, "cannot test"),
    ]:
        assert expected in simulation_summary(replace(result, **changes))


def test_an_avalanche_costs_less_than_its_charge():
    result = bounds.simulate(3, 2, 5000, runs=2, algorithm="impatient", theta=1, eligibility=1)
    assert float(result.charge) == pytest.approx(float(result.predicted), abs=0.001)
    assert float(result.cost) == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize(("d", "k", "n"), [(3, 2, 12), (3, 2, 150), (2, 3, 40)])
def test_variants_that_share_their_work_measure_what_each_does_alone(d, k, n):
    experiment = measuring.Experiment(d, k, n, runs=2, seed=0)
    rules = (Rule(), Rule(Fraction(1, 2)), Rule(Fraction(1), Fraction(0)))
    variants = [measuring.Variant(rule, D) for rule in rules for D in (5, None, 1, 8, 3, 7)]
    alone = {v: measuring.measure(experiment, [v], 1)[v] for v in variants}
    assert measuring.measure(experiment, variants, 1) == alone


@pytest.mark.parametrize("strength", [None, 1, 4, 7])
@pytest.mark.parametrize(("d", "k"), [(2, 2), (3, 2), (4, 2), (3, 3)])
def test_after_the_last_eligible_variable_a_run_repeats_ppsz(d, k, strength):
    random = Random(0)
    for n, cutoff in product((5, 40), (1, 2, 3)):
        formula, solution = tree_like(n, d, k, random)
        placement, order = random_placement(n, random)
        count = partial(measuring.count_choices, Reasoner(formula, strength or 1, solution))
        of_ppsz = count(measuring.Variant(Rule(), strength), order, [])
        variant = measuring.Variant(Rule(Fraction(1), cutoff=cutoff), strength)
        for theta in (0, 0.2, 0.5, 1):
            eligible = random_marks(placement, theta, 0.6, random)
            assert count(variant, order, eligible, of_ppsz) == count(variant, order, eligible)


@pytest.mark.slow
def test_a_seed_gives_one_result_for_any_jobs():
    one, two = (bounds.simulate(3, 2, 300, algorithm="impatient", jobs=j) for j in (1, 2))
    assert one == two
    assert (
        one.charge.lower != bounds.simulate(3, 2, 300, algorithm="impatient", seed=1).charge.lower
    )
    assert gc.isenabled()


@pytest.mark.parametrize(
    "options",
    [
        "--d 3 --k 2 --algorithm impatient --strength 3",
        "--d 3 --k 2 --algorithm impatient --cutoff 3",
        "--d 2 --k 3 --algorithm impatient",
        "--d 30 --k 9 --strength 1",
    ],
)
def test_no_prediction_is_null(rows, options):
    [row] = rows(f"simulate --n 40 --runs 2 --jobs 1 {options}")
    assert (row["predicted"], row["predicted_saving"], row["deviation"]) == (None, None, None)
    assert "no prediction" in row["note"]
    assert "not the only one" in row["note"]


def test_ppsz_has_no_saving_and_one_run_no_confidence(rows, cli):
    command = "simulate --d 3 --k 2 --n 50 --runs 1"
    [row] = rows(command)
    assert (row["saving"], row["predicted_saving"], row["confidence"]) == (None, None, None)
    assert row["charge"] == row["cost"]
    assert cli(*command.split())[1].startswith("One run gives no confidence interval")


@pytest.mark.parametrize(
    ("d", "k", "n", "message"),
    [
        (3, 2, 10**6 + 1, "to 1000000"),
        (3, 3, 2, "from 3"),
        (65, 2, 9, "to 64"),
        (10, 7, 10**6, "at most 190476"),
    ],
)
def test_sizes_are_refused_before_any_work(d, k, n, message):
    with pytest.raises(InputError, match=message):
        bounds.simulate(d, k, n)


def test_students_interval_against_the_tables():
    interval = student([1.0, 2.0, 3.0, 4.0, 5.0], 0.05)
    assert float(interval.upper) == pytest.approx(3 + 2.776445 * 0.5**0.5)
    assert float(interval) == pytest.approx(3)


@pytest.mark.parametrize(("d", "k", "n"), [(3, 2, 2), (3, 2, 400), (3, 4, 60), (6, 2, 200)])
def test_the_charges_found_all_at_once_are_exactly_the_solvers(d, k, n):
    plan, shares = measuring.Experiment(d, k, n, runs=3, seed=d), (Fraction(1, 3), Fraction(1))
    rules = [Rule(), *(Rule(*each) for each in product(shares, (None, *shares), range(1, d)))]
    prices = measuring.measure(plan, [measuring.Variant(rule, None) for rule in rules], 1)
    expected = {variant.rule: [run.charge for run in runs] for variant, runs in prices.items()}
    assert measuring.charges(plan, rules, 1) == expected
