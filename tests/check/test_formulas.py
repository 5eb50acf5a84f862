"""The checker on a user's formulas and on the rows of `integrate`, and on forgeries of them."""

import random
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from flint import acb, arb, ctx, fmpq

import bounds
from bounds.output.checking import checker
from tests.check.rows import (
    EVERYTHING,
    EXAMPLES,
    INTEGRAL,
    PAPER,
    RAMP,
    SOURCE,
    WINDOW,
    analysis,
    changed,
    check_bytes,
    example,
    judge,
    near,
    row_of,
    written,
)


def with_formulas(command, **changes):
    row = row_of(command)
    return row | {"formulas": row["formulas"] | changes}


def integral(text, value=EVERYTHING, **more):
    row = {"read_as": text, "d": 3, "k": 2, "low": "0", "high": "1", "value": value}
    return judge(row | more)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ramp", "window", "paper", "sharpened"])
def test_from_a_file_of_formulas_to_a_lone_checker(cli, name):
    shutil.copy(SOURCE, ".")
    Path("bounds.py").write_text("raise ImportError")
    options = "epsilon --d 3..5 --k 3 --eligibility best --jobs 1 --out rows.json --analysis"
    assert cli(*options.split(), f"paper,{EXAMPLES / name}.toml")[0] == 0
    command = [sys.executable, "-X", "utf8", "check.py", "rows.json"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (0, "")
    assert "6 of 6 rows confirmed." in done.stdout
    assert done.stdout.count(f"'user:{name}'): ε ≥ ") == 3
    assert done.stdout.count("gain = ") == 1
    assert "\nThe formulas of 'rows.json' row 4, 5, 6:\n  gain = f(Q) - f(" in done.stdout


@pytest.mark.parametrize(
    ("command", "net"), [(RAMP, "9.1184223169638e-8"), (WINDOW, "1.4459612239485e-7")]
)
def test_values_from_independent_code(command, net):
    ends = {"lower": Fraction(net) - Fraction("1e-20"), "upper": Fraction(net) + Fraction("1e-20")}
    assert judge(row_of(command), net={x: str(ends[x]) for x in ends}).verdict == "confirmed"


PIECES = [{"up_to": "theta - 0.0006", "let": {"c1": "0", "e": "0.0006*c"}}]
PIECES += [{"up_to": "theta", "let": {"c1": "c", "e": "c*(theta - p)"}}]


@pytest.mark.parametrize(
    ("changes", "verdict", "words"),
    [
        ({"pieces": PIECES}, "confirmed", "ε ≥ 1.445e-7"),
        ({"gain": "f(Q) - f(V^k)"}, "rejected", "gain"),
        ({"loss": "0.999999*c1*V^L"}, "rejected", "loss"),
        ({"penalty": "c1/2"}, "rejected", "privileged_margin"),
        ({"let": {"V": "p + (1 - p - e)*R^L"}}, "rejected", "too"),
        ({"pieces": changed(PIECES, 0, up_to="theta - 0.0005")}, "rejected", "too"),
        ({"penalty": None}, "unsupported", "privileged_margin"),
        ({"pieces": PIECES[:1]}, "rejected", "do not end at theta"),
        ({"pieces": changed(PIECES, 1, up_to="theta - 0.0001")}, "rejected", "do not end at"),
        ({"pieces": changed(PIECES, 1, **{"from": "0.3001"})}, "unsupported", "a piece"),
        ({"pieces": PIECES[::-1]}, "rejected", "out of order"),
        ({"pieces": [*PIECES, *PIECES]}, "rejected", "out of order"),
        ({"pieces": changed(PIECES, 0, up_to="-0.1")}, "rejected", "out of order"),
        ({"pieces": changed(PIECES, 1, up_to="2")}, "rejected", "out of order"),
        ({"pieces": changed(PIECES, 0, up_to="theta*S/S")}, "undecided", "in order"),
        ({"pieces": changed(PIECES, 0, up_to="p")}, "unsupported", "up_to depends on p"),
        ({"pieces": changed(PIECES, 0, up_to="Q")}, "unsupported", "up_to depends on p"),
        ({"pieces": changed(PIECES, 0, let={})}, "unsupported", "has no value"),
        ({"pieces": changed(PIECES, 1, let={"V": "R"})}, "unsupported", "'V' is no name, or has"),
        ({"pieces": {}}, "unsupported", "pieces"),
        ({"let": []}, "unsupported", "let"),
        ({"loss": None}, "unsupported", "with the keys gain, loss"),
        ({"bonus": "1"}, "unsupported", "formulas is not an object with the keys"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_forged_formulas(changes, verdict, words):
    result = judge(with_formulas(WINDOW, **changes))
    assert (result.verdict, words in result.reason) == (verdict, True), result.reason


def test_a_dropped_penalty_either_changes_epsilon_or_shows():
    forged = with_formulas(RAMP, penalty=None) | {"privileged_margin": None}
    assert "penalty = none" in judge(forged).formulas  # here the net saving is the lesser
    row = row_of(RAMP.replace("0.0015", "0.002"))
    assert row["epsilon"] == row["privileged_margin"]
    forged = row | {"formulas": row["formulas"] | {"penalty": None}, "privileged_margin": None}
    assert (judge(row).verdict, judge(forged).verdict) == ("confirmed", "rejected")


@pytest.mark.parametrize("name", ["paper", "sharpened", "deep", "ramp", "User:ramp", None])
def test_formulas_under_a_name_that_is_no_users(name):
    row = row_of(f"{PAPER} --analysis {example('paper')}")
    assert judge(row).verdict == "confirmed"
    schedule = [{"up_to": "0.04", "levels": 0, "first_share": "1"}] if name == "deep" else None
    assert judge(row, analysis=name, schedule=schedule).verdict == "unsupported"


def test_a_users_name_without_formulas():
    assert judge(row_of(PAPER), analysis="user:paper").verdict == "unsupported"


HIDDEN = ["(1/p)^0", "0*(1/p)", "0/p", "abamo(1/p, 1)", "1/(1/p)", "(1/(S - S))^0"]


@pytest.mark.parametrize(
    "text", ["1/(p - 1/3)", "(R - 0.2)^(-2)", "1e-99/(p - c)", "1/p", "p/p", "1/(1 - R)", *HIDDEN]
)
def test_a_pole_confirms_nothing(text):
    wide = {"lower": "-1e9999", "upper": "1e9999"}
    result = judge(analysis(text, theta="0.6"), epsilon=wide)
    assert (result.verdict, result.reason) == ("undecided", "a denominator may vanish")


@pytest.mark.parametrize("centre", ["1/3", "1/2", "3/4"])  # below, at and above 1 - 1/L
def test_a_narrow_peak_beside_a_pole_is_not_missed(centre):
    x = fmpq(centre)
    with ctx.workprec(128):
        area = arb((1 - x) * 10**9).atan() + arb(x * 10**9).atan()
    text = f"1e-9/((p - {centre})^2 + 1e-18)"
    assert integral(text, near(area.str(25, radius=False), "1e-20")).verdict == "confirmed"
    assert integral(text, near(0, 3)).verdict == "rejected"


NOT_ALLOWED = [
    *("exp(p)", "abs(p)", "f(p, 3)", "f()", "f(*p)", "f(p, **p)", "abamo(p)", "f", "p(2)", "2 p"),
    *("__import__('os')", "p.real", "[p][0]", "p if p else p", "lambda: p", "p < 1", '"p"', "p, p"),
    *("p // 2", "p % 2", "+p", "0x10", "1j", "1_0", "1.", "1e99999", "p # 2", "p\n+ 1", "", "()"),
    *("p^(1/2)", "p^p", "2^c", "p^10001", "p^(-10001)", "abamo(p, 0)", "abamo(p, 3/2)", "p^(R^0)"),
    *("log2(p)", "log2(1 + p)", "log2(0)", "log2(-2)", "1/0", "0^(-1)", "x", "net", "ｐ", 1, ["p"]),
    *("p/0", "(p/0)^0", "0*(p/(d - 3))", "p^theta", "log2(theta)"),
    *("f p^2", "log2 3", "1 2", "p R", "2p"),
    *("(" * 300 + "p" + ")" * 300, "p+" * 5000 + "p", "-" * 40_000 + "p", "p" + " " * 10**5),
]


@pytest.mark.parametrize("text", NOT_ALLOWED, ids=lambda text: str(text)[:20])
def test_what_is_not_in_the_language(text):
    assert [judge(analysis(text)).verdict, integral(text).verdict] == ["unsupported"] * 2


@pytest.mark.parametrize("text", [*NOT_ALLOWED[::3], "(p/0)^0", "x"], ids=lambda x: str(x)[:20])
def test_a_formula_is_read_even_where_no_integral_needs_it(text):
    def first_piece(up_to, value):
        return [{"up_to": up_to, "let": {"a": value}}, {"up_to": "theta", "let": {"a": "p"}}]

    def verdicts(text):
        rows = [analysis(text, theta="0"), analysis(text, c="0")]
        rows += [analysis("p", theta="0", loss=text), analysis("p", c="0", penalty=text)]
        rows += [analysis("p", let={"unused": text}), analysis("a", pieces=first_piece("0", text))]
        rows += [analysis("a", theta="0", pieces=first_piece(text, "p"))]
        return {x.verdict for x in [*map(judge, rows), integral(text, low="1/2", high="1/2")]}

    assert (verdicts("1/4"), verdicts(text)) == ({"confirmed"}, {"unsupported"})


@pytest.mark.parametrize(
    "let",
    [
        *({"x": "p", name: "0"} for name in ("p", "R", "W", "c", "d", "theta", "θ", "f", "loss")),
        *({"x": "p", name: "0"} for name in ("2", "", "a b", "x\n")),
        {"x": "p", "epsilon_privileged": "1"},  # it would be printed like the key of that name
        {"x": "x"},
        {"x": "y + 1", "y": "2*x"},
        {"x": "p", "unused": "open('file')"},
    ],
    ids=str,
)
def test_definitions_that_are_not_allowed(let):
    assert judge(analysis("x", let=let)).verdict == "unsupported"


@pytest.mark.parametrize(
    ("gain", "let", "value"),
    [
        ("lambda*in + λ", {"lambda": "in*p", "in": "2", "λ": "None", "None": "1"}, 1),
        ("2e-7 + e", {"e": "2"}, "1.0000001"),
        ("(0.1 + 0.2 - 0.3)*1e30", {}, 0),
        ("-p^2", {}, "-1/24"),
        ("2^3^0 - 1 - 1/2/2", {}, "3/8"),
        ("(1 + p)^(-n)", {"n": "L*(d - k)"}, "1/3"),
        ("log2(1/8)*abamo(p, 2)", {}, "-5/8"),
        ("abamo(n, q)", {"n": "p", "q": "3"}, "3/32"),
        ("(1 - p)*Q", {}, "1/8"),
    ],
)
def test_the_meaning_of_a_formula(gain, let, value):
    assert judge(analysis(gain, let=let, loss="9"), gain=near(value)).verdict == "confirmed"


@pytest.mark.parametrize(
    ("ends", "value"),
    [
        (["0", "theta"], "9/10"),
        (["theta", "theta"], 0),
        (["0.1", "0.1", "theta"], "8/5"),
        (["0.6", "0.7", "theta"], "1/2"),  # two ends beyond 1 - 1/L
        (["f(1/2) - f(1/2) + 1/2", "theta"], "2/5"),  # a ball around 1 - 1/L
        (["log2(3) - log2(2.4) - log2(1.25) + 1/4", "theta"], "13/20"),
    ],
)
def test_each_piece_counts_for_its_length(ends, value):
    pieces = [{"up_to": end, "let": {"x": str(i)}} for i, end in enumerate(ends)]
    row = analysis("0", loss="x", theta="0.9", pieces=pieces)
    assert judge(row, loss=near(value)).verdict == "confirmed"


@pytest.mark.parametrize(
    ("ends", "verdict"),
    [
        (["c - 1e-60", "c", "theta"], "confirmed"),
        (["c", "c - 1e-60", "theta"], "rejected"),
        (["(c + 1e90) - 1e90 - 1e-60", "c", "theta"], "confirmed"),
        (["(c + 1e90) - 1e90 + 1e-60", "c", "theta"], "rejected"),
    ],
)
def test_ends_that_only_many_digits_tell_apart(ends, verdict):
    heights = ["0", "1e59", "0"]
    pieces = [{"up_to": end, "let": {"x": x}} for end, x in zip(ends, heights, strict=True)]
    row = analysis("0", loss="x", pieces=pieces)
    assert judge(row, loss=near("0.1")).verdict == verdict
    assert judge(row, loss=near("0")).verdict == "rejected"


@pytest.mark.parametrize("text", ["(S + 1e-90 - S)*1e90", "1e-90/(log2(3) + 1e-90 - log2(3))"])
def test_a_constant_that_cancels_by_90_digits(text):
    assert integral(text, near(1)).verdict == "confirmed"
    assert integral(text, near("1.000001")).verdict == "rejected"


PAPERS = {"gain": "f(Q) - f(W^(k-1))", "loss": "c*W^L", "penalty": "c"}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"loss": "-c*W^L"}, "loss is negative; it is subtracted already"),
        ({"penalty": "-c"}, "penalty is negative; it is subtracted already"),
        ({"gain": "10", "loss": "0", "penalty": None}, "epsilon is above S"),
        ({"gain": "f(Q) - f(W)/2"}, "gain is positive even at c = 0"),
        ({"gain": "f(Q) - f(W)"}, "gain is positive even at c = 0; is a power"),
        ({"gain": "p/100"}, "gain is positive even at c = 0"),
        ({"gain": "p/100", "loss": "W/100", "penalty": None}, "gain is positive even at c = 0"),
    ],
    ids=str,
)
def test_impossible_formulas_are_rejected_with_the_key_and_the_slip(changes, words):
    assert judge(analysis(**PAPERS), k=3).verdict == "confirmed"
    result = judge(analysis(**PAPERS | changes), k=3)
    assert (result.verdict, words in result.reason) == ("rejected", True), result.reason


