"""The tables of computed quantities. `savings.batches` computes their rows."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from itertools import groupby

from bounds.output.table import (
    PAGE_POINTS,
    Bound,
    Marked,
    Row,
    Table,
    View,
    cell,
    grid,
    headings,
    listing,
)
from bounds.quantities import rivals
from bounds.quantities.many_solutions import MANY, ONE
from bounds.savings.attribution import DERIVED_HERE, MANY_SOLUTIONS, SAVING_LOST, SO_IS_THE_STEP
from bounds.savings.built_in import ANALYSES, PAPERS
from bounds.savings.ideal_tree import NO_BOUND, Ideal
from bounds.savings.saving import Epsilon, Exponent
from bounds.values.enclosure import Enclosure
from bounds.values.prose import joined, prose, verbatim
from bounds.values.rule import BEST, PAPER

_RUNNING_TIME = {
    ONE: "On formulas with one solution, the running time is $2^((S−ε)n + o(n))$.",
    MANY: "With any number of solutions, the running time is $2^((S−ε)n + o(n))$.",
}
_ROUNDING = "$ε$ is rounded down, $S − ε$ and its base up."
_PAPERS_VALUES = prose(
    "The paper gives no values. $ε_priv$, a privileged variable's saving, is derived in this "
    "project."
)
_IN_VAIN = prose(
    "Where $ε = 0$, no $θ$ was found that saves anything. Try a smaller $c$, or `best`. "
    "`exponent` shows gain and loss, and whether their signs are right."
)
_ALL_IN_VAIN = prose(
    "Where $ε = 0$, no $θ$ and $c$ were found that save anything. `exponent` shows gain and loss."
)
_SAVING_MORE = prose(
    "A smaller $c$ saves more (`--eligibility best`), and `--analysis averaged` saves the most."
)
_SMALLER_C = prose("This is at the paper's $c$. A smaller one may save more: `--eligibility best`.")
_NO_C_SAVES = prose("Where $c = 0$, no $c$ was found that saves anything at this $θ$.")
_COMPARED = (
    "Each $ε$ is rounded down, and holds at the best $θ$ found. The paper's $c$ is $2 − log₂3$, "
    "and a best $c$ is the best found."
)
_WHAT_G_IS = prose(
    "$g$ is a constant of the proof for many solutions. Where $g > 0$, PPSZ keeps its exponent "
    "$S$, and a part of any saving carries over."
)
_G_BELOW_ZERO = prose("Where $g < 0$, this proof gives only the larger exponent $G = S − g/ln 2$.")
_IMPATIENT_BASE = (
    "ImpatientPPSZ's base is by {}, at the best $c$ found. Where it looks equal to PPSZ's, "
    "`epsilon` shows what is saved."
)
_NEEDING_ONE = (
    "The bases of {} and Zamir assume one solution, and the others do not. `--solutions many` "
    "drops that assumption."
)
_LOST_AT = (
    "At $(d, k)$ = {}, our proof for many solutions gives PPSZ a larger base than with one "
    "solution, and impatience no saving."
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


def cut_table(rows: Sequence[Row]) -> Table:
    columns = headings("d", "k", "p", "theta", "eligibility", "R", "Q", "W")
    return Table(rows, [listing("Cut probabilities", _c_if_chosen(rows), columns)])


def _on_g(gs: Iterable[Enclosure], if_negative: str) -> list[str]:
    return [_WHAT_G_IS, if_negative] if any(g < 0 for g in gs) else [_WHAT_G_IS]


def S_table(rows: Sequence[Row], strength: object = None) -> Table:
    """`strength` is the D that was asked for, if the rows' heights come from one."""
    if "g" in rows[0]:
        title = prose("Base of PPSZ with any number of solutions, rounded up")
        views = [grid(title, rows, "base"), grid(prose("$S(d,k)$"), rows, "S")]
        notes = [*_on_g((row["g"] for row in rows), _G_BELOW_ZERO), MANY_SOLUTIONS]
        return Table(rows, [*views, grid(prose("$g$"), rows, "g")], notes)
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


def _marked(row: Row, name: str) -> Marked:
    value, star = row[name], " *" if name in row["best"] else ""
    if value is None and star:
        return Marked("below PPSZ", "†" + star)
    return Marked(value, ("†" if isinstance(value, rivals.Quoted) else "") + star)


def _on_rivals(rows: Sequence[Row], savings: Sequence[Epsilon]) -> Iterator[str]:
    many = "g" in rows[0]
    yield (
        "* The fastest of those listed; several stars mean that these values cannot tell. It need "
        "not be today's record."
    )
    if any(row["beigel_eppstein"] for row in rows):
        yield "† Quoted from Beigel and Eppstein (2005)" + ("." if many else " or Zamir (2022).")
    if savings:
        yield prose(_IMPATIENT_BASE, _name(savings[0].analysis))
    else:
        yield "`--analysis averaged` adds ImpatientPPSZ."
    if not many:
        yield prose(_NEEDING_ONE, "ImpatientPPSZ, PPSZ" if savings else "PPSZ")
    elif lost := [f"({row['d']}, {row['k']})" for row in rows if row["g"] < 0]:
        yield prose(_LOST_AT, ", ".join(lost))
    yield from _whose(savings, many=many)


