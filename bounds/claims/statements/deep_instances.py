"""The deep theorem (docs/deep.md) on small instances, and why it needs its conditions."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import product

from bounds.claims.entries import Finding, claim
from bounds.claims.specimens import Specimen, Tally, small
from bounds.claims.statements.deep_theorem import BEYOND
from bounds.csp.deep_trees import RuledOut, node_kinds, tangled
from bounds.csp.instance import Instance
from bounds.formulas.cuts import Q_of_R, R_at_height, branching
from bounds.formulas.deep import levels, marks
from bounds.inputs.rule import DeepSetting, Rule
from bounds.results.enclosure import Enclosure
from bounds.results.status import Status

# The probabilities p that a variable is early, and e that it is late and eligible.
EARLY_CHANCES = tuple(map(Fraction, ("1/1000", "1/20", "1/4", "1/2", "3/4")))
MARKED_CHANCES = tuple(map(Fraction, ("1/1000", "1/100", "1/20", "1/5")))

_BACKWARD = (
    "1=1,2=3 1=3,2=1 2=1,3=3 3=1,9=3 1=3,4=1 4=1,6=3 1=3,5=1 4=3,6=1 1=3,7=1 1=3,8=1 1=3,9=1 "
    "2=1,9=1 1=3,10=1 5=3,11=1 1=2,11=3 1=2,5=1 2=2,4=3 2=2,6=1 2=2,8=1 2=3,3=2 1=1,3=2 4=2,8=3 "
    "1=3,5=2 1=2,5=2 2=3,6=2 1=1,6=2 7=2,9=3 7=3,8=2 1=1,8=2 9=2,10=3 9=2,10=1 1=3,10=2 "
    "3=1,10=2 5=3,11=2 "
)
"""Each word is a forbidden pair of variable=colour. The solution is (3, ..., 3)."""


@cache
def backward() -> Specimen:
    """An instance in which many clauses name the wrong colour of an ancestor."""
    clauses = [
        [tuple(map(int, literal.split("="))) for literal in word.split(",")]
        for word in _BACKWARD.split()
    ]
    return Specimen("the backward instance", Instance(11, 3, clauses), 7)  # type: ignore[arg-type]


@cache
def _ruled_out(path: Specimen, x: int) -> RuledOut:
    return RuledOut(path, x)


def _theorem(
    d: int, k: int, height: int, at: Fraction, shares: Sequence[Fraction]
) -> tuple[Fraction, list[Fraction]]:
    """The bound V_T^(k-1) at p = `at`, and the slacks, which the conditions need to be positive."""
    top = R_at_height(at, branching(d, k), height)
    roots = DeepSetting(d, k, Rule(), height).roots(at, top, len(shares))
    found = list(levels(at, roots, shares, d=d, k=k, larger=max))
    return Q_of_R(top + found[-1].excess, k), [x for level in found for x in level.slacks]


@cache
def _bounds(d: int, k: int, height: int, T: int) -> list[tuple[Fraction, Fraction, Fraction, bool]]:
    """For each p and e that is tried: those two, the bound, and whether the conditions hold."""
    found = []
    for at, e, share in product(EARLY_CHANCES, MARKED_CHANCES, (Fraction(1, 2), 1)):
        bound, slacks = _theorem(d, k, height, at, marks(e, T, share))
        found.append((at, e, bound, min(slacks) > 0))
    return found


@cache
def specimens() -> list[Specimen]:
    """Planted instances, where impatience matters most, and tangled ones, with mixed nodes."""
    planted = [path for path in small() if path.instance.d >= 3 and path.instance.n <= 6]
    shapes = [(6, 3, 2, 7, 6), (5, 4, 2, 4, 2), (5, 3, 3, 5, 2)]
    return planted + [
        Specimen(f"tangled({n}, {d}, {k}, seed={seed})", tangled(n, d, k, seed), strength)
        for n, d, k, strength, count in shapes
        for seed in range(count)
    ]


def _literals() -> Iterator[tuple[Specimen, int, int]]:
    """Each variable with each wrong colour. On the large instance, only variable 1."""
    for path in specimens():
        yield from ((path, x, c) for x, c in path.wrong_literals())
    yield from ((backward(), x, c) for x, c in backward().wrong_literals() if x == 1)


@claim(
    "deep-theorem",
    BEYOND,
    "At a finite strength, and under the deep theorem's conditions, each wrong colour is ruled out "
    "with probability at least V_T^(k−1), given π(x) = p and I_x = 0.",
    "some p and e, on instances with n ≤ 11",
    title="the deep theorem",
    origin="project",
    expected=Status.CHECKED,
)
def theorem_on_instances() -> Finding:
    tally, seen = Tally("cases", "the conditions met"), Counter[str]()
    for path, x, c in _literals():
        chance = cache(partial(_ruled_out(path, x).chance, c))
        for T in range(1, path.height // 2 + 1):
            kinds = set(node_kinds(path.instance, path.solution, (x, c), T))
            for at, e, bound, met in _bounds(path.instance.d, path.instance.k, path.height, T):
                holds = met and chance(at, e) >= bound
                tally.add(met, holds, path, f"x{x} = {c}", f"T = {T}", f"p = {at}", f"e = {e}")
                if met:
                    seen.update(kinds)
                    seen["needed"] += chance(at, Fraction(0)) < bound
    verdict, evidence = tally.finding()
    if verdict == Status.CHECKED and not all(seen[key] for key in ("mixed", "double", "needed")):
        verdict = Status.UNDECIDED
    return Finding(
        verdict,
        f"{evidence}; of those, {seen['mixed']} have a mixed node, {seen['double']} a double "
        f"node, and in {seen['needed']} PPSZ alone misses the bound",
    )


@claim(
    "ideal-worst",
    BEYOND,
    "The ideal tree is the worst case for impatience, as it is for PPSZ: on every formula with one "
    "solution, a wrong colour is ruled out at least as often as on the ideal tree of that height.",
    "one instance with n = 11, at D = 7",
    title="the ideal tree is the worst case (a guess)",
    origin="guess",
    expected=Status.REFUTED,
)
def the_ideal_tree_is_worst() -> Finding:
    path, at, e = backward(), Fraction(1, 1000), Fraction(1, 5)
    chance = _ruled_out(path, 1).chance(1, at, e)
    ideal, _ = _theorem(3, 2, path.height, at, (e, e))
    return Finding(
        Status.REFUTED if chance < ideal else Status.UNDECIDED,
        f"at p = 0.001 and e = 0.2, colour 1 of x1 is ruled out with probability "
        f"{Enclosure.of(chance, 6)}, against {Enclosure.of(ideal, 6)} on the ideal tree of height "
        f"5. Here D = 7, and the (3,2)-CSP forbids these pairs of variable=colour: "
        f"{_BACKWARD.strip()}",
    )