@pytest.mark.parametrize(
    "changes",
    [
        {"gain": "p/100", "loss": "p/200", "penalty": None},  # no formula uses c
        {"gain": "p/(100*c)"},  # it is undefined at c = 0
        {"gain": "1/(100*(p + c))"},
        {"gain": "c - 1"},
        {"loss": "c*(p - theta/4)"},  # only the integral counts
        {"loss": "c*(p - theta/2)"},
    ],
    ids=str,
)
def test_odd_formulas_that_are_possible(changes):
    assert judge(analysis(**PAPERS | changes)).verdict == "confirmed"


@pytest.mark.parametrize(("theta", "c"), [("0", None), ("1/2", "0")])
def test_without_impatience_nothing_is_saved_or_paid(theta, c):
    pieces = [{"up_to": "theta - 0.6", "let": {}}, {"up_to": "theta", "let": {}}]
    own = bounds.OwnAnalysis("1 + 1/theta", "1/c", "1", pieces=pieces)
    result = bounds.exponent(3, 2, theta, eligibility=c, analysis=own)
    assert result.privileged_margin > 0 == result.gain == result.loss
    assert bounds.check(result)[0].reason.startswith("ε ≥ 0, ")


def test_a_users_text_is_printed_harmlessly():
    result = judge(analysis("\x1b[2J\n\u202e\x9b\ud800", theta="0"))
    assert (result.verdict, result.formulas) == ("unsupported", None)
    assert r"'\x1b[2J\n\u202e\x9b\ud800' is no formula" in result.reason


