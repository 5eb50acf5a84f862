"""A search for theta and c that knows nothing of an analysis but its saving under each rule."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from math import exp, log, sqrt
from typing import TypeAlias

from flint import arb

from bounds.numerics.precision import working
from bounds.values.rule import Rule

Saving: TypeAlias = Callable[[Rule], arb]

ROUGH_BITS = 53
_LOG_THETAS = [*(-0.01 * 1.6**i for i in range(20, -1, -1)), 0.0]
_LOG_CS = [log(0.415) - i for i in (48, 36, 28, 22, 18, 14, 11, 8, 6, 4, 3, 2, 1, 0)]
_GOLDEN = (3 - sqrt(5)) / 2


def _decimal(logarithm: float, digits: int) -> Fraction:
    return Fraction(f"{exp(logarithm):.{digits}g}")


def _peak(value: Callable[[float], arb], grid: Sequence[float], tolerance: float) -> float:
    """The best point of the grid, improved by golden sections. These only compare values, so they
    cope with a kink and with values below the range of doubles."""
    value = cache(value)
    i = max(range(len(grid)), key=lambda i: value(grid[i]))
    low, best, high = grid[max(i - 1, 0)], grid[i], grid[min(i + 1, len(grid) - 1)]
    while high - low > tolerance:
        far = low if best - low > high - best else high
        probe = best + _GOLDEN * (far - best)
        if value(probe) > value(best):
            low, high = (low, best) if probe < best else (best, high)
            best = probe
        else:
            low, high = (probe, high) if probe < best else (low, probe)
    return best


def _rough(saving: Saving, rule: Rule) -> arb:
    with working(ROUGH_BITS):
        value = saving(rule)
        return value.mid() if value.is_finite() else arb.neg_inf()


def best_theta(saving: Saving, eligibility: Fraction | None) -> Rule:
    """The rule with this eligibility and the largest saving found."""

    def rule_at(log_theta: float) -> Rule:
        return Rule(_decimal(log_theta, 7), eligibility)

    return rule_at(_peak(lambda x: _rough(saving, rule_at(x)), _LOG_THETAS, 1e-6))


def best_rule(saving: Saving) -> Rule:
    """The rule with the largest saving found. Its eligibility is None if that is the paper's c."""

    def rule_at(log_c: float) -> Rule:
        return best_theta(saving, None if log_c == _LOG_CS[-1] else _decimal(log_c, 3))

    return rule_at(_peak(lambda x: _rough(saving, rule_at(x)), _LOG_CS, 0.01))
