"""Critical clause trees (Algorithm 3), their cut events, and privileged variables.

The paper writes the solution as (d, ..., d). Here it is any solution, and "wrong colours" are the
d - 1 others. An event is a bit mask with a bit for each placement, and -1 always happens. Entry y
of `early` is the event that y is placed before p, and of `marked` that it is later and eligible.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import and_, or_

from bounds.csp.instance import Clause, Instance
from bounds.formulas.cuts import branching

Hypotheses = tuple[tuple[int, int], ...]
"""The pairs (variable, wrong colour) on the path to a clause node, from the top."""


@dataclass(frozen=True)
class VariableNode:
    """A node at an odd level. It has a child for each wrong colour, or is a safe leaf."""

    variable: int
    children: tuple["ClauseNode", ...]


@dataclass(frozen=True)
class ClauseNode:
    """A node at an even level, labelled with a clause. Without children it is an unsafe leaf."""

    clause: Clause
    children: tuple[VariableNode, ...]

    def labels(self) -> Iterator[int]:
        """The variables of all nodes below this one, with repeats."""
        for node in self.children:
            yield node.variable
            for child in node.children:
                yield from child.labels()


def wrong_colours(d: int, solution: Sequence[int], x: int) -> list[int]:
    return [c for c in range(1, d + 1) if c != solution[x - 1]]


def violated(instance: Instance, solution: Sequence[int], hypotheses: Hypotheses) -> list[Clause]:
    """The clauses that the solution violates once it is changed by the hypotheses."""
    beta = set((dict(enumerate(solution, 1)) | dict(hypotheses)).items())
    return list(filter(beta.issuperset, instance.constraints))


def build_tree(
    instance: Instance, solution: Sequence[int], x: int, c: int, height: int
) -> ClauseNode:
    """T^h_(x,c) for the only solution. Of the violated clauses, the instance's first is taken."""

    def grow(hypotheses: Hypotheses, depth: int) -> ClauseNode:
        if not (clauses := violated(instance, solution, hypotheses)):
            raise ValueError("a critical clause tree needs a wrong colour and only one solution")
        children = []
        for z in (z for z, i in clauses[0] if i == solution[z - 1]):
            colours = wrong_colours(instance.d, solution, z) if depth + 1 < height else []
            below = (grow((*hypotheses, (z, i)), depth + 2) for i in colours)
            children.append(VariableNode(z, tuple(below)))
        return ClauseNode(clauses[0], tuple(children))

    return grow(((x, c),), 0)


def all_of(events: Iterable[int]) -> int:
    return reduce(and_, events, -1)


def all_but_one(events: Sequence[int]) -> int:
    """That at most one of these events fails."""
    return reduce(or_, (all_of([*events[:j], *events[j + 1 :]]) for j in range(len(events))))


def cut(node: ClauseNode | VariableNode, early: Sequence[int]) -> int:
    """Cut_p (Definition 11): every path to a safe leaf has a label that is placed before p."""
    below = all_of(cut(child, early) for child in node.children)
    if isinstance(node, ClauseNode):
        return below
    return early[node.variable] | (below if node.children else 0)


def local_imp_cut(node: VariableNode, early: Sequence[int], marked: Sequence[int]) -> int:
    """LocalImpCut_p of a level-1 node, in a tree of height 3 or more.

    Its variable is before p, or it is eligible and level 3 leaves it at most one wrong colour.
    """
    ruled_out = [all_of(early[z.variable] for z in child.children) for child in node.children]
    return early[node.variable] | marked[node.variable] & all_but_one(ruled_out)


def imp_cut(tree: ClauseNode, early: Sequence[int], marked: Sequence[int]) -> int:
    """ImpCut_p: each subtree of the root is cut, or cut locally by impatience."""
    return all_of(cut(node, early) | local_imp_cut(node, early, marked) for node in tree.children)


def privileged(instance: Instance, solution: Sequence[int], x: int) -> bool:
    """Definition 16: up to level 3, one of x's trees lacks a node or repeats a label."""
    full = (instance.k - 1) * (1 + branching(instance.d, instance.k))
    trees = (
        build_tree(instance, solution, x, c, 3) for c in wrong_colours(instance.d, solution, x)
    )
    return any(len(set(tree.labels())) < full for tree in trees)


def node_kinds(
    instance: Instance, solution: Sequence[int], literal: tuple[int, int], layers: int
) -> Iterator[str]:
    """The kind of each clause node in the first layers of the deep analysis's tree for a literal.

    A violated clause is a node's own if its only wrong colour is the one flipped last. The node is
    "mixed", "own" or "double" as it has none, one or more of these. A double node is a leaf.
    """

    def visit(hypotheses: Hypotheses) -> Iterator[str]:
        clauses = violated(instance, solution, hypotheses)
        own = list(filter(set(hypotheses[:-1]).isdisjoint, clauses))
        yield ("mixed", "own", "double")[min(len(own), 2)]
        if len(own) < 2 and len(hypotheses) < layers:
            for z in (z for z, i in (own or clauses)[0] if i == solution[z - 1]):
                for i in wrong_colours(instance.d, solution, z):
                    yield from visit((*hypotheses, (z, i)))

    return visit((literal,))
