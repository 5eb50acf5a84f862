"""`OwnAnalysis`: a user's analysis as formulas, and the TOML file that holds one."""

import json
import os
import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from copy import deepcopy
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from bounds.language.syntax.parser import (
    Let,
    checked,
    definitions,
    errors_in,
    in_order,
    parse_value,
    text_or_number,
)
from bounds.language.syntax.tokens import check_own_name
from bounds.language.syntax.tree import NAMES_WITH_INTEGRAL, NAMES_WITH_P, Node
from bounds.numerics.errors import InputError
from bounds.numerics.precision import exact_text
from bounds.values.exact import Number, decoded, integer, quoted, rational

MAX_PIECES = 50
MAX_PARAMETERS = 4
MAX_TIMES = 50
MAX_ANALYSIS_BYTES = 10**6
INTEGRANDS = ("gain", "loss", "penalty")
PRIVILEGED = "epsilon_privileged"
_VALUE_KEYS = (*INTEGRANDS, PRIVILEGED, "name", "note", "let", "piece")
_KEYS = (*_VALUE_KEYS, "parameters", "repeat")
_REPEAT_KEYS = ("times", "start", "next")
_NOT_IN_A_NAME = r"[^\w .+-]"
_LOST_BACKSLASH = re.compile(
    r"[\a\b\f\v\r][a-z]+|\t(?:heta|au|imes|ilde|frac|ext[a-z]*|op?)\b|(?<=[ $(])\n(?:u|eq?|ot)\b"
)
r"""What is left of \beta, \frac, \rho, \theta or \nu in a string that takes escapes."""


def checked_name(name: object) -> str:
    if not (isinstance(name, str) and 0 < len(name) <= 60 and not re.search(_NOT_IN_A_NAME, name)):
        raise InputError(
            "the name of an analysis may hold up to 60 letters, digits, spaces and the signs .+-_, "
            f"and {quoted(name)} does not fit"
        )
    return name


def _need_keys(given: Iterable[object], allowed: Sequence[str], needed: Sequence[str]) -> None:
    for key in map(str, given):
        if key not in allowed:
            close = get_close_matches(key.lower(), allowed, 1)
            others = f"the keys are {', '.join(allowed)}, and names of your own go under let"
            advice = f"write {close[0]}" if close else others
            raise InputError(f"unknown key {quoted(key)}; {advice}")
    for key in needed:
        if key not in given:
            raise InputError(f"the key {key} is missing")


def _checked_note(note: object) -> str:
    """The note on one line."""
    if not isinstance(note, str | None):
        raise TypeError(f"note must be text, not {type(note).__name__}")
    if lost := _LOST_BACKSLASH.search(note or ""):
        raise InputError(
            f"in note: a backslash seems lost before {quoted(lost[0][1:])}; quote the text with "
            "'...' in a TOML file, and with r'...' in Python"
        )
    return " ".join("".join(x if x.isprintable() else " " for x in note or "").split())


def _misplaced(name: str, key: str, table: str) -> InputError:
    """In TOML, a key below [let] becomes a name. A penalty would so be dropped without a word."""
    return InputError(f"{key} is a key, so {name} is no name for {table}; move it above [{table}]")


def _need_names(given: object, table: str) -> None:
    """Refuse a table that is none, or that has swallowed a key."""
    if not isinstance(given, Mapping | None):
        raise TypeError(f"{table} must be a dict of names, not {type(given).__name__}")
    for name in given or ():
        if name in (*_VALUE_KEYS, "up_to"):
            raise _misplaced(name, name, table)


def _checked_let(let: Let) -> dict[str, Any]:
    _need_names(let, "let")
    return checked(let)


def _checked_parameters(given: Mapping[str, Any] | None) -> dict[str, tuple[Fraction, Fraction]]:
    _need_names(given, "parameters")
    found = {}
    with errors_in("parameters"):
        if len(given or ()) > MAX_PARAMETERS:
            raise InputError(f"there may be at most {MAX_PARAMETERS}; fix the others under let")
        for name, ends in (given or {}).items():
            check_own_name(str(name))
            if not isinstance(ends, list | tuple) or len(ends) != 2:
                raise InputError(f"{name} needs a range of two numbers, as in {name} = [0, 1]")
            low, high = (rational(end, f"an end of the range of {name}") for end in ends)
            if low > high:
                raise InputError(f"the range of {name} is empty: {_range_text(low, high)}")
            if low == high:
                raise InputError(f"the range of {name} is one point; give that value under let")
            found[name] = (low, high)
    return found


