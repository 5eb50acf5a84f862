"""The independent checker, on rows that the package computes and on forgeries of them."""

import ast
import io
import json
import shutil
import subprocess
import sys
from dataclasses import asdict
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from flint import arb, arb_series, ctx, fmpq

import bounds
from bounds.check import Tree, check_row, main, read_rows, taylor
from bounds.cli.main import main as command_line
from bounds.runtime.errors import InputError
from tests.helpers import ROOT

SOURCE = ROOT / "bounds" / "check.py"
TABLE = "table --d 3 --k 3"
RIVALS = "table --d 5 --k 2 --rivals"
HEIGHT = "table --d 3 --k 2 --height 5"
PAPER = "exponent --d 3 --k 2 --theta 0.04"
SHARPENED = "exponent --d 3 --k 3 --theta 0.3 --analysis sharpened --eligibility 0.4"
DEEP = "exponent --d 3 --k 3 --theta 0.9 --analysis deep --eligibility 0.12"
BEST = "epsilon --d 3 --k 2 --jobs 1"
EVERYTHING = {"lower": "-9", "upper": "9"}
PARTS = ["epsilon", "bound", "base", "gain", "loss", "net", "exponent"]
NUMBERS = {
    TABLE: ["S", "base"],
    RIVALS: ["S", "base", "ppsz", "ppz", "brute_force", "schoening"],
    HEIGHT: ["S", "base", "error"],
    PAPER: [*PARTS, "privileged_margin"],
    SHARPENED: [*PARTS, "privileged_margin"],
    DEEP: PARTS,
    BEST: ["epsilon", "bound", "base", "epsilon_privileged"],
}


@cache
def written(command):
    with TemporaryDirectory() as folder:
        path = Path(folder, "rows.json")
        assert command_line([*command.split(), "--out", str(path)]) == 0
        return path.read_text(encoding="utf-8")


def slow(command):
    return pytest.param(command, marks=pytest.mark.slow)


def row_of(command):
    return json.loads(written(command))["rows"][0]


def document(*rows):
    return json.dumps({"schema": 1, "rows": rows}).encode()


def check_bytes(data, name, stop=lambda: False):
    return [check_row(name, n, row, stop) for n, row in enumerate(read_rows(data), 1)]


def judge(row, **changes):
    (result,) = check_bytes(document(row | changes), "forged.json")
    return result


def vague(row):
    """The row with numbers that are true for any parameters, so that only these can be at fault."""
    kept = ("d", "k", "analysis", "theta", "eligibility", "schedule")
    return {name: row[name] for name in kept} | {"epsilon": EVERYTHING}


@pytest.mark.parametrize(
    "command",
    [
        "table --d 2,3,70 --k 2,3,201",
        "table --d 2,4 --k 2,3 --digits 300",
        "table --d 2,3 --k 2,3,5 --rivals --digits 1",
        "table --d 2,3 --k 2,4 --height 1",
        "table --d 2,4 --k 2 --strength 40 --decimals 30",
        "exponent --d 3,4 --k 2 --theta 0,1e-40,1/3,1/2,2/3,1",
        "exponent --d 3 --k 3 --theta 0,0.8,1 --analysis sharpened --digits 40",
        "exponent --d 3 --k 2 --theta 0,1/3,1 --eligibility 0",
        "exponent --d 5 --k 5 --theta 0.817 --eligibility 1.26e-6",
        slow("exponent --d 3 --k 2 --theta 0,1e-9,1 --analysis deep --eligibility 1/3"),
        "exponent --d 3 --k 2 --theta 1/3 --analysis deep --eligibility 0",
        slow("exponent --d 5 --k 4 --theta 0.9 --analysis deep --eligibility 0.03"),
        "epsilon --d 5 --k 5 --analysis paper,sharpened --digits 3 --jobs 1",
        slow("epsilon --d 4 --k 2 --analysis deep --eligibility 0.3 --jobs 1"),
    ],
)
def test_honest_rows_are_confirmed(command):
    results = check_bytes(written(command).encode(), "rows.json")
    assert {result.verdict for result in results} == {"confirmed"}
    assert len(results) == len(json.loads(written(command))["rows"])


def test_the_first_release_is_read_and_other_commands_are_unsupported():
    stored = json.loads((ROOT / "tests/released/0.1.0/commands.json").read_bytes())
    for command, content in stored.items():
        known = command.startswith(("table", "exponent", "epsilon"))
        results = check_bytes(json.dumps(content).encode(), "old.json")
        assert {x.verdict for x in results} == {"confirmed" if known else "unsupported"}, command


