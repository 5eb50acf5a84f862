"""One map for all long jobs: ordered results, worker processes, and word of the progress."""

import signal
import time
import warnings
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from contextvars import ContextVar
from typing import Any, TypeVar

from bounds.runtime.interrupts import interrupts_held

T = TypeVar("T")

_SETTLING = 0.1
"""Seconds for joblib to queue what it was just given. Closed before that, it prints a KeyError."""

listener: ContextVar[Callable[[int, int], None] | None] = ContextVar("listener", default=None)
"""Called with (done, total) by the outermost running map."""


def _in_workers(function: Callable[..., T], tasks: Sequence[Any], jobs: int) -> Generator[T]:
    """Processes, not threads: Arb's precision is global. On Ctrl-C the parent ends them."""
    from multiprocessing import resource_tracker

    from joblib import Parallel, delayed
    from joblib.externals.loky.backend import resource_tracker as loky_tracker

    if hasattr(signal, "pthread_sigmask"):  # a tracker lets Ctrl-C through again as it starts
        resource_tracker.ensure_running()
        loky_tracker.ensure_running()
    results = None
    try:
        with interrupts_held():
            results = Parallel(jobs, return_as="generator")(delayed(function)(*t) for t in tasks)
        for result in results:  # noqa: UP028 (`yield from` would close it outside the filter)
            yield result
    except BaseException:
        if results is not None:
            with interrupts_held(), warnings.catch_warnings(action="ignore"):  # of cancelled tasks
                time.sleep(_SETTLING)
                results.close()
        raise


def in_worker(function: Callable[..., T], *arguments: object) -> T:
    """function(*arguments) in another process, for work with single C calls of seconds.

    Ctrl-C cannot stop such a call, but it can end the process. Starting one takes about 0.5 s.
    """
    with closing(_in_workers(function, [arguments], jobs=2)) as stream:  # one job is no process
        (result,) = stream
    return result


def run_all(function: Callable[..., T], tasks: Sequence[tuple[Any, ...]], jobs: int = 1) -> list[T]:
    """[function(*task) for task in tasks], the same for any number of jobs."""
    if jobs > 1 and len(tasks) > 1:
        stream = _in_workers(function, tasks, jobs)
    else:
        stream = (function(*task) for task in tasks)
    notify, results = listener.get(), []
    token = listener.set(None)
    try:
        for result in stream:
            results.append(result)
            if notify:
                notify(len(results), len(tasks))
    finally:
        stream.close()  # now, not when a stored traceback lets go of it
        listener.reset(token)
    return results
