"""`ideal`: the exponent on the ideal tree, in which all labels differ and each clause is critical
for its parent. Other trees can be worse, so it is no bound on a running time.
See "The ideal tree" in docs/mathematics.md."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq_poly

from bounds.formulas import ideal as tree
from bounds.formulas.cost import f
from bounds.formulas.cuts import Q_of_R, branching, critical, p_and_slope, p_of_R
from bounds.formulas.impatient import gain_density, late_and_eligible
from bounds.formulas.sums import power_quotient
from bounds.numerics.calculus import integrate
from bounds.numerics.errors import InputError
from bounds.numerics.parallel import run_all
from bounds.numerics.precision import ball, log2, working
from bounds.quantities.cost import S_closed_form, coefficients
from bounds.quantities.cut import integrate_over_p
from bounds.savings.attribution import DERIVED_HERE
from bounds.savings.avalanche import expected_size, guard_bits, net_at_full_depth
from bounds.values import parameters
from bounds.values.enclosure import Enclosure, certify, certify_all, quantity
from bounds.values.exact import Number, integer, job_count, listed, unit
from bounds.values.record import Record
from bounds.values.rule import BEST, PAPER, Rule, eligibility_of, is_word

MAX_DEPTH = 20
MAX_IDEAL_STRENGTH = 1000
DEPTH_NAME = "a depth other than `full`"
_NARROW = 2**-40
"""On a ball of this radius, plain ball arithmetic is tight enough."""

NO_BOUND = (
    "These values are no bound on a running time: other trees can be worse than the ideal one. "
    f"They are {DERIVED_HERE}."
)


@dataclass(frozen=True, repr=False, eq=False)
class Ideal(Record):
    """What a variable costs on the ideal tree by Lemma 7 (`exponent`), and net = S - exponent.

    An eligibility of None is the paper's c, and a depth of None the full one. With a `strength`
    this is PPSZ. `best` is set by a search only, and marks the best cut-off found.
    """

    __module__ = "bounds"

    d: int
    k: int
    exponent: Enclosure
    theta: Fraction | None = None
    eligibility: Fraction | None = None
    cutoff: int | None = None
    depth: int | None = None
    strength: int | None = None
    net: Enclosure | None = None
    best: bool | None = None

    @property
    def note(self) -> str:
        return NO_BOUND


class _Levels:
    """W - R after `depth` levels, as a function of R. Make and use it at one working precision."""

    def __init__(self, d: int, k: int, rule: Rule, depth: int) -> None:
        self.d, self.k, self.L, self.cutoff, self.depth = d, k, branching(d, k), rule.cutoff, depth
        self.c, self.theta = rule.c, ball(rule.theta)
        self._bits = ctx.prec + guard_bits(d, rule.cutoff)
        with working(self._bits):
            self._Delta_of_q = acb_poly(tree.Delta(fmpq_poly([0, 1]), d, 2, rule.cutoff))

    def _Delta(self, w: acb) -> tuple[acb, acb]:
        """Delta and its slope. The terms of Delta cancel, so they see only the ball's midpoint."""
        with working(self._bits):
            at_middle = self._Delta_of_q(Q_of_R(w.mid(), self.k))
        slope = tree.Delta_slope(w, self.d, self.k, self.cutoff)
        return at_middle + slope * (w - w.mid()), slope

    def _next(self, p: acb, R: acb, excess: acb) -> acb:
        e = late_and_eligible(p, self.theta, self.c)
        found: acb = e * self._Delta(R + excess)[0] + tree.passed_up(p, R, excess, self.L)
        return found

    def excess(self, p: acb, R: acb) -> acb:
        if R.rad() > _NARROW:
            return self._on_a_wide_ball(R)
        excess = acb(0)
        for _ in range(self.depth):
            excess = self._next(p, R, excess)
        return excess

    def _on_a_wide_ball(self, R: acb) -> acb:
        """By the mean value form, for the balls with which the integrator bounds its error.

        Plain ball arithmetic would widen by a factor on each level, and the integrator would then
        need exponentially many pieces.
        """
        L, middle = self.L, R.mid()
        p_middle, (p, p_slope) = p_of_R(middle, L), p_and_slope(R, L)
        e = late_and_eligible(p, self.theta, self.c)
        w, at_middle, excess, slope = R, acb(0), acb(0), acb(0)
        for _ in range(self.depth):
            Delta, Delta_slope = self._Delta(w)
            # The partial derivatives of the next excess by p, by R and by this excess.
            by_p = -self.c * Delta - excess * power_quotient(w, R, L)
            by_R = e * Delta_slope + (1 - p) * L * excess * power_quotient(w, R, L - 1)
            by_excess = e * Delta_slope + (1 - p) * L * w ** (L - 1)
            slope = by_p * p_slope + by_R + by_excess * slope
            at_middle = self._next(p_middle, middle, at_middle)
            excess = at_middle + slope * (R - middle)
            w = middle + at_middle + (1 + slope) * (R - middle)
            if not excess.rad() < 1:
                return acb("nan")  # no bound, so the integrator splits the ball
        return excess


def _net_at_depth(d: int, k: int, rule: Rule, depth: int) -> arb:
    """The integral of F(R) - F(W) - c X(W) up to theta, with W = Phi(...Phi(R)), `depth` times."""
    L, widening = branching(d, k), 2 * depth
    edge = min(rule.theta, critical(L))  # beyond it, all wrong colours are ruled out anyway
    scale = expected_size(d, k, rule) * 2**widening / rule.cutoff**2
    with working(ctx.prec + widening):
        levels, c = _Levels(d, k, rule, depth), rule.c
        extras, a = tree.surcharges(rule.cutoff, log2), coefficients(d)

        def density(p: acb, R: acb) -> acb:
            excess = levels.excess(p, R)
            loss = c * tree.mean_surcharge(R + excess, extras, d, k)
            value: acb = gain_density(R, excess, a, k) - loss
            return value

        before = integrate_over_p(density, L, edge, scale).real
    return before - rule.c * ball(rule.theta - edge) * log2(rule.cutoff)


