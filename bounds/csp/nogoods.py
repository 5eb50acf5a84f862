"""Model RB's lists of nogoods, in lines like `0 1: (0 0) (1 1)`.

A line names some variables, and then the tuples of values that they may not take. There is no
header, and variables and values count from 0.
"""

import re
from collections.abc import Iterator

from bounds.csp.deadline import mind_the_time
from bounds.csp.instance import MAX_COLOURS, MAX_N, Clause, Instance, need_room, shape
from bounds.inputs.exact import integer, quoted
from bounds.runtime.errors import InputError

MODEL_RB = "Model RB"


def _content(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        mind_the_time()
        if line.strip() and line.lstrip()[0] not in "cC#":
            yield number, line.strip()


def is_nogood_list(text: str) -> bool:
    _, first = next(_content(text), (0, ""))
    return re.match(r"[0-9][0-9\s,]*:", first) is not None


def _from_one(text: str, name: str, count: int) -> list[int]:
    """The numbers in the text, each raised by 1, since the file counts from 0."""
    words = text.replace(",", " ").split()
    return [integer(word, name, 0, count - 1) + 1 for word in words]


def _clauses(line: str, d: int | None) -> Iterator[Clause]:
    head, colon, rest = line.partition(":")
    if not colon or not re.search("[0-9]", head):
        raise InputError(f"expected a line like '0 1: (0 0) (1 1)', but found {quoted(line)}")
    variables = _from_one(head, "a variable", MAX_N)
    name = "a value" if d is None else f"with d = {d}, a value"
    *nogoods, end = rest.split(")")
    for nogood in nogoods:
        mind_the_time()
        before, opening, inside = nogood.partition("(")
        if not opening or before.strip() not in ("", ","):
            raise InputError(f"expected a tuple like (0 1), but found {quoted(nogood.strip())}")
        values = _from_one(inside, name, d or MAX_COLOURS)
        if len(values) != len(variables):
            raise InputError(f"expected {len(variables)} values, but found {quoted(inside)}")
        yield tuple(zip(variables, values, strict=True))
    if end.strip():
        raise InputError(f"expected a whole tuple, but the line ends in {quoted(end.strip())}")


def from_nogoods(text: str, d: int | None) -> Instance:
    """The instance in a list of nogoods. The largest variable gives n, and the largest value d."""
    clauses: list[Clause] = []
    n, colours = 0, d or 2
    for number, line in _content(text):
        try:
            for clause in _clauses(line, d):
                clauses.append(clause)
                need_room(len(clauses))
                colours = max(colours, *(c for _, c in clause))
            variables = _from_one(line.partition(":")[0], "a variable", MAX_N)
            n, colours = shape(max(n, *variables), colours)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return Instance(n, colours, tuple(clauses), file_format=MODEL_RB)
