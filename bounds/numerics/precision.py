"""Arb's working precision, conversions to and from balls, and the certified sign of a number."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import arb, ctx

from bounds.numerics.errors import PrecisionError
from bounds.numerics.rationals import to_fmpq, to_fraction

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
