"""`report`: every table and figure in one folder, with a page that presents them."""

import base64
import json
import platform
from collections import Counter
from dataclasses import replace
from hashlib import sha256
from importlib.metadata import version
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from bounds.analysis import tables as computed
from bounds.analysis.analyses import ANALYSES
from bounds.analysis.parameters import DIGITS
from bounds.claims import ledger
from bounds.claims.record import D_RANGE, K_RANGE, NUMBERING, ORIGINS
from bounds.claims.statements.notes import NOTES
from bounds.experiments.crosscheck import crosscheck
from bounds.output import defaults, experiments, quantities, verdicts
from bounds.output.figures.gallery import GALLERY
from bounds.output.figures.style import render
from bounds.output.formats import ENDINGS, FORMATS
from bounds.output.notation import NUMBER, scripts
from bounds.output.table import grid
from bounds.output.writing import check_creatable, write_all
from bounds.runtime.errors import InputError

MARK = "ppsz-bounds-report"
TABLE_STRENGTH = 1000
LIBRARIES = ("ppsz-bounds", "python-flint", "numpy", "scipy", "sympy", "python-sat", "matplotlib")
TABLES = ("S", "rivals", "finite-strength", "epsilon", "ledger", "entries", "crosscheck")
TABLE_ENDINGS, FIGURE_KINDS = (".csv", ".json", ".tex"), ("svg", "pdf")
FILES = (
    *(f"tables/{name}{ending}" for name in TABLES for ending in TABLE_ENDINGS),
    *(f"figures/{name}.{kind}" for name in GALLERY for kind in FIGURE_KINDS),
    "index.html",
    "manifest.json",
)


class Report(NamedTuple):
    files: dict[str, bytes]
    summary: list[str]
    passed: bool


def _earlier_files(folder: Path) -> set[str]:
    try:
        manifest = json.loads((folder / "manifest.json").read_bytes())
        return {*manifest["files"], "manifest.json"} if manifest["format"] == MARK else set()
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def check_folder(folder: Path) -> None:
    """Refuse, before any work, a folder that cannot be written or would lose a user's file."""
    ours = _earlier_files(folder)
    for name in FILES:
        path = folder / name
        if path.exists() and name not in ours:
            raise InputError(f"{str(path)!r} is not from an earlier report; move it or use --out")
        check_creatable(path)


def _typeset(text: str) -> Markup:
    return Markup(scripts(text, lambda part: str(escape(part)), "<sup>%s</sup>", "<sub>%s</sub>"))


def _number(text: str) -> Markup:
    if not NUMBER.fullmatch(text):
        return escape(text)
    mantissa, _, exponent = text.replace("-", "−").partition("e")
    return Markup("{}×10<sup>{}</sup>").format(mantissa, exponent) if exponent else escape(mantissa)


def page(**content: Any) -> str:
    environment = Environment(
        loader=PackageLoader("bounds.output", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"math": _typeset, "number": _number}
    return environment.get_template("report.html").render(content)


def build(jobs: int) -> Report:
    """Everything, in memory."""
    pairs = list(product(defaults.S_D, defaults.TABLE_K))
    impatient_pairs = list(product(defaults.EPSILON_D, defaults.TABLE_K))
    optima = computed.optima(impatient_pairs, list(ANALYSES), digits=DIGITS, jobs=jobs)
    found = ledger.verify(jobs=jobs)
    comparisons = crosscheck(seed=defaults.SEED, jobs=jobs)
    made = (
        quantities.S_table(computed.S_rows(pairs, DIGITS)),
        quantities.rivals_table(computed.rival_rows(pairs, 6)),
        quantities.S_table(
            computed.S_rows(impatient_pairs, 6, strength=TABLE_STRENGTH), TABLE_STRENGTH
        ),
        quantities.epsilon_table(optima),
        verdicts.ledger_table(found),
        verdicts.contents_table(),
        experiments.crosscheck_table(comparisons),
    )
    tables = dict(zip(TABLES, made, strict=True))
    files = {
        f"tables/{name}{ending}": FORMATS[ENDINGS[ending]](table).encode()
        for name, table in tables.items()
        for ending in TABLE_ENDINGS
    }
    for name, exhibit in GALLERY.items():
        figure = exhibit.draw(optima)
        files |= {f"figures/{name}.{kind}": render(figure, kind) for kind in FIGURE_KINDS}
    brief = [vars(best) | {"epsilon": replace(best.epsilon, digits=4)} for best in optima]
    versions = {"python": platform.python_version()} | {name: version(name) for name in LIBRARIES}
    files["index.html"] = page(
        tables=tables,
        savings={
            a: grid("", [r for r in brief if r["analysis"] == a], "epsilon") for a in ANALYSES
        },
        analyses={name: each.note for name, each in ANALYSES.items()},
        ledger=found,
        counts=Counter(entry.verdict for entry in found),
        meaning=verdicts.MEANING,
        origins=ORIGINS,
        notes=NOTES,
        kinds=verdicts.KINDS,
        numbering=NUMBERING,
        crosscheck=experiments.crosscheck_summary(comparisons),
        gallery=GALLERY,
        images={name: base64.b64encode(files[f"figures/{name}.svg"]).decode() for name in GALLERY},
        versions=versions,
    ).encode()
    sample = comparisons[-1]
    manifest = {
        "format": MARK,
        "versions": versions,
        "seeds": {"crosscheck": defaults.SEED, "figures/success": defaults.SEED},
        "parameters": {
            "digits": DIGITS,
            "S": {"d": list(defaults.S_D), "k": list(defaults.TABLE_K)},
            "epsilon": {"d": list(defaults.EPSILON_D), "k": list(defaults.TABLE_K)},
            "finite-strength": {"strength": TABLE_STRENGTH},
            "ledger": {"d": list(D_RANGE), "k": list(K_RANGE)},
            "crosscheck": {key: sorted({getattr(c, key) for c in comparisons}) for key in "dkn"}
            | {"strength": sample.strength, "theta": str(sample.theta), "trials": sample.trials},
        },
        "files": {name: sha256(data).hexdigest() for name, data in files.items()},
    }
    files["manifest.json"] = (json.dumps(manifest, indent=2) + "\n").encode()
    first = optima[0]
    summary = [
        f"Ledger: {verdicts.summary(found)}",
        f"Saving: ε ≥ {first.epsilon} for d = {first.d}, k = {first.k} in the paper's analysis.",
        f"Cross-check: {experiments.crosscheck_summary(comparisons)}",
    ]
    return Report(files, summary, not any(table.failed for table in made))


def save(report: Report, folder: Path) -> None:
    check_folder(folder)
    for name in report.files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
    write_all({folder / name: data for name, data in report.files.items()})
