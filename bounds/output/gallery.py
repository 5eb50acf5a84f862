"""The standard figures, which the report and figures/ hold, and the results that they share."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from matplotlib.figure import Figure

from bounds import plot
from bounds.plot.best_points import Contender, Series
from bounds.plot.epsilon_figures import panel_against_d, savings_panel
from bounds.plot.exponent_figure import comparison_panel
from bounds.plot.layout import compose
from bounds.plot.tree_figures import ideal_panel
from bounds.savings import batches
from bounds.savings.built_in import AVERAGED, DEEP, PAPERS, SHARPENED
from bounds.savings.ideal_tree import Ideal
from bounds.values import parameters
from bounds.values.rule import BEST, PAPER

FEW_PAIRS = [(3, 3), (5, 3), (3, 5), (5, 5), (3, 2), (5, 2)]
"""The pairs of the report's first table, and the only ones that get the averaged analysis."""
COMPARED = [Contender(x, c) for x in (PAPERS, SHARPENED, DEEP, AVERAGED) for c in x.compared_at]


class SharedResults(NamedTuple):
    """What is slow to compute, and serves several figures and tables."""

    optima: Mapping[Contender, Series]
    ideals: Sequence[Ideal]


def shared_results(jobs: int) -> SharedResults:
    every = list(product(parameters.EPSILON_D, parameters.TABLE_K))
    drawn = list(product(parameters.SAVINGS_D, parameters.SAVINGS_K))
    pairs = {PAPERS: every, SHARPENED: drawn, DEEP: drawn, AVERAGED: FEW_PAIRS}
    optima = {x: x.series(pairs[x.analysis], jobs, parameters.DIGITS) for x in COMPARED}
    return SharedResults(optima, batches.ideals(drawn, cutoffs=[2], digits=3, jobs=jobs))


def _analyses(shared: SharedResults) -> Figure:
    points = [point for series in shared.optima.values() for point in series]
    return compose([comparison_panel([x for x in points if x.result.d == x.result.k == 3])])


def _epsilon(shared: SharedResults) -> Figure:
    own_c, best_c = (shared.optima[Contender(PAPERS, c)] for c in (PAPER, BEST))
    others = (panel_against_d(name, best_c) for name in ("best", "eligibility", "theta"))
    return compose([panel_against_d("paper", own_c), *others])


def _ideal(_: SharedResults) -> Figure:
    by_cutoff = ideal_panel((8, 2), cutoffs=[2, 3], depths=[None], c=BEST)
    return compose([by_cutoff, ideal_panel((8, 2), cutoffs=[2], depths=[1, 3, None])])


GALLERY: dict[str, Callable[[SharedResults], Figure]] = {  # the slowest first, for the workers
    "simulate-theta": lambda _: plot.simulate(panel="theta"),
    "simulate-strength": lambda _: plot.simulate(panel="strength"),
    "exponent": lambda _: plot.exponent(3, 2, panel="bound"),
    "exponent-3-2": lambda _: plot.exponent(3, 2),
    "exponent-5-5": lambda _: plot.exponent(5, 5),
    "exponent-5-5-sharpened": lambda _: plot.exponent(5, 5, analysis=SHARPENED),
    "exponent-3-3-deep": lambda _: plot.exponent(3, 3, analysis=DEEP),
    "landscape": lambda _: plot.landscape(3, 3),
    "analyses": _analyses,
    "savings": lambda shared: compose([savings_panel([*shared.optima.values()], shared.ideals)]),
    "epsilon": _epsilon,
    "ideal": _ideal,
    "success": lambda _: plot.success(),
    "convergence": lambda _: plot.convergence(),
    "cut": lambda _: plot.cut(3, 3),
}
