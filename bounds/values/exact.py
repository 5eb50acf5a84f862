"""Exact numbers and text, read from what callers pass and what people type."""

import io
import json
import numbers
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import SupportsFloat, TypeAlias, cast

from bounds.numerics.errors import InputError
from bounds.values.foreign import as_typed

Number: TypeAlias = str | SupportsFloat
Parameter: TypeAlias = int | str | Fraction

MAX_EXPONENT = 1000
MAX_LENGTH = 1100
MAX_LIST = 10_000
MAX_JOBS = 256
MAX_SEED = 2**64 - 1
_LARGEST = 10 ** (MAX_EXPONENT + MAX_LENGTH)

DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE](?P<exponent>[+-]?[0-9]+))?"
_NUMBER = re.compile(rf"[+-]?(?:[0-9]+/0*[1-9][0-9]*|{DECIMAL})")


def decoded(data: bytes) -> str:
    """A file in UTF-8, UTF-16 or UTF-32 as text, with line feeds. A stray byte becomes U+FFFD."""
    text = io.TextIOWrapper(io.BytesIO(data), json.detect_encoding(data), "replace").read()
    return text.strip("\ufeff\x1a")


def quoted(value: object) -> str:
    """A caller's value, short and on one line, for an error message."""
    if isinstance(value, int | Fraction) and abs(value.numerator) * value.denominator > _LARGEST:
        return "so long a number"
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def rational(value: object, name: str) -> Fraction:
    """A caller's number as a Fraction. A float counts as the decimal it prints as: 0.1 is 1/10."""
    if isinstance(value, bool) or not isinstance(value, str | Decimal | numbers.Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not isinstance(value, str | Decimal | numbers.Rational):
        value = as_typed(value)
    if isinstance(value, numbers.Rational):
        exact = Fraction(int(value.numerator), int(value.denominator))
        if max(abs(exact.numerator), exact.denominator) > _LARGEST:
            raise InputError(f"{name} has more than {MAX_EXPONENT + MAX_LENGTH} digits")
        return exact
    text = re.sub(r" ?/ ?", "/", str(value).strip().replace("−", "-"))
    if len(text) > MAX_LENGTH:
        raise InputError(f"{name} is longer than {MAX_LENGTH} characters")
    match = _NUMBER.fullmatch(text)
    if not match:
        forms = "a finite decimal or a fraction, such as 0.001, 1e-6 or 1/3"
        raise InputError(f"{name} must be {forms}, not {quoted(text)}")
    if abs(int(match["exponent"] or 0)) > MAX_EXPONENT:
        raise InputError(f"the exponent of {name} must be within ±{MAX_EXPONENT}: {quoted(text)}")
    return Fraction(text)


def integer(value: object, name: str, low: int, high: int) -> int:
    """The value as an integer from low to high."""
    with suppress(InputError):
        exact = rational(value, name)
        if exact.denominator == 1 and low <= exact <= high:
            return int(exact)
    most = high if high < 10**30 else f"{Decimal(high):.0e}"
    raise InputError(f"{name} must be an integer from {low} to {most}, not {quoted(value)}")


def unit(value: object, name: str) -> Fraction:
    """The value as an exact number in [0, 1]."""
    exact = rational(value, name)
    if not 0 <= exact <= 1:
        raise InputError(f"{name} must lie in [0, 1], not {quoted(value)}")
    return exact


def listed(values: Number | Iterable[Number], name: str) -> list[Number]:
    """One value or several, as a list that is neither empty nor too long."""
    single = isinstance(values, str) or not isinstance(values, Iterable)
    found = list(islice(cast("Iterable[Number]", [values] if single else values), MAX_LIST + 1))
    if not 1 <= len(found) <= MAX_LIST:
        raise InputError(f"{name} must list from 1 to {MAX_LIST} values")
    return found


def seed_of(value: object) -> int:
    """The value as a seed."""
    return integer(value, "seed", 0, MAX_SEED)


def job_count(value: object) -> int:
    """The value as a number of worker processes."""
    return integer(value, "jobs", 1, MAX_JOBS)


def choice(value: object, name: str, options: Collection[str]) -> str:
    """The option that the value names in any letter case, in its own spelling."""
    for option in options:
        if isinstance(value, str) and value.strip().casefold() == option.casefold():
            return option
    raise InputError(f"{name} must be one of {', '.join(options)}, not {quoted(value)}")
