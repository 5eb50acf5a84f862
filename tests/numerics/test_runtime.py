import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import joblib
import pytest

from bounds.numerics.errors import InputError, WorkerError
from bounds.numerics.interrupts import errors_deferred, interrupts_held
from bounds.numerics.parallel import (
    in_worker,
    report_progress,
    reporting_to,
    run_all,
    workers_on_demand,
)


@pytest.fixture(autouse=True)
def _usual_handler():
    former = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, former)


@pytest.mark.parametrize("block", [interrupts_held, errors_deferred])
def test_ctrl_c_waits_for_the_end_of_the_block(block):
    steps = []

    def work():
        with block():
            signal.raise_signal(signal.SIGINT)
            steps.append("finished")

    with pytest.raises(KeyboardInterrupt):
        work()
    assert steps == ["finished"]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("block", [interrupts_held, errors_deferred])
def test_other_threads_and_an_ignored_signal_are_left_alone(block):
    def handler_inside():
        with block():
            return signal.getsignal(signal.SIGINT)

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(handler_inside).result() is signal.default_int_handler
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    assert handler_inside() == signal.SIG_IGN


@pytest.mark.slow
def test_workers_keep_the_order_and_pass_errors_on():
    assert run_all(pow, [(2, n) for n in range(9)], 2) == [2**n for n in range(9)]
    assert in_worker(os.getpid) != os.getpid()
    with pytest.raises(ZeroDivisionError):
        in_worker(divmod, 1, 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    "config",
    [
        {"backend": "multiprocessing"},
        {"backend": "threading"},
        {"backend": "sequential"},
        {"prefer": "threads", "verbose": 100},
        {"require": "sharedmem", "n_jobs": 1},
    ],
    ids=str,
)
def test_a_callers_joblib_settings_do_not_reach_our_workers(capfd, config):
    with joblib.parallel_config(**config):
        assert os.getpid() not in run_all(os.getpid, [(), ()], 2)
    assert capfd.readouterr() == ("", "")


@pytest.mark.slow
def test_a_worker_starts_no_workers_of_its_own():
    def pids():
        return {os.getpid(), in_worker(os.getpid), *run_all(os.getpid, [(), ()], 2)}

    assert len(in_worker(pids)) == 1


@pytest.mark.slow
def test_a_killed_worker_gives_one_line_and_the_next_call_works():
    with pytest.raises(WorkerError, match=r"^a worker .* memory; try fewer --jobs$"):
        run_all(signal.raise_signal, [(signal.SIGKILL,)] * 2, 2)
    assert run_all(abs, [(-1,), (-2,)], 2) == [1, 2]


def test_workers_on_demand_heed_joblibs_limits(monkeypatch):
    with workers_on_demand():
        monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
        assert run_all(os.getpid, [(), ()], 8, slow=True) == [os.getpid()] * 2
        monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "many")
        with pytest.raises(InputError, match="LOKY_MAX_CPU_COUNT"):
            run_all(os.getpid, [(), ()], 8, slow=True)


@pytest.mark.slow
@pytest.mark.skipif(joblib.cpu_count() < 2, reason="needs two cores")
def test_on_demand_only_a_long_job_gets_workers():
    code = """
import os, sys, time
from bounds.numerics.parallel import run_all, workers_on_demand
def task(number, seconds):
    time.sleep(seconds)
    return number, os.getpid()
with workers_on_demand():
    assert run_all(task, [(n, 0) for n in range(9)], 2) == [(n, os.getpid()) for n in range(9)]
    assert "joblib" not in sys.modules
    numbers, pids = zip(*run_all(task, [(n, 0 if n else 0.5) for n in range(9)], 2))
assert numbers == tuple(range(9)) and pids[0] == os.getpid() not in pids[1:]
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(("tasks", "expected"), [(0, []), (1, [1 / 5]), (2, [1 / 2, 1])])
def test_progress_counts_tasks_and_only_a_lone_task_reports_on_itself(tasks, expected):
    shares = []
    with reporting_to(shares.append):
        run_all(report_progress, [(1, 5)] * tasks)
    assert shares == expected


@pytest.mark.slow
def test_a_finished_task_is_counted_while_another_worker_is_busy(tmp_path):
    seen = tmp_path / "seen"

    def wait_for(path):
        give_up = time.monotonic() + 30
        while not path.exists() and time.monotonic() < give_up:
            time.sleep(0.01)
        return path.exists()

    with reporting_to(lambda share: share == 1 / 2 and seen.touch()):
        assert run_all(wait_for, [(tmp_path,), (seen,)], 2) == [True, True]
