"""How far a long computation has come. The library reports it, and the command line draws it."""

import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TypeAlias

Listener: TypeAlias = Callable[[float], None]
"""Is called with the share of the work that is done, from 0 to 1."""

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_POLL_SECONDS = 0.2
_FULL = 255
"""The byte that stands for a finished task."""


@contextmanager
def reporting_to(listener: Listener | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report_progress(done: float, total: float) -> None:
    """Say how much is done of the innermost `stage`, or of the whole work if there is none."""
    if listener := _listener.get():
        listener(done / total)


@contextmanager
def stage(index: int, count: int) -> Iterator[None]:
    """Run a block as one of `count` equal stages of the work, numbered from 0."""
    outer, furthest = _listener.get(), 0.0
    if outer is None:
        yield
        return

    def inner(share: float) -> None:
        nonlocal furthest
        furthest = max(furthest, share)  # a second loop in the stage does not set the bar back
        outer((index + furthest) / count)

    inner(0)
    with reporting_to(inner):
        yield
    inner(1)


@contextmanager
def progress_file(tasks: int) -> Iterator[Path | None]:
    """A file through which worker processes report, or None if nobody listens.

    It has a byte for each task. A thread passes their mean on to the listener.
    """
    listener, finished = _listener.get(), threading.Event()
    if listener is None:
        yield None
        return
    with tempfile.TemporaryDirectory(prefix="ppsz-bounds-") as folder:
        path = Path(folder, "progress")
        path.write_bytes(bytes(tasks))

        def poll() -> None:
            while not finished.wait(_POLL_SECONDS):
                listener(sum(path.read_bytes()) / (_FULL * tasks))

        thread = threading.Thread(target=poll, daemon=True)
        thread.start()
        try:
            yield path
        finally:
            finished.set()
            thread.join()
    listener(1)


def reporting_through(path: Path | None, task: int) -> AbstractContextManager[None]:
    """In a worker: write the progress of a block to this task's byte of a `progress_file`."""
    written = 0

    def write(share: float) -> None:
        nonlocal written
        if path and int(share * _FULL) > written:
            written = int(share * _FULL)
            with path.open("r+b") as file:
                file.seek(task)
                file.write(bytes([written]))

    return reporting_to(write if path else None)
