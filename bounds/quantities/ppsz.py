"""S(d,k), the exponent of PPSZ, for the infinite tree and for trees of finite height."""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb, ctx, fmpq

from bounds.formulas.cost import cost_coefficients, f, from_moments, moment_of_R
from bounds.formulas.cuts import Q_of_R, R_at_height, branching
from bounds.numerics.calculus import integrate
from bounds.numerics.errors import InputError
from bounds.numerics.precision import log2, working
from bounds.quantities.cut import integrate_over_p
from bounds.values import parameters
from bounds.values.certify import certify, certify_all
from bounds.values.enclosure import Enclosure, quantity
from bounds.values.exact import Number, Parameter, choice
from bounds.values.parameters import DIGITS

METHODS = ("closed-form", "quadrature")


@lru_cache(maxsize=32)
def _coefficients(d: int, bits: int) -> tuple[arb, ...]:
    with working(bits + 2 * d):
        guarded = cost_coefficients(d, log2)
    return tuple(+a for a in guarded)


def coefficients(d: int) -> tuple[arb, ...]:
    """The coefficients a_j of the polynomial f, as balls at the working precision."""
    return _coefficients(d, ctx.prec)


def _digamma(top: int, bottom: int) -> arb:
    return arb(fmpq(top, bottom)).digamma()


def S_closed_form(d: int, k: int) -> arb:
    """S = a_0 + the sum of a_j (m/L) (psi((m+1)/L) - psi(m/L)) over j >= 1, with m = j(k-1)."""
    L = branching(d, k)
    return arb(from_moments(coefficients(d), k, lambda m: moment_of_R(m, L, _digamma)))


def S_quadrature(d: int, k: int) -> arb:
    """S as the integral of f(Q) over p."""
    a, L = coefficients(d), branching(d, k)
    return integrate_over_p(lambda _, R: f(Q_of_R(R, k), a), L, Fraction(1), arb(1)).real


def S_at_height(d: int, k: int, height: int) -> arb:
    """S_h, the integral of f(R_h^(k-1)) over p. At height 1 it is the exponent of PPZ."""
    a, L = coefficients(d), branching(d, k)
    if height == 1:
        return arb(from_moments(a, k, lambda m: arb(1) / (m + 1)))
    return integrate(
        lambda p: f(Q_of_R(R_at_height(p, L, height), k), a), arb(0), arb(1), arb(1)
    ).real


class Request(NamedTuple):
    """The checked arguments of S."""

    d: int
    k: int
    digits: int
    method: str
    height: int | None

    def ball(self) -> arb:
        """S or S_h at the working precision."""
        if self.height is not None:
            return S_at_height(self.d, self.k, self.height)
        return (S_quadrature if self.method == "quadrature" else S_closed_form)(self.d, self.k)

    def label(self) -> dict[str, Parameter]:
        """The parameters that determine the value, to name a result by."""
        return {"d": self.d, "k": self.k, **({"height": self.height} if self.height else {})}


def request(
    d: Number,
    k: Number,
    digits: Number,
    method: str | None = None,
    height: Number | None = None,
    strength: Number | None = None,
) -> Request:
    """Check a caller's arguments, and fill in the method and the height."""
    d, k = parameters.pair(d, k)
    height = parameters.tree_height(branching(d, k), height, strength)
    if method is None:
        method = "closed-form" if height is None else "quadrature"
    method = choice(method, "method", METHODS)
    if method == "closed-form":
        if height is not None:
            raise InputError("the closed form is for the infinite tree: drop method or the height")
        return Request(d, k, parameters.digit_count(digits), method, None)
    parameters.small_pair(d, k)
    digits = parameters.digit_count(digits, parameters.MAX_INTEGRAL_DIGITS)
    return Request(d, k, digits, method, height)


def evaluate(asked: Request) -> dict[str, Enclosure]:
    """S and its base; at a finite height also the error, from the same integral."""

    def compute() -> list[arb]:
        value = asked.ball()
        errors = [value - S_closed_form(asked.d, asked.k)] if asked.height else []
        return [value, arb(2) ** value, *errors]

    value, power, *errors = certify_all(compute, asked.digits)
    label = asked.label()
    found = {"S": quantity(value, "S", **label), "base": quantity(power, "base", "up", **label)}
    return found | ({"error": quantity(errors[0], "error", **label)} if errors else {})


def S(
    d: Number,
    k: Number,
    *,
    digits: Number = DIGITS,
    method: str | None = None,
    height: Number | None = None,
    strength: Number | None = None,
) -> Enclosure:
    """The exponent of PPSZ (equation 1), or S_h for a tree height h or a strength D.

    d, k: the colours and the clause width.
    digits: the significant digits.
    method: "closed-form", the default for the infinite tree, or "quadrature".
    height: an odd height h of the trees.
    strength: the D of D-implication, in place of the height that it reaches.

    >>> bounds.S(3, 3)
    S(d=3, k=3) ≈ 0.9264062610
    """
    asked = request(d, k, digits, method, height, strength)
    return quantity(certify(asked.ball, asked.digits), "S", **asked.label())


def base(
    d: Number,
    k: Number,
    *,
    digits: Number = DIGITS,
    method: str | None = None,
    height: Number | None = None,
    strength: Number | None = None,
) -> Enclosure:
    """2^S, the base of PPSZ's running time. As an upper bound, it is printed rounded up.

    d, k: the colours and the clause width.
    digits: the significant digits.
    method: "closed-form", the default for the infinite tree, or "quadrature".
    height: an odd height h of the trees.
    strength: the D of D-implication, in place of the height that it reaches.

    >>> print(bounds.base(5, 2, digits=4))
    2.254
    """
    return evaluate(request(d, k, digits, method, height, strength))["base"]


def error(
    d: Number,
    k: Number,
    *,
    height: Number | None = None,
    strength: Number | None = None,
    digits: Number = DIGITS,
) -> Enclosure:
    """S_h - S, which serves as the error(d,k,h) of Lemma 15.

    d, k: the colours and the clause width.
    height: an odd height h of the trees.
    strength: the D of D-implication, in place of the height that it reaches.
    digits: the significant digits.

    >>> print(bounds.error(3, 2, height=3, digits=4))
    0.1994
    """
    if height is None and strength is None:
        raise InputError("give a height or a strength")
    return evaluate(request(d, k, digits, None, height, strength))["error"]
