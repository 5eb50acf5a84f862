"""Impatience followed below level 3, on every formula: docs/deep.md."""

from fractions import Fraction
from functools import lru_cache

from flint import arb

from bounds.formulas import Real
from bounds.savings.attribution import ATTRIBUTIONS
from bounds.savings.saving import Analysis, Balance
from bounds.savings.schedule import ProvedSchedule
from bounds.values.rule import DeepSetting, Rule, Schedule


@lru_cache(maxsize=256)
def proved_schedule(setting: DeepSetting) -> ProvedSchedule:
    """As much as can be proved of the schedule that a search in doubles proposes."""
    from bounds.savings.search.deep_search import proposed_schedule

    return ProvedSchedule(setting, proposed_schedule(setting))


class Deep(Analysis):
    """epsilon is the integral of f(Q) - f(V^(k-1)) - c V^L up to theta, for every variable."""

    name = "deep"
    label = "deep (derived in this project, not refereed)"
    note = ATTRIBUTIONS[name]
    searches_c = True

    def schedule(self, d: int, k: int, rule: Rule) -> Schedule:
        return proved_schedule(DeepSetting(d, k, rule)).pieces

    def balance(self, d: int, k: int, rule: Rule) -> Balance:
        return Balance(*proved_schedule(DeepSetting(d, k, rule)).gain_and_loss())

    def finite_extra(self, d: int, k: int, rule: Rule, height: int) -> arb:
        gain, loss = proved_schedule(DeepSetting(d, k, rule, height)).gain_and_loss()
        return loss - gain

    # Guesses, on which no certified number rests

    def guess_theta(self, d: int, k: int, eligibility: Fraction | None) -> Rule:
        from bounds.savings.search.deep_search import best_theta_for_deep

        return best_theta_for_deep(d, k, eligibility)

    def guess_theta_and_c(self, d: int, k: int) -> Rule:
        from bounds.savings.search.deep_search import best_for_deep

        return best_for_deep(d, k)

    def landscape(self, d: int, k: int, thetas: Real, cs: Real) -> Real:
        from bounds.savings.search.landscapes import of_the_deep_analysis

        return of_the_deep_analysis(d, k, thetas, cs)
