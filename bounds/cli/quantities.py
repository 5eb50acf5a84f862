"""The commands that compute numbers: cut, table, exponent and epsilon."""

from functools import partial
from typing import Annotated

from typer import Option

from bounds.analysis.parameters import DIGITS
from bounds.cli.console import present
from bounds.cli.options import (
    LIST_HELP,
    Analysis,
    Digits,
    Ds,
    Format,
    Jobs,
    Ks,
    Out,
    fractions,
    pairs,
    spelled,
    workers,
)
from bounds.output import defaults, quantities
from bounds.runtime.errors import InputError


def cut(
    d: Ds,
    k: Ks,
    p: Annotated[str, Option("--p", metavar="LIST", help=LIST_HELP)],
    theta: Annotated[str | None, Option(metavar="LIST", help="Also give W at these θ.")] = None,
    digits: Digits = str(DIGITS),
    format: Format = None,
    out: Out = None,
) -> None:
    """The cut probabilities R, Q and W.

    Example: ppsz-bounds cut --d 3 --k 3 --p 0..1/2:5 --theta 0.3
    """
    ps, thetas = fractions(p, "p"), None if theta is None else fractions(theta, "theta")
    chosen = pairs(d, k, ps, thetas or [None])
    present("cut", format, out, partial(quantities.cut_table, chosen, ps, thetas, digits))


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
    format: Format = None,
    out: Out = None,
) -> None:
    """The exponent S(d,k) of PPSZ, and its base 2^S.

    Example: ppsz-bounds table --d 2..6 --k 2..4 --digits 6 --format latex
    """
    if rivals and (height is not None or strength is not None):
        raise InputError("--rivals compares asymptotic bounds: drop --height and --strength")
    if rivals:
        make = partial(quantities.rivals_table, pairs(d, k), digits, method)
    else:
        make = partial(quantities.S_table, pairs(d, k), digits, method, height, strength)
    present("table", format, out, make)


def exponent(
    d: Ds,
    k: Ks,
    theta: Annotated[str, Option(metavar="LIST", help=LIST_HELP)],
    analysis: Analysis = "paper",
    digits: Digits = str(DIGITS),
    format: Format = None,
    out: Out = None,
) -> None:
    """Loss, gain and the impatient exponent at each θ.

    Example: ppsz-bounds exponent --d 3 --k 2 --theta 0..0.1:10 --digits 7
    """
    thetas = fractions(theta, "theta")
    make = partial(quantities.exponent_table, pairs(d, k, thetas), thetas, analysis, digits)
    present("exponent", format, out, make)


def epsilon(
    d: Ds = spelled(defaults.EPSILON_D),
    k: Ks = spelled(defaults.TABLE_K),
    analysis: Analysis = "paper",
    digits: Digits = str(DIGITS),
    jobs: Jobs = None,
    format: Format = None,
    out: Out = None,
) -> None:
    """The saving ε of Theorem 1 at the best θ.

    Example: ppsz-bounds epsilon --d 3..5 --k 2,3 --analysis paper,sharpened
    """
    analyses = list(dict.fromkeys(analysis.split(",")))
    optima = partial(quantities.optima, pairs(d, k, analyses), analyses, digits, workers(jobs))
    present("epsilon", format, out, lambda: quantities.epsilon_table(optima()))
