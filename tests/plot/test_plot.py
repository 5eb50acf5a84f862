import re
import shlex
from fractions import Fraction

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import bounds
from bounds import plot
from bounds.plot.best_points import Contender
from bounds.plot.landscape_figure import landscape_of
from bounds.savings.built_in import ANALYSES

slow = pytest.mark.slow
CLAIM = re.compile(r"geq (\S+)\$ at \$\\theta = (\S+)\$(?:, \$c = (\S+)\$)?")


class Halved(bounds.TwoMargins):
    def penalty(self, L, rule):
        return rule.c * bounds.as_ball(rule.theta) / 2


def plain(text):
    return re.sub(r"\{\\times\}10\^\{(-\d+)\}", r"e\1", text).replace("\n", " ")


def labels(axes):
    return [plain(label) for label in axes.get_legend_handles_labels()[1]]


def written(axes):
    return plain(" ".join(text.get_text() for text in axes.texts)).strip()


def line(figure, start):
    return next(x for x in figure.axes[0].lines if x.get_label().startswith(start)).get_data()


@pytest.mark.parametrize(
    ("d", "k", "analysis", "c"),
    [
        (3, 3, "paper", None),
        pytest.param(3, 2, "paper", "best", marks=slow),
        pytest.param(3, 2, Halved(), None, marks=slow),
        pytest.param(5, 5, "paper", None, marks=slow),
        pytest.param(3, 3, "sharpened", "0.1", marks=slow),
        pytest.param(3, 2, "deep", None, marks=slow),
        pytest.param(3, 3, "averaged", None, marks=slow),
        pytest.param(5, 2, "averaged", None, marks=slow),
    ],
)
def test_the_theta_and_c_beside_an_epsilon_give_that_epsilon(d, k, analysis, c):
    text = written(plot.exponent(d, k, analysis=analysis, eligibility=c, panel="bound").axes[0])
    saving, theta, shown_c = CLAIM.search(text).groups()
    there = bounds.exponent(d, k, theta, analysis=analysis, eligibility=shown_c or "paper")
    assert there.epsilon >= Fraction(saving)
    assert bounds.epsilon(d, k, analysis=analysis, eligibility=c).epsilon.text(3) == saving
    assert ("not refereed" in text) == (analysis in ("sharpened", "deep", "averaged"))
    assert ("user's own" in text) == isinstance(analysis, Halved)
    assert ("best found" in text) == (c == "best" or analysis in ("deep", "averaged"))


@pytest.mark.parametrize("analysis", ["paper", "deep", "averaged"])
def test_the_curve_is_the_bound(analysis):
    c = bounds.epsilon(3, 2, analysis=analysis).eligibility or "paper"
    x, y = line(plot.exponent(3, 2, analysis=analysis, panel="bound"), "ImpatientPPSZ")
    for i in (np.argmin(y) - 9, np.argmin(y), np.argmin(y) + 3):
        saving = bounds.exponent(3, 2, x[i], analysis=analysis, eligibility=c, digits=4).epsilon
        if analysis == "averaged" and saving < 0:  # finer cells than a certificate's lose less
            assert float(saving) <= -y[i] < float(saving) / 2
        else:
            assert -y[i] == pytest.approx(float(saving), rel=0.02)


@pytest.mark.parametrize(
    ("k", "analysis", "cause"),
    [
        (2, "paper", "their penalty uses up"),
        (3, "sharpened", "their penalty uses up"),
        (2, "sharpened", "The loss grows faster"),
        (3, "averaged", "Other trees may be much worse"),
    ],
)
def test_the_main_figure_names_what_ends_the_dip(k, analysis, cause):
    axes = plot.exponent(3, k, analysis=analysis, panel="bound").axes[0]
    best = bounds.epsilon(3, k, analysis=analysis)
    assert cause in written(axes)
    assert ("Privileged variables set the bound" in written(axes)) == (best.binding == "both")
    assert axes.patches[0].get_x() == pytest.approx(float(best.theta), rel=1e-3)


@slow
def test_where_no_theta_saves_anything_the_figure_says_so():
    axes = plot.exponent(3, 4, analysis="deep", eligibility="0.415", panel="bound").axes[0]
    assert any("that saves anything" in label for label in labels(axes))
    assert min(line(axes.figure, "ImpatientPPSZ")[1]) > -1e-9


