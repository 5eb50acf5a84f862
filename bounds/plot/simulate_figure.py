"""`plot simulate`: what the solver measures on tree-like formulas, beside the ideal tree."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from math import nan
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.analysis.ideal_tree import cutoff_of, ideal
from bounds.csp.implication import MAX_SOLVER_STRENGTH
from bounds.csp.sampling import RISK, student
from bounds.experiments.measuring import Experiment, Variant, experiment_of, measure
from bounds.formulas.cuts import branching, height_for
from bounds.heuristics import doubles
from bounds.inputs import defaults
from bounds.inputs.exact import Number
from bounds.inputs.parameters import impatient_pair, small_pair
from bounds.inputs.rule import Rule, eligibility_of
from bounds.plot.arguments import deliver, first_on
from bounds.plot.grids import ALL_THETAS, evenly
from bounds.plot.lettering import IDEAL_TREE, THETA_LABEL, c_equals, equations, literal
from bounds.plot.sheet import Panel, Sheet, sheet_of
from bounds.plot.style import BLUE, GREEN, GREY, RED
from bounds.quantities.ppsz import S
from bounds.results.enclosure import Enclosure

MEASURED_THETAS = tuple(Fraction(i, 5) for i in range(1, 6))
MEASURED_STRENGTHS = (1, 3, 5, 9, 15, 23, 31)
_DIGITS = 4


class ThetaSweep(NamedTuple):
    """By theta, the saving over PPSZ in what Lemmas 6 and 7 charge: predicted, and measured."""

    experiment: Experiment
    predicted: dict[float, float]
    measured: dict[float, Enclosure]


def theta_sweep(
    experiment: Experiment, c: Fraction | None, cutoff: int, jobs: Number
) -> ThetaSweep:
    """Each run is paired with PPSZ on the same formula and order, so their shared noise cancels."""
    patient = Variant(Rule(), None)
    variants = {float(x): Variant(Rule(x, c, cutoff), None) for x in MEASURED_THETAS}
    prices = measure(experiment, [patient, *variants.values()], jobs)

    def saving(variant: Variant) -> Enclosure:
        pairs = zip(prices[patient], prices[variant], strict=True)
        return student([ppsz.charge - impatient.charge for ppsz, impatient in pairs], RISK)

    def net(theta: Fraction) -> float:
        return doubles.ideal_net(experiment.d, experiment.k, Rule(theta, c, cutoff))

    return ThetaSweep(
        experiment=experiment,
        predicted={float(theta): net(theta) for theta in evenly(ALL_THETAS, 50)},
        measured={theta: saving(variant) for theta, variant in variants.items()},
    )


class StrengthSweep(NamedTuple):
    """By D, PPSZ's guarantee S_h, its exponent on the ideal tree, and the measured one."""

    experiment: Experiment
    S: float
    guaranteed: dict[int, float]
    predicted: dict[int, float]
    measured: dict[float, Enclosure]


