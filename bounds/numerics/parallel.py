"""Running a list of tasks, here or in worker processes, and reporting how many are done.

Workers are processes and never threads, because Arb's precision is global.
"""

import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from bounds.numerics.errors import InputError, WorkerError
from bounds.numerics.interrupts import interrupts_held

T = TypeVar("T")

MAX_DEFAULT_JOBS = 8
KILLED = "a worker process was killed, probably for lack of memory; try fewer --jobs"
_SETTLING_SECONDS = 0.1
"""joblib needs this long to queue its tasks. If it is stopped earlier, it prints a KeyError."""
_WATCH_SECONDS = 0.2
_IS_WORKER = threading.Event()
_listener: ContextVar[Callable[[float], None] | None] = ContextVar("listener", default=None)


@contextmanager
def reporting_to(listener: Callable[[float], None] | None) -> Iterator[None]:
    """Tell the listener what share of each long loop in this block is done, from 0 to 1."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report_progress(done: float, total: float) -> None:
    if listener := _listener.get():
        listener(done / total)


def _counted(results: Iterable[T], total: int) -> list[T]:
    """Collect the results, and report each as it arrives. Loops inside the tasks stay silent."""
    listener, found = _listener.get(), []
    with reporting_to(None):
        for result in results:
            found.append(result)
            if listener:
                listener(len(found) / total)
    return found


def default_jobs() -> int:
    """One worker for each core that joblib may use, and at most 8.

    joblib heeds the CPU affinity, a container's quota and LOKY_MAX_CPU_COUNT.
    """
    from joblib import cpu_count

    try:
        return min(int(cpu_count()), MAX_DEFAULT_JOBS)
    except ValueError:
        raise InputError("the environment variable LOKY_MAX_CPU_COUNT must be an integer") from None


def _start_worker(parent: int) -> None:
    """Make a new worker end with its parent, even if that is killed with no time to clean up."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_WATCH_SECONDS)
        os._exit(1)

    _IS_WORKER.set()
    if os.name == "posix":  # elsewhere an orphan keeps the number of its parent
        threading.Thread(target=watch, daemon=True).start()


def _submit(function: Callable[..., T], tasks: Sequence[Any], jobs: int) -> Any:
    """Start the tasks in workers. Returns joblib's generator of the results."""
    from joblib import Parallel, delayed, parallel_config
    from joblib.parallel import LokyBackend

    # Each setting overrides what a caller's own parallel_config may say.
    with parallel_config(LokyBackend(nesting_level=0), prefer=None, require=None, verbose=0):
        pool = Parallel(
            jobs, return_as="generator", initializer=_start_worker, initargs=(os.getpid(),)
        )
        return pool(delayed(function)(*task) for task in tasks)


def _in_workers(function: Callable[..., T], tasks: Sequence[Any], jobs: int) -> list[T]:
    """The results of the tasks in order. Any error ends the workers, and so does Ctrl-C."""
    from multiprocessing import resource_tracker

    from joblib.externals.loky.backend import resource_tracker as loky_tracker
    from joblib.externals.loky.process_executor import TerminatedWorkerError

    if hasattr(signal, "pthread_sigmask"):  # starting a tracker unblocks Ctrl-C, so do it first
        resource_tracker.ensure_running()
        loky_tracker.ensure_running()
    results = None
    try:
        with interrupts_held():
            results = _submit(function, tasks, jobs)
        return _counted(results, len(tasks))
    except TerminatedWorkerError as error:
        if "SIGSEGV(" in str(error):  # a crash is a fault of the program
            raise
        raise WorkerError(KILLED) from error
    except BaseException:
        if results is not None:
            with interrupts_held(), warnings.catch_warnings(action="ignore"):
                time.sleep(_SETTLING_SECONDS)
                results.close()  # it warns of the tasks that it cancels
        raise


def in_worker(function: Callable[..., T], *arguments: object) -> T:
    """function(*arguments) in a worker process, for work in which one C call takes seconds.

    Ctrl-C cannot stop such a call, but it can end the worker. Starting one takes about 0.5 s.
    """
    if _IS_WORKER.is_set():
        return function(*arguments)
    return _in_workers(function, [arguments], jobs=2)[0]  # with one job, joblib starts no worker


def run_all(function: Callable[..., T], tasks: Sequence[tuple[Any, ...]], jobs: int = 1) -> list[T]:
    """[function(*task) for task in tasks], on up to `jobs` workers. Reports its progress."""
    if len(tasks) == 1:  # there is nothing to count, so the task may report on itself
        return [function(*tasks[0])]
    if jobs > 1 and tasks and not _IS_WORKER.is_set():
        return _in_workers(function, tasks, jobs)
    return _counted((function(*task) for task in tasks), len(tasks))
