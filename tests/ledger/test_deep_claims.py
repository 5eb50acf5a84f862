from dataclasses import replace
from fractions import Fraction

import pytest

import bounds
from bounds.csp.trees import node_kinds
from bounds.formulas.deep import coin_growth, levels, mu
from bounds.formulas.ideal import next_excess
from bounds.ledger.statements import deep_theorem
from bounds.values.rule import Piece
from tests.helpers import ROOT
from tests.ledger.caches import forget

TINY = Fraction(1, 10**30)


@pytest.mark.slow
def test_the_backward_instance():
    path, p, e = deep_theorem.backward(), Fraction(1, 1000), Fraction(1, 5)
    assert path.instance.clauses == bounds.csp.read(ROOT / "tests/data/backward.json").clauses
    chance = deep_theorem.ruled_out(path, 1, 1, p, e)
    assert chance == Fraction(19490313565966250139491, 125 * 10**23)
    bound, slacks = deep_theorem._theorem(3, 2, 5, p, (e, e))
    assert float(bound) == pytest.approx(0.00156141, abs=1e-8)
    assert [i for i, slack in enumerate(slacks) if slack <= 0] == [6]  # only λ_2 < 1 fails


def test_the_kinds_of_node():
    clauses = [[(1, 1), (2, 3)], [(1, 1), (2, 1)], [(2, 2), (3, 3)], [(2, 2), (4, 3)]]
    instance = bounds.csp.Instance(4, 3, clauses)
    assert list(node_kinds(instance, (3,) * 4, (1, 1), 3)) == ["own", "mixed", "double"]


@pytest.mark.parametrize(
    ("attribute", "wrong"),
    [
        ("coin_growth", lambda *arguments: coin_growth(*arguments) - TINY),
        ("mu", lambda p, e, d: mu(p, e, d) + TINY * e),
        ("next_excess", lambda *arguments, **named: next_excess(*arguments, **named) + TINY),
    ],
)
def test_step_5_with_a_wrong_formula(monkeypatch, attribute, wrong):
    forget(monkeypatch, deep_theorem, "_corners", "_cases_of_a_variable_node")
    monkeypatch.setattr(deep_theorem, attribute, wrong)
    assert deep_theorem.step_5.check(4, 3).verdict == "undecided"


def test_step_5_needs_three_colours():
    assert deep_theorem.step_5.check(2, 3).verdict == "undecided"


@pytest.mark.slow
@pytest.mark.parametrize("change", [lambda s: s[:-1], lambda s: (Piece(s[1].up_to, 9), *s[2:])])
def test_a_wrong_schedule_is_not_proved(monkeypatch, change):
    best = bounds.epsilon(3, 2, analysis="deep")
    wrong = replace(best, schedule=change(best.schedule))
    monkeypatch.setattr(deep_theorem, "epsilon", lambda *_, **__: wrong)
    assert deep_theorem.conditions.check(3, 2).verdict == "undecided"


@pytest.mark.parametrize(
    "change",
    [
        lambda level: level._replace(excess=level.excess * Fraction(115, 100)),
        lambda level: level._replace(slacks=level.slacks[:2]),
    ],
    ids=["a larger bound", "no conditions"],
)
def test_a_stronger_theorem_is_refuted(monkeypatch, change):
    monkeypatch.setattr(deep_theorem, "specimens", list)  # the backward instance comes closest
    forget(monkeypatch, deep_theorem, "_bounds")
    monkeypatch.setattr(
        deep_theorem, "levels", lambda *a, **named: map(change, levels(*a, **named))
    )
    assert deep_theorem.theorem_on_instances.check().verdict == "refuted"


@pytest.mark.slow
def test_the_check_needs_mixed_and_double_nodes(monkeypatch):
    few = deep_theorem.specimens()[-10:-7]
    monkeypatch.setattr(deep_theorem, "specimens", lambda: few)
    assert deep_theorem.theorem_on_instances.check().verdict == "checked"
    monkeypatch.setattr(deep_theorem, "node_kinds", lambda *_: ["own", "mixed"])
    assert deep_theorem.theorem_on_instances.check().verdict == "undecided"


def test_the_guess_needs_its_witness(monkeypatch):
    monkeypatch.setattr(deep_theorem, "_theorem", lambda *_: (Fraction(0), []))
    assert deep_theorem.the_ideal_tree_is_worst.check().verdict == "undecided"
