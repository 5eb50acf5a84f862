"""Lower bounds on the success probability that hold at a finite strength D, for every n.

They are derived in this project and not refereed: see docs/mathematics.md.
"""

from flint import arb

from bounds.analysis.parameters import DIGITS
from bounds.analysis.ppsz import request
from bounds.analysis.rule import Rule, eligibility_of
from bounds.formulas import impatient
from bounds.formulas.cuts import R_at_height, branching
from bounds.numerics.enclosure import Enclosure
from bounds.numerics.exact import Number, integer, unit
from bounds.numerics.precision import ball, certify
from bounds.numerics.quadrature import integrate

MAX_GUARANTEED_N = 10**9


def guarantee(
    d: Number,
    k: Number,
    n: Number,
    strength: Number,
    *,
    theta: Number = 0,
    eligibility: Number | None = None,
    digits: Number = DIGITS,
) -> Enclosure:
    """The least success probability on a (d,k)-CSP with n variables and exactly one solution.

    theta = 0 is PPSZ. A positive theta is ImpatientPPSZ with cut-off 2; its eligibility is the
    paper's c unless given, and must not exceed it.
    """
    asked = request(d, k, digits, strength=strength)
    n, theta = integer(n, "n", 0, MAX_GUARANTEED_N), unit(theta, "theta")
    rule = Rule(theta, eligibility_of(eligibility))
    if theta:
        rule.need_concave()
    weight = rule.eligibility
    L, height = branching(asked.d, asked.k), asked.height
    if height is None:
        raise TypeError("strength must be a number, not NoneType")

    def compute() -> arb:
        c = rule.c
        penalty = integrate(
            lambda p: impatient.loss_density(R_at_height(p, L, height), c, L),
            arb(0),
            ball(theta),
            arb(1),
        )
        return arb(2) ** (-n * (asked.ball() + penalty.real))

    label = asked.label() | {"n": n} | ({"theta": theta} if theta else {})
    label |= {} if weight is None else {"eligibility": weight}
    return certify(compute, asked.digits).named("guarantee", "down", **label)
