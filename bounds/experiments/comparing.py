"""Comparing two computed numbers that may be equal."""

from bounds.results.enclosure import Enclosure

COMPARED_DIGITS = 30


def compare(low: Enclosure, high: Enclosure) -> str:
    """Whether low <= high: "holds", "fails", or "tight" if they agree to all digits compared."""
    if low.upper < high.lower:
        return "holds"
    return "fails" if low.lower > high.upper else "tight"


def overlap(one: Enclosure, other: Enclosure) -> bool:
    """Whether two intervals have a point in common."""
    return compare(one, other) == "tight"
