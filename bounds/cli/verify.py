"""The command `verify`."""

from typing import Annotated

from typer import Argument, Option

from bounds.cli.options import Ds, Jobs, Ks, sides, spelled, workers
from bounds.numerics.errors import InputError
from bounds.output.table import Table
from bounds.values.parameters import D_RANGE, K_RANGE


def _requests(words: list[str]) -> list[str]:
    """Joins a heading and its number, so that `verify Proposition 28` needs no quotes."""
    from bounds.ledger.catalogue import is_heading

    requests: list[str] = []
    for word in words:
        if requests and is_heading(requests[-1]) and word.isdigit():
            requests[-1] += f" {word}"
        else:
            requests.append(word)
    return requests


def verify(
    # The docstring describes it, since Typer's own line would show its Python type.
    claims: Annotated[list[str] | None, Argument(metavar="CLAIM", hidden=True)] = None,
    d: Ds = spelled(D_RANGE),
    k: Ks = spelled(K_RANGE),
    evidence: Annotated[
        bool, Option("--evidence", help="Show the proofs, step by step, and the checks.")
    ] = False,
    tree: Annotated[bool, Option("--tree", help="Show all that the claims rest on.")] = False,
    listing: Annotated[
        bool, Option("--list", help="List the claims, definitions and notes, and check nothing.")
    ] = False,
    jobs: Jobs = None,
) -> Table:
    """Check the paper's statements, or list its errata.

    CLAIM is a statement of the paper (Proposition 28, prop-28 or 28), a single named claim
    (prop-28-w), or errata. Without it, each statement gets a line: it holds, holds with a
    correction, was only checked on small instances, or is taken on trust.

    --d and --k choose the pairs for the claims that are not proved for all d and k at once.
    Statements are numbered as in the source of arXiv:2109.02795.

    Example: ppsz-bounds verify Proposition 28

    Example: ppsz-bounds verify errata --out errata.tex
    """
    ds, ks = sides(d, k)
    from bounds.ledger import catalogue, verification
    from bounds.output.errata import errata_table
    from bounds.output.verdicts import Detail, contents_table, ledger_table, statement_table

    if listing:
        if claims or evidence or tree:
            raise InputError("--list takes no claim names, and neither --evidence nor --tree")
        return contents_table()
    names = _requests(claims or [])
    found = verification.verify(*names, d=ds, k=ks, jobs=workers(jobs), tree=tree)
    if not (evidence or tree):
        if not names:
            return statement_table(found)
        if {name.strip().lower() for name in names} == {catalogue.ERRATA}:
            return errata_table(found)
    detail = Detail.EVIDENCE if evidence else Detail.STATEMENT
    return ledger_table(found, names, detail=detail, tree=tree)
