"""A user's formulas in doubles, and the theta and c at which they save most."""

from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from math import log2

import numpy as np

from bounds.formulas import Real
from bounds.formulas.cost import f
from bounds.formulas.cuts import branching, critical
from bounds.formulas.impatient import lift
from bounds.language.evaluation import Evaluator
from bounds.language.own_analysis import OwnPiece
from bounds.language.syntax.tree import Node
from bounds.language.vocabulary import Vocabulary
from bounds.numerics.precision import ball, working
from bounds.quantities import doubles
from bounds.quantities.doubles import Array
from bounds.quantities.margins import epsilon_privileged
from bounds.values.rule import Rule

_STEP = 1e-10
"""c times this is the imaginary step that gives the part of net that is linear in c."""
_TOO_SMALL = 1e-280
_PAPERS_C = Rule().rough_c


class _Doubles(Vocabulary):
    """The symbols over arrays that broadcast. It is its own number system."""

    def __init__(self, d: int, k: int, theta: Array, c: Real, p: Real = 0, R: Real = 0) -> None:
        super().__init__(d, k, Fraction(0), self)
        self.theta, self.c, self.p, self._R = theta, c, p, R

    def of(self, value: Real) -> Real:
        return np.float64(float(ball(value))) if isinstance(value, int | Fraction) else value

    def symbol(self, name: str) -> Real:
        """S, the only symbol that is asked for."""
        return doubles.S(self.d, self.k)

    @property
    def R(self) -> Real:
        return self._R

    @property
    def W(self) -> Real:
        return self.R + lift(self.p, self.R, self.theta, self.c, self.d, self.k)

    def f(self, q: Real, d: int) -> Real:
        return f(q, doubles.coefficients(d))

    def log2(self, x: int | Fraction) -> Real:
        return np.float64(log2(x))


def _zoom(score: Callable[[Array], Array], grid: Array, rounds: int) -> tuple[Array, Array]:
    """The best point along the last axis, and its score. Each round is four times as fine."""
    for _ in range(rounds):
        values = score(grid)
        i = values.argmax(axis=-1, keepdims=True)
        around = np.clip([i - 1, i, i + 1], 0, grid.shape[-1] - 1)
        low, best, high = (np.take_along_axis(grid, j, axis=-1) for j in around)
        steps = np.arange(1, 5) / 4
        left, right = best + (low - best) * steps[::-1], best + (high - best) * steps
        grid = np.concatenate([left, best, right], axis=-1)
    return best[..., 0], values.max(axis=-1)


def _decimals_around(x: float, digits: range) -> list[Fraction]:
    """x rounded down and up to each of these lengths. Only one of the two may be a valid theta."""
    cuts = (Context(count, way) for count in digits for way in (ROUND_FLOOR, ROUND_CEILING))
    return [Fraction(cut.create_decimal(repr(float(x)))) for cut in cuts]


def _first_near_the_best(savings: Array, tolerance: float) -> int:
    return int((savings >= savings.max() - tolerance * abs(savings.max())).argmax())


