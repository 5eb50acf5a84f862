"""Pickles of release 0.1.0 look for `Success` here."""

from bounds.experiments.success import Success

__all__ = ["Success"]
