"""The `plot` commands. Matplotlib is imported late, so that other commands start fast."""

from pathlib import Path
from typing import Annotated, Any

from typer import BadParameter, Option

from bounds.cli import options
from bounds.cli.console import deliver, progress
from bounds.cli.options import D, Ds, Family, Jobs, K, Ks, Seed, Strength
from bounds.csp.algorithm import STRENGTH, THETA
from bounds.values import parameters
from bounds.values.parameters import MAX_D


def _image(text: str) -> Path:
    if Path(text).suffix.lower() not in (".png", ".svg", ".pdf", ".eps"):
        raise BadParameter(f"{text!r} must end in .png, .svg, .pdf or .eps")
    return options.destination(text)


def _panels(names: str) -> object:
    return Option(metavar="NAME", help=f"Draw one panel, as wide as a column: {names}.")


Out = Annotated[Path, Option(parser=_image, metavar="FILE", help="A .png, .svg, .pdf or .eps.")]
Title = Annotated[bool, Option("--title/--no-title", help="Leave the title to your caption.")]
Plain = Annotated[bool, Option("--plain", help="Only curves, axes and short labels: no prose.")]
Eligibility = Annotated[str | None, Option(metavar="C", help="By default the paper's c.")]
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


def _draw(name: str, given: dict[str, Any], **parsed: Any) -> None:
    """Pass a command's options to the function of `bounds.plot` that has its name.

    They go as they were typed, apart from those that are `parsed`.
    """
    from bounds import plot
    from bounds.plot.layout import render

    arguments = given | parsed
    out = arguments.pop("out")
    if "jobs" in arguments:
        arguments["jobs"] = options.workers(arguments["jobs"])
    with progress("plot"):
        data = render(getattr(plot, name)(**arguments), out.suffix.lower()[1:])
    deliver(out, data)


def _lists(d: str, k: str) -> dict[str, object]:
    return dict(zip("dk", options.sides(d, k), strict=True))


def _range(theta: str | None) -> object:
    return None if theta is None else options.span(theta, "theta")


def exponent(
    out: Out,
    d: Ds = "3",
    k: Ks = "2",
    analysis: Analyses = "paper",
    eligibility: EligibilityOrBest = None,
    theta: ThetaRange = None,
    panel: Annotated[str | None, _panels("bound, margins, net, loss; for deep, schedule")] = None,
    title: Title = True,
    plain: Plain = False,
    jobs: Jobs = None,
) -> None:
    """The bound S − ε against θ, and why it dips and then rises.

    Several pairs or analyses share one axis.

    Example: ppsz-bounds plot exponent --d 3 --k 2 --panel bound --plain --out exponent.pdf
    """
    _draw("exponent", locals(), **_lists(d, k), theta=_range(theta))


def landscape(
    out: Out,
    d: D = "3",
    k: K = "3",
    analysis: Annotated[str, Option(metavar="NAME", help=_ANALYSES)] = "paper",
    panel: Annotated[str | None, _panels("landscape, the only one")] = None,
    title: Title = True,
    plain: Plain = False,
) -> None:
    """The saving ε over θ and c, with the best point found.

    Example: ppsz-bounds plot landscape --d 3 --k 3 --out landscape.pdf
    """
    _draw("landscape", locals())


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
    plain: Plain = False,
) -> None:
    """The cut probabilities R, Q and W against p.

    Example: ppsz-bounds plot cut --d 3 --k 3 --theta 0.3 --out cut.png
    """
    _draw("cut", locals())


def epsilon(
    out: Out,
    d: Ds = options.spelled(parameters.EPSILON_D),
    k: Ks = options.spelled(parameters.TABLE_K),
    analysis: Analyses = "paper,sharpened",
    eligibility: EligibilityOrBest = None,
    panel: Annotated[
        str | None,
        _panels("an analysis; or best, eligibility or theta for the paper's at the best c"),
    ] = None,
    title: Title = True,
    plain: Plain = False,
    jobs: Jobs = None,
) -> None:
    """The saving ε against d, with a panel for each analysis.

    Example: ppsz-bounds plot epsilon --d 3..6 --k 2..4 --out epsilon.svg
    """
    _draw("epsilon", locals(), **_lists(d, k))


