import csv
import io

from bounds.output.formats import FORMATS
from bounds.output.notation import scripts
from bounds.output.table import Table, listing
from bounds.output.tex import escape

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
