"""The solver's measured exponents, on the certified curves of the ideal tree."""

from collections.abc import Mapping
from fractions import Fraction
from typing import TypeVar

from matplotlib.axes import Axes

from bounds.csp.sampling import RISK
from bounds.experiments.measuring import Experiment
from bounds.experiments.sweeps import StrengthSweep, ThetaSweep
from bounds.numerics.rationals import exact_text
from bounds.plot.style import BLUE, GREEN, GREY, RED, legend_below
from bounds.results.enclosure import Enclosure

X = TypeVar("X", int, Fraction)
IDEAL_CURVE = "ideal tree (no bound on a running time)"


def points(values: Mapping[X, Enclosure]) -> tuple[list[float], list[float]]:
    return [float(x) for x in values], [float(y) for y in values.values()]


def eligibility_name(c: Fraction | None) -> str:
    return r"2 - \log_2 3" if c is None else exact_text(c)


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
