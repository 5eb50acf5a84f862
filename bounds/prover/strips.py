"""A polynomial in x, R(x), g(x), loss(x) and gain(x) on a strip of x, enclosed by interpolation.

The variable of interpolation is r = R(x) below 1 - 1/L and r = x above. In r, every part is a
rational function, or an integral of one; so it is analytic wherever its ball is finite.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from flint import acb, arb

from bounds.analysis.cut import R_ball
from bounds.analysis.ppsz import coefficients
from bounds.formulas.cuts import branching, critical, p_and_slope, p_of_R
from bounds.formulas.impatient import advantage, gain_density, lift, loss_density
from bounds.numerics.precision import ball, ends
from bounds.numerics.signs.polynomials import Polynomial, degrees, evaluate
from bounds.numerics.signs.positivity import Scan, difference_bound, interpolant, scan
from bounds.prover.vocabulary import INTEGRALS, Constants

STRIP_NODES = 9


class Strips:
    """One polynomial, on strips that do not cross 1 - 1/L."""

    def __init__(
        self, poly: Polynomial, constants: Constants, spend: Callable[[int], None]
    ) -> None:
        self._poly, self._constants, self._spend = poly, constants, spend
        self._d, self._k = constants.d, constants.k
        self._L = branching(self._d, self._k)
        self._integrates = bool(INTEGRALS & degrees(poly).keys())
        self._known: dict[Fraction, arb] = {}

    def value(self, x: Fraction) -> arb:
        if x not in self._known:
            self._spend(5 * len(self._poly) + (2000 + 100 * self._L if self._integrates else 50))
            R = R_ball(x, self._L)
            here = replace(self._constants, rule=replace(self._constants.rule, theta=x))
            parts = {"x": ball(x), "R": R, "g": advantage(ball(x), R, self._d, self._k)}
            self._known[x] = evaluate(
                self._poly, lambda n: parts[n] if n in parts else here(n), ball
            )
        return self._known[x]

    def _integrals(self, theta: acb, R: acb, *, below: bool) -> dict[str, acb]:
        """Crudely, for complex balls: an integral is the length of its path times a mean value."""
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
        value = evaluate(self._poly, lambda n: parts[n] if n in parts else self._constants(n), ball)
        return acb(value).abs_upper() if value.is_finite() else arb.pos_inf()

    def _negative(self, xs: Iterable[Fraction]) -> Fraction | None:
        return next((x for x in xs if self.value(x) < 0), None)

    def scan(self, low: Fraction, high: Fraction) -> Scan:
        """Positive all the way to high, or negative at a node, or neither."""
        negative = self._negative([high, low])
        if negative is not None or not (self.value(low) > 0 and self.value(high) > 0):
            return Scan(None, negative)
        if low == high:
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
