"""The `plot` commands. Matplotlib is imported late, so that other commands start fast."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeAlias

from typer import BadParameter, Option

from bounds.cli import options
from bounds.cli.console import deliver, progress
from bounds.cli.options import D, Ds, Family, Jobs, K, Ks, Seed, Strength, spelled
from bounds.cli.wrappers import extending
from bounds.csp.algorithm import STRENGTH, THETA
from bounds.values import parameters


def _image(text: str) -> Path:
    if Path(text).suffix.lower() not in (".png", ".svg", ".pdf", ".eps"):
        raise BadParameter(f"{text!r} must end in .png, .svg, .pdf or .eps")
    return options.destination(text)


Text: TypeAlias = str | None
Out = Annotated[Path, Option(parser=_image, metavar="FILE", help="A .png, .svg, .pdf or .eps.")]
PanelName = Annotated[Text, Option(metavar="NAME", help="Draw one panel, as wide as a column.")]
Title = Annotated[bool, Option("--title/--no-title", help="Leave the title to your caption.")]
Plain = Annotated[bool, Option("--plain", help="Only curves, axes and short labels: no prose.")]
C = Annotated[Text, Option(metavar="C", help="By default the paper's c.")]
_FAIR = "By default several analyses have the best c of each, and the paper's its own c too."
FairC = Annotated[Text, Option(metavar="C", help=f"A number, paper or best. {_FAIR}")]
IdealC = Annotated[Text, Option(metavar="C", help="Any c, or best; by default the paper's.")]
_ANALYSES = "paper; this project's unrefereed sharpened, deep or averaged; or your own FILE.toml."
OneAnalysis = Annotated[str, Option(metavar="NAME", help=_ANALYSES)]
Analyses = Annotated[str, Option(metavar="LIST", help=f"A list of: {_ANALYSES}")]
Theta = Annotated[Text, Option(metavar="T", help=f"For W; by default {THETA}, if d is 3 or more.")]
ThetaRange = Annotated[Text, Option(metavar="LOW..HIGH", help="The range of θ to show.")]
Cutoff = Annotated[Text, Option(metavar="INT", help="The cut-off; by default 2.")]
Cutoffs = Annotated[Text, Option(metavar="LIST", help="By default 2 and, if d allows it, 3.")]
_DEPTHS = ",".join(parameters.DEPTHS)
Depths = Annotated[str, Option(metavar="LIST", help="How many levels of the tree are impatient.")]
Height = Annotated[str, Option(metavar="H", help="The greatest height.")]
Largest = Annotated[str, Option("--n", metavar="INT", help="The largest size.")]
Size = Annotated[Text, Option("--n", metavar="INT", help="By default 50000, or 1500 against D.")]
Runs = Annotated[Text, Option(metavar="INT", help="Runs a point; by default 10, or 5 against D.")]

_READERS: dict[object, Callable[[str], object]] = {
    Ds: lambda text: options.integers(text, "d", parameters.MAX_D),
    Ks: lambda text: options.integers(text, "k", parameters.MAX_K),
    Cutoffs: lambda text: options.integers(text, "cutoff", parameters.MAX_D, lowest=1),
    Depths: options.depth_list,
    ThetaRange: lambda text: options.span(text, "theta"),
}


def _plot(command: Callable[..., None]) -> Any:
    """Add the options of all plots, and draw with the function of that name in `bounds.plot`."""

    def run(
        out: Out,
        panel: PanelName = None,
        title: Title = True,
        plain: Plain = False,
        jobs: Jobs = None,
        **given: Any,
    ) -> None:
        for name, text in given.items():  # all but lists and ranges go on as they were typed
            if text is not None:
                given[name] = _READERS.get(command.__annotations__[name], str)(text)
        given |= {"panel": panel, "title": title, "plain": plain, "jobs": options.workers(jobs)}
        from bounds import plot
        from bounds.plot.layout import render

        with progress("plot"):
            data = render(getattr(plot, command.__name__)(**given), out.suffix.lower()[1:])
        deliver(out, data)

    return extending(command, run)


@_plot
def exponent(
    d: Ds = "3",
    k: Ks = "2",
    analysis: Analyses = "paper",
    eligibility: FairC = None,
    theta: ThetaRange = None,
) -> None:
    """The bound S − ε against θ, and why it dips and then rises.

    Several pairs or analyses share one axis. Panels: bound, margins, net, loss; for deep, schedule.

    Example: ppsz-bounds plot exponent --d 3 --k 2 --panel bound --plain --out exponent.pdf
    """


@_plot
def landscape(d: D = "3", k: K = "3", analysis: OneAnalysis = "paper") -> None:
    """The saving ε over θ and c, with the best point found.

    Example: ppsz-bounds plot landscape --d 3 --k 3 --out landscape.pdf
    """


@_plot
def cut(d: D = "3", k: K = "3", theta: Theta = None, eligibility: C = None) -> None:
    """The cut probabilities R, Q and W against p. Panels: probabilities, lift.

    Example: ppsz-bounds plot cut --d 3 --k 3 --theta 0.3 --out cut.png
    """


@_plot
def epsilon(
    d: Ds = spelled(parameters.EPSILON_D),
    k: Ks = spelled(parameters.TABLE_K),
    analysis: Analyses = "paper,sharpened",
    eligibility: FairC = None,
) -> None:
    """The saving ε against d, with a panel named for each analysis.

    The panels best, eligibility and theta show the paper's analysis at the best c.

    Example: ppsz-bounds plot epsilon --d 3..6 --k 2..4 --out epsilon.svg
    """


@_plot
def savings(
    d: Ds = spelled(parameters.SAVINGS_D),
    k: Ks = spelled(parameters.SAVINGS_K),
    analysis: Analyses = "paper,sharpened,deep,averaged",
    eligibility: FairC = None,
) -> None:
    """The saving ε by every analysis, under the ideal tree's, which is no worst-case bound.

    Example: ppsz-bounds plot savings --d 3..5 --k 2,3 --out savings.pdf
    """


@_plot
def ideal(
    d: D = str(parameters.IDEAL_PAIR[0]),
    k: K = str(parameters.IDEAL_PAIR[1]),
    cutoff: Cutoffs = None,
    depth: Depths = _DEPTHS,
    eligibility: IdealC = None,
    theta: ThetaRange = None,
) -> None:
    """The exponent on the ideal tree against θ: a heuristic estimate, not a worst-case bound.

    Example: ppsz-bounds plot ideal --d 8 --k 2 --eligibility best --depth full --out ideal.pdf
    """


@_plot
def convergence(
    d: Ds = spelled(parameters.CONVERGENCE_D),
    k: Ks = spelled(parameters.CONVERGENCE_K),
    height: Height = str(parameters.HEIGHT),
) -> None:
    """The error S_h − S of Lemma 15 against the height h.

    Example: ppsz-bounds plot convergence --d 3 --k 2,3 --height 21 --out convergence.png
    """


@_plot
def success(
    d: D = "3",
    k: K = "2",
    n: Largest = str(parameters.SUCCESS_N),
    strength: Strength = str(STRENGTH),
    seed: Seed = str(parameters.SEED),
    family: Family = "hard",
    eligibility: C = None,
) -> None:
    """Exact success probabilities on tiny instances. Panels: theta, size.

    Example: ppsz-bounds plot success --n 7 --family random --out success.png
    """


@_plot
def simulate(
    d: D = "3",
    k: K = "2",
    n: Size = None,
    runs: Runs = None,
    seed: Seed = str(parameters.SEED),
    eligibility: C = None,
    cutoff: Cutoff = None,
) -> None:
    """What the solver measures, beside the curves of the ideal tree.

    The panel theta has what impatience saves over PPSZ, and strength has PPSZ's exponent against D.

    Example: ppsz-bounds plot simulate --panel theta --n 20000 --out measured.pdf
    """
