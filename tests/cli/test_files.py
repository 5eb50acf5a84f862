"""No command writes over its input, and a file that cannot be written is named."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli.test_input import COMMANDS
from tests.helpers import ROOT

PROGRAM = [sys.executable, "-m", "bounds"]
SAMPLES = {
    "ramp.toml": ROOT / "docs/analyses/ramp.toml",
    "five.json": ROOT / "tests/data/five.json",
    "savings.json": ROOT / "tests/released/0.4.0/savings.json",
}
ANALYSED = [
    " ".join(path) + " --d 3 --k 3" + " --theta 0.1" * (path == ("exponent",))
    for path, command in COMMANDS.items()
    if any(option.name == "analysis" for option in command.params)
]
READERS = [
    *((f"{command} --analysis ramp.toml", "ramp.toml") for command in ANALYSED),
    ("epsilon --analysis paper,ramp.toml,deep", "ramp.toml"),
    ("epsilon --analysis ramp.toml --analysis paper", "ramp.toml"),
    ("solve five.json", "five.json"),
    ("success five.json --strength 3", "five.json"),
    ("check five.json savings.json", "savings.json"),
]


@pytest.fixture
def samples(cli):
    for name, source in SAMPLES.items():
        shutil.copy(source, name)


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize(("command", "name"), READERS)
def test_no_command_writes_over_a_link_to_its_input(cli, samples, command, name, link):
    out = "other.svg" if command.startswith("plot") else "other.txt"
    link(name, out)
    assert cli(*command.split(), "--out", out) == (
        2,
        "",
        f"error: --out would overwrite the input file {name}\n",
    )
    assert Path(out).read_bytes() == Path(name).read_bytes() == SAMPLES[name].read_bytes()


@pytest.mark.parametrize("out", ["ramp.toml", "./folder/../ramp.toml", "here/ramp.toml"])
def test_nor_over_its_input_under_another_name(cli, samples, out):
    os.mkdir("folder")
    os.symlink(".", "here")
    assert cli("epsilon", "--d=3", "--k=3", "--analysis= ramp.toml", "--out", out)[0] == 2
    assert Path("ramp.toml").read_bytes() == SAMPLES["ramp.toml"].read_bytes()


def test_nor_over_the_file_on_standard_input(samples):
    with open("five.json") as stream:
        command = [*PROGRAM, "solve", "-", "--out", "five.json"]
        done = subprocess.run(command, stdin=stream, capture_output=True, check=False)
    assert (done.returncode, b"would overwrite" in done.stderr) == (2, True)
    assert Path("five.json").read_bytes() == SAMPLES["five.json"].read_bytes()


def test_an_earlier_result_is_replaced_even_if_it_is_named_like_an_option(cli):
    Path("paper").write_text("old")
    command = ["exponent", "--d=3", "--k=2", "--theta=0", "--analysis=paper"]
    assert cli(*command, "--out", "paper") == (0, "", "")
    assert Path("paper").read_text() == cli(*command)[1]


def test_standard_output_by_its_name_is_added_to(tmp_path):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with log.open("a") as stream:
        subprocess.run([*PROGRAM, "table", "--out", "/dev/stdout"], stdout=stream, check=True)
    assert log.read_text().startswith("earlier\nS(d,k)")


@pytest.mark.parametrize("command", ["table", "plot cut", "report"])
@pytest.mark.parametrize(
    "out", ["loop.svg", "loop.svg/a.svg", "five.json/a.svg", "long" * 100 + ".svg"], ids=len
)
def test_a_bad_out_is_found_before_the_work(cli, samples, command, out):
    os.symlink("loop.svg", "loop.svg")
    status, printed, err = cli(*command.split(), "--out", out)
    assert (status, printed, err.count("\n")) == (2, "", 1)
    assert f"cannot write '{out.partition('/')[0]}" in err


def test_a_failed_write_names_the_file_and_keeps_the_old_one(cli, monkeypatch):
    def no_space(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("S.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", no_space)
    assert cli("table", "--out", "S.csv") == (2, "", "error: S.csv: No space left on device\n")
    assert (os.listdir(), Path("S.csv").read_text()) == (["S.csv"], "old")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is full")
def test_a_full_device_is_named(cli):
    assert cli("table", "--out", "/dev/full")[2].startswith("error: /dev/full: ")
    with open("/dev/full", "w") as full:
        done = subprocess.run([*PROGRAM, "table"], stdout=full, stderr=subprocess.PIPE, check=False)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    assert done.stderr.startswith(b"error: standard output: ")
