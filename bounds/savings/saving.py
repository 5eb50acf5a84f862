"""The results of `exponent` and `epsilon`, and the base class of the analyses that produce them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from flint import arb

from bounds.formulas import Real
from bounds.numerics.errors import InputError
from bounds.numerics.precision import ball, working
from bounds.quantities.ppsz import S_closed_form
from bounds.savings.attribution import (
    ATTRIBUTIONS,
    NOT_VANISHING,
    NOTHING_SAVED,
    TOO_GOOD,
    UNKNOWN,
)
from bounds.values.certify import bits_for, certify_all
from bounds.values.enclosure import (
    Enclosure,
    Rounding,
    identity_of,
    offset_from,
    quantity,
    standing_for,
)
from bounds.values.exact import Parameter
from bounds.values.record import Record
from bounds.values.rule import Rule, Schedule

Label: TypeAlias = dict[str, Parameter]


def as_ball(value: Fraction | int | Enclosure | arb) -> arb:
    """An exact number or a result as an Arb ball, for the formulas of your own analysis.

    value: a Fraction, an integer, an Enclosure or a ball. A float is refused.

    >>> from fractions import Fraction
    >>> bounds.as_ball(Fraction(1, 4)) < bounds.as_ball(bounds.S(3, 2))
    True
    """
    if isinstance(value, arb):
        return value
    if isinstance(value, Fraction | int):
        return ball(value)
    if isinstance(value, Enclosure) and value.rounding != "interval":
        return ball(Fraction(value.lower)).union(ball(Fraction(value.upper)))
    given = "a confidence interval" if isinstance(value, Enclosure) else type(value).__name__
    raise TypeError(
        f"an analysis must compute with Arb balls, fractions or certified results, not {given}"
    )


def _identified(
    value: Enclosure, name: str, rounding: Rounding, label: Label, basis: object
) -> Enclosure:
    """A number that the package has computed by itself. `basis` is the schedule or the formulas, if
    there are any: with others, the same label goes with another number."""
    found = quantity(value, name, rounding, **label)
    return standing_for(found, name, sorted(label.items()), basis) if basis else found


class _Saving(Record):
    """A record with an epsilon, from which follow `bound` = S - epsilon and `base` = 2^bound."""

    d: int
    k: int
    analysis: str
    epsilon: Enclosure
    bound: Enclosure
    eligibility: Fraction | None
    schedule: Schedule | None
    user_note: str | None
    formulas: dict[str, Any] | None

    _hidden = ("schedule", "user_note", "formulas")

    def __post_init__(self) -> None:
        vars(self).update(self._bound_and_base(self.epsilon))

    def _bound_and_base(self, saving: Enclosure) -> dict[str, Enclosure]:
        """Each is tied to PPSZ's own value, so `bound < S` is decided however small epsilon is."""
        d, k, digits, label = self.d, self.k, saving.digits, dict(saving.parameters)
        with working(bits_for(digits) + 24):
            S, epsilon = S_closed_form(d, k), as_ball(saving)
            base = arb(2) ** S
            changes = {
                "bound": ("S", S, -epsilon),
                "base": ("base", base, base * (-epsilon * arb.const_log2()).expm1()),
            }
            basis = self.schedule or self.formulas
            built_in = _identified(saving, "epsilon", "down", label | {"d": d, "k": k}, basis)
            found = {}
            for name, (ppsz_name, ppsz_value, change) in changes.items():
                value = Enclosure.of(ppsz_value + change, digits)
                if identity_of(saving) == identity_of(built_in):
                    value = _identified(value, name, "up", label, basis)
                else:
                    value = standing_for(value.named("", "up"), name, d, k, identity_of(saving))
                ppsz = quantity(Enclosure.of(ppsz_value, digits), ppsz_name, d=d, k=k)
                found[name] = offset_from(value, ppsz, Enclosure.of(change, digits))
        return found

    @property
    def note(self) -> str:
        """What the analysis does, and whose it is, after a warning if its formulas are suspect."""
        note = self.user_note or ATTRIBUTIONS.get(self.analysis, UNKNOWN)
        if self.formulas and self.bound.upper < 0:
            return f"{TOO_GOOD} {note}"
        c = Rule(eligibility=self.eligibility).rough_c
        if self.formulas and float(self.epsilon.lower) > c:
            return f"{NOT_VANISHING} {note}"
        return note


