"""The two constants of the argument: the eligibility c, and the factor 0.1699."""

from functools import partial

from bounds.claims.derivation import Steps, for_all_pairs
from bounds.claims.entries import Finding, claim
from bounds.claims.evidence import refutes
from bounds.claims.proofs import costs
from bounds.experiments.comparing import overlap
from bounds.formulas import Real
from bounds.formulas.cost import marked_cost
from bounds.formulas.impatient import factor, paper_eligibility
from bounds.kernel.symbols import any_pair, n
from bounds.kernel.theorems import Theorem
from bounds.numerics.precision import log2
from bounds.results.certify import certify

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
    evidence = f"$1 + 2log₂(2/3) = {value}$, but $2 − 2log₂3 = {printed}$"
    return refutes(not overlap(value, printed), evidence.replace("-", "−"))
