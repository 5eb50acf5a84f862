"""The averaged theorem and its step sums (this project's: see docs/proofs/averaged.md).

The symbols are that page's: n = d - 1, s = k - 1, V is the ideal tree's W, and q = V^s. A function
of cells takes arrays, of balls or of doubles, whose last axis runs through the cells.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from bounds.formulas import Real
from bounds.formulas.cuts import branching, step
from bounds.formulas.deep import mu
from bounds.formulas.sums import geometric

Sums = dict[str, list[Real]]
"""For each kind of leaf, the integral of kappa a_t or a lower bound on it, for t = 0, 1, ..."""


class Functions(NamedTuple):
    """What the formulas need beyond + - * /. Each of these passes NaN on.

    `positive` leaves a number as it is if it is certainly above 0, and otherwise gives NaN.
    """

    ln: Callable[[Real], Real]
    larger: Callable[[Real, Real], Real]
    smaller: Callable[[Real, Real], Real]
    positive: Callable[[Real], Real]


class Place(NamedTuple):
    """A place p, with the e and the V that belong to it."""

    p: Real
    e: Real
    V: Real


class Rates(NamedTuple):
    """The theorem's w, r and u. On a cell, w lies between `least_w` and `w`, and r and u are
    upper bounds."""

    least_w: Real
    w: Real
    r: Real
    u: Real


def largest_eligibility(a: Sequence[Real]) -> Real:
    """gamma, from the coefficients of f. At d = 3 it is the paper's c."""
    return -a[-1]


def weight_coefficients(a: Sequence[Real]) -> list[Real]:
    """The coefficients of -q f'(q), from those of f."""
    return [-j * coefficient for j, coefficient in enumerate(a)]


def weight(V: Real, c: Real, patient_weight: Callable[[Real], Real], d: int, k: int) -> Real:
    """kappa = -q f'(q) - n c q^n, where `patient_weight` is -q f'(q). Above theta, c is 0."""
    return patient_weight(V ** (k - 1)) - (d - 1) * c * V ** branching(d, k)


def place(V: Real, theta: Real, c: Real, d: int, k: int) -> Place:
    """The place at which the ideal tree's W is V, for V <= R(theta). Above that, give c = 0.

    These are e = c (1 - (1-theta) G) / H and p = 1 - (1 + eK) / G, in a form that does not cancel.
    """
    L, s = branching(d, k), k - 1
    first_terms = geometric(V, s)[0]
    G, K = first_terms * geometric(V**s, d - 1)[0], (d - 1) * V ** (L - s) * first_terms
    patient_p = V - V**L / G
    e = c * (theta - patient_p) * G / (G - c * K)
    return Place(patient_p - e * K / G, e, V)


def cell_ends(low: Real, high: Real, shares: Real, half_L: Real) -> Real:
    """The V at these shares of the way from `low` to `high`, measured in V^(L/2)."""
    first = (low / high) ** half_L
    return high * (first + (1 - first) * shares) ** (1 / half_L)


def _shares(low: Place, high: Place, d: int, k: int) -> tuple[Real, Real]:
    """xi and zeta: upper bounds on M/V and (P - p)/V between two places."""
    L = branching(d, k)
    return mu(low.p, low.e, d) * high.V ** (L - 1), (d - 1) * low.e * high.V ** (L - k)


def rates(low: Place, high: Place, d: int, k: int, math: Functions) -> tuple[Rates, Real]:
    """The rates between two places, and a lower bound on p/V. At one place they are exact."""
    L, spread = branching(d, k), (k - 1) * (d - 2)
    xi, zeta = _shares(low, high, d, k)
    early = math.positive(1 - xi - zeta)
    least_w = L * mu(high.p, high.e, d) * low.V ** (L - 1)
    u = spread * (1 - xi) * math.ln((1 - xi) / early)
    return Rates(least_w, L * xi, L * xi + spread * zeta, u), early


def least_ratio(low: Place, high: Place, d: int, k: int, math: Functions) -> Real:
    """rho, a lower bound on R/V between two places below theta, by two steps of Newton's method."""
    L = branching(d, k)
    gap = _shares(low, high, d, k)[1] * (1 - low.V ** (k - 1))
    chi = (1 - low.p) * high.V ** (L - 1)
    rho = 1
    for _ in range(2):
        value, slope = rho - 1 + gap + chi * (1 - rho**L), 1 - L * chi * rho ** (L - 1)
        rho = math.positive(rho - value / math.positive(slope))
    return rho


def leaves(
    low: Place, high: Place, rho: Real, early: Real, d: int, k: int, math: Functions
) -> dict[str, tuple[Real, Real]]:
    """For each kind of leaf, a lower bound on a_0 and an upper bound on b_0 between two places.

    `rho` and `early` are lower bounds on R/V and p/V. At one place, exact ones give exact results.
    """
    s = k - 1
    below = step(low.p, rho * low.V, (d - 1) * branching(d, k))  # R''
    y_1, y_s = (math.larger(rho, step(low.p, below, m) / high.V) for m in (1, s))
    double = math.smaller(rho ** (s - 1) * y_1, rho ** (s - 2) * y_s**2)
    return {
        "mixed": (math.ln(rho ** (s - 1) / high.V), 1),
        "double": (math.ln(double), math.larger(1 - early**s * (2 - high.p), 0)),
        "last": (math.ln(rho**s), 1),
    }


def next_layer(a: Real, b: Real, at: Rates) -> tuple[Real, Real]:
    """a_(t+1) and b_(t+1). If a_t <= 0 <= b_t, upper bounds on the rates only make them worse."""
    return at.w * a - at.u * b, at.r * b


class Cells(NamedTuple):
    """Cells on one side of theta: their ends, and the least and most of kappa times their width."""

    low: Place
    high: Place
    least_mass: Real
    most_mass: Real


def cells_between(ends: Place, kappa: Real) -> Cells:
    """The cells between neighbouring `ends`, at which the weight is `kappa`."""
    low, high = Place(*(x[..., :-1] for x in ends)), Place(*(x[..., 1:] for x in ends))
    width = high.p - low.p
    return Cells(low, high, kappa[..., :-1] * width, kappa[..., 1:] * width)


def step_sums(below: Cells, above: Cells, layers: int, d: int, k: int, math: Functions) -> Sums:
    """Lower bounds on the integrals of kappa a_t up to t = `layers`, from the cells around theta.

    a_t is linear in (a_0, b_0). So the positive part of a_0 is followed with the least rate and
    weight, and the rest with the largest. Above theta there is no rest, as R = V and u = 0.
    """
    sums: Sums = {kind: [0] * (layers + 1) for kind in ("mixed", "double", "last")}
    for cells in (below, above):
        low, high = cells.low, cells.high
        at, early = rates(low, high, d, k, math)
        rho = least_ratio(low, high, d, k, math) if cells is below else low.V**0
        for kind, (a_0, b_0) in leaves(low, high, rho, early, d, k, math).items():
            credit = cells.least_mass * math.larger(a_0, 0)
            a, b = cells.most_mass * math.smaller(a_0, 0), cells.most_mass * b_0
            for t in range(layers + 1):
                if kind != "last":  # its a_0 is never positive
                    sums[kind][t] += credit.sum(-1)
                    credit = credit * at.least_w
                if cells is below:
                    sums[kind][t] += a.sum(-1)
                    a, b = next_layer(a, b, at)
    return sums


def required(sums: Sums, layers: int) -> list[Real]:
    """The 2T sums that the theorem needs for T = `layers`."""
    return [*sums["mixed"][1:layers], *sums["double"][:layers], sums["last"][layers]]
