"""The tables of computed quantities. Each checks all its input before it computes any row."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import product

from bounds.analysis import cut, parameters, ppsz, rivals
from bounds.analysis.margins import ANALYSES, exponent
from bounds.analysis.optimum import Epsilon, epsilon
from bounds.numerics.exact import Number, choice
from bounds.output.table import Row, Table, View, cell, grid, listing
from bounds.runtime.parallel import run_all

Pairs = Sequence[tuple[int, int]]

ROUNDED_DOWN = "A lower bound (a margin or ε) is rounded down."


def cut_table(
    pairs: Pairs, ps: Sequence[Fraction], thetas: Sequence[Fraction] | None, digits: Number
) -> Table:
    def row(pair: tuple[int, int], theta: Fraction | None, p: Fraction) -> Row:
        d, k = pair
        R, Q = cut.R(d, k, p, digits=digits), cut.Q(d, k, p, digits=digits)
        W = None if theta is None else cut.W(d, k, p, theta, digits=digits)
        return {"d": d, "k": k, "p": p, "theta": theta, "R": R, "Q": Q, "W": W}

    if thetas:
        parameters.need_three_colours(min(d for d, _ in pairs))
    limits: Sequence[Fraction | None] = thetas or (None,)
    rows = run_all(row, list(product(pairs, limits, ps)))
    columns = {"d": "d", "k": "k", "p": "p", "theta": "θ", "R": "R", "Q": "Q", "W": "W"}
    return Table(rows, [listing("Cut probabilities", rows, columns)])


def _S_row(asked: ppsz.Request) -> Row:
    return {**asked.label(), **ppsz.evaluate(asked)}


def S_table(
    pairs: Pairs,
    digits: Number,
    method: str | None = None,
    height: Number | None = None,
    strength: Number | None = None,
) -> Table:
    rows = run_all(_S_row, [(ppsz.request(*p, digits, method, height, strength),) for p in pairs])
    if height is None and strength is None:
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


def rivals_table(pairs: Pairs, digits: Number, method: str | None = None) -> Table:
    def row(asked: ppsz.Request) -> Row:
        found = rivals.bases(asked.d, asked.k, asked.digits)
        others = {name: found.get(name) for name in rivals.NAMES}
        return {**_S_row(asked), **others, "best": rivals.best(found)}

    def marked(row: Row, name: str) -> str:
        quoted = "†" if isinstance(row[name], rivals.Quoted) else ""
        return cell(row[name]) + quoted + (" *" if name in row["best"] else "")

    rows = run_all(row, [(ppsz.request(*pair, digits, method),) for pair in pairs])
    body = [[str(r["d"]), str(r["k"]), *(marked(r, name) for name in rivals.NAMES)] for r in rows]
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


def exponent_table(
    pairs: Pairs, thetas: Sequence[Fraction], analysis: str, digits: Number
) -> Table:
    tasks = [(*parameters.impatient_pair(*pair), theta) for pair in pairs for theta in thetas]
    results = run_all(partial(exponent, analysis=analysis, digits=digits), tasks)
    rows = [vars(result) | {"note": result.note} for result in results]
    columns = {name: name for name in ("d", "k", "theta", "loss", "gain", "net", "exponent")}
    columns |= {"theta": "θ", "privileged_margin": "privileged margin", "epsilon": "ε"}
    view = listing(f"The impatient exponent S − net (analysis: {analysis})", rows, columns)
    return Table(rows, [view], [ROUNDED_DOWN, ANALYSES[analysis]])


def _optimum(d: int, k: int, analysis: str, digits: int) -> Epsilon:
    return epsilon(d, k, analysis=analysis, digits=digits)


def optima(pairs: Pairs, analyses: Sequence[str], digits: Number, jobs: int) -> list[Epsilon]:
    count = parameters.digit_count(digits, parameters.MAX_EPSILON_DIGITS)
    tasks = [
        (*parameters.impatient_pair(*pair), choice(analysis, "analysis", ANALYSES), count)
        for analysis, pair in product(analyses, pairs)
    ]
    return run_all(_optimum, tasks, jobs)


def epsilon_table(results: Sequence[Epsilon]) -> Table:
    rows = [vars(result) | {"note": result.note} for result in results]
    columns = {"d": "d", "k": "k", "theta": "θ", "epsilon": "ε", "upper_bound": "no θ beats"}
    columns |= {"epsilon_privileged": "ε_priv", "binding": "binding"}
    analyses = list(dict.fromkeys(result.analysis for result in results))
    views = [
        listing(f"The saving ε (analysis: {a})", [r for r in rows if r["analysis"] == a], columns)
        for a in analyses
    ]
    legend = (
        "ε is certified at the exact θ shown, and rounded down. Binding “both”: the optimum is "
        "where net meets the privileged margin. Binding “net”: it is a peak of net."
    )
    return Table(rows, views, [legend, *(ANALYSES[a] for a in analyses)])
