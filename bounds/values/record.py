"""The records that hold results: how they compare and show themselves, and their rows."""

import math
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from enum import Enum, StrEnum
from fractions import Fraction
from html import escape
from typing import Any, ClassVar

from bounds.numerics.precision import exact_text
from bounds.values.enclosure import Enclosure
from bounds.values.foreign import double_beyond, fits_a_double


class Status(StrEnum):
    """A verdict, from best to worst. Each equals its own name in lower case, and prints as that."""

    PROVED = "proved"
    CHECKED = "checked"
    UNDECIDED = "undecided"
    REFUTED = "refuted"

    def __repr__(self) -> str:
        return repr(self.value)


PROSE = {"note", "user_note", "title", "statement", "scope", "evidence", "effect", "amendment"}
"""Fields whose wording may change from release to release."""


def shown(value: object) -> str:
    """A value as text: exact numbers in full, enclosures to their digits."""
    return exact_text(value) if isinstance(value, Fraction) else str(value)


def _content(value: object) -> object:
    """The value with every dataclass in it taken apart, so that enclosures compare as data."""
    if is_dataclass(value):
        names = [field.name for field in fields(value) if field.compare]
    else:
        names = list(getattr(value, "_fields", ()))  # those of a named tuple
    if names:
        return type(value), *(_content(getattr(value, x)) for x in names if x not in PROSE)
    if isinstance(value, dict):
        return frozenset((key, _content(item)) for key, item in value.items())
    return tuple(map(_content, value)) if isinstance(value, list | tuple) else value


class Record:
    """Base of the frozen dataclasses that the library returns.

    Two records are equal if they report the same: the same fields, prose apart, with the same ends.
    To keep that and the repr, declare a subclass `@dataclass(frozen=True, repr=False, eq=False)`.
    """

    _hidden: ClassVar[tuple[str, ...]] = ()

    def __eq__(self, other: object) -> bool:
        return _content(self) == _content(other) if type(other) is type(self) else NotImplemented

    def __hash__(self) -> int:
        return hash(_content(self))

    def _shown(self) -> Iterator[tuple[str, str]]:
        for name, value in vars(self).items():
            if value is not None and name not in self._hidden:
                yield name, shown(value)

    def __repr__(self) -> str:
        inside = ", ".join(f"{name}={text}" for name, text in self._shown())
        return f"{type(self).__name__}({inside})"

    def _repr_html_(self) -> str:
        cell = '<td style="text-align: left; white-space: pre-wrap">'
        rows = "".join(f"<tr><th>{n}</th>{cell}{escape(t)}</td></tr>" for n, t in self._shown())
        note = "" if "note" in vars(self) else getattr(self, "note", "")
        return f"<table>{rows}</table>" + (f"<p>{escape(note)}</p>" if note else "")


_DOUBLE_DIGITS = 17


def _values(result: Any) -> dict[str, Any]:
    if isinstance(result, Enclosure):
        return {**dict(result.parameters), result.name or "value": result}
    if isinstance(result, Mapping):
        return dict(result)
    if is_dataclass(result):
        return {field.name: getattr(result, field.name) for field in fields(result)}
    if hasattr(result, "_asdict"):
        return dict(result._asdict())
    raise TypeError(f"rows takes results or dicts of them, not {type(result).__name__}")


def _numeric(value: object) -> Enclosure | None:
    if isinstance(value, Fraction):
        return Enclosure.of(value, _DOUBLE_DIGITS)
    return value if isinstance(value, Enclosure) else None


def _log10(number: Enclosure) -> float:
    size = abs(number)
    if size.lower > 0:
        return float(size.log10())
    return -math.inf if size.upper == 0 else math.nan


def rows(results: Iterable[object] | Record | Enclosure, *, ends: bool = False) -> list[Any]:
    """One dict for each result, with floats for its numbers: `pandas.DataFrame(rows(results))`.

    `results` holds records, enclosures or dicts of your own. With `ends`, and always for a
    confidence interval, NAME_lower and NAME_upper hold the ends, rounded outward. If a float cannot
    hold some NAME, there is a warning, and NAME_log10 holds the logarithm of its size.

    >>> bounds.rows([bounds.R(3, 2, "0.2"), bounds.R(3, 2, "0.9")])
    [{'d': 3, 'k': 2, 'p': 0.2, 'R': 0.25}, {'d': 3, 'k': 2, 'p': 0.9, 'R': 1.0}]
    """
    single = isinstance(results, Mapping) or not isinstance(results, Iterable)
    found: Any = [results] if single else results
    table = [_values(result) for result in found]
    extreme = dict.fromkeys(
        name
        for values in table
        for name, value in values.items()
        if (number := _numeric(value)) is not None and not fits_a_double(number.middle)
    )
    if extreme:
        names, logarithms = ", ".join(extreme), ", ".join(f"{name}_log10" for name in extreme)
        message = f"a float cannot hold every value of {names}; use {logarithms}"
        warnings.warn(message, RuntimeWarning, stacklevel=2)

    def columns(name: str, value: object) -> Iterable[tuple[str, object]]:
        number = _numeric(value)
        if number is None:
            yield name, value.value if isinstance(value, Enum) else value
            return
        yield name, float(number.middle)
        if number is value and (ends or number.rounding == "interval"):
            yield f"{name}_lower", double_beyond(number.lower, -math.inf)
            yield f"{name}_upper", double_beyond(number.upper, math.inf)
        if name in extreme:
            yield f"{name}_log10", _log10(number)

    return [dict(c for item in values.items() for c in columns(*item)) for values in table]
