"""`bounds.check`: the independent checker of check.py, with results, workers and Ctrl-C."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any, BinaryIO

from flint import ctx

from bounds.numerics.errors import InputError
from bounds.numerics.interrupts import errors_deferred
from bounds.numerics.parallel import run_all
from bounds.numerics.precision import working
from bounds.output.results_json import to_json
from bounds.values.enclosure import Enclosure
from bounds.values.exact import Number, job_count
from bounds.values.record import Record


def _load_checker() -> Any:
    """check.py under another name, since `bounds.check` is the function below."""
    spec: Any = spec_from_file_location("checker", Path(__file__).parents[1] / "check.py")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


checker = _load_checker()
Result = Record | Enclosure
Source = str | os.PathLike[str] | BinaryIO | Result | Sequence[Result]


@dataclass(frozen=True)
class CheckedRow:
    """The verdict on a row, counted from 1: confirmed, rejected, undecided or unsupported.

    It is true only if the row is confirmed. `formulas` then shows those of a user's analysis.
    """

    __module__ = "bounds"

    file: str
    row: int
    d: int | None
    k: int | None
    analysis: str | None
    verdict: str
    reason: str = field(compare=False)
    formulas: str | None = field(default=None, compare=False, repr=False)

    def __bool__(self) -> bool:
        return self.verdict == "confirmed"


def _start_of(stream: BinaryIO) -> bytes:
    """Enough of a stream to tell that it is too long. A raw one may give it in parts."""
    data, limit = bytearray(), checker.FILE_BYTES
    while len(data) <= limit and (part := stream.read(limit + 1 - len(data))):
        data += part.encode() if isinstance(part, str) else part
    return bytes(data)


def _printable(text: str) -> str:
    """A line break could pass for another verdict, and an escape would reach the terminal."""
    return text if text.isprintable() else ascii(text)


def _name_and_json(source: Any) -> tuple[str, bytes]:
    if isinstance(source, str) and source.startswith("{\n"):
        raise InputError("this is JSON text: give the results themselves, or the path of a file")
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as stream:
            return _printable(os.fspath(source)), _start_of(stream)
    if hasattr(source, "read"):
        return "-", _start_of(source)
    return "results", to_json(source).encode()


def _verdict(name: str, number: int, row: dict[str, Any], file_keys: list[str]) -> CheckedRow:
    with working(ctx.prec), errors_deferred() as interrupts:  # `working` keeps other threads out
        terms = ctx.cap
        verdict, reason, formulas = checker.check_row(row, file_keys, stop=lambda: interrupts)
        ctx.cap = terms
    kinds = {"d": int, "k": int, "analysis": str}
    d, k, analysis = (row[x] if type(row.get(x)) is kinds[x] else None for x in kinds)
    return CheckedRow(
        name, number, d, k, analysis and _printable(analysis), verdict, reason, formulas
    )


def check(*files: Source, jobs: Number = 1) -> list[CheckedRow]:
    """A verdict on each row from `table`, `exponent`, `epsilon` or `integrate`.

    The checker computes the numbers again from their definitions, and shares no code with the rest
    of the package. A row is true only if it is confirmed, so test them with `all(check(...))`.

    files: paths or binary streams of JSON; results of `S`, `base`, `exponent`, `epsilon` or
        `integrate`; or lists of results.
    jobs: the worker processes.

    >>> (found,) = bounds.check(bounds.S(3, 2))
    >>> found.verdict, found.reason
    ('confirmed', '0.51932 ≤ S ≤ 0.51933, base ≤ 1.4333; checked S, base')
    """
    if not files:
        raise InputError("give at least one file or result to check")
    tasks = []
    for name, data in map(_name_and_json, files):
        try:
            rows, file_keys = checker.read_rows(data)
        except ValueError as error:
            raise InputError(f"cannot read {name!r}: {error.args[-1]}") from None
        tasks += [(name, number, row, file_keys) for number, row in enumerate(rows, 1)]
    return run_all(_verdict, tasks, job_count(jobs))
