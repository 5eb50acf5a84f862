"""The values of p and theta that a question covers, in pieces on which each symbol is rational.

The cuts are at 1 - 1/L and at theta. The variable is R below 1 - 1/L, and p above it.
"""

import re
from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

from bounds.formulas import Real
from bounds.formulas.cuts import branching, critical, p_of_R
from bounds.formulas.impatient import W_below_theta
from bounds.language.program import FormulaProgram
from bounds.language.syntax.parser import errors_in, parse_expression
from bounds.language.syntax.tokens import upright
from bounds.language.syntax.tree import (
    NAMES_WITH_INTEGRAL,
    NAMES_WITH_P,
    NAMES_WITH_R,
    NAMES_WITH_THETA,
)
from bounds.language.vocabulary import Constants, Vocabulary
from bounds.numerics.errors import InputError
from bounds.numerics.precision import exact_text
from bounds.numerics.signs.ratio import Kind, Size
from bounds.numerics.signs.sign_table import SignTable
from bounds.values.exact import Number, quoted, unit
from bounds.values.parameters import need_three_colours
from bounds.values.rule import Rule

Span: TypeAlias = tuple[Fraction, Fraction]


def cut_at(low: Fraction, high: Fraction, *cuts: Fraction) -> Iterator[Span]:
    """A closed range, divided at the cuts that lie inside it. An empty one has no pieces."""
    if low <= high:
        yield from pairwise([low, *sorted({cut for cut in cuts if low < cut < high}), high])


@dataclass(frozen=True)
class Domain:
    """The range low <= p <= high at one d, k, theta and eligibility (None is the paper's c).

    W, loss and gain need a theta. A formula without R, Q and W may set `uses_R` to False, which
    keeps its degree low. One without W may set `uses_W` to False, which saves the cut at theta.
    An integral may have irrational ends, which lie in [low, inner[0]] and in [inner[1], high].
    """

    d: int
    k: int
    low: Fraction = Fraction(0)
    high: Fraction = Fraction(1)
    theta: Fraction | None = None
    uses_R: bool = True
    uses_W: bool = True
    eligibility: Fraction | None = None
    inner: Span | None = None

    @property
    def rule(self) -> Rule:
        return Rule(theta=self.theta or Fraction(0), eligibility=self.eligibility)

    def spans(self) -> Iterator[Span]:
        """The range, cut where R or W changes its formula. Both are continuous there."""
        cuts = [critical(branching(self.d, self.k))] if self.uses_R else []
        if self.uses_W and self.theta:
            cuts.append(self.theta)
        return cut_at(self.low, self.high, *cuts)

    def pieces(self, kind: Kind) -> Iterator["Symbols"]:
        return (Symbols(self, low, high, kind) for low, high in self.spans())


class Symbols(Vocabulary):
    """The paper's symbols on one piece, as rational functions of x = R if `along_R`, else x = p."""

    def __init__(self, domain: Domain, low: Fraction, high: Fraction, kind: Kind) -> None:
        super().__init__(domain.d, domain.k, domain.eligibility, kind)
        self.low, self.high, self.rule = low, high, domain.rule
        self.theta: Real = domain.theta
        self.patient |= domain.theta == 0
        self._x: Real = kind.symbol("x")
        self.along_R = domain.uses_R and low < critical(self.L)
        if domain.uses_R:
            self.R = self._x if self.along_R else kind.of(1)

    @cached_property
    def p(self) -> Real:
        return p_of_R(self._x, self.L) if self.along_R else self._x

    @cached_property
    def W(self) -> Real:
        if self.low >= self.theta:
            return self.R
        return W_below_theta(self.p, self.Q, self.theta, self.c, self.d, self.k)

    def table(self) -> SignTable:
        return SignTable(self.p, self.low, self.high, Constants(self.d, self.k, self.rule))


Expression = Callable[[Symbols], Real]


def check_size(expression: Expression, domain: Domain) -> int:
    """The expression's `Size.load`. Raises TooLargeError if expanding it could pass a limit."""
    return max(Size.of(expression(symbols)).load for symbols in domain.pieces(Size))


Limit: TypeAlias = Fraction | str
"""An end of the range of p: a number, or "theta"."""


def is_theta(value: object) -> bool:
    return isinstance(value, str) and value.strip().lower() in ("theta", "θ", "\\theta")