def strength_sweep(experiment: Experiment, jobs: Number) -> StrengthSweep:
    d, k = experiment.d, experiment.k
    variants = {D: Variant(Rule(), D) for D in MEASURED_STRENGTHS}
    prices = measure(experiment, list(variants.values()), jobs)
    # Both curves are steps: S_h changes with the height, and a cut has 1 + j(d-1) clauses.
    strengths = range(1, MAX_SOLVER_STRENGTH + 1)
    heights = {D: height_for(D, branching(d, k)) for D in strengths}
    at_height = {h: float(S(d, k, height=h, digits=_DIGITS)) for h in set(heights.values())}
    at_size = [float(ideal(d, k, strength=D, digits=_DIGITS).exponent) for D in strengths[:: d - 1]]
    return StrengthSweep(
        experiment=experiment,
        S=float(S(d, k)),
        guaranteed={D: at_height[heights[D]] for D in strengths},
        predicted={D: at_size[(D - 1) // (d - 1)] for D in strengths},
        measured={
            D: student([price.charge for price in prices[variant]], RISK)
            for D, variant in variants.items()
        },
    )


def _draw_measured(axes: Axes, values: Mapping[float, Enclosure], experiment: Experiment) -> None:
    x, means = list(values), [float(value) for value in values.values()]
    radii = [float(value.upper - value.lower) / 2 for value in values.values()]
    ends = [(mean - radius, mean + radius, nan) for mean, radius in zip(means, radii, strict=True)]
    axes.plot(np.repeat(x, 3), np.ravel(ends), "_-", markersize=4, color=RED, linewidth=0.9)
    bars = literal(f"{1 - RISK:.0%} intervals")
    label = "measured" if experiment.runs == 1 else f"measured, with\n{bars}"
    axes.plot(x, means, "o", markersize=3, color=RED, label=label)


def draw_theta_sweep(sweep: ThetaSweep, axes: Axes) -> None:
    axes.axhline(0, color="k", linewidth=0.7)
    axes.plot(list(sweep.predicted), list(sweep.predicted.values()), color=BLUE, label="ideal tree")
    _draw_measured(axes, sweep.measured, sweep.experiment)
    axes.set(xlabel=THETA_LABEL, ylabel="saving over PPSZ, in bits per variable")


def draw_strength_sweep(sweep: StrengthSweep, axes: Axes) -> None:
    D, name = list(sweep.predicted), "guarantee $S_h$, for every\nformula with one solution"
    axes.step(D, list(sweep.guaranteed.values()), "-.", where="post", color=GREEN, label=name)
    axes.step(D, list(sweep.predicted.values()), where="post", color=BLUE, label="ideal tree")
    axes.axhline(sweep.S, linestyle="--", color=GREY, label="$S$, the limit of both")
    _draw_measured(axes, sweep.measured, sweep.experiment)
    axes.margins(y=0.12)
    axes.set(xlabel="strength $D$", ylabel="exponent, in bits per variable")


def _runs(experiment: Experiment) -> str:
    runs = "one run" if experiment.runs == 1 else f"{experiment.runs} runs"
    return f"{runs} with $n$ = {experiment.n:,}"


def simulate_sheet(
    panel: str | None,
    d: Number = 3,
    k: Number = 2,
    *,
    n: Number | None = None,
    runs: Number | None = None,
    seed: Number = defaults.SEED,
    eligibility: Number | None = None,
    cutoff: Number | None = None,
    jobs: Number = 1,
) -> Sheet:
    def experiment(pair: tuple[int, int], usual_n: int, usual_runs: int) -> Experiment:
        size, count = usual_n if n is None else n, usual_runs if runs is None else runs
        return experiment_of(*pair, n=size, runs=count, seed=seed)

    def by_theta() -> Panel:
        plan = experiment(impatient_pair(d, k), 50_000, 10)
        c, m = eligibility_of(eligibility), cutoff_of(cutoff, plan.d)
        draw = partial(draw_theta_sweep, theta_sweep(plan, c, m, jobs))
        about = f"{equations(d=plan.d, k=plan.k)}, {c_equals(c)}, cut-off {m}; {_runs(plan)}"
        return Panel("What impatience saves per variable", draw, about, [IDEAL_TREE], height=150)

    def by_strength() -> Panel:
        plan = experiment(small_pair(d, k), 3000, 5)
        draw = partial(draw_strength_sweep, strength_sweep(plan, jobs))
        about = f"{equations(d=plan.d, k=plan.k)}; {_runs(plan)}"
        return Panel("PPSZ at a finite strength", draw, about, [IDEAL_TREE], height=150)

    return sheet_of(panel, {"theta": by_theta, "strength": by_strength})


def simulate(
    d: Number = 3,
    k: Number = 2,
    ax: Axes | None = None,
    *,
    n: Number | None = None,
    runs: Number | None = None,
    seed: Number = defaults.SEED,
    eligibility: Number | None = None,
    cutoff: Number | None = None,
    panel: str | None = None,
    title: bool = True,
    jobs: Number = 1,
) -> Figure:
    """What the solver measures on tree-like formulas, beside the curve of the ideal tree.

    d, k, n, runs, seed: as in `bounds.simulate`. By default each panel has its own n and runs.
    eligibility, cutoff: for the impatient algorithm; by default the paper's.
    panel: "theta" for the saving of impatience, or "strength" for PPSZ's exponent against D.
    ax, title: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.simulate(3, 2, n=200, runs=2, panel="theta").axes)
    1
    """
    sizes, rule = {"n": n, "runs": runs}, {"eligibility": eligibility, "cutoff": cutoff}
    sheet = simulate_sheet(
        first_on(ax, panel, "theta"), d, k, **sizes, seed=seed, **rule, jobs=jobs
    )
    return deliver(sheet, ax, title=title)
