"""The exact law of A_x and A_x^imp (Section 2), and the Jensen bounds of Lemmas 6 and 7.

Given pi(x) = p, each other variable is before x, later and eligible, or neither. So every
probability is a polynomial in p, one for p < theta and one for p >= theta.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import TypeAlias

from flint import arb, arb_poly

from bounds.csp.implication import Colours
from bounds.csp.probability import RightPath, ViewCounts, members, subsets
from bounds.formulas.impatient import late_and_eligible
from bounds.numerics.precision import ball, log2
from bounds.values.rule import Rule

Law: TypeAlias = dict[Colours, arb_poly]
"""For each set of plausible colours, its probability as a polynomial in p."""


def impatient_view(path: RightPath, x: int, before: int, eligible: int) -> Colours:
    """Plaus(x) given V_x^imp: the variables before x, and those that the while loop then sets.

    A variable that is ready stays ready, so the order of the while loop does not matter.
    """
    known = before
    while ready := path.ready[known] & eligible:
        known |= ready
    return path.plausible(known & ~(1 << x))[x]


def situations(path: RightPath, x: int, *, early: bool) -> Iterator[tuple[int, int]]:
    """All pairs of the variables before x and the eligible ones after x, as bit masks.

    `early` says that x is placed before theta. If it is not, no later variable is eligible.
    """
    others = path.everything & ~(1 << x)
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
            for before, later in situations(path, x, early=early)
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
