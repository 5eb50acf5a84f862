"""The rules of the proofs that hold for every d and k at once. docs/rigour.md lists them.

A `Fact` says: for all values of the variables at which its hypotheses hold, so does its
conclusion. Only the rules in this file make one, so a script that gets its facts from them is a
proof. Python has ways to forge any object, so a test allows the scripts only a small part of the
language, in which there is none.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import InitVar, dataclass
from fractions import Fraction
from math import prod
from typing import Any

from flint import arb

from bounds.formulas.cuts import step
from bounds.formulas.impatient import paper_eligibility
from bounds.ledger.kernel.terms import (
    Log2,
    Rejected,
    Root,
    Term,
    area,
    c,
    derivative,
    evidently,
    is_natural,
    log2e,
    natural,
    real,
    variables,
    well_formed,
)
from bounds.numerics import precision


@dataclass(frozen=True, slots=True)
class Statement:
    """term = 0, term >= 0 or term > 0."""

    term: Term
    relation: str

    def __post_init__(self) -> None:
        if well_formed(self.term) is not self.term:
            raise Rejected(f"{self.term!r} is no SymPy expression")
        if self.relation not in ("=", ">=", ">"):
            raise Rejected(f"{self.relation} is no relation")

    def at(self, values: Mapping[Term, Term]) -> "Statement":
        return Statement(well_formed(self.term.xreplace(values)), self.relation)

    def follows_from(self, known: "Statement") -> bool:
        """Whether this term is the known one plus something whose sign is evident."""
        if self.relation == "=" and known.relation != "=":
            return False
        both_strict = self.relation == ">" and known.relation == ">"
        slack = ">=" if both_strict else self.relation
        signs = (1, -1) if known.relation == "=" else (1,)
        return any(evidently(self.term - sign * known.term, slack) for sign in signs)


def eq(left: Term, right: Term) -> Statement:
    """left = right. Like `le` and `lt`, it is a statement about the term right - left."""
    return Statement(well_formed(right - left), "=")


def le(left: Term, right: Term) -> Statement:
    return Statement(well_formed(right - left), ">=")


def lt(left: Term, right: Term) -> Statement:
    return Statement(well_formed(right - left), ">")


_SEAL = object()
_STRENGTH = ("=", ">=", ">").index
"""A sum of two facts has the later of their relations in this order, and a product the earlier."""


@dataclass(frozen=True, slots=True, eq=False)
class ProofLine:
    """A checked step of a proof, for a reader: `text` holds wherever all of `where` hold.

    `case` is the family of pairs and the placement for which it was checked. `uses` has the earlier
    lines that went into it. The `reason` is a hint, which nothing checks.
    """

    text: str
    where: tuple[str, ...]
    case: tuple[Any, str]
    reason: str
    uses: tuple["ProofLine", ...]


@dataclass(frozen=True, slots=True)
class Fact:
    """A proved implication. Facts add and multiply as their terms do.

    `lines` has the last lines on the way here. Only this file has the `seal` that makes a fact.
    """

    seal: InitVar[object]
    conclusion: Statement
    hypotheses: frozenset[Statement]
    lines: tuple[ProofLine, ...]

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise TypeError("only a rule makes a fact")

    def __add__(self, other: "Fact") -> "Fact":
        left, right = self.conclusion, other.conclusion
        relation = max(left.relation, right.relation, key=_STRENGTH)
        return _derive(Statement(left.term + right.term, relation), self, other)

    def __mul__(self, other: "Fact | Term") -> "Fact":
        """An equation takes any factor, and an inequality a fact or a term of evident sign."""
        left = self.conclusion
        if not isinstance(other, Fact):
            factor = well_formed(other)
            if left.relation == "=":
                return _derive(Statement(left.term * factor, "="), self)
            other = show(lt(0, factor) if evidently(factor, ">") else le(0, factor))
        right = other.conclusion
        relation = min(left.relation, right.relation, key=_STRENGTH)
        return _derive(Statement(left.term * right.term, relation), self, other)

    __rmul__ = __mul__

    def __sub__(self, equation: "Fact") -> "Fact":
        return self + equation * -1

    def at(self, **named: Term) -> "Fact":
        """Put terms for variables, all at once. That a real one is >= 0 becomes a hypothesis."""
        values, needed = {}, set()
        present = _variables([self.conclusion, *self.hypotheses])
        for name, term in named.items():
            value = values[real(name)] = well_formed(term)
            if natural(name) in present and is_natural(value):
                values[natural(name)] = value
            elif real(name) not in present or natural(name) in present:
                raise Rejected(f"cannot put {value} for {name}")
            needed.add(le(0, value))
        hypotheses = needed | {one.at(values) for one in self.hypotheses}
        return _fact(self.conclusion.at(values), hypotheses, self.lines)

    def using(self, *facts: "Fact") -> "Fact":
        """Drop each hypothesis that follows from one of these facts, and take on that fact's."""
        hypotheses, used = set[Statement](), set[Fact]()
        for one in self.hypotheses:
            fact = next((fact for fact in facts if one.follows_from(fact.conclusion)), None)
            if fact:
                used.add(fact)
            hypotheses |= fact.hypotheses if fact else {one}
        lines = [line for fact in facts if fact in used for line in fact.lines]
        return _fact(self.conclusion, hypotheses, [*self.lines, *lines])


