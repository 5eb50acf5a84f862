"""W, and the calculations of Appendices A and E that lead from it to Lemma 19."""

from fractions import Fraction
from functools import cache, partial

import sympy

from bounds.csp.experiments.success import overlap
from bounds.formulas import Real
from bounds.formulas.cost import marked_cost
from bounds.formulas.cuts import Q_of_R, branching, critical
from bounds.formulas.impatient import abamo, advantage, factor, paper_eligibility
from bounds.ledger.derivation import Steps, for_all_pairs
from bounds.ledger.entries import claim, three_colours
from bounds.ledger.findings import Finding, argument, exactly, identity, nonnegative, refutes
from bounds.ledger.kernel.theorems import Theorem, any_L, any_pair, n, three_or_more
from bounds.ledger.proofs import elementary, saving_bounds
from bounds.ledger.statements.cut_bounds import below_critical
from bounds.numerics.precision import ball, log2, sign
from bounds.quantities.cut import R_ball, W_ball
from bounds.values.enclosure import Enclosure, certify
from bounds.values.rule import Rule

_EARLY = ("p <= theta <= 1",)
OURS = "The constant is this project's."
WHAT_M_IS = "$M = cθ^(L+1)/(L+1)$"

_whatever_the_pair = partial(Theorem, pairs=any_pair())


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
    yield "The formula that defines $W$ for $p < θ$ ends at $R$:"
    reason = "the weight $c(θ−p)$ is 0, and $Q^(d−1) = R^L$"
    yield Theorem("R = W", saving_bounds.continuous(), ("p = theta", "p <= 1"), reason=reason)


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
    q, wrong, below = sympy.Symbol("q"), d - 1, below_critical(d, k)
    return argument(
        f"$p_0 = {turning_point(d, k)}$, to six digits",
        identity(
            "$W − R$ has the sign of $g = abamo(q, d−1) − R^L$, where $q = p^(k−1)$. The first "
            "term of $g/p^L$ is $(d−1)/q − (d−2)$, which falls from $∞$",
            abamo(q, wrong) / q**wrong,
            wrong / q - (wrong - 1),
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
            sympy.diff(abamo(q, wrong), q),
            wrong * (wrong - 1) * q ** (wrong - 2) * (1 - q),
        ),
        exactly("it ends at 1. So $g < 0$ on $[1 − 1/L, 1)$, where $R = 1$", abamo(1, wrong) == 1),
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
    amendment="Write $≥$ in both places.",
    effect="Nothing else changes: the lines before and after, in this proof of Proposition 23, "
    "have the right direction.",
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
    amendment="Add “for small $p ≤ θ$”.",
    effect="Nothing else changes: the paper uses the bound only in that range. Its proof needs the "
    "range for $W ≥ R$, in the step from $(W−R)R^(k−2)$ to $(W−R)p^(k−2)$.",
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


@for_all_pairs(
    "concavity",
    "Lemma 8, proof (Appendix A)",
    "$y·log₂max(2, t) + (1−y)·log₂t$ is concave on the positive integers exactly if the weight $y$ "
    "is at most $2 − log₂3$, which is the paper's $c$.",
    "every $t$ and $y ≥ 0$",
    applies=None,
    title="the cost is concave iff $c ≤ 2 − log₂3$",
)
def concavity() -> Steps:
    yield "The second difference at $t = 2$ has the sign of $y − (2 − log₂3)$:"
    yield _whatever_the_pair("h(3, y) - 2*h(2, y) + h(1, y) = y - paper_c")
    yield "No later one is positive:"
    later = partial(_whatever_the_pair, reason="$h(t, y) = log₂t$ for $t ≥ 2$")
    yield later("h(4, y) + h(2, y) <= 2*h(3, y)", elementary.rises_shrink(3))
    yield later("h(n+5, y) + h(n+3, y) <= 2*h(n+4, y)", elementary.rises_shrink(n + 4))
    yield "Left to the reader: these are all the second differences."


@claim(
    "concavity-printed",
    "Lemma 8, proof idea",
    "With $f(t) = log₂t$ and $g(t) = log₂max(2, t)$, the combination $c·f + (1−c)·g$ is concave on "
    "the positive integers.",
    "$t = 1, 2, 3$",
    title="$c·f + (1−c)·g$ is concave",
    correction="concavity",
    amendment="Swap the weights, to $(1−c)·f + c·g$.",
    effect="Nothing else changes: Appendix A has them the right way round.",
)
def concavity_printed() -> Finding:
    def h(t: int) -> Real:
        return marked_cost(t, 1 - paper_eligibility(log2), log2)

    bend = certify(lambda: h(3) - 2 * h(2) + h(1), 6)
    return refutes(bend.lower > 0, f"its second difference over $t = 1, 2, 3$ is ${bend} > 0$")


@for_all_pairs(
    "factor",
    "Lemma 19, end of proof",
    "The factor $1 + (d−1)log₂(1 − 1/d)$ is largest at $d = 3$. There it is $3 − 2log₂3$, which is "
    "below $−0.1699$.",
    "every $d ≥ 3$",
    applies=None,
    title="the factor is below $−0.1699$",
    origin="corrected",
)
def factor_is_negative() -> Steps:
    yield _whatever_the_pair("factor_at(n+3) <= factor_at(3)", elementary.factor_falls())
    yield _whatever_the_pair("factor_at(3) = 3 - 2*log2(3)")
    yield _whatever_the_pair("factor_at(n+3) < -0.1699", elementary.factor_is_negative())


@claim(
    "factor-printed",
    "Lemma 19, end of proof",
    "At $d = 3$, the factor $1 + (d−1)log₂(1 − 1/d)$ equals $2 − 2log₂3$.",
    "$d = 3$",
    title="the factor at $d = 3$ is $2 − 2log₂3$",
    correction="factor",
    amendment="Write $3 − 2log₂3$.",
    effect="Nothing else changes: the paper's constant 0.1699 belongs to the right value.",
)
def factor_printed() -> Finding:
    value = certify(lambda: factor(3, log2), 10)
    printed = certify(lambda: 2 - 2 * log2(3), 10)
    evidence = f"it is $1 + 2log₂(2/3) = {value}$, but $2 − 2log₂3 = {printed}$"
    return refutes(not overlap(value, printed), evidence.replace("-", "−"))


@for_all_pairs(
    "appendix-e",
    "Propositions 28 to 31, proofs",
    "The calculations of Appendix E are right, as far as they are exact equations and "
    "inequalities. The evidence lists them in the paper's order. It leaves out the $O(·)$ bounds, "
    "which have their own claims, and the steps that need $W ≥ R$.",
    "$p ≤ θ ≤ 1$",
    title="the exact steps of Appendix E",
    depends=("prop-13",),
)
def appendix_E() -> Steps:
    d = three_or_more().d
    yield "Proposition 28, the constant in the bound on $R$:"
    yield Theorem("(L/(L-1))^L <= 4", elementary.at_most_four(), pairs=any_L())
    yield "Proposition 28, the first bound on $W$:"
    yield Theorem(
        "W <= p + theta*abamo(p^(k-1), d-1) + Q^(d-1)",
        saving_bounds.crude_bound(),
        _EARLY,
        reason="the two weights in $W$ are at most $θ$ and 1",
    )
    yield "Proposition 28, the terms of that bound:"
    yield Theorem("abamo(p^(k-1), d-1) = p^L + (d-1)*(1 - p^(k-1))*p^m")
    yield Theorem("abamo(p^(k-1), d-1) <= (d-1)*p^m")
    yield Theorem("Q^(d-1) = R^L")
    yield "Proposition 29, the main term of the loss:"
    yield Theorem("integral(c*p^L) = M")
    yield "Proposition 30, the bound $1 − Δ/d ≤ (1 − 1/d)^Δ$, for $Δ = n + 1$:"
    yield Theorem(
        "1 - (n+1)/d <= ((d-1)/d)^(n+1)",
        elementary.bernoulli().at(x=1, y=(d - 1) / d),
        reason="put $x = 1$ and $y = 1 − 1/d$",
    )
    yield "Proposition 30, what the coupling shows at one $p$, for $x = Q$ and $y = W^(k−1)$:"
    yield Theorem(
        "(d-1)*(log2(d) - log2(d-1))*(y-x) <= f(x) - f(y)",
        elementary.cost_falls(),
        ("x <= y <= 1",),
    )
    yield "Proposition 30, the main term of the gain:"
    yield Theorem("integral(c*(theta-p)*L*p^(L-1)) = M")
    yield "Proposition 31, the formula for $W − R$ and Bernoulli's inequality:"
    yield Theorem(
        "W - R = c*(theta-p)*(abamo(p^(k-1), d-1) - Q^(d-1))", saving_bounds.lifted(), _EARLY
    )
    yield Theorem("(k-1)*(W-R)*R^(k-2) <= W^(k-1) - Q", saving_bounds.tangent(), _EARLY)
    yield "Proposition 31, the main term of $E[Δ₁]$:"
    yield Theorem("(k-1)*(d-1)*p^m*p^(k-2) = L*p^(L-1)")


@for_all_pairs(
    "prop-28-w",
    "Proposition 28",
    f"$W ≤ p + Kθp^((d−2)(k−1))$ for $p ≤ θ$, with $K = 4 + c(d−1)$. {OURS}",
    "$p ≤ θ ≤ 1$",
    title="the bound on $W$, for $p ≤ θ$",
    origin="corrected",
    depends=("appendix-e", "prop-28-r"),
)
def proposition_28_for_W() -> Steps:
    yield Theorem("W <= p + (4 + c*(d-1))*theta*p^m", saving_bounds.bound(), _EARLY)


@for_all_pairs(
    "prop-31",
    "Proposition 31",
    f"$E[Δ₁] = W^(k−1) − Q ≥ c(θ−p)L(p^(L−1) − 2.5p^L)$ for $p ≤ min(θ, 2/5)$. {OURS}",
    "$p ≤ θ ≤ 1$, $p ≤ 2/5$",
    title="the lower bound on $E[Δ₁]$, for small $p ≤ θ$",
    origin="corrected",
    depends=("appendix-e", "r-chord"),
)
def proposition_31() -> Steps:
    text = "c*(theta-p)*L*(p^(L-1) - 2.5*p^L) <= W^(k-1) - Q"
    yield Theorem(text, saving_bounds.expected_delta(), (*_EARLY, "p <= 2/5"))


@for_all_pairs(
    "prop-22",
    "Proposition 22",
    f"$Pr[J^imp = I_x = 1] ≤ (1 + 20θ)M$ for $θ ≤ 1/20$, where {WHAT_M_IS}. {OURS}",
    "$θ ≤ 1/20$",
    title="the upper bound on the loss",
    depends=("appendix-e", "prop-28-w"),
)
def proposition_22() -> Steps:
    yield Theorem("loss <= (1 + 20*theta)*M", saving_bounds.loss(), ("theta <= 1/20",))


@for_all_pairs(
    "prop-23",
    "Proposition 23",
    f"$S − E[log₂J^imp] ≥ −(d−1)log₂(1 − 1/d)·(1 − 2.5θ)M$ for $θ ≤ 2/5$, where {WHAT_M_IS}. "
    f"{OURS}",
    "$θ ≤ 2/5$",
    title="the lower bound on the gain",
    depends=("appendix-e", "prop-31"),
)
def proposition_23() -> Steps:
    text = "(d-1)*(log2(d) - log2(d-1))*(1 - 2.5*theta)*M <= gain"
    yield Theorem(text, saving_bounds.gain(), ("theta <= 2/5",))


@for_all_pairs(
    "lemma-19",
    "Lemma 19",
    f"With {WHAT_M_IS}, the saving $net = S − E[log₂max(1 + I_x, J^imp)]$ is at least $(0.1699 − "
    "23θ)M$ for $θ ≤ 1/20$, and at least $M/10$ for $θ ≤ 1/200$. The first bound is positive only "
    "for $θ < 0.0074$. All constants but 0.1699 are this project's. That a non-privileged variable "
    "costs at most $S − net$, up to the error term, is taken on trust.",
    "$θ ≤ 1/20$",
    title="gain exceeds loss for $0 < θ ≤ 1/200$",
    caveat="That a non-privileged variable saves this difference is taken on trust.",
    depends=("prop-22", "prop-23", "factor", "lemma-8", "lemma-20", "lemma-21", "cost-bounds"),
)
def lemma_19() -> Steps:
    yield Theorem(
        "(0.1699 - 23*theta)*M <= net",
        saving_bounds.net(),
        ("theta <= 1/20",),
        reason="subtract; $2.5·1.1699 + 20 ≤ 23$",
    )
    yield Theorem("M/10 <= net", saving_bounds.net_for_small_theta(), ("theta <= 1/200",))
    yield Theorem(
        "0.1699 - 23*theta < 0",
        saving_bounds.first_bound_ends(),
        ("0.0074 <= theta",),
        reason="$23·0.0074 > 0.1699$",
    )
