"""The figures of the `plot` commands. Each function returns a Matplotlib Figure."""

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
