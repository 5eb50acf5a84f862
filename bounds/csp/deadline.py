"""A time limit that the long loops of reading and solving look at."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


class OutOfTimeError(Exception):
    """The time of the enclosing `time_limit` is up."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    token = _deadline.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def mind_the_time() -> None:
    """Raise OutOfTimeError if the time of the enclosing `time_limit` is up."""
    if time.monotonic() > _deadline.get():
        raise OutOfTimeError
