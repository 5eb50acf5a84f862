"""The report's files: every table and figure in one folder, with a page that presents them."""

import json
import platform
import re
from collections.abc import Iterable, Mapping, Sequence
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from bounds import __version__
from bounds.csp.experiments.crosscheck import Comparison
from bounds.ledger.verification import Verdict
from bounds.numerics.errors import InputError
from bounds.output import experiment_tables, page, quantity_tables, verdicts
from bounds.output.errata import errata_table
from bounds.output.formats import ENDINGS, FORMATS
from bounds.output.table import Row, Table
from bounds.output.writing import check_creatable, write_all
from bounds.savings.ideal_tree import Ideal
from bounds.savings.saving import Epsilon
from bounds.values import parameters

MARK = "ppsz-bounds-report"
LIBRARIES = ("python-flint", "numpy", "scipy", "sympy", "python-sat", "matplotlib")
TABLES = (
    *("S", "rivals", "finite-strength", "epsilon", "cutoffs"),
    *("ledger", "errata", "entries", "crosscheck"),
)
TABLE_ENDINGS, FIGURE_KINDS = (".csv", ".json", ".tex"), ("svg", "pdf")
_PACKAGE = Path(__file__).resolve().parents[1]


class Drawing(NamedTuple):
    """A figure as a file of each kind. A `wide` one has panels side by side."""

    caption: str
    files: dict[str, bytes]
    wide: bool


class Findings(NamedTuple):
    """All that a report shows. The first three are the rows of S, of its rivals and of S_h."""

    S: Sequence[Row]
    rivals: Sequence[Row]
    finite: Sequence[Row]
    optima: Sequence[Epsilon]
    cutoffs: Sequence[Ideal]
    verdicts: Sequence[Verdict]
    comparisons: Sequence[Comparison]
    figures: Mapping[str, Drawing]
    parameters: dict[str, Any]


class Report(NamedTuple):
    files: dict[str, bytes]
    summary: list[str]
    passed: bool


def file_names(figures: Iterable[str]) -> list[str]:
    return [
        *(f"tables/{name}{ending}" for name in TABLES for ending in TABLE_ENDINGS),
        *(f"figures/{name}.{kind}" for name in figures for kind in FIGURE_KINDS),
        "check.py",
        "deep.md",
        "index.html",
        "manifest.json",
    ]


def _earlier_files(folder: Path) -> set[str]:
    try:
        manifest = json.loads((folder / "manifest.json").read_bytes())
        return {*manifest["files"], "manifest.json"} if manifest["format"] == MARK else set()
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Refuse, before any work, a folder that cannot be written or would lose a user's file."""
    ours = _earlier_files(folder)
    for name in names:
        path = folder / name
        if path.exists() and name not in ours:
            raise InputError(f"{str(path)!r} is not from an earlier report; move it or use --out")
        check_creatable(path)


def _tables(found: Findings) -> dict[str, Table]:
    made = (
        quantity_tables.S_table(found.S),
        quantity_tables.rivals_table(found.rivals),
        quantity_tables.S_table(found.finite, found.parameters["finite-strength"]["strength"]),
        quantity_tables.epsilon_table(found.optima),
        quantity_tables.ideal_table(found.cutoffs),
        verdicts.ledger_table(found.verdicts, detail=verdicts.Detail.STATEMENT),
        errata_table(found.verdicts),
        verdicts.contents_table(),
        experiment_tables.crosscheck_table(found.comparisons),
    )
    return dict(zip(TABLES, made, strict=True))


def _deep_theorem() -> bytes:
    """docs/deep.md, without its links to other pages. A wheel holds it inside the package."""
    packed = _PACKAGE / "deep.md"
    source = packed if packed.exists() else _PACKAGE.parent / "docs" / "deep.md"
    return re.sub(rb"\[([^][]+)\]\([\w-]+\.md[^)]*\)", rb"\1", source.read_bytes())


def _manifest(found: Findings, versions: dict[str, str], files: Mapping[str, bytes]) -> bytes:
    rows, sample = found.comparisons, found.comparisons[-1]
    crosscheck: dict[str, Any] = {key: sorted({getattr(r, key) for r in rows}) for key in "dkn"}
    crosscheck |= {"strength": sample.strength, "theta": str(sample.theta), "trials": sample.trials}
    random = [f"figures/{x}" for x in found.figures if x.startswith(("success", "simulate"))]
    manifest = {
        "format": MARK,
        "versions": versions,
        "seeds": dict.fromkeys(["crosscheck", *random], parameters.SEED),
        "parameters": found.parameters | {"crosscheck": crosscheck},
        "files": {name: sha256(data).hexdigest() for name, data in files.items()},
    }
    return (json.dumps(manifest, indent=2) + "\n").encode()


def assemble(found: Findings) -> Report:
    """Make all of a report's files in memory."""
    tables = _tables(found)
    files = {
        f"tables/{name}{ending}": FORMATS[ENDINGS[ending]](table).encode()
        for name, table in tables.items()
        for ending in TABLE_ENDINGS
    }
    for name, figure in found.figures.items():
        files |= {f"figures/{name}.{kind}": data for kind, data in figure.files.items()}
    versions = {"python": platform.python_version(), "ppsz-bounds": __version__}
    versions |= {name: version(name) for name in LIBRARIES}
    crosscheck = experiment_tables.crosscheck_summary(found.comparisons)
    files["check.py"] = (_PACKAGE / "check.py").read_bytes()
    files["deep.md"] = _deep_theorem()
    files["index.html"] = page.html(
        **found._asdict(), tables=tables, crosscheck=crosscheck, versions=versions
    ).encode()
    files["manifest.json"] = _manifest(found, versions, files)
    summary = [f"Verdicts on {verdicts.summary(found.verdicts)}", crosscheck]
    return Report(files, summary, passed=not any(table.failed for table in tables.values()))


def save(report: Report, folder: Path) -> None:
    check_folder(folder, report.files)
    for name in report.files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
    write_all({folder / name: data for name, data in report.files.items()})
