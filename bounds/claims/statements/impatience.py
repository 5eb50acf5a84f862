"""W: its algebra (Lemma 21, Appendix E), and where it lies above R."""

from fractions import Fraction

import sympy
from flint import fmpq_poly

from bounds.analysis.cut import R_ball, W_ball
from bounds.analysis.rule import Rule
from bounds.claims.evidence import argument, every, exactly, nonnegative
from bounds.claims.record import Finding, claim, three_colours
from bounds.claims.statements.cuts import below_critical, p_increases
from bounds.claims.symbolic import Q, R, W, c, identity, log2, p, q, theta
from bounds.formulas.cost import cost_coefficients, count_distribution
from bounds.formulas.cuts import Q_of_R, branching, critical, step
from bounds.formulas.impatient import (
    W_below_theta,
    abamo,
    advantage,
    factor,
    leading_loss,
    lift,
)
from bounds.numerics.enclosure import Enclosure
from bounds.numerics.precision import ball, certify, sign
from bounds.prover.status import Status

IDENTICALLY = "identically in p, θ and c"


def _lift_is_W_minus_R(d: int, k: int) -> Finding:
    return identity(
        "W − R = c(θ−p)·g with g = abamo(p^(k−1), d−1) − R^L",
        W_below_theta(p, Q_of_R(R, k), theta, c, d, k) - step(p, R, branching(d, k)),
        lift(p, R, theta, c, d, k),
    )


@claim(
    "abamo",
    "Lemma 21, before it",
    "abamo(q, d−1) is the probability that at most one of d − 1 independent events of "
    "probability q fails.",
    "every q",
    three_colours,
)
def abamo_is_a_probability(d: int, k: int) -> Finding:
    x = fmpq_poly([0, 1])
    law = count_distribution([x] * (d - 1))
    return exactly("equal as polynomials in q", abamo(x, d - 1) == law[-1] + law[-2])


@claim(
    "lemma-21-algebra",
    "Lemma 21, proof",
    "The three cases for a level-1 variable (before p; later and eligible; neither) cover "
    "everything, and their weighted cut probabilities add up to W.",
    IDENTICALLY,
    three_colours,
    depends=("abamo",),
)
def lemma_21_algebra(d: int, k: int) -> Finding:
    position = sympy.Symbol("position")
    marked = sympy.integrate(c, (position, p, theta))
    neither = sympy.integrate(1 - c, (position, p, theta)) + 1 - theta
    rho = p ** (k - 1)
    all_but_one = rho ** (d - 1) + sum((1 - rho) * rho ** (d - 2) for _ in range(d - 1))
    return every(
        identity("the cases add up to 1", p + marked + neither, 1),
        identity("case (ii) succeeds with abamo(p^(k−1), d−1)", all_but_one, abamo(rho, d - 1)),
        identity(
            "the weighted sum is W",
            p + marked * all_but_one + neither * Q ** (d - 1),
            W_below_theta(p, Q, theta, c, d, k),
        ),
    )


@claim(
    "w-continuous",
    "Lemma 21, after it",
    "W is continuous at p = θ.",
    "every θ in [0, 1]",
    three_colours,
    depends=("prop-13",),
)
def W_is_continuous(d: int, k: int) -> Finding:
    return identity(
        "at p = θ the first branch is p + (1−p)R^L, which is R",
        W_below_theta(p, Q_of_R(R, k), p, c, d, k),
        step(p, R, branching(d, k)),
    )


def turning_point(d: int, k: int) -> Enclosure:
    """The zero of g in (0, 1), by bisection with certified signs."""
    L = branching(d, k)
    low, high = Fraction(0), critical(L)
    while high - low > Fraction(1, 10**12):
        x = (low + high) / 2
        if sign(lambda: advantage(ball(x), R_ball(x, L), d, k)) > 0:  # noqa: B023
            low = x
        else:
            high = x
    return Enclosure.between(low, high, 6)


@claim(
    "w-above-r",
    "Proposition 30, proof",
    "There is a p_0 < 1 − 1/L such that for 0 < p < θ, W > R if p < p_0 and W < R if p > p_0. "
    "So E J_c ≥ E J_c^imp exactly for p ≤ p_0, and from θ on.",
    "every p and θ in [0, 1]",
    three_colours,
    origin="corrected",
    depends=("prop-13",),
)
def W_is_above_R(d: int, k: int) -> Finding:
    n = d - 1
    return argument(
        f"p_0 = {turning_point(d, k)}",
        _lift_is_W_minus_R(d, k),
        identity(
            "with q = p^(k−1), abamo/p^L = (d−1)/q − (d−2), which falls from ∞",
            abamo(q, n) / q**n,
            n / q - (n - 1),
        ),
        p_increases(d, k),
        nonnegative(
            "R/p rises up to 1 − 1/L, so g/p^L falls there",
            lambda s: (s.R / s.p).derivative(),
            below_critical(d, k),
        ),
        identity(
            "abamo rises strictly on [0, 1]",
            sympy.diff(abamo(q, n), q),
            n * (n - 1) * q ** (n - 2) * (1 - q),
        ),
        exactly("it ends at 1, so g < 0 on [1 − 1/L, 1)", abamo(1, n) == 1),
    )


