"""What the tables of `epsilon` and `exponent` say beside their numbers."""

import csv
import html
import io
import json
import shlex
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

import bounds
from bounds.output.quantity_tables import epsilon_table
from bounds.savings.driver import best_saving
from bounds.values.prose import tagged
from tests.helpers import ROOT
from tests.output.test_latex import overfull

RAMP = ROOT / "docs/analyses/ramp.toml"
NOTE = "=1+1 $x^2$ $ `a` {} \\input{x} <b>b</b> 5%\n# two\n\\end{document} \x1b"
FORMULAS = 'gain = """f(Q) -\n f(W^(k-1))"""\nloss = "c W^L"\npenalty = "$c / 2$"\n'


@pytest.fixture
def said(cli):
    def run(command, *more):
        status, out, err = cli(*shlex.split(command), *more)
        assert (status, err) == (0, "")
        return " ".join(out.split())

    return run


def test_the_comparison_keeps_apart_whose_each_column_is(said):
    out = said("epsilon --compare --d 3 --k 3 --jobs 1 --analysis", f"paper,sharpened,{RAMP}")
    columns = [("paper", "paper"), ("paper", "best"), ("sharpened", "best"), (RAMP, "best")]
    savings = (bounds.epsilon(3, 3, analysis=name, eligibility=c).epsilon for name, c in columns)
    assert " ".join(["3 3", f"{bounds.S(3, 3):.6f}", *(x.text(3) for x in savings)]) in out
    assert "ε: paper, ε: paper, ε: sharpened, ε: user:ramp, paper's c best c best c best c" in out
    assert "The paper gives no values" in out
    assert "The sharpened analysis is derived in this project" in out
    assert "The numbers are certified for its formulas, but the argument is the user's" in out


def test_the_comparison_takes_digits_and_values_of_c(said, cli):
    out = said("epsilon --compare --d 3 --k 2 --analysis paper --c 0.1,paper --digits 5 --jobs 1")
    assert "c = 0.1 paper's c" in out
    assert f"3 2 0.51932 {bounds.epsilon(3, 2, eligibility='0.1', digits=5).epsilon} " in out
    assert cli("epsilon", "--compare", "--grid", "theta")[0] == 2


def test_the_comparison_has_a_row_for_each_pair_as_data_too(rows):
    (row,) = rows("epsilon --compare --d 3 --k 2 --analysis paper,sharpened --jobs 1")
    plain = rows("epsilon --d 3 --k 2 --analysis paper,sharpened --c paper,best --jobs 1")
    names = ["epsilon_paper_paper", "epsilon_paper_best", "epsilon_sharpened_best"]
    assert list(row) == ["d", "k", "S", *names, "note"]
    assert [row[name] for name in names] == [plain[i]["epsilon"] for i in (0, 1, 3)]
    assert row["S"] == rows("table --d 3 --k 2")[0]["S"]
    assert "not refereed" in row["note"]


def test_a_long_table_opens_with_its_range(said):
    least, most = (bounds.epsilon(*pair).epsilon.text(3) for pair in [(5, 3), (3, 2)])
    first = said("epsilon --d 3..5 --k 2,3 --jobs 1").partition(". ")[0]
    assert first.startswith("By the paper's analysis at the paper's c")
    assert first.endswith(f"between {least} at (d, k) = (5, 3) and {most} at (d, k) = (3, 2)")


@pytest.mark.parametrize("options", ["epsilon", "epsilon --compare", "exponent --theta 0.01"])
def test_a_users_text_stays_text(cli, said, options):
    Path("a.toml").write_text(f'name = "-1+1 a_b"\nnote = {json.dumps(NOTE)}\n{FORMULAS}')
    command = f"{options} --d 3 --k 2 --c 0.1 --analysis a.toml --format "
    words = " ".join(NOTE[:-1].split())
    assert said(command + "text").count(words) == 1
    assert "penalty = c/2 " in said(command + "text")
    escaped = r"=1+1 \$x^2\$ \$ \`a\` {} \\input{x} \<b\>b\</b\> 5% # two"
    assert escaped in said(command + "markdown")
    (row,) = csv.DictReader(io.StringIO(cli(*shlex.split(command + "csv"))[1]))
    assert not any(text.startswith(("=", "-1+1")) for text in [*row, *row.values()])
    assert "but the argument is the user's" in row["note"]
    assert row["note"].endswith(words)
    parts = [cli(*shlex.split(command + name))[1] for name in ("latex", "tabular")]
    assert all(r"\$ `a` \{\} $\backslash$input\{x\} $<$b$>$" in part for part in parts)
    if shutil.which("pdflatex"):
        assert overfull("onecolumn", parts) == []


def test_a_users_note_stays_text_in_html():
    own = bounds.OwnAnalysis(gain="f(Q) - f(W^(k-1))", loss="c W^L", penalty="c", note=NOTE)
    note = epsilon_table([bounds.epsilon(3, 2, analysis=own, eligibility="0.1")]).notes[-1]
    assert html.escape("$x^2$ $ `a` {} \\input{x} <b>b</b>") in tagged(note, html.escape)


