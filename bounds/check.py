"""Check the JSON of ppsz-bounds, with only python-flint installed:  python check.py FILE...

Each number of a row is computed again from its definition, as a ball that contains it. A
comparison of balls is True only if it holds at all their points, so False may mean "cannot tell".
Statements are numbered as in Li and Scheder's "Impatient PPSZ". Part 1 holds their analysis, and
you need parts 2 to 6 only for rows of those kinds. Part 7 holds a row against these numbers, and
has the helpers `need` and `prove_positive`. Part 8 reads a file. docs/check.md has the format.
"""

import ast
import json
import re
import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise
from math import comb
from operator import add, mul, sub
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, arb_series, ctx, fmpq

CAVEAT = """Not checked: that theta and c are the best, and the argument that makes S - epsilon a
running time. Even rows of the paper's analysis rest on this project's counts for delta, on its
correction of Lemma 8 and, at another c, on a c that the paper does not use. No person has refereed
those, our other analyses, or our theorem for many solutions. The argument behind a user's formulas
is the user's."""
Ball = Any  # a real or complex ball; at times an exact fraction, a power series or a polynomial
Row = dict[str, Any]
Curve = Callable[[Ball, Ball], Ball]  # a function of p and R


# ==== 1. R, S and the paper's epsilon ====


def mean_log2(least: int, n: int) -> Ball:
    """E log2(least + Bin(n, 1-q)), as a polynomial in q. It is q^n P(1/q - 1), with this P."""
    P: Ball = acb_poly([comb(n, j) * arb(least + j).log_base(2) for j in range(n + 1)])
    shifted = P(acb_poly([-1, 1]))  # P(x - 1)
    return acb_poly([shifted[n - j] for j in range(n + 1)])


class Tree:
    """Proposition 13: R is the least root of R = p + (1-p) R^L (1 is always one). Q = R^(k-1)."""

    def __init__(self, d: int, k: int, tick: Callable[[], None]) -> None:
        self.d, self.k, self.L = d, k, (d - 1) * (k - 1)
        self.tick = tick  # gives up if the time is over
        self.G: Ball = acb_poly([1] * self.L)  # 1 + R + ... + R^(L-1)
        self.G_prime = self.G.derivative()
        self.f = mean_log2(1, d - 1)  # as in equation (1)

    def p_and_slope(self, R: Ball) -> tuple[Ball, Ball]:
        """p = (R - R^L) / (1 - R^L) = 1 - 1/G, and dp/dR. That holds up to p = 1 - 1/L."""
        G = self.G(R)
        return 1 - 1 / G, self.G_prime(R) / G**2

    def R(self, p: Ball) -> arb:
        """Newton's method guesses r in [0,1]. There dp/dR = G'/G^2 >= 1/L^2 bounds |R - r|."""
        if p >= 1 - fmpq(1, self.L):
            return arb(1)
        r: Ball = arb(0)
        for _ in range(30):
            p_of_r, slope = self.p_and_slope(r)
            r = (r + (p - p_of_r) / slope).real.mid().max(0).min(1)
        p_of_r, _ = self.p_and_slope(r)
        return arb(r) + arb(0, self.L**2 * (p - p_of_r).abs_upper())  # a midpoint and a radius

    def integral(self, g: Callable[[Ball], Ball], low: Ball, high: Ball) -> arb:
        """Arb's rigorous quadrature. It needs an analytic g, and each g here is rational."""
        errors: list[Unconfirmed] = []

        def integrand(x: acb, _analytic: bool) -> acb:
            if errors:  # after an error Arb would work on for long, but with 0 it ends at once
                return acb(0)
            try:
                self.tick()
                return acb(g(x))
            except Unconfirmed as error:
                errors.append(error)
                return acb(0)

        goal = arb(2) ** (2 * self.d - ctx.prec)  # the terms of f cancel, and take 2d bits
        total = acb.integral(integrand, low, high, rel_tol=goal, abs_tol=goal, deg_limit=500)
        if errors:
            raise errors[0]
        return total.real

    def over_p(self, g: Curve, low: Ball, high: Ball) -> Ball:
        """The integral of g(p, R) dp. R is the variable up to p = 1 - 1/L; from there on, R = 1."""

        def along_R(R: Ball) -> Ball:
            p, slope = self.p_and_slope(R)
            return g(p, R) * slope

        total, kink = arb(0), 1 - fmpq(1, self.L)
        if not (low == high or low >= kink):
            total += self.integral(along_R, self.R(low), self.R(high))
        if not (low == high or high <= kink):
            total += self.integral(lambda p: g(p, acb(1)), arb(low).max(kink), arb(high).max(kink))
        return total

    @cached_property
    def S(self) -> Ball:
        """Equation (1): given p, each J is 0 with probability Q."""
        if self.L > 50 or ctx.prec > 1024:
            return S_term_by_term(self)  # part 5: the same number, faster
        return self.over_p(lambda _, R: self.f(R ** (self.k - 1)), 0, 1)

    def W(self, theta: fmpq, c: Ball, p: Ball, R: Ball) -> Ball:
        """Lemma 21, for p < theta. Its Q^(d-1) is R^L."""
        e = c * (theta - p)
        return p + e * abamo(p ** (self.k - 1), self.d - 1) + (1 - p - e) * R**self.L

    def gain_and_loss(self, W: Curve, c: Ball, low: Ball, high: Ball) -> tuple[Ball, Ball]:
        """What Propositions 23 and 22 estimate: S - E log2 J^imp, and Pr[J^imp = 1, eligible]."""
        f, k = self.f, self.k
        if c == 0:  # then W = R
            return arb(0), arb(0)
        gain = self.over_p(lambda p, R: f(R ** (k - 1)) - f(W(p, R) ** (k - 1)), low, high)
        loss = c * self.over_p(lambda p, R: W(p, R) ** self.L, low, high)
        return gain, loss

    def delta(self, p: Ball, R: Ball) -> Ball:
        """Proposition 25 (Appendix B), with (1-p)(1-R^L) = 1-R, and equal labels placed worst.

        The counts are ours: 2(d-2) uncles and 3k-7 aunts. At k = 2 the two nodes lie under one
        node of level 1, which takes away a factor 1-p, and there are d-3 uncles.
        """
        k, L = self.k, self.L
        return p * (1 - R) ** 2 * ((1 - p) * R ** (2 * L + k - 5) if k >= 3 else R ** (L + k - 4))


def abamo(q: Ball, n: int) -> Ball:
    """Equation (4): all but at most one of n events, each of probability q, happen."""
    return q**n + n * (1 - q) * q ** (n - 1)


