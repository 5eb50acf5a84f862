"""The standard streams: input, results, warnings and progress, also where they lack our symbols."""

import codecs
import io
import os
import sys
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from typer import echo

from bounds.numerics.errors import InputError
from bounds.numerics.interrupts import interrupted
from bounds.numerics.parallel import reporting_to
from bounds.output.writing import write_all

PATIENCE = 1.0
"""Seconds before a progress bar appears."""
_SPELL_OUT = "ppsz-bounds-spell-out"
_PLAIN = {
    "−": "-", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "·": "*", "×": "*",
    "±": "+-", "→": "->", "∞": "inf", "∫": "integral ", "†": "+", "“": '"', "”": '"', "′": "'",
}  # fmt: skip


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
        if sys.stdout.isatty():
            data = data.decode(errors="replace").encode(sys.stdout.encoding, _SPELL_OUT)
        rest = memoryview(data)
        while rest:  # an unbuffered stream may take only a part
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()
    else:
        write_all({out: data})


def screen_columns(*, to_screen: bool) -> int | None:
    """The width for text: COLUMNS, or else that of the terminal. A pipe or a file has none."""
    given = os.environ.get("COLUMNS", "").strip()
    if given.isdecimal() and len(given) < 7 and int(given) > 0:
        return int(given)
    if to_screen and sys.stdout.isatty():
        return os.get_terminal_size(sys.stdout.fileno()).columns or None
    return None


def _in_ascii(symbol: str) -> str:
    """A symbol spelled in ASCII: θ as theta, ≤ as <=, and an unknown one as an escape."""
    name = unicodedata.name(symbol, "")
    if name.startswith("GREEK"):
        letter = name.split()[-1].lower()
        return letter.title() if symbol.isupper() else letter
    bare = "".join(_PLAIN.get(part, part) for part in unicodedata.normalize("NFKD", symbol))
    bare = bare.encode("ascii", "ignore").decode()
    if not bare:
        return ascii(symbol)[1:-1]
    return f"^{bare}" if "SUPERSCRIPT" in name else bare


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


codecs.register_error(_SPELL_OUT, _spell_out)


@contextmanager
def standard_streams() -> Iterator[None]:
    """Spell out symbols in a whole program. At its end, drop output that cannot be written."""
    streams = [s for s in (sys.stdout, sys.stderr) if isinstance(s, io.TextIOWrapper)]
    for stream in streams:
        stream.reconfigure(errors=_SPELL_OUT)
    try:
        yield
    finally:
        for stream in streams:
            if interrupted() or not _flushed(stream):  # a full pipe must not hold up Ctrl-C
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _flushed(stream: io.TextIOWrapper) -> bool:
    try:
        stream.flush()
    except OSError:
        return False
    return True
