"""The deep analysis (docs/deep.md): its algebra, its conditions, and its theorem on instances."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product

import sympy

from bounds.analysis.epsilon.analyses import epsilon
from bounds.analysis.epsilon.schedule import conditions_hold
from bounds.claims.entries import Finding, Note, claim, three_colours
from bounds.claims.evidence import argument, every, exactly
from bounds.claims.specimens import Specimen, Tally, small
from bounds.claims.symbolic import R, identity, p, q
from bounds.csp.deep_trees import RuledOut, node_kinds, tangled
from bounds.csp.instance import Instance
from bounds.csp.trees import wrong_colours
from bounds.formulas import Real
from bounds.formulas.cuts import Q_of_R, R_at_height, branching, step
from bounds.formulas.deep import coin_growth, levels, marks, mu
from bounds.formulas.ideal import next_excess
from bounds.inputs.deep_setting import DeepSetting
from bounds.inputs.rule import Rule
from bounds.results.enclosure import Enclosure
from bounds.results.record import shown
from bounds.results.status import Status

BEYOND = "beyond the paper"
EARLY_CHANCES = tuple(map(Fraction, ("1/1000", "1/20", "1/4", "1/2", "3/4")))
MARKED_CHANCES = tuple(map(Fraction, ("1/1000", "1/100", "1/20", "1/5")))

_BACKWARD = (
    "1=1,2=3 1=3,2=1 2=1,3=3 3=1,9=3 1=3,4=1 4=1,6=3 1=3,5=1 4=3,6=1 1=3,7=1 1=3,8=1 1=3,9=1 "
    "2=1,9=1 1=3,10=1 5=3,11=1 1=2,11=3 1=2,5=1 2=2,4=3 2=2,6=1 2=2,8=1 2=3,3=2 1=1,3=2 4=2,8=3 "
    "1=3,5=2 1=2,5=2 2=3,6=2 1=1,6=2 7=2,9=3 7=3,8=2 1=1,8=2 9=2,10=3 9=2,10=1 1=3,10=2 "
    "3=1,10=2 5=3,11=2 "
)
"""Each word is a forbidden pair of variable=colour. The solution is (3, ..., 3)."""

DEEP_PROOF = Note(
    "deep-proof",
    BEYOND,
    "trusted",
    "That the deep theorem holds for every formula. Its proof, in docs/deep.md, is derived in this "
    "project, by language models, and is not refereed. The ledger proves the algebra of its step "
    "5, and checks the theorem on small instances.",
)


def _no_negative_term(label: str, value: Real, *symbols: Real) -> Finding:
    """A polynomial in symbols that are not negative has no negative coefficient."""
    value = sympy.cancel(value)
    terms = sympy.Poly(value, *symbols).coeffs() if value.is_polynomial() else [value]
    return exactly(label, all(term.is_Rational and term >= 0 for term in terms))


def _cases_of_a_variable_node(d: int) -> Finding:
    """Only "none", "one" and "more" matter of the children that are not cut."""
    e_t, spare = sympy.symbols("e_t spare")
    e, findings = e_t + spare, []
    for not_weak, not_strong in ((0, 0), (0, 1), (0, 2), (1, 1), (1, 2)):
        weak, ready = int(not_weak == 0), int(not_weak == 0 or not_strong <= 1)
        chance = p + e * ready + (1 - p - e) * weak
        bound = p + mu(p, e_t, d) * weak + e_t * (d - 1, 1, 0)[not_strong]
        findings.append(_no_negative_term("", chance - bound, e_t, spare))
    label = "for e_t ≤ e the bound on a node's cut holds in each case of its children"
    return Finding(every(*findings).verdict, label)


@claim(
    "deep-step-5",
    BEYOND,
    "In step 5 of the deep theorem's proof, the bound on a variable node's cut holds in every "
    "case. With each child at (q, q) or (q/λ, 0), it is at least V_t if μ > 0 and "
    "λ(1 + (d−2)ξ) ≤ λ′ ≤ 1. This V_t is the one that the library computes.",
    "every p, q, e_t and λ",
    three_colours,
    title="the algebra in the deep theorem's proof",
    origin="project",
)
def step_5(d: int, k: int) -> Finding:
    e, old, new, w, xi = sympy.symbols("e lambda lambda_new w xi")
    n, weight, growth = d - 1, mu(p, e, d), coin_growth(p, q, e, d)
    V = p + weight * q**n + n * e * q ** (n - 1)

    def corner(j: int) -> Real:
        """The bound with j children at (q/λ, 0), and the others at (q, q)."""
        weak, strong = (q / old) ** j * q ** (n - j), 0**j * q ** (n - j)
        all_but_one = {0: n, 1: 1}.get(j, 0) * q ** (n - 1)
        return p + weight * (new * weak + (1 - new) * strong) + e * all_but_one

    in_xi = sympy.cancel(growth.subs(e, sympy.solve(e - xi * weight * q, e)[0]))
    slack = new * (1 - new) + (new**2 - (old * in_xi) ** 2) + old**2 * (in_xi**2 - 1 - n * xi)
    library = step(p, R, branching(d, k)) + next_excess(p, R, w - R, e, d=d, k=k, cutoff=2)
    return argument(
        "each corner gives at least V_t",
        identity("the library's V_t is the theorem's", library, V.subs(q, Q_of_R(w, k))),
        _cases_of_a_variable_node(d),
        identity("with no child at (q/λ, 0) it is V_t", corner(0), V),
        identity(
            "with one, it exceeds V_t by μq^(d−1)(λ′ − λ(1 + (d−2)ξ))/λ",
            corner(1) - V,
            weight * q**n * (new - old * growth) / old,
        ),
        identity(
            "with two, by μq^(d−1)(λ′ − λ²(1 + (d−1)ξ))/λ²",
            corner(2) - V,
            weight * q**n * (new - old**2 * (1 + n * e / (weight * q))) / old**2,
        ),
        exactly(
            "each further one divides the excess over p by λ ≤ 1",
            all(sympy.expand((corner(j + 1) - p) * old + p - corner(j)) == 0 for j in range(2, n)),
        ),
        identity("λ′ − λ²(1 + (d−1)ξ) is a sum of three terms", new - old**2 * (1 + n * xi), slack),
        _no_negative_term("the last has (1 + (d−2)ξ)² ≥ 1 + (d−1)ξ", in_xi**2 - 1 - n * xi, xi),
    )


@claim(
    "deep-conditions",
    BEYOND,
    "The schedule of the deep analysis meets the theorem's conditions at every p of every piece, "
    "and its integral ε is positive. That ε bounds a running time rests on the deep theorem.",
    "every p ≤ θ, at one θ and c",
    three_colours,
    title="the deep analysis meets its conditions",
    origin="project",
    depends=(
        "deep-step-5",
        "deep-theorem",
        "deep-proof",
        "lemma-7",
        "lemma-8",
        "prop-13",
        "prop-14",
    ),
)
def conditions(d: int, k: int) -> Finding:
    best = epsilon(d, k, analysis="deep", digits=4)
    setting, pieces = DeepSetting(d, k, Rule(best.theta, best.eligibility)), best.schedule or ()
    lows = [Fraction(0), *(piece.up_to for piece in pieces)]
    proved = (conditions_hold(setting, *pair) for pair in zip(lows, pieces, strict=False))
    return argument(
        f"ε ≥ {best.epsilon} at θ = {shown(best.theta)}, c = {shown(best.eligibility)}",
        exactly(f"its {len(pieces)} pieces cover [0, θ]", lows[-1] == best.theta),
        exactly("on each, ball arithmetic shows the conditions", all(proved)),
        exactly("the enclosure of ε lies above 0", best.epsilon.lower > 0),
    )


@cache
def backward() -> Specimen:
    """Many of its clauses name the wrong colour of an ancestor."""
    clauses = [
        [tuple(map(int, literal.split("="))) for literal in word.split(",")]
        for word in _BACKWARD.split()
    ]
    return Specimen("the backward instance", Instance(11, 3, clauses), 7)  # type: ignore[arg-type]


@cache
def _ruled_out(path: Specimen, x: int) -> RuledOut:
    return RuledOut(path, x)


@cache
def _theorem(
    path: Specimen, at: Fraction, shares: tuple[Fraction, ...]
) -> tuple[Fraction, list[Fraction]]:
    """V_T^(k-1) at the specimen's height, and the slacks of all conditions."""
    d, k = path.instance.d, path.instance.k
    top = R_at_height(at, branching(d, k), path.height)
    roots = DeepSetting(d, k, Rule(), path.height).roots(at, top, len(shares))
    found = list(levels(at, roots, shares, d=d, k=k, larger=max))
    return Q_of_R(top + found[-1].excess, k), [x for level in found for x in level.slacks]


