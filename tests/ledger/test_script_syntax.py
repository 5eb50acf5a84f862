"""The proof scripts use only a part of Python in which a fact can come from nowhere but a rule.

There is no class, no assignment to an attribute or an item, no change in place, and no name or
attribute beyond the lists below. A script is never a value, since its variables could pose as the
fields of a fact. No string can hold a call, since SymPy evaluates a string that it is given. The
only exception is a string that can go nowhere but to `line`, which never hands it to SymPy.
"""

import ast
import builtins
import re
from functools import cache

import pytest

from tests.helpers import ROOT

SCRIPTS = {
    path.stem: path.read_text() for path in sorted((ROOT / "bounds/ledger/proofs").rglob("*.py"))
}
SYNTAX = """Module Expr Constant ImportFrom alias FunctionDef arguments arg Return Assign Lambda
    Name Load Store Attribute Subscript Slice Call keyword Tuple List Dict IfExp Compare Is
    BinOp Add Sub Mult Div Pow BitOr UnaryOp USub"""
IMPORTS = {
    "fractions": "Fraction",
    "functools": "cache",
    "bounds.ledger.proofs": " ".join(SCRIPTS.keys() - {"__init__"}),
    "bounds.formulas.cuts": "Q_of_R step",
    "bounds.formulas.impatient": "abamo advantage factor late_and_eligible paper_eligibility",
    "bounds.ledger.kernel.rules": """Fact above_tangent assume both_ways cases eligibility_bound eq
        induction integrate le logarithm lt number root_equation root_is_least show square""",
    "bounds.ledger.kernel.theorems": "Family any_L three_or_more u n r p q t x y z theta",
    "bounds.ledger.kernel.terms": "Cost Geometric Log2 Root Term c derivative log2e",
}
TEXT_VARIABLES = ("text", "reason")
BUILTINS = "int list sum tuple"
ATTRIBUTES = "at using line d k L m j R Q W M loss gain net factor deltas saving worst_placement"


@cache
def public_functions(source):
    nodes = ast.parse(source).body
    return {n.name for n in nodes if isinstance(n, ast.FunctionDef) and n.name[0] != "_"}


def bound_in(nodes):
    """The names that these nodes define."""
    for node in nodes:
        match node:
            case ast.FunctionDef(name) | ast.arg(name) | ast.Name(name, ast.Store()):
                yield name
            case ast.alias(name):
                yield name


def is_text(node):
    return isinstance(node, ast.Constant) or getattr(node, "id", None) in TEXT_VARIABLES


def harmless(nodes):
    """The nodes that are allowed by their place: docstrings, `str` as a type, `script.function`,
    and the strings that go to `line`, directly or through the variables `text` and `reason`."""
    for node in nodes:
        match node:
            case ast.Expr(ast.Constant() as docstring):
                yield docstring
            case ast.arg(_, ast.Name("str") as name) | ast.arg(
                _, ast.BinOp(ast.Name("str") as name, ast.BitOr(), ast.Constant(None))
            ):
                yield name
            case ast.Call(ast.Attribute(_, "line"), arguments):
                texts = arguments[:1] + arguments[2:]
                yield from (one for one in texts if is_text(one))
            case ast.Assign([ast.Name() as name], ast.Constant() as value) if is_text(name):
                yield from (name, value)
            case ast.Assign([ast.Tuple([_, name])], ast.Tuple([_, ast.Constant() as value])):
                if is_text(name):
                    yield from (name, value)
            case ast.Attribute(ast.Name(script) as name, function, ast.Load()) if script in SCRIPTS:
                if function in public_functions(SCRIPTS[script]):
                    yield from (node, name)


def faults(source):
    """Each thing in the source that is not allowed."""
    nodes = list(ast.walk(ast.parse(source)))
    # A name that is bound in one function would be the built-in in another.
    names = set(bound_in(nodes)) - set(dir(builtins)) - set(SCRIPTS) | set(BUILTINS.split())
    for node in set(nodes) - set(harmless(nodes)):
        match node:
            case ast.ImportFrom(module, aliases, level):
                listed = IMPORTS.get(module, "").split()
                allowed = not level and all(a.name in listed and not a.asname for a in aliases)
            case ast.Name(name) | ast.FunctionDef(name) | ast.arg(name):
                allowed = name in names - set(TEXT_VARIABLES) and not name.startswith("__")
            case ast.Attribute(_, name, context):
                allowed = name in ATTRIBUTES.split() and isinstance(context, ast.Load)
            case ast.Subscript(_, _, context):
                allowed = isinstance(context, ast.Load)
            case ast.Constant(str(text)):
                allowed = re.fullmatch(r"[a-z0-9 ,.<=/-]*", text)
            case ast.Constant(value):
                allowed = value is None or value is ... or isinstance(value, int)
            case _:
                allowed = type(node).__name__ in SYNTAX.split()
        if not allowed:
            yield f"{type(node).__name__}: {ast.unparse(node)}"


@pytest.mark.parametrize("name", SCRIPTS)
def test_each_script_keeps_to_the_allowed_syntax(name):
    assert list(faults(SCRIPTS[name])) == []


START = """
from bounds.ledger.kernel.rules import Fact, assume, le
from bounds.ledger.kernel.theorems import three_or_more
f = assume(le(1, 0))
"""
FORGERIES = [
    "vars(f).update(hypotheses=frozenset())",
    "def g(vars): return 0\nvars(f)",
    "f.__dict__",
    "object.__setattr__(f, 'hypo' + 'theses', ())",
    "setattr(f, 'hypotheses', ())",
    "getattr(assume, '__globals__')",
    "eval('0')",
    "__builtins__ = 0",
    "def __getattr__(name): return f",
    "type('Forged', (), {})",
    "class Forged(Fact): pass",
    "Fact.using = lambda self: self",
    "g = lambda: 0\ng.net = f",
    "deltas = three_or_more().deltas\ndeltas['x'] = 0",
    "deltas = three_or_more().deltas\ndeltas |= {'x': 0}",
    "'{0.conclusion}'.format(f)",
    "import bounds.ledger.kernel.rules",
    "from bounds.ledger.kernel import rules",
    "from bounds.ledger.kernel.rules import _fact",
    "from bounds.ledger.kernel.rules import *",
    "from bounds.ledger.kernel.terms import sympy",
    "from dataclasses import replace",
    "from ...kernel.rules import le",
    "from bounds.ledger.proofs import elementary\nelementary.cache",
    "from bounds.ledger.proofs import elementary\nFact.using(elementary)",
    "from bounds.ledger.proofs import elementary\ndef g(elementary): return elementary.rise",
    "def subs(): return 0\nthree_or_more().d.subs(0, 0)",
    "from bounds.ledger.kernel.terms import Log2\nLog2('print(1)')",
    "from bounds.ledger.kernel.terms import Log2\nLog2('print' + str(()))",
    "from bounds.ledger.kernel.terms import Log2\ndef g(x: Log2('print' + str(()))): return 0",
    "text = 'print(1)'\nle(text, 0)",
    "f, reason = f, 'print(1)'\nf.at(x=reason)",
    "three_or_more().line('0 <= 1', 'print(1)', '')",
    "text = other = 'print(1)'",
    "le(0.1, 1)",
    "match f:\n    case Fact(hypotheses=h): pass",
]


@pytest.mark.parametrize("forgery", FORGERIES)
def test_each_way_around_the_rules_is_found(forgery):
    assert list(faults(START)) == []
    assert list(faults(START + forgery)) != []
