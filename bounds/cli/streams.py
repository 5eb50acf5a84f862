"""Standard streams whose encoding lacks our symbols, or whose reader has gone."""

import codecs
import io
import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

from bounds.runtime.interrupts import interrupted

_SPELL_OUT = "ppsz-bounds-spell-out"
_PLAIN = {
    "−": "-", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "·": "*", "×": "*",
    "±": "+-", "→": "->", "∞": "inf", "∫": "integral ", "†": "+", "“": '"', "”": '"', "′": "'",
}  # fmt: skip


def _in_ascii(symbol: str) -> str:
    name = unicodedata.name(symbol, "")
    if name.startswith("GREEK"):
        letter = name.split()[-1].lower()
        return letter.title() if symbol.isupper() else letter
    bare = "".join(_PLAIN.get(part, part) for part in unicodedata.normalize("NFKD", symbol))
    bare = bare.encode("ascii", "ignore").decode()
    return ("^" if "SUPERSCRIPT" in name else "") + bare if bare else ascii(symbol)[1:-1]


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


codecs.register_error(_SPELL_OUT, _spell_out)


def for_terminal(data: bytes) -> bytes:
    """UTF-8 text in the encoding of standard output, with θ as theta if it must be."""
    return data.decode(errors="replace").encode(sys.stdout.encoding, _SPELL_OUT)


@contextmanager
def standard_streams() -> Iterator[None]:
    """Set the streams up for a whole program, and leave Python nothing to complain of at exit."""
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
