"""What a user of release 0.1.0 kept, in released/0.1.0, still opens and agrees.

Those files were written by commit fa6d503. Never regenerate them.
"""

import dataclasses
import json
import pickle
import shlex
from fractions import Fraction

import pytest

import bounds
from bounds import csp
from tests.helpers import ROOT

KEPT = ROOT / "tests/released/0.1.0"
COMMANDS = json.loads((KEPT / "commands.json").read_text(encoding="utf-8"))
PROSE = {"note", "evidence", "statement", "scope", "depends", "cases", "effect"}
"""Fields whose wording may improve. They keep their names and types."""


def planted():
    return csp.read(KEPT / "planted.json")


FRESH = {
    "Enclosure": lambda: bounds.S(3, 3, digits=20),
    "Exponent": lambda: bounds.exponent(3, 2, "0.04"),
    "Epsilon": lambda: bounds.epsilon(3, 2, analysis="sharpened"),
    "Proof": lambda: bounds.prove("R <= p + p^L", 3, 2),
    "Verdict": lambda: bounds.verify("r-chord", d=3, k=2)[0],
    "Success": lambda: bounds.success(planted(), 3, algorithm="impatient"),
    "Comparison": lambda: bounds.crosscheck(k=2, n=4, trials=50)[1],
    "Outcome": lambda: csp.solve(planted()),
    "Instance": planted,
}


def ends(value):
    if isinstance(value, dict) and "lower" in value:
        return Fraction(value["lower"]), Fraction(value["upper"])
    if isinstance(value, bounds.Enclosure):
        return Fraction(value.lower), Fraction(value.upper)
    return None


def agree(name, old, new):
    if name in PROSE:
        return old is None or isinstance(new, type(old))
    if ends(old):
        return max(ends(old)[0], ends(new)[0]) <= min(ends(old)[1], ends(new)[1])
    return old == new


def test_a_seed_still_plants_the_same_file():
    assert csp.to_json(csp.plant(6, 3, 2, seed=1)) == (KEPT / "planted.json").read_text()


@pytest.mark.parametrize("command", COMMANDS)
def test_json_rows_keep_their_fields_and_values(cli, monkeypatch, command):
    monkeypatch.chdir(KEPT)
    old, new = COMMANDS[command], json.loads(cli(*shlex.split(command), "--format", "json")[1])
    assert new["schema"] == old["schema"]
    if command.startswith("verify"):  # the ledger may grow
        named = {row["claim"]: row for row in new["rows"]}
        new["rows"] = [named[row["claim"]] for row in old["rows"]]
    assert len(new["rows"]) >= len(old["rows"])
    for before, now in zip(old["rows"], new["rows"], strict=False):
        assert [name for name in before if not agree(name, before[name], now[name])] == []


@pytest.mark.parametrize("kind", FRESH)
def test_pickles_open_whole(kind):
    old, new = pickle.loads((KEPT / f"{kind}.pickle").read_bytes()), FRESH[kind]()
    assert type(old) is type(new)
    values = {field.name: getattr(old, field.name) for field in dataclasses.fields(new)}
    stored = [name for name in values if name in vars(old)]
    assert [name for name in stored if not agree(name, values[name], getattr(new, name))] == []
    assert repr(pickle.loads(pickle.dumps(old))) == repr(old)


def test_a_pickled_step():
    step = pickle.loads((KEPT / "Step.pickle").read_bytes())
    assert step == csp.trace(planted(), range(1, 7), 3)[0]
