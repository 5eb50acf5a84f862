import pytest

from bounds.formulas import averaged
from bounds.ledger.statements import averaged_theorem
from bounds.ledger.statements.averaged_trees import AveragedTrees

pytestmark = pytest.mark.slow


def refutation():
    finding = averaged_theorem.steps_on_instances.check()
    assert finding.verdict == "refuted"
    return finding.evidence


def test_the_steps_hold():
    assert averaged_theorem.steps_on_instances.check().verdict == "checked"


@pytest.mark.parametrize(("rate", "factor"), [("u", 0.5), ("r", 0.5), ("w", 2)])
def test_a_wrong_rate_is_caught(monkeypatch, rate, factor):
    def wrong(*arguments, true=averaged.rates):
        rates, early = true(*arguments)
        return rates._replace(**{rate: getattr(rates, rate) * factor}), early

    monkeypatch.setattr(averaged, "rates", wrong)
    assert "the lemma at inner nodes fails" in refutation()


def test_mixed_leaves_whose_cut_counts_as_strong_are_caught(monkeypatch):
    def wrong(self, hypotheses, kind, true=AveragedTrees._plain_leaf):
        leaf = true(self, hypotheses, kind)
        return leaf._replace(strong=leaf.weak) if kind == "mixed" else leaf

    monkeypatch.setattr(AveragedTrees, "_plain_leaf", wrong)
    assert "in the real algorithm fails" in refutation()


@pytest.mark.parametrize(
    ("kind", "change"),
    [
        ("mixed", lambda a, b: (a, 0)),
        ("mixed", lambda a, b: (a + 1e-9, b)),
        ("double", lambda a, b: (a + 0.05, b)),
        ("double", lambda a, b: (a, b * 0.999)),
        ("last", lambda a, b: (a + 1e-9, b)),
    ],
)
def test_a_better_bound_for_a_leaf_is_caught(monkeypatch, kind, change):
    def wrong(*arguments, true=averaged.leaves):
        leaves = true(*arguments)
        return leaves | {kind: change(*leaves[kind])}

    monkeypatch.setattr(averaged, "leaves", wrong)
    assert "the table of leaves fails" in refutation()


@pytest.mark.parametrize("factor", [0.25, 4])
def test_a_wrong_weight_is_caught(monkeypatch, factor):
    monkeypatch.setattr(averaged, "weight", lambda *x, true=averaged.weight: true(*x) * factor)
    assert refutation().startswith("the bound on the cost fails")


def test_a_double_leaf_with_a_short_clause_occurs_and_is_checked(monkeypatch):
    def wrong(self, above, first, second, true=AveragedTrees._double):
        leaf = true(self, above, first, second)
        return leaf._replace(weak=-1) if len(first) != len(second) else leaf

    monkeypatch.setattr(AveragedTrees, "_double", wrong)
    assert "in the real algorithm fails" in refutation()


def test_the_check_needs_every_kind_of_leaf(monkeypatch):
    monkeypatch.setattr(averaged_theorem, "_SHAPES", [(1, 1)])  # no mixed leaf lies in layer 0
    assert averaged_theorem.steps_on_instances.check().verdict == "undecided"
