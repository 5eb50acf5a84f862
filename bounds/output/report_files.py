"""The report's files: every table and figure, the checker, the proofs, and a page to show them."""

import json
import platform
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from hashlib import sha256
from importlib.metadata import version
from itertools import product
from pathlib import Path
from typing import Any

from bounds import __version__
from bounds.csp.experiments.crosscheck import Comparison, crosscheck
from bounds.ledger.verification import verify
from bounds.numerics.parallel import run_all
from bounds.output import experiment_tables, page, quantity_tables, verdicts
from bounds.output.errata import errata_table
from bounds.output.formats import ENDINGS, FORMATS
from bounds.output.gallery import GALLERY, shared_optima
from bounds.plot.best_points import Series
from bounds.plot.layout import render
from bounds.plot.style import styled
from bounds.savings import batches
from bounds.savings.built_in import SHARPENED
from bounds.savings.driver import for_many_solutions
from bounds.values import parameters

MARK = "ppsz-bounds-report"
_LIBRARIES = ("python-flint", "numpy", "scipy", "sympy", "python-sat", "matplotlib")
_TABLES = (
    *("S", "rivals", "finite-strength", "epsilon", "many-solutions", "cutoffs"),
    *("ledger", "errata", "entries", "crosscheck"),
)
_ENDINGS, _KINDS = (".csv", ".json", ".tex"), ("svg", "pdf")
_SHORT_DIGITS, _STRENGTH = 6, 1000
_RANGES = {
    "S": {"d": parameters.S_D, "k": parameters.TABLE_K},
    "epsilon": {"d": parameters.EPSILON_D, "k": parameters.TABLE_K},
    "cutoffs": {"d": parameters.CUTOFF_D, "k": parameters.CUTOFF_K},
    "ledger": {"d": parameters.D_RANGE, "k": parameters.K_RANGE},
}
_PACKAGE = Path(__file__).resolve().parents[1]
_PROOFS = [*_PACKAGE.glob("proofs/*.md")] or [*_PACKAGE.parent.glob("docs/proofs/*.md")]
"""A wheel holds them inside the package."""


def file_names() -> list[str]:
    return [
        *(f"tables/{name}{ending}" for name in _TABLES for ending in _ENDINGS),
        *(f"figures/{name}.{kind}" for name in GALLERY for kind in _KINDS),
        *(f"proofs/{proof.stem}.{kind}" for proof in _PROOFS for kind in ("md", "html")),
        *("check.py", "index.html", "manifest.json"),
    ]


@styled()  # a report does not depend on its reader's settings
def figure_files(name: str, shared: Sequence[Series]) -> dict[str, bytes]:
    figure = GALLERY[name](shared)
    return {f"figures/{name}.{kind}": render(figure, kind) for kind in _KINDS}


def _manifest(
    runs: Sequence[Comparison], versions: Mapping[str, str], files: Mapping[str, bytes]
) -> bytes:
    checked: dict[str, Any] = {key: sorted({getattr(run, key) for run in runs}) for key in "dkn"}
    last = runs[-1]
    checked |= {"strength": last.strength, "theta": str(last.theta), "trials": last.trials}
    settings = {"finite-strength": {"strength": _STRENGTH}, "crosscheck": checked}
    random = [f"figures/{name}" for name in GALLERY if name.startswith(("success", "simulate"))]
    manifest = {
        "format": MARK,
        "versions": versions,
        "seeds": dict.fromkeys(["crosscheck", *random], parameters.SEED),
        "parameters": {"digits": parameters.DIGITS, **_RANGES, **settings},
        "files": {name: sha256(data).hexdigest() for name, data in files.items()},
    }
    return (json.dumps(manifest, indent=2, default=list) + "\n").encode()


def make_report(
    jobs: int, stage: Callable[[str], AbstractContextManager[None]]
) -> tuple[dict[str, bytes], list[str], bool]:
    """All files by name, a summary, and whether every check passed. `stage` shows the progress."""
    pairs = {name: list(product(sides["d"], sides["k"])) for name, sides in _RANGES.items()}
    with stage("the best ε"):
        shared = shared_optima(jobs)
        sharpened = batches.optima(
            pairs["epsilon"], [SHARPENED], digits=parameters.DIGITS, jobs=jobs
        )
        cutoffs = batches.ideals(pairs["cutoffs"], digits=_SHORT_DIGITS, jobs=jobs)
    with stage("figures"):
        drawn = run_all(figure_files, [(name, shared) for name in GALLERY], jobs, slow=True)
    with stage("verdicts"):
        found = verify(jobs=jobs)
    with stage("cross-check"):
        runs = crosscheck(seed=parameters.SEED, jobs=jobs)
    optima = [[point.result for point in series] for series in shared]
    many = list(map(for_many_solutions, optima[-1]))
    finite = batches.S_rows(pairs["epsilon"], _SHORT_DIGITS, strength=_STRENGTH)
    made = (
        quantity_tables.S_table(batches.S_rows(pairs["S"], parameters.DIGITS)),
        quantity_tables.rivals_table(batches.rival_rows(batches.S_rows(pairs["S"], _SHORT_DIGITS))),
        quantity_tables.S_table(finite, _STRENGTH),
        quantity_tables.epsilon_table([best for series in optima for best in series] + sharpened),
        quantity_tables.epsilon_table(many),
        quantity_tables.ideal_table(cutoffs),
        verdicts.ledger_table(found),
        errata_table(found),
        verdicts.contents_table(),
        experiment_tables.crosscheck_table(runs),
    )
    tables = dict(zip(_TABLES, made, strict=True))
    files = {name: data for figure in drawn for name, data in figure.items()}
    for name, ending in product(_TABLES, _ENDINGS):
        files[f"tables/{name}{ending}"] = FORMATS[ENDINGS[ending]](tables[name]).encode()
    for proof in sorted(_PROOFS):
        files[f"proofs/{proof.name}"] = proof.read_bytes()
        files[f"proofs/{proof.stem}.html"] = page.proof(proof.read_text("utf-8")).encode()
    files["check.py"] = (_PACKAGE / "check.py").read_bytes()
    versions = {"python": platform.python_version(), "ppsz-bounds": __version__}
    versions |= {name: version(name) for name in _LIBRARIES}
    summary = [verdicts.summary(found), experiment_tables.crosscheck_summary(runs)]
    content = {"tables": tables, "files": files, "summary": summary, "versions": versions}
    files["index.html"] = page.index(optima, many, found, **content).encode()
    files["manifest.json"] = _manifest(runs, versions, files)
    return files, summary, not any(table.failed for table in made)
