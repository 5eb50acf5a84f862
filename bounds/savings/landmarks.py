"""Two values of theta that the plots mark: where net peaks, and where impatience stops paying."""

from fractions import Fraction

from flint import arb

from bounds.numerics.errors import PrecisionError
from bounds.numerics.precision import sign
from bounds.quantities.margins import gain_and_loss
from bounds.savings.search.net_shape import guess_peak_and_zero
from bounds.values.enclosure import Enclosure
from bounds.values.rule import Rule

_SPREAD = Fraction(1, 10**5)


def peak_and_zero(
    d: int, k: int, eligibility: Fraction | None = None
) -> tuple[Enclosure, Enclosure]:
    """A local maximum of net, and a zero after it. Certified signs bracket a guess at each."""

    def net(theta: Fraction) -> arb:
        gain, loss = gain_and_loss(d, k, Rule(theta, eligibility))
        return gain - loss

    def exceeds(theta: Fraction, other: Fraction) -> bool:
        return sign(lambda: net(theta) - net(other)) > 0

    peak, zero = guess_peak_and_zero(d, k, eligibility)
    before_peak, after_peak = peak * (1 - _SPREAD), peak * (1 + _SPREAD)
    before_zero, after_zero = zero * (1 - _SPREAD), zero * (1 + _SPREAD)
    is_peak = exceeds(peak, before_peak) and exceeds(peak, after_peak)
    is_zero = sign(lambda: net(before_zero)) > 0 > sign(lambda: net(after_zero))
    if not (is_peak and is_zero):
        raise PrecisionError(f"could not bracket the peak and the zero of net for d={d}, k={k}")
    return (
        Enclosure.between(before_peak, after_peak, 3),
        Enclosure.between(before_zero, after_zero, 3),
    )
