"""`plot simulate`."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeVar

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.analysis.ideal_tree import cutoff_of, ideal
from bounds.analysis.ppsz import S
from bounds.csp.implication import MAX_SOLVER_STRENGTH
from bounds.csp.sampling import RISK, student
from bounds.experiments.measuring import Experiment, Variant, experiment_of, measure
from bounds.inputs.exact import Number
from bounds.inputs.parameters import impatient_pair, small_pair
from bounds.inputs.rule import Rule, eligibility_of
from bounds.output import defaults
from bounds.plot.arguments import deliver, first_on
from bounds.plot.grids import DRAWN_DIGITS, steps
from bounds.plot.sheet import Panel, Sheet, sheet_of
from bounds.plot.style import BLUE, GREEN, GREY, RED, eligibility_name, legend_below, points
from bounds.results.enclosure import Enclosure

X = TypeVar("X", int, Fraction)


IDEAL_CURVE = "ideal tree (no bound on a running time)"


MEASURED_THETAS = tuple(Fraction(i, 5) for i in range(6))


MEASURED_STRENGTHS = (1, 3, 5, 9, 15, 23, 31)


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
            for theta in steps(50)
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


def _measured(ax: Axes, values: Mapping[X, Enclosure], experiment: Experiment) -> None:
    radii = [float(value.upper - value.lower) / 2 for value in values.values()]
    runs = "one run" if experiment.runs == 1 else f"{experiment.runs} runs, {1 - RISK:.0%} bars"
    label = f"measured: $n$ = {experiment.n:,}, {runs}"
    ax.errorbar(*points(values), yerr=radii, fmt="o", ms=3, capsize=2, color=RED, label=label)
    ax.set_ylabel("exponent, in bits per variable")


def draw_theta_sweep(sweep: ThetaSweep, ax: Axes) -> None:
    ax.axhline(float(sweep.S), linestyle="--", color=GREY, label="$S$, the exponent of PPSZ")
    ax.plot(*points(sweep.certified), color=BLUE, label=IDEAL_CURVE)
    _measured(ax, sweep.measured, sweep.experiment)
    c = eligibility_name(sweep.eligibility)
    ax.set_title(
        f"Impatience, $d = {sweep.experiment.d}$, $k = {sweep.experiment.k}$, $c = {c}$, "
        f"cut-off {sweep.cutoff}"
    )
    ax.set_xlabel(r"$\theta$")
    legend_below(ax)


def draw_strength_sweep(sweep: StrengthSweep, ax: Axes) -> None:
    label = "guarantee $S_h$, for any formula with one solution"
    ax.step(*points(sweep.guaranteed), "-.", where="post", color=GREEN, label=label)
    ax.step(*points(sweep.certified), where="post", color=BLUE, label=IDEAL_CURVE)
    ax.axhline(float(sweep.S), linestyle="--", color=GREY, label="$S$, the limit of both")
    _measured(ax, sweep.measured, sweep.experiment)
    ax.set_title(
        f"PPSZ at a finite strength, $d = {sweep.experiment.d}$, $k = {sweep.experiment.k}$"
    )
    ax.set_xlabel("strength $D$")
    legend_below(ax)


def simulate_sheet(panel: str | None, rule: Mapping[str, Any], **options: Any) -> Sheet:
    """`options` go to both sweeps, and the eligibility and cut-off in `rule` to the first."""
    makers: dict[str, Callable[[], Panel]] = {
        "theta": lambda: partial(draw_theta_sweep, theta_sweep(**options, **rule)),
        "strength": lambda: partial(draw_strength_sweep, strength_sweep(**options)),
    }
    return sheet_of("", panel, makers)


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
    """The solver's measured exponent, on the certified curve of the ideal tree.

    d, k, n, runs, seed: as in `bounds.simulate`. By default each panel has its own n and runs.
    eligibility, cutoff: for the impatient algorithm; by default the paper's.
    panel: "theta" for the impatient algorithm, or "strength" for PPSZ against D.
    ax, title: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.simulate(3, 2, n=200, runs=2, panel="theta").axes)
    1
    """
    sizes = {name: value for name, value in (("n", n), ("runs", runs)) if value is not None}
    rule, panel = {"eligibility": eligibility, "cutoff": cutoff}, first_on(ax, panel, "theta")
    sheet = simulate_sheet(panel, rule, d=d, k=k, seed=seed, jobs=jobs, **sizes)
    return deliver(sheet, ax, title=title)
