"""Every O(.) of the paper with an explicit constant, and how tight that constant is."""

from fractions import Fraction

from bounds.analysis.ppsz import coefficients
from bounds.claims import symbolic
from bounds.claims.estimates import Estimate, Estimates
from bounds.claims.evidence import argument
from bounds.claims.record import Finding, claim, three_colours
from bounds.numerics.enclosure import Enclosure
from bounds.numerics.exact import exact_text
from bounds.numerics.precision import certify
from bounds.prover.status import Status

FOR_THETA = "every θ in (0, 1/20]"
FOR_BOTH = "every θ in (0, 1/20] and p ≤ θ"


def _judge(estimate: Estimate, d: int, K: Fraction | None) -> Finding:
    """The verdict on a given K, or on the one derived. A point or the limit at 0 can refute it."""
    expansion = estimate.expansion
    derived = Fraction(certify(estimate.constant, 4).named("K", "up").text())
    K = derived if K is None else K
    at_top = certify(estimate.needed, 4).named("K", "down")
    coefficient = certify(lambda: expansion.limit(coefficients(d)), 4)
    at_zero = coefficient.named("K", "down")
    floor, where = max((at_top, "θ = 1/20"), (at_zero, "θ → 0"), key=lambda x: x[0].lower)
    if Fraction(floor.lower) > K:
        return Finding(
            Status.REFUTED, f"K = {exact_text(K)} is too small: {where} needs K ≥ {floor}"
        )
    if derived > K:
        return Finding(
            Status.UNDECIDED, f"the best K lies between {floor} and {exact_text(derived)}"
        )
    ratio = Enclosure.of(K / Fraction(floor.lower), 3).named("", "up") if floor.lower > 0 else "∞"
    return argument(
        f"K = {exact_text(K)}, within a factor {ratio} of the best K ({where} needs {floor}); "
        "the next series coefficient, with the sign and scale of K, "
        f"is {expansion.describe(coefficient)}",
        symbolic.identity("the main term is the paper's", expansion.main, expansion.printed),
        *estimate.steps,
    )


@claim(
    "prop-28-w-constant",
    "Proposition 28",
    "W ≤ p + Kθp^((d−2)(k−1)) for p ≤ θ.",
    FOR_BOTH,
    three_colours,
    origin="corrected",
    depends=("appendix-e",),
)
def proposition_28_for_W(d: int, k: int, K: Fraction | None = None) -> Finding:
    return _judge(Estimates(d, k).W(), d, K)


@claim(
    "prop-31-constant",
    "Proposition 31",
    "E Δ₁ = W^(k−1) − Q ≥ c(θ−p)L(p^(L−1) − K·p^L) for p ≤ θ.",
    FOR_BOTH,
    three_colours,
    origin="corrected",
    depends=("appendix-e",),
)
def proposition_31(d: int, k: int, K: Fraction | None = None) -> Finding:
    return _judge(Estimates(d, k).delta(), d, K)


@claim(
    "prop-22-constant",
    "Proposition 22",
    "loss ≤ cθ^(L+1)/(L+1) + Kθ^(L+2).",
    FOR_THETA,
    three_colours,
    depends=("appendix-e",),
)
def proposition_22(d: int, k: int, K: Fraction | None = None) -> Finding:
    return _judge(Estimates(d, k).loss(), d, K)


@claim(
    "prop-23-constant",
    "Proposition 23",
    "gain ≥ −(d−1)log₂(1 − 1/d)·cθ^(L+1)/(L+1) − Kθ^(L+2).",
    FOR_THETA,
    three_colours,
    depends=("appendix-e",),
)
def proposition_23(d: int, k: int, K: Fraction | None = None) -> Finding:
    return _judge(Estimates(d, k).gain(), d, K)


@claim(
    "lemma-19-constant",
    "Lemma 19",
    "net ≥ γ·cθ^(L+1)/(L+1) − Kθ^(L+2), where γ = −1 − (d−1)log₂(1 − 1/d) > 0.1699. That S − net "
    "bounds the cost of a non-privileged variable rests on the lemmas that this depends on.",
    FOR_THETA,
    three_colours,
    depends=("prop-22-constant", "prop-23-constant", "factor", "lemma-8", "lemma-20", "lemma-21"),
)
def lemma_19(d: int, k: int, K: Fraction | None = None) -> Finding:
    return _judge(Estimates(d, k).net(), d, K)
