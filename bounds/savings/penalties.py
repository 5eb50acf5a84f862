"""The paper's analysis, and the sharpened one, which charges privileged variables less."""

from flint import arb

from bounds.formulas import Real
from bounds.formulas.cuts import R_at_height, branching
from bounds.formulas.impatient import leading_loss, loss_density
from bounds.numerics.calculus import integrate
from bounds.numerics.precision import ball
from bounds.quantities.cut import integrate_over_p
from bounds.savings.attribution import ATTRIBUTIONS
from bounds.savings.optimum import TwoMargins
from bounds.values.rule import Rule


class Paper(TwoMargins):
    """A privileged variable pays c theta: one bit whenever it is eligible (Corollary 18)."""

    name = "paper"
    label = "the paper's analysis"
    note = ATTRIBUTIONS[name]

    def penalty(self, L: int, rule: Rule) -> arb:
        return rule.c * ball(rule.theta)

    def finite_extra(self, d: int, k: int, rule: Rule, height: int) -> arb:
        return self.penalty(branching(d, k), rule)


class Sharpened(TwoMargins):
    """A privileged variable pays the integral of c R^L up to theta: one bit if it is eligible and
    all its wrong colours are ruled out."""

    name = "sharpened"
    label = "sharpened (derived in this project, not refereed)"
    note = ATTRIBUTIONS[name]

    def penalty(self, L: int, rule: Rule) -> arb:
        c = rule.c
        scale = leading_loss(ball(rule.theta), c, L)
        return integrate_over_p(lambda _, R: loss_density(R, c, L), L, rule.theta, scale).real

    def penalty_order(self, L: int) -> int:
        return L + 1

    def rough_penalty(self, L: int, theta: Real, c: Real) -> Real:
        from bounds.quantities import doubles

        share = c[..., None]
        return doubles.integrate_over_p(lambda _, R: loss_density(R, share, L), L, theta[..., None])

    def finite_extra(self, d: int, k: int, rule: Rule, height: int) -> arb:
        L, c = branching(d, k), rule.c
        return integrate(
            lambda p: loss_density(R_at_height(p, L, height), c, L),
            arb(0),
            ball(rule.theta),
            arb(1),
        ).real
