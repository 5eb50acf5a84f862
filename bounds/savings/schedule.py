"""The certified half of the deep analysis: it proves a schedule's conditions, then integrates.

The theorem is in docs/proofs/deep.md.
"""

from fractions import Fraction
from functools import partial
from itertools import pairwise

from flint import acb, arb

from bounds.formulas.cuts import critical, p_of_R
from bounds.formulas.deep import levels, marks
from bounds.formulas.ideal import next_excess
from bounds.formulas.impatient import gain_density, late_and_eligible, leading_loss, loss_density
from bounds.numerics.calculus import integrate
from bounds.numerics.precision import ball, working
from bounds.quantities.cost import coefficients
from bounds.quantities.cut import Stretch
from bounds.values.rule import DeepSetting, Piece, Schedule

MAX_SPLITS = 24
MAX_BOXES = 20_000
"""The effort for one piece. Those of the default table need up to a tenth of it."""


def _holds_by_bisection(setting: DeepSetting, low: Fraction, piece: Piece) -> bool:
    """Whether the piece can be covered by balls on each of which every slack is positive."""
    d, k, L, along_R = setting.d, setting.k, setting.L, setting.along_R(piece.up_to)
    theta, c, share = ball(setting.rule.theta), setting.rule.c, ball(piece.first_share)

    def holds_between(start: arb, stop: arb) -> bool:
        if along_R:  # p increases with R
            p, R = p_of_R(start, L).union(p_of_R(stop, L)), start.union(stop)
        else:
            p = start.union(stop)
            R = arb(setting.R_at(p))
        shares = marks(late_and_eligible(p, theta, c), piece.levels, share)
        found = levels(p, setting.roots(p, R, piece.levels), shares, d=d, k=k, larger=arb.max)
        return all(slack > 0 for level in found for slack in level.slacks)

    stretch = Stretch(L, along_R)
    waiting = [(stretch.x(low), stretch.x(piece.up_to), 0)]
    for _ in range(MAX_BOXES):
        start, stop, splits = waiting.pop()
        if not holds_between(start, stop):
            if splits == MAX_SPLITS:
                return False
            middle = ((start + stop) / 2).mid()
            waiting += [(start, middle, splits + 1), (middle, stop, splits + 1)]
        if not waiting:
            return True
    return False


def conditions_hold(setting: DeepSetting, low: Fraction, piece: Piece) -> bool:
    """Whether the deep theorem's conditions are proved for every p from `low` to the piece's end.

    False means "not proved", which is not the same as "false".
    """
    fits = piece.levels >= 0 and (setting.height is None or 2 * piece.levels < setting.height)
    in_range = 0 <= low < piece.up_to <= setting.rule.theta <= 1 and 0 <= piece.first_share <= 1
    if not (fits and in_range and setting.rule.concave):
        return False
    with working(128):
        return piece.levels == 0 or (setting.d >= 3 and _holds_by_bisection(setting, low, piece))


class ProvedSchedule:
    """A schedule that covers [0, theta], and on which the deep theorem's conditions are proved.

    Only this class integrates a schedule, and its constructor is the proof. A proposed piece that
    cannot be proved gets fewer levels, down to none, which the theorem always allows.
    """

    def __init__(self, setting: DeepSetting, proposal: Schedule) -> None:
        proved, low = [], Fraction(0)
        for piece in proposal:
            while not conditions_hold(setting, low, piece):
                if piece.levels <= 0:
                    raise ValueError(f"the deep theorem does not cover the piece from {low}")
                piece = piece._replace(levels=piece.levels * 2 // 3)
            proved.append(piece)
            low = piece.up_to
        if low != setting.rule.theta:
            raise ValueError("the schedule does not end at theta")
        self._setting, self._pieces = setting, tuple(proved)

    @property
    def pieces(self) -> Schedule:
        return self._pieces

    def gain_and_loss(self) -> tuple[arb, arb]:
        """The integrals of f(Q) - f(V^(k-1)) and of c V^L up to theta, at the working precision."""
        setting = self._setting
        d, k, L, rule = setting.d, setting.k, setting.L, setting.rule
        c, theta, *a = map(acb, (rule.c, ball(rule.theta), *coefficients(d)))
        i = acb(0, 1)

        # Both densities are real on the path, so one integral of gain + i loss yields the two.
        def both(x: acb, count: int, share: acb, stretch: Stretch) -> acb:
            p, R, slope = stretch.at(x)
            if setting.height is not None:
                R = acb(setting.R_at(p))
            shares, excess = marks(late_and_eligible(p, theta, c), count, share), acb(0)
            for e, below in zip(shares, setting.roots(p, R, count)[1:], strict=False):
                excess = next_excess(p, below, excess, e, d=d, k=k, cutoff=2)
            gain, loss = gain_density(R, excess, a, k), loss_density(R + excess, c, L)
            value: acb = (gain + i * loss) * slope
            return value

        total, low, scale = acb(0), Fraction(0), leading_loss(theta, c, L).real
        for up_to, count, share in self._pieces:
            has_kink = setting.height is None and low < critical(L) < up_to
            ends = (low, critical(L), up_to) if has_kink else (low, up_to)
            for first, last in pairwise(ends):
                stretch = Stretch(L, setting.along_R(last))
                density = partial(both, count=count, share=acb(ball(share)), stretch=stretch)
                total += integrate(density, stretch.x(first), stretch.x(last), scale)
            low = up_to
        gains = any(piece.levels for piece in self._pieces)
        return total.real if gains else arb(0), total.imag