def test_effort_on_a_formula_is_bounded(monkeypatch):
    towers = {f"x{i + 1}": f"x{i}^10000" for i in range(20)} | {"x0": "3/2"}
    assert judge(analysis("x5", let=towers)).verdict == "rejected"
    doubled = {f"x{i + 1}": f"(x{i} + x{i})/2" for i in range(100)} | {"x0": "1"}
    assert judge(analysis("x100", let=doubled), epsilon=near("1/2")).verdict == "confirmed"
    tie = integral("1/3", EVERYTHING | {"lower": "1/3"})
    assert (tie.verdict, "too close" in tie.reason) == ("undecided", True)
    monkeypatch.setattr(checker, "ROW_SECONDS", 0.2)
    assert judge(analysis("x20", let=towers)).verdict == "undecided"


@pytest.mark.parametrize(
    "command",
    [
        "integrate f(Q) --d 2,3,5 --k 2,4 --digits 60",
        "integrate W --d 3 --k 2 --theta 0.2 --p 0.1..1",
        "integrate W --d 3 --k 2 --theta 0.2 --p 0.3..0.4",
        "integrate c*W --d 3 --k 2 --theta 0.8 --p 0.6..0.7 --eligibility 1",
        "integrate W*theta --d 3 --k 3 --theta 1/3 --p theta..1",
        "integrate f(Q)-S --d 3 --k 3",
        "integrate f(Q)-f(q)-c*q^(d-1) --let q=W^(k-1) --d 5 --k 5 --theta 2.4e-6 --p 0..theta",
    ],
)
def test_integrals_are_confirmed(command):
    assert {row.verdict for row in check_bytes(written(command).encode())} == {"confirmed"}


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"read_as": "c*R"}, "rejected"),
        ({"low": "0.01"}, "rejected"),
        ({"low": "0.5", "value": EVERYTHING}, "rejected"),
        ({"high": "1.1", "value": EVERYTHING}, "rejected"),
        ({"theta": "0.21"}, "rejected"),
        ({"eligibility": "0.415"}, "rejected"),
        ({"theta": None}, "unsupported"),
        ({"theta": None, "high": "0.2"}, "unsupported"),
        ({"read_as": None}, "unsupported"),
        ({"read_as": "loss"}, "unsupported"),
        ({"analysis": "paper"}, "unsupported"),
        ({"S": EVERYTHING}, "unsupported"),
        ({"upper_bound": EVERYTHING}, "unsupported"),
    ],
    ids=str,
)
def test_forged_integrals(changes, verdict):
    assert judge(row_of(INTEGRAL), **changes).verdict == verdict


