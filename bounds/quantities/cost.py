"""The finite sums in balls: the coefficients of the cost f, the moments of R, and S from both."""

from functools import lru_cache

from flint import acb_poly, arb, ctx

from bounds.formulas import Real
from bounds.formulas.cost import from_differences, from_moments, moment_of_R, next_differences
from bounds.formulas.cuts import branching
from bounds.numerics.precision import log2, working


@lru_cache(maxsize=8)
def _last_differences(_bits: int) -> list[arb]:
    """Holds the differences of the last d at this precision. A table's next d is one step on."""
    return []


@lru_cache(maxsize=32)
def _coefficients(d: int, bits: int) -> tuple[arb, ...]:
    guarded = bits + 2 ** (2 * d).bit_length()  # at least 2d more, and the same for nearby d
    with working(guarded):
        row = _last_differences(guarded)
        if len(row) > d:
            row = []
        while len(row) < d:
            row = next_differences(row, log2, len(row) + 1)
        _last_differences(guarded)[:] = row
    return tuple(from_differences(row, d))


def coefficients(d: int) -> tuple[arb, ...]:
    """The coefficients a_j of the polynomial f, as balls at the working precision."""
    return _coefficients(d, ctx.prec)


def cost_polynomial(d: int) -> Real:
    """f as a polynomial over complex balls, which Arb evaluates quickly inside an integrand."""
    return acb_poly(list(coefficients(d)))


@lru_cache(maxsize=4096)
def _digamma(top: int, bottom: int, bits: int) -> arb:
    x = arb(top) / bottom
    if top < bottom < 2 * top:  # the reflection formula is much quicker than a new value
        return _digamma(bottom - top, bottom, bits) - arb.pi() * x.cot_pi()
    return x.digamma()


def digamma(top: int, bottom: int) -> arb:
    """psi(top / bottom), at the working precision."""
    return _digamma(top, bottom, ctx.prec)


def S_closed_form(d: int, k: int) -> arb:
    """S = a_0 + the sum of a_j (m/L) (psi((m+1)/L) - psi(m/L)) over j >= 1, with m = j(k-1)."""
    L = branching(d, k)
    return arb(from_moments(coefficients(d), k, lambda m: moment_of_R(m, L, digamma)))
