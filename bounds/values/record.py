"""How a result record compares, and shows itself at the prompt and in a notebook."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from fractions import Fraction
from html import escape
from typing import Any, ClassVar

from bounds.numerics.rationals import exact_text

PICKLE_VERSION = 1
"""Goes into each pickle of a record. Those of releases up to 0.3.0 have none, and count as 0."""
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

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"pickle_version": PICKLE_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored = dict(state)
        version = stored.pop("pickle_version", 0)
        self._fill(stored)
        if version < PICKLE_VERSION:
            self._fill(self._new_fields())

    def _new_fields(self) -> dict[str, object]:
        """For a pickle of an earlier version: the fields for which the default would be wrong."""
        return {}

    def _fill(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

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