def rivals_table(rows: Sequence[Row]) -> Table:
    names = [name for name in rivals.NAMES if name in rows[0]]
    body = [[row["d"], row["k"], *(_marked(row, name) for name in names)] for row in rows]
    header = [*headings("d", "k").values(), *(rivals.NAMES[name] for name in names)]
    formulas = "any number of solutions" if "g" in rows[0] else "one solution"
    view = View(f"Bases of the running time on formulas with {formulas}, rounded up", header, body)
    key = "impatient_saving"
    notes = list(_on_rivals(rows, [row[key] for row in rows if row.get(key)]))
    data = [row | {key: saving_row(row[key])} if row.get(key) else row for row in rows]
    return Table(data, [view], notes)


def saving_row(result: Exponent | Epsilon) -> Row:
    """The result as a row of JSON or CSV, whose column `note` comes before `eligibility`."""
    row: Row = {}
    for field in fields(result):
        if field.name == "eligibility":
            row["note"] = result.note
        if field.name != "user_note":
            row[field.name] = getattr(result, field.name)
    if result.schedule is not None:
        row["schedule"] = [piece._asdict() for piece in result.schedule]
    if result.certificate is not None:
        row["certificate"] = result.certificate._asdict()
    return row


def _name(analysis: str) -> str:
    if analysis not in ANALYSES:
        return f"the user's analysis {analysis.removeprefix('user:')}"
    return PAPERS.label if analysis == PAPERS.name else f"the {analysis} analysis"


def _lines(formulas: Row, indent: str) -> Iterator[str]:
    return (indent + verbatim(f"{name} = {text}") for name, text in formulas.items() if text)


def _formulas(of_each_row: Sequence[Row]) -> Iterator[str]:
    """A line for each formula of a user's analysis. Its rows differ only in free parameters."""
    formulas, let = of_each_row[0], dict(of_each_row[0]["let"])
    for name in let:
        if any(other["let"].get(name) != let[name] for other in of_each_row):
            let[name] = "the best value found, in each row"
    keys = ("gain", "loss", "penalty", "epsilon_privileged")
    yield from _lines({key: formulas.get(key) for key in keys}, "  ")
    if formulas["penalty"] is None:
        yield "  There is no penalty, so privileged variables are not treated apart."
    yield from _lines(let, "  ")
    for piece in formulas["pieces"]:
        yield prose("  for $p$ up to {}:", verbatim(piece["up_to"]))
        yield from _lines(piece["let"], "    ")
    if repeat := formulas.get("repeat"):
        yield "  at the start:"
        yield from _lines(repeat["start"], "    ")
        yield f"  and then {repeat['times']} times:"
        yield from _lines(repeat["next"], "    ")


def _whose(results: Sequence[Exponent | Epsilon], *, many: bool = False) -> Iterator[str]:
    """Whose results these are, said once. A user's analysis is shown in full."""
    analyses = {result.analysis: result for result in results}
    if PAPERS.name in analyses:
        yield _PAPERS_VALUES
    if ours := [name for name in analyses if name in ANALYSES and name != PAPERS.name]:
        *others, last = ours
        which = f"{', '.join(others)} and {last} analyses are" if others else f"{last} analysis is"
        step = f" {SO_IS_THE_STEP}" if many else ""
        yield f"The {which} {DERIVED_HERE}.{step}"
    elif many:
        yield MANY_SOLUTIONS
    for name, result in analyses.items():
        if formulas := [x.formulas for x in results if x.analysis == name and x.formulas]:
            yield f"The formulas of {_name(name)}, as they were read:"
            yield from _formulas(formulas)
        if result.user_note:
            yield result.user_note


def _for_readers(result: Exponent | Epsilon) -> Row:
    """The result's row, with a field for each free parameter, and one for the slack."""
    parameters = {f"parameter {name}": x for name, x in (result.parameters or {}).items()}
    slack = result.certificate.slack if result.certificate else None
    bound = Bound(result.bound, result.epsilon)
    return vars(result) | parameters | {"slack": slack, "bound": bound}


def _parameter_columns(result: Exponent | Epsilon) -> dict[str, str]:
    return {f"parameter {name}": verbatim(name) for name in result.parameters or {}}


def _exponent_views(results: Sequence[Exponent]) -> list[View]:
    """Results of one analysis."""
    rows = list(map(_for_readers, results))
    shown = _c_if_chosen(rows)
    by = _name(rows[0]["analysis"]) + (prose(" at the paper's $c$") if shown is rows else "")
    given = headings("d", "k", "theta", "eligibility") | _parameter_columns(results[0])
    bound = given | headings("epsilon", "bound", "base")
    parts = given | headings("loss", "gain", "net", "slack")
    rule = "$ε$ = net = gain − loss"
    if any(result.privileged_margin for result in results):
        parts |= {"exponent": "non-privileged cost", "privileged_margin": "privileged margin"}
        rule = "$ε$ is the lesser of net = gain − loss and the privileged margin"
    if any(result.certificate for result in results):
        rule = "$ε$ = net + slack; net is the ideal tree's, and the slack covers all other trees"
    return [
        listing(prose("The bound at each $θ$, by {}", by), shown, bound),
        listing(prose("Its parts, by {}: " + rule, by), shown, parts)._replace(detail=True),
    ]


