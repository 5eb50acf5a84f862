"""The commands that compute numbers: cut, table, exponent, epsilon and ideal."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Annotated

from typer import Context, Option

from bounds.cli.console import warn
from bounds.cli.options import (
    LIST_HELP,
    Definitions,
    Digits,
    Ds,
    Jobs,
    Ks,
    definitions,
    depth_list,
    fractions,
    integers,
    pairs,
    spelled,
    workers,
)
from bounds.cli.wrappers import laid_out
from bounds.formulas.cuts import branching
from bounds.numerics.errors import InputError, PrecisionError
from bounds.output import quantity_tables
from bounds.output.table import Table
from bounds.quantities.many_solutions import ONE
from bounds.savings import batches
from bounds.savings.analyses import analysis_of, asked_eligibility
from bounds.savings.analysis_record import AnalysisRecord
from bounds.savings.attribution import CHARGES, DERIVED_HERE
from bounds.savings.built_in import ANALYSES
from bounds.savings.ideal_tree import MAX_IDEAL_STRENGTH
from bounds.values import parameters
from bounds.values.parameters import DIGITS, MAX_D, MAX_EPSILON_DIGITS, MAX_INTEGRAL_DIGITS
from bounds.values.rule import BEST, PAPER

_ANALYSES = (
    f"{', '.join(ANALYSES)}, or your own FILE.toml. {' '.join(CHARGES.values())} All but the first "
    f"are {DERIVED_HERE}."
)
_Analyses = Annotated[str, Option(metavar="LIST", help=_ANALYSES)]
_Cs = Annotated[
    str | None,
    Option(
        metavar="LIST",
        help="The probability c that an early variable is eligible: numbers up to 2 − log₂3, a "
        "range such as 0.1..0.4:3, `paper` for 2 − log₂3, or `best` for the c that saves most. "
        "By default `paper`, and for the deep and the averaged analysis `best`.",
    ),
]
_Solutions = Annotated[
    str,
    Option(metavar="NAME", help="`one`, or `many` for bounds that hold with any number of them."),
]


def _eligibilities(text: str | None, *words: str) -> list[Fraction | str | None]:
    """A list like 0.01,0.1..0.4:3,best. Without the option it holds None, the default."""
    return [None] if text is None else list(dict.fromkeys(fractions(text, "eligibility", words)))


def _analyses(text: str, let: list[str] | None = None) -> list[AnalysisRecord]:
    """A list like paper,ramp.toml. A table tells its analyses apart by their names.

    `let` applies to each file in the list.
    """
    found, names = list(dict.fromkeys(map(analysis_of, text.split(",")))), definitions(let)
    has_files = any(each.formulas for each in found)
    found = [analysis_of(x, names) if x.formulas or not has_files else x for x in found]
    for name, count in Counter(each.name for each in found).items():
        if count > 1:
            raise InputError(f"two analyses are called {name}; give one of the files another name")
    return found


def _is_given(context: Context, *names: str) -> bool:
    """Whether any of these options was typed, and does not just have its default."""
    sources = map(context.get_parameter_source, names)
    return any(source and source.name == "COMMANDLINE" for source in sources)


@laid_out("R", "Q", "W")
def cut(
    d: Ds,
    k: Ks,
    p: Annotated[str, Option("--p", metavar="LIST", help=LIST_HELP)],
    theta: Annotated[str | None, Option(metavar="LIST", help="Also give W at these θ.")] = None,
    eligibility: Annotated[
        str | None,
        Option(metavar="LIST", help="The c in W; by default `paper`, which is 2 − log₂3."),
    ] = None,
    digits: Digits = str(DIGITS),
) -> Table:
    """The cut probabilities R, Q and W.

    R and Q are the probabilities that the infinite tree under a variable node or a clause node is
    cut, if each variable comes early with probability p (Proposition 13). W is the impatient
    counterpart of R (Lemma 21).

    Example: ppsz-bounds cut --d 3 --k 3 --p 0..1/2:5 --theta 0.3
    """
    ps, cs = fractions(p, "p"), _eligibilities(eligibility, PAPER)
    thetas = [None] if theta is None else fractions(theta, "theta")
    rows = batches.cut_rows(pairs(d, k, ps, cs, thetas), ps, thetas, cs, digits)
    return quantity_tables.cut_table(rows)


@laid_out("S", "base", "error", "g")
def table(
    d: Ds = spelled(parameters.S_D),
    k: Ks = spelled(parameters.TABLE_K),
    method: Annotated[
        str | None, Option(metavar="NAME", help="closed-form (the default) or quadrature.")
    ] = None,
    height: Annotated[str | None, Option(metavar="H", help="Give S_h at this odd height.")] = None,
    strength: Annotated[
        str | None, Option(metavar="D", help="Give S_h at the height that D reaches.")
    ] = None,
    rivals: Annotated[bool, Option("--rivals", help="Set other algorithms beside PPSZ.")] = False,
    analysis: Annotated[
        str | None,
        Option(metavar="NAME", help="With --rivals: add ImpatientPPSZ, by this analysis."),
    ] = None,
    solutions: _Solutions = ONE,
    digits: Digits = str(DIGITS),
    jobs: Jobs = None,
) -> Table:
    """The exponent S(d,k) of PPSZ, and its base 2^S.

    PPSZ solves a (d,k)-CSP with one solution in time 2^(Sn + o(n)). A finite strength D reaches
    only trees of some height h, and gives a larger exponent S_h.

    --rivals quotes two sources for k = 2. Beigel and Eppstein give 1.3645 for d = 3 and 0.4518·d
    beyond. Zamir beats PPSZ from d = 5 on, if there is one solution, and gives values for d = 5
    and 6.

    Example: ppsz-bounds table --d 2..6 --k 2..4 --decimals 5 --format latex
    """
    if rivals and (height is not None or strength is not None):
        raise InputError("--rivals compares asymptotic bounds: drop --height and --strength")
    if analysis is not None and not rivals:
        raise InputError("--analysis adds a column to --rivals; for ε itself, use `epsilon`")
    chosen, count = pairs(d, k), workers(jobs)
    options = {"method": method, "height": height, "strength": strength, "solutions": solutions}
    rows = batches.S_rows(chosen, digits, jobs=count, **options)
    if not rivals:
        return quantity_tables.S_table(rows, strength)
    savings = []
    if analysis is not None:
        covered = [(d, k) for d, k in chosen if d >= 3 and branching(d, k) <= parameters.MAX_L]
        savings = batches.optima(
            covered or chosen,  # with no pair covered, this names the limit
            [analysis_of(analysis)],
            digits=digits,
            jobs=count,
            eligibility=BEST,
            solutions=solutions,
        )
    return quantity_tables.rivals_table(batches.rival_rows(rows, savings))


@laid_out("bound", "base", "epsilon", "loss", "gain", "net", most_digits=MAX_INTEGRAL_DIGITS)
def exponent(
    d: Ds,
    k: Ks,
    theta: Annotated[str, Option(metavar="LIST", help=LIST_HELP)],
    analysis: _Analyses = "paper",
    eligibility: _Cs = None,
    let: Definitions = None,
    digits: Digits = str(DIGITS),
    jobs: Jobs = None,
) -> Table:
    """The bound S − ε at each θ, with its loss and gain.

    ImpatientPPSZ runs in time 2^((S−ε)n + o(n)), and ε is negative if θ is too large. A variable
    saves net = gain − loss. In the paper's and the sharpened analysis, a privileged variable saves
    the privileged margin instead, which is ε_priv less what eligibility costs it, and ε is the
    lesser of the two. In the deep analysis ε is net. In the averaged one it is the ideal tree's net
    plus a slack that covers all other trees.

    Example: ppsz-bounds exponent --d 3 --k 2 --theta 0..0.1:10 --digits 7
    """
    thetas, cs = fractions(theta, "theta"), _eligibilities(eligibility, PAPER, BEST)
    analyses = _analyses(analysis, let)
    chosen = pairs(d, k, thetas, cs, analyses)
    results = batches.exponents(chosen, thetas, analyses, cs, digits, workers(jobs))
    searched = any(asked_eligibility(each, c) == BEST for each in analyses for c in cs)
    return quantity_tables.exponent_table(results, searched=searched and 0 not in cs)


@laid_out("bound", "base", "epsilon", "theta", "eligibility", most_digits=MAX_EPSILON_DIGITS)
def epsilon(
    context: Context,
    d: Ds = spelled(parameters.EPSILON_D),
    k: Ks = spelled(parameters.TABLE_K),
    analysis: _Analyses = "paper",
    eligibility: _Cs = None,
    let: Definitions = None,
    solutions: _Solutions = ONE,
    compare: Annotated[
        bool, Option("--compare", help="Set S and the ε of each analysis side by side.")
    ] = False,
    theta: Annotated[str | None, Option(hidden=True)] = None,
    digits: Digits = str(DIGITS),
    jobs: Jobs = None,
) -> Table:
    """The saving ε of Theorem 1 at the best θ, and the bound S − ε.

    Each ε is certified at the exact θ and c shown. For paper and sharpened at a given c, θ is
    proved to be the best: no θ saves more than the "upper bound on ε". It is limited by ε_priv if a
    larger one would cost privileged variables too much, or else by the peak of what the others
    save. Everything else is the best found by a search.

    The paper's c is the largest that its proof allows. It forces a tiny θ and so a tiny ε, and
    `--eligibility best` saves far more by the same proof. JSON and CSV also hold what certifies a
    deep or an averaged ε.

    --compare has defaults of its own: four pairs, each analysis at its best c and the paper's at
    its own c too, and three digits of ε.

    Example: ppsz-bounds epsilon --d 3,5 --k 2,3 --eligibility paper,best
    """
    if theta is not None:
        raise InputError("`epsilon` finds the best theta itself; for a given one, use `exponent`")
    if compare and not _is_given(context, "analysis"):
        analysis = ",".join(ANALYSES)
    analyses, cs = _analyses(analysis, let), _eligibilities(eligibility, PAPER, BEST)
    chosen = pairs(d, k, analyses, cs)
    if compare and _is_given(context, "grid"):
        raise InputError("--compare and --grid are two different tables: drop one")
    if compare and not _is_given(context, "d", "k"):
        chosen = parameters.COMPARED_PAIRS
    undecided: list[str] = []
    optima = partial(
        batches.optima, digits=digits, jobs=workers(jobs), solutions=solutions, undecided=undecided
    )
    if compare and eligibility is None:
        results = [
            x for one in analyses for x in optima(chosen, [one], eligibility=one.compared_at)
        ]
    else:
        results = optima(chosen, analyses, eligibility=cs)
    if not results:
        raise PrecisionError(undecided[0])
    if compare:
        short = not _is_given(context, "digits", "decimals")
        S = batches.S_rows(chosen, digits)
        found = quantity_tables.comparison_table(results, S, short=short)
    else:
        found = quantity_tables.epsilon_table(results)
    for message in undecided:
        warn(f"a row is missing: {message}")
    return replace(found, failed=bool(undecided))


@laid_out("net", "exponent", "theta", "eligibility", most_digits=MAX_INTEGRAL_DIGITS)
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
    jobs: Jobs = None,
) -> Table:
    """The exponent on the ideal tree, for any cut-off and depth.

    In the ideal tree all labels differ, and each clause is critical for its parent. The exponent is
    what a variable costs there by Lemma 7. It is no bound on a running time, since other trees can
    be worse. Without --theta, a search finds a good θ and c for each cut-off, the exponent is
    certified at those, and * marks the best cut-off found.

    Example: ppsz-bounds ideal --d 5 --k 3 --theta 0.9 --eligibility 0.8 --cutoff 3
    """
    thetas = [None] if theta is None else fractions(theta, "theta")
    cutoffs = [None] if cutoff is None else integers(cutoff, "cutoff", MAX_D, lowest=1)
    strengths = (
        [None] if strength is None else integers(strength, "strength", MAX_IDEAL_STRENGTH, lowest=1)
    )
    depths = depth_list(depth)
    results = batches.ideals(
        pairs(d, k, depths, thetas, cutoffs, strengths),
        thetas=thetas,
        cutoffs=cutoffs,
        depths=depths,
        strengths=strengths,
        eligibility=eligibility,
        digits=digits,
        jobs=workers(jobs),
    )
    return quantity_tables.ideal_table(results)
