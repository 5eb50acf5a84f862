"""Roots of real functions: a guess by the secant method, then a proof by a change of sign."""

from collections.abc import Callable
from fractions import Fraction

from flint import arb, ctx

from bounds.numerics.precision import ball

Function = Callable[[arb], arb]


def secant(function: Function, first: arb, second: arb) -> arb:
    """A guess at a root by the secant method from two starting points. It proves nothing."""
    old, new = first.mid(), second.mid()
    at_old = function(old)
    for _ in range(100):
        at_new = function(new)
        rise = at_new - at_old
        if at_new.contains(0) or rise.contains(0):
            break
        old, new, at_old = new, (new - at_new * (new - old) / rise).mid(), at_new
    return new


def preimage(function: Function, value: Fraction) -> arb:
    """Enclose the x >= 0 with function(x) = value, for a function that increases from (0, 0).

    Gives NaN, which contains everything, if the signs on both sides cannot be certified.
    """
    if value == 0:
        return arb(0)
    target = ball(value)
    guess = secant(lambda x: function(x) - target, target / 2, target)
    for slack in range(4, ctx.prec, 4):
        radius = guess * arb(2) ** (slack - ctx.prec)
        low, high = (guess - radius).mid(), (guess + radius).mid()
        if low > 0 and function(low) < target < function(high):
            return low.union(high)
    return arb.nan()
