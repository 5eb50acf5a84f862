"""Every O(.) of the paper with a nearly best constant K, for one pair at a time.

K is a guess just above two lower bounds on the best K: what it must be as theta tends to 0, and at
theta = 1/20. The prover then certifies the inequality.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial
from math import prod
from typing import NamedTuple

import sympy
from flint import arb, ctx

from bounds.formulas import Real
from bounds.formulas.cuts import branching, step
from bounds.formulas.impatient import factor, gain_density, leading_loss, lift, loss_density
from bounds.formulas.sums import power_quotient
from bounds.language.prover.inequality import prove
from bounds.ledger.entries import Claim, claim, three_colours
from bounds.ledger.findings import Finding, argument, identity
from bounds.numerics.precision import ball, exact_text, log2
from bounds.numerics.series import TwoTerms
from bounds.quantities.cost import coefficients
from bounds.quantities.cut import R_ball
from bounds.quantities.margins import gain_and_loss
from bounds.values.enclosure import Enclosure, certify
from bounds.values.rule import Rule

THETA_0 = Fraction(1, 20)
SLACKS = tuple(1 + Fraction(n, 1000) for n in (1, 10, 100, 1000))
"""The factors above the lower bound at which K is tried."""
_MAIN, _SLOPE = "c*theta^(L+1)/(L+1)", "(d-1)*log2(1 - 1/d)"
t, c, *a = sympy.symbols("t c a_0 a_1 a_2")
"""The a_j are the first coefficients of f. The later ones do not reach the series' two terms."""


class Setting(NamedTuple):
    """The paper's symbols at one p and theta, as balls or as series.

    `slope` is (d-1) log2(1 - 1/d), and `integrals` gives the gain and the loss.
    """

    p: Real
    R: Real
    theta: Real
    c: Real
    slope: Real
    integrals: Callable[[], Sequence[Real]]


def _terms(quantity: str, d: int, k: int, at: Setting) -> tuple[Real, Real, Real]:
    """The bound whose text starts with this quantity is left <= main + K scale: these three."""
    p, R, theta, L = at.p, at.R, at.theta, branching(d, k)
    excess = lift(p, R, theta, at.c, d, k)
    if quantity == "W":
        scale = theta * p ** ((d - 2) * (k - 1))
        return (1 - p) * R**L + excess, scale * 0, scale
    if quantity == "W^(k-1)":
        main = (theta - p) * p ** (L - 1) * at.c * L
        return -excess * power_quotient(R + excess, R, k - 1), -main, main * p
    gain, loss = at.integrals()
    forms = {"loss": (loss, 1), "gain": (-gain, at.slope), "net": (loss - gain, 1 + at.slope)}
    left, multiple = forms[quantity]
    return left, theta ** (L + 1) * multiple * leading_loss(1, at.c, L), theta ** (L + 2)


@cache  # three bounds share them
def _integrals_at_top(d: int, k: int, _bits: int) -> tuple[arb, arb]:
    return gain_and_loss(d, k, Rule(THETA_0))


def _needed_at_top(quantity: str, d: int, k: int) -> arb:
    """The bound solved for K, at theta = 1/20 and a p just below it."""
    p = THETA_0 * (1 - Fraction(1, 10**6))
    R, integrals = R_ball(p, branching(d, k)), partial(_integrals_at_top, d, k, ctx.prec)
    at = Setting(ball(p), R, ball(THETA_0), Rule().c, factor(d, log2) - 1, integrals)
    left, main, scale = _terms(quantity, d, k, at)
    return arb((left - main) / scale)


@cache  # the five bounds share it
def _series(d: int, k: int) -> Setting:
    """Exact series in theta, with p = theta t, cut off after two terms."""
    L, p, theta = branching(d, k), TwoTerms(1, t), TwoTerms(1, 1)
    R = step(p, p, L)  # R - p is of order L >= 2, so one step is enough
    excess = lift(p, R, theta, c, d, k)

    def integral(density: TwoTerms) -> TwoTerms:
        terms = (sympy.Poly(density.coefficient(order), t) for order in (L, L + 1))
        return TwoTerms(L + 1, *(term.integrate().as_expr().subs(t, 1) for term in terms))

    @cache
    def integrals() -> list[TwoTerms]:
        return [integral(gain_density(R, excess, a, k)), integral(loss_density(R + excess, c, L))]

    return Setting(p, R, theta, c, a[1], integrals)


