"""The tables of computed quantities. `analysis.batches` computes their rows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from decimal import Decimal
from itertools import groupby

from bounds.output.table import PAGE_POINTS, Marked, Row, Table, View, cell, grid, headings, listing
from bounds.quantities import rivals
from bounds.savings.attribution import (
    ATTRIBUTIONS,
    DERIVED_HERE,
    NOT_VANISHING,
    NOTHING_SAVED,
    TOO_GOOD,
)
from bounds.savings.ideal_tree import NO_BOUND, Ideal
from bounds.savings.saving import Epsilon, Exponent
from bounds.values.enclosure import Enclosure
from bounds.values.prose import joined, prose, verbatim
from bounds.values.rule import BEST, PAPER, Rule

RUNNING_TIME = prose(
    "The running time is $2^((S−ε)n + o(n))$. $ε$ is rounded down, $S − ε$ and its base up."
)
_PAPERS_VALUES = prose(
    "The paper gives no values. $ε_priv$, a privileged variable's saving, is derived in this "
    "project."
)
_IN_VAIN = prose(
    "Where $ε = 0$, no $θ$ was found that saves anything. Try a smaller $c$, or `best`."
)
_ALL_IN_VAIN = prose(
    "Where $ε = 0$, no $θ$ and $c$ were found that save anything. `exponent` shows gain and loss."
)
_SMALLER_C = prose("With a smaller $c$ the paper's analysis saves more: try `--eligibility best`.")
_TOO_SMALL = prose("Some values lie below the last decimal; `--digits` alone shows them.")
_HIDDEN = (
    "{} $ε$ is below the last digit of $S − ε$, so the bound cannot show it. Rounded up, the bound "
    "may even end one higher than the $S$ of `table`, which is rounded to nearest."
)
_BEST_C = prose(
    "The best $c$ belongs to the best $θ$, with which it was found. At another $θ$, another $c$ "
    "may save more."
)
_COMPARED = prose(
    "The running time is $2^((S−ε)n + o(n))$. Each $ε$ is rounded down, and holds at the best $θ$ "
    "found. The paper's $c$ is $2 − log₂3$, and a best $c$ is the best found."
)
_FEW_ROWS = 4
_PAPERS_C = prose("$2 − log₂3$")
_LIMITED_BY = {"both": prose("$ε_priv$"), "net": "peak of net", None: None}


def _with_papers_c(rows: Sequence[Row]) -> list[Row]:
    """The rows for a reader: the paper's c is spelled out where the data has None."""
    return [row | {"eligibility": _PAPERS_C} if row["eligibility"] is None else row for row in rows]


def _c_if_chosen(rows: Sequence[Row]) -> Sequence[Row]:
    """Rows that all have the paper's c need no column for it."""
    return _with_papers_c(rows) if any(row["eligibility"] is not None for row in rows) else rows


def _hides_epsilon(row: Row, decimals: int | None) -> bool:
    """Whether ε is less than a unit in the last place of the bound as it is shown."""
    last_place = Decimal(cell(row["bound"], decimals)).as_tuple().exponent
    return bool(0 <= row["epsilon"].lower < Decimal(f"1e{last_place}"))


def with_rounding_notes(table: Table) -> Table:
    """The table with a note on each kind of value that its digits are too few to show."""
    notes, decimals = list(table.notes), table.decimals
    bounds = (row for view in table.views if "bound" in view.fields for row in view.rows)
    if any(hidden := [_hides_epsilon(row, decimals) for row in bounds]):
        notes.append(prose(_HIDDEN, "Here" if all(hidden) else "In some rows"))
    if decimals is not None:
        values = (value for view in table.views for line in view.body for value in line)
        sizes = (value.upper.copy_abs() for value in values if isinstance(value, Enclosure))
        if any(0 < size < Decimal(f"1e-{decimals}") for size in sizes):
            notes.append(_TOO_SMALL)
    return replace(table, notes=notes)


def cut_table(rows: Sequence[Row]) -> Table:
    columns = headings("d", "k", "p", "theta", "eligibility", "R", "Q", "W")
    return Table(rows, [listing("Cut probabilities", _c_if_chosen(rows), columns)])


def S_table(rows: Sequence[Row], strength: object = None) -> Table:
    """`strength` is the D that was asked for, if the rows' heights come from one."""
    if "height" not in rows[0]:
        bases = grid(prose("Base $2^S$, rounded up"), rows, "base")
        return Table(rows, [grid(prose("$S(d,k)$"), rows, "S"), bases])
    given = f"height {rows[0]['height']}" if strength is None else f"strength $D = {strength}$"
    views = [
        grid(prose(f"$S_h(d,k)$ at {given}"), rows, "S"),
        grid(prose("Base $2^(S_h)$, rounded up"), rows, "base"),
        grid(prose("$error(d,k,h) = S_h − S$"), rows, "error"),
    ]
    views += [] if strength is None else [grid(prose("Height $h$"), rows, "height")]
    note = prose("$S_h$ is derived in this project; the paper leaves the error open.")
    return Table(rows, views, [note])


