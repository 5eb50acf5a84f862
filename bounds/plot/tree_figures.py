"""`plot cut`, `convergence` and `ideal`: what the critical clause trees give."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bounds.csp.algorithm import THETA
from bounds.formulas.cost import f
from bounds.formulas.cuts import Q_of_R, branching, critical, step
from bounds.formulas.impatient import lift
from bounds.numerics.parallel import run_all
from bounds.numerics.precision import ball, working
from bounds.plot import arguments, scales, style
from bounds.plot.arguments import Numbers, Range, Span, approach, evenly, few
from bounds.plot.layout import Panel, Panels, plot_function
from bounds.plot.style import BLUE, GREEN, GREY, RED, c_equals, equations, tex
from bounds.quantities import doubles, ppsz
from bounds.quantities.cut import R_ball
from bounds.quantities.doubles import Array
from bounds.savings import ideal_tree
from bounds.savings.ideal_tree import Ideal, cutoff_of, depth_of
from bounds.values import parameters
from bounds.values.enclosure import Enclosure
from bounds.values.exact import Number, listed, unit
from bounds.values.rule import BEST, Rule, eligibility_of, is_word


def _draw_probabilities(d: int, k: int, rule: Rule | None, axes: Axes) -> None:
    """Without a rule there is no W."""
    edge = float(critical(branching(d, k)))
    p = np.union1d(np.linspace(0, 1, 1001), [edge, float(rule.theta if rule else 0)])
    axes.plot(p, doubles.R(d, k, p), color=BLUE, label="$R$")
    axes.plot(p, doubles.Q(d, k, p), "-.", color=GREEN, label="$Q = R^{k-1}$")
    if rule:
        W = doubles.W(d, k, p, float(rule.theta), eligibility=rule.eligibility)
        axes.plot(p, W, "--", color=RED, label="$W$")
    axes.axvline(edge, linestyle=":", color=GREY, label="$p = 1 - 1/L$")
    axes.set(xlabel="$p$", ylabel="probability")


def _draw_lift(d: int, k: int, rule: Rule, axes: Axes) -> None:
    """W - R, which may be too small for a double."""
    L = branching(d, k)
    ps = sorted({*evenly((Fraction(0), rule.theta), 300), *approach(rule.theta, L)})
    with working(96):
        balls = (lift(ball(p), R_ball(p, L), ball(rule.theta), rule.c, d, k) for p in ps)
        values = [Enclosure.of(x, 3).lower for x in balls]
    power = scales.unit_for(values)
    axes.axhline(0, color="k", linewidth=0.7)
    axes.plot([*map(float, ps)], [scales.in_units(x, power) for x in values], color=RED)
    axes.yaxis.set_major_formatter(scales.UnitTicks(power))
    axes.set(xlabel="$p$", ylabel=f"$W - R$, in units of $10^{{{power}}}$")


@plot_function
def cut(
    d: Number = 3, k: Number = 3, *, theta: Number | None = None, eligibility: Number | None = None
) -> Panels:
    """The cut probabilities R, Q and W against p in the panel "probabilities", and W - R in "lift".

    d, k: the colours and the clause width.
    theta, eligibility: for W, which needs d >= 3. By default 1/2 and the paper's c.

    >>> len(bounds.plot.cut(3, 3, theta=0.3).axes)
    2
    """
    d, k = parameters.pair(d, k)
    title, draw = "Cut probabilities", partial(_draw_probabilities, d, k)
    if d < 3 and theta is None and eligibility is None:
        return {"probabilities": partial(Panel, title, partial(draw, None), equations(d=d, k=k))}
    parameters.need_three_colours(d)
    rule = Rule(THETA if theta is None else unit(theta, "theta"), eligibility_of(eligibility))
    panel = partial(Panel, subject=equations(d=d, k=k, theta=rule.theta, c=rule.eligibility))
    added = r"What impatience adds, for $p \leq \theta$"
    return {
        "probabilities": lambda: panel(title, partial(draw, rule)),
        "lift": lambda: panel(added, partial(_draw_lift, d, k, rule)),
    }


def rough_errors(d: int, k: int, height: int) -> dict[int, float]:
    """S_h - S in doubles, for each odd h up to the height, by the trapezoidal rule."""
    L, a = branching(d, k), doubles.coefficients(d)
    # R_h differs most from R near p = 1 - 1/L, so the points crowd there from both sides.
    gaps, edge = np.linspace(0, 1, 1500) ** 3, float(critical(L))
    p = np.union1d(edge * (1 - gaps), np.minimum(edge + (1 - edge) * gaps, 1))

    def cost(R: doubles.Array) -> float:
        return float(np.trapezoid(f(Q_of_R(R, k), a), p))

    limit, R, errors = cost(doubles.R(d, k, p)), p, {}
    for h in range(1, height + 1, 2):
        errors[h], R = cost(R) - limit, step(p, R, L)
    return errors


@plot_function
def convergence(
    d: Numbers = parameters.CONVERGENCE_D,
    k: Numbers = parameters.CONVERGENCE_K,
    *,
    height: Number = parameters.HEIGHT,
    jobs: int,
) -> Panels:
    """The error S_h - S of Lemma 15 against the height h.

    d, k: one or several of each. height: the greatest, an odd number.

    >>> len(bounds.plot.convergence(3, [2, 3], height=5).axes[0].lines)
    2
    """
    pairs = few(arguments.pairs_of(d, k), "pairs")
    top = parameters.tree_height(1, height, None) or 1
    errors = run_all(rough_errors, [(d, k, top) for d, k in pairs], jobs)
    named = [h for h in (1, 3, 5, 11, 21, 41, 101, 201) if h <= top]

    def draw(axes: Axes) -> None:
        for i, ((d, k), line) in enumerate(zip(pairs, errors, strict=True)):
            look = {"markevery": [h // 2 for h in named], "markersize": 3, **style.series(i)}
            axes.loglog(list(line), list(line.values()), label=f"$({d},{k})$", **look)
        axes.set_xticks(named, map(str, named))
        scales.logarithmic(axes)
        axes.grid(visible=True)
        axes.set(xlabel="height $h$", ylabel="$S_h - S$")

    title, about = "What a finite tree height costs", "for each pair $(d,k)$"
    return {"convergence": lambda: Panel(title, draw, about, annotate=None)}


def _ideal_curve(
    d: int, k: int, cutoff: int, depth: int | None, c: Number | None, span: Span | None
) -> tuple[Array, Array, Ideal | None]:
    """Thetas, net at each, and the certified best point if c is to be searched for."""
    if is_word(c, BEST):
        (best,) = ideal_tree.ideal(d, k, cutoff=cutoff, depth=depth, digits=3)
        rule = Rule(best.theta, best.eligibility, cutoff)
    else:
        best, rule = None, Rule(eligibility=eligibility_of(c), cutoff=cutoff)
    L = branching(d, k)
    span = span or (max(1 - Fraction(12, L), Fraction(0)), Fraction(1))  # the dip is near 1 - 1/L
    steep = (x for x in (rule.theta, *approach(critical(L), L)) if span[0] <= x <= span[1])
    thetas = sorted({*evenly(span, 60), *steep})
    net = [doubles.ideal_net(d, k, replace(rule, theta=x), depth) for x in thetas]
    return np.array(thetas, dtype=float), np.array(net), best


def ideal_panel(
    pair: tuple[int, int],
    cutoffs: Sequence[int],
    depths: Sequence[int | None],
    c: Number | None = None,
    span: Span | None = None,
    jobs: int = 1,
) -> Panel:
    """A colour for each cut-off, and dashes for each depth. The deepest is the solid line."""
    (d, k), settings = pair, few(product(cutoffs, depths), "curves")
    curves = run_all(_ideal_curve, [(d, k, *x, c, span) for x in settings], jobs)
    deepest_first = sorted(depths, key=lambda depth: -np.inf if depth is None else -depth)
    names = {depth: "full depth" if depth is None else f"depth {depth}" for depth in depths}

    def draw(axes: Axes) -> None:
        for i, (cutoff, depth) in enumerate(settings):
            theta, net, best = curves[i]
            words = [f"cut-off {cutoff}"] if len(cutoffs) > 1 else []  # else the title has it
            words += [names[depth]] if len(depths) > 1 or not words else []
            look: dict[str, Any] = {"color": style.series(cutoffs.index(cutoff))["color"]}
            look["linestyle"] = style.dashes(deepest_first.index(depth) if len(depths) > 1 else i)
            if best and best.net and best.theta:
                words.append(f"{c_equals(best.eligibility)}: saving ${tex(best.net)}$")
                look |= {"marker": "o", "markevery": (theta == float(best.theta)).tolist()}
            axes.plot(theta, -net, label=", ".join(words), **look)
        axes.axhline(0, color="k", linewidth=0.7)
        if (dip := max(net.max() for _, net, _ in curves)) > 0 and not span:
            axes.set_ylim(-1.15 * dip, 0.4 * dip)
        scales.around_S(axes, 0)
        axes.set(xlabel=style.THETA_LABEL, ylabel="exponent on the ideal tree")

    title = "Impatience on the ideal tree"
    if len(cutoffs) == 1:
        title += f", with cut-off {cutoffs[0]}"
    elif len(depths) == 1:
        title += f", at {names[depths[0]]}"
    at_c = "each at the best $c$ found" if is_word(c, BEST) else c_equals(eligibility_of(c))
    about = rf"{equations(d=d, k=k)}, $S \approx {ppsz.S(d, k, digits=7)}$, {at_c}"
    return Panel(title, draw, about, [style.IDEAL_TREE], annotate=None)


@plot_function
def ideal(
    d: Number = parameters.IDEAL_PAIR[0],
    k: Number = parameters.IDEAL_PAIR[1],
    *,
    cutoff: Numbers | None = None,
    depth: Numbers = parameters.DEPTHS,
    eligibility: Number | None = None,
    theta: Range = None,
    jobs: int,
) -> Panels:
    """The exponent on the ideal tree against theta: a heuristic estimate, not a worst-case bound.

    d, k: the colours and the clause width.
    cutoff: one or several; by default 2 and, if d allows it, 3.
    depth: one or several, each a number or "full".
    eligibility: any c in [0, 1], or "best" to give each curve its own; by default the paper's.
    theta: the range, as (low, high) or "low..high".

    >>> bounds.plot.ideal(3, 2, depth=[1, "full"]).axes[0].get_legend_handles_labels()[1]
    ['depth 1', 'full depth']
    """
    (d, k), span = parameters.impatient_pair(d, k), arguments.span_of(theta)
    given = range(2, min(d, 4)) if cutoff is None else listed(cutoff, "cutoff")
    cutoffs = few((cutoff_of(m, d) for m in given), "cut-offs")
    depths = few(map(depth_of, listed(depth, "depth")), "depths")
    return {"ideal": lambda: ideal_panel((d, k), cutoffs, depths, eligibility, span, jobs)}
