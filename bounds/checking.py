"""`bounds.check`: the independent checker of check.py, with workers, progress and Ctrl-C."""

import os
from typing import Any, BinaryIO

from flint import ctx

from bounds.check import FILE_BYTES, CheckedRow, check_row, read_rows
from bounds.inputs.exact import Number, job_count
from bounds.numerics.precision import working
from bounds.runtime.errors import InputError
from bounds.runtime.interrupts import errors_deferred
from bounds.runtime.parallel import run_all

Source = str | os.PathLike[str] | BinaryIO


def _start_of(stream: BinaryIO) -> bytes:
    """Enough of a stream to tell that it is too long. A raw one may give it in parts."""
    data = bytearray()
    while len(data) <= FILE_BYTES and (part := stream.read(FILE_BYTES + 1 - len(data))):
        data += part.encode() if isinstance(part, str) else part
    return bytes(data)


def _numbered_rows(file: Source) -> list[tuple[str, int, dict[str, Any]]]:
    if isinstance(file, str | os.PathLike):
        with open(file, "rb") as stream:
            name, data = os.fspath(file), _start_of(stream)
    elif hasattr(file, "read"):
        name, data = "-", _start_of(file)
    else:
        raise TypeError(f"check takes paths or binary streams, not {type(file).__name__}")
    try:
        return [(name, number, row) for number, row in enumerate(read_rows(data), 1)]
    except ValueError as error:
        raise InputError(f"cannot read {name!r}: {error}") from None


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
