"""The checker on the rows of the built-in analyses and of `table`, and on forgeries of them."""

import json
from decimal import Decimal
from fractions import Fraction
from math import comb, log2

import mpmath
import pytest
from flint import arb, ctx, fmpq

from bounds.output.checking import checker
from tests.check.rows import (
    BEST,
    DEEP,
    EVERYTHING,
    HEIGHT,
    INTEGRAL,
    NUMBERS,
    PAPER,
    SHARPENED,
    TABLE,
    changed,
    check_bytes,
    document,
    judge,
    row_of,
    slow,
    vague,
    written,
)
from tests.helpers import ROOT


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
    results = check_bytes(written(command).encode())
    assert {result.verdict for result in results} == {"confirmed"}
    assert len(results) == len(json.loads(written(command))["rows"])


def test_the_first_release_is_read_and_other_commands_are_unsupported():
    stored = json.loads((ROOT / "tests/released/0.1.0/commands.json").read_bytes())
    for command, content in stored.items():
        known = command.startswith(("table", "exponent", "epsilon"))
        results = check_bytes(json.dumps(content).encode())
        assert {x.verdict for x in results} == {"confirmed" if known else "unsupported"}, command


@pytest.mark.parametrize("command", NUMBERS, ids=lambda command: command[:50])
def test_the_reason_accounts_for_every_field(command):
    row = row_of(command)
    result = judge(row)
    checked, _, unchecked = result.reason.partition("; checked ")[2].partition("; not checked: ")
    assert result.verdict == "confirmed"
    assert set(checked.split(", ")) == {*NUMBERS[command], *["schedule"] * (command == DEEP)}
    others = {name for name in row if row[name] is not None} - set(checked.split(", "))
    labels = {"d", "k", "analysis"}
    parameters = {*labels, "height", "theta", "eligibility", "formulas", "read_as", "low", "high"}
    parameters |= {"solutions"}
    given = others & parameters - labels - {"formulas"}
    assert all(f"{x} = {row[x]}" in result.reason for x in given)
    assert bool(result.formulas) == ("formulas" in others)
    assert others - parameters == set(unchecked.split(", ")) - {""}


@pytest.mark.parametrize(
    ("command", "name"), [(x, y) for x in NUMBERS for y in NUMBERS[x]], ids=lambda x: x[:50]
)
@pytest.mark.parametrize(("end", "sign"), [("lower", 1), ("upper", -1)])
def test_an_end_moved_inward_by_one_part_in_a_million(command, name, end, sign):
    row = row_of(command)
    value = Fraction(row[name][end])
    result = judge(row, **{name: EVERYTHING | {end: str(value + sign * abs(value) / 10**6)}})
    assert (result.verdict, result.reason.split()[0]) == ("rejected", name)


@pytest.mark.parametrize(
    ("command", "changes", "proved"),
    [
        (BEST, {}, "ε ≥ 7.237e-7, base ≤ 1.4333"),
        (BEST, {"epsilon": EVERYTHING, "base": None}, "ε ≥ -9"),
        (BEST, {"epsilon": EVERYTHING | {"lower": "6.9999e-7"}, "base": None}, "ε ≥ 6.999e-7"),
        (BEST, {"epsilon": EVERYTHING | {"lower": "-1.0001"}, "base": None}, "ε ≥ -1.001"),
        (
            TABLE,
            {"base": EVERYTHING | {"upper": "2.00001"}},
            "0.92640 ≤ S ≤ 0.92641, base ≤ 2.0001",
        ),
        (TABLE, {"S": {"lower": "0.9", "upper": "0.950001"}, "base": None}, "0.9 ≤ S ≤ 0.95001"),
        (TABLE, {"S": None, "base": {"lower": "1", "upper": "7/3"}}, "base ≤ 2.3334"),
        (INTEGRAL, {"value": {"lower": "-1/3", "upper": "1/3"}}, "-0.33334 ≤ ∫ ≤ 0.33334"),
    ],
)
def test_what_was_proved_is_rounded_the_safe_way(command, changes, proved):
    assert judge(row_of(command), **changes).reason.partition("; ")[0] == proved


def test_an_upper_bound_below_epsilon_is_rejected_and_no_other_is_called_checked():
    row = row_of(BEST)
    result = judge(row, upper_bound={"lower": "0", "upper": row["epsilon"]["lower"]})
    assert (result.verdict, result.reason) == ("rejected", "upper_bound is too low")
    result = judge(row, upper_bound={"lower": "8", "upper": "9"})
    assert "upper_bound" in result.reason.partition("not checked: ")[2]
    assert judge(row, upper_bound="9").verdict == "unsupported"


