"""The certified half of the deep analysis: a schedule's conditions, and its integral."""

from fractions import Fraction
from functools import partial

from flint import acb, arb

from bounds.analysis.cut import R_ball
from bounds.analysis.ppsz import coefficients
from bounds.formulas.cuts import critical, p_and_slope, p_of_R
from bounds.formulas.deep import levels, marks
from bounds.formulas.ideal import next_excess
from bounds.formulas.impatient import gain_density, late_and_eligible, leading_loss, loss_density
from bounds.inputs.deep_setting import DeepSetting
from bounds.numerics.precision import ball, working
from bounds.numerics.quadrature import integrate
from bounds.results.pieces import Piece, Schedule

MAX_SPLITS = 24
MAX_BOXES = 20_000
"""The effort for one piece. Those of the default table need up to a tenth of it."""


def _variable(setting: DeepSetting, p: Fraction, along_R: bool) -> arb:
    return R_ball(p, setting.L) if along_R else ball(p)


def _holds_between(setting: DeepSetting, piece: Piece, low: arb, high: arb) -> bool:
    """Every slack is positive on a ball that covers the range."""
    if setting.along_R(piece.up_to):  # p increases with R
        p, R = p_of_R(low, setting.L).union(p_of_R(high, setting.L)), low.union(high)
    else:
        p = low.union(high)
        R = arb(setting.R_at(p))
    e = late_and_eligible(p, ball(setting.rule.theta), setting.rule.c)
    found = levels(
        p,
        setting.roots(p, R, piece.levels),
        marks(e, piece.levels, ball(piece.first_share)),
        d=setting.d,
        k=setting.k,
        larger=arb.max,
    )
    return all(slack > 0 for level in found for slack in level.slacks)


def _holds_by_bisection(setting: DeepSetting, piece: Piece, start: arb, stop: arb) -> bool:
    waiting = [(start, stop, 0)]
    for _ in range(MAX_BOXES):
        low, high, splits = waiting.pop()
        if not _holds_between(setting, piece, low, high):
            if splits == MAX_SPLITS:
                return False
            middle = ((low + high) / 2).mid()
            waiting += [(low, middle, splits + 1), (middle, high, splits + 1)]
        if not waiting:
            return True
    return False


def conditions_hold(setting: DeepSetting, low: Fraction, piece: Piece) -> bool:
    """True is a proof of the theorem's conditions for every p of the piece. False is no answer."""
    fits = setting.height is None or 2 * piece.levels < setting.height
    in_range = 0 <= low < piece.up_to <= setting.rule.theta and 0 <= piece.first_share <= 1
    if not (fits and in_range and setting.rule.concave):
        return False
    with working(128):
        start, stop = (
            _variable(setting, p, setting.along_R(piece.up_to)) for p in (low, piece.up_to)
        )
        return piece.levels == 0 or _holds_by_bisection(setting, piece, start, stop)


def deep_gain_and_loss(setting: DeepSetting, schedule: Schedule) -> tuple[arb, arb]:
    """The integrals of f(Q) - f(V^(k-1)) and of c V^L, over a schedule that ends at theta."""
    d, k, L, rule = setting.d, setting.k, setting.L, setting.rule
    c, theta, *a = map(acb, (rule.c, ball(rule.theta), *coefficients(d)))

    # Both densities are real on the path, so one integral of gain + i loss yields the two.
    def both(x: acb, piece: Piece, along_R: bool) -> acb:
        (p, slope), R = (p_and_slope(x, L), x) if along_R else ((x, 1), acb(setting.R_at(x)))
        shares = marks(late_and_eligible(p, theta, c), piece.levels, ball(piece.first_share))
        excess = acb(0)
        for e, below in zip(shares, setting.roots(p, R, piece.levels)[1:], strict=False):
            excess = next_excess(p, below, excess, e, d=d, k=k, cutoff=2)
        gain, loss = gain_density(R, excess, a, k), loss_density(R + excess, c, L)
        value: acb = (gain + acb(0, 1) * loss) * slope
        return value

    total, low, scale = acb(0), Fraction(0), leading_loss(theta, c, L).real
    for piece in schedule:
        cuts = [critical(L)] if setting.height is None and low < critical(L) < piece.up_to else []
        for high in (*cuts, piece.up_to):
            along_R = setting.along_R(high)
            start, stop = (_variable(setting, p, along_R) for p in (low, high))
            total += integrate(partial(both, piece=piece, along_R=along_R), start, stop, scale)
            low = high
    if low != rule.theta:
        raise ValueError("the schedule does not end at theta")
    return total.real if any(piece.levels for piece in schedule) else arb(0), total.imag