@dataclass(frozen=True, repr=False, eq=False)
class Exponent(_Saving):
    """The saving at one theta, and its parts. The running time is 2^(bound n + o(n)).

    A non-privileged variable saves net = gain - loss, and a privileged one `privileged_margin`.
    `epsilon` is the lesser. `exponent` = S - net is a non-privileged variable's cost, so it is no
    bound on the running time. An eligibility of None is the paper's c. `formulas` are those of an
    `OwnAnalysis`.
    """

    __module__ = "bounds"

    d: int
    k: int
    theta: Fraction
    analysis: str
    loss: Enclosure
    gain: Enclosure
    net: Enclosure
    exponent: Enclosure
    privileged_margin: Enclosure | None
    epsilon: Enclosure
    eligibility: Fraction | None = None
    schedule: Schedule | None = None
    bound: Enclosure = field(init=False)
    base: Enclosure = field(init=False)
    user_note: str | None = None
    formulas: dict[str, Any] | None = None


@dataclass(frozen=True, repr=False, eq=False)
class Epsilon(_Saving):
    """The saving at the best theta found. The running time is 2^(bound n + o(n)).

    An eligibility of None is the paper's c, and `searched` says whether c was searched for too.
    `upper_bound` is there only where the optimum is proved: it bounds the saving at every theta,
    for this c. `binding` then says what limits it: "both" if privileged and other variables save
    the same, and "net" if the saving of the others peaks first.
    """

    __module__ = "bounds"

    d: int
    k: int
    analysis: str
    theta: Fraction
    epsilon: Enclosure
    upper_bound: Enclosure | None = None
    epsilon_privileged: Enclosure | None = None
    binding: str | None = None
    eligibility: Fraction | None = None
    schedule: Schedule | None = None
    bound: Enclosure = field(init=False)
    base: Enclosure = field(init=False)
    searched: bool | None = None
    user_note: str | None = None
    formulas: dict[str, Any] | None = None

    @property
    def note(self) -> str:
        """What the analysis does and whose it is, after some advice if it saves nothing."""
        in_vain = self.theta == 0 and self.eligibility != 0 and not self.searched
        return f"{NOTHING_SAVED} {super().note}" if in_vain else super().note


class Balance(NamedTuple):
    """What impatience gains and loses for a variable, in bits.

    `margin` is what a privileged variable saves, if the analysis treats those apart.
    """

    gain: arb
    loss: arb
    margin: arb | None = None

    @property
    def epsilon(self) -> arb:
        """What every variable saves: min(gain - loss, margin)."""
        net = as_ball(self.gain) - as_ball(self.loss)
        return net if self.margin is None else net.min(as_ball(self.margin))


Balance.__module__ = "bounds"


