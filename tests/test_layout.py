import ast
import re
import sys
import tomllib
from collections import Counter, defaultdict
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions

import grimp

from tests.helpers import ROOT

SOURCES = {path: ast.parse(path.read_text("utf-8")) for path in (ROOT / "bounds").rglob("*.py")}


def repeated(names):
    counts = Counter(names)
    assert len(counts) > 50
    return [name for name, count in counts.items() if count > 1]


def test_no_two_classes_share_a_name():
    nodes = (node for tree in SOURCES.values() for node in tree.body)
    classes = (node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert repeated(name for name in classes if not name.startswith("_")) == []


def test_no_constant_name_has_two_meanings():
    homes = defaultdict(list)
    for path, tree in SOURCES.items():
        if path.name == "check.py":  # it shares nothing with the package, on purpose
            continue
        for statement in tree.body:
            if isinstance(statement, ast.Assign | ast.AnnAssign):
                for node in ast.walk(statement):
                    stored = isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
                    if stored and node.id.isupper() and len(node.id) > 1 and node.id[0] != "_":
                        homes[node.id].append(path.name)
    assert len(homes) > 50
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_no_files_import_each_other_in_a_cycle():
    graph = grimp.build_graph("bounds", cache_dir=None)  # it sees imports inside functions too
    graph.remove_import(importer="bounds", imported="bounds.migrations")  # its imports are late
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(SOURCES)


def test_the_libraries_imported_are_those_declared():
    def plain(requirement):
        return re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-")

    graph = grimp.build_graph("bounds", include_external_packages=True, cache_dir=None)
    imported = {name.partition(".")[0] for name in graph.modules}
    libraries, providers = imported - {"bounds", *sys.stdlib_module_names}, packages_distributions()
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needed = {plain(providers[name][0]) for name in libraries}
    assert needed == set(map(plain, declared["dependencies"]))