def savings(
    out: Out,
    d: Ds = options.spelled(parameters.SAVINGS_D),
    k: Ks = options.spelled(parameters.SAVINGS_K),
    analysis: Analyses = "paper,sharpened,deep",
    eligibility: Annotated[
        str | None, Option(metavar="C", help="One c for all; by default the best found for each.")
    ] = None,
    panel: Annotated[str | None, _panels("savings, the only one")] = None,
    title: Title = True,
    plain: Plain = False,
    jobs: Jobs = None,
) -> None:
    """The saving ε by every analysis, on one axis.

    The top line is the ideal tree with cut-off 2: a heuristic estimate, not a worst-case bound.

    Example: ppsz-bounds plot savings --d 3..5 --k 2,3 --out savings.pdf
    """
    _draw("savings", locals(), **_lists(d, k))


def ideal(
    out: Out,
    d: D = str(parameters.IDEAL_PAIR[0]),
    k: K = str(parameters.IDEAL_PAIR[1]),
    cutoff: Annotated[
        str | None, Option(metavar="LIST", help="Cut-offs; by default 2 and, if d allows it, 3.")
    ] = None,
    depth: Annotated[
        str, Option(metavar="LIST", help="How many levels of the tree are impatient.")
    ] = ",".join(parameters.DEPTHS),
    eligibility: Annotated[
        str | None,
        Option(metavar="C", help="Any c, or best for each curve; by default the paper's."),
    ] = None,
    theta: ThetaRange = None,
    panel: Annotated[str | None, _panels("ideal, the only one")] = None,
    title: Title = True,
    plain: Plain = False,
) -> None:
    """The exponent on the ideal tree against θ, by cut-off and depth.

    It is a heuristic estimate, not a worst-case bound.

    Example: ppsz-bounds plot ideal --d 8 --k 2 --eligibility best --depth full --out ideal.pdf
    """
    given = dict(locals(), depth=options.depth_list(depth), theta=_range(theta))
    cutoffs = None if cutoff is None else options.integers(cutoff, "cutoff", MAX_D, lowest=1)
    _draw("ideal", given, cutoff=cutoffs)


def convergence(
    out: Out,
    d: Ds = options.spelled(parameters.CONVERGENCE_D),
    k: Ks = options.spelled(parameters.CONVERGENCE_K),
    height: Annotated[str, Option(metavar="H", help="The greatest height.")] = str(
        parameters.HEIGHT
    ),
    panel: Annotated[str | None, _panels("convergence, the only one")] = None,
    title: Title = True,
    plain: Plain = False,
    jobs: Jobs = None,
) -> None:
    """The error S_h − S of Lemma 15 against the height h.

    Example: ppsz-bounds plot convergence --d 3 --k 2,3 --height 21 --out convergence.png
    """
    _draw("convergence", locals(), **_lists(d, k))


def success(
    out: Out,
    d: D = "3",
    k: K = "2",
    n: Annotated[str, Option("--n", metavar="INT", help="The largest size.")] = str(
        parameters.SUCCESS_N
    ),
    strength: Strength = str(STRENGTH),
    seed: Seed = str(parameters.SEED),
    family: Family = "hard",
    eligibility: Eligibility = None,
    panel: Annotated[str | None, _panels("theta or size")] = None,
    title: Title = True,
    plain: Plain = False,
) -> None:
    """Exact success probabilities on tiny instances, against θ and n.

    Example: ppsz-bounds plot success --n 7 --family random --out success.png
    """
    _draw("success", locals())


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
    seed: Seed = str(parameters.SEED),
    eligibility: Eligibility = None,
    cutoff: Annotated[str | None, Option(metavar="INT", help="The cut-off; by default 2.")] = None,
    panel: Annotated[str | None, _panels("theta or strength")] = None,
    title: Title = True,
    plain: Plain = False,
    jobs: Jobs = None,
) -> None:
    """What the solver measures, beside the curves of the ideal tree.

    The panel theta shows what impatience saves over PPSZ on the same formulas and orders. The
    panel strength shows PPSZ's exponent against D.

    Example: ppsz-bounds plot simulate --panel theta --n 20000 --out measured.pdf
    """
    _draw("simulate", locals())