def test_the_files_own_keys_are_named_as_not_checked():
    text = json.dumps({"schema": 1, "claim\n": "P = NP", "rows": [row_of(TABLE)]})
    assert check_bytes(text.encode())[0].reason.endswith(r"not checked: the file's 'claim\n'")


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
        (HEIGHT, {"height": None, "error": None}),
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


def test_an_end_that_may_lie_on_either_side_of_the_kink():
    tree, end = checker.Tree(3, 2, lambda: None), arb("0.5 +/- 0.01")
    for p in (fmpq(491, 1000), fmpq(509, 1000)):
        assert tree.over_p(lambda p, R: 1, 0, end).contains(arb(p))
        assert tree.over_p(lambda p, R: 1, end, 1).contains(arb(1 - p))
    beyond = tree.over_p(lambda p, R: int(R == 1), 0, end)  # only the part after the kink counts
    assert beyond.contains(arb("0.009"))


def test_the_closed_form_of_S_is_the_integral():
    with ctx.workprec(128):
        tree = checker.Tree(4, 3, lambda: None)
        assert abs(tree.S - checker.S_term_by_term(tree)) < arb("1e-30")


@pytest.mark.parametrize(("least", "n"), [(1, 1), (1, 6), (2, 0), (2, 5)])
def test_the_mean_logarithm_is_the_binomial_sum(least, n):
    terms = (comb(n, j) * 0.7**j * 0.3 ** (n - j) * log2(least + j) for j in range(n + 1))
    assert abs(checker.mean_log2(least, n)(arb("0.3")) - sum(terms)) < 1e-12


@pytest.mark.parametrize("bits", [4, 12, 200])
def test_R_is_enclosed_however_poor_the_guess(bits):
    for p in (fmpq(1, 1000), fmpq(1, 3), fmpq(49, 100)):
        with ctx.workprec(bits):
            R = checker.Tree(3, 2, lambda: False).R(p)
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
        (INTEGRAL, {"k": 102}),
        (PAPER, {"cutoff": 3}),
        (PAPER, {"height": 3}),
        (HEIGHT, {"height": None}),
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
    monkeypatch.setattr(checker, "ROW_BITS", 1024)
    row = {"d": 2, "k": 2, "height": 3, "S": EVERYTHING | {end: "1/3"}}  # S_3 is exactly 1/3
    assert judge(row).verdict == "undecided"


@pytest.mark.slow
def test_effort_is_bounded_and_can_be_cut_short(monkeypatch):
    monkeypatch.setattr(ctx, "prec", ctx.prec)
    monkeypatch.setattr(ctx, "cap", ctx.cap)
    (row,), _ = checker.read_rows(written(DEEP).encode())
    calls = []
    checker.check_row(row, [], lambda: calls.append(1))
    for patience in (0, 20, len(calls) - 20):
        asked = iter(range(10**9))
        verdict, *_ = checker.check_row(row, [], lambda: next(asked) >= patience)  # noqa: B023
        assert (verdict, next(asked)) == ("undecided", patience + 1)
    monkeypatch.setattr(checker, "ROW_SECONDS", -1)
    assert judge(row_of(TABLE), d=1000, k=201).verdict == "undecided"


def test_arbs_settings_neither_matter_nor_change(monkeypatch):
    row = row_of(DEEP)
    forged = vague(row) | {"schedule": changed(row["schedule"], 1, levels=2)}
    monkeypatch.setattr(ctx, "prec", 10)
    monkeypatch.setattr(ctx, "cap", 1)
    results = check_bytes(document(row, forged))
    assert [result.verdict for result in results] == ["confirmed", "rejected"]
    assert (ctx.prec, ctx.cap) == (10, 1)


@pytest.mark.parametrize("places", [17, 42, 90, 500])
def test_a_c_just_below_the_papers_is_allowed_and_one_just_above_is_not(places):
    with mpmath.workdps(600):
        below = int(mpmath.log(mpmath.mpf(4) / 3, 2) * 10**places)
    row = vague(row_of(PAPER))
    assert judge(row, eligibility=f"0.{below}").verdict == "confirmed"
    assert judge(row, eligibility=f"0.{below + 1}").verdict == "rejected"


def test_the_exponent_at_a_height_is_not_called_S():
    assert " ≤ S_h ≤ " in judge(row_of(HEIGHT)).reason
    assert " ≤ S ≤ " in judge(row_of(TABLE)).reason


def test_a_name_cannot_add_a_line_to_the_verdicts():
    found = judge(row_of(PAPER), analysis="user:x\n2 paper confirmed\x1b[0m")
    assert found.analysis == r"'user:x\n2 paper confirmed\x1b[0m'"
