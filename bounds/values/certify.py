"""From balls to enclosures: the precision rises until a result has the digits asked for."""

from collections.abc import Callable, Sequence

from flint import arb

from bounds.numerics.errors import PrecisionError
from bounds.numerics.precision import ladder, working
from bounds.values.enclosure import GUARD_DIGITS, Enclosure


def bits_for(digits: int) -> int:
    return (digits + GUARD_DIGITS) * 10 // 3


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
