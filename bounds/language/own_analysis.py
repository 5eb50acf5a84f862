"""`OwnAnalysis`: a user's analysis as formulas, and the TOML file that holds one."""

import os
import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from bounds.language.syntax.parser import (
    Let,
    checked,
    definitions,
    errors_in,
    in_order,
    parse_value,
)
from bounds.language.syntax.tree import NAMES_WITH_INTEGRAL, NAMES_WITH_P, Node
from bounds.numerics.errors import InputError
from bounds.values.exact import Number, decoded, quoted

MAX_PIECES = 50
MAX_ANALYSIS_BYTES = 10**6
INTEGRANDS = ("gain", "loss", "penalty")
_KEYS = (*INTEGRANDS, "name", "note", "let", "piece")
_NOT_IN_A_NAME = r"[^\w .+-]"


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


def _misplaced(name: str, key: str) -> InputError:
    """In TOML, a key below [let] becomes a name. A penalty would so be dropped without a word."""
    return InputError(f"{key} is a key, so {name} is no name for let; move it above [let]")


def _names_of(let: Let) -> dict[str, Any]:
    for name in let if isinstance(let, Mapping) else ():
        if name in (*_KEYS, "up_to"):
            raise _misplaced(name, name)
    return checked(let)


class OwnPiece(NamedTuple):
    """The formulas on one piece, which ends at `up_to`. `names` are in the order of their use."""

    up_to: Node
    names: dict[str, Node]
    integrands: dict[str, Node]


def _piece(
    integrands: dict[str, Any], shared: dict[str, Any], piece: Mapping[str, Any]
) -> OwnPiece:
    own = _names_of(piece.get("let"))
    if twice := own.keys() & shared.keys():
        raise InputError(f"{min(twice)} is defined both here and for all pieces")
    known = definitions(in_order(shared | own))
    names = {name: definition.tree for name, definition in known.items()}
    trees = {key: parse_value(formula, key, known) for key, formula in integrands.items()}
    up_to = parse_value(piece["up_to"], "up_to", known)
    if varying := up_to.names() & NAMES_WITH_P:
        raise InputError(f"up_to is one point, so it cannot depend on {min(varying)}")
    everything = names | trees | {"up_to": up_to}
    used = {node.defined_as for tree in everything.values() for node in tree.walk()}
    for name in names:
        if name not in used and get_close_matches(name.lower(), ["penalty"], cutoff=0.7):
            raise _misplaced(name, "penalty")
    for key, tree in everything.items():
        if whole := tree.names() & NAMES_WITH_INTEGRAL:
            raise InputError(f"{key} cannot use {min(whole)}; give a shared formula a name in let")
    return OwnPiece(up_to, names, trees)


def _place(number: int, pieces: Sequence[Mapping[str, Any]]) -> str:
    """How an error names a piece. A name that only other pieces define is the likely cause."""
    names = [set(map(str, x["let"] if isinstance(x.get("let"), Mapping) else ())) for x in pieces]
    lacking = ", ".join(map(quoted, sorted(set().union(*names) - names[number - 1])))
    return f"piece {number}, which does not define {lacking}" if lacking else f"piece {number}"


def _as_read(pieces: Sequence[OwnPiece], keys: Iterable[str]) -> dict[str, str]:
    """The text of each formula, which must read alike in all these pieces. a(theta) need not: it
    is the value of an a that depends on theta, and otherwise a product."""
    texts = {}
    for key in keys:
        readings = {str((x.names | x.integrands)[key].with_own_names()) for x in pieces}
        texts[key], *others = sorted(readings)
        if others:
            raise InputError(
                f"{key} reads as {texts[key]} in one piece and as {others[0]} in another; "
                "write one of the two"
            )
    return texts


class OwnAnalysis:
    """Your own analysis, as formulas in the language of `integrate`.

    gain, loss, penalty: integrated over p from 0 to theta. Then epsilon is the lesser of
        gain - loss and epsilon_privileged - penalty. With no penalty, it is gain - loss.
    let: a dict of your own names, each with a formula or a number, in any order.
    pieces: a case distinction over p, as a list of dicts. Each has a `let` that holds as far as
        its `up_to`, which is a formula without p. The last ends at "theta".
    name, note: what the results are called, and a sentence of yours that goes with them.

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
    ) -> None:
        if not isinstance(note, str | None):
            raise TypeError(f"note must be text, not {type(note).__name__}")
        self.name = checked_name("own" if name is None else name)
        self.note = " ".join("".join(x if x.isprintable() else " " for x in note or "").split())
        pieces = () if pieces is None else pieces
        if not isinstance(pieces, list | tuple) or not all(isinstance(x, Mapping) for x in pieces):
            raise TypeError("the pieces must be a list; in a file, start each with [[piece]]")
        if len(pieces) > MAX_PIECES:
            raise InputError(f"an analysis may have at most {MAX_PIECES} pieces")
        given = {"gain": gain, "loss": loss} | ({} if penalty is None else {"penalty": penalty})
        shared = _names_of(let)
        self.parsed = [] if pieces else [_piece(given, shared, {"up_to": "theta"})]
        pieces_as_read = []
        for number, piece in enumerate(pieces, 1):
            with errors_in(_place(number, pieces)):
                _need_keys(piece, ("up_to", "let"), ("up_to",))
                self.parsed.append(parsed := _piece(given, shared, piece))
            own = _as_read([parsed], piece.get("let") or ())
            pieces_as_read.append({"up_to": str(parsed.up_to.with_own_names()), "let": own})
        if pieces and pieces_as_read[-1]["up_to"] != "theta":
            raise InputError('the last piece must have up_to = "theta"')
        self._formulas = {
            **dict.fromkeys(INTEGRANDS),
            **_as_read(self.parsed, given),
            "let": _as_read(self.parsed, shared),
            "pieces": pieces_as_read,
        }

    @property
    def formulas(self) -> dict[str, Any]:
        """The texts as they were read, with every product written out. Results carry these."""
        return deepcopy(self._formulas)

    def __repr__(self) -> str:
        given = {**self._formulas, "name": self.name}
        return f"OwnAnalysis({', '.join(f'{key}={x!r}' for key, x in given.items() if x)})"


def read_analysis(path: str | os.PathLike[str]) -> OwnAnalysis:
    """The analysis in a TOML file. It is named after the file, unless it gives a name."""
    with Path(path).open("rb") as file:
        data = file.read(MAX_ANALYSIS_BYTES + 1)
    try:
        if len(data) > MAX_ANALYSIS_BYTES:
            raise InputError(f"an analysis may have at most {MAX_ANALYSIS_BYTES:,} bytes")
        try:
            keys = tomllib.loads(decoded(data), parse_float=Decimal)
        except ArithmeticError:
            raise InputError("a number in it has too large an exponent") from None
        except (ValueError, RecursionError) as error:
            raise InputError(
                f"this is no TOML: {error}. A formula goes in quotes, and in single ones if it has "
                "a backslash"
            ) from None
        _need_keys(keys, _KEYS, ("gain", "loss"))
        keys.setdefault("name", re.sub(_NOT_IN_A_NAME, "_", Path(path).stem)[:60])
        return OwnAnalysis(pieces=keys.pop("piece", None), **keys)
    except (InputError, TypeError) as error:
        raise InputError(f"{os.fspath(path)!r}: {error}") from None
