"""The command `prove`."""

from collections.abc import Sequence
from typing import Annotated

from typer import Argument, Option

from bounds.cli.console import present
from bounds.cli.options import Ds, Format, Ks, Out, pairs, span
from bounds.inputs.exact import Number
from bounds.output.proof_tables import proof_table
from bounds.prover.inequality import Question
from bounds.prover.scope import is_theta
from bounds.runtime.parallel import run_all


def _thetas(text: str | None) -> Number | Sequence[Number] | None:
    if text is None:
        return None
    low, high = span(text, "theta")
    return (low, high) if ".." in text else low


def _ps(text: str) -> Sequence[Number]:
    first, dots, last = text.partition("..")
    if is_theta(first) or is_theta(last):
        return first, last if dots else first
    return span(text, "p")


def prove(
    inequality: Annotated[
        str,
        Argument(
            metavar="INEQUALITY",
            help="Plain text or LaTeX over p, R, Q, W, theta, c, d, k, L, S, loss, gain, net, "
            "abamo(q, n) and log2 of a rational. Chains and = are allowed.",
        ),
    ],
    d: Ds,
    k: Ks,
    theta: Annotated[
        str | None, Option(metavar="LOW..HIGH", help="One value, or every θ in a closed range.")
    ] = None,
    p: Annotated[
        str, Option("--p", metavar="LOW..HIGH", help="A closed range. One end may be theta.")
    ] = "0..1",
    eligibility: Annotated[
        str | None, Option(metavar="C", help="c, from 0 to 1; by default the paper's 2 − log₂3.")
    ] = None,
    format: Format = None,
    out: Out = None,
) -> None:
    """Decide your own inequality for every p, and every θ in a range.

    Example: ppsz-bounds prove "R <= p + 2*p**L" --d 3..8 --k 2..5

    Over θ: ppsz-bounds prove "W >= R" --d 3 --k 2 --theta 0..0.45 --p 0..theta
    """
    thetas, ps = _thetas(theta), _ps(p)
    questions = [
        (Question(inequality, *pair, theta=thetas, p=ps, eligibility=eligibility),)
        for pair in pairs(d, k)
    ]
    present("prove", format, out, lambda: proof_table(run_all(Question.answer, questions)))
