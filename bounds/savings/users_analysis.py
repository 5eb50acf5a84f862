"""A user's own analysis, wrapped so that its results cannot pass for those of a built-in one."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import partial

from flint import arb

from bounds.formulas import Real
from bounds.language.own_analysis import checked_name
from bounds.numerics.errors import PrecisionError
from bounds.numerics.precision import short_decimal, working
from bounds.savings import attribution
from bounds.savings.optimum import TwoMargins
from bounds.savings.saving import Analysis, Balance, Epsilon, Exponent, as_ball
from bounds.values.certify import bits_for
from bounds.values.exact import unit
from bounds.values.rule import Rule, Schedule, eligibility_of

CLEARANCE = Fraction(1, 10**10)
"""The relative distance that a search keeps from where the margins meet: a million times a
double's error."""


def _name_of(own: Analysis) -> str:
    """Its own name, or that of its class if it has none or has inherited a built-in one."""
    name = type(own).__name__ if not own.name or own.name in attribution.ATTRIBUTIONS else own.name
    return checked_name(name)


@contextmanager
def _advice_on_fractions() -> Iterator[None]:
    """Around the user's formulas: python-flint refuses a Fraction, and does not say what to do."""
    try:
        yield
    except TypeError as error:
        if not (re.search(r"\barb\b", str(error)) and "Fraction" in str(error)):
            raise
        raise TypeError(
            "an Arb ball such as rule.c does not mix with a Fraction such as rule.theta: write "
            "rule.c * bounds.as_ball(rule.theta)"
        ) from error


class UsersAnalysis(Analysis):
    """Takes only balls and guesses from the user's object, and builds the results itself.

    So no optimum is claimed, and nothing is assumed about the shape of the user's functions.
    """

    def __init__(self, own: Analysis) -> None:
        self.own = own
        self.name, self.label = attribution.of_the_user(_name_of(own))
        self.searches_c = own.searches_c
        self.only_penalty = getattr(own.balance, "__func__", None) is TwoMargins.balance
        assumed = (
            attribution.ASSUMED_OF_A_PENALTY
            if self.only_penalty
            else attribution.ASSUMED_OF_A_BALANCE
        )
        inherited = own.note in attribution.ATTRIBUTIONS.values()
        self.note = attribution.users_note(assumed, "" if inherited else own.note)

    @_advice_on_fractions()
    def balance(self, d: int, k: int, rule: Rule) -> Balance:
        found = self.own.balance(d, k, rule)
        if not (isinstance(found, tuple | list) and len(found) in (2, 3)):
            raise TypeError(
                "`balance` must return bounds.Balance(gain, loss) or "
                "bounds.Balance(gain, loss, margin)"
            )
        gain, loss, margin = Balance(*found)
        return Balance(as_ball(gain), as_ball(loss), None if margin is None else as_ball(margin))

    def schedule(self, d: int, k: int, rule: Rule) -> Schedule | None:
        return self.own.schedule(d, k, rule)

    @_advice_on_fractions()
    def finite_extra(self, d: int, k: int, rule: Rule, height: int) -> arb:
        return as_ball(self.own.finite_extra(d, k, rule, height))

    def default_eligibility(self, d: int, k: int) -> Fraction | None:
        return self.own.default_eligibility(d, k)

    def at(self, d: int, k: int, rule: Rule, digits: int) -> Exponent:
        """The same as for any analysis, but it fails early if more precision cannot help."""

        def parts(extra_bits: int) -> list[arb]:
            with working(bits_for(digits) + extra_bits):
                gain, loss, margin = self.balance(d, k, rule)
                return [gain, loss, gain - loss, *([] if margin is None else [margin])]

        for rough, finer in zip(parts(24), parts(88), strict=True):
            too_wide = finer.rel_accuracy_bits() < bits_for(digits)
            if too_wide and finer.is_finite() and 2 * finer.rad() > rough.rad():
                raise PrecisionError(
                    f"your analysis is not precise enough for {digits} digits: ask for fewer, or "
                    "give more digits to the results that it uses"
                )
        return super().at(d, k, rule, digits)

    def _backed_off(self, d: int, k: int, x: Fraction, rule_at: Callable[[Fraction], Rule]) -> Rule:
        """The rule at x, or at a slightly smaller x if the two margins meet right beside it.

        The privileged margin is there the difference of two far larger numbers, so the rounding of
        one float in the user's code could decide its sign.
        """

        def margin_is_larger(at: Fraction) -> bool:
            with working(128):
                gain, loss, margin = self.balance(d, k, rule_at(at))
                return margin is None or margin.mid() > (gain - loss).mid()

        if x == 0 or margin_is_larger(min(x * (1 + CLEARANCE), Fraction(1))):
            return rule_at(x)
        below = short_decimal(x * (1 - 2 * CLEARANCE), x * (1 - CLEARANCE))
        return rule_at(below if margin_is_larger(below) else x)

    def saving_at(self, d: int, k: int, rule: Rule, digits: int) -> Epsilon:
        clear = self._backed_off(d, k, rule.theta, lambda theta: Rule(theta, rule.eligibility))
        return super().saving_at(d, k, clear, digits)

    @_advice_on_fractions()
    def best(self, d: int, k: int, eligibility: Fraction | None, digits: int) -> Epsilon:
        """The saving at the theta of the user's own search, or else at that of the general one."""
        if type(self.own).best is not Analysis.best:
            with suppress(PrecisionError):
                theta = unit(self.own.best(d, k, eligibility, digits).theta, "theta")
                return self.saving_at(d, k, Rule(theta, eligibility), digits)
        return super().best(d, k, eligibility, digits)

    @_advice_on_fractions()
    def guess_theta_and_c(self, d: int, k: int) -> Rule:
        search = self.own.guess_theta_and_c if self.only_penalty else super().guess_theta_and_c
        guess = search(d, k)
        theta, c = unit(guess.theta, "theta"), eligibility_of(guess.eligibility)
        return Rule(theta) if c is None else self._backed_off(d, k, c, partial(Rule, theta))

    @_advice_on_fractions()
    def landscape(self, d: int, k: int, thetas: Real, cs: Real) -> Real:
        if self.only_penalty:
            return self.own.landscape(d, k, thetas, cs)
        return super().landscape(d, k, thetas, cs)
