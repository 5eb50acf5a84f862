"""The command `report`."""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option, echo

from bounds.cli.console import progress
from bounds.cli.options import Jobs, workers
from bounds.output.writing import check_creatable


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
