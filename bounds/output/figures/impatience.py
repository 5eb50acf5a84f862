"""The figures of one pair (d, k): its cut probabilities, and its exponent against theta."""

from fractions import Fraction
from math import floor, log2

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.analysis import doubles
from bounds.analysis.analyses import epsilon, exponent
from bounds.analysis.cut import R_ball
from bounds.analysis.landmarks import peak_and_zero
from bounds.analysis.parameters import need_three_colours
from bounds.analysis.ppsz import S
from bounds.analysis.saving import Epsilon
from bounds.formulas.cuts import branching, critical
from bounds.formulas.impatient import factor, leading_loss, lift, paper_eligibility
from bounds.numerics import precision
from bounds.numerics.enclosure import Enclosure
from bounds.numerics.exact import exact_text
from bounds.numerics.precision import ball
from bounds.output.figures import style
from bounds.output.figures.style import BLUE, GREEN, GREY, RED, legend_below, styled, tex
from bounds.runtime.parallel import run_all

C = paper_eligibility(log2)
THETA_LABEL = r"$\theta$"
MAIN_TERM = r"$c\,\theta^{L+1}/(L+1)$"


def _lift(axes: Axes, d: int, k: int, theta: Fraction) -> None:
    """W - R in Arb, scaled by a power of ten, since it may be too small for a double."""
    L = branching(d, k)
    near_peak = (1 - Fraction(i, 4 * L) for i in range(1, min(32, 4 * L)))
    ps = [theta * x for x in sorted({*(Fraction(i, 400) for i in range(400)), *near_peak})]
    with precision.working(96):
        c, limit = paper_eligibility(precision.log2), ball(theta)
        values = [lift(ball(p), R_ball(p, L), limit, c, d, k).mid() for p in ps]
        largest = max(map(abs, values))
        power = floor(float(largest.log_base(10))) if largest > 0 else 0
        scaled = [float(value / ball(10) ** power) for value in values]
    label = r"what impatience adds, for $p \leq \theta$"
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.plot([*map(float, ps), float(theta)], [*scaled, 0], "--", color=RED, label=label)
    axes.set_ylabel(f"$W - R$, in units of $10^{{{power}}}$")
    legend_below(axes)


@styled()
def cut_figure(d: int, k: int, theta: Fraction | None) -> Figure:
    if theta is not None:
        need_three_colours(d)
    L = branching(d, k)
    p = np.union1d(np.linspace(0, 1, 1001), [float(critical(L)), float(theta or 0)])
    R = doubles.R(d, k, p)
    figure = Figure(figsize=(5, 4) if theta is None else (9, 4))
    figure.suptitle(f"Cut probabilities for $d = {d}$, $k = {k}$")
    axes = figure.add_subplot(1, 1 if theta is None else 2, 1, xlabel="$p$", ylabel="probability")
    axes.plot(p, R, color=BLUE, label="$R$")
    axes.plot(p, doubles.Q(d, k, p), "-.", color=GREEN, label="$Q = R^{k-1}$")
    if theta is not None:
        label = rf"$W$ at $\theta = {exact_text(theta)}$"
        axes.plot(p, doubles.W(d, k, p, float(theta)), "--", color=RED, label=label)
        _lift(figure.add_subplot(1, 2, 2, xlabel="$p$"), d, k, theta)
    axes.axvline(float(critical(L)), linestyle=":", color=GREY, label="$p = 1 - 1/L$")
    legend_below(axes, 4 if theta is None else 2)
    return figure


def _difference(axes: Axes, d: int, k: int, peak: Enclosure, zero: Enclosure) -> None:
    top = float(zero) + (float(zero) - float(peak)) / 2
    theta = np.linspace(0, min(top, 1), 800)
    depth = float(doubles.net(d, k, float(peak)))
    main = factor(d, log2) * leading_loss(theta, C, branching(d, k))
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.plot(theta, -doubles.net(d, k, theta), color=BLUE, label=r"exponent $-\ S$ = $-$net")
    axes.plot(theta, main, "--", color=GREY, label="the paper's leading term")
    axes.plot(
        float(peak), -depth, "v", color=RED, ms=7, label=rf"best net: $\theta \approx {tex(peak)}$"
    )
    axes.plot(
        float(zero), 0, "s", color="k", ms=6, label=rf"stops paying: $\theta \approx {tex(zero)}$"
    )
    axes.set(ylim=(-1.5 * depth, depth), xlabel=THETA_LABEL, ylabel=r"exponent $-\ S$")


