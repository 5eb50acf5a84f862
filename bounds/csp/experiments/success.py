"""`success`: the success probability on one instance, beside the guarantee that covers it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from flint import arb

from bounds.csp import sat
from bounds.csp.algorithm import ALGORITHMS, flag, rule_of
from bounds.csp.implication import Reasoner, strength_of
from bounds.csp.instance import Formula, Instance, need_instance
from bounds.csp.probability import MAX_N_IMPATIENT, MAX_N_PPSZ, RightPath, most_solutions
from bounds.csp.sampling import RISK, clopper_pearson, successes, trial_count
from bounds.formulas.cuts import branching
from bounds.numerics.errors import InputError
from bounds.numerics.parallel import run_all
from bounds.quantities.ppsz import S
from bounds.savings.attribution import DERIVED_HERE
from bounds.savings.finite import guarantee
from bounds.values.enclosure import Enclosure, certify, standing_for
from bounds.values.exact import Number, choice, job_count, seed_of
from bounds.values.parameters import DIGITS, MAX_INTEGRAL_DIGITS, MAX_L, digit_count
from bounds.values.record import Record
from bounds.values.rule import Rule

COMPARED_DIGITS = 30
SAMPLE = "use --trials to sample"
ABOUT_THE_GUARANTEE = (
    "The guarantee is a lower bound for every formula with these n, d and k and one solution. "
    f"It is {DERIVED_HERE}."
)


@dataclass(frozen=True, repr=False, eq=False)
class Success(Record):
    """The probability that one run of an algorithm solves one instance.

    probability: a certified enclosure, or with `trials` a 99% confidence interval.
    exact: the probability as a fraction, if it is one.
    guarantee: a lower bound for every formula of this size with one solution, if one applies.
    exponent: -log2(probability)/n.
    S_h, S: with one solution, PPSZ's exponent is at most `S_h`, which falls to `S` as D grows.
        `S_h` is None unless the instance has exactly one.
    """

    __module__ = "bounds"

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
    propagate: bool = False
    exponent: Enclosure | None = None
    S_h: Enclosure | None = None
    S: Enclosure | None = None


def compare(low: Enclosure, high: Enclosure) -> str:
    """Whether low <= high: "holds", "fails", or "tight" if they agree to all digits compared."""
    if low.upper < high.lower:
        return "holds"
    return "fails" if low.lower > high.upper else "tight"


def overlap(one: Enclosure, other: Enclosure) -> bool:
    """Whether two intervals have a point in common."""
    return compare(one, other) == "tight"


def total_probability(
    paths: Sequence[RightPath], rule: Rule, digits: int, *, propagate: bool = False
) -> tuple[Enclosure, Fraction | None]:
    """The success probability as an enclosure, and as a fraction if it is one.

    There is a path for each solution. A run ends in at most one of them, so their chances add up.
    """
    tasks = [(path, rule) for path in paths]
    fractions = run_all(partial(RightPath.fraction, propagate=propagate), tasks)
    if None in fractions:
        chance = partial(RightPath.probability, propagate=propagate)
        value, exact = certify(lambda: sum(run_all(chance, tasks), arb()), digits), None
    else:
        exact = sum(filter(None, fractions), Fraction())
        value = Enclosure.of(exact, digits)
    instance, strength = paths[0].instance, paths[0].reasoner.strength
    question = instance.n, instance.d, instance.clauses, strength, rule, propagate
    return standing_for(value, *question), exact


def exact_probability(
    path: RightPath, rule: Rule, digits: int
) -> tuple[Enclosure, Fraction | None]:
    """The `total_probability` on an instance with one solution."""
    return total_probability([path], rule, digits)


def exponents(case: Any, strength: int, chance: Enclosure, digits: int) -> dict[str, Any]:
    """The fields exponent, S_h and S for a case's d, k and n, as far as they can be computed."""
    d, k, n = case.d, case.k, case.n
    fields = {"exponent": -chance.log2() / n if n and chance.lower > 0 else None}
    if branching(d, k) > MAX_L:
        return fields | {"S_h": None, "S": None}
    return fields | {"S_h": S(d, k, strength=strength, digits=digits), "S": S(d, k, digits=digits)}


def promised(instance: Instance, strength: int, rule: Rule, digits: int) -> Enclosure:
    """The guarantee for formulas of this instance's d, k and n that have one solution."""
    d, k, n = instance.d, instance.k, instance.n
    if rule.patient:
        return guarantee(d, k, n, strength, digits=digits)
    return guarantee(
        d, k, n, strength, theta=rule.theta, eligibility=rule.eligibility, digits=digits
    )


