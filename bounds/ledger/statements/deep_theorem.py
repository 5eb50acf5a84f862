"""The deep analysis (docs/proofs/deep.md): its algebra, its conditions, and its theorem."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import product

import sympy

from bounds.csp.instance import Instance
from bounds.csp.probability import impatient_view
from bounds.csp.trees import node_kinds, wrong_colours
from bounds.formulas import Real
from bounds.formulas.cuts import Q_of_R, R_at_height, branching, step
from bounds.formulas.deep import coin_growth, levels, marks, mu
from bounds.formulas.ideal import next_excess
from bounds.ledger.entries import claim, three_colours
from bounds.ledger.findings import Finding, argument, every, exactly, identity, refutes
from bounds.ledger.specimens import Specimen, Tally, on_instances, small, tangled_ones
from bounds.ledger.states import chance, event, states_of, weights
from bounds.numerics.precision import to_fmpq, to_fraction
from bounds.savings.analyses import epsilon
from bounds.savings.built_in import proved_schedule
from bounds.values.enclosure import Enclosure
from bounds.values.record import Status, shown
from bounds.values.rule import DeepSetting, Rule

BEYOND = "beyond the paper"
p, q, R = sympy.symbols("p q R")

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


def _no_negative_term(label: str, value: Real, *symbols: Real) -> Finding:
    """A polynomial in symbols that are not negative has no negative coefficient."""
    value = sympy.cancel(value)
    terms = sympy.Poly(value, *symbols).coeffs() if value.is_polynomial() else [value]
    return exactly(label, all(term.is_Rational and term >= 0 for term in terms))


@cache
def _cases_of_a_variable_node(d: int) -> Finding:
    """The bound on a node's cut, by whether none, one or more of its children are not cut."""
    e_t, spare = sympy.symbols("e_t spare")
    e, findings = e_t + spare, []
    for not_weak, not_strong in ((0, 0), (0, 1), (0, 2), (1, 1), (1, 2)):
        weak, ready = int(not_weak == 0), int(not_weak == 0 or not_strong <= 1)
        exact = p + e * ready + (1 - p - e) * weak
        bound = p + mu(p, e_t, d) * weak + e_t * (d - 1, 1, 0)[not_strong]
        findings.append(_no_negative_term("", exact - bound, e_t, spare))
    label = "for $e_t ≤ e$ the bound on a node's cut holds, whichever of its children are cut"
    return Finding(every(*findings).verdict, label)


def _V(q: Real, e: Real, d: int) -> Real:
    """V_t as docs/proofs/deep.md defines it, where q is the probability that a child is cut."""
    return p + mu(p, e, d) * q ** (d - 1) + (d - 1) * e * q ** (d - 2)


@cache
def _corners(d: int) -> tuple[Finding, ...]:
    """The bound is at least V_t if each child is at one end of its range: (q, q) or (q/λ, 0)."""
    e, old, new, xi = sympy.symbols("e lambda lambda_new xi")
    n, weight, growth, V = d - 1, mu(p, e, d), coin_growth(p, q, e, d), _V(q, e, d)

    @cache
    def corner(j: int) -> Real:
        """The bound with j children at (q/λ, 0), and the others at (q, q)."""
        weak, strong = q**n / old**j, 0 if j else q**n
        all_but_one = {0: n, 1: 1}.get(j, 0) * q ** (n - 1)
        return p + weight * (new * weak + (1 - new) * strong) + e * all_but_one

    _, e_in_xi = sympy.solve_linear(e, xi * weight * q, symbols=[e])
    in_xi = sympy.cancel(growth.subs(e, e_in_xi))
    further = [identity("", (corner(j + 1) - p) * old, corner(j) - p) for j in range(2, n)]
    slack = new * (1 - new) + (new**2 - (old * in_xi) ** 2) + old**2 * (in_xi**2 - 1 - n * xi)
    return (
        identity("with no child at $(q/λ, 0)$ the bound is $V_t$", corner(0), V),
        identity(
            "with one, it exceeds $V_t$ by $μq^(d−1)(λ′ − λ(1 + (d−2)ξ))/λ$",
            corner(1) - V,
            weight * q**n * (new - old * growth) / old,
        ),
        identity(
            "with two, it exceeds $V_t$ by $μq^(d−1)(λ′ − λ²(1 + (d−1)ξ))/λ²$",
            corner(2) - V,
            weight * q**n * (new - old**2 * (1 + n * e / (weight * q))) / old**2,
        ),
        exactly(
            "each further one divides the bound's excess over $p$ by $λ ≤ 1$",
            all(one.verdict == Status.PROVED for one in further),
        ),
        identity(
            "with $g = 1 + (d−2)ξ$, $λ′ − λ²(1 + (d−1)ξ) = λ′(1 − λ′) + ((λ′)² − λ²g²) + λ²(g² − "
            "1 − (d−1)ξ)$",
            new - old**2 * (1 + n * xi),
            slack,
        ),
        _no_negative_term("the last of these terms is never negative", in_xi**2 - 1 - n * xi, xi),
    )


