"""The paper's symbols as terms, and the test of whether a proof shows a line of text.

The text that `verify` prints as evidence is the very goal that the proof must reach, and every
name in it gets its meaning in this file, from the library's own formulas.
"""

import ast
import operator
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import combinations

import sympy

from bounds.formulas.cost import marked_cost
from bounds.formulas.cuts import Q_of_R, branching
from bounds.formulas.impatient import (
    W_below_theta,
    abamo,
    factor,
    leading_loss,
    loss_density,
    paper_eligibility,
    placements,
)
from bounds.ledger.kernel.rules import Fact, ProofLine, Statement, as_line, eq, establishes, le, lt
from bounds.ledger.kernel.terms import (
    Cost,
    Geometric,
    Log2,
    Rejected,
    Root,
    Term,
    area,
    c,
    log2e,
    natural,
    real,
    well_formed,
)

u, v = map(natural, "uv")
"""The variables that run through a family of pairs. A theorem's text cannot name them."""
n, r = map(natural, "nr")
p, q, t, x, y, z, theta = map(real, [*"pqtxyz", "theta"])


@dataclass(frozen=True, slots=True)
class Family:
    """Infinitely many pairs (d, k) at once: d, k and L as polynomials in u and v."""

    d: Term
    k: Term
    L: Term

    @classmethod
    def of(cls, d: Term, k: Term) -> "Family":
        return cls(d=d, k=k, L=branching(d, k))

    @property
    def m(self) -> Term:
        """The exponent of p in Proposition 28's bound on W."""
        return (self.d - 2) * (self.k - 1)

    @property
    def j(self) -> Term:
        """The least delta is of order p^(j-1) for small p, if k >= 3."""
        return 2 * self.L + self.k - 3

    @property
    def R(self) -> Term:
        return Root(p, self.L)

    @property
    def Q(self) -> Term:
        return Q_of_R(self.R, self.k)

    @property
    def W(self) -> Term:
        """The paper's W for p <= theta. For a larger p this term is not W, which is then R."""
        return W_below_theta(p=p, Q=self.Q, theta=theta, c=c, d=self.d, k=self.k)

    def f(self, chance: Term) -> Term:
        """E log2(1 + Bin(d-1, 1-chance)): the cost if each wrong colour is cut with this chance."""
        return Cost(chance, self.d - 1, 1)

    @property
    def loss(self) -> Term:
        """The left side of Proposition 22."""
        return area(loss_density(self.W, c, self.L), p, theta)

    @property
    def gain(self) -> Term:
        """Minus the left side of Proposition 23."""
        return area(self.f(self.Q) - self.f(Q_of_R(self.W, self.k)), p, theta)

    @property
    def net(self) -> Term:
        return self.gain - self.loss

    @property
    def M(self) -> Term:
        """c theta^(L+1)/(L+1), the main term of Propositions 22 and 23."""
        return leading_loss(theta, c, self.L)

    @property
    def factor(self) -> Term:
        """1 + (d-1) log2(1 - 1/d), from the end of the proof of Lemma 19."""
        return factor(self.d, Log2)

    @property
    def deltas(self) -> dict[str, Term]:
        """Appendix B's delta for each placement. Which placements exist depends on k = 2."""
        return {name: delta(p, self.R) for name, delta in placements(self.d, self.k).items()}

    @property
    def worst_placement(self) -> str:
        """The placement that the claim delta-worst says has the least delta."""
        under = "one level-1 node" if self.k == 2 else "different level-1 nodes"
        return f"level 3, under {under}"

    def saving(self, delta: Term) -> Term:
        """log2(e)/d times the integral of delta. epsilon_priv is the least over the placements."""
        return log2e / self.d * area(delta, p, 1)

    def line(
        self, text: str, proof: Fact | None, reason: str, *where: str, placement: str = ""
    ) -> Fact:
        """A step in the middle of a proof. It is checked as a theorem is, and shown to readers."""
        (fact,) = Theorem(text, proof, where, self, reason).checked(self, placement)
        return fact


@cache
def any_pair() -> Family:
    """Every d >= 2 and k >= 2."""
    return Family.of(d=u + 2, k=v + 2)


@cache
def any_L() -> Family:
    """Every L >= 2 with every k >= 2. That includes all pairs but (2, 2); d itself has no value."""
    return Family(d=None, k=v + 2, L=u + 2)


