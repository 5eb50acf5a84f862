"""Impatience followed below level 3, on every formula: docs/deep.md.

Doubles propose c, theta and a schedule. Only what `schedule.py` proves of them is used.
"""

from fractions import Fraction
from functools import lru_cache

from flint import arb

from bounds.analysis.epsilon.attribution import NOTES
from bounds.analysis.epsilon.saving import Analysis, Balance
from bounds.analysis.epsilon.schedule import conditions_hold, deep_gain_and_loss
from bounds.formulas import Real
from bounds.inputs.deep_setting import DeepSetting
from bounds.inputs.rule import Rule
from bounds.results.pieces import Schedule


@lru_cache(maxsize=256)
def _best_rule(d: int, k: int, eligibility: Fraction | None, search_c: bool) -> Rule:
    from bounds.heuristics.search import best_for_deep

    return best_for_deep(d, k, eligibility, search_c)


@lru_cache(maxsize=32)
def certified_schedule(setting: DeepSetting) -> Schedule:
    """A piece whose conditions cannot be proved gets fewer levels. None is always allowed."""
    from bounds.heuristics.search import proposed_schedule

    pieces, low = [], Fraction(0)
    for piece in proposed_schedule(setting):
        while piece.levels and not conditions_hold(setting, low, piece):
            piece = piece._replace(levels=piece.levels * 2 // 3)
        pieces.append(piece)
        low = piece.up_to
    return tuple(pieces)


class Deep(Analysis):
    name = "deep"
    label = "deep (derived in this project, not refereed)"
    note = NOTES[name]
    searches_c = True

    def schedule(self, d: int, k: int, rule: Rule) -> Schedule:
        return certified_schedule(DeepSetting(d, k, rule))

    def balance(self, d: int, k: int, rule: Rule) -> Balance:
        return Balance(*deep_gain_and_loss(DeepSetting(d, k, rule), self.schedule(d, k, rule)))

    def guess_theta(self, d: int, k: int, eligibility: Fraction | None) -> Rule:
        return _best_rule(d, k, eligibility, False)

    def guess_theta_and_c(self, d: int, k: int) -> Rule:
        return _best_rule(d, k, None, True)

    def landscape(self, d: int, k: int, thetas: Real, cs: Real) -> Real:
        from bounds.heuristics.landscapes import of_the_deep_analysis

        return of_the_deep_analysis(d, k, thetas, cs)

    def finite_extra(self, d: int, k: int, rule: Rule, height: int) -> arb:
        setting = DeepSetting(d, k, rule, height)
        gain, loss = deep_gain_and_loss(setting, certified_schedule(setting))
        return loss - gain
