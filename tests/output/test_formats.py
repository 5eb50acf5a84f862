import csv
import io

from bounds.output.formats import FORMATS
from bounds.output.table import Table, listing
from bounds.values.prose import prose, tagged, typeset

AWKWARD = r"=1+2 <b>&</b> | \input{x} $_^%#~ ≤ 漢"
ROWS = [{"text": AWKWARD, "number": "-1e-5"}]
TABLE = Table(ROWS, [listing("S_h", ROWS, {"text": "text", "number": "x^2"})])


def test_text_stays_text():
    assert list(csv.reader(io.StringIO(FORMATS["csv"](TABLE))))[1] == ["'" + AWKWARD, "-1e-5"]
    assert r"\<b\>\&\</b\> \| \\input" in FORMATS["markdown"](TABLE)
    assert typeset(r"\input{x} %") == r"$\backslash$input\{x\} \%"


def test_scripts_are_set_only_in_a_formula():
    assert tagged(prose("$2^((S−ε)n) A_x$ a_b"), str) == "2<sup>(S−ε)n</sup> A<sub>x</sub> a_b"
