"""Privileged variables: delta, Proposition 17 and Corollary 18."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from bounds.claims.derivation import derived, derived_and_joined
from bounds.claims.entries import Finding, claim, three_colours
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


@claim(
    "delta-positive",
    APPENDIX_B,
    "For each placement, δ > 0 for 0 < p < 1 − 1/L, and δ = 0 beyond.",
    ALL_P,
    three_colours,
    title="δ > 0 for 0 < p < 1 − 1/L",
    origin="corrected",
    depends=("prop-13", "r-chord", "delta-counts"),
    uniform=True,
)
@derived
def delta_is_positive() -> Iterator[Theorem]:
    yield Theorem("0 < delta", delta_bounds.positive, ("0 < p < 1 - 1/L",))
    yield Theorem("delta = 0", delta_bounds.vanishes, ("1 - 1/L <= p <= 1",))


@claim(
    "delta-worst",
    APPENDIX_B,
    "δ is least if both equal labels lie on level 3: under different level-1 nodes for k ≥ 3, "
    "and under one for k = 2.",
    ALL_P,
    three_colours,
    title="which placement has the least δ",
    origin="project",
    depends=("prop-13", "r-chord", "delta-counts"),
    uniform=True,
)
@derived
def worst_placement() -> Iterator[Theorem]:
    yield Theorem("worst <= delta", delta_bounds.above_worst, ("p <= 1",))


@claim(
    "coupling-printed",
    APPENDIX_B,
    "The colours' indicators can be coupled with the independent J_c so that A ≤ J. The proof "
    "bounds each A_(x,c) by the indicator that its critical clause tree is not cut, so it needs "
    "the coupling for those indicators.",
    "d = 3, k = 2, p = 1/4; trees, not A itself",
    title="the trees give a coupling with A ≤ J",
    correction="prop-17",
    erratum="gap in a proof",
    amendment="First make the colours independent, by the Concave Correlation Lemma. Then couple "
    "one colour at a time.",
    effect="Theorem 1 is not affected: ε_priv stays as it is.",
    depends=("prop-13", "delta-counts"),
)
def coupling_printed() -> Finding:
    root = Fraction(1, 3)
    at, uncut = p_of_R(root, branching(3, 2)), 1 - Q_of_R(root, 2)
    shared = uncut - placements(3, 2)["level 3, under one level-1 node"](at, root)
    return Finding(
        Status.REFUTED if shared > uncut**2 else Status.UNDECIDED,
        f"take d = 3, k = 2 and p = {at}, so that R = {root}. Let both wrong colours have the same "
        "infinite tree, in which the two level-3 nodes share a label and all other labels differ. "
        f"Then both colours are uncut with probability {shared}, but J_1 = J_2 = 1 has probability "
        f"only {uncut**2}",
    )


@claim(
    "prop-17",
    "Proposition 17",
    "Among independent colours, one with cut probability Q + δ lowers the expected cost by "
    "δ·log₂e/d or more. For each placement the integral of that, and so their least, ε_priv, is "
    "at least 1/(j·d·4^(j+1)) with j = 2L + k − 3. The closed form is this project's. That PPSZ "
    "saves ε_priv on a privileged variable is taken on trust.",
    "the integral over p",
    three_colours,
    title="ε_priv > 0",
    origin="corrected",
    depends=(
        "delta-positive",
        "r-chord",
        "concave-correlation",
        "lemma-12",
        "prop-14",
        "cost-bounds",
    ),
    uniform=True,
)
@derived_and_joined("the first, at q = Q and y = Q + δ, is the saving at one p")
def proposition_17() -> Iterator[Theorem]:
    yield Theorem(
        "y*cost_if_cut + (1-y)*cost_if_not <= f(q) - (y-q)*log2e/d",
        costs.one_colour_cut_more_often(),
        ("q <= y <= 1",),
    )
    yield Theorem(f"{SMALL_THETA} <= eps_priv", delta_bounds.saving)


@claim(
    "prop-17-value",
    "Proposition 17",
    "ε_priv is positive, and at least the number in the evidence.",
    "the integral over p",
    three_colours,
    title="the value of ε_priv",
    origin="project",
    depends=("prop-13", "delta-counts"),
)
def value_of_epsilon_privileged(d: int, k: int) -> Finding:
    value = certify(partial(epsilon_privileged, d, k), 10).named("", "down")
    return Finding(Status.PROVED if value.lower > 0 else Status.UNDECIDED, f"ε_priv ≥ {value}")


@claim(
    "cor-18",
    "Corollary 18",
    "log₂max(1 + I, A) ≤ I + log₂A for each count A ≥ 1, and E[I] = cθ. So given A^imp ≤ A, a "
    "variable costs at most cθ more than under PPSZ.",
    "θ ≤ 1",
    three_colours,
    title="impatience costs a variable at most cθ",
    depends=("prop-17", "imp-below-ppsz"),
    uniform=True,
)
@derived_and_joined(
    "h(A, y) is log₂max(1 + I, A) at I = y for y = 0 and 1, the last theorem is E[I] = cθ, and "
    "taking expectations gives the claim"
)
def corollary_18() -> Iterator[Theorem]:
    for count in ("1", "2", "n+3"):
        yield Theorem(f"h({count}, y) <= y + log2({count})")
    yield Theorem("integral(c) = c*theta")
