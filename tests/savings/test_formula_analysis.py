"""An analysis as formulas: its values, its search, its file and its mistakes."""

import csv
import io
import json
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from matplotlib.text import Text

import bounds
from bounds import OwnAnalysis, epsilon, exponent
from bounds.savings.analyses import analysis_of
from bounds.savings.search.general import landscape
from tests.helpers import ROOT, agrees, rounds_to

PAPER, SHARPENED, RAMP, WINDOW = (
    ROOT / f"docs/analyses/{name}.toml" for name in ("paper", "sharpened", "ramp", "window")
)
PARTS = ("gain", "loss", "net", "exponent", "privileged_margin", "epsilon", "bound", "base")


def in_pieces(*ends, gain="a", loss=0):
    """`a` is 1 on the first piece, 10 on the second, and so on."""
    pieces = [{"up_to": end, "let": {"a": 10**i}} for i, end in enumerate([*ends, "theta"])]
    return OwnAnalysis(gain=gain, loss=loss, pieces=pieces)


@pytest.mark.parametrize("file", [PAPER, SHARPENED], ids=lambda file: file.stem)
@pytest.mark.parametrize(
    ("d", "k", "theta", "c"),
    [(3, 2, "0.04", None), (3, 3, "0.9", "0.1"), (5, 5, "2e-6", None), (4, 2, 1, "1e-9")],
)
def test_the_built_in_analyses_as_files_give_30_digits(file, d, k, theta, c):
    own, built_in = (
        exponent(d, k, theta, analysis=each, eligibility=c, digits=30) for each in (file, file.stem)
    )
    assert [str(getattr(own, x)) for x in PARTS] == [str(getattr(built_in, x)) for x in PARTS]


@pytest.mark.slow
@pytest.mark.parametrize("file", [PAPER, SHARPENED], ids=lambda file: file.stem)
@pytest.mark.parametrize("c", ["best", "paper", "0.001"])
@pytest.mark.parametrize(("d", "k"), [(3, 2), (5, 5), (10, 7)])
def test_the_search_comes_within_a_thousandth_of_the_built_in_one(file, c, d, k):
    own, built_in = (epsilon(d, k, analysis=x, eligibility=c, digits=5) for x in (file, file.stem))
    assert 0.999 < own.epsilon / built_in.epsilon < 1.001
    assert own.epsilon_privileged == built_in.epsilon_privileged
    assert (own.upper_bound, own.searched) == (None, c == "best")


def test_the_ramp_and_the_window_against_independent_values():
    ramp = exponent(3, 3, "0.35", analysis=RAMP, eligibility="0.0015", digits=14)
    window = exponent(3, 3, "0.3006", analysis=str(WINDOW), eligibility="0.4", digits=14)
    assert rounds_to(ramp.net, "9.1184223169638e-8")
    assert rounds_to(window.net, "1.4459612239485e-7")
    assert Fraction("0.00024") in exponent(3, 3, 0).privileged_margin - window.privileged_margin
    assert epsilon(3, 3, analysis=RAMP, eligibility="best").epsilon > 9.438e-8


def test_with_no_penalty_the_search_finds_a_peak_in_theta_and_in_c():
    hill = OwnAnalysis(gain="c (1 - 2p) / 5", loss="c^2 (1 - 2p)")  # c (1/5 - c) theta (1 - theta)
    found = epsilon(3, 3, analysis=hill, eligibility="best")
    assert (float(found.theta), float(found.eligibility)) == pytest.approx((0.5, 0.1), rel=1e-4)
    assert float(found.epsilon) == pytest.approx(1 / 400, rel=1e-7)
    assert found.epsilon_privileged is None
    grid = [landscape(analysis_of(hill), 3, 3, np.array([0.5]), c) for c in (0.1, 0.3)]
    assert np.ravel(grid) == pytest.approx([np.log10(1 / 400), np.nan], nan_ok=True)