def _range_text(low: Fraction, high: Fraction) -> str:
    return f"[{exact_text(low)}, {exact_text(high)}]"


def _checked_repeat(repeat: Mapping[str, Any] | None) -> dict[str, Any] | None:
    if repeat is None:
        return None
    _need_names(repeat, "repeat")
    with errors_in("repeat"):
        _need_keys(repeat, _REPEAT_KEYS, _REPEAT_KEYS)
        times = integer(repeat["times"], "times", 1, MAX_TIMES)
        for key in ("start", "next"):
            if not isinstance(repeat[key], Mapping):
                raise InputError(f'{key} gives each name a formula, as in {key} = {{ V = "R" }}')
        start, following = checked(repeat["start"]), checked(repeat["next"])
        if lacking := following.keys() - start.keys():
            raise InputError(f"{min(lacking)} is in next, but has no start")
        if lacking := start.keys() - following.keys():
            raise InputError(f"{min(lacking)} has a start, but is not in next")
    return {"times": times, "start": start, "next": following}


class OwnPiece(NamedTuple):
    """The parsed formulas on one piece, which ends at `up_to`.

    `names` are those of let, each after the names that it uses. `start`, `next` and `times` are
    the recurrence, if there is one. `privileged` is the same on every piece.
    """

    up_to: Node
    names: dict[str, Node]
    integrands: dict[str, Node]
    start: Mapping[str, Node] = {}
    next: Mapping[str, Node] = {}
    times: int = 0
    privileged: Node | None = None

    @property
    def keyed(self) -> dict[str, Node]:
        """The formulas that stand under a key, and so are used for certain."""
        privileged = {} if self.privileged is None else {PRIVILEGED: self.privileged}
        return self.integrands | {"up_to": self.up_to} | privileged

    @property
    def recurrence(self) -> list[Node]:
        return [*self.start.values(), *self.next.values()]

    def names_used_by(self, trees: Iterable[Node]) -> set[str]:
        """All names of the user's that these formulas need, also by way of the recurrence."""
        used: set[str] = set()
        waiting = list(trees)
        while waiting:
            for name in waiting.pop().own_names() - used:
                used.add(name)
                if name in self.names:
                    waiting.append(self.names[name])
                elif name in self.start:
                    waiting += self.recurrence
        return used


def _parsed_piece(given: Mapping[str, Any], piece: Mapping[str, Any]) -> OwnPiece:
    """The formulas of the analysis that is `given`, with the names of one piece."""
    shared, own = given["let"], _checked_let(piece.get("let"))
    repeat = given["repeat"] or {"times": 0, "start": {}, "next": {}}
    if twice := own.keys() & shared.keys():
        raise InputError(f"{min(twice)} is defined both here and for all pieces")
    tables = dict.fromkeys(shared | own, "let")
    for table, names in (("parameters", given["parameters"]), ("repeat", repeat["start"])):
        if twice := tables.keys() & names.keys():
            raise InputError(f"{min(twice)} is defined both in {tables[min(twice)]} and in {table}")
        tables |= dict.fromkeys(names, table)

    others = {name: Node(name) for name in given["parameters"]}
    others |= {name: Node(name, (Node("p"),)) for name in repeat["start"]}
    known = definitions(in_order(shared | own, others), others)

    def parsed(formulas: Mapping[str, Any], key: str) -> dict[str, Node]:
        return {
            name: parse_value(formula, key.format(name), known)
            for name, formula in formulas.items()
            if formula is not None
        }

    return OwnPiece(
        names={name: x.tree for name, x in known.items() if name not in others},
        integrands=parsed({key: given[key] for key in INTEGRANDS}, "{}"),
        up_to=parse_value(piece["up_to"], "up_to", known),
        start=parsed(repeat["start"], "the start of {}"),
        next=parsed(repeat["next"], "the next value of {}"),
        times=repeat["times"],
        privileged=parsed({PRIVILEGED: given[PRIVILEGED]}, "{}").get(PRIVILEGED),
    )


