"""`prove`: from the text of an inequality to a verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from flint import acb, arb

from bounds.language.domain import Limit, Scope, check_size
from bounds.language.program import Evaluator, FormulaProgram
from bounds.language.prover import decide, plane
from bounds.language.prover.plane import Difference, Region, Witness
from bounds.language.quadrature import BallSymbols
from bounds.language.syntax.parser import Let, checked, parse
from bounds.language.syntax.tree import READABLE, Chain, Node
from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.parallel import in_worker
from bounds.numerics.precision import ball, ladder, working
from bounds.numerics.signs.ratio import HEAVY_LOAD, TooLargeError
from bounds.numerics.signs.sign_table import Point
from bounds.quantities.cut import R_ball
from bounds.values.enclosure import Enclosure, bits_for
from bounds.values.exact import Number
from bounds.values.parameters import small_pair
from bounds.values.record import Record, Status, shown
from bounds.values.rule import Rule, eligibility_of

SIDES_EQUAL = "the sides are equal"
"""The evidence against a strict inequality that is an equality at some point."""
_SHOWN_DIGITS = 6


@dataclass(frozen=True, repr=False, eq=False)
class Proof(Record):
    """The verdict on one inequality at one (d, k). It is true only if the verdict is "proved".

    p runs from `low` to `high`, of which one may be "theta". There is one `theta`, or a range from
    `theta_low` to `theta_high`, or neither. That range leaves out any theta at which the range of
    p is empty. A refuted inequality fails at p = `counterexample` and theta =
    `counterexample_theta`. `read_as` spells out how the text was understood, with the names of
    `let` written out. An `eligibility` of None is the paper's c.

    >>> bounds.prove("2p <= 1", 3, 2).read_as
    '2*p <= 1'
    """

    __module__ = "bounds"

    inequality: str
    d: int
    k: int
    theta: Fraction | None
    low: Limit
    high: Limit
    verdict: Status
    counterexample: Fraction | Enclosure | None
    evidence: str
    counterexample_theta: Fraction | Enclosure | None = None
    read_as: str | None = None
    theta_low: Fraction | None = None
    theta_high: Fraction | None = None
    eligibility: Fraction | None = None

    def __bool__(self) -> bool:
        return self.verdict == Status.PROVED


def _coordinate(point: Point) -> Fraction | Enclosure:
    """The point as an exact number, or as an enclosure of it."""
    if point.low == point.high:
        return point.low
    return Enclosure.between(point.low, point.high, 15)


def named(name: str, point: Point) -> str:
    """Words such as "p = 0.48"."""
    return f"{name} {'=' if point.low == point.high else '≈'} {shown(_coordinate(point))}"


def _figures(x: arb) -> str | None:
    """The ball to a few digits, if it has them."""
    if not x.is_finite() or x.rel_accuracy_bits() < bits_for(_SHOWN_DIGITS):
        return None
    return str(Enclosure.of(x, _SHOWN_DIGITS))


def _near_zero(side: arb, gap: arb) -> str | None:
    """A side that is 0 by cancellation never gets digits."""
    return "about 0" if abs(side) * 10**30 < abs(gap) else None


def _compared(left: arb, right: arb) -> str | None:
    """Two unequal sides in words, with their difference if the digits shown would hide it."""
    gap = left - right
    by = _figures(abs(gap))
    if not by:
        return None
    first, second = (_figures(side) or _near_zero(side, gap) for side in (left, right))
    if not (first and second):
        return None
    if first == second:
        how = "larger" if gap > 0 else "smaller"
        return f"both sides are about {first}, but the left is {how} by {by}"
    return f"the left side is {first}, the right {second}"


class Question:
    """An inequality with its scope. Making one checks the input; `answer` does the work.

    It is decided by `plane` if theta varies and plays a part, and else by `decide`, in p alone.
    """

    def __init__(
        self,
        text: str,
        d: Number,
        k: Number,
        *,
        theta: Number | Sequence[Number] | None = None,
        p: Sequence[Number] = (0, 1),
        eligibility: Number | None = None,
        let: Let = None,
    ) -> None:
        self.text, self.chain, self._let = text, parse(text, let), checked(let)
        self.d, self.k = small_pair(d, k)
        self.eligibility = eligibility_of(eligibility)
        self.scope = scope = Scope(self.d, self.k, p=p, theta=theta, names=self.chain.names())
        self._domain = scope.domain(self.eligibility)
        theta_varies = scope.theta_matters and scope.theta_low < scope.theta_high
        self._region = Region(scope, self._domain) if theta_varies else None
        self._program = FormulaProgram(self.d, self.k)
        self._places = {side: self._program.formula(side) for side in self.chain.sides}
        try:
            self.load = max(self._load(self._gap(*link.sides)) for link in self.chain.links())
        except TooLargeError as error:
            where = self._program.where
            raise TooLargeError(f"the inequality is too large at {where}: {error}") from None

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker gets the text and exact numbers, since a tree can be too deep for pickle."""
        p, theta = (self.scope.low, self.scope.high), self.scope.theta
        again = partial(Question, p=p, theta=theta, eligibility=self.eligibility, let=self._let)
        return again, (self.text, self.d, self.k)

    def _load(self, gap: Difference) -> int:
        if self._region:
            return plane.check_size(gap, self._region)
        return check_size(gap, self._domain)

    def _counterexample(self, gap: Difference, *, strict: bool) -> Witness | None:
        """A point where the gap is negative (if strict: or zero). None proves there is none."""
        if self._region:
            return plane.counterexample(gap, self._region, strict=strict)
        point = decide.counterexample(gap, self._domain, strict=strict)
        return self._with_theta(point) if point else None

    def _zero(self, divisor: Difference) -> Witness | None:
        """None proves that there is no zero. A witness of sign 0 is one; any other implies one."""
        if not self._region:
            points = decide.signs(divisor, self._domain, zeros=True)
            return next((self._with_theta(point) for point in points if point.sign == 0), None)
        below = self._counterexample(divisor, strict=True)
        if not below or below.p.sign == 0:
            return below
        # The region is connected, so a function that takes both signs has a zero.
        return self._counterexample(lambda symbols: -divisor(symbols), strict=True)

    def _with_theta(self, point: Point) -> Witness:
        """The point, with a theta at which it lies in the range of p."""
        scope = self.scope
        theta = scope.theta_high if scope.high == "theta" else scope.theta_low
        return Witness(point, Point(theta, theta, point.sign) if scope.has_theta else None)

    def _gap(self, larger: Node, smaller: Node) -> Difference:
        return self._value_at(self._program.add("-", self._places[larger], self._places[smaller]))

    def _value_at(self, place: int) -> Difference:
        return Evaluator(self._program, [place]).value

    def _gaps(self, link: Chain) -> Iterator[Difference]:
        """The side said to be larger, less the other; for an equation, both ways round."""
        (left, right), (relation,) = link.sides, link.relations
        if relation in ("<", "<=", "="):
            yield self._gap(right, left)
        if relation in (">", ">=", "="):
            yield self._gap(left, right)

    def _at(self, witness: Witness) -> str:
        """Words such as " at p = 0.48, θ = 0.5", without a variable that plays no part."""
        scope = self.scope
        coordinates = [named("p", witness.p)] if scope.p_matters else []
        only_theta_matters = scope.theta_matters and not scope.p_matters
        if witness.theta and (scope.ranged or only_theta_matters):
            coordinates.append(named("θ", witness.theta))
        return f" at {', '.join(coordinates)}" if coordinates else ""

    def _sides(self, link: Chain, witness: Witness) -> str:
        """Words for the values of the two sides at a counterexample, if balls can tell them."""
        p, theta = witness.p, witness.theta or Point(Fraction(0), Fraction(0), 0)
        if theta.low < theta.high or p.low < theta.low < p.high:
            return ""
        rule = Rule(theta.low, self.eligibility)
        sides = Evaluator(self._program, [self._places[side] for side in link.sides])
        for bits in ladder(128):
            with working(bits):
                symbols = BallSymbols(self.d, self.k, rule, {})
                symbols.before_theta = p.low < theta.low
                symbols.p = acb(ball(p.low).union(ball(p.high)))
                symbols.R = acb(R_ball(p.low, symbols.L).union(R_ball(p.high, symbols.L)))
                left, right = (side.real for side in sides.results(symbols))
                if p.sign == 0:
                    value = _figures(left) or _figures(right)
                    return f": both are {value}" if value else ""
                if words := _compared(left, right):
                    return f": {words}"
        return ""

    def _check_divisors(self) -> None:
        for divisor, words in self._program.divisors.items():
            if found := self._zero(self._value_at(divisor)):
                where = " within the range" if found.p.sign else self._at(found)
                raise InputError(
                    f"{words} vanishes{where} for {self._program.where}; multiply it out, or "
                    "narrow the range"
                )

    def _decide(self) -> tuple[Status, Witness | None, str]:
        """One refuted link refutes a chain, also if another is undecided."""
        status, evidence = Status.PROVED, self.scope.holds()
        for number, link in enumerate(self.chain.links(), start=1):
            name = link if len(str(link)) <= READABLE else f"comparison {number}"
            which = f"{name}: " if len(self.chain.relations) > 1 else ""
            strict = link.relations[0] in ("<", ">")
            for gap in self._gaps(link):
                try:
                    found = self._counterexample(gap, strict=strict)
                except PrecisionError as error:
                    status, evidence = Status.UNDECIDED, f"{which}{error}"
                    continue
                if found:
                    how = "fails" if found.p.sign else SIDES_EQUAL
                    evidence = which + how + self._at(found) + self._sides(link, found)
                    return Status.REFUTED, found, evidence
        return status, None, evidence

    def answer(self) -> Proof:
        """A heavy question goes to a process of its own, which Ctrl-C can end at once."""
        return in_worker(Question._answer, self) if self.load > HEAVY_LOAD else self._answer()

    def _answer(self) -> Proof:
        try:
            self._check_divisors()
        except PrecisionError as error:
            status, found = Status.UNDECIDED, None
            evidence = f"a denominator may vanish: {error}"
        else:
            status, found, evidence = self._decide()
        scope = self.scope
        return Proof(
            inequality=self.text,
            d=self.d,
            k=self.k,
            theta=scope.theta_low if scope.has_theta and not scope.ranged else None,
            low=scope.low,
            high=scope.high,
            verdict=status,
            counterexample=_coordinate(found.p) if found else None,
            evidence=evidence,
            counterexample_theta=_coordinate(found.theta) if found and found.theta else None,
            read_as=str(self.chain),
            theta_low=scope.theta_low if scope.ranged else None,
            theta_high=scope.theta_high if scope.ranged else None,
            eligibility=self.eligibility,
        )


