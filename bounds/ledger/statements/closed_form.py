"""A closed form for epsilon. docs/proofs/closed-form.md proves it, and numbers the steps."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import comb, prod

from flint import arb, fmpz, fmpz_poly

from bounds.formulas import Real
from bounds.formulas.closed_form import N, paper_lower_bound, sharpened_lower_bound
from bounds.formulas.cuts import branching, critical
from bounds.language.domain import Symbols
from bounds.language.prover.inequality import prove
from bounds.ledger.derivation import Steps, for_all_pairs, formula
from bounds.ledger.entries import claim, three_colours
from bounds.ledger.findings import Finding, argument, exactly, nonnegative
from bounds.ledger.kernel.rules import number
from bounds.ledger.kernel.theorems import Theorem, read, three_or_more
from bounds.ledger.proofs import saving_bounds
from bounds.ledger.statements.cut_bounds import below_critical
from bounds.numerics.precision import exact_text
from bounds.quantities.margins import epsilon_privileged
from bounds.savings.analyses import exponent
from bounds.values.enclosure import Enclosure, certify


def _by_balls(text: str) -> Theorem:
    """An inequality between two constants with logarithms in them."""
    (goal,) = read(text, three_or_more())
    return Theorem(text, number(0, goal.term), reason="by interval arithmetic")


@for_all_pairs(
    "closed-form-algebra",
    "beyond Theorem 1",
    "The steps of closed-form that are listed in the evidence hold. They derive each constant of "
    "its proof from the earlier ones. The proof is in docs/proofs/closed-form.md.",
    "these steps only, and not the closed form itself",
    title="the arithmetic of the closed form",
    caveat="These are single steps of its proof, and not the closed form itself.",
    depends=("r-chord", "appendix-e", "delta-positive", "delta-worst"),
)
def algebra() -> Steps:
    yield "Step 1, for $R^L ≤ 1.066p^L$:"
    yield from map(Theorem, ["(1/32)^2 = 1/1024", "1/(1 - 1/32) = 32/31", "(32/31)^2 <= 1.066"])
    yield "Step 2, for $0.99w ≤ g ≤ w$, where $w = (d−1)(1 − p^(k−1))p^m$ and $g = w + p^L − R^L$:"
    yield _by_balls("6.9*log2e <= log2(1024)")
    yield from map(Theorem, ["2/32 = 1/16", "1.066 - 1 = 0.066", "0.066 <= 0.01*6.9"])
    yield Theorem("1 - 0.01 = 0.99")
    yield Theorem(
        "p^L <= R^L", saving_bounds.power_of_R(), ("p <= 1",), reason="raise to the power $L$"
    )
    yield "Step 3, for $gain ≥ 1.146M$:"
    yield _by_balls("1.158 <= 2*log2(3/2)*(1 - 1/1024) - (2*log2(3/2) - 1)/16")
    yield Theorem("1.146 <= 0.99*1.158")
    yield Theorem("W <= 1", saving_bounds.at_most_one(), ("p <= theta <= 1",))
    yield "Step 4, for $loss ≤ 1.075M$ and $net ≥ 0.07M$:"
    yield _by_balls("log2(1.066) + log2e*2/240 <= log2(1.075)")
    yield Theorem("0.07 <= 1.146 - 1.075")
    yield "Step 5, for $0.06/N ≤ ε_priv ≤ 3/N$, where $N = dL^4$, or $dL^3$ if $k = 2$:"
    yield Theorem(
        "1 - p <= 1 - R + 1/L", saving_bounds.R_is_near_p(), ("p <= 1",), reason="$R − p ≤ R/L$"
    )
    yield Theorem("4 <= L", saving_bounds.wide_clauses(), ("3 <= k",), reason="$d − 1 ≥ 2$")
    yield Theorem("1/(12*L^3) <= (1 - 1/L)^2/(L*(L+1)*(L+2))")
    yield Theorem("n*(n+1)*(n+2)*(n+3) <= (n + 3/2)^4")
    yield Theorem("27/(625*L^4) <= 3*(3/4)^2/(2*L+k-3 + 3/2)^4")
    yield Theorem("6/(2*L+k-3)^4 + 2/(L*(2*L+k-3)^3) <= 2/L^4")
    yield from map(_by_balls, ["1.44 < log2e", "log2e < 1.45"])
    yield from map(Theorem, ["0.06 <= 1.44/12", "0.06 <= 1.44*27/625", "1.45*2 <= 3"])
    yield "Part (a), for the size of $c$ and then both margins, times $N$:"
    yield from map(Theorem, ["6*L^2 <= d*L^3", "L/(20*6*L^2) <= 1/240"])
    yield from [Theorem("1100/(240*L)^2 <= (1/14)^2"), _by_balls("1/14 < paper_c")]
    yield from map(Theorem, ["0.06 - 1/20 = 0.01", "1/(500000*L) <= 0.01"])
    yield Theorem("1/(500000*L) <= 0.07/(20*1100*(L+1))")
    yield "Part (b), for $gain ≤ 16cθ/L$, with the integral taken term by term:"
    yield Theorem(
        "(d-1)*(1 - p^(k-1))*p^m <= L*(1-p)*p^m",
        saving_bounds.one_colour_left(),
        reason="put $x = 1$, $y = p$ and $n = k − 2$",
    )
    yield from map(Theorem, ["L/2 <= m", "2*L^2*(1/(L+2) - 2/(L+4) + 1/(L+6)) <= 16/L"])
    yield Theorem("16*3 = 48")
    yield Theorem("p <= W", saving_bounds.above_p(), ("p <= theta <= 1",))
    yield Theorem(
        "theta - p <= theta*(1-p)", saving_bounds.time_left(), ("theta <= 1",), reason="$pθ ≤ p$"
    )
    yield "Part (c), as for (a):"
    yield from map(Theorem, ["L^2/(40*6*L^2) = 1/240", "1.066*L/(40*1024*(L+1)) <= 0.01"])
    yield from map(Theorem, ["1/1000000 <= 0.06 - 0.01", "1/1000000 <= 0.07*L/(40*1100*(L+1))"])


INEQUALITIES = [
    ("Step 1", "(1 + p/(L-1))^L <= (1+p)^2", "1"),
    ("Step 2", "6.9 p^L <= w", "θ"),
    ("Step 2", "w^2 <= 4 p^L", "1"),
    ("Step 3", "1.146 M <= gain", ""),
    ("Step 4", "loss <= 1.075 M", ""),
    ("Part (b)", "gain <= 16 c theta/L", ""),
]
"""What `prove` decides at each pair: the step, the text, and the end of the range of p, if any."""
_NAMES = {"w": "(d-1)(1 - p^(k-1)) p^(L-k+1)", "M": "c theta^(L+1)/(L+1)"}


def chosen(d: int, k: int) -> tuple[Fraction, Fraction, Fraction]:
    """theta = 2^(-10/L), rounded down to five decimals, and the c of parts (a) and (c) there."""
    L = branching(d, k)
    theta = Fraction(int(fmpz(10 ** (5 * L) // 1024).root(L)), 10**5)
    return theta, 1 / (20 * N(d, k) * theta), L / (40 * N(d, k) * theta)


def inequality(step: str, text: str, end: str, d: int, k: int) -> Finding:
    theta, _, c = chosen(d, k)
    high = theta if end == "θ" else 1
    let = {name: formula for name, formula in _NAMES.items() if name in text}
    proof = prove(text, d, k, theta=theta, p=(0, high), eligibility=c, let=let)
    where = f"for $p ≤ {end}$" if end else "at the $c$ of (c)"
    return Finding(proof.verdict, f"{step}: {formula(text)} {where}")


def size_of_R(d: int, k: int) -> Finding:
    """The first inequality of step 1. For a large L, `prove` would start a process for it."""

    def room(s: Symbols) -> Real:
        return s.p**2 - ((s.L - 1) * (1 - s.p)) ** 2 * s.R**s.L

    label = "Step 1: $((L−1)(1−p))^2·R^L ≤ p^2$ for $p ≤ 1 − 1/L$"
    return nonnegative(label, room, below_critical(d, k))


def _binomial_law(n: int) -> list[fmpz_poly]:
    """Entry i is Pr[Bin(n, 1-q) = i], as a polynomial in q."""
    return [(comb(n, i) * fmpz_poly([1, -1]) ** i).left_shift(n - i) for i in range(n + 1)]


def _differentiates(n: int) -> bool:
    """Whether d/dq E g(Bin(n, 1-q)) = -n E[g(X+1) - g(X)] for every g, with X = Bin(n-1, 1-q)."""
    shorter = pairwise([fmpz_poly(), *_binomial_law(n - 1), fmpz_poly()])
    terms = zip(_binomial_law(n), shorter, strict=True)
    return all(term.derivative() == n * (same - less) for term, (less, same) in terms)


def _counts_colours(n: int) -> bool:
    """Whether n (1-q) E g(X) = E[Y g(Y-1)] for every g, with X = Bin(n-1, 1-q), Y = Bin(n, 1-q)."""
    terms = enumerate(zip(_binomial_law(n - 1), _binomial_law(n)[1:], strict=True), 1)
    return all(fmpz_poly([n, -n]) * shorter == Y * term for Y, (shorter, term) in terms)


def slope_of_cost(d: int, two_to_lambda: Fraction = Fraction(9, 4)) -> Iterator[Finding]:
    """Step 3, for every q in [0, 1]. Each side is a mean over a binomial law.

    So it is enough to compare the terms, which are logarithms of rational numbers.
    """
    rises = [Fraction(X + 2, X + 1) for X in range(d - 1)]
    yield exactly(
        "Step 3: $−f′(q)$ is $d − 1$ times the mean of $log₂(1 + 1/(1+X))$, where $X$ is $Bin(d−2, "
        "1−q)$",
        _differentiates(d - 1),
    )
    yield exactly(
        "each of these logarithms lies in $[0, 1]$, so $0 ≤ −f′(q) ≤ d − 1$",
        all(1 <= rise <= 2 for rise in rises),
    )
    yield exactly(
        "they fall with $X$, so $−f′(q)$ rises",
        _differentiates(d - 2) and all(first >= second for first, second in pairwise(rises)),
    )
    yield exactly(
        "$−f′(q)(1−q)$ is the mean of $Y·log₂(1 + 1/Y)$, where $Y$ is $Bin(d−1, 1−q)$",
        _counts_colours(d - 1),
    )
    yield exactly(
        "that term is 0 at $Y = 0$, 1 at $Y = 1$, and otherwise at least $λ = 2log₂(3/2)$, so "
        "$−f′(q)(1−q) ≥ λ(1 − p^L) − (λ−1)w$ at $q = p^(k−1)$",
        rises[0] == 2 and all(rises[X] ** (1 + X) >= two_to_lambda for X in range(1, d - 1)),
    )


def privileged(d: int, k: int) -> Iterator[Finding]:
    """Step 5. Below 1 - 1/L the prover's variable is R, so `derivative` is d/dR."""
    L = branching(d, k)
    j, edge = 2 * L + k - 3, critical(L)
    holds = partial(nonnegative, domain=below_critical(d, k))
    yield holds("Step 5: $dp/dR ≥ (1 − 1/L)/2$", lambda s: s.p.derivative() - edge / 2)
    yield holds("$dp/dR ≤ 1$", lambda s: 1 - s.p.derivative())
    if k == 2:
        low, high = edge**2 / (L * (L + 1) * (L + 2)), Fraction(2, L**3)
    else:
        low, high = 3 * edge**2 / prod(range(j, j + 4)), Fraction(6, j**4) + Fraction(2, L * j**3)
    area = certify(lambda: epsilon_privileged(d, k) * d * arb.const_log2(), 6)
    yield exactly(f"${low} ≤ ∫δ dp ≤ {high}$", low <= area.lower and area.upper <= high)
    scaled = certify(lambda: epsilon_privileged(d, k) * N(d, k), 6)
    yield exactly("$0.06/N ≤ ε_priv ≤ 3/N$", Fraction("0.06") <= scaled.lower and scaled.upper <= 3)


