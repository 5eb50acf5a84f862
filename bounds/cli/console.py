"""The standard streams: input, results, messages and progress."""

import io
import os
import shutil
import sys
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from typer import echo

from bounds.numerics.errors import InputError
from bounds.numerics.parallel import reporting_to
from bounds.output.writing import errors_naming, write_all

STDIN, STDOUT = 0, 1
_SECONDS_BEFORE_A_BAR = 1.0


def complain(kind: str, message: str) -> None:
    """One line on standard error. Control characters, as in a file's name, are escaped."""
    line = " ".join(message.split())
    echo(f"{kind}: " + "".join(x if x.isprintable() else ascii(x)[1:-1] for x in line), err=True)


def warn(message: str) -> None:
    complain("warning", message)


@contextmanager
def progress(label: str) -> Iterator[None]:
    """Show a progress bar if standard error is a terminal and the block runs for a while."""
    latest: deque[float] = deque(maxlen=1)
    finished = threading.Event()

    def show() -> None:
        if finished.wait(_SECONDS_BEFORE_A_BAR) or not sys.stderr.isatty():
            return
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

        columns = (label, BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
        console = Console(stderr=True)
        with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(label, total=None)
            while not finished.wait(0.1):
                if latest:  # a full bar would stop its clock, and more work may follow
                    bar.update(task, completed=99 * latest[0], total=100)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        with reporting_to(latest.append):
            yield
    finally:
        finished.set()
        thread.join()


def input_source(file: str) -> str | BinaryIO:
    """The path to read, or standard input for "-"."""
    if file != "-":
        return file
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return sys.stdin.buffer


def same_file(path: Path, other: str | int) -> bool:
    """Whether a path and another path, or a file descriptor, lead to one file."""
    try:
        return os.path.samefile(path, other)
    except (OSError, ValueError):
        return False


def deliver(out: Path | None, data: bytes) -> None:
    """Write the data to the file `out`, or to standard output if that is None or "-"."""
    if out and str(out) != "-" and not same_file(out, STDOUT):
        write_all({out: data})
        return
    with errors_naming("standard output"):
        rest = memoryview(data)
        while rest:  # an unbuffered stream may take only a part
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()


def screen_columns(*, to_screen: bool) -> int | None:
    """The width for text: COLUMNS, or else that of the terminal. A file has none."""
    return (shutil.get_terminal_size((0, 0)).columns or None) if to_screen else None


@contextmanager
def standard_output() -> Iterator[None]:
    """Write UTF-8 in a whole program. At its end, drop what a full or closed pipe has refused."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)
    try:
        yield
    finally:
        os.dup2(os.open(os.devnull, os.O_WRONLY), STDOUT)
