import numpy as np
import pytest

import bounds
from bounds import csp, plot
from bounds.plot.tree_figures import rough_errors


def line(axes, start):
    return next(x for x in axes.lines if x.get_label().startswith(start))


def intervals(axes):
    """For each x, the ends of the measured interval."""
    points = next(x for x in axes.lines if x.get_marker() == "_").get_xydata()
    return {x: (low, high) for (x, low), (_, high), _ in points.reshape(-1, 3, 2)}


@pytest.mark.slow
def test_the_paired_saving_is_that_of_simulate_and_lies_on_the_certified_curve():
    axes = plot.simulate(3, 2, n=1000, runs=5, panel="theta").axes[0]
    predicted, measured = dict(line(axes, "ideal tree").get_xydata()), intervals(axes)
    assert len(measured) == 5
    for theta, (low, high) in measured.items():
        net = float(bounds.ideal(3, 2, str(theta), digits=4).net)
        assert predicted[theta] == pytest.approx(net, rel=1e-3)
        assert low <= net <= high
    alone = bounds.simulate(3, 2, 1000, runs=5, algorithm="impatient", theta="0.6").saving
    assert (float(alone.lower), float(alone.upper)) == measured[0.6]


def test_the_figure_draws_the_measured_intervals():
    axes = plot.simulate(n=100, runs=3, panel="theta").axes[0]
    saving = bounds.simulate(3, 2, 100, runs=3, algorithm="impatient", theta=1).saving
    bars = next(x for x in axes.lines if x.get_marker() == "_").get_ydata()
    assert list(bars[-3:-1]) == pytest.approx([float(saving.lower), float(saving.upper)])
    assert line(axes, "measured").get_xydata()[-1] == pytest.approx([1, float(saving)])
    assert any("not a worst-case bound" in text.get_text() for text in axes.texts)


@pytest.mark.slow
@pytest.mark.parametrize("d", [3, 4])
def test_the_steps_against_D_are_the_certified_ones(d):
    axes = plot.simulate(d, 2, n=300, runs=5, panel="strength").axes[0]
    predicted, guaranteed = (dict(line(axes, x).get_xydata()) for x in ("ideal", "guarantee"))
    for D in (1, 2, 3, 4, 6, 7, 13, 14, 32):
        exact = bounds.ideal(d, 2, strength=D, digits=4).exponent, bounds.S(d, 2, strength=D)
        assert [predicted[D], guaranteed[D]] == pytest.approx([*map(float, exact)], 1e-4)
    assert all(low <= predicted[D] <= high for D, (low, high) in intervals(axes).items())
    S = line(axes, "$S$").get_ydata()[0]
    assert all(S < predicted[D] < guaranteed[D] + 1e-4 for D in predicted)


@pytest.mark.parametrize(("eligibility", "guarantees"), [(None, 2), ("0.9", 1)])
def test_the_success_figure_shows_only_guarantees_that_hold(eligibility, guarantees):
    left, right = plot.success(n=4, eligibility=eligibility).axes
    patient = float(bounds.success(csp.plant(4, 3, 2), 3).exact)
    assert [x.get_ydata()[0] for x in left.lines] == pytest.approx([patient] * 3)
    assert sum(x.get_label().startswith("guarantee") for x in right.lines) == guarantees


@pytest.mark.parametrize(
    ("d", "k", "height"),
    [(2, 2, 21), (3, 2, 1), (5, 5, 11), pytest.param(41, 6, 41, marks=pytest.mark.slow)],
)
def test_the_convergence_curve_is_the_certified_error(d, k, height):
    errors = rough_errors(d, k, height)
    assert errors[height] == pytest.approx(
        float(bounds.error(d, k, height=height, digits=5)), rel=1e-3
    )
    assert (np.diff(list(errors.values())) < 0).all()