def _check_dependencies(piece: OwnPiece, given: Mapping[str, Any]) -> None:
    """Refuse a formula that uses what it must not, and an unused name that was meant as a key."""
    if repeated := piece.up_to.names() & piece.start.keys():
        raise InputError(f"up_to cannot use the repeated name {min(repeated)}")
    if varying := piece.up_to.names() & NAMES_WITH_P:
        raise InputError(f"up_to is one point, so it cannot depend on {min(varying)}")
    for name, tree in piece.start.items():
        if repeated := tree.names() & piece.start.keys():
            raise InputError(f"the start of {name} cannot use the repeated name {min(repeated)}")
    if piece.privileged:
        not_shared = piece.names_used_by([piece.privileged]) - given["let"].keys()
        if wrong := piece.privileged.names() & {"theta", "c", "W"} or not_shared:
            raise InputError(
                f"{PRIVILEGED} cannot use {min(wrong)}: it is what PPSZ saves without impatience, "
                "so it may depend only on p, R, Q, d, k and L, also through names of let"
            )
    everything = [*(piece.names | piece.keyed).items(), *piece.start.items(), *piece.next.items()]
    used = set().union(*(tree.own_names() for _, tree in everything))
    for name in piece.names.keys() - used:
        if close := get_close_matches(name.lower(), ["penalty", PRIVILEGED], cutoff=0.7):
            raise _misplaced(name, close[0], "let")
    for key, tree in everything:
        if whole := tree.names() & NAMES_WITH_INTEGRAL:
            raise InputError(f"{key} cannot use {min(whole)}; give a shared formula a name in let")


def _parsed_pieces(given: Mapping[str, Any]) -> list[OwnPiece]:
    found, pieces = [], given["pieces"]
    for number, piece in enumerate(pieces or [{"up_to": "theta"}], 1):
        with errors_in(_place(number, pieces)) if pieces else nullcontext():
            _need_keys(piece, ("up_to", "let"), ("up_to",))
            found.append(_parsed_piece(given, piece))
            _check_dependencies(found[-1], given)
    if _text(found[-1].up_to) != "theta":
        raise InputError('the last piece must have up_to = "theta"')
    used = set().union(*(piece.names_used_by(piece.keyed.values()) for piece in found))
    if unused := given["parameters"].keys() - used:
        raise InputError(f"in parameters: {min(unused)} is never used")
    if given["repeat"] and used.isdisjoint(found[0].start):
        raise InputError("in repeat: no other formula uses a name that is repeated")
    return found


def _place(number: int, pieces: Sequence[Mapping[str, Any]]) -> str:
    """How an error names a piece. A name that only other pieces define is the likely cause."""
    names = [set(map(str, x["let"] if isinstance(x.get("let"), Mapping) else ())) for x in pieces]
    lacking = ", ".join(map(quoted, sorted(set().union(*names) - names[number - 1])))
    return f"piece {number}, which does not define {lacking}" if lacking else f"piece {number}"


def _text(tree: Node) -> str:
    return str(tree.with_own_names())


def _as_read(pieces: Sequence[Mapping[str, Node]], keys: Iterable[str]) -> dict[str, str]:
    """The text of each formula, which must read alike in all these pieces.

    a(theta) need not: it is the value of an a that depends on theta, and otherwise a product.
    """
    texts = {}
    for key in keys:
        texts[key], *others = sorted({_text(formulas[key]) for formulas in pieces})
        if others:
            raise InputError(
                f"{key} reads as {texts[key]} in one piece and as {others[0]} in another; "
                "write one of the two"
            )
    return texts


def _formulas_as_read(given: Mapping[str, Any], parsed: Sequence[OwnPiece]) -> dict[str, Any]:
    keyed = [piece.keyed for piece in parsed]
    formulas: dict[str, Any] = dict.fromkeys(INTEGRANDS) | _as_read(keyed, parsed[0].integrands)
    formulas["let"] = _as_read([piece.names for piece in parsed], given["let"])
    formulas["pieces"] = [
        {"up_to": _text(piece.up_to), "let": _as_read([piece.names], typed.get("let") or ())}
        for piece, typed in zip(parsed, given["pieces"], strict=False)
    ]
    if repeat := given["repeat"]:
        formulas["repeat"] = {
            "times": repeat["times"],
            "start": _as_read([piece.start for piece in parsed], repeat["start"]),
            "next": _as_read([piece.next for piece in parsed], repeat["next"]),
        }
    if parsed[0].privileged:
        formulas |= _as_read(keyed, [PRIVILEGED])
    return formulas


