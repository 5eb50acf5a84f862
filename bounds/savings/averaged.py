"""The certified half of the averaged analysis: epsilon = the ideal tree's net + a proved slack.

docs/proofs/averaged.md has the theorem, and the step sums by which its condition is proved.
"""

from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from flint import arb, arb_poly

from bounds.formulas import averaged
from bounds.formulas.cuts import branching, critical
from bounds.formulas.impatient import leading_loss
from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.precision import ball, ends, exact_text, sign, working
from bounds.quantities.cost import coefficients
from bounds.quantities.cut import R_ball
from bounds.savings.avalanche import gain_and_loss as gain_and_loss
from bounds.values.enclosure import certify
from bounds.values.rule import Rule

BALLS = averaged.Functions(
    ln=arb.log, larger=arb.max, smaller=arb.min, positive=lambda x: x if x > 0 else arb.nan()
)


class Certificate(NamedTuple):
    """What proves the averaged theorem's condition: with T = `layers`, and `cells` cells on each
    side of theta, each of the 2T step sums is at least J_0 = `slack`."""

    layers: int
    cells: int
    slack: Fraction


def gamma(d: int) -> arb:
    """The largest eligibility that the theorem covers, as a ball at the working precision."""
    limit: arb = averaged.largest_eligibility(coefficients(d))
    return limit


def need_covered(d: int, k: int, rule: Rule) -> None:
    """Raise InputError unless the averaged theorem covers this rule."""
    if rule.cutoff != 2:
        raise InputError(f"the averaged analysis covers only the cut-off 2, not {rule.cutoff}")
    is_gamma = d == 3 and rule.eligibility is None
    if not is_gamma and sign(lambda: gamma(d) - rule.c) < 0:
        given = "the paper's c" if rule.eligibility is None else exact_text(rule.eligibility)
        raise InputError(
            f"at d={d} the averaged analysis covers an eligibility up to γ = "
            f"{certify(lambda: gamma(d), 7).named('', 'down')}…, and {given} is above it. "
            "Give a smaller one, or `best`"
        )
    if rule.theta >= (limit := critical(branching(d, k))):
        raise InputError(
            f"at d={d}, k={k} the averaged analysis covers only a theta below 1 − 1/L = {limit}, "
            f"not {exact_text(rule.theta)}"
        )


def step_sums(d: int, k: int, rule: Rule, layers: int, cells: int) -> averaged.Sums:
    """Balls around the step sums, at the working precision. NaN if the cells are too wide."""
    import numpy as np  # its arrays of objects only do the looping: each entry is a ball

    math = averaged.Functions(
        ln=np.frompyfunc(BALLS.ln, 1, 1),
        larger=np.frompyfunc(BALLS.larger, 2, 1),
        smaller=np.frompyfunc(BALLS.smaller, 2, 1),
        positive=np.frompyfunc(BALLS.positive, 1, 1),
    )
    patient_weight = np.frompyfunc(arb_poly(averaged.weight_coefficients(coefficients(d))), 1, 1)
    shares = np.array([ball(Fraction(i, cells)) for i in range(cells + 1)])
    L = branching(d, k)

    def stretch(low: arb, high: arb, c: arb) -> averaged.Cells:
        V = averaged.cell_ends(low, high, shares, arb(L) / 2)
        kappa = averaged.weight(V, c, patient_weight, d, k)
        return averaged.cells_between(averaged.place(V, ball(rule.theta), c, d, k), kappa)

    at_theta = R_ball(rule.theta, L)
    below, above = stretch(arb(0), at_theta, rule.c), stretch(at_theta, arb(1), arb(0))
    return averaged.step_sums(below, above, layers, d, k, math)


def _three_digits_below(x: arb) -> Fraction:
    """A decimal of about three digits that is at most the negative number x."""
    unit = Fraction(10) ** (ends((-x).log_base(10))[0] // 1 - 2)
    return ends(x)[0] // unit * unit


def proved_certificate(d: int, k: int, rule: Rule, layers: int, cells: int) -> Certificate:
    """The certificate of this size, for a rule with theta > 0 and c > 0.

    Its slack is the least step sum, less a margin for a checker with other rounding errors.
    """
    need_covered(d, k, rule)
    cancelling = (1 // (rule.eligibility or Fraction(1))).bit_length()  # R/V is 1 - O(c)
    with working(60 + cancelling):
        sums = averaged.required(step_sums(d, k, rule, layers, cells), layers)
        if not all(x.is_finite() for x in sums):
            raise PrecisionError(
                f"the averaged analysis can prove nothing at d={d}, k={k} and theta = "
                f"{exact_text(rule.theta)}, which is too close to 1 − 1/L for {cells} cells"
            )
        least = reduce(arb.min, (x.lower() for x in sums), arb(0))
        margin = (leading_loss(ball(rule.theta), rule.c, branching(d, k)) - least) / 10**6
        return Certificate(layers, cells, _three_digits_below(least - margin))