def rivals_table(rows: Sequence[Row]) -> Table:
    def marked(row: Row, name: str) -> Marked:
        quoted = "†" if isinstance(row[name], rivals.Quoted) else ""
        return Marked(row[name], quoted + (" *" if name in row["best"] else ""))

    body = [[r["d"], r["k"], *(marked(r, name) for name in rivals.NAMES)] for r in rows]
    header = [*headings("d", "k").values(), *rivals.NAMES.values()]
    view = View("Bases of the running time, rounded up", header, body)
    notes = [
        "* The best of those shown, or tied at these digits. It need not be today's record.",
        prose(
            "† Quoted from Beigel and Eppstein (2005) or Zamir (2022). Zamir also beats PPSZ at "
            "$k = 2$ and larger $d$, where we have no value to show."
        ),
        "The bases of PPSZ and PPZ are for formulas with one solution.",
    ]
    return Table(rows, [view], notes)


def _saving_row(result: Exponent | Epsilon) -> Row:
    """The fields in the order in which releases added them, which puts the note in the middle."""
    row: Row = {}
    for field in fields(result):
        if field.name == "eligibility":
            row["note"] = result.note
        if field.name != "user_note":
            row[field.name] = getattr(result, field.name)
    if result.schedule is not None:
        row["schedule"] = [piece._asdict() for piece in result.schedule]
    return row


def _name(analysis: str) -> str:
    if analysis.startswith("user:"):
        return f"the user's analysis {analysis.removeprefix('user:')}"
    return "the paper's analysis" if analysis == "paper" else f"the {analysis} analysis"


def _formulas(formulas: Row) -> Iterator[str]:
    """A line for each formula of a user's analysis, and for the end of each piece."""
    shared = {key: formulas[key] for key in ("gain", "loss", "penalty")} | formulas["let"]
    yield from ("  " + verbatim(f"{name} = {text}") for name, text in shared.items() if text)
    for piece in formulas["pieces"]:
        yield prose("  for $p$ up to {}:", verbatim(piece["up_to"]))
        yield from ("    " + verbatim(f"{name} = {text}") for name, text in piece["let"].items())


def _whose(results: Sequence[Exponent | Epsilon]) -> Iterator[str]:
    """Whose results these are, said once. A user's analysis is shown in full."""
    analyses = {result.analysis: result for result in results}
    if ours := [name for name in analyses if name in ATTRIBUTIONS and name != "paper"]:
        subject = "analysis is" if len(ours) == 1 else "analyses are"
        yield f"The {' and '.join(ours)} {subject} {DERIVED_HERE}."
    elif "paper" in analyses:
        yield _PAPERS_VALUES
    for name, result in analyses.items():
        if result.formulas:
            yield f"The formulas of {_name(name)}, as they were read:"
            yield from _formulas(result.formulas)
        if result.user_note:
            yield result.user_note
        for doubt in (TOO_GOOD, NOT_VANISHING):
            if any(x.analysis == name and x.note.startswith(doubt) for x in results):
                yield f"Warning: {doubt}"


def _exponent_views(rows: Sequence[Row]) -> list[View]:
    """Rows of one analysis."""
    shown = _c_if_chosen(rows)
    title = prose("The bound at each $θ$, by {}", _name(rows[0]["analysis"]))
    if shown is rows:
        title += prose(" at the paper's $c$")
    given = headings("d", "k", "theta", "eligibility")
    parts = given | headings("loss", "gain", "net")
    parts_title = "Its parts: $ε$ = net = gain − loss"
    if rows[0]["privileged_margin"] is not None:
        parts |= {"exponent": "non-privileged cost", "privileged_margin": "privileged margin"}
        parts_title = "Its parts: $ε$ is the lesser of net = gain − loss and the privileged margin"
    return [
        listing(title, shown, given | headings("best_theta", "epsilon", "bound", "base")),
        listing(prose(parts_title), shown, parts)._replace(detail=True),
    ]


def exponent_table(results: Sequence[Exponent], best: Mapping[tuple[str, int, int], Rule]) -> Table:
    """`best` holds the best θ and c for each analysis and pair at which that c was asked for."""
    rows, shown = list(map(_saving_row, results)), []
    for row in rows:
        rule = best.get((row["analysis"], row["d"], row["k"]))
        theta = rule.theta if rule and rule.eligibility == row["eligibility"] else None
        shown.append(row | {"best_theta": theta})
    groups = groupby(shown, key=lambda row: row["analysis"])
    views = [view for _, group in groups for view in _exponent_views(list(group))]
    return Table(rows, views, [RUNNING_TIME, *([_BEST_C] if best else []), *_whose(results)])


def _which_c(result: Epsilon) -> str:
    if result.searched:
        return "the best $c$ found"
    return "the paper's $c$" if result.eligibility is None else "a given $c$"


