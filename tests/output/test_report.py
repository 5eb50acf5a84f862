import json
import os
import re
from hashlib import sha256

import pytest

from bounds.output import report
from bounds.output.figures.gallery import GALLERY
from bounds.output.writing import write_all
from tests.helpers import ROOT


def contents(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.mark.timeout(900)
def test_the_whole_report(cli, tmp_path):
    folder = tmp_path / "report"
    folder.mkdir()
    (folder / "mine.txt").write_text("mine")
    status, out, _ = cli("report", "--jobs", 2)
    assert status == 0
    assert "0 undecided" in out
    files = contents(folder)
    assert set(files) == {*report.FILES, "mine.txt"}
    listed = json.loads(files["manifest.json"])["files"]
    assert listed == {name: sha256(files[name]).hexdigest() for name in report.FILES[:-1]}
    page = files["index.html"].decode()
    assert "<script" not in page
    for link in re.findall(r'(?:href|src)="([^"]*)"', page):
        assert link.startswith("data:") or link in files or f'id="{link[1:]}"' in page
    assert page.index("Errata") < page.index('id="tables"') < page.index('id="ledger"')
    assert not any(b"U+" in data for name, data in files.items() if name.endswith(".tex"))
    for name, command in {"S": "table", "crosscheck": "crosscheck --jobs 1"}.items():
        assert cli(*command.split(), "--format", "csv")[1].encode() == files[f"tables/{name}.csv"]
    report.check_folder(folder)  # a second run may replace these


def test_a_users_file_of_the_same_name_is_kept(cli, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    status, _, err = cli("report", "--out", tmp_path)
    assert (status, contents(tmp_path)) == (2, {"index.html": b"mine"})
    assert "not from an earlier report" in err


def test_an_interrupted_write_leaves_the_earlier_files(tmp_path, monkeypatch):
    write_all({tmp_path / "a": b"old", tmp_path / "b": b"old"})
    calls = []

    def interrupt_the_second(descriptor):
        calls.append(descriptor)
        if len(calls) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt_the_second)
    with pytest.raises(KeyboardInterrupt):
        write_all({tmp_path / "a": b"new", tmp_path / "b": b"new"})
    assert contents(tmp_path) == {"a": b"old", "b": b"old"}


def test_writing_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    write_all({link: b"new"})
    assert (link.is_symlink(), target.read_bytes(), target.stat().st_mode & 0o777) == (
        True,
        b"new",
        0o600,
    )


def test_the_committed_figures_are_the_gallery():
    assert {path.stem for path in (ROOT / "figures").iterdir()} == set(GALLERY)
