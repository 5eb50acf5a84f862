import re
import shlex
import shutil
import subprocess
import unicodedata
from pathlib import Path

import pytest

from bounds.output.formats import FORMATS
from bounds.values.prose import prose, typeset
from tests.helpers import ROOT
from tests.output.test_formats import TABLE

FIVE = shlex.quote(str(ROOT / "tests/data/five.json"))
RAMP = shlex.quote(str(ROOT / "docs/analyses/ramp.toml"))
COMMANDS = [
    "table",
    "table --d 3 --k 2 --digits 300",
    "table --d 2..50 --k 2,3 --digits 5",
    "table --d 3,4 --k 2..4 --strength 7",
    "table --d 3..7 --k 2 --rivals",
    "cut --d 3,4 --k 3 --p 0..1/2:3 --theta 0.3",
    "exponent --d 3 --k 2 --theta 0..0.1:5",
    "exponent --d 5 --k 5 --theta 1e-6 --digits 60",
    "epsilon --d 3 --k 2,3 --analysis paper,sharpened --jobs 1",
    "epsilon --d 3 --k 2 --analysis deep --jobs 1",
    "epsilon --d 3 --k 2,3 --solutions many --digits 4",
    "table --d 2..12 --decimals 3",
    f"epsilon --d 3 --k 2 --analysis {RAMP} --jobs 1",
    "epsilon --compare --d 3 --k 2 --width 229 --jobs 1",
    "ideal --d 4 --k 2 --theta 0.5,1 --cutoff 2,3 --depth 1,full",
    "simulate --d 3 --k 2 --n 100 --runs 2 --jobs 1 --algorithm impatient",
    "verify --list",
    "verify r-chord factor-printed --d 3,4 --k 2 --jobs 1",
    f"prove 'R<={'+'.join(['p'] * 60)}' --d 3,4 --k 2",
    f"solve {FIVE}",
    f"success {FIVE} --strength 3 --algorithm impatient",
    "crosscheck --k 2 --n 4 --trials 50 --jobs 1",
]


def overfull(options, parts):
    """Compile an article in the current folder, and give pdfLaTeX's complaints about boxes."""
    start = rf"\documentclass[{options}]{{article}}\usepackage{{booktabs}}\begin{{document}}"
    Path(f"{options}.tex").write_text("\n\n".join([start, *parts, r"\end{document}"]))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", options]
    log = subprocess.run(command, capture_output=True, text=True, errors="replace").stdout
    assert "Output written" in log, log[-2000:]
    return re.findall("Overfull.*\n.*", log)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Base $2^(S−ε)$, rounded up", r"Base $2^{S- \varepsilon }$, rounded up"),
        ("a $(d,k)$-CSP, as in Appendix B", "a $(d,k)$-CSP, as in Appendix B"),
        ("$ε_priv$", r"$\varepsilon _{\mathrm{priv}}$"),
        ("$A_(x,c)^imp ≤ x²$", r"$A_{x,c}^{\mathrm{imp}} \le x^{2}$"),
        ("$c∫R^L dp$", r"$c\int R^{L}\,dp$"),
        ("$c = 2 − log₂3$, or $1e-7$", r"$c = 2 - \mathrm{log}_{2}3$, or $1\times10^{-7}$"),
        ("$5%$ of x^2", r"$5\mbox{\%}$ of x\^{}2"),
        ("use `--list` 50% & more", r"use \texttt{-{}-list} 50\% \& more"),
    ],
)
def test_only_what_is_marked_is_mathematics(text, expected):
    assert typeset(prose(text)) == expected


def test_a_bare_tabular_has_nothing_around_it(cli):
    lines = cli(*shlex.split("table --d 2,3 --k 2,3 --digits 3 --rivals --format tabular"))[1]
    code = [line for line in lines.splitlines() if not line.startswith("%")]
    assert code[0].startswith(r"\begin{tabular}")
    assert code[-1] == r"\end{tabular}%"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.slow
def test_every_table_fits_an_article_and_a_column(cli):
    parts = [FORMATS["latex"](TABLE)]
    for command in COMMANDS:
        for name in ("latex", "tabular"):
            status, out, err = cli(*shlex.split(command), "--format", name)
            assert (status < 2, "U+" in out) == (True, False)
            assert err == ""
            assert not re.search(r"\\(tiny|scriptsize)", out)
            # A bare tabular is one box, which may be higher than a page.
            parts.append(out if name == "latex" else f"\\setbox0=\\vbox{{\\noindent\n{out}\\par}}")
    for options in ("onecolumn", "twocolumn"):
        assert overfull(options, parts) == []


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.slow
def test_the_comparison_fits_an_article_and_is_one_tabular_across_two_columns(cli):
    _, bare, err = cli("epsilon", "--compare", "--format", "tabular", "--width", 469, "--jobs", 1)
    assert (err, bare.count(r"\begin{tabular")) == ("", 1)
    floating = f"Text.\\begin{{table*}}\\centering\n{bare}\\end{{table*}}"
    assert overfull("twocolumn", [floating]) == []
    whole = cli("epsilon", "--compare", "--format", "latex", "--jobs", 1)[1]
    assert overfull("onecolumn", [whole]) == []
    assert overfull("twocolumn", [bare]) != []


def test_epsilon_is_a_grid(cli):
    out = cli(*shlex.split("epsilon --d 3 --k 2,3 --digits 3 --format tabular --jobs 1"))[1]
    assert r"$3$ & $7.23\times10^{-7}$ & $1.70\times10^{-18}$ \\" in out
    assert out.count(r"\begin{tabular}") == 1


def test_a_stacked_tabular_says_so_and_names_a_width_that_fits(cli):
    command = shlex.split("table --d 3,4 --k 2..6 --grid S --format tabular")
    _, out, err = cli(*command)
    assert (out.count(r"\toprule") > 1, "stacked" in out) == (True, True)
    _, out, err = cli(*command, "--width", re.search(r"--width (\d+)", out)[1])
    assert (out.count(r"\toprule"), err) == (1, "")


NAMES = "Håstad, Erdős, Schöning, Pudlák, Dvořák, Mądry, Łącki, Pătrașcu, Fouché, Gauß, Løvász, Vũ"


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_accents_are_set_as_accents(form):
    written = typeset(unicodedata.normalize(form, "Håstad, Erdős, Schöning: ρ ≠ Ω 漢"))
    assert written == r"H\r{a}stad, Erd\H{o}s, Sch\"{o}ning: $\rho$ $\ne$ $\Omega$ U+6F22"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_note_with_names_compiles_with_no_further_package(cli):
    Path("named.toml").write_text(f'gain = "c p"\nloss = "0"\nnote = "After {NAMES}"', "utf-8")
    command = "exponent --d 3 --k 2 --theta 0.01 --analysis named.toml --format latex"
    status, out, _ = cli(*command.split())
    assert (status, r"Erd\H{o}s" in out, "U+" in out) == (0, True, False)
    alphabets = " ".join(map(chr, [*range(0xA0, 0x250), *range(0x391, 0x3CA)]))
    assert overfull("onecolumn", [out, rf"\raggedright {typeset(alphabets)}"]) == []
