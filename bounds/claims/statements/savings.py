"""From delta to the theorem: privileged variables, the sharpened bound, epsilon, the rivals."""

from fractions import Fraction
from functools import partial, reduce

import sympy
from flint import arb

from bounds.analysis import rivals
from bounds.analysis.analyses import epsilon
from bounds.analysis.margins import epsilon_privileged
from bounds.claims import symbolic
from bounds.claims.evidence import argument, every, exactly, nonnegative, positive
from bounds.claims.record import Finding, branches, claim, three_colours
from bounds.claims.statements.cuts import ALL_P, below_critical
from bounds.claims.statements.weights import concavity
from bounds.claims.symbolic import R, c, identity, p, theta
from bounds.formulas.cost import marked_cost
from bounds.formulas.cuts import Q_of_R, branching, critical, p_of_R
from bounds.formulas.impatient import late_and_eligible, loss_density, paper_eligibility
from bounds.formulas.privileged import Delta, placements
from bounds.numerics.exact import exact_text
from bounds.numerics.precision import certify, log2
from bounds.prover.decide import Domain, signs
from bounds.prover.status import Status


def _vanishes_at_the_ends_only(name: str, delta: Delta, d: int, k: int) -> Finding:
    edge = critical(branching(d, k))
    points = signs(lambda s: delta(s.p, s.R), below_critical(d, k), zeros=True)
    inside = {at.sign for at in points if at.high > 0 and at.low < edge}
    return exactly(f"{name}: positive inside, 0 at R = 1", inside == {1} and delta(edge, 1) == 0)


@claim(
    "delta-positive",
    "Proposition 17, proof (Appendix B)",
    "For each placement, δ > 0 for 0 < p < 1 − 1/L, and δ = 0 beyond.",
    ALL_P,
    three_colours,
    origin="corrected",
    depends=("prop-13", "delta-counts"),
)
def delta_is_positive(d: int, k: int) -> Finding:
    return every(*(_vanishes_at_the_ends_only(*row, d, k) for row in placements(d, k).items()))


@claim(
    "delta-worst",
    "Proposition 17, proof (Appendix B)",
    "δ is least if both equal labels lie on level 3: under different level-1 nodes for k ≥ 3, "
    "and under one for k = 2.",
    ALL_P,
    three_colours,
    origin="project",
    depends=("delta-counts",),
)
def worst_placement(d: int, k: int, row: int = 0) -> Finding:
    others = placements(d, k)
    least = others.pop(list(others)[row])

    def compared(name: str, delta: Delta) -> Finding:
        label = f"at most δ for “{name}”"
        return nonnegative(label, lambda s: delta(s.p, s.R) - least(s.p, s.R), Domain(d, k))

    return every(*(compared(name, delta) for name, delta in others.items()))


@claim(
    "coupling-printed",
    "Proposition 17, proof (Appendix B)",
    "A privileged variable's indicators A can be coupled with the independent J so that A ≤ J.",
    "d = 3, k = 2, p = 1/4, for the tree events by which the proof bounds A",
    correction="prop-17",
    amendment="Make the colours independent first, and couple one colour at a time.",
    effect="Theorem 1 is not affected: apply the Concave Correlation Lemma first and couple one "
    "colour at a time. ε_priv stays as it is.",
    depends=("delta-counts",),
)
def coupling_printed() -> Finding:
    root = Fraction(1, 3)
    at, uncut = p_of_R(root, branching(3, 2)), 1 - Q_of_R(root, 2)
    shared = uncut - placements(3, 2)["level 3, under one level-1 node"](at, root)
    return Finding(
        Status.REFUTED if shared > uncut**2 else Status.UNDECIDED,
        f"at p = {at}, two colours that share a tree with a repeated label are both uncut with "
        f"probability {shared}; J_1 = J_2 = 1 has probability {uncut**2}",
    )


def _least_step(d: int) -> Finding:
    return positive(
        "each step of log₂ on 1, …, d exceeds log₂e/d",
        lambda: (
            reduce(arb.min, (log2(j) - log2(j - 1) for j in range(2, d + 1)))
            - 1 / (d * arb.const_log2())
        ),
    )


