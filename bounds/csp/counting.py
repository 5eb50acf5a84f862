"""Exact counts of the runs that succeed, in tables over all sets of variables.

A set of variables is a row number here, in which variable i + 1 is binary digit i. Entry [K, i]
of a table of *choices* is the number of plausible colours of variable i + 1 once the set K is set
rightly, and 1 if it is in K. A step is right with probability 1/choices. Times M, the least common
multiple of 1, ..., d, that is an integer, its *weight*. Sums are of unbounded integers.
"""

from collections.abc import Iterable, Sequence
from math import lcm
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.numerics.parallel import report_progress

Array: TypeAlias = NDArray[Any]

CHUNK = 2**12
"""States are treated this many at a time, which bounds the memory and the wait for Ctrl-C."""


def table_of_choices(d: int, reasons: Sequence[Sequence[Iterable[int]]]) -> Array:
    """The table of choices. The supersets of reasons[i][j] rule out wrong colour j of i + 1."""
    n = len(reasons)
    choices = np.full((2**n, n), d, dtype=np.uint8)
    for j in range(d - 1):
        ruled_out = np.zeros((2**n, n), dtype=bool)
        for i in range(n):
            ruled_out[[2**i, *reasons[i][j]], i] = True
        for i in range(n):  # pass it on from each set without variable i + 1 to the one with it
            halves = ruled_out.reshape(-1, 2, 2**i * n)
            halves[:, 1] |= halves[:, 0]
        choices -= ruled_out
    return choices


def propagated(choices: Array) -> Array:
    """The table of a run that sets every variable with one plausible colour at once.

    Such a step cannot fail, so it is the same as to know more: row K is replaced by the row of its
    closure, which is K with the variables that it forces, those that they force, and so on.
    """
    rows, n = choices.shape
    closure = np.empty(rows, dtype=np.int32)
    for part in _chunks(np.arange(rows)):
        closure[part] = (choices[part] == 1) @ 2 ** np.arange(n)
    while not np.array_equal(further := closure[closure], closure):
        closure = further
    return choices[closure]


def common_multiple(d: int) -> int:
    """M, the least common multiple of 1, ..., d."""
    return lcm(*range(1, d + 1))


def _weights(d: int) -> Array:
    """Entry t is M/t, the weight of a step with t choices. Entry 0 is not used."""
    return np.array([0, *(common_multiple(d) // count for count in range(1, d + 1))], dtype=object)


def _chunks(states: Array) -> list[Array]:
    return [states[start : start + CHUNK] for start in range(0, len(states), CHUNK)]


def _has(sets: Array, i: int | Array) -> Array:
    return np.asarray(sets & 2**i != 0)


def patient_weights(choices: Array, d: int, *, keep: bool = False) -> Array:
    """N(K): the product of the weights, summed over all orders of the variables outside K.

    N(K) is the sum over x outside K of weight(K, x) N(K + x), and PPSZ succeeds with probability
    N({}) / (n! M^n). Without `keep`, each layer is dropped once the next is known.
    """
    rows, n = choices.shape
    sizes, weights = np.bitwise_count(np.arange(rows)), _weights(d)
    N = np.zeros(rows, dtype=object)
    N[-1] = done = 1
    for size in reversed(range(n)):
        for layer in _chunks(np.flatnonzero(sizes == size)):
            row, i = np.nonzero(~_has(layer[:, None], np.arange(n)))  # n - size entries in a row
            terms = weights[choices[layer[row], i]] * N[layer[row] + 2**i]
            N[layer] = terms.reshape(len(layer), n - size).sum(axis=1)
            done += len(layer)
            report_progress(done, rows)
        if not keep:
            N[sizes == size + 1] = 0
    return N


def _states(n: int) -> tuple[Array, Array]:
    """The sets K and E of each state. Its number in base 3 has digit 1 for K and 2 for E."""
    known, eligible = np.zeros(1, dtype=np.int32), np.zeros(1, dtype=np.int32)
    for i in range(n):
        known = np.concatenate([known, known + 2**i, known])
        eligible = np.concatenate([eligible, eligible, eligible + 2**i])
    return known, eligible


def _first_ready(choices: Array, known: Array, eligible: Array, cutoff: int) -> Array:
    """For each state, the digit of the while loop's next variable, or -1 if there is none."""
    first, fewest = np.full(len(known), -1, dtype=np.int8), np.full(len(known), cutoff + 1)
    for i in range(choices.shape[1]):
        counts = choices[:, i][known]
        better = _has(eligible, i) & (counts < fewest)
        first[better], fewest[better] = i, counts[better]
    return first


def impatient_weights(choices: Array, d: int, cutoff: int) -> dict[tuple[int, int], int]:
    """For s variables before theta, of which e are eligible: the sum of W(0, E) over |E| = e.

    In a state, K is set and E is eligible and still unset, and t = s - |K| variables remain before
    theta. W(K, E) is the product of the weights, summed over those orders of the variables outside
    K that have E among their first t. It is N(K) if t = 0. Otherwise

        W(K, E) = t weight(K, y) W(K + y, E - y)       if y is ready: it may have any of t places,
        W(K, E) = sum of weight(K, x) W(K + x, E - x)  over x outside K, if none is.
    """
    n, weights = choices.shape[1], _weights(d)
    N = patient_weights(choices, d, keep=True)
    K, E = _states(n)
    ready, size_of_E = _first_ready(choices, K, E, cutoff), np.bitwise_count(E)
    layers = [np.flatnonzero(np.bitwise_count(K) == size) for size in range(n + 1)]

    def step(states: Array, i: int) -> Array:
        """weight(K, x) W(K + x, E - x), where x has digit i."""
        after = np.where(_has(E[states], i), states - 3**i, states + 3**i)
        return np.asarray(weights[choices[K[states], i]] * W[after])

    sums = {}
    for s in range(n + 1):
        W = np.zeros(3**n, dtype=object)  # it stays 0 where E has more than t variables
        late = layers[s][size_of_E[layers[s]] == 0]
        W[late] = N[K[late]]
        for size in reversed(range(s)):
            t, layer = s - size, layers[size]
            for states in _chunks(layer[size_of_E[layer] <= t]):
                waiting = states[ready[states] < 0]
                for i in range(n):
                    early = states[ready[states] == i]
                    W[early] = t * step(early, i)
                    regular = waiting[~_has(K[waiting], i)]
                    W[regular] += step(regular, i)
        for e in range(s + 1):
            sums[s, e] = W[layers[0][size_of_E[layers[0]] == e]].sum()
        report_progress(s + 1, n + 1)
    return sums
