"""Analyses that do not hold at every point: the averaged one, and users' files."""

import re

import numpy as np
import pytest

import bounds
from bounds import plot
from bounds.numerics import parallel
from bounds.plot.best_points import Contender
from bounds.plot.landscape_figure import landscape_of
from bounds.savings.analyses import analysis_of
from tests.helpers import ROOT

pytestmark = pytest.mark.slow
LATE, LEVELS = (ROOT / f"docs/analyses/{name}.toml" for name in ("late", "levels"))
POLE = ROOT / "tests/data/analyses/pole.toml"


def labels(axes):
    return axes.get_legend_handles_labels()[1]


def texts(figure):
    return " ".join(text.get_text() for axes in figure.axes for text in axes.texts)


def test_the_averaged_curve_ends_before_one_less_one_over_L():
    (axes,) = plot.exponent(3, 3, analysis="averaged", theta="0..1").axes  # no gain, and no loss
    theta, bound = axes.lines[0].get_data()
    assert 0.7 < max(theta) < 0.75
    assert np.isfinite(bound).all()


def test_a_comparison_passes_over_a_c_above_gamma():
    options = {"analysis": "paper,averaged", "eligibility": "paper"}
    shown = labels(plot.exponent([3, 4], 2, **options).axes[0])
    names = [re.match(r"\$\((.,.)\)\$ (\w+)", label).groups() for label in shown]
    assert names == [("3,2", "paper"), ("4,2", "paper"), ("3,2", "averaged")]
    assert len(plot.epsilon(4, 2, **options).axes) == 1
    _, averaged, paper = plot.savings([3, 4], 2, **options).axes[0].lines
    assert np.isfinite([averaged.get_ydata(), paper.get_ydata()]).tolist() == [[1, 0], [1, 1]]


def test_the_averaged_landscape_is_coloured_only_where_the_theorem_holds():
    (best,) = Contender(analysis_of("averaged"), "best").series([(5, 2)])
    land = landscape_of([best])
    saving = np.isfinite(land.log_epsilon)
    assert land.theta[saving].max() < 3 / 4
    assert land.c[saving].max() == pytest.approx(float(best.result.eligibility))
    assert 10 ** np.nanmax(land.log_epsilon) == pytest.approx(float(best.result.epsilon), rel=0.03)
    assert texts(plot.landscape(5, 2, analysis="averaged")).count(r"\geq") == 1  # one mark


def test_the_averaged_landscape_shows_a_saving_that_is_too_small_for_a_difference_of_doubles():
    land = landscape_of(Contender(analysis_of("averaged"), "best").series([(5, 5)]))
    theta, c = land.theta[20, 0], land.c[20, 0]
    saving = bounds.exponent(5, 5, theta, analysis="averaged", eligibility=c).epsilon
    assert theta < 0.01
    assert land.log_epsilon[20, 0] == pytest.approx(float(saving.lower.log10()), abs=0.05)


@pytest.mark.parametrize("file", [LATE, LEVELS], ids=["parameter", "recurrence"])
@pytest.mark.parametrize("name", ["exponent", "epsilon", "savings", "landscape"])
def test_each_plot_takes_free_parameters_and_recurrences(name, file):
    figure = getattr(plot, name)(4, 2, analysis=file)
    assert f"{file.stem} (the user's own analysis)" in texts(figure)
    assert "leading" not in texts(figure)  # those terms are the paper's


def test_the_curve_of_a_file_has_the_parameters_that_its_label_names():
    axes = plot.exponent(4, 2, analysis=LATE, panel="bound").axes[0]
    (a,) = re.findall(r"a = \$([\d.]+)\$", " ".join(labels(axes)))
    theta, bound = axes.lines[0].get_data()
    i = np.argmin(bound)
    assert -bound[i] == pytest.approx(4.697e-6, rel=1e-3)
    saving = bounds.exponent(4, 2, theta[i - 9], analysis=LATE, let={"a": a}).epsilon
    assert -bound[i - 9] == pytest.approx(float(saving), rel=1e-2)


def test_a_theta_with_a_pole_is_passed_over():
    theta, _ = plot.exponent(3, 3, analysis=POLE, theta="0..1").axes[0].lines[0].get_data()
    assert 0.87 < max(theta) < 0.9
    with pytest.raises(ValueError, match="has no value"):
        plot.exponent(3, 3, analysis=POLE, theta="0.9..1")


def test_the_landscape_has_no_colour_beyond_a_pole_that_doubles_miss():
    own = bounds.OwnAnalysis(gain="c / 100", loss="c / (10^12 (0.6 - p)^2)")
    land = landscape_of(Contender(analysis_of(own), "best").series([(3, 3)]))
    assert 0.55 < land.theta[np.isfinite(land.log_epsilon)].max() < 0.6


@pytest.mark.parametrize("name", ["exponent", "landscape"])
def test_formulas_that_are_impossible_away_from_their_best_point_are_refused(name):
    own = bounds.OwnAnalysis(gain="c (0.3 - p) / 100", loss="c (0.2 - p) / 10^6")
    assert bounds.epsilon(3, 3, analysis=own).epsilon > 0  # the loss is negative beyond 0.4
    with pytest.raises(ValueError, match="loss is negative"):
        getattr(plot, name)(3, 3, analysis=own)


@pytest.mark.parametrize("name", ["exponent", "landscape", "ideal", "convergence"])
def test_jobs_start_workers_and_change_no_pixel(name, monkeypatch):
    alone, started, start = getattr(plot, name)()._repr_png_(), [], parallel._in_workers
    monkeypatch.setattr(parallel, "_in_workers", lambda *x: started.append(x[2]) or start(*x))
    assert getattr(plot, name)(jobs=2)._repr_png_() == alone
    assert set(started) == {2}
