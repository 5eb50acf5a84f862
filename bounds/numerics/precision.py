"""Exact rational numbers and Arb balls: conversions, the working precision and certified signs."""

import math
import threading
from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction

from flint import arb, ctx, fmpq

from bounds.numerics.errors import PrecisionError


def to_fmpq(x: Fraction | int) -> fmpq:
    return fmpq(x.numerator, x.denominator)


def to_fraction(x: fmpq) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def decimal_text(x: Decimal, places: int = 3) -> str:
    """Every digit of x: as 0.00123 if the first comes within `places` places, else as 1.23e-7."""
    exponent = int(x.as_tuple().exponent)
    return f"{x:f}" if x.adjusted() >= -places and exponent <= 0 else f"{x:e}"


def exact_text(x: Fraction) -> str:
    """A decimal if there is one that is not much longer than the fraction, else the fraction."""
    fraction = str(to_fmpq(x))
    places = x.denominator.bit_length()
    scaled = to_fmpq(x * 10**places)
    if x.denominator == 1 or scaled.q != 1:
        return fraction
    figures = str(scaled.p)
    kept = figures.rstrip("0")
    decimal = decimal_text(Decimal(f"{kept}e{len(figures) - len(kept) - places}"), 4)
    return decimal if len(decimal) <= len(fraction) + 3 else fraction


def short_decimal(low: Fraction, high: Fraction) -> Fraction:
    """A decimal strictly between low < high with the fewest places, as central as those allow."""
    middle, half = (low + high) / 2, (high - low) / 2

    def inside(places: int) -> bool:
        """Whether rounding moves the middle by less than `half`, in integers for speed."""
        scale: int = 10**places
        rest = middle.numerator * scale % middle.denominator
        moved = min(rest, middle.denominator - rest)
        return moved * half.denominator < half.numerator * middle.denominator * scale

    enough = math.ceil(1 / (high - low)).bit_length() // 3 + 1
    return round(middle, bisect_left(range(enough), True, key=inside))


MAX_EXTRA_BITS = 8192
"""How far precision may rise above its starting value."""

_LOCK = threading.RLock()


@contextmanager
def working(bits: int) -> Iterator[None]:
    """Set Arb's precision for a block. It is one global for all threads, hence the lock."""
    with _LOCK, ctx.workprec(bits):
        yield


def ladder(start: int) -> Iterator[int]:
    """The precisions to try in turn: start, then start + 64, + 128, ..., + MAX_EXTRA_BITS."""
    yield start
    extra = 64
    while extra <= MAX_EXTRA_BITS:
        yield start + extra
        extra *= 2


def ball(x: Fraction | int) -> arb:
    """A ball that contains x, at the working precision."""
    return arb(to_fmpq(x))


def ends(x: arb) -> tuple[Fraction, Fraction]:
    """Exact numbers below and above a finite ball."""
    return to_fraction(x.lower().fmpq()), to_fraction(x.upper().fmpq())


def ln(x: int | arb) -> arb:
    return arb(x).log()


def log2(x: int | arb) -> arb:
    return arb(x).log_base(2)


def sign(compute: Callable[[], arb]) -> int:
    """The certified sign. It is 0 only for an exact zero; "cannot tell" raises PrecisionError."""
    for bits in ladder(64):
        with working(bits):
            x = compute()
            if x > 0 or x < 0 or x.is_zero():
                return (x > 0) - (x < 0)
    raise PrecisionError(f"could not tell a number from zero with {bits} bits of precision")
