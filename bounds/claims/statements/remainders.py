"""Every O(.) of the paper with a nearly best constant K, for one pair at a time.

K is a guess just above two lower bounds on the best K: what it must be as theta tends to 0, and at
theta = 1/20. The prover then certifies the inequality.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import prod
from typing import NamedTuple

import sympy
from flint import arb

from bounds.claims.entries import Claim, Finding, claim, three_colours
from bounds.claims.evidence import argument, identity
from bounds.formulas import Real
from bounds.formulas.cuts import branching, step
from bounds.formulas.impatient import factor, gain_density, leading_loss, lift, loss_density
from bounds.formulas.sums import power_quotient
from bounds.inputs.rule import Rule
from bounds.numerics.precision import ball, log2
from bounds.numerics.rationals import exact_text
from bounds.numerics.series import TwoTerms
from bounds.prover.inequality import prove
from bounds.quantities.cut import R_ball
from bounds.quantities.margins import gain_and_loss
from bounds.quantities.ppsz import coefficients
from bounds.results.certify import certify
from bounds.results.enclosure import Enclosure
from bounds.results.status import Status

THETA_0 = Fraction(1, 20)
SLACKS = tuple(1 + Fraction(n, 1000) for n in (1, 10, 100, 1000))
"""The factors above the lower bound at which K is tried."""
_MAIN, _SLOPE = "c*theta^(L+1)/(L+1)", "(d-1)*log2(1 - 1/d)"
t, c = sympy.symbols("t c")


class Expansion(NamedTuple):
    """The start of a series in theta: its main term, as computed and as the paper prints it.

    `next` is the following coefficient. The constant K of the O-term can be no smaller.
    """

    main: Real
    printed: Real
    next: Real

    def limit(self, a: Sequence[arb]) -> arb:
        """`next` as a number; if it depends on t, the larger of its values at 0 and 1."""
        values = {c: Rule().c} | {sympy.Symbol(f"a_{j}"): a[j] for j in range(len(a))}

        def at(end: int) -> arb:
            terms = sympy.Poly(self.next.subs(t, end), *values).terms()
            scaled = (
                ball(Fraction(int(x.p), int(x.q))) * prod(map(pow, values.values(), powers))
                for powers, x in terms
            )
            return sum(scaled, arb(0))

        return at(0).max(at(1))


def _integral(polynomial: Real) -> Real:
    """The integral over 0 <= t <= 1."""
    return sympy.Poly(polynomial, t).integrate().as_expr().subs(t, 1)


class Expansions:
    """The expansion for each of the five O(.) bounds, from the library's own formulas.

    They run on exact series in theta, with p = theta t, cut off after two terms. a_j are the
    coefficients of f.
    """

    def __init__(self, d: int, k: int) -> None:
        self.k, self.L, self.m = k, branching(d, k), (d - 2) * (k - 1)
        self.a = sympy.symbols(f"a_:{d}")
        self.p = TwoTerms(1, t)
        self.R = step(self.p, self.p, self.L)  # R - p is of order L >= 2, so one step is enough
        self.excess = lift(self.p, self.R, TwoTerms(1, 1), c, d, k)

    def W(self) -> Expansion:
        """W - p, against theta p^m (Proposition 28)."""
        rise = (1 - self.p) * self.R**self.L + self.excess
        coefficient = sympy.cancel(rise.coefficient(self.m + 1) / t**self.m)
        return Expansion(rise.coefficient(self.m), 0, coefficient)

    def delta(self) -> Expansion:
        """W^(k-1) - Q, against c (theta - p) L p^(L-1) (Proposition 31)."""
        L = self.L
        rise = self.excess * power_quotient(self.R + self.excess, self.R, self.k - 1)
        printed = c * (1 - t) * L * t ** (L - 1)
        coefficient = sympy.cancel(-rise.coefficient(L + 1) / (printed * t))
        return Expansion(rise.coefficient(L), printed, coefficient)

    def _integrated(self, density: TwoTerms, multiple: Real) -> Expansion:
        main, following = (_integral(density.coefficient(self.L + i)) for i in (0, 1))
        return Expansion(main, multiple * leading_loss(1, c, self.L), following)

    def loss(self) -> Expansion:
        return self._integrated(loss_density(self.R + self.excess, c, self.L), 1)

    def gain(self) -> Expansion:
        """Minus the gain (Proposition 23), so that K bounds `next` from above here too."""
        return self._integrated(-gain_density(self.R, self.excess, self.a, self.k), self.a[1])

    def net(self) -> Expansion:
        return Expansion(*(x + y for x, y in zip(self.loss(), self.gain(), strict=True)))


class LeastConstants:
    """Each of the five bounds solved for K, at theta = 1/20 and a p just below it.

    The values are balls at the working precision.
    """

    def __init__(self, d: int, k: int) -> None:
        self._d, self._k, self._L, self._rule = d, k, branching(d, k), Rule(theta=THETA_0)
        p = THETA_0 * (1 - Fraction(1, 10**6))
        self._p, self._R, self._theta = ball(p), R_ball(p, self._L), ball(THETA_0)
        self._excess: arb = lift(self._p, self._R, theta=self._theta, c=self._rule.c, d=d, k=k)
        self._main: arb = leading_loss(self._theta, self._rule.c, self._L)

    def W(self) -> arb:
        rise = (1 - self._p) * self._R**self._L + self._excess
        return rise / (self._theta * self._p ** ((self._d - 2) * (self._k - 1)))

    def delta(self) -> arb:
        p, L = self._p, self._L
        rise: arb = self._excess * power_quotient(self._R + self._excess, self._R, self._k - 1)
        return (p ** (L - 1) - rise / (self._rule.c * (self._theta - p) * L)) / p**L

    def loss(self) -> arb:
        _, loss = gain_and_loss(self._d, self._k, self._rule)
        return (loss - self._main) / self._theta ** (self._L + 2)

    def gain(self) -> arb:
        gain, _ = gain_and_loss(self._d, self._k, self._rule)
        main: arb = (1 - factor(self._d, log2)) * self._main
        return (main - gain) / self._theta ** (self._L + 2)

    def net(self) -> arb:
        return self.loss() + self.gain()


def _rounded_up(x: Fraction) -> str:
    return Enclosure.of(x, 4).named("", "up").text()


class Remainder(NamedTuple):
    """An O(.) bound as a text for `prove`, in which K is still to be filled in.

    `at_top` and `at_zero` give the least K that it needs at theta = 1/20 and as theta tends to 0.
    """

    text: str
    at_top: Callable[[LeastConstants], arb]
    at_zero: Callable[[Expansions], Expansion]

    def check(self, d: int, k: int, given: Fraction | None = None) -> Finding:
        """The prover's verdict on the `given` K, or else on the least guess that it can prove."""
        expansion = self.at_zero(Expansions(d, k))
        at_zero = certify(lambda: expansion.limit(coefficients(d)), 4).named("K", "down")
        at_top = certify(lambda: self.at_top(LeastConstants(d, k)), 4).named("K", "down")
        least = Fraction(max(at_top.lower, at_zero.lower))
        guesses = [Fraction(_rounded_up(least * slack)) for slack in SLACKS]
        for K in guesses if given is None else [given]:
            text = self.text.replace("K", exact_text(K))
            if proof := prove(text, d, k, theta=(0, THETA_0), p=(0, "theta")):
                break
        step = Finding(proof.verdict, f"with this $K$, `{self.text}` {proof.evidence}")
        if given is not None and proof.verdict == Status.REFUTED:
            return step
        ratio = _rounded_up(K / least) if least > 0 else "∞"
        return argument(
            f"$K = {exact_text(K)}$, which is within a factor {ratio} of the best: $θ = 1/20$ "
            f"needs $K ≥ {at_top}$, and $θ → 0$ needs $K ≥ {at_zero}$",
            identity(
                "the series in $θ$ has the paper's main term", expansion.main, expansion.printed
            ),
            step,
        )


