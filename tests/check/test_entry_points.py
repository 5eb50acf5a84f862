"""The checker as a lone file, as a command and as a function."""

import ast
import io
import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
from dataclasses import asdict, replace
from pathlib import Path

import pytest

import bounds
from tests.check.rows import (
    DEEP,
    EXAMPLES,
    RAMP,
    SOURCE,
    TABLE,
    WINDOW,
    check_bytes,
    document,
    example,
    row_of,
    written,
)
from tests.helpers import ROOT


def test_it_imports_only_the_standard_library_and_flint():
    nodes = list(ast.walk(ast.parse(SOURCE.read_bytes())))
    names = {alias.name for x in nodes if isinstance(x, ast.Import) for alias in x.names}
    names |= {"." * x.level + (x.module or "") for x in nodes if isinstance(x, ast.ImportFrom)}
    assert {name.split(".")[0] for name in names} - sys.stdlib_module_names == {"flint"}


def test_a_lone_copy_runs_where_the_package_cannot_be_imported(tmp_path):
    shutil.copy(SOURCE, tmp_path)
    Path(tmp_path, "bounds.py").write_text("raise ImportError")
    Path(tmp_path, "deep.json").write_text(written(DEEP), encoding="utf-8")
    command = [sys.executable, "check.py", "deep.json", "-"]
    streams = {"input": written(TABLE), "capture_output": True, "encoding": "utf-8"}
    done = subprocess.run(command, cwd=tmp_path, check=False, **streams)
    assert (done.returncode, done.stderr) == (0, "")
    assert "2 of 2 rows confirmed.\nNot checked: that theta and c are the best" in done.stdout


def test_the_command(cli, rows, tmp_path):
    (tmp_path / "good.json").write_text(cli("table", "--d", 3, "--k", "2,3", "--format", "json")[1])
    (tmp_path / "bad.json").write_text((tmp_path / "good.json").read_text().replace("0.92", "0.93"))
    assert cli("check", "good.json", "--jobs", 1)[1].startswith("Confirmed: 2 of 2 rows.\n")
    found = rows("check good.json bad.json --jobs 1", status=1)
    assert [row["verdict"] for row in found] == [*["confirmed"] * 3, "rejected"]
    assert found == [asdict(row) for row in bounds.check("good.json", Path("bad.json"))]
    assert "overwrite" in cli("check", "good.json", "--out", "good.json")[2]
    (tmp_path / "empty.json").touch()
    for name in ("empty.json", "missing.json"):
        status, out, err = cli("check", "good.json", name)
        assert (status, out, err.count("\n")) == (2, "", 1)


def test_results_and_lists_of_them():
    deep = bounds.exponent(3, 2, "0.3", analysis="deep", eligibility="0.2")
    ramp = bounds.epsilon(3, 3, analysis=EXAMPLES / "ramp.toml", eligibility="best")
    numbers = bounds.S(3, 2, height=5), bounds.base(3, 3), bounds.integrate("R", 3, 2)
    found = bounds.check(deep, [ramp, bounds.epsilon(3, 2)], numbers, jobs=2)
    assert {(row.file, row.verdict) for row in found} == {("results", "confirmed")}
    assert [row.row for row in found] == [1, 1, 2, 1, 2, 3]
    assert [row.analysis for row in found[:4]] == ["deep", "user:ramp", "paper", None]
    assert bounds.check(replace(ramp, theta=ramp.theta / 2))[0].verdict == "rejected"


def test_results_that_it_cannot_confirm():
    class Halved(bounds.TwoMargins):
        def penalty(self, L, rule):
            return rule.c / 2

    others = [bounds.exponent(3, 2, "0.1", analysis=Halved()), bounds.R(3, 2, "0.1")]
    others += [bounds.S(3, 2) + 1, bounds.integrate(lambda p, R: R, 3, 2)]
    assert {row.verdict for row in bounds.check(others)} == {"unsupported"}
    with pytest.raises(ValueError, match="whole result"):
        bounds.check(bounds.epsilon(3, 2).base)
    for nothing in ([], [[]]):
        with pytest.raises(ValueError, match=r"at least one|empty"):
            bounds.check(*nothing)
    for wrong in (3, b"{}", ["rows.json"]):
        with pytest.raises(TypeError, match="no result"):
            bounds.check(wrong)


