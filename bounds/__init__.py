"""Certified bounds for Li and Scheder's "Impatient PPSZ - a Faster Algorithm for CSP"."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bounds import csp, fast, plot
    from bounds.analysis.analyses import epsilon, exponent
    from bounds.analysis.cut import Q, R, W
    from bounds.analysis.finite import guarantee
    from bounds.analysis.ideal import Ideal, ideal
    from bounds.analysis.ppsz import S, base, error
    from bounds.analysis.rows import rows
    from bounds.analysis.saving import Epsilon, Exponent
    from bounds.claims.ledger import Verdict, verify
    from bounds.experiments.crosscheck import Comparison, crosscheck
    from bounds.experiments.simulate import Simulation, simulate
    from bounds.experiments.success import Success, success
    from bounds.numerics.enclosure import Enclosure
    from bounds.numerics.precision import PrecisionError
    from bounds.prover.inequality import Proof, prove

__version__ = "0.2.0"
__all__ = [
    "Comparison",
    "Enclosure",
    "Epsilon",
    "Exponent",
    "Ideal",
    "PrecisionError",
    "Proof",
    "Q",
    "R",
    "S",
    "Simulation",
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
    "ideal",
    "plot",
    "prove",
    "rows",
    "simulate",
    "success",
    "verify",
]

_HOMES = {
    "analysis.cut": "Q R W",
    "analysis.finite": "guarantee",
    "analysis.analyses": "epsilon exponent",
    "analysis.ideal": "Ideal ideal",
    "analysis.saving": "Epsilon Exponent",
    "analysis.ppsz": "S base error",
    "analysis.rows": "rows",
    "experiments.crosscheck": "Comparison crosscheck",
    "prover.inequality": "Proof prove",
    "claims.ledger": "Verdict verify",
    "experiments.simulate": "Simulation simulate",
    "experiments.success": "Success success",
    "numerics.enclosure": "Enclosure",
    "numerics.precision": "PrecisionError",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import each part on first use."""
        if name in ("csp", "fast", "plot"):
            return import_module(f"bounds.{name}")
        for module, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"bounds.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'bounds' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
