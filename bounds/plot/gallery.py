"""The standard figures, which the report and figures/ hold."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from bounds.analysis.epsilon.saving import Epsilon
from bounds.analysis.ideal_tree import Ideal, depth_of
from bounds.inputs.rule import Rule
from bounds.output import defaults
from bounds.output.report_files import FIGURE_KINDS, Drawing
from bounds.plot.convergence_figure import convergence_sheet
from bounds.plot.cut_figure import cut_sheet
from bounds.plot.epsilon_figure import epsilon_sheet
from bounds.plot.exponent_figure import exponent_sheet
from bounds.plot.ideal_figure import ideal_sheet
from bounds.plot.savings_figure import savings_sheet
from bounds.plot.sheet import Sheet, compose, render
from bounds.plot.simulate_figure import simulate_sheet
from bounds.plot.success_figure import success_sheet


class Known(NamedTuple):
    """Results that are slow to compute, and that several figures and tables share."""

    optima: Sequence[Epsilon]
    ideals: Sequence[Ideal]

    def best(self, d: int, k: int, analysis: str) -> Epsilon:
        return next(x for x in self.optima if (x.d, x.k, x.analysis) == (d, k, analysis))


class Exhibit(NamedTuple):
    caption: str
    make: Callable[[Known], Sheet]


def drawing(sheet: Sheet, caption: str) -> Drawing:
    figure = compose(sheet)
    files = {kind: render(figure, kind) for kind in FIGURE_KINDS}
    if len(sheet.panels) == 1:
        return Drawing(caption, files, dict.fromkeys(sheet.panels, files["svg"]))
    panels = {name: render(compose(sheet.only(name)), "svg") for name in sheet.panels}
    return Drawing(caption, files, panels)


def _savings(known: Known) -> Sheet:
    shown = set(product(defaults.SAVINGS_D, defaults.SAVINGS_K))
    return savings_sheet(
        [best for best in known.optima if (best.d, best.k) in shown],
        [row for row in known.ideals if (row.d, row.k) in shown and row.cutoff == 2],
    )


def _ideal(_: Known) -> Sheet:
    rules, depths = [Rule(cutoff=2), Rule(cutoff=3)], list(map(depth_of, defaults.DEPTHS))
    return ideal_sheet(*defaults.IDEAL_PAIR, rules=rules, depths=depths)


def _convergence(_: Known) -> Sheet:
    pairs = list(product(defaults.CONVERGENCE_D, defaults.CONVERGENCE_K))
    return convergence_sheet(pairs, defaults.HEIGHT)


GALLERY = {  # the slowest come first, so that the workers end together
    "simulate-theta": Exhibit(
        "The solver on large tree-like formulas: its measured charge, beside the certified "
        "exponent of the ideal tree. The points share their formulas, and so their errors. "
        "A finite n blurs the critical point, which can put them a little above the curve.",
        lambda _: simulate_sheet("theta", {}, seed=defaults.SEED),
    ),
    "simulate-strength": Exhibit(
        "PPSZ with real D-implication: the measured exponent lies on its exact curve, between S "
        "and the guarantee S_h.",
        lambda _: simulate_sheet("strength", {}, seed=defaults.SEED),
    ),
    "success": Exhibit(
        "Both algorithms on tiny instances. An effect of this size belongs to the instance, not "
        "to the worst case. The impatient guarantee drawn counts the loss and none of the gain.",
        lambda _: success_sheet(n=defaults.SUCCESS_N, seed=defaults.SEED),
    ),
    "convergence": Exhibit("The error of Lemma 15 against the height of the trees.", _convergence),
    "ideal": Exhibit(
        "On the ideal tree, impatience pays more the deeper it is followed. These curves are no "
        "bound on a running time.",
        _ideal,
    ),
    "exponent-3-2": Exhibit(
        "For d = 3 and k = 2, the bound S − ε falls as θ grows, until privileged variables lose "
        "more than they save.",
        lambda known: exponent_sheet(known.best(3, 2, "paper")),
    ),
    "exponent-5-5": Exhibit(
        "For d = k = 5, the privileged variables stop θ long before the others' saving peaks.",
        lambda known: exponent_sheet(known.best(5, 5, "paper")),
    ),
    "exponent-5-5-sharpened": Exhibit(
        "The sharpened analysis allows a far larger θ at d = k = 5.",
        lambda known: exponent_sheet(known.best(5, 5, "sharpened")),
    ),
    "exponent-3-3-deep": Exhibit(
        "The deep analysis at d = k = 3, and the levels of impatience that it proves at each p.",
        lambda known: exponent_sheet(known.best(3, 3, "deep")),
    ),
    "savings": Exhibit(
        "The saving ε by each analysis, under the best found on the ideal tree with cut-off 2.",
        _savings,
    ),
    "epsilon": Exhibit(
        "The saving ε by each analysis. The scales differ.",
        lambda known: epsilon_sheet(known.optima),
    ),
    "cut": Exhibit(
        "The cut probabilities. W differs from R only below θ.",
        lambda _: cut_sheet(3, 3, Rule(Fraction(1, 2))),
    ),
}
