"""The tiny instances on which the lemmas about formulas are checked, and the count of cases."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from itertools import count, product

from flint import arb

from bounds.csp.experiments.success import COMPARED_DIGITS
from bounds.csp.instance import Clause, Instance
from bounds.csp.planting import FAMILIES, plant, tangled
from bounds.csp.probability import RightPath
from bounds.csp.sat import only_solution
from bounds.csp.trees import wrong_colours
from bounds.formulas.cuts import branching, height_for
from bounds.ledger.entries import claim
from bounds.ledger.findings import Finding
from bounds.values.record import Status

SMALL_C = Fraction(1, 100)
"""An eligibility far below the paper's, at which the lemmas that involve c are checked too."""

BITS = 160
"""The working precision of the checks on instances, and so of the balls in their caches."""

on_instances = partial(claim, expected=Status.CHECKED)
"""Like `claim`, for a statement about all formulas, whose check returns a `Tally`'s finding."""


@dataclass
class Tally:
    """Counts the cases of a check. It passes only if the premise held in some, and none failed.

    `unit` names the cases in which the premise holds.
    """

    unit: str
    relevant: int = 0
    tight: int = 0
    failure: str | None = None
    doubt: str | None = None

    def add(self, premise: bool, conclusion: bool, *where: object) -> None:
        """Count one case. `where` describes it, should it be the first to fail."""
        self.relevant += premise
        if premise and not conclusion and self.failure is None:
            self.failure = ", ".join(map(str, where))

    def add_bound(self, low: arb, high: arb, *where: object) -> None:
        """Count one case of low <= high. It is tight if the balls overlap and are narrow."""
        self.add(True, not low > high, *where, low, high)
        if low.overlaps(high):
            self.tight += 1
            if not abs(high - low) < arb(10) ** -COMPARED_DIGITS:
                self.doubt = ", ".join(map(str, where))

    def finding(self, subject: str = "") -> Finding:
        """The evidence starts with `subject`, which "holds" or "fails"."""
        total, tight = self.relevant, self.tight
        if self.failure is not None:
            return Finding(Status.REFUTED, f"{subject}fails for {self.failure}")
        if self.doubt is not None:
            return Finding(Status.UNDECIDED, f"{subject}is not decided for {self.doubt}")
        if total == tight:
            return Finding(Status.UNDECIDED, f"no {self.unit} tested the statement")
        if not tight:
            return Finding(Status.CHECKED, f"{subject}holds for all {total:,} {self.unit}")
        return Finding(
            Status.CHECKED,
            f"{subject}holds strictly for {total - tight:,} of {total:,} {self.unit}. For the "
            f"other {tight:,}, the two sides agree to {COMPARED_DIGITS} digits",
        )


class Specimen(RightPath):
    """A test instance with one solution, a strength D, and the tree height that D reaches."""

    def __init__(self, name: str, instance: Instance, strength: int) -> None:
        # Of these instances only the planted ones come with a solution, which `plant` found unique.
        super().__init__(instance, instance.solution or only_solution(instance), strength)
        self.name = f"{name} at D = {strength}"
        self.shape = instance.n, instance.d, instance.k
        self.height = height_for(strength, branching(instance.d, instance.k))

    def __str__(self) -> str:
        return self.name

    def in_full(self) -> str:
        """The instance in words, for a counterexample. Its clauses must all have two literals."""
        clauses = [f"$(x_{x}x_{y} ≠ {a}{b})$" for (x, a), (y, b) in self.instance.clauses]
        return (
            f"the ({self.instance.d},2)-CSP whose clauses, written as in the paper's Section 3, "
            f"are {', '.join(clauses)}. Its only solution is ({', '.join(map(str, self.solution))})"
        )

    def wrong_literals(self) -> Iterator[tuple[int, int]]:
        for x in range(1, self.instance.n + 1):
            yield from ((x, c) for c in wrong_colours(self.instance.d, self.solution, x))


def _planted(n: int, d: int, k: int, strengths: tuple[int, ...]) -> Iterator[Specimen]:
    for family, seed in product(FAMILIES, range(2)):
        name = f"plant({n}, {d}, {k}, seed={seed}, family={family!r})"
        instance = plant(n, d, k, seed=seed, family=family)
        yield from (Specimen(name, instance, strength) for strength in strengths)


def tangled_ones(n: int, d: int, k: int, *, strength: int, seeds: int) -> Iterator[Specimen]:
    """Sparse instances, in whose trees many clauses point back to an ancestor."""
    for seed in range(seeds):
        yield Specimen(f"tangled({n}, {d}, {k}, seed={seed})", tangled(n, d, k, seed), strength)


@cache
def feedback() -> Specimen:
    """The counterexample to Lemma 8: once set, x3 lets x1 and x2 be set, which then restrict x3."""
    clauses = []
    for y in (1, 2):
        clauses += [((y, colour), (3, y)) for colour in (1, 2, 3)]  # x_y rules out x_3 = y
        clauses += [((y, colour), (3, 3)) for colour in (1, 2)]  # x_3 = 3 leaves x_y one colour
    return Specimen("the feedback instance", Instance(3, 3, tuple(clauses)), 1)


def _full_tree(d: int, k: int) -> Specimen:
    """An instance in which variable 1 is not privileged: its trees have distinct labels."""
    L, fresh = branching(d, k), count(k + 1)
    planted = plant(k + (k - 1) * L, d, k)
    solution = only_solution(planted)

    def critical(x: int, c: int, others: list[int]) -> Clause:
        return ((x, c), *((y, solution[y - 1]) for y in others))

    level_one = list(range(2, k + 1))
    clauses = [critical(1, c, level_one) for c in wrong_colours(d, solution, 1)]
    for y in level_one:
        for c in wrong_colours(d, solution, y):
            clauses.append(critical(y, c, [next(fresh) for _ in range(k - 1)]))
    instance = Instance(planted.n, d, (*clauses, *planted.clauses))
    return Specimen(f"the full ({d},{k}) tree", instance, 1 + L)


@cache
def tiny() -> list[Specimen]:
    """Instances small enough to go through every order with every set of eligible variables."""
    shapes = [(4, 3, 2, (1, 3)), (4, 4, 2, (4,)), (4, 3, 3, (1, 5)), (4, 2, 3, (3,))]
    return [feedback(), *(specimen for shape in shapes for specimen in _planted(*shape))]


@cache
def small() -> list[Specimen]:
    """Instances large enough for trees of height 5, and for variables that are not privileged."""
    shapes = [(6, 3, 2, (1, 3, 7)), (6, 4, 2, (4,)), (5, 3, 3, (5,)), (6, 2, 3, (3,))]
    planted = [specimen for shape in shapes for specimen in _planted(*shape)]
    return [*planted, _full_tree(4, 2), _full_tree(5, 2), _full_tree(3, 3)]