class Analysis(ABC):
    """An argument that bounds the running time of ImpatientPPSZ on formulas with one solution.

    A subclass needs only `balance`. docs/own-analysis.md works through an example.
    """

    __module__ = "bounds"

    name: str = ""
    label: str = ""
    """A few words for a title or a legend."""
    note: str = ""
    """What it does and whose it is. This goes with each of its results."""
    searches_c: bool = False
    """Whether the default eligibility is the best one found."""
    tries_the_papers_c: bool = False
    """Whether `guess_theta_and_c` has already compared its guess with the paper's c."""

    @abstractmethod
    def balance(self, d: int, k: int, rule: Rule) -> Balance:
        """The gain, the loss and a privileged variable's margin under this rule, as balls at the
        working precision."""

    def schedule(self, d: int, k: int, rule: Rule) -> Schedule | None:
        """The certificate that `balance` rests on, if there is one."""
        return None

    def _given_formulas(self) -> dict[str, Any] | None:
        return None

    def covers(self, d: int, k: int, rule: Rule) -> bool:
        """Whether `balance` takes this rule. A figure leaves out those that it does not."""
        return True

    def finite_extra(self, d: int, k: int, rule: Rule, height: int) -> arb:
        """What impatience adds to the cost S_h at this tree height. Only `guarantee` needs it."""
        raise InputError("this analysis gives no guarantee at a finite strength: add finite_extra")

    def default_eligibility(self, d: int, k: int) -> Fraction | None:
        """The c that `exponent` uses if none is given. None is the paper's."""
        return None

    # Certified results

    @property
    def built_in(self) -> bool:
        """Whether this is the package's own code, unchanged."""
        return type(self).__module__.startswith(f"{__package__}.") and not vars(self)

    def named(
        self, value: Enclosure, name: str, rounding: Rounding, /, **label: Parameter
    ) -> Enclosure:
        """Label a number of this analysis. Only for a built-in one does the label determine it."""
        if self.built_in:
            return quantity(value, name, rounding, **label)
        return value.named("", rounding)

    def at(self, d: int, k: int, rule: Rule, digits: int) -> Exponent:
        """The saving under this rule, and its parts."""

        def compute() -> list[arb]:
            gain, loss, margin = found = self.balance(d, k, rule)
            parts = [loss, gain, gain - loss, S_closed_form(d, k) - (gain - loss), found.epsilon]
            return parts if margin is None else [*parts, margin]

        loss, gain, net, exponent, epsilon, *margin = certify_all(compute, digits)
        label = {"d": d, "k": k, **rule.label(), "analysis": self.name}
        schedule, formulas = self.schedule(d, k, rule), self._given_formulas()

        def named(value: Enclosure, name: str, rounding: Rounding) -> Enclosure:
            if self.built_in:
                return _identified(value, name, rounding, label, schedule or formulas)
            return self.named(value, name, rounding, **label)

        return Exponent(
            d=d,
            k=k,
            theta=rule.theta,
            analysis=self.name,
            loss=named(loss, "loss", "nearest"),
            gain=named(gain, "gain", "nearest"),
            net=named(net, "net", "nearest"),
            exponent=named(exponent, "exponent", "nearest"),
            privileged_margin=named(margin[0], "privileged_margin", "down") if margin else None,
            epsilon=named(epsilon, "epsilon", "down"),
            eligibility=rule.eligibility,
            schedule=schedule,
            formulas=formulas,
        )

    def saving_at(self, d: int, k: int, rule: Rule, digits: int) -> Epsilon:
        """The saving under a rule that a search has proposed, with no claim that it is the best."""
        there = self.at(d, k, rule, digits)
        return Epsilon(
            d=d,
            k=k,
            analysis=self.name,
            theta=rule.theta,
            epsilon=there.epsilon,
            eligibility=rule.eligibility,
            schedule=there.schedule,
            formulas=there.formulas,
        )

    def best(self, d: int, k: int, eligibility: Fraction | None, digits: int) -> Epsilon:
        """The saving at the best theta found for this eligibility."""
        return self.saving_at(d, k, self.guess_theta(d, k, eligibility), digits)

    # Guesses, on which no certified number rests. These versions are general, and so slow.

    def _rough(self, d: int, k: int, rule: Rule) -> arb:
        return self.balance(d, k, rule).epsilon

    def guess_theta(self, d: int, k: int, eligibility: Fraction | None) -> Rule:
        """A rule with this eligibility and a large saving."""
        from bounds.savings.search import black_box

        return black_box.best_theta(partial(self._rough, d, k), eligibility)

    def guess_theta_and_c(self, d: int, k: int) -> Rule:
        """A rule with a large saving."""
        from bounds.savings.search import black_box

        return black_box.best_rule(partial(self._rough, d, k))

    def landscape(self, d: int, k: int, thetas: Real, cs: Real) -> Real:
        """log10 of epsilon for a figure, with a row for each c and a column for each theta.

        It is NaN where nothing is saved. Nothing here is certified.
        """
        from bounds.savings.search import landscapes

        return landscapes.point_by_point(partial(self._rough, d, k), thetas, cs)
