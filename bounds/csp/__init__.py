"""The reference solver: instances, their files, planting, and the paper's two algorithms."""

from bounds.csp.algorithm import Step
from bounds.csp.files import read, to_dimacs, to_json
from bounds.csp.instance import Instance
from bounds.csp.planting import plant
from bounds.csp.solver import Outcome, plausible, solve, trace

__all__ = [
    "Instance",
    "Outcome",
    "Step",
    "plant",
    "plausible",
    "read",
    "solve",
    "to_dimacs",
    "to_json",
    "trace",
]
