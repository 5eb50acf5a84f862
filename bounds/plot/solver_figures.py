"""`plot simulate` and `plot success`: the algorithms on large formulas, and on tiny ones."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import nan

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bounds.csp.algorithm import STRENGTH, THETA
from bounds.csp.experiments.measuring import Experiment, Variant, charges, experiment_of, measure
from bounds.csp.experiments.success import exact_probability, promised
from bounds.csp.implication import MAX_SOLVER_STRENGTH, strength_of
from bounds.csp.planting import ALL_FAMILIES, plant, plantable
from bounds.csp.probability import MAX_N_IMPATIENT, RightPath
from bounds.csp.sampling import RISK, student
from bounds.csp.sat import only_solution
from bounds.formulas.cuts import branching, height_for
from bounds.plot import scales, style
from bounds.plot.arguments import ALL_THETAS, evenly
from bounds.plot.layout import Panel, Panels, plot_function
from bounds.plot.style import BLUE, GREEN, GREY, IDEAL_TREE, RED, THETA_LABEL, c_equals, equations
from bounds.quantities import doubles
from bounds.quantities.ppsz import S
from bounds.savings.ideal_tree import cutoff_of, ideal
from bounds.values import parameters
from bounds.values.exact import Number, choice, integer, seed_of
from bounds.values.parameters import impatient_pair, small_pair
from bounds.values.rule import Rule, eligibility_of

MEASURED_THETAS = tuple(Fraction(i, 5) for i in range(1, 6))
MEASURED_STRENGTHS = (1, 3, 5, 9, 15, 23, 31)
_CHANCE = "exact success probability"


def _draw_measured(axes: Axes, samples: Mapping[float, Sequence[float]], plan: Experiment) -> None:
    """The mean of each sample, with its confidence interval."""
    intervals = [student(sample, RISK) for sample in samples.values()]
    ends = [(float(each.lower), float(each.upper), nan) for each in intervals]
    axes.plot(np.repeat(list(samples), 3), np.ravel(ends), "_-", ms=4, color=RED, linewidth=0.9)
    bars = style.literal(f"{1 - RISK:.0%} intervals")
    label = "measured" if plan.runs == 1 else f"measured, with\n{bars}"
    axes.plot(list(samples), [*map(float, intervals)], "o", markersize=3, color=RED, label=label)


def _runs(experiment: Experiment) -> str:
    runs = "one run" if experiment.runs == 1 else f"{experiment.runs} runs"
    return f"{runs} with $n$ = {experiment.n:,}"


def _theta_panel(plan: Experiment, c: Fraction | None, cutoff: Number | None, jobs: int) -> Panel:
    """By theta, the saving over PPSZ in what Lemmas 6 and 7 charge: predicted, and measured.

    Each run is paired with PPSZ on the same formula and order, so their shared noise cancels.
    """
    cutoff = cutoff_of(cutoff, plan.d)
    rules = [Rule(theta, c, cutoff) for theta in MEASURED_THETAS]
    runs = charges(plan, [Rule(), *rules], jobs)
    savings = {float(rule.theta): np.subtract(runs[Rule()], runs[rule]).tolist() for rule in rules}
    thetas = evenly(ALL_THETAS, 50)
    predicted = [doubles.ideal_net(plan.d, plan.k, Rule(theta, c, cutoff)) for theta in thetas]

    def draw(axes: Axes) -> None:
        axes.axhline(0, color="k", linewidth=0.7)
        axes.plot([*map(float, thetas)], predicted, color=BLUE, label="ideal tree")
        _draw_measured(axes, savings, plan)
        axes.set(xlabel=THETA_LABEL, ylabel="saving over PPSZ, in bits per variable")

    about = f"{equations(d=plan.d, k=plan.k)}, {c_equals(c)}, cut-off {cutoff}; {_runs(plan)}"
    return Panel("What impatience saves per variable", draw, about, [IDEAL_TREE])


def _strength_panel(plan: Experiment, jobs: int) -> Panel:
    """By D, PPSZ's guarantee S_h, its exponent on the ideal tree, and the measured one."""
    d, k, Ds = plan.d, plan.k, range(1, MAX_SOLVER_STRENGTH + 1)
    prices = measure(plan, [Variant(Rule(), D) for D in MEASURED_STRENGTHS], jobs)
    samples = {float(D): [x.charge for x in prices[Variant(Rule(), D)]] for D in MEASURED_STRENGTHS}
    # Both curves are steps: S_h changes with the height, and a cut has 1 + j(d-1) clauses.
    at_height = cache(lambda h: float(S(d, k, height=h, digits=4)))
    at_size = [float(ideal(d, k, strength=D, digits=4).exponent) for D in Ds[:: d - 1]]
    guaranteed = [at_height(height_for(D, branching(d, k))) for D in Ds]
    predicted = [at_size[(D - 1) // (d - 1)] for D in Ds]

    def draw(axes: Axes) -> None:
        axes.step(Ds, guaranteed, "-.", where="post", color=GREEN, label="guarantee $S_h$")
        axes.step(Ds, predicted, where="post", color=BLUE, label="ideal tree")
        axes.axhline(float(S(d, k)), linestyle="--", color=GREY, label="$S$, the limit of both")
        _draw_measured(axes, samples, plan)
        axes.margins(y=0.12)
        axes.set(xlabel="strength $D$", ylabel="exponent, in bits per variable")

    notes = ["guarantee: for every formula with one solution", IDEAL_TREE]
    about = f"{equations(d=d, k=k)}; {_runs(plan)}"
    return Panel("PPSZ at a finite strength", draw, about, notes, annotate=None)


@plot_function
def simulate(
    d: Number = 3,
    k: Number = 2,
    *,
    n: Number | None = None,
    runs: Number | None = None,
    seed: Number = parameters.SEED,
    eligibility: Number | None = None,
    cutoff: Number | None = None,
    jobs: int,
) -> Panels:
    """What the solver measures on tree-like formulas, beside the curve of the ideal tree. The panel
    "theta" has the saving of impatience, and "strength" has PPSZ's exponent against D.

    d, k, n, runs, seed: as in `bounds.simulate`. By default each panel has its own n and runs.
    eligibility, cutoff: for the impatient algorithm; by default the paper's.

    >>> len(bounds.plot.simulate(3, 2, n=200, runs=2, panel="theta").axes)
    1
    """

    def plan(pair: tuple[int, int], usual_n: int, usual_runs: int) -> Experiment:
        size, count = usual_n if n is None else n, usual_runs if runs is None else runs
        return experiment_of(*pair, n=size, runs=count, seed=seed)

    c = eligibility_of(eligibility)
    return {
        "theta": lambda: _theta_panel(plan(impatient_pair(d, k), 50_000, 10), c, cutoff, jobs),
        "strength": lambda: _strength_panel(plan(small_pair(d, k), 1500, 5), jobs),
    }


@plot_function
def success(
    d: Number = 3,
    k: Number = 2,
    *,
    n: Number = parameters.SUCCESS_N,
    strength: Number = STRENGTH,
    seed: Number = parameters.SEED,
    family: str = "hard",
    eligibility: Number | None = None,
) -> Panels:
    """Exact success probabilities on tiny planted instances: the largest in the panel "theta", and
    all with their guarantees in "size".

    d, k, seed, family: as in `bounds.csp.plant`. n: the largest size. strength: D.
    eligibility: c; by default the paper's.

    >>> len(bounds.plot.success(3, 2, n=3).axes)
    2
    """
    family, D = choice(family, "family", ALL_FAMILIES), strength_of(strength)
    n, d, k = plantable(integer(n, "n", 2, MAX_N_IMPATIENT), *small_pair(d, k), family)
    seed, c = seed_of(seed), eligibility_of(eligibility)
    instance = cache(lambda size: plant(size, d, k, seed=seed, family=family))
    path = cache(lambda size: RightPath(instance(size), only_solution(instance(size)), D))
    chance = cache(lambda size, rule: float(exact_probability(path(size), rule, 6)[0]))

    def by_theta(axes: Axes) -> None:
        thetas = evenly(ALL_THETAS, 24)
        axes.axhline(chance(n, Rule()), color=BLUE, label="PPSZ")
        for each in dict.fromkeys([c, Fraction(1)]):
            dashes, colour = ("-.", GREEN) if each == 1 else ("--", RED)
            chances = [chance(n, Rule(theta, each)) for theta in thetas]
            label = f"impatient,\n{c_equals(each)}"
            axes.plot([*map(float, thetas)], chances, dashes, color=colour, label=label)
        axes.margins(y=0.12)
        axes.set(xlabel=THETA_LABEL, ylabel=_CHANCE, ylim=(min(axes.get_ylim()[0], 0), None))
        axes.set_yticks([y for y in axes.get_yticks() if 0 <= y <= min(axes.get_ylim()[1], 1)])

    def by_size(axes: Axes) -> None:
        sizes = range(k, n + 1)
        for rule in (Rule(), Rule(THETA, c)):
            name, marker, colour = ("impatient", "s", RED) if rule.theta else ("PPSZ", "o", BLUE)
            look = {"marker": marker, "color": colour}
            axes.semilogy(sizes, [chance(size, rule) for size in sizes], label=name, **look)
            if rule.concave:  # no other has a guarantee
                floors = [float(promised(instance(size), D, rule, 6)) for size in sizes]
                label = f"guarantee,\n{name}" + ("" if rule.patient else "\n(loss only)")
                axes.semilogy(sizes, floors, ":", mfc="w", label=label, **look)
        scales.logarithmic(axes)
        axes.set(xlabel="$n$", ylabel=_CHANCE)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))

    about = f"{equations(d=d, k=k, D=D)}, seed {seed}"
    with_rule = f"{about}, {equations(theta=THETA)}, {c_equals(c)}"
    title, credit = f"{family.capitalize()} instances of each size", "derived in this project"
    return {
        "theta": lambda: Panel(f"One {family} instance with $n = {n}$", by_theta, about),
        "size": lambda: Panel(title, by_size, with_rule, [f"guarantees: {credit}"]),
    }
