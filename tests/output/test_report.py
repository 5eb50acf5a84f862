import json
import os
import re
from base64 import b64encode
from contextlib import nullcontext
from functools import partial
from hashlib import sha256

import pytest
from matplotlib.figure import Figure

import bounds
from bounds.numerics.parallel import in_worker
from bounds.output import gallery, page, report_files
from bounds.output.gallery import GALLERY
from bounds.output.writing import write_all
from bounds.values import parameters
from tests.helpers import ROOT

RELEASED_FIGURES = (
    "exponent-3-2 exponent-5-5 exponent-5-5-sharpened epsilon cut convergence success"
)
PROOFS = sorted((ROOT / "docs/proofs").glob("*.md"))


def contents(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture(scope="module")
def small_report():
    """The whole report, but for few pairs, and without the figures that are one public call."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parameters, "EPSILON_D", (3, 5))
        patch.setattr(parameters, "TABLE_K", (2, 3, 5))
        patch.setattr(gallery, "_SOME_PAIRS", [(3, 3), (4, 2)])
        patch.setattr(report_files, "verify", partial(report_files.verify, d=3, k=2))
        patch.setattr(report_files, "crosscheck", partial(report_files.crosscheck, n=4, trials=50))
        for name in GALLERY.keys() - {"analyses", "savings", "epsilon", "ideal"}:
            patch.setitem(GALLERY, name, lambda _: Figure())
        return report_files.make_report(1, lambda _: nullcontext())


@pytest.fixture
def made(small_report):
    return small_report[0]


@pytest.fixture
def index(made):
    return made["index.html"].decode()


@pytest.mark.slow
def test_a_report_is_written_whole_and_replaces_an_earlier_one(
    cli, tmp_path, monkeypatch, small_report
):
    monkeypatch.setattr(report_files, "make_report", lambda *_: small_report)
    (folder := tmp_path / "report").mkdir()
    (folder / "mine.txt").write_text("mine")
    for _ in range(2):
        status, out, _ = cli("report")
        assert (status, "numbered statements" in out) == (0, True)
    files, names = contents(folder), report_files.file_names()
    assert (set(files), files["mine.txt"]) == ({*names, "mine.txt"}, b"mine")
    listed = json.loads(files["manifest.json"])["files"]
    assert listed == {name: sha256(files[name]).hexdigest() for name in names[:-1]}
    assert not any(b"U+" in data for name, data in files.items() if name.endswith(".tex"))
    assert cli("table", "--format", "csv")[1].encode() == files["tables/S.csv"]
    assert cli("check", folder / "tables/many-solutions.json")[0] == 0


@pytest.mark.slow
def test_no_link_dangles(made):
    outside = set()
    for name in (name for name in made if name.endswith(".html")):
        for link in re.findall(r'(?:href|src)="([^"]*)"', made[name].decode()):
            path, _, anchor = link.partition("#")
            if link.startswith("data:"):
                continue
            if "://" in link:
                outside.add(name)
                continue
            target = os.path.normpath(os.path.join(os.path.dirname(name), path)) if path else name
            assert target in made
            assert not anchor or f'id="{anchor}"'.encode() in made[target]
        assert not re.search(rb"<script|<link|src=.http|url\(", made[name])  # it needs no network
    assert "index.html" in outside  # the paper


@pytest.mark.slow
def test_the_folder_holds_the_checker_and_every_proof_that_it_names(made, index):
    assert made["check.py"] == (ROOT / "bounds/check.py").read_bytes()
    named = set(re.findall(r"proofs/[\w-]+\.md", made["check.py"].decode()))
    assert len(named) == 3
    assert all(made[name] == (ROOT / "docs" / name).read_bytes() for name in named)
    assert all(f'href="proofs/{proof.stem}.html"' in index for proof in PROOFS)
    assert all(b64encode(made[f"figures/{name}.svg"]).decode() in index for name in GALLERY)


@pytest.mark.parametrize("proof", PROOFS, ids=lambda proof: proof.stem)
def test_a_proof_is_a_page_with_no_markdown_or_tex_left(proof):
    body = page.proof(proof.read_text("utf-8")).partition("<main>")[2]
    text = re.sub(r"<pre>.*?</pre>|<code>.*?</code>", "", body, flags=re.S)
    assert text.count("<math") > 50
    assert re.findall(r".{0,20}(?:\$|\\|\*\*|^#|\]\(|^\|).{0,20}", text, re.M) == []


@pytest.mark.slow
def test_the_page_leads_with_its_findings_at_a_pair_where_ours_is_fastest(index):
    opening = index[index.index("<h1>") : index.index("<nav>")]
    for text in ("holds as printed", "1.70×10<sup>−18</sup>", "language models", "Zamir"):
        assert text in opening
    rows = [re.findall(r"</i>(.*?)</td>", row) for row in opening.split("<tr>")[2:]]
    best = bounds.epsilon(3, 3, analysis="averaged")
    assert rows[0][:2] + rows[0][5:7] == ["3", "3", best.epsilon.text(3), "2.56×10<sup>−5</sup>"]
    assert rows[0][-2:] == [f"{best.base:.4f}", "ImpatientPPSZ"]
    assert f"to {best.base:.4f}." in opening
    assert [row[6::3] for row in rows[-2:]] == [["lost", "Beigel–Eppstein"], ["lost", "Zamir"]]
    sections = re.findall(r'<h2 id="([^"]*)"', index)
    assert sections == ["S", "paper", "best-c", "project", "ledger", "errata", "check"]
    assert index.index("<i>privileged</i>") < index.index("<img")


@pytest.mark.slow
def test_each_statement_has_one_line_which_opens_to_its_own_evidence(index):
    lines = re.findall(r"<summary><b>(.*?)</b> <i>(.*?)</i>.*?</summary><p>(.*?)</p>", index)
    assert len(lines) == len({statement for statement, _, _ in lines}) == 20
    assert all(opening.startswith(statement) for statement, _, opening in lines[1:])
    assert ("Lemma 8", "checked, corrected") in [line[:2] for line in lines]


@pytest.mark.slow
def test_shared_results_that_went_through_a_worker_give_every_line(monkeypatch):
    monkeypatch.setattr(parameters, "EPSILON_D", [3])
    monkeypatch.setattr(parameters, "TABLE_K", [3])
    monkeypatch.setattr(gallery, "_FEW_PAIRS", [(3, 3)])
    monkeypatch.setattr(gallery, "_SOME_PAIRS", [(3, 3)])
    sent = in_worker(list, gallery.shared_optima(1))  # copies, as a worker gets them
    names = GALLERY["savings"](sent).axes[0].get_legend_handles_labels()[1]
    assert (len(names), names[-1]) == (7, "closed-form bound")


def test_the_report_keeps_the_files_of_the_first_release():
    names = report_files.file_names()
    assert {f"figures/{name}.pdf" for name in RELEASED_FIGURES.split()} <= set(names)


def edited(path):
    path.write_text("my notes")


def linked(path):
    """The link's target even has the checksum of the manifest."""
    path.symlink_to(path.rename(path.with_name("mine")))


def dangling(path):
    path.unlink()
    path.symlink_to("nowhere")


def unlisted(path):
    (path.parent / "check.py").write_text("mine")


@pytest.fixture
def earlier(tmp_path, monkeypatch):
    """The folder of an earlier report. The next one only writes a new index."""
    listed = {"index.html": sha256(b"old").hexdigest()}
    manifest = {"format": "ppsz-bounds-report", "files": listed}
    (tmp_path / "index.html").write_text("old")
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    monkeypatch.setattr(report_files, "make_report", lambda *_: ({"index.html": b"new"}, [], True))
    return tmp_path


def test_an_unchanged_file_of_an_earlier_report_is_replaced(cli, earlier):
    assert cli("report", "--out", earlier)[0] == 0
    assert (earlier / "index.html").read_text() == "new"


@pytest.mark.parametrize("name", ["index.html", "manifest.json"])
@pytest.mark.parametrize("change", [edited, linked, dangling, unlisted])
def test_no_other_file_is_replaced(cli, earlier, name, change):
    change(earlier / name)
    before = contents(earlier)
    status, _, err = cli("report", "--out", earlier)
    assert (status, contents(earlier)) == (2, before)
    assert "an earlier report; move it" in err


def test_a_file_that_is_edited_during_the_work_is_kept(cli, earlier, monkeypatch):
    def slowly(*_):
        edited(earlier / "index.html")
        return {"index.html": b"new"}, [], True

    monkeypatch.setattr(report_files, "make_report", slowly)
    assert cli("report", "--out", earlier)[0] == 2
    assert (earlier / "index.html").read_text() == "my notes"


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
