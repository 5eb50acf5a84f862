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
from bounds.inputs import defaults
from bounds.inputs.parameters import MAX_D


def _image(text: str) -> Path:
    if Path(text).suffix.lower() not in (".png", ".svg", ".pdf", ".eps"):
        raise BadParameter(f"{text!r} must end in .png, .svg, .pdf or .eps")
    return destination(text)


def _panels(names: str) -> object:
    return Option(metavar="NAME", help=f"Draw one panel, as wide as a column: {names}.")


Out = Annotated[
    Path, Option(parser=_image, metavar="FILE", help="A .png, .svg, .pdf or .eps file.")
]
Title = Annotated[
    bool, Option("--title/--no-title", help="Leave the title out if the figure gets a caption.")
]
Eligibility = Annotated[
    str | None, Option(metavar="C", help="The eligibility c; by default the paper's.")
]
EligibilityOrBest = Annotated[
    str | None,
    Option(
        metavar="C",
        help="The eligibility c: a number, paper or best. By default one analysis has the c of "
        "`epsilon`. Several are compared at the best c of each, with the paper's at its own c too.",
    ),
]
_ANALYSES = "paper; this project's unrefereed sharpened or deep; or your own FILE.toml."
Analyses = Annotated[str, Option(metavar="LIST", help=f"A list of: {_ANALYSES}")]
ThetaRange = Annotated[str | None, Option(metavar="LOW..HIGH", help="The range of θ to show.")]


def _draw(name: str, out: Path, **arguments: object) -> None:
    """Call the function of `bounds.plot` that has the command's name."""
    from bounds import plot
    from bounds.plot.figure_files import render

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
    eligibility: EligibilityOrBest = None,
    theta: ThetaRange = None,
    panel: Annotated[str | None, _panels("bound, margins, net, loss; for deep, schedule")] = None,
    title: Title = True,
    jobs: Jobs = None,
) -> None:
    """The bound S − ε against θ, and why it dips and then rises.

    Several pairs or analyses share one axis.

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


def landscape(
    out: Out,
    d: D = "3",
    k: K = "3",
    analysis: Annotated[str, Option(metavar="NAME", help=_ANALYSES)] = "paper",
    panel: Annotated[str | None, _panels("landscape, the only one")] = None,
    title: Title = True,
) -> None:
    """The saving ε over θ and c, with the best point found.

    Example: ppsz-bounds plot landscape --d 3 --k 3 --out landscape.pdf
    """
    _draw("landscape", out, d=d, k=k, analysis=analysis, panel=panel, title=title)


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
    """The cut probabilities R, Q and W against p.

    Example: ppsz-bounds plot cut --d 3 --k 3 --theta 0.3 --out cut.png
    """
    _draw("cut", out, d=d, k=k, theta=theta, eligibility=eligibility, panel=panel, title=title)


def epsilon(
    out: Out,
    d: Ds = spelled(defaults.EPSILON_D),
    k: Ks = spelled(defaults.TABLE_K),
    analysis: Analyses = "paper,sharpened",
    eligibility: EligibilityOrBest = None,
    panel: Annotated[
        str | None,
        _panels("an analysis; or best, eligibility or theta for the paper's at the best c"),
    ] = None,
    title: Title = True,
    jobs: Jobs = None,
) -> None:
    """The saving ε against d, with a panel for each analysis.

    Example: ppsz-bounds plot epsilon --d 3..6 --k 2..4 --out epsilon.svg
    """
    chosen = {"analysis": analysis, "eligibility": eligibility, "panel": panel}
    _draw("epsilon", out, **_lists(d, k), **chosen, title=title, jobs=workers(jobs))


def savings(
    out: Out,
    d: Ds = spelled(defaults.SAVINGS_D),
    k: Ks = spelled(defaults.SAVINGS_K),
    analysis: Analyses = "paper,sharpened,deep",
    eligibility: Annotated[
        str | None, Option(metavar="C", help="One c for all; by default the best found for each.")
    ] = None,
    panel: Annotated[str | None, _panels("savings, the only one")] = None,
    title: Title = True,
    jobs: Jobs = None,
) -> None:
    """The saving ε by every analysis, on one axis.

    The top line is the ideal tree with cut-off 2: a heuristic estimate, not a worst-case bound.

    Example: ppsz-bounds plot savings --d 3..5 --k 2,3 --out savings.pdf
    """
    chosen = {"analysis": analysis, "eligibility": eligibility, "panel": panel}
    _draw("savings", out, **_lists(d, k), **chosen, title=title, jobs=workers(jobs))


def ideal(
    out: Out,
    d: D = str(defaults.IDEAL_PAIR[0]),
    k: K = str(defaults.IDEAL_PAIR[1]),
    cutoff: Annotated[
        str | None, Option(metavar="LIST", help="Cut-offs; by default 2 and, if d allows it, 3.")
    ] = None,
    depth: Annotated[
        str, Option(metavar="LIST", help="How many levels of the tree are impatient.")
    ] = ",".join(defaults.DEPTHS),
    eligibility: Annotated[
        str | None,
        Option(
            metavar="C", help="Any c, or best to give each curve its own; by default the paper's."
        ),
    ] = None,
    theta: ThetaRange = None,
    panel: Annotated[str | None, _panels("ideal, the only one")] = None,
    title: Title = True,
) -> None:
    """The exponent on the ideal tree against θ, by cut-off and depth.

    It is a heuristic estimate, not a worst-case bound.

    Example: ppsz-bounds plot ideal --d 8 --k 2 --eligibility best --depth full --out ideal.pdf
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
    """The error S_h − S of Lemma 15 against the height h.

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
    """Exact success probabilities on tiny instances, against θ and n.

    Example: ppsz-bounds plot success --n 7 --family random --out success.png
    """
    planted = {"d": d, "k": k, "n": n, "seed": seed, "family": family}
    chosen = {"strength": strength, "eligibility": eligibility, "panel": panel}
    _draw("success", out, **planted, **chosen, title=title)


def simulate(
    out: Out,
    d: D = "3",
    k: K = "2",
    n: Annotated[
        str | None,
        Option("--n", metavar="INT", help="Variables; by default 50000, or 3000 against D."),
    ] = None,
    runs: Annotated[
        str | None,
        Option(metavar="INT", help="Runs for each point; by default 10, or 5 against D."),
    ] = None,
    seed: Seed = str(defaults.SEED),
    eligibility: Eligibility = None,
    cutoff: Annotated[str | None, Option(metavar="INT", help="The cut-off; by default 2.")] = None,
    panel: Annotated[str | None, _panels("theta or strength")] = None,
    title: Title = True,
    jobs: Jobs = None,
) -> None:
    """What the solver measures, beside the curves of the ideal tree.

    The panel theta shows what impatience saves over PPSZ on the same formulas and orders. The
    panel strength shows PPSZ's exponent against D.

    Example: ppsz-bounds plot simulate --panel theta --n 20000 --out measured.pdf
    """
    drawn = {"d": d, "k": k, "n": n, "runs": runs, "seed": seed}
    chosen = {"eligibility": eligibility, "cutoff": cutoff, "panel": panel}
    _draw("simulate", out, **drawn, **chosen, title=title, jobs=workers(jobs))
