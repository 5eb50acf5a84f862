"""The `plot` commands. Matplotlib is imported late, so that other commands start fast."""

from pathlib import Path
from typing import Annotated

from typer import BadParameter, Option

from bounds.cli.console import deliver, progress
from bounds.cli.options import (
    D,
    Ds,
    Family,
    Jobs,
    K,
    Ks,
    Seed,
    Strength,
    depth_list,
    destination,
    integers,
    sides,
    span,
    spelled,
    workers,
)
from bounds.csp.algorithm import STRENGTH, THETA
from bounds.inputs.parameters import MAX_D
from bounds.output import defaults


def _image(text: str) -> Path:
    if Path(text).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise BadParameter(f"{text!r} must end in .png, .svg or .pdf")
    return destination(text)


def _panels(names: str) -> object:
    return Option(metavar="NAME", help=f"One panel, as wide as a column: {names}.")


Out = Annotated[Path, Option(parser=_image, metavar="FILE", help="A .png, .svg or .pdf file.")]
Title = Annotated[bool, Option("--title/--no-title", help="Leave it out for a captioned figure.")]
Eligibility = Annotated[
    str | None, Option(metavar="C", help="The eligibility c; by default as in the tables.")
]
Analyses = Annotated[
    str,
    Option(metavar="LIST", help="paper; sharpened or deep (derived in this project, unrefereed)."),
]
ThetaRange = Annotated[str | None, Option(metavar="LOW..HIGH", help="The range of θ to show.")]


def _draw(name: str, out: Path, **arguments: object) -> None:
    """Call the function of `bounds.plot` that has the command's name."""
    from bounds import plot
    from bounds.plot.sheet import render

    with progress("plot"):
        data = render(getattr(plot, name)(**arguments), out.suffix.lower()[1:])
    deliver(out, data)


def _lists(d: str, k: str) -> dict[str, object]:
    return dict(zip("dk", sides(d, k), strict=True))


def exponent(
    out: Out,
    d: Ds = "3",
    k: Ks = "2",
    analysis: Analyses = "paper",
    eligibility: Eligibility = None,
    theta: ThetaRange = None,
    panel: Annotated[str | None, _panels("bound, margins, net, loss; for deep, schedule")] = None,
    title: Title = True,
    jobs: Jobs = None,
) -> None:
    """The bound S − ε against θ, and its parts. Several pairs or analyses share one axis.

    Example: ppsz-bounds plot exponent --d 3 --k 2 --panel bound --no-title --out exponent.pdf
    """
    _draw(
        "exponent",
        out,
        **_lists(d, k),
        analysis=analysis,
        eligibility=eligibility,
        theta=None if theta is None else span(theta, "theta"),
        panel=panel,
        title=title,
        jobs=workers(jobs),
    )


def cut(
    out: Out,
    d: D = "3",
    k: K = "3",
    theta: Annotated[
        str | None, Option(metavar="T", help=f"For W; by default {THETA}, if d is 3 or more.")
    ] = None,
    eligibility: Eligibility = None,
    panel: Annotated[str | None, _panels("probabilities or lift")] = None,
    title: Title = True,
) -> None:
    """R, Q and W against p.

    Example: ppsz-bounds plot cut --d 3 --k 3 --theta 0.3 --out cut.png
    """
    _draw("cut", out, d=d, k=k, theta=theta, eligibility=eligibility, panel=panel, title=title)


def epsilon(
    out: Out,
    d: Ds = spelled(defaults.EPSILON_D),
    k: Ks = spelled(defaults.TABLE_K),
    analysis: Analyses = "paper,sharpened",
    eligibility: Eligibility = None,
    panel: Annotated[str | None, _panels("paper, sharpened or deep")] = None,
    title: Title = True,
    jobs: Jobs = None,
) -> None:
    """The saving ε over d and k, with a panel for each analysis.

    Example: ppsz-bounds plot epsilon --d 3..6 --k 2..4 --out epsilon.svg
    """
    chosen = {"analysis": analysis, "eligibility": eligibility, "panel": panel}
    _draw("epsilon", out, **_lists(d, k), **chosen, title=title, jobs=workers(jobs))


