"""All that the package knows of older formats, so that what users stored opens whole.

Instance files, JSON and analysis files have only gained optional keys, and need nothing here. A
pickle names each class by the module that it was in. `install` enters those modules in
`sys.modules`, where `pickle.load` finds them. The imports are late, since this runs at start-up.
"""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

OLD_MODULES = """
    analysis analysis.epsilon analysis.epsilon.saving analysis.ideal analysis.ideal_tree
    analysis.margins analysis.optimum analysis.saving check checking claims claims.crosscheck
    claims.inequality claims.ledger claims.success csp.solving experiments experiments.crosscheck
    experiments.simulate experiments.success language.own numerics.enclosure output.figures
    output.figures.sheet plot.figure_files plot.savings_figure plot.sheet prover prover.inequality
    prover.status results results.enclosure results.intervals results.operations results.pieces
    results.prose results.status runtime runtime.errors
"""
"""The modules that the pickles of 0.1.0 to 0.4.0 name, and that are gone."""

HOMES = {
    "Case": "bounds.ledger.verification",
    "DoubleLogTicks": "bounds.plot.scales",
    "Interval": "bounds.values.intervals",
    "Offset": "bounds.values.intervals",
    "Outcome": "bounds.csp",
    "OwnPiece": "bounds.language.own_analysis",
    "PanelMark": "bounds.plot.layout",
    "Piece": "bounds.values.rule",
    "Prose": "bounds.values.prose",
    "Status": "bounds.values.record",
    "StyledFigure": "bounds.plot.layout",
}
"""Where a stored class lives now, if it is not in `bounds` itself."""


def _enclosure(old: Any) -> dict[str, object]:
    """0.1.0 stored no identity. Only the package gave its numbers a label."""
    from bounds.values.enclosure import quantity

    if "_identity" in vars(old) or not (old.name and old.parameters):
        return {}
    return {**vars(quantity(old, old.name, old.rounding, **dict(old.parameters)))}


def _exponent(old: Any) -> dict[str, object]:
    """0.1.0 stored no bound, and later releases tied it to epsilon and to S in other ways. 0.2.0
    did not tie a number to its schedule."""
    from bounds.savings.built_in import DEEP
    from bounds.savings.saving import bound_and_base
    from bounds.values.enclosure import Enclosure

    found = {
        name: DEEP.labelled(x, x.name, x.rounding, dict(x.parameters), old.schedule)
        for name, x in vars(old).items()
        if isinstance(x, Enclosure) and x.name and old.analysis == DEEP.name
    }
    return {**found, **bound_and_base(old.d, old.k, found.get("epsilon", old.epsilon))}


def _epsilon(old: Any) -> dict[str, object]:
    """Before 0.3.0 only the deep analysis searched for c, and did not record whether it had."""
    known = old.searched is not None or old.analysis == "deep"
    return _exponent(old) | ({} if known else {"searched": False})


def _proof(old: Any) -> dict[str, object]:
    """0.1.0 did not store how the inequality was read."""
    from bounds.language.syntax.parser import parse

    return {"read_as": old.read_as or str(parse(old.inequality))}


def _success(old: Any, digits: int | None = None) -> dict[str, object]:
    """0.1.0 stored no exponents."""
    from bounds.csp.experiments.success import exponents

    if old.S is not None:
        return {}
    digits = digits or (10 if old.trials else old.probability.digits)
    return exponents(old, old.strength, old.probability, digits)


def _own_analysis(old: Any) -> dict[str, object]:
    """0.4.0 stored the parsed formulas. They are read again from their texts, in which 6e-5
    becomes 6E-5, since e may be a name."""
    import json
    import re

    texts = json.loads(re.sub(r"(\b[0-9.]+)e(?=-?[0-9])", r"\1E", json.dumps(old._formulas)))
    return {**vars(type(old)(**texts, name=old.name, note=old.note))}


MISSING_FIELDS: dict[str, Any] = {
    "Comparison": partial(_success, digits=4),
    "Enclosure": _enclosure,
    "Epsilon": _epsilon,
    "Exponent": _exponent,
    "Ideal": None,
    "Outcome": None,
    "OwnAnalysis": _own_analysis,
    "Proof": _proof,
    "Simulation": None,
    "Success": _success,
    "Verdict": None,
}
"""For each kind of record, what gives the fields for which today's default would be wrong."""


def _stored_class(name: str) -> Any:
    """The class for an old pickle. A record becomes one of today's class as it gets its fields."""
    if name.startswith("__"):
        raise AttributeError(name)
    today = getattr(import_module(HOMES.get(name, "bounds")), name)
    if name not in MISSING_FIELDS:
        return today

    def restore(record: Any, state: dict[str, Any]) -> None:
        object.__setattr__(record, "__class__", today)
        vars(record).update(state)
        vars(record).pop("pickle_version", None)  # 0.4.0 stored one
        if MISSING_FIELDS[name]:
            vars(record).update(MISSING_FIELDS[name](record))

    return type(name, (today,), {"__setstate__": restore})


def install() -> None:
    for path in OLD_MODULES.split():
        module = ModuleType(f"bounds.{path}")
        vars(module).update(__getattr__=_stored_class, __path__=[])
        sys.modules[module.__name__] = module
