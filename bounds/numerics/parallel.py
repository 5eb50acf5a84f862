"""Running a list of tasks, here or in worker processes, and reporting how many are done.

Workers are processes and never threads, because Arb's precision is global.
"""

import os
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from bounds.numerics.errors import InputError, WorkerError
from bounds.numerics.interrupts import interrupts_held

T = TypeVar("T")
Tasks = Sequence[tuple[Any, ...]]

MAX_DEFAULT_JOBS = 8
_TRIAL_SECONDS, _WORTH_WORKERS_SECONDS = 0.3, 1.5
_IS_WORKER, _HAS_WORKERS = threading.Event(), threading.Event()
_listener: ContextVar[Callable[[float], None] | None] = ContextVar("listener", default=None)
_on_demand = ContextVar("on_demand", default=False)


@contextmanager
def _setting(variable: ContextVar[T], value: T) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def reporting_to(listener: Callable[[float], None] | None) -> AbstractContextManager[None]:
    """Tell the listener what share of each long loop in this block is done, from 0 to 1."""
    return _setting(_listener, listener)


def report_progress(done: float, total: float) -> None:
    if listener := _listener.get():
        listener(done / total)


def workers_on_demand(wanted: bool = True) -> AbstractContextManager[None]:
    """In this block, start no more workers than there are cores, and none for a short job."""
    _HAS_WORKERS.clear()
    return _setting(_on_demand, wanted)


def _cores() -> int:
    """joblib heeds the CPU affinity, a container's quota and LOKY_MAX_CPU_COUNT."""
    from joblib import cpu_count

    try:
        return int(cpu_count())
    except ValueError:
        raise InputError("the environment variable LOKY_MAX_CPU_COUNT must be an integer") from None


def _start_worker(parent: int) -> None:
    """Make a new worker end with its parent, even if that has no time to clean up."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    _IS_WORKER.set()
    if os.name == "posix":  # elsewhere an orphan keeps the number of its parent
        threading.Thread(target=watch, daemon=True).start()


def _cancel(results: Any) -> None:
    with warnings.catch_warnings(action="ignore"):  # joblib warns of the tasks that it cancels
        results.close()


def _in_workers(function: Callable[..., T], tasks: Tasks, jobs: int) -> Iterator[T]:
    """The results of the tasks in order. Any error ends the workers, and so does Ctrl-C."""
    from concurrent.futures import BrokenExecutor
    from multiprocessing import get_context

    from joblib import Parallel, delayed, parallel_config

    _HAS_WORKERS.set()
    # The first lock starts Python's resource tracker, which would undo `interrupts_held` below.
    get_context("spawn").Lock()
    # Each setting overrides what a caller's own parallel_config may say.
    with parallel_config("loky", prefer=None, require=None, verbose=0):
        pool = Parallel(
            jobs, return_as="generator", initializer=_start_worker, initargs=(os.getpid(),)
        )
    try:
        with pool, ExitStack() as cleanup:
            with interrupts_held():
                results = pool(delayed(function)(*task) for task in tasks)
                cleanup.callback(_cancel, results)
            for result in results:  # noqa: UP028, since `yield from` would close it noisily
                yield result
    except BrokenExecutor as error:
        raise WorkerError("a worker died, probably for lack of memory; try fewer --jobs") from error


def in_worker(function: Callable[..., T], *arguments: object) -> T:
    """function(*arguments) in a worker process, for work in which one C call takes seconds.

    Ctrl-C cannot stop such a call, but it can end the worker. Starting one takes about 0.5 s.
    """
    if _IS_WORKER.is_set():
        return function(*arguments)
    (result,) = _in_workers(function, [arguments], jobs=2)  # with one job, joblib starts no worker
    return result


def _results(
    function: Callable[..., T], tasks: Tasks, jobs: int, slow: bool
) -> Generator[T, None, None]:
    """Work here until workers are called for, and leave the remaining tasks to them."""
    # Once a command has paid for starting its workers, it may as well use them.
    at_once = slow or _HAS_WORKERS.is_set() or not _on_demand.get()
    start = time.monotonic()
    for done, task in enumerate(tasks):
        spent, left = time.monotonic() - start, len(tasks) - done
        is_long = spent > _TRIAL_SECONDS and spent * left > _WORTH_WORKERS_SECONDS * done
        if jobs > 1 and left > 1 and (at_once or is_long):
            jobs = min(jobs, _cores()) if _on_demand.get() else jobs
            if jobs > 1:
                yield from _in_workers(function, tasks[done:], jobs)
                return
        yield function(*task)


def run_all(
    function: Callable[..., T], tasks: Tasks, jobs: int = 1, *, slow: bool = False
) -> list[T]:
    """[function(*task) for task in tasks], on up to `jobs` workers. Reports its progress.

    `slow` says that each task takes seconds, so that `workers_on_demand` need not time one first.
    """
    if len(tasks) == 1:  # there is nothing to count, so the task may report on itself
        return [function(*tasks[0])]
    listener, found = _listener.get(), []
    results = _results(function, tasks, 1 if _IS_WORKER.is_set() else jobs, slow)
    with reporting_to(None), closing(results):  # loops inside the tasks stay silent
        for result in results:
            found.append(result)
            if listener:
                listener(len(found) / len(tasks))
    return found
