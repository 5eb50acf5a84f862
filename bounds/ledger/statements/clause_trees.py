"""The lemmas about critical clause trees (9, 12, 14, 20, 21), checked on small instances."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache

from bounds.csp.instance import Instance
from bounds.csp.probability import impatient_view, members
from bounds.csp.trees import ClauseNode, build_tree, cut, imp_cut, privileged
from bounds.formulas import Real
from bounds.formulas.cuts import Q_of_R, R_at_height
from bounds.formulas.impatient import W_below_theta, late_and_eligible
from bounds.language.domain import Domain, Symbols
from bounds.language.prover.decide import counterexample
from bounds.ledger.entries import claim
from bounds.ledger.findings import Finding, every, refutes
from bounds.ledger.specimens import SMALL_C, Specimen, Tally, on_instances, small
from bounds.ledger.states import chance, states_of, weights
from bounds.numerics.signs.sign_table import Point
from bounds.values.record import Status
from bounds.values.rule import Rule

ON_SMALL_FORMULAS = "on test formulas with $n ≤ 11$ and $h ≤ 5$"
LEMMA_21_RULES = (*(Rule(Fraction(1, n)) for n in (20, 2, 1)), Rule(Fraction(1), SMALL_C))


Tree = tuple[Specimen, int, int, ClauseNode]
"""An instance, a variable x, a wrong colour c, and their critical clause tree."""


@cache
def _trees() -> list[Tree]:
    return [
        (path, x, c, build_tree(path.instance, path.solution, x=x, c=c, height=path.height))
        for path in small()
        for x, c in path.wrong_literals()
    ]


def _impatient_trees() -> Iterator[Tree]:
    """The trees that Lemmas 20 and 21 are about: x is not privileged, h >= 3 and d >= 3."""
    for path, x, c, tree in _trees():
        deep = path.height >= 3 and path.instance.d >= 3
        if deep and not privileged(path.instance, path.solution, x):
            yield path, x, c, tree


def _clause_nodes(
    node: ClauseNode, ancestors: tuple[int, ...] = ()
) -> Iterator[tuple[ClauseNode, tuple[int, ...]]]:
    """Each clause node of the tree, with the variable labels of its ancestors."""
    yield node, ancestors
    for child in node.children:
        for grandchild in child.children:
            yield from _clause_nodes(grandchild, (*ancestors, child.variable))


def _proposition_9(trees: Iterable[Tree], *, or_x: bool) -> Tally:
    """Goes through each literal of each clause label. `or_x` is the correction."""
    tally = Tally("literals in the trees of the test formulas")
    for path, x, c, tree in trees:
        for node, ancestors in _clause_nodes(tree):
            below = [child.variable for child in node.children]
            for y, i in node.clause:
                if i == path.solution[y - 1]:
                    fine = y in below and y not in ancestors
                else:
                    fine = y in ancestors or (or_x and y == x)
                tally.add(True, fine, path, f"the literal x{y} ≠ {i} in the tree of x{x} = {c}")
    return tally


@on_instances(
    "prop-9",
    "Proposition 9",
    "In a clause label, a literal with the right colour names a child. One with a wrong colour "
    "names an ancestor or $x$ itself. No path repeats a variable.",
    f"every tree, {ON_SMALL_FORMULAS}",
    title="literals name a child, an ancestor or $x$",
    origin="corrected",
)
def proposition_9() -> Finding:
    return _proposition_9(_trees(), or_x=True).finding()


@claim(
    "prop-9-printed",
    "Proposition 9",
    "By part 1, for each literal $(y ≠ i)$ with $i < d$ in a clause label, some ancestor is "
    "labelled $y$.",
    "one tree",
    title="literals name a child or an ancestor",
    correction="prop-9",
    amendment="Add “or $y$ is $x$”.",
    effect="Nothing else changes: Appendix C allows for $x$.",
)
def proposition_9_printed() -> Finding:
    clauses = (((1, 1), (2, 1)), ((1, 1), (2, 2)), ((1, 2), (2, 1)))
    path = Specimen("the instance", Instance(2, 2, clauses), 1)
    tree = build_tree(path.instance, path.solution, x=1, c=1, height=1)
    label = " ∨ ".join(f"x_{y} ≠ {i}" for y, i in tree.clause)
    return refutes(
        _proposition_9([(path, 1, 1, tree)], or_x=False).failure is not None,
        f"take {path.in_full()}. The root of the tree for $x = x_1$ and $c = 1$ has the label "
        f"$({label})$, and no ancestor",
    )


@on_instances(
    "lemma-12",
    "Lemma 12",
    "If the tree of $(x, c)$ is cut at $p = π(x)$, then $c$ is not plausible for $x$.",
    f"every placement, {ON_SMALL_FORMULAS}",
    title="a cut tree rules out its colour",
    depends=("prop-9",),
)
def lemma_12() -> Finding:
    tally = Tally("choices of a tree and of the variables before $x$ that cut it")
    for path, x, c, tree in _trees():
        states = states_of(path.instance.n, x, marks=False)
        for before, _ in states.where(cut(tree, states.early)):
            tally.add(True, c not in path.plausible(before)[x], path, x, c, members(before))
    return tally.finding()


@on_instances(
    "prop-14",
    "Proposition 14",
    "A critical clause tree of height $h$ is cut at least as often as the infinite tree cut off at "
    "that height. This form, with no error term, is this project's.",
    f"every $p$, {ON_SMALL_FORMULAS}",
    title="a tree is cut with probability $≥ Q − error$",
)
def proposition_14() -> Finding:
    @cache  # many trees have the same counts
    def failure(n: int, d: int, k: int, height: int, counts: tuple[int, ...]) -> Point | None:
        def surplus(s: Symbols) -> Real:
            return chance(counts, weights(n, s.p, 0)) - Q_of_R(R_at_height(s.p, s.L, height), s.k)

        return counterexample(surplus, Domain(d, k, uses_R=False))

    tally = Tally("trees of the test formulas, each at every $p$")
    for path, x, c, tree in _trees():
        states = states_of(path.instance.n, x, marks=False)
        point = failure(*path.shape, path.height, states.counts(cut(tree, states.early)))
        tally.add(True, point is None, path, x, c, point and f"p = {point.low}")
    return tally.finding()


@on_instances(
    "lemma-20",
    "Lemma 20",
    "If $x$ is not privileged and ImpCut happens for the tree of $(x, c)$, then $A_(x,c)^imp = 0$.",
    f"every placement and set of eligible variables, {ON_SMALL_FORMULAS}",
    title="ImpCut rules out its colour",
    depends=("prop-9",),
)
def lemma_20() -> Finding:
    tally = Tally("choices of a tree, the earlier and the eligible variables that give ImpCut")
    beyond_cut = 0
    for path, x, c, tree in _impatient_trees():
        states = states_of(path.instance.n, x, marks=True)
        premise = imp_cut(tree, states.early, states.marked)
        beyond_cut += sum(states.counts(premise & ~cut(tree, states.early)))
        for before, later in states.where(premise):
            # The colours that are plausible with I_x = 0 or with I_x = 1.
            view = impatient_view(path, x, before, later)
            view += impatient_view(path, x, before, later | 1 << x)
            tally.add(True, c not in view, path, x, members(before), members(later))
    news = f"in {beyond_cut:,} of them Cut does not happen"
    return every(tally.finding(), Finding(Status.CHECKED if beyond_cut else Status.UNDECIDED, news))


@on_instances(
    "lemma-21",
    "Lemma 21",
    "If $x$ is not privileged and $p < θ$, ImpCut has probability at least $W^(k−1)$ in each of "
    "its trees, with the cut probability at height $h − 2$ in place of $Q$. This form, with no "
    "error term, is this project's.",
    f"$θ = 1/20, 1/2, 1$ at the paper's $c$, and $θ = 1$ at $c = 1/100$, {ON_SMALL_FORMULAS}",
    title="ImpCut has probability $≥ W^(k−1) − error$",
    depends=("lemma-21-algebra", "prop-14"),
)
def lemma_21() -> Finding:
    @cache  # many trees have the same counts
    def failure(
        n: int, d: int, k: int, height: int, counts: tuple[int, ...], rule: Rule
    ) -> Point | None:
        def surplus(s: Symbols) -> Real:
            marked = late_and_eligible(s.p, rule.theta, s.c)
            Q = Q_of_R(R_at_height(s.p, s.L, height - 2), k)
            W = W_below_theta(p=s.p, Q=Q, theta=rule.theta, c=s.c, d=d, k=k)
            return chance(counts, weights(n, s.p, marked)) - Q_of_R(W, k)

        domain = Domain(d, k, high=rule.theta, uses_R=False, eligibility=rule.eligibility)
        return counterexample(surplus, domain)

    tally = Tally("choices of such a tree, $θ$ and $c$, each at every $p ≤ θ$")
    for path, x, c, tree in _impatient_trees():
        states = states_of(path.instance.n, x, marks=True)
        counts = states.counts(imp_cut(tree, states.early, states.marked))
        for rule in LEMMA_21_RULES:
            point = failure(*path.shape, path.height, counts, rule)
            where = (path, x, c, f"θ = {rule.theta}", point and f"p = {point.low}")
            tally.add(True, point is None, *where)
    return tally.finding()
