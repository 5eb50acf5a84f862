"""Writing to standard streams that cannot encode our symbols, or whose reader has gone."""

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
    """A symbol spelled in ASCII: θ as theta, ≤ as <=, and an unknown one as an escape."""
    name = unicodedata.name(symbol, "")
    if name.startswith("GREEK"):
        letter = name.split()[-1].lower()
        return letter.title() if symbol.isupper() else letter
    bare = "".join(_PLAIN.get(part, part) for part in unicodedata.normalize("NFKD", symbol))
    bare = bare.encode("ascii", "ignore").decode()
    if not bare:
        return ascii(symbol)[1:-1]
    return f"^{bare}" if "SUPERSCRIPT" in name else bare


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
    """Spell out symbols in a whole program. At its end, drop output that cannot be written."""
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
