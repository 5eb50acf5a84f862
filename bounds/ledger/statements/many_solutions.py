"""What a machine can check of docs/proofs/many-solutions.md, whose symbols are used here."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, partial
from typing import TypeAlias

from flint import arb, arb_poly

from bounds.csp.instance import Clause, Instance
from bounds.csp.planting import plant
from bounds.csp.probability import RightPath, members, subsets
from bounds.csp.sat import solutions
from bounds.formulas.cost import count_distribution, moment_of_R
from bounds.formulas.cuts import R_at_height, branching, height_for
from bounds.ledger.entries import claim, three_colours
from bounds.ledger.findings import Finding, every, exactly
from bounds.ledger.specimens import BITS, Tally, on_instances
from bounds.numerics.precision import ball, ln, sign, working
from bounds.quantities.cost import digamma
from bounds.quantities.many_solutions import constants, g_ball
from bounds.values.enclosure import certify
from bounds.values.rule import Rule

State: TypeAlias = frozenset[tuple[int, int]]
"""A partial assignment, as its pairs of a variable and a colour. Such a pair is a move."""
Shape: TypeAlias = tuple[int, ...]
Link: TypeAlias = tuple[str, arb, arb]
"""An inequality of the proof: its name, its smaller side and its larger side."""

_X = arb_poly([0, 1])


@cache
def _C(s: int, shape: Shape) -> arb_poly:
    law = count_distribution([1 - _X**j for j in shape])
    return sum((chance * ln(s + z) for z, chance in enumerate(law)), arb_poly())


@cache
def _Phi(shape: Shape, L: int, height: int | None = None) -> arb:
    """Phi(j), or at a finite height the bound of the frozen lemma."""
    if height:
        return arb(_C(1, shape)(R_at_height(_X, L, height)).integral()(1))
    terms = enumerate(_C(1, shape).coeffs())
    return arb(sum(a * moment_of_R(m, L, digamma) for m, a in terms))


@cache
def _Psi(s: int, shape: Shape) -> arb:
    return arb((s * (1 - _X) ** (s - 1) * _C(s, shape)).integral()(1))


class Guide:
    """The states of a tiny formula, with their live moves and their counts of plausible colours."""

    def __init__(self, instance: Instance, k: int, strength: int) -> None:
        self.instance, self.L = instance, branching(instance.d, k)
        self.sigma, g0, g1, g2 = constants(instance.d, k)
        self.g, self.short = g_ball(instance.d, k), g0 > g1.min(g2)
        self.height, self.success = height_for(strength, self.L), Fraction(0)
        self.live: dict[State, State] = {}
        self.A: dict[State, list[int]] = {}
        for solution in solutions(instance, instance.d**instance.n):
            path, whole = RightPath(instance, solution, strength), frozenset(enumerate(solution, 1))
            self.success += path.fraction(Rule()) or 0
            for known in subsets(path.everything):
                rho = frozenset((x, solution[x - 1]) for x in members(known))
                self.live[rho] = self.live.get(rho, frozenset()) | (whole - rho)
                self.A[rho] = [len(colours) for colours in path.plausible(known)]

    def potential(self, s: int, shape: Shape) -> arb:
        """U at a liquid state, less its eta."""
        if self.short:
            return self.sigma
        return _Phi(shape, self.L) if s == 1 else _Psi(s, shape) + arb(1) / s - 1 + self.g

    def links(self) -> Iterator[Link]:
        total = arb(0)
        for x in range(1, self.instance.n + 1):
            share = Share(self, x)
            yield from share.links()
            total += share.W[frozenset()]
        sizes = (len(rho) for rho, live in self.live.items() if len(rho | live) == self.instance.n)
        liquid_moves = min(sizes) if self.g > 0 else self.instance.n
        yield "step 1", self.g * liquid_moves - ball(self.success).log(), total


class Share:
    """One variable x: its ell, kappa and W in each state that leaves it unset, largest first."""

    def __init__(self, guide: Guide, x: int) -> None:
        self.guide, self.x, self.eta = guide, x, arb(0)
        self.ell: dict[State, int] = {}
        self.kappa: dict[State, arb] = {}
        self.W: dict[State, arb] = {}
        for rho in sorted(guide.live, key=len, reverse=True):
            live = guide.live[rho]
            others = [move for move in live if move[0] != x]
            if ell := len(live) - len(others):
                kappa = ell * ln(guide.A[rho][x]) - (ell - 1) + guide.g * ell * (ell >= 2)
                self.ell[rho], self.kappa[rho] = ell, kappa
                self.W[rho] = sum((self.W[rho | {move}] for move in others), kappa) / len(live)

    def violated(self, beta: State) -> list[State]:
        """For each colour of x that fails after beta, the rest of a clause that it violates."""
        clauses = [frozenset(clause) for clause in self.guide.instance.constraints]
        moves = {(self.x, c) for c in range(1, self.guide.instance.d + 1)} - self.guide.live[beta]
        return [next(C - {move} for C in clauses if C - {move} <= beta) for move in moves]

    def towards(self, beta: State) -> Iterator[Link]:
        """Step 2, the frozen lemma and the conditions on U where x is liquid, inside beta."""
        guide, rests = self.guide, self.violated(beta)
        P: dict[State, Fraction] = {}
        u: dict[State, arb] = {}
        U: dict[State, arb] = {}
        for rho in filter(beta.issuperset, self.W):
            after, ell = [rho | {move} for move in beta - rho], self.ell[rho]
            shape = tuple(sorted(len(rest - rho) for rest in rests))
            U[rho] = guide.potential(self.ell[beta], shape)
            P[rho] = Fraction(1)
            if after:
                P[rho] = sum((P[tau] for tau in after), Fraction(0)) / (len(guide.live[rho]) - ell)
                yield "step 2", ball(P[rho]), ball(min(P[tau] for tau in after))
            if ell == 1:
                u[rho] = sum((u[tau] for tau in after), ln(guide.A[rho][self.x])) / (len(after) + 1)
                bound = _Phi(shape, guide.L, guide.height)
                self.eta = self.eta.max(bound - _Phi(shape, guide.L))
                yield "the frozen lemma", u[rho], bound
            else:
                drops = [U[rho] - U[tau] for tau in after]
                yield from (("condition (i)", arb(0), drop) for drop in drops)
                yield "condition (ii)", self.kappa[rho] - ell * U[rho], sum(drops, arb(0))
        yield "condition (iii)", U[frozenset()], guide.sigma

    def links(self) -> Iterator[Link]:
        for beta in self.W:
            if len(beta) == self.guide.instance.n - 1:
                yield from self.towards(beta)
        yield "step 3", self.W[frozenset()], self.guide.sigma + self.eta


def _star(d: int, width: int) -> Instance:
    """A formula on which condition (ii) or (iii) is tight. Each colour of variable 1 but d is
    forbidden if `width` variables of its own are 1. Only the last variable may also be 2."""
    n = 1 + (d - 1) * width
    clauses: list[Clause] = []
    for c, first in enumerate(range(2, n + 1, width), 1):
        clauses.append(((1, c), *((y, 1) for y in range(first, first + width))))
    clauses += [((y, c),) for y in range(2, n + 1) for c in range(2, d + 1) if (y, c) != (n, 2)]
    return Instance(n, d, tuple(clauses))


def _formulas(d: int, k: int) -> Iterator[tuple[str, Instance, int]]:
    """Formulas with several solutions and at most k literals in a clause, each with a strength."""
    if d <= 6:
        yield "a star", _star(d, 2 if (d, k) == (3, 3) else 1), 1
    if (d, k) == (3, 2):
        cycle = tuple(((x, c), (x % 4 + 1, c)) for x in range(1, 5) for c in range(1, 4))
        yield "the 3-coloured 4-cycle", Instance(4, 3, cycle), 3
    if d == 3 and k <= 3:
        for strength in 1, 5:
            clauses = plant(4, d, k, seed=strength).clauses
            yield "a random formula", Instance(4, d, clauses[: 2 * len(clauses) // 3]), strength


def _theorem_a(d: int, k: int) -> Iterator[Finding]:
    tally = Tally("inequalities on tiny formulas")
    for formula, instance, strength in _formulas(d, k):
        for name, low, high in Guide(instance, k, strength).links():
            tally.add_bound(low, high, name, f"on {formula} at $D = {strength}$")
    if tally.relevant:
        yield tally.finding("the proof of Theorem A ")


def _estimates(d: int, k: int) -> Iterator[tuple[str, bool]]:
    """The sign of g, and each estimate in the proof of Theorem C that speaks of this pair."""
    (sigma, g0, g1, g2), g, L = constants(d, k), g_ball(d, k), branching(d, k)
    tau = (2 * arb.pi() * d).log() / (2 * d)
    yield "the sign of $g$", g < 0 if k == 2 and d <= 8 else g > 0
    if k >= 4:
        yield "0.4452", ln(d) - sigma < digamma(4, 3) - digamma(1, 1) < arb("0.4452")
        yield "0.054", g0 > arb("0.054")
    elif k == 3:
        first, second = tau - arb(1) / (L + 1) - ln(d) / L, (1 - arb(2) / d) / 6 - arb("0.1138")
        yield "the bound on $g_1$", 2 * g1 > first > 0
        yield "0.6138", ln(d) - sigma < 2 - 2 * ln(2) < arb("0.6138")
        yield "the bound on $g_2$", g2 > second and (d < 7 or second > 0)
    else:
        first, second = tau - arb(1) / d - arb.pi() ** 2 / (6 * L), tau - arb(5) / (2 * d)
        yield "the bound on $g_1$", 2 * g1 > first and (d < 35 or first > 0)
        yield "the bound on $g_2$", g2 > second and (d < 24 or second > 0)
    if k == 2 and d <= 4:
        yield "Beigel and Eppstein's lead", sigma.exp() > arb("1.433" if d == 3 else "1.848")


@claim(
    "many-solutions-signs",
    "beyond Theorem 1",
    "The constant $g$ of docs/proofs/many-solutions.md is negative for $k = 2$ and $3 ≤ d ≤ 8$. It "
    "is positive for $k = 2$ and $9 ≤ d ≤ 34$, and for $k = 3$ and $3 ≤ d ≤ 6$.",
    "the pairs that the proof of Theorem C leaves to computation",
    title="the sign of $g$ at small $d$ and $k$",
)
def signs_of_g() -> Finding:
    def signs(k: int, ds: range) -> set[int]:
        return {sign(partial(g_ball, d, k)) for d in ds}

    right = signs(2, range(3, 9)) == {-1} and signs(2, range(9, 35)) | signs(3, range(3, 7)) == {1}
    return exactly("all 36 signs are as stated, in interval arithmetic", right)


@on_instances(
    "many-solutions",
    "beyond Theorem 1",
    "If the constant $g$ of docs/proofs/many-solutions.md is positive, PPSZ keeps its exponent $S$ "
    "with any number of solutions (Theorem A), and a saving for one solution gives a smaller one "
    "for all formulas (Theorem B). That is so unless $k = 2$ and $d ≤ 8$ (Theorem C).",
    "for the pairs tried, the sign of $g$ and the estimates that prove Theorem C; if $d ≤ 6$, also "
    "the inequalities in the proof of Theorem A, on test formulas with $n ≤ 6$",
    three_colours,
    title="steps of the proof for many solutions",
    caveat="It gives no saving for $k = 2$ with $d ≤ 8$. For $d > 6$ only estimates are checked.",
    depends=("many-solutions-signs", "many-solutions-proof"),
)
def many_solutions(d: int, k: int) -> Finding:
    tally = Tally("estimates")
    subject = f"$g = {certify(partial(g_ball, d, k), 6)}$, and the proof of Theorem C "
    with working(BITS):
        for name, certain in _estimates(d, k):
            tally.add(True, certain, name)
        return every(tally.finding(subject), *_theorem_a(d, k))
