"""Writing files so that nothing is lost: each appears whole or not at all."""

import os
import shutil
import stat
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from bounds.numerics.errors import InputError
from bounds.numerics.interrupts import interrupts_held


def _beside(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex}.tmp")


def _kind(path: Path) -> int | None:
    """The type of a file, or None if there is none. Unlike `Path.is_dir`, it hides no error."""
    try:
        return stat.S_IFMT(path.stat().st_mode)
    except FileNotFoundError:
        return None


def check_writable(path: Path) -> None:
    """Raise ValueError now, before any work, if the file could not be written later."""
    try:
        kind = _kind(path)
        if kind == stat.S_IFDIR:
            raise InputError(f"cannot write {str(path)!r}: it is a folder")
        if kind and not os.access(path, os.W_OK):
            raise InputError(f"cannot write {str(path)!r}: it is read-only")
        if kind in (None, stat.S_IFREG):
            probe = _beside(path.resolve())
            with interrupts_held():
                probe.touch(exist_ok=False)
                probe.unlink()
    except OSError as error:
        raise InputError(f"cannot write {str(path)!r}: {error.strerror}") from None


def check_creatable(path: Path) -> None:
    """Like `check_writable`, for a file whose folders may not exist yet."""
    reachable = (part for part in (path, *path.parents) if os.path.exists(part.parent))
    check_writable(next(reachable, path))


@contextmanager
def errors_naming(name: Path | str) -> Iterator[None]:
    """Put this name on the block's errors. They would name no file, or a temporary one."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(name)) from None


def write_all(files: Mapping[Path, bytes]) -> None:
    """Write every file beside its place first, then move them all in, with Ctrl-C held back."""
    staged: dict[Path, Path] = {}
    with ExitStack() as cleanup:
        for path, data in files.items():
            with errors_naming(path):
                kind = _kind(path)
                if kind not in (None, stat.S_IFREG):  # a device or a pipe
                    path.write_bytes(data)
                    continue
                staged[path] = temporary = _beside(path.resolve())
                cleanup.callback(temporary.unlink, missing_ok=True)
                with temporary.open("xb") as stream:
                    stream.write(data)
                    stream.flush()
                    os.fsync(stream.fileno())
                if kind:
                    shutil.copymode(path, temporary)
        with interrupts_held():
            for path, temporary in staged.items():
                with errors_naming(path):
                    temporary.replace(path.resolve())
