"""The command `prove`."""

from typing import Annotated

from typer import Argument, Option

from bounds.cli.console import present
from bounds.cli.options import Ds, Format, Ks, Out, pairs, span
from bounds.output.proofs import proof_table
from bounds.prover.inequality import Question
from bounds.runtime.parallel import run_all


def prove(
    inequality: Annotated[
        str, Argument(metavar="INEQUALITY", help="Over p, R, Q, W, theta, c, d, k and L.")
    ],
    d: Ds,
    k: Ks,
    theta: Annotated[str | None, Option(metavar="T", help="One value, for W and theta.")] = None,
    p: Annotated[str, Option("--p", metavar="LOW..HIGH", help="A closed range.")] = "0..1",
    format: Format = None,
    out: Out = None,
) -> None:
    """Decide your own inequality for all p.

    Example: ppsz-bounds prove "R <= p + 2*p**L" --d 3..8 --k 2..5
    """
    ends = span(p, "p")
    questions = [(Question(inequality, *pair, theta, ends),) for pair in pairs(d, k)]
    present("prove", format, out, lambda: proof_table(run_all(Question.answer, questions)))
