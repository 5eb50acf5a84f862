"""The checker on free parameters, recurrences and a user's own epsilon_priv."""

from fractions import Fraction

import pytest

from bounds.output.checking import checker
from tests.check.rows import EVERYTHING, analysis, judge, near, rounded

V = "p + e*abamo(p^(k-1), d-1) + (1 - p - e)*R^L"
PIECES = [{"up_to": "a*theta", "let": {"c1": "0", "e": "c*(1 - a)*theta"}}]
PIECES += [{"up_to": "theta", "let": {"c1": "c", "e": "c*(theta - p)"}}]
GAIN = "f(Q) - f(V^(k-1))"


def window(a="0.9"):
    let = {"V": V, "a": a}
    row = analysis(GAIN, "0.2", "0.3", loss="c1*V^L", penalty="c1", let=let, pieces=PIECES)
    return row | {"d": 4, "parameters": {"a": a}, "epsilon": rounded("4.070323771e-6")}


def levels(times=8):
    step = "p + e*abamo(V^(k-1), d-1) + (1 - p - e)*V^L"
    repeat = {"times": times, "start": {"V": "R"}, "next": {"V": step}}
    row = analysis(GAIN, "0.5", "0.3", loss="c*V^L", let={"e": "c*(theta - p)"}, repeat=repeat)
    return row | {"d": 4, "k": 3, "epsilon": rounded("7.49032966125e-5")}


def test_a_parameter_stands_in_the_statement_and_not_among_the_formulas():
    result = judge(window())
    assert result.verdict == "confirmed"
    assert "eligibility = 0.3, by the user's own argument, the user's a = 0.9;" in result.reason
    assert result.formulas == judge(window("0.8"), epsilon=EVERYTHING).formulas
    assert "a = 0.9" in judge(window(), parameters=None).formulas


def test_a_parameter_cannot_pass_for_a_field_of_the_row():
    chosen = {"eligibility": "0.001"}
    reason = judge(analysis("c", let=chosen), parameters=chosen).reason
    assert reason.count("eligibility") == reason.count("the user's eligibility = 0.001") == 1


def test_a_name_cannot_pass_for_a_missing_penalty():
    shown = [judge(analysis("c", penalty=x, let={"none": "c"})).formulas for x in (None, "none")]
    assert shown[0] != shown[1]


@pytest.mark.parametrize(
    ("row", "verdict", "words"),
    [
        (window("0.900001"), "rejected", "epsilon is too"),
        (window() | {"parameters": {"a": "0.8"}}, "rejected", "parameter 'a'"),
        (window() | {"parameters": {"a": "0.9", "b": "1"}}, "rejected", "parameter 'b'"),
        (window() | {"parameters": {"a": "9/10"}}, "confirmed", "a = 9/10"),
        (window() | {"parameters": {"a": 0.9}}, "unsupported", "parameter 'a'"),
        (window() | {"parameters": {"V": V}}, "unsupported", "parameter 'V'"),
        (window() | {"parameters": ["a"]}, "unsupported", "parameters"),
        (window() | {"analysis": "paper", "formulas": None}, "unsupported", "parameters"),
        (levels(), "confirmed", "ε ≥ 0.00007490"),
        (levels(7), "rejected", "epsilon is too high"),
        (levels(9), "rejected", "epsilon is too low"),
        *((levels(times), "unsupported", "times") for times in (51, -1, "8", True, None)),
    ],
)
def test_values_from_independent_code_and_forgeries_of_them(row, verdict, words):
    result = judge(row)
    assert (result.verdict, words in result.reason) == (verdict, True), result.reason


def recurrence(loss, start, step, times=3, **formulas):
    repeat = {"times": times, "start": start, "next": step}
    return analysis("0", theta="1", loss=loss, repeat=repeat, **formulas)


