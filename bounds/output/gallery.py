"""The standard figures, which the report and figures/ hold, and the results that they share."""

from collections.abc import Callable, Sequence
from itertools import product

from matplotlib.figure import Figure

from bounds import plot
from bounds.plot.best_points import Series, contenders
from bounds.plot.epsilon_figures import panel_against_d, savings_panel
from bounds.plot.exponent_figure import comparison_panel
from bounds.plot.layout import compose
from bounds.plot.tree_figures import ideal_panel
from bounds.savings.built_in import AVERAGED, DEEP, PAPERS, SHARPENED
from bounds.values import parameters
from bounds.values.rule import BEST

_FEW_PAIRS = [(3, 3), (5, 3), (3, 5), (5, 5), (3, 2), (5, 2)]
"""The pairs of the report's first table, and the only ones that get the averaged analysis."""
_SOME_PAIRS = list(product(parameters.SAVINGS_D, parameters.SAVINGS_K))


def shared_optima(jobs: int) -> list[Series]:
    """The best points that several figures and tables show, in the order of a comparison: the
    paper's analysis at its own c and at the best, then the sharpened, the deep and the averaged."""
    every = list(product(parameters.EPSILON_D, parameters.TABLE_K))
    pairs = {PAPERS: every, SHARPENED: every, DEEP: every, AVERAGED: _FEW_PAIRS}
    compared = contenders(every, list(pairs), BEST)
    return [each.series(pairs[each.analysis], jobs, parameters.DIGITS) for each in compared]


def _analyses(optima: Sequence[Series]) -> Figure:
    points = [x for series in optima for x in series if x.result.d == x.result.k == 3]
    return compose([comparison_panel(points)])


def _epsilon(optima: Sequence[Series]) -> Figure:
    own_c, best_c, *_ = optima
    others = (panel_against_d(name, best_c) for name in ("best", "eligibility", "theta"))
    return compose([panel_against_d("paper", own_c), *others])


def _ideal(_: object) -> Figure:
    by_cutoff = ideal_panel((8, 2), cutoffs=[2, 3], depths=[None], c=BEST)
    return compose([by_cutoff, ideal_panel((8, 2), cutoffs=[2], depths=[1, 3, None])])


GALLERY: dict[str, Callable[[Sequence[Series]], Figure]] = {  # the slowest first, for the workers
    "simulate-theta": lambda _: plot.simulate(panel="theta"),
    "simulate-strength": lambda _: plot.simulate(panel="strength"),
    "exponent": lambda _: plot.exponent(3, 2, panel="bound"),
    "exponent-3-2": lambda _: plot.exponent(3, 2),
    "exponent-5-5": lambda _: plot.exponent(5, 5),
    "exponent-5-5-sharpened": lambda _: plot.exponent(5, 5, analysis=SHARPENED, panel="bound"),
    "exponent-3-3-deep": lambda _: plot.exponent(3, 3, analysis=DEEP),
    "landscape": lambda _: plot.landscape(3, 3),
    "analyses": _analyses,
    "savings": lambda optima: compose([savings_panel(optima, _SOME_PAIRS)]),
    "epsilon": _epsilon,
    "ideal": _ideal,
    "success": lambda _: plot.success(),
    "convergence": lambda _: plot.convergence(),
    "cut": lambda _: plot.cut(3, 3),
}
