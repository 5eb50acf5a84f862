"""The command `verify`."""

from typing import Annotated

from typer import Argument, Option

from bounds.claims.entries import D_RANGE, K_RANGE
from bounds.cli.console import present
from bounds.cli.options import Ds, Format, Jobs, Ks, Out, sides, spelled, workers
from bounds.output.table import Table
from bounds.runtime.errors import InputError


def verify(
    claims: Annotated[
        list[str] | None,
        Argument(
            metavar="[CLAIM]...",
            help='A claim, such as prop-28-w, or a statement: "Proposition 28", prop-28 or 28. '
            "By default, all claims.",
        ),
    ] = None,
    d: Ds = spelled(D_RANGE),
    k: Ks = spelled(K_RANGE),
    evidence: Annotated[
        bool, Option("--evidence", help="Show each claim's statement and evidence.")
    ] = False,
    tree: Annotated[bool, Option("--tree", help="Show all that the claims rest on.")] = False,
    listing: Annotated[bool, Option("--list", help="List all entries and check nothing.")] = False,
    jobs: Jobs = None,
    format: Format = None,
    out: Out = None,
) -> None:
    """A verdict on each statement of the paper.

    Example: ppsz-bounds verify "Proposition 28"
    """
    ds, ks = sides(d, k)
    from bounds.claims import catalogue, ledger
    from bounds.output.verdicts import Detail, contents_table, ledger_table

    if listing:
        if claims or evidence or tree:
            raise InputError("--list takes no claim names, and neither --evidence nor --tree")
        present("verify", format, out, contents_table)
        return
    names: list[str] = []
    for word in claims or []:  # `verify Proposition 28` needs no quotes
        joined = names and catalogue.is_heading(names[-1]) and word.isdigit()
        names.append(f"{names.pop()} {word}" if joined else word)
    detail = Detail.STATEMENT if names else Detail.LINE
    if evidence or (names and not tree and all(name.lower() in catalogue.CLAIMS for name in names)):
        detail = Detail.EVIDENCE
    count = workers(jobs)

    def make() -> Table:
        found = ledger.verify(*names, d=ds, k=ks, jobs=count, tree=tree)
        return ledger_table(found, detail=detail, tree=tree)

    present("verify", format, out, make)