def _epsilon_view(results: Sequence[Epsilon]) -> View:
    """Results of one analysis, whose c was chosen in one way."""
    first = results[0]
    rows = [_saving_row(result) | {"binding": _LIMITED_BY[result.binding]} for result in results]
    columns = headings("d", "k", "epsilon", "theta", "eligibility", "bound", "base")
    columns |= headings("upper_bound", "epsilon_privileged", "binding")
    found = "" if all(result.upper_bound is not None for result in results) else " found"
    where = "the best $θ$ and $c$" if first.searched else f"{_which_c(first)} and the best $θ$"
    title = prose("The saving $ε$ by {}, at " + where + found, _name(first.analysis))
    return listing(title, _with_papers_c(rows) if first.searched else rows, columns)


def _advice(results: Sequence[Epsilon]) -> list[str]:
    if any(result.note.startswith(NOTHING_SAVED) for result in results):
        return [_IN_VAIN]
    if any(result.searched and result.theta == 0 for result in results):
        return [_ALL_IN_VAIN]
    papers = [result for result in results if result.analysis == "paper"]
    if papers and all(_which_c(result) == "the paper's $c$" for result in papers):
        return [_SMALLER_C]
    return []


def _range_of_epsilon(results: Sequence[Epsilon]) -> str:
    """A sentence on results of one analysis, whose c was chosen in one way."""
    first, *_, last = sorted(results, key=lambda result: result.epsilon.lower)
    least, most = (f"${x.epsilon.text(3)}$ at $(d, k) = ({x.d}, {x.k})$" for x in (first, last))
    saving = f"at {_which_c(first)}, PPSZ's exponent $S$ falls by between {least} and {most}."
    return prose("By {} " + saving, _name(first.analysis))


def epsilon_table(results: Sequence[Epsilon]) -> Table:
    groups: dict[tuple[str, str], list[Epsilon]] = {}
    for result in results:
        groups.setdefault((result.analysis, _which_c(result)), []).append(result)
    one_c_each = all(len({(r.d, r.k) for r in group}) == len(group) for group in groups.values())
    return Table(
        list(map(_saving_row, results)),
        list(map(_epsilon_view, groups.values())),
        [RUNNING_TIME, *_whose(results), *_advice(results)],
        main="epsilon" if one_c_each else None,
        answer=joined(" ", (_range_of_epsilon(x) for x in groups.values() if len(x) > _FEW_ROWS)),
    )


def _compared_c(result: Epsilon) -> tuple[str, str]:
    """A result's c as --eligibility spells it, and as a heading."""
    if result.searched:
        return BEST, "best $c$"
    c = cell(result.eligibility)
    return (PAPER, "paper's $c$") if result.eligibility is None else (c, f"$c = {c}$")


def comparison_table(results: Sequence[Epsilon], S: Sequence[Row], *, short: bool) -> Table:
    """A row for each of S, and a column for each analysis and c. A `short` one has few digits."""
    rows = {(x["d"], x["k"]): {"d": x["d"], "k": x["k"], "S": x["S"]} for x in S}
    top = headings("d", "k", "S")
    below = dict.fromkeys(top, "")
    for result in results:
        c, heading = _compared_c(result)
        field = f"epsilon_{result.analysis}_{c}"
        top[field], below[field] = prose("$ε$: {},", result.analysis), prose(heading)
        rows[result.d, result.k][field] = result.epsilon
    body = [list(row.values()) for row in rows.values()]
    if short:
        body = [[d, k, cell(s, 6), *(x.text(3) for x in savings)] for d, k, s, *savings in body]
    title = prose("PPSZ's exponent $S$, and the saving $ε$ by each analysis")
    view = View(title, list(top.values()), body, subheader=list(below.values()))
    whose = list(dict.fromkeys([_PAPERS_VALUES, *_whose(results)]))
    noted = [row | {"note": "\n".join(whose)} for row in rows.values()]
    return Table(noted, [view], [_COMPARED, *whose], points=PAGE_POINTS)


def _ideal_for_readers(row: Row) -> Row:
    star = None if row["best"] is None else "*" if row["best"] else ""
    return row | {"depth": "full" if row["depth"] is None else row["depth"], "best": star}


def _best_cutoffs(results: Sequence[Ideal]) -> str | None:
    """The answer of a search over the cut-offs at one pair and depth."""
    if len(results) == 1 or len({(row.d, row.k, row.depth) for row in results}) > 1:
        return None
    winners = " or ".join(str(row.cutoff) for row in results if row.best)
    return f"On the ideal tree, the best cut-off found is {winners}."


def ideal_table(results: Sequence[Ideal]) -> Table:
    rows, first = [vars(result) | {"note": result.note} for result in results], results[0]
    if first.strength is not None:
        columns = headings("d", "k", "strength", "exponent")
        return Table(rows, [listing("PPSZ on the ideal tree", rows, columns)], [NO_BOUND])
    readable = _with_papers_c([_ideal_for_readers(row) for row in rows])
    columns = headings("d", "k", "cutoff", "depth", "theta", "eligibility")
    columns |= headings("net", "exponent", "best")
    if first.best is None:
        title, answer = "The ideal tree: $net = S − exponent$", None
    else:
        title = "The ideal tree at the best $θ$ and $c$ found: $net = S − exponent$"
        answer = _best_cutoffs(results)
    return Table(rows, [listing(prose(title), readable, columns)], [NO_BOUND], answer=answer)