def _value(coefficient: Real, d: int) -> arb:
    """A coefficient of a series as a number; if it depends on t, the larger value at 0 and 1."""
    values = {c: Rule().c} | dict(zip(a, coefficients(d), strict=False))

    def at(end: int) -> arb:
        terms = sympy.Poly(coefficient.subs(t, end), *values).terms()
        scaled = (
            ball(Fraction(int(x.p), int(x.q))) * prod(map(pow, values.values(), powers))
            for powers, x in terms
        )
        return sum(scaled, arb(0))

    return at(0).max(at(1))


def _rounded_up(x: Fraction) -> str:
    return Enclosure.of(x, 4).named("", "up").text()


def _check(text: str, d: int, k: int) -> Finding:
    """The least guess at K with which `prove` certifies the text."""
    quantity = text.split()[0]
    left, main, scale = _terms(quantity, d, k, _series(d, k))
    following = sympy.cancel(left.coefficient(scale.order) / scale.first)
    at_zero = certify(partial(_value, following, d), 4).named("K", "down")
    at_top = certify(partial(_needed_at_top, quantity, d, k), 4).named("K", "down")
    least = Fraction(max(at_top.lower, at_zero.lower))
    for slack in SLACKS:
        K = Fraction(_rounded_up(least * slack))
        filled = text.replace("K", exact_text(K))
        if proof := prove(filled, d, k, theta=(0, THETA_0), p=(0, "theta")):
            break
    ratio = _rounded_up(K / least) if least > 0 else "∞"
    main_terms = (side.coefficient(scale.order - 1) for side in (left, main))
    return argument(
        f"$K = {exact_text(K)}$, which is within a factor {ratio} of the best: $θ = 1/20$ needs "
        f"$K ≥ {at_top}$, and $θ → 0$ needs $K ≥ {at_zero}$",
        identity("the series in $θ$ has the paper's main term", *main_terms),
        Finding(proof.verdict, f"with this $K$, `{text}` {proof.evidence}"),
    )


def _constant(name: str, place: str, inequality: str, text: str) -> Claim:
    """A bound at each p needs the range p <= theta, which the paper leaves implicit."""
    at_each_p = "p^" in text
    return claim(
        f"{name}-constant",
        place,
        f"${inequality}$. The nearly best $K$ is this project's.",
        f"${'p ≤ ' if at_each_p else ''}θ ≤ 1/20$, at the paper's $c$",
        three_colours,
        title=f"a nearly best constant for {place}",
        origin="corrected" if at_each_p else "paper",
        depends=("r-chord",),
    )(partial(_check, text))


constant_for_W = _constant(
    "prop-28-w",
    "Proposition 28",
    "W ≤ p + Kθp^((d−2)(k−1))",
    "W <= p + K*theta*p^((d-2)*(k-1))",
)
constant_for_delta = _constant(
    "prop-31",
    "Proposition 31",
    "E[Δ₁] = W^(k−1) − Q ≥ c(θ−p)L(p^(L−1) − K·p^L)",
    "W^(k-1) - Q >= c*(theta - p)*L*(p^(L-1) - K*p^L)",
)
constant_for_loss = _constant(
    "prop-22",
    "Proposition 22",
    "loss = Pr[J^imp = I_x = 1] ≤ cθ^(L+1)/(L+1) + Kθ^(L+2)",
    f"loss <= {_MAIN} + K*theta^(L+2)",
)
constant_for_gain = _constant(
    "prop-23",
    "Proposition 23",
    "gain = S − E[log₂J^imp] ≥ −(d−1)log₂(1 − 1/d)·cθ^(L+1)/(L+1) − Kθ^(L+2)",
    f"gain >= -{_SLOPE}*{_MAIN} - K*theta^(L+2)",
)
constant_for_net = _constant(
    "lemma-19",
    "Lemma 19",
    "net = S − E[log₂max(1 + I_x, J^imp)] ≥ −(1 + (d−1)log₂(1 − 1/d))·cθ^(L+1)/(L+1) − Kθ^(L+2)",
    f"net >= -(1 + {_SLOPE})*{_MAIN} - K*theta^(L+2)",
)
