"""Certified bounds for Li and Scheder's "Impatient PPSZ - a Faster Algorithm for CSP"."""

from importlib import import_module
from typing import TYPE_CHECKING

from bounds.analysis.cut import Q, R, W
from bounds.analysis.finite import guarantee
from bounds.analysis.margins import Exponent, exponent
from bounds.analysis.optimum import Epsilon, epsilon
from bounds.analysis.ppsz import S, base, error
from bounds.claims.inequality import Proof, prove
from bounds.numerics.enclosure import Enclosure
from bounds.numerics.precision import PrecisionError

if TYPE_CHECKING:
    from bounds import csp, fast
    from bounds.claims.crosscheck import Comparison, crosscheck
    from bounds.claims.ledger import Verdict, verify
    from bounds.claims.success import Success, success

__version__ = "0.1.0"
__all__ = [
    "Comparison",
    "Enclosure",
    "Epsilon",
    "Exponent",
    "PrecisionError",
    "Proof",
    "Q",
    "R",
    "S",
    "Success",
    "Verdict",
    "W",
    "base",
    "crosscheck",
    "csp",
    "epsilon",
    "error",
    "exponent",
    "fast",
    "guarantee",
    "prove",
    "success",
    "verify",
]

_LAZY = {
    "Comparison": "crosscheck",
    "crosscheck": "crosscheck",
    "Verdict": "ledger",
    "verify": "ledger",
    "Success": "success",
    "success": "success",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import the heavy parts on first use."""
        if name in ("csp", "fast"):
            return import_module(f"bounds.{name}")
        if name in _LAZY:
            return getattr(import_module(f"bounds.claims.{_LAZY[name]}"), name)
        raise AttributeError(f"module 'bounds' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
