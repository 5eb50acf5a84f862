import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from bounds.runtime.interrupts import errors_deferred, interrupts_held
from bounds.runtime.parallel import in_worker, run_all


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


def test_workers_keep_the_order_and_pass_errors_on():
    assert run_all(pow, [(2, n) for n in range(9)], 2) == [2**n for n in range(9)]
    assert in_worker(os.getpid) != os.getpid()
    with pytest.raises(ZeroDivisionError):
        in_worker(divmod, 1, 0)
