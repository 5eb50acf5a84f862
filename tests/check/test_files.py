"""How the checker reads a file, and what it refuses."""

import io
import json
from dataclasses import asdict

import pytest

import bounds
from bounds.numerics.errors import InputError
from bounds.output.checking import checker
from tests.check.rows import EVERYTHING, PAPER, TABLE, document, judge, row_of, written


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_encodings_and_the_fields_of_a_result(tmp_path, encoding):
    path = tmp_path / "ε.json"
    path.write_text(written(PAPER), encoding=encoding, newline="\r\n")
    (result,) = bounds.check(path)
    where = {"file": str(path), "row": 1, "d": 3, "k": 2, "analysis": "paper"}
    found = {"verdict": "confirmed", "reason": result.reason, "formulas": None}
    assert asdict(result) == where | found


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: "",
        lambda text: text[:-5],
        lambda text: text + text,
        lambda text: "[" * 100_000,
        lambda text: "[]",
        lambda text: '{"schema": 1, "rows": []}',
        lambda text: '{"schema": 1, "rows": {"d": 3}}',
        lambda text: text.replace('"rows": [', '"rows": [null,'),
        lambda text: text.replace('"schema": 1', '"schema": 2'),
        lambda text: text.replace('"schema": 1', '"schema": true'),
        lambda text: text.replace('"schema": 1', '"schema": "1"'),
        lambda text: text.replace('"d": 3', '"d": 4, "d": 3'),
        lambda text: text.replace('"lower"', '"lower": "1", "lower"'),
        lambda text: text.replace('"d": 3', '"d": NaN'),
        lambda text: text.replace('"d": 3', '"d": ' + "3" * 5000),
    ],
)
def test_a_malformed_file_gets_one_line_even_beside_a_good_one(tmp_path, capsys, spoil):
    good, bad = tmp_path / "good.json", tmp_path / "bad.json"
    good.write_text(written(TABLE))
    bad.write_text(spoil(written(TABLE)), encoding="latin-1")
    with pytest.raises(InputError, match=r"bad\.json"):
        bounds.check(bad)
    assert checker.main([str(good), str(bad)]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), err[:7]) == ("", 1, "error: ")


def test_numbers_as_python_prints_them():
    x = bounds.exponent(3, 2, "0.04").net
    ends = {"lower": str(x.lower), "upper": str(x.upper)}
    assert "E-7" in ends["lower"]
    assert judge(row_of(PAPER), net=ends, theta="4E-2").verdict == "confirmed"
    assert judge(row_of(PAPER), net=ends | {"lower": "1E+0"}).verdict == "rejected"


@pytest.mark.parametrize("end", ["1e10000", "9" * 4001])
def test_a_number_beyond_the_limits_names_them(end):
    reason = judge(row_of(PAPER), bound=EVERYTHING | {"upper": end}).reason
    assert all(words in reason for words in ("bound", "4000 characters", "4 digits"))


@pytest.mark.parametrize("encoding", ["cp1252", "cp1253", "mac-roman"])
def test_a_legacy_code_page_matters_only_where_it_is_read(encoding):
    def verdict(**changes):
        text = json.dumps({"schema": 1, "rows": [row_of(PAPER) | changes]}, ensure_ascii=False)
        return bounds.check(io.BytesIO(text.encode(encoding, "replace")))[0].verdict

    assert verdict(note="± θ é") == "confirmed"
    assert verdict(theta="±0.04") == "unsupported"


class Endless(io.RawIOBase):
    def read(self, size):
        return b" " * min(size, 2**16)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (Endless, "larger than 32 MiB"),
        (lambda: io.BytesIO(document(*[{}] * 100_001)), "more than 100,000 rows"),
        (lambda: io.BytesIO(nested(18)), "more than 20 deep"),
        (lambda: io.BytesIO(nested(700)), "more than 20 deep"),
        (lambda: io.BytesIO(nested(100_000)), "more than 20 deep"),
        (lambda: io.BytesIO(document({"d": float("nan")})), "NaN is not JSON"),
        (lambda: io.BytesIO(document({"d": -float("inf")})), "-Infinity is not JSON"),
    ],
)
def test_a_refusal_names_its_cause_before_any_worker_starts(source, words):
    with pytest.raises(InputError, match=words):
        bounds.check(io.BytesIO(written(TABLE).encode()), source(), jobs=2)


def nested(depth):
    return document(row_of(TABLE) | {"note": "@"}).replace(b'"@"', b"[" * depth + b"]" * depth)


def test_a_file_at_the_limits_is_read(tmp_path, capsys):
    path = tmp_path / "large.json"
    path.write_bytes(nested(17).ljust(32 * 2**20))
    assert (checker.main([str(path)]), bounds.check(path)[0].verdict) == (0, "confirmed")
    path.write_bytes(nested(17).ljust(32 * 2**20 + 1))
    assert (checker.main([str(path)]), "32 MiB" in capsys.readouterr().err) == (2, True)


def test_statuses_and_a_line_for_each_row(tmp_path, capsys):
    path = tmp_path / "rows.json"
    assert [checker.main([str(path)]), checker.main([str(tmp_path)]), checker.main([])] == [2, 2, 1]
    capsys.readouterr()
    trap = "x\nconfirmed \x1b[2J"
    rows = row_of(TABLE), row_of(PAPER) | {"analysis": trap}, row_of(TABLE) | {trap: EVERYTHING}
    path.write_bytes(document(*rows))
    assert checker.main([str(path)]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert [x.split()[0] for x in lines[:3]] == ["confirmed", "unsupported", "unsupported"]
    assert lines[3] == "1 of 3 rows confirmed."
    assert all(line.isprintable() for line in lines)
