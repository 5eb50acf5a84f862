"""The commands that give verdicts: verify, prove and report."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, echo

from bounds.claims.inequality import Question
from bounds.claims.record import D_RANGE, K_RANGE
from bounds.cli.console import present, progress
from bounds.cli.options import Ds, Format, Jobs, Ks, Out, pairs, sides, span, spelled, workers
from bounds.numerics.parallel import run_all
from bounds.output.proofs import proof_table
from bounds.output.writing import check_creatable


def verify(
    claims: Annotated[
        list[str] | None, Argument(metavar="[CLAIM]...", help="By default, all claims.")
    ] = None,
    d: Ds = spelled(D_RANGE),
    k: Ks = spelled(K_RANGE),
    listing: Annotated[bool, Option("--list", help="List all entries and check nothing.")] = False,
    jobs: Jobs = None,
    format: Format = None,
    out: Out = None,
) -> None:
    """A verdict on each statement of the paper.

    Example: ppsz-bounds verify prop-22 lemma-19 --d 3 --k 2..3
    """
    ds, ks = sides(d, k)
    from bounds.claims import ledger
    from bounds.output import verdicts

    if listing and claims:
        raise ValueError("--list takes no claim names")
    if listing:
        present("verify", format, out, verdicts.contents_table)
        return
    names, count = claims or [], workers(jobs)
    present(
        "verify",
        format,
        out,
        lambda: verdicts.ledger_table(
            ledger.verify(*names, d=ds, k=ks, jobs=count), full=bool(names)
        ),
    )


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


def report(
    out: Annotated[Path, Option(metavar="DIR", help="The folder to write into.")] = Path("report"),
    jobs: Jobs = None,
) -> None:
    """All tables, figures and verdicts, with a page that presents them.

    Example: ppsz-bounds report --out results
    """
    count = workers(jobs)
    check_creatable(out / "index.html")  # before the slow import
    from bounds.output.report import build, check_folder, save

    check_folder(out)
    with progress("report"):
        made = build(count)
    save(made, out)
    echo("\n".join([*made.summary, f"Wrote {len(made.files)} files. Open {out / 'index.html'}"]))
    if not made.passed:
        raise Exit(1)
