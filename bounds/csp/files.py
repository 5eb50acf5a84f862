"""Instance files: which format they are in, and our own JSON format."""

import json
import os
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any, BinaryIO

from bounds.csp.instance import MAX_COLOURS, ClauseError, Instance, need_instance
from bounds.csp.text_formats import from_lines
from bounds.csp.unpacking import text_of
from bounds.numerics.errors import InputError
from bounds.values.exact import Number, integer, quoted

FORMAT = "ppsz-bounds-csp"
VERSION = 1


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise InputError(f"the field {quoted(key)} occurs twice")
        fields[key] = value
    return fields


def _line_of_clause(text: str, index: int) -> int:
    opening = re.search(r'"clauses"\s*:\s*\[\s*', text)
    position = opening.end() if opening else 0
    comma, decoder = re.compile(r"\s*,\s*"), json.JSONDecoder()
    with suppress(ValueError):  # the field was spelled with escapes, or another has its name
        for _ in range(index):
            if following := comma.match(text, decoder.raw_decode(text, position)[1]):
                position = following.end()
    return text.count("\n", 0, position) + 1


def _from_json(text: str) -> Instance:
    try:
        fields = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except ValueError:  # Python refuses to convert thousands of digits
        raise InputError("the JSON holds an integer with too many digits") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(f'this JSON is no instance: it lacks "format": "{FORMAT}"')
    version = fields.get("version")
    if isinstance(version, int) and VERSION < version < 10**6:
        raise InputError(
            f"format version {version} is newer than this release reads ({VERSION}); "
            "upgrade ppsz-bounds"
        )
    if missing := [key for key in ("version", "n", "d", "clauses") if fields.get(key) is None]:
        raise InputError(f'the field "{missing[0]}" is missing')
    try:
        integer(version, "version", 1, VERSION)
        instance = Instance(
            n=fields["n"],
            d=fields["d"],
            clauses=fields["clauses"],
            solution=fields.get("solution"),
            file_format="JSON",
        )
    except ClauseError as error:
        raise InputError(f"line {_line_of_clause(text, error.index)}: {error}") from None
    except TypeError as error:
        raise InputError(str(error)) from None
    if instance.solution and not instance.satisfied_by(instance.solution):
        return replace(instance, warnings=("the stored solution does not satisfy the clauses",))
    return instance


def _parsed(text: str, d: int | None) -> Instance:
    first = text.lstrip()[:1]
    if not first:
        raise InputError("the file is empty")
    if first == "<":
        raise InputError(
            "XCSP3 and other XML are not supported; "
            "give DIMACS CNF, a DIMACS graph, Model RB's nogoods or our JSON"
        )
    return _from_json(text) if first in "{[" else from_lines(text, d)


def read(source: str | os.PathLike[str] | BinaryIO, d: Number | None = None) -> Instance:
    """Read our JSON, DIMACS CNF, a DIMACS graph or Model RB's nogoods, plain or compressed.

    source: a path or a binary stream. Its content decides the format, not its name.
    d: the colours of a graph, or of nogoods if their values do not reach that far.

    >>> import io
    >>> bounds.csp.read(io.BytesIO(b"0 1: (0 0) (1 1)"), d=3)
    Instance(n=2, d=3, k=2, 2 clauses)
    """
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as stream:
            return read(stream, d)
    colours = None if d is None else integer(d, "d", 2, MAX_COLOURS)
    if not hasattr(source, "read") or not isinstance(source.read(0), bytes):
        raise TypeError("the source must be a path or a binary stream")
    instance = _parsed(text_of(source), colours)
    if colours not in (None, instance.d):
        raise InputError(f"d is {colours}, but this file has {instance.d} colours")
    return instance


def to_json(instance: Instance) -> str:
    """The instance in our own format, a clause to a line.

    instance: any `Instance`. `read` gives it back.

    >>> bounds.csp.to_json(bounds.csp.Instance(1, 2, [[(1, 2)]])).splitlines()[1:]
    ['  [[1, 2]]', ']}']
    """
    need_instance(instance)
    head = {"format": FORMAT, "version": VERSION, "n": instance.n, "d": instance.d}
    fields = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in head.items()]
    lines = ",".join(f"\n  {json.dumps(clause)}" for clause in instance.clauses)
    fields.append(f'"clauses": [{lines}\n]')
    if instance.solution is not None:
        fields.append(f'"solution": {json.dumps(instance.solution)}')
    return "{" + ", ".join(fields) + "}\n"
