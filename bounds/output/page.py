"""The report's page: what its template, report.html, is given."""

import base64
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from bounds.analysis.epsilon.attribution import CHARGES
from bounds.analysis.epsilon.saving import Epsilon
from bounds.analysis.ideal_tree import NO_BOUND, Ideal
from bounds.claims.catalogue import ALL_NOTES
from bounds.claims.ledger import Verdict
from bounds.output import errata, html_tables, verdicts
from bounds.output.quantity_tables import epsilon_table
from bounds.output.table import Marked, Row, View, cell, grid

_COMPARED = {
    "paper, its own c": ("paper", False),
    "paper, best c": ("paper", True),
    "sharpened, best c": ("sharpened", True),
    "deep, best c": ("deep", True),
}
"""The columns of the comparison: an analysis, and whether its c is the best found."""
_COMPARED_PAIRS = ((3, 2), (3, 3), (5, 2), (5, 5), (10, 7))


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


def _cutoff_view(rows: Sequence[Ideal]) -> View:
    """A line for each pair, and a column for each cut-off."""
    cutoffs = sorted({row.cutoff for row in rows if row.cutoff})
    body = []
    for (d, k), group in groupby(rows, lambda row: (row.d, row.k)):
        found = {row.cutoff: row for row in group}
        nets = {
            cutoff: Marked(row.net.text(3), " *" * bool(row.best))
            for cutoff, row in found.items()
            if row.net is not None
        }
        best = [cutoff for cutoff, row in found.items() if row.best]
        body.append([d, k, best, *map(nets.get, cutoffs)])
    title = "The best saving found on the ideal tree, for each cut-off m (* the best)"
    return View(title, ["d", "k", "best m", *(f"m = {m}" for m in cutoffs)], body)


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
        "math": html_tables.math,
        "number": html_tables.number,
        "cell": html_tables.entry_html,
        "folding": html_tables.folding,
        "image": _image,
        "epsilon_grid": _epsilon_grid,
        "epsilon_table": epsilon_table,
    }
    environment.globals["zip"] = zip
    best = {(x.d, x.k, x.analysis, bool(x.searched)): x for x in optima}
    groups: dict[tuple[str, bool], list[Epsilon]] = {}
    for key, result in best.items():
        groups.setdefault(key[2:], []).append(result)
    return environment.get_template("report.html").render(
        content,
        screens=list(html_tables.SCREENS.values())[1:],
        S=_S_grid("S(d,k)", S, "S", 6),
        base=_S_grid("The base 2^S, rounded up", S, "base", 4),
        best=best,
        groups=groups,
        charges=CHARGES,
        comparison=_comparison(best),
        cutoffs=_cutoff_view(cutoffs),
        no_bound=NO_BOUND,
        ledger=ledger,
        meaning=verdicts.MEANING,
        letter=errata.letter(ledger),
        errata_summary=errata.summary(ledger),
        notes=ALL_NOTES,
        kinds=verdicts.KINDS,
    )