@slow
def test_a_comparison_tunes_every_analysis_and_keeps_the_papers_own_c():
    mine = Halved()
    expected = [
        bounds.epsilon(3, 3, analysis=analysis, eligibility=c).epsilon
        for analysis, c in (("paper", None), ("paper", "best"), (mine, "best"))
    ]
    shown = labels(plot.exponent(3, 3, analysis=["paper", mine]).axes[0])
    assert [label.split()[-1] for label in shown] == [f"{x.text(3)}$" for x in expected]
    assert ["the paper's $c$" in label for label in shown] == [True, False, False]
    logs = [np.log10(float(x)) for x in expected]
    panels = plot.epsilon(3, 3, analysis=["paper", mine]).axes
    c = bounds.epsilon(3, 3, eligibility="best").eligibility
    heights = [axes.lines[0].get_ydata()[0] for axes in panels]
    assert heights == pytest.approx([*logs[:2], np.log10(float(c)), logs[2]], abs=1e-3)
    ideal, *lines, _ = plot.savings(3, 3, analysis=["paper", mine]).axes[0].lines
    assert [-(10 ** -x.get_ydata()[0]) for x in reversed(lines)] == pytest.approx(logs, abs=1e-3)
    assert ideal.get_ydata()[0] > lines[0].get_ydata()[0]


@slow
def test_a_given_c_holds_for_every_analysis_of_a_comparison():
    axes = plot.exponent(3, 2, analysis="paper,sharpened", eligibility="0.2").axes[0]
    for label, analysis in zip(labels(axes), ("paper", "sharpened"), strict=True):
        assert bounds.epsilon(3, 2, analysis=analysis, eligibility="0.2").epsilon.text(3) in label


@slow
@pytest.mark.parametrize(("d", "k", "analysis"), [(10, 7, "paper"), (3, 2, "deep")])
def test_the_landscape_is_epsilon_and_ends_where_the_saving_does(d, k, analysis):
    both = (Contender(ANALYSES[analysis], c) for c in ("best", "paper"))
    land = landscape_of([each.series([(d, k)])[0] for each in both])

    def saving(theta, c):
        return bounds.exponent(d, k, theta, analysis=analysis, eligibility=c, digits=3).epsilon

    for row in (3, 15, -1) if analysis == "paper" else (20,):
        thetas, values, c = land.theta[row], land.log_epsilon[row], land.c[row, 0]
        i = np.nanargmax(values) - 3
        assert values[i] == pytest.approx(float(saving(thetas[i], c).lower.log10()), abs=0.05)
        assert saving(thetas[-1] * 0.98, c) > 0 > saving(min(thetas[-1] * 1.08, 1), c)


@slow
def test_the_landscape_marks_two_certified_points():
    axes = plot.landscape(3, 3, title=False).axes[0]
    marks = [x for x in axes.lines if CLAIM.search(plain(x.get_label()))]
    for mark, choice in zip(marks, ("best", "paper"), strict=True):
        saving, theta, c = CLAIM.search(plain(mark.get_label())).groups()
        assert saving == bounds.epsilon(3, 3, eligibility=choice).epsilon.text(3)
        assert bounds.exponent(3, 3, theta, eligibility=c).epsilon >= Fraction(saving)
        assert list(mark.get_xydata()[0]) == pytest.approx(
            [float(theta), float(c or 2 - np.log2(3))]
        )
    assert all(x in written(axes) for x in ("the paper's $c$", ANALYSES["paper"].label))
    assert axes.child_axes[0].get_yticklabels()[0].get_text() == "none\nproved"


def test_the_ideal_curve_is_the_certified_one_and_disowns_a_running_time():
    figure = plot.ideal(5, 3, cutoff=3, depth=[2, "full"], eligibility="0.8", title=False)
    for label, depth in (("depth 2", 2), ("full depth", None)):
        net = bounds.ideal(5, 3, "0.9", eligibility="0.8", cutoff=3, depth=depth).net
        assert -np.interp(0.9, *line(figure, label)) == pytest.approx(float(net), rel=1e-3)
    assert "not a worst-case bound" in written(figure.axes[0])


@slow
def test_cut_off_3_wins_with_each_cut_off_at_its_best_c():
    figure = plot.ideal(8, 2, depth="full", eligibility="best")
    two, three = bounds.ideal(8, 2, cutoff=[2, 3], digits=3)
    assert three.net > two.net
    for best, label in zip((two, three), labels(figure.axes[0]), strict=True):
        assert label.endswith(f"${best.net}$")
        assert -min(line(figure, label[:9])[1]) == pytest.approx(float(best.net), rel=2e-3)


def test_W_follows_the_eligibility():
    p, W = line(plot.cut(3, 3, theta="0.6", eligibility=1), "$W$")
    assert W[300] == pytest.approx(float(bounds.W(3, 3, p[300], "0.6", eligibility=1)))


def test_a_range_of_theta_and_no_title():
    figure = plot.exponent(3, 2, theta="0.01..0.03", title=False, panel="bound")
    x, _ = line(figure, "ImpatientPPSZ")
    assert (x[0], x[-1]) == (0.01, 0.03)
    assert figure.axes[0].get_title() == ""
    assert written(figure.axes[0]).startswith("the paper's analysis")
    assert "d = 3" not in written(figure.axes[0])
    assert "d = 3" in written(plot.exponent(3, 2, panel="bound").axes[0])


