"""The `plot` commands. Each imports Matplotlib late, so that other commands start fast."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import BadParameter, Option

from bounds.analysis import parameters
from bounds.analysis import tables as computed
from bounds.analysis.analyses import ANALYSES
from bounds.cli.console import deliver, progress
from bounds.cli.options import (
    Analysis,
    D,
    Ds,
    Family,
    Jobs,
    K,
    Ks,
    Seed,
    Strength,
    destination,
    pairs,
    spelled,
    workers,
)
from bounds.csp.algorithm import STRENGTH, THETA
from bounds.numerics.exact import choice, unit
from bounds.output import defaults
from bounds.runtime.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_CURVES = 16


def _image(text: str) -> Path:
    if Path(text).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise BadParameter(f"{text!r} must end in .png, .svg or .pdf")
    return destination(text)


Out = Annotated[Path, Option(parser=_image, metavar="FILE", help="A .png, .svg or .pdf file.")]


def _save(out: Path, draw: Callable[[], "Figure"]) -> None:
    from bounds.output.figures.style import render

    with progress("plot"):
        data = render(draw(), out.suffix.lower()[1:])
    deliver(out, data)


def cut(
    out: Out,
    d: D = "3",
    k: K = "3",
    theta: Annotated[
        str | None, Option(metavar="T", help=f"For W; by default {THETA}, if d is 3 or more.")
    ] = None,
) -> None:
    """R, Q and W against p.

    Example: ppsz-bounds plot cut --d 3 --k 3 --theta 0.3 --out cut.png
    """
    pair = parameters.pair(d, k)
    limit = unit(theta, "theta") if theta is not None else THETA if pair[0] >= 3 else None
    from bounds.output.figures.impatience import cut_figure

    _save(out, lambda: cut_figure(*pair, limit))


def exponent(out: Out, d: D = "3", k: K = "2", analysis: Analysis = "paper") -> None:
    """The impatient exponent, its loss and gain, and the saving, against θ.

    Example: ppsz-bounds plot exponent --d 5 --k 5 --out exponent.pdf
    """
    pair = parameters.impatient_pair(d, k)
    choice(analysis, "analysis", ANALYSES)
    from bounds.output.figures.impatience import exponent_figure

    _save(out, lambda: exponent_figure(*pair, analysis))


def epsilon(
    out: Out,
    d: Ds = spelled(defaults.EPSILON_D),
    k: Ks = spelled(defaults.TABLE_K),
    jobs: Jobs = None,
) -> None:
    """The saving ε over d and k, in both analyses.

    Example: ppsz-bounds plot epsilon --d 3..6 --k 2..4 --out epsilon.svg
    """
    chosen, count = pairs(d, k), workers(jobs)
    if len({k for _, k in chosen}) > MAX_CURVES:
        raise InputError(f"a plot holds at most {MAX_CURVES} values of k")
    from bounds.output.figures.surveys import epsilon_figure

    _save(
        out, lambda: epsilon_figure(computed.optima(chosen, list(ANALYSES), digits=3, jobs=count))
    )


def convergence(
    out: Out,
    d: Ds = spelled(defaults.CONVERGENCE_D),
    k: Ks = spelled(defaults.CONVERGENCE_K),
    height: Annotated[str, Option(metavar="H", help="The greatest height.")] = str(defaults.HEIGHT),
    jobs: Jobs = None,
) -> None:
    """S_h − S against the height h.

    Example: ppsz-bounds plot convergence --d 3 --k 2,3 --height 21 --out convergence.png
    """
    chosen, count = pairs(d, k, most=MAX_CURVES), workers(jobs)
    from bounds.output.figures.surveys import convergence_figure

    _save(out, lambda: convergence_figure(chosen, height, count))


def success(
    out: Out,
    d: D = "3",
    k: K = "2",
    n: Annotated[str, Option("--n", metavar="INT", help="The largest size.")] = str(
        defaults.SUCCESS_N
    ),
    strength: Strength = str(STRENGTH),
    seed: Seed = str(defaults.SEED),
    family: Family = "hard",
) -> None:
    """Exact success probabilities against θ, and against n with the guarantee.

    Example: ppsz-bounds plot success --n 7 --family random --out success.png
    """
    pair = parameters.small_pair(d, k)
    from bounds.output.figures.success import success_figure

    _save(out, lambda: success_figure(*pair, n, strength, seed, family))
