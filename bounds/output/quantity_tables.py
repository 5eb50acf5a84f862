"""The tables of computed quantities. `analysis.tables` computes their rows."""

from collections.abc import Sequence

from bounds.analysis import rivals
from bounds.analysis.epsilon.analyses import ANALYSES
from bounds.analysis.epsilon.saving import Epsilon, Exponent
from bounds.analysis.ideal_tree import NO_BOUND, Ideal
from bounds.output.table import ColumnNote, Marked, Row, Table, View, grid, listing

RUNNING_TIME = (
    "The running time is 2^((S−ε)n + o(n)). The bound S − ε and its base 2^(S−ε) are rounded up, "
    "and ε is rounded down."
)
_BINDING = ColumnNote(
    "ε_priv is what a privileged variable saves. Binding “both”: at the optimum, both kinds of "
    "variable save the same. Binding “net”: the non-privileged one's saving peaks."
)
_BOUND = {"bound": "bound S − ε", "base": "base", "epsilon": "ε"}


def cut_table(rows: Sequence[Row]) -> Table:
    columns = {"d": "d", "k": "k", "p": "p", "theta": "θ", "eligibility": "c"}
    return Table(rows, [listing("Cut probabilities", rows, columns | {x: x for x in "RQW"})])


def S_table(rows: Sequence[Row], strength: object = None) -> Table:
    """`strength` is the D that was asked for, if the rows' heights come from one."""
    if "height" not in rows[0]:
        views = [grid("S(d,k)", rows, "S"), grid("Base 2^S, rounded up", rows, "base")]
        return Table(rows, views)
    given = f"height {rows[0]['height']}" if strength is None else f"strength D = {strength}"
    views = [
        grid(f"S_h(d,k) at {given}", rows, "S"),
        grid("Base 2^(S_h), rounded up", rows, "base"),
        grid("error(d,k,h) = S_h − S", rows, "error"),
    ]
    views += [] if strength is None else [grid("Height h", rows, "height")]
    return Table(rows, views, ["S_h is derived in this project; the paper leaves the error open."])


def rivals_table(rows: Sequence[Row]) -> Table:
    def marked(row: Row, name: str) -> Marked:
        quoted = "†" if isinstance(row[name], rivals.Quoted) else ""
        return Marked(row[name], quoted + (" *" if name in row["best"] else ""))

    body = [[r["d"], r["k"], *(marked(r, name) for name in rivals.NAMES)] for r in rows]
    view = View("Bases of the running time, rounded up", ["d", "k", *rivals.NAMES.values()], body)
    notes = [
        f"* Best among the values shown for {', '.join(rivals.NAMES.values())}; several in a row "
        "are tied at these digits. This is no claim about today's record.",
        "† Quoted, not computed here: Beigel and Eppstein (2005) give 1.3645 for d = 3 and "
        "0.4518·d beyond; Zamir (2022) gives values for d = 5 and 6. His algorithm also improves "
        "on PPSZ for k = 2 and larger d, where we have no value to show.",
        "The bases of PPSZ and PPZ are for formulas with one solution.",
    ]
    return Table(rows, [view], notes)


def _saving_row(result: Exponent | Epsilon) -> Row:
    pieces = None if result.schedule is None else [piece._asdict() for piece in result.schedule]
    fields = list(vars(result).items())
    fields.insert(list(vars(result)).index("eligibility"), ("note", result.note))  # as in 0.1.0
    return dict(fields) | {"schedule": pieces}


def _schedule_notes(results: Sequence[Exponent | Epsilon]) -> list[str]:
    found = any(result.schedule for result in results)
    return ["JSON and CSV hold the schedule of levels that certifies each deep ε."] if found else []


def exponent_table(results: Sequence[Exponent]) -> Table:
    rows, first = list(map(_saving_row, results)), results[0]
    given = {"d": "d", "k": "k", "theta": "θ", "eligibility": "c"}
    parts = given | {name: name for name in ("loss", "gain", "net")}
    notes = [RUNNING_TIME]
    if first.privileged_margin is not None:
        parts |= {"exponent": "non-privileged cost", "privileged_margin": "privileged margin"}
        notes.append(
            "ε is the lesser of net = gain − loss and the privileged margin, which is rounded down "
            "too. The non-privileged variable's cost S − net bounds no running time."
        )
    views = [
        listing(f"The bound at each θ (analysis: {first.analysis})", rows, given | _BOUND),
        listing("Its parts", rows, parts)._replace(detail=True),
    ]
    return Table(rows, views, [*notes, *_schedule_notes(results), first.note])


def epsilon_table(results: Sequence[Epsilon]) -> Table:
    rows = list(map(_saving_row, results))
    columns = {"d": "d", "k": "k", **_BOUND, "theta": "θ", "eligibility": "c"}
    columns |= {"upper_bound": "no θ beats", "epsilon_privileged": "ε_priv", "binding": "binding"}
    analyses = list(dict.fromkeys(result.analysis for result in results))
    views = [
        listing(f"The saving ε (analysis: {a})", [r for r in rows if r["analysis"] == a], columns)
        for a in analyses
    ]
    notes = [RUNNING_TIME, ColumnNote("Each ε is certified at the exact θ shown.")]
    notes += [_BINDING] if any(result.binding for result in results) else []
    notes += [*_schedule_notes(results), *(ANALYSES[a].note for a in analyses)]
    return Table(rows, views, notes, main="epsilon")


def ideal_table(results: Sequence[Ideal]) -> Table:
    rows, first = [vars(result) | {"note": result.note} for result in results], results[0]
    if first.strength is not None:
        columns = {"d": "d", "k": "k", "strength": "D", "exponent": "exponent"}
        view = listing("PPSZ on the ideal tree (no bound on a running time)", rows, columns)
        return Table(rows, [view], [NO_BOUND])
    readable = [
        row
        | {"depth": "full" if row["depth"] is None else row["depth"]}
        | {"eligibility": "2 − log₂3" if row["eligibility"] is None else row["eligibility"]}
        | {"best": None if first.best is None else "*" if row["best"] else ""}
        for row in rows
    ]
    columns = {"d": "d", "k": "k", "cutoff": "cut-off", "depth": "depth", "theta": "θ"}
    columns |= {"eligibility": "c", "net": "net", "exponent": "exponent", "best": "best"}
    title, notes = (
        "The ideal tree",
        ["The exponent is Lemma 7's mean charge, and net = S − exponent."],
    )
    if first.best is not None:
        title = "Best found on the ideal tree"
        notes += [
            "θ and c are the best found, with no claim to be the optimum.",
            ColumnNote(
                "Each value is certified at those shown, and * marks the best cut-off found."
            ),
        ]
    view = listing(f"{title} (no bound on a running time)", readable, columns, ["eligibility"])
    return Table(rows, [view], [*notes, NO_BOUND])