@pytest.mark.parametrize("command", NUMBERS)
def test_the_reason_accounts_for_every_field(command):
    row = row_of(command)
    result = judge(row)
    checked, _, unchecked = result.reason.removeprefix("checked ").partition("; not checked: ")
    assert result.verdict == "confirmed"
    assert set(checked.split(", ")) == {*NUMBERS[command], *["schedule"] * (command == DEEP)}
    others = {name for name in row if row[name] is not None} - set(checked.split(", "))
    parameters = {"d", "k", "height", "analysis", "theta", "eligibility"}
    assert others - parameters == set(unchecked.split(", ")) - {""}


@pytest.mark.parametrize(("command", "name"), [(x, y) for x in NUMBERS for y in NUMBERS[x]])
@pytest.mark.parametrize(("end", "sign"), [("lower", 1), ("upper", -1)])
def test_an_end_moved_inward_by_one_part_in_a_million(command, name, end, sign):
    row = row_of(command)
    value = Fraction(row[name][end])
    result = judge(row, **{name: EVERYTHING | {end: str(value + sign * abs(value) / 10**6)}})
    assert (result.verdict, result.reason.split()[0]) == ("rejected", name)


def test_the_last_digit_of_a_tiny_saving_counts():
    row = row_of("exponent --d 5 --k 5 --theta 1e-6")
    assert 0 < Decimal(row["epsilon"]["upper"]) < Decimal("1e-100")
    assert judge(row).verdict == "confirmed"
    for end, other in (("lower", "upper"), ("upper", "lower")):
        assert judge(row, epsilon=EVERYTHING | {end: row["epsilon"][other]}).verdict == "rejected"


@pytest.mark.parametrize(
    ("command", "changes"),
    [
        (TABLE, {"d": 4}),
        (TABLE, {"k": 2}),
        (TABLE, {"height": 9}),
        (HEIGHT, {"height": 7}),
        (HEIGHT, {"height": None}),
        (BEST, {"d": 4}),
        (BEST, {"k": 3}),
        (BEST, {"theta": "0.0397"}),
        (BEST, {"eligibility": "0.415"}),
        (BEST, {"analysis": "deep"}),
        (PAPER, {"analysis": "sharpened"}),
        (SHARPENED, {"analysis": "paper"}),
        (SHARPENED, {"eligibility": None}),
        (DEEP, {"analysis": "sharpened", "schedule": None}),
        (DEEP, {"eligibility": "0.119999"}),
        (DEEP, {"schedule": None}),
        (DEEP, {"schedule": [{"up_to": "0.9", "levels": 0, "first_share": "1"}]}),
    ],
)
def test_numbers_under_other_parameters(command, changes):
    assert judge(row_of(command), **changes).verdict == "rejected"


@pytest.mark.parametrize(
    ("name", "allowed", "forbidden"),
    [
        ("theta", "1", "1.000001"),
        ("theta", "0", "-1e-99"),
        ("eligibility", "0", "-1e-99"),
        ("eligibility", "0.41503749927884381854", "0.41503749927884381855"),
    ],
)
def test_parameters_outside_the_theorems(name, allowed, forbidden):
    row = vague(row_of(PAPER))
    assert judge(row, **{name: allowed}).verdict == "confirmed"
    result = judge(row, **{name: forbidden})
    assert (result.verdict, result.reason.split()[0]) == ("rejected", name)


def changed(pieces, i, **changes):
    return [*pieces[:i], pieces[i] | changes, *pieces[i + 1 :]]


@pytest.mark.parametrize(
    ("forge", "reason"),
    [
        (lambda x: x[:-1], "does not end at theta"),
        (lambda x: [], "does not end at theta"),
        (lambda x: changed(x, len(x) - 1, up_to="0.95"), "does not end at theta"),
        (lambda x: [x[0], *x], "overlap"),
        (lambda x: [x[1], x[0], *x[2:]], "overlap"),
        (lambda x: changed(x, 0, up_to="-0.1"), "overlap"),
        (lambda x: changed(x, 1, first_share="1.01"), "first_share"),
        (lambda x: changed(x, 1, first_share="-0.01"), "first_share"),
        (lambda x: changed(x, 1, first_share="1"), "conditions fail"),
        (lambda x: x[1:], "conditions fail"),
        (lambda x: changed(x, len(x) - 1, levels=1), "conditions fail"),
    ],
)
def test_forged_schedules(forge, reason):
    row = vague(row_of(DEEP))
    assert judge(row).verdict == "confirmed"
    result = judge(row, schedule=forge(row["schedule"]))
    assert result.verdict == "rejected"
    assert reason in result.reason


