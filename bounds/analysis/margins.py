"""What impatience saves at a given theta, for non-privileged and for privileged variables."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce

from flint import acb, arb, ctx

from bounds.analysis import parameters
from bounds.analysis.cut import integrate_over_p
from bounds.analysis.ppsz import S_closed_form, coefficients
from bounds.analysis.record import Record
from bounds.formulas.cuts import branching
from bounds.formulas.impatient import (
    gain_density,
    leading_loss,
    lift,
    loss_density,
    paper_eligibility,
)
from bounds.formulas.privileged import placements
from bounds.numerics.enclosure import Enclosure, Rounding
from bounds.numerics.exact import Number, choice, unit
from bounds.numerics.precision import ball, certify_all, log2

ANALYSES = {
    "paper": "The paper's analysis charges a privileged variable cθ (Corollary 18). The paper "
    "gives no values, and ε_priv uses counts that are derived in this project.",
    "sharpened": "The sharpened analysis charges a privileged variable c∫R^L dp over [0, θ]. It is "
    "derived in this project, is not refereed, and is not the authors'.",
}


def gain_and_loss(d: int, k: int, theta: Fraction) -> tuple[arb, arb]:
    """Minus the left side of Proposition 23, and the left side of Proposition 22."""
    L, i = branching(d, k), acb(0, 1)
    c, limit, *a = map(
        acb, (paper_eligibility(log2), ball(theta), *coefficients(d))
    )  # mixing is slow

    # Both densities are real on the path, so one integral of gain + i loss yields the two.
    def both(p: acb, R: acb) -> acb:
        excess = lift(p, R, limit, c, d, k)
        value: acb = gain_density(R, excess, a, k) + i * loss_density(R + excess, c, L)
        return value

    total = integrate_over_p(both, L, theta, leading_loss(limit, c, L).real)
    return total.real, total.imag


def penalty(L: int, theta: Fraction, analysis: str) -> arb:
    """What eligibility can cost a privileged variable. It increases with theta."""
    c: arb = paper_eligibility(log2)
    if analysis == "paper":
        return c * ball(theta)
    scale = leading_loss(ball(theta), c, L)
    return integrate_over_p(lambda _, R: loss_density(R, c, L), L, theta, scale).real


@lru_cache(maxsize=32)
def _epsilon_privileged(d: int, k: int, _bits: int) -> arb:
    L = branching(d, k)
    scale = arb(2 * L + k) ** -4
    areas = (
        integrate_over_p(delta, L, Fraction(1), scale).real
        for delta in dict.fromkeys(placements(d, k).values())
    )
    return reduce(arb.min, areas) / (d * arb.const_log2())


def epsilon_privileged(d: int, k: int) -> arb:
    """(log2 e / d) times the integral of delta, for the worst placement (Proposition 17)."""
    return _epsilon_privileged(d, k, ctx.prec)


@dataclass(frozen=True, repr=False)
class Exponent(Record):
    """The impatient bound at one theta."""

    d: int
    k: int
    theta: Fraction
    analysis: str
    loss: Enclosure
    gain: Enclosure
    net: Enclosure
    exponent: Enclosure
    privileged_margin: Enclosure
    epsilon: Enclosure

    @property
    def note(self) -> str:
        return ANALYSES[self.analysis]


def exponent(
    d: Number,
    k: Number,
    theta: Number,
    *,
    analysis: str = "paper",
    digits: Number = parameters.DIGITS,
) -> Exponent:
    """Loss, gain, net = gain - loss, S - net, and epsilon = min(net, privileged margin)."""
    (d, k), theta = parameters.impatient_pair(d, k), unit(theta, "theta")
    choice(analysis, "analysis", ANALYSES)

    def compute() -> list[arb]:
        gain, loss = gain_and_loss(d, k, theta)
        net = gain - loss
        margin = epsilon_privileged(d, k) - penalty(branching(d, k), theta, analysis)
        return [loss, gain, net, S_closed_form(d, k) - net, margin, net.min(margin)]

    values = certify_all(compute, parameters.digit_count(digits, parameters.MAX_INTEGRAL_DIGITS))
    roundings: dict[str, Rounding] = dict.fromkeys(("loss", "gain", "net", "exponent"), "nearest")
    roundings |= {"privileged_margin": "down", "epsilon": "down"}
    named = {
        name: value.named(name, rounding, d=d, k=k, theta=theta, analysis=analysis)
        for (name, rounding), value in zip(roundings.items(), values, strict=True)
    }
    return Exponent(d, k, theta, analysis, **named)
