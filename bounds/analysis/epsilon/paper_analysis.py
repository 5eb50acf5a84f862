"""The analysis as the paper gives it."""

from flint import arb

from bounds.analysis.epsilon.optimum import TwoMargins
from bounds.formulas.cuts import branching
from bounds.inputs.rule import Rule
from bounds.numerics.precision import ball


class Paper(TwoMargins):
    name = "paper"
    label = "the paper's analysis"
    note = (
        "The paper's analysis charges a privileged variable cθ (Corollary 18). The paper gives no "
        "values, and ε_priv uses counts that are derived in this project."
    )

    def penalty(self, L: int, rule: Rule) -> arb:
        return rule.c * ball(rule.theta)

    def finite_extra(self, d: int, k: int, rule: Rule, height: int) -> arb:
        return self.penalty(branching(d, k), rule)