@pytest.mark.parametrize(
    ("row", "value"),
    [
        (recurrence("x", {"x": "p"}, {"x": "x*p"}), "1/5"),
        (recurrence("x", {"x": "p"}, {"x": "4*x*(1 - x)"}, 5), "512/1023"),  # (1 - T_32(1-2p))/2
        (recurrence("x", {"x": "0", "y": "1"}, {"x": "y", "y": "x + y"}, 6), 8),  # all at once
        (recurrence("twice", {"x": "1/4"}, {"x": "twice"}, let={"twice": "2*x"}), 4),
        (recurrence("x", {"x": "a"}, {"x": "x + a"}, let={"a": "p/2"}), 1),
        (recurrence("x", {"x": "0", "n": "0"}, {"x": "x + p^n", "n": "n + 1"}), "11/6"),
        (
            recurrence(
                "x",
                {"x": "p", "end": "theta"},
                {"x": "a*x", "end": "end/2"},
                pieces=[
                    {"up_to": "end", "let": {"a": "2"}},
                    {"up_to": "theta", "let": {"a": "0"}},
                ],
            ),
            "1/16",
        ),
    ],
)
def test_the_meaning_of_a_recurrence(row, value):
    assert judge(row, loss=near(value)).verdict == "confirmed"


@pytest.mark.parametrize("theta", ["0", "1"])
@pytest.mark.parametrize(
    "row",
    [
        recurrence("p", {"x": "p"}, {"x": "x", "y": "x"}),
        recurrence("p", {"x": "p", "y": "p"}, {"x": "x"}),
        recurrence("p", {"x": "p", "y": "x"}, {"x": "x", "y": "y"}),
        recurrence("p", {"x": "a"}, {"x": "x"}, let={"a": "x"}),
        recurrence("p", {"x": "p"}, {"x": "x"}, let={"x": "p"}),
        recurrence("p", {"R": "p"}, {"R": "p"}),
        recurrence("p", {"x": "p"}, {"x": "x/0"}),
        recurrence("p", {"x": "p"}, {"x": "any text"}, 0),
        recurrence("p", ["x"], {"x": "p"}),
        recurrence("p", {"x": "p"}, ["x"]),
        analysis("p", repeat={"times": 3}),
        analysis("p", repeat="3"),
    ],
)
def test_recurrences_that_are_not_allowed(row, theta):
    assert judge(row, theta=theta).verdict == "unsupported"


def test_the_work_grows_with_the_rounds_and_not_with_the_formula_written_out():
    def steps(times):
        formulas = levels(times)["formulas"] | {"penalty": "0"}
        ((program, found),) = checker.read_pieces(checker.Tree(4, 3, lambda: None), formulas)
        return len(program.needed(found["gain"]))

    assert steps(50) - steps(30) == steps(30) - steps(10) > 0


def test_a_recurrence_is_shown():
    lines = judge(recurrence("x", {"x": "p"}, {"x": "x*p"})).formulas.splitlines()
    assert lines[3:] == ["  at the start:", "    x = p", "  then 3 times:", "    x = x*p"]


def privileged(text, **formulas):
    formulas = {"loss": "0", "penalty": "c", "let": {"a": "1/10"}} | formulas
    return analysis("c", "1/2", "1/10", epsilon_privileged=text, **formulas)


def test_a_users_own_privileged_saving_replaces_ours():
    value = Fraction(3, 40)  # R = p/(1-p) up to p = 1/2, and then 1
    row = privileged("a*(3*(1 - p)*R)") | {"epsilon_privileged": near(value)}
    result = judge(row, epsilon=near(value - Fraction(1, 20)))
    assert result.verdict == "confirmed"
    assert "\n  epsilon_privileged = a*(3*(1 - p)*R)\n" in result.formulas
    assert judge(row, epsilon_privileged=near(value + Fraction("1e-9"))).verdict == "rejected"
    assert judge(row, formulas=privileged("a*(4*(1 - p)*R)")["formulas"]).verdict == "rejected"
    assert judge(row, formulas=privileged(None)["formulas"]).verdict == "rejected"
    assert judge(row, theta="0").verdict == "confirmed"


@pytest.mark.parametrize(
    "row",
    [
        *map(privileged, ["c", "theta*p", "W", "x", "p/0", "", 1]),
        privileged("a", let={"a": "c"}),
        privileged("x", pieces=[{"up_to": "theta", "let": {"x": "1"}}]),
        privileged("p", penalty=None),
    ],
)
def test_privileged_savings_that_are_not_allowed(row):
    assert judge(row).verdict == "unsupported"
