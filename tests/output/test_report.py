import json
import os
import re
from hashlib import sha256

import pytest

from bounds.cli import gathering
from bounds.output import report_files
from bounds.output.writing import write_all
from bounds.plot.gallery import GALLERY
from tests.helpers import ROOT

SMALL = gathering.Plan(
    S=([2, 3], [2, 3]),
    epsilon=([3], [2, 3]),
    cutoffs=([3], [2]),
    ledger=([3], [2]),
    claims=("r-chord", "factor-printed", "factor"),
    crosscheck={"k": 2, "n": 4, "trials": 50},
    figures=("exponent-3-2", "savings"),
)
RELEASED_FIGURES = (
    "exponent-3-2 exponent-5-5 exponent-5-5-sharpened epsilon cut convergence success"
)


def contents(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.mark.slow
def test_a_small_report_replaces_one_of_the_first_release(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(gathering, "PLAN", SMALL)
    folder, earlier = tmp_path / "report", ["index.html", "tables/S.csv", "tables/epsilon.tex"]
    (folder / "tables").mkdir(parents=True)
    for name in (*earlier, "mine.txt"):
        (folder / name).write_text("old")
    manifest = {"format": "ppsz-bounds-report", "files": dict.fromkeys(earlier, "")}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    status, out, _ = cli("report", "--jobs", 1)
    assert (status, "1 refuted (1 misprint)." in " ".join(out.split())) == (0, True)
    files, names = contents(folder), report_files.file_names(SMALL.figures)
    assert (set(files), files["mine.txt"]) == ({*names, "mine.txt"}, b"old")
    listed = json.loads(files["manifest.json"])["files"]
    assert listed == {name: sha256(files[name]).hexdigest() for name in names[:-1]}
    assert not any(b"U+" in data for name, data in files.items() if name.endswith(".tex"))
    table = cli("table", "--d", "2,3", "--k", "2,3", "--format", "csv")[1]
    assert table.encode() == files["tables/S.csv"]
    report_files.check_folder(folder, names)  # a second run may replace these

    page = files["index.html"].decode()
    assert "<script" not in page
    for link in re.findall(r'(?:href|src)="([^"]*)"', page):
        local = link.startswith("data:") or link in files or f'id="{link[1:]}"' in page
        assert local or link == "https://arxiv.org/abs/2109.02795"
    opening = page[: page.index("<nav>")]
    for text in ("1.70×10<sup>−18</sup>", "6.18×10<sup>−8</sup>", "language models"):
        assert text in opening
    sections = re.findall(r'<h2 id="([^"]*)"', page)
    assert sections == ["S", "paper", "ledger", "best-c", "project", "check"]
    assert "0.519321<" in page[: page.index("<details")]  # S is not folded away
    images = re.findall(r'<img src="([^"]*)"', page)
    assert len(set(images)) == len(images) > 2
    assert "3 − 2" in page[page.index('id="errata"') : page.index('id="best-c"')]
    assert files["check.py"] == (ROOT / "bounds/check.py").read_bytes()


def test_the_report_keeps_the_files_of_the_first_release():
    names = report_files.file_names(gathering.PLAN.figures)
    assert {f"figures/{name}.pdf" for name in RELEASED_FIGURES.split()} <= set(names)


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
    assert {path.stem for path in (ROOT / "figures").iterdir()} == {*GALLERY, "exponent"}
