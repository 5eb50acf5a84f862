"""Options as people give them."""

import io
import os
import re
import shlex
import subprocess
import sys

import pytest
from typer.main import get_command

from bounds.cli.main import application
from bounds.cli.options import depth_list
from tests.helpers import ROOT

FIVE = shlex.quote(str(ROOT / "tests/data/five.json"))


def commands(group, path=()):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, (*path, name))
        else:
            yield (*path, name), command


COMMANDS = dict(commands(get_command(application())))


def program(*arguments, **environment):
    command = [sys.executable, "-m", "bounds", *map(str, arguments)]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, check=False)


@pytest.mark.parametrize(
    ("command", "form"),
    [
        ("exponent --d 3 --k 2 --theta 0,001", "use a decimal point"),
        ("exponent --d 3 --k 2 --theta 0,5", "like 0.1,1/3"),
        ("exponent --d 3 --k 2 --theta 0.5,0,01", "use a decimal point"),
        ("exponent --d 3 --k 2 --theta 0..0,01:4", "use a decimal point"),
        ("exponent --d 3 --k 2 --theta 0.1 --c best,0,01", "use a decimal point"),
        ("exponent --d 3 --k 2 --theta 10^-6", "1e-6"),
        ("exponent --d 3 --k 2 --theta 1%,5%", "0.001"),
        ("cut --d 3 --k 2 --p 0-0.5", "0..0.4:20"),
        ("cut --d 3 --k 2 --p 0..0.5", "0..0.4:20"),
        ("prove W>=0 --d 3 --k 2 --theta 0,001", "0.001"),
        ("prove R>=0 --d 3 --k 2 --p 0...1", "0.1..1/2"),
        (f"solve {FIVE} --algorithm impatient --eligibility 0,25", "0.001"),
        (f"solve {FIVE} --timeout 1,5", "0.001"),
        (f"solve {FIVE} --tries 10,000", "an integer"),
        ("plot cut --out a.png --theta 5%", "0.001"),
        ("table --d 2-10", "2..5,7"),
        ("table --k 2...10", "2..5,7"),
        ("table --d 2:4", "2..5,7"),
        ("verify --d '3;5'", "2..5,7"),
    ],
    ids=lambda text: text.replace(FIVE, "FILE"),
)
def test_a_misspelling_is_refused_with_the_right_form(cli, command, form):
    status, out, err = cli(*shlex.split(command))
    assert (status, out, form in err) == (2, "", True)


@pytest.mark.parametrize("text", ["0,1", "1,0", "0,0.5", "0,1/2", "0,1e-6", "0.5,0", "1,5e-6"])
def test_a_list_stays_a_list(cli, rows, text):
    assert len(rows(f"cut --d 3 --k 2 --p {text}")) == 2
    assert ("write 1.5e-6" in cli("cut", "--d=3", "--k=2", "--p", text)[2]) == (text == "1,5e-6")


def test_a_list_of_depths():
    assert depth_list("0..2,Full,1") == [0, 1, 2, "full"]
    with pytest.raises(ValueError, match=r"like 2\.\.5,7,full"):
        depth_list("1-3,full")


def test_a_refuted_pair_is_not_lost_when_d_is_given_twice(cli):
    prove = ["prove", "R <= p + p^L", "--k", 2]
    assert cli(*prove, "--d", 5)[0] == 0
    status, out, err = cli(*prove, "--d", 3, "--d=5")
    assert (status, out, err) == (1, cli(*prove, "--d", "3,5")[1], "")


@pytest.mark.parametrize(
    ("command", "repeated", "joined"),
    [
        ("table --k 2", "--d 2..4 --d 4,7 --d 2..4", "--d 2..4,7"),
        ("cut --d 3 --k 2", "--p 0 --p 1/3 --p 0.5..1:2", "--p 0,1/3,0.5..1:2"),
        ("cut --d 3 --k 2 --p 0.1 --theta 1", "--c 0.1 --eligibility paper", "--c 0.1,paper"),
        (
            "exponent --d 3 --k 2 --theta 0.01",
            "--analysis paper --analysis sharpened",
            "--analysis paper,sharpened",
        ),
    ],
)
def test_a_list_option_given_twice_joins_its_lists(cli, command, repeated, joined):
    expected = cli(*command.split(), *joined.split())[1]
    assert cli(*command.split(), *repeated.split()) == (0, expected, "")


@pytest.mark.parametrize(
    "command",
    [
        "prove p>=1/2 --d 3 --k 2 --p 0..1/2 --p 1/2..1",
        "prove theta>0.2 --d 3 --k 2 --theta 0.1 --theta 0.3",
        "prove c>0.2 --d 3 --k 2 --c 0.1 --eligibility 0.3",
        "plant --n 5 --d 3 --d 4 --k 2",
    ],
)
def test_a_parameter_with_one_value_is_not_dropped_for_the_next(cli, command):
    status, out, err = cli(*command.split())
    assert (status, out, "takes only one" in err) == (2, "", True)


