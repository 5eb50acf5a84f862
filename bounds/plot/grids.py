"""The points at which curves are computed."""

from fractions import Fraction

Span = tuple[Fraction, Fraction]

ALL_THETAS: Span = (Fraction(0), Fraction(1))


def evenly(span: Span, steps: int) -> list[Fraction]:
    low, high = span
    return [low + (high - low) * i / steps for i in range(steps + 1)]


def approach(end: Fraction, L: int) -> list[Fraction]:
    """Points just below `end`, where a power like p^L does nearly all of its rising."""
    return [end * (1 - Fraction(i, 4 * L)) for i in range(min(20, 4 * L))]