@cache
def specimens() -> list[Specimen]:
    """In the planted ones impatience matters most, and the tangled ones have mixed nodes."""
    planted = [path for path in small() if path.instance.d >= 3 and path.instance.n <= 6]
    shapes = [(6, 3, 2, 7, 6), (5, 4, 2, 4, 2), (5, 3, 3, 5, 2)]
    return planted + [
        Specimen(f"tangled({n}, {d}, {k}, seed={seed})", tangled(n, d, k, seed), strength)
        for n, d, k, strength, count in shapes
        for seed in range(count)
    ]


def _cases() -> Iterator[tuple[Specimen, int, int, int]]:
    """Each wrong literal with each number of levels. On the large instance, of x = 1 only."""
    for path in (*specimens(), backward()):
        n, d = path.instance.n, path.instance.d
        for x in range(1, n + 1 if n <= 6 else 2):
            for c, T in product(wrong_colours(d, path.solution, x), range(path.height // 2)):
                yield path, x, c, T + 1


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
    for path, x, c, T in _cases():
        kinds = set(node_kinds(path.instance, path.solution, (x, c), T))
        for at, e, share in product(EARLY_CHANCES, MARKED_CHANCES, (Fraction(1, 2), 1)):
            bound, slacks = _theorem(path, at, tuple(marks(e, T, share)))
            met = min(slacks) > 0
            holds = met and _ruled_out(path, x).chance(c, at, e) >= bound
            tally.add(met, holds, path, f"x{x} = {c}", f"T = {T}", f"p = {at}", f"e = {e}")
            if met:
                seen.update(kinds)
                seen["needed"] += _ruled_out(path, x).chance(c, at, Fraction(0)) < bound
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
    chance, ideal = _ruled_out(path, 1).chance(1, at, e), _theorem(path, at, (e, e))[0]
    return Finding(
        Status.REFUTED if chance < ideal else Status.UNDECIDED,
        f"at p = 0.001 and e = 0.2, colour 1 of x1 is ruled out with probability "
        f"{Enclosure.of(chance, 6)}, against {Enclosure.of(ideal, 6)} on the ideal tree of height "
        f"5, in the (3,2)-CSP that forbids {_BACKWARD.strip()}",
    )
