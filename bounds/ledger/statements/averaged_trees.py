"""The tree of the averaged theorem's proof (docs/proofs/averaged.md), built on a tiny instance.

A *state* says of each variable but x whether it is early, marked or plain. An event is a set of
states, held as a bit mask, so that & and | mean "and" and "or".
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import reduce
from operator import and_, or_
from typing import NamedTuple, TypeAlias

from flint import arb

from bounds.csp.instance import Clause, violates
from bounds.csp.probability import situations
from bounds.csp.trees import wrong_colours
from bounds.ledger.specimens import Specimen

Hypotheses: TypeAlias = tuple[tuple[int, int], ...]
"""The pairs (variable, wrong colour) on the path to a clause node, from the top."""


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
        self.states = list(situations(path, x, early=True))
        self.always = (1 << len(self.states)) - 1
        variables = range(path.instance.n + 1)
        self._early = [self.event(early >> y & 1 for early, _ in self.states) for y in variables]
        self._marked = [self.event(marked >> y & 1 for _, marked in self.states) for y in variables]
        self._by_sizes = Counter[tuple[int, int]]()  # that so many are early, and so many marked
        for i, (early, marked) in enumerate(self.states):
            self._by_sizes[early.bit_count(), marked.bit_count()] += 1 << i
        self.nodes: set[CutEvents] = set()
        self.clauses: dict[int, set[Clause]] = defaultdict(set)
        self.roots = {pair[1]: self._clause_node((pair,)) for (pair,) in self._under((), x)}

    @staticmethod
    def event(happens: Iterable[object]) -> int:
        """The event that happens in the states for which these entries are true."""
        return sum(1 << i for i, true in enumerate(happens) if true)

    def chance(self, event: int, p: arb, e: arb) -> arb:
        """The event's probability, if a variable is early with probability p and marked with e."""
        total, others = arb(0), self._path.instance.n - 1
        for (i, j), states in self._by_sizes.items():
            if count := (event & states).bit_count():
                total += count * p**i * e**j * (1 - p - e) ** (others - i - j)
        return total

    def _all(self, events: Iterable[int]) -> int:
        return reduce(and_, events, self.always)

    def _under(self, above: Hypotheses, y: int) -> list[Hypotheses]:
        colours = wrong_colours(self._path.instance.d, self._path.solution, y)
        return [(*above, (y, colour)) for colour in colours]

    def _violated(self, hypotheses: Hypotheses) -> Iterator[Clause]:
        changed = dict(enumerate(self._path.solution, 1)) | dict(hypotheses)
        colours = list(changed.values())
        return (clause for clause in self._path.instance.constraints if violates(colours, clause))

    def _take(self, hypotheses: Hypotheses, clause: Clause) -> set[int]:
        """Put a clause into the tree, and give its children."""
        _, root_colour = hypotheses[0]
        self.clauses[root_colour].add(clause)
        return {y for y, colour in clause if colour == self._path.solution[y - 1]}

    def _ordinary(self, hypotheses: Hypotheses, height: int) -> int:
        """The paper's Cut of an ordinary clause node."""
        children = self._take(hypotheses, next(self._violated(hypotheses)))
        return self._all(self._ordinary_child(hypotheses, y, height) for y in children)

    def _ordinary_child(self, above: Hypotheses, y: int, height: int) -> int:
        if height == 1:
            return self._early[y]
        cuts = (self._ordinary(below, height - 2) for below in self._under(above, y))
        return self._early[y] | self._all(cuts)

    def _double(self, above: Hypotheses, first: set[int], second: set[int]) -> CutEvents:
        """A double leaf, whose two own clauses have these children."""
        height = self._height
        first, second = sorted((first, second), key=len)
        strong = self._all(self._early[y] for y in first)
        strong |= self._all(self._early[z] for z in second)
        shared = first if len(first) < self._path.instance.k - 1 else first & second
        cuts = [self._ordinary_child(above, y, height) for y in shared]
        for y in first - shared:
            copies = self._under(above, y)
            below = (self._ordinary_child(h, z, height + 2) for h in copies for z in second - first)
            cuts.append(self._early[y] | self._all(below))
        return CutEvents(strong | self._all(cuts), strong, (("double", 0),))

    def _plain_leaf(self, hypotheses: Hypotheses, kind: str) -> CutEvents:
        """A mixed or a last leaf, which is never strongly cut."""
        return CutEvents(self._ordinary(hypotheses, self._height), 0, ((kind, 0),))

    def _inner(self, hypotheses: Hypotheses, children: set[int]) -> CutEvents:
        weak, strong, leaves = self.always, self.always, []
        for y in children:
            below = [self._clause_node(longer) for longer in self._under(hypotheses, y)]
            strongs = [node.strong for node in below]
            all_but = (self._all(strongs[:j] + strongs[j + 1 :]) for j in range(len(below)))
            assigned = self._early[y] | self._marked[y] & reduce(or_, all_but)
            weak &= assigned | self._all(node.weak for node in below)
            strong &= assigned | self._all(strongs)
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
