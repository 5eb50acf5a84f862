"""R, Q, W, S and net in doubles, over NumPy arrays. For curves and first guesses: no guarantee."""

from bounds.quantities.doubles import Q, R, S, W, net

__all__ = ["Q", "R", "S", "W", "net"]
