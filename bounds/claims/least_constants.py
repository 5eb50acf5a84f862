"""Lower bounds on the constants K in the paper's O(.) terms: what each needs at one point."""

from fractions import Fraction

from flint import arb

from bounds.formulas.cuts import branching
from bounds.formulas.impatient import factor, leading_loss, lift
from bounds.formulas.sums import power_quotient
from bounds.inputs.rule import Rule
from bounds.numerics.precision import ball, log2
from bounds.quantities.cut import R_ball
from bounds.quantities.margins import gain_and_loss

THETA_0 = Fraction(1, 20)


class LeastConstants:
    """Each inequality of docs/remainders.md solved for K, at theta = 1/20 and a p just below it.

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