def papers_c() -> arb:
    """The c of Definition 4, and the largest for which Lemma 8's proof has concavity."""
    return 2 - arb(3).log_base(2)


def privileged_saving(tree: Tree) -> Ball:
    """Proposition 17, with the constant from the end of Appendix B."""
    with ctx.workprec(min(ctx.prec, SIDE_BITS)):
        return tree.over_p(tree.delta, 0, 1) / (tree.d * arb(2).log())


def saving(tree: Tree, row: Row) -> Row:
    """The numbers in a row of `exponent` or `epsilon`."""
    need(tree.d >= 3, "d is no integer from 3 to 1000")
    need(tree.L <= 200, "L is above 200")
    analysis, theta = row.get("analysis"), unit(row, "theta")
    c: Ball = papers_c()
    if "eligibility" in row:
        c = unit(row, "eligibility")
        prove_positive(papers_c() - c, "eligibility is above 2 - log2(3)")
    W = partial(tree.W, theta, c)
    privileged = penalty = None
    slack = fmpq(0)
    if analysis == "paper":
        gain, loss = tree.gain_and_loss(W, c, 0, theta)
        penalty = c * theta  # Corollary 18: what impatience costs a privileged variable
    elif analysis == "sharpened":  # not in the paper: it pays only if all wrong colours are out
        gain, loss = tree.gain_and_loss(W, c, 0, theta)
        penalty = c * tree.over_p(lambda _, R: R**tree.L, 0, theta)
    elif analysis == "deep":  # part 2
        gain, loss = deep(tree, row.get("schedule", []), theta, c)
    elif analysis == "averaged":  # part 3
        gain, loss, slack = averaged(tree, row.get("certificate"), theta, c)
    else:  # part 6
        need(str(analysis).startswith("user:"), "the analysis is unknown")
        gain, loss, penalty, privileged = users_analysis(tree, row, theta, c)
    S = tree.S
    net = gain - loss  # Lemma 19: what a variable saves if it is not privileged
    found = {"gain": gain, "loss": loss, "net": net, "exponent": S - net}
    epsilon = net + slack
    if penalty is not None:
        privileged = privileged_saving(tree) if privileged is None else privileged
        found |= {"epsilon_privileged": privileged, "privileged_margin": privileged - penalty}
        epsilon = epsilon.min(privileged - penalty)  # Theorem 1: what every variable saves
    need(not epsilon > S, "epsilon is above S; is a factor missing from gain?", "rejected")
    if has_many_solutions(row):  # part 4
        with ctx.workprec(min(ctx.prec, SIDE_BITS)):
            g = constant_g(tree)
            found |= {"g": g, "epsilon_one": epsilon}
            epsilon = lifted(tree, g, epsilon)
    else:
        found["upper_bound"] = epsilon  # it speaks of every theta, so we check only its upper end
    return found | {"epsilon": epsilon, "bound": S - epsilon, "base": 2 ** (S - epsilon)}


# ==== 2. The deep analysis ====
# It is not in the paper. This part follows "The theorem" and its corollary in docs/proofs/deep.md.
# A report has the folder proofs/ beside this file. V_T takes the place of W.

PIECE_BOXES = 10**5  # the effort after which a piece is undecided


def levels(tree: Tree, theta: fmpq, c: Ball, shares: list[fmpq], p: Ball, R: Ball) -> list[Ball]:
    """The theorem's e_t, q, mu and V_t, for t = 1, ..., T. The shares are the e_t / e."""
    d, V, found = tree.d, R, []
    for share in shares:
        e_t = share * c * (theta - p)
        q, mu = V ** (tree.k - 1), 1 - p - (d - 1) * e_t
        V = p + mu * q ** (d - 1) + (d - 1) * e_t * q ** (d - 2)
        found.append([e_t, q, mu, V])
    return found


def taylor(at_middle: arb_series, on_box: arb_series, h: arb) -> arb:
    """A function's values on box = middle + h, by Taylor's formula with Lagrange's remainder."""
    return at_middle[0] + h * (at_middle[1] + h * (at_middle[2] + h * on_box[3]))


def proved_V(tree: Tree, levels_at: Curve, low: fmpq, high: fmpq) -> Curve:
    """V_T, once mu > 0, lambda_t < 1 and V_t^(k-1) < R^(k-2) R' are proved on [low, high]."""
    d, k, L, where = tree.d, tree.k, tree.L, f"on the piece up to {float(high):.6g}"

    def series(around: arb) -> list[list[Ball]]:
        """Each level's e_t, q, mu, V_t and R^(k-2) R' - V_t^(k-1), as series in R - around."""
        R = arb_series([around, 1])
        p = (R - R**L) * (1 - R**L).inv()
        R_prime = p + (1 - p) * (p + (1 - p) * R ** ((d - 1) * L)) ** (k - 1)
        limit = R ** (k - 2) * R_prime
        return [[e_t, q, mu, V, limit - V ** (k - 1)] for e_t, q, mu, V in levels_at(p, R)]

    inside = low > 0 and high < 1 - fmpq(1, L)  # p > 0 and R < 1
    need(inside, f"the conditions fail {where}", "rejected")
    ctx.cap = 4  # the terms of a series
    boxes = [(tree.R(low), tree.R(high))]  # ranges of R; the list grows below
    for left, right in boxes:
        tree.tick()
        box, middle = left.union(right), (left + right) / 2
        lambda_t, slacks = box, []  # lambda_0 = R, and each slack must be positive
        for at_middle, on_box in zip(series(middle), series(box), strict=True):
            pairs = zip(at_middle, on_box, strict=True)
            e_t, q, mu, V, room = (taylor(a, b, box - middle) for a, b in pairs)
            lambda_t = V.max(lambda_t * (1 + (d - 2) * e_t / (mu * q)))
            slacks += [mu, 1 - lambda_t, room]
        need(not any(x <= 0 for x in slacks), f"the conditions fail {where}", "rejected")
        if not all(x > 0 for x in slacks):
            need(len(boxes) < PIECE_BOXES, f"the conditions are too tight {where}", "undecided")
            boxes += [(left, middle), (middle, right)]
    return lambda p, R: levels_at(p, R)[-1][-1]