@pytest.mark.slow
def test_a_level_too_many_on_any_piece():
    row = vague(row_of(DEEP))
    pieces = row["schedule"]
    assert len(pieces) > 5
    for i, piece in enumerate(pieces):
        result = judge(row, schedule=changed(pieces, i, levels=piece["levels"] + 1))
        assert (result.verdict, "conditions fail" in result.reason) == ("rejected", True), piece


def failing(d, k, theta, c, T, p):
    """The conditions of the deep theorem that fail at p, in doubles and with no Taylor form."""
    L, R, e, found = (d - 1) * (k - 1), 0, c * (theta - p), set()
    for _ in range(2000):
        R = p + (1 - p) * R**L
    V, coin, mu = R, R, 1 - p - (d - 1) * e
    double = R ** (k - 2) * (p + (1 - p) * (p + (1 - p) * R ** ((d - 1) * L)) ** (k - 1))
    for _ in range(T):
        q = V ** (k - 1)
        V = p + mu * q ** (d - 1) + (d - 1) * e * q ** (d - 2)
        coin = max(V, coin * (1 + (d - 2) * e / (mu * q)))
        holds = {"mu": mu > 0, "lambda": coin < 1, "double": V ** (k - 1) < double}
        found |= {name for name in holds if not holds[name]}
    return found


def one_piece(d, k, theta, c, T, low, high):
    pieces = [(low, 0), (high, T), (theta, 0)]
    schedule = [{"up_to": repr(p), "levels": t, "first_share": "1"} for p, t in pieces]
    row = {"d": d, "k": k, "analysis": "deep", "theta": repr(theta), "eligibility": repr(c)}
    return judge(row, schedule=schedule, epsilon=EVERYTHING).verdict


@pytest.mark.parametrize(
    ("case", "good", "bad", "condition"),
    [
        ((3, 2, 1, 0.2, 1), 0.3, 0.39, "double"),
        ((3, 2, 0.7, 0.1, 6), 0.3, 0.375, "lambda"),
        ((3, 3, 0.5, 0.2, 2), 0.4, 0.2, "lambda"),
        ((5, 2, 0.5, 0.2, 3), 0.45, 0.3, "lambda"),
        ((3, 4, 1, 0.05, 1), 0.7, 0.8, "double"),
        ((3, 2, 0.6, 0.02, 30), 0.3, 0.46, "lambda"),
        ((3, 2, 1, 0.005, 30), 0.4, 0.46, "lambda"),
    ],
)
def test_each_condition_is_held_to_its_last_p(case, good, bad, condition):
    inside, outside = good, bad
    while abs(inside - outside) > 1e-8:
        middle = (inside + outside) / 2
        inside, outside = (inside, middle) if failing(*case, middle) else (middle, outside)
    assert failing(*case, outside) == {condition}
    assert one_piece(*case, *sorted((good, inside))) == "confirmed"
    assert one_piece(*case, *sorted((good, outside))) == "rejected"


@pytest.mark.parametrize("cuts", [["0.2"], ["0.5"], ["0.7"], ["0.2", "0.6", "0.7"]])
def test_cutting_a_piece_changes_no_integral(cuts):
    schedule = [{"up_to": p, "levels": 0, "first_share": "1"} for p in (*cuts, "0.9")]
    row = {"d": 3, "k": 2, "analysis": "deep", "theta": "0.9", "eligibility": "0.1"}
    row |= {"schedule": schedule, "epsilon": EVERYTHING}
    loss = {"lower": "0.0513705638", "upper": "0.0513705639"}  # (3/2 - 2 ln 2 + 0.4) / 10
    assert judge(row, loss=loss).verdict == "confirmed"


def test_a_negative_mu_alone_is_found():
    case = (5, 2, 1, 0.4, 1)
    assert all(failing(*case, p) == {"mu"} for p in (0.01, 0.015, 0.02))
    assert one_piece(*case, 0.01, 0.02) == "rejected"


