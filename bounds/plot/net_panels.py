"""A non-privileged variable's loss and gain against theta."""

from fractions import Fraction
from math import log2
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from bounds.analysis.landmarks import peak_and_zero
from bounds.formulas.cuts import branching
from bounds.formulas.impatient import factor, leading_loss
from bounds.heuristics import doubles
from bounds.heuristics.doubles import Array
from bounds.inputs.rule import Rule
from bounds.plot import style
from bounds.plot.arguments import Span
from bounds.plot.bound_panels import THETA_LABEL
from bounds.plot.style import BLUE, GREEN, GREY, RED, legend_below, tex
from bounds.results.enclosure import Enclosure

_LEADING_TERM = r"$c\,\theta^{L+1}/(L+1)$"


class NonPrivileged(NamedTuple):
    """A non-privileged variable's loss and gain over theta, beside their leading terms."""

    theta: Array
    loss: Array
    gain: Array
    leading_loss: Array
    gain_per_loss: float
    peak: Enclosure
    peak_net: float
    zero: Enclosure


def non_privileged(
    d: int, k: int, eligibility: Fraction | None, span: Span | None
) -> NonPrivileged:
    """By default theta runs a little past the point where impatience stops paying."""
    peak, zero = peak_and_zero(d, k, eligibility)
    low, high = span or (0, min(1.5 * float(zero) - 0.5 * float(peak), 1))
    theta, c = np.linspace(float(low), float(high), 600), Rule(eligibility=eligibility).rough_c
    gain, loss = doubles.rough_gain_and_loss(d, k, theta, eligibility=eligibility)
    return NonPrivileged(
        theta=theta,
        loss=loss,
        gain=gain,
        leading_loss=leading_loss(theta, c, branching(d, k)),
        gain_per_loss=1 - factor(d, log2),
        peak=peak,
        peak_net=float(doubles.net(d, k, float(peak), eligibility=eligibility)),
        zero=zero,
    )


def draw_net(parts: NonPrivileged, axes: Axes, *, whole: bool) -> None:
    theta, depth = parts.theta, parts.peak_net
    cost = parts.loss - parts.gain
    size = max(abs(cost).max(), 1e-300) if whole else depth
    power = style.unit_near_S(int(np.floor(np.log10(size))))
    unit, leading = 10.0**power, (1 - parts.gain_per_loss) * parts.leading_loss
    axes.axhline(0, color="k", linewidth=0.8)
    axes.plot(theta, cost / unit, color=BLUE, label=r"$S - \mathrm{net}$, which is not the bound")
    limits = axes.get_ylim() if whole else (-1.5 * depth / unit, depth / unit)
    axes.plot(theta, leading / unit, "--", color=GREY, label="the paper's leading term")
    marks = (
        (parts.peak, -depth / unit, "v", RED, "least"),
        (parts.zero, 0, "s", "k", "stops paying"),
    )
    for place, y, marker, colour, name in marks:
        if theta[0] <= float(place) <= theta[-1]:
            label = rf"{name} at $\theta \approx {tex(place)}$"
            axes.plot(float(place), y, marker, color=colour, markersize=5, label=label)
    style.around_S(axes, power)
    axes.set(ylim=limits, xlabel=THETA_LABEL, ylabel="bits per variable")
    axes.set_title("A non-privileged variable's cost")
    legend_below(axes, 1)


def draw_loss(parts: NonPrivileged, axes: Axes) -> None:
    """Both are close to one power of theta. Only with that divided out do they differ visibly."""
    held = parts.leading_loss > 1e-280  # a double holds nothing much smaller
    theta, main = parts.theta[held], parts.leading_loss[held]
    axes.plot(theta, parts.gain[held] / main, color=GREEN, label="gain")
    axes.plot(theta, parts.loss[held] / main, "--", color=RED, label="loss")
    axes.axhline(parts.gain_per_loss, linestyle=":", color=GREY, label="their leading terms")
    axes.axhline(1, linestyle=":", color=GREY)
    if parts.theta[0] <= float(parts.zero) <= parts.theta[-1]:
        axes.axvline(float(parts.zero), color="k", linewidth=0.8, label="stops paying")
    axes.set(xlabel=THETA_LABEL, ylabel=f"multiples of {_LEADING_TERM}", title="Loss and gain")
    legend_below(axes, 2)
