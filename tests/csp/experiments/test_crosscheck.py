from dataclasses import replace
from fractions import Fraction
from math import log2

import pytest

import bounds
from bounds import csp
from bounds.csp.experiments import crosscheck
from bounds.csp.implication import LookAheadState
from bounds.csp.probability import RightPath
from bounds.numerics.precision import ball
from bounds.output.experiment_tables import crosscheck_summary

COMMAND = "crosscheck --k 2 --n 5 --trials 200 --jobs 1"


def test_the_answer_comes_first(cli):
    status, out, _ = cli(*COMMAND.split())
    assert (status, out.count("checked")) == (0, 6)
    assert out.startswith("The runs agree with the theory in all 6 cases")
    assert "at most 0.1%" in out
    assert "say little" not in out
    of_few_runs = cli(*COMMAND.replace("200", "9").split())[1]
    assert of_few_runs.startswith("The runs are too few to test the theory")
    assert "in 6 of the 6 cases" in of_few_runs


def test_sides_that_agree_to_all_digits_are_not_called_ordered():
    [row, *_] = bounds.crosscheck(k=2, n=4, trials=200)
    assert crosscheck_summary([replace(row, order="holds")]).endswith("its lower bounds.")
    assert crosscheck_summary([replace(row, order="tight")]).endswith("as 30 digits show.")


@pytest.mark.parametrize(
    ("owner", "method", "wrong"),
    [
        (RightPath, "_reasons", lambda *_: [0]),
        (LookAheadState, "plausible", lambda *_: (1, 2, 3)),
    ],
    ids=["exact", "solver"],
)
def test_a_fault_on_one_side_does_not_reach_the_other(monkeypatch, owner, method, wrong):
    monkeypatch.setattr(owner, method, wrong)
    assert all(row.note == crosscheck.MISSED for row in bounds.crosscheck(k=2, n=5, trials=300)[:2])


@pytest.mark.parametrize(
    ("attribute", "wrong"),
    [
        ("jensen", lambda path, rule: path.probability(rule) * ball(1 + Fraction(1, 10**20))),
        ("promised", lambda *_: bounds.Enclosure.of(Fraction(1), 30)),
    ],
)
def test_a_wrong_bound_is_refuted(monkeypatch, rows, cli, attribute, wrong):
    monkeypatch.setattr(crosscheck, attribute, wrong)
    assert {row["verdict"] for row in rows(COMMAND, status=1)} == {"refuted"}
    assert cli(*COMMAND.split())[1].startswith("The results contradict the theory in 6 of 6 cases")


def test_a_sample_that_misses_is_evidence_and_no_refutation(monkeypatch, rows, cli):
    monkeypatch.setattr(crosscheck, "successes", lambda *_, **__: 0)
    for row in rows(COMMAND, status=1):
        assert (row["verdict"], "statistical evidence" in row["note"]) == ("undecided", True)
    assert cli(*COMMAND.split())[1].startswith(
        "The runs miss the exact success probability in 6 of"
    )


def test_the_control_shows_that_a_win_need_not_come_from_guessing_early(cli):
    ppsz, row, *_ = bounds.crosscheck(k=3, n=8, trials=1)
    assert (ppsz.control, ppsz.against_control) == (None, None)
    assert (row.impatience, row.against_control) == ("wins", "loses")
    cutoff_1 = bounds.success(csp.plant(8, 3, 3), 3, algorithm="impatient", cutoff=1)
    assert row.control.lower in cutoff_1.probability
    out = " ".join(cli("crosscheck", "--k", 3, "--n", 8, "--trials", 1, "--jobs", 1)[1].split())
    assert "hard 3 3 8 0.01548 0.01671 0.01656 wins loses" in out
    assert "says nothing about Theorem 1" in out


def test_impatience_wins_and_loses_and_the_exponent_stands_beside_S():
    results = bounds.crosscheck(k=2, n=6, trials=50)
    assert [row.impatience for row in results[1::2]] == ["wins", "wins", "loses"]
    for row in results:
        assert float(row.exponent) == pytest.approx(-log2(float(row.probability)) / 6)
        assert (str(row.S_h), str(row.S)) == ("0.7187", "0.5193")


def test_S_is_no_promise_at_a_finite_strength():
    result = bounds.success(csp.plant(12, 3, 2), 1)
    assert result.S.upper < result.exponent.lower < result.exponent.upper < result.S_h.lower


def test_the_exponent_at_the_ends(five):
    assert str(bounds.success(five, 3, propagate=True).exponent) == "0"
    assert bounds.success(csp.Instance(1, 2, [[]]), 1, trials=10).exponent is None
    sampled, exact = bounds.success(five, 3, trials=500), bounds.success(five, 3)
    assert sampled.exponent.rounding == "interval"
    assert exact.exponent.lower in sampled.exponent


def test_the_sampled_column_has_only_decimals(cli, rows):
    command = "crosscheck --k 2 --n 4 --trials 150 --jobs 1"
    exact = [Fraction(row["frequency"]) for row in rows(command)]
    lines = cli(*command.split())[1].split("\n\n")[1].splitlines()[3:]
    assert any(frequency.denominator % 3 == 0 for frequency in exact)
    assert [float(line.split()[6]) for line in lines] == pytest.approx(exact, abs=5e-5)