def ratios(d: int, k: int) -> tuple[Fraction, Fraction]:
    """For parts (a) and (c): the lower end of the certified epsilon, over the theorem's bound."""
    theta, small, large = chosen(d, k)
    a = exponent(d, k, theta, eligibility=small, digits=3).epsilon.lower
    c = exponent(d, k, theta, analysis="sharpened", eligibility=large, digits=3).epsilon.lower
    return Fraction(a) / paper_lower_bound(d, k), Fraction(c) / sharpened_lower_bound(d, k)


@claim(
    "closed-form",
    "beyond Theorem 1",
    "Let $N = dL^4$, or $dL^3$ if $k = 2$, and $1/1100 ≤ θ^L ≤ 1/1024$. (a) At $c = 1/(20Nθ)$ the "
    "paper's analysis gives $ε ≥ 1/(500000NL)$. (b) At no $θ$ and $c$ does it give more than "
    "$48/(NL)$. (c) At $c = L/(40Nθ)$ the sharpened analysis gives $ε ≥ 1/(1000000N)$, and never "
    "more than $3/N$. This bounds what the analyses give, not what the algorithm can do. The "
    "upper bounds follow from $ε_priv ≤ 3/N$ and $gain ≤ 16cθ/L$, which step 3 and "
    "closed-form-algebra give. The steps are those of docs/proofs/closed-form.md, with "
    "$w = (d−1)(1 − p^(k−1))p^(L−k+1)$, $M = cθ^(L+1)/(L+1)$, and $f(q)$ the mean cost if each "
    "wrong colour is ruled out with probability $q$.",
    "for all $d$ and $k$, only the steps in closed-form-algebra; for the pairs tried, the "
    "inequalities from which the manual derives the upper bounds at every $θ$ and $c$, and the "
    "lower bounds at one rational $θ$, which is $2^(−10/L)$ rounded down to five decimals",
    three_colours,
    title="the closed form's lower bounds, at one $θ$",
    caveat="So the closed form, $ε ≥ 1/(500000dL^5)$ at a smaller $c$, is only checked in part. It "
    "is stated for all $d$ and $k$ and a range of $θ$, and no machine has checked its whole proof.",
    depends=("closed-form-algebra",),
)
def closed_form(d: int, k: int) -> Finding:
    theta, _, _ = chosen(d, k)
    in_range = Fraction(1, 1100) <= theta ** branching(d, k) <= Fraction(1, 1024)
    found = ratios(d, k)
    a, c = (Enclosure.of(ratio, 3).named("", "down") for ratio in found)
    at_each_p = [inequality(step, text, end, d, k) for step, text, end in INEQUALITIES if end]
    integrals = [inequality(step, text, end, d, k) for step, text, end in INEQUALITIES if not end]
    return argument(
        f"at $θ = {exact_text(theta)}$, the certified $ε$ is at least {a} times the bound of (a) "
        f"and {c} times that of (c)",
        exactly("$1/1100 ≤ θ^L ≤ 1/1024$", in_range),
        exactly("both ratios are at least 1", min(found) >= 1),
        size_of_R(d, k),
        *at_each_p,
        *slope_of_cost(d),
        *integrals,
        *privileged(d, k),
    )
