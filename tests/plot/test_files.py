"""Saving, pickling, and the settings of a caller's Matplotlib."""

import io
import pickle
import re
import shutil
import subprocess
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.text import Text

import bounds
from bounds import plot
from bounds.output.report_files import figure_files

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")


class Odd(bounds.TwoMargins):
    name = "half_of_c"

    def penalty(self, L, rule):
        return rule.c * bounds.as_ball(rule.theta) / 2


@pytest.fixture(scope="module")
def figure():
    return plot.cut(3, 3, panel="probabilities")


def saved(figure, kind, **settings):
    stream = io.BytesIO()
    with matplotlib.rc_context(settings):
        figure.savefig(stream, format=kind)
    return stream.getvalue()


def words(pdf):
    return subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True).stdout.decode()


@pytest.mark.slow
def test_eps_and_pdf_embed_truetype_fonts(figure):
    assert set(re.findall(rb"/FontType (\d+)", saved(figure, "eps"))) == {b"42"}
    pdf = saved(figure, "pdf")
    assert (b"/FontFile2" in pdf, b"/Type3" in pdf) == (True, False)


@pytest.mark.slow
@pytest.mark.parametrize("fonttype", [3, 42])
def test_pdfpages_gets_no_type_3_font(figure, fonttype):
    stream, before = io.BytesIO(), saved(figure, "png")
    with matplotlib.rc_context({"pdf.fonttype": fonttype}), PdfPages(stream) as pages:
        pages.savefig(figure)
        figure.savefig(pages, format="pdf")
    assert b"/Type3" not in stream.getvalue()
    assert (b"/FontFile2" in stream.getvalue()) == (fonttype == 42)
    assert saved(figure, "png") == before
    assert not any(text.get_path_effects() for text in figure.findobj(Text))


@needs_poppler
def test_a_callers_own_page_beside_ours_stays_readable(figure):
    stream, theirs = io.BytesIO(), Figure()
    theirs.text(0.1, 0.5, "their own words")
    with PdfPages(stream) as pages:
        pages.savefig(figure)
        pages.savefig(theirs)
    assert "their own words" in words(stream.getvalue())


@pytest.mark.slow
def test_saving_keeps_the_callers_output_settings_but_not_their_style(figure):
    def width(**settings):
        return imread(io.BytesIO(saved(figure, "png", **settings))).shape[1]

    assert (width(), width(**{"savefig.dpi": 100})) == (697, 317)
    assert width(**{"savefig.dpi": 100, "savefig.bbox": "tight", "savefig.pad_inches": 1}) > 450
    assert b">Cut probabilities</text>" in saved(figure, "svg", **{"svg.fonttype": "none"})
    assert b"</text>" not in saved(figure, "svg")
    foreign = {"text.usetex": True, "xtick.labelsize": 30, "axes.unicode_minus": False}
    assert saved(figure, "png", **foreign) == saved(figure, "png")


@pytest.fixture
def usetex():
    """Matplotlib needs more than the program latex: cm-super, for one."""
    probe = Figure()
    probe.text(0, 0, "x", usetex=True)
    try:
        saved(probe, "pdf")
    except (RuntimeError, OSError):
        pytest.skip("needs a TeX that Matplotlib can use")


@pytest.mark.slow
@needs_poppler
def test_under_usetex_no_text_is_cut_short(usetex):
    with matplotlib.rc_context({"text.usetex": True}):
        figure = Figure(figsize=(12, 4))
        left, right = figure.subplots(1, 2)
        plot.simulate(3, 2, left, n=60, runs=2)
        plot.exponent(3, 2, right, analysis=["paper", Odd()], eligibility="paper")
        for axes in (left, right):
            axes.set(xticks=[], yticks=[])  # each would be a run of TeX
        text = words(saved(figure, "pdf"))
    assert "99% intervals" in text
    assert len(re.findall("half.of.c", text)) == 2


@pytest.mark.slow
def test_a_users_name_for_an_analysis_stays_text():
    svg = saved(
        plot.exponent(3, 2, analysis=Odd(), panel="bound"), "svg", **{"svg.fonttype": "none"}
    )
    assert b"half_of_c (the user" in svg


def test_a_pickled_figure_draws_the_same():
    figure = plot.cut(3, 3, panel="lift")
    assert saved(pickle.loads(pickle.dumps(figure)), "png") == saved(figure, "png")


@pytest.mark.slow
def test_the_reports_files_are_reproducible_and_two_panels_are_two_columns_wide():
    with matplotlib.rc_context({"savefig.bbox": "tight", "svg.fonttype": "none"}):
        drawn = figure_files("cut", None)
    assert drawn == figure_files("cut", None)
    assert ElementTree.fromstring(drawn["figures/cut.svg"]).get("width") == "456.48pt"