@cache
def three_or_more() -> Family:
    """Every d >= 3 and k >= 2."""
    return Family.of(d=u + 3, k=v + 2)


def by_width() -> list[Family]:
    """The pairs of `three_or_more` in two parts: k = 2 and k >= 3."""
    return [Family.of(d=u + 3, k=2), Family.of(d=u + 3, k=v + 3)]


def includes(wide: Family, narrow: Family) -> bool:
    """Whether each pair of `narrow` is one of `wide`. Only the three named families compare."""
    chain = [any_pair(), any_L(), three_or_more()]
    return wide in chain and narrow in chain[chain.index(wide) :]


_RELATIONS: dict[str, Callable[[Term, Term], Statement]] = {"=": eq, "<=": le, "<": lt}
_OPERATIONS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: lambda top, bottom: top * well_formed(1 / bottom),
    ast.Pow: operator.pow,
}
_VARIABLES = {symbol.name: symbol for symbol in (n, r, p, q, t, x, y, z, theta)}
_SAME_FOR_ALL_PAIRS = _VARIABLES | {
    "F": Cost,
    "c": c,
    "paper_c": paper_eligibility(Log2),
    "log2": Log2,
    "log2e": log2e,
    "abamo": abamo,
    "factor_at": partial(factor, log2=Log2),
    "h": partial(marked_cost, log2=Log2),
    "integral": lambda density: area(density, p, theta),
    "later": lambda density: area(density, p, theta) - area(density, p, p),
}
_ONLY_UP_TO_THETA = {"W", "later"}
"""The names whose term means what the name says only if p <= theta."""
_BY_PLACEMENT = {"delta", "worst", "eps_priv"}


def _meaning(name: str, pairs: Family, placement: str) -> Term:
    """The term or function for which a name stands."""
    match name:
        case _ if name in _SAME_FOR_ALL_PAIRS:
            return _SAME_FOR_ALL_PAIRS[name]
        case "k" | "L" | "j" | "R" | "Q" | "M":
            return getattr(pairs, name)
        case "R_at":
            return lambda at: Root(at, pairs.L)
        case "G" | "dG" | "ddG":
            return lambda at: Geometric(at, pairs.L, name.count("d"))
        case _ if pairs.d is None:
            raise Rejected(f"{name} has no meaning where only L and k are given")
        case "d" | "m" | "W" | "f" | "loss" | "gain" | "net":
            return getattr(pairs, name)
        case "cost_if_cut":
            return Cost(q, pairs.d - 2, 1)
        case "cost_if_not":
            return Cost(q, pairs.d - 2, 2)
        case "delta":
            return pairs.deltas[placement]
        case "worst":
            return pairs.deltas[pairs.worst_placement]
        case "eps_priv":  # what holds for each placement's saving holds for the least
            return pairs.saving(pairs.deltas[placement])
    raise Rejected(f"{name} has no meaning")


def names_in(text: str) -> set[str]:
    return set(re.findall(r"[A-Za-z_]\w*", text))


def _as_python(text: str) -> str:
    """The text in Python's syntax. A decimal becomes a quotient, which a float would round."""
    exact = re.sub(r"(\d+)\.(\d+)", lambda m: f"({int(m[1] + m[2])}/{10 ** len(m[2])})", text)
    return exact.replace("^", "**")


def read(text: str, pairs: Family, placement: str = "") -> list[Statement]:
    """The statements in a text. A chain such as p <= theta <= 1 gives one for each two sides."""

    def term(node: ast.expr) -> Term:
        """Each part is checked as it is built, before SymPy cancels a p/p that is 0/0 at p = 0."""
        match node:
            case ast.Constant(int(value)):
                return sympy.Integer(value)
            case ast.Name(name):
                return _meaning(name, pairs, placement)
            case ast.UnaryOp(ast.USub(), operand):
                return -term(operand)
            case ast.BinOp(left, operation, right) if type(operation) in _OPERATIONS:
                return well_formed(_OPERATIONS[type(operation)](term(left), term(right)))
            case ast.Call(function, arguments, []):
                return well_formed(term(function)(*map(term, arguments)))
        raise Rejected(f"cannot read {ast.unparse(node)}")

    # Python's parser would drop a comment, and read a full-width letter as the plain one.
    if not re.fullmatch(r"[\w ()+\-*/^.,<=]+", text, re.ASCII):
        raise Rejected(f"cannot read {text}")
    parts = re.split(r" (<=|<|=) ", _as_python(text))
    sides, relations = parts[::2], set(parts[1::2])
    if len(relations) != 1:
        raise Rejected(f"{text} must have one kind of relation")
    relation = _RELATIONS[relations.pop()]
    try:
        terms = [term(ast.parse(side, mode="eval").body) for side in sides]
        return [relation(left, right) for left, right in combinations(terms, 2)]
    except (SyntaxError, TypeError) as error:  # such as a function in place of a number
        raise Rejected(f"cannot read {text}") from error