def test_an_integral_is_of_the_formula_as_read():
    reason = judge(row_of(INTEGRAL), expression="1").reason
    assert "read_as = c*W" in reason
    assert reason.endswith("not checked: expression")


def random_formula(rng, names, depth=3):
    def part():
        return random_formula(rng, names, depth - 1)

    if depth == 0:
        return rng.choice([*names, "0.3", "2*10^(-3)", "2/7", "log2(d + 1/2)"])
    forms = [
        lambda: f"({part()} + {part()})",
        lambda: f"({part()} - {part()})",
        lambda: f"({part()})*({part()})",
        lambda: f"({part()})/(2 + ({part()})^2)",
        lambda: f"(-({part()})^{rng.choice(['2', '(k-1)', '(L-d+2)'])})",
        lambda: f"(1 + ({part()})^2)^(-k)",
        lambda: f"f({rng.choice(names)})",
        lambda: f"abamo({part()}, {rng.choice(['1', '3', 'd-1'])})",
    ]
    return rng.choice(forms)()


NAMES = ["p", "p", "R", "R", "Q", "W", "theta", "c", "d", "k", "L", "S"]


def assert_confirmed_and_sharp(result, *numbers):
    """The checker agrees with the package, and would have seen a slip in the ninth digit."""
    (verdict,) = bounds.check(result)
    assert verdict.verdict == "confirmed", verdict.reason
    assert all(x.upper - x.lower <= abs(x.upper) / 10**9 for x in numbers)


