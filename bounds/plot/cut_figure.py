"""The panels of `plot cut`."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from matplotlib.axes import Axes

from bounds.plot.curves import Cuts
from bounds.plot.style import BLUE, GREEN, GREY, RED, Y_DATA, in_units, legend_below, unit_for


def draw_probabilities(cuts: Cuts, axes: Axes) -> None:
    axes.plot(cuts.p, cuts.R, color=BLUE, label="$R$")
    axes.plot(cuts.p, cuts.Q, "-.", color=GREEN, label="$Q = R^{k-1}$")
    if cuts.W is not None:
        axes.plot(cuts.p, cuts.W, "--", color=RED, label="$W$")
    axes.axvline(cuts.edge, linestyle=":", color=GREY, label="$p = 1 - 1/L$")
    axes.set(xlabel="$p$", ylabel="probability", title="Cut probabilities")
    legend_below(axes, 2)


def draw_lift(lifts: Mapping[Fraction, Decimal], axes: Axes) -> None:
    power = unit_for(lifts.values())
    Y_DATA[axes] = f"units of 10^{power}"
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.plot([*map(float, lifts)], [in_units(x, power) for x in lifts.values()], color=RED)
    axes.set(xlabel="$p$", ylabel=f"$W - R$, in units of $10^{{{power}}}$")
    axes.set_title(r"What impatience adds, for $p \leq \theta$")
