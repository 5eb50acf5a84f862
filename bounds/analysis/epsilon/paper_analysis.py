"""The analysis as the paper gives it."""

from flint import arb

from bounds.analysis.epsilon.attribution import ATTRIBUTIONS
from bounds.analysis.epsilon.optimum import TwoMargins
from bounds.formulas.cuts import branching
from bounds.inputs.rule import Rule
from bounds.numerics.precision import ball


class Paper(TwoMargins):
    """A privileged variable pays c theta: one bit whenever it is eligible (Corollary 18)."""

    name = "paper"
    label = "the paper's analysis"
    note = ATTRIBUTIONS[name]

    def penalty(self, L: int, rule: Rule) -> arb:
        return rule.c * ball(rule.theta)

    def finite_extra(self, d: int, k: int, rule: Rule, height: int) -> arb:
        return self.penalty(branching(d, k), rule)
