"""The errors that do not point to a bug in this library."""


class InputError(ValueError):
    """Bad input. Any other ValueError is a fault of this library, and is not reported as input."""


class PrecisionError(ArithmeticError):
    """Cannot tell: the digits at hand, or the budget for more, do not settle the question.

    >>> bounds.R(3, 2, "0.2") < 0.25  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    PrecisionError: cannot compare
    """

    __module__ = "bounds"


class WorkerError(RuntimeError):
    """A worker process was killed from outside, as the system does when memory runs out."""
