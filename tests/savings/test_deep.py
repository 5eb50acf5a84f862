from fractions import Fraction
from itertools import pairwise

import pytest

from bounds import PrecisionError, S, epsilon, exponent, guarantee, ideal, success
from bounds.savings.built_in import proved_schedule
from bounds.savings.schedule import ProvedSchedule, conditions_hold
from bounds.savings.search.deep_search import proposed_schedule
from bounds.values.rule import DeepSetting, Piece, Rule
from tests.helpers import agrees
from tests.second_opinion_deeper import DeeperOpinion


def holds_on_a_grid(literal, theta, schedule, height=None):
    ends = pairwise([0, *(piece[0] for piece in schedule)])
    return all(
        literal.deep_V(low + (high - low) * Fraction(i, 4), theta, piece, height)[1]
        for (low, high), piece in zip(ends, schedule, strict=True)
        for i in range(5)
    )


@pytest.mark.slow
@pytest.mark.parametrize(("d", "k"), [(3, 2), (3, 3), (5, 4)])
def test_the_printed_schedule_by_the_second_opinion_alone(rows, d, k):
    (row,) = rows(f"epsilon --d {d} --k {k} --analysis deep")
    theta, literal = Fraction(row["theta"]), DeeperOpinion(d, k, 22, Fraction(row["eligibility"]))
    schedule = [
        (Fraction(piece["up_to"]), piece["levels"], Fraction(piece["first_share"]))
        for piece in row["schedule"]
    ]
    assert schedule[-1][0] == theta
    assert holds_on_a_grid(literal, theta, schedule)
    literal.mp.dps = 18
    saving = literal.deep_epsilon(theta, schedule)
    for name, value in {"epsilon": saving, "bound": literal.S() - saving}.items():
        assert float(row[name]["lower"]) == pytest.approx(float(value), rel=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "k", "theta", "c", "plain"),
    [
        (3, 2, "0.43", "0.2", "9.14e-4"),
        (3, 3, "0.7", "0.09", "4.17e-4"),
        (5, 5, "0.9", "0.025", "4.51e-5"),
    ],
)
def test_a_smaller_first_mark_beats_the_plain_schedule(d, k, theta, c, plain):
    there = exponent(d, k, theta, eligibility=c, analysis="deep")
    assert Fraction(plain) < there.epsilon < ideal(d, k, theta, eligibility=c).net
    assert there.epsilon < epsilon(d, k, analysis="deep").epsilon


def test_the_base_for_three_colours_and_width_three():
    bases = [str(epsilon(3, 3, analysis=name, digits=4).base) for name in ("paper", "deep")]
    assert bases == ["1.901", "1.900"]


@pytest.mark.slow
@pytest.mark.parametrize(("d", "k"), [(3, 7), (10, 2), (10, 7)])
def test_it_beats_the_sharpened_analysis_in_the_corners_of_the_table(d, k):
    assert epsilon(d, k, analysis="deep").epsilon > epsilon(d, k, analysis="sharpened").epsilon


@pytest.mark.slow
@pytest.mark.parametrize("height", [None, 9])
@pytest.mark.parametrize(
    ("d", "k", "theta", "c"), [(3, 2, "0.43", "0.2"), (3, 3, "0.74", "0.4"), (4, 3, "0.8", "0.05")]
)
def test_the_conditions_are_proved_where_they_hold_and_only_there(d, k, theta, c, height):
    theta, c = Fraction(theta), Fraction(c)
    setting, literal, seen = (
        DeepSetting(d, k, Rule(theta, c), height),
        DeeperOpinion(d, k, 30, c),
        set(),
    )
    for low, high in pairwise(theta * i / 12 for i in range(1, 13)):
        for piece in (Piece(high, 1), Piece(high, 2, Fraction(1, 4)), Piece(high, 4)):
            points = (low + (high - low) * i / 8 for i in range(9))
            holds = all(literal.deep_V(p, theta, piece, height)[1] for p in points)
            assert conditions_hold(setting, low, piece) == holds
            seen.add(holds)
    assert seen == {True, False}


def test_pieces_outside_the_theorem_are_refused():
    rule, low = Rule(Fraction("0.43"), Fraction("0.2")), Fraction("0.4")
    good = Piece(rule.theta, 2)
    assert conditions_hold(DeepSetting(3, 2, rule), low, good)
    assert not conditions_hold(DeepSetting(3, 2, rule), Fraction(0), Piece(low, 1))
    assert not conditions_hold(DeepSetting(3, 2, rule), low, Piece(Fraction("0.44"), 2))
    assert not conditions_hold(DeepSetting(3, 2, rule), low, Piece(rule.theta, 2, Fraction(2)))
    assert not conditions_hold(DeepSetting(3, 2, rule, 3), low, good)
    assert not conditions_hold(DeepSetting(3, 2, Rule(rule.theta, Fraction("0.42"))), low, good)


def test_a_proposal_that_is_not_proved_is_not_used():
    greedy = (Piece(Fraction("0.1"), 9), Piece(Fraction("0.39"), 9), Piece(Fraction("0.41"), 2))
    used = ProvedSchedule(DeepSetting(3, 2, Rule(Fraction("0.41"), Fraction("0.2"))), greedy).pieces
    assert (used[0].levels, used[1].levels < 9, used[2]) == (0, True, greedy[2])
    assert holds_on_a_grid(DeeperOpinion(3, 2, 20, "0.2"), Fraction("0.41"), used)


