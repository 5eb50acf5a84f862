"""The command `verify`."""

from dataclasses import replace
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
    claims: Annotated[
        list[str] | None,
        Argument(
            metavar="[CLAIM]...",
            help="A statement of the paper (Proposition 28, prop-28 or 28), one claim (prop-28-w), "
            "or errata. By default, all claims.",
        ),
    ] = None,
    d: Ds = spelled(D_RANGE),
    k: Ks = spelled(K_RANGE),
    evidence: Annotated[
        bool, Option("--evidence", help="Show each claim's statement and evidence.")
    ] = False,
    tree: Annotated[bool, Option("--tree", help="Show all that the claims rest on.")] = False,
    listing: Annotated[
        bool, Option("--list", help="List the claims, definitions and notes, and check nothing.")
    ] = False,
    jobs: Jobs = None,
) -> Table:
    """Check the paper's statements, or list its errata.

    A claim is proved (by exact algebra or interval arithmetic, given what it takes on trust),
    checked (on small instances, which is no proof), refuted (by a counterexample) or undecided.
    --d and --k choose the pairs for the claims that are not proved for all d and k at once.
    Statements are numbered as in the source of arXiv:2109.02795.

    Example: ppsz-bounds verify Proposition 28

    Example: ppsz-bounds verify errata --out errata.tex
    """
    ds, ks = sides(d, k)
    from bounds.ledger import catalogue, verification
    from bounds.output.errata import errata_table
    from bounds.output.verdicts import Detail, contents_table, ledger_table

    if listing:
        if claims or evidence or tree:
            raise InputError("--list takes no claim names, and neither --evidence nor --tree")
        return contents_table()
    names = _requests(claims or [])
    plain = [name.strip().lower() for name in names]
    as_letter = set(plain) == {catalogue.ERRATA} and not (evidence or tree)
    single_claims = bool(names) and all(name in catalogue.CLAIMS for name in plain)
    if evidence or (single_claims and not tree):
        detail = Detail.EVIDENCE
    else:
        detail = Detail.STATEMENT if names else Detail.LINE
    found = verification.verify(*names, d=ds, k=ks, jobs=workers(jobs), tree=tree)
    if as_letter:
        return errata_table(found)
    table = ledger_table(found, detail=detail, tree=tree)
    return replace(table, answer=" ".join([*catalogue.restatements(names), table.answer or ""]))
