"""Theorem 1 and its epsilon, two ways to a larger one, and PPSZ against other algorithms."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from bounds.analysis import rivals
from bounds.analysis.epsilon.analyses import epsilon
from bounds.claims.derivation import derived_and_joined
from bounds.claims.entries import Finding, branches, claim, three_colours
from bounds.claims.proofs import costs, delta_bounds
from bounds.claims.statements.privileged_variables import SMALL_THETA
from bounds.inputs.rule import Rule
from bounds.kernel.symbols import n, three_or_more
from bounds.kernel.theorems import Theorem
from bounds.numerics.rationals import exact_text
from bounds.results.enclosure import Enclosure
from bounds.results.record import shown
from bounds.results.status import Status


@claim(
    "sharpened",
    "beyond Corollary 18",
    "With h(t) = c·log₂max(2, t) + (1−c)·log₂t: h − log₂ is c at 1 and 0 beyond, so that "
    "E[h(J)] = f(Q) + cR^L; and each step of h on 1, …, d is at least log₂e/d. That the sharpened "
    "penalty c∫R^L dp can then replace cθ is taken on trust.",
    "every t ≤ d",
    three_colours,
    title="the algebra behind the penalty c∫R^L dp",
    origin="project",
    depends=("concavity", "prop-17", "imp-below-ppsz", "sharpened-argument"),
    uniform=True,
)
@derived_and_joined(
    "h(t, y) is h at c = y. The first three give h − log₂, the fourth is c times the probability "
    "of J = 1, and the last three are all the steps of h"
)
def sharpened() -> Iterator[Theorem]:
    yield Theorem("h(1, y) = y + log2(1)")
    for count in ("2", "n+3"):
        yield Theorem(f"h({count}, y) = log2({count})")
    yield Theorem("c*Q^(d-1) = c*R^L")
    yield Theorem("log2e/d <= h(2, c) - h(1, c)", costs.first_step())
    yield Theorem("log2e/d <= h(3, y) - h(2, y)", costs.rise_is_large(3))
    yield Theorem("log2e/d <= h(n+4, y) - h(n+3, y)", costs.rise_up_to_d(n + 4), ("n+4 <= d",))


def _saving(d: int, k: int, analysis: str) -> Finding:
    """That this analysis has a positive epsilon, at the paper's c and the best theta."""
    best = epsilon(d, k, analysis=analysis)
    theta = exact_text(best.theta)
    text = f"ε ≥ {best.epsilon} at θ = {theta}, and ε ≤ {best.upper_bound} at every θ"
    return Finding(Status.PROVED if best.epsilon.lower > 0 else Status.UNDECIDED, text)


@claim(
    "theorem-1",
    "Theorem 1",
    "At θ = 1/(j·d·4^(j+1)), with j = 2L + k − 3, the saving ε = min(net, ε_priv − cθ) is at least "
    "M/10 = cθ^(L+1)/(10(L+1)) > 0. This closed form is this project's. That ImpatientPPSZ then "
    "solves formulas with one solution in time 2^((S−ε)n + o(n)) is taken on trust.",
    "ε in closed form",
    three_colours,
    title="the number ε > 0; the running time is trusted",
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
@derived_and_joined("ε is the lesser of the last two right sides")
def theorem_1() -> Iterator[Theorem]:
    theorem = partial(Theorem, where=(f"theta = {SMALL_THETA}",))
    yield theorem("0 < M", delta_bounds.main_term_is_positive(three_or_more()))
    yield theorem("M/10 <= net", delta_bounds.net(three_or_more()))
    yield theorem("M/10 <= eps_priv - c*theta", delta_bounds.margin)


@claim(
    "theorem-1-value",
    "Theorem 1",
    "With the paper's c, the saving ε = min(net, ε_priv − cθ) is positive at the best θ. The "
    "evidence gives that θ, and bounds ε from both sides.",
    "the best θ, at the paper's c",
    three_colours,
    title="the value of ε at the best θ",
    origin="project",
    depends=("theorem-1", "best-theta"),
)
def value_of_epsilon(d: int, k: int) -> Finding:
    return _saving(d, k, "paper")


@claim(
    "smaller-c",
    "beyond Theorem 1",
    "In the paper's own analysis, a c below 2 − log₂3 gives a larger saving ε = min(net, ε_priv − "
    "cθ) than any θ gives at c = 2 − log₂3. The evidence has the θ and c found, which need not be "
    "the best, and the factor gained. That this ε bounds the running time rests on the same "
    "lemmas as Theorem 1, whose proofs need only c ≤ 2 − log₂3.",
    "one θ and c, against every θ at the paper's c",
    three_colours,
    title="a smaller c gives a larger ε",
    origin="project",
    depends=("theorem-1", "best-theta"),
)
def smaller_c_saves_more(d: int, k: int) -> Finding:
    papers = epsilon(d, k).upper_bound
    found = epsilon(d, k, eligibility="best", digits=4)
    smaller = found.eligibility is not None and Rule(eligibility=found.eligibility).concave
    if not smaller or papers is None or not 0 < papers.upper < found.epsilon.lower:
        return Finding(Status.UNDECIDED, "found no smaller c that saves more")
    ratio = Fraction(found.epsilon.lower) / Fraction(papers.upper)
    return Finding(
        Status.PROVED,
        f"ε ≥ {found.epsilon} at θ = {shown(found.theta)} and c = {shown(found.eligibility)}. "
        f"That is at least {Enclosure.of(ratio, 3).named('', 'down')} times the most at the "
        f"paper's c, where ε ≤ {papers.text(4)}",
    )


@claim(
    "sharpened-epsilon",
    "beyond Theorem 1",
    "The saving of the sharpened analysis, min(net, ε_priv − c∫R^L dp), is positive for some θ.",
    "the best θ, at the paper's c",
    three_colours,
    title="the sharpened analysis has ε > 0",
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
    title="PPSZ beats those cited, except at (3,2), (4,2)",
    depends=("prop-13", "rival-bases"),
)
def PPSZ_beats_its_rivals(d: int, k: int, exceptions: tuple[int, ...] = (3, 4)) -> Finding:
    found = rivals.bases(d, k, 6)
    found.pop("zamir", None)  # later than the paper
    winners = rivals.best(found)
    values = ", ".join(f"{rivals.NAMES[name]} {value}" for name, value in found.items())
    if "ppsz" in winners and len(winners) > 1:
        return Finding(Status.UNDECIDED, f"a tie: {values}")
    should_win = not (k == 2 and d in exceptions)
    wins = "ppsz" in winners
    verdict = Status.PROVED if wins == should_win else Status.REFUTED
    best = " or ".join(rivals.NAMES[name] for name in winners)
    return Finding(verdict, f"{best} is best: {values}")
