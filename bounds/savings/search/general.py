"""The general search for the theta, c and free parameters at which an analysis saves most.

epsilon = min(gain - loss, allowance - penalty) has a cliff where the two meet, and can be far
below the range of doubles. But the four terms are nearly powers of theta and c. So the search
works with their logarithms, in which the problem is smooth and nearly linear:

    maximise log epsilon, subject to loss + epsilon <= gain, penalty + epsilon <= allowance,
    and the pieces of a file being in order.

A scan over a grid gives a few starting points, and SciPy's SLSQP climbs from each. Doubles only
propose. If balls disagree with them at the point found, the search goes on in balls.
"""

from collections.abc import Callable, Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from flint import arb
from scipy.optimize import minimize
from scipy.special import expit

from bounds.formulas.cuts import branching, critical
from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.precision import working
from bounds.quantities.doubles import Array
from bounds.savings.analysis_record import AnalysisRecord, Eligibility, Points
from bounds.savings.users import with_let
from bounds.values.rule import BEST, Rule, eligibility_of

_PAPERS_C = Rule().rough_c
_LEAST = 1e-150
"""The least theta and c that are tried."""
_CLEARANCE = 1e-9
"""The share by which a penalty is overcharged, so that rounding cannot turn the margin's sign."""
_FAR = 1e4
"""Stands for an infinite logarithm."""
_WIDE_RIM, _THIN_RIM = 10.0, 1e-15


class Proposal(NamedTuple):
    """The best point found. If it `saves` nothing, it is one that comes close."""

    rule: Rule
    parameters: dict[str, Fraction]
    saves: bool = True


class Found(NamedTuple):
    """A point, and its log epsilon."""

    saving: float
    x: Array


def _best(found: list[Found]) -> Found:
    return max(found, key=lambda each: each.saving)


class Logs(NamedTuple):
    """The logarithms of the terms at some points, or NaN, and the overlap of the pieces."""

    gain: Array
    loss: Array
    allowance: Array
    penalty: Array
    overlap: Array

    @property
    def net(self) -> Array:
        return _log_of_difference(self.gain, self.loss)

    @property
    def epsilon(self) -> Array:
        """log epsilon, which is -inf where nothing is saved."""
        margin = _log_of_difference(self.allowance, self.penalty + _CLEARANCE)
        return np.where(self.overlap < 1e-14, np.minimum(self.net, margin), -np.inf)

    def room(self, t: float) -> Array:
        """How far each constraint is from failing, if log epsilon is t."""
        others = self.gain - np.logaddexp(self.loss, t)
        privileged = self.allowance - np.logaddexp(self.penalty + 3 * _CLEARANCE, t)
        return np.nan_to_num([others, privileged, -10 * self.overlap], nan=-_FAR).clip(-_FAR, _FAR)


def _log_of_difference(larger: Array, smaller: Array) -> Array:
    return np.where(larger > smaller, larger + np.log(-np.expm1(smaller - larger)), -np.inf)


