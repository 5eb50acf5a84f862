"""The command `verify`."""

from typing import Annotated

from typer import Argument, Option

from bounds.claims.record import D_RANGE, K_RANGE
from bounds.cli.console import present
from bounds.cli.options import Ds, Format, Jobs, Ks, Out, sides, spelled, workers
from bounds.runtime.errors import InputError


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
        raise InputError("--list takes no claim names")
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
