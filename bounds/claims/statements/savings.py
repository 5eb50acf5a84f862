"""Theorem 1 and its epsilon, the sharpened bound, and the rivals."""

from collections.abc import Iterator
from functools import partial

from bounds.analysis import rivals
from bounds.analysis.epsilon.analyses import epsilon
from bounds.claims.derivation import derived
from bounds.claims.entries import Finding, branches, claim, three_colours
from bounds.claims.proofs import costs, delta_bounds
from bounds.claims.statements.privileged_variables import SMALL_THETA, each_placement
from bounds.kernel.symbols import n, three_or_more
from bounds.kernel.theorems import Theorem
from bounds.numerics.rationals import exact_text
from bounds.results.status import Status


@claim(
    "sharpened",
    "beyond Corollary 18",
    "With h(t) = c·log₂max(2, t) + (1−c)·log₂t: h − log₂ is c at 1 and 0 beyond, so that "
    "E h(J) = f(Q) + cR^L; and each step of h on 1, …, d is at least log₂e/d. That the sharpened "
    "penalty c∫R^L dp can then replace cθ is taken on trust.",
    "every t ≤ d",
    three_colours,
    origin="project",
    depends=("concavity", "prop-17", "imp-below-ppsz", "sharpened-argument"),
    uniform=True,
)
@derived
def sharpened() -> Iterator[Theorem]:
    yield Theorem("h(1, y) = y + log2(1)")
    for count in ("2", "n+3"):
        yield Theorem(f"h({count}, y) = log2({count})")
    yield Theorem("c*Q^(d-1) = c*R^L")
    yield Theorem("log2e/d <= h(2, paper_c) - h(1, paper_c)", costs.rise_is_large(3))
    yield Theorem("log2e/d <= h(3, y) - h(2, y)", costs.rise_is_large(3))
    yield Theorem("log2e/d <= h(n+4, y) - h(n+3, y)", costs.rise_up_to_d(n + 4), ("n+4 <= d",))


def _saving(d: int, k: int, analysis: str) -> Finding:
    best = epsilon(d, k, analysis=analysis)
    text = f"ε ≥ {best.epsilon} at θ = {exact_text(best.theta)}; no θ beats {best.upper_bound}"
    return Finding(Status.PROVED if best.epsilon.lower > 0 else Status.UNDECIDED, text)


@claim(
    "theorem-1",
    "Theorem 1",
    "At θ = 1/(j·d·4^(j+1)), with j = 2L + k − 3, the saving ε = min(net, ε_priv − cθ) is at least "
    "M/10 = cθ^(L+1)/(10(L+1)) > 0. This closed form is this project's. That ImpatientPPSZ then "
    "solves formulas with one solution in time 2^((S−ε)n + o(n)) is taken on trust.",
    "ε in closed form",
    three_colours,
    depends=(
        "lemma-6",
        "lemma-7",
        "lemma-15",
        "prop-17",
        "cor-18",
        "lemma-19",
        "tree-lemmas",
        "cost-bounds",
    ),
    uniform=True,
)
@derived
def theorem_1() -> Iterator[Theorem]:
    theorem = partial(Theorem, where=(f"theta = {SMALL_THETA}",))
    yield theorem("0 < M", delta_bounds.main_term_is_positive(three_or_more()))
    yield theorem("M/10 <= net", delta_bounds.net(three_or_more()))
    for pairs, name, names in each_placement():
        proof = delta_bounds.margin(pairs, name)
        yield theorem("M/10 <= eps_priv - c*theta", proof, pairs=pairs, names=names)


@claim(
    "theorem-1-value",
    "Theorem 1",
    "At the θ in the evidence, the saving min(net, ε_priv − cθ) is positive and at least the ε "
    "there. No θ gives more than the upper bound there.",
    "the best θ",
    three_colours,
    origin="project",
    depends=("theorem-1", "best-theta"),
)
def value_of_epsilon(d: int, k: int) -> Finding:
    return _saving(d, k, "paper")


@claim(
    "sharpened-epsilon",
    "beyond Theorem 1",
    "The saving of the sharpened analysis, min(net, ε_priv − c∫R^L dp), is positive for some θ.",
    "the best θ",
    three_colours,
    origin="project",
    depends=("theorem-1", "sharpened", "best-theta"),
)
def sharpened_epsilon(d: int, k: int) -> Finding:
    return _saving(d, k, "sharpened")


@claim(
    "rivals",
    "Introduction",
    "On formulas with one solution, PPSZ has a smaller base than PPZ, Schöning's algorithm and "
    "Beigel–Eppstein, except for k = 2 with d = 3 or 4.",
    "the paper's rivals",
    branches,
    depends=("prop-13", "rival-bases"),
)
def PPSZ_beats_its_rivals(d: int, k: int, exceptions: tuple[int, ...] = (3, 4)) -> Finding:
    found = rivals.bases(d, k, 6)
    found.pop("zamir", None)  # later than the paper
    winners = rivals.best(found)
    values = ", ".join(f"{rivals.NAMES[name]} {value}" for name, value in found.items())
    if "ppsz" in winners and len(winners) > 1:
        return Finding(Status.UNDECIDED, f"a tie: {values}")
    verdict = (
        Status.PROVED if ("ppsz" in winners) != (k == 2 and d in exceptions) else Status.REFUTED
    )
    best = " or ".join(rivals.NAMES[name] for name in winners)
    return Finding(verdict, f"{best} is best: {values}")