class OwnAnalysis:
    """Your own analysis, as formulas in the language of `integrate`.

    gain, loss, penalty: integrated over p from 0 to theta. Then epsilon is the lesser of
        gain - loss and epsilon_privileged - penalty. With no penalty, it is gain - loss.
    let: a dict of your own names, each with a formula or a number, in any order.
    pieces: a case distinction over p, as a list of dicts. Each has a `let` that holds as far as
        its `up_to`, which is a formula without p. The last ends at "theta".
    name, note: what the results are called, and a sentence of yours that goes with them.
    parameters: a dict of up to four names, each with a range (low, high) that is searched.
    repeat: a recurrence, as a dict. The names in `start` are replaced by their formulas in `next`,
        all at once, so many `times`. Everywhere else they stand for their last values.
    epsilon_privileged: a formula without theta and c. Its integral over p from 0 to 1 replaces
        the package's value of what a privileged variable saves.

    >>> halved = bounds.OwnAnalysis(gain="f(Q) - f(W^(k-1))", loss="c W^L", penalty="c/2")
    >>> print(bounds.epsilon(3, 3, analysis=halved, digits=3).epsilon)
    5.44e-17
    """

    __module__ = "bounds"

    def __init__(
        self,
        gain: Number,
        loss: Number,
        penalty: Number | None = None,
        let: Let = None,
        pieces: Sequence[Mapping[str, Any]] | None = None,
        name: str | None = None,
        note: str | None = None,
        parameters: Mapping[str, Sequence[Number]] | None = None,
        repeat: Mapping[str, Any] | None = None,
        epsilon_privileged: Number | None = None,
    ) -> None:
        self.name = checked_name("own" if name is None else name)
        self.note = _checked_note(note)
        pieces = () if pieces is None else pieces
        if not isinstance(pieces, list | tuple) or not all(isinstance(x, Mapping) for x in pieces):
            raise TypeError("the pieces must be a list; in a file, start each with [[piece]]")
        if len(pieces) > MAX_PIECES:
            raise InputError(f"an analysis may have at most {MAX_PIECES} pieces")
        if epsilon_privileged is not None and penalty is None:
            raise InputError(f"{PRIVILEGED} only counts against a penalty; add the key penalty")
        self._given: dict[str, Any] = {
            "gain": text_or_number(gain, "gain"),
            "loss": text_or_number(loss, "loss"),
            "penalty": None if penalty is None else text_or_number(penalty, "penalty"),
            "let": _checked_let(let),
            "pieces": deepcopy(pieces),
            "name": self.name,
            "note": self.note,
            "parameters": _checked_parameters(parameters),
            "repeat": _checked_repeat(repeat),
            PRIVILEGED: epsilon_privileged,
        }
        """The arguments in their order, from which the analysis can be made again."""
        self.parsed = _parsed_pieces(self._given)
        self._formulas = _formulas_as_read(self._given, self.parsed)
        content = [self.name, self.note, self._formulas, self.parameters]
        self._content = json.dumps(content, sort_keys=True, default=str)

    @property
    def formulas(self) -> dict[str, Any]:
        """The texts as they were read, with every product written out. Results carry these."""
        return deepcopy(self._formulas)

    @property
    def parameters(self) -> dict[str, tuple[Fraction, Fraction]]:
        """The range of each parameter that is still free."""
        return dict(self._given["parameters"])

    @property
    def has_penalty(self) -> bool:
        return self._formulas["penalty"] is not None

    @cached_property
    def uses_c(self) -> bool:
        """Whether some formula uses c, also through W."""
        for piece in self.parsed:
            trees = [*piece.names.values(), *piece.keyed.values(), *piece.recurrence]
            if any(tree.names() & {"c", "W"} for tree in trees):
                return True
        return False

    def with_let(self, let: Let) -> "OwnAnalysis":
        """The analysis with values for some free parameters, or new formulas for names of let.

        >>> idea = bounds.OwnAnalysis("a c p", "0", parameters={"a": (0, 1)})
        >>> idea.with_let({"a": 0.9}).formulas["let"]
        {'a': '0.9'}
        """
        _need_names(let, "let")
        names, free = dict(self._given["let"]), self.parameters
        with errors_in(f"the analysis {self.name}"):
            for name, value in (let or {}).items():
                if name in free:
                    low, high = free.pop(name)
                    names[name] = rational(value, f"the parameter {name}")
                    if not low <= names[name] <= high:
                        within = _range_text(low, high)
                        raise InputError(f"{name} must lie in {within}, not {quoted(value)}")
                elif name in names:
                    names[name] = value
                else:
                    known = ", ".join([*self.parameters, *self._given["let"]]) or "none"
                    raise InputError(
                        f"{quoted(name)} is no parameter and no name of let; it has {known}"
                    )
            given: dict[str, Any] = self._given | {"let": names, "parameters": free}
            return OwnAnalysis(**given) if let else self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OwnAnalysis) and self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)

    def __reduce__(self) -> tuple[Any, ...]:
        return OwnAnalysis, tuple(self._given.values())

    def __repr__(self) -> str:
        ranges = {name: tuple(map(exact_text, ends)) for name, ends in self.parameters.items()}
        given = {**self._formulas, "name": self.name, "parameters": ranges}
        return f"OwnAnalysis({', '.join(f'{key}={x!r}' for key, x in given.items() if x)})"


