"""W: its algebra (Lemma 21), and where it lies above R."""

from fractions import Fraction
from functools import cache

import sympy

from bounds.formulas.cuts import Q_of_R, branching, critical
from bounds.formulas.impatient import abamo, advantage
from bounds.ledger.derivation import Steps, for_all_pairs
from bounds.ledger.entries import (
    Finding,
    argument,
    claim,
    exactly,
    identity,
    nonnegative,
    q,
    refutes,
    three_colours,
)
from bounds.ledger.kernel.theorems import Theorem
from bounds.ledger.proofs import net_bounds
from bounds.ledger.statements.cut_bounds import below_critical
from bounds.numerics.precision import ball, sign
from bounds.quantities.cut import R_ball, W_ball
from bounds.values.certify import certify
from bounds.values.enclosure import Enclosure
from bounds.values.rule import Rule


@for_all_pairs(
    "abamo",
    "Lemma 21, before it",
    "$abamo(q, n)$ is the probability that at most one of $n$ independent events of probability "
    "$q$ fails.",
    "every $q$ and $n ≥ 1$",
    title="the formula for abamo",
)
def abamo_is_a_probability() -> Steps:
    yield "The formula obeys the recursion that comes from asking whether the first event fails:"
    yield Theorem("abamo(q, 1) = 1")
    yield Theorem("abamo(q, n+2) = q*abamo(q, n+1) + (1-q)*q^(n+1)")
    yield "Left to the reader: induction on $n$."


@for_all_pairs(
    "lemma-21-algebra",
    "Lemma 21, proof",
    "The probabilities of the three cases for a level-1 variable (before $p$; later and eligible; "
    "neither) add up to 1. With the weights 1, $abamo(p^(k−1), d−1)$ and $Q^(d−1)$ they add up to "
    "$W$.",
    "$p ≤ θ ≤ 1$",
    title="the three cases add up to $W$",
    depends=("abamo",),
)
def lemma_21_algebra() -> Steps:
    marked, neither = "later(c)", "(later(1-c) + 1 - theta)"
    early = ("p <= theta",)
    yield "The three probabilities add up to 1:"
    yield Theorem(f"p + {marked} + {neither} = 1", where=early)
    yield "With the weights they add up to $W$:"
    yield Theorem(f"p + {marked}*abamo(p^(k-1), d-1) + {neither}*Q^(d-1) = W", where=early)


@for_all_pairs(
    "w-continuous",
    "Lemma 21, after it",
    "The two branches of $W$ meet at $p = θ$.",
    "$θ ≤ 1$",
    title="$W$ is continuous at $p = θ$",
    depends=("prop-13",),
)
def W_is_continuous() -> Steps:
    yield "the formula that defines $W$ for $p < θ$ ends at $R$:"
    yield Theorem("R = W", net_bounds.continuous(), ("p = theta", "p <= 1"))


@cache
def turning_point(d: int, k: int) -> Enclosure:
    """The p in (0, 1) at which W - R changes its sign, by bisection with certified signs."""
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
    "There is a $p_0 < 1 − 1/L$ such that for $0 < p < θ$, $W > R$ if $p < p_0$ and $W < R$ if $p "
    "> p_0$. So $E[J_c] ≥ E[J_c^imp]$ exactly for $p ≤ p_0$, and from $θ$ on.",
    "every $p$ and $θ$",
    three_colours,
    title="$E[J_c] ≥ E[J_c^imp]$ for small $p$",
    origin="corrected",
    depends=("prop-13", "appendix-e"),
)
def W_is_above_R(d: int, k: int) -> Finding:
    n, below = d - 1, below_critical(d, k)
    return argument(
        f"$p_0 = {turning_point(d, k)}$, to six digits",
        identity(
            "$W − R$ has the sign of $g = abamo(q, d−1) − R^L$, where $q = p^(k−1)$. The first "
            "term of $g/p^L$ is $(d−1)/q − (d−2)$, which falls from $∞$",
            abamo(q, n) / q**n,
            n / q - (n - 1),
        ),
        nonnegative(
            "up to $1 − 1/L$, $R$ rises with $p$", lambda s: s.p.derivative(), below, strict=True
        ),
        nonnegative(
            "$R/p$ rises there too. So $g/p^L$ falls, and changes its sign at most once",
            lambda s: (s.R / s.p).derivative(),
            below,
        ),
        identity(
            "$abamo(q, d−1)$ rises strictly with $q$",
            sympy.diff(abamo(q, n), q),
            n * (n - 1) * q ** (n - 2) * (1 - q),
        ),
        exactly("it ends at 1. So $g < 0$ on $[1 − 1/L, 1)$, where $R = 1$", abamo(1, n) == 1),
    )