@claim(
    "prop-17",
    "Proposition 17",
    "Among independent colours, one with cut probability Q + δ lowers the expected cost by "
    "δ·log₂e/d or more. The integral of that, ε_priv, is positive.",
    "the whole integral over p",
    three_colours,
    origin="corrected",
    depends=("delta-positive", "delta-worst", "concave-correlation", "prop-14"),
)
def proposition_17(d: int, k: int) -> Finding:
    value = certify(partial(epsilon_privileged, d, k), 10).named("", "down")
    return argument(
        f"ε_priv ≥ {value}",
        exactly(
            "1 − Δ/J ≤ 1 − Δ/d for Δ < J ≤ d",
            all(Fraction(i, J) >= Fraction(i, d) for J in range(1, d + 1) for i in range(J)),
        ),
        positive(
            "−log₂(1 − Δ/d) > Δ·log₂e/d for Δ = 1, …, d−1",
            lambda: reduce(
                arb.min, (log2(d) - log2(d - i) - i / (d * arb.const_log2()) for i in range(1, d))
            ),
        ),
        _least_step(d),
        exactly("the enclosure of ε_priv lies above 0", value.lower > 0),
    )


@claim(
    "cor-18",
    "Corollary 18",
    "Eligibility adds at most cθ to the expected cost of a privileged variable.",
    "every θ in [0, 1]",
    three_colours,
    depends=("prop-17",),
)
def corollary_18(d: int, k: int) -> Finding:
    return argument(
        "log₂max(1 + I, A) ≤ I + log₂A, and E I = cθ",
        exactly(
            "max(a, b) ≤ ab for a = 1, 2 and b = 1, …, d",
            all(max(a, b) <= a * b for a in (1, 2) for b in range(1, d + 1)),
        ),
        identity(
            "Pr[I = 1] = cθ", sympy.integrate(c, (p, 0, theta)), late_and_eligible(0, theta, c)
        ),
    )


@claim(
    "sharpened",
    "beyond Corollary 18",
    "With h(t) = c·log₂max(2, t) + (1−c)·log₂t: h is concave, E h(J) = f(Q) + cR^L, and h's "
    "least step on 1, …, d exceeds log₂e/d. That the sharpened penalty c∫R^L dp can then "
    "replace cθ rests on the lemmas that this depends on.",
    ALL_P,
    three_colours,
    origin="project",
    depends=("concavity", "concave-correlation", "prop-14", "prop-17"),
)
def sharpened(d: int, k: int) -> Finding:
    weight = paper_eligibility(symbolic.log2)
    h = partial(marked_cost, weight=weight, log2=symbolic.log2)
    extra = [sympy.expand(h(j) - symbolic.log2(j)) for j in range(1, d + 1)]
    return argument(
        "h has the three properties",
        Finding(concavity.check().verdict, "h is concave"),
        exactly("h − log₂ is c at 1, and 0 on 2, …, d", extra == [weight] + [0] * (d - 1)),
        identity(
            "c·Pr[J = 1] = cR^L", c * Q_of_R(R, k) ** (d - 1), loss_density(R, c, branching(d, k))
        ),
        identity("h's first step equals its second, a step of log₂", h(2) - h(1), h(3) - h(2)),
        _least_step(d),
    )


def _saving(d: int, k: int, analysis: str) -> Finding:
    best = epsilon(d, k, analysis=analysis)
    text = f"ε ≥ {best.epsilon} at θ = {exact_text(best.theta)}; no θ beats {best.upper_bound}"
    return exactly(text, best.epsilon.lower > 0)


@claim(
    "theorem-1",
    "Theorem 1",
    "The saving ε = min(net, ε_priv − cθ) that the proof yields is positive for some θ. That it "
    "bounds the running time, on formulas with one solution, rests on the lemmas that this "
    "depends on.",
    "one θ, and an upper bound over every θ in [0, 1]",
    three_colours,
    depends=("lemma-7", "cor-18", "lemma-19", "tree-lemmas"),
)
def theorem_1(d: int, k: int) -> Finding:
    return _saving(d, k, "paper")


@claim(
    "sharpened-epsilon",
    "beyond Theorem 1",
    "The saving of the sharpened analysis, min(net, ε_priv − c∫R^L dp), is positive for some θ.",
    "one θ, and an upper bound over every θ in [0, 1]",
    three_colours,
    origin="project",
    depends=("theorem-1", "sharpened"),
)
def sharpened_epsilon(d: int, k: int) -> Finding:
    return _saving(d, k, "sharpened")


@claim(
    "rivals",
    "Introduction",
    "On formulas with one solution, PPSZ has a smaller base than PPZ, Schöning's algorithm and "
    "Beigel–Eppstein, except for k = 2 with d = 3 or 4.",
    "the rivals that the paper names, with Beigel–Eppstein's constants as published",
    branches,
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
    return Finding(verdict, f"{rivals.NAMES[winners[0]]} is best: {values}")
