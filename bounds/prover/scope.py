"""The values of p and theta that a question covers, and the method that suits them."""

from collections.abc import Sequence, Set
from fractions import Fraction
from typing import TypeAlias

from bounds.inputs.exact import Number, unit
from bounds.inputs.parameters import need_three_colours
from bounds.numerics.rationals import exact_text
from bounds.numerics.signs.sign_table import Point
from bounds.prover import decide, plane
from bounds.prover.cells import Region
from bounds.prover.plane import Difference, Witness
from bounds.runtime.errors import InputError

Limit: TypeAlias = Fraction | str
"""An end of the range of p: a number, or "theta"."""

_WITH_R = frozenset({"R", "Q", "W"})
_WITH_INTEGRAL = frozenset({"loss", "gain", "net"})
_WITH_THETA = frozenset({"W", "theta", *_WITH_INTEGRAL})


def is_theta(value: object) -> bool:
    return isinstance(value, str) and value.strip().lower() in ("theta", "θ", "\\theta")


def _is_pair(value: object) -> bool:
    return not isinstance(value, str) and hasattr(value, "__len__") and len(value) == 2


def _text(end: Limit) -> str:
    return "θ" if isinstance(end, str) else exact_text(end)


class Scope:
    """Every theta from `first` to `last`, if there is a theta, and every p from `low` to `high`."""

    def __init__(
        self, *, p: Sequence[Number], theta: Number | Sequence[Number] | None, names: Set[str]
    ) -> None:
        if not _is_pair(p):
            raise TypeError("p must be a pair (low, high)")
        self.low, self.high = ("theta" if is_theta(end) else unit(end, "p") for end in p)
        self.ranged = _is_pair(theta)
        self.has_theta = theta is not None
        ends = theta if self.ranged else (theta, theta) if self.has_theta else (0, 0)
        self.first, self.last = (unit(end, "theta") for end in ends)  # type: ignore[union-attr]
        if not self.has_theta and names & _WITH_THETA:
            needy = min(names & _WITH_THETA)
            raise InputError(f"an inequality with {needy} needs a value for theta, or a range")
        if not self.has_theta and "theta" in (self.low, self.high):
            raise InputError("a range of p that ends at theta needs a value for theta, or a range")
        if self.low == self.high == "theta":
            raise InputError("only one end of the range of p may be theta")
        if self.first > self.last:
            raise InputError(
                f"the range of theta is empty: {_text(self.first)}..{_text(self.last)}"
            )
        self.least = self.first if isinstance(self.low, str) else self.low
        self.most = self.last if isinstance(self.high, str) else self.high
        if self.least > self.most:
            raise InputError(f"the range of p is empty: {_text(self.least)}..{_text(self.most)}")

    def __str__(self) -> str:
        for_p = f"p in [{_text(self.low)}, {_text(self.high)}]"
        if self.ranged:
            return f"every θ in [{_text(self.first)}, {_text(self.last)}] and {for_p}"
        return f"every {for_p}"


class Method:
    """Root isolation in p alone, unless theta varies and matters."""

    def __init__(
        self, scope: Scope, *, d: int, k: int, names: Set[str], eligibility: Fraction | None
    ) -> None:
        if names & {"W", *_WITH_INTEGRAL}:
            need_three_colours(d)
        self._scope, uses_R = scope, bool(names & _WITH_R)
        self._domain = decide.Domain(
            d,
            k,
            low=scope.least,
            high=scope.most,
            theta=scope.first,
            uses_R=uses_R,
            uses_W="W" in names,
            eligibility=eligibility,
        )
        self._region = None
        if scope.first < scope.last and names & _WITH_THETA:
            early, late = scope.high == "theta", scope.low == "theta"
            uses_p = uses_R or "p" in names
            one_p = scope.most if late else scope.least  # if p does not matter, this one will do
            self._region = Region(
                d,
                k,
                p=(scope.least, scope.most) if uses_p else (one_p, one_p),
                theta=(scope.first, scope.last),
                sides=(True,) if early else (False,) if late else (True, False),
                uses_p=uses_p,
                uses_R=uses_R,
                uses_integrals=bool(names & _WITH_INTEGRAL),
                eligibility=eligibility,
            )

    def check_size(self, formula: Difference) -> int:
        if self._region:
            return plane.check_size(formula, self._region)
        return decide.check_size(formula, self._domain)

    def counterexample(self, formula: Difference, *, strict: bool) -> Witness | None:
        if self._region:
            return plane.counterexample(formula, self._region, strict=strict)
        point = decide.counterexample(formula, self._domain, strict=strict)
        return self._with_theta(point) if point else None

    def zero(self, formula: Difference) -> Witness | None:
        """None proves that there is no zero. A witness is a zero, unless its sign is not 0."""
        if not self._region:
            points = decide.signs(formula, self._domain, zeros=True)
            return next((self._with_theta(point) for point in points if point.sign == 0), None)
        below = self.counterexample(formula, strict=True)
        if not below or below.p.sign == 0:
            return below
        # The region is connected, so a function that takes both signs has a zero.
        return self.counterexample(lambda symbols: -formula(symbols), strict=True)

    def _with_theta(self, point: Point) -> Witness:
        """A theta whose range of p holds the point."""
        scope = self._scope
        theta = scope.last if scope.high == "theta" else scope.first
        return Witness(point, Point(theta, theta, point.sign) if scope.has_theta else None)
