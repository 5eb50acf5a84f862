"""What an analysis of ImpatientPPSZ provides, and the two records in which it answers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb

from bounds.analysis.ppsz import S_closed_form
from bounds.inputs.rule import Rule
from bounds.numerics.precision import ball, working
from bounds.results.certify import bits_for, certify_all
from bounds.results.enclosure import Enclosure, Rounding
from bounds.results.pieces import Schedule
from bounds.results.record import Record


class _Saving(Record):
    """A record with an epsilon. From that follow `bound` = S - epsilon and `base` = 2^bound."""

    d: int
    k: int
    analysis: str
    epsilon: Enclosure

    _hidden = ("schedule",)

    def __post_init__(self) -> None:
        saving = self.epsilon
        with working(bits_for(saving.digits) + 24):
            low, high = (ball(Fraction(end)) for end in (saving.lower, saving.upper))
            bound = S_closed_form(self.d, self.k) - low.union(high)
            for name, value in (("bound", bound), ("base", arb(2) ** bound)):
                found = Enclosure.of(value, saving.digits)
                vars(self)[name] = found.named(name, "up", **dict(saving.parameters))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles of release 0.1.0 have no bound."""
        vars(self).update(state)
        if "bound" not in state:
            self.__post_init__()

    @property
    def note(self) -> str:
        from bounds.analysis.epsilon.analyses import ANALYSES

        return ANALYSES[self.analysis].note


@dataclass(frozen=True, repr=False)
class Exponent(_Saving):
    """The running time 2^(bound n + o(n)) at one theta. An eligibility of None is the paper's c.

    `exponent` = S - net is the cost of a non-privileged variable alone, and bounds no running time.
    """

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


@dataclass(frozen=True, repr=False)
class Epsilon(_Saving):
    """The saving at the best theta found. An eligibility of None is the paper's c.

    If there is an `upper_bound`, no theta beats it, and `epsilon` contains the maximum too.
    `binding` is "both" if the optimum is where the margins meet, and "net" at a peak of net.
    """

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


class Balance(NamedTuple):
    """What impatience gains and loses. `margin` is for an analysis with privileged variables."""

    gain: arb
    loss: arb
    margin: arb | None = None


class Analysis(ABC):
    """A bound on the running time of ImpatientPPSZ, on every formula with one solution."""

    name: str
    label: str
    """A few words for a title or a legend."""
    note: str
    """What it does and whose it is. This goes with each of its results."""

    def default_eligibility(self, d: int, k: int) -> Fraction | None:
        """The c to use if none is given. None is the paper's."""
        return None

    def schedule(self, d: int, k: int, rule: Rule) -> Schedule | None:
        """The certificate that `balance` rests on, if there is one."""
        return None

    @abstractmethod
    def balance(self, d: int, k: int, rule: Rule) -> Balance:
        """At the working precision."""

    @abstractmethod
    def best(self, d: int, k: int, eligibility: Fraction | None, digits: int) -> Epsilon:
        """The saving at the best theta."""

    @abstractmethod
    def finite_extra(self, d: int, k: int, rule: Rule, height: int) -> arb:
        """What the impatient guarantee at this tree height adds to S_h. It may be negative."""

    def at(self, d: int, k: int, rule: Rule, digits: int) -> Exponent:
        """Every quantity at one theta."""
        names: list[str] = []

        def compute() -> list[arb]:
            gain, loss, margin = self.balance(d, k, rule)
            net = gain - loss
            found = {"loss": loss, "gain": gain, "net": net, "exponent": S_closed_form(d, k) - net}
            found["epsilon"] = net if margin is None else net.min(margin)
            found |= {} if margin is None else {"privileged_margin": margin}
            names[:] = found
            return list(found.values())

        values: dict[str, Any] = {"privileged_margin": None}
        for value, name in zip(certify_all(compute, digits), names, strict=True):
            rounding: Rounding = "down" if name in ("epsilon", "privileged_margin") else "nearest"
            values[name] = value.named(name, rounding, d=d, k=k, **rule.label(), analysis=self.name)
        return Exponent(
            d=d,
            k=k,
            theta=rule.theta,
            analysis=self.name,
            eligibility=rule.eligibility,
            schedule=self.schedule(d, k, rule),
            **values,
        )
