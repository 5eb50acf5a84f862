"""What the ledger needs to check the deep analysis (docs/deep.md) on tiny instances."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from random import Random

from flint import fmpq

from bounds.csp.expectation import view_counts
from bounds.csp.instance import Clause, Instance, violates
from bounds.csp.probability import RightPath
from bounds.csp.trees import wrong_colours
from bounds.numerics.precision import to_fmpq, to_fraction


def node_kinds(
    instance: Instance, solution: Sequence[int], literal: tuple[int, int], layers: int
) -> Iterator[str]:
    """The kind of each clause node in the first layers of the deep analysis's tree for a literal.

    A violated clause is a node's own if its only wrong colour is the one flipped last. The node is
    "mixed", "own" or "double" as it has none, one or more of these. A double node is a leaf.
    """

    def wrong_literals(clause: Clause) -> list[tuple[int, int]]:
        return [(z, i) for z, i in clause if i != solution[z - 1]]

    def visit(parent: Sequence[int], last: tuple[int, int], layers: int) -> Iterator[str]:
        y, colour = last
        beta = [*parent[: y - 1], colour, *parent[y:]]
        violated = [clause for clause in instance.constraints if violates(beta, clause)]
        own = [clause for clause in violated if wrong_literals(clause) == [last]]
        yield ("mixed", "own", "double")[min(len(own), 2)]
        if len(own) < 2 and layers > 1:
            for z in (z for z, i in (own or violated)[0] if i == solution[z - 1]):
                for i in wrong_colours(instance.d, solution, z):
                    yield from visit(beta, (z, i), layers - 1)

    return visit(solution, literal, layers)


def tangled(n: int, d: int, k: int, seed: int) -> Instance:
    """A tiny sparse instance with only the solution (d, ..., d), and with mixed and double nodes.

    Critical clauses name random variables, so they often point back to an ancestor. Two literals
    get a second one. Each assignment that is left is then forbidden through its wrong colours.
    """
    random, variables = Random(seed), range(1, n + 1)
    wrong = list(product(variables, range(1, d)))
    clauses = [
        ((x, c), *((y, d) for y in random.sample([y for y in variables if y != x], k - 1)))
        for x, c in [*wrong, *random.sample(wrong, 2)]
    ]
    for colours in product(range(1, d + 1), repeat=n):
        if min(colours) < d and not any(violates(colours, clause) for clause in clauses):
            literals = random.sample(list(enumerate(colours, 1)), n)
            clauses.append(tuple(sorted(literals, key=lambda literal: literal[1] == d)[:k]))
    return Instance(n, d, tuple(clauses))


@lru_cache(maxsize=2**8)
def _situation_chances(others: int, p: Fraction, e: Fraction) -> dict[tuple[int, int], fmpq]:
    """By (i, j): the chance that i given variables are before x, j eligible, the rest neither."""
    before, eligible = to_fmpq(p), to_fmpq(e)
    return {
        (i, j): before**i * eligible**j * (1 - before - eligible) ** (others - i - j)
        for i in range(others + 1)
        for j in range(others + 1 - i)
    }


class RuledOut:
    """The exact probability that a wrong colour of x is ruled out at its turn, given I_x = 0."""

    def __init__(self, path: RightPath, x: int) -> None:
        self._others = path.instance.n - 1
        self._counts: dict[int, Counter[tuple[int, int]]] = defaultdict(Counter)
        for (plausible, i, j), count in view_counts(path, x, early=True, marked=False).items():
            for colour in set(path.reasoner.formula.colours) - set(plausible):
                self._counts[colour][i, j] += count

    def chance(self, colour: int, p: Fraction, e: Fraction) -> Fraction:
        """If each other variable is before x with probability p, and later and eligible with e."""
        chances = _situation_chances(self._others, p, e)
        terms = (count * chances[sizes] for sizes, count in self._counts[colour].items())
        return to_fraction(sum(terms, fmpq()))