def _fact(
    conclusion: Statement, hypotheses: Iterable[Statement], lines: Iterable[ProofLine]
) -> Fact:
    """The one place where a fact is made. Evident hypotheses are dropped."""
    needed = frozenset(one for one in hypotheses if not evidently(one.term, one.relation))
    return Fact(_SEAL, conclusion, needed, tuple(dict.fromkeys(lines)))


def _derive(conclusion: Statement, *premises: Fact) -> Fact:
    hypotheses = (one for fact in premises for one in fact.hypotheses)
    return _fact(conclusion, hypotheses, (line for fact in premises for line in fact.lines))


def _variables(statements: Iterable[Statement]) -> set[Term]:
    return {x for one in statements for x in variables(one.term)}


def _without(fact: Fact, assumed: Sequence[Statement], bound: set[Term]) -> set[Statement]:
    """The fact's hypotheses but those `assumed`. None of them may mention a `bound` variable."""
    others = set(fact.hypotheses) - set(assumed)
    if captured := _variables(others) & bound:
        raise Rejected(f"a hypothesis restricts {captured}")
    return others


def assume(statement: Statement) -> Fact:
    """The statement, under itself as a hypothesis."""
    return _fact(statement, [statement], [])


def square(term: Term) -> Fact:
    """term^2 >= 0."""
    return _derive(le(0, well_formed(term) ** 2))


def show(goal: Statement, by: Fact | None = None, *, times: Fact | None = None) -> Fact:
    """The goal, if its term is that of `by` plus something of evident sign.

    With `times`, which must say that a term is > 0, the goal is first multiplied by that term.
    """
    if times and times.conclusion.relation != ">":
        raise Rejected("only a positive factor cancels")
    scaled = Statement(goal.term * times.conclusion.term, goal.relation) if times else goal
    if not scaled.follows_from(by.conclusion if by else eq(0, 0)):
        raise Rejected(f"{str(goal.term)[:200]} {goal.relation} 0 does not follow")
    return _derive(goal, *(fact for fact in (by, times) if fact))


def both_ways(left: Term, right: Term, *, below: Fact, above: Fact) -> Fact:
    """left = right, from left <= right and left >= right."""
    premises = show(le(left, right), below), show(le(right, left), above)
    return _derive(eq(left, right), *premises)


def cases(goal: Statement, left: Term, right: Term, *, less: Fact, otherwise: Fact) -> Fact:
    """The goal, from `less`, which may assume left < right, and `otherwise`, for right <= left."""
    first, second = show(goal, less), show(goal, otherwise)
    hypotheses = (first.hypotheses - {lt(left, right)}) | (second.hypotheses - {le(right, left)})
    return _fact(goal, hypotheses, first.lines + second.lines)


def induction(
    goal: Statement, n: Term, step: Callable[..., Fact], *, shifting: Term | None = None
) -> Fact:
    """The goal for every n. It must be evident at 0, and `step` must take it from n to n + 1.

    With `shifting`, a second natural variable, `step` also gets the goal at n and shifting + 1.
    """
    bound = {n} if shifting is None else {n, shifting}
    if shifting == n or not all(x.is_Symbol and is_natural(x) for x in bound):
        raise Rejected("induction needs natural variables")
    earlier = [goal] if shifting is None else [goal, goal.at({shifting: shifting + 1})]
    show(goal.at({n: well_formed(0)}))
    following = show(goal.at({n: n + 1}), step(*map(assume, earlier)))
    return _fact(goal, _without(following, earlier, bound), following.lines)


