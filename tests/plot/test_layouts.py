"""Every kind of panel is legible: nothing is cut off, and no label covers another, or a curve."""

import io
import pickle
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from bounds import plot

pytestmark = pytest.mark.slow

PANELS = {
    "bound": lambda: plot.exponent(3, 2, panel="bound"),
    "bound, large": lambda: plot.exponent(10, 7, panel="bound"),
    "bound, best c": lambda: plot.exponent(10, 7, panel="bound", eligibility="best"),
    "bound, sharpened": lambda: plot.exponent(5, 5, panel="bound", analysis="sharpened"),
    "bound, deep": lambda: plot.exponent(3, 3, panel="bound", analysis="deep"),
    "bound, averaged": lambda: plot.exponent(4, 3, analysis="averaged"),
    "landscape, averaged": lambda: plot.landscape(4, 2, analysis="averaged"),
    "margins": lambda: plot.exponent(5, 2, panel="margins", analysis="sharpened"),
    "net": lambda: plot.exponent(4, 2, panel="net", eligibility="0.2"),
    "loss": lambda: plot.exponent(10, 7, panel="LOSS"),
    "schedule": lambda: plot.exponent(3, 3, panel="schedule", analysis="deep"),
    "analyses": lambda: plot.exponent(3, 3, analysis="paper,sharpened,deep,averaged"),
    "pairs": lambda: plot.exponent([3, 4], [2, 3]),
    "landscape": lambda: plot.landscape(3, 3),
    "lift": lambda: plot.cut(3, 3, panel="lift"),
    "epsilon": lambda: plot.epsilon(3, [2, 3], panel="paper"),
    "savings": lambda: plot.savings(3, 3),
    "ideal": lambda: plot.ideal(4, 2, depth="full"),
    "convergence": lambda: plot.convergence(3, 2, height=3),
    "success": lambda: plot.success(n=4, panel="size"),
    "simulate": lambda: plot.simulate(n=100, runs=2, panel="theta"),
}
WITH_A_LEGEND = ("analyses", "pairs", "epsilon", "savings", "ideal", "convergence", "simulate")


def dense(line):
    """Many points along a line, in pixels."""
    points = line.get_transform().transform(line.get_path().vertices)
    if line.get_linestyle() == "None":
        return points
    points[~np.isfinite(points)] = np.nan
    return np.linspace(points[:-1], points[1:], 20).reshape(-1, 2)


@pytest.mark.parametrize("name", PANELS)
def test_a_pickled_panel_is_legible_and_whole_at_the_width_of_a_column(name):
    figure = pickle.loads(pickle.dumps(PANELS[name]()))
    (axes,), (width, height) = figure.axes, figure.get_size_inches()
    figure.set_dpi(220)
    FigureCanvasAgg(figure)
    figure.savefig(io.BytesIO(), format="raw")
    assert width <= 3.25
    assert min(text.get_fontsize() for text in figure.findobj(Text) if text.get_text()) >= 8
    inside = figure.get_tightbbox()
    assert min(inside.x0, inside.y0, width - inside.x1, height - inside.y1) > -0.005
    assert (axes.get_legend() is not None) == (name in WITH_A_LEGEND)
    texts = [*axes.texts, axes.title, *filter(None, [axes.get_legend()])]
    boxes = {text: text.get_window_extent().padded(-4) for text in texts}
    assert [(a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])] == []
    points = np.vstack(
        [dense(line) for line in axes.lines if line.get_transform() != axes.transAxes]
    )
    points = points[((points >= axes.bbox.min) & (points <= axes.bbox.max)).all(axis=1)]
    assert [text for text, box in boxes.items() if box.count_contains(points)] == []