@pytest.mark.parametrize("n", range(1, 6))
def test_the_taylor_form_contains_the_function(n):
    box = arb(0, 1)
    values = taylor(arb_series([0, 1]) ** n, arb_series([box, 1]) ** n, box)
    assert values.contains(arb(1))
    assert abs(values) < 11


def test_a_box_is_judged_by_its_values_up_to_its_ends(monkeypatch):
    values = []

    def recorded(*arguments):
        values.append(taylor(*arguments))
        return values[-1]

    monkeypatch.setattr(sys.modules["bounds.check"], "taylor", recorded)
    monkeypatch.setattr(sys.modules["bounds.check"], "PIECE_BOXES", 1)
    assert one_piece(3, 7, 0.6, 0, 1, 0.1, 0.5) == "undecided"
    _, q, *_ = values  # R^6 on the whole piece: a form without a true remainder falls short of it
    tree = Tree(3, 7, lambda: False)
    assert all(q.contains(tree.R(p) ** 6) for p in (fmpq(1, 10), fmpq(1, 2)))


def test_conditions_too_tight_to_decide_do_not_fill_the_memory(monkeypatch):
    monkeypatch.setattr(sys.modules["bounds.check"], "PIECE_BOXES", 100)
    monkeypatch.setattr(sys.modules["bounds.check"], "ROW_SECONDS", 5)
    pieces = [("1e-100", 0), ("1e-90", 1)]  # the third condition's sides agree to 90 digits
    schedule = [{"up_to": p, "levels": T, "first_share": "1"} for p, T in pieces]
    result = judge(vague(row_of(DEEP)), theta="1e-90", schedule=schedule)
    assert (result.verdict, "too tight" in result.reason) == ("undecided", True)


def test_the_closed_form_of_S_is_the_integral():
    with ctx.workprec(128):
        tree = Tree(4, 3, lambda: False)
        literal = tree.over_p(lambda _, R: tree.f(R**2), fmpq(0), fmpq(1))
        assert abs(tree.S() - literal) < arb("1e-30")


@pytest.mark.parametrize("bits", [4, 12, 200])
def test_R_is_enclosed_however_poor_the_guess(bits):
    for p in (fmpq(1, 1000), fmpq(1, 3), fmpq(49, 100)):
        with ctx.workprec(bits):
            R = Tree(3, 2, lambda: False).R(p)
        with ctx.workprec(1000):
            assert R.contains(arb(p / (1 - p)))


