"""What users of earlier releases kept, in released/, still opens and agrees.

Commit fa6d503 wrote the files of 0.1.0, 44a271c those of 0.2.0, d5025cb those of 0.3.0, and c333145
those of 0.4.0. Never regenerate them.
"""

import dataclasses
import io
import json
import pickle
import shlex
import subprocess
import sys
from fractions import Fraction

import pytest

import bounds
from bounds import csp
from tests.helpers import ROOT

KEPT = ROOT / "tests/released"
COMMANDS = {
    release.name: json.loads((release / "commands.json").read_text(encoding="utf-8"))
    for release in sorted(KEPT.iterdir())
}
PICKLES = sorted(f"{path.parent.name}/{path.stem}" for path in KEPT.glob("*/*.pickle"))
PICKLES.remove("0.4.0/OwnAnalysis")  # it is no result, and has a test of its own
PROSE = {"note", "evidence", "statement", "scope", "depends", "cases", "effect", "amendment"}
PROSE |= {"title", "reason", "user_note"}
"""Fields whose wording may improve. They keep their names and types."""
SAMPLED = {"successes", "frequency"}
"""Fields that a seed need not repeat in another release. The intervals must still overlap."""
SEARCHED = {"theta", "eligibility", "schedule", "epsilon", "bound", "base"}


def planted():
    return csp.read(KEPT / "0.1.0/planted.json")


def larger():
    return csp.read(KEPT / "0.3.0/larger.json")


class Halved(bounds.TwoMargins):
    def penalty(self, L, rule):
        return rule.c * bounds.as_ball(rule.theta) / 2


ROW = b'{"schema": 1, "rows": [{"d": 3, "k": 2, "S": {"lower": "0.5193", "upper": "0.5194"}}]}'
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
    "Step": lambda: csp.trace(planted(), range(1, 7), 3)[0],
    "Enclosure-derived": lambda: 2 ** (bounds.S(3, 2) - Fraction(1, 3)),
    "Exponent-deep": lambda: bounds.exponent(3, 2, "0.43", analysis="deep", eligibility="0.2"),
    "Epsilon-deep": lambda: bounds.epsilon(3, 3, analysis="deep"),
    "Ideal": lambda: bounds.ideal(5, 3, "0.9", eligibility="0.8", cutoff=3),
    "Proof-over-theta": lambda: bounds.prove("W >= R", 3, 2, theta=(0, 1)),
    "Simulation": lambda: bounds.simulate(3, 2, 500, runs=3, algorithm="impatient"),
    "Epsilon-paper": lambda: bounds.epsilon(3, 2),
    "Epsilon-best": lambda: bounds.epsilon(3, 3, eligibility="best"),
    "Exponent-own": lambda: bounds.exponent(3, 3, "0.001", analysis=Halved()),
    "Enclosure-integral": lambda: bounds.integrate("R^L", 3, 3, p=(0, "0.3")),
    "Enclosure-guarantee": lambda: bounds.guarantee(3, 2, 100, 7, theta="0.3"),
    "CheckedRow": lambda: bounds.check(io.BytesIO(ROW))[0],
    "Success-quick": lambda: bounds.success(larger(), 3, trials=2500, seed=5),
    "Success-slow": lambda: bounds.success(larger(), 7, trials=600, seed=5),
    "Epsilon-file": lambda: bounds.epsilon(3, 3, analysis=KEPT / "0.4.0/ramp.toml"),
    "Exponent-file": lambda: bounds.exponent(
        3, 3, "0.3006", analysis=KEPT / "0.4.0/window.toml", eligibility="0.4"
    ),
}


def changed(old, new):
    """The fields of a stored result that a fresh one does not repeat."""
    if "searched" not in new or new["upper_bound"] is not None:
        return [name for name in old if not agree(name, old[name], new[name])]
    # This epsilon is the best that a search finds. It may move, but hardly fall.
    fall = Fraction(5, 1000) if old["analysis"] == "deep" else Fraction(2, 10**5)
    assert ends(new["epsilon"])[0] >= ends(old["epsilon"])[0] * (1 - fall)
    moved = [name for name in old if not agree(name, old[name], new[name])]
    return [
        name for name in moved if name not in SEARCHED or type(old[name]) is not type(new[name])
    ]


def ends(value):
    if isinstance(value, dict) and "lower" in value:
        return Fraction(value["lower"]), Fraction(value["upper"])
    if isinstance(value, bounds.Enclosure):
        return Fraction(value.lower), Fraction(value.upper)
    return None


def agree(name, old, new):
    if name in PROSE:
        return old is None or isinstance(new, type(old))
    if name in SAMPLED:
        return type(new) is type(old)
    if ends(old):
        return max(ends(old)[0], ends(new)[0]) <= min(ends(old)[1], ends(new)[1])
    return old == new