def exponent_table(results: Sequence[Exponent], *, searched: bool = False) -> Table:
    """`searched` tells that c was searched for in every row."""
    groups = groupby(results, key=lambda result: result.analysis)
    views = [view for _, group in groups for view in _exponent_views(list(group))]
    notes = [prose(f"{_RUNNING_TIME[ONE]} {_ROUNDING}")]
    notes += [_NO_C_SAVES] if searched and any(x.eligibility == 0 for x in results) else []
    return Table(list(map(saving_row, results)), views, [*notes, *_whose(results)])


def _which_c(result: Epsilon) -> str:
    if result.searched:
        return "the best $c$ found"
    return "the paper's $c$" if result.eligibility is None else "a given $c$"


def _epsilon_view(results: Sequence[Epsilon]) -> View:
    """Results of one analysis, whose c was chosen in one way."""
    first = results[0]
    rows = [_for_readers(result) | {"binding": _LIMITED_BY[result.binding]} for result in results]
    columns = headings("d", "k", "epsilon", "theta", "eligibility") | _parameter_columns(first)
    columns |= headings("bound", "base")
    if first.solutions == MANY:
        columns |= {"epsilon_one": prose("$ε$ with one solution"), "g": prose("$g$")}
    else:
        columns |= headings("upper_bound", "epsilon_privileged", "binding")
    found = "" if all(result.upper_bound is not None for result in results) else " found"
    where = "the best $θ$ and $c$" if first.searched else f"{_which_c(first)} and the best $θ$"
    many = " with any number of solutions," if first.solutions == MANY else ""
    title = prose(f"The saving $ε${many} by {{}}, at {where}{found}", _name(first.analysis))
    return listing(title, _with_papers_c(rows) if first.searched else rows, columns)


def _advice(results: Sequence[Epsilon]) -> list[str]:
    if any(x.theta == 0 and x.eligibility != 0 and not x.searched for x in results):
        return [_IN_VAIN]
    if any(result.searched and result.theta == 0 for result in results):
        return [_ALL_IN_VAIN]
    saving = [result for result in results if result.epsilon.lower > 0]
    if not all(_which_c(result) == "the paper's $c$" for result in saving):
        return []
    if any(result.user_note for result in saving):
        return [_SMALLER_C]
    return [_SAVING_MORE] if {result.analysis for result in saving} == {PAPERS.name} else []


def _range_of_epsilon(results: Sequence[Epsilon]) -> str:
    """A sentence on results of one analysis, whose c was chosen in one way."""
    first, *_, last = sorted(results, key=lambda result: result.epsilon.lower)
    least, most = (f"${x.epsilon.text(3)}$ at $(d, k) = ({x.d}, {x.k})$" for x in (first, last))
    saving = f"at {_which_c(first)}, PPSZ's exponent $S$ falls by between {least} and {most}."
    return prose("By {} " + saving, _name(first.analysis))


def _notes(results: Sequence[Epsilon], rounding: str) -> list[str]:
    solutions, gs = results[0].solutions, [result.g for result in results if result.g]
    on_g = _on_g(gs, SAVING_LOST) if gs else []
    running_time = prose(f"{_RUNNING_TIME[solutions]} {rounding}")
    return [running_time, *on_g, *_whose(results, many=solutions == MANY)]


def epsilon_table(results: Sequence[Epsilon]) -> Table:
    groups: dict[tuple[str, str], list[Epsilon]] = {}
    for result in results:
        groups.setdefault((result.analysis, _which_c(result)), []).append(result)
    one_c_each = all(len({(r.d, r.k) for r in group}) == len(group) for group in groups.values())
    saving = [group for group in groups.values() if all(x.epsilon.lower >= 0 for x in group)]
    return Table(
        list(map(saving_row, results)),
        list(map(_epsilon_view, groups.values())),
        [*_notes(results, _ROUNDING), *_advice(results)],
        main="epsilon" if one_c_each else None,
        answer=joined(" ", (_range_of_epsilon(x) for x in saving if len(x) > _FEW_ROWS)),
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
    body = [[row.get(field) for field in top] for row in rows.values()]
    if short:
        body = [[d, k, cell(s, 6), *(x and x.text(3) for x in rest)] for d, k, s, *rest in body]
    many = results[0].solutions == MANY
    title = "PPSZ's exponent $S$, and the saving $ε$ by each analysis"
    title += ", with any number of solutions" if many else ""
    view = View(prose(title), list(top.values()), body, subheader=list(below.values()))
    remarks = {"note": "\n".join(_whose(results, many=many))}
    remarks |= {"solutions": MANY} if many else {}
    data = [row | remarks for row in rows.values()]
    return Table(data, [view], _notes(results, _COMPARED), points=PAGE_POINTS)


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