def _impatient(d: int, k: int, rule: Rule, depth: int | None, digits: int) -> Ideal:
    """ImpatientPPSZ under this rule, with impatience on the top `depth` levels."""

    def compute() -> list[arb]:
        if rule.patient or rule.cutoff == 1:  # Delta and the surcharge vanish
            net = arb(0)
        elif depth is None:
            net = net_at_full_depth(d, k, rule)
        else:
            net = _net_at_depth(d, k, rule, depth)
        return [net, S_closed_form(d, k) - net]

    net, exponent = certify_all(compute, digits)
    label = {"d": d, "k": k, **rule.label(), "cutoff": rule.cutoff}
    label |= {} if depth is None else {"depth": depth}
    return Ideal(
        d=d,
        k=k,
        exponent=quantity(exponent, "ideal_exponent", **label),
        net=quantity(net, "ideal_net", **label),
        depth=depth,
        theta=rule.theta,
        eligibility=rule.eligibility,
        cutoff=rule.cutoff,
    )


def _patient(d: int, k: int, strength: int, digits: int) -> Ideal:
    """PPSZ with D-implication: the integral of f(Q_D) over p."""

    def compute() -> arb:
        counts = [acb(count) for count in tree.cut_counts(strength, d, k)]
        a = [acb(a) for a in coefficients(d)]
        return integrate(
            lambda p: f(tree.Q_at_strength(p, counts, d, k), a), arb(0), arb(1), arb(1)
        ).real

    exponent = quantity(certify(compute, digits), "ideal_exponent", d=d, k=k, strength=strength)
    return Ideal(d=d, k=k, exponent=exponent, strength=strength)


def _best_found(d: int, k: int, rule: Rule, depth: int | None, digits: int) -> Ideal:
    from bounds.savings.search.ideal_search import best_on_the_ideal_tree

    return _impatient(d, k, best_on_the_ideal_tree(d, k, rule, depth), depth, digits)


def _with_best_marked(found: list[Ideal]) -> list[Ideal]:
    """A row counts as best unless another row's net is certainly larger."""
    nets = [row.net for row in found if row.net is not None]
    floor = max(net.lower for net in nets)
    return [replace(row, best=net.upper >= floor) for row, net in zip(found, nets, strict=True)]


def cutoff_of(value: object, d: int) -> int:
    """A caller's cut-off, checked. The default is the paper's 2."""
    return 2 if value is None else integer(value, "cutoff", 1, d - 1)


def depth_of(value: Number | None) -> int | None:
    """A caller's depth, checked. None stands for the full depth."""
    full = value is None or is_word(value, "full")
    return None if full else integer(value, DEPTH_NAME, 0, MAX_DEPTH)


def ideal(
    d: Number,
    k: Number,
    theta: Number | None = None,
    *,
    eligibility: Number | None = None,
    cutoff: Number | Iterable[Number] | None = None,
    depth: Number | None = None,
    strength: Number | None = None,
    digits: Number = parameters.DIGITS,
    jobs: Number = 1,
) -> Any:
    """The certified exponent on the ideal tree. It is no bound on a running time.

    d, k: the colours and the clause width.
    theta: gives one `Ideal`. Without it or `strength`, theta and c are searched, and the result is
        a list with the best `Ideal` found for each cut-off.
    eligibility: any c in [0, 1]. By default the paper's, or in a search the best found.
    cutoff: from 1 to d - 1, by default 2. A search takes a list, by default 2, ..., d - 1.
    depth: how many levels of variable nodes are impatient; by default all.
    strength: gives the exponent of PPSZ with D-implication at this D.
    digits, jobs: the significant digits, and the worker processes of a search.

    >>> print(bounds.ideal(3, 2, theta=1).net)
    0.01488041514
    >>> print(bounds.ideal(3, 2, strength=5).exponent)
    0.6598828483
    >>> [row.cutoff for row in bounds.ideal(6, 2) if row.best]
    [3]
    """
    digits, jobs = parameters.digit_count(digits, parameters.MAX_INTEGRAL_DIGITS), job_count(jobs)
    if strength is not None:
        if any(given is not None for given in (theta, eligibility, cutoff, depth)):
            raise InputError("a strength is for PPSZ: drop theta, eligibility, cutoff and depth")
        strength = integer(strength, "strength", 1, MAX_IDEAL_STRENGTH)
        return _patient(*parameters.small_pair(d, k), strength, digits)
    if theta is None and is_word(eligibility, PAPER):
        raise InputError("a search takes an exact eligibility: give 0.415 for the paper's")
    if is_word(eligibility, BEST):
        if theta is not None:
            raise InputError("the best eligibility is searched together with theta: drop theta")
        eligibility = None
    (d, k), c, depth = parameters.impatient_pair(d, k), eligibility_of(eligibility), depth_of(depth)
    if theta is not None:
        return _impatient(d, k, Rule(unit(theta, "theta"), c, cutoff_of(cutoff, d)), depth, digits)
    if depth == 0 or c == 0:
        raise InputError("at depth 0 or eligibility 0 nothing is gained, so give a theta")
    cutoffs = range(2, d) if cutoff is None else listed(cutoff, "cutoff")
    rules = dict.fromkeys(Rule(eligibility=c, cutoff=cutoff_of(m, d)) for m in cutoffs)
    found = run_all(_best_found, [(d, k, rule, depth, digits) for rule in rules], jobs)
    return _with_best_marked(found)