@pytest.mark.slow
@pytest.mark.parametrize("release", ["0.2.0", "0.3.0", "0.4.0"])
def test_the_rows_of_a_release_are_confirmed(release):
    kept = json.loads((ROOT / "tests/released" / release / "commands.json").read_bytes())
    commands = [x for x in kept if x.startswith(("table", "exponent", "epsilon", "integrate"))]
    ours = [kept[x] for x in commands if "--compare" not in x]  # its rows have no theta
    found = bounds.check(*(io.BytesIO(json.dumps(each).encode()) for each in ours))
    assert {row.analysis for row in found} >= {None, "paper", "sharpened", "deep"}
    assert {row.verdict for row in found} == {"confirmed"}


SAMPLES = ROOT / "tests" / "data" / "analyses"


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        f"epsilon --d 10 --k 11 --analysis {example('ramp')}",
        f"epsilon --d 4 --k 5 --analysis {shlex.quote(str(SAMPLES / 'thin.toml'))}",
        f"epsilon --d 4 --k 2 --analysis {example('late')} --solutions many",
        f"exponent --d 4 --k 3 --theta 0.5 --eligibility 0.3 --analysis {example('levels')}",
        "epsilon --d 3,101 --k 3 --analysis averaged",
        "exponent --d 4 --k 2 --theta 0,1e-40,0.3 --eligibility 0.05 --analysis averaged",
        "epsilon --d 3,9 --k 2,5 --solutions many",
        "table --d 2,8,300 --k 2,201 --solutions many",
        "table --d 2,5 --k 2,3 --rivals --analysis paper --solutions many",
        f"table --d 7 --k 2 --rivals --analysis {example('ramp')}",
    ],
    ids=lambda command: command[:40],
)
def test_what_the_package_writes_is_confirmed(command):
    found = check_bytes(written(f"{command} --jobs 1").encode())
    assert {row.verdict for row in found} == {"confirmed"}, [row.reason for row in found]


def test_names_that_a_terminal_cannot_show(cli):
    names = [os.fsdecode(b"caf\xe9.json"), "a\x1b[2J\nb.json", "ε.json"]
    for name in names:
        Path(name).write_text(written(TABLE), encoding="utf-8")
    lone = subprocess.run([sys.executable, "-X", "utf8", SOURCE, *names], capture_output=True)
    outputs = [(lone.returncode, lone.stdout.decode(), lone.stderr.decode())]
    outputs += [cli("check", *names, "--jobs", 1, "--format", x) for x in ("text", "csv")]
    for status, out, err in outputs:
        assert (status, err) == (0, "")
        assert all(line.isprintable() for line in out.splitlines())
        assert all(x in out for x in (r"caf\udce9.json", r"a\x1b[2J\nb.json", "ε.json"))


def test_a_lone_copy_ends_quietly_when_its_reader_has_left():
    reader, writer = os.pipe()
    os.close(reader)
    streams = {"input": written(TABLE).encode(), "stdout": writer, "stderr": subprocess.PIPE}
    done = subprocess.run([sys.executable, SOURCE, "-"], **streams)
    os.close(writer)
    assert (done.returncode, done.stderr) == (-signal.SIGPIPE, b"")


def test_the_command_shows_each_set_of_formulas_once(cli):
    ramp, window = row_of(RAMP), row_of(WINDOW)
    Path("rows.json").write_bytes(document(ramp, window | {"analysis": "user:ramp"}, ramp))
    status, out, _ = cli("check", "rows.json", "--jobs", 1)
    assert (status, out.count("\n  loss = c1*V^L\n"), out.count("c1 = c*p/theta")) == (0, 2, 1)
    assert "\nThe formulas of rows.json row 1, 3:\n  gain = f(Q) - f(V^(k - 1))\n" in out
    assert "\n  for p up to theta - 0.0006:\n    c1 = 0\n" in out


@pytest.mark.slow
def test_check_is_the_function_after_an_old_pickle_has_named_the_module():
    old = "pickle.loads(pathlib.Path('tests/released/0.3.0/CheckedRow.pickle').read_bytes())"
    program = (
        f"import pathlib, pickle, sys; old = {old}; "
        "import bounds; (new,) = bounds.check(sys.stdin.buffer); "
        "print(new.verdict, type(old) is type(new), old.formulas)"
    )
    command = [sys.executable, "-W", "error", "-c", program]
    done = subprocess.run(command, cwd=ROOT, input=written(TABLE), capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("confirmed True None\n", "")


def test_only_a_confirmed_row_is_true_and_json_text_gets_advice():
    text = bounds.to_json(bounds.S(3, 2))
    assert all(bounds.check(io.BytesIO(text.encode())))
    assert not any(bounds.check(io.BytesIO(text.replace("0.519", "0.518").encode())))
    with pytest.raises(ValueError, match="JSON text"):
        bounds.check(text)
