import csv
import io
import shutil
import subprocess

import pytest

from bounds.output import quantities, verdicts
from bounds.output.formats import FORMATS
from bounds.output.latex import escape
from bounds.output.notation import scripts
from bounds.output.table import Table, listing

AWKWARD = r"=1+2 <b>&</b> | \input{x} $_^%#~ ≤ 漢"
ROWS = [{"text": AWKWARD, "number": "-1e-5"}]
TABLE = Table(ROWS, [listing("S_h", ROWS, {"text": "text", "number": "x^2"})])


def test_text_stays_text():
    assert list(csv.reader(io.StringIO(FORMATS["csv"](TABLE))))[1] == ["'" + AWKWARD, "-1e-5"]
    assert r"\<b\>\&\</b\> \| \\input" in FORMATS["markdown"](TABLE)
    assert escape(r"\input{x} %") == r"$\backslash$input\{x\} \%"


def test_scripts():
    typeset = scripts("2^((S−ε)n) A_x^imp p^(L−1)", str, "<%s>", "[%s]")
    assert typeset == "2<(S−ε)n> A[x]<imp> p<L−1>"


def test_our_own_text_needs_no_fallback_in_latex():
    assert "U+" not in FORMATS["latex"](verdicts.contents_table())


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(tmp_path):
    pairs = [(3, 2), (5, 2)]
    tables = [
        TABLE,
        quantities.S_table(pairs, 5, strength=7),
        quantities.rivals_table(pairs, 5),
        quantities.epsilon_table(quantities.optima(pairs, ["paper"], 4, 1)),
        verdicts.contents_table(),
    ]
    body = "\n".join(map(FORMATS["latex"], tables))
    document = (
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "a.tex").write_text(document)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