@pytest.mark.parametrize("key", ["name", "penalty"])
@pytest.mark.parametrize("text", ["$", "\\input{x}", "<b>", "=1+1", "5%", "`c`"])
def test_markup_in_a_name_or_a_formula_is_refused(cli, key, text):
    Path("a.toml").write_text(f'gain = "c"\nloss = "c"\n{key} = {json.dumps(text)}')
    status, out, err = cli(*shlex.split("exponent --d 3 --k 2 --theta 0.1 --analysis a.toml"))
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_a_tabular_wider_than_a_column_says_so(said):
    command = "epsilon --compare --d 3 --k 3 --jobs 1 --format tabular"
    assert "needs table*" in said(command)
    assert "needs table*" not in said(command + " --analysis sharpened")


def test_a_saving_below_the_last_digit_of_the_bound_is_shown_as_a_difference(said):
    tiny = bounds.epsilon(3, 6).epsilon.text(3)
    for options in ("", " --grid bound", " --decimals 4"):
        assert f" S − {tiny} " in said("epsilon --d 3 --k 2,6 --jobs 1" + options)
    assert f" {bounds.epsilon(3, 2).bound} " in said("epsilon --d 3 --k 2,6 --jobs 1")
    assert " S + " in said("exponent --d 5 --k 5 --theta 1e-4 --analysis deep --c 0.1")


def test_a_gain_with_the_wrong_sign_saves_nothing(said):
    Path("idea.toml").write_text('gain = "f(W^(k-1)) - f(Q)"\nloss = "c W^L"\npenalty = "c"')
    out = said("epsilon --d 3 --k 3 --eligibility best --analysis idea.toml")
    assert "no θ and c were found that save anything" in out


def test_zamirs_bases_are_for_one_solution_and_ppsz_is_not_starred_where_he_wins(said, rows):
    assert [row["best"] for row in rows("table --d 4,6,7 --k 2 --rivals")] == [
        ["beigel_eppstein"],
        ["zamir"],
        ["zamir"],
    ]
    assert "PPSZ and Zamir assume one solution" in said("table --d 7 --k 2 --rivals")
    assert "Zamir" not in said("table --d 5,7 --k 2 --rivals --solutions many")


def test_the_rivals_with_many_solutions(rows):
    found = rows("table --d 3,5,9 --k 2,3 --rivals --solutions many --analysis paper --jobs 1")
    best = {(row["d"], row["k"]): row["best"] for row in found}
    assert best[3, 2] == best[5, 2] == ["beigel_eppstein"]
    assert best[3, 3] == best[5, 3] == best[9, 2] == ["impatient"]  # though no digit shows it
    saving = bounds.epsilon(3, 3, eligibility="best", solutions="many")
    assert Decimal(found[1]["impatient"]["upper"]) == saving.base.upper


@pytest.mark.parametrize("command", ["epsilon", "epsilon --compare", "table --rivals"])
@pytest.mark.parametrize("analysis", ["paper", "sharpened"])
def test_many_solutions_are_named_in_the_title_and_called_unrefereed_once(said, command, analysis):
    out = said(f"{command} --d 3 --k 3 --solutions many --analysis {analysis} --digits 3")
    assert "any number of solutions" in out.partition(" d k ")[0]
    assert out.count("not refereed") == out.count("from one solution to any number") == 1
    assert ("The paper gives no values" in out) == (analysis == "paper")


def test_the_data_of_a_comparison_say_whose_the_step_to_many_solutions_is(rows):
    (row,) = rows("epsilon --compare --d 3 --k 3 --analysis paper --solutions many")
    assert "any number of them is derived in this project" in row["note"]


def test_where_the_saving_is_lost_the_notes_say_so_and_advise_no_other_c(said):
    assert "At (d, k) = (3, 2), our" in said("table --rivals --d 3 --k 2,3 --solutions many")
    assert "smaller c" not in said("epsilon --d 3 --k 2 --solutions many")


def test_a_grid_does_not_hide_a_free_parameter_or_the_analysis(said):
    command = "exponent --d 3,4 --k 2 --theta 0.2 --c 0.3 --digits 3 --grid net --analysis"
    late = ROOT / "docs/analyses/late.toml"
    fixed = said(command, f"{late},paper", "--let", "a=0.5")
    assert " a = 0.5 " in fixed
    assert "parts, by the user's analysis late" in fixed
    assert "parts, by the paper's analysis" in fixed
    assert " a = the best value found, in each row " in said(command, late)


def test_one_undecided_pair_does_not_lose_the_other_rows(cli, monkeypatch):
    def undecided_at_four(analysis, d, *rest):
        if d == 4:
            raise bounds.PrecisionError("no digits left")
        return best_saving(analysis, d, *rest)

    monkeypatch.setattr("bounds.savings.driver.best_saving", undecided_at_four)
    status, out, err = cli(*shlex.split("epsilon --d 3..5 --k 2 --jobs 1 --format json"))
    assert (status, [row["d"] for row in json.loads(out)["rows"]]) == (1, [3, 5])
    assert "a row is missing: at d=4, k=2" in err


def test_a_users_result_says_that_it_has_no_penalty_and_the_papers_c(said):
    Path("idea.toml").write_text('gain = "f(Q) - f(W^(k-1))"\nloss = "c W^L"')
    out = said("epsilon --d 3 --k 3 --analysis idea.toml")
    assert "There is no penalty" in out
    assert "A smaller one may save more" in out
    assert "may save more" not in said("epsilon --d 3 --k 3 --analysis idea.toml --c best")
