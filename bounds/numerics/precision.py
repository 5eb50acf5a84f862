"""Working precision: set for a block, and raised until a result has the digits asked for."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction

from flint import arb, ctx

from bounds.numerics.enclosure import GUARD_DIGITS, Enclosure
from bounds.numerics.exact import to_fmpq, to_fraction
from bounds.runtime.errors import PrecisionError as PrecisionError

MAX_EXTRA_BITS = 8192
"""How far precision may rise above its starting value."""

_LOCK = threading.RLock()


@contextmanager
def working(bits: int) -> Iterator[None]:
    """Set Arb's precision for a block. It is one global for all threads, hence the lock."""
    with _LOCK, ctx.workprec(bits):
        yield


def bits_for(digits: int) -> int:
    return (digits + GUARD_DIGITS) * 10 // 3


def ladder(start: int) -> Iterator[int]:
    """The precisions to try, up to the cap."""
    yield start
    extra = 64
    while extra <= MAX_EXTRA_BITS:
        yield start + extra
        extra *= 2


def ball(x: Fraction | int) -> arb:
    return arb(to_fmpq(x))


def ends(x: arb) -> tuple[Fraction, Fraction]:
    """Exact numbers below and above a finite ball."""
    return to_fraction(x.lower().fmpq()), to_fraction(x.upper().fmpq())


def log2(x: int | arb) -> arb:
    return arb(x).log_base(2)


def certify_all(compute: Callable[[], Sequence[arb]], digits: int) -> list[Enclosure]:
    """Run `compute` at rising precision until every ball has `digits` significant digits."""
    needed = bits_for(digits)
    for bits in ladder(needed + 24):
        with working(bits):
            balls = compute()
            if all(x.is_finite() and x.rel_accuracy_bits() >= needed for x in balls):
                return [Enclosure.of(x, digits) for x in balls]
    raise PrecisionError(f"could not certify {digits} digits with {bits} bits of precision")


def certify(compute: Callable[[], arb], digits: int) -> Enclosure:
    return certify_all(lambda: [compute()], digits)[0]


def sign(compute: Callable[[], arb]) -> int:
    """The certified sign. It is 0 only for an exact zero; "cannot tell" raises PrecisionError."""
    for bits in ladder(64):
        with working(bits):
            x = compute()
            if x > 0 or x < 0 or x.is_zero():
                return (x > 0) - (x < 0)
    raise PrecisionError(f"could not tell a number from zero with {bits} bits of precision")
