"""Theorem 1 and its epsilon, two ways to a larger one, and PPSZ against other algorithms."""

from fractions import Fraction
from functools import partial

from bounds.analysis import rivals
from bounds.analysis.epsilon.analyses import epsilon
from bounds.claims.derivation import Steps, for_all_pairs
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


@for_all_pairs(
    "sharpened",
    "beyond Corollary 18",
    "Before $θ$, a variable with $t$ plausible colours costs $h(t, c) = c·log₂max(2, t) + "
    "(1−c)·log₂t$. This exceeds $log₂t$ by $c$ at $t = 1$ and by 0 beyond, so on average by "
    "$cR^L$; and it rises by at least $log₂e/d$ with each colour up to $d$. That a privileged "
    "variable then pays only $c∫R^L dp$ for impatience, in place of Corollary 18's $cθ$, is taken "
    "on trust.",
    "every $t ≤ d$",
    title="the algebra behind the penalty $c∫R^L dp$",
    origin="project",
    depends=("concavity", "prop-17", "imp-below-ppsz", "sharpened-argument"),
)
def sharpened() -> Steps:
    yield "the cost exceeds $log₂t$ only at $t = 1$:"
    yield Theorem("h(1, y) = y + log2(1)")
    for count in ("2", "n+3"):
        yield Theorem(f"h({count}, y) = log2({count})")
    yield "Left to the reader: $J = 1$ has probability $Q^(d−1)$, so the mean excess is"
    yield Theorem("c*Q^(d-1) = c*R^L")
    yield "Each further colour costs at least $log₂e/d$:"
    yield Theorem("log2e/d <= h(2, c) - h(1, c)", costs.first_step())
    yield Theorem("log2e/d <= h(3, y) - h(2, y)", costs.rise_is_large(3))
    yield Theorem("log2e/d <= h(n+4, y) - h(n+3, y)", costs.rise_up_to_d(n + 4), ("n+4 <= d",))


def _saving(d: int, k: int, analysis: str) -> Finding:
    """That this analysis has a positive epsilon, at the paper's c and the best theta."""
    best = epsilon(d, k, analysis=analysis)
    theta = exact_text(best.theta)
    text = f"$ε ≥ {best.epsilon}$ at $θ = {theta}$, and $ε ≤ {best.upper_bound}$ at every $θ$"
    return Finding(Status.PROVED if best.epsilon.lower > 0 else Status.UNDECIDED, text)


@for_all_pairs(
    "theorem-1",
    "Theorem 1",
    "A non-privileged variable saves $net$ (Lemma 19), and a privileged one $ε_priv − cθ$ "
    "(Corollary 18). At $θ = 1/(j·d·4^(j+1))$, with $j = 2L + k − 3$, the lesser of the two, $ε$, "
    "is at least $cθ^(L+1)/(10(L+1)) > 0$. This closed form is this project's. That the variables "
    "save this much, and that ImpatientPPSZ then solves formulas with one solution in time "
    "$2^((S−ε)n + o(n))$, is taken on trust.",
    "$ε$ in closed form",
    title="the number $ε > 0$; the running time is trusted",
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
)
def theorem_1() -> Steps:
    theorem = partial(Theorem, where=(f"theta = {SMALL_THETA}",))
    yield "The main term is positive, and each saving is at least a tenth of it:"
    yield theorem("0 < M", delta_bounds.main_term_is_positive(three_or_more()))
    yield theorem("M/10 <= net", delta_bounds.net(three_or_more()))
    yield theorem("M/10 <= eps_priv - c*theta", delta_bounds.margin)
    yield "Left to the reader: $ε$ is the lesser of the two savings, so $ε ≥ M/10 > 0$."


@claim(
    "theorem-1-value",
    "Theorem 1",
    "With the paper's $c$, the lesser of the savings in Lemma 19 and Corollary 18, $ε = min(net, "
    "ε_priv − cθ)$, is positive at the best $θ$. The evidence gives that $θ$, and bounds $ε$ from "
    "both sides.",
    "the best $θ$, at the paper's $c$",
    three_colours,
    title="the value of $ε$ at the best $θ$",
    origin="project",
    depends=("theorem-1", "best-theta"),
)
def value_of_epsilon(d: int, k: int) -> Finding:
    return _saving(d, k, "paper")


@claim(
    "smaller-c",
    "beyond Theorem 1",
    "In the paper's own analysis, some $c$ below $2 − log₂3$ gives a larger saving $ε$ than any "
    "$θ$ gives at $c = 2 − log₂3$. The evidence has the $θ$ and $c$ found, which need not be the "
    "best, and the factor gained. That this $ε$ bounds the running time rests on the same lemmas "
    "as Theorem 1, whose proofs need only $c ≤ 2 − log₂3$.",
    "one $θ$ and $c$, against every $θ$ at the paper's $c$",
    three_colours,
    title="a smaller $c$ gives a larger $ε$",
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
        f"$ε ≥ {found.epsilon}$ at $θ = {shown(found.theta)}$ and $c = "
        f"{shown(found.eligibility)}$. That is at least "
        f"${Enclosure.of(ratio, 3).named('', 'down')}$ times the most at the paper's $c$, where $ε "
        f"≤ {papers.text(4)}$",
    )


@claim(
    "sharpened-epsilon",
    "beyond Theorem 1",
    "With $c∫R^L dp$ in place of Corollary 18's $cθ$, the saving $ε = min(net, ε_priv − c∫R^L dp)$ "
    "is positive for some $θ$. Here $net$ is the saving in Lemma 19.",
    "the best $θ$, at the paper's $c$",
    three_colours,
    title="the sharpened analysis has $ε > 0$",
    origin="project",
    depends=("theorem-1", "sharpened", "best-theta"),
)
def sharpened_epsilon(d: int, k: int) -> Finding:
    return _saving(d, k, "sharpened")


@claim(
    "rivals",
    "Introduction",
    "On formulas with one solution, PPSZ has a smaller base than PPZ, Schöning's algorithm and "
    "Beigel–Eppstein, except for $k = 2$ with $d = 3$ or 4.",
    "the algorithms that the paper cites",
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
    return Finding(verdict, f"{best} has the least base $b$ of a running time $b^n$: {values}")
