"""Results go to standard output or a file, and progress to standard error."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from typer import Exit, echo

from bounds.cli.layout import screen_columns
from bounds.cli.streams import for_terminal
from bounds.inputs.exact import choice
from bounds.output.formats import ENDINGS, FORMATS
from bounds.output.latex import stacking_warning
from bounds.output.table import Table
from bounds.output.writing import write_all
from bounds.runtime.errors import InputError
from bounds.runtime.parallel import reporting_to

NOT_TEXT = (".pdf", ".png", ".svg", ".html", ".xls", ".xlsx", ".ods", ".docx")
PATIENCE = 1.0
"""Seconds before a progress bar appears."""


def warn(message: str) -> None:
    echo(f"warning: {' '.join(message.split())}", err=True)


@contextmanager
def progress(label: str) -> Iterator[None]:
    """Show a progress bar if standard error is a terminal and the block runs for a while."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    columns = (label, BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(label, total=None)
    shown = None

    def show(share: float) -> None:
        nonlocal shown
        percent = int(99 * share)  # a full bar stops its clock, and more work may follow
        if percent != shown:  # every run reports, and an update of the bar is slow
            shown = percent
            bar.update(task, completed=percent, total=100)

    timer = threading.Timer(PATIENCE, bar.start)
    timer.start()
    try:
        with reporting_to(show):
            yield
    finally:
        timer.cancel()
        timer.join()
        bar.stop()


def input_source(file: str, out: Path | None) -> str | BinaryIO:
    """The path to read, or standard input for "-". A file that --out would replace is refused."""
    if file == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed")
        return sys.stdin.buffer
    if out and out.exists() and out.samefile(file):
        raise InputError(f"--out would overwrite the input file {file}")
    return file


def deliver(out: Path | None, data: bytes) -> None:
    """Write the data to the file `out`, or to standard output if that is None or "-"."""
    if out is None or str(out) == "-":
        sys.stdout.flush()
        rest = memoryview(for_terminal(data) if sys.stdout.isatty() else data)
        while rest:  # an unbuffered stream may take only a part
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()
    else:
        write_all({out: data})


def present(label: str, format: str | None, out: Path | None, make: Callable[[], Table]) -> None:
    """Compute a table and write it out. End with status 1 if it reports a failure."""
    if format is None and out and out.suffix.lower() in NOT_TEXT:
        raise InputError(f"a table cannot be a {out.suffix} file; use .txt, {', '.join(ENDINGS)}")
    if format is None:
        format = ENDINGS.get(out.suffix.lower(), "text") if out else "text"
    format = choice(format, "format", FORMATS)
    with progress(label):
        table = make()
    if format == "tabular" and (warning := stacking_warning(table)):
        warn(warning)
    columns = screen_columns(to_screen=out is None or str(out) == "-")
    deliver(out, FORMATS[format](replace(table, columns=columns)).encode())
    if table.failed:
        raise Exit(1)
