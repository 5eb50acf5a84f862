"""Results as rows of plain numbers, for pandas and the like."""

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from fractions import Fraction
from typing import Any

from bounds.values.enclosure import Enclosure
from bounds.values.foreign import double_beyond, fits_a_double
from bounds.values.record import Record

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
    return float(size.log10()) if size.lower > 0 else -math.inf if size.upper == 0 else math.nan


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
