"""Reads a theorem from a line of text, and decides whether a proof shows it.

The text that `verify` prints as evidence is the very goal that the proof must reach, and every
name in it gets its meaning in this file. docs/rigour.md lists the names.
"""

import ast
import operator
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations

import sympy

from bounds.formulas.cost import marked_cost
from bounds.formulas.impatient import abamo, factor, paper_eligibility
from bounds.ledger.kernel import symbols
from bounds.ledger.kernel.rules import Fact, Statement, eq, establishes, le, lt
from bounds.ledger.kernel.symbols import Family, by_width, includes, p, q, theta, three_or_more
from bounds.ledger.kernel.terms import Cost, Log2, Rejected, Root, Term, area, c, closed, log2e

_RELATIONS: dict[str, Callable[[Term, Term], Statement]] = {"=": eq, "<=": le, "<": lt}
_SPELLING = {
    "<=": "≤",
    "*": "·",
    "-": "−",
    "theta": "θ",
    "eps_": "ε_",
    "delta": "δ",
    "log2": "log₂",
}
_OPERATIONS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: lambda top, bottom: top * closed(1 / bottom),
    ast.Pow: operator.pow,
}
_SAME_FOR_ALL_PAIRS = {name: getattr(symbols, name) for name in (*"npqtxy", "theta")} | {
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
        case "k" | "L" | "R" | "Q" | "M":
            return getattr(pairs, name)
        case "R_at":
            return lambda at: Root(at, pairs.L)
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


def _names(text: str) -> set[str]:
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
                return closed(_OPERATIONS[type(operation)](term(left), term(right)))
            case ast.Call(function, arguments, []):
                return closed(term(function)(*map(term, arguments)))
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

    n is any natural number, and p, q, t, x, y and theta are any real numbers >= 0. A theorem about
    delta or eps_priv needs a proof for each placement: its `proof` is a function of a family from
    `by_width` and a placement. Without a proof, the text must be evident.
    """

    text: str
    proof: Fact | Callable[[Family, str], Fact] | None = None
    where: tuple[str, ...] = ()
    pairs: Family = field(default_factory=three_or_more)

    def __str__(self) -> str:
        text = self.text + (f" if {' and '.join(self.where)}" if self.where else "")
        for typed, printed in _SPELLING.items():
            text = text.replace(typed, printed)
        return text

    @property
    def names(self) -> set[str]:
        return _names(" ".join([self.text, *self.where]))

    def _assumes_early(self, pairs: Family, placement: str) -> bool:
        """Whether p <= theta follows from a hypothesis whose own meaning does not rest on that."""
        plain = [text for text in self.where if not _names(text) & _ONLY_UP_TO_THETA]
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

    def established(self) -> Iterator[Fact]:
        """The proof's last step in each case. Raises Rejected unless it shows just this text."""
        for pairs, placement in self.cases():
            goals = read(self.text, pairs, placement)
            where = [one for text in self.where for one in read(text, pairs, placement)]
            if self.names & _ONLY_UP_TO_THETA and not self._assumes_early(pairs, placement):
                raise Rejected(f"{self.text} needs the hypothesis p <= theta")
            proof = self.proof(pairs, placement) if callable(self.proof) else self.proof
            yield from (establishes(proof, goal, where) for goal in goals)


def establish(theorems: Sequence[Theorem], pairs: Family) -> set[str]:
    """Check that each theorem is proved for all these pairs, and name the rules that were used.

    Raises Rejected otherwise.
    """
    if not theorems:
        raise Rejected("there is no theorem to check")
    rules: set[str] = set()
    for theorem in theorems:
        if not includes(theorem.pairs, pairs):
            raise Rejected(f"{theorem.text} is not stated for all the pairs that are claimed")
        for fact in theorem.established():
            rules |= fact.rules
    return rules
