"""The figures of the `plot` commands. Each function returns a Matplotlib Figure, and takes:

ax: axes of your own. One panel is then drawn on them in your style, with a legend.
panel: the name of one panel, which is then as wide as a column. By default all are drawn, or on
    `ax` the first. The only panel of a figure has the name of its function.
title: False leaves out the title and the parameters, for a figure that gets a caption.
plain: True leaves only curves, axes and short labels, with no heading and no sentence.
"""

from bounds.plot.epsilon_figures import epsilon, savings
from bounds.plot.exponent_figure import exponent
from bounds.plot.landscape_figure import landscape
from bounds.plot.solver_figures import simulate, success
from bounds.plot.tree_figures import convergence, cut, ideal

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