def _constant(name: str, place: str, inequality: str, bound: Remainder) -> Claim:
    """A bound at each p needs the range p <= theta, which the paper leaves implicit."""
    at_each_p = "p^" in bound.text
    return claim(
        f"{name}-constant",
        place,
        f"${inequality}$. The nearly best $K$ is this project's.",
        f"${'p ≤ ' if at_each_p else ''}θ ≤ 1/20$, at the paper's $c$",
        three_colours,
        title="our nearly best constant in its O-term",
        origin="corrected" if at_each_p else "paper",
        depends=("r-chord",),
    )(bound.check)


constant_for_W = _constant(
    "prop-28-w",
    "Proposition 28",
    "W ≤ p + Kθp^((d−2)(k−1))",
    Remainder("W <= p + K*theta*p^((d-2)*(k-1))", LeastConstants.W, Expansions.W),
)
constant_for_delta = _constant(
    "prop-31",
    "Proposition 31",
    "E[Δ₁] = W^(k−1) − Q ≥ c(θ−p)L(p^(L−1) − K·p^L)",
    Remainder(
        "W^(k-1) - Q >= c*(theta - p)*L*(p^(L-1) - K*p^L)", LeastConstants.delta, Expansions.delta
    ),
)
constant_for_loss = _constant(
    "prop-22",
    "Proposition 22",
    "loss = Pr[J^imp = I_x = 1] ≤ cθ^(L+1)/(L+1) + Kθ^(L+2)",
    Remainder(f"loss <= {_MAIN} + K*theta^(L+2)", LeastConstants.loss, Expansions.loss),
)
constant_for_gain = _constant(
    "prop-23",
    "Proposition 23",
    "gain = S − E[log₂J^imp] ≥ −(d−1)log₂(1 − 1/d)·cθ^(L+1)/(L+1) − Kθ^(L+2)",
    Remainder(f"gain >= -{_SLOPE}*{_MAIN} - K*theta^(L+2)", LeastConstants.gain, Expansions.gain),
)
constant_for_net = _constant(
    "lemma-19",
    "Lemma 19",
    "net = S − E[log₂max(1 + I_x, J^imp)] ≥ −(1 + (d−1)log₂(1 − 1/d))·cθ^(L+1)/(L+1) − Kθ^(L+2)",
    Remainder(
        f"net >= -(1 + {_SLOPE})*{_MAIN} - K*theta^(L+2)", LeastConstants.net, Expansions.net
    ),
)
