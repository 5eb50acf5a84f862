"""The standard figures, which the report and figures/ hold."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from matplotlib.figure import Figure

from bounds.analysis.saving import Epsilon
from bounds.output import defaults
from bounds.output.figures.impatience import cut_figure, exponent_figure
from bounds.output.figures.success import success_figure
from bounds.output.figures.surveys import convergence_figure, epsilon_figure


class Exhibit(NamedTuple):
    """`draw` takes the table of optima, which one figure needs and which is slow to make."""

    caption: str
    draw: Callable[[Sequence[Epsilon]], Figure]


GALLERY = {
    "exponent-3-2": Exhibit(
        "For d = 3 and k = 2, impatience pays only while θ is small.",
        lambda _: exponent_figure(3, 2, "paper"),
    ),
    "exponent-5-5": Exhibit(
        "For d = k = 5, the privileged margin stops θ long before net peaks.",
        lambda _: exponent_figure(5, 5, "paper"),
    ),
    "exponent-5-5-sharpened": Exhibit(
        "The sharpened analysis, derived in this project and not refereed, allows a far larger θ.",
        lambda _: exponent_figure(5, 5, "sharpened"),
    ),
    "epsilon": Exhibit("The saving ε in both analyses. The two scales differ.", epsilon_figure),
    "cut": Exhibit(
        "The cut probabilities. W differs from R only below θ.",
        lambda _: cut_figure(3, 3, Fraction(1, 2)),
    ),
    "convergence": Exhibit(
        "The error of Lemma 15 against the height of the trees.",
        lambda _: convergence_figure(
            list(product(defaults.CONVERGENCE_D, defaults.CONVERGENCE_K)), defaults.HEIGHT, 1
        ),
    ),
    "success": Exhibit(
        "Both algorithms on tiny instances. An effect of this size belongs to the instance, not "
        "to the worst case.",
        lambda _: success_figure(3, 2, defaults.SUCCESS_N, 3, defaults.SEED, "hard"),
    ),
}
