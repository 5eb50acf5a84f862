"""Others' formats: reading DIMACS and Model RB, and writing CNF in the direct encoding."""

import re
from collections.abc import Iterator
from itertools import combinations

from bounds.csp.deadline import mind_the_time
from bounds.csp.instance import (
    MAX_CLAUSES,
    MAX_COLOURS,
    MAX_N,
    Clause,
    Instance,
    need_instance,
    need_room,
    shape,
)
from bounds.numerics.errors import InputError
from bounds.values.exact import integer, quoted

MODEL_RB = "Model RB"
GRAPHS = ("edge", "edges", "col")
GRAPH_EXTRAS = ("n", "d", "v", "x", "s", "l")
"""Lines of a graph file that hold no constraint: weights, coordinates, a known solution."""


class _Reader:
    """One pass over a file. `line` is the number of the line being read, for errors."""

    def __init__(self, text: str, comments: str) -> None:
        self.line = 1
        self.lines = self._content(text, comments)
        self.warnings: list[str] = []
        self.clauses: list[Clause] = []
        self.n = self.d = 0
        self.text = text

    def _content(self, text: str, comments: str) -> Iterator[str]:
        for number, line in enumerate(map(str.strip, text.split("\n")), 1):
            mind_the_time()
            if line and line[0] not in comments:
                self.line = number
                yield line

    def add(self, clause: Clause) -> None:
        self.clauses.append(clause)
        need_room(len(self.clauses))

    def variable(self, x: int) -> int:
        mind_the_time()
        if x < 1:
            raise InputError(f"numbering starts at 1, but found {x}")
        if x > self.n:
            self.n, _ = shape(x, self.d)
        return x

    def dimacs(self, d: int | None) -> Instance:
        header = [word.lower() for word in next(self.lines, "").split()]
        hard_clause = header[:1] != ["p"] and re.search(r"(?m)^[ \t]*h[ \t]+-?[0-9]", self.text)
        if header[:2] == ["p", "wcnf"] or hard_clause:
            raise InputError("weighted CNF is not supported; write its hard clauses as 'p cnf'")
        if len(header) != 4 or header[0] != "p" or header[1] not in ("cnf", *GRAPHS):
            found = quoted(" ".join(header)) if header else "only comments"
            raise InputError(
                f"expected 'p cnf N M', 'p edge N M', nogoods like '0 1: (0 0)' or JSON, "
                f"but found {found}"
            )
        graph, n, count = header[1] in GRAPHS, _integer(header[2]), _integer(header[3])
        if graph and d is None:
            raise InputError("this is a graph: give the number of colours with --d")
        self.n, self.d = shape(n, d if graph else 2)
        if count > MAX_CLAUSES:
            raise InputError(f"the header claims {count} clauses; the limit is {MAX_CLAUSES}")
        counts = self.edges() if graph else self.formula()
        if self.n > n:
            self.warnings.append(f"the header says {n} variables, but number {self.n} occurs")
        if count not in counts:
            things = "edges" if graph else "clauses"
            self.warnings.append(f"the header says {count} {things}, but there are {counts[0]}")
        kind = "DIMACS graph" if graph else "DIMACS CNF"
        clauses, warnings = tuple(self.clauses), tuple(self.warnings)
        return Instance(self.n, self.d, clauses, warnings=warnings, file_format=kind)

    def formula(self) -> list[int]:
        """Read a CNF formula, in which colour 1 is false. Returns [the number of clauses]."""
        pending: list[tuple[int, int]] = []
        for words in map(str.split, self.lines):
            if words[0] == "%":  # SATLIB ends its files with "%" and "0"
                if words[1:] not in ([], ["0"]) or any(rest != "0" for rest in self.lines):
                    raise InputError("there is more than a 0 after the closing '%'")
                break
            for literal in map(_integer, words):
                if literal:
                    pending.append((self.variable(abs(literal)), 1 if literal > 0 else 2))
                else:
                    self.add(tuple(pending))
                    pending = []
        if pending:
            self.warnings.append("the last clause has no closing 0; is the file cut short?")
            self.add(tuple(pending))
        return [len(self.clauses)]

    def edges(self) -> list[int]:
        """Read a graph. A header may count its edges with or without repeats, so return both."""
        listed, edges, skipped = 0, set(), []
        for kind, *rest in map(str.split, self.lines):
            if kind.lower() in GRAPH_EXTRAS:
                skipped.append(self.line)
                continue
            if kind.lower() != "e" or len(rest) != 2:
                raise InputError(f"expected 'e U V', but found {quoted(' '.join([kind, *rest]))}")
            u, v = sorted(self.variable(_integer(word)) for word in rest)
            listed += 1
            if (u, v) not in edges:
                edges.add((u, v))
                for c in range(1, self.d + 1):
                    self.add(((u, c), (v, c)))
        if skipped:
            self.warnings.append(f"{len(skipped)} line(s) hold no edge, first line {skipped[0]}")
        return [listed, len(edges)]

    def nogoods(self, d: int | None) -> Instance:
        """Read Model RB's lines like `0 1: (0 0) (1 1)`: variables, and values they cannot take."""
        self.d = d or 2
        for line in self.lines:
            head, colon, rest = line.partition(":")
            if not colon or not re.search("[0-9]", head):
                found = quoted(line)
                raise InputError(f"expected a line like '0 1: (0 0) (1 1)', but found {found}")
            variables = _from_one(head, "a variable", MAX_N)
            for values in _tuples(rest, len(variables), d):
                self.add(tuple(zip(variables, values, strict=True)))
                self.d = max(self.d, *values)
            self.n, self.d = shape(max(self.n, *variables), self.d)
        return Instance(self.n, self.d, tuple(self.clauses), file_format=MODEL_RB)