@pytest.mark.parametrize(
    ("command", "changes"),
    [
        *((TABLE, {"d": d}) for d in (None, True, 3.0, "3", [3], 1, 1001, 10**400)),
        *((TABLE, {"k": k}) for k in (None, 3.0, 1, 202)),
        *((HEIGHT, {"height": h}) for h in (True, 4, -1, 10**9 + 1)),
        *((PAPER, {"analysis": x}) for x in (None, "mine", "Paper", ["paper"])),
        *((PAPER, {"theta": x}) for x in (None, 0.04, "1/0", "nan", "4e-99999999", "0.0４", "")),
        *((PAPER, {"epsilon": x}) for x in ("0", {"lower": "-9"}, EVERYTHING | {"quoted": "1"})),
        *((PAPER, {"bound": EVERYTHING | {"upper": x}}) for x in (9, None, "inf", "9" * 5000)),
        *((DEEP, {"schedule": x}) for x in ("none", [None], [["0.9", 0, "1"]])),
        (DEEP, {"schedule": [{"up_to": "0.9", "levels": 0, "first_share": "1"}] * 10_001}),
        *(
            (DEEP, {"schedule": [{"up_to": "0.9", "levels": 0, "first_share": "1"} | x]})
            for x in ({"levels": False}, {"levels": -1}, {"levels": 10**9}, {"from": "0.1"})
        ),
        (PAPER, {"eligibility": False}),
        (PAPER, {"d": 2}),
        (PAPER, {"d": 1000, "k": 201}),
        (HEIGHT, {"d": 1000, "k": 201}),
        (PAPER, {"cutoff": 3}),
        (PAPER, {"height": 3}),
        (PAPER, {"S": EVERYTHING}),
        (DEEP, {"analysis": "paper"}),
        (DEEP, {"privileged_margin": EVERYTHING}),
        (TABLE, {"analysis": "paper"}),
        (TABLE, {"S": None, "base": None}),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_it_does_not_know_is_unsupported(command, changes):
    assert judge(row_of(command), **changes).verdict == "unsupported"


@pytest.mark.parametrize("end", ["lower", "upper"])
def test_a_tie_is_undecided(monkeypatch, end):
    monkeypatch.setattr(sys.modules["bounds.check"], "ROW_BITS", 1024)
    row = {"d": 2, "k": 2, "height": 3, "S": EVERYTHING | {end: "1/3"}}  # S_3 is exactly 1/3
    assert judge(row).verdict == "undecided"


@pytest.mark.slow
def test_effort_is_bounded_and_can_be_cut_short(monkeypatch):
    data, calls = written(DEEP).encode(), []
    check_bytes(data, "x", lambda: calls.append(1))
    for patience in (0, 20, len(calls) - 20):
        asked = iter(range(10**9))
        (result,) = check_bytes(data, "x", lambda: next(asked) >= patience)  # noqa: B023
        assert (result.verdict, next(asked)) == ("undecided", patience + 1)
    monkeypatch.setattr(sys.modules["bounds.check"], "ROW_SECONDS", -1)
    assert judge(row_of(TABLE), d=1000, k=201).verdict == "undecided"


def test_arbs_settings_neither_matter_nor_change(monkeypatch):
    row = row_of(DEEP)
    forged = vague(row) | {"schedule": changed(row["schedule"], 1, levels=2)}
    monkeypatch.setattr(ctx, "prec", 10)
    monkeypatch.setattr(ctx, "cap", 1)
    results = check_bytes(document(row, forged), "x")
    assert [result.verdict for result in results] == ["confirmed", "rejected"]
    assert (ctx.prec, ctx.cap) == (10, 1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_encodings_and_the_fields_of_a_result(tmp_path, encoding):
    path = tmp_path / "ε.json"
    path.write_text(written(PAPER), encoding=encoding, newline="\r\n")
    (result,) = bounds.check(path)
    where = {"file": str(path), "row": 1, "d": 3, "k": 2, "analysis": "paper"}
    assert asdict(result) == where | {"verdict": "confirmed", "reason": result.reason}


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: "",
        lambda text: text[:-5],
        lambda text: text + text,
        lambda text: "[" * 100_000,
        lambda text: "[]",
        lambda text: '{"schema": 1, "rows": []}',
        lambda text: '{"schema": 1, "rows": {"d": 3}}',
        lambda text: text.replace('"rows": [', '"rows": [null,'),
        lambda text: text.replace('"schema": 1', '"schema": 2'),
        lambda text: text.replace('"schema": 1', '"schema": true'),
        lambda text: text.replace('"schema": 1', '"schema": "1"'),
        lambda text: text.replace('"d": 3', '"d": 4, "d": 3'),
        lambda text: text.replace('"lower"', '"lower": "1", "lower"'),
        lambda text: text.replace('"d": 3', '"d": NaN'),
        lambda text: text.replace('"d": 3', '"d": ' + "3" * 5000),
    ],
)
def test_a_malformed_file_gets_one_line_even_beside_a_good_one(tmp_path, capsys, spoil):
    good, bad = tmp_path / "good.json", tmp_path / "bad.json"
    good.write_text(written(TABLE))
    bad.write_text(spoil(written(TABLE)), encoding="latin-1")
    with pytest.raises(InputError, match=r"bad\.json"):
        bounds.check(bad)
    assert main([str(good), str(bad)]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), err[:7]) == ("", 1, "error: ")


def test_numbers_as_python_prints_them():
    x = bounds.exponent(3, 2, "0.04").net
    ends = {"lower": str(x.lower), "upper": str(x.upper)}
    assert "E-7" in ends["lower"]
    assert judge(row_of(PAPER), net=ends, theta="4E-2").verdict == "confirmed"
    assert judge(row_of(PAPER), net=ends | {"lower": "1E+0"}).verdict == "rejected"


@pytest.mark.parametrize("end", ["1e10000", "9" * 4001])
def test_a_number_beyond_the_limits_names_them(end):
    reason = judge(row_of(PAPER), bound=EVERYTHING | {"upper": end}).reason
    assert all(words in reason for words in ("bound", "4000 characters", "4 digits"))


@pytest.mark.parametrize("encoding", ["cp1252", "cp1253", "mac-roman"])
def test_a_legacy_code_page_matters_only_where_it_is_read(encoding):
    def verdict(**changes):
        text = json.dumps({"schema": 1, "rows": [row_of(PAPER) | changes]}, ensure_ascii=False)
        return bounds.check(io.BytesIO(text.encode(encoding, "replace")))[0].verdict

    assert verdict(note="± θ é") == "confirmed"
    assert verdict(theta="±0.04") == "unsupported"


