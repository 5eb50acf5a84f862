"""The data of the solver's figures: one quantity, swept over theta, D or n."""

from fractions import Fraction
from typing import NamedTuple

from bounds.analysis.ideal_tree import cutoff_of, ideal
from bounds.analysis.ppsz import S
from bounds.csp.algorithm import STRENGTH, THETA
from bounds.csp.implication import MAX_SOLVER_STRENGTH, strength_of
from bounds.csp.planting import ALL_FAMILIES, plant, plantable
from bounds.csp.probability import MAX_N_IMPATIENT, RightPath
from bounds.csp.sampling import RISK, student
from bounds.csp.sat import only_solution
from bounds.experiments.measuring import Experiment, Variant, experiment_of, measure
from bounds.experiments.success import exact_probability, promised
from bounds.inputs.exact import Number, choice, integer, seed_of
from bounds.inputs.parameters import impatient_pair, small_pair
from bounds.inputs.rule import Rule, eligibility_of
from bounds.results.enclosure import Enclosure

DRAWN_DIGITS = 6
MEASURED_THETAS = tuple(Fraction(i, 5) for i in range(6))
MEASURED_STRENGTHS = (1, 3, 5, 9, 15, 23, 31)


def _steps(count: int) -> list[Fraction]:
    return [Fraction(i, count) for i in range(count + 1)]


def _charges(experiment: Experiment, settings: list[Variant], jobs: Number) -> list[Enclosure]:
    prices = measure(experiment, settings, jobs)
    return [student([price.charge for price in prices[setting]], RISK) for setting in settings]


class ThetaSweep(NamedTuple):
    """By theta, the ideal tree's exponent and the measured charge, with unit propagation."""

    experiment: Experiment
    eligibility: Fraction | None
    cutoff: int
    S: Enclosure
    certified: dict[Fraction, Enclosure]
    measured: dict[Fraction, Enclosure]


def theta_sweep(
    d: Number = 3,
    k: Number = 2,
    *,
    n: Number = 50_000,
    runs: Number = 10,
    seed: Number = 0,
    eligibility: Number | None = None,
    cutoff: Number | None = None,
    jobs: Number = 1,
) -> ThetaSweep:
    d, k = impatient_pair(d, k)
    experiment = experiment_of(d, k, n=n, runs=runs, seed=seed)
    c, m = eligibility_of(eligibility), cutoff_of(cutoff, d)
    settings = [Variant(Rule(theta, c, m), None) for theta in MEASURED_THETAS]
    return ThetaSweep(
        experiment=experiment,
        eligibility=c,
        cutoff=m,
        S=S(d, k),
        measured=dict(zip(MEASURED_THETAS, _charges(experiment, settings, jobs), strict=True)),
        certified={
            theta: ideal(d, k, theta, eligibility=c, cutoff=m, digits=DRAWN_DIGITS).exponent
            for theta in _steps(50)
        },
    )


class StrengthSweep(NamedTuple):
    """By D, PPSZ's guarantee S_h, its exact exponent on the ideal tree, and the measured one."""

    experiment: Experiment
    S: Enclosure
    guaranteed: dict[int, Enclosure]
    certified: dict[int, Enclosure]
    measured: dict[int, Enclosure]


def strength_sweep(
    d: Number = 3,
    k: Number = 2,
    *,
    n: Number = 3000,
    runs: Number = 5,
    seed: Number = 0,
    jobs: Number = 1,
) -> StrengthSweep:
    d, k = small_pair(d, k)
    experiment = experiment_of(d, k, n=n, runs=runs, seed=seed)
    settings = [Variant(Rule(), D) for D in MEASURED_STRENGTHS]
    strengths = range(1, MAX_SOLVER_STRENGTH + 1)
    return StrengthSweep(
        experiment=experiment,
        S=S(d, k),
        measured=dict(zip(MEASURED_STRENGTHS, _charges(experiment, settings, jobs), strict=True)),
        guaranteed={D: S(d, k, strength=D, digits=DRAWN_DIGITS) for D in strengths},
        certified={D: ideal(d, k, strength=D, digits=DRAWN_DIGITS).exponent for D in strengths},
    )


class SuccessSweep(NamedTuple):
    """Exact success probabilities on planted instances with up to n variables.

    `by_theta` is for the largest, by eligibility and theta. The last two are by rule and size,
    and a rule that has no guarantee is missing from the last.
    """

    family: str
    d: int
    k: int
    n: int
    strength: int
    seed: int
    by_theta: dict[Fraction | None, dict[Fraction, Enclosure]]
    by_size: dict[Rule, dict[int, Enclosure]]
    guarantees: dict[Rule, dict[int, Enclosure]]


def success_sweep(
    d: Number = 3,
    k: Number = 2,
    *,
    n: Number = 8,
    strength: Number = STRENGTH,
    seed: Number = 0,
    family: str = "hard",
    eligibility: Number | None = None,
) -> SuccessSweep:
    family, strength = choice(family, "family", ALL_FAMILIES), strength_of(strength)
    n, d, k = plantable(integer(n, "n", 2, MAX_N_IMPATIENT), *small_pair(d, k), family)
    seed, c = seed_of(seed), eligibility_of(eligibility)
    rules = (Rule(), Rule(THETA, c))
    instances = {size: plant(size, d, k, seed=seed, family=family) for size in range(k, n + 1)}
    paths = {size: RightPath(one, only_solution(one), strength) for size, one in instances.items()}

    def chance(size: int, rule: Rule) -> Enclosure:
        return exact_probability(paths[size], rule, DRAWN_DIGITS)[0]

    return SuccessSweep(
        family=family,
        d=d,
        k=k,
        n=n,
        strength=strength,
        seed=seed,
        by_theta={
            share: {theta: chance(n, Rule(theta, share)) for theta in _steps(24)}
            for share in (c, Fraction(1))
        },
        by_size={rule: {size: chance(size, rule) for size in paths} for rule in rules},
        guarantees={
            rule: {size: promised(instances[size], strength, rule, DRAWN_DIGITS) for size in paths}
            for rule in rules
            if rule.concave
        },
    )