@dataclass(frozen=True, slots=True)
class Theorem:
    """`text` holds wherever all of `where` hold, for every pair (d, k) of the family `pairs`.

    n and r are any natural numbers, and p, q, t, x, y, z and theta are any real numbers >= 0. A
    theorem about delta or eps_priv needs a proof for each placement of the equal labels: its
    `proof` is a function of a family from `by_width` and a placement. Without a proof, the text
    must be evident.
    """

    text: str
    proof: Fact | Callable[[Family, str], Fact] | None = None
    where: tuple[str, ...] = ()
    pairs: Family = field(default_factory=three_or_more)
    reason: str = ""

    @property
    def names(self) -> set[str]:
        return names_in(" ".join([self.text, *self.where]))

    def _assumes_early(self, pairs: Family, placement: str) -> bool:
        """Whether p <= theta follows from a hypothesis whose own meaning does not rest on that."""
        plain = [text for text in self.where if not names_in(text) & _ONLY_UP_TO_THETA]
        assumed = [one for text in plain for one in read(text, pairs, placement)]
        return any(le(p, theta).follows_from(one) for one in assumed)

    def cases(self) -> Iterator[tuple[Family, str]]:
        """Each family and placement for which the text must be proved."""
        if not self.names & _BY_PLACEMENT:
            yield self.pairs, ""
            return
        if self.pairs != three_or_more():
            raise Rejected("the placements are known for d >= 3 only")
        if {"delta", "eps_priv"} <= self.names:
            raise Rejected("eps_priv need not belong to the placement of delta")
        for pairs in by_width():
            yield from ((pairs, placement) for placement in pairs.deltas)

    def checked(self, pairs: Family, placement: str) -> list[Fact]:
        """The text in one case, as facts. Raises Rejected unless the proof shows just this text."""
        if self.names & _ONLY_UP_TO_THETA and not self._assumes_early(pairs, placement):
            raise Rejected(f"{self.text} needs the hypothesis p <= theta")
        where = [one for text in self.where for one in read(text, pairs, placement)]
        proof = self.proof(pairs, placement) if callable(self.proof) else self.proof
        facts = [establishes(proof, goal, where) for goal in read(self.text, pairs, placement)]
        line = ProofLine(self.text, self.where, (pairs, placement), self.reason, facts[0].lines)
        return [as_line(fact, where, line) for fact in facts]


def _need_all_cases(line: ProofLine, lines: list[ProofLine], pairs: Family) -> None:
    """A reader takes a line to hold for all the pairs claimed, and for each placement."""
    as_read = Theorem(line.text, where=line.where, pairs=pairs)
    if as_read.names <= _SAME_FOR_ALL_PAIRS.keys():
        return
    checked = [one.case for one in lines if (one.text, one.where) == (line.text, line.where)]
    for family, placement in as_read.cases():
        wider = any(includes(wide, family) for wide, _ in checked)
        if not wider and (family, placement) not in checked:
            raise Rejected(f"{line.text} is not checked in every case that is claimed")


def establish(theorem: Theorem, pairs: Family) -> list[ProofLine]:
    """All lines of the theorem's proof for all these pairs, the last ones first. Or Rejected."""
    if not includes(theorem.pairs, pairs):
        raise Rejected(f"{theorem.text} is not stated for all the pairs that are claimed")
    lines = [theorem.checked(*case)[0].lines[0] for case in theorem.cases()]
    for line in lines:  # the list grows as it is read
        lines += [one for one in line.uses if one not in lines]
    for line in lines:
        _need_all_cases(line, lines, pairs)
    return lines
