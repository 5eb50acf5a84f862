"""The argument's constants, for every d and k: c, the factor 0.1699, and one for each O(.)."""

from functools import partial

from bounds.csp.experiments.success import overlap
from bounds.formulas import Real
from bounds.formulas.cost import marked_cost
from bounds.formulas.impatient import factor, paper_eligibility
from bounds.ledger.derivation import Steps, for_all_pairs
from bounds.ledger.entries import Finding, claim, refutes
from bounds.ledger.kernel.symbols import any_L, any_pair, n, three_or_more
from bounds.ledger.kernel.theorems import Theorem
from bounds.ledger.proofs import costs, net_bounds, powers
from bounds.numerics.precision import log2
from bounds.values.certify import certify

EARLY = ("p <= theta <= 1",)
OURS = "The constant is this project's."
WHAT_M_IS = "$M = cθ^(L+1)/(L+1)$"

_whatever_the_pair = partial(Theorem, pairs=any_pair())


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
    yield "the second difference at $t = 2$ is"
    yield _whatever_the_pair("h(3, y) - 2*h(2, y) + h(1, y) = y - paper_c")
    yield "No later one is positive:"
    yield _whatever_the_pair("h(4, y) + h(2, y) <= 2*h(3, y)", costs.rises_shrink(3))
    yield _whatever_the_pair("h(n+5, y) + h(n+3, y) <= 2*h(n+4, y)", costs.rises_shrink(n + 4))
    yield "Left to the reader: these are all the second differences."


@claim(
    "concavity-printed",
    "Lemma 8, proof idea",
    "With $f(t) = log₂t$ and $g(t) = log₂max(2, t)$, the combination $c·f + (1−c)·g$ is concave on "
    "the positive integers.",
    "$t = 1, 2, 3$",
    title="$c·f + (1−c)·g$ is concave",
    correction="concavity",
    amendment="Swap the weights, to $(1−c)·f + c·g$. The footnote's interpolation cannot help, "
    "since it keeps the values at the integers.",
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
    "$1 + (d−1)log₂(1 − 1/d)$ is largest at $d = 3$, where it is $3 − 2log₂3 < −0.1699$.",
    "every $d ≥ 3$",
    applies=None,
    title="the factor is below $−0.1699$",
    origin="corrected",
)
def factor_is_negative() -> Steps:
    yield _whatever_the_pair("factor_at(n+3) <= factor_at(3)", costs.factor_falls().at(i=n))
    yield _whatever_the_pair("factor_at(3) = 3 - 2*log2(3)")
    yield _whatever_the_pair("factor_at(n+3) < -0.1699", costs.factor_is_negative().at(i=n))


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
