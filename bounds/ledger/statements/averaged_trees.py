"""The tree of the averaged theorem's proof (docs/proofs/averaged.md), built on a tiny instance.

Its cuts are events in the sense of `bounds.ledger.states`.
"""

from collections import defaultdict
from functools import partial
from typing import NamedTuple

from bounds.csp.instance import Clause
from bounds.csp.trees import Hypotheses, all_but_one, all_of, violated, wrong_colours
from bounds.ledger.specimens import Specimen
from bounds.ledger.states import states_of


class CutEvents(NamedTuple):
    """A clause node's weak and strong cut, and the kind and distance of each leaf under it."""

    weak: int
    strong: int
    leaves: tuple[tuple[str, int], ...]

    @property
    def is_leaf(self) -> bool:
        return any(distance == 0 for _, distance in self.leaves)


class AveragedTrees:
    """The trees for the wrong colours of x, with T = `layers` and ordinary trees of this height.

    `nodes` holds their inner nodes and leaves, and `clauses` the clauses of each colour's tree.
    """

    def __init__(self, path: Specimen, x: int, layers: int, height: int) -> None:
        self._path, self._layers, self._height = path, layers, height
        self._violated = partial(violated, path.instance, path.solution)
        self.states = states_of(path.instance.n, x, marks=True)
        self._early, self._marked = self.states.early, self.states.marked
        self.nodes: set[CutEvents] = set()
        self.clauses: dict[int, set[Clause]] = defaultdict(set)
        self.roots = {pair[1]: self._clause_node((pair,)) for (pair,) in self._under((), x)}

    def _under(self, above: Hypotheses, y: int) -> list[Hypotheses]:
        colours = wrong_colours(self._path.instance.d, self._path.solution, y)
        return [(*above, (y, colour)) for colour in colours]

    def _take(self, hypotheses: Hypotheses, clause: Clause) -> set[int]:
        """Put a clause into the tree, and give its children."""
        _, root_colour = hypotheses[0]
        self.clauses[root_colour].add(clause)
        return {y for y, colour in clause if colour == self._path.solution[y - 1]}

    def _ordinary(self, hypotheses: Hypotheses, height: int) -> int:
        """The paper's Cut of an ordinary clause node."""
        children = self._take(hypotheses, self._violated(hypotheses)[0])
        return all_of(self._ordinary_child(hypotheses, y, height) for y in children)

    def _ordinary_child(self, above: Hypotheses, y: int, height: int) -> int:
        if height == 1:
            return self._early[y]
        cuts = (self._ordinary(below, height - 2) for below in self._under(above, y))
        return self._early[y] | all_of(cuts)

    def _double(self, above: Hypotheses, first: set[int], second: set[int]) -> CutEvents:
        """A double leaf, whose two own clauses have these children."""
        height = self._height
        first, second = sorted((first, second), key=len)
        strong = all_of(self._early[y] for y in first)
        strong |= all_of(self._early[z] for z in second)
        shared = first if len(first) < self._path.instance.k - 1 else first & second
        cuts = [self._ordinary_child(above, y, height) for y in shared]
        for y in first - shared:
            copies = self._under(above, y)
            below = (self._ordinary_child(h, z, height + 2) for h in copies for z in second - first)
            cuts.append(self._early[y] | all_of(below))
        return CutEvents(strong | all_of(cuts), strong, (("double", 0),))

    def _plain_leaf(self, hypotheses: Hypotheses, kind: str) -> CutEvents:
        """A mixed or a last leaf, which is never strongly cut."""
        return CutEvents(self._ordinary(hypotheses, self._height), 0, ((kind, 0),))

    def _inner(self, hypotheses: Hypotheses, children: set[int]) -> CutEvents:
        weak, strong, leaves = -1, -1, []
        for y in children:
            below = [self._clause_node(longer) for longer in self._under(hypotheses, y)]
            strongs = [node.strong for node in below]
            assigned = self._early[y] | self._marked[y] & all_but_one(strongs)
            weak &= assigned | all_of(node.weak for node in below)
            strong &= assigned | all_of(strongs)
            leaves += [(kind, t + 1) for node in below for kind, t in node.leaves]
        return CutEvents(weak, strong, tuple(sorted(leaves)))

    def _clause_node(self, hypotheses: Hypotheses) -> CutEvents:
        earlier = set(hypotheses[:-1])
        own = [C for C in self._violated(hypotheses) if earlier.isdisjoint(C)]
        if len(earlier) == self._layers:
            node = self._plain_leaf(hypotheses, "last")
        elif not own:
            node = self._plain_leaf(hypotheses, "mixed")
        elif len(own) == 1:
            node = self._inner(hypotheses, self._take(hypotheses, own[0]))
        else:
            node = self._double(hypotheses, *(self._take(hypotheses, C) for C in own[:2]))
        self.nodes.add(node)
        return node