def test_terms_may_cancel_without_being_multiples_of_c():
    let = {"V": "R + (theta - p) (abamo(p^(k-1), d-1) - R^L) / 4"}
    own = OwnAnalysis("f(Q) - f(V^(k-1))", "V^L / 4", "1/4", let)
    assert epsilon(5, 5, analysis=own).epsilon / epsilon(5, 5, eligibility="1/4").epsilon > 0.999


def test_each_piece_counts_on_its_own_range():
    own = in_pieces("0.1", "0.1", "theta - c", gain=0, loss="a")
    found = exponent(3, 2, "0.9", analysis=own, eligibility="0.2")
    assert Fraction("0.1") + 60 + 200 in found.loss
    assert (found.gain, found.privileged_margin) == (0, None)


@pytest.mark.parametrize("end", ["c", "c + 1/4", "S", "log2(3) - 1", "c / (2 c)"])
def test_a_piece_may_end_at_an_irrational_point(end):
    """At (3,2), R = p/(1-p) up to 1/2. The last end is 1/2 itself, but not visibly so."""
    with mpmath.workdps(40):
        c, half = 2 - mpmath.log(3, 2), mpmath.mpf(0.5)
        S = mpmath.mpf(bounds.S(3, 2, digits=40))
        x = {"c": c, "c + 1/4": c + 0.25, "S": S, "log2(3) - 1": 1 - c}.get(end, half)

        def area(p):
            return -min(p, half) - mpmath.log(1 - min(p, half)) + max(p - half, 0)

        found = exponent(3, 2, 1, analysis=in_pieces(end, gain=0, loss="a R"), digits=30)
        assert agrees(found.loss, area(x) + 10 * (area(1) - area(x)), 30)


def test_a_theta_with_ends_out_of_order_is_refused_if_given_and_else_passed_over():
    with pytest.raises(ValueError, match=r"piece 1: in up_to: .* out of order at theta = 0.0003"):
        exponent(3, 3, "0.0003", analysis=WINDOW)
    falling = in_pieces("0.3", gain="(1 - a) / 9 + 1/10")  # best where the second piece is empty
    assert epsilon(3, 3, analysis=falling).theta == Fraction("0.3")
    with pytest.raises(ValueError, match="piece 2: in up_to"):
        exponent(3, 3, "0.29", analysis=falling)
    with pytest.raises(ValueError, match="out of order"):
        exponent(3, 3, "0.4", analysis=in_pieces("c"))
    with pytest.raises(bounds.PrecisionError, match="piece 2 has any length"):
        exponent(3, 3, "0.5", analysis=in_pieces("c", "c"))


@pytest.mark.parametrize(("theta", "c"), [(0, None), ("0.3", 0)])
def test_with_nobody_eligible_nothing_is_gained_or_paid(theta, c):
    for file in (RAMP, WINDOW):
        found = exponent(5, 5, theta, analysis=file, eligibility=c)
        assert (found.gain, found.loss, found.epsilon, found.bound) == (0, 0, 0, bounds.S(5, 5))


def test_formulas_that_only_lose_save_nothing():
    found = epsilon(3, 2, analysis=OwnAnalysis(0, "c"), eligibility="best")
    assert (found.theta, found.epsilon, found.formulas["loss"]) == (0, 0, "c")


def test_a_result_holds_the_formulas_as_read_and_says_whose_they_are():
    found = exponent(3, 3, "0.3", analysis=WINDOW)
    assert found.analysis == "user:window"
    assert found.formulas == {
        "gain": "f(Q) - f(V^(k - 1))",
        "loss": "c1*V^L",
        "penalty": "c1",
        "let": {"V": "p + e*abamo(p^(k - 1), d - 1) + (1 - p - e)*R^L"},
        "pieces": [
            {"up_to": "theta - 0.0006", "let": {"c1": "0", "e": "0.0006*c"}},
            {"up_to": "theta", "let": {"c1": "c", "e": "c*(theta - p)"}},
        ],
    }
    assert "certified for its formulas, but the argument is the user's" in found.note
    again = exponent(3, 3, "0.3", analysis=OwnAnalysis(**found.formulas, name="window"))
    assert again == found == pickle.loads(pickle.dumps(found))
    assert (again.epsilon, again.bound) == (found.epsilon, found.bound)


