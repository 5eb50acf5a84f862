"""The two constants of the argument: the eligibility c, and the factor 0.1699."""

from fractions import Fraction
from functools import partial

import sympy

from bounds.claims.evidence import argument, holds, positive
from bounds.claims.record import Finding, claim
from bounds.claims.symbolic import identity, log2, t
from bounds.formulas import Log2, Real
from bounds.formulas.cost import marked_cost
from bounds.formulas.impatient import factor, paper_eligibility
from bounds.numerics import precision
from bounds.numerics.precision import ball, certify
from bounds.prover.status import Status


def _bend_at_two(weight: Real, log2: Log2) -> Real:
    h = partial(marked_cost, weight=weight, log2=log2)
    return h(3) - 2 * h(2) + h(1)


@claim(
    "concavity",
    "Lemma 8, proof (Appendix A)",
    "w·log₂max(2, t) + (1−w)·log₂t is concave on the positive integers exactly if w ≤ c = "
    "2 − log₂3.",
    "every integer t ≥ 1 and every weight w",
)
def concavity() -> Finding:
    w = sympy.Symbol("w")
    return argument(
        "c is the largest weight that keeps it concave",
        identity(
            "the second difference at 2 is w − c",
            _bend_at_two(w, log2),
            w - paper_eligibility(log2),
        ),
        identity(
            "at t ≥ 3 it is the log₂ of (t−1)(t+1)/t² = 1 − 1/t², which is below 1",
            (t - 1) * (t + 1) / t**2,
            1 - 1 / t**2,
        ),
    )


@claim(
    "concavity-printed",
    "Lemma 8, proof idea",
    "c·log₂t + (1−c)·log₂max(2, t) is concave on the positive integers.",
    "t = 1, 2, 3",
    correction="concavity",
    amendment="The weight c belongs on log₂max(2, t), and 1 − c on log₂t.",
    effect="Theorem 1 is not affected: Appendix A has the weights the right way round.",
)
def concavity_printed() -> Finding:
    bend = certify(lambda: _bend_at_two(1 - paper_eligibility(precision.log2), precision.log2), 6)
    verdict = Status.REFUTED if bend.lower > 0 else Status.UNDECIDED
    return Finding(verdict, f"the second difference at t = 2 is {bend}")


@claim(
    "factor",
    "Lemma 19, end of proof",
    "1 + (d−1)log₂(1 − 1/d) is largest at d = 3, where it is 3 − 2log₂3 < −0.1699.",
    "every real d ≥ 3",
    origin="corrected",
)
def factor_is_negative(bound: Fraction = Fraction("-0.1699")) -> Finding:
    at_three = partial(factor, 3, precision.log2)
    below = positive(f"at d = 3 it is below {bound}", lambda: ball(bound) - at_three())
    if below.verdict == Status.REFUTED:
        return below
    d, y = sympy.symbols("d y", positive=True)
    slope = sympy.diff(factor(d, sympy.log), d)  # natural logarithms scale the slope by ln 2
    rest = sympy.log(1 - y) + y
    return argument(
        f"it falls with d, from {certify(at_three, 10)}",
        identity(
            "its slope is a positive multiple of u(1/d), where u(y) = ln(1−y) + y",
            slope,
            sympy.log(d - 1) - sympy.log(d) + 1 / d,
        ),
        identity("u(0) = 0", rest.subs(y, 0), 0),
        identity("u′(y) = −y/(1−y)", sympy.diff(rest, y), -y / (1 - y)),
        holds("-p/(1-p) <= 0", 3, 2, Fraction(1, 3)),
        identity("the value at d = 3", factor(3, log2), 3 - 2 * log2(3)),
        below,
    )


@claim(
    "factor-printed",
    "Lemma 19, end of proof",
    "At d = 3, 1 + (d−1)log₂(1 − 1/d) equals 2 − 2log₂3.",
    "d = 3",
    correction="factor",
    amendment="The value is 3 − 2log₂3 = −0.1699….",
    effect="Theorem 1 is not affected: the constant 0.1699 belongs to the right value.",
)
def factor_printed() -> Finding:
    value = certify(lambda: factor(3, precision.log2), 10)
    printed = certify(lambda: 2 - 2 * precision.log2(3), 10)
    verdict = identity("", factor(3, log2), 2 - 2 * log2(3)).verdict
    return Finding(verdict, f"the factor is {value}, and 2 − 2log₂3 is {printed}")
