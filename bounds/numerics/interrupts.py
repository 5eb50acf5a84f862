"""Stopping cleanly on Ctrl-C (SIGINT) or SIGTERM. Both are called interrupts here."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from types import FrameType

_INTERRUPTS = (signal.SIGINT, signal.SIGTERM)
_GRACE_SECONDS = 3
_RECEIVED: list[int] = []


@contextmanager
def errors_deferred() -> Iterator[list[BaseException]]:
    """A list of errors, of which the first is raised when the block ends.

    This is for callbacks from C code that cannot pass an exception on. What an interrupt would
    raise goes into the list, and the callback adds its own errors. It should return quickly once
    the list is not empty.
    """
    errors: list[BaseException] = []

    def defer(handler: Callable[..., object], number: int, frame: FrameType | None) -> None:
        try:
            handler(number, frame)
        except BaseException as error:
            errors.append(error)

    try:
        with ExitStack() as undo:
            for number in _INTERRUPTS:
                handler = signal.getsignal(number)
                if callable(handler) and threading.current_thread() is threading.main_thread():
                    undo.callback(signal.signal, number, handler)
                    signal.signal(number, partial(defer, handler))
            yield errors
    finally:
        if errors:
            raise errors[0] from None


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Put interrupts off until the block ends. Processes started in it never receive Ctrl-C."""
    with errors_deferred(), ExitStack() as undo:
        if hasattr(signal, "pthread_sigmask"):
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


def interrupted() -> bool:
    """Whether `run_program` has seen an interrupt, which then is the cause of any error."""
    return bool(_RECEIVED)


def _stop(number: int, _: FrameType | None) -> None:
    """Unwind the program, once. If a library swallows the exception, a timer ends the program."""
    if _RECEIVED:
        return
    _RECEIVED.append(number)
    sys.unraisablehook = lambda _: None
    threading.excepthook = lambda _: None
    timer = threading.Timer(_GRACE_SECONDS, os._exit, [128 + number])
    timer.daemon = True
    timer.start()
    raise SystemExit(128 + number)


def run_program(program: Callable[[], int]) -> int:
    """Run a whole program and return its status: 130 after Ctrl-C, and 143 after SIGTERM.

    Either signal unwinds the program, which ends its workers and removes unfinished files.
    """
    try:
        for number in _INTERRUPTS:
            if signal.getsignal(number) != signal.SIG_IGN:  # as Ctrl-C is in a background job
                signal.signal(number, _stop)
        status = program()
    except BaseException:
        if not _RECEIVED:  # else it may have any type: a module that is loading makes ImportError
            raise
    for number in _INTERRUPTS:
        signal.signal(number, signal.SIG_IGN)
    return 128 + _RECEIVED[0] if _RECEIVED else status
