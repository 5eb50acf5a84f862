"""Taylor models at x = 0 of R(x), g(x), loss(x) and gain(x), from the shared formulas."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property

from flint import arb

from bounds.formulas.cost import cost_coefficients
from bounds.formulas.cuts import step
from bounds.formulas.impatient import advantage, gain_density, lift, loss_density
from bounds.language.vocabulary import Constants, Vocabulary
from bounds.numerics.precision import ball
from bounds.numerics.signs.polynomials import Polynomial, evaluate, symbol
from bounds.numerics.signs.ratio import Ratio
from bounds.numerics.signs.taylor import Frame, Model
from bounds.quantities.ppsz import coefficients


class ModelsAtZero:
    """The Taylor models for 0 <= x <= reach, where reach is at most 1 - 1/L.

    For loss and gain, theta = x and p = t x, so that the integral is x times the mean over t.
    """

    def __init__(
        self, constants: Constants, *, reach: Fraction, orders: int, spend: Callable[[int], None]
    ) -> None:
        self._frame = Frame(reach=ball(reach), orders=orders, constants=constants, spend=spend)
        self._symbols = Vocabulary(constants.d, constants.k, constants.rule.eligibility, Ratio)
        self._d, self._k, self._L = constants.d, constants.k, self._symbols.L
        self._c = self._frame.exactly(self._symbols.c.top)
        self._x = self._frame.exactly(symbol("x"))

    def model(self, poly: Polynomial) -> Model:
        """The model of a polynomial in x, R, g, loss, gain and constants."""

        def value(name: str) -> Model:
            if name in ("R", "g", "loss", "gain"):
                return getattr(self, name)  # type: ignore[no-any-return]
            return self._frame.exactly(symbol(name))

        model: Model = evaluate(poly, value, self._frame.exactly)
        return model

    def _R_of(self, p: Model) -> Model:
        """The model of R(p). It starts from p <= R <= pL/(L-1), and iterates R = p + (1-p)R^L.

        Each iteration raises the order of the error by L - 1.
        """
        R = p + self._frame.within(arb(1) / (self._L - 1), 1)
        while (better := step(p, R, self._L)).order > R.order:
            R = better
        return better  # type: ignore[no-any-return]

    @cached_property
    def R(self) -> Model:
        return self._R_of(self._x)

    @cached_property
    def g(self) -> Model:
        return advantage(self._x, self.R, self._d, self._k)  # type: ignore[no-any-return]

    @cached_property
    def _under_the_integral(self) -> tuple[Model, Model]:
        """The models of R and of W - R at p = t x."""
        p = self._x * self._frame.exactly(symbol("t"))
        R = self._R_of(p)
        return R, lift(p, R, theta=self._x, c=self._c, d=self._d, k=self._k)

    @cached_property
    def loss(self) -> Model:
        R, excess = self._under_the_integral
        density: Model = loss_density(R + excess, self._c, self._L)
        return self._x * density.mean()

    @cached_property
    def gain(self) -> Model:
        """The model of the gain. The coefficients of f beyond the orders kept are only bounded."""
        count = min(self._d, self._frame.orders // (self._k - 1) + 2)
        first = cost_coefficients(self._d, self._symbols.log2, count)
        a = [self._frame.exactly(coefficient.top) for coefficient in first]
        a += [self._frame.within(coefficient, 0) for coefficient in coefficients(self._d)[count:]]
        density: Model = gain_density(*self._under_the_integral, a, self._k)
        return self._x * density.mean()
