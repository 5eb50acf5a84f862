"""Exact probabilities on a small instance: of ending in a given solution, and of Plaus(x).

A run ends in a solution only if every choice is that solution's colour, so its state is the set of
variables assigned so far. Sets of variables are bit masks here: variable x is bit x.

The laws of A_x and A_x^imp (Section 2) give the Jensen bounds of Lemmas 6 and 7. Given pi(x) = p,
each other variable is before x, later and eligible, or neither. So every probability in these laws
is a polynomial in p, one for p < theta and one for p >= theta.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import factorial
from typing import TYPE_CHECKING, TypeAlias

from flint import arb, arb_poly

from bounds.csp.implication import Colours, Reasoner
from bounds.csp.instance import Formula, Instance
from bounds.csp.refutation import Search
from bounds.csp.trees import wrong_colours
from bounds.formulas import Real
from bounds.formulas.impatient import late_and_eligible
from bounds.numerics.parallel import run_all
from bounds.numerics.precision import ball, log2, to_fmpq, to_fraction
from bounds.values.rule import Rule

if TYPE_CHECKING:
    from bounds.csp.counting import Array

MAX_N_PPSZ = 24
MAX_N_IMPATIENT = 15
MAX_SOLUTIONS = 2000

ViewCounts: TypeAlias = Counter[tuple[Colours, int, int]]
Law: TypeAlias = dict[Colours, arb_poly]
"""For each set of plausible colours, its probability as a polynomial in p."""


def mask(variables: Iterable[int]) -> int:
    """The set of these distinct variables."""
    return sum(1 << x for x in variables)


def members(variables: int) -> list[int]:
    """The variables in a set, in ascending order."""
    return [x for x in range(1, variables.bit_length()) if variables >> x & 1]


def subsets(variables: int) -> Iterator[int]:
    """All subsets of a set, from the whole to the empty one."""
    subset = variables
    while subset:
        yield subset
        subset = (subset - 1) & variables
    yield 0


def most_solutions(n: int, rule: Rule) -> int:
    """The most solutions with which an exact probability is computed. It is 0 if n is too large.

    Each solution takes a table of 2^n states, or of 3^n with impatience.
    """
    base, largest_n = (2, MAX_N_PPSZ) if rule.patient else (3, MAX_N_IMPATIENT)
    return min(MAX_SOLUTIONS, int(base ** (largest_n - n)))


class RightPath:
    """An instance as the algorithm sees it while every choice has been the solution's colour."""

    def __init__(self, instance: Instance, solution: Sequence[int], strength: int) -> None:
        self.instance, self.solution = instance, solution
        self.everything = (1 << instance.n + 1) - 2
        self.reasoner = Reasoner(Formula.of(instance), strength)
        self._plausible: dict[int, list[Colours]] = {}
        self._impatient: dict[tuple[int, bool], dict[tuple[int, int], int]] = {}
        self.counted_views: dict[tuple[int, bool, bool], ViewCounts] = {}
        """The results of `view_counts`, which serve every rule and precision."""

    def _reason(self, x: int, c: int, known: int) -> int | None:
        """A part of `known` that is enough to rule out x = c, or None if all of it is not."""
        formula = self.reasoner.formula
        alpha = formula.blank()
        for y in members(known):
            alpha[y] = self.solution[y - 1]
        found = Search(formula, self.reasoner.strength, alpha).against(x, c)
        if found is None:
            return None
        return mask({y for clause in found for y, _ in clause}) & known

    def _reasons(self, x: int, c: int) -> list[int]:
        """Sets of variables such that x = c is ruled out exactly if one of the sets is known.

        Such *reasons* exist because what is ruled out stays so. Given one reason, any set that
        does not contain it lacks some first variable of it. The search tries each in turn.
        """
        reasons: list[int] = []

        def cover(least: int, most: int) -> None:
            """Find a reason in each set between `least` and `most` that rules out x = c."""
            within = (reason for reason in reasons if reason & most == reason)
            reason = min(within, key=lambda r: (r & ~least).bit_count(), default=None)
            if reason is None:
                if (reason := self._reason(x, c, most)) is None:
                    return
                reasons.append(reason)
            for y in members(reason & ~least):
                cover(least, most & ~mask([y]))
                least |= mask([y])

        cover(0, self.everything & ~mask([x]))
        return reasons

    @cached_property
    def reasons(self) -> dict[int, dict[int, list[int]]]:
        """The `_reasons` of each variable and wrong colour. All searches happen here."""
        n, d = self.instance.n, self.instance.d
        found: dict[int, dict[int, list[int]]] = {x: {} for x in range(1, n + 1)}
        literals = [(x, c) for x in found for c in wrong_colours(d, self.solution, x)]
        for (x, c), reasons in zip(literals, run_all(self._reasons, literals), strict=True):
            found[x][c] = reasons
        return found

    def plausible(self, known: int) -> list[Colours]:
        """Entry x, for x outside `known`, is Plaus(x) once those variables are set rightly."""
        if known not in self._plausible:
            row: list[Colours] = [()]
            for reasons in self.reasons.values():
                ruled_out = {c for c in reasons for r in reasons[c] if r & known == r}
                row.append(tuple([c for c in self.reasoner.formula.colours if c not in ruled_out]))
            self._plausible[known] = row
        return self._plausible[known]

    @cached_property
    def ready(self) -> list[int]:
        """Entry `known` is the set of the other variables with at most two plausible colours."""
        table = [0] * (self.everything + 1)
        for known in subsets(self.everything):
            colours, unset = self.plausible(known), members(self.everything & ~known)
            table[known] = mask(y for y in unset if len(colours[y]) <= 2)
        return table

    def _choices(self, propagate: bool) -> "Array":
        """The number of plausible colours, for each set of known variables and each variable."""
        from bounds.csp import counting

        by_variable = self.reasons.values()
        # In counting.py variable x is bit x - 1.
        rows = [[[r >> 1 for r in reasons] for reasons in of_x.values()] for of_x in by_variable]
        table = counting.table_of_choices(self.instance.d, rows)
        return counting.propagated(table) if propagate else table

    def _average(self, rule: Rule, c: Real, propagate: bool) -> Real:
        """The impatient algorithm's success probability, from the sums of `impatient_weights`.

        A given order, with its first s variables before theta, has probability
        theta^s (1-theta)^(n-s) / (s! (n-s)!). A given e of those are the eligible ones with
        probability c^e (1-c)^(s-e).
        """
        from bounds.csp import counting

        n, d, key = self.instance.n, self.instance.d, (rule.cutoff, propagate)
        if key not in self._impatient:
            choices = self._choices(propagate)
            self._impatient[key] = counting.impatient_weights(choices, d, rule.cutoff)
        theta, total = to_fmpq(rule.theta), 0
        for (s, e), weight in self._impatient[key].items():
            order = theta**s * (1 - theta) ** (n - s) / (factorial(s) * factorial(n - s))
            total += order * c**e * (1 - c) ** (s - e) * weight
        return total / counting.common_multiple(d) ** n

    def fraction(self, rule: Rule, *, propagate: bool = False) -> Fraction | None:
        """The chance of ending in the solution, or None if it involves the irrational c."""
        from bounds.csp import counting

        if rule.patient:
            n, d = self.instance.n, self.instance.d
            choices = self._choices(propagate)
            weight = counting.patient_weights(choices, d)[0]
            return Fraction(weight, factorial(n) * counting.common_multiple(d) ** n)
        if rule.eligibility is None:
            return None
        return to_fraction(self._average(rule, to_fmpq(rule.eligibility), propagate))

    def probability(self, rule: Rule, *, propagate: bool = False) -> arb:
        """The chance of ending in the solution, as a ball."""
        exact = self.fraction(rule, propagate=propagate)
        return arb(self._average(rule, rule.c, propagate)) if exact is None else ball(exact)


