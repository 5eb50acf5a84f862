"""Decides the sign of a function of one variable.

`signs` and `counterexample` are exact, for a rational function of p and R at one theta: on each
piece of the `Domain`, a `SignTable` lists all its signs.

A `LineSearch` works within a bounded effort. Its function is a polynomial in x, R(x), g(x),
loss(x), gain(x) and constants, where g = abamo(x^(k-1), d-1) - R^L. Root isolation decides it if it
has no integral and a moderate degree. Otherwise a Taylor model covers the range next to 0, and
interpolation on short intervals covers the rest; `strips` has both.
"""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial, reduce
from math import isqrt

from flint import fmpz

from bounds.formulas import Real
from bounds.formulas.cuts import branching, critical
from bounds.formulas.impatient import advantage
from bounds.language.domain import Domain, Expression, Symbols, check_size
from bounds.language.prover.strips import ModelsAtZero, Strips
from bounds.language.vocabulary import INTEGRALS, Constants
from bounds.numerics.errors import PrecisionError
from bounds.numerics.precision import exact_text, to_fmpq, working
from bounds.numerics.signs import polynomials
from bounds.numerics.signs.isolation import Meter
from bounds.numerics.signs.polynomials import Polynomial, degrees, number, substituted, symbol
from bounds.numerics.signs.positivity import Scan, scan
from bounds.numerics.signs.ratio import HEAVY_LOAD, Ratio, TooLargeError
from bounds.numerics.signs.sign_table import Point, SignTable


def _sign_of_denominator(value: Ratio, table: SignTable) -> int:
    if value.bottom.is_one():
        return 1
    found = {point.sign for point in table.points(value.bottom, zeros=True)}
    if found not in ({1}, {-1}):
        raise ZeroDivisionError("the expression has a pole in the range")
    return found.pop()


def signs(
    expression: Expression, domain: Domain, *, zeros: bool, meter: Meter = None
) -> Iterator[Point]:
    """A point for every stretch on which the expression keeps its sign; on request, every zero.

    The caller must have shown that nothing by which the expression divides has a zero in the range,
    because a common factor of numerator and denominator is cancelled.
    """
    check_size(expression, domain)
    for symbols in domain.pieces(Ratio):
        value, table = Ratio.of(expression(symbols)), symbols.table()
        numerator = value.top * _sign_of_denominator(value, table)
        yield from table.points(numerator, zeros=zeros, meter=meter)


def counterexample(
    expression: Expression, domain: Domain, *, strict: bool = False, meter: Meter = None
) -> Point | None:
    """A point where the expression is negative (if strict: or zero). None proves there is none."""
    least = 1 if strict else 0
    points = signs(expression, domain, zeros=strict, meter=meter)
    return next((at for at in points if at.sign < least), None)


EASY_DEGREE = 150
"""Up to this degree, root isolation goes first."""
FEW_TERMS = 500
"""Up to this many terms, square factors are looked for."""
SERIES_REACH = Fraction(3, 10)
"""The share of [0, 1 - 1/L] on which Taylor models are tried."""
MAX_ORDERS = 1024
STRIP_BITS = 160
NARROWEST_STRIP = Fraction(1, 2**50)


