"""`bounds.check`: the independent checker of check.py, with workers, progress and Ctrl-C."""

import os
from pathlib import Path
from typing import Any, BinaryIO

from flint import ctx

from bounds.check import CheckedRow, MalformedFile, check_row, read_rows
from bounds.inputs.exact import Number, job_count
from bounds.numerics.precision import working
from bounds.runtime.errors import InputError
from bounds.runtime.interrupts import errors_deferred
from bounds.runtime.parallel import run_all

Source = str | os.PathLike[str] | BinaryIO


def _numbered_rows(file: Source) -> list[tuple[str, int, dict[str, Any]]]:
    if isinstance(file, str | os.PathLike):
        name, data = os.fspath(file), Path(file).read_bytes()
    elif hasattr(file, "read"):
        name, data = "-", file.read()
    else:
        raise TypeError(f"check takes paths or binary streams, not {type(file).__name__}")
    try:
        return [(name, number, row) for number, row in enumerate(read_rows(data, name), 1)]
    except MalformedFile as error:
        raise InputError(str(error)) from None


def _verdict(name: str, number: int, row: dict[str, Any]) -> CheckedRow:
    with working(ctx.prec), errors_deferred() as interrupts:  # `working` keeps other threads out
        return check_row(name, number, row, stop=lambda: bool(interrupts))


def check(*files: Source, jobs: Number = 1) -> list[CheckedRow]:
    """A verdict on each row of JSON files from `table`, `exponent` or `epsilon`.

    The checker computes S, epsilon and their parts again from their definitions, and shares no
    code with the rest of the package. A row passes only if its verdict is "confirmed".

    files: paths or binary streams.
    jobs: the worker processes.

    >>> import io
    >>> row = b'{"d": 3, "k": 2, "S": {"lower": "0.5193", "upper": "0.5194"}}'
    >>> bounds.check(io.BytesIO(b'{"schema": 1, "rows": [%s]}' % row))[0].verdict
    'confirmed'
    """
    if not files:
        raise InputError("give at least one file to check")
    rows = [row for file in files for row in _numbered_rows(file)]
    return run_all(_verdict, rows, job_count(jobs))