def _why_no_guarantee(instance: Instance, rule: Rule) -> str | None:
    """Why the guarantee does not cover these parameters, if it does not."""
    if branching(instance.d, instance.k) > MAX_L:
        return f"it is computed for L ≤ {MAX_L} only"
    if rule.patient or rule.concave:
        return None
    return "it needs cut-off 2 and an eligibility of at most 2 − log₂3"


def _all_solutions(instance: Instance, rule: Rule) -> list[tuple[int, ...]]:
    """The solutions of an instance, if it is small enough for an exact probability."""
    n, most = instance.n, most_solutions(instance.n, rule)
    if most == 0:
        limit = f"n <= {MAX_N_PPSZ} for PPSZ, and n <= {MAX_N_IMPATIENT} for ImpatientPPSZ"
        raise InputError(f"n is {n}, but an exact probability needs {limit}; {SAMPLE}")
    found = sat.solutions(instance, most + 1)
    if not found:
        raise InputError("this instance has no solution, so every run fails")
    if len(found) > most:
        limit = f"an exact probability allows at most {most} at n = {n}"
        raise InputError(f"this instance has too many solutions: {limit}; {SAMPLE}")
    return found


def _why_not_unique(instance: Instance) -> str | None:
    """Why the instance does not count as having exactly one solution, if it does not."""
    try:
        found = sat.solutions(instance, 2)
    except sat.OutOfBudgetError:
        return "the SAT solver gave up on this instance"
    return {0: "this instance has no solution", 2: "this instance has several"}.get(len(found))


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
    propagate: bool = False,
) -> Success:
    """The exact probability that one run succeeds, or a 99% interval from `trials` runs.

    instance, strength: the formula, which may have several solutions, and the D of D-implication.
    algorithm: "ppsz", or "impatient" with its `theta`, `eligibility` and `cutoff`.
    trials, seed, jobs: sample this many real runs instead, in so many worker processes.
    digits: the significant digits.
    propagate: whether a variable with one plausible colour is set at once.

    >>> bounds.success(bounds.csp.plant(6, 3, 2, seed=1), 3).exact
    Fraction(61559, 466560)
    """
    need_instance(instance)
    algorithm = choice(algorithm, "algorithm", ALGORITHMS)
    rule = rule_of(algorithm, theta=theta, eligibility=eligibility, cutoff=cutoff)
    strength, propagate = strength_of(strength), flag(propagate, "propagate")
    seed, jobs = seed_of(seed), job_count(jobs)
    digits = digit_count(digits, MAX_INTEGRAL_DIGITS)
    runs = None if trials is None else trial_count(trials)
    hits = exact = None
    if runs is None:
        paths = [RightPath(instance, found, strength) for found in _all_solutions(instance, rule)]
        probability, exact = total_probability(paths, rule, digits, propagate=propagate)
        not_unique = f"this instance has {len(paths)}" if len(paths) > 1 else None
        method = ""
    else:
        not_unique = _why_not_unique(instance)
        reasoner = Reasoner(Formula.of(instance), strength)
        hits = successes(reasoner, rule, trials=runs, seed=seed, propagate=propagate, jobs=jobs)
        probability = clopper_pearson(hits, runs, RISK)
        method = f"The probability is a {1 - RISK:.0%} confidence interval (Clopper–Pearson). "
    comparison = exponents(instance, strength, probability, digits)
    obstacle = _why_no_guarantee(instance, rule)
    if not_unique:
        obstacle = f"it needs exactly one solution, and {not_unique}"
        comparison["S_h"] = None
    impatient = algorithm == "impatient"
    return Success(
        n=instance.n,
        d=instance.d,
        k=instance.k,
        algorithm=algorithm,
        strength=strength,
        theta=rule.theta if impatient else None,
        eligibility=rule.eligibility,
        cutoff=rule.cutoff if impatient else None,
        probability=probability,
        exact=exact,
        guarantee=None if obstacle else promised(instance, strength, rule, digits),
        trials=runs,
        successes=hits,
        seed=None if runs is None else seed,
        note=method + (f"There is no guarantee: {obstacle}." if obstacle else ABOUT_THE_GUARANTEE),
        propagate=propagate,
        **comparison,
    )
