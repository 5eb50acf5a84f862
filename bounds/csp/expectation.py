"""Moved."""

from bounds.csp.probability import area, expected_cost, impatient_view, jensen, law, situations

__all__ = ["area", "expected_cost", "impatient_view", "jensen", "law", "situations"]
