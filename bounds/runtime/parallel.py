"""One map for all long jobs: ordered results, worker processes, and word of the progress."""

import signal
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar

from bounds.runtime.interrupts import interrupts_held

T = TypeVar("T")

listener: ContextVar[Callable[[int, int], None] | None] = ContextVar("listener", default=None)
"""Called with (done, total) by the outermost running map."""


def _in_workers(function: Callable[..., T], tasks: Sequence[Any], jobs: int) -> Iterator[T]:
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
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib warns of the cancelled tasks
            if results is not None:
                results.close()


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
        listener.reset(token)
    return results
