"""What is saved: on privileged variables, in Theorem 1 and beyond it, and against the rivals."""

from fractions import Fraction
from functools import partial

from bounds.formulas.cuts import Q_of_R, branching, p_of_R
from bounds.formulas.impatient import placements
from bounds.ledger.derivation import Steps, for_all_pairs
from bounds.ledger.entries import branches, claim, three_colours
from bounds.ledger.findings import Finding, refutes
from bounds.ledger.kernel.theorems import Theorem, n
from bounds.ledger.proofs import elementary, saving_bounds
from bounds.ledger.statements.cut_bounds import ALL_P
from bounds.numerics.precision import exact_text
from bounds.quantities import rivals
from bounds.quantities.margins import epsilon_privileged
from bounds.savings.analyses import epsilon
from bounds.values.enclosure import Enclosure, certify
from bounds.values.record import Status, shown
from bounds.values.rule import Rule

APPENDIX_B = "Proposition 17, proof (Appendix B)"
_RUNNING_TIME = (
    "That $ε$ shortens the running time is taken on trust, and only for formulas with one solution."
)
SMALL_THETA = "1/(j*d*4^(j+1))"


@for_all_pairs(
    "delta-positive",
    APPENDIX_B,
    "Appendix B's $δ$ is what a privilege adds to a tree's cut probability. For each kind of "
    "privilege (a missing node, or two equal labels anywhere down to level 3), it is positive for "
    "$0 < p < 1 − 1/L$, and 0 beyond.",
    ALL_P,
    title="$δ > 0$ for $0 < p < 1 − 1/L$",
    origin="corrected",
    depends=("prop-13", "r-chord", "delta-counts"),
)
def delta_is_positive() -> Steps:
    yield Theorem("0 < delta", saving_bounds.delta_is_positive, ("0 < p < 1 - 1/L",))
    yield Theorem(
        "delta = 0",
        saving_bounds.delta_vanishes,
        ("1 - 1/L <= p <= 1",),
        reason="each $δ$ has the factor $1 − R$",
    )


@for_all_pairs(
    "delta-worst",
    APPENDIX_B,
    "Of all kinds of privilege, two equal labels on level 3 add the least, $δ$, to the cut "
    "probability: under different level-1 nodes for $k ≥ 3$, and under one for $k = 2$.",
    ALL_P,
    title="which privilege has the least $δ$",
    origin="project",
    depends=("prop-13", "r-chord", "delta-counts"),
)
def worst_placement() -> Steps:
    yield "Let $δ_min$ be the $δ$ of the kind named."
    yield Theorem(
        "worst <= delta",
        saving_bounds.above_worst,
        ("p <= 1",),
        reason="each $δ$ is one of these three formulas; $δ_min$ is the first for $k ≥ 3$, and "
        "the second for $k = 2$, where the first does not occur",
    )


@claim(
    "coupling-printed",
    APPENDIX_B,
    "The coupling $A ≤ J$ of Appendix B can be had from the trees alone: the indicators that the "
    "colours' trees are not cut can be coupled to lie below the independent $J_c$. This is our "
    "reading of the step; the paper does not say how it gets the coupling.",
    "$d = 3$, $k = 2$, $p = 1/4$; trees, not $A$ itself",
    title="the trees give a coupling with $A ≤ J$",
    caveat="This refutes our reading of one step, and not Proposition 17.",
    correction="prop-17",
    erratum="gap in a proof",
    amendment="Make the colours independent before coupling them, by the Concave Correlation "
    "Lemma, as the paper does before Lemma 15.",
    effect="Proposition 17 and its $ε_priv$ stay as they are.",
    depends=("prop-13", "delta-counts"),
    paper_says="Up to the error term, the $A_(x,c)$ can be coupled with the independent $J_c$ so "
    "that $A_(x,c) ≤ J_c$ for all colours at once.",
)
def coupling_printed() -> Finding:
    root = Fraction(1, 3)
    at, uncut = p_of_R(root, branching(3, 2)), 1 - Q_of_R(root, 2)
    shared = uncut - placements(3, 2)["level 3, under one level-1 node"](at, root)
    return refutes(
        shared > uncut**2,
        "the proof bounds $A_(x,c)$ through its tree alone, and trees of different colours can "
        f"share variables. Take $d = 3$, $k = 2$ and $p = {at}$, so that $R = {root}$. Let both "
        "wrong colours have the same infinite tree, in which the two level-3 nodes share a label "
        f"and all other labels differ. Then both trees are uncut with probability ${shared}$, but "
        f"$J_1 = J_2 = 1$ has probability only ${uncut**2}$. So the trees have no such coupling. "
        "This is no counterexample for the $A_(x,c)$ themselves",
    )


