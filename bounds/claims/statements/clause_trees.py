"""The lemmas about critical clause trees (9, 12, 14, 20, 21), checked on small instances."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from bounds.claims.entries import Finding, claim
from bounds.claims.specimens import Specimen, Tally, small
from bounds.csp.expectation import impatient_view, situations
from bounds.csp.probability import members, subsets
from bounds.csp.trees import ClauseNode, build_tree, cut, imp_cut, privileged
from bounds.formulas import Real
from bounds.formulas.cuts import Q_of_R, R_at_height
from bounds.formulas.impatient import W_below_theta, late_and_eligible
from bounds.prover.decide import Domain, Symbols, counterexample
from bounds.results.status import Status

SMALL = "instances with n ≤ 11, h ≤ 5"
THETAS = (Fraction(1, 20), Fraction(1, 2), Fraction(1))


def _trees() -> Iterator[tuple[Specimen, int, int, ClauseNode]]:
    for path in small():
        for x, c in path.wrong_literals():
            yield path, x, c, build_tree(path.instance, path.solution, x=x, c=c, height=path.height)


def _impatient_trees() -> Iterator[tuple[Specimen, int, int, ClauseNode]]:
    """Those of height 3 or more whose variable is not privileged, with three colours or more."""
    for path, x, c, tree in _trees():
        deep = path.height >= 3 and path.instance.d >= 3
        if deep and not privileged(path.instance, path.solution, x):
            yield path, x, c, tree


def _clause_nodes(
    node: ClauseNode, ancestors: tuple[int, ...] = ()
) -> Iterator[tuple[ClauseNode, tuple[int, ...]]]:
    yield node, ancestors
    for child in node.children:
        for grandchild in child.children:
            yield from _clause_nodes(grandchild, (*ancestors, child.variable))


def _proposition_9(*, or_x: bool) -> Finding:
    tally = Tally("literals", "a clause label")
    for path, x, c, tree in _trees():
        for node, ancestors in _clause_nodes(tree):
            below = [child.variable for child in node.children]
            for y, i in node.clause:
                if i == path.solution[y - 1]:
                    fine = y in below and y not in ancestors
                else:
                    fine = y in ancestors or (or_x and y == x)
                tally.add(True, fine, path, f"the literal x{y} ≠ {i} in the tree of x{x} = {c}")
    return tally.finding()


@claim(
    "prop-9",
    "Proposition 9",
    "In a clause label, a literal with the right colour names a child. One with a wrong colour "
    "names an ancestor or x itself. No path repeats a variable.",
    f"every tree, {SMALL}",
    origin="corrected",
    expected=Status.CHECKED,
)
def proposition_9() -> Finding:
    return _proposition_9(or_x=True)


@claim(
    "prop-9-printed",
    "Proposition 9",
    "In a clause label, a literal with a wrong colour always names an ancestor.",
    "one tree",
    correction="prop-9",
    amendment="The literal names an ancestor or x itself.",
    effect="Theorem 1 is not affected: the proofs that use this allow for x.",
)
def proposition_9_printed() -> Finding:
    return _proposition_9(or_x=False)


@claim(
    "lemma-12",
    "Lemma 12",
    "If the tree of (x, c) is cut at p = π(x), then c is not plausible for x.",
    f"every placement, {SMALL}",
    depends=("prop-9",),
    expected=Status.CHECKED,
)
def lemma_12() -> Finding:
    tally = Tally("cases", "the tree cut")
    for path, x, c, tree in _trees():
        for before in subsets(path.everything & ~(1 << x)):
            earlier = members(before)
            tally.add(cut(tree, earlier), c not in path.plausible(before)[x], path, x, c, earlier)
    return tally.finding()


def _labels(tree: ClauseNode) -> int:
    return sum(1 << y for y in set(tree.labels()))


@claim(
    "prop-14",
    "Proposition 14",
    "A critical clause tree of height h is cut with probability at least R_h^(k−1). This form, "
    "with no error term, is this project's.",
    f"every p, {SMALL}",
    expected=Status.CHECKED,
)
def proposition_14() -> Finding:
    def surplus(path: Specimen, size: int, sizes: Counter[int], s: Symbols) -> Real:
        chance = sum(count * s.p**i * (1 - s.p) ** (size - i) for i, count in sizes.items())
        return chance - Q_of_R(R_at_height(s.p, s.L, path.height), s.k)

    tally = Tally("trees", "one solution")
    for path, x, c, tree in _trees():
        labels = _labels(tree)
        sizes = Counter(early.bit_count() for early in subsets(labels) if cut(tree, members(early)))
        domain = Domain(path.instance.d, path.instance.k, uses_R=False)
        point = counterexample(partial(surplus, path, labels.bit_count(), sizes), domain)
        tally.add(True, point is None, path, x, c, point and f"p = {point.low}")
    return tally.finding()


@claim(
    "lemma-20",
    "Lemma 20",
    "If x is not privileged and ImpCut happens for the tree of (x, c), then A_(x,c)^imp = 0.",
    f"every marking, {SMALL}",
    depends=("prop-9",),
    expected=Status.CHECKED,
)
def lemma_20() -> Finding:
    tally = Tally("cases", "ImpCut")
    beyond_cut = 0
    for path, x, c, tree in _impatient_trees():
        for before, later in situations(path, x, early=True):
            earlier, marked = members(before), members(later)
            premise = imp_cut(tree, earlier, marked)
            beyond_cut += premise and not cut(tree, earlier)
            views = (impatient_view(path, x, before, later | own << x) for own in (0, 1))
            tally.add(premise, premise and all(c not in v for v in views), path, x, earlier, marked)
    verdict, evidence = tally.finding()
    if verdict == Status.CHECKED and not beyond_cut:
        verdict = Status.UNDECIDED
    return Finding(verdict, f"{evidence}; {beyond_cut} with ImpCut but not Cut")


def _imp_cut_counts(tree: ClauseNode) -> Counter[tuple[int, ...]]:
    """ImpCut's outcomes, by how many labels are early, marked, unmarked, and late below level 1."""
    labels, top = _labels(tree), sum(1 << node.variable for node in tree.children)
    return Counter(
        tuple(
            x.bit_count() for x in (early, marked, top & ~early & ~marked, labels & ~top & ~early)
        )
        for early in subsets(labels)
        for marked in subsets(top & ~early)
        if imp_cut(tree, members(early), members(marked))
    )


