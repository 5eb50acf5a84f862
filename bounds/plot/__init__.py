"""The figures of the `plot` commands, each as a Matplotlib Figure. All take these arguments:

ax: draw one panel on these axes, in their style, and return their figure.
panel: the name of one panel, which is then as wide as a column. By default all, or on `ax` the
    first.
title: False leaves out the title.
"""

from collections.abc import Iterable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.analysis import tables
from bounds.analysis.epsilon.analyses import ANALYSES, analysis_of
from bounds.analysis.ideal_tree import cutoff_of, depth_of
from bounds.csp.algorithm import STRENGTH, THETA
from bounds.inputs import parameters
from bounds.inputs.exact import Number, choice, job_count, listed, unit
from bounds.inputs.rule import Rule, eligibility_of
from bounds.output import defaults
from bounds.plot import sheets
from bounds.plot.arguments import (
    Numbers,
    Range,
    deliver,
    few,
    first_on,
    names_of,
    pairs_of,
    span_of,
)
from bounds.runtime.errors import InputError

__all__ = ["convergence", "cut", "epsilon", "exponent", "ideal", "savings", "simulate", "success"]


def exponent(
    d: Numbers = 3,
    k: Numbers = 2,
    ax: Axes | None = None,
    *,
    analysis: str | Iterable[str] = "paper",
    eligibility: Number | None = None,
    theta: Range = None,
    panel: str | None = None,
    title: bool = True,
    jobs: Number = 1,
) -> Figure:
    """The bound S - epsilon against theta, and its parts.

    d, k, analysis: one of each, or several, whose bounds then share one axis.
    eligibility: c, as in `bounds.exponent`.
    theta: the range, as (low, high) or "low..high". By default, around the best theta.
    panel: "bound", "margins", "net" or "loss"; for the deep analysis "bound" or "schedule".
    ax, title: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.exponent(3, 2, panel="bound", theta=(0, 0.04)).axes)
    1
    """
    pairs, span, jobs = pairs_of(d, k), span_of(theta), job_count(jobs)
    names = [analysis_of(name).name for name in names_of(analysis)]
    panel = first_on(ax, panel, "bound")
    several = len(few(((pair, name) for pair in pairs for name in names), "curves")) > 1
    if several and (panel or "bound").lower() != "bound":
        raise InputError("only the panel bound holds several pairs or analyses")
    optima = tables.optima(pairs, names, digits=6, eligibility=eligibility, jobs=jobs)
    if several:
        return deliver(sheets.exponents(optima, span, jobs), ax, title=title)
    return deliver(sheets.exponent(optima[0], span, panel), ax, title=title)


def cut(
    d: Number = 3,
    k: Number = 3,
    ax: Axes | None = None,
    *,
    theta: Number | None = None,
    eligibility: Number | None = None,
    panel: str | None = None,
    title: bool = True,
) -> Figure:
    """The cut probabilities R, Q and W against p.

    d, k: the colours and the clause width.
    theta, eligibility: for W, which needs d >= 3. By default 1/2 and the paper's c.
    panel: "probabilities", or "lift" for W - R.
    ax, title: see `bounds.plot`.

    >>> len(bounds.plot.cut(3, 3, theta=0.3).axes)
    2
    """
    (d, k), rule = parameters.pair(d, k), None
    if d >= 3 or theta is not None or eligibility is not None:
        parameters.need_three_colours(d)
        rule = Rule(THETA if theta is None else unit(theta, "theta"), eligibility_of(eligibility))
    return deliver(sheets.cut(d, k, rule, first_on(ax, panel, "probabilities")), ax, title=title)


def epsilon(
    d: Numbers = defaults.EPSILON_D,
    k: Numbers = defaults.TABLE_K,
    ax: Axes | None = None,
    *,
    analysis: str | Iterable[str] = ("paper", "sharpened"),
    eligibility: Number | None = None,
    panel: str | None = None,
    title: bool = True,
    jobs: Number = 1,
) -> Figure:
    """The best saving epsilon against d, with a line for each k and a panel for each analysis.

    d, k, analysis: one or several of each. eligibility: c, as in `bounds.epsilon`.
    panel: the name of one analysis.
    ax, title: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.epsilon([3, 4], 2, panel="paper").axes)
    1
    """
    pairs, names = pairs_of(d, k), names_of(analysis)
    few((k for _, k in pairs), "values of k")
    if (panel := first_on(ax, panel, names[0])) is not None:
        names = [choice(panel, "panel", ANALYSES)]
    optima = tables.optima(pairs, names, digits=3, eligibility=eligibility, jobs=job_count(jobs))
    return deliver(sheets.epsilon(optima, eligibility_of(eligibility)), ax, title=title)


