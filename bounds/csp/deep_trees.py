"""The top of the deep analysis's tree (docs/deep.md), and how often a colour is ruled out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from random import Random

from flint import fmpq

from bounds.csp.expectation import impatient_view, situations
from bounds.csp.instance import Instance, violates
from bounds.csp.probability import RightPath
from bounds.csp.trees import wrong_colours
from bounds.numerics.rationals import to_fmpq, to_fraction


def node_kinds(
    instance: Instance, solution: Sequence[int], literal: tuple[int, int], layers: int
) -> Iterator[str]:
    """Whether each clause node of the first layers is own, mixed or double. None below a double."""

    def visit(parent: Sequence[int], last: tuple[int, int], layers: int) -> Iterator[str]:
        y, colour = last
        beta = [*parent[: y - 1], colour, *parent[y:]]
        violated = [clause for clause in instance.constraints if violates(beta, clause)]
        own = [c for c in violated if [(z, i) for z, i in c if i != solution[z - 1]] == [last]]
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


class RuledOut:
    """The exact probability that a wrong colour of x is ruled out at its turn, given I_x = 0."""

    def __init__(self, path: RightPath, x: int) -> None:
        self._others = path.instance.n - 1
        self._views = Counter(
            (impatient_view(path, x, before, marked), before.bit_count(), marked.bit_count())
            for before, marked in situations(path, x, early=True)
        )

    def chance(self, colour: int, p: Fraction, e: Fraction) -> Fraction:
        """Each other variable is early with probability p, and late and eligible with e."""
        early, marked = to_fmpq(p), to_fmpq(e)
        terms = (
            count * early**i * marked**j * (1 - early - marked) ** (self._others - i - j)
            for (plausible, i, j), count in self._views.items()
            if colour not in plausible
        )
        return to_fraction(sum(terms, fmpq()))
