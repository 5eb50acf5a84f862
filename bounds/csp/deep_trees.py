"""Moved."""

from bounds.csp.planting import tangled
from bounds.csp.probability import RuledOut
from bounds.csp.trees import node_kinds

__all__ = ["RuledOut", "node_kinds", "tangled"]
