"""Privileged variables: delta, Proposition 17 and Corollary 18."""

from fractions import Fraction
from functools import partial

from bounds.claims.derivation import Steps, for_all_pairs
from bounds.claims.entries import Finding, claim, three_colours
from bounds.claims.evidence import refutes
from bounds.claims.proofs import costs, delta_bounds
from bounds.claims.statements.cut_bounds import ALL_P
from bounds.formulas.cuts import Q_of_R, branching, p_of_R
from bounds.formulas.privileged import placements
from bounds.kernel.theorems import Theorem
from bounds.quantities.margins import epsilon_privileged
from bounds.results.certify import certify
from bounds.results.status import Status

APPENDIX_B = "Proposition 17, proof (Appendix B)"
SMALL_THETA = "1/((2*L+k-3)*d*4^(2*L+k-2))"


@for_all_pairs(
    "delta-positive",
    APPENDIX_B,
    "Appendix B's $δ$ is what a privilege adds to a tree's cut probability. For each kind of "
    "privilege (a missing node, or two equal labels anywhere down to level 3), it is positive for "
    "$0 < p < 1 − 1/L$, and 0 beyond.",
    ALL_P,
    title="$δ > 0$ for $0 < p < 1 − 1/L$",
    origin="corrected",
    depends=("prop-13", "r-chord", "delta-counts"),
)
def delta_is_positive() -> Steps:
    yield Theorem("0 < delta", delta_bounds.positive, ("0 < p < 1 - 1/L",))
    yield Theorem("delta = 0", delta_bounds.vanishes, ("1 - 1/L <= p <= 1",))


@for_all_pairs(
    "delta-worst",
    APPENDIX_B,
    "Of all kinds of privilege, two equal labels on level 3 add the least, $δ$, to the cut "
    "probability: under different level-1 nodes for $k ≥ 3$, and under one for $k = 2$.",
    ALL_P,
    title="which privilege has the least $δ$",
    origin="project",
    depends=("prop-13", "r-chord", "delta-counts"),
)
def worst_placement() -> Steps:
    yield "the $δ$ of the kind named, $δ_min$, is at most that of each kind:"
    yield Theorem("worst <= delta", delta_bounds.above_worst, ("p <= 1",))


@claim(
    "coupling-printed",
    APPENDIX_B,
    "The coupling $A ≤ J$ of Appendix B can be had from the trees alone: the indicators that the "
    "colours' trees are not cut can be coupled to lie below the independent $J_c$. This is our "
    "reading of the step; the paper does not say how it gets the coupling.",
    "$d = 3$, $k = 2$, $p = 1/4$; trees, not $A$ itself",
    title="the trees give a coupling with $A ≤ J$",
    correction="prop-17",
    erratum="gap in a proof",
    amendment="First make the colours independent, by the Concave Correlation Lemma, as the paper "
    "does before Lemma 15. Then couple one colour at a time.",
    effect="Proposition 17 and its $ε_priv$ stay as they are.",
    depends=("prop-13", "delta-counts"),
    paper_says="Up to the error term, the $A_(x,c)$ can be coupled with the independent $J_c$ so "
    "that $A_(x,c) ≤ J_c$ for all colours at once.",
)
def coupling_printed() -> Finding:
    root = Fraction(1, 3)
    at, uncut = p_of_R(root, branching(3, 2)), 1 - Q_of_R(root, 2)
    shared = uncut - placements(3, 2)["level 3, under one level-1 node"](at, root)
    return refutes(
        shared > uncut**2,
        "the proof bounds $A_(x,c)$ through its tree alone, and trees of different colours can "
        f"share variables. Take $d = 3$, $k = 2$ and $p = {at}$, so that $R = {root}$. Let both "
        "wrong colours have the same infinite tree, in which the two level-3 nodes share a label "
        f"and all other labels differ. Then both trees are uncut with probability ${shared}$, but "
        f"$J_1 = J_2 = 1$ has probability only ${uncut**2}$. So the trees have no such coupling. "
        "This is no counterexample for the $A_(x,c)$ themselves",
    )


@for_all_pairs(
    "prop-17",
    "Proposition 17",
    "Let a privilege raise the probability that one colour is ruled out from $Q$ to $Q + δ$. If "
    "the colours are independent, that lowers $E[log₂J]$ by at least $δ·log₂e/d$ at each $p$. Its "
    "integral over $p$, for the least $δ$, is $ε_priv$. This project's closed form is $ε_priv ≥ "
    "1/(j·d·4^(j+1))$, with $j = 2L + k − 3$. That PPSZ saves $ε_priv$ on a privileged variable is "
    "taken on trust.",
    "the integral over $p$",
    title="$ε_priv > 0$",
    origin="corrected",
    depends=(
        "delta-positive",
        "r-chord",
        "concave-correlation",
        "lemma-12",
        "prop-14",
        "cost-bounds",
    ),
)
def proposition_17() -> Steps:
    yield "Let one colour be ruled out with probability $y$, and each other one with $q$."
    yield "The expected cost, on the left, is then at most $f(q)$ less a saving:"
    yield Theorem(
        "y*cost_if_cut + (1-y)*cost_if_not <= f(q) - (y-q)*log2e/d",
        costs.one_colour_cut_more_often(),
        ("q <= y <= 1",),
    )
    yield "For each kind of privilege, the integral of $δ·log₂e/d$ over $p$ obeys the closed form:"
    yield Theorem(f"{SMALL_THETA} <= eps_priv", delta_bounds.saving)
    yield "Left to the reader: put $q = Q$ and $y = Q + δ$ in the first step."


@claim(
    "prop-17-value",
    "Proposition 17",
    "$ε_priv$ is positive, and at least the number in the evidence.",
    "the integral over $p$",
    three_colours,
    title="the value of $ε_priv$",
    origin="project",
    depends=("prop-13", "delta-counts"),
)
def value_of_epsilon_privileged(d: int, k: int) -> Finding:
    value = certify(partial(epsilon_privileged, d, k), 10).named("", "down")
    return Finding(Status.PROVED if value.lower > 0 else Status.UNDECIDED, f"$ε_priv ≥ {value}$")


@for_all_pairs(
    "cor-18",
    "Corollary 18",
    "$log₂max(1 + I_x, A) ≤ I_x + log₂A$ for each count $A ≥ 1$, and $E[I_x] = cθ$. So given "
    "$A^imp ≤ A$, a variable costs at most $cθ$ more than under PPSZ.",
    "$θ ≤ 1$",
    title="impatience costs a variable at most $cθ$",
    depends=("prop-17", "imp-below-ppsz"),
)
def corollary_18() -> Steps:
    yield "With $y = I_x$, the bound holds for $A = 1$, for $A = 2$ and for every larger $A$:"
    for count in ("1", "2", "n+3"):
        yield Theorem(f"h({count}, y) <= y + log2({count})")
    yield "The chance to be eligible is"
    yield Theorem("integral(c) = c*theta")
    yield "Left to the reader: $log₂max(1 + I_x, A) = h(A, I_x)$; now take expectations."