def test_a_name_keeps_its_brackets_and_its_argument():
    own = OwnAnalysis(r"2 V(p)^m - \frac V2", "e", let={"V": "R + e", "e": 2e-7, "m": "k - 1"})
    assert own.formulas["gain"] == "2*V^m - V/2"
    plain = OwnAnalysis("2 (R + 2e-7)^2 - (R + 2e-7)/2", "2e-7")
    assert str(exponent(3, 3, 1, analysis=own).net) == str(exponent(3, 3, 1, analysis=plain).net)


def test_other_formulas_of_one_name_give_other_numbers():
    first, second = (
        exponent(3, 2, "0.1", analysis=OwnAnalysis(gain, 0, name="paper"))
        for gain in ("R", "R + 1e-40")
    )
    assert first != second
    assert first.analysis == "user:paper"
    for name in ("gain", "epsilon", "bound", "base"):
        with pytest.raises(bounds.PrecisionError):
            assert getattr(first, name) == getattr(second, name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_a_file_as_editors_save_it(tmp_path, encoding, ending):
    text = "# café\n" + WINDOW.read_text().replace('"0"', "0").replace("\n", ending)
    (tmp_path / "window.TOML").write_bytes(text.encode(encoding))
    assert analysis_of(str(tmp_path / "window.TOML")) == analysis_of(WINDOW)


def test_a_bare_number_is_exact_and_a_file_gives_its_name(tmp_path):
    (file := tmp_path / "idea (2).toml").write_text("gain = 0.30000000000000000001\nloss = 3e-1")
    found = exponent(3, 2, 1, analysis=file)
    assert found.analysis == "user:idea _2_"
    assert Fraction(1, 10**20) in found.net


START = 'gain = "a"\nloss = "0"\n'
MISTAKES = {
    "gain = 1e9999999999999999999999\nloss = 0": "too large an exponent",
    'gain = "(10^10000)^10000"\nloss = 0': "gain is so large that ε exceeds the whole exponent S",
    'gain = "c1"\nloss = 0\n[[piece]]\nup_to = 0\n[[piece]]\nup_to = "theta"\nlet = {c1 = 1}': (
        "in piece 1, which does not define 'c1'"
    ),
    START + 'penality = "c"': "unknown key 'penality'; write penalty",
    START + "[[pieces]]": "unknown key 'pieces'; write piece",
    'gain = "p"': "the key loss is missing",
    START: "in gain: unknown name 'a'",
    START + '[let]\na = "2 b"': "in the definition of a: unknown name 'b'",
    START + '[let]\na = "b"\nb = "1 + a"': "cycle: a, which uses b, which uses a",
    START + '[let]\na = "1"\npenalty = "c"': "penalty is a key",
    START + '[let]\na = "1"\nR = "p"': "cannot define 'R'",
    START + '[let]\na = "1/(2 p)"': "in the definition of a: the denominator '2 p' vanishes",
    'gain = "p/p"\nloss = 0': "in gain: the denominator 'p' vanishes near p = 0",
    'gain = "p^(k/2)"\nloss = 0': "in gain: the power 'k/2' is no integer",
    'gain = "p"\nloss = "p"\npenalty = "loss"': "penalty cannot use loss",
    "gain = true\nloss = 0": "gain must be a number, not bool",
    "gain = nan\nloss = 0": "gain must be a finite decimal",
    "gain = f(Q)": "line 1",
    START + "let = 3": "let must be a dict",
    START + 'name = "<b>"': "the name of an analysis",
    START + "note = 3": "note must be text",
    START + '[piece]\nup_to = "theta"': "[[piece]]",
    START + "[[piece]]\nlet = { a = 1 }": "in piece 1: the key up_to is missing",
    START + '[[piece]]\nup_to = "theta"\na = 1': "in piece 1: unknown key 'a'",
    START + '[[piece]]\nup_to = "p"\nlet = { a = 1 }': "cannot depend on p",
    START + "[[piece]]\nup_to = 0.3\nlet = { a = 1 }": 'the last piece must have up_to = "theta"',
    START + "let.a = 1\n[[piece]]\nup_to = 'theta'\nlet.a = 2": "a is defined both here and",
    START + "let.a = 1\npiece = [{up_to = 2}, {up_to = 'theta'}]": "out of order",
    START + "let.a = 1\npiece = [{up_to = '1/(c-c)'}, {up_to = 'theta'}]": "divides by zero",
    "gain = \"__import__('os').abort()\"\nloss = 0": "in gain: unknown name '__import__'",
    "gain = " + "[" * 2000: "no TOML",
    "#" * 10**6 + "\n": "at most 1,000,000 bytes",
}


@pytest.mark.parametrize("text", MISTAKES, ids=MISTAKES.values())
@pytest.mark.parametrize("command", ["exponent --theta 0.3", "epsilon --jobs 1"])
def test_a_mistake_gets_one_line_that_names_the_key_and_the_cause(cli, tmp_path, text, command):
    (tmp_path / "mine.toml").write_text(text)
    status, out, err = cli(*command.split(), "--d", 3, "--k", 3, "--analysis", "mine.toml")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "mine" in err
    assert MISTAKES[text] in err


def test_what_the_command_line_says_of_no_file_and_of_two_with_one_name(cli, tmp_path):
    (tmp_path / "ramp.toml").write_text("gain = 1\nloss = 0")
    for given, words in {
        "no.toml": "no.toml",
        "ramp": "FILE.toml",
        f"ramp.toml,{RAMP}": "two",
    }.items():
        status, _, err = cli("epsilon", "--d", 3, "--k", 3, "--analysis", given)
        assert status == 2
        assert words in err


@pytest.mark.slow
def test_a_list_of_analyses_with_workers_and_in_each_data_format(cli, rows):
    command = f"epsilon --d 3,4 --k 3 --analysis paper,{RAMP} --eligibility best"
    found = rows(command, "--jobs", 2)
    assert found == rows(command, "--jobs", 1)
    assert [row["analysis"] for row in found] == ["paper"] * 2 + ["user:ramp"] * 2
    assert (found[0]["formulas"], found[2]["formulas"]["penalty"]) == (None, "c1")
    command = f"exponent --d 3 --k 3 --theta 0.3 --analysis paper,{RAMP} --format csv"
    _, ramp = csv.DictReader(io.StringIO(cli(*command.split())[1]))
    assert json.loads(ramp["formulas"]) == found[2]["formulas"]


@pytest.mark.slow
@pytest.mark.parametrize("plot", ["exponent", "epsilon", "savings", "landscape"])
def test_each_plot_takes_a_file(plot):
    figure = getattr(bounds.plot, plot)(3, 3, analysis=WINDOW)
    texts = [text.get_text() for text in figure.findobj(Text)]
    assert any("window (the user's own analysis)" in text for text in texts)
    assert not any("leading" in text for text in texts)  # those terms are the paper's


def test_formulas_give_no_guarantee():
    with pytest.raises(ValueError, match="finite strength"):
        bounds.guarantee(3, 2, 9, 7, theta="0.1", analysis=RAMP)


def test_a_formula_must_read_alike_in_every_piece():
    """The result records one text, so a(theta) may not be a product here and a value there."""
    pieces = [{"up_to": "theta/2", "let": {"a": 2}}, {"up_to": "theta", "let": {"a": "theta"}}]
    for formulas in ({"gain": "a(theta)"}, {"gain": "b", "let": {"b": "a(theta)"}}):
        with pytest.raises(ValueError, match=r"as a in one piece and as a\*theta in"):
            OwnAnalysis(**formulas, loss=0, pieces=pieces)


@pytest.mark.parametrize("definition", ["c p", "p^2", "-p", "1 + p"])
def test_a_name_before_square_brackets_is_ambiguous_whatever_it_stands_for(definition):
    with pytest.raises(ValueError, match=r"ambiguous; write .* or V\(p\)$"):
        OwnAnalysis("V[p]", 0, let={"V": definition})


def test_a_misspelt_penalty_below_let_is_not_dropped():
    with pytest.raises(ValueError, match="penalty is a key, so Penality is no name"):
        OwnAnalysis(1, 0, let={"Penality": "c"})
    assert OwnAnalysis(1, 0, "penalty1", let={"penalty1": "c"}).formulas["penalty"] == "penalty1"


@pytest.mark.parametrize("c", ["paper", "best"])
def test_the_best_theta_may_be_the_least_that_the_pieces_allow(c):
    pieces = [{"up_to": "1/3", "let": {"a": "c"}}, {"up_to": "theta", "let": {"a": "-c"}}]
    found = epsilon(3, 3, analysis=OwnAnalysis("a", 0, pieces=pieces), eligibility=c)
    assert 0 <= found.theta - Fraction(1, 3) < 1e-5


def test_an_irrational_end_may_meet_theta_and_may_be_tiny():
    assert epsilon(3, 3, analysis=in_pieces("theta - c (1 - theta)", gain="c/a")).theta == 1
    tiny = exponent(3, 3, "1e-300", analysis=in_pieces("c theta", gain=0, loss="a"))
    assert float(tiny.loss) == pytest.approx((10 - 9 * (2 - np.log2(3))) * 1e-300, abs=0)


def test_equal_gain_and_loss_cannot_be_told_apart():
    with pytest.raises(bounds.PrecisionError, match="cannot tell gain from loss"):
        exponent(3, 3, "0.3", analysis=OwnAnalysis("R", "R"))


def test_a_saving_may_reach_the_whole_exponent_and_no_further():
    """S(3,3) is 0.926."""
    assert exponent(3, 3, 1, analysis=OwnAnalysis("0.92", 0)).bound > 0
    with pytest.raises(ValueError, match="exceeds the whole exponent"):
        exponent(3, 3, 1, analysis=OwnAnalysis("0.93", 0))


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"loss": "-c W^L", "penalty": "-c"}, "loss is negative.*minus sign"),
        ({"penalty": "-c"}, "penalty is negative"),
        ({"penalty": "-1e-90"}, "penalty is negative"),
        ({"gain": "10", "penalty": None}, "gain is positive even at c = 0"),
        ({"gain": "10", "loss": 0, "penalty": None}, "gain is so large"),
        ({"gain": "f(Q) - f(W)"}, "gain is positive even at c = 0.*forgotten"),
    ],
)
@pytest.mark.parametrize("c", ["paper", "best"])
def test_impossible_formulas_are_refused(slip, words, c):
    own = OwnAnalysis(**{"gain": "f(Q) - f(W^(k-1))", "loss": "c W^L", "penalty": "c"} | slip)
    with pytest.raises(ValueError, match=words):
        epsilon(3, 3, analysis=own, eligibility=c)
    with pytest.raises(ValueError, match=words):
        exponent(3, 3, "0.3", analysis=own, eligibility=c)


def test_formulas_may_divide_by_c():
    own = OwnAnalysis("(f(Q) - f(W^(k-1))) c / c", "c^2 W^L / c", "c")
    assert epsilon(3, 2, analysis=own).epsilon / epsilon(3, 2).epsilon > 0.9999
