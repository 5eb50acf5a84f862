"""`prove`: from the text of an inequality to a verdict."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from bounds.analysis.parameters import need_three_colours, small_pair
from bounds.analysis.record import Record, shown
from bounds.formulas import Real
from bounds.numerics.enclosure import Enclosure
from bounds.numerics.exact import Number, exact_text, quoted, unit
from bounds.numerics.precision import PrecisionError
from bounds.numerics.ratio import Size, TooLargeError
from bounds.numerics.signs import Point
from bounds.prover.decide import Domain, Symbols, check_size, counterexample, signs
from bounds.prover.language import Node, parse
from bounds.runtime.errors import InputError

MAX_POWER = 10_000
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@dataclass(frozen=True, repr=False)
class Proof(Record):
    """The verdict on one inequality at one (d, k). `counterexample` is a p at which it fails."""

    inequality: str
    d: int
    k: int
    theta: Fraction | None
    low: Fraction
    high: Fraction
    verdict: str
    counterexample: Fraction | Enclosure | None
    evidence: str

    def __bool__(self) -> bool:
        return self.verdict == "proved"


def place(point: Point) -> Fraction | Enclosure:
    """The point as an exact p, or as an enclosure of it."""
    if point.low == point.high:
        return point.low
    return Enclosure.between(point.low, point.high, 15)


def at(point: Point) -> str:
    return f"at p {'=' if point.low == point.high else '≈'} {shown(place(point))}"


class Question:
    """An inequality with its domain. Making one checks the input and expands nothing."""

    def __init__(
        self, text: str, d: Number, k: Number, theta: Number | None, p: Sequence[Number]
    ) -> None:
        self.text, self.tree, (d, k) = text, parse(text), small_pair(d, k)
        self.theta = None if theta is None else unit(theta, "theta")
        if isinstance(p, str) or not hasattr(p, "__len__") or len(p) != 2:
            raise TypeError("p must be a pair (low, high)")
        low, high = (unit(end, "p") for end in p)
        if low > high:
            raise InputError(f"the range of p is empty: {exact_text(low)}..{exact_text(high)}")
        names = self.tree.names()
        if names & {"W", "theta"} and theta is None:
            raise InputError("an inequality with W or theta needs a value for theta")
        if "W" in names:
            need_three_colours(d)
        cut = self.theta if "W" in names else None
        self.domain = Domain(d, k, low, high, cut, uses_R=bool(names & {"R", "Q", "W"}))
        self.where = f"d={d}, k={k}"
        self.powers: dict[Node, int] = {}
        try:
            for node in self.tree.walk():
                if node.head == "^":
                    self.powers[node] = self._power(node.operands[1])
            check_size(partial(self._value, self.tree), self.domain)
        except TooLargeError as error:
            raise TooLargeError(f"the inequality is too large at {self.where}: {error}") from None

    def _power(self, node: Node) -> int:
        """The value of an exponent. The parser lets only d, k, L and numbers into one."""
        symbols, what = next(self.domain.pieces(Size)), f"the power {quoted(node.source)}"
        self._value(node, symbols)
        try:
            exact = self._value(node, symbols, Fraction)
        except ZeroDivisionError:
            raise InputError(f"{what} divides by zero at {self.where}") from None
        if exact.denominator != 1 or abs(exact) > MAX_POWER:
            raise InputError(f"{what} is no integer within ±{MAX_POWER} at {self.where}")
        return int(exact)

    def _value(self, node: Node, symbols: Symbols, number: Real = None) -> Real:
        """The node's value. For a relation: the side said to be larger, less the other."""
        number = number or symbols.kind.of
        if isinstance(node.head, Fraction):
            return number(node.head)
        if not node.operands:
            return number(self.theta if node.head == "theta" else getattr(symbols, node.head))
        left = self._value(node.operands[0], symbols, number)
        if node.head == "^":
            return left ** self.powers[node]
        right = self._value(node.operands[1], symbols, number)
        if node.head in OPERATORS:
            return OPERATORS[node.head](left, right)
        return left - right if node.head.startswith(">") else right - left

    def _check_divisors(self) -> None:
        """Inner divisors come first, so each is well defined when its turn comes."""
        for node in self.tree.walk():
            if node.head == "/" or self.powers.get(node, 0) < 0:
                divisor = node.operands[1 if node.head == "/" else 0]
                points = signs(partial(self._value, divisor), self.domain, zeros=True)
                if point := next((point for point in points if point.sign == 0), None):
                    raise InputError(
                        f"the denominator {quoted(divisor.source)} vanishes {at(point)} for "
                        f"{self.where}; multiply it out, or narrow the range of p"
                    )

    def answer(self) -> Proof:
        domain, point = self.domain, None
        try:
            self._check_divisors()
            strict = self.tree.head in ("<", ">")
            point = counterexample(partial(self._value, self.tree), domain, strict=strict)
        except PrecisionError as error:
            verdict, evidence = "undecided", str(error)
        else:
            span = f"[{exact_text(domain.low)}, {exact_text(domain.high)}]"
            verdict, evidence = "proved", f"holds for every p in {span}"
            if point:
                verdict = "refuted"
                evidence = f"{'fails' if point.sign else 'the sides are equal'} {at(point)}"
        witness = place(point) if point else None
        asked = (self.text, domain.d, domain.k, self.theta, domain.low, domain.high)
        return Proof(*asked, verdict, witness, evidence)


def prove(
    inequality: str,
    d: Number,
    k: Number,
    *,
    theta: Number | None = None,
    p: Sequence[Number] = (0, 1),
) -> Proof:
    """Decide an inequality over p, R, Q, W, theta, c, d, k and L for all p in a closed range.

    A denominator that vanishes in the range raises ValueError.
    """
    return Question(inequality, d, k, theta, p).answer()
