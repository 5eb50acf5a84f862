"""The one enumeration behind the checks of trees on tiny instances.

Given pi(x) = p, a *state* says of each other variable whether it is early (before p), marked (later
and eligible) or neither. An *event* is a set of states, held as a bit mask, so that & and | mean
"and" and "or". So one pass over a tree decides its cut in all states at once.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike

from bounds.csp.probability import situations
from bounds.formulas import Real


def event(happens: ArrayLike) -> int:
    """The event that happens in the states for which these entries are true."""
    packed = np.packbits(np.asarray(happens, dtype=bool), bitorder="little")
    return int.from_bytes(packed.tobytes(), "little")


def _sizes(n: int) -> list[tuple[int, int]]:
    """How many of the n - 1 other variables can be early, and how many marked."""
    return [(i, j) for i in range(n) for j in range(n - i)]


class States:
    """The states of the variables but x, among n. Without `marks`, no variable is marked.

    `listed` has the sets of the early and of the marked variables in each state. Entry y of `early`
    and of `marked` is the event that y is so.
    """

    def __init__(self, n: int, x: int, *, marks: bool) -> None:
        self.listed = list(situations(n, x, early=marks))
        early, marked = np.array(self.listed).T
        self.early = [event(early >> y & 1) for y in range(n + 1)]
        self.marked = [event(marked >> y & 1) for y in range(n + 1)]
        a, b = np.bitwise_count(early), np.bitwise_count(marked)
        self._by_sizes = [event((a == i) & (b == j)) for i, j in _sizes(n)]

    def where(self, happens: int) -> Iterator[tuple[int, int]]:
        """The states in which the event happens."""
        bits = f"{happens % 2 ** len(self.listed):b}"
        return compress(self.listed, map(int, reversed(bits)))

    def counts(self, happens: int) -> tuple[int, ...]:
        """The event's states, counted by how many variables are early and how many marked."""
        return tuple((happens & states).bit_count() for states in self._by_sizes)


states_of = cache(States)


def weights(n: int, p: Real, e: Real) -> list[Real]:
    """The probability of a state of each size, if a variable is early with p and marked with e."""
    early, marked, neither = ([x**i for i in range(n)] for x in (p, e, 1 - p - e))
    return [early[i] * marked[j] * neither[n - 1 - i - j] for i, j in _sizes(n)]


def chance(counts: Iterable[int], of_a_state: Iterable[Real]) -> Real:
    """An event's probability, from its `counts` and the `weights`."""
    return sum(count * weight for count, weight in zip(counts, of_a_state, strict=True) if count)
