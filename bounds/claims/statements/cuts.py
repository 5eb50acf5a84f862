"""R and Q: Proposition 13, and the bounds in Proposition 28."""

from fractions import Fraction

from bounds.claims.evidence import argument, every, exactly, holds, nonnegative
from bounds.claims.record import Finding, branches, claim
from bounds.claims.symbolic import Q, R, identity, p
from bounds.formulas import Real
from bounds.formulas.cuts import Q_of_R, branching, critical, p_of_R, step
from bounds.formulas.sums import geometric
from bounds.numerics.exact import exact_text
from bounds.numerics.ratio import Ratio, TooLargeError
from bounds.prover.decide import Domain, Symbols, signs
from bounds.prover.status import Status

ALL_P = "every p in [0, 1]"


def below_critical(d: int, k: int) -> Domain:
    """Here R is the variable, so `derivative` is d/dR."""
    return Domain(d, k, high=critical(branching(d, k)))


def p_increases(d: int, k: int) -> Finding:
    return nonnegative("dp/dR > 0", lambda s: s.p.derivative(), below_critical(d, k), strict=True)


@claim(
    "prop-13",
    "Proposition 13",
    "R = p + (1−p)R^L has one root in [0, 1) if p < 1 − 1/L, and otherwise none. The roots of "
    "Q = (p + (1−p)Q^(d−1))^(k−1) in [0, 1] are the (k−1)-th powers of its roots there.",
    ALL_P,
    branches,
    origin="corrected",
    depends=("branching-process",),
)
def proposition_13(d: int, k: int) -> Finding:
    L, (x, _) = branching(d, k), Ratio.generators()
    G, curve = geometric(x, L)[0], p_of_R(x, L)
    ends = p_of_R(Fraction(0), L), p_of_R(Fraction(1), L)
    return argument(
        "p(R) maps [0, 1) one to one onto [0, 1 − 1/L)",
        identity(
            "R − p − (1−p)R^L = (1−R)((1−p)G − 1) with G = 1 + R + … + R^(L−1)",
            R - step(p, R, L),
            (1 - R) * ((1 - p) * geometric(R, L)[0] - 1),
        ),
        exactly("(1−p)G = 1 solves to p = p(R)", ((1 - curve) * G - 1).top.is_zero()),
        p_increases(d, k),
        exactly("p(0) = 0 and p(1) = 1 − 1/L", ends == (0, critical(L))),
        identity(
            "Q = R^(k−1) turns one equation into the (k−1)-th power of the other",
            (p + (1 - p) * Q ** (d - 1)).subs(Q, Q_of_R(R, k)),
            step(p, R, L),
        ),
    )


@claim(
    "prop-13-printed",
    "Proposition 13",
    "For p < 1 − 1/L, the equation for R has only one root in the closed interval [0, 1].",
    "one value of p",
    branches,
    correction="prop-13",
    amendment="The root is unique in [0, 1); R = 1 is always a root as well.",
    effect="Theorem 1 is not affected: the smaller root is meant and used throughout.",
)
def proposition_13_printed(d: int, k: int) -> Finding:
    L = branching(d, k)
    at = p_of_R(Fraction(1, 2), L)
    roots = [x for x in (Fraction(1, 2), Fraction(1)) if step(at, x, L) == x]
    if at < critical(L) and len(roots) == 2:
        return Finding(Status.REFUTED, f"at p = {exact_text(at)}, both R = 1/2 and R = 1 are roots")
    return Finding(Status.UNDECIDED, "found no second root")


@claim(
    "r-convex",
    "Proposition 28, proof",
    "R is a convex function of p on [0, 1 − 1/L].",
    "every p in [0, 1 − 1/L]",
    branches,
    depends=("prop-13",),
)
def R_is_convex(d: int, k: int) -> Finding:
    bends = nonnegative(
        "d²p/dR² ≤ 0", lambda s: -s.p.derivative().derivative(), below_critical(d, k)
    )
    return argument("R inverts an increasing concave function", p_increases(d, k), bends)


@claim(
    "r-chord", "Proposition 28, proof", "p ≤ R ≤ pL/(L−1).", ALL_P, branches, depends=("prop-13",)
)
def R_is_below_its_chord(d: int, k: int) -> Finding:
    return every(holds("p <= R", d, k), holds("R <= p*L/(L-1)", d, k))


def _best_constant(L: int) -> Fraction:
    """(R - p)/p^L at its two ends: the limit at p = 0, and the value at 1 - 1/L."""
    return max(Fraction(1), (1 - critical(L)) / critical(L) ** L)


@claim(
    "prop-28-best",
    "Proposition 28",
    "The least K with R ≤ p + K·p^L is the larger of 1 and L^(L−1)/(L−1)^L: it is 2 for L = 2, "
    "9/8 for L = 3, and 1 beyond.",
    ALL_P,
    branches,
    origin="project",
    depends=("prop-13",),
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
        f"K = {best}",
        exactly("up to 1 − 1/L, (R−p)/p^L never falls after rising", turns == sorted(turns)),
        nonnegative(
            "beyond, it is (1−p)/p^L, which falls",
            lambda s: -((s.R - s.p) / s.p**L).derivative(),
            Domain(d, k, low=critical(L)),
        ),
        exactly("the larger end has the stated value", best == {2: 2, 3: Fraction(9, 8)}.get(L, 1)),
    )


@claim("prop-28-r", "Proposition 28", "R ≤ p + 4p^L.", ALL_P, branches, depends=("prop-13",))
def proposition_28_for_R(d: int, k: int, constant: Fraction = Fraction(4)) -> Finding:
    try:
        return holds(f"R <= p + {constant}*p^L", d, k)
    except TooLargeError:
        enough = exactly(f"it is at most {constant}", _best_constant(branching(d, k)) <= constant)
        return argument("by the best constant", best_constant.check(d, k), enough)


@claim(
    "prop-28-q", "Proposition 28", "Q ≤ (p + 4p^L)^(k−1).", ALL_P, branches, depends=("prop-28-r",)
)
def proposition_28_for_Q(d: int, k: int, constant: Fraction = Fraction(4)) -> Finding:
    try:
        return holds(f"Q <= (p + {constant}*p^L)^(k-1)", d, k)
    except TooLargeError:
        bound = proposition_28_for_R.check(d, k, constant)
        return argument("Q = R^(k−1) increases with R", holds("0 <= R", d, k), bound)