def _loss_and_gain(absolute: Axes, relative: Axes, d: int, k: int, zero: Enclosure) -> None:
    L = branching(d, k)
    theta = np.linspace(max(0.005, 10 ** (-250 / L)), 1, 800)
    main, (gain, loss) = leading_loss(theta, C, L), doubles.gain_and_loss(d, k, theta)
    absolute.semilogy(theta, np.where(gain > 0, gain, np.nan), color=GREEN, label="gain")
    absolute.semilogy(theta, loss, "--", color=RED, label="loss")
    absolute.semilogy(theta, main, ":", color=GREY, label=MAIN_TERM)
    absolute.set(xlabel=THETA_LABEL, ylabel="bits per variable")
    slope = 1 - factor(d, log2)
    near = theta <= 2 * float(zero)
    relative.plot(theta[near], (gain / main)[near], color=GREEN, label="gain")
    relative.plot(theta[near], (loss / main)[near], "--", color=RED, label="loss")
    relative.axhline(slope, linestyle=":", color=GREY, label="their leading terms")
    relative.axhline(1, linestyle=":", color=GREY)
    relative.axvline(float(zero), color="k", linewidth=0.8, label="stops paying")
    limits = (1 - (slope - 1) / 2, slope + (slope - 1) / 2)
    relative.set(ylim=limits, xlabel=THETA_LABEL, ylabel=f"multiples of {MAIN_TERM}")


def _margins(axes: Axes, best: Epsilon) -> None:
    """Certified values, since these lie far below the smallest double."""
    shares = sorted({*(Fraction(i, 40) for i in range(4, 61)), Fraction(999, 1000)})
    thetas = [best.theta * share for share in shares if best.theta * share <= 1]
    points = run_all(
        lambda theta: exponent(best.d, best.k, theta, analysis=best.analysis, digits=3),
        [(theta,) for theta in thetas],
    )
    x = [float(theta) for theta in thetas]
    net, margin, saving = (
        np.array([style.log10(getattr(point, name)) for point in points])
        for name in ("net", "privileged_margin", "epsilon")
    )
    bottom = np.nanmin(net) - 0.05 * (np.nanmax(margin) - np.nanmin(net))

    def plunging(values: doubles.Array) -> doubles.Array:
        """A curve that passes through zero leaves a logarithmic axis at the bottom."""
        return np.nan_to_num(values, nan=bottom - 1e4)

    axes.plot(
        x,
        plunging(saving),
        color=style.ORANGE,
        lw=5,
        alpha=0.6,
        label=r"$\varepsilon(\theta)$, the lesser",
    )
    axes.plot(x, plunging(net), color=BLUE, linewidth=1.2, label="net")
    axes.plot(x, plunging(margin), "-.", color="k", linewidth=1.2, label="privileged margin")
    where = tex(Enclosure.of(best.theta, 3))
    label = rf"best: $\varepsilon \geq {tex(best.epsilon)}$, $\theta \approx {where}$"
    axes.plot(float(best.theta), style.log10(best.epsilon), "o", color=RED, ms=7, label=label)
    ceiling = np.nanmax([*margin, *net])
    axes.set(
        ylim=(bottom, ceiling + 0.08 * (ceiling - bottom)), xlabel=THETA_LABEL, ylabel="saving"
    )
    style.powers_of_ten(axes)


@styled()
def exponent_figure(d: int, k: int, analysis: str) -> Figure:
    best = epsilon(d, k, analysis=analysis, digits=6)
    peak, zero = peak_and_zero(d, k)
    figure = Figure(figsize=(9.6, 8))
    figure.suptitle(
        rf"The impatient exponent for $d = {d}$, $k = {k}$, where $S \approx {S(d, k)}$"
    )
    (first, second), (third, fourth) = figure.subplots(2, 2)
    _difference(first, d, k, peak, zero)
    _margins(second, best)
    _loss_and_gain(third, fourth, d, k, zero)
    source = "the paper's analysis" if analysis == "paper" else style.SHARPENED
    titles = {
        first: "(a) A non-privileged variable",
        second: f"(b) Both margins:\n{source}",
        third: "(c) Loss and gain",
        fourth: "(d) Loss and gain, with the leading power divided out",
    }
    for axes, title in titles.items():
        axes.set_title(title, pad=16 if axes is first else 6)
        legend_below(axes, 3 if axes is third else 2)
    return figure
