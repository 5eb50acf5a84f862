"""The paper's five O(.) bounds, with constants that serve for every d and k."""

from bounds.claims.derivation import Steps, for_all_pairs
from bounds.claims.proofs import costs, net_bounds, powers
from bounds.kernel.symbols import any_L, three_or_more
from bounds.kernel.theorems import Theorem

EARLY = ("p <= theta <= 1",)
OURS = "The constant is this project's."
WHAT_M_IS = "$M = cθ^(L+1)/(L+1)$"


@for_all_pairs(
    "appendix-e",
    "Propositions 28 to 31, proofs",
    "The calculations of Appendix E are right, as far as they are exact equations and "
    "inequalities. The evidence lists them in the paper's order. It leaves out the $O(·)$ bounds, "
    "which have their own claims, and the steps that need $W ≥ R$.",
    "$p ≤ θ ≤ 1$",
    title="the steps of Appendix E",
    depends=("prop-13",),
)
def appendix_E() -> Steps:
    d = three_or_more().d
    yield "Proposition 28, the constant in the bound on $R$:"
    yield Theorem("(L/(L-1))^L <= 4", powers.four(), pairs=any_L())
    yield "Proposition 28, the first bound on $W$:"
    yield Theorem("W <= p + theta*abamo(p^(k-1), d-1) + Q^(d-1)", net_bounds.crude_bound(), EARLY)
    yield "Proposition 28, the terms of that bound:"
    yield Theorem("abamo(p^(k-1), d-1) = p^L + (d-1)*(1 - p^(k-1))*p^m")
    yield Theorem("abamo(p^(k-1), d-1) <= (d-1)*p^m")
    yield Theorem("Q^(d-1) = R^L")
    yield "Proposition 29, the main term of the loss:"
    yield Theorem("integral(c*p^L) = M")
    yield "Proposition 30, the bound $1 − Δ/d ≤ (1 − 1/d)^Δ$, for $Δ = n + 1$:"
    yield Theorem("1 - (n+1)/d <= ((d-1)/d)^(n+1)", powers.bernoulli().at(x=1, y=(d - 1) / d))
    yield "Proposition 30, what the coupling shows at one $p$, for $x = Q$ and $y = W^(k−1)$:"
    yield Theorem(
        "(d-1)*(log2(d) - log2(d-1))*(y-x) <= f(x) - f(y)", costs.falls(), ("x <= y <= 1",)
    )
    yield "Proposition 30, the main term of the gain:"
    yield Theorem("integral(c*(theta-p)*L*p^(L-1)) = M")
    yield "Proposition 31, the formula for $W − R$ and Bernoulli's inequality:"
    yield Theorem("W - R = c*(theta-p)*(abamo(p^(k-1), d-1) - Q^(d-1))", net_bounds.lifted(), EARLY)
    yield Theorem("(k-1)*(W-R)*R^(k-2) <= W^(k-1) - Q", net_bounds.tangent(), EARLY)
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
    yield Theorem("W <= p + (4 + c*(d-1))*theta*p^m", net_bounds.bound(), EARLY)


@for_all_pairs(
    "prop-31",
    "Proposition 31",
    f"$E[Δ₁] = W^(k−1) − Q ≥ c(θ−p)L(p^(L−1) − 2.5p^L)$ for $p ≤ min(θ, 2/5)$. {OURS}",
    "$p ≤ θ ≤ 1$, $p ≤ 2/5$",
    title="the bound on $E[Δ₁]$, for $p ≤ min(θ, 2/5)$",
    origin="corrected",
    depends=("appendix-e", "r-chord"),
)
def proposition_31() -> Steps:
    text = "c*(theta-p)*L*(p^(L-1) - 2.5*p^L) <= W^(k-1) - Q"
    yield Theorem(text, net_bounds.delta(), (*EARLY, "p <= 2/5"))


@for_all_pairs(
    "prop-22",
    "Proposition 22",
    f"$Pr[J^imp = I_x = 1] ≤ (1 + 20θ)M$ for $θ ≤ 1/20$, where {WHAT_M_IS}. {OURS}",
    "$θ ≤ 1/20$",
    title="the upper bound on the loss",
    depends=("appendix-e", "prop-28-w"),
)
def proposition_22() -> Steps:
    yield Theorem("loss <= (1 + 20*theta)*M", net_bounds.loss(), ("theta <= 1/20",))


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
    yield Theorem(text, net_bounds.gain(), ("theta <= 2/5",))


@for_all_pairs(
    "lemma-19",
    "Lemma 19",
    f"With {WHAT_M_IS}, the saving $net = S − E[log₂max(1 + I_x, J^imp)]$ is at least $(0.1699 − "
    "23θ)M$ for $θ ≤ 1/20$, and at least $M/10$ for $θ ≤ 1/200$. The first bound is positive only "
    "for $θ < 0.0074$. All constants but 0.1699 are this project's. That a non-privileged variable "
    "costs at most $S − net$, up to the error term, is taken on trust.",
    "$θ ≤ 1/20$",
    title="gain exceeds loss for $0 < θ ≤ 1/200$",
    depends=("prop-22", "prop-23", "factor", "lemma-8", "lemma-20", "lemma-21", "cost-bounds"),
)
def lemma_19() -> Steps:
    yield Theorem("(0.1699 - 23*theta)*M <= net", net_bounds.net(), ("theta <= 1/20",))
    yield Theorem("M/10 <= net", net_bounds.net_for_small_theta(), ("theta <= 1/200",))
    yield Theorem("0.1699 - 23*theta < 0", net_bounds.first_bound_ends(), ("0.0074 <= theta",))