def _integer(word: str) -> int:
    if not re.fullmatch(r"[+-]?[0-9]{1,30}", word):
        raise InputError(f"expected an integer, but found {quoted(word)}")
    return int(word)


def _from_one(text: str, name: str, count: int) -> list[int]:
    """The numbers in the text, each raised by 1, since Model RB counts from 0."""
    words = text.replace(",", " ").split()
    return [integer(word, name, 0, count - 1) + 1 for word in words]


def _tuples(text: str, length: int, d: int | None) -> Iterator[list[int]]:
    name = "a value" if d is None else f"with d = {d}, a value"
    *nogoods, end = text.split(")")
    for nogood in nogoods:
        mind_the_time()
        before, opening, inside = nogood.partition("(")
        if not opening or before.strip() not in ("", ","):
            raise InputError(f"expected a tuple like (0 1), but found {quoted(nogood.strip())}")
        values = _from_one(inside, name, d or MAX_COLOURS)
        if len(values) != length:
            raise InputError(f"expected {length} values, but found {quoted(inside)}")
        yield values
    if end.strip():
        raise InputError(f"expected a whole tuple, but the line ends in {quoted(end.strip())}")


def from_lines(text: str, d: int | None) -> Instance:
    """The instance in DIMACS or in Model RB's nogoods, as the first line tells."""
    model_rb = re.match(r"[0-9][0-9\s,]*:", next(_Reader(text, "cC#").lines, ""))
    reader = _Reader(text, "cC#" if model_rb else "cC")
    try:
        return reader.nogoods(d) if model_rb else reader.dimacs(d)
    except InputError as error:
        raise InputError(f"line {reader.line}: {error}") from None


def boolean(x: int, c: int, d: int) -> int:
    """The Boolean variable for "x has colour c"."""
    return (x - 1) * d + c


def forbidding(clause: Clause, d: int) -> list[int]:
    """The CNF clause that forbids the same combination of colours."""
    return [-boolean(x, c, d) for x, c in clause]


def direct_encoding(instance: Instance) -> Iterator[list[int]]:
    """CNF with the same solutions, one for one: each variable takes exactly one colour."""
    d = instance.d
    for x in range(1, instance.n + 1):
        colours = [boolean(x, c, d) for c in range(1, d + 1)]
        yield colours
        yield from ([-a, -b] for a, b in combinations(colours, 2))
    yield from (forbidding(clause, d) for clause in instance.constraints)


def to_dimacs(instance: Instance) -> str:
    """The instance as DIMACS CNF in the direct encoding.

    instance: any `Instance`. Boolean variable (x-1) d + c says that x has colour c.

    >>> bounds.csp.to_dimacs(bounds.csp.Instance(1, 2, [[(1, 2)]])).splitlines()[2:]
    ['p cnf 2 3', '1 2 0', '-1 -2 0', '-2 0']
    """
    need_instance(instance)
    n, d, clauses = instance.n, instance.d, list(direct_encoding(instance))
    head = [
        f"c A CSP with {n} variables and {d} colours, in the direct encoding.",
        f"c Boolean variable (x-1)*{d} + c says that x has colour c.",
        f"p cnf {n * d} {len(clauses)}",
    ]
    return "\n".join([*head, *(" ".join(map(str, [*clause, 0])) for clause in clauses), ""])
