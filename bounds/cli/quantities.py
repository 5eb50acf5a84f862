"""The commands that compute numbers: cut, table, exponent, epsilon and ideal."""

from typing import Annotated

from typer import Option

from bounds.analysis import tables
from bounds.analysis.epsilon.analyses import ANALYSES
from bounds.analysis.ideal_tree import MAX_IDEAL_STRENGTH
from bounds.cli.console import present
from bounds.cli.layout import Decimals, Grid, Layout, Width
from bounds.cli.options import (
    LIST_HELP,
    Digits,
    Ds,
    Format,
    Jobs,
    Ks,
    Out,
    depth_list,
    fractions,
    integers,
    pairs,
    spelled,
    workers,
)
from bounds.inputs.parameters import DIGITS, MAX_D, MAX_EPSILON_DIGITS, MAX_INTEGRAL_DIGITS
from bounds.output import defaults, quantity_tables
from bounds.output.table import Table
from bounds.runtime.errors import InputError

_ANALYSES = (
    f"{', '.join(ANALYSES)}. "
    + "".join(f"{analysis.note.partition('. ')[0]}. " for analysis in ANALYSES.values())
    + "All but the paper's are derived in this project, and are not refereed."
)
_C = Annotated[
    str | None,
    Option(
        metavar="C",
        help="At most the paper's 2 − log₂3, which is the default; for deep, the best c found is.",
    ),
]


def cut(
    d: Ds,
    k: Ks,
    p: Annotated[str, Option("--p", metavar="LIST", help=LIST_HELP)],
    theta: Annotated[str | None, Option(metavar="LIST", help="Also give W at these θ.")] = None,
    eligibility: Annotated[
        str | None, Option(metavar="C", help="For W; by default the paper's 2 − log₂3.")
    ] = None,
    digits: Digits = str(DIGITS),
    decimals: Decimals = None,
    width: Width = None,
    format: Format = None,
    out: Out = None,
) -> None:
    """The cut probabilities R, Q and W.

    Example: ppsz-bounds cut --d 3 --k 3 --p 0..1/2:5 --theta 0.3
    """
    ps, thetas = fractions(p, "p"), None if theta is None else fractions(theta, "theta")
    chosen, layout = pairs(d, k, ps, thetas or [None]), Layout.of(decimals, width)

    def make() -> Table:
        count = layout.digits(digits)
        rows = tables.cut_rows(chosen, ps, thetas, digits=count, eligibility=eligibility)
        return layout.apply(quantity_tables.cut_table(rows))

    present("cut", format, out, make)


def table(
    d: Ds = spelled(defaults.S_D),
    k: Ks = spelled(defaults.TABLE_K),
    method: Annotated[
        str | None, Option(metavar="NAME", help="closed-form (the default) or quadrature.")
    ] = None,
    height: Annotated[str | None, Option(metavar="H", help="Give S_h at this odd height.")] = None,
    strength: Annotated[
        str | None, Option(metavar="D", help="Give S_h at the height that D reaches.")
    ] = None,
    rivals: Annotated[bool, Option("--rivals", help="Set other algorithms beside PPSZ.")] = False,
    digits: Digits = str(DIGITS),
    decimals: Decimals = None,
    grid: Grid = None,
    width: Width = None,
    format: Format = None,
    out: Out = None,
) -> None:
    """The exponent S(d,k) of PPSZ, and its base 2^S.

    Example: ppsz-bounds table --d 2..6 --k 2..4 --decimals 5 --format latex
    """
    if rivals and (height is not None or strength is not None):
        raise InputError("--rivals compares asymptotic bounds: drop --height and --strength")
    chosen, layout = pairs(d, k), Layout.of(decimals, width, grid, ("S", "base", "error"))

    def make() -> Table:
        count = layout.digits(digits)
        if rivals:
            rows = tables.rival_rows(chosen, count, method=method)
            return layout.apply(quantity_tables.rivals_table(rows))
        rows = tables.S_rows(chosen, count, method=method, height=height, strength=strength)
        return layout.apply(quantity_tables.S_table(rows, strength))

    present("table", format, out, make)


