"""The report's page: what its template, report.html, is given."""

import base64
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from bounds.analysis.epsilon.analyses import ANALYSES
from bounds.analysis.epsilon.saving import Epsilon
from bounds.analysis.ideal_tree import NO_BOUND, Ideal
from bounds.claims.catalogue import ALL_NOTES
from bounds.claims.entries import NUMBERING, ORIGINS
from bounds.claims.ledger import Verdict
from bounds.output import verdicts
from bounds.output.folding import Block, Entry, Ruler, columns_of, fold
from bounds.output.notation import NUMBER, scripts
from bounds.output.table import Marked, View, grid

_GLANCE = 4
"""The digits of a number that is meant to be taken in at a glance."""
_RULER = Ruler(lambda entry: len(entry.text) + 2 * ("e-" in entry.text), 2, 150, narrowest=30)
"""In digits of the tables' type, of which a page of 1300 px holds 160."""


def _typeset(text: str) -> Markup:
    return Markup(scripts(text, lambda part: str(escape(part)), "<sup>%s</sup>", "<sub>%s</sub>"))


def _number(value: object) -> Markup:
    def shown(word: str) -> Markup:
        if not NUMBER.fullmatch(word):
            return escape(word)
        mantissa, _, power = word.replace("-", "−").partition("e")
        return Markup("{}×10<sup>{}</sup>").format(mantissa, power) if power else escape(mantissa)

    return Markup(" ").join(map(shown, str(value).split(" ")))


def _cell(entry: Entry) -> Markup:
    return _typeset(entry.text) if entry.ours else _number(entry.text)


def _blocks(view: View) -> list[Block]:
    return fold(columns_of(view, None), _RULER)


def _image(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def _grids(optima: Sequence[Epsilon], analysis: str) -> dict[str, View]:
    rows = [
        vars(best) | {"epsilon": replace(best.epsilon, digits=_GLANCE)}
        for best in optima
        if best.analysis == analysis
    ]
    titles = {
        "bound": "The bound S − ε, rounded up",
        "base": "Its base 2^(S−ε), rounded up",
        "epsilon": "The saving ε, rounded down",
    }
    return {field: grid(title, rows, field) for field, title in titles.items()}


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
    optima: Sequence[Epsilon],
    cutoffs: Sequence[Ideal],
    ledger: Sequence[Verdict],
    **content: Any,
) -> str:
    environment = Environment(
        loader=PackageLoader("bounds.output", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "math": _typeset,
        "number": _number,
        "cell": _cell,
        "blocks": _blocks,
        "image": _image,
    }
    environment.globals["zip"] = zip
    return environment.get_template("report.html").render(
        content,
        best={(best.d, best.k, best.analysis): best for best in optima},
        grids={name: _grids(optima, name) for name in ANALYSES},
        analyses=ANALYSES,
        cutoffs=_cutoff_view(cutoffs),
        best_cutoffs=sorted({row.cutoff or 0 for row in cutoffs if row.best}),
        no_bound=NO_BOUND,
        ledger=ledger,
        counts=Counter(entry.verdict for entry in ledger),
        meaning=verdicts.MEANING,
        origins=ORIGINS,
        notes=ALL_NOTES,
        kinds=verdicts.KINDS,
        numbering=NUMBERING,
    )
