"""The report's page: what its template, report.html, is given."""

import base64
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from bounds.analysis.epsilon.attribution import CHARGES
from bounds.analysis.epsilon.saving import Epsilon
from bounds.analysis.ideal_tree import NO_BOUND, Ideal
from bounds.claims.catalogue import ALL_NOTES
from bounds.claims.ledger import Verdict
from bounds.output import errata, verdicts
from bounds.output.folding import columns_of
from bounds.output.notation import NUMBER, tagged
from bounds.output.quantity_tables import epsilon_table
from bounds.output.table import Row, View, cell, grid
from bounds.results.prose import Prose, prose

_COMPARED = {
    "paper, its own c": ("paper", False),
    "paper, best c": ("paper", True),
    "sharpened, best c": ("sharpened", True),
    "deep, best c": ("deep", True),
}
"""The columns of the comparison: an analysis, and whether its c is the best found."""
_COMPARED_PAIRS = ((3, 2), (3, 3), (5, 2), (5, 5), (10, 7))


def _math(text: str) -> Markup:
    """Our own text, with its superscripts and subscripts."""
    return Markup(tagged(text, lambda part: str(escape(part))))


def _number(word: str) -> Markup:
    """Any word. If it is a number, 7e-3 becomes 7×10⁻³."""
    if not NUMBER.fullmatch(word):
        return escape(word)
    mantissa, _, power = word.replace("-", "−").partition("e")
    return Markup("{}×10<sup>{}</sup>").format(mantissa, power) if power else escape(mantissa)


def _cell(entry: str) -> Markup:
    if isinstance(entry, Prose):
        return _math(entry)
    return Markup(" ").join(map(_number, entry.split(" ")))


def _lines(view: View) -> list[tuple[str, ...]]:
    return list(zip(*(column.cells for column in columns_of(view, None)), strict=True))


def _image(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def _S_grid(title: str, rows: Sequence[Row], field: str, decimals: int) -> View:
    return grid(title, [row | {field: cell(row[field], decimals)} for row in rows], field)


def _epsilon_grid(results: Sequence[Epsilon], title: str) -> View:
    rows = [{"d": x.d, "k": x.k, "epsilon": replace(x.epsilon, digits=3)} for x in results]
    return grid(title, rows, "epsilon")


def _comparison(best: dict[tuple[int, int, str, bool], Epsilon]) -> View:
    body = [
        [d, k, *(best[d, k, *column].epsilon.text(3) for column in _COMPARED.values())]
        for d, k in _COMPARED_PAIRS
        if (d, k, "paper", False) in best
    ]
    title = "ε by each analysis, rounded down"
    return View(title, ["d", "k", *_COMPARED], body)


def _cutoff_grid(results: Sequence[Ideal]) -> View:
    rows = [
        {"d": d, "k": k, "best": [result.cutoff for result in group if result.best]}
        for (d, k), group in groupby(results, lambda result: (result.d, result.k))
    ]
    return grid("The best cut-off found", rows, "best")


def html(
    *,
    S: Sequence[Row],
    optima: Sequence[Epsilon],
    cutoffs: Sequence[Ideal],
    ledger: Sequence[Verdict],
    **content: Any,
) -> str:
    """The page. `content` goes to the template as it is."""
    environment = Environment(
        loader=PackageLoader("bounds.output", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "prose": prose,
        "math": _math,
        "number": _number,
        "cell": _cell,
        "lines": _lines,
        "image": _image,
        "epsilon_grid": _epsilon_grid,
        "epsilon_table": epsilon_table,
    }
    best = {(x.d, x.k, x.analysis, bool(x.searched)): x for x in optima}
    groups: dict[tuple[str, bool], list[Epsilon]] = {}
    for key, result in best.items():
        groups.setdefault(key[2:], []).append(result)
    return environment.get_template("report.html").render(
        content,
        S=_S_grid("S(d,k)", S, "S", 6),
        base=_S_grid(prose("The base $2^S$, rounded up"), S, "base", 4),
        best=best,
        groups=groups,
        charges=CHARGES,
        comparison=_comparison(best),
        cutoffs=_cutoff_grid(cutoffs),
        no_bound=NO_BOUND,
        ledger=ledger,
        meaning=verdicts.MEANING,
        letter=errata.letter(ledger),
        notes=ALL_NOTES,
    )