@pytest.mark.parametrize("seed", range(30))
def test_a_random_integrand_means_what_it_means_to_the_package(seed):
    rng = random.Random(seed)
    text = f"p/7 + {random_formula(rng, NAMES, 2)}"
    low, high = sorted(Fraction(x, 20) for x in rng.sample(range(21), 2))
    given = {"theta": Fraction(rng.randint(0, 10), 10), "eligibility": rng.choice([None, "0.7"])}
    value = bounds.integrate(text, rng.randint(3, 5), rng.randint(2, 3), p=(low, high), **given)
    assert_confirmed_and_sharp(value, value)


@pytest.mark.parametrize("seed", range(30))
def test_a_random_analysis_means_what_it_means_to_the_package(seed):
    rng = random.Random(seed)
    rising = ["0", "theta*c/2", "theta/4", "theta/4", "theta*log2(3)/2"]
    ends = [*(end for end in rising if rng.random() < 0.4), "theta"]
    pieces = [{"up_to": end, "let": {"λ": random_formula(rng, NAMES, 1)}} for end in ends]
    let = {
        "lambda": f"e + {random_formula(rng, [*NAMES, 'λ'], 1)}",
        "e": "λ*p + x",
        "x": Fraction(2, 10**7),  # it is written 2e-7, beside the name e
    }
    gain, *costs = [f"(lambda/7 + {random_formula(rng, [*NAMES, 'λ', 'e'], 2)})" for _ in range(3)]
    formulas = [f"c*{gain}/10^9", *(f"{cost}^2/1000" for cost in costs)]  # so they are possible
    own = bounds.OwnAnalysis(*formulas[: rng.randint(2, 3)], let=let, pieces=pieces)
    theta, c = Fraction(rng.randint(1, 10), 10), rng.choice([None, "0.3"])
    d, k = rng.randint(3, 4), rng.randint(2, 3)
    result = bounds.exponent(d, k, theta, eligibility=c, analysis=own)
    assert_confirmed_and_sharp(result, result.gain, result.loss)


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("variable", ["p", "R"])
def test_the_value_on_a_wide_ball_contains_those_at_its_corners(seed, variable):
    rng = random.Random(seed)
    text = f"{random_formula(rng, NAMES, 2)} - abamo(p*R, 3)*f(R - p)/(2 + p)"
    with ctx.workprec(128):
        tree, centre, radius = (
            checker.Tree(4, 3, lambda: None),
            rng.random(),
            2.0 ** -(6 + seed % 9),
        )
        program = checker.Program(tree, [])
        last = program.read(text)

        def value(method, x):
            p, R = (x, acb(1)) if variable == "p" else (tree.p_and_slope(x)[0], x)
            return method(program.needed(last), p, R, fmpq(1, 2), fmpq(1, 3))[last]

        whole = value(program.enclose, acb(arb(centre, radius), arb(0, radius)))
        assert whole.is_finite()
        for corner in (1 + 1j, 1 - 1j, -1 + 1j, -1, 1):
            assert whole.contains(value(program.evaluate, acb(centre) + corner * radius))


def test_only_a_users_row_says_that_the_argument_is_the_users():
    assert "the user's own argument" in judge(row_of(RAMP)).reason
    assert "the user's own argument" not in judge(row_of(PAPER)).reason