def deep(tree: Tree, schedule: Any, theta: fmpq, c: Ball) -> tuple[Ball, Ball]:
    """The corollary's gain and loss, once the theorem's conditions are proved on each piece."""
    need(isinstance(schedule, list), "schedule is not a list")
    whole(len(schedule), "the number of pieces", 0, 10_000)
    gain, loss, low = arb(0), arb(0), fmpq(0)
    for piece in schedule:
        up_to, T, first_share = members(piece, "a piece", "up_to", "levels", "first_share")
        high, share = exact(up_to, "up_to"), exact(first_share, "first_share")
        need(low < high, "the schedule's pieces overlap", "rejected")
        need(high <= theta, "the schedule does not end at theta", "rejected")
        need(0 <= share <= 1, "first_share is not in [0, 1]", "rejected")
        if whole(T, "levels", 0, 100) == 0:  # V = R, which needs no condition and gains 0
            loss += c * tree.over_p(lambda _, R: R**tree.L, low, high)
        else:
            levels_at = partial(levels, tree, theta, c, [share] + [fmpq(1)] * (T - 1))
            with ctx.workprec(256):
                V = proved_V(tree, levels_at, low, high)
            its_gain, its_loss = tree.gain_and_loss(V, c, low, high)
            gain, loss = gain + its_gain, loss + its_loss
        low = high
    need(low == theta, "the schedule does not end at theta", "rejected")
    return gain, loss


# ==== 3. The averaged analysis ====
# It is not in the paper. This part follows the theorem and the step sums in
# docs/proofs/averaged.md. The ideal tree's V takes the place of W, and is the variable.


def ideal_place(tree: Tree, theta: fmpq, c: Ball) -> tuple[Ball, Ball]:
    """Polynomials N and H with p = N(V) / H(V). With c = 0, this holds above theta."""
    s = tree.k - 1
    K = acb_poly([0] * (tree.L - s) + [tree.d - 1] * s)
    return tree.G - 1 - K * (c * theta), tree.G - K * c  # (1-p) G = 1 + c (theta - p) K


def leaf_integrals(tree: Tree, T: int, theta: fmpq, c: Ball, Vs: list[arb]) -> Iterator[list[arb]]:
    """For each cell between two of the Vs, lower bounds on its part of the 2T integrals.

    A name that ends in 0 or 1 belongs to the cell's lower or upper end. Above theta, c is 0.
    """
    n, s, L = tree.d - 1, tree.k - 1, tree.L
    N, H = ideal_place(tree, theta, c)
    f_prime, failure = tree.f.derivative(), "the certificate's cells are too wide"

    def at(V: arb) -> tuple[arb, ...]:
        """V, p, e, mu and kappa."""
        p, q = (N(V) / H(V)).real, V**s
        e = c * (theta - p)
        return V, p, e, 1 - p - n * e, -q * f_prime(q).real - n * c * q**n

    for (V0, p0, e0, mu0, kappa0), (V1, p1, _, mu1, kappa1) in pairwise(map(at, Vs)):
        tree.tick()
        xi, zeta = mu0 * V1 ** (L - 1), n * e0 * V1 ** (L - s - 1)
        prove_positive(1 - xi - zeta, failure)
        w0, w1 = L * mu1 * V0 ** (L - 1), L * xi
        r = w1 + s * (n - 1) * zeta
        u = -s * (n - 1) * (1 - xi) * (-zeta / (1 - xi)).log1p()
        rho, chi = arb(1), (1 - p0) * V1 ** (L - 1)  # rho is at most R/V
        for _ in range(0 if c == 0 else 2):  # Newton's steps
            prove_positive(1 - L * chi, failure)
            excess = rho - 1 + zeta * (1 - V0**s) + chi * (1 - rho**L)
            rho -= excess / (1 - L * chi * rho ** (L - 1))
            prove_positive(rho, failure)
        R_second = p0 + (1 - p0) * (rho * V0) ** (n * L)
        y_1, y_s = (rho.max((p0 + (1 - p0) * R_second**m) / V1) for m in (1, s))
        double_weak = (rho ** (s - 1) * y_1).min(rho ** (s - 2) * y_s**2)  # y_1 if s = 1
        double_strong = (1 - xi - zeta) ** s * (2 - p1)
        leaves = [  # lower bounds on alpha/q and sigma/q, and the layers
            (rho ** (s - 1) / V1, arb(0), range(1, T)),  # mixed
            (double_weak, double_strong, range(T)),
            (rho**s, arb(0), range(T, T + 1)),  # last
        ]
        weight0, weight1, parts = kappa0 * (p1 - p0), kappa1 * (p1 - p0), []
        for weak, strong, layers in leaves:
            a, b = weak.log(), (1 - strong).max(0)  # a_t is at least a, and b_t at most b
            for t in range(layers.stop):
                if t in layers:
                    parts.append((weight0 * a).min(weight1 * a))
                a, b = (w0 * a).min(w1 * a) - u * b, r * b
        yield parts


def averaged(tree: Tree, certificate: Any, theta: fmpq, c: Ball) -> tuple[Ball, Ball, fmpq]:
    """The ideal tree's gain and loss, and the slack J_0, once each integral is proved above it."""
    if theta == 0 or c == 0:  # the algorithm is PPSZ
        need(certificate is None, "a certificate does not belong in this row")
        return arb(0), arb(0), fmpq(0)
    s, L = tree.k - 1, tree.L
    if tree.d > 3:  # -gamma is the last coefficient of f; at d = 3, gamma is the paper's c
        prove_positive(-tree.f[tree.d - 1].real - c, "eligibility is above gamma")
    need(theta < 1 - fmpq(1, L), "theta is not below 1 - 1/L", "rejected")
    layers, cells, slack = members(certificate, "certificate", "layers", "cells", "slack")
    T, cells = whole(layers, "layers", 1, 1000), whole(cells, "cells", 1, 10**5)
    slack = exact(slack, "slack")
    need(slack <= 0, "slack is above 0", "rejected")
    V_star, sums = tree.R(theta), [arb(0)] * (2 * T)
    for low, high, c_of_p in (arb(0), V_star, c), (V_star, arb(1), fmpq(0)):
        start, end = low ** fmpq(L, 2), high ** fmpq(L, 2)
        inner = [(start + (end - start) * i / cells) ** fmpq(2, L) for i in range(1, cells)]
        for parts in leaf_integrals(tree, T, theta, c_of_p, [low, *inner, high]):
            sums = list(map(add, sums, parts))
    for total in sums:
        prove_positive(total - slack, "a step sum is below the certificate's slack")
    N, H = ideal_place(tree, theta, c)
    top = N.derivative() * H - N * H.derivative()  # dp/dV = top / H^2
    cost = tree.integral(lambda V: tree.f(V**s) * top(V) / H(V) ** 2, 0, V_star)
    loss = c * tree.integral(lambda V: V**L * top(V) / H(V) ** 2, 0, V_star)
    return tree.over_p(lambda _, R: tree.f(R**s), 0, theta) - cost, loss, slack