@claim(
    "prop-30-printed",
    "Proposition 30, proof",
    "For p < θ and small θ, E J_c ≤ E J_c^imp, and so J_c ≤ J_c^imp in a coupling.",
    "one value of p and θ",
    three_colours,
    correction="w-above-r",
    amendment="The other way round: E J_c ≥ E J_c^imp, as long as W ≥ R.",
    effect="Theorem 1 is not affected: the lines that follow use the right direction.",
)
def proposition_30_printed(d: int, k: int) -> Finding:
    at, limit, L = Fraction(1, 2000), Fraction(1, 1000), branching(d, k)
    gap = certify(lambda: Q_of_R(W_ball(at, Rule(limit), d, k), k) - Q_of_R(R_ball(at, L), k), 4)
    if gap.lower > 0 and turning_point(d, k).lower > limit:
        return Finding(
            Status.REFUTED,
            f"at θ = 0.001, p = 0.0005, E J_c − E J_c^imp = {gap} > 0; by w-above-r the sign is "
            "the same for every smaller θ",
        )
    return Finding(Status.UNDECIDED, "found no counterexample")


@claim(
    "prop-28-w-printed",
    "Proposition 28",
    "For some K that depends on d and k only, W ≤ p + Kθp^((d−2)(k−1)) for all p and θ.",
    "p = 1/2 and θ → 0",
    three_colours,
    correction="prop-28-w",
    amendment="The bound on W holds for p ≤ θ.",
    effect="Theorem 1 is not affected: the bound is used for p ≤ θ only.",
)
def proposition_28_for_W_printed(d: int, k: int) -> Finding:
    half = Fraction(1, 2)
    gap = certify(lambda: W_ball(half, Rule(half), d, k) - ball(half), 4)
    if gap.lower > 0:
        return Finding(
            Status.REFUTED,
            f"at p = 1/2, W − p = R − p = {gap} for every θ ≤ 1/2, but the bound on it tends to 0",
        )
    return Finding(Status.UNDECIDED, "found no counterexample")


@claim(
    "appendix-e",
    "Propositions 28 to 31, proofs",
    "The steps of Appendix E that the evidence lists are right, for 0 ≤ p ≤ θ ≤ 1. Each inequality "
    "is written as an identity whose slack is visibly not negative. The other steps are O(·) "
    "bounds, which have their own claims, or need W ≥ R, which holds up to the p_0 of w-above-r.",
    IDENTICALLY,
    three_colours,
    depends=("prop-13", "abamo", "r-chord", "prop-28-r"),
)
def appendix_E(d: int, k: int) -> Finding:
    L, n, m = branching(d, k), d - 1, (d - 2) * (k - 1)
    most, lead = abamo(p ** (k - 1), n), leading_loss(theta, c, L)
    return every(
        exactly("(L/(L−1))^L ≤ 4", critical(L) ** -L <= 4),
        identity(
            "W ≤ p + θ·abamo + Q^(d−1)",
            p + theta * most + Q**n - W_below_theta(p, Q, theta, c, d, k),
            ((1 - c) * theta + c * p) * most + (p + c * (theta - p)) * Q**n,
        ),
        identity("abamo expanded", most, p**L + n * (1 - p ** (k - 1)) * p**m),
        identity("abamo ≤ (d−1)p^((d−2)(k−1))", n * p**m - most, (d - 2) * p**L),
        identity("Q^(d−1) = R^L", Q_of_R(R, k) ** n, R**L),
        identity("the main term of the loss", sympy.integrate(c * p**L, (p, 0, theta)), lead),
        _lift_is_W_minus_R(d, k),
        identity(
            "W^(k−1) − R^(k−1) ≥ (k−1)(W−R)R^(k−2)",
            Q_of_R(W, k) - Q_of_R(R, k) - (k - 1) * (W - R) * R ** (k - 2),
            (W - R) ** 2 * sum((i + 1) * R**i * W ** (k - 3 - i) for i in range(k - 2)),
        ),
        identity("the main term of Δ₁", (k - 1) * n * p**m * p ** (k - 2), L * p ** (L - 1)),
        exactly(
            "1 − Δ/d ≤ (1 − 1/d)^Δ for Δ = 0, …, d−1",
            all(1 - Fraction(i, d) <= (1 - Fraction(1, d)) ** i for i in range(d)),
        ),
        identity(
            "the main term of the gain",
            sympy.Poly(c * (theta - p) * L * p ** (L - 1), p).integrate().as_expr().subs(p, theta),
            lead,
        ),
        identity(
            "the slope of f at 0 is (d−1)log₂(1 − 1/d)",
            cost_coefficients(d, log2, 2)[1],
            factor(d, log2) - 1,
        ),
    )
