"""The report's page: the filters and texts with which its template, report.html, is filled."""

import base64
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from bounds.ledger.catalogue import ALL_NOTES
from bounds.output import errata
from bounds.output.quantity_tables import comparison_table, epsilon_table
from bounds.output.table import Row, View, cell, grid
from bounds.output.verdicts import MEANING
from bounds.savings.ideal_tree import NO_BOUND, Ideal
from bounds.savings.saving import Epsilon
from bounds.values.parameters import COMPARED_PAIRS
from bounds.values.prose import prose, tagged


def _math(text: str) -> Markup:
    """Any text, with the superscripts and subscripts of its marked formulas."""
    return Markup(tagged(text, lambda part: str(escape(part))))


def _cell(value: object) -> Markup:
    """A value of a table, in which 7e-3 becomes 7×10⁻³."""
    signed = re.sub(r"(^|[ \[e])-(?=\d)", r"\1−", _math(cell(value)))
    return Markup(re.sub(r"(?<=\d)e\+?(−?\d+)", r"×10<sup>\1</sup>", signed))


def _image(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def _S_grid(rows: Sequence[Row], title: str, field: str, decimals: int) -> View:
    return grid(prose(title), [row | {field: cell(row[field], decimals)} for row in rows], field)


def _by(results: Sequence[Epsilon], analysis: str, *, best_c: bool) -> list[Epsilon]:
    return [x for x in results if (x.analysis, bool(x.searched)) == (analysis, best_c)]


def _epsilon_grid(results: Sequence[Epsilon], title: str) -> View:
    rows = [{"d": x.d, "k": x.k, "epsilon": replace(x.epsilon, digits=3)} for x in results]
    return grid(title, rows, "epsilon")


def _comparison(optima: Sequence[Epsilon], S: Sequence[Row]) -> View:
    """The table of `epsilon --compare`."""
    shown = [x for x in optima if (x.d, x.k) in COMPARED_PAIRS]
    shown = [x for x in shown if x.searched or x.analysis == "paper"]
    pairs = {(x.d, x.k) for x in shown}
    return comparison_table(shown, [x for x in S if (x["d"], x["k"]) in pairs], short=True).views[0]


def _cutoff_grid(results: Sequence[Ideal]) -> View:
    rows = [
        {"d": d, "k": k, "best": [result.cutoff for result in group if result.best]}
        for (d, k), group in groupby(results, lambda result: (result.d, result.k))
    ]
    return grid("The best cut-off found", rows, "best")


def html(**content: Any) -> str:
    """The page. `content` goes to the template as it is."""
    environment = Environment(
        loader=PackageLoader("bounds.output", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "math": _math,
        "cell": _cell,
        "image": _image,
        "by": _by,
        "S_grid": _S_grid,
        "epsilon_grid": _epsilon_grid,
        "epsilon_table": epsilon_table,
        "comparison": _comparison,
        "cutoff_grid": _cutoff_grid,
        "letter": errata.letter,
    }
    texts = {"no_bound": NO_BOUND, "meaning": MEANING, "notes": ALL_NOTES}
    return environment.get_template("report.html").render(content | texts)
