"""The points at which curves are computed."""

from fractions import Fraction

from bounds.plot.arguments import Span

LEGEND_DIGITS = 3


DRAWN_DIGITS = 6


def evenly(span: Span, steps: int) -> list[Fraction]:
    low, high = span
    return [low + (high - low) * i / steps for i in range(steps + 1)]


def approach(end: Fraction, L: int) -> list[Fraction]:
    """Points just below `end`, where a power like p^L does nearly all of its rising."""
    return [end * (1 - Fraction(i, 4 * L)) for i in range(min(20, 4 * L))]


def steps(count: int) -> list[Fraction]:
    return [Fraction(i, count) for i in range(count + 1)]
