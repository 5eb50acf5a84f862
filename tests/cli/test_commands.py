import re
import shlex
import subprocess
import sys
from fractions import Fraction

import pytest

import bounds
from tests.helpers import ROOT

FIVE = ROOT / "tests/data/five.json"
COMMAND = [sys.executable, "-m", "bounds"]
CONTRACT = {
    "cut --d 3 --k 3 --p 0.2 --theta 0.3": "d k p R Q W",
    "table --d 2..3 --k 2,4": "d k S base",
    "table --d 3 --k 2 --strength 7": "d k S base height error",
    "table --d 5 --k 2,3 --rivals": "d k S base best",
    "exponent --d 3 --k 2 --theta 0,0.04": "d k theta loss gain net exponent "
    "privileged_margin epsilon",
    "epsilon --d 3 --k 2": "d k analysis theta epsilon epsilon_privileged",
    "verify r-chord --d 3 --k 2": "claim verdict scope evidence",
    "verify --list": "claim kind",
    "prove -p<=0 --d 3 --k 2": "d k verdict counterexample",
    "solve five.json": "status assignment tries",
    "success five.json --strength 3": "probability exact guarantee",
    "crosscheck --k 2 --n 4 --trials 50 --jobs 1": "guarantee jensen probability exact frequency",
}


@pytest.mark.parametrize(("command", "fields"), CONTRACT.items())
@pytest.mark.slow
def test_every_command_in_every_format(cli, rows, tmp_path, command, fields):
    (tmp_path / "five.json").write_bytes(FIVE.read_bytes())
    assert all(set(fields.split()) <= set(row) for row in rows(command))
    for name, ending in {"text": "txt", "csv": "CSV", "markdown": "md", "latex": "tex"}.items():
        status, out, err = cli(*command.split(), "--format", name)
        assert (status, err) == (0, "")
        assert cli(*command.split(), "--out", f"out.{ending}") == (0, "", "")
        assert (tmp_path / f"out.{ending}").read_text() == out


def test_json_numbers(rows):
    found = rows("cut --d 3 --k 2 --p 0..1/2:5,1/3")
    assert [row["p"] for row in found] == ["0", "0.1", "0.2", "0.3", "0.4", "0.5", "1/3"]
    assert Fraction(found[1]["R"]["lower"]) < Fraction(1, 9) < Fraction(found[1]["R"]["upper"])
    assert (found[0]["R"], found[0]["W"]) == ({"lower": "0", "upper": "0"}, None)
    assert rows("success --strength 3", FIVE)[0]["exact"] == "523/2160"
    assert rows("table --d 5 --k 2 --rivals")[0]["zamir"] == {"quoted": "2.232"}


@pytest.mark.parametrize("name", ["text", "json", "csv", "markdown", "latex"])
def test_the_sharpened_analysis_is_always_labelled(cli, name):
    for command in ("epsilon", "exponent --theta 0.1"):
        out = cli(*f"{command} --d 3 --k 2 --analysis sharpened --format {name}".split())[1]
        assert "derived in this project by language models, and not refereed" in " ".join(
            out.split()
        )


def test_failures_have_status_1(rows, tmp_path):
    assert rows("prove R<=p --d 3 --k 2", status=1)[0]["counterexample"] == "0.5"
    (tmp_path / "none.CNF").write_text("p cnf 1 2\n1 0 -1 0")
    assert rows("solve none.CNF --tries 5", status=1)[0]["status"] == "not found"


def test_jobs_do_not_change_the_output(cli):
    one, two = (cli(*f"epsilon --d 3,4 --k 2,3 --jobs {jobs}".split()) for jobs in (1, 2))
    assert one == two


