"""The results of `exponent` and `epsilon`."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from flint import arb

from bounds.numerics.precision import ball, working
from bounds.quantities.cost import S_closed_form
from bounds.savings import attribution
from bounds.savings.averaged import Certificate
from bounds.values.enclosure import (
    Enclosure,
    bits_for,
    identity_of,
    offset_from,
    quantity,
    standing_for,
)
from bounds.values.record import Record
from bounds.values.rule import Schedule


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


def bound_and_base(d: int, k: int, saving: Enclosure) -> dict[str, Enclosure]:
    """The bound S - epsilon and its base 2^(S - epsilon)."""

    def moved(name: str, ppsz_name: str, ppsz: arb, change: arb) -> Enclosure:
        """PPSZ's value plus a change. It remembers both, so that `bound < S` is decided however
        small epsilon is."""
        value, reference, amount = (Enclosure.of(x, digits) for x in (ppsz + change, ppsz, change))
        label = dict(saving.parameters) if saving.name == "epsilon" else {}
        value = value.named(name if label else "", "up", **label)
        value = standing_for(value, name, d, k, identity_of(saving))
        return offset_from(value, quantity(reference, ppsz_name, d=d, k=k), amount)

    digits = saving.digits
    with working(bits_for(digits) + 24):
        S, epsilon = S_closed_form(d, k), as_ball(saving)
        base = arb(2) ** S
        return {
            "bound": moved("bound", "S", S, -epsilon),
            "base": moved("base", "base", base, base * (-epsilon * arb.const_log2()).expm1()),
        }


class _Saving(Record):
    """A record with an epsilon, from which follow `bound` and `base`."""

    d: int
    k: int
    analysis: str
    epsilon: Enclosure
    user_note: str | None

    _hidden = ("schedule", "user_note", "formulas", "certificate", "solutions")

    def __post_init__(self) -> None:
        vars(self).update(bound_and_base(self.d, self.k, self.epsilon))

    @property
    def note(self) -> str:
        """What the analysis does, and whose it is."""
        return self.user_note or attribution.ATTRIBUTIONS.get(self.analysis, attribution.UNKNOWN)


@dataclass(frozen=True, repr=False, eq=False)
class Exponent(_Saving):
    """The saving at one theta, and its parts. The running time is 2^(bound n + o(n)).

    A non-privileged variable saves net = gain - loss, and a privileged one `privileged_margin`.
    `epsilon` is the lesser. In the averaged analysis, net is the ideal tree's, and `epsilon` is net
    plus the slack of the `certificate`. `exponent` = S - net is no bound on the running time.

    An eligibility of None is the paper's c. `formulas` are those of your own analysis, and
    `parameters` the values of its free parameters.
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
    parameters: dict[str, Fraction] | None = None
    certificate: Certificate | None = None


@dataclass(frozen=True, repr=False, eq=False)
class Epsilon(_Saving):
    """The saving at the best theta found. The running time is 2^(bound n + o(n)).

    An eligibility of None is the paper's c, and `searched` says whether c was searched for too.
    `upper_bound` is there only where the optimum is proved: it bounds the saving at every theta,
    for this c. `binding` then says what limits it: "both" if privileged and other variables save
    the same, and "net" if the saving of the others peaks first.

    If `solutions` is "many", then `epsilon`, `bound` and `base` hold with any number of solutions.
    They follow from `epsilon_one`, the saving with one solution, and from the constant `g`.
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
    parameters: dict[str, Fraction] | None = None
    certificate: Certificate | None = None
    solutions: str = "one"
    g: Enclosure | None = None
    epsilon_one: Enclosure | None = None

    @property
    def note(self) -> str:
        """What the analysis does and whose it is, and why nothing is saved if that is so."""
        sentences = [super().note]
        if self.theta == 0 and self.eligibility != 0 and not self.searched:
            sentences.insert(0, attribution.NOTHING_SAVED)
        if self.g is not None:
            said = attribution.DERIVED_HERE in sentences[-1]
            sentences.append(attribution.SO_IS_THE_STEP if said else attribution.MANY_SOLUTIONS)
        if self.g is not None and self.g < 0:
            sentences.append(attribution.SAVING_LOST)
        return " ".join(sentences)
