"""The figures of the `plot` commands, each as a Matplotlib Figure. All take these arguments:

ax: draw one panel on these axes, in their style, and return their figure.
panel: the name of one panel, which is then as wide as a column. By default all, or on `ax` the
    first.
title: False leaves out the title.
"""

from bounds.plot.convergence_figure import convergence
from bounds.plot.cut_figure import cut
from bounds.plot.epsilon_figure import epsilon
from bounds.plot.exponent_figure import exponent
from bounds.plot.ideal_figure import ideal
from bounds.plot.savings_figure import savings
from bounds.plot.simulate_figure import simulate
from bounds.plot.success_figure import success

__all__ = ["convergence", "cut", "epsilon", "exponent", "ideal", "savings", "simulate", "success"]
