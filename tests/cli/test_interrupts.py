"""Signals and closed pipes, in real processes. Each job here would run for many minutes."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

PROGRAM = [sys.executable, "-m", "bounds"]
INTEGRALS = "table --d 5 --k 2..50 --height 201 --digits 200 --out a.csv"
WORKERS = "epsilon --d 3..30 --analysis sharpened --digits 50 --jobs 2 --out a.csv"
PATIENCE = 20

pytestmark = pytest.mark.slow


@contextmanager
def running(command, folder, ctrl_c=signal.SIG_DFL, **streams):
    with subprocess.Popen(
        command,
        cwd=folder,
        env=os.environ | {"TERM": "xterm"},
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, ctrl_c),
        **({"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams),
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def wait_until(process, condition):
    while not condition(psutil.Process(process.pid)):
        assert process.poll() is None
        time.sleep(0.005)


def has_worked(seconds):
    return lambda process: sum(process.cpu_times()[:2]) >= seconds


def busy_workers(process):
    """The other children are resource trackers, whose start-up can take as long."""
    busy = filter(has_worked(0.5), process.children())
    return [child for child in busy if "--process-name" in child.cmdline()]


def ending(process):
    """The streams close only once no worker holds them either."""
    out, err = process.communicate(timeout=PATIENCE)
    return process.returncode, out, err


@pytest.mark.parametrize(
    ("command", "moment"),
    [
        (INTEGRALS, has_worked(0.1)),
        (INTEGRALS, has_worked(0.7)),
        ("plot exponent --d 10 --k 7 --out a.pdf", has_worked(0.5)),
        (WORKERS, lambda process: len(process.children()) >= 3),
    ],
    ids=["start-up", "in an integral", "in an import", "as workers start"],
)
def test_ctrl_c_ends_a_command_quietly(tmp_path, command, moment):
    with running([*PROGRAM, *command.split()], tmp_path) as process:
        wait_until(process, moment)
        os.kill(process.pid, signal.SIGINT)
        os.killpg(process.pid, signal.SIGINT)  # `timeout -s INT` sends both
        assert ending(process) == (130, b"", b"")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("command", "moment", "send", "ctrl_c"),
    [
        (INTEGRALS, has_worked(0.7), os.kill, signal.SIG_DFL),
        (WORKERS, busy_workers, os.kill, signal.SIG_IGN),
        (WORKERS, busy_workers, os.killpg, signal.SIG_DFL),
    ],
    ids=["in an integral", "a background job", "the workers get it too"],
)
def test_sigterm_ends_a_command_and_its_workers_quietly(tmp_path, command, moment, send, ctrl_c):
    with running([*PROGRAM, *command.split()], tmp_path, ctrl_c) as process:
        wait_until(process, moment)
        send(process.pid, signal.SIGTERM)
        assert ending(process) == (143, b"", b"")
    assert list(tmp_path.iterdir()) == []


def test_workers_end_when_their_parent_is_killed_outright(tmp_path):
    with running([*PROGRAM, *WORKERS.split()], tmp_path) as process:
        wait_until(process, busy_workers)
        process.kill()
        assert ending(process)[:2] == (-signal.SIGKILL, b"")


def test_a_worker_that_is_killed_gives_one_line(tmp_path):
    with running([*PROGRAM, *WORKERS.split()], tmp_path) as process:
        wait_until(process, busy_workers)
        busy_workers(psutil.Process(process.pid))[0].kill()
        status, out, err = ending(process)
    assert (status, out, err.count(b"\n")) == (70, b"", 1)
    assert b"try fewer --jobs" in err


def test_a_terminal_shows_progress_and_ctrl_c_ends_the_workers_cleanly(tmp_path):
    terminal, device = os.openpty()
    with running([*PROGRAM, *WORKERS.split()], tmp_path, stderr=device) as process:
        os.close(device)
        seen = b""
        while not re.search(rb"[1-9]%", seen):
            seen += os.read(terminal, 4096)
        os.killpg(process.pid, signal.SIGINT)
        with suppress(OSError):
            while chunk := os.read(terminal, 4096):  # ends once no process holds the terminal
                seen += chunk
        os.close(terminal)
        assert process.wait(PATIENCE) == 130
    assert b"Traceback" not in seen
    assert b"Warning" not in seen
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "call",
    [
        "[bounds.S(5, k, height=201, digits=200) for k in range(2, 50)]",
        "in_worker(pow, 3, 2**200_000, 2**200_000 + 1)",
    ],
    ids=["an integral", "one long C call"],
)
def test_python_gets_a_keyboard_interrupt_and_can_go_on(tmp_path, call):
    code = f"""
import bounds, flint, signal
from bounds.numerics.parallel import in_worker
try:
    {call}
except KeyboardInterrupt:
    print(bounds.S(3, 2, height=3, digits=3), flint.ctx.prec)
    print(signal.getsignal(2) is signal.default_int_handler, signal.pthread_sigmask(0, []))
"""
    with running([sys.executable, "-c", code], tmp_path) as process:
        wait_until(process, lambda p: len(p.children()) > 3 or has_worked(0.6)(p))
        os.killpg(process.pid, signal.SIGINT)
        assert ending(process) == (0, b"0.719 53\nTrue set()\n", b"")


@pytest.mark.parametrize(
    "handling",
    ["pass", "raise ImportError from None", "raise_signal(2); print('cleaned'); raise"],
    ids=["swallowed", "renamed", "pressed again while cleaning up"],
)
def test_a_program_ends_with_130_whatever_becomes_of_the_exception(tmp_path, handling):
    code = f"""
from signal import raise_signal
from time import sleep
from bounds.numerics.interrupts import run_program
def program():
    try:
        raise_signal(2)
    except BaseException:
        {handling}
    sleep(1000)
raise SystemExit(run_program(program))
"""
    with running([sys.executable, "-c", code], tmp_path) as process:
        assert ending(process) == (130, b"cleaned\n" * ("cleaned" in handling), b"")


@pytest.mark.parametrize("command", ["table --d 3", "--help", "prove R<=p --d 3 --k 2"])
def test_a_closed_pipe_has_status_141(tmp_path, command):
    reader, writer = os.pipe()
    os.close(reader)
    with running([*PROGRAM, *command.split()], tmp_path, stdout=writer) as process:
        os.close(writer)
        assert ending(process) == (141, None, b"")
