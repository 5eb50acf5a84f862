import io
import re
import shlex
from fractions import Fraction

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import bounds
from bounds import plot
from bounds.plot.style import styled

PANELS = {
    "bound": lambda **more: plot.exponent(3, 2, panel="bound", **more),
    "margins": lambda **more: plot.exponent(5, 5, panel="margins", analysis="sharpened", **more),
    "net": lambda **more: plot.exponent(4, 2, panel="net", eligibility="0.2", **more),
    "loss": lambda **more: plot.exponent(10, 7, panel="LOSS", **more),
    "schedule": lambda **more: plot.exponent(3, 2, panel="schedule", analysis="deep", **more),
    "pairs": lambda **more: plot.exponent([3, 4], [2, 3], **more),
    "lift": lambda **more: plot.cut(3, 3, panel="lift", **more),
    "epsilon": lambda **more: plot.epsilon(3, [2, 3], panel="paper", **more),
    "savings": lambda **more: plot.savings(3, 2, **more),
    "ideal": lambda **more: plot.ideal(4, 2, depth="full", **more),
    "convergence": lambda **more: plot.convergence(3, 2, height=3, **more),
    "success": lambda **more: plot.success(n=3, panel="size", **more),
    "simulate": lambda **more: plot.simulate(n=100, runs=2, panel="theta", **more),
}


def legend(figure):
    return [text.get_text() for text in figure.axes[0].get_legend().get_texts()]


def line(figure, start):
    return next(x for x in figure.axes[0].lines if x.get_label().startswith(start)).get_data()


@pytest.mark.parametrize("name", PANELS)
def test_a_panel_is_legible_and_whole_at_the_width_of_a_column(name):
    figure = PANELS[name]()
    figure.savefig(io.BytesIO(), format="svg")
    width, height = figure.get_size_inches()
    assert (len(figure.axes), width <= 3.25) == (1, True)
    assert min(text.get_fontsize() for text in figure.findobj(Text) if text.get_text()) >= 8
    with styled():  # as it is saved: another style would choose other ticks
        inside = figure.get_tightbbox()
    assert min(inside.x0, inside.y0, width - inside.x1, height - inside.y1) > -0.02


@pytest.mark.parametrize(
    ("d", "k", "analysis", "c"),
    [(5, 5, "paper", None), (3, 3, "sharpened", "0.1"), (3, 2, "deep", None)],
)
def test_the_theta_beside_an_epsilon_gives_that_epsilon(d, k, analysis, c):
    texts = legend(plot.exponent(d, k, analysis=analysis, eligibility=c, panel="bound"))
    plain = re.sub(r"\{\\times\}10\^\{(-\d+)\}", r"e\1", " ".join(texts))
    claim = re.search(r"geq (\S+)\$ at \$\\theta = (\S+)\$(?:, \$c = (\S+)\$)?", plain)
    saving, theta, shown_c = claim.groups()
    assert c in (None, shown_c)
    assert bounds.exponent(d, k, theta, analysis=analysis, eligibility=shown_c).epsilon >= Fraction(
        saving
    )
    assert bounds.epsilon(d, k, analysis=analysis, eligibility=c).epsilon.text(3) == saving
    assert ("not refereed" in plain) == (analysis != "paper")


@pytest.mark.parametrize("analysis", ["paper", "deep"])
def test_the_curve_is_the_bound(analysis):
    x, y = line(plot.exponent(3, 2, analysis=analysis, panel="bound"), "the bound")
    for i in (np.argmin(y) - 9, np.argmin(y), np.argmin(y) + 2):
        saving = bounds.exponent(3, 2, x[i], analysis=analysis, digits=4).epsilon
        assert -y[i] == pytest.approx(float(saving), rel=0.02)


def test_the_ideal_curve_is_the_certified_one_and_disowns_a_running_time():
    figure = plot.ideal(5, 3, cutoff=3, depth=[2, "full"], eligibility="0.8", title=False)
    for label, depth in (("cut-off 3, depth 2", 2), ("cut-off 3, full", None)):
        x, y = line(figure, label)
        net = bounds.ideal(5, 3, x[144], eligibility="0.8", cutoff=3, depth=depth).net
        assert -y[144] == pytest.approx(float(net), rel=1e-3)
    assert "no bound on a running time" in figure.axes[0].get_ylabel()


def test_W_follows_the_eligibility():
    p, W = line(plot.cut(3, 3, theta="0.6", eligibility=1), "$W$")
    assert W[300] == pytest.approx(float(bounds.W(3, 3, p[300], "0.6", eligibility=1)))


def test_a_range_of_theta_and_no_title():
    figure = plot.exponent(3, 2, theta="0.01..0.03", title=False, panel="bound")
    x, _ = line(figure, "the bound")
    assert (x[0], x[-1]) == (0.01, 0.03)
    assert figure.axes[0].get_title("left") == figure.get_suptitle() == ""
    assert "d = 3" in PANELS["bound"]().get_suptitle()


def test_a_callers_axes_keep_their_figure_title_and_style():
    before, figure = dict(matplotlib.rcParams), Figure()
    left, right = figure.subplots(1, 2)
    right.set_title("mine")
    assert plot.exponent(3, 2, left) is figure is plot.cut(3, 3, right)
    assert (figure.axes, right.get_title()) == ([left, right], "mine")
    assert "ImpatientPPSZ" in left.get_title()
    assert PANELS["lift"]()._repr_png_().startswith(b"\x89PNG")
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
        "convergence --height 4",
    ],
)
def test_bad_input_gets_one_line_and_no_file(cli, tmp_path, command):
    status, _, err = cli("plot", *shlex.split(command), "--out", "a.png")
    assert (status, err.count("\n"), list(tmp_path.iterdir())) == (2, 1, [])


@pytest.mark.parametrize(
    "command",
    [
        "exponent --d 3,4 --theta 0..0.05 --no-title --jobs 1",
        "savings --d 3 --k 2 --jobs 1",
        "ideal --d 3 --depth 1..2 --theta 0..0.5 --eligibility 1",
        "success --n 3 --eligibility 0.9 --panel size",
        "simulate --n 60 --runs 2 --eligibility 0.5 --panel theta --jobs 1",
    ],
)
def test_the_commands_pass_their_options(cli, tmp_path, command):
    assert cli("plot", *shlex.split(command), "--out", "a.pdf") == (0, "", "")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_a_net_that_no_double_holds_is_undecided_and_the_bound_is_still_drawn():
    with pytest.raises(bounds.PrecisionError, match="panel bound"):
        plot.exponent(3, 2, eligibility="1e-400", panel="net")
    assert "10^{-40" in " ".join(legend(plot.exponent(3, 2, eligibility="1e-400", panel="bound")))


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