def test_the_last_of_a_repeated_setting_wins_with_a_warning(cli):
    status, out, err = cli("table", "--d", 3, "--strength", 3, "--D", 7)
    assert (status, out, "") == cli("table", "--d", 3, "--D=7", "--strength", 7)
    assert err == "warning: --strength is given 2 times, and only the last, 7, counts\n"


@pytest.mark.parametrize("path", COMMANDS, ids=" ".join)
def test_every_command_takes_jobs(cli, path):
    assert "--jobs INT" in cli(*path, "-h")[1]


def test_jobs_are_checked_where_they_are_not_needed(cli):
    plant = ["plant", "--n", 4, "--d", 3, "--k", 2]
    assert cli(*plant, "--jobs", 2) == cli(*plant)
    assert cli(*plant, "--jobs", 0)[0] == 2


@pytest.mark.parametrize("path", COMMANDS, ids=" ".join)
def test_every_command_has_help_with_an_example_and_capital_D(cli, path):
    status, out, _ = cli(*path, "-h")
    assert (status, out) == cli(*path, "--help")[:2]
    assert re.search(rf"Example: (.* \| )?ppsz-bounds {' '.join(path)}", " ".join(out.split()))
    assert any("--strength" in p.opts for p in COMMANDS[path].params) == ("--D" in out)


@pytest.mark.parametrize(
    "path", [x for x in COMMANDS if any(p.required for p in COMMANDS[x].params)], ids=" ".join
)
@pytest.mark.slow
def test_a_command_without_its_options_shows_an_example_that_runs(cli, monkeypatch, path):
    status, out, err = cli(*path)
    missing, _, example = err.partition(" Example: ")
    assert (status, out, missing.startswith("error: Missing")) == (2, "", True)
    for step in example.split(" | "):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(out.encode())))
        program, *words = shlex.split(step)
        status, out, err = cli(*words)
        assert (program, status, err) == ("ppsz-bounds", 0, "")
    assert words[: len(path)] == list(path)


def test_an_inequality_may_start_with_a_minus_and_hold_an_h(rows):
    assert rows("prove -theta<=0 --d 3 --k 2 --theta 1")[0]["verdict"] == "proved"


@pytest.mark.parametrize(
    "command",
    [
        "table --d 3 --k 2 --method QUADRATURE --format Json",
        "table --d 3 --k 2 --method Closed-Form --digits 201",
        "exponent --d 3 --k 2 --theta 0.1 --analysis PAPER --format JSON",
        "epsilon --d 3 --k 2 --analysis Paper,SHARPENED,paper --jobs 1 --format CSV",
        "plant --n 4 --d 3 --k 2 --family HARD --format DIMACS",
        "plant --n 4 --d 3 --k 2 --family Random",
        f"solve {FIVE} --algorithm IMPATIENT --format JSON",
        f"success {FIVE} --strength 3 --algorithm Impatient --format JSON",
    ],
    ids=lambda text: text.replace(FIVE, "FILE"),
)
def test_choices_in_any_letter_case(cli, command):
    words = shlex.split(command)
    lower = [word if word.endswith(".json") else word.lower() for word in words]
    assert cli(*words) == (0, cli(*lower)[1], "")


def test_an_internal_error_is_not_blamed_on_the_input(cli, monkeypatch):
    monkeypatch.setattr("bounds.quantities.ppsz.S_closed_form", lambda *_: int("x"))
    status, out, err = cli("table")
    assert (status, out) == (70, "")
    assert "ValueError" in err
    assert "a fault of the program" in err


@pytest.mark.slow
def test_help_and_errors_in_an_encoding_without_greek():
    done = program("--help", PYTHONIOENCODING="cp1252")
    assert (done.returncode, done.stderr) == (0, b"")
    assert "ε of Theorem 1" in done.stdout.decode()
    done = program("table", "--d", "θ", PYTHONIOENCODING="cp1252")
    assert (done.returncode, rb"\u03b8" in done.stderr) == (2, True)


def test_a_control_character_in_a_name_does_not_reach_the_terminal(cli):
    err = cli("solve", "a\x1b[2J\udcff.cnf")[2]
    assert err.startswith(r"error: a\x1b[2J\udcff.cnf: ")


def test_results_in_a_pipe_are_always_utf_8():
    done = program("cut", "--d=3", "--k=2", "--p=0", "--theta=1", PYTHONIOENCODING="cp1252")
    assert "θ" in done.stdout.decode()


@pytest.mark.slow
def test_a_notebooks_backend_that_is_not_installed(tmp_path):
    done = program("plot", "cut", "--out", tmp_path / "a.svg", MPLBACKEND="no-such-backend")
    assert (done.returncode, done.stderr) == (0, b"")
    assert (tmp_path / "a.svg").exists()
