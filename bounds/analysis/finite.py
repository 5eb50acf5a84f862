"""Lower bounds on the success probability that hold at a finite strength D, for every n.

They are derived in this project and not refereed: see docs/mathematics.md.
"""

from fractions import Fraction

from flint import arb

from bounds.analysis.parameters import DIGITS
from bounds.analysis.ppsz import request
from bounds.formulas import impatient
from bounds.formulas.cuts import R_at_height, branching
from bounds.numerics.enclosure import Enclosure
from bounds.numerics.exact import Number, integer, unit
from bounds.numerics.precision import ball, certify, log2, sign
from bounds.numerics.quadrature import integrate

MAX_N = 10**9


def covers(eligibility: Fraction | None) -> bool:
    """Whether the eligibility is at most c (None is c itself). Above c the cost is not concave."""
    return eligibility is None or sign(lambda: impatient.eligibility(log2) - ball(eligibility)) > 0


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
    n, theta = integer(n, "n", 0, MAX_N), unit(theta, "theta")
    weight = None if eligibility is None else unit(eligibility, "eligibility")
    if theta and not covers(weight):
        raise ValueError("there is no guarantee for an eligibility above 2 - log2(3) = 0.41503...")
    L, height = branching(asked.d, asked.k), asked.height
    if height is None:
        raise TypeError("strength must be a number, not NoneType")

    def compute() -> arb:
        c = impatient.eligibility(log2) if weight is None else ball(weight)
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