class Effort:
    """A budget of work. It counts steps and not time, so a verdict is the same on every machine.

    A step is about the work of handling one term of a polynomial.
    """

    def __init__(self, steps: int, parent: "Effort | None" = None) -> None:
        self.left, self._parent = steps, parent

    def spend(self, steps: int) -> None:
        """Pay for work before it is done. If too little is left, raise and spend nothing."""
        if steps > self.left:
            raise PrecisionError("the effort ran out")
        if self._parent:
            self._parent.spend(steps)
        self.left -= steps

    def half(self) -> "Effort":
        """A budget for one attempt, which leaves enough for the next."""
        return Effort(self.left // 2, self)


class LineSearch:
    """The search for a negative value on a range that does not cross 1 - 1/L."""

    def __init__(self, constants: Constants, effort: Effort) -> None:
        self._constants, self.effort = constants, effort
        self._L = branching(constants.d, constants.k)
        self._series_effort = effort.half()
        self._models = cache(partial(ModelsAtZero, constants, spend=self._series_effort.spend))

    def counterexample(
        self, poly: Polynomial, low: Fraction, high: Fraction, *, strict: bool
    ) -> Point | None:
        """An x where poly is negative (if strict: or zero). None proves that there is none.

        PrecisionError means that neither was found.
        """
        self.effort.spend(100 + len(poly))
        if low >= critical(self._L):
            poly = substituted(self._without_g(poly), "R", number(1))
        if high == 0:
            poly = _at_zero(poly)
        algebraic = INTEGRALS.isdisjoint(degrees(poly))
        if algebraic and self._degree(poly) <= EASY_DEGREE:
            with suppress(TooLargeError):
                return self._by_roots(poly, low, high, strict=strict)
        if not algebraic and self._vanishes(poly, low, high):
            return Point(low, low, 0) if strict else None
        try:
            return self._by_balls(poly, low, high, strict=strict)
        except PrecisionError:
            with suppress(TooLargeError):
                if algebraic:
                    return self._by_roots(poly, low, high, strict=strict)
            raise

    # Exact methods.

    def _degree(self, poly: Polynomial) -> int:
        """About the degree that poly has once x and g are written in terms of R."""
        found = degrees(poly)
        x, R, g = (found.get(name, 0) for name in ("x", "R", "g"))
        return self._L * (x + self._L * g) + R if R or g else x

    def _without_g(self, poly: Polynomial) -> Polynomial:
        """The same function, with g written in terms of x and R."""
        if "g" not in degrees(poly):
            return poly
        self.effort.spend(len(poly) * degrees(poly)["g"] ** 2 // 10)
        g = advantage(Ratio.symbol("x"), Ratio.symbol("R"), self._constants.d, self._constants.k)
        return substituted(poly, "g", g.top)

    def _exactly(
        self, poly: Polynomial, low: Fraction, high: Fraction
    ) -> tuple[Expression, Domain]:
        """A positive multiple of poly, as `signs` takes it."""
        degree = self._degree(poly)
        self.effort.spend(300 + 30 * len(poly) + degree * isqrt(degree * len(poly)))
        poly = self._without_g(poly)
        poly *= reduce(fmpz.lcm, (coefficient.q for coefficient in poly.coeffs()), fmpz(1))

        def expression(symbols: Symbols) -> Real:
            def value(name: str) -> Real:
                if name == "x":
                    return symbols.p
                return symbols.R if name == "R" else symbols.kind.symbol(name)

            return polynomials.evaluate(poly, value, symbols.kind.of)

        d, k = self._constants.d, self._constants.k
        return expression, Domain(d, k, low=low, high=high, uses_R="R" in degrees(poly))

    def _by_roots(
        self, poly: Polynomial, low: Fraction, high: Fraction, *, strict: bool
    ) -> Point | None:
        expression, domain = self._exactly(poly, low, high)
        return counterexample(expression, domain, strict=strict, meter=self._meter)

    def _meter(self, bits: int) -> None:
        if bits > HEAVY_LOAD:
            raise PrecisionError("the effort ran out")
        self.effort.spend(50 + bits // 200)

    def _vanishes(self, poly: Polynomial, low: Fraction, high: Fraction) -> bool:
        """Whether R = x + (1-x)R^L makes poly zero, whatever the integrals are. False if unsure."""
        if {"x", "R"} <= degrees(poly).keys() and self._degree(poly) <= EASY_DEGREE:
            with suppress(TooLargeError):
                expression, domain = self._exactly(poly, low, high)
                check_size(expression, domain)
                return all(expression(symbols).top.is_zero() for symbols in domain.pieces(Ratio))
        return False

    # Methods with balls. They show only that a function is positive or negative.

    def _by_balls(
        self, poly: Polynomial, low: Fraction, high: Fraction, *, strict: bool
    ) -> Point | None:
        if strict:
            for end in (low, high):
                at_the_end = _at_zero(poly) if end == 0 else substituted(poly, "x", number(end))
                if at_the_end.is_zero():
                    return Point(end, end, 0)
        elif low < high:
            core = _without_plain_zeros(poly, low, high)
            if not self._negative(core, low, high):
                return None
            # The factors left out may vanish just where the core was found negative.
        return self._negative(poly, low, high)

    def _negative(self, poly: Polynomial, low: Fraction, high: Fraction) -> Point | None:
        """A point where poly is negative. None proves it positive, except perhaps at x = 0."""
        found = self._near_zero(poly, low, high)
        if found.negative is None and found.reached != high:
            found = self._in_strips(poly, found.reached or low, high)
        return None if found.negative is None else Point(found.negative, found.negative, -1)

    def _near_zero(self, poly: Polynomial, low: Fraction, high: Fraction) -> Scan:
        """Scan the range next to 0 with ever longer Taylor models, until one settles it."""
        reach = min(high, round(critical(self._L) * SERIES_REACH, 2))
        found, orders = Scan(None), 4
        if reach == 0 or reach < low:
            return found
        with suppress(PrecisionError):
            while orders <= MAX_ORDERS:
                self._series_effort.spend(500)
                with working(256 + 4 * orders):
                    model = self._models(reach=reach, orders=orders).model(poly)
                    found = scan(model.reduced(), low, reach)
                long_enough = not model.exact.is_zero() and orders >= max(32, 2 * self._L + 8)
                if found.negative is not None or found.reached == reach or long_enough:
                    break
                orders *= 2
        return found

    def _in_strips(self, poly: Polynomial, low: Fraction, high: Fraction) -> Scan:
        """Bisect the range, widest strips first, so that a near-zero hides no failure elsewhere."""
        strips = Strips(poly, self._constants, self.effort.half().spend)
        waiting = deque([(low, high)])
        with working(STRIP_BITS):
            while waiting:
                a, b = waiting.popleft()
                found = strips.scan(a, b)
                if found.negative is not None:
                    return found
                if found.reached is None:
                    if b - a <= NARROWEST_STRIP * (high - low):
                        near = exact_text(round(a, 12))
                        raise PrecisionError(f"the sides are too close to tell apart near {near}")
                    waiting += [(a, (a + b) / 2), ((a + b) / 2, b)]
        return Scan(high)


def _at_zero(poly: Polynomial) -> Polynomial:
    """The value at x = 0, where R, g, loss and gain all vanish."""
    for name in ("x", "R", "g", *INTEGRALS):
        poly = substituted(poly, name, number(0))
    return poly


def _without_plain_zeros(poly: Polynomial, low: Fraction, high: Fraction) -> Polynomial:
    """poly without its factors that cannot be negative: squares, x - low and high - x."""
    if len(poly) <= FEW_TERMS:
        poly = polynomials.odd_part(poly)
    for factor in (symbol("x") - to_fmpq(low), to_fmpq(high) - symbol("x")):
        while (rest := polynomials.quotient(poly, factor)) is not None:
            poly = rest
    return poly
