"""Each public function: its help, its example, and its line in the manual."""

import doctest
import inspect
import re

import pytest

import bounds
from tests.helpers import ROOT

MODULES = {"": bounds, "csp.": bounds.csp, "fast.": bounds.fast, "plot.": bounds.plot}
PUBLIC = {
    prefix + name: getattr(module, name)
    for prefix, module in MODULES.items()
    for name in module.__all__
}
FUNCTIONS = {name: value for name, value in PUBLIC.items() if inspect.isfunction(value)}
MANUAL = (ROOT / "docs/python.md").read_text(encoding="utf-8")


def call(name):
    """The signature without its types."""
    given = inspect.signature(PUBLIC[name]).parameters.values()
    bare = [parameter.replace(annotation=parameter.empty) for parameter in given]
    return f"`{name}{inspect.Signature(bare)}`"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_help_names_every_parameter_and_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(FUNCTIONS[name])
    words = set(re.findall(r"\w+", text.partition(">>>")[0]))
    assert set(inspect.signature(FUNCTIONS[name]).parameters) - words == set()
    example = doctest.DocTestParser().get_doctest(text, {"bounds": bounds}, name, None, 0)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted > 0 == result.failed


def test_the_manual_has_every_name_and_the_real_signatures():
    assert [name for name in PUBLIC if not re.search(rf"[`.]{name.split('.')[-1]}\b", MANUAL)] == []
    assert [call(name) for name in (*FUNCTIONS, "csp.Instance") if call(name) not in MANUAL] == []


def test_one_version():
    for name in ("CITATION.cff", "docs/paper.md"):
        versions = re.findall(r"(?<!cff-)version:? ([\d.]+)", (ROOT / name).read_text("utf-8"))
        assert versions == [bounds.__version__]