@pytest.mark.parametrize("release", COMMANDS)
def test_a_seed_still_plants_the_same_file(release):
    kept = (KEPT / release / "planted.json").read_text()
    assert csp.to_json(csp.plant(6, 3, 2, seed=1)) == kept


@pytest.mark.parametrize(("release", "command"), [(r, c) for r in COMMANDS for c in COMMANDS[r]])
def test_json_rows_keep_their_fields_and_values(cli, monkeypatch, release, command):
    monkeypatch.chdir(KEPT / release)
    old = COMMANDS[release][command]
    new = json.loads(cli(*shlex.split(command), "--format", "json")[1])
    assert new["schema"] == old["schema"]
    if command.startswith("verify"):  # the ledger may grow
        named = {row["claim"]: row for row in new["rows"]}
        new["rows"] = [named[row["claim"]] for row in old["rows"]]
    if command.startswith("exponent") and "best" in command:  # it was the c of another theta
        assert ends(new["rows"][0]["epsilon"])[0] > 0 > ends(old["rows"][0]["epsilon"])[1]
        given = command.replace("best", old["rows"][0]["eligibility"])
        new = json.loads(cli(*shlex.split(given), "--format", "json")[1])
    assert len(new["rows"]) >= len(old["rows"])
    for before, now in zip(old["rows"], new["rows"], strict=False):
        assert changed(before, now) == []


@pytest.mark.parametrize("name", PICKLES)
def test_pickles_open_whole(name):
    old, new = pickle.loads((KEPT / f"{name}.pickle").read_bytes()), FRESH[name.split("/")[1]]()
    assert type(old) is type(new)
    assert repr(pickle.loads(pickle.dumps(old))) == repr(old)
    if isinstance(old, tuple):
        assert old == new
        return
    values = {field.name: getattr(old, field.name) for field in dataclasses.fields(new)}
    assert changed({name: values[name] for name in values if name in vars(old)}, vars(new)) == []


CHANGED_SINCE = {"0.1.0/Verdict", "0.2.0/Epsilon-deep", "0.3.0/Epsilon-deep"}
CHANGED_SINCE |= {"0.3.0/Exponent-own", "0.4.0/Exponent-own", "0.4.0/Epsilon-file"}
"""A claim now proved for every d and k, searches that have moved, and numbers without identity."""
CHANGED_SINCE |= {
    name for name in PICKLES if name.endswith(("Comparison", "Success-quick", "Success-slow"))
}
"""These hold a sample."""


@pytest.mark.parametrize("name", [name for name in PICKLES if name not in CHANGED_SINCE])
def test_a_stored_result_equals_a_fresh_one_and_so_do_its_quantities(name):
    old, new = pickle.loads((KEPT / f"{name}.pickle").read_bytes()), FRESH[name.split("/")[1]]()
    if getattr(old, "upper_bound", None) is None:  # a proved maximum now has a slightly other end
        assert old == new
        assert hash(old) == hash(new)
    if isinstance(old, bounds.Epsilon | bounds.Exponent):
        assert (old.epsilon, old.bound, old.base) == (new.epsilon, new.bound, new.base)


def test_stored_formulas_give_the_same_result():
    old = pickle.loads((KEPT / "0.4.0/OwnAnalysis.pickle").read_bytes())
    new = bounds.OwnAnalysis("f(Q) - f(V^(k-1))", "c V^L", "c / 2", let={"V": "W"}, name="halved")
    assert bounds.exponent(3, 3, "0.3", analysis=old) == bounds.exponent(3, 3, "0.3", analysis=new)


@pytest.mark.parametrize("release", ["0.3.0", "0.4.0"])
def test_a_users_stored_result_keeps_its_own_identities(release):
    stored = (KEPT / release / "Exponent-own.pickle").read_bytes()
    first, second = pickle.loads(stored), pickle.loads(stored)
    assert first == FRESH["Exponent-own"]()
    assert (first.epsilon, first.bound) == (second.epsilon, second.bound)
    assert first.bound < bounds.S(3, 3)


def test_a_result_of_today_is_not_upgraded():
    unknown = dataclasses.replace(bounds.epsilon(3, 2), searched=None)
    assert vars(pickle.loads(pickle.dumps(unknown))).keys() == vars(unknown).keys()
    assert pickle.loads(pickle.dumps(unknown)).searched is None


@pytest.mark.parametrize("release", COMMANDS)
def test_pickles_open_in_a_process_that_has_imported_nothing(release):
    program = "import pickle, sys; print(repr(pickle.load(sys.stdin.buffer)))"
    stored = (KEPT / release / "Epsilon.pickle").read_bytes()
    found = subprocess.run([sys.executable, "-c", program], input=stored, capture_output=True)
    assert found.stdout.startswith(b"Epsilon(d=3, k=2, analysis=sharpened")


def test_public_classes_are_stored_under_their_public_names():
    for module in (bounds, csp):
        values = [getattr(module, name) for name in module.__all__]
        assert {x.__module__ for x in values if isinstance(x, type)} == {module.__name__}
