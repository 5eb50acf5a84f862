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
from bounds.output.formats import to_json
from bounds.output.table import Table
from bounds.savings.saving import Epsilon, Exponent
from bounds.values.enclosure import Enclosure
from bounds.values.exact import Number, job_count


def _load_checker() -> Any:
    """check.py under another name, since `bounds.check` is the function below."""
    spec = spec_from_file_location("checker", Path(__file__).parents[1] / "check.py")
    assert spec is not None
    assert spec.loader is not None
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


checker = _load_checker()
Row = dict[str, Any]
Result = Epsilon | Exponent | Enclosure
Source = str | os.PathLike[str] | BinaryIO | Result | Sequence[Result]


@dataclass(frozen=True)
class CheckedRow:
    """The verdict on a row, counted from 1: confirmed, rejected, undecided or unsupported."""

    __module__ = "bounds"

    file: str
    row: int
    d: int | None
    k: int | None
    analysis: str | None
    verdict: str
    reason: str = field(compare=False)


def _start_of(stream: BinaryIO) -> bytes:
    """Enough of a stream to tell that it is too long. A raw one may give it in parts."""
    data, limit = bytearray(), checker.FILE_BYTES
    while len(data) <= limit and (part := stream.read(limit + 1 - len(data))):
        data += part.encode() if isinstance(part, str) else part
    return bytes(data)


def _row_of(result: object) -> Row:
    """A result as the row that its command would write."""
    if isinstance(result, Epsilon | Exponent):
        pieces = result.schedule and [piece._asdict() for piece in result.schedule]
        return vars(result) | {"schedule": pieces, "user_note": None}
    if isinstance(result, Enclosure):
        row: Row = dict(result.parameters)
        if "analysis" in row:
            raise InputError(f"check takes the whole result, and not only its {result.name}")
        if result.name == "integral":
            return row | {"read_as": row.get("expression"), "expression": None, "value": result}
        return row | {result.name: result}
    kind = type(result).__name__
    raise TypeError(f"check takes files, results and lists of results, and a {kind} is no result")


def _name_and_json(source: Any) -> tuple[str, bytes]:
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as stream:
            return os.fspath(source), _start_of(stream)
    if hasattr(source, "read"):
        return "-", _start_of(source)
    rows = list(map(_row_of, source if isinstance(source, list | tuple) else [source]))
    if not rows:
        raise InputError("the list of results is empty")
    return "results", to_json(Table(rows, [])).encode()


def _verdict(name: str, number: int, row: Row, file_keys: list[str]) -> CheckedRow:
    with working(ctx.prec), errors_deferred() as interrupts:  # `working` keeps other threads out
        terms = ctx.cap
        verdict, reason = checker.check_row(row, file_keys, stop=lambda: interrupts)
        ctx.cap = terms
    kinds = {"d": int, "k": int, "analysis": str}
    d, k, analysis = (row[x] if type(row.get(x)) is kinds[x] else None for x in kinds)
    if analysis and not analysis.isprintable():  # a line break could pass for another verdict
        analysis = ascii(analysis)
    return CheckedRow(name, number, d, k, analysis, verdict, reason)


def check(*files: Source, jobs: Number = 1) -> list[CheckedRow]:
    """A verdict on each row from `table`, `exponent`, `epsilon` or `integrate`.

    The checker computes the numbers again from their definitions, and shares no code with the rest
    of the package. A row passes only if its verdict is "confirmed".

    files: paths or binary streams of JSON; results of `S`, `base`, `exponent`, `epsilon` or
        `integrate`; or lists of results.
    jobs: the worker processes.

    >>> (found,) = bounds.check(bounds.S(3, 2))
    >>> found.verdict, found.reason
    ('confirmed', '0.51932 ≤ S ≤ 0.51933; checked S')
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
