"""Rows that the package computes, and ways to forge and judge them."""

import io
import json
import shlex
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

import bounds
from bounds.cli.main import main as command_line
from tests.helpers import ROOT

SOURCE = ROOT / "bounds" / "check.py"
EXAMPLES = ROOT / "docs" / "analyses"


def example(name):
    return shlex.quote(str(EXAMPLES / f"{name}.toml"))


TABLE = "table --d 3 --k 3"
RIVALS = "table --d 5 --k 2 --rivals"
HEIGHT = "table --d 3 --k 2 --height 5"
PAPER = "exponent --d 3 --k 2 --theta 0.04"
SHARPENED = "exponent --d 3 --k 3 --theta 0.3 --analysis sharpened --eligibility 0.4"
DEEP = "exponent --d 3 --k 3 --theta 0.9 --analysis deep --eligibility 0.12"
BEST = "epsilon --d 3 --k 2 --jobs 1"
RAMP = f"exponent --d 3 --k 3 --theta 0.35 --eligibility 0.0015 --analysis {example('ramp')}"
WINDOW = f"exponent --d 3 --k 3 --theta 0.3006 --eligibility 0.4 --analysis {example('window')}"
INTEGRAL = "integrate c*W --d 3 --k 2 --theta 0.2 --p 0..theta"
EVERYTHING = {"lower": "-9", "upper": "9"}
PARTS = ["epsilon", "bound", "base", "gain", "loss", "net", "exponent"]
NUMBERS = {
    TABLE: ["S", "base"],
    RIVALS: ["S", "base", "ppsz", "ppz", "brute_force", "schoening"],
    HEIGHT: ["S", "base", "error"],
    PAPER: [*PARTS, "privileged_margin"],
    SHARPENED: [*PARTS, "privileged_margin"],
    DEEP: PARTS,
    RAMP: [*PARTS, "privileged_margin"],
    INTEGRAL: ["value"],
    BEST: ["epsilon", "bound", "base", "epsilon_privileged"],
}


@cache
def written(command):
    with TemporaryDirectory() as folder:
        path = Path(folder, "rows.json")
        assert command_line([*shlex.split(command), "--out", str(path)]) == 0
        return path.read_text(encoding="utf-8")


def slow(command):
    return pytest.param(command, marks=pytest.mark.slow)


def row_of(command):
    return json.loads(written(command))["rows"][0]


def document(*rows):
    return json.dumps({"schema": 1, "rows": rows}).encode()


def check_bytes(data):
    return bounds.check(io.BytesIO(data))


def judge(row, **changes):
    (result,) = check_bytes(document(row | changes))
    return result


def vague(row):
    """The row with numbers that are true for any parameters, so that only these can be at fault."""
    kept = ("d", "k", "analysis", "theta", "eligibility", "schedule")
    return {name: row[name] for name in kept} | {"epsilon": EVERYTHING}


def changed(pieces, i, **changes):
    return [*pieces[:i], pieces[i] | changes, *pieces[i + 1 :]]


def analysis(gain, theta="1/2", c=None, **formulas):
    """A row at (3,2), by default with no loss, and with an epsilon that fits most formulas."""
    formulas = {"gain": gain, "loss": "0", "penalty": None, "let": {}, "pieces": []} | formulas
    row = {"d": 3, "k": 2, "analysis": "user:x", "theta": theta, "eligibility": c}
    return row | {"formulas": formulas, "epsilon": EVERYTHING}


def near(value, within="1e-30"):
    value, within = Fraction(value), Fraction(within)
    return {"lower": str(value - within), "upper": str(value + within)}


def rounded(text):
    """The ends of what rounds to this decimal."""
    return near(text, Fraction(10) ** Decimal(text).as_tuple().exponent / 2)
