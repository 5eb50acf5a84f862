import json
import os
import re
from hashlib import sha256
from html.parser import HTMLParser

import pytest

from bounds.cli import gathering
from bounds.output import report_files
from bounds.output.gallery import GALLERY
from bounds.output.writing import write_all
from tests.helpers import ROOT

SMALL = gathering.Plan(
    S=([2, 3], [2, 3]),
    epsilon=([3], [2, 3]),
    cutoffs=([3], [2]),
    ledger=([3], [2]),
    claims=(
        "r-chord",
        "factor-printed",
        "factor",
        "lemma-8-printed",
        "lemma-8",
        "prop-28-best",
        "closed-form",
    ),
    crosscheck={"k": 2, "n": 4, "trials": 50},
    figures=("exponent", "cut", "savings"),
)
RELEASED_FIGURES = (
    "exponent-3-2 exponent-5-5 exponent-5-5-sharpened epsilon cut convergence success"
)


def contents(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


class Targets(HTMLParser):
    """The ids of a page that no closed fold hides."""

    def __init__(self, page):
        super().__init__()
        self.depth, self.visible = 0, set()
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        if self.depth == 0:
            self.visible.add(dict(attributes).get("id"))
        self.depth += tag == "details"

    def handle_endtag(self, tag):
        self.depth -= tag == "details"


@pytest.fixture(scope="module")
def found():
    return gathering.gather(SMALL, jobs=1)


@pytest.fixture(scope="module")
def made(found):
    return report_files.assemble(found).files


@pytest.fixture
def page(made):
    return made["index.html"].decode()


@pytest.mark.slow
def test_a_small_report_replaces_an_earlier_one(cli, tmp_path, monkeypatch, found):
    monkeypatch.setattr(gathering, "PLAN", SMALL)
    monkeypatch.setattr(gathering, "gather", lambda *_: found)
    folder, earlier = tmp_path / "report", ["index.html", "tables/S.csv", "tables/epsilon.tex"]
    (folder / "tables").mkdir(parents=True)
    for name in (*earlier, "mine.txt"):
        (folder / name).write_text("old")
    manifest = {"format": "ppsz-bounds-report", "files": dict.fromkeys(earlier, "")}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    status, out, _ = cli("report", "--jobs", 1)
    assert (status, "(1 false lemma and 1 misprint)" in " ".join(out.split())) == (
        0,
        True,
    )
    files, names = contents(folder), report_files.file_names(SMALL.figures)
    assert (set(files), files["mine.txt"]) == ({*names, "mine.txt"}, b"old")
    listed = json.loads(files["manifest.json"])["files"]
    assert listed == {name: sha256(files[name]).hexdigest() for name in names[:-1]}
    assert not any(b"U+" in data for name, data in files.items() if name.endswith(".tex"))
    table = cli("table", "--d", "2,3", "--k", "2,3", "--format", "csv")[1]
    assert table.encode() == files["tables/S.csv"]
    report_files.check_folder(folder, names)  # a second run may replace these


@pytest.mark.slow
def test_no_link_dangles_or_leads_into_a_closed_fold(made, page):
    targets = {*made, *(f"#{name}" for name in Targets(page).visible)}
    links = set(re.findall(r'(?:href|src)="(?!data:)([^"]*)"', page))
    assert {"#errata", "#branching-process", "#factor", "deep.md"} <= links
    assert links - targets == {"https://arxiv.org/abs/2109.02795"}
    assert not re.search(r'<details[^>]*class="fold"[^>]* id=', page)


@pytest.mark.slow
def test_a_verdicts_line_gives_its_kind_and_its_scope(page):
    def line(claim):
        summary = re.search(rf'id="{claim}">\s*<summary>(.*?)</summary>', page, re.S)[1]
        badge, _, scope = re.findall(r"<span([^>]*)>(.*?)</span>", summary)
        return *badge, scope[1]

    misprint, lemma = line("factor-printed"), line("lemma-8-printed")
    assert (misprint[1], lemma[1]) == ("misprint", "false lemma")
    assert misprint[0] != lemma[0]  # their styles differ too
    assert (line("prop-28-best")[2], line("r-chord")[2]) == ("1 pair tried", "all but (2,2)")


@pytest.mark.slow
def test_the_folder_holds_the_checker_and_the_deep_theorem(made):
    assert made["check.py"] == (ROOT / "bounds/check.py").read_bytes()
    copy, source = made["deep.md"].decode(), (ROOT / "docs/deep.md").read_text("utf-8")
    assert not re.search(r"\]\((?!#|https:)", copy)
    unlinked = [line for line in source.splitlines() if "](" not in line]
    assert [line for line in copy.splitlines() if line in unlinked] == unlinked
    assert "The notation is the paper's" in copy


@pytest.mark.slow
def test_the_page_leads_with_its_findings_and_repeats_nothing(page):
    assert "<script" not in page
    opening = page[: page.index("<nav>")]
    for text in ("1.70×10<sup>−18</sup>", "6.18×10<sup>−8</sup>", "language models"):
        assert text in opening
    sections = re.findall(r'<h2 id="([^"]*)"', page)
    assert sections == ["S", "paper", "ledger", "best-c", "project", "check"]
    assert "0.519321<" in page[: page.index("<details")]  # S is not folded away
    images = re.findall(r'<img src="([^"]*)"', page)
    assert len(set(images)) == len(images) > 2
    assert "3 − 2" in page[page.index('id="errata"') : page.index('id="best-c"')]
    assert page.count("1.118099810×10<sup>−6</sup>") == 1  # the sharpened ε at (3,2)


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
    assert {path.stem for path in (ROOT / "figures").iterdir()} == set(GALLERY)
