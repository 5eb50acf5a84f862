"""The report's pages: the index, from its template report.html, and the proofs, from Markdown."""

import re
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup, escape
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from bounds.ledger.verification import Verdict
from bounds.output import errata, quantity_tables, verdicts
from bounds.output.table import Row, View, cell, columns_of, grid
from bounds.quantities import rivals
from bounds.savings import batches
from bounds.savings.saving import Epsilon
from bounds.values.prose import prose, tagged


def _html(value: object) -> Markup:
    """A text or a number, with the scripts of its marked formulas. 7e-3 becomes 7×10⁻³."""
    text = tagged(cell(value), lambda part: str(escape(part)))
    signed = re.sub(r"(^|[ \[]|(?<=\d)e)-(?=\d)", r"\1−", text)
    return Markup(re.sub(r"(?<=\d)e\+?(−?\d+)", r"×10<sup>\1</sup>", signed))


def _width(view: View) -> int:
    """About how many characters wide a table is, if its headings and sentences wrap."""
    texts = ([*" ".join(x.heading).split(), *x.cells] for x in columns_of(view, None))
    return sum(min(max(map(len, column)), 20) + 2 for column in texts)


def _S_grid(rows: Sequence[Row], title: str, field: str, decimals: int) -> View:
    return grid(prose(title), [row | {field: cell(row[field], decimals)} for row in rows], field)


def _epsilon_grid(results: Sequence[Epsilon], title: str) -> View:
    rows = [{"d": x.d, "k": x.k, "epsilon": replace(x.epsilon, digits=3)} for x in results]
    return grid(title, rows, "epsilon")


def _beside_rivals(results: Sequence[Epsilon]) -> list[Row]:
    pairs, solutions = [(x.d, x.k) for x in results], results[0].solutions
    return batches.rival_rows(batches.S_rows(pairs, 6, solutions=solutions), results)


def _headline(columns: Sequence[Sequence[Epsilon]], against_rivals: Sequence[Row]) -> View:
    """A line for each row of the rivals, with the savings of these four columns."""
    body = []
    for row in against_rivals:
        pair = row["d"], row["k"]
        savings = [next(x.epsilon for x in each if (x.d, x.k) == pair) for each in columns]
        shown = [saving.text(3) if saving > 0 else "lost" for saving in savings]
        fastest = ", ".join(rivals.NAMES[name] for name in row["best"])
        bases = cell(row["ppsz"], 4), cell(row["impatient"], 4)
        body.append([*pair, cell(row["S"], 6), *shown, *bases, fastest])
    header = ["d", "k", "S", "paper's ε at its c", "paper's ε at the best c", "averaged ε"]
    header += ["averaged ε, many solutions", "PPSZ's base", "averaged base"]
    return View("What impatience saves", [*header, "fastest listed"], body)


def _render(**content: Any) -> str:
    loader = PackageLoader("bounds.output", "")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    environment.filters |= {
        "html": _html,
        "in_lines": lambda text: Markup(re.sub(r" (?=Evidence|Scope:|What the check)", "\n", text)),
        "width": _width,
        "embedded": lambda svg: "data:image/svg+xml;base64," + b64encode(svg).decode(),
        "S_grid": _S_grid,
        "epsilon_grid": _epsilon_grid,
        "epsilon_table": quantity_tables.epsilon_table,
        "rivals_table": lambda results: quantity_tables.rivals_table(_beside_rivals(results)),
    }
    return environment.get_template("report.html").render(content)


def index(
    compared: Sequence[Sequence[Epsilon]],
    many: Sequence[Epsilon],
    found: Sequence[Verdict],
    **content: Any,
) -> str:
    """The main page. `compared` has the results of `shared_optima`, and `many` the last of
    them with any number of solutions. `content` goes to the template as it is."""
    own_c, best_c, *_, averaged = compared
    return _render(
        compared=compared,
        many=many,
        headline=_headline([own_c, best_c, averaged, many], _beside_rivals(averaged)),
        statements=verdicts.statement_table(found),
        replies=verdicts.ledger_table(found, detail=verdicts.Detail.EVIDENCE).views,
        letter=errata.letter(found),
        **content,
    )


def _mathml(formula: str, options: dict[str, Any]) -> str:
    formula = re.sub(r"(\w'')\^", r"{\1}^", formula)  # the converter sees three superscripts
    formula = re.sub(r"\$(.+?)\$", r"}\1\\text{", formula)  # and no formula within \text
    return convert(formula, display="block" if options["display_mode"] else "inline")


def proof(markdown: str) -> str:
    """A page of docs/proofs/, with its formulas as MathML. Links that leave that folder go."""
    markdown = re.sub(r"\[([^][]+)\]\(\.\./[^)]*\)", r"\1", markdown)
    markdown = re.sub(r"(\]\([\w-]+)\.md", r"\1.html", markdown)
    reader = MarkdownIt("js-default").use(anchors_plugin, max_level=4)
    reader.use(dollarmath_plugin, renderer=_mathml)
    title = markdown.splitlines()[0].lstrip("# ")
    return _render(title=title, proof=Markup(reader.render(markdown)))
