"""The impatient cut probability W (Lemma 21), the densities of loss and gain, and delta(p).

Appendix B treats two equal labels under different level-1 nodes, and leaves two exponents open.
Those, and the other kinds of privilege, are this project's: docs/mathematics.md derives them.
"""

from collections.abc import Callable, Sequence

from bounds.formulas import Log2, Real
from bounds.formulas.cuts import Q_of_R, branching
from bounds.formulas.sums import divided_difference, power_quotient


def paper_eligibility(log2: Log2) -> Real:
    """The paper's c (Definition 4)."""
    return 2 - log2(3)


def abamo(q: Real, n: int) -> Real:
    """Probability that all but at most one of n independent events of probability q happen."""
    return q**n + n * (1 - q) * q ** (n - 1)


def late_and_eligible(p: Real, theta: Real, c: Real) -> Real:
    """Probability that a variable comes after p and is eligible, for p <= theta."""
    return c * (theta - p)


def W_below_theta(p: Real, Q: Real, theta: Real, c: Real, d: int, k: int) -> Real:
    """W for p < theta, as the paper defines it. From theta on, W = R."""
    marked = late_and_eligible(p, theta, c)
    return p + marked * abamo(p ** (k - 1), d - 1) + (1 - p - marked) * Q ** (d - 1)


def advantage(p: Real, R: Real, d: int, k: int) -> Real:
    """g(p) = abamo(p^(k-1), d-1) - R^L: how much more often an eligible late node is cut."""
    return abamo(p ** (k - 1), d - 1) - R ** branching(d, k)


def lift(p: Real, R: Real, theta: Real, c: Real, d: int, k: int) -> Real:
    """W - R = c (theta - p) g(p) for p < theta, without subtracting (proof of Proposition 31)."""
    return late_and_eligible(p, theta, c) * advantage(p, R, d, k)


def loss_density(W: Real, c: Real, L: int) -> Real:
    """Probability that an early variable is eligible and has all wrong colours ruled out."""
    return c * W**L


def gain_density(
    R: Real,
    excess: Real,
    a: Sequence[Real],
    k: int,
    chord: Callable[..., Real] = divided_difference,
) -> Real:
    """f(Q) - f(W^(k-1)) for W = R + excess, with the small factor `excess` taken out."""
    W = R + excess
    slope = chord(a, Q_of_R(W, k), Q_of_R(R, k))
    return -excess * power_quotient(W, R, k - 1) * slope


def leading_loss(theta: Real, c: Real, L: int) -> Real:
    """The main term of Proposition 22."""
    return c * theta ** (L + 1) / (L + 1)


def factor(d: Real, log2: Log2) -> Real:
    """1 + (d-1) log2(1 - 1/d). Times `leading_loss`, it is the main term of exponent - S."""
    return 1 + (d - 1) * (log2(d - 1) - log2(d))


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