@claim(
    "deep-step-5",
    BEYOND,
    "The algebra in step 5 of the proof in docs/proofs/deep.md, whose symbols these are. The "
    "bound on a variable node's cut holds in every case. If each child's pair of weak and strong "
    "cut probabilities is $(q, q)$ or $(q/λ, 0)$, the bound is at least $V_t$, given $μ > 0$ and "
    "$λ(1 + (d−2)ξ) ≤ λ′ ≤ 1$. This $V_t$ is the one that the library computes.",
    "every $p$, $q$, $e_t$ and $λ$",
    three_colours,
    title="the algebra in the deep theorem's proof",
    caveat="This is one step of that proof, and the others are not checked by machine.",
)
def step_5(d: int, k: int) -> Finding:
    w, e = sympy.symbols("w e")
    library = step(p, R, branching(d, k)) + next_excess(p, R, w - R, e, d=d, k=k, cutoff=2)
    return argument(
        "the bound is at least $V_t$, however many children are at $(q/λ, 0)$",
        identity("the library's $V_t$ is the theorem's", library, _V(Q_of_R(w, k), e, d)),
        _cases_of_a_variable_node(d),
        *_corners(d),
    )


@claim(
    "deep-conditions",
    BEYOND,
    "The deep analysis cuts $[0, θ]$ into pieces, and chooses a depth for each. These meet the "
    "conditions of the deep theorem (docs/proofs/deep.md) at every $p$, and the saving $ε$ is "
    "positive.",
    "every $p ≤ θ$, at one $θ$ and $c$",
    three_colours,
    title="the deep analysis meets its conditions",
    caveat="That its $ε$ shortens the running time rests on the deep theorem, which is on trust.",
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
    # A ProvedSchedule exists only if ball arithmetic has shown the conditions on each piece.
    proved = proved_schedule(DeepSetting(d, k, Rule(best.theta, best.eligibility))).pieces
    end = proved[-1].up_to if proved else 0
    return argument(
        f"$ε ≥ {best.epsilon}$ at $θ = {shown(best.theta)}$ and $c = {shown(best.eligibility)}$, "
        f"with {len(proved)} pieces",
        exactly("interval arithmetic shows the conditions on each piece", best.schedule == proved),
        exactly("the pieces cover $[0, θ]$", end == best.theta),
        exactly("the interval for $ε$ lies above 0", best.epsilon.lower > 0),
    )


@cache
def backward() -> Specimen:
    """An instance in which many clauses name the wrong colour of an ancestor."""
    clauses = [
        [tuple(map(int, literal.split("="))) for literal in word.split(",")]
        for word in _BACKWARD.split()
    ]
    return Specimen("the backward instance", Instance(11, 3, clauses), 7)  # type: ignore[arg-type]


def _theorem(
    d: int, k: int, height: int, at: Fraction, shares: Sequence[Fraction]
) -> tuple[Fraction, list[Fraction]]:
    """The bound V_T^(k-1) at p = `at`, and the slacks, which the conditions need to be positive."""
    top = R_at_height(at, branching(d, k), height)
    roots = DeepSetting(d, k, Rule(), height).roots(at, top, len(shares))
    found = list(levels(at, roots, shares, d=d, k=k, larger=max))
    return Q_of_R(top + found[-1].excess, k), [x for level in found for x in level.slacks]


@cache
def _bounds(d: int, k: int, height: int, T: int) -> dict[tuple[Fraction, Fraction], list[Fraction]]:
    """For each p and e that is tried, the bounds whose conditions hold there."""
    found: dict[tuple[Fraction, Fraction], list[Fraction]] = {}
    for at, e, share in product(EARLY_CHANCES, MARKED_CHANCES, (Fraction(1, 2), 1)):
        bound, slacks = _theorem(d, k, height, at, marks(e, T, share))
        if min(slacks) > 0:
            found.setdefault((at, e), []).append(bound)
    return found


@cache
def specimens() -> list[Specimen]:
    """Planted instances, where impatience matters most, and tangled ones, with mixed nodes."""
    planted = [path for path in small() if path.instance.d >= 3 and path.instance.n <= 6]
    return [
        *planted,
        *tangled_ones(6, 3, 2, strength=7, seeds=6),
        *tangled_ones(5, 4, 2, strength=4, seeds=2),
        *tangled_ones(5, 3, 3, strength=5, seeds=2),
    ]


@cache
def _counts(path: Specimen, x: int) -> dict[int, tuple[int, ...]]:
    """For each colour of x, the `counts` of the event that it is ruled out, given I_x = 0."""
    states = states_of(path.instance.n, x, marks=True)
    views = [impatient_view(path, x, *state) for state in states.listed]
    colours = wrong_colours(path.instance.d, path.solution, x)
    return {c: states.counts(event([c not in view for view in views])) for c in colours}


@cache
def _weights(n: int, at: Fraction, e: Fraction) -> list[Real]:
    return weights(n, to_fmpq(at), to_fmpq(e))


def ruled_out(path: Specimen, x: int, c: int, at: Fraction, e: Fraction) -> Fraction:
    """The exact probability that x = c is ruled out at its turn, at p = `at` and given I_x = 0."""
    return to_fraction(chance(_counts(path, x)[c], _weights(path.instance.n, at, e)))


def _literals() -> Iterator[tuple[Specimen, int, int]]:
    """Each variable with each wrong colour. On the large instance, only variable 1."""
    for path in specimens():
        yield from ((path, x, c) for x, c in path.wrong_literals())
    yield from ((backward(), x, c) for x, c in backward().wrong_literals() if x == 1)


@on_instances(
    "deep-theorem",
    BEYOND,
    "The theorem of docs/proofs/deep.md, at a finite $D$: under its conditions, each wrong "
    "colour is ruled out with probability at least $V_T^(k−1)$, given $π(x) = p$ and $I_x = 0$. "
    "$V_T$ takes the place of $W$, and follows impatience through $T$ layers of the tree.",
    "some $p$ and chances to be eligible, on test formulas with $n ≤ 11$",
    title="the deep theorem",
)
def theorem_on_instances() -> Finding:
    tally, seen = Tally("cases that meet the conditions"), Counter[str]()
    for path, x, c in _literals():
        d, k = path.instance.d, path.instance.k
        exact = cache(partial(ruled_out, path, x, c))
        for T in range(1, path.height // 2 + 1):
            kinds = set(node_kinds(path.instance, path.solution, (x, c), T))
            literal = f"x{x} = {c}, T = {T}"
            for (at, e), bounds in _bounds(d, k, path.height, T).items():
                impatient, patient = exact(at, e), exact(at, Fraction(0))
                for bound in bounds:
                    tally.add(True, impatient >= bound, path, literal, "p and e", at, e)
                    seen.update(kinds)
                    seen["needed"] += patient < bound
    variety = (
        f"in {seen['needed']:,} of them PPSZ alone misses the bound; {seen['mixed']:,} have a "
        f"mixed clause node and {seen['double']:,} a double one, the proof's two special kinds"
    )
    varied = all(seen[key] for key in ("mixed", "double", "needed"))
    return every(tally.finding(), Finding(Status.CHECKED if varied else Status.UNDECIDED, variety))


@claim(
    "ideal-worst",
    BEYOND,
    "The ideal tree, in which all clauses are critical and all labels differ, is the worst case "
    "for impatience, as it is for PPSZ: on every formula with one solution, a wrong colour is "
    "ruled out at least as often as on the ideal tree of that height.",
    "one formula with $n = 11$, at $D = 7$",
    title="the ideal tree is the worst case",
    caveat="This is a natural guess, which the paper does not make.",
    origin="guess",
)
def the_ideal_tree_is_worst() -> Finding:
    path, at, e = backward(), Fraction(1, 1000), Fraction(1, 5)
    exact = ruled_out(path, 1, 1, at, e)
    ideal, _ = _theorem(3, 2, path.height, at, (e, e))
    return refutes(
        exact < ideal,
        f"take {path.in_full()}. Let $D = 7$ and $I_x = 0$ for $x = x_1$. Let each other variable "
        "come before $x$ with probability 0.001, and be later and eligible with probability 0.2. "
        f"Then colour 1 of $x$ is ruled out with probability {Enclosure.of(exact, 6)}, against "
        f"{Enclosure.of(ideal, 6)} on the ideal tree of height 5",
    )
