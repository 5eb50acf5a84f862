"""R and Q: Proposition 13, and the bounds in Proposition 28."""

from fractions import Fraction
from functools import partial

from bounds.formulas import Real
from bounds.formulas.cuts import branching, critical, p_of_R, step
from bounds.language.domain import Domain, Symbols
from bounds.language.prover.decide import signs
from bounds.language.prover.inequality import prove
from bounds.ledger.derivation import Steps, for_all_pairs
from bounds.ledger.entries import branches, claim
from bounds.ledger.findings import Finding, argument, exactly, nonnegative, refutes
from bounds.ledger.kernel.theorems import Theorem, any_L, any_pair
from bounds.ledger.proofs import root_bounds
from bounds.numerics.precision import exact_text
from bounds.values.record import Status

ALL_P = "every $p$ in $[0, 1]$"

_for_all_L = partial(for_all_pairs, applies=branches)
_about_R = partial(Theorem, where=("p <= 1",), pairs=any_L())


def below_critical(d: int, k: int) -> Domain:
    """The range p <= 1 - 1/L. The prover's variable there is R, so `derivative` is d/dR."""
    return Domain(d, k, high=critical(branching(d, k)))


@_for_all_L(
    "prop-13",
    "Proposition 13",
    "$R = p + (1−p)R^L$ has one root in $[0, 1)$ if $p < 1 − 1/L$, and otherwise none. The roots "
    "of $Q = (p + (1−p)Q^(d−1))^(k−1)$ in $[0, 1]$ are the $(k−1)$-th powers of its roots there.",
    ALL_P,
    title="no root in $[0, 1)$ other than $R$",
    caveat="That the cut probability is the least root is taken on trust.",
    origin="corrected",
    depends=("branching-process",),
)
def proposition_13() -> Steps:
    root = "x = p + (1-p)*x^L"
    yield "$R$ is a root, and it is below 1 for small $p$:"
    yield _about_R("R = p + (1-p)*R^L", root_bounds.equation())
    yield _about_R("R < 1", root_bounds.below_one(), where=("p < 1 - 1/L",))
    yield "There is no other root $x$ in $[0, 1)$, and none at all for large $p$:"
    yield _about_R(
        "x = R",
        root_bounds.only_root(),
        where=(root, "x < 1", "p <= 1"),
        reason="$x − R ≤ G(x) − G(R) = 0$",
    )
    yield _about_R("p < 1 - 1/L", root_bounds.root_needs_small_p(), where=(root, "x < 1"))
    yield _about_R("R = 1", root_bounds.one_beyond(), where=("1 - 1/L <= p <= 1",))
    pairs, from_y = any_pair(), "x = p + (1-p)*y^(d-1)"
    about_Q = partial(Theorem, pairs=pairs)
    yield "A root $y ≥ 0$ of the equation for $Q$ gives a root $x$ of that for $R$:"
    yield about_Q(
        root, root_bounds.root_from_Q(pairs), (from_y, "y = x^(k-1)"), reason="$y^(d−1) = x^L$"
    )
    yield about_Q(
        "x <= 1",
        root_bounds.root_from_Q_is_small(pairs),
        (from_y, "y <= 1", "p <= 1"),
        reason="$y^(d−1) ≤ 1$",
    )
    yield "Conversely,"
    yield about_Q(
        "x^(k-1) = (p + (1-p)*(x^(k-1))^(d-1))^(k-1)",
        root_bounds.Q_from_root(pairs),
        (root,),
        reason="raise the equation to the power $k − 1$",
    )
    yield "Left to the reader: so the roots of the two equations match, by $y = x^(k−1)$."


@claim(
    "prop-13-printed",
    "Proposition 13",
    "For $p < 1 − 1/L$, the equation $R = p + (1−p)R^L$ has only one root in $[0, 1]$.",
    "one value of $p$",
    branches,
    title="no root in $[0, 1]$ other than $R$",
    correction="prop-13",
    amendment="Write $[0, 1)$, since 1 is always a root of both equations.",
    effect="Nothing else changes: the smaller root is meant and used throughout.",
)
def proposition_13_printed(d: int, k: int) -> Finding:
    L = branching(d, k)
    at = p_of_R(Fraction(1, 2), L)
    found = [x for x in (Fraction(1, 2), Fraction(1)) if step(at, x, L) == x]
    below = prove("R < 1", d, k, p=(0, at)).verdict == Status.PROVED
    return refutes(
        below and at < critical(L) and len(found) == 2,
        f"at $p = {exact_text(at)}$, both $R = 1/2$ and $R = 1$ are roots",
    )