_SLIPS = [
    (r"[“”„]", '"', 'Write straight quotes ("), not curly ones'),
    (r"[‘’]", "'", "Write straight quotes ('), not curly ones"),
    (r"[^\S \t]|[\u200b\ufeff]", " ", "That line has a no-break or other odd space; retype it"),
    (r"(\b[α-ωΑ-Ω]\w*)(?= *=)", r'"\1"', 'A Greek name goes in quotes, as in "Δ" = "1/2"'),
    (r"\\", "", "Text with a backslash goes in single quotes"),
    (r"""= *([^\s"'\[{#][^#]*)""", r'= "\1"', "A formula goes in quotes, and so does other text"),
    (r"""= *([^\s"'\[{#][^#,}]*)""", r'= "\1"', "A formula goes in quotes"),
]
"""Common slips in a line of TOML: what to replace by what to mend it, and the advice."""


def _first_bad_line(lines: list[str]) -> int | None:
    """The index of the line at which TOML's reader gives up."""
    try:
        tomllib.loads("\n".join([*lines, ""]))
    except (ValueError, RecursionError) as error:
        place = re.search(r"at line (\d+), column \d+\)$", str(error))
        return int(place[1]) - 1 if place else len(lines)
    return None


def _advice(text: str) -> str:
    """Advice on text that is no TOML. It is given only if following it mends the bad line."""
    lines = text.split("\n")
    bad = _first_bad_line(lines)
    if bad is None or bad >= len(lines):
        return ""
    for pattern, replacement, advice in _SLIPS:
        mended = re.sub(pattern, replacement, lines[bad])
        still_bad = _first_bad_line([*lines[:bad], mended, *lines[bad + 1 :]])
        if still_bad is None or still_bad > bad:
            return f". {advice}"
    return ""


def _toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except ArithmeticError:
        raise InputError("a number in it has too large an exponent") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is no TOML: {error}{_advice(text)}") from None


def read_analysis(path: str | os.PathLike[str]) -> OwnAnalysis:
    """The analysis in a TOML file. It is named after the file, unless it gives a name."""
    with Path(path).open("rb") as file:
        data = file.read(MAX_ANALYSIS_BYTES + 1)
    try:
        if len(data) > MAX_ANALYSIS_BYTES:
            raise InputError(f"an analysis may have at most {MAX_ANALYSIS_BYTES:,} bytes")
        keys = _toml(decoded(data))
        _need_keys(keys, _KEYS, ("gain", "loss"))
        keys.setdefault("name", re.sub(_NOT_IN_A_NAME, "_", Path(path).stem)[:60])
        return OwnAnalysis(pieces=keys.pop("piece", None), **keys)
    except (InputError, TypeError) as error:
        raise InputError(f"{os.fspath(path)!r}: {error}") from None
