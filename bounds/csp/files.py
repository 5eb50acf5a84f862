"""Instance files: our own JSON, DIMACS formulas and graphs, and Model RB, plain or compressed."""

import json
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, BinaryIO

from bounds.csp.deadline import mind_the_time
from bounds.csp.instance import (
    MAX_COLOURS,
    MAX_N,
    Clause,
    Instance,
    need_instance,
    need_room,
    shape,
)
from bounds.csp.sat import direct_encoding
from bounds.numerics.errors import InputError
from bounds.values.exact import Number, decoded, integer, quoted

MAX_BYTES = 32 * 2**20
FORMAT, VERSION = "ppsz-bounds-csp", 1
CNF, GRAPH, MODEL_RB = "DIMACS CNF", "DIMACS graph", "Model RB"
GRAPH_HEADERS = ("edge", "edges", "col")
GRAPH_EXTRAS = ("n", "d", "v", "x", "s", "l")
"""Lines of a graph file that hold no constraint: weights, coordinates, a known solution."""
SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh",
    "xz": rb"\xfd7zXZ\0",
    "lzma": rb"\x5d\0\0",
    "zip": rb"PK\x03\x04",
    "7z": rb"7z\xbc\xaf",
    "rar": rb"Rar!\x1a",
    "zstd": rb"\x28\xb5\x2f\xfd",
    "lz4": rb"\x04\x22\x4d\x18",
    "lzip": rb"LZIP",
    "compress (.Z)": rb"\x1f\x9d",
    "tar": rb"(?s).{256}\0ustar",
}
"""How packed files begin. The first four kinds are read, and the others only named."""


def _packing(data: bytes) -> str | None:
    return next((name for name, start in SIGNATURES.items() if re.match(start, data)), None)


def _unpacked(data: bytes, packing: str) -> bytes:
    """The content of all streams, as after `cat a.xz b.xz`. Zero bytes may follow each.

    bz2.open and lzma.open will not do: they stop in silence at a later stream they cannot read.
    """
    import bz2
    import lzma
    import zlib

    decompressors: dict[str, Any] = {
        "gzip": partial(zlib.decompressobj, wbits=31),
        "bzip2": bz2.BZ2Decompressor,
        "xz": lzma.LZMADecompressor,
        "lzma": lzma.LZMADecompressor,
    }
    if packing not in decompressors:
        raise InputError(f"{packing} files are not supported; unpack the instance first")
    content = bytearray()
    while data:
        stream = decompressors[packing]()
        try:
            content += stream.decompress(data, MAX_BYTES + 1 - len(content))
        except (OSError, zlib.error, lzma.LZMAError):
            raise InputError(f"cannot unpack this {packing} file: it is damaged") from None
        _check_limits(content, "the unpacked file")
        if not stream.eof:
            raise InputError(f"cannot unpack this {packing} file: it is cut short")
        data = stream.unused_data.lstrip(b"\0")
    return bytes(content)


def _check_limits(data: bytearray, what: str) -> None:
    if len(data) > MAX_BYTES:
        raise InputError(f"{what} is larger than {MAX_BYTES // 2**20} MiB")
    mind_the_time()


def _text_of(stream: BinaryIO) -> str:
    """The text of a file, unpacked and decoded."""
    data = bytearray()
    while piece := stream.read(MAX_BYTES + 1):  # an unbuffered pipe may give less at a time
        data += piece
        _check_limits(data, "the file")
    content = bytes(data)
    if packing := _packing(content):
        content = _unpacked(content, packing)
        if inner := _packing(content):
            raise InputError(f"this {packing} file holds a {inner} file; unpack the instance first")
    return decoded(content)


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

    def header(self) -> tuple[str, int, int]:
        """The format, the number of variables and the number of clauses or edges."""
        words = next(self.lines, "").lower().split()
        hard_clause = words[:1] != ["p"] and re.search(r"(?m)^[ \t]*h[ \t]+-?[0-9]", self.text)
        if words[:2] == ["p", "wcnf"] or hard_clause:
            raise InputError("weighted CNF is not supported; write its hard clauses as 'p cnf'")
        if len(words) != 4 or words[0] != "p" or words[1] not in ("cnf", *GRAPH_HEADERS):
            found = quoted(" ".join(words)) if words else "only comments"
            raise InputError(
                f"expected 'p cnf N M', 'p edge N M', nogoods like '0 1: (0 0)' or JSON, "
                f"but found {found}"
            )
        return CNF if words[1] == "cnf" else GRAPH, _integer(words[2]), _integer(words[3])

    def dimacs(self, d: int | None) -> Instance:
        kind, n, promised = self.header()
        if kind == GRAPH and d is None:
            raise InputError("this is a graph: give the number of colours with --d")
        self.n, self.d = shape(n, d if kind == GRAPH else 2)
        if kind == GRAPH:
            self.edges(promised)
        else:
            self.formula(promised)
        if self.n > n:
            self.warnings.append(f"the header says {n} variables, but number {self.n} occurs")
        clauses, warnings = tuple(self.clauses), tuple(self.warnings)
        return Instance(self.n, self.d, clauses, warnings=warnings, file_format=kind)

    def compare_with_header(self, found: int, promised: int, things: str) -> None:
        """Refuse a file that lacks something: it could have a solution that the whole has not."""
        mismatch = f"the header says {promised} {things}, but the file has {found}"
        if found < promised:
            raise InputError(f"{mismatch}; it seems cut short. If it is whole, correct the header")
        if found > promised:
            self.warnings.append(mismatch)

    def formula(self, promised: int) -> None:
        """Read the clauses of a CNF formula, in which colour 1 is false."""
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
            raise InputError("the last clause seems cut short. If it is whole, close it with a 0")
        if self.clauses[promised:] == [()]:
            raise InputError("a lone 0 follows the last clause. Delete it, or count it as a clause")
        self.compare_with_header(len(self.clauses), promised, "clauses")

    def edges(self, promised: int) -> None:
        """Read a graph. Its header may count the lines, the edges, or each edge from both ends."""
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
        if promised not in (listed, 2 * len(edges)):
            self.compare_with_header(len(edges), promised, "edges")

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


