"""A theorem is a line of text. The text that the ledger shows is the goal that the kernel gets."""

import ast
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations

import sympy

from bounds.formulas.cost import marked_cost
from bounds.formulas.impatient import abamo, factor, paper_eligibility
from bounds.kernel import symbols
from bounds.kernel.rules import Fact, Statement, eq, establishes, le, lt
from bounds.kernel.symbols import Family, p, theta, three_or_more
from bounds.kernel.terms import Log2, Rejected, Root, Term, area, c, closed, log2e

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


def _as_python(text: str) -> str:
    """With each decimal as a quotient of integers, since Python would round it to a float."""
    exact = re.sub(r"(\d+)\.(\d+)", lambda m: f"({int(m[1] + m[2])}/{10 ** len(m[2])})", text)
    return exact.replace("^", "**")


def _vocabulary(pairs: Family) -> dict[str, Term]:
    """What a text may name besides the attributes of its family, such as d, L, R, W and net."""
    return {name: getattr(symbols, name) for name in (*"npqtxy", "theta")} | {
        "c": c,
        "paper_c": paper_eligibility(Log2),
        "log2": Log2,
        "log2e": log2e,
        "abamo": abamo,
        "factor_at": partial(factor, log2=Log2),
        "h": partial(marked_cost, log2=Log2),
        "R_at": lambda at: Root(at, pairs.L),
        "integral": lambda density: area(density, p, theta),
        "later": lambda density: area(density, p, theta) - area(density, p, p),
    }


@dataclass(frozen=True)
class Theorem:
    """`text` holds if all of `where` do, for all pairs of a family, as `proof` must show.

    n is any natural number, and the other variables are any real numbers >= 0.
    """

    text: str
    proof: Fact | None = None
    where: tuple[str, ...] = ()
    pairs: Family = field(default_factory=three_or_more)
    names: Mapping[str, Term] = field(default_factory=dict)

    def __str__(self) -> str:
        text = self.text + (f" if {' and '.join(self.where)}" if self.where else "")
        for typed, printed in _SPELLING.items():
            text = text.replace(typed, printed)
        return text

    def _term(self, node: ast.expr) -> Term:
        """Each part is checked as it is built. Later SymPy has cancelled p/p, undefined at 0."""
        match node:
            case ast.Constant(int(value)):
                return sympy.Integer(value)
            case ast.Name(name):
                known = _vocabulary(self.pairs) | dict(self.names)
                return known[name] if name in known else getattr(self.pairs, name)
            case ast.UnaryOp(ast.USub(), operand):
                return -self._term(operand)
            case ast.BinOp(left, operation, right):
                return closed(_OPERATIONS[type(operation)](self._term(left), self._term(right)))
            case ast.Call(function, arguments, []):
                return closed(self._term(function)(*map(self._term, arguments)))
        raise Rejected(f"cannot read {ast.unparse(node)}")

    def _read(self, text: str) -> list[Statement]:
        """A chain such as p <= theta <= 1 relates each side to all later ones."""
        parts = re.split(r" (<=|<|=) ", _as_python(text))
        (relation,) = set(parts[1::2])
        sides = [self._term(ast.parse(side, mode="eval").body) for side in parts[::2]]
        return [_RELATIONS[relation](*both) for both in combinations(sides, 2)]

    def established(self) -> Fact:
        """Raises Rejected unless the proof shows just this."""
        (goal,) = self._read(self.text)
        where = [statement for text in self.where for statement in self._read(text)]
        return establishes(self.proof, goal, where)
