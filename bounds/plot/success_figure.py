"""Exact success probabilities on planted instances."""

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bounds.experiments.sweeps import SuccessSweep
from bounds.inputs.rule import Rule
from bounds.plot.simulate_figure import eligibility_name, points
from bounds.plot.style import BLUE, GREEN, RED, legend_below


def _instances(sweep: SuccessSweep) -> str:
    return f"$d = {sweep.d}$, $k = {sweep.k}$, $D = {sweep.strength}$, seed {sweep.seed}"


def draw_success_by_theta(sweep: SuccessSweep, ax: Axes) -> None:
    ax.axhline(float(sweep.by_size[Rule()][sweep.n]), color=BLUE, label="PPSZ")
    for c, chances in sweep.by_theta.items():
        look, colour = ("-.", GREEN) if c == 1 else ("--", RED)
        ax.plot(
            *points(chances), look, color=colour, label=f"impatient, $c = {eligibility_name(c)}$"
        )
    ax.set_title(f"One {sweep.family} instance with $n = {sweep.n}$\n{_instances(sweep)}")
    ax.set(xlabel=r"$\theta$", ylabel="exact success probability")
    legend_below(ax)


def draw_success_by_size(sweep: SuccessSweep, ax: Axes) -> None:
    for rule, chances in sweep.by_size.items():
        impatient = (
            rf"impatient, $\theta = {rule.theta}$, $c = {eligibility_name(rule.eligibility)}$"
        )
        name = impatient if rule.theta else "PPSZ"
        marker, colour = ("s", RED) if rule.theta else ("o", BLUE)
        ax.semilogy(*points(chances), marker=marker, color=colour, label=name)
        if rule in sweep.guarantees:
            floors = points(sweep.guarantees[rule])
            ax.semilogy(*floors, ":", marker=marker, mfc="w", color=colour, label="its guarantee")
    ax.set_title(
        f"{sweep.family.capitalize()} instances; guarantees by this project\n{_instances(sweep)}"
    )
    ax.set(xlabel="$n$", ylabel="exact success probability")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    legend_below(ax)
