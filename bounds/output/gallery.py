"""The standard figures, which the report and figures/ hold."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from bounds.csp.algorithm import STRENGTH
from bounds.output.report_files import FIGURE_KINDS, Drawing
from bounds.plot import solver_figures as solver
from bounds.plot.best_points import BestPoint, best_points
from bounds.plot.epsilon_figures import epsilon_sheet, savings_panel
from bounds.plot.exponent_figure import comparison_panel, exponent_sheet
from bounds.plot.landscape_figure import landscape_panel
from bounds.plot.layout import PanelGrid, compose, render
from bounds.plot.style import styled
from bounds.plot.tree_figures import best_ideal_panel, convergence_panel, cut_sheet, ideal_panel
from bounds.savings import batches
from bounds.savings.built_in import ANALYSES
from bounds.savings.ideal_tree import Ideal, depth_of
from bounds.savings.saving import Epsilon
from bounds.values import parameters
from bounds.values.rule import BEST, PAPER, Rule

_COMPARED = (("paper", PAPER), ("paper", BEST), ("sharpened", BEST), ("deep", BEST))
"""A fair comparison: each analysis at its best c, and the paper's at its own c as well."""
_CUTOFF_PAIR = (8, 2)
"""A pair at which cut-off 3 clearly beats cut-off 2 on the ideal tree."""


class SharedResults(NamedTuple):
    """Results that are slow to compute, and that several figures and tables share."""

    optima: Sequence[Epsilon]
    ideals: Sequence[Ideal]

    def point(self, d: int, k: int, analysis: str, c: str = PAPER) -> BestPoint:
        """The optimum at the paper's c or at the best. It is computed if it is not known."""
        for best in self.optima:
            if (best.d, best.k, best.analysis, bool(best.searched)) == (d, k, analysis, c == BEST):
                return BestPoint(ANALYSES[analysis], best)
        return best_points([(d, k)], [ANALYSES[analysis]], c)[0]

    def points(self, series: Iterable[tuple[str, str]], *sides: Sequence[int]) -> list[BestPoint]:
        """For each analysis and choice of c, the known pairs among these values of d and k."""
        pairs = sorted({(best.d, best.k) for best in self.optima} & set(product(*sides)))
        return [self.point(d, k, analysis, c) for analysis, c in series for d, k in pairs]


class Exhibit(NamedTuple):
    """A figure of the gallery: a sentence or two about it, and the way to compute its panels."""

    caption: str
    make: Callable[[SharedResults], PanelGrid]


@styled()  # a report does not depend on its reader's settings
def drawing(sheet: PanelGrid, caption: str) -> Drawing:
    figure = compose([compute() for compute in sheet.values()])
    files = {kind: render(figure, kind) for kind in FIGURE_KINDS}
    return Drawing(caption, files, wide=len(sheet) > 1)


def _analyses(known: SharedResults) -> PanelGrid:
    return {"bound": lambda: comparison_panel([known.point(3, 3, *each) for each in _COMPARED])}


def _savings(known: SharedResults) -> PanelGrid:
    points = known.points(_COMPARED, parameters.SAVINGS_D, parameters.SAVINGS_K)
    shown = {(point.result.d, point.result.k) for point in points}
    ceilings = [row for row in known.ideals if (row.d, row.k) in shown and row.cutoff == 2]
    return {"savings": lambda: savings_panel(points, ceilings)}


def _epsilon(known: SharedResults) -> PanelGrid:
    points = known.points(_COMPARED[:2], parameters.EPSILON_D, parameters.TABLE_K)
    return epsilon_sheet(points, ["eligibility", "theta"])


def _ideal(known: SharedResults) -> PanelGrid:
    rows = [row for row in known.ideals if (row.d, row.k) == _CUTOFF_PAIR and row.cutoff in (2, 3)]
    rows = rows or batches.ideals([_CUTOFF_PAIR], cutoffs=[2, 3], digits=3)
    depths = [(Rule(), depth_of(depth)) for depth in parameters.DEPTHS]
    return {
        "ideal": lambda: best_ideal_panel(rows),
        "depth": lambda: ideal_panel(*_CUTOFF_PAIR, depths),
    }


