"""The command `report`."""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option, echo

from bounds.cli.console import screen_columns
from bounds.cli.options import Jobs, workers
from bounds.output.formats import paragraph
from bounds.output.writing import check_creatable


def report(
    out: Annotated[Path, Option(metavar="DIR", help="The folder to write into.")] = Path("report"),
    jobs: Jobs = None,
) -> None:
    """Write every table, figure and verdict, with a page that shows them.

    Example: ppsz-bounds report --out results
    """
    count = workers(jobs)
    check_creatable(out / "index.html")  # before the slow imports
    from bounds.cli.gathering import PLAN, gather
    from bounds.output.report_files import assemble, check_folder, file_names, save

    check_folder(out, file_names(PLAN.figures))
    made = assemble(gather(PLAN, count))
    save(made, out)
    for line in (f"Wrote {len(made.files)} files. Open {out / 'index.html'}", *made.summary):
        echo(paragraph(line, screen_columns(to_screen=True), indent=2))
    if not made.passed:
        raise Exit(1)
