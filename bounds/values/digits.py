"""The digits of an interval that may be shown, and Python's format specifications for them."""

import re
from decimal import (
    MAX_PREC,
    ROUND_CEILING,
    ROUND_FLOOR,
    ROUND_HALF_DOWN,
    ROUND_HALF_EVEN,
    ROUND_HALF_UP,
    Decimal,
)
from fractions import Fraction
from typing import NamedTuple

from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.precision import decimal_text, exact_text
from bounds.values.exact import MAX_EXPONENT, MAX_LENGTH
from bounds.values.intervals import Interval, Rounding, context

_SPECIFICATION = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>^]))?(?P<sign>[-+ ]?)(?P<zeros>0?)(?P<width>[0-9]*)"
    r"(?P<commas>,?)(?:\.(?P<precision>[0-9]{1,5}))?(?P<type>[eEfFgG%s]?)"
)


class Significant(NamedTuple):
    """Rounding to `figures` significant digits, trailing zeros included."""

    figures: int

    def __call__(self, x: Decimal, mode: str) -> Decimal:
        x = context(self.figures, mode).plus(x)
        return Places(self.figures - 1 - x.adjusted())(x, mode) if x else Decimal(0)


class Places(NamedTuple):
    """Rounding to `figures` places after the point."""

    figures: int

    def __call__(self, x: Decimal, mode: str) -> Decimal:
        return context(MAX_PREC, mode).quantize(x, Decimal(f"1e{-self.figures}"))


Rounder = Significant | Places


def _agreed(x: Interval, rounder: Rounder) -> Decimal | None:
    """What every number in x rounds to, whichever way ties go."""
    found = {rounder(end, mode) for end in x for mode in (ROUND_HALF_DOWN, ROUND_HALF_UP)}
    return found.pop() if len(found) == 1 else None


def nearest(x: Interval, rounder: Rounder) -> Decimal | None:
    """What every number in x rounds to, with one more digit if x holds a tie; else None.

    Ends on both sides of a tie (0.25 to one digit) agree again one digit further on.
    """
    found = _agreed(x, rounder)
    return _agreed(x, type(rounder)(rounder.figures + 1)) if found is None else found


def certain_digits(x: Interval, most: int) -> int:
    """The most significant digits, up to `most`, on which the ends agree. It may be 0."""
    return next((n for n in range(most, 0, -1) if nearest(x, Significant(n)) is not None), 0)


def is_short(x: Interval, digits: int) -> bool:
    """Whether x is one number, which this many digits write exactly."""
    return x.lower == x.upper == Significant(digits)(x.lower, ROUND_HALF_EVEN)


def text(x: Interval, rounding: Rounding, digits: int) -> str:
    """An interval as text with `digits` digits, all of which are right.

    That is the number itself if it is short and exact, one end for a bound, the rounded value if
    both ends agree on it, and otherwise both ends.
    """
    rounder = Significant(digits)
    if is_short(x, digits) and abs(x.lower.adjusted()) <= MAX_EXPONENT + MAX_LENGTH:
        return exact_text(Fraction(x.lower))
    low = decimal_text(rounder(x.lower, ROUND_FLOOR))
    high = decimal_text(rounder(x.upper, ROUND_CEILING))
    if rounding in ("up", "down"):
        return high if rounding == "up" else low
    found = nearest(x, rounder) if rounding == "nearest" else None
    return f"[{low}, {high}]" if found is None else decimal_text(found)


def _bound(x: Interval, rounding: Rounding, digits: int, rounder: Rounder) -> Decimal | None:
    """The rounded end of a bound, or None if its last digit would claim too much.

    A digit does so if it lies beyond `digits`, and is finer than the width of x.
    """
    end, mode = (x.upper, ROUND_CEILING) if rounding == "up" else (x.lower, ROUND_FLOOR)
    found = rounder(end, mode)
    last = int(found.as_tuple().exponent)
    narrow = context(3, ROUND_CEILING).subtract(x.upper, x.lower) <= Decimal(f"5e{last - 1}")
    return found if narrow or last > end.adjusted() - digits else None


def rounded(
    x: Interval, rounding: Rounding, digits: int, rounder: Rounder, *, ties: bool
) -> Decimal:
    """The one rounded number that stands for all of x, or a PrecisionError if there is none.

    With `ties`, a number that lies on a tie gets one more digit.
    """
    if rounding in ("up", "down"):
        found = _bound(x, rounding, digits, rounder)
    elif x.lower == x.upper:
        found = rounder(x.lower, ROUND_HALF_EVEN)
    else:
        found = nearest(x, rounder) if ties else _agreed(x, rounder)
    if found is None:
        kind = "places" if isinstance(rounder, Places) else "digits"
        advice = "show fewer, or compute it with more digits"
        if rounding == "interval":
            advice = "it is a confidence interval, so format it to show both ends, or use .middle"
        raise PrecisionError(f"cannot round {x} to {rounder.figures} {kind}; {advice}")
    return found if found or x.sign < 0 else found.copy_abs()


def _values(x: Interval, rounding: Rounding, digits: int, asked: re.Match[str]) -> list[Decimal]:
    """The one rounded number to show, or both ends."""
    if asked["type"] in ("", "s") and asked["precision"] is None:
        shown = text(x, rounding, digits)
        return [x.lower] if "/" in shown else [Decimal(end) for end in shown.strip("[]").split(",")]
    count = int(asked["precision"] or 6)
    rounders: dict[str, Rounder] = {
        "f": Places(count),
        "%": Places(count + 2),
        "e": Significant(count + 1),
        "g": Significant(max(count, 1)),
    }
    rounder = rounders[asked["type"].lower() or "g"]
    if rounding == "interval":
        return [rounder(x.lower, ROUND_FLOOR), rounder(x.upper, ROUND_CEILING)]
    return [rounded(x, rounding, digits, rounder, ties=True)]


def _notation(x: Decimal, kind: str) -> str:
    """The type in which `format` shows every digit of x, and adds none."""
    if kind in ("f", "F", "%") or (x and kind in ("e", "E")):
        return kind
    if x and "e" in decimal_text(x, 4):
        return "E" if kind == "G" else "e"
    return "f"


def formatted(x: Interval, rounding: Rounding, digits: int, specification: str) -> str:
    """What `format` gives: the number rounded in its direction, and laid out as a float is."""
    asked = _SPECIFICATION.fullmatch(specification)
    if not asked or (asked["type"] == "s" and asked["precision"]):
        raise InputError(f"{specification!r} is no format for an Enclosure; try .5f, .3e or .6g")
    sign, zeros, commas = asked.group("sign", "zeros", "commas")
    fill = asked["fill"] or ("0" if zeros and asked["align"] == ">" else " ")  # 0.9000 would lie
    layout = f"{fill}{asked['align'] or '>'}{asked['width']}"
    if not (sign or zeros or commas or asked["precision"] or asked["type"].strip("s")):
        return format(text(x, rounding, digits), layout)
    values, width = _values(x, rounding, digits, asked), int(asked["width"] or 0)
    each = width if len(values) == 1 else (width - len("[, ]")) // 2
    padding = f"0{each}" if zeros and not asked["align"] and each > 0 else ""
    ends = [format(end, sign + padding + commas + _notation(end, asked["type"])) for end in values]
    return format(ends[0] if len(ends) == 1 else f"[{', '.join(ends)}]", layout)
