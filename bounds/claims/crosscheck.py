"""Pickles of release 0.1.0 look for `Comparison` here."""

from bounds.experiments.crosscheck import Comparison

__all__ = ["Comparison"]