@slow
def test_a_callers_axes_keep_their_figure_title_and_style():
    before, figure = dict(matplotlib.rcParams), Figure()
    left, right = figure.subplots(1, 2)
    right.set_title("mine")
    assert plot.exponent(3, 2, left) is figure is plot.cut(3, 3, right)
    assert (figure.axes, right.get_title()) == ([left, right], "mine")
    assert "ImpatientPPSZ" in left.get_title()
    assert left.get_legend().get_title().get_text() == "the paper's analysis"
    assert any("penalty sets the bound" in label for label in labels(left))
    assert plot.cut(3, 3, panel="lift")._repr_png_().startswith(b"\x89PNG")
    assert dict(matplotlib.rcParams) == before


@pytest.mark.parametrize(
    "command",
    [
        "exponent --panel nothing",
        "exponent --panel schedule",
        "exponent --d 3,4 --panel net",
        "exponent --d 3..9 --k 2..4",
        "exponent --theta 0.1",
        "exponent --theta 0.3..0.1",
        "exponent --eligibility 0.5",
        "exponent --eligibility 0",
        "cut --d 2 --panel lift",
        "cut --d 2 --eligibility 0.1",
        "ideal --d 3 --cutoff 3",
        "ideal --depth deep",
        "savings --panel paper",
        "epsilon --panel theta --eligibility 0.1",
        "landscape --d 2",
        "landscape --analysis paper,deep",
        "landscape --panel bound",
        "convergence --height 4",
        "cut --jobs 0",
        "exponent --d 4 --analysis averaged --eligibility paper",
        "exponent --analysis averaged --theta 0.6..0.9",
        "exponent --analysis averaged --panel net",
    ],
)
def test_bad_input_gets_one_line_and_no_file(cli, tmp_path, command):
    status, _, err = cli("plot", *shlex.split(command), "--out", "a.png")
    assert (status, err.count("\n"), list(tmp_path.iterdir())) == (2, 1, [])


@slow
@pytest.mark.parametrize(
    "command",
    [
        "landscape --d 3 --k 2 --analysis sharpened",
        "exponent --d 3,4 --theta 0..0.05 --no-title --jobs 1",
        "savings --d 3 --k 2 --analysis paper --eligibility best --jobs 1",
        "ideal --d 3 --depth 1..2 --theta 0..0.5 --eligibility 1",
        "success --n 3 --eligibility 0.9 --panel size",
        "simulate --n 60 --runs 2 --eligibility 0.5 --panel theta --jobs 1",
    ],
)
def test_the_commands_pass_their_options(cli, tmp_path, command):
    assert cli("plot", *shlex.split(command), "--out", "a.pdf") == (0, "", "")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@slow
def test_a_net_that_no_double_holds_is_undecided_and_the_bound_is_still_drawn():
    with pytest.raises(bounds.PrecisionError, match="panel bound"):
        plot.exponent(3, 2, eligibility="1e-400", panel="net")
    assert "e-406" in written(plot.exponent(3, 2, eligibility="1e-400", panel="bound").axes[0])


def test_panels_on_one_axes_keep_their_true_depths():
    ax = Figure().add_subplot()
    for analysis in ("paper", "sharpened"):
        plot.exponent(3, 2, ax, analysis=analysis)
    dots = [x.get_xydata()[0] for x in ax.lines if x.get_label().startswith(r"$\varepsilon")]
    for (theta, y), analysis in zip(dots, ("paper", "sharpened"), strict=True):
        saving = bounds.exponent(3, 2, theta, analysis=analysis).epsilon
        assert -y == pytest.approx(float(saving), rel=1e-5, abs=0)
    assert ax.yaxis.get_major_formatter()(-5e-7, 0) == r"$S - 5{\times}10^{-7}$"
    drawn = len(ax.lines)
    with pytest.raises(ValueError, match="another scale"):
        plot.exponent(3, 2, ax, panel="margins")
    assert len(ax.lines) == drawn
    ax.clear()
    assert plot.exponent(3, 2, ax, panel="margins") is ax.figure


def test_axes_that_share_their_y_axis_are_held_to_one_scale_too():
    left, right = Figure().subplots(1, 2, sharey=True)
    left.plot([0, 1], [0, 1])  # a caller's own data fit any scale
    plot.cut(3, 3, left, panel="lift")
    with pytest.raises(ValueError, match="another scale"):
        plot.cut(3, 3, right)


@pytest.mark.slow
def test_the_savings_at_the_papers_c_are_those_at_a_decimal_next_to_it():
    heights = [
        [line.get_ydata()[0] for line in plot.savings(3, 2, eligibility=c).axes[0].lines]
        for c in ("paper", "0.415")
    ]
    assert len(heights[0]) == 5
    assert heights[0] == pytest.approx(heights[1], abs=1e-3)
