"""Every O(.) of the paper with a nearly best constant K, for one pair at a time.

K is a guess just above two lower bounds on the best K. The prover then certifies the inequality.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from bounds.claims import symbolic
from bounds.claims.entries import Finding, claim, three_colours
from bounds.claims.evidence import argument
from bounds.claims.expansions import Expansion, Expansions
from bounds.claims.least_constants import THETA_0, LeastConstants
from bounds.numerics.rationals import exact_text
from bounds.prover.inequality import Proof, prove
from bounds.quantities.ppsz import coefficients
from bounds.results.certify import certify
from bounds.results.enclosure import Enclosure
from bounds.results.status import Status

FOR_THETA = "θ ≤ 1/20, at the paper's c"
FOR_BOTH = f"p ≤ {FOR_THETA}"
OWN_K = "The nearly best K is this project's."
SLACKS = tuple(1 + Fraction(n, 1000) for n in (1, 10, 100, 1000))
"""The factors above the lower bound at which K is tried."""


class Remainder(NamedTuple):
    """An O(.) bound as a text for `prove`, in which K is still to be filled in.

    `at_top` and `at_zero` give the least K that it needs at theta = 1/20 and as theta tends to 0.
    """

    text: str
    at_top: Callable[[LeastConstants], arb]
    at_zero: Callable[[Expansions], Expansion]

    def proof(self, d: int, k: int, K: Fraction) -> Proof:
        text = self.text.replace("K", exact_text(K))
        return prove(text, d, k, theta=(0, THETA_0), p=(0, "theta"))


_MAIN = "c*theta^(L+1)/(L+1)"
_SLOPE = "(d-1)*log2(1 - 1/d)"
W_BOUND = Remainder("W <= p + K*theta*p^((d-2)*(k-1))", LeastConstants.W, Expansions.W)
DELTA_BOUND = Remainder(
    "W^(k-1) - Q >= c*(theta - p)*L*(p^(L-1) - K*p^L)", LeastConstants.delta, Expansions.delta
)
LOSS_BOUND = Remainder(f"loss <= {_MAIN} + K*theta^(L+2)", LeastConstants.loss, Expansions.loss)
GAIN_BOUND = Remainder(
    f"gain >= -{_SLOPE}*{_MAIN} - K*theta^(L+2)", LeastConstants.gain, Expansions.gain
)
NET_BOUND = Remainder(
    f"net >= -(1 + {_SLOPE})*{_MAIN} - K*theta^(L+2)", LeastConstants.net, Expansions.net
)


def _rounded_up(x: Fraction, digits: int) -> str:
    return Enclosure.of(x, digits).named("", "up").text()


def _judge(bound: Remainder, d: int, k: int, given: Fraction | None) -> Finding:
    """The prover's verdict on the `given` K, or else on the least guess that it can prove."""
    expansion = bound.at_zero(Expansions(d, k))
    coefficient = certify(lambda: expansion.limit(coefficients(d)), 4)
    at_top = certify(lambda: bound.at_top(LeastConstants(d, k)), 4).named("K", "down")
    at_zero = coefficient.named("K", "down")
    floor, where = max((at_top, "θ = 1/20"), (at_zero, "θ → 0"), key=lambda x: x[0].lower)
    least = Fraction(floor.lower)
    guesses = [Fraction(_rounded_up(least * slack, 4)) for slack in SLACKS]
    for K in guesses if given is None else [given]:
        if proof := bound.proof(d, k, K):
            break
    step = Finding(proof.verdict, f"{proof.inequality} {proof.evidence}")
    if given is not None and proof.verdict == Status.REFUTED:
        return step
    ratio = _rounded_up(K / least, 4) if least > 0 else "∞"
    return argument(
        f"K = {exact_text(K)}, within a factor {ratio} of the best K ({where} needs {floor}); "
        "the next series coefficient, with the sign and scale of K, "
        f"is {expansion.describe(coefficient)}",
        symbolic.identity("the main term is the paper's", expansion.main, expansion.printed),
        step,
    )


@claim(
    "prop-28-w-constant",
    "Proposition 28",
    f"W ≤ p + Kθp^((d−2)(k−1)) for p ≤ θ. {OWN_K}",
    FOR_BOTH,
    three_colours,
    title="our nearly best constant for W",
    origin="corrected",
    depends=("r-chord",),
)
def constant_for_W(d: int, k: int, K: Fraction | None = None) -> Finding:
    return _judge(W_BOUND, d, k, K)


@claim(
    "prop-31-constant",
    "Proposition 31",
    f"W^(k−1) − Q ≥ c(θ−p)L(p^(L−1) − K·p^L) for p ≤ θ. {OWN_K}",
    FOR_BOTH,
    three_colours,
    title="our nearly best constant for Δ₁",
    origin="corrected",
    depends=("r-chord",),
)
def constant_for_delta(d: int, k: int, K: Fraction | None = None) -> Finding:
    return _judge(DELTA_BOUND, d, k, K)


@claim(
    "prop-22-constant",
    "Proposition 22",
    f"loss ≤ cθ^(L+1)/(L+1) + Kθ^(L+2). {OWN_K}",
    FOR_THETA,
    three_colours,
    title="our nearly best constant in its O-term",
    depends=("r-chord",),
)
def constant_for_loss(d: int, k: int, K: Fraction | None = None) -> Finding:
    return _judge(LOSS_BOUND, d, k, K)


@claim(
    "prop-23-constant",
    "Proposition 23",
    f"gain ≥ −(d−1)log₂(1 − 1/d)·cθ^(L+1)/(L+1) − Kθ^(L+2). {OWN_K}",
    FOR_THETA,
    three_colours,
    title="our nearly best constant in its O-term",
    depends=("r-chord",),
)
def constant_for_gain(d: int, k: int, K: Fraction | None = None) -> Finding:
    return _judge(GAIN_BOUND, d, k, K)


@claim(
    "lemma-19-constant",
    "Lemma 19",
    f"net ≥ −(1 + (d−1)log₂(1 − 1/d))·cθ^(L+1)/(L+1) − Kθ^(L+2). {OWN_K}",
    FOR_THETA,
    three_colours,
    title="our nearly best constant in its O-term",
    depends=("r-chord",),
)
def constant_for_net(d: int, k: int, K: Fraction | None = None) -> Finding:
    return _judge(NET_BOUND, d, k, K)