@for_all_pairs(
    "prop-17",
    "Proposition 17",
    "Let a privilege raise the probability that one colour is ruled out from $Q$ to $Q + δ$. If "
    "the colours are independent, that lowers $E[log₂J]$ by at least $δ·log₂e/d$ at each $p$. Its "
    "integral over $p$, for the least $δ$, is $ε_priv$. This project's closed form is $ε_priv ≥ "
    "1/(j·d·4^(j+1))$, with $j = 2L + k − 3$. That PPSZ saves $ε_priv$ on a privileged variable is "
    "taken on trust.",
    "the integral over $p$",
    title="the number $ε_priv$ is positive",
    caveat="That a privileged variable saves it, which is Proposition 17, is taken on trust.",
    origin="corrected",
    depends=(
        "delta-positive",
        "r-chord",
        "concave-correlation",
        "lemma-12",
        "prop-14",
        "cost-bounds",
    ),
)
def proposition_17() -> Steps:
    yield "Let one colour be ruled out with probability $y$, and each other one with $q$."
    yield "The expected cost, on the left, is then at most $f(q)$ less a saving:"
    yield Theorem(
        "y*cost_if_cut + (1-y)*cost_if_not <= f(q) - (y-q)*log2e/d",
        elementary.one_colour_cut_more_often(),
        ("q <= y <= 1",),
        reason="multiply by $y − q$; $f(q) = q·f_0(q) + (1−q)·f_1(q)$",
    )
    yield "For each kind of privilege, the integral of $δ·log₂e/d$ over $p$ obeys the closed form:"
    yield Theorem(f"{SMALL_THETA} <= eps_priv", saving_bounds.privileged_saving)
    yield "Left to the reader: put $q = Q$ and $y = Q + δ$ in the bound on the expected cost."


@claim(
    "prop-17-value",
    "Proposition 17",
    "$ε_priv$ is positive, and at least the number in the evidence.",
    "the integral over $p$",
    three_colours,
    title="$ε_priv > 0$, with its value",
    origin="project",
    depends=("prop-13", "delta-counts"),
)
def value_of_epsilon_privileged(d: int, k: int) -> Finding:
    value = certify(partial(epsilon_privileged, d, k), 10).named("", "down")
    return Finding(Status.PROVED if value.lower > 0 else Status.UNDECIDED, f"$ε_priv ≥ {value}$")


@for_all_pairs(
    "cor-18",
    "Corollary 18",
    "$log₂max(1 + I_x, A) ≤ I_x + log₂A$ for each count $A ≥ 1$, and $E[I_x] = cθ$. So given "
    "$A^imp ≤ A$, a variable costs at most $cθ$ more than under PPSZ.",
    "$θ ≤ 1$",
    title="impatience adds at most $cθ$ to a cost",
    caveat="Corollary 18 also needs the saving of Proposition 17, which is taken on trust.",
    depends=("prop-17", "imp-below-ppsz"),
)
def corollary_18() -> Steps:
    yield "With $y = I_x$, the bound holds for $A = 1$, for $A = 2$ and for every larger $A$:"
    for count in ("1", "2", "n+3"):
        yield Theorem(f"h({count}, y) <= y + log2({count})")
    yield "The chance to be eligible:"
    yield Theorem("integral(c) = c*theta")
    yield "Left to the reader: $log₂max(1 + I_x, A) = h(A, I_x)$; now take expectations."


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
    caveat="That a privileged variable pays only this penalty is taken on trust.",
    depends=("concavity", "prop-17", "imp-below-ppsz", "sharpened-argument"),
)
def sharpened() -> Steps:
    yield "The cost exceeds $log₂t$ only at $t = 1$:"
    yield Theorem("h(1, y) = y + log2(1)")
    for count in ("2", "n+3"):
        yield Theorem(f"h({count}, y) = log2({count})")
    yield "Left to the reader: $J = 1$ has probability $Q^(d−1)$, so the mean excess is"
    yield Theorem("c*Q^(d-1) = c*R^L")
    yield "Each further colour costs at least $log₂e/d$:"
    yield Theorem(
        "log2e/d <= h(2, c) - h(1, c)",
        elementary.first_rise(),
        reason="the right side is $1 − c ≥ log₂3 − 1$; put $n = 1$",
    )
    yield Theorem("log2e/d <= h(3, y) - h(2, y)", elementary.rise_is_large(3), reason="put $n = 1$")
    yield Theorem(
        "log2e/d <= h(n+4, y) - h(n+3, y)",
        elementary.rise_up_to_d(n + 4),
        ("n+4 <= d",),
        reason="put $n + 2$ for $n$",
    )


def _saving(d: int, k: int, analysis: str) -> Finding:
    """That this analysis has a positive epsilon, at the paper's c and the best theta."""
    best = epsilon(d, k, analysis=analysis, digits=4)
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
    title="the number $ε$ is positive",
    caveat=_RUNNING_TIME,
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
    yield theorem("0 < M", saving_bounds.main_term_is_positive(), reason="$c$ and $θ$ are positive")
    yield theorem("M/10 <= net", saving_bounds.net_at_small_theta())
    yield theorem("M/10 <= eps_priv - c*theta", saving_bounds.privileged_margin)
    yield "Left to the reader: $ε$ is the lesser of the two savings, so $ε ≥ M/10 > 0$."


@claim(
    "theorem-1-value",
    "Theorem 1",
    "With the paper's $c$, the lesser of the savings in Lemma 19 and Corollary 18, $ε = min(net, "
    "ε_priv − cθ)$, is positive at the best $θ$. The evidence gives that $θ$, and bounds $ε$ from "
    "both sides.",
    "the best $θ$, at the paper's $c$",
    three_colours,
    title="$ε > 0$, with its value at the best $θ$",
    caveat=_RUNNING_TIME,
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
    caveat=_RUNNING_TIME,
    depends=("theorem-1", "best-theta"),
)
def smaller_c_saves_more(d: int, k: int) -> Finding:
    papers = epsilon(d, k, digits=4).upper_bound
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
    caveat=_RUNNING_TIME,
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
