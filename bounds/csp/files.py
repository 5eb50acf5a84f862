"""Instance files: their encodings, which format they are in, and our own JSON format."""

import codecs
import json
import os
import re
from dataclasses import replace
from typing import Any, BinaryIO

from bounds.csp.dimacs import from_dimacs
from bounds.csp.instance import MAX_COLOURS, ClauseError, Instance, need_instance
from bounds.numerics.exact import Number, integer, quoted
from bounds.runtime.errors import InputError

FORMAT = "ppsz-bounds-csp"
VERSION = 1
MAX_BYTES = 32 * 2**20


def _decode(data: bytes) -> str:
    """All that carries meaning is ASCII, so the code page of a comment need not be known."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8"
    text = data.decode(encoding, errors="replace").lstrip("\ufeff").rstrip("\x1a")
    return re.sub(r"\r\n?", "\n", text)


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
    for _ in range(index):
        if following := comma.match(text, decoder.raw_decode(text, position)[1]):
            position = following.end()
    return text.count("\n", 0, position) + 1


def _from_json(text: str) -> Instance:
    try:
        fields = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(f'this JSON is no instance: it lacks "format": "{FORMAT}"')
    version = fields.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"format version {version} is newer than this release reads ({VERSION}); "
            "upgrade ppsz-bounds"
        )
    if missing := [key for key in ("version", "n", "d", "clauses") if fields.get(key) is None]:
        raise InputError(f'the field "{missing[0]}" is missing')
    try:
        integer(version, "version", 1, VERSION)
        instance = Instance(fields["n"], fields["d"], fields["clauses"], fields.get("solution"))
    except ClauseError as error:
        raise InputError(f"line {_line_of_clause(text, error.index)}: {error}") from None
    except TypeError as error:
        raise InputError(str(error)) from None
    if instance.solution and not instance.satisfied_by(instance.solution):
        return replace(instance, warnings=("the stored solution does not satisfy the clauses",))
    return instance


def read(source: str | os.PathLike[str] | BinaryIO, d: Number | None = None) -> Instance:
    """Read our JSON, DIMACS CNF, or a DIMACS graph with d colours, from a path or binary stream.

    The content decides the format, not the name.
    """
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as stream:
            return read(stream, d)
    colours = None if d is None else integer(d, "d", 2, MAX_COLOURS)
    data = source.read(MAX_BYTES + 1) if hasattr(source, "read") else None
    if not isinstance(data, bytes):
        raise TypeError("the source must be a path or a binary stream")
    if len(data) > MAX_BYTES:
        raise InputError(f"the file is larger than {MAX_BYTES // 2**20} MiB")
    text = _decode(data)
    if not text.strip():
        raise InputError("the file is empty")
    instance = _from_json(text) if text.lstrip()[0] in "{[" else from_dimacs(text, colours)
    if colours not in (None, instance.d):
        raise InputError(f"d is {colours}, but this file has {instance.d} colours")
    return instance


def to_json(instance: Instance) -> str:
    """The instance in our own format, a clause to a line."""
    need_instance(instance)
    head = {"format": FORMAT, "version": VERSION, "n": instance.n, "d": instance.d}
    fields = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in head.items()]
    lines = ",".join(f"\n  {json.dumps(clause)}" for clause in instance.clauses)
    fields.append(f'"clauses": [{lines}\n]')
    if instance.solution is not None:
        fields.append(f'"solution": {json.dumps(instance.solution)}')
    return "{" + ", ".join(fields) + "}\n"
