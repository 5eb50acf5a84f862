"""From the bytes of a file to its text. The content tells the compression and the encoding."""

import io
import os
import re
import zlib
from collections.abc import Callable
from functools import partial
from select import select
from typing import Any, BinaryIO, NamedTuple

from bounds.csp.deadline import mind_the_time
from bounds.numerics.errors import InputError
from bounds.values.spelling import decoded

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
