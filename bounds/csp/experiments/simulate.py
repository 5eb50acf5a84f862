"""`simulate`: the solver on large tree-like formulas, beside the ideal tree's certified values."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from bounds.csp.algorithm import ALGORITHMS, rule_of
from bounds.csp.experiments.measuring import Variant, experiment_of, measure
from bounds.csp.implication import strength_of
from bounds.csp.sampling import RISK, student, too_alike
from bounds.formulas.cuts import branching
from bounds.quantities.ppsz import S
from bounds.savings.ideal_tree import ideal
from bounds.values.enclosure import Enclosure
from bounds.values.exact import Number, choice, job_count
from bounds.values.parameters import DIGITS, MAX_INTEGRAL_DIGITS, MAX_L, digit_count
from bounds.values.record import Record
from bounds.values.rule import Rule

RUNS = 10
SCOPE = (
    "The formulas are random and tree-like, so this is no worst-case bound. Their planted solution "
    "is not the only one, and the runs measure the chance of finding that one."
)
TOO_ALIKE = (
    "Most runs gave the very same {}, so the confidence level does not hold there. "
    "Raise n or the number of runs."
)


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Record):
    """The exponent measured on tree-like formulas, beside the ideal tree's, in bits per variable.

    charge: the exponent as Lemmas 6 and 7 count it.
    cost: the mean log2 of the number of colours that the runs really chose from. It is below
        `charge` if a variable that is ready loses further colours before it is set.
    saving: PPSZ's charge on the same formulas and orders, minus `charge`.
    predicted, predicted_saving: the certified values of `charge` and `saving` on the ideal tree.
    deviation: `charge` minus `predicted`.
    confidence: the level of the measured intervals. A single run has none, and gives its values.
    unreliable: the quantities on which the runs were too alike for that level to hold.
    """

    __module__ = "bounds"

    d: int
    k: int
    n: int
    algorithm: str
    strength: int | None
    theta: Fraction | None
    eligibility: Fraction | None
    cutoff: int | None
    runs: int
    seed: int
    confidence: Fraction | None
    charge: Enclosure
    cost: Enclosure
    saving: Enclosure | None
    predicted: Enclosure | None
    predicted_saving: Enclosure | None
    deviation: Enclosure | None
    note: str
    unreliable: tuple[str, ...] = ()


class Prediction(NamedTuple):
    """The exponent and the saving over PPSZ on the ideal tree, or why they are not known."""

    exponent: Enclosure | None = None
    net: Enclosure | None = None
    obstacle: str | None = None


def predict(d: int, k: int, variant: Variant, digits: int) -> Prediction:
    """The certified values on the ideal tree, which a simulation approaches as n grows."""
    rule, strength = variant
    zero = Enclosure.of(Fraction(0), digits)
    if rule.patient and strength is None:
        return Prediction(S(d, k, digits=digits), zero)
    if branching(d, k) > MAX_L:
        return Prediction(obstacle=f"it is computed for L ≤ {MAX_L} only")
    if rule.patient:
        return Prediction(ideal(d, k, strength=strength, digits=digits).exponent, zero)
    if strength is not None:
        return Prediction(obstacle="none is known for impatience at a finite strength")
    if d < 3 or rule.cutoff >= d:
        return Prediction(obstacle="it is computed for d ≥ 3 and a cut-off below d only")
    value = ideal(d, k, rule.theta, eligibility=rule.eligibility, cutoff=rule.cutoff, digits=digits)
    return Prediction(value.exponent, value.net)


def simulate(
    d: Number,
    k: Number,
    n: Number,
    *,
    strength: Number | None = None,
    runs: Number = RUNS,
    seed: Number = 0,
    algorithm: str = "ppsz",
    theta: Number | None = None,
    eligibility: Number | None = None,
    cutoff: Number | None = None,
    digits: Number = DIGITS,
    jobs: Number = 1,
) -> Simulation:
    """Measure the exponent on random tree-like formulas. That is not a worst-case bound.

    d, k, n: the colours, the clause width, and up to 10^6 variables.
    strength: the D of D-implication. Without it, unit propagation.
    runs, seed: each run draws its own formula and order from the seed.
    algorithm: "ppsz", or "impatient" with its `theta`, `eligibility` and `cutoff`.
    digits, jobs: the digits of the prediction, and the most worker processes.

    >>> result = bounds.simulate(3, 2, 2000, strength=5)
    >>> print(result.charge, result.predicted)
    [0.6494, 0.6720] 0.6598828483
    """
    experiment = experiment_of(d, k, n=n, runs=runs, seed=seed)
    algorithm = choice(algorithm, "algorithm", ALGORITHMS)
    rule = rule_of(algorithm, theta=theta, eligibility=eligibility, cutoff=cutoff)
    strength = None if strength is None else strength_of(strength)
    asked, patient = Variant(rule, strength), Variant(Rule(), strength)
    digits, jobs = digit_count(digits, MAX_INTEGRAL_DIGITS), job_count(jobs)
    impatient = algorithm == "impatient"
    predicted, net, obstacle = predict(experiment.d, experiment.k, asked, digits)

    prices = measure(experiment, [asked, patient], jobs)
    charges = [price.charge for price in prices[asked]]
    savings = [price.charge - ours for price, ours in zip(prices[patient], charges, strict=True)]
    costs = [price.cost for price in prices[asked]]
    samples = {"charge": charges, "cost": costs}
    if not rule.patient:
        samples["saving"] = savings
    notes = [SCOPE]
    if obstacle:
        notes.append(f"There is no prediction: {obstacle}.")
    unreliable = tuple(name for name, values in samples.items() if too_alike(values))
    if unreliable:
        notes.append(TOO_ALIKE.format(" and ".join(unreliable)))
    deviation = None
    if predicted is not None:
        deviation = student([charge - float(predicted) for charge in charges], RISK)
    return Simulation(
        **experiment._asdict(),
        algorithm=algorithm,
        strength=strength,
        theta=rule.theta if impatient else None,
        eligibility=rule.eligibility,
        cutoff=rule.cutoff if impatient else None,
        confidence=1 - Fraction(str(RISK)) if experiment.runs > 1 else None,
        charge=student(charges, RISK),
        cost=student(costs, RISK),
        saving=student(savings, RISK) if impatient else None,
        predicted=predicted,
        predicted_saving=net if impatient else None,
        deviation=deviation,
        note=" ".join(notes),
        unreliable=unreliable,
    )
