"""The values of p and theta that a question covers, checked against the names that it uses."""

from collections.abc import Sequence, Set
from fractions import Fraction
from typing import TypeAlias

from bounds.language.domain import Domain
from bounds.language.syntax.tree import (
    NAMES_WITH_INTEGRAL,
    NAMES_WITH_P,
    NAMES_WITH_R,
    NAMES_WITH_THETA,
)
from bounds.numerics.errors import InputError
from bounds.numerics.rationals import exact_text
from bounds.values.exact import Number, unit
from bounds.values.parameters import need_three_colours

Limit: TypeAlias = Fraction | str
"""An end of the range of p: a number, or "theta"."""


def is_theta(value: object) -> bool:
    return isinstance(value, str) and value.strip().lower() in ("theta", "θ", "\\theta")


def is_pair(value: object) -> bool:
    return not isinstance(value, str) and hasattr(value, "__len__") and len(value) == 2


def limit_text(end: Limit) -> str:
    return "θ" if isinstance(end, str) else exact_text(end)


def _need_order(name: str, low: Fraction, high: Fraction) -> None:
    if low > high:
        raise InputError(f"the range of {name} is empty: {exact_text(low)}..{exact_text(high)}")


class Scope:
    """Every theta from `theta_low` to `theta_high`, and for each every p from `low` to `high`.

    If the range of p ends at theta, it can be empty for some of the thetas asked for. A proof says
    nothing about those, so they are cut off here, and `narrowed` is then true. Over all thetas, p
    runs from `least_p` to `greatest_p`. Without a theta, both ends of its range are 0.
    """

    def __init__(
        self, *, p: Sequence[Number], theta: Number | Sequence[Number] | None, names: Set[str]
    ) -> None:
        if not is_pair(p):
            raise TypeError("p must be a pair (low, high)")
        self.names, self.has_theta, self.ranged = names, theta is not None, is_pair(theta)
        self.low, self.high = ("theta" if is_theta(end) else unit(end, "p") for end in p)
        if self.low == self.high == "theta":
            raise InputError("only one end of the range of p may be theta")
        if theta is None:
            self._need_no_theta()
            theta = 0
        ends = theta if self.ranged else (theta, theta)
        first, last = (unit(end, "theta") for end in ends)  # type: ignore[union-attr]
        _need_order("theta", first, last)
        self.theta = (first, last) if self.ranged else first if self.has_theta else None
        self.least_p = first if isinstance(self.low, str) else self.low
        self.greatest_p = last if isinstance(self.high, str) else self.high
        _need_order("p", self.least_p, self.greatest_p)
        self.theta_low = max(first, self.least_p) if self.high == "theta" else first
        self.theta_high = min(last, self.greatest_p) if self.low == "theta" else last
        self.narrowed = (self.theta_low, self.theta_high) != (first, last)

    def _need_no_theta(self) -> None:
        if needy := self.names & NAMES_WITH_THETA:
            raise InputError(f"a formula with {min(needy)} needs a value for theta")
        if "theta" in (self.low, self.high):
            raise InputError("a range of p that ends at theta needs a value for theta")

    @property
    def p_matters(self) -> bool:
        return bool(self.names & NAMES_WITH_P)

    @property
    def theta_matters(self) -> bool:
        return bool(self.names & NAMES_WITH_THETA)

    def domain(self, d: int, k: int, eligibility: Fraction | None) -> Domain:
        """All values of p, at the lowest theta."""
        if self.names & {"W", *NAMES_WITH_INTEGRAL}:
            need_three_colours(d)
        return Domain(
            d,
            k,
            low=self.least_p,
            high=self.greatest_p,
            theta=self.theta_low,
            uses_R=bool(self.names & NAMES_WITH_R),
            uses_W="W" in self.names,
            eligibility=eligibility,
        )

    def holds(self) -> str:
        """The evidence for a proved inequality. It leaves out a variable that plays no part."""
        ps = f"p in [{limit_text(self.low)}, {limit_text(self.high)}]"
        thetas = f"θ in [{exact_text(self.theta_low)}, {exact_text(self.theta_high)}]"
        ranges = [thetas] * self.ranged + [ps] * self.p_matters
        if not ranges:
            return f"holds at θ = {exact_text(self.theta_low)}" if self.theta_matters else "holds"
        rest = "; at any other θ given, the range of p is empty" if self.narrowed else ""
        return f"holds for every {' and '.join(ranges)}{rest}"