def _from_lines(text: str, d: int | None) -> Instance:
    """The instance in DIMACS or in Model RB's nogoods, as the first line tells."""
    model_rb = re.match(r"[0-9][0-9\s,]*:", next(_Reader(text, "cC#").lines, ""))
    reader = _Reader(text, "cC#" if model_rb else "cC")
    try:
        return reader.nogoods(d) if model_rb else reader.dimacs(d)
    except InputError as error:
        raise InputError(f"line {reader.line}: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise InputError(f"the field {quoted(key)} occurs twice")
        fields[key] = value
    return fields


def _from_json(text: str) -> Instance:
    try:
        fields = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except ValueError:  # Python refuses to convert thousands of digits
        raise InputError("the JSON holds an integer with too many digits") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(f'this JSON is no instance: it lacks "format": "{FORMAT}"')
    version = fields.get("version")
    if isinstance(version, int) and VERSION < version < 10**6:
        raise InputError(
            f"format version {version} is newer than this release reads ({VERSION}); "
            "upgrade ppsz-bounds"
        )
    if missing := [key for key in ("version", "n", "d", "clauses") if fields.get(key) is None]:
        raise InputError(f'the field "{missing[0]}" is missing')
    try:
        integer(version, "version", 1, VERSION)
        instance = Instance(
            n=fields["n"],
            d=fields["d"],
            clauses=fields["clauses"],
            solution=fields.get("solution"),
            file_format="JSON",
        )
    except TypeError as error:
        raise InputError(str(error)) from None
    if instance.solution and not instance.satisfied_by(instance.solution):
        return replace(instance, warnings=("the stored solution does not satisfy the clauses",))
    return instance


def _parsed(text: str, d: int | None) -> Instance:
    first = text.lstrip()[:1]
    if not first:
        raise InputError("the file is empty")
    if first == "<":
        raise InputError(
            "XCSP3 and other XML are not supported; "
            "give DIMACS CNF, a DIMACS graph, Model RB's nogoods or our JSON"
        )
    return _from_json(text) if first in "{[" else _from_lines(text, d)


def read(source: str | os.PathLike[str] | BinaryIO, d: Number | None = None) -> Instance:
    """Read our JSON, DIMACS CNF, a DIMACS graph or Model RB's nogoods, plain or compressed.

    source: a path or a binary stream. Its content decides the format, not its name.
    d: the colours of a graph, or of nogoods if their values do not reach that far.

    >>> import io
    >>> bounds.csp.read(io.BytesIO(b"0 1: (0 0) (1 1)"), d=3)
    Instance(n=2, d=3, k=2, 2 clauses)
    """
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as stream:
            return read(stream, d)
    colours = None if d is None else integer(d, "d", 2, MAX_COLOURS)
    if not hasattr(source, "read") or not isinstance(source.read(0), bytes):
        raise TypeError("the source must be a path or a binary stream")
    instance = _parsed(_text_of(source), colours)
    if colours not in (None, instance.d):
        raise InputError(f"d is {colours}, but this file has {instance.d} colours")
    return instance


def to_json(instance: Instance) -> str:
    """The instance in our own format, a clause to a line.

    instance: any `Instance`. `read` gives it back.

    >>> bounds.csp.to_json(bounds.csp.Instance(1, 2, [[(1, 2)]])).splitlines()[1:]
    ['  [[1, 2]]', ']}']
    """
    need_instance(instance)
    head = {"format": FORMAT, "version": VERSION, "n": instance.n, "d": instance.d}
    fields = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in head.items()]
    lines = ",".join(f"\n  {json.dumps(clause)}" for clause in instance.clauses)
    fields.append(f'"clauses": [{lines}\n]')
    if instance.solution is not None:
        fields.append(f'"solution": {json.dumps(instance.solution)}')
    return "{" + ", ".join(fields) + "}\n"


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
