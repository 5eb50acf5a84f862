"""How a result record shows itself at the prompt and in a notebook."""

from collections.abc import Iterator
from fractions import Fraction
from html import escape
from typing import ClassVar

from bounds.numerics.exact import exact_text


def shown(value: object) -> str:
    """A value as text: exact numbers in full, enclosures to their digits."""
    return exact_text(value) if isinstance(value, Fraction) else str(value)


class Record:
    """Base of the frozen dataclasses that the library returns."""

    _hidden: ClassVar[tuple[str, ...]] = ()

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
