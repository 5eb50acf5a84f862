import io
import os
import subprocess
import sys
import time
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest

from bounds import csp
from tests.helpers import ROOT


def pigeons(holes):
    pairs = combinations(range(1, holes + 2), 2)
    clauses = [((x, c), (y, c)) for x, y in pairs for c in range(1, holes + 1)]
    return csp.Instance(holes + 1, holes, clauses)


def test_solve_ignores_the_stored_solution(five):
    outcome = csp.solve(five, seed=3)
    assert (outcome.assignment, outcome.reason, outcome.note) == (five.solution, None, None)
    assert csp.solve(replace(five, solution=(1,) * 5), seed=3) == outcome


def test_an_algorithm_in_any_letter_case(five):
    assert csp.solve(five, algorithm="Impatient") == csp.solve(five, algorithm="impatient")


def test_propagation_follows_a_chain_of_implications(rows):
    chain = "".join(f"-{x} {x + 1} 0\n" for x in range(1, 1001))
    Path("chain.cnf").write_text(f"p cnf 1001 1001\n1 0\n{chain}")
    [row] = rows("solve chain.cnf --propagate")
    assert (row["assignment"], row["tries"], row["propagate"]) == ([2] * 1001, 1, True)
    [row] = rows("solve chain.cnf --tries 2", status=1)
    assert (row["status"], row["reason"], row["propagate"]) == ("not found", "tries", False)
    assert "larger --tries, or --propagate" in row["note"]


def test_the_timeout_ends_a_long_search():
    outcome = csp.solve(pigeons(6), strength=32, timeout=0.2)
    assert (outcome.status, outcome.reason, outcome.tries) == ("not found", "timeout", 0)
    assert "0.2 s" in outcome.note
    assert "smaller --strength" in outcome.note


@pytest.mark.parametrize("text", [b"p cnf 1 1\n1 0\n", b"0 1: (0 0)"])
def test_the_timeout_counts_reading(text):
    def slowly():
        time.sleep(0.05)
        return csp.read(io.BytesIO(text))

    outcome = csp.solve(slowly, timeout=0.01)
    assert (outcome.reason, "being read" in outcome.note) == ("timeout", True)
    assert csp.solve(slowly).status == "solved"


def test_a_closed_standard_input_is_bad_input(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    assert cli("solve", "-") == (2, "", "error: standard input is closed\n")


def test_a_contradiction_ends_the_search_at_once(cli):
    Path("empty.cnf").write_text("p cnf 2 2\n1 2 0\n0\n")
    status, out, _ = cli("solve", "empty.cnf")
    assert (status, "no solution: clause 2 is empty" in out, "may" in out) == (1, True, False)
    outcome = csp.solve(pigeons(2), strength=6)
    assert (outcome.status, outcome.reason, outcome.tries) == ("not found", "unsatisfiable", 0)
    assert csp.solve(pigeons(2), strength=1, tries=7).tries == 7


@pytest.mark.parametrize("d", [2, 5])
def test_a_variable_without_a_colour_is_named_at_any_strength(rows, d):
    Path("loop.col").write_text("p edge 3 2\ne 1 3\ne 2 2\n")
    [row] = rows(f"solve loop.col --d {d} --strength 1", status=1)
    assert (row["reason"], row["tries"]) == ("unsatisfiable", 0)
    assert "vertex 2 has a loop" in row["note"]
    units = [[(3, c)] for c in range(1, d + 1)]
    assert "every colour of variable 3" in csp.solve(csp.Instance(3, d, units), strength=1).note
    assert csp.solve(csp.Instance(3, d, units[1:] * 2), strength=1).assignment[2] == 1


@pytest.mark.parametrize("form", ["text", "markdown", "latex", "csv", "json"])
@pytest.mark.parametrize(("command", "answer"), [("solve", "solved"), ("success", "1")])
def test_a_formula_without_variables(cli, command, answer, form):
    Path("none.cnf").write_text("p cnf 0 0\n")
    status, out, err = cli(command, "none.cnf", "--strength", 3, "--format", form)
    assert (status, answer in out, err) == (0, True, "")


def test_a_solution_of_nogoods_says_how_it_counts(cli):
    Path("a.csp").write_text("0 1: (0 0) (0 1) (1 1)")
    _, out, _ = cli("solve", "a.csp")
    assert ("2 1" in out, "the file's value 0" in out, "CNF" in out) == (True, True, False)


INTERRUPTED = """
import os, signal, threading, time
from bounds.csp import sat
from tests.csp.test_solving import pigeons

signal.signal(signal.SIGINT, signal.default_int_handler)
with sat.oracle(pigeons(20), conflicts=10**9) as oracle:
    for work in (oracle.solution, lambda: time.sleep(100)):
        threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            work()
        except KeyboardInterrupt:
            print("stopped")
print(sat.solutions(pigeons(3), 2))
"""


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.slow
def test_ctrl_c_ends_a_sat_call_and_still_works_afterwards():
    command = [sys.executable, "-c", INTERRUPTED]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert (done.stdout.split(), done.stderr) == (["stopped", "stopped", "[]"], "")