def prove(
    inequality: str,
    d: Number,
    k: Number,
    *,
    theta: Number | Sequence[Number] | None = None,
    p: Sequence[Number] = (0, 1),
    eligibility: Number | None = None,
    let: Let = None,
) -> Proof:
    r"""Decide an inequality, an equation or a chain of them for every p, and every theta.

    inequality: plain text or LaTeX over p, R, Q, W, theta, c, d, k, L, S, loss, gain, net,
        f(q), abamo(q, n) and log2 of a rational number. It is parsed, and never run as code.
    d, k: the number of colours and the clause width, with (d-1)(k-1) <= 200.
    theta: one value, or a closed range (low, high). W, loss, gain and net need it.
    p: a closed range (low, high). An end may be "theta", or a formula in d, k and L,
        such as "1-1/L".
    eligibility: the value of c, from 0 to 1. By default the paper's 2 - log2(3).
    let: a dict of your own names, each with a formula or a number.

    The verdict is "proved", "refuted" or "undecided". Text that has two readings raises
    ValueError, and so does a denominator that vanishes in the range.

    >>> bounds.prove(r"p \leq R(p) \leq p + 4\, p^L", 3, 2).verdict
    'proved'
    >>> bounds.prove("net >= 0", 3, 2, theta=(0, "0.075")).verdict
    'proved'
    >>> bounds.prove("W >= R", 3, 2, theta=(0, "0.5"), p=(0, "theta")).counterexample_theta
    Fraction(1, 2)
    >>> bounds.prove("f(q) <= f(Q)", 3, 3, let={"q": "2Q - Q^2"}).verdict
    'proved'
    """
    return Question(inequality, d, k, theta=theta, p=p, eligibility=eligibility, let=let).answer()
