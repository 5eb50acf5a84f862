"""Stopping cleanly on Ctrl-C (SIGINT) or SIGTERM. Both are called interrupts here.

Python runs signal handlers in the main thread only, so in other threads nothing here sets one.
"""

import gc
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

INTERRUPTED = 130
_REPEAT_SECONDS = 0.2
"""An interrupt that some library has swallowed is raised again after this time."""
_RECEIVED: list[int] = []
"""The signals that `run_program` has seen."""

Handler = Callable[[int, FrameType | None], object]


def _python_handlers() -> dict[int, Handler]:
    """The interrupts that Python code handles. One that is ignored, or kills outright, has none."""
    if threading.current_thread() is not threading.main_thread():
        return {}
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    return {number: handler for number, handler in handlers.items() if callable(handler)}


@contextmanager
def _handled_by(handler: Handler) -> Iterator[None]:
    """Replace the `_python_handlers` for a block."""
    with ExitStack() as undo:
        for number, former in _python_handlers().items():
            undo.callback(signal.signal, number, former)
            signal.signal(number, handler)
        yield


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Put interrupts off until the block ends. Processes started in it never receive Ctrl-C."""
    held: list[int] = []
    try:
        with _handled_by(lambda number, _: held.append(number)), ExitStack() as undo:
            if hasattr(signal, "pthread_sigmask"):
                mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
                undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
            yield
    finally:
        for number in dict.fromkeys(held):
            signal.raise_signal(number)


@contextmanager
def errors_deferred() -> Iterator[list[BaseException]]:
    """A list of errors, of which the first is raised when the block ends.

    This is for callbacks from C code that cannot pass an exception on. What an interrupt would
    raise goes into the list, and the callback adds its own errors. It should return quickly once
    the list is not empty.
    """
    errors: list[BaseException] = []
    former = _python_handlers()

    def defer(number: int, frame: FrameType | None) -> None:
        try:
            former[number](number, frame)
        except BaseException as error:
            errors.append(error)

    try:
        with _handled_by(defer):
            yield errors
    finally:
        if errors:
            raise errors[0] from None


class _Interrupt(KeyboardInterrupt):
    """An interrupt. After a plain one inside an `exec`, Python would not exit with our status."""


def _cleaning_up() -> bool:
    """Whether the running code is handling an interrupt, or an error that one has caused."""
    error = sys.exception()
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def interrupted() -> bool:
    """Whether `run_program` has seen an interrupt, which then is the cause of any error."""
    return bool(_RECEIVED)


def _interrupt(number: int, _: FrameType | None) -> None:
    """Raise an interrupt now, and again and again until the program ends.

    Libraries swallow a KeyboardInterrupt, or turn it into an ImportError while they load.
    """
    if not _RECEIVED and hasattr(signal, "setitimer"):
        signal.signal(signal.SIGALRM, lambda *_: signal.raise_signal(number))
        signal.setitimer(signal.ITIMER_REAL, _REPEAT_SECONDS, _REPEAT_SECONDS)
    _RECEIVED.append(number)
    sys.unraisablehook = lambda _: None
    if not _cleaning_up():
        raise _Interrupt


def _handle_interrupts(handler: Handler | signal.Handlers) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) != signal.SIG_IGN:  # as Ctrl-C is in a background job
            signal.signal(number, handler)


def run_program(program: Callable[[], int]) -> int:
    """Run a whole program and return its status: 130 after Ctrl-C, and 143 after SIGTERM.

    Either signal unwinds the program, which ends its workers and removes unfinished files.
    """
    try:
        _handle_interrupts(_interrupt)
        status = program()
        _handle_interrupts(signal.SIG_IGN)
    except BaseException as error:
        if not (_RECEIVED or isinstance(error, KeyboardInterrupt)):
            raise
        _handle_interrupts(signal.SIG_IGN)
        status = INTERRUPTED
    if not _RECEIVED:
        return status
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_REAL, 0)
    gc.freeze()  # Python's last searches for garbage would double the wait
    return 128 + _RECEIVED[0]
