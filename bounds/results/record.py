"""How a result record compares, and shows itself at the prompt and in a notebook."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from fractions import Fraction
from html import escape
from typing import ClassVar

from bounds.numerics.rationals import exact_text


def shown(value: object) -> str:
    """A value as text: exact numbers in full, enclosures to their digits."""
    return exact_text(value) if isinstance(value, Fraction) else str(value)


def _content(value: object) -> object:
    """The value with every dataclass in it taken apart, so that enclosures compare as data."""
    if is_dataclass(value):
        compared = (getattr(value, field.name) for field in fields(value) if field.compare)
        return type(value), *map(_content, compared)
    if isinstance(value, dict):
        return frozenset((key, _content(item)) for key, item in value.items())
    return tuple(map(_content, value)) if isinstance(value, list | tuple) else value


class Record:
    """Base of the frozen dataclasses that the library returns.

    Two records are equal if they report the same: the same fields, with the same ends. To keep
    that and the repr, declare a subclass with `@dataclass(frozen=True, repr=False, eq=False)`.
    """

    _hidden: ClassVar[tuple[str, ...]] = ()

    def __eq__(self, other: object) -> bool:
        return _content(self) == _content(other) if type(other) is type(self) else NotImplemented

    def __hash__(self) -> int:
        return hash(_content(self))

    def _fields(self) -> Iterator[tuple[str, str]]:
        for name, value in vars(self).items():
            if value is not None and name not in self._hidden:
                yield name, shown(value)

    def __repr__(self) -> str:
        inside = ", ".join(f"{name}={text}" for name, text in self._fields())
        return f"{type(self).__name__}({inside})"

    def _repr_html_(self) -> str:
        cell = '<td style="text-align: left; white-space: pre-wrap">'
        rows = "".join(f"<tr><th>{n}</th>{cell}{escape(t)}</td></tr>" for n, t in self._fields())
        note = "" if "note" in vars(self) else getattr(self, "note", "")
        return f"<table>{rows}</table>" + (f"<p>{escape(note)}</p>" if note else "")