def test_the_effort_suffices_for_the_hardest_pair_of_the_default_table():
    best = epsilon(10, 2, analysis="deep", digits=3)
    assert best.schedule == proposed_schedule(
        DeepSetting(10, 2, Rule(best.theta, best.eligibility))
    )


@pytest.mark.parametrize(
    ("c", "pieces", "complaint"),
    [
        ("0.2", [("0.4", 0)], "does not end"),
        ("0.2", [("0.3", 0), ("0.2", 0), ("0.41", 0)], "does not cover"),
        ("0.2", [("0.5", 0), ("0.41", 0)], "does not cover"),
        ("0.2", [("0.41", -1)], "does not cover"),
        ("0.42", [("0.41", 0)], "does not cover"),
    ],
)
def test_a_schedule_outside_the_theorem_cannot_be_integrated(c, pieces, complaint):
    proposal = tuple(Piece(Fraction(end), levels) for end, levels in pieces)
    with pytest.raises(ValueError, match=complaint):
        ProvedSchedule(DeepSetting(3, 2, Rule(Fraction("0.41"), Fraction(c))), proposal)


def test_a_proposal_may_be_an_iterator():
    setting, whole = DeepSetting(3, 2, Rule(Fraction("0.4"))), Piece(Fraction("0.4"), 0)
    assert ProvedSchedule(setting, iter([whole])).pieces == (whole,)


def test_the_theorem_needs_three_colours_and_a_theta_up_to_1():
    piece = Piece(Fraction("0.4"), 1)
    rule = Rule(piece.up_to, Fraction("0.01"))
    found = [conditions_hold(DeepSetting(d, 3, rule), Fraction("0.39"), piece) for d in (2, 3)]
    assert found == [False, True]
    assert not conditions_hold(DeepSetting(3, 3, Rule(Fraction(2))), 0, Piece(Fraction(2), 0))


def test_two_schedules_for_one_rule_give_two_numbers(monkeypatch):
    """As when a stored result meets that of a later release."""
    options = {"analysis": "deep", "eligibility": "0.1", "digits": 1}
    found, again = (exponent(5, 5, "0.3", **options) for _ in range(2))
    assert (found.bound, found.net) == (again.bound, again.net)
    monkeypatch.setattr(
        "bounds.savings.built_in.proved_schedule",
        lambda setting: ProvedSchedule(setting, (Piece(setting.rule.theta, 0),)),
    )
    idle = exponent(5, 5, "0.3", **options)
    assert (found.bound < idle.bound, found.base < idle.base) == (True, True)
    with pytest.raises(PrecisionError):
        assert found.exponent == idle.exponent


def test_a_proved_schedule_cannot_be_exchanged():
    proved = ProvedSchedule(DeepSetting(3, 2, Rule(Fraction("0.4"))), (Piece(Fraction("0.4"), 0),))
    with pytest.raises(AttributeError):
        proved.pieces = (Piece(Fraction("0.4"), 9),)


@pytest.mark.slow
@pytest.mark.parametrize(("d", "k", "strength", "height"), [(3, 2, 31, 9), (3, 3, 21, 5)])
def test_the_finite_guarantee_by_the_second_opinion(d, k, strength, height):
    theta, c = Fraction("0.6"), Fraction("0.1")
    schedule = proved_schedule(DeepSetting(d, k, Rule(theta, c), height)).pieces
    literal = DeeperOpinion(d, k, 20, c)
    assert max(piece.levels for piece in schedule) == height // 2
    assert holds_on_a_grid(literal, theta, schedule, height)
    cost = literal.S_at_height(height) - literal.deep_epsilon(theta, schedule, height)
    options = {"theta": theta, "eligibility": c, "digits": 14}
    deep = guarantee(d, k, 100, strength, analysis="deep", **options)
    assert agrees(deep, 2 ** (-100 * cost), 12)
    assert deep > guarantee(d, k, 100, strength, **options)


def test_the_finite_guarantee_lies_below_an_exact_probability(five):
    options = {"theta": "0.4", "eligibility": "0.2"}
    exact = success(five, 3, algorithm="impatient", **options).exact
    assert guarantee(3, 2, 5, 3, analysis="deep", **options) < exact


@pytest.mark.slow
def test_a_c_that_no_double_holds():
    tiny, small = (epsilon(3, 2, analysis="deep", eligibility=c) for c in ("1e-900", "1e-9"))
    assert float(tiny.epsilon * 10**891 / small.epsilon) == pytest.approx(1, rel=1e-3)


def test_edges():
    assert exponent(3, 3, 0, analysis="deep").epsilon == 0
    assert exponent(3, 3, "0.5", eligibility=0, analysis="deep").epsilon == 0
    assert exponent(3, 2, 1, analysis="deep", eligibility="0.2").bound > S(3, 2)
    assert exponent(5, 5, "1e-200", analysis="deep").gain == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "k", "released"),
    [(3, 2, 9.576e-4), (5, 4, 8.529e-5), (7, 3, 7.455e-5), (10, 5, 7.740e-6)],
)
def test_the_search_comes_within_half_a_percent_of_that_of_release_0_2(d, k, released):
    assert epsilon(d, k, analysis="deep").epsilon > 0.995 * released


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "k", "c", "released"), [(3, 4, "0.24", 3.128e-6), (5, 5, "0.15", 1.173e-8)]
)
def test_a_saving_that_is_a_sliver_of_the_gain_is_not_below_that_of_release_0_2(d, k, c, released):
    assert epsilon(d, k, analysis="deep", eligibility=c, digits=2).epsilon > released
