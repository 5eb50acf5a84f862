"""The data behind the figures. A curve may come from doubles; a number to print is certified."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from itertools import product
from math import log2
from typing import NamedTuple

import numpy as np

from bounds.analysis import ppsz
from bounds.analysis.cut import R_ball
from bounds.analysis.epsilon.analyses import ANALYSES, exponent
from bounds.analysis.epsilon.deep_analysis import Deep
from bounds.analysis.epsilon.saving import Epsilon, Exponent
from bounds.analysis.landmarks import peak_and_zero
from bounds.formulas.cuts import branching, critical
from bounds.formulas.impatient import factor, leading_loss, lift
from bounds.heuristics import doubles
from bounds.heuristics.doubles import Array
from bounds.heuristics.search import deep_saving
from bounds.inputs.rule import Rule
from bounds.numerics.precision import ball, working
from bounds.results.enclosure import Enclosure
from bounds.runtime.parallel import run_all

Span = tuple[Fraction, Fraction]

LEGEND_DIGITS = 3


def evenly(span: Span, steps: int) -> list[Fraction]:
    low, high = span
    return [low + (high - low) * i / steps for i in range(steps + 1)]


def _approach(end: Fraction, L: int) -> list[Fraction]:
    """Points just below `end`, where a power like p^L does nearly all of its rising."""
    return [end * (1 - Fraction(i, 4 * L)) for i in range(min(20, 4 * L))]


class Cuts(NamedTuple):
    """R, Q and W over p. Without a rule there is no W."""

    d: int
    k: int
    rule: Rule | None
    edge: float
    p: Array
    R: Array
    Q: Array
    W: Array | None


def cuts(d: int, k: int, rule: Rule | None) -> Cuts:
    edge = float(critical(branching(d, k)))
    p = np.union1d(np.linspace(0, 1, 1001), [edge, float(rule.theta if rule else 0)])
    W = doubles.W(d, k, p, float(rule.theta), eligibility=rule.eligibility) if rule else None
    return Cuts(d, k, rule, edge, p=p, R=doubles.R(d, k, p), Q=doubles.Q(d, k, p), W=W)


def lifts(d: int, k: int, rule: Rule) -> dict[Fraction, Decimal]:
    """W - R at points p from 0 to theta. It may be too small for a double."""
    L = branching(d, k)
    ps = sorted({*evenly((Fraction(0), rule.theta), 300), *_approach(rule.theta, L)})
    with working(96):
        values = (lift(ball(p), R_ball(p, L), ball(rule.theta), rule.c, d, k) for p in ps)
        return {p: Enclosure.of(x, 3).lower for p, x in zip(ps, values, strict=True)}


class Bound(NamedTuple):
    """Epsilon over theta, and if the analysis has them the two savings whose lesser it is.

    They may be too small for a double. `best` is certified, at a theta short enough to print.
    """

    S: Enclosure
    best: Exponent | Epsilon
    theta: list[float]
    epsilon: list[Decimal]
    net: list[Decimal]
    margin: list[Decimal]


def _at(best: Epsilon, theta: Fraction) -> Exponent:
    return exponent(
        best.d,
        best.k,
        theta,
        analysis=best.analysis,
        eligibility=best.eligibility,
        digits=LEGEND_DIGITS,
    )


def at_a_short_theta(best: Epsilon) -> Exponent | Epsilon:
    """The saving, certified anew at the shortest decimal theta that gives the same digits of it."""
    for figures in range(4, 12):
        context = Context(prec=figures, rounding=ROUND_FLOOR)
        theta = Fraction(context.divide(best.theta.numerator, best.theta.denominator))
        found = best if theta == best.theta else _at(best, theta)
        if found.epsilon.text(LEGEND_DIGITS) == best.epsilon.text(LEGEND_DIGITS):
            return found
    return best


def bound(best: Epsilon, span: Span | None) -> Bound:
    """By default theta runs half as far again as the best one."""
    low, high = span or (Fraction(0), min(best.theta * 3 / 2, Fraction(1)))
    d, k, L = best.d, best.k, branching(best.d, best.k)
    beyond = (best.theta * (1 + Fraction(i, 16 * L)) for i in (Fraction(1, 50), *range(1, 12)))
    below = (*evenly((Fraction(0), best.theta), 12), *(best.theta / 8**i for i in range(2, 12)))
    near = {*below, *_approach(best.theta, L), *beyond, *_approach(critical(L), L)}
    thetas = sorted({*evenly((low, high), 45), *(x for x in near if low <= x <= high)})
    if isinstance(ANALYSES[best.analysis], Deep):  # a certified point would need a proof of its own
        rough = (deep_saving(d, k, Rule(x, best.eligibility)) if x else 0 for x in thetas)
        points, savings = [], [Decimal(x) for x in rough]
    else:
        points = run_all(_at, [(best, theta) for theta in thetas])
        savings = [point.epsilon.lower for point in points]
    return Bound(
        S=ppsz.S(d, k, digits=7),
        best=at_a_short_theta(best),
        theta=[float(theta) for theta in thetas],
        epsilon=savings,
        net=[point.net.lower for point in points],
        margin=[p.privileged_margin.lower for p in points if p.privileged_margin is not None],
    )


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


class IdealCurves(NamedTuple):
    """net on the ideal tree over theta, by cut-off and depth. A depth of None is the full one."""

    S: Enclosure
    theta: Array
    net: dict[tuple[int, int | None], Array]


def on_the_ideal_tree(
    d: int, k: int, *, rules: Sequence[Rule], depths: Sequence[int | None], span: Span
) -> IdealCurves:
    """Each rule gives an eligibility and a cut-off."""
    thetas = evenly(span, 160)

    def curve(rule: Rule, depth: int | None) -> Array:
        return np.array([doubles.ideal_net(d, k, replace(rule, theta=x), depth) for x in thetas])

    tasks = list(product(rules, depths))
    net = dict(zip([(r.cutoff, depth) for r, depth in tasks], run_all(curve, tasks), strict=True))
    return IdealCurves(S=ppsz.S(d, k, digits=7), theta=np.array(thetas, dtype=float), net=net)


def _error(asked: ppsz.Request) -> Enclosure:
    return ppsz.evaluate(asked)["error"]


def errors(
    pairs: Sequence[tuple[int, int]], height: int, jobs: int
) -> dict[tuple[int, int], dict[int, Enclosure]]:
    """S_h - S for each pair, at each odd height up to the one given."""
    heights = range(1, height + 1, 2)
    tasks = [(ppsz.request(d, k, LEGEND_DIGITS, height=h),) for d, k in pairs for h in heights]
    found = iter(run_all(_error, tasks, jobs))
    return {pair: {h: next(found) for h in heights} for pair in pairs}
