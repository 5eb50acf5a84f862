"""The command `report`, and the guard by which its folder never loses a user's file."""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Annotated

from typer import Exit, Option, echo

from bounds.cli.console import progress, screen_columns
from bounds.cli.options import Jobs, workers
from bounds.numerics.errors import InputError
from bounds.output.formats import paragraph
from bounds.output.writing import check_creatable, write_all


def _checksum(path: Path) -> str | None:
    """The checksum of an ordinary file. A link, a folder or a device has none."""
    ordinary = os.path.isfile(path) and not path.is_symlink()
    return sha256(path.read_bytes()).hexdigest() if ordinary else None


def _check_folder(folder: Path, names: Iterable[str], mark: str) -> None:
    """Refuse to write over anything but the unchanged files of an earlier report."""
    listed = {}
    if own_checksum := _checksum(folder / "manifest.json"):
        with suppress(ValueError, KeyError, TypeError):
            manifest = json.loads((folder / "manifest.json").read_bytes())
            if manifest["format"] == mark:
                listed = {**manifest["files"], "manifest.json": own_checksum}
    for name in names:
        path = folder / name
        if os.path.lexists(path) and _checksum(path) != (listed.get(name) or ""):
            why = "was changed after" if name in listed else "is not from"
            raise InputError(f"{str(path)!r} {why} an earlier report; move it or use --out")
        check_creatable(path)


def report(
    out: Annotated[Path, Option(metavar="DIR", help="The folder to write into.")] = Path("report"),
    jobs: Jobs = None,
) -> None:
    """Write every table, figure and verdict, with a page that shows them.

    Example: ppsz-bounds report --out results
    """
    count = workers(jobs)
    check_creatable(out / "index.html")  # before the slow imports
    from bounds.output.report_files import MARK, file_names, make_report

    _check_folder(out, file_names(), MARK)
    files, summary, passed = make_report(count, progress)
    _check_folder(out, files, MARK)  # a file may have changed in the meantime
    for name in files:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
    write_all({out / name: data for name, data in files.items()})
    for line in (f"Wrote {len(files)} files. Open {out / 'index.html'}", *summary):
        echo(paragraph(line, screen_columns(to_screen=True), indent=2))
    if not passed:
        raise Exit(1)
