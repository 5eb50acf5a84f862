"""The sign of a polynomial in x, R(x), g(x), loss(x) and gain(x) on a short interval, a strip.

The function is interpolated at nine points, and Cauchy's formula bounds the error.
The variable of interpolation is r = R(x) below 1 - 1/L and r = x above. In r, every part is a
rational function, or an integral of one; so it is analytic wherever its ball is finite.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from itertools import pairwise

from flint import acb, arb

from bounds.formulas import Real
from bounds.formulas.cost import cost_coefficients
from bounds.formulas.cuts import branching, critical, p_and_slope, p_of_R, step
from bounds.formulas.impatient import advantage, gain_density, lift, loss_density
from bounds.language.vocabulary import INTEGRALS, Constants, Vocabulary
from bounds.numerics.precision import ball, ends, working
from bounds.numerics.signs.polynomials import Polynomial, degrees, evaluate, symbol
from bounds.numerics.signs.positivity import (
    ModelFamily,
    Scan,
    TaylorModel,
    difference_bound,
    interpolant,
    scan,
)
from bounds.numerics.signs.ratio import Ratio
from bounds.quantities.cost import coefficients
from bounds.quantities.cut import R_ball


class ModelsAtZero:
    """The Taylor models for 0 <= x <= reach, where reach is at most 1 - 1/L.

    For loss and gain, theta = x and p = t x, so that the integral is x times the mean over t.
    """

    def __init__(
        self, constants: Constants, *, reach: Fraction, orders: int, spend: Callable[[int], None]
    ) -> None:
        self._family = ModelFamily(
            reach=ball(reach), orders=orders, constants=constants, spend=spend
        )
        self._symbols = Vocabulary(constants.d, constants.k, constants.rule.eligibility, Ratio)
        self._d, self._k, self._L = constants.d, constants.k, self._symbols.L
        self._c = self._family.exactly(self._symbols.c.top)
        self._x = self._family.exactly(symbol("x"))

    def model(self, poly: Polynomial) -> TaylorModel:
        """The model of a polynomial in x, R, g, loss, gain and constants."""

        def value(name: str) -> TaylorModel:
            if name in ("R", "g", "loss", "gain"):
                return getattr(self, name)  # type: ignore[no-any-return]
            return self._family.exactly(symbol(name))

        model: TaylorModel = evaluate(poly, value, self._family.exactly)
        return model

    def _R_of(self, p: TaylorModel) -> TaylorModel:
        """The model of R(p). It starts from p <= R <= pL/(L-1), and iterates R = p + (1-p)R^L.

        Each iteration raises the order of the error by L - 1.
        """
        R = p + self._family.within(arb(1) / (self._L - 1), 1)
        while (better := step(p, R, self._L)).order > R.order:
            R = better
        return better  # type: ignore[no-any-return]

    @cached_property
    def R(self) -> TaylorModel:
        return self._R_of(self._x)

    @cached_property
    def g(self) -> TaylorModel:
        return advantage(self._x, self.R, self._d, self._k)  # type: ignore[no-any-return]

    @cached_property
    def _under_the_integral(self) -> tuple[TaylorModel, TaylorModel]:
        """The models of R and of W - R at p = t x."""
        p = self._x * self._family.exactly(symbol("t"))
        R = self._R_of(p)
        return R, lift(p, R, theta=self._x, c=self._c, d=self._d, k=self._k)

    @cached_property
    def loss(self) -> TaylorModel:
        R, excess = self._under_the_integral
        density: TaylorModel = loss_density(R + excess, self._c, self._L)
        return self._x * density.mean()

    @cached_property
    def gain(self) -> TaylorModel:
        """The model of the gain. The coefficients of f beyond the orders kept are only bounded."""
        count = min(self._d, self._family.orders // (self._k - 1) + 2)
        first = cost_coefficients(self._d, self._symbols.log2, count)
        a = [self._family.exactly(coefficient.top) for coefficient in first]
        a += [self._family.within(coefficient, 0) for coefficient in coefficients(self._d)[count:]]
        density: TaylorModel = gain_density(*self._under_the_integral, a, self._k)
        return self._x * density.mean()


STRIP_NODES = 9
G_IS_NONNEGATIVE_UP_TO = Fraction(2, 5)
"""R^L <= 4p^L gives g >= (d-1)p^(L-k+1) - (d+2)p^L, which is not negative up to here."""


def advantage_between(low: Fraction, high: Fraction, d: int, k: int) -> arb:
    """Contains g(p) for all low <= p <= high."""
    L = branching(d, k)
    least: arb = advantage(ball(low), R_ball(high, L), d, k)
    return least.union(advantage(ball(high), R_ball(low, L), d, k))


@lru_cache(maxsize=16)
def _deficits(d: int, k: int) -> list[tuple[Fraction, arb]]:
    """For each short step of p on which g may be negative: its start, and a bound on the area."""
    start, count = G_IS_NONNEGATIVE_UP_TO, 20 + 4 * branching(d, k)
    grid = [start + (1 - start) * i / count for i in range(count + 1)]
    with working(64):
        steps = [
            (a, advantage_between(a, b, d, k).lower() * ball(b - a)) for a, b in pairwise(grid)
        ]
        return [(a, -area) for a, area in steps if not area >= 0]


def deficit(theta: Fraction, d: int, k: int) -> arb:
    """At least the integral of max(-g, 0) from 0 to theta."""
    return sum((area for start, area in _deficits(d, k) if start < theta), arb(0))


def parts_between(
    at_low: Mapping[str, arb],
    at_high: Mapping[str, arb],
    low: Fraction,
    high: Fraction,
    constants: Constants,
) -> dict[str, arb]:
    """Balls that contain x, R, g, loss and gain for all low <= x <= high.

    R increases, and g = abamo(p^(k-1), d-1) - R^L is the difference of two increasing functions.
    For p < theta, W = R + c(theta - p)g lies in [0, 1], so both W^L and -f(W^(k-1)) grow with W, at
    a rate of at most L. Hence loss and gain increase with theta, except for the part of the range
    where g is negative: their derivatives are at least -cL times the integral of max(-g, 0) up to
    theta.
    """
    d, k = constants.d, constants.k
    fall = constants.rule.c * branching(d, k) * deficit(high, d, k) * ball(high - low)
    found = {name: at_low[name].union(at_high[name]) for name in ("x", "R")}
    found |= {name: (at_low[name] - fall).union(at_high[name] + fall) for name in INTEGRALS}
    return found | {"g": advantage_between(low, high, d, k)}


class Strips:
    """The values of one polynomial, and its sign on strips that do not cross 1 - 1/L."""

    def __init__(
        self, poly: Polynomial, constants: Constants, spend: Callable[[int], None]
    ) -> None:
        self._poly, self._constants, self._spend = poly, constants, spend
        self._d, self._k = constants.d, constants.k
        self._L = branching(self._d, self._k)
        self._integrates = bool(INTEGRALS & degrees(poly).keys())
        self._parts, self.value = cache(self._parts_at), cache(self._value_at)

    def _parts_at(self, x: Fraction) -> dict[str, arb]:
        """x, R and g at one point, and loss and gain if they occur."""
        R = R_ball(x, self._L)
        parts = {"x": ball(x), "R": R, "g": advantage(ball(x), R, self._d, self._k)}
        if self._integrates:
            here = replace(self._constants, rule=replace(self._constants.rule, theta=x))
            parts |= {name: here(name) for name in INTEGRALS}
        return parts

    def _evaluate(self, parts: Mapping[str, Real]) -> Real:
        def value(name: str) -> Real:
            return parts[name] if name in parts else self._constants(name)

        return evaluate(self._poly, value, ball)

    def _value_at(self, x: Fraction) -> arb:
        self._spend(5 * len(self._poly) + (2000 + 100 * self._L if self._integrates else 50))
        return arb(self._evaluate(self._parts(x)))

    def _plainly_positive(self, low: Fraction, high: Fraction) -> bool:
        """A cheap test from the two ends alone, which often spares nine integrals."""
        self._spend(5 * len(self._poly) + 100)
        parts = parts_between(self._parts(low), self._parts(high), low, high, self._constants)
        return bool(self._evaluate(parts) > 0)

    def _integrals(self, theta: acb, R: acb, *, below: bool) -> dict[str, acb]:
        """Crude enclosures of loss and gain at a complex ball theta, with R = R(theta).

        The path is cut into parts, and each adds its length times a ball around its values.
        """
        c, a = self._constants.rule.c, coefficients(self._d)
        edge, count = ball(critical(self._L)), 12 + 2 * self._L
        self._spend(count * (20 + self._d))
        totals = dict.fromkeys(INTEGRALS, acb(0))

        def add(p: acb, R: acb, weight: acb) -> None:
            excess = lift(p, R, theta=theta, c=c, d=self._d, k=self._k)
            totals["gain"] += weight * gain_density(R, excess, a, self._k)
            totals["loss"] += weight * loss_density(R + excess, c, self._L)

        for i in range(count):
            t = (arb(i) / count).union(arb(i + 1) / count)
            p, slope = p_and_slope(R * t, self._L)
            add(p, R * t, slope * R / count)
            if not below:
                add(edge + (theta - edge) * t, acb(1), (theta - edge) / count)
        return totals

    def _largest(self, radius: arb, *, centre: arb, below: bool) -> arb:
        """A bound on the absolute value for complex r within the radius of the centre."""
        self._spend(5 * len(self._poly) + 20)
        r = acb(centre + arb(0, radius), arb(0, radius))
        x, R = (p_of_R(r, self._L), r) if below else (r, acb(1))
        parts = {"x": x, "R": R, "g": advantage(x, R, self._d, self._k)}
        if self._integrates:
            parts |= self._integrals(x, R, below=below)
        value = self._evaluate(parts)
        return acb(value).abs_upper() if value.is_finite() else arb.pos_inf()

    def _negative(self, xs: Iterable[Fraction]) -> Fraction | None:
        return next((x for x in xs if self.value(x) < 0), None)

    def scan(self, low: Fraction, high: Fraction) -> Scan:
        """Show that the function is positive on the strip, or find a negative value, or neither."""
        negative = self._negative([high, low])
        ends_are_positive = self.value(high) > 0 and self.value(low) > 0
        if not ends_are_positive:
            return Scan(None, negative)
        if low == high or (self._integrates and self._plainly_positive(low, high)):
            return Scan(high)
        below = low < critical(self._L)
        xs = [low + (high - low) * i / (STRIP_NODES - 1) for i in range(STRIP_NODES)]
        rs = [R_ball(x, self._L) if below else ball(x) for x in xs]
        centre = ((rs[0] + rs[-1]) / 2).mid()
        nodes = [r - centre for r in rs]
        width = abs(nodes[0]).max(abs(nodes[-1])).abs_upper()
        largest = partial(self._largest, centre=centre, below=below)
        last = difference_bound(largest, width=width, nodes=STRIP_NODES)
        if not last.is_finite():
            return Scan(None)
        if (negative := self._negative(xs)) is not None:
            return Scan(None, negative)
        self._spend(2000)
        poly = interpolant(nodes, [self.value(x) for x in xs], last)
        start, stop = ends(nodes[0])[0], ends(nodes[-1])[1]
        return Scan(high if scan(poly, start, stop).reached == stop else None)
