"""The former home of `f` and `abamo`."""

from bounds.language.integral import abamo, f

__all__ = ["abamo", "f"]
