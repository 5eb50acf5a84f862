"""Writing files so that nothing is lost: each appears whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path

from bounds.numerics.errors import InputError
from bounds.numerics.interrupts import interrupts_held


def _beside(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex}.tmp")


def _is_stream(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()


def check_writable(path: Path) -> None:
    """Raise ValueError now, before any work, if the file could not be written later."""
    try:
        if path.is_dir():
            raise InputError(f"cannot write {str(path)!r}: it is a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"cannot write {str(path)!r}: it is read-only")
        if not _is_stream(path):
            probe = _beside(path.resolve())
            probe.touch(exist_ok=False)
            probe.unlink()
    except OSError as error:
        raise InputError(f"cannot write {str(path)!r}: {error.strerror}") from None


def check_creatable(path: Path) -> None:
    """Like `check_writable`, for a file whose folders may not exist yet."""
    reachable = (part for part in (path, *path.parents) if os.path.exists(part.parent))
    check_writable(next(reachable, path))


def write_all(files: Mapping[Path, bytes]) -> None:
    """Write every file beside its place first, then move them all in, with Ctrl-C held back."""
    staged: dict[Path, Path] = {}
    try:
        for path, data in files.items():
            if _is_stream(path):
                path.write_bytes(data)
                continue
            target = path.resolve()
            staged[target] = _beside(target)
            with staged[target].open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, staged[target])
        with interrupts_held():
            for target, temporary in staged.items():
                temporary.replace(target)
    finally:
        for temporary in staged.values():
            temporary.unlink(missing_ok=True)