class Endless(io.RawIOBase):
    def read(self, size):
        return b" " * min(size, 2**16)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (Endless, "larger than 32 MiB"),
        (lambda: io.BytesIO(document(*[{}] * 100_001)), "more than 100,000 rows"),
        (lambda: io.BytesIO(nested(18)), "more than 20 deep"),
        (lambda: io.BytesIO(nested(700)), "more than 20 deep"),
        (lambda: io.BytesIO(nested(100_000)), "more than 20 deep"),
        (lambda: io.BytesIO(document({"d": float("nan")})), "NaN is not JSON"),
        (lambda: io.BytesIO(document({"d": -float("inf")})), "-Infinity is not JSON"),
    ],
)
def test_a_refusal_names_its_cause_before_any_worker_starts(source, words):
    with pytest.raises(InputError, match=words):
        bounds.check(io.BytesIO(written(TABLE).encode()), source(), jobs=2)


def nested(depth):
    return document(row_of(TABLE) | {"note": "@"}).replace(b'"@"', b"[" * depth + b"]" * depth)


def test_a_file_at_the_limits_is_read(tmp_path, capsys):
    path = tmp_path / "large.json"
    path.write_bytes(nested(17).ljust(32 * 2**20))
    assert (main([str(path)]), bounds.check(path)[0].verdict) == (0, "confirmed")
    path.write_bytes(nested(17).ljust(32 * 2**20 + 1))
    assert (main([str(path)]), "32 MiB" in capsys.readouterr().err) == (2, True)


def test_statuses_and_a_line_for_each_row(tmp_path, capsys):
    path = tmp_path / "rows.json"
    assert [main([str(path)]), main([str(tmp_path)]), main([])] == [2, 2, 1]
    capsys.readouterr()
    trap = "x\nconfirmed \x1b[2J"
    rows = row_of(TABLE), row_of(PAPER) | {"analysis": trap}, row_of(TABLE) | {trap: EVERYTHING}
    path.write_bytes(document(*rows))
    assert main([str(path)]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert [x.split()[0] for x in lines[:3]] == ["confirmed", "unsupported", "unsupported"]
    assert lines[3] == "1 of 3 rows confirmed."
    assert all(line.isprintable() for line in lines)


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


@pytest.mark.slow
def test_the_second_release_is_read():
    kept = json.loads((ROOT / "tests/released/0.2.0/commands.json").read_bytes())
    ours = [kept[x] for x in kept if x.startswith(("table", "exponent", "epsilon"))]
    found = bounds.check(*(io.BytesIO(json.dumps(each).encode()) for each in ours))
    assert {row.analysis for row in found} == {None, "paper", "sharpened", "deep"}
    assert {row.verdict for row in found} == {"confirmed"}


PICKLE = "pickle.loads(pathlib.Path('tests/released/0.3.0/CheckedRow.pickle').read_bytes())"
IN_WORKERS = "joblib.Parallel(2)(joblib.delayed(lambda d: %s)(d) for d in (3, 4))"


@pytest.mark.slow
@pytest.mark.parametrize(
    "start",
    [
        "import bounds; assert 'flint' not in sys.modules",
        "import bounds.check",
        "from bounds.check import CheckedRow",
        "from bounds import check; import bounds.check",
        "import bounds.output.check_table, bounds.checking",
        "import bounds; importlib.reload(bounds); importlib.import_module('bounds.check')",
        f"old = {PICKLE}; import bounds; assert type(old) is bounds.CheckedRow",
        f"import bounds, joblib; assert {IN_WORKERS % 'bounds.S(d, 2)'}[0] == bounds.S(3, 2)",
        f"import bounds, joblib; assert all({IN_WORKERS % f'{PICKLE} and callable(bounds.check)'})",
    ],
    ids=lambda start: start[:45],
)
def test_check_is_the_function_whatever_was_imported_first(start):
    end = "import bounds; print(bounds.check(sys.stdin.buffer)[0].verdict, type(bounds).__name__)"
    program = f"import importlib, pathlib, pickle, sys; {start}; {end}"
    command = [sys.executable, "-W", "error", "-c", program]
    done = subprocess.run(command, cwd=ROOT, input=written(TABLE), capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("confirmed module\n", "")