def savings(
    d: Numbers = defaults.SAVINGS_D,
    k: Numbers = defaults.SAVINGS_K,
    ax: Axes | None = None,
    *,
    eligibility: Number | None = None,
    panel: str | None = None,
    title: bool = True,
    jobs: Number = 1,
) -> Figure:
    """For each pair, epsilon by every analysis, under the best saving found on the ideal tree.

    d, k: one or several of each. eligibility: one c for all; by default each has its own.
    panel: "savings", the only one.
    ax, title: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.savings(3, 2).axes[0].lines)
    4
    """
    pairs, jobs = pairs_of(d, k), job_count(jobs)
    choice(first_on(ax, panel, "savings") or "savings", "panel", ["savings"])
    optima = tables.optima(pairs, list(ANALYSES), digits=3, eligibility=eligibility, jobs=jobs)
    ceilings = tables.ideals(pairs, cutoffs=[2], digits=3, eligibility=eligibility, jobs=jobs)
    return deliver(sheets.savings(optima, ceilings, eligibility_of(eligibility)), ax, title=title)


def ideal(
    d: Number = defaults.IDEAL_PAIR[0],
    k: Number = defaults.IDEAL_PAIR[1],
    ax: Axes | None = None,
    *,
    cutoff: Numbers | None = None,
    depth: Numbers = defaults.DEPTHS,
    eligibility: Number | None = None,
    theta: Range = None,
    panel: str | None = None,
    title: bool = True,
) -> Figure:
    """The exponent on the ideal tree against theta. It is no bound on a running time.

    d, k: the colours and the clause width.
    cutoff: one or several; by default 2 and, if d allows it, 3.
    depth: one or several, each a number or "full".
    eligibility: any c in [0, 1]; by default the paper's.
    theta: the range, as (low, high) or "low..high".
    panel: "ideal", the only one.
    ax, title: see `bounds.plot`.

    >>> len(bounds.plot.ideal(3, 2, depth=[1, "full"]).axes[0].get_legend().get_texts())
    2
    """
    (d, k), c = parameters.impatient_pair(d, k), eligibility_of(eligibility)
    choice(first_on(ax, panel, "ideal") or "ideal", "panel", ["ideal"])
    cutoffs = range(2, min(d, 4)) if cutoff is None else listed(cutoff, "cutoff")
    rules = few((Rule(eligibility=c, cutoff=cutoff_of(m, d)) for m in cutoffs), "cut-offs")
    depths = few(map(depth_of, listed(depth, "depth")), "depths")
    few(((rule, level) for rule in rules for level in depths), "curves")
    sheet = sheets.ideal(d, k, rules=rules, depths=depths, span=span_of(theta))
    return deliver(sheet, ax, title=title)


def convergence(
    d: Numbers = defaults.CONVERGENCE_D,
    k: Numbers = defaults.CONVERGENCE_K,
    ax: Axes | None = None,
    *,
    height: Number = defaults.HEIGHT,
    panel: str | None = None,
    title: bool = True,
    jobs: Number = 1,
) -> Figure:
    """S_h - S against the height h.

    d, k: one or several of each. height: the greatest, an odd number.
    panel: "convergence", the only one.
    ax, title: see `bounds.plot`. jobs: worker processes.

    >>> len(bounds.plot.convergence(3, [2, 3], height=5).axes[0].lines)
    2
    """
    pairs, top = few(pairs_of(d, k), "pairs"), parameters.tree_height(1, height, None) or 1
    choice(first_on(ax, panel, "convergence") or "convergence", "panel", ["convergence"])
    return deliver(sheets.convergence(pairs, top, job_count(jobs)), ax, title=title)


def success(
    d: Number = 3,
    k: Number = 2,
    ax: Axes | None = None,
    *,
    n: Number = defaults.SUCCESS_N,
    strength: Number = STRENGTH,
    seed: Number = defaults.SEED,
    family: str = "hard",
    eligibility: Number | None = None,
    panel: str | None = None,
    title: bool = True,
) -> Figure:
    """Exact success probabilities on tiny planted instances.

    d, k, seed, family: as in `bounds.csp.plant`. n: the largest size. strength: D.
    eligibility: c; by default the paper's.
    panel: "theta" for the largest instance, or "size" for all, with the guarantees.
    ax, title: see `bounds.plot`.

    >>> len(bounds.plot.success(3, 2, n=3).axes)
    2
    """
    options = {"n": n, "strength": strength, "seed": seed, "family": family}
    panel = first_on(ax, panel, "theta")
    sheet = sheets.success(panel, d=d, k=k, eligibility=eligibility, **options)
    return deliver(sheet, ax, title=title)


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
    sheet = sheets.simulate(panel, rule, d=d, k=k, seed=seed, jobs=jobs, **sizes)
    return deliver(sheet, ax, title=title)
