"""The figures of the `plot` commands. Each function returns a Matplotlib Figure, and takes:

ax: axes of your own. One panel is then drawn on them in your style, with a legend.
panel: the name of one panel, which is then as wide as a column. By default all are drawn, or on
    `ax` the first.
title: False leaves out the title and the parameters, for a figure that gets a caption.
"""

from bounds.plot.convergence_figure import convergence
from bounds.plot.cut_figure import cut
from bounds.plot.epsilon_figure import epsilon
from bounds.plot.exponent_figure import exponent
from bounds.plot.ideal_figure import ideal
from bounds.plot.landscape_figure import landscape
from bounds.plot.savings_figure import savings
from bounds.plot.simulate_figure import simulate
from bounds.plot.success_figure import success

__all__ = [
    "convergence",
    "cut",
    "epsilon",
    "exponent",
    "ideal",
    "landscape",
    "savings",
    "simulate",
    "success",
]