@_for_all_L(
    "r-convex",
    "Proposition 28, proof",
    "$R$ is a convex function of $p$ on $[0, 1 − 1/L]$.",
    "$p ≤ 1 − 1/L$",
    title="$R$ is convex up to $1 − 1/L$",
    depends=("prop-13",),
)
def R_is_convex() -> Steps:
    yield _about_R(
        "R_at(t*p + (1-t)*q) <= t*R_at(p) + (1-t)*R_at(q)",
        root_bounds.convex(),
        where=("p <= 1 - 1/L", "q <= 1 - 1/L", "t <= 1"),
        reason="at each place, $R$ is the least $z ≥ 0$ with that property",
    )


@_for_all_L("r-chord", "Proposition 28, proof", "$p ≤ R ≤ pL/(L−1)$.", ALL_P, depends=("prop-13",))
def R_is_below_its_chord() -> Steps:
    yield _about_R("p <= R", root_bounds.above_p())
    yield _about_R("R <= p*L/(L-1)", root_bounds.chord())


def _best_constant(L: int) -> Fraction:
    """The larger of (R - p)/p^L at its two ends: the limit at p = 0, and the value at 1 - 1/L."""
    return max(Fraction(1), (1 - critical(L)) / critical(L) ** L)


@claim(
    "prop-28-best",
    "Proposition 28",
    "The least $K$ with $R ≤ p + K·p^L$ is the larger of 1 and $L^(L−1)/(L−1)^L$: it is 2 for $L = "
    "2$, $9/8$ for $L = 3$, and 1 beyond.",
    ALL_P,
    branches,
    title="the least $K$ with $R ≤ p + Kp^L$",
    origin="project",
    depends=("r-chord", "prop-28-r"),  # they squeeze R/p to 1 at p = 0
)
def best_constant(d: int, k: int) -> Finding:
    L = branching(d, k)

    def growth(s: Symbols) -> Real:
        """The logarithmic derivative of (R - p)/p^L = (1 - p)(R/p)^L. R/p extends to 1 at 0."""
        ratio = s.R / s.p
        return L * ratio.derivative() / ratio - s.p.derivative() / (1 - s.p)

    pattern = [at.sign for at in sorted(signs(growth, below_critical(d, k), zeros=False))]
    turns = [sign for sign in pattern if sign]
    best = _best_constant(L)
    return argument(
        f"$K = {best}$",
        exactly(
            "the least $K$ is the supremum of $(R−p)/p^L$, which up to $p = 1 − 1/L$ never falls "
            "after rising",
            turns == sorted(turns),
        ),
        nonnegative(
            "beyond that point it is $(1−p)/p^L$, which falls",
            lambda s: -((s.R - s.p) / s.p**L).derivative(),
            Domain(d, k, low=critical(L)),
        ),
        exactly(
            "so it is largest at $p → 0$ or at $p = 1 − 1/L$, and that value is the stated $K$",
            best == {2: 2, 3: Fraction(9, 8)}.get(L, 1),
        ),
    )


@_for_all_L("prop-28-r", "Proposition 28", "$R ≤ p + 4p^L$.", ALL_P, depends=("r-chord",))
def proposition_28_for_R() -> Steps:
    yield _about_R("R <= p + 4*p^L", root_bounds.bound())


@_for_all_L("prop-28-q", "Proposition 28", "$Q ≤ (p + 4p^L)^(k−1)$.", ALL_P, depends=("prop-28-r",))
def proposition_28_for_Q() -> Steps:
    yield _about_R(
        "Q <= (p + 4*p^L)^(k-1)", root_bounds.bound_for_Q(), reason="raise to the power $k − 1$"
    )
