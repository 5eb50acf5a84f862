"""Everything that the report shows, computed once and spread over the workers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from bounds.cli.console import progress
from bounds.csp.experiments.crosscheck import crosscheck
from bounds.ledger.verification import verify
from bounds.numerics.parallel import run_all
from bounds.output.gallery import GALLERY, SharedResults, drawing
from bounds.output.report_files import Drawing, Findings
from bounds.savings import batches
from bounds.savings.built_in import ANALYSES
from bounds.values import parameters
from bounds.values.parameters import D_RANGE, DIGITS, K_RANGE

SHORT_DIGITS = 6


@dataclass(frozen=True)
class Plan:
    """What a report covers: the values of d and k for each table, and which claims (by default
    all).
    """

    S: Sequence[Sequence[int]] = (parameters.S_D, parameters.TABLE_K)
    epsilon: Sequence[Sequence[int]] = (parameters.EPSILON_D, parameters.TABLE_K)
    cutoffs: Sequence[Sequence[int]] = (parameters.CUTOFF_D, parameters.CUTOFF_K)
    ledger: Sequence[Sequence[int]] = (D_RANGE, K_RANGE)
    claims: Sequence[str] = ()
    strength: int = 1000
    crosscheck: Mapping[str, Any] = field(default_factory=dict)
    figures: Sequence[str] = tuple(GALLERY)


PLAN = Plan()


def _pairs(sides: Sequence[Sequence[int]]) -> list[tuple[int, int]]:
    return list(product(sides[0], sides[1]))


def shared_results(plan: Plan, jobs: int) -> SharedResults:
    """The results that both tables and figures use: each best epsilon, and the ideal tree's."""
    pairs, searched = _pairs(plan.epsilon), _pairs(plan.cutoffs)
    drawn = product(parameters.SAVINGS_D, parameters.SAVINGS_K)
    only_drawn = [pair for pair in drawn if pair in pairs and pair not in searched]
    with progress("the best ε"):
        optima = batches.optima(
            pairs, list(ANALYSES.values()), digits=DIGITS, jobs=jobs, eligibility=[None, "best"]
        )
    with progress("the ideal tree"):
        ideals = batches.ideals(searched, digits=SHORT_DIGITS, jobs=jobs)
        ideals += batches.ideals(only_drawn, cutoffs=[2], digits=SHORT_DIGITS, jobs=jobs)
    return SharedResults(optima, ideals)


def _draw(name: str, known: SharedResults) -> Drawing:
    return drawing(GALLERY[name].make(known), GALLERY[name].caption)


def _parameters(plan: Plan) -> dict[str, Any]:
    sides = {name: getattr(plan, name) for name in ("S", "epsilon", "cutoffs", "ledger")}
    ranges = {name: {"d": list(ds), "k": list(ks)} for name, (ds, ks) in sides.items()}
    return {"digits": DIGITS, **ranges, "finite-strength": {"strength": plan.strength}}


def gather(plan: Plan, jobs: int) -> Findings:
    """Compute everything in the plan."""
    ds, ks = plan.ledger
    known = shared_results(plan, jobs)
    with progress("figures"):
        drawn = run_all(_draw, [(name, known) for name in plan.figures], jobs)
    with progress("verdicts"):
        verdicts = verify(*plan.claims, d=ds, k=ks, jobs=jobs, tree=True)
    with progress("cross-check"):
        comparisons = crosscheck(seed=parameters.SEED, jobs=jobs, **plan.crosscheck)
    return Findings(
        S=batches.S_rows(_pairs(plan.S), DIGITS),
        rivals=batches.rival_rows(batches.S_rows(_pairs(plan.S), SHORT_DIGITS)),
        finite=batches.S_rows(_pairs(plan.epsilon), SHORT_DIGITS, strength=plan.strength),
        optima=known.optima,
        cutoffs=[row for row in known.ideals if (row.d, row.k) in _pairs(plan.cutoffs)],
        verdicts=verdicts,
        comparisons=comparisons,
        figures=dict(zip(plan.figures, drawn, strict=True)),
        parameters=_parameters(plan),
    )
