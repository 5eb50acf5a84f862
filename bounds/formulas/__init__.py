"""The paper's algebra, each formula once.

Everything here uses plain operators, so one function serves floats, arrays, Arb balls,
polynomials and SymPy symbols. Irrational ingredients (c, log2) are passed in by the caller.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

Real: TypeAlias = Any
"""Whatever supports + - * / and integer powers."""

Log2: TypeAlias = Callable[[int], Real]
"""The binary logarithm of a positive integer, in the caller's kind of number."""