def _expected_delta(d: int, k: int, *, p: Fraction, theta: Fraction) -> Enclosure:
    """E[J_c] - E[J_c^imp] = W^(k-1) - Q, the left side of Proposition 31."""
    L = branching(d, k)
    return certify(lambda: Q_of_R(W_ball(p, Rule(theta), d, k), k) - Q_of_R(R_ball(p, L), k), 4)


@claim(
    "prop-30-printed",
    "Proposition 30, proof",
    "For $p < θ$ and small $θ$, $E[J_c] ≤ E[J_c^imp]$, and so $J_c ≤ J_c^imp$ in a coupling.",
    "one value of $p$ and $θ$",
    three_colours,
    title="$E[J_c] ≤ E[J_c^imp]$",
    depends=("w-above-r",),
    correction="w-above-r",
    amendment="Both signs should be $≥$. This is the proof of Proposition 23, in Appendix E.",
    effect="Nothing else changes: the lines before and after have the right direction.",
)
def proposition_30_printed(d: int, k: int) -> Finding:
    theta = Fraction(1, 1000)
    gap = _expected_delta(d, k, p=theta / 2, theta=theta)
    return refutes(
        gap.lower > 0 and turning_point(d, k).lower > theta,
        f"at $θ = 0.001$ and $p = 0.0005$, $E[J_c] − E[J_c^imp] = {gap} > 0$, and the sign is the "
        "same for all $0 < p < θ ≤ 0.001$",
    )


@claim(
    "prop-28-w-printed",
    "Proposition 28",
    "Read as a bound for every $p$, which the paper does not need: $W ≤ p + Kθp^((d−2)(k−1))$, "
    "with a $K$ that depends on $d$ and $k$ only.",
    "$p = 1/2$ and $θ → 0$",
    three_colours,
    title="the bound on $W$, for every $p$",
    depends=("prop-13",),
    erratum="implicit range",
    correction="prop-28-w",
    amendment="Add “for $p ≤ θ$”.",
    effect="Nothing else changes: that is the range in which the paper proves and uses the bound.",
    paper_says="$W ≤ p + O(θp^((d−2)(k−1)))$, with a constant that depends on $d$ and $k$ only. No "
    "range of $p$ is named.",
)
def proposition_28_for_W_printed(d: int, k: int) -> Finding:
    half = Fraction(1, 2)
    gap = certify(lambda: W_ball(half, Rule(half), d, k) - ball(half), 4)
    return refutes(
        gap.lower > 0,
        f"at $p = 1/2$, $W − p = R − p = {gap}$ for every $θ ≤ 1/2$, but the error term tends to 0 "
        "with $θ$",
    )


@claim(
    "prop-31-printed",
    "Proposition 31",
    "Read as a bound for every $p$ and $θ$, which the paper does not need: $E[Δ₁] ≥ "
    "c(θ−p)L(p^(L−1) − Kp^L)$ given $π(x) = p$, with one constant $K$.",
    "two values of $p$ and $θ$",
    three_colours,
    title="the bound on $E[Δ₁]$, for every $p$",
    depends=("prop-13",),
    erratum="implicit range",
    correction="prop-31",
    amendment="The bound is true for $p → 0$, so only “for small $p ≤ θ$” is missing. The proof "
    "needs that for $W ≥ R$, in its step from $(W−R)R^(k−2)$ to $(W−R)p^(k−2)$. For "
    "$p ≤ min(θ, 2/5)$, the constant 2.5 serves for every $d$ and $k$.",
    effect="Nothing else changes: the paper uses the bound only in that range.",
    paper_says="$E[Δ₁] ≥ c(θ−p)L(p^(L−1) − O(p^L))$ given $π(x) = p$. No range of $p$ is named.",
)
def proposition_31_printed(d: int, k: int) -> Finding:
    """With K for the constant, the right side has the sign of (theta - p)(1 - Kp)."""
    L = branching(d, k)
    before = _expected_delta(d, k, p=critical(L), theta=Fraction(1))
    after = _expected_delta(d, k, p=Fraction(1), theta=Fraction(1, 2))
    return refutes(
        before.upper < 0 and after.upper <= 0,
        "no one constant $K$ in the error term serves for all $p$ and $θ$. At $θ = 1$ and $p = "
        f"{critical(L)}$, $E[Δ₁] = −{-before}$, which needs $K > 1$. At $θ = 1/2$ and $p = 1$, "
        "$E[Δ₁] = 0$, but the bound is then $c·L·(K−1)/2 > 0$",
    )
