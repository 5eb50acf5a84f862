"""delta(p): the extra cut probability of a privileged variable's tree.

Appendix B treats two equal labels under different level-1 nodes, and leaves two exponents open.
Those, and the other kinds of privilege, are this project's: docs/mathematics.md derives them.
"""

from collections.abc import Callable

from bounds.formulas import Real
from bounds.formulas.cuts import branching

Delta = Callable[[Real, Real], Real]


def placements(d: int, k: int) -> dict[str, Delta]:
    """delta as a function of (p, R), for each kind of privilege that exists at this d and k."""
    L = branching(d, k)

    def two_parents(p: Real, R: Real) -> Real:
        return p * (1 - p) * (1 - R) ** 2 * R ** (2 * L + k - 5)

    def one_parent(p: Real, R: Real) -> Real:
        return p * (1 - R) ** 2 * R ** (L + k - 4)

    def missing(p: Real, R: Real) -> Real:
        return (1 - p) * (1 - R) * R ** (L + k - 3)

    rows: list[tuple[str, bool, Delta]] = [
        ("level 3, under different level-1 nodes", k >= 3, two_parents),
        ("level 3, under one level-1 node", d >= 3, one_parent),
        ("levels 1 and 3", k >= 3, one_parent),
        ("a missing level-3 node", True, missing),
    ]
    return {name: delta for name, exists, delta in rows if exists}