class RoughAnalysis:
    """An analysis from formulas at one pair, with no guarantee."""

    def __init__(self, pieces: list[OwnPiece], d: int, k: int) -> None:
        self.d, self.k, self.L, self.pieces = d, k, branching(d, k), pieces
        trees = [tree for x in self.pieces for tree in (x.up_to, *x.integrands.values())]
        self._meanings = {tree: Evaluator(tree, d, k) for tree in trees}
        with working(64):
            self._allowance = float(epsilon_privileged(d, k))

    def _value(self, tree: Node, theta: Array, c: Real, p: Real = 0, R: Real = 0) -> Real:
        return self._meanings[tree].value(tree, _Doubles(self.d, self.k, theta, c, p, R))

    def _integral(self, signs: dict[str, int], ends: list[Array], theta: Array, c: Real) -> Array:
        """The integral over all pieces of the integrands with these keys and signs."""
        total, nodes = np.zeros(()), min(20 + 2 * self.L, 120)
        for piece, low, high in zip(self.pieces, ends, ends[1:], strict=False):

            def density(p: Array, R: Array, trees: dict[str, Node] = piece.integrands) -> Real:
                terms = (x * self._value(trees[key], theta, c, p, R) for key, x in signs.items())
                return sum(terms, np.zeros_like(p))

            total = total + doubles.integrate_over_p(density, self.L, high, low, nodes)
        return total

    def savings(self, theta: Array, c: Array) -> Array:
        """Epsilon at two arrays that broadcast. It is -inf where the formulas give no number.

        Terms cancel most where impatience changes least, and there net is linear in c. An
        imaginary c gives that linear part with no cancellation. It is taken wherever it differs
        from the plain value by no more than rounding does.
        """
        theta, c = theta[..., None], c[..., None]
        with np.errstate(all="ignore"):
            ends = [0 * theta, *(self._value(x.up_to, theta, c) + 0 * theta for x in self.pieces)]
            shortest = np.diff(np.broadcast_arrays(*ends), axis=0).min(axis=0)
            difference = {"gain": 1, "loss": -1}
            net = self._integral(difference, ends, theta, c)
            linear = self._integral(difference, ends, theta, c * _STEP * 1j).imag / _STEP
            net = np.where(abs(net - linear) <= 1e-15 * self.L * theta[..., 0], linear, net)
            # A net that is too small for a double counts as positive, and as rising with theta.
            saving = np.where(abs(net) < _TOO_SMALL, _TOO_SMALL * theta[..., 0], net)
            if "penalty" in self.pieces[0].integrands:
                paid = self._integral({"penalty": 1}, ends, theta, c)
                saving = np.minimum(saving, self._allowance - paid - 1e-8 * abs(paid))
            in_order = (shortest + 0 * c >= -1e-14 * theta)[..., 0]
        return np.where(in_order & np.isfinite(saving), saving, -np.inf)

    def _thetas(self, small: int) -> Array:
        """A first grid: even, then crowded below 1 - 1/L, and with so many very small values."""
        crowded = float(critical(self.L)) ** np.geomspace(0.5, 8 * self.L, 14)
        return np.unique([*np.linspace(0, 1, 13)[1:], *crowded, *0.3 ** np.arange(7, 7 + small)])

    def best_theta(self, eligibility: Fraction | None) -> tuple[Rule, float]:
        """The rule with this eligibility and the largest saving found, and that saving."""
        c = np.array(Rule(eligibility=eligibility).rough_c)
        grid = np.union1d(self._thetas(50), np.linspace(0, 1, 101)[1:])
        best, _ = _zoom(lambda theta: self.savings(theta, c), grid, 17)
        thetas = _decimals_around(float(best), range(2, 11))
        savings = self.savings(np.array(thetas, dtype=float), c)
        i = _first_near_the_best(savings, 1e-6)
        return Rule(thetas[i], eligibility), savings[i]

    def _best_cs(self, theta: Array, rounds: int) -> tuple[Array, Array]:
        """For each theta, the best c and its saving."""
        grid = np.broadcast_to(np.arange(-52.0, 1, 4), (len(theta), 14))
        x, savings = _zoom(
            lambda x: self.savings(theta[:, None], _PAPERS_C * np.exp(x)), grid, rounds
        )
        return _PAPERS_C * np.exp(x), savings

    def best_rule(self) -> Rule:
        """The short decimals with the largest saving found, or the best theta at the paper's c."""
        best, _ = _zoom(lambda theta: self._best_cs(theta, 9)[1], self._thetas(3), 6)
        thetas = _decimals_around(float(best), range(2, 6))
        cs, savings = self._best_cs(np.array(thetas, dtype=float), 12)
        i, (at_papers_c, its_saving) = _first_near_the_best(savings, 2e-5), self.best_theta(None)
        if cs[i] >= _PAPERS_C or its_saving >= savings[i]:
            return at_papers_c
        return Rule(thetas[i], _decimals_around(cs[i], range(6, 7))[0])