def exponent(
    d: Ds,
    k: Ks,
    theta: Annotated[str, Option(metavar="LIST", help=LIST_HELP)],
    analysis: Annotated[str, Option(metavar="NAME", help=_ANALYSES)] = "paper",
    eligibility: _C = None,
    digits: Digits = str(DIGITS),
    decimals: Decimals = None,
    grid: Grid = None,
    width: Width = None,
    format: Format = None,
    out: Out = None,
) -> None:
    """The bound S − ε at each θ, with its loss and gain.

    Example: ppsz-bounds exponent --d 3 --k 2 --theta 0..0.1:10 --digits 7
    """
    thetas = fractions(theta, "theta")
    chosen = pairs(d, k, thetas)
    layout = Layout.of(decimals, width, grid, ("bound", "base", "epsilon", "loss", "gain", "net"))

    def make() -> Table:
        count = layout.digits(digits, MAX_INTEGRAL_DIGITS)
        results = tables.exponents(
            chosen, thetas, analysis=analysis, eligibility=eligibility, digits=count
        )
        return layout.apply(quantity_tables.exponent_table(results))

    present("exponent", format, out, make)


def epsilon(
    d: Ds = spelled(defaults.EPSILON_D),
    k: Ks = spelled(defaults.TABLE_K),
    analysis: Annotated[str, Option(metavar="LIST", help=_ANALYSES)] = "paper",
    eligibility: _C = None,
    digits: Digits = str(DIGITS),
    decimals: Decimals = None,
    grid: Grid = None,
    width: Width = None,
    jobs: Jobs = None,
    format: Format = None,
    out: Out = None,
) -> None:
    """The saving ε of Theorem 1 at the best θ, and the bound S − ε.

    Example: ppsz-bounds epsilon --d 3..5 --k 2,3 --analysis paper,deep
    """
    names = analysis.split(",")
    chosen = pairs(d, k, set(names))
    layout = Layout.of(decimals, width, grid, ("bound", "base", "epsilon", "theta", "eligibility"))

    def make() -> Table:
        count = layout.digits(digits, MAX_EPSILON_DIGITS)
        results = tables.optima(
            chosen, names, digits=count, jobs=workers(jobs), eligibility=eligibility
        )
        return layout.apply(quantity_tables.epsilon_table(results))

    present("epsilon", format, out, make)


def ideal(
    d: Ds,
    k: Ks,
    theta: Annotated[
        str | None, Option(metavar="LIST", help=f"{LIST_HELP} Without it, θ and c are searched.")
    ] = None,
    eligibility: Annotated[
        str | None,
        Option(metavar="C", help="Up to 1; by default the paper's, or in a search the best found."),
    ] = None,
    cutoff: Annotated[
        str | None, Option(metavar="LIST", help="By default 2, or in a search 2..d−1.")
    ] = None,
    depth: Annotated[
        str, Option(metavar="LIST", help="Impatient levels of the tree: 3, or 1,3,full.")
    ] = "full",
    strength: Annotated[
        str | None, Option(metavar="LIST", help="Give PPSZ's exponent at these strengths D.")
    ] = None,
    digits: Digits = str(DIGITS),
    decimals: Decimals = None,
    grid: Grid = None,
    width: Width = None,
    jobs: Jobs = None,
    format: Format = None,
    out: Out = None,
) -> None:
    """The exponent on the ideal tree, which is no bound on a running time.

    Example: ppsz-bounds ideal --d 5 --k 3 --theta 0.9 --eligibility 0.8 --cutoff 3
    """
    thetas = None if theta is None else fractions(theta, "theta")
    cutoffs = None if cutoff is None else integers(cutoff, "cutoff", MAX_D, lowest=1)
    depths = depth_list(depth)
    strengths = (
        None if strength is None else integers(strength, "strength", MAX_IDEAL_STRENGTH, lowest=1)
    )
    chosen = pairs(d, k, depths, thetas or [None], cutoffs or [None], strengths or [None])
    layout = Layout.of(decimals, width, grid, ("net", "exponent", "theta", "eligibility"))

    def make() -> Table:
        results = tables.ideals(
            chosen,
            thetas=thetas,
            cutoffs=cutoffs,
            depths=depths,
            strengths=strengths or [None],
            eligibility=eligibility,
            digits=layout.digits(digits, MAX_INTEGRAL_DIGITS),
            jobs=workers(jobs),
        )
        return layout.apply(quantity_tables.ideal_table(results))

    present("ideal", format, out, make)
