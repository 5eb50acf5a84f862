"""From the bytes of a file to its text: compression and encodings, both told by the content."""

import codecs
import io
import os
import re
from importlib import import_module
from select import select
from typing import BinaryIO

from bounds.csp.deadline import OutOfTimeError, mind_the_time
from bounds.runtime.errors import InputError

MAX_BYTES = 32 * 2**20
PIECE = 2**20

COMPRESSIONS = {
    b"\x1f\x8b": ("gzip", "gzip"),
    b"BZh": ("bzip2", "bz2"),
    b"\xfd7zXZ\0": ("xz", "lzma"),
}
"""By its first bytes, the name of a compression and of the module that undoes it."""
OTHER_PACKINGS = {b"PK\3\4": "zip", b"7z\xbc\xaf": "7z", b"\x28\xb5\x2f\xfd": "zstd"}


def _piece(stream: BinaryIO) -> bytes:
    """The next bytes, or none at the end. A stalled pipe does not outlast the time limit."""
    of_the_system = isinstance(getattr(stream, "raw", None), io.FileIO) and os.name == "posix"
    if of_the_system and isinstance(stream, io.BufferedReader) and not stream.seekable():
        while not select([stream], [], [], 0.05)[0]:
            mind_the_time()
        return stream.read1(PIECE)
    return stream.read(PIECE)


def _limited(stream: BinaryIO, what: str) -> bytes:
    """All of the stream. Little more than the limit is ever read, or unpacked."""
    data = bytearray()
    while piece := _piece(stream):
        data += piece
        if len(data) > MAX_BYTES:
            raise InputError(f"{what} is larger than {MAX_BYTES // 2**20} MiB")
        mind_the_time()
    return bytes(data)


def _unpacked(data: bytes) -> bytes:
    for start, (name, module) in COMPRESSIONS.items():
        if data.startswith(start):
            try:
                with import_module(module).open(io.BytesIO(data)) as stream:
                    return _limited(stream, "the unpacked file")
            except (InputError, OutOfTimeError):
                raise
            except Exception as error:  # each module has errors of its own
                raise InputError(f"cannot unpack this {name} file: {error}") from None
    return data


def _refuse_packed(data: bytes) -> None:
    if data.startswith(tuple(COMPRESSIONS)):
        raise InputError("the file is compressed twice; unpack it once")
    names = [name for start, name in OTHER_PACKINGS.items() if data.startswith(start)]
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:100]:
        names.append("tar")
    if names:
        raise InputError(f"{names[0]} files are not supported; unpack the instance first")


def _decoded(data: bytes) -> str:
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


def text_of(stream: BinaryIO) -> str:
    """The text, with each line ending as a line feed."""
    data = _unpacked(_limited(stream, "the file"))
    _refuse_packed(data)
    return _decoded(data)
