"""An analysis with two margins, and its best theta, with a proof that no other does better."""

from abc import abstractmethod
from dataclasses import replace
from fractions import Fraction

from flint import arb

from bounds.analysis.cut import R_ball
from bounds.analysis.epsilon.margins import epsilon_privileged, gain_and_loss
from bounds.analysis.epsilon.saving import Analysis, Balance, Epsilon
from bounds.formulas.cuts import branching
from bounds.formulas.impatient import advantage
from bounds.inputs.rule import Rule
from bounds.numerics.maximum import Sample, maximise
from bounds.numerics.precision import ball, ends, working
from bounds.numerics.rationals import short_decimal
from bounds.numerics.roots import secant
from bounds.results.certify import bits_for
from bounds.results.enclosure import Enclosure
from bounds.runtime.errors import PrecisionError

CEILING_DIGITS = 8
"""The upper bound is printed with at least this many digits, to stay within 1e-6 of epsilon."""


def _convex_up_to(d: int, k: int, high: Fraction) -> Fraction:
    """A theta, `high` if possible, with a positive advantage. Gain and loss are convex up to it."""
    for theta in (high * Fraction(i, 64) for i in range(64, 0, -1)):
        if advantage(ball(theta), R_ball(theta, branching(d, k)), d, k) > 0:
            return theta
    raise PrecisionError(f"could not certify the best theta for d={d}, k={k}")


class TwoMargins(Analysis):
    """epsilon = min(net, epsilon_privileged - penalty). Such analyses differ in the penalty."""

    @abstractmethod
    def penalty(self, L: int, rule: Rule) -> arb:
        """What eligibility can cost a privileged variable. It must increase with theta."""

    def penalty_order(self, L: int) -> int:
        """The penalty is about c theta^n / n for this n. It only gives a first guess."""
        return 1

    def balance(self, d: int, k: int, rule: Rule) -> Balance:
        margin = epsilon_privileged(d, k) - self.penalty(branching(d, k), rule)
        return Balance(*gain_and_loss(d, k, rule), margin)

    def _meeting_point(self, d: int, k: int, rule: Rule) -> Fraction:
        """A guess at where the privileged margin falls to max(net, 0); 1 if it never does."""
        L, allowance = branching(d, k), epsilon_privileged(d, k)

        def theta_of(log_theta: arb) -> Fraction:
            return ends(log_theta.min(0).exp())[0]

        # Nearly a straight line in log theta, since both terms are nearly powers of theta.
        def overdraft(log_theta: arb) -> arb:
            there = replace(rule, theta=theta_of(log_theta))
            gain, loss = gain_and_loss(d, k, there)
            return ((self.penalty(L, there) + (gain - loss).max(0)) / allowance).log()

        order = self.penalty_order(L)
        start, unit = ((order * allowance / rule.c).log() / order).min(0), arb(1) / (4 * order)
        return theta_of(secant(overdraft, start - 2 * unit, start - unit))

    def best(self, d: int, k: int, eligibility: Fraction | None, digits: int) -> Epsilon:
        """The maximum over all theta in [0, 1]. docs/mathematics.md has the argument."""
        L, rule = branching(d, k), Rule(eligibility=eligibility)
        places = max(digits + 2, CEILING_DIGITS - 1)
        tolerance = Fraction(1, 10**places)

        def sample(theta: Fraction) -> Sample:
            gain, loss, margin = self.balance(d, k, replace(rule, theta=theta))
            assert margin is not None
            if theta == 1:  # no theta lies beyond, so the cap may be the value itself
                margin = margin.min(gain - loss)
            # Neither second derivative is below -cL, so this term makes both convex throughout.
            bend = rule.c * L * ball(max(theta - convex, Fraction(0)) ** 2) / 2
            return Sample(theta, gain + bend, loss + bend, margin)

        with working(bits_for(places) + 24):
            meeting = self._meeting_point(d, k, rule)
            gap = meeting * tolerance / (L + 1)
            guess = short_decimal(meeting - gap * Fraction(9, 10), meeting - gap / 100)
            last = min(meeting * (1 + Fraction(1, 16 * L)), Fraction(1))
            convex = _convex_up_to(d, k, last)
            nodes = sorted({Fraction(0), min(meeting + gap / 100, last), last})
            nodes += [] if last == 1 or sample(last).cap < 0 else [Fraction(1)]
            best, ceiling = maximise(sample, nodes, guess, tolerance)
            bound = Enclosure.between(best.value, ceiling, max(digits, CEILING_DIGITS))
            allowance = Enclosure.of(epsilon_privileged(d, k), digits)
        label = {"d": d, "k": k, **rule.label(), "analysis": self.name}
        del label["theta"]
        return Epsilon(
            d=d,
            k=k,
            analysis=self.name,
            theta=best.x,
            epsilon=replace(bound, digits=digits).named("epsilon", "down", **label),
            upper_bound=bound.named("upper_bound", "up", **label),
            epsilon_privileged=allowance.named("epsilon_privileged", "down", d=d, k=k),
            binding="both" if best.x >= guess else "net",
            eligibility=eligibility,
        )
