"""Analyses that treat privileged variables apart, and the proof that a theta is their best."""

from abc import abstractmethod
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

from flint import arb

from bounds.formulas import Real
from bounds.formulas.cuts import branching
from bounds.formulas.impatient import advantage
from bounds.numerics.calculus import Sample, maximise
from bounds.numerics.errors import PrecisionError
from bounds.numerics.precision import ball, working
from bounds.quantities.cut import R_ball
from bounds.quantities.margins import epsilon_privileged, gain_and_loss
from bounds.savings.saving import Analysis, Balance, Epsilon, as_ball
from bounds.savings.search.meeting import Start, starting_points
from bounds.values.certify import bits_for, certify
from bounds.values.enclosure import Enclosure, quantity
from bounds.values.rule import Rule

CEILING_DIGITS = 8
"""The upper bound is printed with at least this many digits, to stay within 1e-6 of epsilon."""


def _convex_up_to(d: int, k: int, high: Fraction) -> Fraction:
    """A theta with g(theta) > 0, `high` if possible. Gain and loss are convex up to it."""
    for theta in (high * Fraction(i, 64) for i in range(64, 0, -1)):
        if advantage(ball(theta), R_ball(theta, branching(d, k)), d, k) > 0:
            return theta
    raise PrecisionError(f"could not certify the best theta for d={d}, k={k}")


def privileged_saving(d: int, k: int, digits: int) -> Enclosure:
    found = certify(lambda: epsilon_privileged(d, k), digits)
    return quantity(found, "epsilon_privileged", "down", d=d, k=k)


class TwoMargins(Analysis):
    """An analysis like the paper's: epsilon = min(gain - loss, epsilon_privileged - penalty).

    A subclass needs only `penalty`.

    >>> class Halved(bounds.TwoMargins):
    ...     def penalty(self, L, rule):
    ...         return rule.c * bounds.as_ball(rule.theta) / 2
    >>> print(bounds.epsilon(3, 3, analysis=Halved(), digits=3).epsilon)
    5.44e-17
    """

    __module__ = "bounds"

    @abstractmethod
    def penalty(self, L: int, rule: Rule) -> arb:
        """The most that eligibility costs a privileged variable. It never falls as theta grows."""

    def balance(self, d: int, k: int, rule: Rule) -> Balance:
        margin = epsilon_privileged(d, k) - as_ball(self.penalty(branching(d, k), rule))
        return Balance(*gain_and_loss(d, k, rule), margin)

    def saving_at(self, d: int, k: int, rule: Rule, digits: int) -> Epsilon:
        found = super().saving_at(d, k, rule, digits)
        return replace(found, epsilon_privileged=privileged_saving(d, k, digits))

    def best(self, d: int, k: int, eligibility: Fraction | None, digits: int) -> Epsilon:
        """The maximum of epsilon over all theta in [0, 1]."""
        rule, places = Rule(eligibility=eligibility), max(digits + 2, CEILING_DIGITS - 1)
        tolerance = Fraction(1, 10**places)
        with working(bits_for(places) + 24):
            start = self._guess_start(d, k, rule, tolerance)
            best, ceiling = self._prove_maximum(d, k, rule, start, tolerance)
            bound = Enclosure.between(best.value, ceiling, max(digits, CEILING_DIGITS))
            allowance = Enclosure.of(epsilon_privileged(d, k), digits)
        label = {"d": d, "k": k, **rule.label(), "analysis": self.name}
        del label["theta"]
        return Epsilon(
            d=d,
            k=k,
            analysis=self.name,
            theta=best.x,
            epsilon=self.named(replace(bound, digits=digits), "epsilon", "down", **label),
            upper_bound=self.named(bound, "upper_bound", "up", **label),
            epsilon_privileged=quantity(allowance, "epsilon_privileged", "down", d=d, k=k),
            binding="both" if best.x >= start.guess else "net",
            eligibility=eligibility,
        )

    def _prove_maximum(
        self, d: int, k: int, rule: Rule, start: Start, tolerance: Fraction
    ) -> tuple[Sample, arb]:
        """The best sample, and a bound on epsilon at every theta: see "The best θ" in
        docs/mathematics.md. The bound is right whatever `start` holds."""
        if not all(0 <= theta <= 1 for theta in (start.guess, *start.nodes)):
            raise PrecisionError("a guess at the best theta lies outside [0, 1]")
        L, last = branching(d, k), max(start.nodes)
        convex = _convex_up_to(d, k, last)

        @cache
        def sample(theta: Fraction) -> Sample:
            gain, loss, margin = self.balance(d, k, replace(rule, theta=theta))
            assert margin is not None
            if theta == 1:  # no theta lies beyond, so the cap may be the value itself
                margin = margin.min(gain - loss)
            # Neither second derivative is below -cL, so this term makes both convex throughout.
            bend = rule.c * L * ball(max(theta - convex, Fraction(0)) ** 2) / 2
            return Sample(theta, gain + bend, loss + bend, margin)

        nodes = {Fraction(0), *start.nodes}
        if not sample(last).cap < 0:
            nodes.add(Fraction(1))
        return maximise(sample, sorted(nodes), start.guess, tolerance)

    # Guesses, on which no certified number rests

    def penalty_order(self, L: int) -> int:
        """An n for which the penalty is about c theta^n / n."""
        return 1

    def rough_penalty(self, L: int, theta: Real, c: Real) -> Real:
        """The penalty in doubles, over two NumPy arrays that broadcast."""
        from bounds.savings.search.landscapes import in_doubles

        return in_doubles(lambda rule: as_ball(self.penalty(L, rule)), theta, c)

    def _guess_start(self, d: int, k: int, rule: Rule, tolerance: Fraction) -> Start:
        def balance(theta: Fraction) -> Balance:
            return self.balance(d, k, replace(rule, theta=theta))

        L, allowance = branching(d, k), epsilon_privileged(d, k)
        return starting_points(balance, allowance, rule.c, L, self.penalty_order(L), tolerance)

    def guess_theta_and_c(self, d: int, k: int) -> Rule:
        from bounds.savings.search.ridge import best_rule

        penalty = partial(self.rough_penalty, branching(d, k))
        return best_rule(d, k, float(privileged_saving(d, k, 10)), penalty)

    def landscape(self, d: int, k: int, thetas: Real, cs: Real) -> Real:
        from bounds.savings.search.landscapes import of_two_margins

        penalty = partial(self.rough_penalty, branching(d, k))
        return of_two_margins(d, k, thetas, cs, float(privileged_saving(d, k, 10)), penalty)
