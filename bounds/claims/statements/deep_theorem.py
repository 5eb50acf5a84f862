"""The deep analysis (docs/deep.md): the algebra of its proof, and its conditions."""

from functools import cache

import sympy

from bounds.analysis.epsilon.analyses import epsilon
from bounds.analysis.epsilon.deep_analysis import proved_schedule
from bounds.claims.entries import Finding, Note, claim, three_colours
from bounds.claims.evidence import argument, every, exactly
from bounds.claims.symbolic import R, identity, p, q
from bounds.formulas import Real
from bounds.formulas.cuts import Q_of_R, branching, step
from bounds.formulas.deep import coin_growth, mu
from bounds.formulas.ideal import next_excess
from bounds.inputs.rule import DeepSetting, Rule
from bounds.results.record import shown
from bounds.results.status import Status

BEYOND = "beyond the paper"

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


@cache
def _cases_of_a_variable_node(d: int) -> Finding:
    """The bound on a node's cut, by whether none, one or more of its children are not cut."""
    e_t, spare = sympy.symbols("e_t spare")
    e, findings = e_t + spare, []
    for not_weak, not_strong in ((0, 0), (0, 1), (0, 2), (1, 1), (1, 2)):
        weak, ready = int(not_weak == 0), int(not_weak == 0 or not_strong <= 1)
        chance = p + e * ready + (1 - p - e) * weak
        bound = p + mu(p, e_t, d) * weak + e_t * (d - 1, 1, 0)[not_strong]
        findings.append(_no_negative_term("", chance - bound, e_t, spare))
    label = "for e_t ≤ e the bound on a node's cut holds in each case of its children"
    return Finding(every(*findings).verdict, label)


def _V(q: Real, e: Real, d: int) -> Real:
    """V_t as docs/deep.md defines it, where q is the probability that a child is cut."""
    return p + mu(p, e, d) * q ** (d - 1) + (d - 1) * e * q ** (d - 2)


@cache
def _corners(d: int) -> Finding:
    """The bound is at least V_t if each child is at one end of its range: (q, q) or (q/λ, 0)."""
    e, old, new, xi = sympy.symbols("e lambda lambda_new xi")
    n, weight, growth, V = d - 1, mu(p, e, d), coin_growth(p, q, e, d), _V(q, e, d)

    def corner(j: int) -> Real:
        """The bound with j children at (q/λ, 0), and the others at (q, q)."""
        weak, strong = (q / old) ** j * q ** (n - j), 0**j * q ** (n - j)
        all_but_one = {0: n, 1: 1}.get(j, 0) * q ** (n - 1)
        return p + weight * (new * weak + (1 - new) * strong) + e * all_but_one

    _, e_in_xi = sympy.solve_linear(e, xi * weight * q, symbols=[e])
    in_xi = sympy.cancel(growth.subs(e, e_in_xi))
    further = [identity("", (corner(j + 1) - p) * old, corner(j) - p) for j in range(2, n)]
    slack = new * (1 - new) + (new**2 - (old * in_xi) ** 2) + old**2 * (in_xi**2 - 1 - n * xi)
    return every(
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
            all(one.verdict == Status.PROVED for one in further),
        ),
        identity("λ′ − λ²(1 + (d−1)ξ) is a sum of three terms", new - old**2 * (1 + n * xi), slack),
        _no_negative_term("the last has (1 + (d−2)ξ)² ≥ 1 + (d−1)ξ", in_xi**2 - 1 - n * xi, xi),
    )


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
    w, e = sympy.symbols("w e")
    library = step(p, R, branching(d, k)) + next_excess(p, R, w - R, e, d=d, k=k, cutoff=2)
    return argument(
        "each corner gives at least V_t",
        identity("the library's V_t is the theorem's", library, _V(Q_of_R(w, k), e, d)),
        _cases_of_a_variable_node(d),
        _corners(d),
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
    # A ProvedSchedule exists only if ball arithmetic has shown the conditions on each piece.
    proved = proved_schedule(DeepSetting(d, k, Rule(best.theta, best.eligibility))).pieces
    end = proved[-1].up_to if proved else 0
    return argument(
        f"ε ≥ {best.epsilon} at θ = {shown(best.theta)}, c = {shown(best.eligibility)}",
        exactly("its schedule is one that ball arithmetic has proved", best.schedule == proved),
        exactly(f"its {len(proved)} pieces cover [0, θ]", end == best.theta),
        exactly("the enclosure of ε lies above 0", best.epsilon.lower > 0),
    )
