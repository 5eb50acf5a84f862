"""The two constants of the argument: the eligibility c, and the factor 0.1699."""

from collections.abc import Iterator
from functools import partial

from bounds.claims.derivation import derived, derived_and_joined
from bounds.claims.entries import Finding, claim
from bounds.claims.proofs import costs
from bounds.claims.symbolic import identity, log2
from bounds.formulas import Log2, Real
from bounds.formulas.cost import marked_cost
from bounds.formulas.impatient import factor, paper_eligibility
from bounds.kernel.symbols import any_pair, n
from bounds.kernel.theorems import Theorem
from bounds.numerics import precision
from bounds.results.certify import certify
from bounds.results.status import Status

_whatever_the_pair = partial(Theorem, pairs=any_pair())


def _bend_at_two(weight: Real, log2: Log2) -> Real:
    """The second difference of h at t = 2. Concavity needs it to be <= 0."""
    h = partial(marked_cost, weight=weight, log2=log2)
    return h(3) - 2 * h(2) + h(1)


@claim(
    "concavity",
    "Lemma 8, proof (Appendix A)",
    "w·log₂max(2, t) + (1−w)·log₂t is concave on the positive integers exactly if w ≤ c = "
    "2 − log₂3.",
    "every t and w ≥ 0",
    title="the cost is concave iff c ≤ 2 − log₂3",
    uniform=True,
)
@derived_and_joined(
    "h(t, y) is the function at the weight w = y, and these are all its second differences"
)
def concavity() -> Iterator[Theorem]:
    yield _whatever_the_pair("h(3, y) - 2*h(2, y) + h(1, y) = y - paper_c")
    yield _whatever_the_pair("h(4, y) + h(2, y) <= 2*h(3, y)", costs.rises_shrink(3))
    yield _whatever_the_pair("h(n+5, y) + h(n+3, y) <= 2*h(n+4, y)", costs.rises_shrink(n + 4))


@claim(
    "concavity-printed",
    "Lemma 8, proof idea",
    "The combination c·f + (1−c)·g, which is c·log₂t + (1−c)·log₂max(2, t), is concave on the "
    "positive integers.",
    "t = 1, 2, 3",
    title="c·f + (1−c)·g is concave",
    correction="concavity",
    amendment="The weight c belongs on log₂max(2, t), and 1 − c on log₂t.",
    effect="Theorem 1 is not affected: Appendix A has the weights the right way round.",
)
def concavity_printed() -> Finding:
    bend = certify(lambda: _bend_at_two(1 - paper_eligibility(precision.log2), precision.log2), 6)
    verdict = Status.REFUTED if bend.lower > 0 else Status.UNDECIDED
    return Finding(verdict, f"its second difference over t = 1, 2, 3 is {bend} > 0")


@claim(
    "factor",
    "Lemma 19, end of proof",
    "1 + (d−1)log₂(1 − 1/d) is largest at d = 3, where it is 3 − 2log₂3 < −0.1699.",
    "every d ≥ 3",
    title="the factor is below −0.1699",
    origin="corrected",
    uniform=True,
)
@derived
def factor_is_negative() -> Iterator[Theorem]:
    yield _whatever_the_pair("factor_at(n+3) <= factor_at(3)", costs.factor_falls().at(i=n))
    yield _whatever_the_pair("factor_at(3) = 3 - 2*log2(3)")
    yield _whatever_the_pair("factor_at(n+3) < -0.1699", costs.factor_is_negative().at(i=n))


@claim(
    "factor-printed",
    "Lemma 19, end of proof",
    "At d = 3, the factor 1 + (d−1)log₂(1 − 1/d) equals 2 − 2log₂3.",
    "d = 3",
    title="the factor at d = 3 is 2 − 2log₂3",
    correction="factor",
    amendment="The value is 3 − 2log₂3, and 3 − 2log₂3 < −0.1699.",
    effect="Theorem 1 is not affected: the constant 0.1699 belongs to the right value.",
)
def factor_printed() -> Finding:
    value = certify(lambda: factor(3, precision.log2), 10)
    printed = certify(lambda: 2 - 2 * precision.log2(3), 10)
    verdict = identity("", factor(3, log2), 2 - 2 * log2(3)).verdict
    evidence = f"1 + 2log₂(2/3) = {value}, but 2 − 2log₂3 = {printed}"
    return Finding(verdict, evidence.replace("-", "−"))