def _landscape(known: SharedResults) -> PanelGrid:
    points = [known.point(3, 3, "paper", c) for c in (PAPER, BEST)]
    return {"landscape": lambda: landscape_panel(*points)}


def _convergence(_: SharedResults) -> PanelGrid:
    pairs = list(product(parameters.CONVERGENCE_D, parameters.CONVERGENCE_K))
    return {"convergence": lambda: convergence_panel(pairs, parameters.HEIGHT)}


GALLERY = {  # the slowest come first, so that the workers end together
    "simulate-theta": Exhibit(
        "On large tree-like formulas, impatience lowers the solver's charge as the ideal tree "
        "predicts. Each run is compared with PPSZ on the same formula and order.",
        lambda _: {"theta": lambda: solver.theta_panel(solver.AGAINST_THETA, None, 2)},
    ),
    "simulate-strength": Exhibit(
        "With real D-implication, PPSZ's measured exponent lies on the ideal tree's curve, "
        "between S and the guarantee S_h.",
        lambda _: {"strength": lambda: solver.strength_panel(solver.AGAINST_D)},
    ),
    "exponent": Exhibit(
        "The bound S − ε for d = 3 and k = 2.",
        lambda known: {"bound": exponent_sheet(known.point(3, 2, "paper"))["bound"]},
    ),
    "exponent-3-2": Exhibit(
        "For d = 3 and k = 2, the bound S − ε falls as θ grows, until the penalty for privileged "
        "variables uses up their saving.",
        lambda known: exponent_sheet(known.point(3, 2, "paper")),
    ),
    "exponent-5-5": Exhibit(
        "For d = k = 5 and the paper's c, privileged variables stop θ long before the saving of "
        "the others peaks.",
        lambda known: exponent_sheet(known.point(5, 5, "paper")),
    ),
    "exponent-5-5-sharpened": Exhibit(
        "The sharpened analysis charges privileged variables less, and so allows a far larger θ.",
        lambda known: exponent_sheet(known.point(5, 5, "sharpened")),
    ),
    "exponent-3-3-deep": Exhibit(
        "The deep analysis at d = k = 3, and the levels of impatience that it uses at each p.",
        lambda known: exponent_sheet(known.point(3, 3, "deep", BEST)),
    ),
    "landscape": Exhibit(
        "The paper's analysis needs a small product cθ. Its own c forces a tiny θ, and a smaller "
        "c with a larger θ saves far more.",
        _landscape,
    ),
    "analyses": Exhibit(
        "The three analyses at d = k = 3, each at the best c found, and the paper's at its own c.",
        _analyses,
    ),
    "savings": Exhibit(
        "The saving ε by each analysis, under the best found on the ideal tree with cut-off 2. "
        "The dashed line is this project's lower bound on the paper's analysis, for all d and k.",
        _savings,
    ),
    "epsilon": Exhibit(
        "What the choice of c is worth in the paper's analysis, and the c and θ that achieve it. "
        "The first two scales differ by hundreds of powers of ten.",
        _epsilon,
    ),
    "ideal": Exhibit(
        "On the ideal tree at d = 8 and k = 2, cut-off 3 saves more than cut-off 2, and "
        "impatience saves more the deeper it is followed.",
        _ideal,
    ),
    "success": Exhibit(
        "Both algorithms on tiny instances. An effect of this size belongs to the instance, not "
        "to the worst case. The impatient guarantee drawn counts the loss and none of the gain.",
        lambda _: solver.success_sheet(
            3, 2, parameters.SUCCESS_N, STRENGTH, parameters.SEED, "hard"
        ),
    ),
    "convergence": Exhibit("The error of Lemma 15 against the height of the trees.", _convergence),
    "cut": Exhibit(
        "The cut probabilities. W differs from R only below θ.",
        lambda _: cut_sheet(3, 3, Rule(Fraction(1, 2))),
    ),
}