@pytest.mark.parametrize(
    ("command", "start"),
    [
        ("cut --d 2 --out a.png", b"\x89PNG"),
        ("exponent --d 4 --k 2 --analysis sharpened --out a.PDF", b"%PDF"),
        ("epsilon --d 3 --k 2 --jobs 1 --out a.svg", b"<?xml"),
        ("convergence --d 2 --k 2 --height 5 --jobs 1 --out a.png", b"\x89PNG"),
        ("success --n 4 --out a.svg", b"<?xml"),
    ],
)
@pytest.mark.slow
def test_plots(cli, tmp_path, command, start):
    assert cli("plot", *command.split()) == (0, "", "")
    assert (tmp_path / command.split()[-1]).read_bytes().startswith(start)


@pytest.mark.parametrize(
    "command",
    [
        "table --d 1",
        "table --d 2.5",
        "table --d 5..3",
        "table --d 2..1000000000",
        "table --d 2..1000 --k 2..100",
        "table --digits 1001",
        "table --d 202 --k 2 --method quadrature",
        "table --height 4",
        "table --height 3 --strength 3",
        "table --height 3 --method closed-form",
        "table --height 3 --rivals",
        "table --format yaml",
        "table --out missing/a.csv",
        "table --out .",
        "table --out new/",
        "table --out a.pdf",
        "report --out /dev/null/report",
        "table --nonsense",
        "nonsense",
        "cut --d 3 --k 3",
        "cut --d 3 --k 3 --p nan --out a.csv",
        "cut --d 3 --k 3 --p 1.1",
        "cut --d 3 --k 3 --p 0..1",
        "cut --d 3 --k 3 --p 0..1:999999999",
        "cut --d 3 --k 3 --p 1e-999999999",
        "cut --d 2 --k 3 --p 0.1 --theta 0.2",
        "exponent --d 2 --k 3 --theta 0.2",
        "epsilon --d 3..300 --k 2",
        "epsilon --analysis best",
        "epsilon --jobs 0",
        "plot exponent --out a.gif",
        "verify prop-99",
        "verify theorem-1 --d 2",
        "prove 'R/p >= 1' --d 3 --k 3",
        "prove 'p > 0' --d 3 --k 3 --p 1..0",
        "plant --n 2 --d 3 --k 3 --out a.json",
        "plant --n 100 --d 3 --k 3 --family random",
        "solve missing.json",
        f"solve {shlex.quote(str(FIVE))} --theta 0.5",
        f"solve {shlex.quote(str(FIVE))} --strength 33",
        "crosscheck --n 11",
    ],
    ids=lambda command: command.replace(str(ROOT), ""),
)
def test_bad_input_gets_one_line_and_no_file(cli, tmp_path, command):
    status, out, err = cli(*shlex.split(command))
    assert (status, out, err.count("\n"), list(tmp_path.iterdir())) == (2, "", 1, [])
    assert err.startswith("error: ")


def test_python_gets_the_same_message(cli):
    with pytest.raises(ValueError, match="d must be") as caught:
        bounds.S(1, 3)
    assert cli("table", "--d", 1)[2] == f"error: {caught.value}\n"


def test_version(cli):
    assert cli("--version")[1] == f"ppsz-bounds {bounds.__version__}\n"


def test_no_help_is_cut_off(cli):
    for group in ([], ["plot"]):
        summaries = cli(*group, "-h")[1].partition("Commands:")[2]
        assert "..." not in summaries
        names = re.findall(r"^  (\w+)", summaries, re.MULTILINE)
        assert len(names) > 5


def test_standard_input():
    done = subprocess.run(
        [*COMMAND, "solve", "-"], input=FIVE.read_bytes(), capture_output=True, check=True
    )
    assert b"3 2 3 2 3" in done.stdout


def test_the_table_needs_no_heavy_import():
    code = "import sys, bounds.cli.main as m; m.main(['table']); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "scipy", "sympy", "matplotlib", "mpmath", "joblib", "pysat"} & set(loaded)


@pytest.mark.slow
def test_a_short_job_starts_no_workers():
    command = ["epsilon", "--d=3", "--k=2,3", "--digits=3"]
    code = f"import sys, bounds.cli.main as m; m.main({command}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert ("bounds.cli.quantities" in loaded, "joblib" in loaded) == (True, False)