def integrate(fact: Fact, p: Term, low: Term, high: Term) -> Fact:
    """What is >= 0 for low <= p <= high has an integral >= 0 there."""
    if p in variables(well_formed(low)) | variables(well_formed(high)):
        raise Rejected("a limit of the integral holds its variable")
    inside, term = [le(low, p), le(p, high)], fact.conclusion.term
    hypotheses = _without(fact.using(*map(assume, inside)), inside, {p}) | {le(low, high)}
    return _fact(le(area(term, p, low), area(term, p, high)), hypotheses, fact.lines)


def above_tangent(term: Term, x: Term, y: Term, *, bend: Fact) -> Fact:
    """If the second derivative is >= 0 for x < 1, the term is above its tangents on [0, 1]."""
    if not all(one.is_Symbol and one == real(one.name) for one in (x, y)):
        raise Rejected("a tangent needs real variables")
    slope = derivative(well_formed(term), x)
    bend = show(le(0, derivative(slope, x)), bend)
    hypotheses = _without(bend, [lt(x, 1)], {x}) | {le(x, 1), le(y, 1)}
    tangent = le(term + slope * (y - x), term.xreplace({x: y}))
    return _fact(tangent, hypotheses, bend.lines)


def logarithm(tops: Sequence[Term], bottoms: Sequence[Term]) -> Fact:
    """ln u <= u - 1, for u = the product of `tops` over that of `bottoms`."""
    if not all(evidently(well_formed(term), ">") for term in (*tops, *bottoms)):
        raise Rejected("a logarithm needs a positive argument")
    ratio = well_formed(prod(tops)) / well_formed(prod(bottoms))
    left = sum(map(Log2, tops)) - sum(map(Log2, bottoms))
    return _derive(le(left, log2e * (ratio - 1)))


def _ball(term: Term) -> arb:
    """The value of a constant. c is none, since it stands for a whole range."""
    if term.is_Rational:
        return precision.ball(Fraction(int(term.p), int(term.q)))
    if term == log2e:
        return 1 / arb.const_log2()
    if term.func == Log2:
        return _ball(term.args[0]).log() / arb.const_log2()
    if term.is_Add or term.is_Mul:
        return arb((sum if term.is_Add else prod)(map(_ball, term.args)))
    raise Rejected(f"{term} is no number")


def number(left: Term, right: Term) -> Fact:
    """left < right, for two constants, by ball arithmetic."""
    goal = lt(left, right)
    if precision.sign(lambda: _ball(goal.term)) != 1:
        raise Rejected(f"{left} < {right} is false")
    return _derive(goal)


def eligibility_bound() -> Fact:
    """c <= 2 - log2(3). This and c > 0 are all that a proof can know of c."""
    return _fact(le(c, paper_eligibility(Log2)), [], [])


def root_equation(p: Term, L: Term) -> Fact:
    """R solves its equation."""
    R = well_formed(Root(p, L))
    return _fact(eq(step(p, R, L), R), [le(0, p), le(p, 1)], [])


def root_is_least(p: Term, L: Term, x: Term) -> Fact:
    """R is at most any x >= 0 that the equation's right side does not exceed."""
    hypotheses = [le(0, p), le(p, 1), le(0, x), le(step(p, well_formed(x), L), x)]
    return _fact(le(Root(p, L), x), hypotheses, [])


def establishes(fact: Fact | None, goal: Statement, where: Sequence[Statement]) -> Fact:
    """The last step of a proof: the goal follows, on no other hypotheses than these."""
    fact = show(goal, fact).using(*map(assume, where))
    if extra := fact.hypotheses - set(where):
        first = min(f"{str(one.term)[:200]} {one.relation} 0" for one in extra)
        raise Rejected(f"the proof also assumes {first}")
    return fact


def as_line(fact: Fact, where: Sequence[Statement], line: ProofLine) -> Fact:
    """The fact, to be cited as this line. Whoever uses it must meet all the line's conditions."""
    return _fact(fact.conclusion, [*fact.hypotheses, *where], [line])