class Problem:
    """An analysis at one pair. A point x is an array of theta, c and the free parameters."""

    def __init__(
        self, analysis: AnalysisRecord, d: int, k: int, theta: Fraction | None, c: Eligibility
    ) -> None:
        self.analysis, self.d, self.k, self.L = analysis, d, k, branching(d, k)
        self.theta, self.c, self.in_balls, self.rim = theta, c, not analysis.rough, _WIDE_RIM
        self._first_margin: arb | None = None
        given_c = _PAPERS_C if c == BEST else Rule(eligibility=eligibility_of(c)).rough_c
        ranges = [
            (_LEAST, 1) if theta is None else (theta, theta),
            (_LEAST if c == BEST else given_c, given_c),
            *analysis.free.values(),
        ]
        self.low, self.high = np.array(ranges).clip(-1 / _LEAST, 1 / _LEAST).astype(float).T
        self.spans = np.maximum(self.high - self.low, _LEAST)
        self.free = [i for i in (*range(2, len(ranges)), 0, 1) if self.low[i] < self.high[i]]

    def exact(self, x: Array) -> Proposal:
        """The decimals that x prints as."""
        theta, c, *values = (Fraction(repr(float(each))) for each in x)
        eligibility = eligibility_of(self.c) if self.c != BEST else c if c < 0.415037 else None
        chosen = {
            name: min(max(value, low), high)
            for value, (name, (low, high)) in zip(values, self.analysis.free.items(), strict=True)
        }
        return Proposal(Rule(self.theta or theta, eligibility), chosen)

    def _logs_at(self, x: Array) -> list[float]:
        """The terms at one point, precise enough to tell gain from loss unless they are tied."""
        rule, parameters, _ = self.exact(x)
        fixed = with_let(self.analysis, parameters)
        for bits in (48, 112, 304):
            with working(bits):
                try:
                    gain, loss, allowance, penalty, *_ = fixed.balance(self.d, self.k, rule)
                except (InputError, PrecisionError):  # a pole, say, which is passed over
                    return [np.nan] * 5
                if (gain - loss).rel_accuracy_bits() > 20:
                    break
        if allowance is not None and not self.analysis.rough:
            # A class gives only the margin. The grid's first point pays next to no penalty.
            margin = allowance - penalty
            if self._first_margin is None:
                self._first_margin = margin.max(0)
            allowance, penalty = margin.max(self._first_margin), self._first_margin - margin
        parts = gain, loss, arb(1e300) if allowance is None else allowance, arb(penalty)
        logs = (float(x.log()) if x > 0 else -np.inf if x.is_finite() else np.nan for x in parts)
        return [*logs, -1]

    def logs_in_balls(self, xs: Array) -> Logs:
        return Logs(*np.array([self._logs_at(x) for x in xs]).T)

    def _rough(self, xs: Array) -> Array:
        assert self.analysis.rough
        theta, c, *values = xs.T
        points = Points(theta, c, dict(zip(self.analysis.free, values, strict=True)))
        gain, loss, allowance, penalty, _, overlap = self.analysis.rough(self.d, self.k, points)
        parts = gain, loss, 1e300 if allowance is None else allowance, penalty, overlap
        return np.array(np.broadcast_arrays(*parts), np.longdouble)

    def logs(self, xs: Array) -> Logs:
        """The terms at each row of xs. Long doubles take over where doubles underflow."""
        if self.in_balls:
            return self.logs_in_balls(xs)
        terms = self._rough(xs)
        if (tiny := (abs(terms[:2]) < 1e-280).all(axis=0)).any():
            terms[:, tiny] = self._rough(xs[tiny].astype(np.longdouble))
        terms[:4] = np.log(terms[:4].clip(0))
        return Logs(*np.where(np.isnan(terms).any(axis=0), np.nan, terms).astype(float))

    def scaled(self, x: Array) -> Array:
        """Coordinates in which a step of 1 changes the logarithms by about 1.

        A parameter's is linear, or logarithmic towards both ends of its range if `rim` is thin.
        """
        shares = (x[..., 2:] - self.low[2:]) / self.spans[2:]
        odds = np.log((shares + self.rim) / (1 - shares + self.rim)) * (1 + 2 * self.rim)
        return np.concat([np.log(x[..., :2]) * (self.L + 1, 1), odds], axis=-1)

    def unscaled(self, u: Array) -> Array:
        shares = expit(u[..., 2:] / (1 + 2 * self.rim)) * (1 + 2 * self.rim) - self.rim
        shares[shares < 1e-14 * self.rim] = 0  # a rounding error
        values = self.low[2:] + shares * self.spans[2:]
        x: Array = np.concat([np.exp(u[..., :2] / (self.L + 1, 1)), values], axis=-1)
        return x.clip(self.low, self.high)


