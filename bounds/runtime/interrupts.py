"""Ctrl-C. Python runs signal handlers in the main thread only, so other threads set none."""

import gc
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

INTERRUPTED = 130
_REMINDER = 0.2
"""Seconds until a Ctrl-C that some library has swallowed is raised again."""
_PRESSES: list[int] = []

Handler = Callable[[int, FrameType | None], object]


@contextmanager
def _handled_by(handler: Handler) -> Iterator[None]:
    """Replace Python's handler for a block. A program that ignores Ctrl-C keeps ignoring it."""
    former = signal.getsignal(signal.SIGINT)
    if not callable(former) or threading.current_thread() is not threading.main_thread():
        yield
        return
    try:
        signal.signal(signal.SIGINT, handler)
        yield
    finally:
        signal.signal(signal.SIGINT, former)


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Put Ctrl-C off until the block ends. Processes started in the block never receive it."""
    pressed: list[int] = []
    try:
        with _handled_by(lambda number, _: pressed.append(number)), ExitStack() as undo:
            if hasattr(signal, "pthread_sigmask"):
                mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
                undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
            yield
    finally:
        if pressed:
            signal.raise_signal(signal.SIGINT)


@contextmanager
def errors_deferred() -> Iterator[list[BaseException]]:
    """For callbacks from C code that cannot pass an exception on.

    What Ctrl-C would raise goes into the list, and the callback adds its own errors. It should
    wind up once the list is not empty. The first entry is raised when the block ends.
    """
    errors: list[BaseException] = []
    former = signal.getsignal(signal.SIGINT)

    def defer(number: int, frame: FrameType | None) -> None:
        try:
            if callable(former):
                former(number, frame)
        except BaseException as error:
            errors.append(error)

    try:
        with _handled_by(defer):
            yield errors
    finally:
        if errors:
            raise errors[0] from None


class _Interrupt(KeyboardInterrupt):
    """After a plain KeyboardInterrupt inside an `exec`, Python would not exit with our status."""


def _stopping() -> bool:
    """Whether the running code is cleaning up after Ctrl-C."""
    error = sys.exception()
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def interrupted() -> bool:
    """Whether `run_program` has seen Ctrl-C, which then is the cause of any error."""
    return bool(_PRESSES)


def run_program(program: Callable[[], int]) -> int:
    """The status of a whole program, or 130 after Ctrl-C. It takes over the process's signals.

    Libraries swallow a KeyboardInterrupt, or turn it into an ImportError while they load. So it
    is raised until the program ends, but never into the cleaning up that it has set off.
    """
    if not callable(signal.getsignal(signal.SIGINT)):
        return program()

    def press(number: int, _: FrameType | None) -> None:
        if not _PRESSES and hasattr(signal, "setitimer"):
            signal.signal(signal.SIGALRM, lambda *_: signal.raise_signal(signal.SIGINT))
            signal.setitimer(signal.ITIMER_REAL, _REMINDER, _REMINDER)
        _PRESSES.append(number)
        sys.unraisablehook = lambda _: None
        if not _stopping():
            raise _Interrupt

    try:
        signal.signal(signal.SIGINT, press)
        status = program()
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    except BaseException as error:
        if not (_PRESSES or isinstance(error, KeyboardInterrupt)):
            raise
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        status = INTERRUPTED
    if not _PRESSES:
        return status
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_REAL, 0)
    gc.freeze()  # Python's last searches for garbage would double the wait
    return INTERRUPTED
