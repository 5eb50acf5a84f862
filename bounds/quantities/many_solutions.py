"""Bounds that hold with any number of solutions: g, PPSZ's exponent G, and the lifted saving.

They rest on the theorems of docs/proofs/many-solutions.md, which are not refereed.
"""

from fractions import Fraction
from functools import lru_cache

from flint import arb, ctx

from bounds.formulas.cost import moment_of_R
from bounds.formulas.cuts import branching
from bounds.formulas.many_solutions import g0, g1, g2, lifting_cost
from bounds.numerics.calculus import preimage
from bounds.numerics.precision import ln, working
from bounds.quantities.cost import S_closed_form, coefficients, digamma
from bounds.values.enclosure import Enclosure, certify, quantity
from bounds.values.exact import Number, choice
from bounds.values.parameters import DIGITS, digit_count, pair

ONE, MANY = "one", "many"
GUARD_BITS = 32
"""The moments of R are differences, and g can be as small as 3e-4."""


def solutions_of(word: object) -> str:
    """A caller's word for the number of solutions that a bound must allow: ONE or MANY."""
    return choice(word, "solutions", (ONE, MANY))


@lru_cache(maxsize=256)
def _constants(d: int, k: int, bits: int) -> tuple[arb, arb, arb, arb]:
    with working(bits + GUARD_BITS):
        sigma = S_closed_form(d, k) * ln(2)
        first = g1(coefficients(d), lambda m: moment_of_R(m, branching(d, k), digamma), ln)
        return sigma, g0(sigma, d, ln), first, g2(sigma, d, k, ln)


def constants(d: int, k: int) -> tuple[arb, arb, arb, arb]:
    """sigma = S ln 2, g_0, g_1 and g_2, as balls at the working precision or better."""
    return _constants(d, k, ctx.prec)


def g_ball(d: int, k: int) -> arb:
    """g = max(g_0, min(g_1, g_2)) in nats, at the working precision. At d = 2 it is g_0."""
    _, short, first, second = constants(d, k)
    return short.max(first.min(second))


def g(d: Number, k: Number, digits: Number = DIGITS) -> Enclosure:
    """The constant g. Where it is positive, PPSZ keeps its exponent S with many solutions."""
    d, k = pair(d, k)
    return quantity(certify(lambda: g_ball(d, k), digit_count(digits)), "g", d=d, k=k)


def general_exponent(d: int, k: int) -> arb:
    """G = S + max(0, -g) / ln 2, the exponent of PPSZ on all formulas, as a ball."""
    sigma, *_ = constants(d, k)
    return (sigma - g_ball(d, k).min(0)) / ln(2)


def _share(d: int, sigma: arb, constant: arb, saving: arb) -> arb:
    """The root delta of Theorem B, for g = constant > 0 and an exact saving."""
    if saving <= 0:
        return arb(0)
    target = saving * ln(2)
    ratio = d * (target - sigma).exp()
    # The cost is concave and starts at 0, so it rises through the target only once. The unit lies
    # below that root, and from there the secant method climbs to it without overshooting.
    unit = (target / (2 + ratio.log() + abs(target.log())) / 2).mid()

    def relative_cost(x: arb) -> arb:
        cost: arb = lifting_cost(x * unit, constant, ratio, ln, arb.log1p)
        return cost / target

    return unit * preimage(relative_cost, Fraction(1))


def lifted(d: int, k: int, saving: arb) -> arb:
    """The saving with any number of solutions, for every saving with one solution in this ball.

    If g > 0 it is the epsilon' of Theorem B, or 0 where there is no saving to lift: PPSZ itself
    reaches S. If g < 0 the proof loses the saving, and the result is S - G = g / ln 2.
    """
    sigma, *_ = constants(d, k)
    constant = g_ball(d, k)
    if constant < 0:
        return constant / ln(2)
    if not (constant > 0 and saving.is_finite()):
        return arb.nan()
    with working(ctx.prec + GUARD_BITS):
        # delta rises with the saving, so the ends of the ball give the ends of the result.
        low = _share(d, sigma, constant, saving.lower())
        high = _share(d, sigma, constant, saving.upper())
    return (constant * low.union(high) / ln(2)).nonnegative_part()