# ==== 4. Many solutions ====
# It is not in the paper. This part follows the theorems in docs/proofs/many-solutions.md.


def geometric(r: Ball, n: int) -> Ball:
    """1 + r + ... + r^(n-1), in few steps even if n is huge."""
    if n == 1:
        return 1
    return 1 + r * geometric(r, n - 1) if n % 2 else (1 + r) * geometric(r * r, n // 2)


def constant_g(tree: Tree) -> Ball:
    """g = max(g_0, min(g_1, g_2)). The logarithms in it are natural, so K = ln d - f ln 2."""
    d, k, L, ln2 = tree.d, tree.k, tree.L, arb(2).log()
    K_prime = -tree.f.derivative() * ln2

    def phi(r: Ball) -> Ball:
        T = geometric(r, L)
        return (1 + L * r ** (L - 1) / T) / T

    mean = mean_log2(2, d - 2)  # its term in q^j is one in p^m, with m = j(k-1)
    weights = [fmpq(2, (m + 1) * (m + 2)) for m in range(0, L, k - 1)]  # of 2(1-p) p^m over [0,1]
    g_0 = tree.S * ln2 - arb(d).log() + fmpq(1, 2)
    g_1 = (1 - tree.integral(lambda r: K_prime(r) * phi(r), 0, 1)) / 2
    g_2 = tree.S * ln2 + fmpq(1, 2) - ln2 * sum(mean[j].real * x for j, x in enumerate(weights))
    return g_0.max(g_1.min(g_2))


def lifted(tree: Tree, g: Ball, epsilon: Ball) -> Ball:
    """The saving with any number of solutions, if epsilon is the saving with one."""
    ln2 = arb(2).log()
    if g < 0 or epsilon <= 0:  # only PPSZ's own bound G remains
        return g.min(0) / ln2
    prove_positive(g.min(epsilon), "g or epsilon_one is 0")
    B = 2 ** (tree.S - epsilon)
    low, high = arb(0), 1 - B / tree.d  # the root delta lies between them
    while low < (delta := ((low + high) / 2).mid()) < high:
        tree.tick()
        entropy = -delta * delta.log() - (1 - delta) * (-delta).log1p()
        excess = g * delta + entropy + delta * (tree.d / B - 1).log() - epsilon * ln2
        if excess < 0:
            low = delta
        elif excess > 0:
            high = delta
        else:
            break
    return g * low.union(high) / ln2


# ==== 5. Heights and rivals ====


def S_term_by_term(tree: Tree) -> arb:
    """S for a large L, or to many digits. f[j] is the coefficient of q^j."""

    def moment(m: int) -> arb:
        """The integral of R^m dp over [0,1]: by parts, and u = R^L gives digamma's integral."""
        tree.tick()
        if m == 0 or tree.L == 1:
            return arb(1)
        return (arb(fmpq(m + 1, tree.L)).digamma() - arb(fmpq(m, tree.L)).digamma()) * m / tree.L

    return arb(sum(tree.f[j].real * moment(j * (tree.k - 1)) for j in range(tree.d)))


def S_at(tree: Tree, height: int) -> arb:
    """S at the height h of Proposition 14: R becomes R_h = p + (1-p) R_(h-2)^L, with R_1 = p."""
    if height == 1:  # term by term, which also serves a large d or k
        return arb(sum(tree.f[j].real / (j * (tree.k - 1) + 1) for j in range(tree.d)))

    def cost(p: Ball) -> Ball:
        R = p
        for _ in range(height // 2):
            R = p + (1 - p) * R**tree.L
        return tree.f(R ** (tree.k - 1))

    return tree.integral(cost, 0, 1)


def table_numbers(tree: Tree, row: Row) -> Row:
    """The numbers in a row of `table`."""
    d, k, S = tree.d, tree.k, tree.S
    if "height" in row:
        need(tree.L <= 200, "L is above 200")
        height = whole(row["height"], "height", 1, 201)
        need(height % 2 == 1, "height is even")
        S_h = S_at(tree, height)
        return {"S": S_h, "base": 2**S_h, "error": S_h - S}
    found, G = {"S": S}, S
    if has_many_solutions(row):
        need("zamir" not in row, "Zamir's base is for one solution")
        found["g"] = constant_g(tree)
        G = S - found["g"].min(0) / arb(2).log()
    found |= {"base": 2**G, "ppsz": 2**G, "ppz": 2 ** S_at(tree, 1)}
    found |= {"brute_force": d, "schoening": fmpq(d * (k - 1), k)}
    if "impatient_saving" in row:
        inner = row["impatient_saving"]
        same = pair_of(inner) == (d, k) and has_many_solutions(inner) == has_many_solutions(row)
        need(same, "impatient_saving has another d, k or solutions", "rejected")
        found |= {f"impatient_saving.{name}": x for name, x in saving(tree, inner).items()}
        found["impatient"] = found["impatient_saving.base"]
    return found


# ==== 6. A user's formulas ====

FORMULA_CHARACTERS = 10**5  # of all a row's formulas
NAME = "[A-Za-zα-ωΑ-Ω][A-Za-z0-9_]*"
WORD = rf"[0-9][0-9.]*(?:[eE][+-]?[0-9]+)?|{NAME}"
VARIABLES = "p", "R", "theta", "c"
LEMMA_21 = "p + c*(theta - p)*abamo(p^(k-1), d-1) + (1 - p - c*(theta - p))*R^L"
PARTS = "gain", "loss", "penalty"
RESERVED = {*VARIABLES, *PARTS, *"dkLSQWθf", "abamo", "log2", "net", "epsilon_privileged"}


class Operation(NamedTuple):
    value: Callable[..., Ball]
    derivatives: Callable[..., list[Ball]]  # one for each operand


OPERATORS = {
    ast.Add: Operation(add, lambda x, y: [1, 1]),
    ast.Sub: Operation(sub, lambda x, y: [1, -1]),
    ast.Mult: Operation(mul, lambda x, y: [y, x]),
}


def parse(text: Any) -> ast.expr:
    """Python's parser, with each word in quotes: no decimal becomes a float, no name a keyword."""
    shape = "([-+*/^(), ]|w(?! *w))*"  # each w is a word, and no two are neighbours
    plain = isinstance(text, str) and re.fullmatch(shape, re.sub(WORD, "w", text))
    need(plain, f"{text!a:.40} is no formula")
    try:
        return ast.parse(re.sub(WORD, r'"\g<0>"', text).replace("^", "**"), mode="eval").body
    except (SyntaxError, MemoryError):
        raise Unconfirmed("unsupported", f"{text!a:.40} is no formula, or too deep") from None


def power(x: Ball, n: int) -> Ball:
    need(not (x == 0 and n < 0), "a formula divides by zero")
    if isinstance(x, fmpq) and x.height_bits() * abs(n) <= ROW_BITS:
        return x**n
    return acb(x) ** n if acb(x).is_finite() else x  # what is undefined stays so, even if n is 0


def power_operation(n: int) -> Operation:
    return Operation(partial(power, n=n), lambda x: [n * power(x, n - 1) if n else 0 * x])


def abamo_operation(n: int) -> Operation:
    """As one step, its derivative has the factor 1 - q, which keeps a recurrence's balls small."""
    return Operation(
        lambda q: abamo(acb(q), n), lambda q: [n * (n - 1) * (1 - q) * power(q, max(n - 2, 0))]
    )


def short(x: Ball) -> Ball:
    """A long fraction becomes a ball, to spare the memory."""
    return acb(x) if isinstance(x, fmpq) and x.height_bits() > ctx.prec else x


def definitions(lets: list[Any]) -> Row:
    """The names of all these objects, each of which must be new."""
    found: Row = {}
    for let in lets:
        need(isinstance(let, dict), "let or start is not an object")
        for name in let:
            new = re.fullmatch(NAME, name) and name not in found and name not in RESERVED
            need(new, f"{name!a:.40} is no name, or has a meaning already")
        found |= let
    return found


class Program:
    """Formulas, read into numbered steps. A step applies an operation to the values of earlier
    ones, and the first four are the VARIABLES. So each value is a rational function of those."""

    def __init__(self, tree: Tree, lets: list[Any], repeat: Any = None, W: str = LEMMA_21) -> None:
        self.tree = tree
        self.steps: list[tuple[Any, tuple[int, ...]]] = [(None, ())] * len(VARIABLES)
        self.values: list[Ball] = [None] * len(VARIABLES)  # None if it depends on a variable
        given = {name: step for step, name in enumerate(VARIABLES)}
        constants = {"d": fmpq(tree.d), "k": fmpq(tree.k), "L": fmpq(tree.L), "S": tree.S}
        given |= {name: self.constant(value) for name, value in constants.items()}
        self.let, self.outer = definitions(lets) | {"Q": "R^(k-1)", "W": W}, dict(given)
        if repeat is not None:
            times, start, following = members(repeat, "repeat", "times", "start", "next")
            definitions([*lets, start])
            members(following, "next", *start)
            current: Row = {}
            for texts in [start] + [following] * whole(times, "times", 1, 50):
                scope = given | current
                current = {name: self.read(text, scope) for name, text in texts.items()}
            self.outer |= current

    def constant(self, value: Ball) -> int:
        self.steps.append((None, ()))
        self.values.append(value)
        return len(self.steps) - 1

    def step(self, operation: Operation, *operands: int) -> int:
        known = [self.values[x] for x in operands]
        if all(x is not None for x in known):
            return self.constant(short(operation.value(*known)))
        self.steps.append((operation, operands))
        self.values.append(None)
        return len(self.steps) - 1

    def read(self, text: Any, scope: Row | None = None) -> int:
        """The step with the formula's value. `scope` has the step of each name that was read in
        this round of the recurrence, and `outer` of each that was read after the last round."""
        return self.term(parse(text), self.outer if scope is None else scope)

    def term(self, node: ast.expr, scope: Row) -> int:
        """These cases are all that is allowed."""
        self.tree.tick()
        match node:
            case ast.Constant(str(word)) if word[0].isdigit():
                return self.constant(exact(word, "a number in a formula"))
            case ast.Constant(str(word)):
                return self.name(word, scope)
            case ast.UnaryOp(ast.USub(), x):
                return self.step(OPERATORS[ast.Sub], self.constant(fmpq(0)), self.term(x, scope))
            case ast.BinOp(x, ast.Pow(), n):
                count = self.integer(n, scope, -(10**4))
                return self.step(power_operation(count), self.term(x, scope))
            case ast.BinOp(x, ast.Div(), y):
                reciprocal = self.step(power_operation(-1), self.term(y, scope))
                return self.step(OPERATORS[ast.Mult], self.term(x, scope), reciprocal)
            case ast.BinOp(x, sign, y) if type(sign) in OPERATORS:
                return self.step(OPERATORS[type(sign)], self.term(x, scope), self.term(y, scope))
            case ast.Call(ast.Constant("f"), [q], []):
                f, f_prime = self.tree.f, self.tree.f.derivative()
                cost = Operation(lambda q: f(acb(q)), lambda q: [f_prime(acb(q))])
                return self.step(cost, self.term(q, scope))
            case ast.Call(ast.Constant("abamo"), [q, n], []):
                return self.step(abamo_operation(self.integer(n, scope, 1)), self.term(q, scope))
            case ast.Call(ast.Constant("log2"), [x], []):
                r = self.values[self.term(x, scope)]
                need(isinstance(r, fmpq) and r > 0, "log2 needs a positive fraction")
                return self.constant(arb(r).log_base(2))
        raise Unconfirmed("unsupported", "a formula has a call or an operator that is not allowed")

    def integer(self, node: ast.expr, scope: Row, least: int) -> int:
        n = self.values[self.term(node, scope)]
        return whole(int(n.p) if isinstance(n, fmpq) and n.q == 1 else n, "a power", least, 10**4)

    def name(self, word: str, scope: Row) -> int:
        """A definition is read once outside the recurrence, and once in each of its rounds."""
        if word not in scope and word in self.let:
            scope[word] = None  # so that it cannot use itself
            scope[word] = self.read(self.let[word], scope)
        need(scope.get(word) is not None, f"{word!a:.40} has no value here, or defines itself")
        return int(scope[word])

    def needed(self, last: int) -> list[int]:
        """The steps on which one depends, in order, and with itself."""
        found = {last}
        for step in range(last, -1, -1):
            if step in found:
                found.update(self.steps[step][1])
        return sorted(found)

    def uses(self, last: int) -> set[str]:
        return {VARIABLES[step] for step in self.needed(last) if step < len(VARIABLES)}

    def evaluate(self, steps: list[int], *variables: Ball) -> list[Ball]:
        """The values of these steps, at the given values of the VARIABLES."""
        values = [*variables, *self.values[len(VARIABLES) :]]
        for step in steps:
            operation, operands = self.steps[step]
            if operation:
                values[step] = short(operation.value(*[values[x] for x in operands]))
        return values

    def enclose(self, steps: list[int], p: acb, R: acb, theta: Ball, c: Ball) -> list[Ball]:
        """The same on a wide ball, middle + h, which a recurrence would widen in every round.

        So each step may also take the mean value theorem's ball: its value at the middle, plus h
        times its derivative on the whole ball.
        """
        slopes: list[Ball] = [0] * len(self.steps)  # with respect to the variable of integration
        if R == 1:  # it is p
            h, p_middle = p - p.mid(), p.mid()
            slopes[:2] = 1, 0
        else:  # it is R
            h, p_middle = R - R.mid(), self.tree.p_and_slope(R.mid())[0]
            slopes[:2] = self.tree.p_and_slope(R)[1], 1
        middle = self.evaluate(steps, p_middle, R.mid(), theta, c)
        values = [p, R, theta, c, *self.values[len(VARIABLES) :]]
        for step in steps:
            operation, operands = self.steps[step]
            if operation:
                known = [values[x] for x in operands]
                derivatives = zip(operation.derivatives(*known), operands, strict=True)
                slopes[step] = sum(derivative * slopes[x] for derivative, x in derivatives)
                plain, centred = acb(operation.value(*known)), middle[step] + slopes[step] * h
                values[step] = centred if centred.rad() < plain.rad() else plain
        return values

    def integral(self, last: int, theta: Ball, c: Ball, low: Ball, high: Ball) -> Ball:
        """Across a pole, Arb's quadrature gives an infinite ball. To save time, we first let it
        integrate 0 times the value, which it does at once wherever that is finite."""
        steps, tiny = self.needed(last), arb(2) ** (-ctx.prec // 2)

        def integrand(p: acb, R: acb) -> acb:
            wide = p.rad() > tiny
            value = acb((self.enclose if wide else self.evaluate)(steps, p, R, theta, c)[last])
            if not (wide or value.is_finite()):
                raise TooCoarse("undecided", "a denominator may vanish")
            return value

        zero = self.tree.over_p(lambda p, R: 0 * integrand(p, R), low, high)
        need(zero == 0, "a denominator may vanish", "undecided")
        return self.tree.over_p(integrand, low, high)


Piece = tuple[Program, Row]  # with the steps of its up_to, gain, loss and penalty


def read_pieces(tree: Tree, formulas: Row) -> list[Piece]:
    """Read every formula on every piece, even where no integral will need it."""
    need(isinstance(formulas["pieces"], list), "pieces is not a list")
    pieces = []
    for piece in formulas["pieces"] or [{"up_to": "theta", "let": {}}]:
        up_to, let = members(piece, "a piece", "up_to", "let")
        program = Program(tree, [formulas["let"], let], formulas.get("repeat"))
        for name in program.let:
            program.read(name)
        steps = {key: program.read(formulas[key]) for key in PARTS if key in formulas}
        steps["up_to"] = program.read(up_to)
        need(not program.uses(steps["up_to"]) & {"p", "R"}, "up_to depends on p")
        pieces.append((program, steps))
    return pieces


def over_pieces(pieces: list[Piece], key: str, theta: fmpq, c: Ball) -> Ball:
    """The integral over [0, theta] of the gain, the loss or the penalty."""
    total = arb(0)
    low: Ball = fmpq(0)
    for program, steps in pieces:
        end = program.evaluate(program.needed(steps["up_to"]), None, None, theta, c)[steps["up_to"]]
        high = end.real if isinstance(end, acb) else end
        need(not (high < low or high > theta), "the pieces are out of order", "rejected")
        if not low <= high <= theta:
            raise TooCoarse("undecided", "cannot tell that the pieces are in order")
        total += program.integral(steps[key], theta, c, low, high)
        low = high
    need(low == theta, "the pieces do not end at theta", "rejected")
    return total


def gains_at_c_zero(tree: Tree, pieces: list[Piece], theta: fmpq) -> bool:
    """Whether the formulas use c, and yet certainly gain something if no variable is eligible."""
    if not any("c" in program.uses(x) for program, steps in pieces for x in steps.values()):
        return False
    try:
        return bool(over_pieces(pieces, "gain", theta, fmpq(0)) > 0)
    except Unconfirmed:
        tree.tick()  # unless the time is over, the gain is not defined at c = 0
        return False


def users_analysis(tree: Tree, row: Row, theta: fmpq, c: Ball) -> tuple[Ball, Ball, Ball, Ball]:
    """The gain, the loss, the penalty and the user's own epsilon_priv. The last two may be None."""
    formulas, chosen = row.get("formulas", {}), row.get("parameters", {})
    need(len(str(formulas)) <= FORMULA_CHARACTERS, "the formulas are too long")
    optional = "penalty", "repeat", "epsilon_privileged"
    members(formulas, "formulas", "gain", "loss", "let", "pieces", optional=optional)
    pieces = read_pieces(tree, formulas)
    need(isinstance(chosen, dict), "parameters is not an object")
    for name, value in chosen.items():
        label = f"the parameter {name!a:.40}"
        need(name in formulas["let"], f"{label} is not in let", "rejected")
        same = exact(formulas["let"][name], label) == exact(value, label)
        need(same, f"{label} has another value in let", "rejected")
    privileged = None
    if "epsilon_privileged" in formulas:
        need("penalty" in formulas, "epsilon_privileged needs a penalty")
        program = Program(tree, [formulas["let"]])
        step = program.read(formulas["epsilon_privileged"])
        need(program.uses(step) <= {"p", "R"}, "epsilon_privileged depends on theta or c")
        with ctx.workprec(min(ctx.prec, SIDE_BITS)):
            privileged = program.integral(step, None, None, fmpq(0), fmpq(1))
    totals = {key: arb(0) for key in PARTS if key in formulas}
    if not (theta == 0 or c == 0):  # else the algorithm is PPSZ, whatever the formulas say
        totals = {key: over_pieces(pieces, key, theta, c) for key in totals}
        for key in "loss", "penalty":
            slip = f"{key} is negative; it is subtracted already, so drop its minus sign"
            need(not totals.get(key, 0) < 0, slip, "rejected")
        slip = "gain is positive even at c = 0; is a power or a factor c missing from it?"
        need(not gains_at_c_zero(tree, pieces, theta), slip, "rejected")
    return totals["gain"], totals["loss"], totals.get("penalty"), privileged


def users_integral(tree: Tree, row: Row) -> Ball:
    """The number in a row of `integrate`. From p = theta on, W is R."""
    need(tree.L <= 200, "L is above 200")
    need(len(str(row.get("read_as"))) <= FORMULA_CHARACTERS, "the formula is too long")
    c = unit(row, "eligibility") if "eligibility" in row else papers_c()
    theta = unit(row, "theta") if "theta" in row else None
    low, high = (unit(row, "theta" if row.get(end) == "theta" else end) for end in ("low", "high"))
    need(low <= high, "low is above high", "rejected")
    cut = high if theta is None else min(max(low, theta), high)
    total = arb(0)
    for W, start, end in (LEMMA_21, low, cut), ("R", cut, high):
        program = Program(tree, [], W=W)
        step = program.read(row.get("read_as"))
        need(theta is not None or "theta" not in program.uses(step), "the formula needs a theta")
        total += program.integral(step, theta, c, start, end)
    return total


# ==== 7. Holding a row against the true numbers ====

UNCHECKED = {"note", "binding", "searched", "expression", "beigel_eppstein", "zamir", "best"}
ROW_SECONDS, ROW_BITS = 300, 2**16  # the effort after which a row is undecided
SIDE_BITS = 1024  # for epsilon_priv and g, since only the gain may need more


class Unconfirmed(ValueError):
    """Its arguments are a verdict and a reason."""


class TooCoarse(Unconfirmed):
    """The row is undecided with balls of this size, and will be tried again with more bits."""


def need(condition: object, reason: str, verdict: str = "unsupported") -> None:
    if not condition:
        raise Unconfirmed(verdict, reason)


def prove_positive(x: Ball, failure: str) -> None:
    need(not x <= 0, failure, "rejected")
    if not x > 0:
        raise TooCoarse("undecided", f"cannot tell whether {failure}")


def whole(value: Any, name: str, low: int, high: int) -> int:
    need(type(value) is int and low <= value <= high, f"{name} is no integer from {low} to {high}")
    return int(value)


def exact(text: Any, name: str) -> fmpq:
    form = r"-?[0-9]+(/[1-9][0-9]*|(\.[0-9]+)?([eE][+-]?(?P<power>[0-9]+))?)"
    match: Any = isinstance(text, str) and re.fullmatch(form, text)
    need(match, f"{name} is not a decimal or fraction in a string")
    reason = f"{name} is beyond the checker's limits: 4000 characters, and 4 digits in the exponent"
    need(len(text) <= 4000 and len(match["power"] or "") <= 4, reason)
    return fmpq(*Fraction(text).as_integer_ratio())


def unit(row: Row, name: str) -> fmpq:
    """A row's number from 0 to 1."""
    value = exact(row.get(name), name)
    need(0 <= value <= 1, f"{name} is not in [0, 1]", "rejected")
    return value


def members(value: Any, name: str, *keys: str, optional: Iterable[str] = ()) -> list[Any]:
    known = isinstance(value, dict) and value.keys() - optional == set(keys)
    need(known, f"{name} is not an object with the keys {', '.join(keys)}")
    return [value[key] for key in keys]


def pair_of(row: Row) -> tuple[int, int]:
    return whole(row.get("d"), "d", 2, 1000), whole(row.get("k"), "k", 2, 201)


def has_many_solutions(row: Row) -> bool:
    need(row.get("solutions", "one") in ("one", "many"), 'solutions is not "one" or "many"')
    return row.get("solutions") == "many"


def inputs_of(row: Row) -> set[str]:
    """The fields, beside d and k, from which the numbers in a row of this kind are computed."""
    if "epsilon" in row:
        own = {"paper": [], "sharpened": [], "deep": ["schedule"], "averaged": ["certificate"]}
        others = own.get(str(row.get("analysis")), ["formulas", "parameters"])
        return {"analysis", "theta", "eligibility", "solutions", *others}
    if "value" in row:
        return {"read_as", "low", "high", "theta", "eligibility"}
    return {"height"} if "height" in row else {"solutions"}


def claims_of(row: Row) -> dict[str, list[fmpq]]:
    """The two ends of each number. Every field is one, unless it is an input or in UNCHECKED."""
    claims: dict[str, list[fmpq]] = {}
    others = {"d", "k", *inputs_of(row), *UNCHECKED}
    for name, value in row.items():
        if name == "impatient_saving":  # a whole row of `epsilon`
            need(isinstance(value, dict) and "epsilon" in value, f"{name} has no epsilon")
            claims |= {f"{name}.{key}": ends for key, ends in claims_of(value).items()}
        elif name not in others:
            label = f"{name!a:.40}"
            plain = isinstance(value, dict) and "." not in name
            need(plain, f"{label} does not belong in this row")
            claims[name] = [exact(end, label) for end in members(value, label, "lower", "upper")]
    return claims


def compare(tree: Tree, row: Row, claims: dict[str, list[fmpq]]) -> None:
    """Prove that each true number lies between its ends."""
    if "epsilon" in row:
        found = saving(tree, row)
    elif "value" in row:
        found = {"value": users_integral(tree, row)}
    else:
        found = table_numbers(tree, row)
    for name in claims:
        need(name in found, f"{name!a:.40} does not belong in this row")
    proved = []
    for name, (lower, upper) in claims.items():
        if not name.endswith("upper_bound"):
            need(not found[name] < lower, f"{name} is too high", "rejected")
            proved.append(lower <= found[name])
        need(not found[name] > upper, f"{name} is too low", "rejected")
        proved.append(found[name] <= upper)
    if not all(proved):
        raise TooCoarse("undecided", "a number is too close to one of its ends")


def confirm(row: Row, tick: Callable[[], None]) -> None:
    """Give the balls more bits until the row is decided, or they are far finer than its ends."""
    need(row.keys() & {"S", "base", "epsilon", "value"}, "the row has no S, epsilon or integral")
    (d, k), claims = pair_of(row), claims_of(row)
    narrowest = min([fmpq(1), *(high - low for low, high in claims.values() if low < high)])
    ctx.prec = 128 + 2 * d
    wanted = ctx.prec + narrowest.q.bit_length() - narrowest.p.bit_length()
    while True:
        tick()
        try:
            return compare(Tree(d, k, tick), row, claims)
        except TooCoarse:
            if ctx.prec >= min(ROW_BITS, max(2048, 2 * wanted)):
                raise
        ctx.prec = min(ROW_BITS, max(2 * ctx.prec, wanted))


def rounded(ends: Row, end: str, digits: int) -> str:
    """One end of an enclosure, rounded outward."""
    context = Context(digits, ROUND_FLOOR if end == "lower" else ROUND_CEILING)
    return f"{context.divide(*Fraction(ends[end]).as_integer_ratio()):g}"


def statement(row: Row, file_keys: list[str]) -> str:
    """What a confirmed row proves, and what it leaves open."""
    proved = [f"ε ≥ {rounded(row['epsilon'], 'lower', 4)}"] if "epsilon" in row else []
    for name, symbol in ("S", "S_h" if "height" in row else "S"), ("value", "∫"):
        if ends := row.get(name):
            proved.append(f"{rounded(ends, 'lower', 5)} ≤ {symbol} ≤ {rounded(ends, 'upper', 5)}")
    if "base" in row:
        proved.append(f"base ≤ {rounded(row['base'], 'upper', 5)}")
    inputs = inputs_of(row) - {"schedule", "certificate"}  # these two are proved
    shown = inputs - {"analysis", "formulas", "parameters"}
    given = [f"{name} = {value}" for name, value in row.items() if name in shown]
    if "formulas" in row:
        given.append("by the user's own argument")
        given += [f"the user's {name} = {x}" for name, x in row.get("parameters", {}).items()]
    unchecked = [name for name in row if name in {*UNCHECKED, "upper_bound"}]
    checked = [name for name in row if name not in {"d", "k", *inputs, *unchecked}]
    unchecked += [f"the file's {key!a:.40}" for key in file_keys]
    parts = {"": proved, "for ": given, "checked ": checked, "not checked: ": unchecked}
    text = "; ".join(title + ", ".join(part) for title, part in parts.items() if part)
    if inner := row.get("impatient_saving"):
        text += f"; in impatient_saving, by {inner['analysis']!a:.70}: {statement(inner, [])}"
    return text


def formulas_text(row: Row) -> str | None:
    """The formulas of a confirmed row, one to a line. The parameters are in its statement."""
    row = row.get("impatient_saving", row)
    if "formulas" not in row:
        return None

    def lines(indent: int, texts: Row) -> list[str]:
        return [f"{' ' * indent}{name} = {x}" for name, x in texts.items() if isinstance(x, str)]

    formulas = row["formulas"]
    found = lines(2, dict.fromkeys(PARTS, "none given") | formulas)
    found += lines(2, formulas["let"] | dict.fromkeys(row.get("parameters", ()), "as in the row"))
    if repeat := formulas.get("repeat"):
        found += ["  at the start:", *lines(4, repeat["start"])]
        found += [f"  then {repeat['times']} times:", *lines(4, repeat["next"])]
    for piece in formulas["pieces"]:
        found += [f"  for p up to {piece['up_to']}:", *lines(4, piece["let"])]
    return "\n".join(found)


def check_row(row: Row, keys: list[str], stop: Callable[[], object]) -> tuple[str, str, str | None]:
    """The verdict, its reason, and a confirmed row's formulas. `keys` are the file's other keys."""
    deadline = time.process_time() + ROW_SECONDS

    def tick() -> None:
        need(not stop() and time.process_time() <= deadline, "the time ran out", "undecided")

    try:
        confirm(row, tick)
    except Unconfirmed as error:
        return error.args[0], error.args[1], None
    except RecursionError:
        return "unsupported", "a formula is too deep", None
    return "confirmed", statement(row, keys), formulas_text(row)


# ==== 8. Reading a file ====

FILE_BYTES, FILE_ROWS, FILE_DEPTH = 32 * 2**20, 100_000, 20  # beyond these a file is refused


def read_rows(data: bytes) -> tuple[list[Row], list[str]]:
    """A file's rows, without nulls, and its other keys. A ValueError ends with what is wrong."""

    def without_nulls(pairs: list[tuple[str, Any]]) -> Row:
        need(len(dict(pairs)) == len(pairs), "a key occurs twice in one object")
        return {key: value for key, value in pairs if value is not None}

    def refuse(word: str) -> None:
        raise ValueError(f"{word} is not JSON; write null for a missing value")

    def too_deep(value: Any, room: int) -> bool:
        inner = list(value.values()) if isinstance(value, dict) else value
        return isinstance(inner, list) and (room == 0 or any(too_deep(x, room - 1) for x in inner))

    need(len(data) <= FILE_BYTES, f"it is larger than {FILE_BYTES >> 20} MiB, the checker's limit")
    text = data.decode(json.detect_encoding(data), "replace")  # a note may be in any code page
    try:
        document = json.loads(text, object_pairs_hook=without_nulls, parse_constant=refuse)
        if too_deep(document, FILE_DEPTH):
            raise RecursionError
    except json.JSONDecodeError as error:
        raise ValueError(f"it is not JSON: {error}") from None
    except RecursionError:
        raise ValueError(f"it is nested more than {FILE_DEPTH} deep, the checker's limit") from None
    match document:
        case {"schema": 1 as schema, "rows": [*rows], **others} if type(schema) is int:
            need(len(rows) <= FILE_ROWS, f"it has more than {FILE_ROWS:,} rows, the limit")
            if rows and all(isinstance(row, dict) for row in rows):
                return rows, list(map(str, others))
    raise ValueError('it needs "schema": 1 and "rows", a list of one or more objects')


def formulas_once(rows: Iterable[tuple[str, int, str | None]]) -> Iterator[str]:
    """From each row's file, number and formulas, the lines that show each set of formulas once."""
    users: dict[str, dict[str, list[str]]] = {}
    for path, number, formulas in rows:
        if formulas:
            users.setdefault(formulas, {}).setdefault(path, []).append(str(number))
    for formulas, files in users.items():
        where = " and ".join(f"{path} row {', '.join(numbers)}" for path, numbers in files.items())
        yield f"The formulas of {where}:"
        yield from formulas.splitlines()


def main(paths: list[str]) -> int:
    files, verdicts, users = [], [], []
    for path in paths:
        try:
            with open(0 if path == "-" else path, "rb", closefd=path != "-") as stream:
                files.append((path, *read_rows(stream.read(FILE_BYTES + 1))))
        except (OSError, ValueError) as error:
            print(f"error: cannot read {path!r}: {error.args[-1]}", file=sys.stderr)
            return 2
    for path, rows, file_keys in files:
        for number, row in enumerate(rows, 1):
            verdict, reason, formulas = check_row(row, file_keys, stop=lambda: False)
            label = row.get("d"), row.get("k"), row.get("analysis")
            print(f"{verdict} {path!r} row {number} {label!a:.90}: {reason}", flush=True)
            verdicts.append(verdict)
            users.append((repr(path), number, formulas))
    summary = f"{verdicts.count('confirmed')} of {len(verdicts)} rows confirmed."
    print(*formulas_once(users), summary, CAVEAT, sep="\n")
    return 0 if set(verdicts) == {"confirmed"} else 1


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Arb's integrator would swallow a Ctrl-C
    if hasattr(signal, "SIGPIPE"):  # end quietly if the reader, such as `head`, has left
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else "usage: python check.py FILE...")
