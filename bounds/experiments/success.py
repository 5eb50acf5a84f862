"""`success`: the success probability on one instance, beside the guarantee that covers it."""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from bounds.analysis.finite import guarantee
from bounds.analysis.parameters import DIGITS, MAX_INTEGRAL_DIGITS, MAX_L, digit_count
from bounds.analysis.record import Record
from bounds.analysis.rule import Rule
from bounds.csp import sat
from bounds.csp.algorithm import rule_of
from bounds.csp.implication import strength_of
from bounds.csp.instance import Instance, need_instance
from bounds.csp.probability import RightPath, size_limit
from bounds.csp.sampling import clopper_pearson, successes, trial_count
from bounds.formulas.cuts import branching
from bounds.numerics.enclosure import Enclosure
from bounds.numerics.exact import Number, job_count, seed_of
from bounds.numerics.precision import certify
from bounds.runtime.errors import InputError

RISK = 0.01
GLANCE = 10_000
"""The SAT solver's conflicts on an instance that is about to be refused for its size."""
DERIVED = "The guarantee is derived in this project and not refereed."


@dataclass(frozen=True, repr=False)
class Success(Record):
    """`probability` is a certified enclosure, or with `trials` a confidence interval."""

    n: int
    d: int
    k: int
    algorithm: str
    strength: int
    theta: Fraction | None
    eligibility: Fraction | None
    cutoff: int | None
    probability: Enclosure
    exact: Fraction | None
    guarantee: Enclosure | None
    trials: int | None
    successes: int | None
    seed: int | None
    note: str


def exact_probability(
    path: RightPath, rule: Rule, digits: int
) -> tuple[Enclosure, Fraction | None]:
    exact = path.fraction(rule)
    if exact is None:
        return certify(partial(path.probability, rule), digits), None
    return Enclosure.of(exact, digits), exact


def promised(instance: Instance, strength: int, rule: Rule, digits: int) -> Enclosure:
    d, k, n = instance.d, instance.k, instance.n
    if rule.patient:
        return guarantee(d, k, n, strength, digits=digits)
    return guarantee(
        d, k, n, strength, theta=rule.theta, eligibility=rule.eligibility, digits=digits
    )


def _uncovered(instance: Instance, rule: Rule) -> str | None:
    """Why the guarantee does not cover these parameters, if it does not."""
    if branching(instance.d, instance.k) > MAX_L:
        return f"it is computed for L ≤ {MAX_L} only"
    if rule.patient or rule.concave:
        return None
    return "it needs cut-off 2 and an eligibility of at most 2 − log₂3"


def success(
    instance: Instance,
    strength: Number,
    *,
    algorithm: str = "ppsz",
    theta: Number | None = None,
    eligibility: Number | None = None,
    cutoff: Number | None = None,
    trials: Number | None = None,
    seed: Number = 0,
    digits: Number = DIGITS,
    jobs: Number = 1,
) -> Success:
    """The exact probability that one run succeeds, or a 99% interval from `trials` runs."""
    need_instance(instance)
    rule, strength = rule_of(algorithm, theta, eligibility, cutoff), strength_of(strength)
    seed, digits, jobs = seed_of(seed), digit_count(digits, MAX_INTEGRAL_DIGITS), job_count(jobs)
    runs = None if trials is None else trial_count(trials)
    too_large = runs is None and instance.n > size_limit(rule)
    try:
        solutions = sat.two_solutions(instance, GLANCE if too_large else sat.CONFLICTS)
        problem = sat.fault(solutions)
    except sat.OutOfBudgetError:
        solutions, problem = [], "cannot tell whether this instance has exactly one solution"
    hits = exact = None
    if runs is not None:
        hits = successes(instance, strength, rule, runs, seed, jobs)
        probability = clopper_pearson(hits, runs, RISK)
        method = f"The probability is a {1 - RISK:.0%} Clopper–Pearson interval. "
    elif problem == sat.NO_SOLUTION:
        raise InputError(f"{problem}, so every run fails and there is no guarantee")
    elif problem or too_large:
        limit = f"an exact probability needs one solution and n <= {size_limit(rule)}"
        raise InputError(f"{problem or f'n is {instance.n}'}, but {limit}; use --trials to sample")
    else:
        probability, exact = exact_probability(
            RightPath(instance, solutions[0], strength), rule, digits
        )
        method = ""
    obstacle = problem or _uncovered(instance, rule)
    impatient = algorithm == "impatient"
    return Success(
        instance.n,
        instance.d,
        instance.k,
        algorithm,
        strength,
        rule.theta if impatient else None,
        rule.eligibility,
        rule.cutoff if impatient else None,
        probability,
        exact,
        None if obstacle else promised(instance, strength, rule, digits),
        runs,
        hits,
        None if runs is None else seed,
        method + (f"There is no guarantee: {obstacle}." if obstacle else DERIVED),
    )
