import ast
from collections import defaultdict

from tests.helpers import ROOT


def test_no_constant_name_has_two_meanings():
    homes = defaultdict(list)
    for path in (ROOT / "bounds").rglob("*.py"):
        for statement in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(statement, ast.Assign | ast.AnnAssign):
                for node in ast.walk(statement):
                    stored = isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
                    if stored and node.id.isupper() and len(node.id) > 1 and node.id[0] != "_":
                        homes[node.id].append(path.name)
    assert len(homes) > 50
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
