import pytest
from matplotlib.figure import Figure

import bounds
from bounds import csp
from bounds.plot.simulate_figure import (
    draw_strength_sweep,
    draw_theta_sweep,
    strength_sweep,
    theta_sweep,
)
from bounds.plot.success_figure import draw_success_by_size, draw_success_by_theta, success_sweep


def test_the_figures_put_the_points_on_their_curves():
    by_theta, by_strength = theta_sweep(n=1000, runs=5), strength_sweep(n=300)
    for sweep, drawing in ((by_theta, draw_theta_sweep), (by_strength, draw_strength_sweep)):
        assert all(sweep.certified[x].lower in interval for x, interval in sweep.measured.items())
        ax = Figure().subplots()
        drawing(sweep, ax)
        assert list(ax.containers[0][0].get_ydata()) == list(map(float, sweep.measured.values()))
        assert any("no bound" in line.get_label() for line in ax.lines)
    for D, value in list(by_strength.certified.items())[2:]:
        assert by_strength.S.upper < value.lower < by_strength.guaranteed[D].upper


@pytest.mark.parametrize(("eligibility", "guarantees"), [(None, 2), ("0.9", 1)])
def test_the_success_figure_shows_only_guarantees_that_hold(eligibility, guarantees):
    sweep = success_sweep(n=4, eligibility=eligibility)
    left, right = Figure().subplots(1, 2)
    draw_success_by_theta(sweep, left)
    draw_success_by_size(sweep, right)
    patient = float(bounds.success(csp.plant(4, 3, 2), 3).exact)
    assert [line.get_ydata()[0] for line in left.lines] == pytest.approx([patient] * 3)
    assert [line.get_label() for line in right.lines].count("its guarantee") == guarantees