@claim(
    "lemma-21",
    "Lemma 21",
    "If x is not privileged and p < θ, ImpCut has probability at least W^(k−1), with the cut "
    "probability at height h − 2 in place of Q. This form, with no error term, is this project's.",
    f"θ = 1/20, 1/2, 1; {SMALL}",
    depends=("lemma-21-algebra", "prop-14"),
    expected=Status.CHECKED,
)
def lemma_21() -> Finding:
    def surplus(height: int, counts: Counter[tuple[int, ...]], theta: Fraction, s: Symbols) -> Real:
        marked = late_and_eligible(s.p, theta, s.c)
        chance = sum(
            count * s.p**a * marked**b * (1 - s.p - marked) ** c * (1 - s.p) ** d
            for (a, b, c, d), count in counts.items()
        )
        Q = Q_of_R(R_at_height(s.p, s.L, height - 2), s.k)
        W = W_below_theta(p=s.p, Q=Q, theta=theta, c=s.c, d=s.d, k=s.k)
        return chance - Q_of_R(W, s.k)

    tally = Tally("pairs of a tree and a θ", "x not privileged")
    for path, x, c, tree in _impatient_trees():
        counts = _imp_cut_counts(tree)
        for theta in THETAS:
            domain = Domain(path.instance.d, path.instance.k, high=theta, uses_R=False)
            point = counterexample(partial(surplus, path.height, counts, theta), domain)
            tally.add(True, point is None, path, x, c, f"θ = {theta}", point and f"p = {point.low}")
    return tally.finding()