def impatient_view(path: RightPath, x: int, before: int, eligible: int) -> Colours:
    """Plaus(x) given V_x^imp: the variables before x, and those that the while loop then sets.

    A variable that is ready stays ready, so the order of the while loop does not matter.
    """
    known = before
    while ready := path.ready[known] & eligible:
        known |= ready
    return path.plausible(known & ~(1 << x))[x]


def situations(n: int, x: int, *, early: bool) -> Iterator[tuple[int, int]]:
    """All pairs of the variables before x and the eligible ones after x, as bit masks.

    `early` says that x is placed before theta. If it is not, no later variable is eligible.
    """
    others = mask(range(1, n + 1)) & ~(1 << x)
    for before in subsets(others):
        for later in subsets(others & ~before if early else 0):
            yield before, later


def view_counts(path: RightPath, x: int, *, early: bool, marked: bool) -> ViewCounts:
    """The `situations`, counted by x's plausible colours and by the sizes of their two sets."""
    if (x, early, marked) not in path.counted_views:
        own_mark = marked << x
        path.counted_views[x, early, marked] = Counter(
            (
                impatient_view(path, x, before, later | own_mark),
                before.bit_count(),
                later.bit_count(),
            )
            for before, later in situations(path.instance.n, x, early=early)
        )
    return path.counted_views[x, early, marked]


def law(path: RightPath, x: int, rule: Rule, *, early: bool, marked: bool = False) -> Law:
    """The law of x's plausible colours given pi(x) = p and I_x = marked. `early` is p < theta."""
    p = arb_poly([0, 1])
    chance = late_and_eligible(p, ball(rule.theta), rule.c) if early else arb_poly()
    neither, others = 1 - p - chance, path.instance.n - 1
    found: Law = defaultdict(arb_poly)
    for (colours, i, j), count in view_counts(path, x, early=early, marked=marked).items():
        found[colours] += count * p**i * chance**j * neither ** (others - i - j)
    return found


def area(poly: arb_poly, low: Fraction, high: Fraction) -> arb:
    """The integral of a polynomial from low to high."""
    antiderivative = poly.integral()
    return antiderivative(ball(high)) - antiderivative(ball(low))


def expected_cost(path: RightPath, x: int, rule: Rule) -> arb:
    """E log2 max(1 + I_x, A_x^imp), for cut-off 2. For PPSZ it is E log2 A_x."""

    def cost(*, early: bool, marked: bool = False) -> arb_poly:
        chances = law(path, x, rule, early=early, marked=marked).items()
        terms = (chance * log2(max(1 + marked, len(colours))) for colours, chance in chances)
        return sum(terms, arb_poly())

    if rule.patient:
        return area(cost(early=False), Fraction(0), Fraction(1))
    c = rule.c
    early = cost(early=True, marked=True) * c + cost(early=True) * (1 - c)
    return area(early, Fraction(0), rule.theta) + area(cost(early=False), rule.theta, Fraction(1))


def jensen(path: RightPath, rule: Rule) -> arb:
    """2^(-sum of all expected costs): Lemma 6's or Lemma 7's bound on the success probability."""
    return arb(2) ** -sum((expected_cost(path, x, rule) for x in members(path.everything)), arb())
