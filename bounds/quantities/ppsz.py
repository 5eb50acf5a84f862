"""S(d,k), the exponent of PPSZ, for the infinite tree and for trees of finite height."""

from fractions import Fraction
from typing import NamedTuple

from flint import arb, ctx

from bounds.formulas.cost import from_moments
from bounds.formulas.cuts import Q_of_R, branching, uncut_at_height
from bounds.numerics.calculus import integrate
from bounds.numerics.errors import InputError
from bounds.numerics.precision import working
from bounds.quantities.cost import S_closed_form, coefficients, cost_polynomial
from bounds.quantities.cut import integrate_over_p
from bounds.quantities.many_solutions import MANY, ONE, g, general_exponent, solutions_of
from bounds.values import parameters
from bounds.values.enclosure import Enclosure, certify, certify_all, quantity
from bounds.values.exact import Number, Parameter, choice
from bounds.values.parameters import DIGITS

METHODS = ("closed-form", "quadrature")


def S_quadrature(d: int, k: int) -> arb:
    """S as the integral of f(Q) over p."""
    f, L = cost_polynomial(d), branching(d, k)
    return integrate_over_p(lambda _, R: f(Q_of_R(R, k)), L, Fraction(1), arb(1)).real


def S_at_height(d: int, k: int, height: int) -> arb:
    """S_h, the integral of f(R_h^(k-1)) over p. At height 1 it is the exponent of PPZ."""
    if height == 1:
        return arb(from_moments(coefficients(d), k, lambda m: arb(1) / (m + 1)))
    f, L = cost_polynomial(d), branching(d, k)
    return integrate(
        lambda p: f(Q_of_R(1 - uncut_at_height(p, L, height), k)), arb(0), arb(1), arb(1)
    ).real


class Request(NamedTuple):
    """The checked arguments of S."""

    d: int
    k: int
    digits: int
    method: str
    height: int | None
    solutions: str = ONE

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
    solutions: str = ONE,
) -> Request:
    """Check a caller's arguments, and fill in the method and the height."""
    d, k = parameters.pair(d, k)
    height = parameters.tree_height(branching(d, k), height, strength)
    solutions = solutions_of(solutions)
    if solutions == MANY and height is not None:
        raise InputError(
            "the bound for many solutions is for the infinite tree: drop the height or the strength"
        )
    if method is None:
        method = "closed-form" if height is None else "quadrature"
    method = choice(method, "method", METHODS)
    if method == "closed-form":
        if height is not None:
            raise InputError("the closed form is for the infinite tree: drop method or the height")
        return Request(d, k, parameters.digit_count(digits), method, None, solutions)
    parameters.small_pair(d, k)
    digits = parameters.digit_count(digits, parameters.MAX_INTEGRAL_DIGITS)
    return Request(d, k, digits, method, height, solutions)


def _with_many_solutions(asked: Request, power: Enclosure) -> dict[str, Enclosure]:
    """g and 2^G. Where g > 0, that is `power` itself, which is 2^S, and so compares equal to it."""
    d, k, digits = asked.d, asked.k, asked.digits
    constant, label = g(d, k, digits), asked.label() | {"solutions": MANY}
    if constant.lower < 0:
        power = certify(lambda: arb(2) ** general_exponent(d, k), digits)
        power = quantity(power, "base", **label)
    return {"g": constant, "base": power.named("base", "up", **label)}


def evaluate(asked: Request) -> dict[str, Enclosure]:
    """S and its base; at a finite height also the error, from the same integral.

    With many solutions the result also has g, and the base is 2^G.
    """

    def compute() -> list[arb]:
        with working(ctx.prec + 24):  # the error is a small difference
            value = asked.ball()
        errors = [value - S_closed_form(asked.d, asked.k)] if asked.height else []
        return [value, arb(2) ** value, *errors]

    value, power, *errors = certify_all(compute, asked.digits)
    label = asked.label()
    found = {"S": quantity(value, "S", **label), "base": quantity(power, "base", "up", **label)}
    if asked.solutions == MANY:
        return found | _with_many_solutions(asked, found["base"])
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
    solutions: str = ONE,
) -> Enclosure:
    """2^S, the base of PPSZ's running time. As an upper bound, it is printed rounded up.

    d, k: the colours and the clause width.
    digits: the significant digits.
    method: "closed-form", the default for the infinite tree, or "quadrature".
    height: an odd height h of the trees.
    strength: the D of D-implication, in place of the height that it reaches.
    solutions: "one", or "many" for a base that holds with any number of solutions. That is 2^S
        too, except at k = 2 with d <= 8. Its proof is this project's, and is not refereed.

    >>> print(bounds.base(5, 2, digits=4), bounds.base(5, 2, digits=4, solutions="many"))
    2.254 2.337
    """
    return evaluate(request(d, k, digits, method, height, strength, solutions))["base"]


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
