"""Picks the decision procedure for a scope: `decide` in p alone, or `plane` in p and theta."""

from fractions import Fraction

from bounds.language.domain import Domain, check_size
from bounds.language.scope import Scope
from bounds.language.syntax.tree import NAMES_WITH_INTEGRAL
from bounds.numerics.signs.sign_table import Point
from bounds.prover import decide, plane
from bounds.prover.cells import Region
from bounds.prover.plane import Difference, Witness


def _region(scope: Scope, domain: Domain) -> Region:
    sides: tuple[bool, ...] = (True, False)
    if "theta" in (scope.low, scope.high):
        sides = (scope.high == "theta",)
    # If p does not occur, one p that is in the range at every theta stands for all.
    any_p = scope.greatest_p if scope.low == "theta" else scope.least_p
    return Region(
        domain.d,
        domain.k,
        p=(scope.least_p, scope.greatest_p) if scope.p_matters else (any_p, any_p),
        theta=(scope.theta_low, scope.theta_high),
        sides=sides,
        uses_p=scope.p_matters,
        uses_R=domain.uses_R,
        uses_integrals=bool(scope.names & NAMES_WITH_INTEGRAL),
        eligibility=domain.eligibility,
    )


class Method:
    """Finds where a difference is negative or zero within a scope, or proves that it never is."""

    def __init__(self, scope: Scope, *, d: int, k: int, eligibility: Fraction | None) -> None:
        self._scope, self._domain = scope, scope.domain(d, k, eligibility)
        theta_varies = scope.theta_matters and scope.theta_low < scope.theta_high
        self._region = _region(scope, self._domain) if theta_varies else None

    def check_size(self, difference: Difference) -> int:
        """The difference's `Size.load`. Raises TooLargeError if expanding it could pass a limit."""
        if self._region:
            return plane.check_size(difference, self._region)
        return check_size(difference, self._domain)

    def counterexample(self, difference: Difference, *, strict: bool) -> Witness | None:
        """A point where the difference is negative (if strict: or zero). None proves none."""
        if self._region:
            return plane.counterexample(difference, self._region, strict=strict)
        point = decide.counterexample(difference, self._domain, strict=strict)
        return self._with_theta(point) if point else None

    def zero(self, divisor: Difference) -> Witness | None:
        """None proves that there is no zero. A witness of sign 0 is one; any other implies one."""
        if not self._region:
            points = decide.signs(divisor, self._domain, zeros=True)
            return next((self._with_theta(point) for point in points if point.sign == 0), None)
        below = self.counterexample(divisor, strict=True)
        if not below or below.p.sign == 0:
            return below
        # The region is connected, so a function that takes both signs has a zero.
        return self.counterexample(lambda symbols: -divisor(symbols), strict=True)

    def _with_theta(self, point: Point) -> Witness:
        """The point, with a theta at which it lies in the range of p."""
        scope = self._scope
        theta = scope.theta_high if scope.high == "theta" else scope.theta_low
        return Witness(point, Point(theta, theta, point.sign) if scope.has_theta else None)
