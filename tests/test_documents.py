"""The README, the manual and the notebooks against fresh output."""

import doctest
import io
import re
import shlex
import shutil

import nbformat
import pytest
from nbclient import NotebookClient

import bounds
from bounds.ledger.statements import cut_bounds
from bounds.ledger.verification import CLAIMS
from tests.helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
ANALYSES = ROOT / "docs/analyses"
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / name).read_text(), re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
@pytest.mark.slow
def test_commands_print_what_the_page_shows(cli, page):
    shutil.copytree(ANALYSES, ".", dirs_exist_ok=True)
    for example in re.split(r"^\$ ppsz-bounds ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        _, out, err = cli(*shlex.split(command))
        assert (out + err).strip() == shown.strip()


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_python_examples(page, monkeypatch):
    monkeypatch.chdir(ANALYSES)
    text = "\n".join(blocks(page, "pycon"))
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "", "", 0))
    assert result.attempted > 0 == result.failed


def headline_row(d, k):
    savings = [bounds.epsilon(d, k, eligibility=c).epsilon for c in ("paper", "best")]
    many = bounds.epsilon(d, k, analysis="averaged", solutions="many")
    cells = [x.text(3) for x in (*savings, many.epsilon_one)]
    cells.append(many.epsilon.text(3) if many.epsilon > 0 else "lost")
    return f"| {d} | {k} | {bounds.S(d, k):.6f} | {' | '.join(cells)} |"


@pytest.mark.slow
def test_the_headline_figures(cli):
    readme = PAGES[0].read_text()
    assert "\n".join(headline_row(*pair) for pair in [(3, 3), (5, 5), (3, 2), (5, 2)]) in readme
    assert f"PPSZ takes time ${bounds.base(3, 3, digits=5)}^n$" in readme
    count = " ".join(cli("verify", "--jobs", 1)[1].split()).partition(". ")[0]
    assert count in " ".join(readme.split())


def test_the_sample_instance_and_the_sample_claim():
    assert bounds.csp.read(io.BytesIO(blocks("docs/solver.md", "json")[0].encode())).warnings == ()
    names = dict(vars(cut_bounds))
    exec(blocks("docs/architecture.md", "python")[0], names)  # noqa: S102
    assert names["Q_is_below_R"].check(3, 3).verdict == "proved"


def test_the_sample_analyses():
    shown = [(ANALYSES / f"{name}.toml").read_text() for name in ("ramp", "late", "levels")]
    assert blocks("docs/own-analysis.md", "toml") == shown
    assert blocks("README.md", "toml")[0] in shown[1]


def test_the_pages_cover_the_ledger():
    paper = (ROOT / "docs/paper.md").read_text()
    assert [name for name in CLAIMS if f"`{name}`" not in paper] == []
    assert all((ROOT / "bounds" / path).exists() for path in re.findall(r"`(\S+\.py)`", paper))


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r'(?:\]\(|src=")([^)#"]+)', page.read_text()):
            assert target.startswith("https://") or (page.parent / target).exists(), (page, target)


def test_links_to_a_heading_find_it():
    links = [
        (page.parent / target if target else page, anchor)
        for page in PAGES
        for target, anchor in re.findall(r"\]\(([^)#]*)#([^)]+)\)", page.read_text())
    ]
    assert len(links) > 20
    for path, anchor in links:
        headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
        assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def printed(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    texts = (
        output.get("text") or output.data["text/plain"]
        for output in outputs
        if output.get("name") != "stderr"
    )
    return [line for line in "".join(texts).splitlines() if "simulated" not in line]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
@pytest.mark.slow
def test_notebooks_run_and_show_current_output(path):
    notebook = nbformat.read(path, as_version=4)
    stored = printed(notebook)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": path.parent}}).execute()
    assert stored
    assert printed(notebook) == stored
