"""Instance files: their compression, which format they are in, and our own JSON format."""

import io
import json
import os
import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from select import select
from typing import Any, BinaryIO, NamedTuple

from bounds.csp.deadline import mind_the_time
from bounds.csp.instance import MAX_COLOURS, ClauseError, Instance, need_instance
from bounds.csp.text_formats import from_lines
from bounds.numerics.errors import InputError
from bounds.values.exact import Number, decoded, integer, quoted

MAX_BYTES = 32 * 2**20
PIECE = 2**20
PACKED_PIECE = 2**12
"""Small, because a decompressor copies the rest of its input at the end of each stream."""


class Compression(NamedTuple):
    """A format of compressed files. A file is one stream or several, as after `cat a.xz b.xz`.

    `start` is a pattern for a stream's first bytes, and `padding` for what may follow a stream.
    """

    name: str
    start: bytes
    padding: bytes = b""


COMPRESSIONS = (
    Compression("gzip", rb"\x1f\x8b", rb"\0*"),
    Compression("bzip2", rb"BZh"),
    Compression("xz", rb"\xfd7zXZ\0", rb"(?:\0{4})*+"),
    # lzma has no signature. This is a byte of settings, a dictionary size, and a length or -1.
    Compression("lzma", rb"(?s).\0(?!\0{3})...(?:\xff{8}|.{5}\0{3})\0"),
)
UNSUPPORTED = {
    b"PK\3\4": "zip",
    b"7z\xbc\xaf": "7z",
    b"Rar!\x1a": "rar",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"\x04\x22\x4d\x18": "lz4",
    b"LZIP": "lzip",
    b"\x1f\x9d": "compress (.Z)",
}


def _piece(stream: BinaryIO) -> bytes:
    """The next bytes, or none at the end. A stalled pipe does not outlast the time limit."""
    of_the_system = isinstance(getattr(stream, "raw", None), io.FileIO) and os.name == "posix"
    if of_the_system and isinstance(stream, io.BufferedReader) and not stream.seekable():
        while not select([stream], [], [], 0.05)[0]:
            mind_the_time()
        return stream.read1(PIECE)
    return stream.read(PIECE)


def _check_limits(data: bytearray, what: str) -> None:
    if len(data) > MAX_BYTES:
        raise InputError(f"{what} is larger than {MAX_BYTES // 2**20} MiB")
    mind_the_time()


def _all_bytes(stream: BinaryIO) -> bytes:
    """The content of a file. Of one that is too large, little more than the limit is read."""
    data = bytearray()
    while piece := _piece(stream):
        data += piece
        _check_limits(data, "the file")
    return bytes(data)


def _compression_of(data: bytes) -> Compression | None:
    return next((kind for kind in COMPRESSIONS if re.match(kind.start, data)), None)


def _decompressor(name: str) -> tuple[Callable[[], Any], type[Exception]]:
    """A format's decompressor, and its error. Many Pythons are built without bz2 or lzma."""
    if name == "gzip":
        return partial(zlib.decompressobj, wbits=31), zlib.error
    if name == "bzip2":
        import bz2

        return bz2.BZ2Decompressor, OSError
    import lzma

    return lzma.LZMADecompressor, lzma.LZMAError


def _unpacked(data: bytes, compression: Compression) -> bytes:
    """The content of all streams. Each byte must belong to a whole stream or to its padding.

    bz2.open and lzma.open will not do: they stop in silence at a later stream they cannot read.
    """
    failure = f"cannot unpack this {compression.name} file"
    try:
        decompressor, damage = _decompressor(compression.name)
    except ImportError:
        raise InputError(f"{failure}: this Python has no module for it; unpack it first") from None
    start, padding = re.compile(compression.start), re.compile(compression.padding)
    content, position = bytearray(), 0
    while position < len(data):
        if not start.match(data, position):
            raise InputError(f"{failure}: it has other data after byte {position}")
        stream = decompressor()
        while not stream.eof:
            piece = data[position : position + PACKED_PIECE]
            if not piece:
                raise InputError(f"{failure}: it is cut short")
            try:
                content += stream.decompress(piece, MAX_BYTES + 1 - len(content))
            except damage:
                raise InputError(f"{failure}: it is damaged") from None
            _check_limits(content, "the unpacked file")
            position += len(piece) - len(stream.unused_data)
        if skipped := padding.match(data, position):
            position = skipped.end()
    return bytes(content)


def _refuse_packed(data: bytes) -> None:
    if _compression_of(data):
        raise InputError("the file is compressed twice; unpack it once")
    names = [name for start, name in UNSUPPORTED.items() if data.startswith(start)]
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:100]:
        names.append("tar")
    if names:
        raise InputError(f"{names[0]} files are not supported; unpack the instance first")


def text_of(stream: BinaryIO) -> str:
    """The text of a file, unpacked and decoded, with each line ending as a line feed."""
    data = _all_bytes(stream)
    if compression := _compression_of(data):
        data = _unpacked(data, compression)
    _refuse_packed(data)
    return decoded(data)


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
