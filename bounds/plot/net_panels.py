"""A non-privileged variable's loss and gain against theta (Propositions 22 and 23)."""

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
from bounds.plot import scales
from bounds.plot.grids import Span
from bounds.plot.lettering import THETA_LABEL, tex
from bounds.plot.style import BLUE, GREEN, GREY, RED
from bounds.results.enclosure import Enclosure


class NonPrivileged(NamedTuple):
    """Loss and gain over theta, their leading terms, and the certified peak and zero of net."""

    theta: Array
    whole: bool
    loss: Array
    gain: Array
    leading_loss: Array
    gain_per_loss: float
    peak: Enclosure
    peak_net: float
    zero: Enclosure


def non_privileged(d: int, k: int, c: Fraction | None, span: Span | None) -> NonPrivileged:
    """By default theta runs a little past the point where impatience stops paying."""
    peak, zero = peak_and_zero(d, k, c)
    low, high = span or (0, min(1.5 * float(zero) - 0.5 * float(peak), 1))
    theta = np.linspace(float(low), float(high), 100 + 4 * branching(d, k))
    gain, loss = doubles.rough_gain_and_loss(d, k, theta, eligibility=c)
    return NonPrivileged(
        theta=theta,
        whole=span is not None,
        loss=loss,
        gain=gain,
        leading_loss=leading_loss(theta, Rule(eligibility=c).rough_c, branching(d, k)),
        gain_per_loss=1 - factor(d, log2),
        peak=peak,
        peak_net=float(doubles.net(d, k, float(peak), eligibility=c)),
        zero=zero,
    )


def _in_range(parts: NonPrivileged, theta: Enclosure) -> bool:
    return bool(parts.theta[0] <= float(theta) <= parts.theta[-1])


def draw_net(parts: NonPrivileged, axes: Axes) -> None:
    theta, depth, cost = parts.theta, parts.peak_net, parts.loss - parts.gain
    size = max(abs(cost).max(), 1e-300) if parts.whole else depth
    power = scales.unit_near_S(int(np.floor(np.log10(size))))
    unit, leading = 10.0**power, (1 - parts.gain_per_loss) * parts.leading_loss
    axes.axhline(0, color="k", linewidth=0.7)
    axes.plot(theta, cost / unit, color=BLUE, label=r"$S - \mathrm{net}$")
    limits = axes.get_ylim() if parts.whole else (-1.5 * depth / unit, 0.7 * depth / unit)
    axes.plot(theta, leading / unit, "--", color=GREY, label="the paper's\nleading term")
    marks = (parts.peak, -depth / unit, "v", "least at"), (parts.zero, 0, "s", "stops paying at")
    for place, y, marker, name in marks:
        if _in_range(parts, place):
            label = f"{name}\n$\\theta \\approx {tex(place)}$"
            axes.plot(float(place), y, marker, color="k", markersize=4, label=label)
    scales.around_S(axes, power)
    axes.set(ylim=limits, xlabel=THETA_LABEL, ylabel="cost, in bits")


def draw_loss(parts: NonPrivileged, axes: Axes) -> None:
    """Both are close to one power of theta. Only with that divided out do they differ visibly."""
    held = parts.leading_loss > 1e-280  # a double holds nothing much smaller
    theta, main = parts.theta[held], parts.leading_loss[held]
    axes.plot(theta, parts.gain[held] / main, color=GREEN, label="gain")
    axes.plot(theta, parts.loss[held] / main, "--", color=RED, label="loss")
    for level, name in ((parts.gain_per_loss, "gain"), (1, "loss")):
        axes.axhline(level, linestyle=":", color=GREY, label=f"leading term of the {name}")
    if _in_range(parts, parts.zero):
        crossing = np.interp(float(parts.zero), theta, parts.loss[held] / main)
        axes.plot(float(parts.zero), crossing, "s", color="k", markersize=4, label="stops\npaying")
    axes.margins(y=0.14)
    axes.set(xlabel=THETA_LABEL, ylabel=r"multiples of $c\theta^{L+1}/(L + 1)$")
