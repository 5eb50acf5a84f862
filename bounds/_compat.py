"""Module paths of earlier releases, which a pickle or a program may still name."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, cast

MOVED = {
    "analysis.analyses": ["analysis.epsilon.analyses"],
    "analysis.analyses.deep": ["analysis.epsilon.deep_analysis"],
    "analysis.analyses.paper": ["analysis.epsilon.penalties"],
    "analysis.analyses.sharpened": ["analysis.epsilon.penalties"],
    "analysis.doubles": ["heuristics.doubles"],
    "analysis.epsilon.paper_analysis": ["analysis.epsilon.penalties"],
    "analysis.epsilon.sharpened_analysis": ["analysis.epsilon.penalties"],
    "analysis.ideal": ["analysis.ideal_tree"],
    "analysis.margins": ["quantities.margins", "analysis.epsilon.saving"],
    "analysis.optimum": ["analysis.epsilon.optimum", "analysis.epsilon.saving"],
    "analysis.parameters": ["inputs.parameters"],
    "analysis.record": ["results.record"],
    "analysis.rows": ["results.rows"],
    "analysis.rule": ["inputs.rule"],
    "analysis.saving": ["analysis.epsilon.saving", "results.pieces"],
    "claims.crosscheck": ["experiments.crosscheck"],
    "claims.inequality": ["prover.inequality"],
    "claims.proofs.symbols": ["kernel.symbols"],
    "claims.proofs.theorems": ["kernel.theorems", "claims.derivation"],
    "claims.record": ["claims.entries"],
    "claims.success": ["experiments.success"],
    "claims.symbolic": ["claims.evidence"],
    "numerics.digits": ["results.digits"],
    "numerics.enclosure": ["results.enclosure"],
    "numerics.exact": ["inputs.exact", "numerics.rationals"],
    "output.figures": [],
    "output.figures.sheet": ["plot.layout"],
    "plot.figure_files": ["plot.layout"],
    "plot.savings_figure": ["plot.scales"],
    "plot.sheet": ["plot.layout"],
    "prover.language": ["language.syntax.parser"],
    "prover.status": ["results.status"],
    "prover.uniform": ["kernel.rules"],
    "prover.uniform_terms": ["kernel.terms"],
}
"""For each old module, the modules that hold its names today."""


class _OldPaths:
    """Imports an old path as an empty module that looks each name up in its new home."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, rest = name.partition(".")
        moved = package == "bounds" and rest in MOVED
        return ModuleSpec(name, cast(Any, self), is_package=True) if moved else None

    def create_module(self, spec: ModuleSpec) -> None:
        """None asks for an ordinary module."""

    def exec_module(self, module: ModuleType) -> None:
        def look_up(name: str) -> object:
            for home in MOVED[module.__name__.removeprefix("bounds.")]:
                found = vars(import_module(f"bounds.{home}"))
                if name in found and not name.startswith("__"):
                    return found[name]
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        module.__dict__["__getattr__"] = look_up


def install() -> None:
    """Comes first among Python's finders: an old folder left in a checkout must not answer."""
    sys.meta_path.insert(0, _OldPaths())
