"""The checker's proof of the deep theorem's conditions."""

import pytest
from flint import arb, arb_series, fmpq

from bounds.output.checking import checker
from tests.check.rows import DEEP, EVERYTHING, changed, judge, row_of, vague


@pytest.mark.parametrize(
    ("forge", "reason"),
    [
        (lambda x: x[:-1], "does not end at theta"),
        (lambda x: [], "does not end at theta"),
        (lambda x: changed(x, len(x) - 1, up_to="0.95"), "does not end at theta"),
        (lambda x: [x[0], *x], "overlap"),
        (lambda x: [x[0], x[1], x[0], *x[2:]], "overlap"),
        (lambda x: [x[1], x[0], *x[2:]], "conditions fail"),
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
    values = checker.taylor(arb_series([0, 1]) ** n, arb_series([box, 1]) ** n, box)
    assert values.contains(arb(1))
    assert abs(values) < 11


def test_a_box_is_judged_by_its_values_up_to_its_ends(monkeypatch):
    values = []

    taylor = checker.taylor

    def recorded(*arguments):
        values.append(taylor(*arguments))
        return values[-1]

    monkeypatch.setattr(checker, "taylor", recorded)
    monkeypatch.setattr(checker, "PIECE_BOXES", 1)
    assert one_piece(3, 7, 0.6, 0, 1, 0.1, 0.5) == "undecided"
    _, q, *_ = values  # R^6 on the whole piece: a form without a true remainder falls short of it
    tree = checker.Tree(3, 7, lambda: False)
    assert all(q.contains(tree.R(p) ** 6) for p in (fmpq(1, 10), fmpq(1, 2)))


def test_conditions_too_tight_to_decide_do_not_fill_the_memory(monkeypatch):
    monkeypatch.setattr(checker, "PIECE_BOXES", 100)
    monkeypatch.setattr(checker, "ROW_SECONDS", 5)
    pieces = [("1e-100", 0), ("1e-90", 1)]  # the third condition's sides agree to 90 digits
    schedule = [{"up_to": p, "levels": T, "first_share": "1"} for p, T in pieces]
    result = judge(vague(row_of(DEEP)), theta="1e-90", schedule=schedule)
    assert (result.verdict, "too tight" in result.reason) == ("undecided", True)