def depends_on_the_pair(end: object) -> bool:
    """Whether an end of the range of p is a formula such as 1-1/L."""
    return isinstance(end, str) and bool(re.search("(?<![A-Za-z])[dkL]+(?![A-Za-z])", upright(end)))


def _limit(end: Number, d: int, k: int) -> Limit:
    if is_theta(end):
        return "theta"
    if not depends_on_the_pair(end):
        return unit(end, "p")
    with errors_in("the range of p"):
        tree = parse_expression(str(end))
        if not tree.rational:
            raise InputError(f"the end {quoted(end)} may use numbers, d, k and L only")
        program = FormulaProgram(d, k)
        program.formula(tree)
        value = program.exact(tree, quoted(end))
        if not 0 <= value <= 1:
            raise InputError(f"{quoted(end)} lies outside [0, 1] at {program.where}")
    return value


def is_pair(value: object) -> bool:
    return not isinstance(value, str) and hasattr(value, "__len__") and len(value) == 2


def limit_text(end: Limit) -> str:
    return "θ" if isinstance(end, str) else exact_text(end)


def _need_order(name: str, low: Fraction, high: Fraction, where: str = "") -> None:
    if low > high:
        ends = f"{exact_text(low)}..{exact_text(high)}"
        raise InputError(f"the range of {name} is empty{where}: {ends}")


class Scope:
    """At one d and k: every theta from `theta_low` to `theta_high`, and p from `low` to `high`.

    If the range of p ends at theta, it can be empty for some of the thetas asked for. A proof says
    nothing about those, so they are cut off here, and `narrowed` is then true. Over all thetas, p
    runs from `least_p` to `greatest_p`. Without a theta, both ends of its range are 0.
    """

    def __init__(
        self,
        d: int,
        k: int,
        *,
        p: Sequence[Number],
        theta: Number | Sequence[Number] | None,
        names: Set[str],
    ) -> None:
        if not is_pair(p):
            raise TypeError("p must be a pair (low, high)")
        self.d, self.k, self.names = d, k, names
        self.has_theta, self.ranged = theta is not None, is_pair(theta)
        self.low, self.high = (_limit(end, d, k) for end in p)
        if self.low == self.high == "theta":
            raise InputError("only one end of the range of p may be theta")
        if theta is None:
            self._need_no_theta()
            theta = 0
        ends = theta if self.ranged else (theta, theta)
        first, last = (unit(end, "theta") for end in ends)  # type: ignore[union-attr]
        _need_order("theta", first, last)
        self.theta: Fraction | tuple[Fraction, Fraction] | None = None
        if self.has_theta:
            self.theta = (first, last) if self.ranged else first
        self.least_p = first if isinstance(self.low, str) else self.low
        self.greatest_p = last if isinstance(self.high, str) else self.high
        where = f" at d={d}, k={k}" if any(map(depends_on_the_pair, p)) else ""
        _need_order("p", self.least_p, self.greatest_p, where)
        self.theta_low = max(first, self.least_p) if self.high == "theta" else first
        self.theta_high = min(last, self.greatest_p) if self.low == "theta" else last
        self.narrowed = (self.theta_low, self.theta_high) != (first, last)

    def _need_no_theta(self) -> None:
        if needy := self.names & NAMES_WITH_THETA:
            raise InputError(
                f"a formula with {min(needy)} needs a value for theta, such as --theta 0.3"
            )
        if "theta" in (self.low, self.high):
            raise InputError("a range of p that ends at theta needs a value for theta")

    @property
    def p_matters(self) -> bool:
        return bool(self.names & NAMES_WITH_P)

    @property
    def theta_matters(self) -> bool:
        return bool(self.names & NAMES_WITH_THETA)

    def domain(self, eligibility: Fraction | None) -> Domain:
        """All values of p, at the lowest theta."""
        if self.names & {"W", *NAMES_WITH_INTEGRAL}:
            need_three_colours(self.d)
        return Domain(
            self.d,
            self.k,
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
        ranges = [thetas] if self.ranged else []
        if self.p_matters:
            ranges.append(ps)
        if not ranges:
            return f"holds at θ = {exact_text(self.theta_low)}" if self.theta_matters else "holds"
        rest = "; at any other θ given, the range of p is empty" if self.narrowed else ""
        return f"holds for every {' and '.join(ranges)}{rest}"