def savings(
    out: Out,
    d: Ds = spelled(defaults.SAVINGS_D),
    k: Ks = spelled(defaults.SAVINGS_K),
    eligibility: Eligibility = None,
    panel: Annotated[str | None, _panels("savings, the only one")] = None,
    title: Title = True,
    jobs: Jobs = None,
) -> None:
    """ε by every analysis, under the saving on the ideal tree.

    Example: ppsz-bounds plot savings --d 3..5 --k 2,3 --out savings.pdf
    """
    chosen = {"eligibility": eligibility, "panel": panel}
    _draw("savings", out, **_lists(d, k), **chosen, title=title, jobs=workers(jobs))


def ideal(
    out: Out,
    d: D = str(defaults.IDEAL_PAIR[0]),
    k: K = str(defaults.IDEAL_PAIR[1]),
    cutoff: Annotated[
        str | None, Option(metavar="LIST", help="By default 2 and, if d allows it, 3.")
    ] = None,
    depth: Annotated[str, Option(metavar="LIST", help="Impatient levels of the tree.")] = ",".join(
        defaults.DEPTHS
    ),
    eligibility: Eligibility = None,
    theta: ThetaRange = None,
    panel: Annotated[str | None, _panels("ideal, the only one")] = None,
    title: Title = True,
) -> None:
    """The exponent on the ideal tree against θ. It is no bound on a running time.

    Example: ppsz-bounds plot ideal --d 5 --k 3 --eligibility 0.8 --depth 2,full --out ideal.pdf
    """
    _draw(
        "ideal",
        out,
        d=d,
        k=k,
        cutoff=None if cutoff is None else integers(cutoff, "cutoff", MAX_D, lowest=1),
        depth=depth_list(depth),
        eligibility=eligibility,
        theta=None if theta is None else span(theta, "theta"),
        panel=panel,
        title=title,
    )


def convergence(
    out: Out,
    d: Ds = spelled(defaults.CONVERGENCE_D),
    k: Ks = spelled(defaults.CONVERGENCE_K),
    height: Annotated[str, Option(metavar="H", help="The greatest height.")] = str(defaults.HEIGHT),
    panel: Annotated[str | None, _panels("convergence, the only one")] = None,
    title: Title = True,
    jobs: Jobs = None,
) -> None:
    """S_h − S against the height h.

    Example: ppsz-bounds plot convergence --d 3 --k 2,3 --height 21 --out convergence.png
    """
    chosen = {"height": height, "panel": panel}
    _draw("convergence", out, **_lists(d, k), **chosen, title=title, jobs=workers(jobs))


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
    eligibility: Eligibility = None,
    panel: Annotated[str | None, _panels("theta or size")] = None,
    title: Title = True,
) -> None:
    """Exact success probabilities against θ, and against n with the guarantee.

    Example: ppsz-bounds plot success --n 7 --family random --out success.png
    """
    planted = {"d": d, "k": k, "n": n, "seed": seed, "family": family}
    chosen = {"strength": strength, "eligibility": eligibility, "panel": panel}
    _draw("success", out, **planted, **chosen, title=title)


def simulate(
    out: Out,
    d: D = "3",
    k: K = "2",
    n: Annotated[str | None, Option("--n", metavar="INT", help="The variables.")] = None,
    runs: Annotated[str | None, Option(metavar="INT", help="The runs for each point.")] = None,
    seed: Seed = str(defaults.SEED),
    eligibility: Eligibility = None,
    cutoff: Annotated[str | None, Option(metavar="INT", help="By default 2.")] = None,
    panel: Annotated[str | None, _panels("theta or strength")] = None,
    title: Title = True,
    jobs: Jobs = None,
) -> None:
    """The solver's measured exponent against θ and against D, on the certified curves.

    Example: ppsz-bounds plot simulate --panel theta --n 20000 --out measured.pdf
    """
    drawn = {"d": d, "k": k, "n": n, "runs": runs, "seed": seed}
    chosen = {"eligibility": eligibility, "cutoff": cutoff, "panel": panel}
    _draw("simulate", out, **drawn, **chosen, title=title, jobs=workers(jobs))
