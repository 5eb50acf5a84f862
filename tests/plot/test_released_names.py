"""The classes of ours that figures pickled by earlier releases name.

A stored figure opens only under the Matplotlib that wrote it, so none is kept. The names and
attributes here were read from such pickles. Those of 0.1.0 name nothing of ours.
"""

import io
import pickle

import pytest
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter


def revived(module, name, state):
    """An object as pickle makes it: found by name, and given its state without `__init__`."""
    kind = pickle.Unpickler(io.BytesIO()).find_class(f"bounds.{module}", name)
    found = kind.__new__(kind)
    if hasattr(found, "__setstate__"):
        found.__setstate__(state)
    else:
        vars(found).update(state)
    return found


def png(figure):
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=30)
    return stream.getvalue()


@pytest.mark.parametrize(
    "module", ["output.figures.sheet", "plot.figure_files"], ids=["0.2.0", "0.3.0"]
)
def test_a_figure_draws_and_shows_in_a_notebook(module):
    plain = Figure(figsize=(1, 1))
    plain.add_subplot(xticks=[], yticks=[]).plot([0, 1])
    figure = revived(module, "StyledFigure", pickle.loads(pickle.dumps(plain.__getstate__())))
    assert png(figure) == png(plain)
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_the_mark_of_a_panel_draws_nothing():
    figure = Figure(figsize=(1, 1))
    axes = figure.add_subplot(xticks=[], yticks=[])
    before = png(figure)
    axes.add_artist(revived("plot.sheet", "PanelMark", vars(Artist())))
    assert png(figure) == before


def labelled(ticks, values):
    axis = Figure().add_subplot(ylim=(min(values), max(values))).yaxis
    axis.set_major_formatter(ticks)
    return ticks.format_ticks(values)


@pytest.mark.parametrize(
    ("module", "name", "state", "labels"),
    [
        ("scales", "PowerTicks", {}, {-20: "$10^{-20}$", 0: "$10^{0}$"}),
        ("scales", "UnitTicks", {"meaning": "units of 10^-7"}, {-0.5: "−0.5", 2: "2"}),
        (
            "scales",
            "DistanceTicks",
            {"power": -2, "meaning": "distances from S, in units of 10^-2"},
            {-2: "$S - 0.02$", 0: "$S$", 5: "$S + 0.05$"},
        ),
        (
            "savings_figure",
            "DoubleLogTicks",
            {"meaning": "doubly logarithmic, for the pairs [(3, 2)]"},
            {-2: "$10^{-100}$", -1: "$10^{-10}$"},
        ),
    ],
)
def test_ticks_still_translate_the_stored_data(module, name, state, labels):
    assert labelled(revived(f"plot.{module}", name, state), list(labels)) == list(labels.values())


def test_plain_ticks_still_show_their_common_factor():
    state = vars(ScalarFormatter(useOffset=False, useMathText=False))
    ticks = revived("plot.scales", "PlainTicks", state)
    assert labelled(ticks, [0, 1e-9, 2e-9]) == ["0", "1", "2"]
    assert ticks.get_offset() == r"${\times}10^{-9}$"