def _grid(problem: Problem) -> Array:
    """Lines of points along which c rises, or theta if c is given. Balls get fewer points."""
    L, count = problem.L, len(problem.low) - 2
    sparse = 1 if not problem.in_balls else 4 if problem.analysis.rough else 2
    thetas, cs = problem.low[:1], problem.low[1:2]
    if problem.theta is None:
        even = np.linspace(1, 0, (40 if problem.c == BEST or count else 120) // sparse, False)
        crowded = float(critical(L)) ** np.geomspace(0.5, 8 * L, 16 // sparse)
        thetas = np.unique([*even, *crowded, *10 ** -np.geomspace(1.8, 20, 8 // sparse)])
    if problem.c == BEST:
        cs = _PAPERS_C * 10.0 ** -np.array([16, 8, 4, 2, 1, 0.4, 0])[:: min(sparse, 2)]
    plane = np.stack(np.meshgrid(thetas, cs, indexing="ij"), axis=-1)
    lines = plane if problem.c == BEST else plane.transpose(1, 0, 2)
    # Each line gets random parameters, often at an end of their range.
    lines = lines.repeat(1 + 300 * count // sparse**2 // plane[..., 0].size, axis=0)
    shares = np.random.default_rng(0).uniform(-0.1, 1.1, (len(lines), 1, count)).clip(0, 1)
    values = problem.low[2:] + shares * problem.spans[2:]
    return np.dstack([lines, values.repeat(lines.shape[1], axis=1)])


def _cross(problem: Problem, x: Array) -> Array:
    """Short lines across the cliff, at the points that differ from x in one coordinate."""
    changed = np.eye(len(x), dtype=bool)[problem.free, None]
    points = np.where(changed, np.linspace(problem.low, problem.high, 40), x)
    us = problem.scaled(points.reshape(-1, 1, len(x))).repeat(3, axis=1)
    us[..., problem.free[-1]] += (-2, 0, 2)
    return problem.unscaled(us)


def _scan(problem: Problem, grid: Array) -> tuple[Array, Logs]:
    """The grid with its terms, and by interpolation the points at which the two savings meet."""
    shape, points = grid.shape[:2], grid.reshape(-1, grid.shape[-1])
    logs = problem.logs(points)
    overdraft = (np.logaddexp(logs.penalty + _CLEARANCE, logs.net) - logs.allowance).reshape(shape)
    line, place = np.nonzero(overdraft[:, :-1] * overdraft[:, 1:] < 0)
    left = np.ravel_multi_index((line, place), shape)
    before, after = overdraft.flat[left], overdraft.flat[left + 1]
    share = np.nan_to_num(before / (before - after), nan=0.5).clip(1e-9, 1 - 1e-9)[:, None]

    def between(values: Array) -> Array:
        found: Array = np.vstack([values, (1 - share) * values[left] + share * values[left + 1]])
        return found

    logs = Logs(*between(np.transpose(logs)).T)
    logs.penalty[len(points) :] = -np.inf  # there epsilon is net
    return problem.unscaled(between(problem.scaled(points))), logs


def _starts(problem: Problem, points: Array, logs: Logs, reach: float) -> Iterator[Array]:
    """Points that lie apart, and whose log epsilon is within reach of the best.

    If none saves anything, they are those where gain is nearest loss, and rather not tiny.
    """
    score = logs.epsilon
    if not np.isfinite(score).any():
        score = logs.room(-np.inf)[:2].min(axis=0) - 2 * _FAR * ~(logs.overlap < 1e-14)
        score += np.log(points[:, 0] * points[:, 1]) / 1000
    least = score.max() - reach
    for _ in range(2 if problem.in_balls else 3 + len(problem.analysis.free)):
        best = score.argmax()
        if score[best] >= least:
            yield points[best]
        score[(abs(points - points[best]) < problem.spans / 8).all(axis=1)] = -np.inf


def _climb(problem: Problem, start: Array, free: list[int], tolerance: float = 1e-5) -> Found:
    """The best point that SLSQP meets as it moves these coordinates."""
    origin, low, high = (problem.scaled(x)[free] for x in (start, problem.low, problem.high))
    step = tolerance**0.5 / 30
    seen: list[Found] = []

    def visit(zs: Array) -> Logs:
        xs, us = np.tile([start, problem.scaled(start)], (len(zs), 1, 1)).swapaxes(0, 1)
        us[:, free] = zs
        xs[:, free] = problem.unscaled(us)[:, free]
        logs = problem.logs(xs)
        seen.extend(map(Found, logs.epsilon, xs))
        return logs

    at = cache(lambda *z: visit(np.array([z])))

    def maximise(room: Callable[[Logs, float], Array], z: Array, t: float, most: float) -> None:
        """Visit the z at which the largest t leaves some room."""

        def values(v: Array) -> Array:
            return room(at(*v[:-1]), v[-1])[:, 0]

        def slopes(v: Array) -> Array:
            z, t = v[:-1], v[-1]
            here, steps = room(at(*z), t), np.where(z + step > high, -step, step)
            along_z = (room(visit(z + np.diag(steps)), t) - here) / steps
            return np.hstack([along_z, (room(at(*z), t + step) - here) / step]).clip(-_FAR, _FAR)

        end: Array = minimize(
            lambda v: -v[-1],
            [*z, t],
            jac=lambda v: -np.eye(len(v))[-1],
            method="SLSQP",
            bounds=[*zip(low, high, strict=True), (t - 2000, most)],
            constraints={"type": "ineq", "fun": values, "jac": slopes},
            options={"maxiter": 20, "ftol": tolerance},
        ).x
        lacks = -values(end)[1:]
        if 1e-13 < lacks.max() < 1:  # it has stopped just beyond a cliff, so step back
            back = np.linalg.lstsq(slopes(end)[1:, :-1][lacks > 0], lacks[lacks > 0])[0]
            visit(end[:-1] + np.outer((1.1, 3), back))

    lead = at(*origin).room(-np.inf)[:2].min()
    if free and seen[0].saving == -np.inf and lead > -_FAR:  # first find a point that saves
        maximise(lambda logs, t: logs.room(-np.inf) - [[t], [t], [0]], origin, min(lead, 0), 0.1)
    saving, x = _best(seen)
    if free and np.isfinite(saving):
        maximise(Logs.room, problem.scaled(x)[free], saving, saving + 2000)
    return _best(seen)


def _shortened(problem: Problem, found: Found) -> Array:
    """A point nearby with short decimals, which saves nearly as much.

    All coordinates but one are rounded, and that one makes up for it, since the cliff is so steep.
    """
    if not (problem.free and np.isfinite(found.saving)):
        return found.x
    found = _climb(problem, found.x, problem.free, 1e-10)
    at_top = problem.high - found.x <= 1e-9 * problem.spans
    *others, last = long = [i for i in problem.free if not at_top[i]] or problem.free[-1:]
    for digits in (2, 3, 4, 5, 7) if others else ():
        x = np.where(at_top, problem.high, found.x)
        x[others] = [float(f"{value:.{digits}g}") for value in x[others]]
        moved = _climb(problem, x.clip(problem.low, problem.high), [last], 1e-10)
        if moved.saving >= found.saving - 2e-5:
            found, long = moved, [last]
            break
    spare = 1e-6 if problem.c == BEST or others else 1e-8  # the others have cost more than that
    for i in long:
        for digits, way in product(range(2, 14), (ROUND_FLOOR, ROUND_CEILING)):
            x = np.where(at_top, problem.high, found.x)
            x[i] = Context(digits, way).create_decimal(repr(float(x[i])))
            x = x.clip(problem.low, problem.high)
            if problem.logs(x[None]).epsilon >= found.saving - spare:
                found = found._replace(x=x)
                break
    return found.x


def _explore(problem: Problem) -> tuple[list[Found], Array]:
    """The peaks that are found from the grid on, and the points of the grid that had no value."""

    def climbs(points: Array, logs: Logs, reach: float) -> list[Found]:
        return [_climb(problem, x, problem.free) for x in _starts(problem, points, logs, reach)]

    count = len(problem.analysis.free)
    points, logs = _scan(problem, _grid(problem))
    peaks = climbs(points, logs, 1 + count)
    if count:  # the best width of a window, say, may be a millionth of its range
        best, problem.rim = _best(peaks), _THIN_RIM
        if (near_an_end := _climb(problem, best.x, problem.free)).saving > best.saving + 1e-3:
            peaks.append(near_an_end)
        else:
            problem.rim = _WIDE_RIM
    # The grid is too thin for parameters, so look for a higher peak along each of them.
    for _ in range(0 if problem.in_balls else count):
        best = _best(peaks)
        peaks += climbs(*_scan(problem, _cross(problem, best.x)), 0.1)
        if _best(peaks).saving <= best.saving + 1e-3:
            break
    if _best(peaks).saving == -np.inf and problem.theta is not None and problem.c != BEST:
        gain, loss, allowance, penalty, _ = np.exp(logs)  # the least loss will have to do
        savings = np.where(logs.overlap <= 0, np.minimum(gain - loss, allowance - penalty), -np.inf)
        peaks = [Found(-np.inf, points[savings.argmax()])]
    return peaks, points[np.isnan(logs.gain)]


def _confirmed(problem: Problem, peaks: list[Found], unseen: Array) -> Found:
    """The best point by balls. They search only if they do not bear out the doubles."""
    x = _shortened(problem, _best(peaks))
    certified = problem.logs_in_balls(x[None])
    found = Found(certified.epsilon[0], x)
    if problem.in_balls:
        return found
    trusted = np.allclose(problem.logs(x[None])[:4], certified[:4], rtol=0, atol=0.01)
    if len(unseen) and trusted:  # that nothing is saved takes more evidence than a sample
        missed = problem.logs_in_balls(unseen[:: len(unseen) // 6 + 1]).epsilon
        trusted = np.isfinite(found.saving) and not (missed > found.saving).any()
    if trusted and found.saving >= _best(peaks).saving - 1e-3:
        return found
    problem.in_balls = True
    if trusted:
        return _confirmed(problem, [_climb(problem, x, problem.free)], unseen)
    peaks = [_climb(problem, each.x, []) for each in peaks]  # their values in balls
    return _confirmed(problem, _explore(problem)[0] + peaks, unseen)


def best_point(
    analysis: AnalysisRecord, d: int, k: int, theta: Fraction | None, c: Eligibility
) -> Proposal:
    """The best point found. theta is None, and c is BEST, where they are to be searched."""
    if c == BEST and analysis.formulas and not analysis.formulas.uses_c:
        c = None
    problem = Problem(analysis, d, k, theta, c)
    with np.errstate(all="ignore"):
        best = _confirmed(problem, *_explore(problem))
        # The paper's c wins a tie. It gets a search of its own, unless its optimum is proved.
        if c == BEST and (theta is not None or not analysis.optimum):
            papers = Problem(analysis, d, k, theta, None)
            peaks, unseen = _explore(papers)
            if problem.in_balls or len(unseen) or _best(peaks).saving >= best.saving - 0.1:
                rival = _confirmed(papers, peaks, unseen)
                if np.isfinite(rival.saving) and rival.saving >= best.saving - 1e-7:
                    problem, best = papers, rival
    return problem.exact(best.x)._replace(saves=np.isfinite(best.saving))


def landscape(analysis: AnalysisRecord, d: int, k: int, thetas: Array, c: float) -> Array:
    """log10 of epsilon at each theta, for a figure. It is NaN where nothing is saved.

    Where theta^(L+1) would underflow, that power continues net from a larger theta.
    """
    problem = Problem(analysis, d, k, None, BEST)
    safe = np.maximum(thetas, 10 ** (-250 / (problem.L + 1)) if analysis.rough else 0)
    with np.errstate(all="ignore"):
        logs = problem.logs(np.column_stack([thetas, np.full_like(thetas, c)]))
        if (safe > thetas).any():
            known = problem.logs(np.column_stack([safe, np.full_like(thetas, c)]))
            fall = (problem.L + 1) * np.log(thetas / safe)
            logs = logs._replace(gain=known.gain + fall, loss=known.loss + fall)
        return np.where(np.isfinite(logs.epsilon), logs.epsilon / np.log(10), np.nan)
