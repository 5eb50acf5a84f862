"""What the package knows of an analysis: one record, whoever wrote the analysis.

`built_in` makes the records of our own analyses, and `users` those of a file or a class. `driver`
turns any record into results.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from flint import arb

from bounds.formulas import Real
from bounds.language.own_analysis import OwnAnalysis
from bounds.savings.averaged import Certificate
from bounds.values.enclosure import Enclosure, quantity, standing_for
from bounds.values.exact import Parameter
from bounds.values.intervals import Rounding
from bounds.values.rule import BEST, PAPER, Rule, Schedule

Eligibility: TypeAlias = Fraction | str | None
"""A number, None for the paper's c, or BEST where c is to be searched for."""


class Terms(NamedTuple):
    """What epsilon is made of, in bits: as balls, or as arrays of doubles.

    epsilon = min(gain - loss, allowance - penalty) + slack. `allowance` is what a privileged
    variable saves under PPSZ, or None if the analysis does not treat those apart.
    """

    gain: Real
    loss: Real
    allowance: Real | None = None
    penalty: Real = 0
    slack: Real = 0
    overlap: Real = -1
    """In doubles, the largest share of theta by which a piece ends before it starts."""

    @property
    def margin(self) -> Real | None:
        """What a privileged variable saves."""
        return None if self.allowance is None else self.allowance - self.penalty

    @property
    def epsilon(self) -> arb:
        """What every variable saves, if the terms are balls."""
        net: arb = self.gain - self.loss
        saving: arb = (net if self.margin is None else net.min(self.margin)) + self.slack
        return saving


class Points(NamedTuple):
    """Values of theta, c and the free parameters, as NumPy arrays of one shape.

    `fine` asks for more nodes of quadrature than usual.
    """

    theta: Real
    c: Real
    parameters: Mapping[str, Real] = {}
    fine: bool = False


def _need_concave(d: int, k: int, rule: Rule) -> None:
    rule.need_concave()


@dataclass(frozen=True, eq=False)
class AnalysisRecord:
    """An argument that bounds the running time of ImpatientPPSZ on formulas with one solution.

    Each function takes d and k first.
    """

    name: str
    label: str
    """A few words for a title or a legend."""
    note: str
    """What it does and whose it is. This goes with each of its results."""
    key: object
    """What determines its numbers, beside its name: "" for ours, and the formulas of a file. It is
    None for a user's class, whose code may do anything."""
    balance: Callable[[int, int, Rule], Terms]
    """The certified terms, as balls at the working precision."""
    rough: Callable[[int, int, Points], Terms] | None = None
    """The same in doubles. They only propose a point, or draw a curve."""

    privileged: Callable[[int, int], arb | None] = lambda d, k: None
    """Its epsilon_privileged, if it has one."""
    need_covered: Callable[[int, int, Rule], None] = _need_concave
    """Raises InputError for a rule to which the argument does not apply."""
    optimum: Callable[[int, int, Fraction | None, int], Any] | None = None
    """The best theta at a given c, with a proof that it is the best: see `optimum.py`."""
    search: Callable[[int, int, Fraction | None, Eligibility], Rule] | None = None
    """A search of its own, in place of the general one. It gets theta, or None to search for it."""
    schedule: Callable[[int, int, Rule], Schedule] | None = None
    certificate: Callable[[int, int, Rule], Certificate] | None = None
    """What `balance` rests on, for the checker."""
    finite_extra: Callable[[int, int, Rule, int], arb] | None = None
    """What impatience adds to the cost S_h at this height of the trees, for `guarantee`."""

    default_eligibility: str = PAPER
    compared_at: tuple[str, ...] = (BEST,)
    """Its choices of c in a fair comparison with other analyses."""
    formulas: OwnAnalysis | None = None
    chosen: Mapping[str, Fraction] = field(default_factory=dict)
    """The values that the free parameters of its formulas have been given."""
    users: bool = False
    """Whether the argument is a user's."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AnalysisRecord) or self.key is None:
            return self is other
        return (self.name, self.note, self.key) == (other.name, other.note, other.key)

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def free(self) -> Mapping[str, tuple[Fraction, Fraction]]:
        """The range of each parameter that is still to be searched."""
        return self.formulas.parameters if self.formulas else {}

    def labelled(
        self,
        value: Enclosure,
        name: str,
        rounding: Rounding,
        label: Mapping[str, Parameter],
        basis: object = None,
    ) -> Enclosure:
        """One of its numbers, which equals every other with the same label, key and `basis`.

        `basis` is a schedule or a certificate. With another, the same label has another number.
        """
        if self.key is None:
            return value.named("", rounding)
        found = quantity(value, name, rounding, **label)
        if basis or self.key:
            return standing_for(found, name, sorted(label.items()), basis or self.key)
        return found
